// Gives a unit what its listing has and it lacks, and takes that away again.
#include "formats/multics/data_types.h"
#include "formats/multics/keys.h"
#include "formats/multics/tree/addressing.h"
#include "ir/support/buffer.h"
#include "readers/listing/join/joiner.h"

// An object that is not bound may state no shares: all is its unit's.
static struct range share_of(const struct module *module, const struct unit *unit, const char *name)
{
    struct section *section = find_section(module, name);
    if (section && !unit->ranges.count && module->units.count == 1)
        return (struct range){section, 0, section->size};
    return section ? unit_range(unit, section) : (struct range){0};
}

struct joiner joiner_for(const struct module *module, const struct unit *unit,
                         struct compilation *listing)
{
    return (struct joiner){module->job,
                           module,
                           (struct unit *)unit,
                           listing,
                           share_of(module, unit, "text"),
                           share_of(module, unit, "static")};
}

const struct expr *in_text(const struct joiner *j, int64_t place)
{
    if (place < 0 || place >= text_words(j))
        return NULL;
    return expr_at(j->job, j->text.section, j->text.offset + place * WORD);
}

const struct expr *in_static(const struct joiner *j, int64_t place, const struct type *type)
{
    int64_t origin = j->listing->static_origin, at = (place - origin) * WORD;
    int64_t bits = type ? type_bits(&multics_machine, type) : 0;
    if (origin < 0 || place < origin || at >= j->statics.size || at + bits > j->statics.size)
        return NULL;
    return expr_at(j->job, j->statics.section, j->statics.offset + at);
}

struct range text_range(const struct joiner *j, int64_t first, int64_t end)
{
    if (first < 0 || first >= end || end > text_words(j))
        return (struct range){0};
    return (struct range){j->text.section, j->text.offset + first * WORD, (end - first) * WORD};
}

const char *kept_name(const struct joiner *j, const char *name)
{
    return copy_text(j->job, name, strlen(name));
}

// The binder may have cut off the source map.
static bool add_files(const struct joiner *j)
{
    if (j->unit->files.count || !j->listing->rows.count)
        return false;
    EACH (path, j->listing->paths)
        add_file(j->job, j->unit, kept_name(j, path));
    return j->unit->files.count;
}

static void add_lines(const struct joiner *j)
{
    const struct compilation *c = j->listing;
    struct line line = {j->text.section, .end = true};
    for (size_t i = 0; i < c->rows.count; i++) {
        const struct line_row *row = &c->rows.items[i];
        bool end = !row->at.line || (size_t)row->at.file >= j->unit->files.count;
        if (row->place > text_words(j) - !end || (end && line.end))
            continue;
        line = (struct line){j->text.section, j->text.offset + row->place * WORD,
                             end ? 0 : row->at.file, end ? 0 : row->at.line, .end = end};
        add_line(j->job, j->unit, line);
    }
    if (!line.end)
        add_line(j->job, j->unit,
                 (struct line){j->text.section, j->text.offset + j->text.size, .end = true});
}

static bool is_empty(const struct scope *scope)
{
    return !scope->scopes.count && !scope->variables.count;
}

static struct scope *namesake_in(const struct scope *own, const struct scope *listed)
{
    EACH (inner, own->scopes)
        if (inner->kind == listed->kind && inner->name && same_text(inner->name, listed->name))
            return inner;
    return NULL;
}

// A program that uses `put data` or `get data` has a table of those variables alone. It gets the
// rest, each marked as `listed`.
static void fill_in(struct job *job, struct scope *own, struct scope *listed)
{
    struct map names = {.job = job};
    bool has_signature = own->type;
    EACH (variable, own->variables) {
        map_set_text(&names, variable->name, variable);
        has_signature |= variable->kind == VARIABLE_PARAMETER;
    }
    EACH (variable, listed->variables) {
        if (map_find_text(&names, variable->name))
            continue;
        if (variable->kind == VARIABLE_PARAMETER && has_signature)
            variable->kind = VARIABLE_DATA;
        set_flag(job, &variable->attributes, KEY_listed, true);
        APPEND(job, own->variables, variable);
    }
    EACH (inner, listed->scopes) {
        struct scope *twin = namesake_in(own, inner);
        if (!twin || get_flag(job, twin->attributes, KEY_listed)) {
            set_flag(job, &inner->attributes, KEY_listed, true);
            inner->parent = own;
            APPEND(job, own->scopes, inner);
            continue;
        }
        if (!twin->code.section && !twin->entry) {
            set_flag(job, &twin->attributes, KEY_listed_code, true);
            twin->code = inner->code;
            twin->entry = inner->entry;
        }
        fill_in(job, twin, inner);
    }
}

static bool lacks_result(const struct scope *scope)
{
    const struct type *result = scope->type ? scope->type->target : NULL;
    return result && result->kind == TYPE_OPAQUE && same_text(result->name, UNKNOWN_TYPE);
}

static void index_procedures(struct map *by_entry, struct scope *scope)
{
    if (scope->kind == SCOPE_PROCEDURE && scope->code.section && scope->type &&
        !lacks_result(scope))
        map_set_number(by_entry, entry_offset(scope), scope);
    EACH (inner, scope->scopes)
        index_procedures(by_entry, inner);
}

// An entry's symbol may share the signature, so it is copied.
static void set_result(struct job *job, struct scope *scope, struct type *result)
{
    struct type *signature = type_new(job, TYPE_PROCEDURE);
    *signature = *scope->type;
    signature->target = result;
    scope->type = signature;
}

