// Follows the schema through two modules. Sections, units and scopes come before what refers to
// them, so a reference is the same if it leads to the partner of what the first one leads to.
#include "ir/compare/comparer.h"
#include "ir/relocation.h"
#include "ir/spell/notation.h"

#include <inttypes.h>
#include <string.h>

static bool is_table(const struct section *section)
{
    return section && section->kind == SECTION_TABLE;
}

const void *meaning_of(const struct schema *schema, const void *entity, union meaning *room)
{
    const struct section *section = entity;

    const struct symbol *symbol = entity;
    const struct relocation *relocation = entity;
    if (schema == &section_schema && is_table(section)) {
        room->section = *section;
        room->section.size = 0;
        room->section.contents.count = 0;
    } else if (schema == &symbol_schema && is_table(symbol->section)) {
        room->symbol = *symbol;
        room->symbol.offset = room->symbol.size = 0;
    } else if (schema == &relocation_schema && relocation->kind == RELOCATION_RECORD) {
        room->relocation = *relocation;
        room->relocation.addend = 0;
    } else {
        return entity;
    }
    return room;
}

bool same_expr(const struct comparer *c, const struct expr *a, const struct expr *b)
{
    if (!a || !b)
        return a == b;
    return a->op == b->op && !memcmp(a->n, b->n, sizeof a->n) && same_text(a->name, b->name) &&
           same_reference(c, &section_schema, a->section, b->section) && same_expr(c, a->a, b->a) &&
           same_expr(c, a->b, b->b);
}

void compare_expr(struct comparer *c, const struct trail *trail, const char *name,
                  const struct expr *a, const struct expr *b)
{
    if (!same_expr(c, a, b) && wants_report(c))
        report_change(c, trail, name, expr_text(c->job, a), expr_text(c->job, b));
}

static const char *scalar_text(const struct comparer *c, const struct property *property,
                               const void *entity)
{
    const void *field = &PROPERTY(char, entity, property);
    if (property->kind == PROPERTY_TEXT)
        return quoted_text(c->job, *(const char *const *)field);
    if (property->kind == PROPERTY_NUMBER)
        return format_text(c->job, "%" PRId64, *(const int64_t *)field);
    if (property->kind == PROPERTY_FLAG)
        return *(const bool *)field ? "true" : "false";
    if (property->kind == PROPERTY_CHOICE)
        return property->choices[*(const unsigned *)field];
    if (property_unset(property, entity))
        return "none";
    if (property->kind == PROPERTY_PART) {
        const struct range *range = field;
        return location_text(c->job, c->modules[FIRST]->machine, range->section, range->offset);
    }
    const void *target = *(const entity_pointer *)field;
    const char *name = entity_name(property->schema, target);
    return name ? quoted_text(c->job, name)
                : entity_label(c, &(struct trail){.schema = property->schema, .entity = target});
}

static struct difference *report_scalar(struct comparer *c, const struct trail *trail,
                                        const struct property *property, const void *a,
                                        const void *b)
{
    if (!wants_report(c))
        return NULL;
    bool inline_type_name = trail->schema == &type_schema && trail->property &&
                            trail->parent->schema == &variable_schema &&
                            property->traits & TRAIT_IDENTITY;
    struct difference *difference =
        report_change(c, trail, inline_type_name ? "type name" : property->name,
                      scalar_text(c, property, a), scalar_text(c, property, b));
    difference->derived |= property->traits & TRAIT_DERIVED;
    return difference;
}

static void compare_file_index(struct comparer *c, const struct trail *trail, const struct line *a,
                               const struct line *b)
{
    const struct unit *unit = trail->parent->entity, *other = map_find_pointer(&c->partners, unit);
    const struct source_file *first = unit->files.items[a->file];
    const struct source_file *second = other->files.items[b->file];
    const struct source_file *partner = map_find_pointer(&c->partners, first);
    // A file that has no partner has been reported, and its lines add nothing to that.
    if (partner && partner != second && !same_text(first->path, second->path) && wants_report(c))
        report_change(c, trail, "file", quoted_text(c->job, first->path),
                      quoted_text(c->job, second->path));
}

static void compare_number(struct comparer *c, const struct trail *trail,
                           const struct property *property, const void *a, const void *b)
{
    int64_t first = PROPERTY(int64_t, a, property), second = PROPERTY(int64_t, b, property);
    const struct schema *schema = trail->schema;
    if (schema == &line_schema && property->offset == offsetof(struct line, file)) {
        compare_file_index(c, trail, a, b);
        return;
    }
    bool is_addend =
        schema == &relocation_schema && property->offset == offsetof(struct relocation, addend);
    if (is_addend ? same_addend(c, a, b) : first == second)
        return;
    if (c->survival && !strcmp(property->name, "alignment") && second && second % first == 0)
        return;
    struct difference *difference = report_scalar(c, trail, property, a, b);
    // A symbol at a procedure's entry comes back at the start of the code around that.
    if (difference && schema == &symbol_schema && !strcmp(property->name, "offset"))
        difference->derived |= c->modules[FIRST]->machine->split_procedures && second < first &&
                               first < second + ((const struct symbol *)b)->size;
    if (!difference || strcmp(property->name, "size") != 0)
        return;
    // A symbol in a section may be taken to reach the next one, and a format may pad a section.
    difference->derived |= (schema == &symbol_schema && ((const struct symbol *)a)->section) ||
                           (schema == &section_schema && second > first);
}

