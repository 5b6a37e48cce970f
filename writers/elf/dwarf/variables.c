// Variables, constants, labels, entries and type names, with their locations.
//
// A location that is more than an address or a frame offset is a fact too. If DWARF cannot state
// it at all, gdb calls the variable optimized out.
#include "ir/spell/names.h"
#include "ir/spell/notation.h"
#include "writers/elf/dwarf/dwarf.h"

#include <inttypes.h>

static struct bytes cells_of(const struct unit_writer *u, const struct image *image)
{
    size_t size = image->count * cell_octets(u->machine);
    uint8_t *cells = allocate(u->job, size, 1);
    put_cells(cells, image);
    return (struct bytes){cells, size};
}

struct value *variable_facts(struct unit_writer *u, const struct variable *variable,
                             enum variable_kind usual)
{
    struct job *job = u->job;
    struct value *facts = NULL, *cases = NULL;
    set_choice(job, &facts, "kind", variable_kind_names, variable->kind, usual);
    set_choice(job, &facts, "storage", storage_names, variable->storage, STORAGE_NONE);
    set_choice(job, &facts, "passing", passing_names, variable->passing, PASSING_UNKNOWN);
    set_expr(job, &facts, "location", variable->location);
    set_expr(job, &facts, "offset", variable->offset);
    set_expr(job, &facts, "value", variable->value);
    EACH (range, variable->cases) {
        value_append(job, &cases, value_of_number(job, range->low));
        value_append(job, &cases, value_of_number(job, range->high));
    }
    set_value(job, &facts, "cases", cases);
    if (variable->data.count)
        set_octets(job, &facts, "data", cells_of(u, &variable->data));
    return facts;
}

static bool lies_in_section(const struct expr *expr)
{
    return expr_is(expr, EXPR_AT) && expr->n[0] >= 0 && expr->n[0] <= expr->section->size;
}

void add_location(struct job *job, struct die *die, struct bytes expression,
                  const struct section *section)
{
    struct attribute *attribute = add_attribute(job, die, DW_AT_location, CLASS_EXPRESSION);
    attribute->block = expression;
    attribute->section = section;
}

// The variable as a DIE, with the fields that the DIE does not state yet.
struct draft {
    struct die *die;
    struct variable rest;
    bool at_unit_level;
    int64_t bit;
    const struct section *section; // if its address leads to another
};

// gdb would give a display register the name of one of its own machine's, so no DWARF location
// can show an address couple. It goes into names instead. In looking a name up, gdb ignores what
// is in brackets.
static const char *name_with_place(struct job *job, const struct variable *variable)
{
    const struct expr *at = variable->location;
    if (at->op == EXPR_ARGUMENT)
        return format_text(job, "%s (argument %" PRId64 ")", variable->name, at->n[1]);
    return format_text(job, "%s %s", variable->name, couple_text(job, at->n[0], at->n[1]));
}

void add_place_label(struct unit_writer *u, struct die *parent, const struct variable *variable)
{
    struct die *die = add_die(u->job, parent, DW_TAG_label);
    add_text(u->job, die, DW_AT_name, name_with_place(u->job, variable));
    add_flag(u->job, die, DW_AT_artificial, true);
}

static struct die *with_couple(struct unit_writer *u, const struct variable *variable)
{
    const struct type_entry *entry = entry_of(u, variable->type);
    const char *couple = couple_text(u->job, variable->location->n[0], variable->location->n[1]);
    return add_hidden_name(u, format_text(u->job, "%s at %s", entry->name, couple),
                           variable->type ? shown_type(u, variable->type) : entry->logical);
}

// Returns the type to go with the location.
static struct die *locate(struct unit_writer *u, struct draft *draft, bool has_frame)
{
    const struct expr *expr = draft->rest.location;
    const struct type *type = draft->rest.type;
    const struct section *section = lies_in_section(expr) ? expr->section : NULL;
    struct location location = {0};
    if (section || has_frame)
        location = section ? fixed_location(u, type, expr) : frame_location(u, type, expr);
    if (location.expression.size || draft->at_unit_level)
        add_location(u->job, draft->die, location.expression, section);
    if (!location.expression.size)
        return expr_is(expr, EXPR_COUPLE) ? with_couple(u, &draft->rest) : shown_type(u, type);
    if (section && section_at(&u->w->addresses, section->address + expr->n[0]) != section)
        draft->section = section;
    if (section || expr->op == EXPR_FRAME) {
        draft->bit = location.bit;
        draft->rest.location = NULL;
    }
    return location.type;
}

static bool data_fills_type(struct unit_writer *u, const struct variable *variable)
{
    int64_t bits = entry_of(u, variable->type)->shape.bits;
    return bits > 0 && bits <= image_bits(&variable->data);
}