// Even a full table does not say what a procedure returns, or whether it returns anything. Returns
// whether the listing told of any.
static bool fill_in_results(struct job *job, struct scope *own, const struct map *listed)
{
    const struct scope *twin =
        own->code.section ? map_find_number(listed, entry_offset(own)) : NULL;
    bool told = twin && lacks_result(own) && same_text(twin->name, own->name);
    if (told) {
        set_result(job, own, twin->type->target);
        set_flag(job, &own->attributes, KEY_listed_result, true);
    }
    EACH (inner, own->scopes)
        told |= fill_in_results(job, inner, listed);
    return told;
}

static void take_out(struct job *job, struct scope *scope)
{
    size_t variables = 0, scopes = 0;
    EACH (variable, scope->variables)
        if (!get_flag(job, variable->attributes, KEY_listed))
            scope->variables.items[variables++] = variable;
    EACH (inner, scope->scopes)
        if (!get_flag(job, inner->attributes, KEY_listed))
            take_out(job, scope->scopes.items[scopes++] = inner);
    scope->variables.count = variables;
    scope->scopes.count = scopes;
    if (get_flag(job, scope->attributes, KEY_listed_code)) {
        scope->code = (struct range){0};
        scope->entry = NULL;
        remove_value(&scope->attributes, KEY_listed_code);
    }
    if (get_flag(job, scope->attributes, KEY_listed_result) && scope->type) {
        set_result(job, scope, named_opaque(job, UNKNOWN_TYPE));
        remove_value(&scope->attributes, KEY_listed_result);
    }
}

static void note(struct job *job, struct value **list, bool wanted, const char *text)
{
    if (wanted)
        value_append(job, list, value_of_text(job, text));
}

void join_listing(struct module *module, struct unit *unit, struct compilation *listing,
                  const char *name)
{
    static void (*const joins[])(struct joiner *) = {
        [LANGUAGE_PL1] = join_pl1,
        [LANGUAGE_FORTRAN] = join_fortran,
        [LANGUAGE_ASSEMBLER] = join_alm,
        [LANGUAGE_LISP] = join_lisp,
    };
    struct job *job = module->job;
    struct joiner j = joiner_for(module, unit, listing);
    struct value *record = NULL, *gave = value_new(job, VALUE_LIST), *lost = NULL;
    j.scope = NEW(job, struct scope);
    read_tables(listing);
    joins[listing->language](&j);
    bool had_lines = unit->lines.count, had_names = !is_empty(unit->scope);
    bool names = !is_empty(j.scope) && !(had_names && had_lines);
    struct map procedures = {.job = job};
    if (had_names)
        index_procedures(&procedures, j.scope);
    bool results = fill_in_results(job, unit->scope, &procedures);
    if (names && had_names) {
        fill_in(job, unit->scope, j.scope);
    } else if (names) {
        unit->scope->variables = j.scope->variables;
        unit->scope->scopes = j.scope->scopes;
        EACH (inner, j.scope->scopes)
            inner->parent = unit->scope;
    }
    note(job, &gave, !had_lines && add_files(&j), "files");
    if (!had_lines)
        add_lines(&j);
    note(job, &gave, !had_lines && unit->lines.count, "lines");
    note(job, &gave, names, had_names ? "more names" : "names");
    note(job, &gave, results, "results");
    note(job, &gave, listing->source.count, "source");
    EACH (table, listing->lost)
        note(job, &lost, true, table);
    set_text(job, &record, KEY_name, kept_name(&j, name));
    set_value(job, &record, KEY_gave, gave);
    set_value(job, &record, KEY_lost, lost);
    set_value(job, &unit->attributes, KEY_listing, record);
}

static void add_items(struct buffer *text, const char *lead, const struct value *list)
{
    EACH_ITEM (item, list)
        if (value_has_text(item))
            buffer_printf(text, "%s%s", item == list->first ? lead : ", ", item->text);
}

const char *join_summary(struct job *job, const struct unit *unit)
{
    const struct value *record = get_record(job, unit->attributes, KEY_listing);
    if (!record)
        return NULL;
    struct buffer text = {.job = job};
    const struct value *gave = get_list(job, record, KEY_gave);
    buffer_printf(&text, "%s gives%s", get_text(job, record, KEY_name, "its listing"),
                  value_first(gave) ? "" : " nothing");
    add_items(&text, " ", gave);
    add_items(&text, "; damaged or missing: ", get_list(job, record, KEY_lost));
    return buffer_text(&text);
}

void forget_listings(struct module *module)
{
    struct job *job = module->job;
    EACH (unit, module->units) {
        const struct value *record = get_record(job, unit->attributes, KEY_listing);
        EACH_ITEM (item, get_list(job, record, KEY_gave)) {
            const char *part = value_expect(job, item, VALUE_TEXT, KEY_gave)->text;
            if (same_text(part, "files"))
                unit->files.count = unit->lines.count = 0;
            if (same_text(part, "lines"))
                unit->lines.count = 0;
            if (same_text(part, "names"))
                unit->scope->scopes.count = unit->scope->variables.count = 0;
            if (same_text(part, "more names") || same_text(part, "results"))
                take_out(job, unit->scope);
        }
        remove_value(&unit->attributes, KEY_listing);
    }
}
