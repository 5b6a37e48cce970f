// Symbols for items, and relocations for their reference lists.
//
// A list stays among its item's "entries", without its pointers. If the name of their symbol is
// not enough to find it by, the list and its relocations share a number as their attribute "list".
#include "formats/mcp/keys.h"
#include "readers/mcp/reader.h"

struct lifted_list {
    const struct mcp_entry *entry;
    struct value *record;
    struct symbol *symbol;
    size_t first; // among the module's relocations
};

static bool has_references(const struct mcp_entry *item)
{
    EACH (child, item->children)
        if (class_of(child)->contents == CONTENTS_REFERENCES)
            return true;
    return false;
}

// Whether a global is the host's to define, or this program's own.
static bool is_defined_elsewhere(const struct mcp_reader *r, const struct mcp_entry *item,
                                 const struct variable *variable)
{
    if (variable->kind != VARIABLE_ENTRY)
        return r->bind_only || mcp_child(item, SC_GLOBAL_REFERENCES);
    return by_value(item->keyword.universal_class) != UC_EXPORTED &&
           !get_value(variable->attributes, KEY_has_scope);
}

static struct symbol *new_symbol(struct mcp_reader *r, const struct variable *variable, bool shared)
{
    bool function = variable->kind == VARIABLE_ENTRY;
    struct symbol *symbol =
        add_symbol(r->module, variable->name, function ? SYMBOL_FUNCTION : SYMBOL_OBJECT);
    symbol->binding = shared ? BINDING_GLOBAL : BINDING_LOCAL;
    symbol->place = PLACE_NOWHERE;
    symbol->unit = r->unit;
    if (shared)
        map_set_text(&r->global_symbols, symbol->name, symbol);
    return symbol;
}

static struct symbol *find_symbol(struct mcp_reader *r, const struct scope *scope,
                                  const struct mcp_entry *item, const struct variable *variable,
                                  enum home home)
{
    struct symbol *symbol = map_find_text(&r->listed_symbols, variable->name);
    bool array = variable->type->kind == TYPE_ARRAY || variable->type->kind == TYPE_DESCRIPTOR;
    if (symbol && (symbol->kind == SYMBOL_FUNCTION ? variable->kind == VARIABLE_ENTRY : array))
        return symbol;
    bool imported = is_imported(item->keyword.universal_class);
    if (!imported && home != HOME_GLOBAL) {
        bool needed = home == HOME_OWN || scope->kind == SCOPE_UNIT || has_references(item);
        return needed ? new_symbol(r, variable, false) : NULL;
    }
    symbol = map_find_text(&r->global_symbols, variable->name);
    if (!symbol)
        symbol = new_symbol(r, variable, true);
    if (imported || is_defined_elsewhere(r, item, variable)) {
        symbol->place = PLACE_UNDEFINED;
        symbol->unit = NULL;
    }
    return symbol;
}

struct symbol *mcp_item_symbol(struct mcp_reader *r, const struct scope *scope,
                               const struct mcp_entry *item, const struct variable *variable,
                               enum home home)
{
    if (!variable->name || variable->kind == VARIABLE_PARAMETER ||
        variable->kind == VARIABLE_RESULT)
        return NULL;
    struct symbol *symbol = find_symbol(r, scope, item, variable, home);
    if (symbol && variable->location && variable->location->n[0] == DICTIONARY_LEVEL)
        map_set_number(&r->dictionary_symbols, variable->location->n[1], symbol);
    return symbol;
}

static struct couple_operator operator_at(const struct relocation *relocation)
{
    return unpack_couple_operator(
        image_get(&relocation->section->contents, relocation->offset, couple_operator_bits));
}

