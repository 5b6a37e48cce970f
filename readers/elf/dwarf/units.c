// Each unit's ranges, listed types and scopes.
#include "ir/spell/names.h"
#include "readers/elf/dwarf/consumer.h"
#include "readers/elf/dwarf/dwarf.h"

#include <inttypes.h>

static struct range range_between(const struct dwarf_reader *d, uint64_t low, uint64_t high)
{
    int64_t start = bits_of_octets(d->module, low);
    struct section *section = section_at(&d->r->addresses, start);
    if (!section)
        fail(d->job, "DWARF range at address %#" PRIx64 ": lies in no section", low);
    return (struct range){section, start - section->address,
                          bits_of_octets(d->module, high) - start};
}

// The ranges that a DIE states, taken one at a time.
struct range_cursor {
    const struct dwarf_reader *d;
    const struct die *die;
    struct bytes list;
};

static uint64_t take_address(struct range_cursor *c)
{
    return take_fixed(c->d->job, &c->list, gelf_fsize(c->d->r->in->elf, ELF_T_ADDR, 1, EV_CURRENT));
}

static struct range_cursor open_ranges(const struct dwarf_reader *d, const struct die *die)
{
    struct range_cursor c = {d, .die = die};
    const struct attribute *start = find_attribute(die, DW_AT_ranges, CLASS_RANGES);
    if (!start)
        return c;
    c.list = d->range_lists;
    take_bytes(d->job, &c.list, start->number);
    take_address(&c);
    if (take_address(&c))
        fail(d->job, "DWARF entry at .debug_info+0x%" PRIX32 ": its ranges do not count from 0",
             die->offset);
    return c;
}

// Has no section if the DIE states none.
static struct range next_range(struct range_cursor *c)
{
    if (c->list.data) {
        uint64_t low = take_address(c);
        return range_between(c->d, low, take_address(c));
    }
    const struct attribute *low = find_attribute(c->die, DW_AT_low_pc, CLASS_ADDRESS);
    const struct attribute *size = find_number(c->die, DW_AT_high_pc);
    return low && size ? range_between(c->d, low->number, (uint64_t)low->number + size->number)
                       : (struct range){0};
}

// A procedure's list has the code from its entry on, and then the code before that.
static struct range read_code(const struct dwarf_reader *d, const struct die *die)
{
    struct range_cursor c = open_ranges(d, die);
    struct range code = next_range(&c);
    if (!c.list.data)
        return code;
    struct range before = next_range(&c);
    before.size += code.size;
    return before;
}

static void read_ranges(const struct dwarf_reader *d, struct unit *unit, const struct die *root,
                        const struct value *note)
{
    struct range_cursor c = open_ranges(d, root);
    EACH_ITEM (facts, get_list(d->job, note, "ranges")) {
        struct range range = get_range(d->module, facts);
        add_range(d->job, unit, range.section ? range : next_range(&c));
    }
}

static int by_listing(const void *left, const void *right)
{
    const struct die *a = *(struct die *const *)left, *b = *(struct die *const *)right;
    int64_t first = get_value(a->facts, "listed")->number,
            second = get_value(b->facts, "listed")->number;
    if (first != second)
        return first < second ? -1 : 1;
    return a->offset < b->offset ? -1 : 1;
}

typedef LIST(struct die *) die_list;

static void collect_listed(struct job *job, const struct die *parent, die_list *listed)
{
    EACH_CHILD (die, parent)
        if (die->tag == DW_TAG_OBJLIFT_types)
            collect_listed(job, die, listed);
        else if (get_number(job, die->facts, "listed", -1) >= 0)
            APPEND(job, *listed, die);
}

static void read_listed_types(struct dwarf_reader *d, struct unit *unit, const struct die *root)
{
    die_list listed = {0};
    collect_listed(d->job, root, &listed);
    SORT(listed, by_listing);
    EACH (die, listed)
        APPEND(d->job, unit->types, type_of_die(d, die));
}

static void read_symbol_type(struct dwarf_reader *d, const struct die *die)
{
    int64_t index = get_number(d->job, die->facts, "symbol", -1);
    if ((uint64_t)index >= d->module->symbols.count)
        fail(d->job, "DWARF entry at .debug_info+0x%" PRIX32 ": there is no symbol %" PRId64,
             die->offset, index);
    if (die_reference(die, DW_AT_OBJLIFT_type))
        read_type_use(d, die, &d->module->symbols.items[index]->type);
}

static bool is_variable(unsigned tag)
{
    return tag == DW_TAG_variable || usual_variable_kind(tag) != VARIABLE_DATA;
}

static void read_scope(struct dwarf_reader *d, struct scope *scope, const struct die *die)
{
    struct job *job = d->job;
    scope->code = get_range(d->module, die->facts);
    if (!scope->code.section && scope->parent)
        scope->code = read_code(d, die);
    scope->entry = read_address(d, die, DW_AT_entry_pc);
    if (!scope->entry)
        scope->entry = get_expr(d->module, die->facts, "entry");
    scope->external = get_flag(job, die->facts, "external") ||
                      (die_flag(die, DW_AT_external) && !get_flag(job, die->facts, "internal"));
    if (die_reference(die, DW_AT_OBJLIFT_type))
        read_type_use(d, die, &scope->type);
    EACH_CHILD (child, die) {
        if (die_flag(child, DW_AT_artificial))
            continue;
        enum scope_kind kind = usual_scope_kind(child->tag);
        if (get_value(child->facts, "symbol")) {
            read_symbol_type(d, child);
        } else if (is_variable(child->tag)) {
            read_elf_variable(d, &scope->variables, child, usual_variable_kind(child->tag));
        } else if (kind != SCOPE_UNIT) {
            kind = get_choice(job, child->facts, "kind", scope_kind_names, kind);
            read_scope(d, add_scope(job, scope, kind, die_text(child, DW_AT_name)), child);
        }
    }
}

void read_elf_dwarf(struct elf_reader *r)
{
    struct dwarf_reader d = {r, r->job, .module = r->module};
    const struct input_section *ranges = find_input_section(r->in, ".debug_ranges");
    if (ranges)
        d.range_lists = ranges->contents;
    dwarf_unit_list units = consume_dwarf(r->in);
    if (units.count != r->module->units.count)
        fail(r->job, "the ELF's notes name %zu units, but its DWARF has %zu; was it stripped?",
             r->module->units.count, units.count);
    const struct value *note = value_first(r->unit_facts);
    EACH (from, units) {
        struct unit *unit = r->module->units.items[from_index];
        unit->language = model_language(die_number(from->root, DW_AT_language, 0));
        unit->scope->name = get_text(r->job, from->root->facts, "name", NULL);
        read_ranges(&d, unit, from->root, note);
        read_listed_types(&d, unit, from->root);
        read_scope(&d, unit->scope, from->root);
        read_elf_lines(r, unit, from, note);
        note = note->next;
    }
    finish_elf_types(&d);
}