static struct die *add_data(struct unit_writer *u, struct draft *draft)
{
    const struct type *type = draft->rest.type;
    struct attribute *value = add_attribute(u->job, draft->die, DW_AT_const_value, CLASS_BLOCK);
    value->block = octets_of_text(u, &draft->rest.data, text_length(u, &entry_of(u, type)->shape));
    if (value->block.size)
        return text_view(u, type, value->block.size);
    value->block = cells_of(u, &draft->rest.data);
    draft->rest.data.count = 0;
    return memory_view(u, type, 0);
}

static void add_datum(struct unit_writer *u, struct draft *draft, bool has_frame)
{
    struct job *job = u->job;
    const struct type *type = draft->rest.type;
    struct die *shown;
    if (expr_is(draft->rest.value, EXPR_CONSTANT) && !entry_of(u, type)->shape.base->scale) {
        add_signed(job, draft->die, DW_AT_const_value, draft->rest.value->n[0]);
        draft->rest.value = NULL;
        shown = number_view(u, type);
        if (shown != logical_type(u, type))
            add_reference(job, draft->die, DW_AT_OBJLIFT_type, logical_type(u, type));
    } else if (data_fills_type(u, &draft->rest)) {
        shown = add_data(u, draft);
    } else {
        shown = locate(u, draft, has_frame);
    }
    add_reference(job, draft->die, DW_AT_type, shown);
}

static void add_place_in_code(struct unit_writer *u, struct draft *draft)
{
    const struct expr *at = draft->rest.location;
    if (is_plain_address(u->w, at)) {
        add_address(u->w, draft->die, DW_AT_low_pc, at->section, at->n[0]);
        draft->rest.location = NULL;
    }
    add_reference(u->job, draft->die, DW_AT_OBJLIFT_type, logical_type(u, draft->rest.type));
}

static unsigned variable_tag(const struct unit_writer *u, const struct die *parent,
                             const struct variable *variable)
{
    if (parent->tag == DW_TAG_enumeration_type && expr_is(variable->value, EXPR_CONSTANT))
        return DW_TAG_enumerator;
    if (hides_module(u, variable))
        return DW_TAG_OBJLIFT_entry;
    switch (variable->kind) {
    case VARIABLE_PARAMETER:
        return DW_TAG_formal_parameter;
    case VARIABLE_CONSTANT:
        return DW_TAG_constant;
    case VARIABLE_LABEL:
        return DW_TAG_label;
    case VARIABLE_TYPE:
        return DW_TAG_typedef;
    case VARIABLE_ENTRY:
        // A variable would hide the procedure of that name. gdb 16 takes DW_TAG_entry_point for a
        // function of its own, and crashes on one outside a subprogram.
        return variable->name && map_find_text(&u->procedures, variable->name)
                   ? DW_TAG_OBJLIFT_entry
                   : DW_TAG_variable;
    default:
        return DW_TAG_variable;
    }
}

struct die *write_variable(struct unit_writer *u, struct die *parent,
                           const struct variable *variable, bool has_frame)
{
    struct job *job = u->job;
    struct die *die = add_die(job, parent, variable_tag(u, parent, variable));
    struct draft draft = {die, *variable, .at_unit_level = parent == die->root};
    add_text(job, die, DW_AT_name, variable->name);
    if (has_frame && variable->name && expr_is(variable->location, EXPR_COUPLE) &&
        die->tag != DW_TAG_OBJLIFT_entry)
        add_text(job, die, DW_AT_linkage_name, name_with_place(job, variable));
    if (die->tag == DW_TAG_enumerator) {
        add_signed(job, die, DW_AT_const_value, variable->value->n[0]);
        add_reference(job, die, DW_AT_OBJLIFT_type, logical_type(u, variable->type));
        draft.rest.value = NULL;
    } else if (die->tag == DW_TAG_label || die->tag == DW_TAG_OBJLIFT_entry) {
        add_place_in_code(u, &draft);
    } else if (die->tag == DW_TAG_typedef) {
        add_reference(job, die, DW_AT_type, shown_type(u, variable->type));
    } else {
        add_datum(u, &draft, has_frame);
    }
    if (die->tag == DW_TAG_formal_parameter && variable->passing == PASSING_REFERENCE) {
        add_flag(job, die, DW_AT_variable_parameter, true);
        draft.rest.passing = PASSING_UNKNOWN;
    }
    die->facts = variable_facts(u, &draft.rest, usual_variable_kind(die->tag));
    set_unusual(job, &die->facts, "bit", draft.bit, 0);
    set_text(job, &die->facts, "section", draft.section ? draft.section->name : NULL);
    set_flag(job, &die->facts, "untyped", !variable->type && die_reference(die, DW_AT_type));
    return die;
}