static void lift_reference(struct mcp_reader *r, uint64_t pointer, struct symbol *symbol)
{
    struct code_address address = mcp_pointer_address(pointer);
    struct relocation *relocation =
        add_relocation(r->module, mcp_code_at(r, address), mcp_address_offset(address),
                       couple_operator_bits, RELOCATION_LINK);
    if (operator_at(relocation).is_other_operator ||
        relocation->offset + relocation->width > relocation->section->size)
        relocation->width = SYLLABLE_BITS;
    relocation->symbol = symbol;
    mcp_keep_pointer(r->job, &relocation->attributes, pointer, 0);
}

static size_t *lists_named(struct mcp_reader *r, const char *name)
{
    size_t *count = map_find_text(&r->list_counts, name);
    if (!count)
        map_set_text(&r->list_counts, name, count = NEW(r->job, size_t));
    return count;
}

bool mcp_lift_references(struct mcp_reader *r, const struct mcp_entry *list, struct symbol *symbol,
                         struct value *record)
{
    const struct image *pointers = &list->words;
    for (size_t i = 0; i < pointers->count; i++)
        if (!mcp_code_at(r, mcp_pointer_address(image_unit(pointers, i))))
            return false;
    if (!pointers->count)
        return false;
    struct lifted_list *lifted = NEW(r->job, struct lifted_list);
    *lifted = (struct lifted_list){list, record, symbol, r->module->relocations.count};
    APPEND(r->job, r->lists, lifted);
    if (symbol)
        ++*lists_named(r, symbol->name);
    for (size_t i = 0; i < pointers->count; i++)
        lift_reference(r, image_unit(pointers, i), symbol);
    return true;
}

// The operator itself says which entry of the dictionary it means.
static void aim_at_dictionary(struct mcp_reader *r, struct relocation *relocation)
{
    const struct image *code = &relocation->section->contents;
    struct couple_operator op = operator_at(relocation);
    int64_t index = op.dictionary_index;
    if (image_get(code, relocation->offset, SYLLABLE_BITS) == MPCW)
        index = mcp_pointer_address(image_unit(code, relocation->offset / WORD_BITS + 1)).segment;
    else if (op.is_other_operator || !op.level_is_odd)
        return;
    relocation->symbol = map_find_number(&r->dictionary_symbols, index);
    if (!relocation->symbol)
        relocation->target = map_find_number(&r->sections, index);
}

void mcp_finish_references(struct mcp_reader *r)
{
    int64_t number = 0;
    EACH (list, r->lists) {
        if (list->symbol && *lists_named(r, list->symbol->name) == 1)
            continue;
        set_number(r->job, &list->record, KEY_list, ++number);
        for (size_t i = 0; i < list->entry->words.count; i++) {
            struct relocation *relocation = r->module->relocations.items[list->first + i];
            set_number(r->job, &relocation->attributes, KEY_list, number);
            if (!list->symbol && is_info(list->entry, SC_D1_REFERENCES))
                aim_at_dictionary(r, relocation);
        }
    }
}

static void measure_segments(const struct mcp_entry *entry, int64_t *words)
{
    EACH (child, entry->children)
        measure_segments(child, words);
    for (size_t i = 0; class_of(entry)->contents == CONTENTS_REFERENCES && i < entry->words.count;
         i++) {
        struct code_address address = mcp_pointer_address(image_unit(&entry->words, i));
        int64_t needed = words_for(mcp_address_offset(address) + couple_operator_bits);
        if (words[address.segment] < needed)
            words[address.segment] = needed;
    }
}

void mcp_imagine_segments(struct mcp_reader *r)
{
    int64_t *words = allocate(r->job, SEGMENT_LIMIT, sizeof *words);
    measure_segments(r->description, words);
    for (int64_t i = 1; i < SEGMENT_LIMIT; i++) {
        if (!words[i])
            continue;
        struct section *section =
            add_section(r->module, mcp_section_name(r->job, true, i), SECTION_CODE);
        section->size = words[i] * WORD_BITS;
        map_set_number(&r->sections, i, section);
    }
    if (r->module->sections.count)
        add_remark(r->module, "the code is not in this file: its sections have no contents, and "
                              "end with the last reference into them");
}
