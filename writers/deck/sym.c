// Builds the stream of SYM items from a unit's scopes, variables and records, and punches it.
//
// Items are gathered in the model's order, each with the area that it lies in: a CSECT, DSECT
// or COM. If their origins give them a consistent order they take that, along with the gaps and
// resumed sections between them. In either order an area is opened wherever an item needs it,
// so a stale origin cannot put a name in the wrong section.
#include "formats/deck/keys.h"
#include "writers/deck/sym_data.h"

#include <string.h>

struct area {
    enum sym_kind kind;
    const char *name;
    const struct external *external; // or NULL
    int64_t base;
    bool opened;
};

struct placed_item {
    struct sym_item item;
    struct area *area; // NULL for a gap
    const struct value *origin;
    int64_t order;
    bool is_layout; // a gap, or an opening after the first
};

struct sym_writer {
    struct job *job;
    struct punch *punch;
    LIST(struct placed_item *) items;
    struct map areas;   // by their external or record
    struct map by_name; // the first external with each area_key
    bool ordered;
};

static struct placed_item *add_item(struct sym_writer *writer, struct sym_item item,
                                    struct area *area, const struct value *origin)
{
    struct placed_item *placed = NEW(writer->job, struct placed_item);
    if (item.name && ebcdic_encode(writer->job, item.name).size > NAME_SIZE)
        fail(writer->job, "\"%s\" is too long for a SYM item, whose name has %d characters",
             item.name, NAME_SIZE);
    *placed = (struct placed_item){item, area, origin,
                                   get_number(writer->job, origin, KEY_item, -1), false};
    writer->ordered &= placed->order >= 0;
    APPEND(writer->job, writer->items, placed);
    return placed;
}

static int64_t offset_in_origin(struct job *job, const struct value *origin)
{
    return get_number(job, origin, KEY_offset, 0) & (ADDRESS_LIMIT - 1);
}

static void add_openings(struct sym_writer *writer, struct area *area, const struct value *origin)
{
    struct sym_item item = {.kind = area->kind, .name = area->name};
    const struct value *first = value_first(get_list(writer->job, origin, KEY_openings));
    for (const struct value *record = first; record; record = record->next) {
        item.offset = offset_in_origin(writer->job, record);
        add_item(writer, item, area, record)->is_layout = record != first;
    }
    if (!first)
        add_item(writer, item, area, NULL);
}

static struct area *area_new(struct sym_writer *writer, const void *key, struct area area)
{
    struct area *made = NEW(writer->job, struct area);
    *made = area;
    map_set_pointer(&writer->areas, key, made);
    return made;
}

static struct area *external_area(struct sym_writer *writer, const struct external *external)
{
    struct area *area = map_find_pointer(&writer->areas, external);
    if (area)
        return area;
    int64_t type = external->item.type;
    enum sym_kind kind = esd_role(type) == ROLE_COMMON ? SYM_COMMON : SYM_CSECT;
    const char *name = esd_is_private(type) ? NULL : external->text;
    if (map_find_text(&writer->by_name, area_key(writer->job, kind, name)) != external)
        fail(writer->job, "its section needs an external name of its own, for SYM items to go by");
    return area_new(writer, external, (struct area){kind, name, external, 0, false});
}

static const struct external *find_common(const struct sym_writer *writer, const char *name)
{
    name = same_text(name, BLANK_COMMON_NAME) ? NULL : name;
    return map_find_text(&writer->by_name, area_key(writer->job, SYM_COMMON, name));
}

static struct area *area_at(struct sym_writer *writer, const struct expr *location)
{
    const struct external *external = NULL;
    if (expr_is(location, EXPR_AT))
        external = section_item(writer->punch, location->section);
    if (expr_is(location, EXPR_SYMBOL))
        external = find_common(writer, location->name);
    if (!external)
        fail(writer->job, "it lies in no section or common of its module");
    return external_area(writer, external);
}

static int64_t member_offset(struct job *job, const struct variable *member)
{
    if (member->offset && member->offset->op != EXPR_CONSTANT)
        fail(job, "its offset is not a constant");
    return member->offset ? member->offset->n[0] : 0;
}

