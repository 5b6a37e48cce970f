// Lowers scopes into directories, and variables into items.
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "ir/spell/names.h"
#include "writers/mcp/writer.h"

// A scope while it is being lowered.
struct directory {
    struct mcp_writer *w;
    const struct scope *scope;
    variable_list homes[HOME_DECLARATION + 1];
    struct map contents; // for a variable, the scope that its item holds
};

bool mcp_may_have_symbol(struct job *job, const struct scope *scope,
                         const struct variable *variable)
{
    enum home home = mcp_home(job, scope, variable);
    return variable->name && variable->kind != VARIABLE_RESULT && home != HOME_PARAMETERS &&
           home != HOME_DECLARATION;
}

static struct mcp_entry *lower_name(struct job *job, const struct variable *variable,
                                    struct keyword keyword)
{
    const char *name = variable->name;
    bool numbered = is_intrinsic(keyword.universal_class) &&
                    !get_flag(job, variable->attributes, KEY_name_is_spelled_out);
    int64_t number = numbered ? mcp_intrinsic_named(job, name) : -1;
    if (number >= 0)
        name = mcp_intrinsic_identifier(job, number);
    return mcp_leaf(
        job, SC_IDENTIFIER, SLOT_NAME,
        mcp_encode_name(job, STANDARD_FORM, name, variable->attributes, variable->origin));
}

static struct mcp_entry *lower_couples(struct job *job, const struct variable *variable)
{
    const struct expr *location = variable->location;
    if (!expr_is(location, EXPR_COUPLE))
        fail(job, "its location must be an address couple, such as couple(2, 10)");
    struct address_couple couple = {.lex_level = location->n[0], .displacement = location->n[1]};
    struct mcp_entry *entry =
        mcp_word_leaf(job, SC_ADDRESS_COUPLES, SLOT_COUPLES, pack_address_couple(job, &couple));
    mcp_append_couples(job, &entry->words,
                       get_list(job, variable->attributes, KEY_more_address_couples));
    return entry;
}

static struct mcp_entry *lower_item(struct mcp_writer *w, const struct directory *d,
                                    const struct variable *variable);

// Appends a parameter list, own directory or global directory, unless there is no call for one.
// `d` is NULL for the parameters of a type.
static void lower_list(struct mcp_writer *w, const struct directory *d,
                       const variable_list *variables, enum home home,
                       const struct value *attributes, const struct value *origin, entry_list *out)
{
    struct job *job = w->job;
    const struct mcp_list *kind = &mcp_lists[home];
    const struct value *list_origin = get_record(job, origin, kind->key);
    entry_list entries = {0};
    EACH (variable, *variables)
        APPEND(job, entries, lower_item(w, d, variable));
    mcp_lower_others(w, attributes, kind->key, list_origin, &entries);
    if (!entries.count && !list_origin)
        return;
    bool counted = false;
    EACH (entry, entries)
        counted |= is_info(entry, SC_PARAMETER_COUNT);
    struct mcp_entry *count = home == HOME_PARAMETERS ? mcp_word_leaf(job, SC_PARAMETER_COUNT,
                                                                      SLOT_COUNT, variables->count)
                                                      : NULL;
    APPEND(job, *out,
           mcp_tree(job, (struct keyword){.subclass = kind->subclass}, kind->slot,
                    mcp_arrange(job, &entries, list_origin, count, !counted)));
}

static void append_scope(struct mcp_writer *w, const struct scope *scope, entry_list *entries)
{
    entry_list contents = mcp_lower_contents(w, scope, NULL);
    EACH (entry, contents) {
        entry->slot = SLOT_SCOPE;
        APPEND(w->job, *entries, entry);
    }
}

