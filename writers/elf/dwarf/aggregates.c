// The members of records and the dimensions of arrays.
//
// Variants are a DW_TAG_variant_part of their record. In a view they stay one only if gdb can read
// the tag, and so print the live arm. Otherwise all arms lie side by side there, as overlays.
#include "ir/spell/names.h"
#include "writers/elf/dwarf/dwarf.h"

static int64_t fixed_offset(const struct variable *member)
{
    return member->offset ? expr_constant_or(member->offset, -1) : 0;
}

static bool is_aggregate(const struct type *type)
{
    return type->kind == TYPE_RECORD || type->kind == TYPE_VARIANTS || type->kind == TYPE_ARRAY;
}

static bool is_bit_field(struct unit_writer *u, const struct shape *shape, int64_t bit)
{
    int64_t unit = u->machine->unit_bits;
    if (!is_plain_integer(shape))
        return needs_bit_field(u, shape, bit);
    return (bit || shape->bits % unit) && bit + shape->bits <= (unit == 8 ? 64 : unit);
}

void place_member(struct unit_writer *u, struct die *die, const struct type *type, int64_t at)
{
    struct job *job = u->job;
    const struct shape *shape = &entry_of(u, type)->shape;
    int64_t bit = bit_in_unit(u->machine, at);
    if (is_bit_field(u, shape, bit)) {
        add_reference(job, die, DW_AT_type, field_view(u, type));
        add_number(job, die, DW_AT_data_bit_offset, dwarf_bit_offset(u->machine, at));
        add_number(job, die, DW_AT_bit_size, shape->bits);
        return;
    }
    // One of unknown size makes its record raw in memory, so it serves `ptype` alone.
    bool only_shown = shape->bits < 0 && is_aggregate(shape->type);
    add_reference(job, die, DW_AT_type,
                  only_shown ? shown_type(u, type) : memory_view(u, type, bit));
    add_number(job, die, DW_AT_data_member_location, cell_start(u->machine, at));
    set_unusual(job, &die->facts, "bit", bit, 0);
    set_flag(job, &die->facts, "untyped", !type);
}

struct tag {
    struct die *die;
    const struct shape *shape;
};

struct record_writer {
    struct unit_writer *u;
    bool is_view;
    struct map tags; // the members so far that might be one; not kept without variants
};

static void add_member_list(struct record_writer *r, struct die *parent, const struct type *record,
                            int64_t base);

static struct die *new_member(struct unit_writer *u, struct die *parent, unsigned tag,
                              struct variable rest, enum variable_kind usual)
{
    struct die *die = add_die(u->job, parent, tag);
    add_text(u->job, die, DW_AT_name, rest.name);
    bool placed = fixed_offset(&rest) >= 0, stated = rest.offset;
    if (placed && tag == DW_TAG_member)
        rest.offset = NULL;
    die->facts = variable_facts(u, &rest, usual);
    set_flag(u->job, &die->facts, "no_offset", !stated && tag == DW_TAG_member);
    return die;
}

static void add_member(struct record_writer *r, struct die *parent, struct variable member,
                       int64_t base)
{
    struct unit_writer *u = r->u;
    struct die *die = new_member(u, parent, DW_TAG_member, member, VARIABLE_MEMBER);
    if (fixed_offset(&member) < 0) {
        add_reference(u->job, die, DW_AT_type, shown_type(u, member.type));
        // gdb would put a member without a place at 0. As a static member that nothing defines, it
        // has no offset and no value.
        add_flag(u->job, die, DW_AT_declaration, true);
        add_text(u->job, die, DW_AT_linkage_name, "<offset known only at run time>");
        return;
    }
    int64_t at = base + fixed_offset(&member);
    place_member(u, die, member.type, at);
    const struct shape *shape = &entry_of(u, member.type)->shape;
    if (!r->tags.job || !member.name)
        return;
    struct tag *tag = NEW(u->job, struct tag);
    *tag = (struct tag){die, shape};
    map_set_text(&r->tags, member.name, shape->scalar && !shape->type->bias ? tag : NULL);
}

static bool is_variant_part(const struct variable *member)
{
    if (!member->type || member->type->kind != TYPE_VARIANTS || fixed_offset(member) < 0)
        return false;
    EACH (arm, member->type->members)
        if (fixed_offset(arm) < 0)
            return false;
    return true;
}

