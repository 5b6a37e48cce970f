// Reads SYM cards into the unit's scopes, variables and types.
//
//   CSECT    a procedure that covers the section. Its data and labels belong to the unit, since
//            an assembler's names are visible throughout an assembly
//   DSECT    a record, and a declaration of its name
//   COM      a scope whose variables count from the common's symbol
//
// Items in another dialect would give wrong names and values. So a stream that breaks any rule
// is left out whole, with a warning, and kept as residue.
#include "formats/deck/sym.h"
#include "formats/deck/keys.h"
#include "ir/support/buffer.h"
#include "readers/deck/reader.h"

#include <inttypes.h>

// A CSECT, DSECT or COM, which the items after it lie in.
struct area {
    const struct external *external; // NULL for a DSECT, or if the ESD lacks it
    struct scope *scope;
    struct type *record;
    int64_t base; // what its items' offsets count from
    int64_t size;
    struct value *openings;
};

struct placed_item {
    struct sym_item item;
    struct area *area;
};

struct sym_reader {
    struct job *job;
    struct deck_module *module;
    struct image stream;
    int64_t at;
    LIST(struct placed_item *) items;
    struct map areas, externals, types;
    struct value *gaps;
    const struct sym_item *cluster_head; // while its values may follow
    struct type *cluster;
};

static _Noreturn void refuse(const struct sym_reader *reader, const char *cause)
{
    int64_t left = reader->at / BYTE;
    const struct card *last = reader->module->end;
    EACH (card, reader->module->cards) {
        if (card->kind == CARD_SYM && left >= 0) {
            last = card;
            left -= card->head.count;
        }
    }
    card_fail(last, "SYM item %zu %s", reader->items.count + 1, cause);
}

// The stream is in no one place of the file, so no cursor can guard it.
static int64_t advance(struct sym_reader *reader, int64_t bits)
{
    if (bits > image_bits(&reader->stream) - reader->at)
        refuse(reader, "is cut short");
    reader->at += bits;
    return reader->at - bits;
}

static int64_t take(struct sym_reader *reader, unsigned width)
{
    return image_get(&reader->stream, advance(reader, width), width);
}

static void decode_data(struct sym_reader *reader, struct sym_item *item)
{
    item->type = sym_type_by_code(take(reader, SYM_TYPE_BITS));
    if (!item->type)
        refuse(reader, "has an unknown data type");
    item->length = take(reader, item->type->length_bits) + 1;
    if (item->options.multiple)
        item->multiplicity = take(reader, SYM_MULTIPLICITY_BITS);
    if (item->options.scaled)
        item->scale = sign_extend(take(reader, SYM_SCALE_BITS), SYM_SCALE_BITS);
}

static struct sym_item decode_item(struct sym_reader *reader)
{
    struct sym_head head = unpack_sym_head(take(reader, sym_head_bits));
    struct sym_item item = {.kind = head.data ? SYM_DATA : head.kind,
                            .name_length = head.name_length,
                            .offset = head.offset,
                            .multiplicity = 1};
    if (!head.unnamed) {
        int64_t size = head.name_length + 1;
        item.name = trimmed_text(reader->job,
                                 reader->stream.octets + advance(reader, size * BYTE) / BYTE, size);
    }
    if (item.kind == SYM_UNKNOWN || (item.name && (!*item.name || item.kind == SYM_GAP)))
        refuse(reader, "is of an unknown kind");
    if (item.kind == SYM_GAP)
        item.length = take(reader, SYM_GAP_BITS);
    if (item.kind == SYM_CCW)
        item.length = CCW_SIZE;
    if (item.kind == SYM_DATA) {
        item.options = unpack_sym_options(head.kind);
        decode_data(reader, &item);
    }
    return item;
}

