// Lifts directories into scopes, and their items into variables.
//
// A scope takes its variables from its first parameter list, its own items, its first own
// directory and its first global directory, in that order whatever the file's. Any further
// directory becomes a block. An item that holds items becomes a variable and a scope of the same
// name. Each entry that is lifted gets a slot, and what has none is left to leaves.c.
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "readers/mcp/reader.h"

static bool is_item(const struct mcp_entry *entry)
{
    return entry->is_tree && entry->keyword.universal_class != UC_INFO;
}

static const char *read_name(struct job *job, const struct mcp_entry *item,
                             struct value **attributes, struct value **origin)
{
    const struct mcp_entry *identifier = mcp_child(item, SC_IDENTIFIER);
    const char *name =
        identifier ? mcp_decode_name(job, STANDARD_FORM, &identifier->words, attributes, origin)
                   : NULL;
    if (!name || !is_intrinsic(item->keyword.universal_class))
        return name;
    int64_t number = mcp_intrinsic_identified(name);
    if (number >= 0)
        return mcp_intrinsic_name(job, MCP_INSTALLATION, number);
    set_flag(job, attributes, KEY_name_is_spelled_out, mcp_intrinsic_named(job, name) >= 0);
    return name;
}

const char *mcp_item_name(struct job *job, const struct mcp_entry *item)
{
    struct value *attributes = NULL, *origin = NULL;
    const char *name = read_name(job, item, &attributes, &origin);
    return name && *name ? name : NULL;
}

static void lift_name(struct job *job, struct mcp_entry *item, struct variable *variable)
{
    struct value *attributes = NULL, *origin = NULL;
    const char *name = read_name(job, item, &attributes, &origin);
    if (!name || !*name)
        return;
    *variable = (struct variable){variable->kind, name, .attributes = attributes, .origin = origin};
    mcp_child(item, SC_IDENTIFIER)->slot = SLOT_NAME;
}

static void lift_couples(struct job *job, struct mcp_entry *item, struct variable *variable)
{
    struct mcp_entry *list = mcp_child(item, SC_ADDRESS_COUPLES);
    struct value *couples = list ? mcp_couple_list(job, &list->words) : NULL;
    if (!couples)
        return;
    struct address_couple first = unpack_address_couple(image_unit(&list->words, 0));
    variable->location =
        expr_new(job, (struct expr){EXPR_COUPLE, .n = {first.lex_level, first.displacement}});
    struct image rest = image_slice(&list->words, 1, list->words.count - 1);
    set_value(job, &variable->attributes, KEY_more_address_couples, mcp_couple_list(job, &rest));
    list->slot = SLOT_COUPLES;
}

void mcp_keep_home(struct job *job, const struct scope *scope, struct variable *variable,
                   enum home home)
{
    if (home != mcp_usual_home(scope, variable))
        set_text(job, &variable->attributes, KEY_directory, mcp_home_names[home]);
}

static void lift_item(struct mcp_reader *r, struct scope *scope, variable_list *variables,
                      struct mcp_entry *item, enum home home);

// `scope` is NULL for the parameters of a type.
static void lift_list(struct mcp_reader *r, struct scope *scope, variable_list *variables,
                      struct mcp_entry *list, enum home home, struct value **attributes,
                      struct value **origin)
{
    size_t items = 0;
    EACH (item, list->children) {
        if (is_item(item)) {
            lift_item(r, scope, variables, item, home);
            items++;
        }
    }
    struct mcp_entry *count = mcp_child(list, SC_PARAMETER_COUNT);
    if (home == HOME_PARAMETERS && count && count->words.count == 1 &&
        image_unit(&count->words, 0) == items)
        count->slot = SLOT_COUNT;
    const struct mcp_list *kind = &mcp_lists[home];
    struct value *list_origin = NULL;
    mcp_lift_others(r, &list->children, NULL, kind->key, attributes, &list_origin);
    bool plainly_counted = count && list->children.count == items + 1;
    mcp_keep_order(r->job, &list->children, !items || (home == HOME_PARAMETERS && !plainly_counted),
                   &list_origin);
    set_value(r->job, origin, kind->key, list_origin);
    list->slot = kind->slot;
}

// The value of a function is the item that has its name, or the operand that has none.
static bool is_result(const struct scope *scope, const struct mcp_entry *item, const char *name)
{
    enum type_kind kind = class_of(item)->type_kind;
    return scope->kind == SCOPE_PROCEDURE && (kind == TYPE_FLOAT || kind == TYPE_STRING) &&
           (!name || same_text(name, scope->name));
}

