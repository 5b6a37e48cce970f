// Reads an MCP codefile, or a program description cut out of one.
//
// BindInfo is first parsed into trees of entries (tree.c, directory.c), and those are then lifted
// into the model (items.c, procedures.c, references.c). An entry with a neutral meaning becomes
// a neutral field if the writer can make the same words from it again. Any other entry goes,
// decoded and under its name, into the attribute "entries" of whatever holds it (leaves.c). So
// no shape of tree is refused, though the spec shows only one.
//
// Positions here count words from the start of the file.
#ifndef READERS_MCP_READER_H
#define READERS_MCP_READER_H

#include "formats/mcp/entry.h"
#include "formats/mcp/flow.h"
#include "formats/mcp/meaning.h"
#include "formats/mcp/pointer.h"
#include "formats/mcp/words.h"

// An entry of the segment dictionary, and what became of it.
struct dictionary_cell {
    struct dictionary_entry entry;
    struct section *section;
    bool is_entry_point; // a PCW whose address the module or a scope holds
};

// An entry of the procedure directory.
struct procedure {
    const char *name;          // NULL if it is empty
    struct procedure_1 fields; // in either version
    struct value *attributes, *origin;

    struct mcp_entry *local_directory;
    struct procedure *parent, *declarer;
    LIST(struct procedure *) nested;
    size_t position;          // in the directory
    size_t rank, descendants; // among the reader's `procedures`
    struct symbol *symbol;
    struct scope *scope;
    struct section *section;
    int64_t entry;     // in bits, or -1 if it is not known
    bool owns_segment; // it holds all the others that lie there
};

typedef LIST(struct procedure *) procedure_list;

struct mcp_reader {
    struct job *job;
    struct module *module;
    struct unit *unit;
    struct cursor file;
    bool bare;      // a program description alone
    bool bind_only; // a subprogram
    bool *taken;    // for each word, whether a table or a segment has it

    LIST(struct dictionary_cell) dictionary;
    uint64_t entry_pcw;      // of the program, or 0
    struct map sections;     // by their index in the dictionary
    struct map sector_users; // sections, by their first sector

    struct mcp_entry *description; // its children are the root's entries
    procedure_list listed;         // in the procedure directory, in its order
    procedure_list procedures;     // those with code of their own, each before those in it
    struct mcp_flow flow;
    struct image stack_cells; // the D[2] stack building code array

    struct map listed_symbols, global_symbols; // by name
    struct map dictionary_symbols;             // by index: of items at lexical level 1
    LIST(struct lifted_list *) lists;
    struct map list_counts; // by the name of their symbol
};

// codefile.c

// Marks the words as taken. Returns false if they lie outside the file or some were taken.
bool mcp_take(struct mcp_reader *r, int64_t at, int64_t words);
struct cursor mcp_window(const struct mcp_reader *r, int64_t at, int64_t words, const char *name);

// The origin of a table or segment.
struct value *mcp_place_origin(struct job *job, int64_t sector, int64_t word, int64_t words);

// detect.c

// How much a stretch of words looks like BindInfo.
struct survey {
    bool fills;      // its entries end where it does, or only zeros follow them
    bool likely;     // and they are known ones
    bool convincing; // it has a sound name, or as good, whether or not it is damaged
};

struct survey mcp_survey(const struct image *words);

// Whether one of the first `count` words begins an identifier, or the entry of a procedure
// directory, whatever the others are.
bool mcp_holds_sure_entry(const struct image *words, size_t count);

// Why a file that is not a codefile is known to be none, or NULL.
const char *mcp_refusal(struct bytes file, const struct image *words);

// segment_zero.c

void mcp_read_segment_zero(struct mcp_reader *r, int64_t bindinfo_word);

// dictionary.c

void mcp_read_dictionary(struct mcp_reader *r, struct locator locator);
void mcp_read_entry_point(struct mcp_reader *r, int64_t index);
void mcp_lift_dictionary(struct mcp_reader *r);
void mcp_give_addresses(struct module *module);