// `offset` counts bits.
static void add_variable_items(struct sym_writer *writer, const struct variable *variable,
                               struct area *area, int64_t offset)
{
    struct job *job = writer->job;
    const struct module *model = writer->punch->share->model;
    struct sym_item item = describe_variable(model, variable);
    item.offset = in_octets(job, offset, "offset");
    add_item(writer, item, area, variable->origin);
    const struct type *cluster = cluster_of(model, variable);
    if (!cluster)
        return;
    EACH (member, cluster->members) {
        item = describe_variable(model, member);
        item.offset = in_octets(job, offset + member_offset(job, member), "offset");
        item.options.cluster = true;
        add_item(writer, item, area, member->origin);
    }
}

static void name_subject(struct job *job, const char *what, const char *name)
{
    job->subject = format_text(job, "%s %s", what, name ? name : "without a name");
}

// The items of one list must stay in its order.
static void require_after(struct sym_writer *writer, size_t index, int64_t *last)
{
    writer->ordered &= writer->items.items[index]->order > *last;
    *last = writer->items.items[index]->order;
}

static void add_dsect(struct sym_writer *writer, const struct type *record, const char *name)
{
    struct job *job = writer->job;
    if (!record || record->kind != TYPE_RECORD)
        fail(job, "SYM items can name no type but a record");
    struct area *area = area_new(writer, record, (struct area){.kind = SYM_DSECT, .name = name});
    add_openings(writer, area, record->origin);
    int64_t last = -1;
    EACH (member, record->members) {
        name_subject(job, "member", member->name);
        size_t first = writer->items.count;
        add_variable_items(writer, member, area, member_offset(job, member));
        require_after(writer, first, &last);
    }
}

static void add_variables(struct sym_writer *writer, const struct scope *scope)
{
    int64_t last = -1;
    EACH (variable, scope->variables) {
        size_t first = writer->items.count;
        name_subject(writer->job, "variable", variable->name);
        if (variable->kind == VARIABLE_TYPE) {
            add_dsect(writer, type_resolve(variable->type), variable->name);
        } else {
            struct area *area = area_at(writer, variable->location);
            add_variable_items(writer, variable, area, variable->location->n[0]);
        }
        require_after(writer, first, &last);
    }
}

static void add_code_label(struct sym_writer *writer, const char *name, struct section *section,
                           int64_t offset)
{
    struct sym_item item = {SYM_EQUATE, name, .offset = in_octets(writer->job, offset, "offset")};
    add_item(writer, item, area_at(writer, expr_at(writer->job, section, offset)), NULL);
}

// A procedure that covers a section is the CSECT, and any other is a label.
static void add_scope_itself(struct sym_writer *writer, const struct scope *scope)
{
    const struct range *code = &scope->code;
    name_subject(writer->job, "scope", scope->name);
    if (!scope->name || (scope->kind != SCOPE_PROCEDURE && scope->kind != SCOPE_MODULE))
        return;
    if (code->section && (code->offset || code->size != code->section->size)) {
        add_code_label(writer, scope->name, code->section, code->offset);
        return;
    }
    bool common = scope->kind == SCOPE_MODULE;
    const struct external *external = code->section ? section_item(writer->punch, code->section)
                                      : common      ? find_common(writer, scope->name)
                                                    : NULL;
    struct area absent = {.kind = common ? SYM_COMMON : SYM_CSECT};
    absent.name =
        scope->external && !same_text(scope->name, BLANK_COMMON_NAME) ? scope->name : NULL;
    add_openings(writer,
                 external ? external_area(writer, external) : area_new(writer, scope, absent),
                 scope->origin);
}

static void add_scope_items(struct sym_writer *writer, const struct scope *scope)
{
    descend(writer->job, "scopes");
    EACH (inner, scope->scopes) {
        add_scope_itself(writer, inner);
        add_scope_items(writer, inner);
    }
    add_variables(writer, scope);
    ascend(writer->job);
}

static void gather(struct sym_writer *writer)
{
    struct job *job = writer->job;
    const struct share *share = writer->punch->share;
    add_scope_items(writer, share->unit->scope);
    EACH (type, share->unit->types) {
        name_subject(job, "type", type->name);
        if (type->kind == TYPE_RECORD && !map_find_pointer(&writer->areas, type))
            add_dsect(writer, type, type->name);
    }
    EACH (symbol, share->locals) {
        name_subject(job, "symbol", symbol->name);
        add_code_label(writer, symbol->name, symbol->section, symbol->offset);
    }
    EACH_ITEM (gap, get_list(job, share->unit->origin, KEY_sym_gaps)) {
        struct sym_item item = {.kind = SYM_GAP, .offset = offset_in_origin(job, gap)};
        item.length = get_number(job, gap, KEY_size, 0);
        add_item(writer, item, NULL, gap)->is_layout = true;
    }
}

