// Written out rather than driven by the schema, since it runs on every input and most of
// its rules join two fields.
#include "ir/check.h"

#include "ir/schema.h"
#include "ir/spell/path.h"

#include <inttypes.h>

enum {
    WIDEST_FIELD = 128,
    // Unlisted types may be shared, but JSON and the dump write them out at each use.
    EXPANSION_ALLOWANCE = 1 << 20,
    EXPANSION_FACTOR = 16,
};

// What is known of a type that has been reached.
struct type_state {
    bool listed, done;
    unsigned height;   // of its unlisted parts
    int64_t expansion; // how many types it is when they are written out
    bool open;         // check_finite is inside it
    unsigned layers;   // of the parts that it holds, listed or not; 0 until check_finite is done
};

struct checker {
    struct job *job;
    const struct machine *machine;
    struct map types;
    int64_t uses, expansion;
};

static void check_signed(const struct checker *c, const struct path *path, const char *key,
                         int64_t number)
{
    if (number < -BITS_LIMIT || number > BITS_LIMIT)
        fail_at(c->job, AT_KEY(path, key), "%" PRId64 " is past the limit of 2^48", number);
}

static void check_count(const struct checker *c, const struct path *path, const char *key,
                        int64_t number)
{
    if (number < 0)
        fail_at(c->job, AT_KEY(path, key), "%" PRId64 " is negative", number);
    check_signed(c, path, key, number);
}

static void check_image(const struct checker *c, const struct path *path, const struct image *image)
{
    if (image->count && image->unit_bits != c->machine->unit_bits)
        fail_at(c->job, path, "has units of %u bits, and the machine's have %u", image->unit_bits,
                c->machine->unit_bits);
}

// Takes the expression's terms from `allowance`, and stops when that is spent.
static int count_terms(const struct expr *expr, int allowance)
{
    if (!expr || allowance < 0)
        return allowance;
    return count_terms(expr->b, count_terms(expr->a, allowance - 1));
}

static void check_expr(const struct checker *c, const struct path *path, const char *key,
                       const struct expr *expr)
{
    if (count_terms(expr, NESTING_LIMIT) < 0)
        fail_at(c->job, AT_KEY(path, key), "has more than the limit of %d terms", NESTING_LIMIT);
    if (expr_is(expr, EXPR_AT))
        check_signed(c, path, key, expr->n[0]);
}

static void check_extent(const struct checker *c, const struct path *path,
                         const struct section *section, int64_t offset, int64_t size)
{
    if (!section)
        fail_at(c->job, path, "has no section");
    check_count(c, path, "offset", offset);
    check_count(c, path, "size", size);
    if (section->kind != SECTION_TABLE && offset + size > section->size)
        fail_at(c->job, path, "reaches bit %" PRId64 " of section %s, which has %" PRId64 " bits",
                offset + size, section->name, section->size);
}

static void check_section(const struct checker *c, const struct path *path,
                          const struct section *section)
{
    check_count(c, path, "address", section->address);
    check_count(c, path, "size", section->size);
    check_count(c, path, "alignment", section->alignment);
    check_image(c, path, &section->contents);
    if (section->address % c->machine->unit_bits)
        fail_at(c->job, AT_KEY(path, "address"), "counts bits, and must be a multiple of %u",
                c->machine->unit_bits);
    if (image_bits(&section->contents) > round_up(section->size, c->machine->unit_bits))
        fail_at(c->job, AT_KEY(path, "size"), "is %" PRId64 " bits, but the contents have %" PRId64,
                section->size, image_bits(&section->contents));
}

struct placed {
    const struct section *section;
    size_t index;
};

