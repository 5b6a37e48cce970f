// Views: the types through which plain gdb prints a datum truly.
#include "writers/elf/dwarf/dwarf.h"

// A view in memory is known by its starting bit, plus its stride if it is padded to one. The others
// are known by these.
enum {
    FIELD_VIEW = -1,
    NUMBER_VIEW = -2,
    LABEL_VIEW = -3,
    NAMED_VIEW = -4,
    TEXT_VIEW = -5 /* less its length */
};

struct view {
    int64_t key;
    struct die *die;
    struct view *next;
};

typedef struct die *view_maker(struct unit_writer *u, const struct type_entry *entry, int64_t key);

// A listed type's views stand in its own unit, whichever asks for them.
static struct die *view_of(struct unit_writer *u, const struct type *type, int64_t key,
                           view_maker *make)
{
    struct type_entry *entry = entry_of(u, type);
    for (const struct view *view = entry->views; view; view = view->next)
        if (view->key == key)
            return view->die;
    descend(u->job, "types");
    struct die *die = make(entry->owner, entry, key);
    ascend(u->job);
    struct view *view = NEW(u->job, struct view);
    *view = (struct view){key, die, entry->views};
    entry->views = view;
    return die;
}

static struct die *new_view(struct unit_writer *u, const struct type_entry *entry, unsigned tag,
                            const char *name)
{
    bool in_scope = tag == DW_TAG_structure_type || tag == DW_TAG_union_type;
    struct die *die = add_die(u->job, in_scope ? u->dwarf.root : u->hidden, tag);
    add_text(u->job, die, DW_AT_name, name);
    add_reference(u->job, die, DW_AT_OBJLIFT_view_of, entry->logical);
    return die;
}

static struct die *new_memory_view(struct unit_writer *u, const struct type_entry *entry,
                                   unsigned tag, const char *name, int64_t key)
{
    struct die *die = new_view(u, entry, tag, name);
    int64_t bit = bit_in_unit(u->machine, key), stride = key - bit;
    if (entry->shape.bits >= 0)
        add_size(u, die, cells_size(u->machine, stride ? stride : bit + entry->shape.bits),
                 entry->shape.bits);
    return die;
}

struct die *add_hidden_name(struct unit_writer *u, const char *name, struct die *type)
{
    struct die *die = add_die(u->job, u->hidden, DW_TAG_typedef);
    add_text(u->job, die, DW_AT_name, name);
    add_reference(u->job, die, DW_AT_type, type);
    add_flag(u->job, die, DW_AT_artificial, true);
    return die;
}

static struct die *new_base(struct unit_writer *u, const char *name, unsigned encoding,
                            int64_t octets)
{
    struct die *die = add_die(u->job, u->hidden, DW_TAG_base_type);
    add_text(u->job, die, DW_AT_name, name);
    add_number(u->job, die, DW_AT_encoding, encoding);
    add_number(u->job, die, DW_AT_byte_size, octets);
    return die;
}

// An octet is a subrange, since gdb would print an array of a one-octet base type as ASCII.
static struct die *cell_type(struct unit_writer *u)
{
    if (u->cell)
        return u->cell;
    unsigned bits = u->machine->unit_bits;
    if (bits != 8)
        return u->cell = new_base(u, format_text(u->job, "word%u", bits), DW_ATE_unsigned, 8);
    u->cell = add_die(u->job, u->hidden, DW_TAG_subrange_type);
    add_text(u->job, u->cell, DW_AT_name, "byte");
    add_reference(u->job, u->cell, DW_AT_type, new_base(u, "unsigned", DW_ATE_unsigned, 4));
    add_number(u->job, u->cell, DW_AT_byte_size, 1);
    add_signed(u->job, u->cell, DW_AT_lower_bound, 0);
    add_signed(u->job, u->cell, DW_AT_upper_bound, UINT8_MAX);
    return u->cell;
}

// Returns the subrange.
static struct die *make_row(struct unit_writer *u, struct die *array, struct die *element,
                            int64_t first, int64_t count)
{
    add_reference(u->job, array, DW_AT_type, element);
    struct die *index = add_die(u->job, array, DW_TAG_subrange_type);
    add_signed(u->job, index, DW_AT_lower_bound, first);
    add_signed(u->job, index, DW_AT_upper_bound, first + (count - 1));
    return index;
}