static bool take_original_order(struct sym_writer *writer)
{
    size_t count = writer->items.count;
    struct placed_item **sorted = allocate(writer->job, count, sizeof *sorted);
    EACH (placed, writer->items) {
        if ((size_t)placed->order >= count || sorted[placed->order])
            return false;
        sorted[placed->order] = placed;
    }
    writer->items.items = sorted;
    return true;
}

static void append(struct job *job, struct image *stream, unsigned width, uint64_t value)
{
    image_put(job, stream, image_bits(stream), width, value);
}

static void encode_item(struct job *job, struct image *stream, const struct sym_item *item,
                        const struct value *origin)
{
    bool data = item->type != NULL, named = item->name && *item->name;
    int64_t needed = sym_name_length(job, item->name);
    int64_t kept = get_number(job, origin, KEY_name_length, needed);
    struct sym_head head = {
        data, data ? (int64_t)pack_sym_options(job, &item->options) : item->kind, !named,
        kept > needed && kept < NAME_SIZE ? kept : needed, item->offset};
    put_sym_head(job, stream, image_bits(stream), &head);
    if (named) {
        size_t at = stream->count, size = head.name_length + 1;
        image_extend(job, stream, (at + size) * BYTE);
        put_text(job, stream->octets + at, size, item->name, "a SYM item");
    }
    if (item->kind == SYM_GAP)
        append(job, stream, SYM_GAP_BITS, item->length);
    if (!data)
        return;
    append(job, stream, SYM_TYPE_BITS, item->type->code);
    append(job, stream, item->type->length_bits, item->length - 1);
    if (item->options.multiple)
        append(job, stream, SYM_MULTIPLICITY_BITS, item->multiplicity);
    if (item->options.scaled)
        append(job, stream, SYM_SCALE_BITS, item->scale);
}

// An area's first opening says whether its items count from its assembled address.
static void open_area(struct area *area, int64_t offset)
{
    if (!area->opened && area->external && offset == assembled_address(&area->external->item))
        area->base = offset;
    area->opened = true;
}

static struct image encode(struct sym_writer *writer)
{
    struct job *job = writer->job;
    struct image stream = {.unit_bits = BYTE};
    const struct area *current = NULL;
    EACH (placed, writer->items) {
        struct sym_item item = placed->item;
        struct area *area = placed->area;
        if (placed->is_layout && !writer->ordered)
            continue;
        name_subject(job, "SYM item", item.name);
        if (area && opens_area(item.kind)) {
            open_area(area, item.offset);
        } else if (area) {
            open_area(area, 0);
            struct sym_item opening = {
                .kind = area->kind, .name = area->name, .offset = area->base};
            if (area != current)
                encode_item(job, &stream, &opening, NULL);
            item.offset += area->base;
        }
        current = area ? area : current;
        encode_item(job, &stream, &item, placed->origin);
    }
    return stream;
}

void build_sym(struct punch *punch)
{
    struct job *job = punch->job;
    struct sym_writer writer = {job, punch, .areas = {.job = job}, .by_name = {.job = job}, true};
    EACH (external, punch->externals) {
        const char *key = external_key(job, external->item.type, external->text);
        if (key && !map_find_text(&writer.by_name, key))
            map_set_text(&writer.by_name, key, external);
    }
    gather(&writer);
    writer.ordered = writer.ordered && take_original_order(&writer);
    struct image stream = encode(&writer);
    job->subject = NULL;
    if (punch->share->raw_sym && stream.count)
        fail(job, "a module cannot have both declarations and SYM items of an unknown kind");
    if (punch->share->raw_sym)
        stream = *punch->share->raw_sym;
    punch->sym = (struct bytes){stream.octets, stream.count};
}

bool punch_sym(struct punch *punch, const struct value *plan)
{
    int64_t count = planned_count(punch, plan), left = punch->sym.size;
    if (plan && (count < 0 || count > left))
        return false;
    struct image card = start_card(punch);
    struct card_head head = blank_head(CARD_SYM);
    head.count = count < left ? count : left;
    if (head.count) {
        memcpy(card.octets + HEAD_SIZE, punch->sym.data, head.count);
        punch->sym = (struct bytes){punch->sym.data + head.count, left - head.count};
    }
    finish_card(punch, &card, &head, plan);
    return true;
}
