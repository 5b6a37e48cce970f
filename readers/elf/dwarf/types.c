// Types, from their logical DIEs. A view only lends its size, as a claim: where that disagrees with
// the type, the datum gets a type of the view's size, and `diff` shows it.
#include "ir/check.h"
#include "ir/spell/names.h"
#include "readers/elf/dwarf/dwarf.h"

#include <inttypes.h>

int64_t read_count(const struct dwarf_reader *d, const struct die *die, unsigned name)
{
    const struct attribute *attribute = find_number(die, name);
    if (attribute && (attribute->number < 0 || attribute->number > 8 * BITS_LIMIT))
        fail(d->job, "DWARF entry at .debug_info+0x%" PRIX32 ": a size or offset is out of range",
             die->offset);
    return attribute ? attribute->number : -1;
}

static int64_t stated_size(const struct dwarf_reader *d, const struct die *die)
{
    const struct machine *machine = d->module->machine;
    int64_t octets = read_count(d, die, DW_AT_byte_size), bits = read_count(d, die, DW_AT_bit_size);
    if (octets < 0)
        return -1;
    int64_t first = model_bit_offset(machine, read_count(d, die, DW_AT_data_bit_offset));
    bool placed = die_reference(die, DW_AT_OBJLIFT_view_of) ? first >= 0 : first == 0;
    if (bits >= 0 && placed && cells_size(machine, first + bits) == octets)
        return bits;
    return bits_of_octets(d->module, octets) - get_difference(d->job, die->facts, "spare");
}

struct type *type_of_die(struct dwarf_reader *d, struct die *die)
{
    if (!die->partner) {
        die->partner = type_new(d->job, TYPE_OPAQUE);
        APPEND(d->job, d->queue, die);
    }
    return die->partner;
}

void read_type_use(struct dwarf_reader *d, const struct die *user, struct type **use)
{
    struct die *die = die_reference(user, DW_AT_OBJLIFT_type);
    if (!die && !get_flag(d->job, user->facts, "untyped"))
        die = die_reference(user, DW_AT_type);
    for (int steps = 0; die && die_flag(die, DW_AT_artificial); steps++) {
        if (steps == NESTING_LIMIT)
            fail(d->job, "DWARF entry at .debug_info+0x%" PRIX32 ": a cycle of types", die->offset);
        die = die_reference(die, DW_AT_type);
    }
    if (!die)
        return;
    struct die *logical = die_reference(die, DW_AT_OBJLIFT_view_of);
    *use = type_of_die(d, logical ? logical : die);
    if (logical && stated_size(d, die) >= 0)
        APPEND(d->job, d->claims, {.use = use, .bits = stated_size(d, die)});
}

void read_type_facts(struct dwarf_reader *d, struct type *type, const struct value *facts,
                     enum type_kind usual)
{
    struct job *job = d->job;
    type->kind = get_choice(job, facts, "kind", type_kind_names, usual);
    type->encoding = get_text(job, facts, "encoding", NULL);
    type->size = get_expr(d->module, facts, "size");
    type->length = get_expr(d->module, facts, "length");
    type->precision = get_number(job, facts, "precision", 0);
    type->scale = get_number(job, facts, "scale", 0);
    type->is_unsigned = get_flag(job, facts, "unsigned");
    type->complex = get_flag(job, facts, "complex");
    type->packed = get_flag(job, facts, "packed");
    type->incomplete = get_flag(job, facts, "incomplete");
    type->varying = get_flag(job, facts, "varying");
    type->picture = get_text(job, facts, "picture", NULL);
    type->tag = get_text(job, facts, "tag", NULL);
    type->lower = get_expr(d->module, facts, "lower");
    type->upper = get_expr(d->module, facts, "upper");
    type->bias = get_number(job, facts, "bias", 0);
}

static const struct expr *read_bound(const struct dwarf_reader *d, const struct die *die,
                                     unsigned name, const char *key)
{
    const struct attribute *bound = find_number(die, name);
    return bound ? expr_constant(d->job, bound->number) : get_expr(d->module, die->facts, key);
}

static const struct expr *read_stride(const struct dwarf_reader *d, const struct die *die)
{
    int64_t octets = read_count(d, die, DW_AT_byte_stride);
    return octets >= 0 ? expr_constant(d->job, bits_of_octets(d->module, octets))
                       : read_bound(d, die, DW_AT_bit_stride, "stride");
}

static void read_dimensions(struct dwarf_reader *d, struct type *array, const struct die *die)
{
    EACH_CHILD (child, die) {
        struct dimension *dimension =
            add_dimension(d->job, array, read_bound(d, child, DW_AT_lower_bound, "lower"),
                          read_bound(d, child, DW_AT_upper_bound, "upper"));
        dimension->stride = read_stride(d, child);
        read_type_use(d, child, &dimension->index);
    }
}

static void read_number_form(struct type *type, const struct die *die)
{
    int64_t encoding = die_number(die, DW_AT_encoding, 0);
    if (type->kind == TYPE_INTEGER)
        type->is_unsigned |= encoding == DW_ATE_unsigned || encoding == DW_ATE_unsigned_fixed;
    const struct attribute *scale = find_number(die, DW_AT_binary_scale);
    if (scale || (scale = find_number(die, DW_AT_decimal_scale)))
        type->scale = -(uint64_t)scale->number;
    type->precision = die_number(die, DW_AT_digit_count, type->precision);
    if (!type->picture)
        type->picture = die_text(die, DW_AT_picture_string);
}

static void fill_type(struct dwarf_reader *d, const struct die *die)
{
    struct job *job = d->job;
    struct type *type = die->partner;
    read_type_facts(d, type, die->facts,
                    usual_type_kind(die->tag, die_number(die, DW_AT_encoding, 0)));
    type->name = get_flag(job, die->facts, "unnamed")
                     ? NULL
                     : get_text(job, die->facts, "name", die_text(die, DW_AT_name));
    read_number_form(type, die);
    type->lower = read_bound(d, die, DW_AT_lower_bound, "lower");
    type->upper = read_bound(d, die, DW_AT_upper_bound, "upper");
    type->bias = die_number(die, DW_AT_GNU_bias, type->bias);
    int64_t bits = stated_size(d, die);
    if (get_flag(job, die->facts, "implied"))
        APPEND(job, d->claims, {.type = type, .bits = bits});
    else if (find_number(die, DW_AT_byte_size))
        type->size = expr_constant(job, bits);
    read_type_use(d, die, &type->target);
    if (type->kind == TYPE_ARRAY)
        read_dimensions(d, type, die);
    else if (type->kind == TYPE_RECORD || type->kind == TYPE_VARIANTS)
        read_elf_members(d, type, die, 0);
    else
        EACH_CHILD (child, die)
            read_elf_variable(d, &type->members, child, usual_variable_kind(child->tag));
}

static void settle_claim(struct dwarf_reader *d, const struct size_claim *claim)
{
    const struct machine *machine = d->module->machine;
    if (claim->type && type_bits(machine, claim->type) != claim->bits)
        claim->type->size = expr_constant(d->job, claim->bits);
    if (claim->type || value_bits(machine, *claim->use) == claim->bits)
        return;
    struct type *other = type_new(d->job, TYPE_ALIAS);
    other->size = expr_constant(d->job, claim->bits);
    other->target = *claim->use;
    *claim->use = other;
}

void finish_elf_types(struct dwarf_reader *d)
{
    EACH (die, d->queue)
        fill_type(d, die);
    for (size_t i = 0; i < d->claims.count; i++)
        settle_claim(d, &d->claims.items[i]);
}
