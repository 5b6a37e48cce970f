// Decides what stands for each scope and symbol.
//
// A procedure with a segment gets an entry in the procedure directory, and so does a value array.
// Any other procedure is an item that holds its own local directory. A symbol that the reader
// would make again from a scope, an item or the segment dictionary needs nothing more. For any
// other, a scope or an item is made up.
#include "formats/mcp/flow.h"
#include "formats/mcp/keys.h"
#include "writers/mcp/writer.h"

#include <inttypes.h>

// The defined function symbols of one name, which procedures of that name take in order.
struct namesakes {
    LIST(const struct symbol *) symbols;
    size_t taken;
};

struct planner {
    struct mcp_writer *w;
    struct job *job;
    struct map functions;  // namesakes
    struct map spoken_for; // symbols
    struct map arrays;     // by name: the symbols that lie in data sections
    struct map globals;    // the names of items that may be another module's
    struct map intrinsics; // by name: those of the segment dictionary
    struct map procedures; // by name: those that are listed
};

static bool is_code_symbol(const struct symbol *symbol)
{
    if (symbol->section)
        return symbol->section->kind == SECTION_CODE;
    return symbol->kind == SYMBOL_FUNCTION && symbol->place == PLACE_NOWHERE;
}

static void index_symbols(struct planner *p)
{
    EACH (symbol, p->w->module->symbols) {
        if (!symbol->name)
            fail(p->job, "symbol %zu has no name", symbol_index);
        if (symbol->section && !is_code_symbol(symbol))
            map_set_text(&p->arrays, symbol->name, symbol);
        if (!is_code_symbol(symbol) || get_value(symbol->attributes, KEY_directory_entry))
            continue;
        struct namesakes *namesakes = map_find_text(&p->functions, symbol->name);
        if (!namesakes)
            map_set_text(&p->functions, symbol->name, namesakes = NEW(p->job, struct namesakes));
        APPEND(p->job, namesakes->symbols, symbol);
    }
    for (int64_t i = 0; i < p->w->cell_limit; i++) {
        struct dictionary_cell *cell = map_find_number(&p->w->cells, i);
        if (cell && cell->intrinsic)
            map_set_text(&p->intrinsics, cell->intrinsic, cell);
    }
}

static const struct symbol *take_symbol(struct planner *p, const char *name)
{
    struct namesakes *namesakes = name ? map_find_text(&p->functions, name) : NULL;
    if (!namesakes || namesakes->taken == namesakes->symbols.count)
        return NULL;
    const struct symbol *symbol = namesakes->symbols.items[namesakes->taken++];
    map_set_pointer(&p->spoken_for, symbol, p);
    return symbol;
}

static struct listed *add_listed(struct mcp_writer *w, struct listed listed,
                                 const struct value *attributes, const struct value *origin)
{
    listed.attributes = get_record(w->job, attributes, KEY_directory_entry);
    listed.origin = get_record(w->job, origin, KEY_directory_entry);
    struct listed *added = NEW(w->job, struct listed);
    *added = listed;
    APPEND(w->job, w->listed, added);
    return added;
}

// The scope's own entry is the more exact, then its symbol, then the start of its code.
static void find_entry(struct job *job, struct listed *listed)
{
    const struct expr *entry = listed->scope->entry;
    const struct symbol *symbol = listed->symbol && listed->symbol->section ? listed->symbol : NULL;
    if (entry && !expr_is(entry, EXPR_AT))
        fail(job, "its entry must be a place in a section");
    if (entry && symbol &&
        (entry->section != symbol->section || entry->n[0] < symbol->offset ||
         entry->n[0] > symbol->offset + symbol->size))
        fail(job, "its entry and its symbol are at different places");
    listed->section = entry    ? entry->section
                      : symbol ? symbol->section
                               : listed->scope->code.section;
    listed->entry = entry ? entry->n[0] : symbol ? symbol->offset : listed->scope->code.offset;
}