// NULL unless the dictionary has that index, with a PCW that leads into a code segment.
struct dictionary_cell *mcp_pcw_cell(const struct mcp_reader *r, int64_t index);

// The code section that holds the address, or NULL.
struct section *mcp_code_at(const struct mcp_reader *r, struct code_address address);

// tree.c

// The words of the entry at `at`, with its keyword.
int64_t mcp_entry_span(const struct image *words, int64_t at);

// The entries that fill the window. `zero_words` is set to the padding after them.
struct mcp_entry *mcp_read_entries(const struct cursor *window, int64_t *zero_words);

// The first child of class 0 with that subclass, or NULL.
struct mcp_entry *mcp_child(const struct mcp_entry *entry, enum subclass subclass);

// directory.c

// `mark` is the high octet of the locator of the description.
void mcp_read_directory(struct mcp_reader *r, int64_t mark);

static inline bool has_own_code(const struct procedure *procedure)
{
    const struct procedure_1 *fields = &procedure->fields;
    return !fields->external && !fields->value_array && !fields->message_array;
}

// procedures.c

// Lifts the description, and the procedures that it leads to.
void mcp_lift_bindinfo(struct mcp_reader *r);

// entry_points.c

void mcp_find_segment(struct mcp_reader *r, struct procedure *procedure);
void mcp_find_entries(struct mcp_reader *r);

// extents.c

// Follows the code from the program's entry, the dictionary's PCWs and the entries known so far.
void mcp_follow_code(struct mcp_reader *r);

// Gives each listed procedure its code, and each other routine a scope and a symbol.
void mcp_share_code(struct mcp_reader *r);

// parameters.c

// Gives each procedure in `scope` its signature, and the parameters that its declaration lists.
void mcp_adopt_declarations(struct mcp_reader *r, struct scope *scope);

// items.c

void mcp_lift_directory(struct mcp_reader *r, struct scope *scope, const entry_list *entries);

// The same, but a lone local directory stands for what is in it.
void mcp_lift_contents(struct mcp_reader *r, struct scope *scope, const entry_list *entries);

const char *mcp_item_name(struct job *job, const struct mcp_entry *item);
void mcp_keep_home(struct job *job, const struct scope *scope, struct variable *variable,
                   enum home home);

// types.c

// Takes the item's dimensions too, and marks their slots.
struct type *mcp_item_type(struct job *job, struct mcp_entry *item, bool parameter,
                           struct value **origin);

// The type of a value array with so many elements.
struct type *mcp_value_array_type(struct job *job, int64_t element_size, int64_t length);

// references.c

// The symbol that an item gives or shares, or NULL if it needs none.
struct symbol *mcp_item_symbol(struct mcp_reader *r, const struct scope *scope,
                               const struct mcp_entry *item, const struct variable *variable,
                               enum home home);

// Makes relocations of a reference list, whose record is `record`. Returns false if it cannot.
bool mcp_lift_references(struct mcp_reader *r, const struct mcp_entry *list, struct symbol *symbol,
                         struct value *record);

// A bare description has no segments. This makes empty sections for those that it refers to.
void mcp_imagine_segments(struct mcp_reader *r);

// Once all lists and symbols are known, ties each relocation to its list and its target.
void mcp_finish_references(struct mcp_reader *r);

// parts.c

struct value *mcp_pointer_record(struct job *job, uint64_t word) FRESH;

// Returns false, and sets nothing, if the words are not the parts that the class has.
bool mcp_lift_parts(struct job *job, const struct mcp_entry *entry, struct value **record,
                    struct value **origin);

// leaves.c

// Puts the entries that have no slot yet under `key`. `symbol` is the one that they describe.
void mcp_lift_others(struct mcp_reader *r, const entry_list *entries, struct symbol *symbol,
                     const char *key, struct value **attributes, struct value **origin);

// Keeps the order of the entries' slots, if it is unusual or `always`.
void mcp_keep_order(struct job *job, const entry_list *entries, bool always, struct value **origin);

// NULL if there are no words, or one is not an address couple.
struct value *mcp_couple_list(struct job *job, const struct image *words);

#endif
