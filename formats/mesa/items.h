// A link is only a kind, a module's number and an offset. This finds what it means: the module or
// import with that number, and the identifier that names the item, if a symbol segment has one.
#ifndef FORMATS_MESA_ITEMS_H
#define FORMATS_MESA_ITEMS_H

#include "formats/mesa/mob/symbols.h"
#include "formats/mesa/mob/tables.h"

// Where a link stands: a BCD's identifiers name an imported item by that.
struct mob_link_place {
    const struct mob_module *module;
    int64_t number;
};

struct mob_items {
    struct mob_space *file;
    struct map modules, imports; // by number
    struct map by_link, by_name; // the outermost identifiers of each segment
    struct map by_version;       // the segments
    struct map by_number;        // the imported items of each segment of a BCD
    struct map by_slot;          // the items of interfaces
    struct map positions;        // in the external variable records
};

// Indexes the file, whose identifiers must all have their use.
struct mob_items mob_items_of(struct mob_space *file);

// For identifiers and external variables that are added later.
void mob_add_own(struct mob_items *items, struct mob_identifier *identifier);
void mob_add_slot(struct mob_items *items, const char *interface, int64_t slot,
                  struct mob_identifier *identifier);
void mob_add_position(struct mob_items *items, const struct mob_record *variables, size_t index);

// These give NULL if there is none.
struct mob_space *mob_symbols_of(const struct mob_module *module);
struct mob_identifier *mob_own_named(const struct mob_items *items, const struct mob_module *module,
                                     const char *name);
struct mob_identifier *mob_own_linked(const struct mob_items *items, struct mob_link link);
struct mob_identifier *mob_item_in_slot(const struct mob_items *items, const char *interface,
                                        int64_t slot);
struct mob_identifier *mob_imported(const struct mob_items *items, const struct mob_import *import,
                                    struct mob_link link, struct mob_link_place place);
struct mob_identifier *mob_exported(const struct mob_items *items, const struct mob_export *export,
                                    const struct mob_exported *item);

// The offset of a link of that kind to one of the module's own identifiers, or -1.
int64_t mob_own_offset(const struct mob_items *items, const struct mob_module *module,
                       const struct mob_identifier *identifier, int64_t kind);

// What the offset of a link to an exported type counts: in a Mob its record, and in a BCD its word.
int64_t mob_type_link_step(const struct mob_space *file);

// An item without a name goes by that of its interface or module, and its slot or offset.
const char *mob_item_number(struct job *job, const char *owner, int64_t number) FRESH;

// The reverse: the last part of a symbol's name, or NULL if that is such a number; and the number.
const char *mob_item_name(const char *symbol);
int64_t mob_item_slot(const char *symbol, int64_t fallback);

extern const enum symbol_kind mob_symbol_kinds[4]; // for each kind of link

#endif