static struct area *find_area(struct sym_reader *reader, const struct sym_item *item)
{
    const char *key = area_key(reader->job, item->kind, item->name);
    struct area *area = map_find_text(&reader->areas, key);
    if (area)
        return area;
    area = NEW(reader->job, struct area);
    area->external = map_find_text(&reader->externals, key);
    if (area->external) {
        area->size = area->external->item.length;
        // IBM's Assembler XF counts from 0, wherever it has put the section.
        if (item->offset == assembled_address(&area->external->item))
            area->base = item->offset;
    }
    map_set_text(&reader->areas, key, area);
    return area;
}

static void decode_stream(void *context)
{
    struct sym_reader *reader = context;
    struct area *area = NULL;
    bool in_dsect = false;
    while (reader->at < image_bits(&reader->stream)) {
        struct sym_item item = decode_item(reader);
        if (opens_area(item.kind)) {
            area = find_area(reader, &item);
            in_dsect = item.kind == SYM_DSECT;
        } else if (item.kind != SYM_GAP) {
            int64_t end = item.offset + item.length * item.multiplicity;
            if (!area || (!in_dsect && !area->external))
                refuse(reader, "is in no section of the module");
            if (in_dsect && end > area->size)
                area->size = end;
            // Bit fields are rounded up, so a sound item may seem to end outside.
            if (item.kind != SYM_EQUATE &&
                (item.offset < area->base || item.offset > area->base + area->size))
                refuse(reader, "lies outside its section");
        }
        struct placed_item *placed = SCRATCH(reader->job, struct placed_item);
        *placed = (struct placed_item){item, area};
        APPEND(reader->job, reader->items, placed);
    }
}

// A scale in a floating constant only shifts its fraction, and leaves its value alone.
static bool scales_value(const struct sym_type *type)
{
    return type->kind == TYPE_INTEGER || type->kind == TYPE_DECIMAL;
}

// Types are named as a DS statement would give them. The length is always there, so that a
// program's own F or H does not become a type in a debugger.
static struct type *value_type(struct sym_reader *reader, const struct sym_type *of, int64_t length,
                               int64_t scale)
{
    struct job *job = reader->job;
    const char *name = format_text(job, "%sL%" PRId64, of->letter, length);
    if (scale)
        name = format_text(job, "%sS%" PRId64, name, scale);
    struct type *type = map_find_text(&reader->types, name);
    if (type)
        return type;
    type = type_new(job, of->kind);
    type->name = name;
    type->encoding = of->encoding;
    type->scale = scale;
    if (of->kind == TYPE_STRING || of->kind == TYPE_BITS)
        type->length = expr_constant(job, of->kind == TYPE_BITS ? length * BYTE : length);
    else
        type->size = expr_constant(job, length * BYTE);
    if (of->kind == TYPE_DECIMAL)
        type->precision = same_text(of->encoding, "packed") ? 2 * length - 1 : length;
    map_set_text(&reader->types, name, type);
    return type;
}

static struct type *array_type(struct job *job, struct type *element, int64_t count)
{
    struct type *array = type_new(job, TYPE_ARRAY);
    array->target = element;
    add_dimension(job, array, expr_constant(job, 0), expr_constant(job, count - 1));
    return array;
}

static struct type *sized_type(struct job *job, enum type_kind kind, const char *name,
                               int64_t length)
{
    struct type *type = type_new(job, kind);
    type->name = name;
    type->size = expr_constant(job, length * BYTE);
    return type;
}

// A cluster is a list of decimals of unequal lengths: a head that spans them, and an item for each.
static bool heads_cluster(const struct sym_item *item)
{
    return item->options.cluster && (item->name || item->options.multiple);
}

static bool in_cluster(const struct sym_reader *reader, const struct sym_item *item)
{
    const struct sym_item *head = reader->cluster_head;
    return head && item->options.cluster && !heads_cluster(item) && item->offset >= head->offset &&
           item->offset + item->length <= head->offset + head->length;
}