// Gives NULL for a procedure that the directory does not list.
static const struct listed *list_procedure(struct planner *p, const struct scope *scope,
                                           const struct listed *around)
{
    struct mcp_writer *w = p->w;
    mcp_set_subject(p->job, "procedure", scope->name);
    bool stated = get_value(scope->attributes, KEY_directory_entry);
    const struct variable *item = mcp_declared_in(&w->declarations, scope->parent, scope->name);
    if (!stated && !scope->entry && !scope->code.section && item &&
        get_flag(p->job, item->attributes, KEY_has_scope))
        return NULL;
    struct listed listed = {
        .scope = scope, .symbol = take_symbol(p, scope->name), .parent = around};
    find_entry(p->job, &listed);
    if (!w->whole || !(stated || listed.section))
        return NULL;
    struct listed *added = add_listed(w, listed, scope->attributes, scope->origin);
    map_set_pointer(&w->listed_scopes, scope, added);
    if (scope->name)
        map_set_text(&p->procedures, scope->name, added);
    return added;
}

static void list_value_array(struct planner *p, const struct symbol *symbol)
{
    if (symbol->offset)
        fail(p->job, "only a whole data segment can have a name, as a value array");
    if (p->w->whole)
        add_listed(p->w, (struct listed){.symbol = symbol, .section = symbol->section},
                   symbol->attributes, symbol->origin);
}

static void plan_variable(struct planner *p, const struct scope *scope,
                          const struct variable *variable)
{
    mcp_set_subject(p->job, "variable", variable->name);
    if (lies_in_section(variable)) {
        if (!variable->name || variable->location->section->kind == SECTION_CODE)
            fail(p->job, "of things in a section, BindInfo names only procedures and value arrays");
        map_set_pointer(&p->w->value_arrays, variable->location->section, variable->type);
        if (map_find_text(&p->arrays, variable->name))
            return;
        struct symbol *symbol = NEW(p->job, struct symbol);
        *symbol = (struct symbol){variable->name, .section = variable->location->section,
                                  .offset = variable->location->n[0]};
        list_value_array(p, symbol);
        return;
    }
    mcp_reserve_cell(p->w, variable);
    bool holder = mcp_may_have_symbol(p->job, scope, variable);
    mcp_note_lists(p->w, variable->attributes, holder ? variable->name : NULL);
    if (!holder)
        return;
    map_set_text(&p->w->declared, variable->name, p);
    if (mcp_home(p->job, scope, variable) == HOME_GLOBAL ||
        is_imported(mcp_item_keyword(p->w, variable).universal_class))
        map_set_text(&p->globals, variable->name, p);
}

static void plan_scope(struct planner *p, const struct scope *scope, const struct listed *around)
{
    const struct listed *listed =
        scope->kind == SCOPE_PROCEDURE ? list_procedure(p, scope, around) : NULL;
    if (scope->kind == SCOPE_PROCEDURE && !listed && scope->name)
        map_set_text(&p->w->declared, scope->name, p);
    EACH (variable, scope->variables)
        plan_variable(p, scope, variable);
    EACH (inner, scope->scopes)
        plan_scope(p, inner, listed ? listed : around);
}

static void make_up_procedure(struct planner *p, const struct symbol *symbol)
{
    struct scope *scope = add_scope(p->job, &p->w->root, SCOPE_PROCEDURE, symbol->name);
    scope->type = symbol->type;
    plan_scope(p, scope, NULL);
}

static void make_up_item(struct planner *p, const struct symbol *symbol)
{
    struct job *job = p->job;
    bool procedure = symbol->kind != SYMBOL_OBJECT;
    struct variable *variable = add_variable(
        job, &p->w->root.variables, procedure ? VARIABLE_ENTRY : VARIABLE_DATA, symbol->name);
    variable->storage = STORAGE_EXTERNAL;
    variable->type = symbol->type;
    map_set_text(&p->w->declared, symbol->name, p);
    map_set_text(&p->globals, symbol->name, p);
    if (procedure || symbol->place != PLACE_UNDEFINED)
        return;
    // A reference list, even an empty one, is what marks a global as another module's.
    struct value *list = NULL, *entries = NULL;
    set_text(job, &list, KEY_entry, mcp_class(UC_INFO, SC_GLOBAL_REFERENCES)->name);
    value_append(job, &entries, list);
    if (!map_find_text(&p->w->named_lists, symbol->name))
        set_value(job, &variable->attributes, KEY_entries, entries);
}

