// The writer of Mobs and BCDs works in two steps. The first lowers the model into the graph of
// records that formats/mesa/record.h describes: each record starts with its usual values, and its
// entity's attributes and origin then change them. The second gives the records their places,
// rebuilds the name tables and hash chains, and writes the bytes in the host's form.
//
// Origins only rank records and propose places, so any of them may be missing or out of date.
#ifndef WRITERS_MESA_WRITER_H
#define WRITERS_MESA_WRITER_H

#include "formats/mesa/defaults.h"
#include "formats/mesa/items.h"
#include "formats/mesa/mob/form.h"

enum { MOB_TRAILING_LIMIT = 16 << 20 }; // zero bytes that an origin may add at a file's end

// An index that waits for the record with its label.
struct mob_reference {
    struct mob_slot *slot;
    struct mob_record *record;
    const struct mob_field *field;
    const char *label;
};

struct mob_writer {
    struct job *job;
    const struct module *module;
    const struct mob_form *form;
    struct mob_space *space;
    struct mob_record *runtime;
    mob_records runtime_lists;
    struct map labels, files; // records by label, and files by name
    LIST(struct mob_reference) references;
    struct map modules;               // records by unit, and imports and exports by symbol
    struct map units, configurations; // both by a module's name
    struct map code_segments;         // of a BCD, by section
    struct map bases;                 // each unit's module symbol, if that lies in a section
    struct map entries;               // the code of each of a BCD's entries, by module and number
    LIST(struct lowerer *) segments;
};

// file.c: the steps that both formats take. The first lowers the model, and the second gives the
// records their places.
struct mob_writer *mob_lower(const struct module *module, const struct mob_dialect *dialect,
                             const struct mob_form *form) FRESH;
void mob_arrange(struct mob_writer *writer);
// `kept` says that all parts have the places of their origins.
void mob_put_residue(const struct mob_writer *writer, struct image *file, bool kept);

// bcd/code.c
void bcd_set_entry(struct mob_writer *writer, struct mob_module *module, int64_t entry,
                   struct range code);
void bcd_lower_lines(struct mob_writer *writer);

// attributes.c. A record takes the attributes and origin of its entity, or those that are nested in
// its parent's under a key.
void *mob_add(struct mob_space *space, enum mob_table table, const struct mob_layout *layout) FRESH;
void mob_take(struct mob_writer *writer, void *any, const struct value *attributes,
              const struct value *origin);
void mob_take_nested(struct mob_writer *writer, void *record, const void *parent, const char *key);
bool mob_has_flag(const struct value *record, const char *prefix, const char *key,
                  const char *suffix);
bool mob_has_label(const void *record, const char *key);
bool mob_has_nested(const void *record, const char *key);
const struct mob_layout *mob_class(const struct mob_space *space, const struct value *attributes,
                                   enum mob_table table, const struct mob_layout *usual);
void mob_apply(struct mob_writer *writer, void *any);
void mob_apply_field(struct mob_writer *writer, void *any, struct mob_slot *slot);
void mob_apply_rest(struct mob_writer *writer, struct mob_space *space, enum mob_table table);
void mob_refer(struct mob_writer *writer, void *any, struct mob_slot *slot, const char *key,
               enum mob_table table);
void mob_resolve_labels(struct mob_writer *writer);

// modules.c and items.c
void mob_lower_modules(struct mob_writer *writer);
void mob_add_fragment(struct mob_writer *writer, struct mob_module *module);
void mob_lower_items(struct mob_writer *writer);
void mob_lower_interfaces(struct mob_writer *writer);

// scopes.c: makes a segment from a unit's scopes, variables and types. Values that depend on the
// whole graph wait for mob_finish_symbols, after the labels are resolved.
struct mob_space *mob_lower_symbols(struct mob_writer *writer, const struct unit *unit,
                                    const void *owner) FRESH;
void mob_finish_symbols(struct mob_writer *writer);

// declare.c
struct mob_identifier *mob_declare_own(struct mob_space *space, const struct symbol *symbol,
                                       int64_t entry) FRESH;
struct mob_identifier *mob_declare_item(struct mob_space *space, const char *interface,
                                        const char *name, int64_t slot,
                                        const struct symbol *symbol) FRESH;

// place.c: a part of the file, of a symbol segment or of the run-time block.
struct mob_part {
    const char *key;
    struct image bytes;
    int64_t alignment;
    bool nowhere;               // if empty, its offset is 0
    const struct value *origin; // its place, if that is not among its container's parts
    bool moved;                 // it is not as its origin describes it
    int64_t at, stated_size;    // the results, in bytes
};

typedef LIST(struct mob_part *) mob_parts;

struct mob_part *mob_add_part(struct job *job, mob_parts *parts, const char *key,
                              struct image bytes) FRESH;
// Gives the parts their places from `start` on, and pastes them into `whole`. Returns whether they
// all have the places of their origins. If not, they follow each other in the order of the list.
bool mob_place(const struct mob_writer *writer, const struct mob_record *container,
               mob_parts *parts, int64_t start, struct image *whole);
const struct value *mob_part_origin(const struct mob_record *container, const char *key);

// records.c
void mob_order_records(struct job *job, mob_records *records);
void mob_order(struct mob_space *space, enum mob_table table);
// Sets the fields that count a record's text or items.
void mob_count_contents(struct mob_record *record);
void mob_allot(struct mob_space *space, enum mob_table table);
void mob_put(const struct mob_writer *writer, struct image *image, int64_t at, const void *any);
struct image mob_table_bytes(const struct mob_writer *writer, const struct mob_space *space,
                             enum mob_table table);
// Puts a directory's entry for the part, and returns the place after it.
int64_t mob_put_extent(const struct mob_writer *writer, struct image *image, int64_t at,
                       const struct mob_part *part);

// names.c: enters every name that the space's records have, and returns the table of their
// text.
struct image mob_enter_names(struct mob_writer *writer, struct mob_space *space);

// segment.c
void mob_arrange_segment(struct mob_space *space);
// Adds the part for a segment record that has symbols, and leaves it in the record's note.
void mob_add_segment_part(struct mob_writer *writer, mob_parts *parts, struct mob_segment *segment);

#endif
