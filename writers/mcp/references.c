// Reference lists, from relocations.
//
// A relocation goes in the list that its attribute "list" names. One without that attribute, or
// that now leads to another symbol than the list's item, goes to the item with its symbol's name:
// into the list without a number among that item's "entries", or else into a new one.
#include "formats/mcp/keys.h"
#include "writers/mcp/writer.h"

#include <inttypes.h>

static struct reference_list *new_list(struct mcp_writer *w)
{
    struct reference_list *list = NEW(w->job, struct reference_list);
    APPEND(w->job, w->lists, list);
    return list;
}

static struct reference_list *numbered_list(struct mcp_writer *w, int64_t number)
{
    struct reference_list *list = map_find_number(&w->numbered_lists, number);
    if (!list)
        map_set_number(&w->numbered_lists, number, list = new_list(w));
    return list;
}

static struct reference_list *named_list(struct mcp_writer *w, const char *name)
{
    struct reference_list *list = map_find_text(&w->named_lists, name);
    if (!list)
        map_set_text(&w->named_lists, name, list = new_list(w));
    return list;
}

static bool wants_relocations(struct job *job, const struct value *record)
{
    struct keyword keyword;
    return !get_value(record, KEY_pointers) && !get_value(record, KEY_words) &&
           mcp_class_named(get_text(job, record, KEY_entry, ""), &keyword) &&
           mcp_class(keyword.universal_class, keyword.subclass)->contents == CONTENTS_REFERENCES;
}

void mcp_note_lists(struct mcp_writer *w, const struct value *attributes, const char *holder)
{
    EACH_ITEM (record, get_list(w->job, attributes, KEY_entries)) {
        if (get_value(record, KEY_list)) {
            numbered_list(w, get_number(w->job, record, KEY_list, 0))->holder = holder;
        } else if (holder && wants_relocations(w->job, record)) {
            named_list(w, holder)->records++;
            map_set_pointer(&w->unnumbered_records, record, named_list(w, holder));
        }
    }
}

static struct reference_list *list_for(struct mcp_writer *w, const struct relocation *relocation)
{
    const char *name = relocation->symbol ? relocation->symbol->name : NULL;
    if (get_value(relocation->attributes, KEY_list)) {
        struct reference_list *list =
            numbered_list(w, get_number(w->job, relocation->attributes, KEY_list, 0));
        if (!name || !list->holder || same_text(list->holder, name))
            return list;
    }
    return name ? named_list(w, name) : &w->loose_list;
}

static void set_subject(struct job *job, const struct relocation *relocation)
{
    mcp_set_subject(job, "relocation in", relocation->section->name);
}

void mcp_gather_references(struct mcp_writer *w)
{
    EACH (relocation, w->module->relocations) {
        bool plain = relocation->kind == RELOCATION_LINK || relocation->kind == RELOCATION_CALL ||
                     relocation->kind == RELOCATION_ADDRESS;
        if (!plain || relocation->subtract || relocation->addend) {
            set_subject(w->job, relocation);
            fail(w->job, "a reference list holds only links, without an addend");
        }
        struct reference_list *list = list_for(w, relocation);
        APPEND(w->job, list->relocations, relocation);
    }
}

static struct image pointers_of(struct mcp_writer *w, struct reference_list *list)
{
    struct image words = mcp_no_words();
    if (list->relocations.count && (list->written || list->records > 1))
        fail(w->job, "two reference lists claim the same relocations; the attribute \"list\" must "
                     "tell them apart");
    list->written = true;
    EACH (relocation, list->relocations) {
        struct code_address address = mcp_address_in(w, relocation->section, relocation->offset);
        mcp_append(w->job, &words, mcp_kept_pointer(w->job, relocation->attributes, address, 0));
    }
    return words;
}

struct image mcp_references_of(struct mcp_writer *w, const struct value *record)
{
    struct reference_list *list = get_value(record, KEY_list)
                                      ? numbered_list(w, get_number(w->job, record, KEY_list, 0))
                                      : map_find_pointer(&w->unnumbered_records, record);
    return list ? pointers_of(w, list) : mcp_no_words();
}

static enum subclass list_subclass(const struct variable *variable)
{
    if (!variable ||
        (expr_is(variable->location, EXPR_COUPLE) && variable->location->n[0] == DICTIONARY_LEVEL))
        return SC_D1_REFERENCES;
    return variable->storage == STORAGE_STATIC ? SC_OWN_REFERENCES : SC_GLOBAL_REFERENCES;
}

void mcp_lower_new_references(struct mcp_writer *w, const struct variable *variable,
                              entry_list *entries)
{
    struct reference_list *list =
        variable ? map_find_text(&w->named_lists, variable->name) : &w->loose_list;
    if (list && list->relocations.count && !list->written && !list->records)
        APPEND(w->job, *entries,
               mcp_leaf(w->job, list_subclass(variable), SLOT_OTHER, pointers_of(w, list)));
}

void mcp_check_references(const struct mcp_writer *w)
{
    EACH (list, w->lists) {
        if (list->written || !list->relocations.count)
            continue;
        const struct relocation *first = list->relocations.items[0];
        set_subject(w->job, first);
        fail(w->job, "no entry has its list, number %" PRId64,
             get_number(w->job, first->attributes, KEY_list, 0));
    }
}