bool has_variant_part(const struct type *type)
{
    EACH (member, type->members)
        if (type->kind == TYPE_RECORD && is_variant_part(member))
            return true;
    return false;
}

// Whether gdb would pick the right arm, given the tag's bits as a number.
static bool has_plain_cases(const struct type *variants, const struct shape *tag)
{
    size_t defaults = 0;
    EACH (arm, variants->members) {
        defaults += !arm->cases.count;
        EACH (range, arm->cases)
            if (!tag->is_signed && (range->low < 0 || range->high < 0))
                return false;
    }
    return defaults <= 1;
}

static bool values_fit(const struct shape *shape, int64_t bits)
{
    const struct type *type = shape->type;
    int64_t most = low_bits(bits - shape->is_signed);
    if (type->kind == TYPE_SUBRANGE)
        return type->upper->n[0] <= most && type->lower->n[0] >= -most - 1;
    EACH (constant, type->members)
        if ((uint64_t)expr_constant_or(constant->value, -1) > low_bits(bits))
            return false;
    return type->kind == TYPE_ENUMERATION || type->kind == TYPE_BOOLEAN ||
           (type->kind == TYPE_CHARACTER && bits == 8);
}

// gdb fetches a tag of 8 bits or more from too few octets, unless it is made of whole ones. Such
// a field is narrowed to its low bits, if those hold every value of its type.
static bool make_readable(struct unit_writer *u, const struct tag *tag)
{
    // The first time, gdb would take the size of a typedef to be 0.
    struct attribute *type =
        (struct attribute *)find_attribute(tag->die, DW_AT_type, CLASS_REFERENCE);
    if (type->die->tag == DW_TAG_typedef && !die_flag(type->die, DW_AT_artificial))
        type->die = logical_type(u, tag->shape->type);
    struct attribute *size = (struct attribute *)find_number(tag->die, DW_AT_bit_size);
    struct attribute *offset = (struct attribute *)find_number(tag->die, DW_AT_data_bit_offset);
    if (!size)
        return !get_value(tag->die->facts, "bit");
    int64_t end = offset->number + size->number;
    if (size->number < 8 || (offset->number % 8 == 0 && end % 8 == 0))
        return true;
    int64_t kept = end % 8 ? 7 : 8;
    if (!values_fit(tag->shape, kept))
        return false;
    size->number = kept;
    offset->number = end - kept;
    return true;
}

static struct die *discriminant(const struct record_writer *r, const struct type *variants)
{
    const struct tag *tag = variants->tag ? map_find_text(&r->tags, variants->tag) : NULL;
    return tag && has_plain_cases(variants, tag->shape) && (!r->is_view || make_readable(r->u, tag))
               ? tag->die
               : NULL;
}

// A case is negative only if the tag is signed, so the signed encoding suits a tag of either kind.
static void add_cases(struct job *job, struct die *variant, const struct variable *arm)
{
    const struct case_range *only = arm->cases.count == 1 ? arm->cases.items[0] : NULL;
    if (only && only->low == only->high && only->low >= 0) {
        add_number(job, variant, DW_AT_discr_value, only->low);
    } else if (arm->cases.count) {
        struct buffer list = {.job = job};
        EACH (range, arm->cases) {
            put_fixed(&list, DW_DSC_range, 1);
            put_sleb(&list, range->low);
            put_sleb(&list, range->high);
        }
        add_attribute(job, variant, DW_AT_discr_list, CLASS_BLOCK)->block = buffer_bytes(&list);
    }
}

static bool is_nameless(const struct unit_writer *u, const struct type *type)
{
    return !type->name && !map_find_pointer(u->listed, type);
}

// The members of such an arm stand in its place, as they do in the source.
static bool is_bare_arm(const struct unit_writer *u, const struct variable *arm)
{
    const struct type *type = arm->type;
    return !arm->name && type && type->kind == TYPE_RECORD && !type->target && is_nameless(u, type);
}

static void add_overlays(struct record_writer *r, struct die *parent, const struct type *variants,
                         int64_t base)
{
    EACH (arm, variants->members)
        if (is_bare_arm(r->u, arm))
            add_member_list(r, parent, arm->type, base + fixed_offset(arm));
        else
            add_member(r, parent, *arm, base);
}