static void compare_expression(struct comparer *c, const struct trail *trail,
                               const struct property *property, const void *a, const void *b)
{
    const struct expr *first = PROPERTY(const struct expr *, a, property);
    const struct expr *second = PROPERTY(const struct expr *, b, property);
    const struct schema *schema = trail->schema;
    if (c->survival && schema == &scope_schema && !second && expr_is(first, EXPR_AT)) {
        struct range code = ((const struct scope *)b)->code; // a procedure begins there anyway
        if (code.section && same_text(code.section->name, first->section->name) &&
            code.offset == first->n[0])
            return;
    }
    if (schema == &type_schema && property->offset == offsetof(struct type, size)) {
        compare_size(c, trail, a, b);
        return;
    }
    bool is_stride =
        schema == &dimension_schema && property->offset == offsetof(struct dimension, stride);
    bool at_start = schema == &variable_schema &&
                    property->offset == offsetof(struct variable, offset) && (!first || !second) &&
                    !expr_constant_or(first ? first : second, 1);
    if (!is_stride && !at_start)
        compare_expr(c, trail, property->name, first, second);
}

static void compare_inner(struct comparer *c, const struct trail *owner,
                          const struct property *property, const void *a, const void *b)
{
    bool part = property->kind == PROPERTY_PART;
    const void *first = part ? &PROPERTY(char, a, property) : PROPERTY(entity_pointer, a, property);
    const void *second =
        part ? &PROPERTY(char, b, property) : PROPERTY(entity_pointer, b, property);
    if (property->schema == &range_schema &&
        (!((const struct range *)first)->section || !((const struct range *)second)->section)) {
        if (((const struct range *)first)->section != ((const struct range *)second)->section)
            report_scalar(c, owner, property, a, b);
        return;
    }
    if (!part)
        map_set_pointer(&c->partners, first, (void *)second);
    compare_entity(c, &(struct trail){owner, property, property->schema, first, 0, false}, first,
                   second);
}

static void compare_property(struct comparer *c, const struct trail *trail,
                             const struct property *property, const void *a, const void *b)
{
    const void *x = &PROPERTY(char, a, property), *y = &PROPERTY(char, b, property);
    bool same = true;
    switch (property->kind) {
    case PROPERTY_TEXT:
        same = same_text(*(const char *const *)x, *(const char *const *)y);
        break;
    case PROPERTY_FLAG:
        same = *(const bool *)x == *(const bool *)y;
        break;
    case PROPERTY_CHOICE:
        same = *(const unsigned *)x == *(const unsigned *)y;
        break;
    case PROPERTY_REFERENCE:
        same = same_reference(c, property->schema, *(entity_pointer *)x, *(entity_pointer *)y);
        break;
    case PROPERTY_NUMBER:
        compare_number(c, trail, property, a, b);
        break;
    case PROPERTY_EXPR:
        compare_expression(c, trail, property, a, b);
        break;
    case PROPERTY_IMAGE:
        if (trail->schema == &section_schema)
            compare_contents(c, trail, a, b);
        else
            compare_data(c, trail, x, y);
        break;
    case PROPERTY_VALUES:
        compare_values(c, trail, *(struct value *const *)x, *(struct value *const *)y);
        break;
    case PROPERTY_TYPE:
        compare_type_use(c, trail, property, *(struct type *const *)x, *(struct type *const *)y);
        break;
    case PROPERTY_PART:
    case PROPERTY_CHILD:
        compare_inner(c, trail, property, a, b);
        break;
    case PROPERTY_LIST:
        if (property->schema == &dimension_schema)
            compare_dimensions(c, trail, property, a, b);
        else if (property->schema != &type_schema)
            compare_lists(c, trail, property, *(const entity_list *)x, *(const entity_list *)y);
    }
    if (!same)
        report_scalar(c, trail, property, a, b);
}

// A format may hold a relocation to a symbol as one to the symbol's section.
static const struct relocation *as_held(const struct relocation *a, const struct relocation *b,
                                        struct relocation *room)
{
    if (!a->symbol || !a->symbol->section || b->symbol || !relocation_in_place(a))
        return a;
    *room = *a;
    room->target = a->symbol->section;
    room->symbol = NULL;
    return room;
}

void compare_entity(struct comparer *c, const struct trail *trail, const void *a, const void *b)
{
    union meaning rooms[SIDES];
    a = meaning_of(trail->schema, a, &rooms[FIRST]);
    b = meaning_of(trail->schema, b, &rooms[SECOND]);
    if (c->survival && trail->schema == &relocation_schema)
        a = as_held(a, b, &rooms[FIRST].relocation);
    EACH_PROPERTY (property, trail->schema) {
        if (property->traits & c->ignored)
            continue;
        bool skipped = !(property->traits & TRAIT_DEFINITE) && property_unset(property, a) &&
                       (c->survival || property_unset(property, b));
        if (!skipped)
            compare_property(c, trail, property, a, b);
    }
}

difference_list compare_modules(struct job *job, const struct module *first,
                                const struct module *second, enum comparison comparison)
{
    bool neutral_only = first->neutral_only || second->neutral_only;
    struct comparer c = {
        .job = job,
        .modules = {first, second},
        .survival = comparison == COMPARE_SURVIVAL,
        .ignored = TRAIT_LAYOUT | (neutral_only ? TRAIT_NOT_IN_ELF : 0),
        .partners = {.job = job},
        .labels = {{.job = job}, {.job = job}},
    };
    const struct trail trail = {.schema = &module_schema, .entity = first};
    if (first->machine != second->machine) {
        report_change(&c, &trail, "machine", first->machine->name, second->machine->name);
        return c.differences;
    }
    index_types(&c);
    compare_entity(&c, &trail, first, second);

    compare_listed_types(&c);
    return c.differences;
}
