// The table says which symbols lie under which, but only its translator knows what that means. So
// a node with branches is taken for a structure if it and all below it lie in the stack or the
// linkage, none before it; or in the segment, with one at its very address. Any other is a scope.
// Either way each symbol keeps its own address.
#include "formats/multics-1966/keys.h"
#include "readers/multics-1966/reader.h"

struct builder {
    struct job *job;
    struct module *module;
    struct unit *unit;
    struct section *segment, *linkage;
    int64_t labels;
    LIST(struct entry *) made; // in the model's order
};

// A section is as long as its last symbol needs.
static struct section *add_empty_section(struct module *module, const entry_list *entries,
                                         enum address_type type, const char *name,
                                         enum section_kind kind)
{
    int64_t words = 0;
    EACH (entry, *entries)
        if (entry->address.address_type == type && entry->address.address >= words)
            words = entry->address.address + 1;
    if (!words)
        return NULL;
    struct section *section = add_section(module, name, kind);
    section->size = WORDS(words);
    section->address = type == IN_LINKAGE ? WORDS(SEGMENT_WORDS) : 0;
    return section;
}

static const struct expr *address_of(const struct builder *b, struct symbol_address a)
{
    switch (a.address_type) {
    case NO_ADDRESS:
        return NULL;
    case IN_SEGMENT:
        return expr_at(b->job, b->segment, WORDS(a.address));
    case ARGUMENT_NUMBER:
        return expr_new(b->job, (struct expr){EXPR_ARGUMENT, .n = {0, a.address}});
    case IN_STACK:
        return expr_new(b->job, (struct expr){EXPR_FRAME, .n = {0, WORDS(a.address)}});
    case IN_LINKAGE:
        return expr_at(b->job, b->linkage, WORDS(a.address));
    default:
        return expr_new(b->job, (struct expr){EXPR_NATIVE, .name = "address_type",
                                              .n = {a.address_type, a.address}});
    }
}

// Every entry comes before its branches in the list.
static void find_structures(const entry_list *entries)
{
    for (size_t i = entries->count; i--;) {
        struct entry *entry = entries->items[i];
        struct symbol_address a = entry->address;
        // In the segment, a procedure's labels follow it too. But only a member begins where it
        // does.
        bool begins = false;
        EACH (branch, entry->branches)
            begins |= branch->address.address == a.address && !branch->branches.count;
        entry->is_structure =
            entry->branches.count && (a.address_type == IN_STACK || a.address_type == IN_LINKAGE ||
                                      (a.address_type == IN_SEGMENT && begins));
        EACH (branch, entry->branches)
            entry->is_structure &= branch->address.address_type == a.address_type &&
                                   branch->address.address >= a.address &&
                                   (branch->is_structure || !branch->branches.count);
    }
}

static bool is_scope(const struct entry *entry)
{
    return entry->branches.count && !entry->is_structure;
}

// Numbers the targets of links in the model's order, which no layout changes.
static void note_entry(struct builder *b, struct entry *entry, enum symbol_kind kind,
                       bool outermost)
{
    const struct expr *address = address_of(b, entry->address);
    if (entry->linked_to)
        set_number(b->job, &entry->attributes, KEY_label, ++b->labels);
    if (entry->links.count)
        set_value(b->job, &entry->attributes, KEY_links, value_new(b->job, VALUE_LIST));
    APPEND(b->job, b->made, entry);
    if (!expr_is(address, EXPR_AT) || !entry->name)
        return;
    struct symbol *symbol = add_symbol(b->module, entry->name, kind);
    symbol->binding = outermost ? BINDING_GLOBAL : BINDING_LOCAL;
    symbol->section = address->section;
    symbol->offset = address->n[0];
    symbol->unit = b->unit;
}

static void fill_variable(struct builder *b, struct variable *variable, struct entry *entry)
{
    struct job *job = b->job;
    note_entry(b, entry, SYMBOL_PLAIN, false);
    variable->attributes = entry->attributes;
    variable->origin = entry->origin;
    variable->type = type_new(job, entry->is_structure ? TYPE_RECORD : TYPE_OPAQUE);
    // The table has no data, so with any size a debugger would show zeros for a value.
    if (!entry->is_structure) {
        variable->type->name = UNKNOWN_TYPE;
        variable->type->size = expr_constant(job, 0);
    }
    EACH (branch, entry->branches) {
        struct variable *member =
            add_variable(job, &variable->type->members, VARIABLE_MEMBER, branch->name);
        member->offset =
            expr_constant(job, WORDS(branch->address.address - entry->address.address));
        fill_variable(b, member, branch);
    }
}