static void add_variant(struct record_writer *r, struct die *part, const struct variable *arm,
                        int64_t base)
{
    struct unit_writer *u = r->u;
    struct variable rest = *arm;
    rest.cases.count = 0;
    const struct type *type = arm->type;
    struct die *variant;
    if (is_bare_arm(u, arm)) {
        variant = new_member(u, part, DW_TAG_variant, rest, VARIABLE_ARM);
        struct value *facts = type_facts(u, type, TYPE_RECORD);
        set_value(u->job, &variant->facts, "type", facts ? facts : value_new(u->job, VALUE_RECORD));
        add_member_list(r, variant, type, base + fixed_offset(arm));
    } else {
        variant = add_die(u->job, part, DW_TAG_variant);
        add_member(r, variant, rest, base);
    }
    add_cases(u->job, variant, arm);
}

static void add_variant_part(struct record_writer *r, struct die *parent,
                             const struct variable *member, int64_t base)
{
    struct unit_writer *u = r->u;
    struct die *tag = discriminant(r, member->type);
    if (r->is_view && !tag) {
        add_overlays(r, parent, member->type, base + fixed_offset(member));
        return;
    }
    struct die *part = new_member(u, parent, DW_TAG_variant_part, *member, VARIABLE_MEMBER);
    add_reference(u->job, part, DW_AT_discr, tag);
    if (is_nameless(u, member->type)) {
        struct type rest = *member->type;
        rest.tag = tag ? NULL : rest.tag;
        set_value(u->job, &part->facts, "type", type_facts(u, &rest, TYPE_VARIANTS));
        add_reference(u->job, part, DW_AT_type, logical_type(u, rest.target));
    } else {
        add_reference(u->job, part, DW_AT_OBJLIFT_type, logical_type(u, member->type));
    }
    EACH (arm, member->type->members)
        add_variant(r, part, arm, base + fixed_offset(member));
}

static void add_member_list(struct record_writer *r, struct die *parent, const struct type *record,
                            int64_t base)
{
    descend(r->u->job, "types");
    EACH (member, record->members)
        if (r->tags.job && is_variant_part(member))
            add_variant_part(r, parent, member, base);
        else
            add_member(r, parent, *member, base);
    ascend(r->u->job);
}

void add_members(struct unit_writer *u, struct die *die, const struct type *record, int64_t bit)
{
    struct record_writer r = {u,
                              die_reference(die, DW_AT_OBJLIFT_view_of),
                              {.job = has_variant_part(record) ? u->job : NULL}};
    add_member_list(&r, die, record, bit);
}

static bool is_plain_record(struct unit_writer *u, const struct shape *shape)
{
    EACH (member, shape->type->members) {
        int64_t bits = value_bits(u->machine, member->type);
        if (fixed_offset(member) < 0 || fixed_offset(member) + bits > shape->bits ||
            (bits < 0 && member->type && is_aggregate(entry_of(u, member->type)->shape.type)))
            return false;
    }
    return true;
}

static int64_t least_stride(const struct unit_writer *u, const struct type *array, bool by_columns)
{
    return dimension_stride(u->machine, array, by_columns ? 0 : array->dimensions.count - 1);
}

// Whether the elements follow each other at a whole number of cells, with the last or first
// subscript running fastest.
static bool is_dense(struct unit_writer *u, const struct type *array, int64_t bit, bool by_columns)
{
    int64_t bits = value_bits(u->machine, array->target);
    int64_t expected = round_up(bit + bits, u->machine->unit_bits);
    size_t count = array->dimensions.count;
    // gdb overruns its buffers if a stride is not the element's size, so only an element that can
    // be padded may have a longer one.
    int64_t padded = least_stride(u, array, by_columns);
    const struct shape *element = &entry_of(u, array->target)->shape;
    if (padded > expected && padded % u->machine->unit_bits == 0 &&
        element->type->kind == TYPE_RECORD && is_plain_aggregate(u, element, bit))
        expected = padded;
    for (size_t step = 0; step < count; step++) {
        size_t index = by_columns ? step : count - 1 - step;
        const struct dimension *dimension = array->dimensions.items[index];
        int64_t span;
        if (bits <= 0 || dimension_stride(u->machine, array, index) != expected ||
            !expr_is(dimension->lower, EXPR_CONSTANT) ||
            !expr_is(dimension->upper, EXPR_CONSTANT) ||
            __builtin_sub_overflow(dimension->upper->n[0], dimension->lower->n[0], &span) ||
            __builtin_add_overflow(span, 1, &span) ||
            __builtin_mul_overflow(expected, span, &expected))
            return false;
    }
    return true;
}