static void describe_data(struct sym_reader *reader, const struct placed_item *placed,
                          struct variable *variable)
{
    struct job *job = reader->job;
    const struct sym_item *item = &placed->item;
    bool scaled = !heads_cluster(item) && scales_value(item->type);
    if (heads_cluster(item)) {
        reader->cluster_head = item;
        variable->type = reader->cluster = sized_type(job, TYPE_RECORD, NULL, item->length);
        set_text(job, &variable->attributes, KEY_cluster_of, item->type->letter);
    } else {
        variable->type = value_type(reader, item->type, item->length, scaled ? item->scale : 0);
        set_flag(job, &variable->origin, KEY_in_cluster,
                 item->options.cluster && !reader->cluster_head);
    }
    set_unusual(job, &variable->attributes, KEY_scale, scaled ? 0 : item->scale, 0);
    set_flag(job, &variable->origin, KEY_scaled, item->options.scaled && !item->scale);
    set_flag(job, &variable->origin, KEY_multiple,
             item->options.multiple && item->multiplicity == 1);

    // `DS 0CL8` takes no room, and names the eight octets that follow.
    bool fits = item->offset + item->length <= placed->area->base + placed->area->size;
    if (!item->multiplicity && fits)
        set_flag(job, &variable->attributes, KEY_overlay, true);
    else if (item->multiplicity != 1)
        variable->type = array_type(job, variable->type, item->multiplicity);
}

// The statement that makes an item a label, or NULL for data.
static const char *label_statement(const struct placed_item *placed)
{
    const struct sym_item *item = &placed->item;
    if (item->kind != SYM_DATA)
        return item->kind == SYM_CCW ? NULL : item->kind == SYM_EQUATE ? "EQU" : "instruction";
    bool aligns_code = item->name && item->type == sym_type_by_letter('H') &&
                       item->length == HALFWORD_SIZE && !item->multiplicity &&
                       !item->options.cluster && !item->options.scaled;
    return aligns_code && placed->area->external && placed->area->external->role == ROLE_SECTION
               ? "DS 0H"
               : NULL;
}

static struct variable *declare(struct sym_reader *reader, const struct placed_item *placed,
                                bool is_label)
{
    struct job *job = reader->job;
    const struct area *area = placed->area;
    const char *name = placed->item.name;
    int64_t base = reader->cluster_head ? reader->cluster_head->offset : area->base;
    int64_t offset = (placed->item.offset - base) * BYTE;
    struct type *record = reader->cluster_head ? reader->cluster : area->record;
    if (record) {
        struct variable *member = add_variable(job, &record->members, VARIABLE_MEMBER, name);
        member->offset = expr_constant(job, offset);
        if (is_label)
            member->type = array_type(job, sized_type(job, TYPE_OPAQUE, "label", 1), 0);
        return member;
    }
    const struct external *external = area->external;
    bool common = external->role == ROLE_COMMON;
    struct scope *scope = common ? area->scope : reader->module->unit->scope;
    struct variable *variable =
        add_variable(job, &scope->variables, is_label ? VARIABLE_LABEL : VARIABLE_DATA, name);
    if (!is_label)
        variable->storage = common ? STORAGE_EXTERNAL : STORAGE_STATIC;
    variable->location =
        external->section
            ? expr_at(job, external->section, offset)
            : expr_new(job, (struct expr){EXPR_SYMBOL, {offset}, .name = external->symbol->name});
    return variable;
}

static void note_item(struct job *job, const struct sym_item *item, size_t index,
                      struct value **origin)
{
    set_number(job, origin, KEY_item, index);
    set_unusual(job, origin, KEY_name_length, item->name_length, sym_name_length(job, item->name));
}