static void add_datum(struct builder *b, struct scope *scope, struct entry *entry)
{
    int64_t type = entry->address.address_type;
    struct variable *variable =
        add_variable(b->job, &scope->variables,
                     type == ARGUMENT_NUMBER ? VARIABLE_PARAMETER : VARIABLE_DATA, entry->name);
    variable->location = address_of(b, entry->address);
    variable->storage = type == IN_STACK                           ? STORAGE_AUTOMATIC
                        : type == IN_SEGMENT || type == IN_LINKAGE ? STORAGE_STATIC
                                                                   : STORAGE_NONE;
    fill_variable(b, variable, entry);
}

static void add_entries(struct builder *b, struct scope *scope, struct entry *const *entries,
                        size_t count);

// The table does not say where a block's code ends. A debugger needs some, so it gets the least
// that it must have: the word at its address, and the code of the blocks inside it.
static void find_least_code(const struct builder *b, struct scope *scope)
{
    struct section *segment = b->segment;
    bool has_entry = expr_is(scope->entry, EXPR_AT) && scope->entry->section == segment;
    int64_t low = has_entry ? scope->entry->n[0] : INT64_MAX, high = has_entry ? low + WORD : 0;
    EACH (inner, scope->scopes) {
        const struct range *code = &inner->code;
        if (code->section && code->offset < low)
            low = code->offset;
        if (code->offset + code->size > high)
            high = code->offset + code->size;
    }
    if (high)
        scope->code = (struct range){segment, low, high - low};
    set_flag(b->job, &scope->attributes, KEY_no_address, high && !scope->entry);
    if (has_entry && scope->entry->n[0] == low)
        scope->entry = NULL;
}

static void add_block(struct builder *b, struct scope *outer, struct entry *entry)
{
    bool procedure = entry->address.address_type == IN_SEGMENT;
    struct scope *scope =
        add_scope(b->job, outer, procedure ? SCOPE_PROCEDURE : SCOPE_BLOCK, entry->name);
    scope->external = procedure && !outer->parent;
    scope->entry = address_of(b, entry->address);
    note_entry(b, entry, procedure ? SYMBOL_FUNCTION : SYMBOL_PLAIN, scope->external);
    scope->attributes = entry->attributes;
    scope->origin = entry->origin;
    add_entries(b, scope, entry->branches.items, entry->branches.count);
    find_least_code(b, scope);
}

static void add_entries(struct builder *b, struct scope *scope, struct entry *const *entries,
                        size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!is_scope(entries[i]))
            add_datum(b, scope, entries[i]);
    for (size_t i = 0; i < count; i++)
        if (is_scope(entries[i]))
            add_block(b, scope, entries[i]);
}

static void fill_links(struct job *job, const struct entry *entry)
{
    struct value *links = get_value(entry->attributes, KEY_links);
    EACH (link, entry->links) {
        struct value *item = value_new(job, VALUE_RECORD);
        if (link->target)
            set_number(job, &item, KEY_to, get_number(job, link->target->attributes, KEY_label, 0));
        set_unusual(job, &item, KEY_pointer_type, link->pointer.pointer_type, 0);
        value_append(job, &links, item);
    }
}

void add_table_scopes(struct module *module, struct unit *unit, const entry_list *trees,
                      const entry_list *entries)
{
    struct builder b = {.job = module->job, .module = module, .unit = unit};
    b.segment = add_empty_section(module, entries, IN_SEGMENT, SEGMENT_SECTION, SECTION_CODE);
    b.linkage = add_empty_section(module, entries, IN_LINKAGE, LINKAGE_SECTION, SECTION_DATA);
    find_structures(entries);
    // A root without an address stands for the whole translation. One with an address is a block.
    struct entry *root = trees->items[0];
    module->name = unit->name = root->name;
    if (root->address.address_type == NO_ADDRESS) {
        note_entry(&b, root, SYMBOL_PLAIN, true);
        unit->scope->attributes = root->attributes;
        unit->scope->origin = root->origin;
        add_entries(&b, unit->scope, root->branches.items, root->branches.count);
    } else {
        add_block(&b, unit->scope, root);
    }
    add_entries(&b, unit->scope, trees->items + 1, trees->count - 1);
    EACH (entry, b.made)
        fill_links(b.job, entry);
}