static void classify(const struct scope *scope, const struct mcp_entry *item,
                     struct variable *variable, enum home home)
{
    bool by_name = is_by_name(item->keyword.universal_class);
    bool local = home == HOME_LOCAL;
    bool in_dictionary = variable->location && variable->location->n[0] == DICTIONARY_LEVEL;
    if (home == HOME_PARAMETERS || (local && by_name && scope->kind == SCOPE_PROCEDURE))
        variable->kind = VARIABLE_PARAMETER;
    else if (class_of(item)->type_kind == TYPE_PROCEDURE)
        variable->kind = VARIABLE_ENTRY;
    else if (local && is_result(scope, item, variable->name))
        variable->kind = VARIABLE_RESULT;
    variable->passing = by_name                                ? PASSING_NAME
                        : variable->kind == VARIABLE_PARAMETER ? PASSING_VALUE
                                                               : PASSING_UNKNOWN;
    variable->storage = home == HOME_GLOBAL                            ? STORAGE_EXTERNAL
                        : home == HOME_OWN || (local && in_dictionary) ? STORAGE_STATIC
                                                                       : STORAGE_AUTOMATIC;
}

static void lift_item_contents(struct mcp_reader *r, struct scope *around, struct mcp_entry *item,
                               struct variable *variable)
{
    entry_list contents = {0};
    EACH (child, item->children)
        if (child->is_tree && !child->slot)
            APPEND(r->job, contents, child);
    if (!contents.count)
        return;
    enum scope_kind kind = variable->kind == VARIABLE_ENTRY ? SCOPE_PROCEDURE : SCOPE_MODULE;
    mcp_lift_contents(r, add_scope(r->job, around, kind, variable->name), &contents);
    EACH (child, contents)
        child->slot = SLOT_SCOPE;
    set_flag(r->job, &variable->attributes, KEY_has_scope, true);
}

static void lift_item(struct mcp_reader *r, struct scope *scope, variable_list *variables,
                      struct mcp_entry *item, enum home home)
{
    struct job *job = r->job;
    struct variable *variable = add_variable(job, variables, VARIABLE_DATA, NULL);
    lift_name(job, item, variable);
    lift_couples(job, item, variable);
    classify(scope, item, variable, home);
    variable->type =
        mcp_item_type(job, item, variable->kind == VARIABLE_PARAMETER, &variable->origin);
    struct mcp_entry *parameters = mcp_child(item, SC_PARAMETER_LIST);
    if (parameters && parameters->is_tree && variable->type->kind == TYPE_PROCEDURE)
        lift_list(r, NULL, &variable->type->members, parameters, HOME_PARAMETERS,
                  &variable->attributes, &variable->origin);
    if (scope) {
        mcp_keep_home(job, scope, variable, home);
        lift_item_contents(r, scope, item, variable);
    }
    mcp_lift_others(r, &item->children, mcp_item_symbol(r, scope, item, variable, home),
                    KEY_entries, &variable->attributes, &variable->origin);
    mcp_keep_order(job, &item->children, false, &variable->origin);
    item->slot = SLOT_ITEM;
}

static void lift_first_list(struct mcp_reader *r, struct scope *scope, const entry_list *entries,
                            enum home home)
{
    EACH (entry, *entries) {
        if (is_info(entry, mcp_lists[home].subclass) && entry->is_tree) {
            lift_list(r, scope, &scope->variables, entry, home, &scope->attributes, &scope->origin);
            return;
        }
    }
}

void mcp_lift_directory(struct mcp_reader *r, struct scope *scope, const entry_list *entries)
{
    lift_first_list(r, scope, entries, HOME_PARAMETERS);
    EACH (entry, *entries)
        if (is_item(entry))
            lift_item(r, scope, &scope->variables, entry, HOME_LOCAL);
    lift_first_list(r, scope, entries, HOME_OWN);
    lift_first_list(r, scope, entries, HOME_GLOBAL);
    EACH (entry, *entries) {
        if (entry->is_tree && !entry->slot) {
            mcp_lift_contents(r, add_scope(r->job, scope, SCOPE_BLOCK, NULL),
                              &(entry_list){&entry, 1, 1});
            entry->slot = SLOT_SCOPE;
        }
    }
    // The description's own entries are the module's, where the ELF form keeps them too.
    bool root = scope->kind == SCOPE_UNIT;
    mcp_lift_others(r, entries, NULL, KEY_entries,
                    root ? &r->module->attributes : &scope->attributes, &scope->origin);
    mcp_keep_order(r->job, entries, false, &scope->origin);
}

void mcp_lift_contents(struct mcp_reader *r, struct scope *scope, const entry_list *entries)
{
    const struct mcp_entry *first = entries->items[0];
    bool wrapped = entries->count == 1 && first->is_tree && is_info(first, SC_LOCAL_DIRECTORY);
    set_flag(r->job, &scope->origin, KEY_without_local_directory, !wrapped);
    mcp_lift_directory(r, scope, wrapped ? &first->children : entries);
}
