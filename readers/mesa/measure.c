// Sizes and bounds of types, which a symbol segment mostly leaves to be worked out.
#include "readers/mesa/symbols.h"

enum { CHARACTER_COUNT = 256 };

// The parts that a datum of this type holds within itself.
static void visit_parts(struct mob_reader *reader, struct mob_record *type)
{
    const struct mob_record *context = NULL;
    if (mob_is(type, &mob_identifier_layout)) {
        struct mob_identifier *identifier = (struct mob_identifier *)type;
        mob_refuse_type_cycles(reader, mob_is_type_name(type) ? identifier->info.record
                                                              : identifier->type.record);
    } else if (mob_is_record_type(type)) {
        context = ((struct mob_record_type *)type)->context.record;
    } else if (mob_is(type, &mob_union_type_layout)) {
        context = ((struct mob_union_type *)type)->context.record;
    } else if (mob_is(type, &mob_array_type_layout)) {
        mob_refuse_type_cycles(reader, ((struct mob_array_type *)type)->element.record);
        mob_refuse_type_cycles(reader, ((struct mob_array_type *)type)->index.record);
    } else if (mob_is(type, &mob_sequence_type_layout)) {
        mob_refuse_type_cycles(reader, ((struct mob_sequence_type *)type)->element.record);
    } else if (mob_is(type, &mob_subrange_type_layout)) {
        mob_refuse_type_cycles(reader, ((struct mob_subrange_type *)type)->base.record);
    } else if (mob_is(type, &mob_long_type_layout)) {
        mob_refuse_type_cycles(reader, ((struct mob_long_type *)type)->base.record);
    } else if (mob_is(type, &mob_relative_type_layout)) {
        mob_refuse_type_cycles(reader, ((struct mob_relative_type *)type)->offset.record);
    } else if (type->table == MOB_CONTEXTS) {
        EACH (identifier, type->items)
            mob_refuse_type_cycles(reader, identifier);
    }
    // A frame's record lists the types that its body declares, which it does not hold.
    if (context && !note_of(context)->scope)
        mob_refuse_type_cycles(reader, (struct mob_record *)context);
}

void mob_refuse_type_cycles(struct mob_reader *reader, struct mob_record *type)
{
    if (!type || note_of(type)->visit == SEEN)
        return;
    if (note_of(type)->visit == ON_THE_WAY)
        mob_fail(reader, type, "lies on a cycle of types, and so contains itself");
    note_of(type)->visit = ON_THE_WAY;
    descend(reader->job, "types");
    visit_parts(reader, type);
    ascend(reader->job);
    note_of(type)->visit = SEEN;
}

// The number that a long type makes long, or else the type itself.
static const struct mob_record *short_type(void *type)
{
    const struct mob_long_type *under = mob_under_type(type);
    return under && mob_is(under, &mob_long_type_layout) ? mob_under_type(under->base.record)
                                                         : (const void *)under;
}

// The lower bound is stored signed even where the base type is not. A BCD's unsigned types are
// subranges of INTEGER.
static void subrange_bounds(const struct mob_subrange_type *subrange, int64_t *lower,
                            int64_t *upper)
{
    const struct mob_dialect *dialect = dialect_of(subrange);
    const struct mob_subrange_type *base = mob_under_type(subrange->base.record);
    bool wraps =
        mob_is(base, &mob_unsigned_type_layout) ||
        (dialect->bcd && mob_is(base, &mob_subrange_type_layout) && base->lower.number >= 0);
    *lower =
        wraps ? subrange->lower.number & (int64_t)low_bits(dialect->word) : subrange->lower.number;
    *upper = *lower + (subrange->empty.number ? -1 : subrange->range.number);
}

// All of a BCD's subranges are stored less their lower bound.
static bool is_biased(const struct mob_subrange_type *subrange)
{
    return subrange->biased.number || dialect_of(subrange)->bcd;
}

bool mob_is_signed(void *type)
{
    const struct mob_record *under = short_type(type);
    for (unsigned steps = 0; mob_is(under, &mob_subrange_type_layout) && steps < NESTING_LIMIT;
         steps++) {
        const struct mob_subrange_type *subrange = (const struct mob_subrange_type *)under;
        if (dialect_of(under)->bcd && subrange->lower.number >= 0)
            return false;
        under = mob_under_type(subrange->base.record);
    }
    return mob_is(under, &mob_signed_type_layout);
}

bool mob_is_scalar(void *type)
{
    const struct mob_record *under = short_type(type);
    return mob_is(under, &mob_enumerated_type_layout) || mob_is(under, &mob_subrange_type_layout) ||
           mob_is(under, &mob_basic_type_layout) || mob_is(under, &mob_signed_type_layout) ||
           mob_is(under, &mob_unsigned_type_layout) || mob_is(under, &mob_unspecified_layout);
}