static struct die *related_type(struct unit_writer *u, const struct type *base)
{
    if (base->kind == TYPE_ENUMERATION)
        return logical_type(u, base);
    if (!base->target || base->kind == TYPE_PROCEDURE || base->kind == TYPE_VARIANTS)
        return NULL;
    if (base->kind == TYPE_ARRAY)
        return memory_view(u, base->target, 0);
    return base->kind == TYPE_SET ? named_type(u, base->target) : shown_type(u, base->target);
}

// In Pascal, gdb 16 would take a structure for the declared type of the same name.
static const char *structure_name(struct unit_writer *u, const struct type_entry *entry)
{
    struct type bare = *entry->shape.type;
    bare.name = NULL;
    return u->unit->language == LANGUAGE_PASCAL ? spell_type(u, &bare) : entry->name;
}

static struct die *raw_view(struct unit_writer *u, const struct type_entry *entry, int64_t bit)
{
    struct job *job = u->job;
    const struct shape *shape = &entry->shape;
    struct die *raw =
        new_memory_view(u, entry, DW_TAG_structure_type, structure_name(u, entry), bit);
    int64_t count = die_number(raw, DW_AT_byte_size, 0) / cell_octets(u->machine);
    struct die *cells = add_die(job, u->hidden, DW_TAG_array_type);
    add_text(job, make_row(u, cells, cell_type(u), 0, count), DW_AT_name,
             printer_facts(u, shape, bit));
    struct die *member = add_die(job, raw, DW_TAG_member);
    add_text(job, member, DW_AT_name, u->machine->unit_bits == 8 ? "bytes" : "words");
    add_reference(job, member, DW_AT_type, cells);
    add_number(job, member, DW_AT_data_member_location, 0);
    struct die *related = related_type(u, shape->base);
    if (related) {
        struct die *parameter = add_die(job, raw, DW_TAG_template_type_parameter);
        add_text(job, parameter, DW_AT_name, "T");
        add_reference(job, parameter, DW_AT_type, related);
    }
    return add_hidden_name(u, entry->name, raw);
}

static struct die *boxed_view(struct unit_writer *u, const struct type_entry *entry, int64_t bit)
{
    struct die *box =
        new_memory_view(u, entry, DW_TAG_structure_type, structure_name(u, entry), bit);
    struct die *member = add_die(u->job, box, DW_TAG_member);
    add_text(u->job, member, DW_AT_name, "value");
    place_member(u, member, entry->type, bit);
    return add_hidden_name(u, entry->name, box);
}

static struct die *aggregate_view(struct unit_writer *u, const struct type_entry *entry,
                                  int64_t key)
{
    int64_t bit = bit_in_unit(u->machine, key);
    const struct type *type = entry->shape.type;
    const char *name = entry->type->name ? entry->type->name : type->name;
    struct die *die =
        new_memory_view(u, entry, logical_type(u, type)->tag,
                        gdb_needs_name(u, type) ? entry->name : shown_name(u, type), key);
    if (type->kind == TYPE_ARRAY)
        add_dimensions(u, die, &entry->shape, bit);
    else
        add_members(u, die, type, bit);
    return name ? add_hidden_name(u, name, die) : die;
}

static struct die *base_view(struct unit_writer *u, const struct type_entry *entry, int64_t bit)
{
    struct die *die = new_view(u, entry, DW_TAG_base_type, entry->name);
    add_number_form(u, die, &entry->shape, bit);
    return die;
}

// An address that is not a pointer in its language prints better without a cast before it.
static struct die *address_view(struct unit_writer *u, const struct type_entry *entry)
{
    return add_hidden_name(u, entry->name, new_memory_view(u, entry, DW_TAG_pointer_type, NULL, 0));
}

static bool fits_container(const struct machine *machine, const struct shape *shape, int64_t bit)
{
    return shape->scalar &&
           bit + shape->bits <= (machine->unit_bits == 8 ? 64 : machine->unit_bits);
}

// Whether the logical DIE's octets hold just the value.
static bool fills_container(const struct machine *machine, const struct shape *shape, int64_t bit)
{
    int64_t octets = container_octets(machine, shape);
    if (bit || shape->resized || octets % cell_octets(machine))
        return false;
    return machine->unit_bits == 8 ? shape->bits == octets * 8
                                   : shape->bits == machine->unit_bits && !shape->is_signed;
}

