// BindInfo as a tree of entries: what the reader parses and then lifts into the model, and what
// the writer builds from the model and then flattens into words.
//
// The model files an entry's children by what they mean: a name, a location, variables,
// attributes. Each such place is a slot, with a letter. A writer takes the slots in the order
// below unless the parent's origin has an "order", which is one letter for each child.
#ifndef FORMATS_MCP_ENTRY_H
#define FORMATS_MCP_ENTRY_H

#include "formats/mcp/classes.h"

enum slot {
    SLOT_PROCEDURE_DIRECTORY = 'd',
    SLOT_NAME = 'n',
    SLOT_COUPLES = 'c',
    SLOT_COUNT = 'k', // of parameters or dimensions
    SLOT_SIZES = 'z',
    SLOT_PARAMETERS = 'p',
    SLOT_ITEM = 'i',
    SLOT_OWNS = 'o',
    SLOT_GLOBALS = 'g',
    SLOT_SCOPE = 's',
    SLOT_ENTRY_POINT = 'f',
    SLOT_OTHER = 'e', // one of the attribute "entries"
};

#define SLOT_ORDER "dnckzpiogsfe"

typedef LIST(struct mcp_entry *) entry_list;

struct mcp_entry {
    struct keyword keyword; // the writer sets the count only where it is not the length
    bool is_tree;
    bool is_raw;        // words among entries that are no entry, and so have no keyword
    struct image words; // of a leaf
    entry_list children;
    enum slot slot;
};

static inline bool is_info(const struct mcp_entry *entry, enum subclass subclass)
{
    return entry->keyword.universal_class == UC_INFO && entry->keyword.subclass == subclass;
}

static inline const struct mcp_class *class_of(const struct mcp_entry *entry)
{
    return mcp_class(entry->keyword.universal_class, entry->keyword.subclass);
}

#endif