bool mob_bounds(struct mob_reader *reader, void *type, int64_t *lower, int64_t *upper)
{
    const struct mob_record *under = mob_under_type(type);
    const struct mob_enumerated_type *enumerated = (const struct mob_enumerated_type *)under;
    *lower = 0;
    if (mob_is(under, &mob_subrange_type_layout)) {
        subrange_bounds((const struct mob_subrange_type *)under, lower, upper);
    } else if (mob_is(under, &mob_enumerated_type_layout)) {
        *upper = enumerated->empty.number ? -1 : enumerated->range.number;
    } else if (mob_is(under, &mob_basic_type_layout) && mob_bits(reader, type) == MOB_BYTE) {
        *upper = CHARACTER_COUNT - 1;
    } else {
        // Xerox counts no elements for any other index type: such an array has no fixed length.
        *upper = -1;
        return false;
    }
    return true;
}

int64_t mob_bias(void *type)
{
    const struct mob_subrange_type *subrange = mob_under_type(type);
    int64_t lower = 0, upper;
    if (subrange && mob_is(subrange, &mob_subrange_type_layout) && is_biased(subrange))
        subrange_bounds(subrange, &lower, &upper);
    return lower;
}

static int64_t subrange_bits(const struct mob_subrange_type *subrange)
{
    int64_t lower, upper;
    subrange_bounds(subrange, &lower, &upper);
    if (subrange->empty.number)
        return 0;
    return mob_range_bits(is_biased(subrange) || lower < 0 ? upper - lower : upper);
}

static int64_t array_bits(struct mob_reader *reader, const struct mob_array_type *array)
{
    int64_t lower, upper;
    mob_bounds(reader, array->index.record, &lower, &upper);
    int64_t stride = mob_element_bits(reader->space, mob_bits(reader, array->element.record),
                                      array->packed.number);
    int64_t count = upper - lower + 1;
    return stride && count > INT32_MAX / stride ? 0 : stride * count;
}

static int64_t measure(struct mob_reader *reader, struct mob_record *type)
{
    const struct mob_layout *class = type->layout;
    if (class == &mob_unspecified_layout)
        return reader->space->dialect->word;
    if (class == &mob_enumerated_type_layout) {
        const struct mob_enumerated_type *enumerated = (struct mob_enumerated_type *)type;
        return enumerated->empty.number ? 0 : mob_range_bits(enumerated->range.number);
    }
    if (class == &mob_subrange_type_layout)
        return subrange_bits((struct mob_subrange_type *)type);
    if (class == &mob_array_type_layout)
        return array_bits(reader, (struct mob_array_type *)type);
    if (class == &mob_relative_type_layout)
        return mob_bits(reader, ((struct mob_relative_type *)type)->offset.record);
    return mob_stated_length(type);
}

int64_t mob_bits(struct mob_reader *reader, void *type)
{
    struct mob_record *under = mob_under_type(type);
    if (!under)
        return 0;
    struct mob_note *note = note_of(under);
    if (!note->measured) {
        descend(reader->job, "types");
        note->bits = measure(reader, under);
        note->measured = true;
        ascend(reader->job);
    }
    return note->bits;
}

static bool is_small(const void *type)
{
    return mob_is(type, &mob_enumerated_type_layout) || mob_is(type, &mob_subrange_type_layout);
}

static void note_width(void *type, int64_t bits)
{
    const struct mob_record *under = mob_under_type(type);
    if (!is_small(under))
        return;
    struct mob_note *note = note_of(under);
    bool agrees = bits > 0 && bits <= 2 * MOB_WORD && (!note->width || note->width == bits);
    note->width = agrees ? bits : -1;
}

// An enumeration or subrange has no size of its own, only the least that it needs.
void mob_survey_width(struct mob_reader *reader, const struct mob_record *record)
{
    if (record->use == USE_DATA) {
        const struct mob_identifier *datum = (const struct mob_identifier *)record;
        const struct mob_context *list = note_of(datum)->list;
        if (!list || !note_of(list)->for_arguments || mob_lies_in_frame(datum))
            note_width(datum->type.record, datum->info.number);
    } else if (mob_is(record, &mob_array_type_layout)) {
        const struct mob_array_type *array = (const struct mob_array_type *)record;
        note_width(array->element.record,
                   mob_element_bits(reader->space, mob_bits(reader, array->element.record),
                                    array->packed.number));
    } else if (mob_is(record, &mob_sequence_type_layout)) {
        const struct mob_sequence_type *array = (const struct mob_sequence_type *)record;
        note_width(array->element.record,
                   mob_element_bits(reader->space, mob_bits(reader, array->element.record),
                                    array->packed.number));
    }
}

// Where no field tells, an alignment that is more than the type needs does.
int64_t mob_width(struct mob_reader *reader, void *type)
{
    const struct mob_type *under = mob_under_type(type);
    int64_t bits = mob_bits(reader, type);
    if (!is_small(under) || note_of(under)->width < 0)
        return bits;
    if (note_of(under)->width)
        return note_of(under)->width;
    static const int64_t alignment_bits[] = {1, MOB_BYTE, 2 * MOB_BYTE, MOB_WORD};
    int64_t alignment = under->alignment.number;
    bool wider = bits && alignment > mob_alignment(bits) && alignment <= MOB_ALIGN_WORD;
    return wider ? alignment_bits[alignment] : bits;
}