bool needs_bit_field(struct unit_writer *u, const struct shape *shape, int64_t bit)
{
    return fits_container(u->machine, shape, bit) && !is_plain_integer(shape) &&
           !fills_container(u->machine, shape, bit);
}

int64_t text_length(struct unit_writer *u, const struct shape *shape)
{
    const struct type *type = shape->type;
    int64_t byte = u->machine->byte_bits;
    if (type->encoding || type->varying || shape->bits <= 0 || shape->bits % byte)
        return 0;
    if (type->kind == TYPE_STRING)
        return expr_constant_or(type->length, 0) == shape->bits / byte ? shape->bits / byte : 0;
    if (type->kind != TYPE_ARRAY || type->dimensions.count != 1 ||
        dimension_stride(u->machine, type, 0) != byte)
        return 0;
    const struct shape *element = &entry_of(u, type->target)->shape;
    struct type bare = {TYPE_ARRAY, .target = type->target, .dimensions = type->dimensions};
    int64_t bits = type_bits(u->machine, &bare);
    bool is_text =
        element->type->kind == TYPE_CHARACTER && element->scalar && element->bits == byte;
    return is_text && bits > 0 && bits <= shape->bits ? bits / byte : 0;
}

static struct die *make_memory_view(struct unit_writer *u, const struct type_entry *entry,
                                    int64_t bit)
{
    const struct machine *machine = u->machine;
    const struct shape *shape = &entry->shape;
    bool as_declared = !bit && !shape->resized && shape->bits == type_bits(machine, shape->type);
    if (needs_bit_field(u, shape, bit))
        return boxed_view(u, entry, bit);
    if (fits_container(machine, shape, bit))
        return as_declared ? entry->logical : base_view(u, entry, bit);
    if (is_plain_aggregate(u, shape, bit))
        return as_declared && !has_variant_part(shape->type) ? entry->logical
                                                             : aggregate_view(u, entry, bit);
    if (as_declared && is_plain_float(machine, shape))
        return entry->logical;
    if (as_declared && is_plain_pointer(machine, shape))
        return logical_type(u, shape->type)->tag == DW_TAG_pointer_type ? named_type(u, entry->type)
                                                                        : address_view(u, entry);
    if (!bit && machine->unit_bits == 8 && text_length(u, shape))
        return text_view(u, entry->type, text_length(u, shape));
    if (shape->type->kind == TYPE_PROCEDURE && shape->bits < 0)
        return named_type(u, entry->type);
    return raw_view(u, entry, bit);
}

struct die *memory_view(struct unit_writer *u, const struct type *type, int64_t bit)
{
    return view_of(u, type, bit, make_memory_view);
}

struct die *element_view(struct unit_writer *u, const struct type *type, int64_t bit,
                         int64_t stride)
{
    if (stride == round_up(bit + entry_of(u, type)->shape.bits, u->machine->unit_bits))
        return memory_view(u, type, bit);
    return view_of(u, type, stride + bit, aggregate_view);
}

static struct die *make_field_view(struct unit_writer *u, const struct type_entry *entry,
                                   int64_t key)
{
    (void)key;
    const struct shape *shape = &entry->shape;
    // The logical DIE of an integer may have a bit size, which gdb would apply a second time.
    bool own_base = shape->type->kind != TYPE_ENUMERATION && shape->type->kind != TYPE_SUBRANGE;
    if (is_plain_integer(shape) || (own_base && shape->resized))
        return base_view(u, entry, IN_BIT_FIELD);
    return entry->logical;
}

struct die *field_view(struct unit_writer *u, const struct type *type)
{
    return view_of(u, type, FIELD_VIEW, make_field_view);
}

static struct die *make_number_view(struct unit_writer *u, const struct type_entry *entry,
                                    int64_t key)
{
    (void)key;
    const struct type_entry *base = entry_of(u, entry->shape.base);
    enum type_kind kind = base->type->kind;
    if (kind == TYPE_ENUMERATION ||
        (base->shape.scalar && (kind == TYPE_BOOLEAN || kind == TYPE_CHARACTER)))
        return base->logical;
    return new_base(u, entry->name, DW_ATE_signed, sizeof(int64_t));
}