static struct mcp_entry *lower_item(struct mcp_writer *w, const struct directory *d,
                                    const struct variable *variable)
{
    struct job *job = w->job;
    const char *subject = job->subject;
    mcp_set_subject(job, "variable", variable->name);
    descend(job, "procedure types");
    if (++w->items > ITEM_LIMIT)
        fail(job, "shared types would be written out past the limit of %d items", ITEM_LIMIT);
    if (variable->kind > VARIABLE_RESULT && variable->kind != VARIABLE_ENTRY)
        fail(job, "BindInfo has no item for a %s", variable_kind_names[variable->kind]);
    struct keyword keyword = mcp_item_keyword(w, variable);
    const struct type *type = type_resolve(variable->type);

    entry_list entries = {0};
    if (variable->name)
        APPEND(job, entries, lower_name(job, variable, keyword));
    if (variable->location)
        APPEND(job, entries, lower_couples(job, variable));
    mcp_lower_dimensions(job, variable, &entries);
    if (type && type->kind == TYPE_PROCEDURE)
        lower_list(w, NULL, &type->members, HOME_PARAMETERS, variable->attributes, variable->origin,
                   &entries);
    mcp_lower_others(w, variable->attributes, KEY_entries, variable->origin, &entries);
    if (d && mcp_may_have_symbol(job, d->scope, variable))
        mcp_lower_new_references(w, variable, &entries);
    const struct scope *contents = d ? map_find_pointer(&d->contents, variable) : NULL;
    if (contents)
        append_scope(w, contents, &entries);
    entries = mcp_arrange(job, &entries, variable->origin, NULL, false);
    ascend(job);
    job->subject = subject;
    return mcp_tree(job, keyword, SLOT_ITEM, entries);
}

static struct type *result_of(const struct scope *procedure, bool *has_variable)
{
    EACH (variable, procedure->variables) {
        *has_variable = variable->kind == VARIABLE_RESULT;
        if (*has_variable)
            return variable->type;
    }
    const struct type *signature = type_resolve(procedure->type);
    return signature ? signature->target : NULL;
}

// The item for a procedure that neither the procedure directory nor a variable declares.
static struct variable *make_up_item(struct directory *d, const struct scope *procedure)
{
    struct job *job = d->w->job;
    bool has_variable = false;
    enum home home = d->scope->kind == SCOPE_UNIT ? HOME_GLOBAL : HOME_LOCAL;
    struct variable *item = add_variable(job, &d->homes[home], VARIABLE_ENTRY, procedure->name);
    item->type = type_new(job, TYPE_PROCEDURE);
    item->type->target = result_of(procedure, &has_variable);
    return item;
}

// The variables of one name that say they have a scope. Scopes of that name take them in order.
struct holders {
    variable_list variables;
    size_t taken;
};

static struct holders *holders_named(struct map *by_name, const char *name)
{
    struct holders *holders = map_find_text(by_name, name ? name : "");
    if (!holders)
        map_set_text(by_name, name ? name : "", holders = NEW(by_name->job, struct holders));
    return holders;
}

static bool is_block(const struct scope *scope)
{
    return scope->kind == SCOPE_BLOCK || scope->kind == SCOPE_WITH;
}

static void give_scopes_to_items(struct directory *d)
{
    struct mcp_writer *w = d->w;
    struct map by_name = {.job = w->job};
    EACH (variable, d->scope->variables) {
        if (get_flag(w->job, variable->attributes, KEY_has_scope)) {
            struct holders *holders = holders_named(&by_name, variable->name);
            APPEND(w->job, holders->variables, variable);
        }
    }
    EACH (inner, d->scope->scopes) {
        if (is_block(inner) || map_find_pointer(&w->listed_scopes, inner))
            continue;
        struct holders *holders = holders_named(&by_name, inner->name);
        struct variable *item = holders->taken < holders->variables.count
                                    ? holders->variables.items[holders->taken++]
                                    : mcp_declared_in(&w->declarations, d->scope, inner->name);
        if (!item && inner->kind != SCOPE_PROCEDURE) {
            mcp_set_subject(w->job, "scope", inner->name);
            fail(w->job, "it needs a variable of its name with the attribute \"has_scope\"");
        }
        if (!item || map_find_pointer(&d->contents, item))
            item = make_up_item(d, inner);
        map_set_pointer(&d->contents, item, inner);
    }
}

static bool same_parameters(struct mcp_writer *w, const variable_list *copies,
                            variable_list declared)
{
    if (copies->count != declared.count)
        return false;
    EACH (copy, *copies) {
        const struct variable *other = declared.items[copy_index];
        struct keyword a = mcp_item_keyword(w, copy), b = mcp_item_keyword(w, other);
        if (!same_text(copy->name, other->name) || !expr_equal(copy->location, other->location) ||
            a.universal_class != b.universal_class || a.subclass != b.subclass)
            return false;
    }
    return true;
}

