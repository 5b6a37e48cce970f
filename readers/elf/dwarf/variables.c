// Variables, and the members and variants of records.
#include "ir/check.h"
#include "ir/spell/names.h"
#include "readers/elf/dwarf/dwarf.h"

#include <inttypes.h>

const struct expr *read_address(const struct dwarf_reader *d, const struct die *die, unsigned name)
{
    const struct attribute *address = find_attribute(die, name, CLASS_ADDRESS);
    return address ? place_of_bit(d->r, bits_of_octets(d->module, address->number), NULL) : NULL;
}

// Only the first operation says where a datum starts. Any others take its value apart for gdb.
static const struct expr *read_location(const struct dwarf_reader *d, const struct die *die,
                                        struct bytes rest)
{
    struct job *job = d->job;
    int64_t bit = get_difference(job, die->facts, "bit");
    uint64_t operation = take_fixed(job, &rest, 1);
    if (operation == DW_OP_fbreg) {
        bit += bits_of_octets(d->module, take_sleb(job, &rest));
        return expr_new(job, (struct expr){EXPR_FRAME, .n = {0, bit}});
    }
    if (operation != DW_OP_addr)
        return NULL;
    size_t octets = gelf_fsize(d->r->in->elf, ELF_T_ADDR, 1, EV_CURRENT);
    bit += bits_of_octets(d->module, take_fixed(job, &rest, octets));
    return place_of_bit(d->r, bit, get_section(d->module, die->facts));
}

static void add_case(struct job *job, struct variable *arm, int64_t low, int64_t high)
{
    struct case_range *range = NEW(job, struct case_range);
    *range = (struct case_range){low, high};
    APPEND(job, arm->cases, range);
}

static struct variable *from_facts(struct dwarf_reader *d, variable_list *list,
                                   const struct die *die, enum variable_kind usual)
{
    struct job *job = d->job;
    const struct value *facts = die->facts;
    struct variable *variable =
        add_variable(job, list, get_choice(job, facts, "kind", variable_kind_names, usual),
                     die_text(die, DW_AT_name));
    variable->storage = get_choice(job, facts, "storage", storage_names, STORAGE_NONE);
    variable->passing = get_choice(job, facts, "passing", passing_names, PASSING_UNKNOWN);
    variable->location = get_expr(d->module, facts, "location");
    variable->offset = get_expr(d->module, facts, "offset");
    variable->value = get_expr(d->module, facts, "value");
    struct value *low = value_first(get_list(job, facts, "cases"));
    for (; low && low->next; low = low->next->next)
        add_case(job, variable, value_expect(job, low, VALUE_NUMBER, "a case")->number,
                 value_expect(job, low->next, VALUE_NUMBER, "a case")->number);
    if (get_value(facts, "data"))
        variable->data =
            get_cells(job, d->module->machine->unit_bits, get_octets(job, facts, "data"));
    return variable;
}

struct variable *read_elf_variable(struct dwarf_reader *d, variable_list *list,
                                   const struct die *die, enum variable_kind usual)
{
    struct variable *variable = from_facts(d, list, die, usual);
    read_type_use(d, die, &variable->type);
    const struct attribute *a = find_attribute(die, DW_AT_location, CLASS_EXPRESSION);
    if (!variable->location)
        variable->location = a && a->block.size ? read_location(d, die, a->block)
                                                : read_address(d, die, DW_AT_low_pc);
    if ((a = find_number(die, DW_AT_const_value)))
        variable->value = expr_constant(d->job, a->number);
    if (!variable->data.count && (a = find_attribute(die, DW_AT_const_value, CLASS_BLOCK)))
        variable->data = get_cells(d->job, d->module->machine->unit_bits, a->block);
    if (die_flag(die, DW_AT_variable_parameter))
        variable->passing = PASSING_REFERENCE;
    return variable;
}

static struct variable *read_member(struct dwarf_reader *d, variable_list *list,
                                    const struct die *die, int64_t base)
{
    struct job *job = d->job;
    struct variable *member = read_elf_variable(d, list, die, VARIABLE_MEMBER);
    int64_t octets = read_count(d, die, DW_AT_data_member_location);
    int64_t bits = read_count(d, die, DW_AT_data_bit_offset);
    if (octets < 0 && bits < 0)
        return member;
    int64_t at = bits >= 0
                     ? model_bit_offset(d->module->machine, bits)
                     : bits_of_octets(d->module, octets) + get_difference(job, die->facts, "bit");
    if (at != base || !get_flag(job, die->facts, "no_offset"))
        member->offset = expr_constant(job, at - base);
    if (find_number(die, DW_AT_bit_size))
        APPEND(job, d->claims, {.use = &member->type, .bits = read_count(d, die, DW_AT_bit_size)});
    return member;
}

// For variants or an arm that stand within their record's DIE. Returns where their parts start.
static int64_t open_inner_type(struct dwarf_reader *d, struct variable *owner,
                               const struct die *die, int64_t base)
{
    owner->type = type_new(d->job, TYPE_OPAQUE);
    read_type_facts(d, owner->type, get_record(d->job, die->facts, "type"),
                    usual_type_kind(die->tag, 0));
    int64_t offset = expr_constant_or(owner->offset, 0);
    if (offset < 0 || offset > BITS_LIMIT)
        fail(d->job, "DWARF entry at .debug_info+0x%" PRIX32 ": the offset is out of range",
             die->offset);
    return base + offset;
}

static void read_cases(struct job *job, struct variable *arm, const struct die *variant)
{
    const struct attribute *a = find_number(variant, DW_AT_discr_value);
    if (a)
        add_case(job, arm, a->number, a->number);
    a = find_attribute(variant, DW_AT_discr_list, CLASS_BLOCK);
    for (struct bytes rest = a ? a->block : (struct bytes){0}; rest.size;) {
        bool is_range = take_fixed(job, &rest, 1) == DW_DSC_range;
        int64_t low = take_sleb(job, &rest);
        add_case(job, arm, low, is_range ? take_sleb(job, &rest) : low);
    }
}

static void read_variant(struct dwarf_reader *d, struct type *variants, const struct die *die,
                         int64_t base)
{
    struct variable *arm;
    if (get_value(die->facts, "type") || !die->first) {
        arm = from_facts(d, &variants->members, die, VARIABLE_ARM);
        base = open_inner_type(d, arm, die, base);
        read_elf_members(d, arm->type, die, base);
    } else {
        arm = read_member(d, &variants->members, die->first, base);
    }
    read_cases(d->job, arm, die);
}

static void read_variant_part(struct dwarf_reader *d, struct type *record, const struct die *die,
                              int64_t base)
{
    struct variable *member = from_facts(d, &record->members, die, VARIABLE_MEMBER);
    if (die_reference(die, DW_AT_OBJLIFT_type)) {
        read_type_use(d, die, &member->type);
        return;
    }
    base = open_inner_type(d, member, die, base);
    const struct die *tag = die_reference(die, DW_AT_discr);
    if (tag)
        member->type->tag = die_text(tag, DW_AT_name);
    read_type_use(d, die, &member->type->target);
    EACH_CHILD (variant, die)
        read_variant(d, member->type, variant, base);
}

void read_elf_members(struct dwarf_reader *d, struct type *record, const struct die *die,
                      int64_t base)
{
    EACH_CHILD (child, die)
        if (child->tag == DW_TAG_variant_part)
            read_variant_part(d, record, child, base);
        else
            read_member(d, &record->members, child, base);
}
