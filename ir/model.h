// The model: what an object file means, whatever its format. Readers make it, writers take it.
//
// Units. Every size, offset, address and alignment counts bits, unless its comment says not.
//
// Text is UTF-8, and NULL where there is none. A native character keeps its code point, and a
// native NUL becomes U+2400, so that any name can be written back. Text is never safe to print
// as it is: see printable().
//
// Most entities carry two records beside their neutral fields:
//   attributes  facts that mean something in one format only, such as a definition's flags.
//               They do not depend on layout, and diff compares them.
//   origin      where the entity's record stood, and whatever else only an exact copy needs.
//               Any or all origins may be missing or out of date: a writer then lays out afresh.
// Neither repeats a neutral field, so no edit of the model is overruled by a stale copy.
//
// Everything lives in the arena of the module's job. Zero is every field's default.
#ifndef IR_MODEL_H
#define IR_MODEL_H

#include "ir/expr.h"
#include "ir/image.h"
#include "ir/machine.h"
#include "ir/support/list.h"
#include "ir/support/map.h"
#include "ir/type.h"
#include "ir/value.h"

struct provenance {
    const char *translator, *version;
    const char *date; // ISO 8601, as exact as the file has it
    const char *user, *options;
};

enum section_kind {
    SECTION_CODE,
    SECTION_DATA,
    SECTION_CONSTANT, // read-only data
    // Records that the rest of the model describes. Their contents are only there to be looked
    // at in the ELF: they may be missing, and no native writer reads them. They, their size and
    // the offsets of symbols among them are layout, not meaning.
    SECTION_TABLE,
};

struct section {
    const char *name; // unique in the module, and not empty
    enum section_kind kind;
    int64_t address; // layout, not meaning. Sections do not overlap, but one may lie in a table
    int64_t size;
    int64_t alignment;
    struct image contents; // may be shorter than the section: the rest has no stated value
    struct value *attributes, *origin;
};

struct range {
    struct section *section;
    int64_t offset, size;
};

enum symbol_kind {
    SYMBOL_PLAIN, // a name for a place, with nothing known of what is there
    SYMBOL_FUNCTION,
    SYMBOL_OBJECT,
    SYMBOL_MODULE, // names a whole component: a segment name, control section, or Cedar module
    SYMBOL_TYPE,
};

enum symbol_binding { BINDING_GLOBAL, BINDING_LOCAL, BINDING_WEAK };

enum symbol_place {
    PLACE_SECTION,   // at `offset` in `section`
    PLACE_UNDEFINED, // another module defines it
    PLACE_NOWHERE,   // this module defines it, but the file gives no address
    PLACE_ABSOLUTE,  // `offset` is its address
    PLACE_COMMON,    // a linker allots it `size` and `alignment`
    PLACE_DUMMY,     // likewise among the external dummy sections: once linked, at `offset`
};

struct symbol {
    const char *name; // need not be unique
    enum symbol_kind kind;
    enum symbol_binding binding;
    enum symbol_place place;
    struct section *section;
    int64_t offset, size, alignment;
    struct unit *unit; // the one that defines it, or else the first that uses it, if known
    struct type *type; // of a function in a unit, if the file gives its parameters apart from
                       // any scope
    struct value *attributes, *origin;
};

enum relocation_kind {
    // The field holds its value now, as the sum of sign * base over its relocations plus an
    // addend, cut to its width. The base is, in address units:
    RELOCATION_ADDRESS,      // the target's address, or 0 if it has none yet
    RELOCATION_CALL,         // the same, for a branch
    RELOCATION_OFFSET,       // the target's offset in its own section
    RELOCATION_RELATIVE,     // the target's address less the field's own; 0 with no target
    RELOCATION_DUMMY_OFFSET, // 0 until a linker gives the target its offset among dummy sections
    RELOCATION_DUMMY_LENGTH, // 0, with no target. Once linked, the addend is all their lengths

    // A loader makes the field lead to the target plus the addend. It holds no such value yet.
    RELOCATION_LINK,
    // The field is the place of a record in a table: of `symbol`, of `scope` or a variable in it,
    // or of something else in `target`. It changes with the layout, so neither it nor the addend
    // is meaning.
    RELOCATION_RECORD,
};

struct relocation {
    struct section *section; // that holds the field
    int64_t offset, width;
    enum relocation_kind kind;
    bool subtract;
    struct symbol *symbol;  // the target is a symbol,
    struct section *target; // or the start of a section, or neither
    struct scope *scope;
    const char *variable; // as find_variable finds it from `scope`
    int64_t addend;       // in address units. See ir/relocation.h
    struct value *attributes, *origin;
};

struct source_file {
    const char *path; // as the old system wrote it
    const char *date;
    struct value *attributes, *origin;
};

struct line {
    struct section *section;
    int64_t offset;
    int64_t file;                         // index among the unit's files
    int64_t line;                         // from 1; 0 if only its position is known
    int64_t statement;                    // on that line, from 1; 0 if not known
    int64_t source_offset, source_length; // of the statement in its file, in characters
    bool end;                             // marks the end of the code that the rows before cover
    struct value *origin;
};