// Copies of the declaration's parameters are written only once they differ from it. What only
// the procedure's type says is written too.
static void complete_signature(struct directory *d)
{
    struct mcp_writer *w = d->w;
    const struct scope *scope = d->scope;
    const struct variable *declaration = mcp_declaration(&w->declarations, scope);
    variable_list *copies = &d->homes[HOME_DECLARATION], *own = &d->homes[HOME_PARAMETERS];
    if (copies->count &&
        (own->count ||
         !(same_parameters(w, copies, mcp_declared_parameters(w->job, scope, declaration)) ||
           same_parameters(w, copies, mcp_declared_parameters(w->job, scope, NULL))))) {
        EACH (parameter, *own)
            APPEND(w->job, *copies, parameter);
        *own = *copies;
    }
    const struct type *signature = type_resolve(scope->type);
    if (signature && !own->count && !copies->count)
        *own = signature->members;
    bool has_variable = false;
    struct type *result = result_of(scope, &has_variable);
    if (result && !has_variable && !declaration && map_find_pointer(&w->listed_scopes, scope))
        add_variable(w->job, &d->homes[HOME_LOCAL], VARIABLE_RESULT, NULL)->type = result;
}

static void sort_into_homes(struct directory *d)
{
    struct job *job = d->w->job;
    EACH (variable, d->scope->variables) {
        enum home home = mcp_home(job, d->scope, variable);
        if (home == HOME_DECLARATION && d->scope->kind != SCOPE_PROCEDURE)
            home = HOME_PARAMETERS;
        if (!lies_in_section(variable))
            APPEND(job, d->homes[home], variable);
    }
    if (d->scope->kind == SCOPE_PROCEDURE)
        complete_signature(d);
    give_scopes_to_items(d);
}

entry_list mcp_lower_directory(struct mcp_writer *w, const struct scope *scope,
                               struct mcp_entry *extra)
{
    struct job *job = w->job;
    bool root = scope->kind == SCOPE_UNIT;
    const char *subject = job->subject;
    if (root)
        job->subject = "the program description";
    else
        mcp_set_subject(job, scope_kind_names[scope->kind], scope->name);

    struct directory d = {.w = w, .scope = scope, .contents.job = job};
    sort_into_homes(&d);

    entry_list entries = {0};
    if (extra)
        APPEND(job, entries, extra);
    for (enum home home = HOME_PARAMETERS; home <= HOME_GLOBAL; home++) {
        if (home != HOME_LOCAL)
            lower_list(w, &d, &d.homes[home], home, scope->attributes, scope->origin, &entries);
        else
            EACH (variable, d.homes[home])
                APPEND(job, entries, lower_item(w, &d, variable));
    }
    EACH (inner, scope->scopes)
        if (is_block(inner))
            append_scope(w, inner, &entries);
    mcp_lower_others(w, root ? w->module->attributes : scope->attributes, KEY_entries,
                     scope->origin, &entries);
    if (root)
        mcp_lower_new_references(w, NULL, &entries);
    entries = mcp_arrange(job, &entries, scope->origin, NULL, false);
    job->subject = subject;
    return entries;
}

entry_list mcp_lower_contents(struct mcp_writer *w, const struct scope *scope,
                              struct mcp_entry *extra)
{
    entry_list entries = mcp_lower_directory(w, scope, extra), wrapped = {0};
    // Unwrapped entries must be ones that the reader would again take for this scope.
    bool listed = map_find_pointer(&w->listed_scopes, scope), in_item = !listed && !is_block(scope);
    bool unwrapped = get_flag(w->job, scope->origin, KEY_without_local_directory) &&
                     (in_item ? entries.count > 0 : entries.count == 1);
    EACH (entry, entries)
        unwrapped &= listed ? class_of(entry)->contents == CONTENTS_TREE : entry->is_tree;
    if (unwrapped)
        return entries;
    APPEND(w->job, wrapped,
           mcp_tree(w->job, (struct keyword){.subclass = SC_LOCAL_DIRECTORY}, SLOT_SCOPE, entries));
    return wrapped;
}