static int by_address(const void *left, const void *right)
{
    const struct placed *a = left, *b = right;
    if (a->section->address != b->section->address)
        return a->section->address < b->section->address ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

static void check_sections(const struct checker *c, const struct module *module)
{
    struct map names = {.job = c->job};
    LIST(struct placed) placed = {0};
    EACH (section, module->sections) {
        const struct path *path = AT_ITEM(NULL, "sections", section_index, section->name);
        if (!section->name || !*section->name)
            fail_at(c->job, path, "has no name");
        if (map_find_text(&names, section->name))
            fail_at(c->job, path, "another section has the same name");
        map_set_text(&names, section->name, section);
        check_section(c, path, section);
        if (section->kind != SECTION_TABLE && section->size)
            APPEND(c->job, placed, {section, section_index});
    }
    SORT(placed, by_address);
    for (size_t i = 1; i < placed.count; i++) {
        const struct section *low = placed.items[i - 1].section, *high = placed.items[i].section;
        if (low->address + low->size > high->address)
            fail_at(c->job, AT_ITEM(NULL, "sections", placed.items[i].index, high->name),
                    "its address %" PRId64 " lies inside section %s, which ends at %" PRId64,
                    high->address, low->name, low->address + low->size);
    }
}

static struct type_state *state_of(struct checker *c, const struct type *type)
{
    struct type_state *state = map_find_pointer(&c->types, type);
    if (!state) {
        state = NEW(c->job, struct type_state);
        map_set_pointer(&c->types, type, state);
    }
    return state;
}

static void require_shallow(const struct checker *c, const struct path *path, unsigned depth)
{
    if (depth >= NESTING_LIMIT)
        fail_at(c->job, path, "types nest deeper than the limit of %d", NESTING_LIMIT);
}

// Follows only the parts that lie inside a datum, so a cycle means a type of endless size. Returns
// how many layers deep they go.
static unsigned check_finite(struct checker *c, const struct path *path, const struct type *type)
{
    bool has_parts = type && (type->kind == TYPE_RECORD || type->kind == TYPE_VARIANTS ||
                              type->kind == TYPE_ARRAY || type->kind == TYPE_ALIAS ||
                              type->kind == TYPE_SUBRANGE);
    if (!has_parts)
        return 0;
    struct type_state *state = state_of(c, type);
    if (state->layers)
        return state->layers;
    if (state->open)
        fail_at(c->job, path, "a cycle of types: %s holds itself",
                type->name ? type->name : "a type");
    state->open = true;
    descend(c->job, "types");
    unsigned deepest = check_finite(c, path, type->target);
    EACH (member, type->members) {
        unsigned layers = check_finite(c, path, member->type);
        deepest = layers > deepest ? layers : deepest;
    }
    ascend(c->job);
    require_shallow(c, path, deepest);
    return state->layers = deepest + 1;
}

static void expand(const struct checker *c, const struct path *path, int64_t *total, int64_t parts)
{
    *total += parts;
    if (*total > EXPANSION_ALLOWANCE + EXPANSION_FACTOR * c->uses)
        fail_at(c->job, path, "shared types would be written out past the limit of %d parts",
                EXPANSION_ALLOWANCE);
}

static void check_type(struct checker *c, const struct path *path, const struct type *type,
                       struct type_state *state);

// One use of a type, within `owner` if that is a type too.
static void check_use(struct checker *c, const struct path *path, const struct type *type,
                      struct type_state *owner)
{
    if (!type)
        return;
    struct type_state *state = state_of(c, type);
    c->uses++;
    if (state->listed)
        return;
    if (!state->done && state->expansion)
        fail_at(c->job, path, "a cycle of types passes through none that a unit lists");
    if (!state->done)
        check_type(c, path, type, state);
    require_shallow(c, path, state->height);
    if (owner && owner->height <= state->height)
        owner->height = state->height + 1;
    expand(c, path, owner ? &owner->expansion : &c->expansion, state->expansion);
}

static void check_variable(struct checker *c, const struct path *path,
                           const struct variable *variable, struct type_state *owner)
{
    check_expr(c, path, "location", variable->location);
    check_expr(c, path, "offset", variable->offset);
    check_expr(c, path, "value", variable->value);
    check_image(c, path, &variable->data);
    check_signed(c, path, "offset", expr_constant_or(variable->offset, 0));
    check_use(c, AT_KEY(path, "type"), variable->type, owner);
}

static void check_dimension(struct checker *c, const struct path *path,
                            const struct dimension *dimension, struct type_state *owner)
{
    check_expr(c, path, "lower", dimension->lower);
    check_expr(c, path, "upper", dimension->upper);
    check_expr(c, path, "stride", dimension->stride);
    check_signed(c, path, "stride", expr_constant_or(dimension->stride, 0));
    check_use(c, AT_KEY(path, "index"), dimension->index, owner);
}

static void check_type(struct checker *c, const struct path *path, const struct type *type,
                       struct type_state *state)
{
    state->expansion = 1 + type->members.count + type->dimensions.count;
    check_expr(c, path, "size", type->size);
    check_expr(c, path, "length", type->length);
    check_expr(c, path, "lower", type->lower);
    check_expr(c, path, "upper", type->upper);
    check_count(c, path, "size", expr_constant_or(type->size, 0));
    check_signed(c, path, "length", expr_constant_or(type->length, 0));
    check_signed(c, path, "precision", type->precision);
    check_signed(c, path, "scale", type->scale);
    if (type->kind == TYPE_ARRAY && !type->dimensions.count)
        fail_at(c->job, path, "an array needs \"dimensions\"");
    descend(c->job, "types");
    check_use(c, AT_KEY(path, "target"), type->target, state);
    EACH (dimension, type->dimensions)
        check_dimension(c, AT_ITEM(path, "dimensions", dimension_index, NULL), dimension, state);
    EACH (member, type->members)
        check_variable(c, AT_ITEM(path, "members", member_index, member->name), member, state);
    ascend(c->job);
    state->done = true;
}

static void check_scope(struct checker *c, const struct path *path, const struct scope *scope,
                        const struct scope *parent)
{
    if ((scope->kind == SCOPE_UNIT) != !parent)
        fail_at(c->job, path, "a unit's outermost scope has the kind \"unit\", and no other has");
    if (scope->parent != parent)
        fail_at(c->job, path, "does not lead back to the scope that holds it");
    const struct range *code = &scope->code;
    if (code->section)
        check_extent(c, AT_KEY(path, "code"), code->section, code->offset, code->size);
    check_expr(c, path, "entry", scope->entry);
    check_use(c, AT_KEY(path, "type"), scope->type, NULL);
    EACH (variable, scope->variables)
        check_variable(c, AT_ITEM(path, "variables", variable_index, variable->name), variable,
                       NULL);
    descend(c->job, "scopes");
    EACH (inner, scope->scopes)
        check_scope(c, AT_ITEM(path, "scopes", inner_index, inner->name), inner, scope);
    ascend(c->job);
}

static void check_line(const struct checker *c, const struct path *path, const struct unit *unit,
                       const struct line *line)
{
    check_extent(c, path, line->section, line->offset, 0);
    check_count(c, path, "line", line->line);
    check_count(c, path, "statement", line->statement);
    check_count(c, path, "source_offset", line->source_offset);
    check_count(c, path, "source_length", line->source_length);
    if (line->file < 0 || (size_t)line->file >= unit->files.count)
        fail_at(c->job, AT_KEY(path, "file"), "is %" PRId64 ", from 0, but the unit has %zu files",
                line->file, unit->files.count);
}

static void check_unit(struct checker *c, const struct path *path, const struct unit *unit)
{
    EACH (range, unit->ranges)
        check_extent(c, AT_ITEM(path, "ranges", range_index, NULL), range->section, range->offset,
                     range->size);
    EACH (file, unit->files)
        if (!file->path)
            fail_at(c->job, AT_ITEM(path, "files", file_index, NULL), "has no path");
    EACH (type, unit->types) {
        const struct path *here = AT_ITEM(path, "types", type_index, type->name);
        struct type_state *state = state_of(c, type);
        if (state->done)
            fail_at(c->job, here, "is listed twice");
        check_type(c, here, type, state);
        check_finite(c, here, type);
        expand(c, here, &c->expansion, state->expansion);
    }
    check_scope(c, AT_KEY(path, "scope"), unit->scope, NULL);
    EACH (line, unit->lines)
        check_line(c, AT_ITEM(path, "lines", line_index, NULL), unit, line);
}

static void check_symbol(struct checker *c, const struct path *path, const struct symbol *symbol)
{
    if (symbol->place == PLACE_SECTION && !symbol->section)
        fail_at(c->job, path, "needs a \"section\", or a \"place\" such as \"undefined\"");
    if (symbol->place != PLACE_SECTION && symbol->section)
        fail_at(c->job, path, "has a \"section\", but its \"place\" says that it lies in none");
    check_signed(c, path, "offset", symbol->offset);
    check_count(c, path, "size", symbol->size);
    check_count(c, path, "alignment", symbol->alignment);
    check_use(c, AT_KEY(path, "type"), symbol->type, NULL);
}

static void check_relocation(const struct checker *c, const struct path *path,
                             const struct relocation *relocation)
{
    if (relocation->width < 1 || relocation->width > WIDEST_FIELD)
        fail_at(c->job, AT_KEY(path, "width"), "is %" PRId64 ", and must be 1 to %d bits",
                relocation->width, WIDEST_FIELD);
    check_extent(c, path, relocation->section, relocation->offset, relocation->width);
    if (relocation->symbol && relocation->target && relocation->kind != RELOCATION_RECORD)
        fail_at(c->job, path, "has both a \"symbol\" and a \"target\"");
}

void check_module(const struct module *module)
{
    struct checker c = {module->job, module->machine, .types = {.job = module->job}};
    check_sections(&c, module);
    check_expr(&c, NULL, "entry", module->entry);
    EACH (unit, module->units)
        EACH (type, unit->types)
            state_of(&c, type)->listed = true;
    EACH (unit, module->units)
        check_unit(&c, AT_ITEM(NULL, "units", unit_index, unit->name), unit);
    EACH (symbol, module->symbols)
        check_symbol(&c, AT_ITEM(NULL, "symbols", symbol_index, symbol->name), symbol);
    EACH (relocation, module->relocations)
        check_relocation(&c, AT_ITEM(NULL, "relocations", relocation_index, NULL), relocation);
    EACH (segment, module->segments) {
        const struct path *path = AT_ITEM(NULL, "segments", segment_index, NULL);
        check_count(&c, path, "address", segment->address);
        check_count(&c, path, "size", segment->size);
    }
    EACH (residue, module->residue) {
        const struct path *path = AT_ITEM(NULL, "residue", residue_index, NULL);
        if (!residue->area)
            fail_at(c.job, path, "has no area");
        check_count(&c, path, "offset", residue->offset);
        check_image(&c, path, &residue->contents);
    }
    map_clear(&c.types);
}