enum scope_kind {
    SCOPE_PROCEDURE,
    SCOPE_BLOCK,
    SCOPE_WITH,   // its name is the text that selects the record
    SCOPE_MODULE, // a module, interface, configuration or common block: names, but no frame
    SCOPE_UNIT,   // the outermost scope of a unit, and no other
};

struct scope {
    enum scope_kind kind;
    const char *name;
    struct range code;        // no section if the file gives no address
    const struct expr *entry; // where a call or a run begins, if not at the start of its code
    struct type *type;        // a procedure's signature, or the record of a `with`
    bool external;            // visible outside its unit
    variable_list variables;
    LIST(struct scope *) scopes;
    struct scope *parent;
    struct value *attributes, *origin;
};

enum language {
    LANGUAGE_UNKNOWN,
    LANGUAGE_PL1,
    LANGUAGE_FORTRAN,
    LANGUAGE_PASCAL,
    LANGUAGE_COBOL,
    LANGUAGE_ALGOL,
    LANGUAGE_MESA,
    LANGUAGE_ASSEMBLER,
    LANGUAGE_C,
    LANGUAGE_BCPL,
    LANGUAGE_LISP,
    LANGUAGE_BASIC,
};

// One translation: a component of a bound object, or a whole unbound one.
struct unit {
    const char *name;
    enum language language;
    struct provenance provenance;
    LIST(struct range *) ranges;      // its share of the sections
    LIST(struct source_file *) files; // the main one first
    LIST(struct type *) types;        // those with an identity: see ir/type.h
    struct scope *scope;              // never NULL
    LIST(struct line *) lines;
    struct value *attributes, *origin;
};

// Units of the file that no record explains and that are not zero.
struct residue {
    const char *area;  // the section or table that it lies in
    struct unit *unit; // if set, the offset counts from that unit's part of the area
    int64_t offset;
    struct image contents;
};

// Storage that a linked module asks a loader for.
struct segment {
    int64_t address, size;
    bool writable, executable;
};

struct layout;

// A stretch of the input that a reader has explained.
struct claim {
    int64_t at, size;
    const char *what;
    const struct layout *layout; // if it is one record
};

// What a native reader saw. It is no part of the model's meaning, and no writer takes from it.
struct reading {
    struct image image;         // the input in the machine's units, without its host encoding
    LIST(struct claim) claims;  // in the order of reading
    int64_t table_bits;         // all that is not code or data
    LIST(const char *) remarks; // lines that `info` adds for this format
};

struct module {
    struct job *job;
    const char *name;
    const char *format; // the native one that it came from, which `-O native` writes
    const struct machine *machine;
    struct provenance provenance;
    LIST(struct section *) sections;
    LIST(struct symbol *) symbols;
    LIST(struct relocation *) relocations;
    LIST(struct unit *) units;
    const struct expr *entry;        // where execution begins
    LIST(struct segment *) segments; // only once it is linked
    LIST(struct residue *) residue;
    struct value *attributes, *origin;

    // It was read from ELF, which has no room for residue, origins, attributes other than those
    // of the module and its units, a line's place in its file, or a relocation's scope and
    // variable.
    bool neutral_only;
    struct reading reading;
    struct map sections_by_name; // kept by add_section
};

// Each makes an entity, and appends it to its owner's list.
struct module *module_new(struct job *job, const char *format, const struct machine *machine) FRESH;
struct section *add_section(struct module *module, const char *name, enum section_kind kind) FRESH;
struct symbol *add_symbol(struct module *module, const char *name, enum symbol_kind kind) FRESH;
struct relocation *add_relocation(struct module *module, struct section *section, int64_t offset,
                                  int64_t width, enum relocation_kind kind) FRESH;
struct unit *add_unit(struct module *module, const char *name) FRESH;
struct range *add_range(struct job *job, struct unit *unit, struct range range) FRESH;
struct source_file *add_file(struct job *job, struct unit *unit, const char *path) FRESH;
struct line *add_line(struct job *job, struct unit *unit, struct line line) FRESH;
struct scope *add_scope(struct job *job, struct scope *parent, enum scope_kind kind,
                        const char *name) FRESH;
struct residue *add_residue(struct module *module, const char *area, int64_t offset,
                            struct image contents) FRESH;

// Gives back their memory. Only `roundtrip` and `dump --records` need them after reading.
void forget_claims(struct module *module);

void add_remark(struct module *module, const char *format, ...) PRINTF(2, 3);

// NULL if there is none.
struct section *find_section(const struct module *module, const char *name);

// Where a call arrives, in the section of the scope's code.
int64_t entry_offset(const struct scope *scope);

// Finds "name" or "name.member.member" in `scope` or the nearest one around it. The constants
// of an enumeration count as declared beside the variable or type name that has it.
// `index` starts as an empty map, and serves any number of look-ups while the scopes do not change.
struct variable *find_variable(struct map *index, const struct scope *scope, const char *path);

#endif
