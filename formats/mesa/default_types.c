// The usual records for types: see defaults.h.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/defaults.h"

#include <inttypes.h>
#include <string.h>

bool mob_is_sequence(const struct type *type)
{
    return type && type->kind == TYPE_ARRAY && type->dimensions.count &&
           !expr_is(type->dimensions.items[0]->upper, EXPR_CONSTANT);
}

// A BCD has one word for a number or pointer, and two for a descriptor. LONG adds one.
static bool is_long(const struct mob_space *space, const struct type *type)
{
    int64_t bits = space->dialect->bcd ? mob_known_bits(space, type) : 0;
    return type->kind == TYPE_DESCRIPTOR
               ? bits > BCD_LONG
               : bits > BCD_WORD && (type->kind == TYPE_INTEGER || type->kind == TYPE_POINTER);
}

const struct mob_layout *mob_usual_class(const struct mob_space *space, const struct type *type)
{
    if (is_long(space, type))
        return &mob_long_type_layout;
    switch (type->kind) {
    case TYPE_OPAQUE:
        return &mob_opaque_type_layout;
    case TYPE_INTEGER:
        if (!type->is_unsigned)
            return &mob_signed_type_layout;
        return space->dialect->bcd ? &mob_subrange_type_layout : &mob_unsigned_type_layout;
    case TYPE_FLOAT:
        return &mob_real_type_layout;
    case TYPE_CHARACTER:
        return &mob_basic_type_layout;
    case TYPE_POINTER:
        return &mob_ref_type_layout;
    case TYPE_OFFSET:
        return &mob_relative_type_layout;
    case TYPE_PROCEDURE:
        return &mob_transfer_type_layout;
    case TYPE_DESCRIPTOR:
        return &mob_descriptor_type_layout;
    case TYPE_RECORD:
        return &mob_record_type_layout;
    case TYPE_VARIANTS:
        return &mob_union_type_layout;
    case TYPE_ARRAY:
        return mob_is_sequence(type) ? &mob_sequence_type_layout : &mob_array_type_layout;
    case TYPE_BOOLEAN:
    case TYPE_ENUMERATION:
        return &mob_enumerated_type_layout;
    case TYPE_SUBRANGE:
        return &mob_subrange_type_layout;
    default:
        return NULL;
    }
}

const char *mob_intrinsic_name(const struct mob_space *space, const struct mob_layout *class,
                               int64_t bits)
{
    bool bcd = space->dialect->bcd;
    const char *stem = class == &mob_signed_type_layout     ? bcd ? "INTEGER" : "INT"
                       : class == &mob_unsigned_type_layout ? "CARD"
                       : class == &mob_real_type_layout     ? "REAL"
                                                            : NULL;
    if (stem)
        return bcd || bits == MOB_WORD ? stem : format_text(space->job, "%s%" PRId64, stem, bits);
    if (class == &mob_basic_type_layout)
        return bits != MOB_BYTE ? "UNSPECIFIED" : bcd ? "CHARACTER" : "CHAR";
    return class == &mob_any_type_layout         ? "ANY"
           : class == &mob_mode_type_layout      ? "TYPE"
           : class == &mob_zone_type_layout      ? "ZONE"
           : class == &mob_interface_type_layout ? "INTERFACE"
                                                 : NULL;
}

const char *mob_long_name(const struct mob_long_type *type)
{
    const struct mob_identifier *base = type->base.record;
    const char *name = mob_is(base, &mob_identifier_layout) ? base->name.text : NULL;
    return name ? format_text(type->record.space->job, MOB_LONG "%s", name) : NULL;
}

int64_t mob_stated_length(const struct mob_record *type)
{
    for (size_t i = 0; i < type->layout->bits.field_count; i++)
        if (!strcmp(type->layout->fields[i].key, "length") && mob_has(type, &mob_slots(type)[i]))
            return mob_slots(type)[i].number < 0 ? 0 : mob_slots(type)[i].number;
    return type->shape ? bcd_implied_length(type) : 0;
}

static const char *intrinsic_name(const struct mob_record *type)
{
    if (mob_is(type, &mob_long_type_layout))
        return mob_long_name((const struct mob_long_type *)type);
    return mob_intrinsic_name(type->space, type->layout, mob_stated_length(type));
}

bool mob_may_name(const struct mob_identifier *name)
{
    const struct mob_record *type = name->info.record;
    return type && type->type_uses == 1 && !mob_is(type, &mob_identifier_layout) &&
           type != type->space->mode && type != type->space->unspecified &&
           !mob_is(type, &mob_union_type_layout) && !mob_is(type, &mob_sequence_type_layout) &&
           name->name.text && !same_text(name->name.text, intrinsic_name(type)) &&
           (!mob_is(type, &mob_long_type_layout) ||
            strncmp(name->name.text, MOB_LONG, strlen(MOB_LONG)) != 0);
}