static void add_named_place(struct sym_reader *reader, const struct placed_item *placed,
                            size_t index)
{
    struct job *job = reader->job;
    const char *statement = label_statement(placed);
    struct variable *variable = declare(reader, placed, statement != NULL);
    note_item(job, &placed->item, index, &variable->origin);
    if (statement) {
        if (placed->area->record || placed->item.kind != SYM_INSTRUCTION)
            set_text(job, &variable->attributes, KEY_statement, statement);
    } else if (placed->item.kind == SYM_CCW) {
        variable->type = sized_type(job, TYPE_OPAQUE, CCW_NAME, CCW_SIZE);
    } else {
        describe_data(reader, placed, variable);
    }
}

// Returns the origin of what it makes.
static struct value **add_area(struct sym_reader *reader, const struct sym_item *item,
                               struct area *area)
{
    struct job *job = reader->job;
    struct unit *unit = reader->module->unit;
    if (item->kind == SYM_DSECT) {
        area->record = sized_type(job, TYPE_RECORD, item->name, area->size);
        APPEND(job, unit->types, area->record);
        if (item->name)
            add_variable(job, &unit->scope->variables, VARIABLE_TYPE, item->name)->type =
                area->record;
        return &area->record->origin;
    }
    bool common = item->kind == SYM_COMMON;
    area->scope = add_scope(job, unit->scope, common ? SCOPE_MODULE : SCOPE_PROCEDURE,
                            item->name ? item->name
                            : common   ? BLANK_COMMON_NAME
                                       : PRIVATE_NAME);
    area->scope->external = common || item->name;
    if (!common && area->external)
        area->scope->code = (struct range){area->external->section, 0, area->size * BYTE};
    return &area->scope->origin;
}

// Gaps, and the items that begin or resume an area, are layout.
static void add_item(struct sym_reader *reader, const struct placed_item *placed, size_t index)
{
    struct job *job = reader->job;
    const struct sym_item *item = &placed->item;
    if (!in_cluster(reader, item))
        reader->cluster_head = NULL;
    if (item->kind != SYM_GAP && !opens_area(item->kind)) {
        add_named_place(reader, placed, index);
        return;
    }
    struct value *record = NULL;
    note_item(job, item, index, &record);
    set_unusual(job, &record, KEY_offset, item->offset, 0);
    if (item->kind == SYM_GAP) {
        set_number(job, &record, KEY_size, item->length);
        value_append(job, &reader->gaps, record);
        return;
    }
    bool first = !placed->area->openings;
    value_append(job, &placed->area->openings, record);
    if (first)
        set_value(job, add_area(reader, item, placed->area), KEY_openings, placed->area->openings);
}

static void index_externals(struct sym_reader *reader)
{
    EACH (external, reader->module->externals) {
        const char *key = external_key(reader->job, external->item.type, external->name);
        if (key && !map_find_text(&reader->externals, key))
            map_set_text(&reader->externals, key, external);
    }
}

size_t read_sym(struct deck_module *module)
{
    struct job *job = module->model->job;
    struct buffer stream = {.job = job};
    EACH (card, module->cards)
        if (card->kind == CARD_SYM)
            buffer_add(&stream, card->octets + HEAD_SIZE, card->head.count);
    if (!stream.size)
        return 0;
    struct map empty = {.job = job};
    struct sym_reader reader = {job,
                                module,
                                image_of_bytes(buffer_bytes(&stream)),
                                .areas = empty,
                                .externals = empty,
                                .types = empty};
    index_externals(&reader);
    if (!cursor_optional(&module->end->cursor, "SYM table", decode_stream, &reader)) {
        add_residue(module->model, "SYM", 0, reader.stream)->unit = module->unit;
        return 0;
    }
    EACH (card, module->cards)
        if (card->kind == CARD_SYM)
            cursor_claim(&card->cursor, HEAD_SIZE * BYTE, card->head.count * BYTE, "SYM items");
    EACH (placed, reader.items)
        add_item(&reader, placed, placed_index);
    set_value(job, &module->unit->origin, KEY_sym_gaps, reader.gaps);
    module->unit->language = LANGUAGE_ASSEMBLER;
    return reader.items.count;
}
