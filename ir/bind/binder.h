// The binder of Gnosis (later KeyKOS), as its manual describes it, working on the model.
//
// A control section becomes a *block*. Blocks are strung into *blocklists*, and what is known of
// a list's address is its *location*: the low bits, as an address and a power of two. A list
// goes through these states:
//
//     nascent --make_loadable--> loadable --make_gravid--> gravid --a child--> read-write
//                                    |                                            |
//                                    +--make_read_only--> read-only <-------------+
//
// Operations name a list by any block in it, and NULL stands for a name that found nothing. They
// return the manual's codes, of which 0 is success. What the manual has no code for fails the
// job: changing a constant binder, or outgrowing the address space.
//
// Unlike the model, the binder counts octets, unless a comment says bits.
#ifndef IR_BIND_BINDER_H
#define IR_BIND_BINDER_H

#include "ir/model.h"

enum {
    LOG_PAGE = 12,
    LOG_ADDRESS_SPACE = 48,
    WIDEST_USE = 48, // bits
    TABLE_NAME_LIMIT = 63,
};

enum list_state { NASCENT, LOADABLE, GRAVID, READ_WRITE, READ_ONLY };

// Indexed by list_state.
extern const char *const list_state_names[];

// Stands for every address that leaves `address` when divided by 2 to the `log_modulus`.
struct location {
    int64_t address;
    int log_modulus;
};

// What a debugger needs of one deck. It never changes.
struct symbol_table {
    const char *name; // may be NULL
    const char *file; // for messages; may be NULL
    const struct module *module;
    struct map blocks; // the block that took each section's text
    struct map twins;  // the block that was preferred to each other section
};

struct definition {
    const char *name;
    struct block *block;
    int64_t offset;
    const struct symbol *symbol; // that it came from, if any
};

enum use_source {
    SOURCE_SYMBOL,       // by `name`
    SOURCE_BOUND,        // a symbol without a name: the start of `block`
    SOURCE_DUMMY,        // the offset of the external dummy section `name`
    SOURCE_DUMMY_LENGTH, // a CXD
};

// Adds its source to a field of a block's string. One without a field only requires its source.
struct use {
    enum use_source source;
    const char *name;
    struct block *block; // of the source; set for a symbol once the use is applied
    int64_t last_bit;    // the field's least significant
    unsigned width;
    bool subtract, required;
    int64_t fallback;                    // what the field gets if the source stays undefined
    const struct relocation *relocation; // that it came from, if any
};

enum block_kind {
    BLOCK_SECTION,
    BLOCK_COMMON,  // no control section has given it a string yet
    BLOCK_KEY,     // only reserves its addresses: there is no kernel here to put a key there
    BLOCK_PADDING, // the manual's vacuous block
};

struct block {
    enum block_kind kind;
    const char *name;    // that of its naming definition, or NULL
    struct image string; // may be shorter than the block
    int64_t length;
    bool textless; // the linkage editor would put it after those that have text
    bool repeated; // a later section of its name was ignored
    LIST(struct definition *) definitions;
    LIST(struct use *) uses, dropped;  // the latter for want of a definition
    const struct symbol_table *table;  // of the first deck that had it, or NULL
    const struct section *section;     // that gave it its string, or NULL
    const struct symbol_table *source; // of that section's deck

    struct blocklist *list;
    struct block *next;
    int64_t position; // less the list's `start`, its offset in the list
};

struct blocklist {
    const struct binder *owner;
    enum list_state state; // in its owner: see state_in
    struct location location;
    struct block *first, *last;
    size_t count;
    int64_t start, length;
};

struct dummy_section {
    const char *name;
    int64_t length, alignment;
    int64_t offset; // -1 until it is frozen
};

typedef LIST(struct block *) block_array;
typedef LIST(struct blocklist *) blocklist_array;

struct binder {
    struct job *job;
    const struct binder *parent;
    bool constant; // a child or a segment has been made from it
    bool as_ibm;   // where the manual and IBM's linkage editor differ, it follows the latter
    block_array new_blocks; // the manual's block array: what the last operation made
    LIST(const struct symbol_table *) tables;
    LIST(struct dummy_section *) dummies; // its ancestors' too
    bool frozen;
    int64_t dummy_length;

    // The rest is private.
    block_array sections, others; // its own, in the order in which they came
    struct map definitions, dummies_by_name, table_names;
    struct map *long_names; // what each last led to, by pointer
    size_t changes;         // of `definitions`
    struct map states;      // of ancestors' gravid lists, of which it has its own copy
    bool dummy_length_used;
};

// binder.c

// A child sees all that its ancestors hold, where they put it, and can change none of it but its
// own copies of their gravid lists. The parent may be NULL, and becomes constant.
struct binder *binder_new(struct job *job, struct binder *parent) FRESH;