bool mob_usually_names(const struct mob_identifier *name)
{
    return !intrinsic_name(name->info.record);
}

int64_t mob_range_bits(int64_t range)
{
    int64_t bits = 1;
    while (bits < MOB_WORD && (int64_t)low_bits(bits) < range)
        bits++;
    return bits;
}

int64_t mob_element_bits(const struct mob_space *space, int64_t bits, bool packed)
{
    if (!packed || bits <= 0 || bits > space->dialect->word)
        return round_up(bits, space->dialect->word);
    int64_t power = 1;
    while (power < bits)
        power *= 2;
    return power;
}

// A size that the model leaves open is the usual one, if the type is of a kind that has one.
int64_t mob_known_bits(const struct mob_space *space, const struct type *type)
{
    int64_t bits = type_bits(space->dialect->machine, type);
    if (bits >= 0)
        return bits;
    type = type_resolve(type);
    bool sized = type && type->kind != TYPE_OPAQUE && type->kind != TYPE_RECORD &&
                 type->kind != TYPE_VARIANTS && type->kind != TYPE_ARRAY;
    if (!sized)
        return 0;
    if (type->kind == TYPE_PROCEDURE || type->kind == TYPE_FLOAT)
        return MOB_WORD;
    return (type->kind == TYPE_DESCRIPTOR ? 2 : 1) * space->dialect->word;
}

// A record ends with its furthest member, though that be a sequence.
static int64_t record_bits(const struct mob_space *space, const struct type *type)
{
    int64_t bits = 0;
    if (type->size)
        return mob_known_bits(space, type);
    EACH (member, type->members) {
        int64_t end = expr_constant_or(member->offset, 0) + mob_known_bits(space, member->type);
        bits = end > bits ? end : bits;
    }
    return bits;
}

int64_t mob_alignment(int64_t bits)
{
    if (bits <= 1)
        return MOB_ALIGN_NONE;
    return bits <= MOB_BYTE       ? MOB_ALIGN_BYTE
           : bits <= 2 * MOB_BYTE ? MOB_ALIGN_HALF
                                  : MOB_ALIGN_WORD;
}

static void usual_enumeration(struct mob_enumerated_type *usual, const struct type *type)
{
    bool boolean = type->kind == TYPE_BOOLEAN;
    usual->range.number = boolean;
    EACH (member, type->members) {
        int64_t value = expr_constant_or(member->value, 0);
        if (value > usual->range.number)
            usual->range.number = value;
    }
    usual->empty.number = !boolean && !type->members.count;
    usual->sparse.number =
        type->members.count && usual->range.number >= (int64_t)type->members.count;
    usual->machine_dependent.number = usual->sparse.number;
}

static void usual_subrange(struct mob_subrange_type *usual, const struct type *type)
{
    int64_t lower = expr_constant_or(type->lower, 0), upper = expr_constant_or(type->upper, -1);
    if (type->kind == TYPE_INTEGER)
        upper = low_bits(mob_known_bits(usual->record.space, type) % MOB_WORD);
    int64_t most = low_bits(dialect_of(usual)->word), sign = most / 2;
    usual->lower.number = lower > sign && lower <= most ? lower - most - 1 : lower;
    usual->empty.number = upper < lower;
    usual->range.number = upper < lower ? 0 : (int64_t)((uint64_t)upper - lower);
    usual->biased.number = type->bias == lower;
}

static void usual_record(struct mob_record_type *usual, const struct type *type)
{
    usual->length.number = record_bits(usual->record.space, type);
    usual->packed.number = type->packed;
    usual->unifield.number = type->members.count == 1;
    const struct type *last =
        type->members.count ? type->members.items[type->members.count - 1]->type : NULL;
    usual->variant.number = last && (last->kind == TYPE_VARIANTS || mob_is_sequence(last));
}

void mob_usual_arguments(struct mob_record_type *usual, const variable_list *fields)
{
    usual->alignment.number = mob_alignment(MOB_WORD);
    usual->argument.number = true;
    usual->painted.number = false;
    usual->unifield.number = fields->count == 1;
    EACH (field, *fields)
        if (usual->length.number <= INT32_MAX)
            usual->length.number +=
                round_up(mob_known_bits(usual->record.space, field->type), dialect_of(usual)->word);
}

// In a BCD, only their level tells the parameters in a frame from those of a mere type.
int64_t mob_argument_level(const struct mob_space *space, const variable_list *fields)
{
    return space->dialect->bcd && fields->count && fields->items[0]->location ? MOB_LEVEL_LOCAL
                                                                              : MOB_LEVEL_RECORD;
}