struct die *number_view(struct unit_writer *u, const struct type *type)
{
    return view_of(u, type, NUMBER_VIEW, make_number_view);
}

static struct die *make_text_view(struct unit_writer *u, const struct type_entry *entry,
                                  int64_t key)
{
    // DW_ATE_UTF is a character to gdb whatever the language.
    if (!u->text)
        u->text = new_base(u, "char", DW_ATE_UTF, 1);
    struct die *array = new_view(u, entry, DW_TAG_array_type, NULL);
    const struct type *type = entry->shape.type;
    int64_t length = TEXT_VIEW - key;
    make_row(u, array, u->text,
             type->kind == TYPE_ARRAY ? type->dimensions.items[0]->lower->n[0] : 1, length);
    add_size(u, array, length, entry->shape.bits);
    return add_hidden_name(u, entry->name, array);
}

struct die *text_view(struct unit_writer *u, const struct type *type, int64_t length)
{
    return view_of(u, type, TEXT_VIEW - length, make_text_view);
}

static struct die *make_named_view(struct unit_writer *u, const struct type_entry *entry,
                                   int64_t key)
{
    (void)key;
    return add_hidden_name(u, entry->name, entry->logical);
}

struct die *named_type(struct unit_writer *u, const struct type *type)
{
    struct die *logical = logical_type(u, type);
    bool loses_name = logical && type->name &&
                      (logical->tag == DW_TAG_pointer_type || logical->tag == DW_TAG_set_type);
    // A procedure may take one of its own type, which gdb would spell out for ever.
    if (loses_name || (logical && logical->tag == DW_TAG_subroutine_type))
        return view_of(u, type, NAMED_VIEW, make_named_view);
    return logical;
}

static bool spells_out_element(const struct type *array)
{
    return array->target && (array->target->name || !array->target->members.count);
}

// In Pascal gdb aborts at a computed bound, and spells all others as numbers.
static bool needs_pascal_label(struct unit_writer *u, const struct type *array)
{
    bool symbolic = array->packed;
    EACH (dimension, array->dimensions) {
        if (!expr_is(dimension->lower, EXPR_CONSTANT) || !expr_is(dimension->upper, EXPR_CONSTANT))
            return true;
        symbolic |=
            dimension->index && entry_of(u, dimension->index)->shape.base->kind != TYPE_INTEGER;
    }
    return symbolic && spells_out_element(array);
}

// gdb would take a cell for each element, and so give a false size.
static bool is_packed_in_words(const struct machine *machine, const struct type *array)
{
    int64_t stride = dimension_stride(machine, array, array->dimensions.count - 1);
    return machine->unit_bits != 8 && stride > 0 && stride % machine->unit_bits &&
           spells_out_element(array);
}

// Whether `ptype` would say less from the logical DIE than our spelling does.
static bool needs_label(struct unit_writer *u, const struct type *type)
{
    bool pascal = u->unit->language == LANGUAGE_PASCAL;
    switch (type->kind) {
    case TYPE_ARRAY:
        return (pascal && needs_pascal_label(u, type)) || is_packed_in_words(u->machine, type);
    case TYPE_SET:
    case TYPE_SUBRANGE:
        return !pascal;
    case TYPE_STRING:
    case TYPE_FILE:
    case TYPE_DESCRIPTOR:
    case TYPE_OFFSET:
        return type->name && (type->length || type->target);
    default:
        return false;
    }
}

// A type of which gdb knows only the spelling.
static struct die *make_label_view(struct unit_writer *u, const struct type_entry *entry,
                                   int64_t key)
{
    (void)key;
    struct type bare = *entry->shape.type;
    bare.name = NULL;
    struct die *label = new_memory_view(u, entry, DW_TAG_base_type, spell_type(u, &bare), 0);
    add_number(u->job, label, DW_AT_encoding, DW_ATE_OBJLIFT_native);
    return add_hidden_name(u, entry->name, label);
}

struct die *shown_type(struct unit_writer *u, const struct type *type)
{
    if (!type)
        return NULL;
    if (needs_label(u, entry_of(u, type)->shape.type))
        return view_of(u, type, LABEL_VIEW, make_label_view);
    return named_type(u, type);
}
