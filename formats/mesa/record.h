// A Mob or BCD is a graph of small records in some thirty tables. The reader turns bytes into that
// graph and the graph into a model; the writer goes the other way. This is the graph.
//
// A layout gives each field a role as well as a place. The role says how a 16-bit host stored the
// field, what it points at, and where the model keeps it. So one loop reads every record, one
// writes it, and one moves the fields that have no neutral meaning to or from the model: those
// that differ from the usual become attributes, or origins if only an exact copy needs them.
//
// In the graph every number is as a 32-bit host has it, whatever the file's form. dialect.h
// says how a BCD fits in.
#ifndef FORMATS_MESA_RECORD_H
#define FORMATS_MESA_RECORD_H

#include "formats/layout.h"

enum { MOB_BYTE = 8, MOB_WORD = 32, MOB_WORD_BYTES = 4, MOB_LINK_BITS = 32 };

// The file's own tables, and then a symbol segment's in the order of its directory.
enum mob_table {
    MOB_STRINGS,
    MOB_CONFIGURATIONS,
    MOB_MODULES,
    MOB_IMPORTS,
    MOB_EXPORTS,
    MOB_VARIABLES,
    MOB_SEGMENTS,
    MOB_FILES,
    MOB_SPACES,
    MOB_INSTANCES,
    MOB_TYPES,
    MOB_TYPE_MAP,
    MOB_FRAME_PACKS,
    MOB_LINKS,
    MOB_LITERAL_FRAGMENTS,
    MOB_TYPE_FRAGMENTS,
    MOB_ENTRY_VECTORS,
    MOB_ATOMS,
    MOB_ATOM_NAMES,
    MOB_RUNTIME,

    MOB_HASH_VECTOR,
    MOB_NAMES,
    MOB_NAME_TEXT,
    MOB_OUTER_PACKS,
    MOB_INNER_PACKS,
    MOB_CONSTANTS,
    MOB_SYMBOLS,
    MOB_CONTEXTS,
    MOB_DIRECTORY,
    MOB_BODIES,
    MOB_EXTENSIONS,
    MOB_TREES,
    MOB_LITERALS,
    MOB_STRING_LITERALS,
    MOB_ENTRY_MAP,
    MOB_SPARE,
    MOB_TABLE_COUNT,
};

enum mob_role {
    // The writer works these out.
    ROLE_IS,    // has its usual value, by which the layout is known
    ROLE_COUNT, // of the items or characters that follow the record

    // Attributes
    ROLE_FLAG,
    ROLE_CHOICE,  // one of `choices`
    ROLE_NUMBER,  // unsigned
    ROLE_INTEGER, // signed
    ROLE_UNITS,   // counts the host's addressing units
    ROLE_FOREIGN, // a tagged index into another file's tables
    ROLE_SLOT,    // a small number that Xerox's mapper forgets to exchange
    ROLE_STAMP,
    ROLE_LINK,
    ROLE_NAME,
    ROLE_INDEX,     // of a record in `table`
    ROLE_TREE_LINK, // of a record or name in the table that its tag gives

    // Origins
    ROLE_PAD,   // copied from memory as it stood
    ROLE_NOTE,  // a number that the compiler kept for itself
    ROLE_STALE, // likewise, a tagged index
    ROLE_PLACE, // an offset or size in the file, in addressing units

    ROLE_VARIES, // with the record's other fields: see mob_field
};

struct mob_field {
    const char *key;
    enum mob_role role;
    int64_t usual;
    const char *const *choices; // ends with NULL
    enum mob_table table;
    bool soft;     // an index that may lead nowhere, and is then kept as a number
    bool neutral;  // an index that the model holds as a type
    bool unmapped; // Xerox's mapper leaves it as it was
};

#define IS(value) .role = ROLE_IS, .usual = (value)
#define COUNTER .role = ROLE_COUNT
#define FLAG .role = ROLE_FLAG
#define FLAG_SET .role = ROLE_FLAG, .usual = 1
#define ONE_OF(names) .role = ROLE_CHOICE, .choices = (names)
#define NUMBER .role = ROLE_NUMBER
#define USUALLY(value) .role = ROLE_NUMBER, .usual = (value)
#define INTEGER .role = ROLE_INTEGER
#define UNITS .role = ROLE_UNITS
#define FOREIGN .role = ROLE_FOREIGN
#define SLOT .role = ROLE_SLOT
#define STAMP .role = ROLE_STAMP
#define LINK .role = ROLE_LINK
#define NAME .role = ROLE_NAME
#define UNMAPPED_NAME .role = ROLE_NAME, .unmapped = true
#define TO(target) .role = ROLE_INDEX, .table = MOB_##target
#define MAYBE(target) TO(target), .soft = true
#define A_TYPE TO(SYMBOLS), .neutral = true
#define TREE_LINK .role = ROLE_TREE_LINK, .table = MOB_TREES
#define PAD .role = ROLE_PAD
#define NOTE(value) .role = ROLE_NOTE, .usual = (value)
#define STALE(value) .role = ROLE_STALE, .usual = (value)
#define PLACE .role = ROLE_PLACE
#define VARIES .role = ROLE_VARIES

struct mob_record;

struct mob_layout {
    struct layout bits;
    const struct mob_field *fields;
    const char *class;             // tells it from the other layouts of its table
    const struct mob_layout *item; // of the records that follow, if any do
    const char *items_key;
    bool text; // characters follow, in the room that the field after their count gives
    const struct mob_field *(*refine)(const struct mob_record *record, size_t index);
};