bool is_plain_aggregate(struct unit_writer *u, const struct shape *shape, int64_t bit)
{
    const struct type *type = shape->type;
    if (!is_aggregate(type) || type->encoding || shape->bits < 0)
        return false;
    if (type->kind != TYPE_ARRAY)
        return is_plain_record(u, shape);
    return is_dense(u, type, bit, false) || is_dense(u, type, bit, true);
}

void add_bound(struct unit_writer *u, struct die *die, unsigned attribute, const char *key,
               const struct expr *bound)
{
    if (expr_is(bound, EXPR_CONSTANT))
        add_signed(u->job, die, attribute, bound->n[0]);
    else
        set_expr(u->job, &die->facts, key, bound);
}

static void add_array_bound(struct unit_writer *u, struct die *die, unsigned attribute,
                            const char *key, const struct expr *bound)
{
    add_bound(u, die, attribute, key, bound);
    if (!bound || bound->op == EXPR_CONSTANT)
        return;
    struct bytes expression = bound_expression(u, bound);
    if (expression.size)
        add_attribute(u->job, die, attribute, CLASS_EXPRESSION)->block = expression;
    else if (bound->op == EXPR_VALUE)
        APPEND(u->job, u->bounds, {die, attribute, u->scope, bound->name});
}

// On a word machine DW_AT_bit_stride would not be true, for the padding between words.
static void add_stride(struct unit_writer *u, struct die *die, const struct expr *stride)
{
    int64_t bits = expr_constant_or(stride, 0);
    if (bits > 0 && bits % u->machine->unit_bits == 0)
        add_number(u->job, die, DW_AT_byte_stride, cells_size(u->machine, bits));
    else if (bits > 0 && u->machine->unit_bits == 8)
        add_number(u->job, die, DW_AT_bit_stride, bits);
    else
        set_expr(u->job, &die->facts, "stride", stride);
}

static void add_dimension_die(struct unit_writer *u, struct die *array,
                              const struct dimension *dimension)
{
    struct die *die = add_die(u->job, array, DW_TAG_subrange_type);
    add_array_bound(u, die, DW_AT_lower_bound, "lower", dimension->lower);
    add_array_bound(u, die, DW_AT_upper_bound, "upper", dimension->upper);
    add_stride(u, die, dimension->stride);
    if (!dimension->index)
        return;
    struct die *index = number_view(u, entry_of(u, dimension->index)->shape.base);
    add_reference(u->job, die, DW_AT_type, index);
    if (index != logical_type(u, dimension->index))
        add_reference(u->job, die, DW_AT_OBJLIFT_type, logical_type(u, dimension->index));
}

void add_dimensions(struct unit_writer *u, struct die *die, const struct shape *array, int64_t bit)
{
    const struct type *type = array->type;
    bool plain = is_plain_aggregate(u, array, bit);
    bool by_columns =
        plain ? !is_dense(u, type, bit, false) : u->unit->language == LANGUAGE_FORTRAN;
    struct die *element =
        plain ? element_view(u, type->target, bit, least_stride(u, type, by_columns))
              : shown_type(u, type->target);
    add_reference(u->job, die, DW_AT_type, element ? element : entry_of(u, NULL)->logical);
    set_flag(u->job, &die->facts, "untyped", !type->target);
    // DWARF would otherwise take the stride from the element's whole octets.
    int64_t stride = least_stride(u, type, by_columns);
    if (!plain && u->machine->unit_bits == 8 && stride > 0)
        add_number(u->job, die, DW_AT_bit_stride, stride);
    if (type->dimensions.count > 1)
        add_number(u->job, die, DW_AT_ordering, by_columns ? DW_ORD_col_major : DW_ORD_row_major);
    EACH (dimension, type->dimensions)
        add_dimension_die(u, die, dimension);
}