// These look in the ancestors too, and give NULL if there is none.
const struct definition *find_definition(const struct binder *binder, const char *name);
struct block *find_block(const struct binder *binder, const char *symbol);

// The binder's own blocks but for padding, as IBM's linkage editor orders them: control
// sections as they came, and then the rest.
block_array own_blocks(const struct binder *binder);

// Moves the sections that have no text after the others.
void put_textless_last(struct binder *binder);

enum list_state state_in(const struct binder *binder, const struct blocklist *list);

// The name of a block, or what stands for it in messages and maps.
const char *block_title(const struct block *block) FRESH;

enum { KEY_BAD_MODULUS = 1 };
int new_key_block(struct binder *binder, int64_t log_modulus);

enum { NAME_NO_BLOCK = 1, NAME_TAKEN, NAME_ALREADY_NAMED };
int name_block(struct binder *binder, struct block *block, const char *name);

// Gives an offset to each external dummy section that has none, in the order in which they came.
void freeze_dummies(struct binder *binder);

// ingest.c

// Where a deck comes from. Each step may fail the job, and any but `read` may be NULL.
struct deck_producer {
    void (*open)(void *context);
    void (*transmit)(void *context);
    struct module *(*read)(void *context);
    void *context;
    const char *file;
};

// Up to INGEST_MALFORMED, the severity of the worst error. One of the first severity is a
// warning of the job, and the first of any other is left in job->error.
enum {
    INGEST_DUPLICATE = 1,
    INGEST_ERROR,
    INGEST_MALFORMED,
    INGEST_TABLE_NAME_TAKEN = 16,
    INGEST_CANNOT_OPEN,
    INGEST_CANNOT_READ = 19,
};
int ingest_deck(struct binder *binder, const char *table_name,
                const struct deck_producer *producer);

// blocklist.c

enum { NO_SUCH_LIST = 1 };

enum { LOCATION_PAST_MODULUS = 2, LOCATION_CONFLICTS, LOCATION_MODULUS_SHRINKS };
int set_location(struct binder *binder, struct block *block, struct location location);

enum {
    CONCATENATE_NO_FIRST = 1,
    CONCATENATE_NO_SECOND,
    CONCATENATE_FIRST_NOT_NASCENT,
    CONCATENATE_SECOND_NOT_NASCENT,
    CONCATENATE_SAME_LIST,
};
int concatenate(struct binder *binder, struct block *first, struct block *second);

enum { PAD_BAD_MODULUS = 2, PAD_NOT_NASCENT };
int pad_list(struct binder *binder, struct block *block, int64_t log_modulus);

enum { WRONG_STATE = 2 };
int make_gravid(struct binder *binder, struct block *block);
int make_read_only(struct binder *binder, struct block *block);

static inline int64_t block_offset(const struct block *block)
{
    return block->position - block->list->start;
}

// The least of the addresses that a block may yet have.
int64_t block_address(const struct block *block);

// uses.c

enum lack {
    LACKS_DEFINITION,
    LACKS_LOCATION, // fewer bits of the source's address are known than the field has
    LACKS_OFFSET,   // the dummy sections are not frozen
};

struct unsatisfied {
    const struct block *user;
    const struct use *use;
    enum lack lack;
};

typedef LIST(struct unsatisfied *) unsatisfied_list;

// Pads the list to pages, and applies its uses. It applies none if any is unsatisfied, and adds
// all such to the report.
enum { LOADABLE_UNSATISFIED = 3 };
int make_loadable(struct binder *binder, struct block *block, unsatisfied_list *report);

// Makes the list's uses of undefined symbols not required, and adds them to the report.
void waive_undefined(struct binder *binder, struct block *block, unsatisfied_list *report);

// The lists of the roots, and all that they require.
blocklist_array closure(const struct binder *binder, const block_array *roots);

// segment.c

// A list in an address space.
struct placement {
    const struct blocklist *list;
    int64_t address;
    bool writable;
    size_t order; // in the closure
};

struct address_space {
    LIST(struct placement *) placements; // by address
    struct module *module;               // linked: it has segments, and no relocations
    struct map sections;                 // of blocks
};

// The manual's l-segment: the closure of the roots, each list at its address. It fails if a list
// is neither gravid nor allocated, or overlaps another. Execution begins at `entry` if it is not
// NULL, and else at the first starting point of a symbol table. The binder becomes constant.
struct address_space make_segment(struct binder *binder, const block_array *roots,
                                  const char *entry);

// Gives the linked module a relocation for each use, so that it can be loaded at any address.
void keep_relocations(const struct address_space *space);

// The octets from the doubleword of the first section or common to the end of the last.
struct bytes flat_image(const struct address_space *space);

#endif