struct mob_slot {
    int64_t number;
    void *record;     // that an index or name leads to; NULL for a null one
    const char *text; // of a name
};

typedef LIST(struct mob_record *) mob_records;

// The tables of the file itself, or of one of its symbol segments.
struct mob_space {
    struct job *job;
    const struct mob_dialect *dialect;
    struct mob_space *file; // the former, in both cases
    mob_records tables[MOB_TABLE_COUNT];
    struct mob_record *header, *fine_grain;
    struct mob_record *self; // what a file index leads to when it means this very file
    struct mob_record *mode, *unspecified; // the types with fixed places
    unsigned ordinal;                      // among the file's segments
};

// The record's slots follow it, one for each field.
struct mob_record {
    const struct mob_layout *layout;
    const struct mob_shape *shape; // in a BCD
    struct mob_space *space;
    enum mob_table table;
    int64_t at; // in bytes, in that table
    bool first; // it must stand before those that have no fixed place
    mob_records items;
    const char *text;
    struct mob_space *contents; // of a segment record whose symbols lie in this file
    unsigned use;               // of an identifier: an enum mob_use
    unsigned uses;              // how many indexes lead here
    unsigned type_uses;         // how many of those are neutral
    struct value *attributes, *origin;
    struct mob_declaration *declaration; // of an identifier: see defaults.h
    void *note;                          // the reader's or writer's own
};

// MOB_RECORD(tag, title, bits, FIELDS, more members of the layout) gives `struct mob_tag` with a
// slot for each field, and mob_tag_layout. Layouts that begin alike may share one struct.
#define MOB_SLOT(key, offset, width, ...) struct mob_slot key;
#define MOB_STRUCT(tag, FIELDS)                                                                    \
    struct mob_##tag {                                                                             \
        struct mob_record record;                                                                  \
        FIELDS(MOB_SLOT)                                                                           \
    };

#ifdef MOB_DEFINE_LAYOUTS
#define MOB_PLACE(key, offset, width, ...) {#key, offset, width, UNSIGNED},
#define MOB_ROLE(name, offset, width, ...) {.key = #name, __VA_ARGS__},
#define MOB_LAYOUT(tag, title, size, FIELDS, ...)                                                  \
    static const struct field tag##_places[] = {FIELDS(MOB_PLACE)};                                \
    static const struct mob_field tag##_roles[] = {FIELDS(MOB_ROLE)};                              \
    const struct mob_layout mob_##tag##_layout = {                                                 \
        .bits = {title, size, COUNT(tag##_places), tag##_places},                                  \
        .fields = tag##_roles,                                                                     \
        __VA_ARGS__};
#else
#define MOB_LAYOUT(tag, title, size, FIELDS, ...) extern const struct mob_layout mob_##tag##_layout;
#endif

#define MOB_RECORD(tag, title, size, FIELDS, ...)                                                  \
    MOB_STRUCT(tag, FIELDS) MOB_LAYOUT(tag, title, size, FIELDS, __VA_ARGS__)
#define ITEMS(tag, key) .item = &mob_##tag##_layout, .items_key = (key)

#define MOB_NUMBER(F) F(number, 0, 32, NUMBER)
MOB_RECORD(number, "number", 32, MOB_NUMBER)

// A word of a table whose records are not known. Only a BCD has it.
MOB_LAYOUT(word, "word", 0, MOB_NUMBER)

enum { MOB_MOST_FIELDS = 40 };

struct mob_table_facts {
    const char *title, *key;
    const struct mob_layout *const *layouts; // the first is the usual one; NULL ends them
    unsigned tag;                            // of its indexes, in a symbol segment
    bool nested;        // the model has no entity for its records, but holds them in attributes
    bool null_at_start; // else its null index is all ones
};

extern const struct mob_table_facts mob_tables[MOB_TABLE_COUNT];

// A record with the usual value in each field. It stands in no table.
void *mob_record_new(struct mob_space *space, const struct mob_layout *layout) FRESH;
struct mob_space *mob_file_space(struct job *job, const struct mob_dialect *dialect) FRESH;
struct mob_space *mob_segment_space(struct mob_space *file) FRESH;

static inline struct mob_slot *mob_slots(const struct mob_record *record)
{
    return (struct mob_slot *)(record + 1);
}

static inline bool mob_is(const void *record, const struct mob_layout *layout)
{
    return record && ((const struct mob_record *)record)->layout == layout;
}

// The role of a field in this record. It stays ROLE_VARIES while that is not known.
const struct mob_field *mob_field(const struct mob_record *record, size_t index);

// The slot that counts the record's items or characters, or NULL.
struct mob_slot *mob_counter(const struct mob_record *record);

// In bytes, with what follows the record.
int64_t mob_record_size(const struct mob_record *record);

void mob_reverse(mob_records *records);

// The table that holds the space's names.
enum mob_table mob_name_table(const struct mob_space *space);

// The value of a null index.
int64_t mob_null(enum mob_table table);

// Attributes refer to a record by the label that its own attributes give, to a file by its name,
// or by one of these.
#define MOB_NO_RECORD "(none)"
#define MOB_THIS_FILE "(this file)"

// The attribute that says a flag is not set, or that there is no name, where that is unusual.
const char *mob_negation(struct job *job, const struct mob_field *field) FRESH;

// Cedar's characters are octets; the model has the same code points. `what` is for the message.
const char *mob_text(struct job *job, struct bytes characters) FRESH;
struct bytes mob_characters(struct job *job, const char *text, const char *what);

#endif
