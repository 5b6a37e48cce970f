// Scopes, variables and types. A row gives a name, what it is, where it is and its type. The
// members of that type follow, indented.
#include "ir/spell/declaration.h"
#include "ir/spell/names.h"
#include "writers/dump/dumper.h"

#include <inttypes.h>

enum { TYPE_COLUMN = MOST_COLUMNS - 2 };

static const char *bound_phrase(void *dumper, const struct expr *expr)
{
    return number_phrase(dumper, expr);
}

static const char *listed_name(void *dumper, const struct type *type)
{
    return handle_phrase(dumper, type, NULL);
}

static const char *type_phrase(struct dumper *d, const struct type *type,
                               void (*declare)(const struct declarer *, const struct type *))
{
    struct buffer text = {.job = d->job};
    declare(&(struct declarer){&text, listed_name, bound_phrase, d}, type);
    return buffer_text(&text);
}

static void add_variable_row(struct dumper *d, const struct variable *variable, unsigned depth);

// What the type's declaration leaves out: notes and members, its own and those of its parts.
static void add_parts(struct dumper *d, const struct type *type, unsigned depth, bool even_listed)
{
    if (!type || (!even_listed && listed_name(d, type)))
        return;
    add_note_row(d, format_text(d->job, "(%s)", type_kind_names[type->kind]), type->attributes,
                 type->origin, depth);
    EACH (dimension, type->dimensions) {
        add_note_row(d, "(dimension)", dimension->attributes, dimension->origin, depth);
        add_parts(d, dimension->index, depth, false);
    }
    EACH (member, type->members)
        add_variable_row(d, member, depth);
    add_parts(d, type->target, depth, false);
}

void add_typed_row(struct dumper *d, struct row row, size_t column, const struct type *type)
{
    const char *declaration = type ? type_phrase(d, type, declare_use) : NULL;
    row.cells[column] = WORDS(d->job, row.cells[column], declaration);
    add_row(d, row);
    add_parts(d, type, row.depth + 1, false);
}

void add_listed_type(struct dumper *d, const struct type *type, unsigned depth)
{
    struct row row = {.depth = depth, .cells = {listed_name(d, type)}};
    row.cells[TYPE_COLUMN] = type_phrase(d, type, declare_type);
    add_row(d, row);
    add_parts(d, type, depth + 1, true);
}

static const char *class_phrase(const struct dumper *d, const struct variable *variable)
{
    struct buffer cases = {.job = d->job};
    EACH (range, variable->cases) {
        buffer_printf(&cases, "%s%" PRId64, range_index ? ", " : "for ", range->low);
        if (range->high != range->low)
            buffer_printf(&cases, "..%" PRId64, range->high);
    }
    bool plain = variable->kind == VARIABLE_DATA || variable->kind == VARIABLE_MEMBER;
    return WORDS(d->job, variable->storage ? storage_names[variable->storage] : NULL,
                 plain ? NULL : variable_kind_names[variable->kind],
                 variable->passing ? after(d->job, "by", passing_names[variable->passing]) : NULL,
                 buffer_text(&cases));
}

static const char *offset_phrase(const struct dumper *d, const struct expr *offset)
{
    if (!offset)
        return NULL;
    if (offset->op != EXPR_CONSTANT)
        return format_text(d->job, "+ %s bits", number_phrase(d, offset));
    return format_text(d->job, "%s%s", offset->n[0] < 0 ? "" : "+",
                       offset_text(d->job, d->machine, offset->n[0]));
}

static void add_variable_row(struct dumper *d, const struct variable *variable, unsigned depth)
{
    struct job *job = d->job;
    struct row row = {
        .depth = depth,
        .cells = {variable->name ? variable->name : "-", class_phrase(d, variable),
                  WORDS(job, address_phrase(d, variable->location),
                        offset_phrase(d, variable->offset))},
        .attributes = variable->attributes,
        .origin = variable->origin,
    };
    if (variable->kind == VARIABLE_PARAMETER && !variable->name && !row.cells[2]) {
        row.cells[0] = format_text(job, "%s:", row.cells[1]);
        row.cells[1] = NULL;
    }
    row.cells[TYPE_COLUMN + 1] =
        after(job, "=",
              WORDS(job, number_phrase(d, variable->value),
                    words_phrase(d, &variable->data, 0, variable->data.count)));
    add_typed_row(d, row, row.cells[1] || row.cells[2] || variable->name ? TYPE_COLUMN : 0,
                  variable->type);
}

void add_scope_contents(struct dumper *d, const struct scope *scope, unsigned depth)
{
    if (scope->type)
        add_typed_row(d, (struct row){.depth = depth, .cells = {"(type)"}}, 0, scope->type);
    EACH (variable, scope->variables)
        add_variable_row(d, variable, depth);
    EACH (inner, scope->scopes) {
        const char *title = WORDS(d->job, scope_kind_names[inner->kind], inner->name);
        add_heading(d, (struct row){
                           .depth = depth,
                           .cells = {title, inner->external ? "external" : NULL,
                                     range_phrase(d, &inner->code),
                                     after(d->job, "entry", address_phrase(d, inner->entry))},
                           .attributes = inner->attributes,
                           .origin = inner->origin,
                       });
        add_scope_contents(d, inner, depth + 1);
    }
    end_rows(d);
}