static void check_intrinsic(const struct planner *p, const struct symbol *symbol)
{
    int64_t index = get_number(p->job, symbol->attributes, KEY_segment_index, 0);
    const struct dictionary_cell *cell = map_find_number(&p->w->cells, index);
    if (cell && cell->intrinsic && !same_text(cell->intrinsic, symbol->name))
        fail(p->job,
             "entry %" PRId64 " of the segment dictionary knows %s by its number alone, "
             "and so cannot give it another name",
             index, cell->intrinsic);
}

// A procedure that is declared as a local one, and defined elsewhere.
static bool is_external(const struct planner *p, const struct symbol *symbol)
{
    return symbol->place == PLACE_UNDEFINED && symbol->kind != SYMBOL_OBJECT &&
           map_find_text(&p->w->declared, symbol->name) &&
           !map_find_text(&p->globals, symbol->name) &&
           !map_find_text(&p->intrinsics, symbol->name);
}

static void plan_symbol(struct planner *p, const struct symbol *symbol)
{
    struct mcp_writer *w = p->w;
    mcp_set_subject(p->job, "symbol", symbol->name);
    check_intrinsic(p, symbol);
    bool has_place = true;
    if (symbol->place > PLACE_NOWHERE)
        fail(p->job, "a codefile has no absolute, common or dummy symbols");
    else if (symbol->section && !is_code_symbol(symbol))
        list_value_array(p, symbol);
    else if (w->whole &&
             (get_value(symbol->attributes, KEY_directory_entry) || is_external(p, symbol)))
        add_listed(w, (struct listed){.symbol = symbol}, symbol->attributes, symbol->origin);
    else if (symbol->section && !map_find_pointer(&p->spoken_for, symbol))
        make_up_procedure(p, symbol);
    else
        has_place = map_find_pointer(&p->spoken_for, symbol) ||
                    (w->whole && map_find_text(&p->intrinsics, symbol->name));
    bool needs_item = !has_place || map_find_text(&w->named_lists, symbol->name) ||
                      (symbol->section && !w->whole);
    if (needs_item && !map_find_text(&w->declared, symbol->name))
        make_up_item(p, symbol);
}

// That of a routine which no table lists, or of a further piece of a procedure. A piece in another
// segment shows that this is one of the procedure's extra segments.
static bool follows_from_code(struct planner *p, const struct symbol *symbol)
{
    if (!symbol->section || !is_code_symbol(symbol) || symbol->binding != BINDING_LOCAL ||
        map_find_pointer(&p->spoken_for, symbol))
        return false;
    struct listed *listed = map_find_text(&p->procedures, symbol->name);
    if (listed && listed->section != symbol->section &&
        (!listed->pieces.count ||
         listed->pieces.items[listed->pieces.count - 1] != symbol->section))
        APPEND(p->job, listed->pieces, symbol->section);
    return listed || mcp_is_routine_name(symbol->name);
}

// The lists are copied too, since the model must stay as it is.
static void copy_root(struct mcp_writer *w)
{
    w->root.kind = SCOPE_UNIT;
    EACH (unit, w->module->units) {
        w->root.attributes = unit->scope->attributes;
        w->root.origin = unit->scope->origin;
        EACH (variable, unit->scope->variables)
            APPEND(w->job, w->root.variables, variable);
        EACH (scope, unit->scope->scopes)
            if (!mcp_is_found(scope))
                APPEND(w->job, w->root.scopes, scope);
    }
}

void mcp_plan(struct mcp_writer *w)
{
    struct job *job = w->job;
    struct planner p = {
        w, job, {.job = job}, {.job = job}, {.job = job}, {.job = job}, {.job = job}, {.job = job}};
    job->subject = NULL;
    copy_root(w);
    index_symbols(&p);
    plan_scope(&p, &w->root, NULL);
    mcp_gather_references(w);
    EACH (symbol, w->module->symbols)
        if (!follows_from_code(&p, symbol))
            plan_symbol(&p, symbol);
}