// Elements of less than a word can only be had by packing.
static bool is_packed(const struct mob_space *space, const struct type *array)
{
    int64_t stride =
        array->dimensions.count ? dimension_stride(space->dialect->machine, array, 0) : 0;
    return array->packed || (stride > 0 && stride < space->dialect->word);
}

void mob_usual_type(struct mob_record *usual, const struct type *type)
{
    const struct mob_layout *class = usual->layout;
    const struct mob_space *space = usual->space;
    int64_t bits = mob_known_bits(space, type);
    bool aggregate =
        type->kind == TYPE_RECORD || type->kind == TYPE_ARRAY || type->kind == TYPE_VARIANTS;
    ((struct mob_type *)usual)->alignment.number = mob_alignment(aggregate ? MOB_WORD : bits);
    if (class == &mob_basic_type_layout) {
        struct mob_basic_type *basic = (struct mob_basic_type *)usual;
        basic->code.number = type->kind == TYPE_CHARACTER ? MOB_CODE_CHARACTER : MOB_CODE_ANY;
        basic->length.number = bits;
    } else if (class == &mob_signed_type_layout || class == &mob_unsigned_type_layout ||
               class == &mob_real_type_layout) {
        ((struct mob_number_type *)usual)->length.number = bits;
    } else if (class == &mob_enumerated_type_layout) {
        usual_enumeration((struct mob_enumerated_type *)usual, type);
    } else if (mob_is_record_type(usual)) {
        usual_record((struct mob_record_type *)usual, type);
    } else if (class == &mob_ref_type_layout) {
        ((struct mob_ref_type *)usual)->length.number = bits;
    } else if (class == &mob_array_type_layout) {
        ((struct mob_array_type *)usual)->packed.number = is_packed(space, type);
    } else if (class == &mob_descriptor_type_layout) {
        ((struct mob_descriptor_type *)usual)->length.number = bits;
    } else if (class == &mob_transfer_type_layout) {
        ((struct mob_transfer_type *)usual)->length.number = bits;
    } else if (class == &mob_union_type_layout) {
        ((struct mob_union_type *)usual)->controlled.number = type->tag != NULL;
    } else if (class == &mob_sequence_type_layout) {
        struct mob_sequence_type *sequence = (struct mob_sequence_type *)usual;
        sequence->packed.number = is_packed(space, type);
        sequence->controlled.number = mob_is_sequence(type) && type->dimensions.items[0]->upper;
    } else if (class == &mob_subrange_type_layout) {
        usual_subrange((struct mob_subrange_type *)usual, type);
    } else if (class == &mob_opaque_type_layout) {
        ((struct mob_opaque_type *)usual)->length.number = bits;
        ((struct mob_opaque_type *)usual)->length_known.number = type->size != NULL;
    } else if (class == &mob_zone_type_layout) {
        ((struct mob_zone_type *)usual)->length.number = bits;
    }
}

// Records that hold variants

static void set_parent(struct map *parents, const void *child, void *parent)
{
    // A child with two parents maps to itself.
    map_set_pointer(parents, child, map_find_pointer(parents, child) ? (void *)child : parent);
}

struct map mob_usual_parents(const struct mob_space *space)
{
    struct map found = {.job = space->job}, parents = found, seen = found;
    EACH (record, space->tables[MOB_SYMBOLS]) {
        const struct mob_record *context =
            mob_is_record_type(record) ? ((struct mob_record_type *)record)->context.record : NULL;
        if (!context || !context->items.count)
            continue;
        struct mob_identifier *last = (void *)context->items.items[context->items.count - 1];
        if (last->type.record)
            set_parent(&found, last->type.record, record);
    }
    EACH (record, space->tables[MOB_SYMBOLS]) {
        struct mob_record *parent = map_find_pointer(&found, record);
        if (parent && mob_is(record, &mob_sequence_type_layout))
            set_parent(&parents, record, parent);
        if (!parent || !mob_is(record, &mob_union_type_layout))
            continue;
        struct mob_record *arms = ((struct mob_union_type *)record)->context.record;
        if (arms)
            set_parent(&seen, arms, parent == record ? arms : parent);
    }
    EACH (arms, space->tables[MOB_CONTEXTS]) {
        struct mob_record *parent = map_find_pointer(&seen, arms);
        if (!mob_is_record_type(parent))
            continue;
        EACH (item, arms->items) {
            struct mob_identifier *arm = (struct mob_identifier *)item;
            if (mob_is_type_name(arm) && mob_is_record_type(arm->info.record))
                set_parent(&parents, arm->info.record, parent);
        }
    }
    EACH (record, space->tables[MOB_SYMBOLS]) {
        struct mob_record *parent = map_find_pointer(&parents, record);
        if (parent && (parent == record || !mob_is_record_type(parent)))
            map_set_pointer(&parents, record, NULL);
    }
    return parents;
}
