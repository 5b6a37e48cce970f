// The parts of the ELF writer that build a unit's DIEs.
//
// Each type of the model has one logical DIE, which the reader takes. Where gdb would misread a
// datum through that, the datum gets a view: a DIE that is true of the ELF's octets, and whose
// DW_AT_OBJLIFT_view_of leads to the logical one. Other DIEs that are only there for gdb's sake
// are marked DW_AT_artificial, and the reader passes over them.
#ifndef WRITERS_ELF_DWARF_DWARF_H
#define WRITERS_ELF_DWARF_DWARF_H

#include "writers/elf/dwarf/emit.h"

// A computed bound that is to refer to a variable, once all have their DIEs.
struct bound_reference {
    struct die *subrange;
    unsigned attribute;
    const struct scope *scope;
    const char *name;
};

typedef LIST(struct code *) code_list;

struct unit_writer {
    struct dwarf_unit dwarf;
    struct elf_writer *w;
    struct job *job;
    const struct machine *machine;
    const struct unit *unit;
    struct value **note;
    code_list code;                  // its ranges that DWARF states, by address
    LIST(size_t) symbols;            // those of the module that need a DIE here
    struct die *hidden;              // the parent of types that gdb should not find by name
    struct die *cell, *text;         // the element types of raw words and of plain strings
    struct map *listed;              // the entries of all units' listed types
    struct map entries, leaves;      // those of other types, by pointer and by content
    LIST(struct type_entry *) queue; // logical DIEs that are still empty
    const struct scope *scope;       // the one being written
    struct map procedures;           // the names of its procedures and function symbols
    struct map declarations; // names that need no frame, each to its variable if it has only one
    struct map outer_names;  // those that gdb finds at the unit's level
    struct map pieces;       // by scope: a code_list, if it has more code than its own range
    struct map modules;      // the named scopes whose items gdb takes as Module::item
    struct map type_names;   // that they declare
    struct map qualified;    // such names, by type, for types whose own name is not theirs alone
    struct map scope_dies;   // whose children have their variables as partners
    LIST(struct bound_reference) bounds;
};

static inline const struct symbol *unit_symbol(const struct unit_writer *u, size_t index)
{
    return u->w->module->symbols.items[u->symbols.items[index]];
}

// units.c

// A stretch of code that would like a DWARF range.
struct code {
    struct range range;
    int64_t low, high;
    bool yields; // to one that does not, where they overlap
    bool kept;
    size_t order;
};

// The result is `kept` unless DWARF cannot state it.
struct code *new_code(struct elf_writer *w, struct range range) FRESH;

static inline bool contains_code(const struct code *outer, const struct code *inner)
{
    return outer->range.section == inner->range.section && outer->low <= inner->low &&
           inner->high <= outer->high;
}

// Withdraws `kept` from enough of the list that the rest do not overlap, and sorts it by address.
void keep_disjoint(code_list *list);

void add_address(struct elf_writer *w, struct die *die, unsigned name,
                 const struct section *section, int64_t offset);
void add_code(struct elf_writer *w, struct die *die, const struct code *code);

void add_range_list(struct elf_writer *w, struct die *die, struct code *const *codes, size_t count);

// lines.c

// `sources` has the names of the main files of all units with lines.
void note_main_source(struct map *sources, const struct unit *unit);
void write_files(struct unit_writer *u, const struct map *sources);

void write_lines(struct unit_writer *u);

// scopes.c

// Returns false if the code of something at the unit's level lies outside its ranges.
// modules.c. The first comes before any type is entered.
void survey_modules(struct unit_writer *u);
// Whether the variable would hide a module of the same name from gdb.
bool hides_module(const struct unit_writer *u, const struct variable *variable);
void qualify_modules(struct unit_writer *u);

struct die *add_artificial(struct unit_writer *u, unsigned tag, const char *name) FRESH;
void repeat_at_unit_level(struct unit_writer *u, const struct variable *variable);
bool write_scopes(struct unit_writer *u);

// Lets gdb find a name that it would not have in its index.
struct die *add_index_stub(struct unit_writer *u, const char *name);

// Gives a subprogram its result, and its parameters too unless it declares them.
void show_signature(struct unit_writer *u, struct die *die, const struct type *type,
                    bool with_parameters);

// For `ptype` of a procedure that has no range.
void add_stand_in(struct unit_writer *u, const char *name, const struct type *type,
                  const variable_list *variables, struct range code);

// functions.c

// One for each of the unit's symbols, NULL where it needs no subprogram. Adds their ranges to
// `all`, which must then be made disjoint.
struct function **plan_functions(struct unit_writer *u, code_list *all) FRESH;
void write_symbol(struct unit_writer *u, size_t index, const struct function *function);

// variables.c

struct die *write_variable(struct unit_writer *u, struct die *parent,
                           const struct variable *variable, bool has_frame) FRESH;

// An address couple or an argument's number, which no DWARF location can show.
static inline bool has_named_place(const struct expr *location)
{
    return expr_is(location, EXPR_COUPLE) || (expr_is(location, EXPR_ARGUMENT) && !location->n[0]);
}

// Makes `info scope` list such a place.
void add_place_label(struct unit_writer *u, struct die *parent, const struct variable *variable);

// The fields of a variable that no attribute states, for a DIE whose tag implies `usual`.
struct value *variable_facts(struct unit_writer *u, const struct variable *variable,
                             enum variable_kind usual);

// An empty expression says that there is no location, and still puts the DIE in gdb's index.
void add_location(struct job *job, struct die *die, struct bytes expression,
                  const struct section *section);

// locations.c. An expression is empty if there is none that is true.

struct location {
    struct bytes expression;
    struct die *type; // through which it is true
    int64_t bit;      // of the datum, from the cell that the expression starts with
};

struct location fixed_location(struct unit_writer *u, const struct type *type,
                               const struct expr *at);
struct location frame_location(struct unit_writer *u, const struct type *type,
                               const struct expr *expr);
struct bytes code_location(struct unit_writer *u, struct range code);
struct bytes bound_expression(struct unit_writer *u, const struct expr *expr);

// A constant's wide characters with an octet each, or nothing if that would lose any bit.
struct bytes octets_of_text(struct unit_writer *u, const struct image *data, int64_t length);

// types.c

// What gdb must know of a type to read a datum.
struct shape {
    const struct type *type; // behind any aliases
    const struct type *base; // behind any subranges too
    int64_t bits;            // of the value, or -1
    bool resized;            // by an alias
    bool scalar;             // gdb can read it as a number, if only in a bit field
    bool is_signed;
};

struct view;

struct type_entry {
    const struct type *type;
    struct shape shape;
    const char *name; // its own, or else as its language would spell it
    struct unit_writer *owner;
    const struct scope *scope; // the first inner one that uses it, for the names in its bounds
    struct die *logical;
    struct view *views;
};

// Its own name, with the module's before it if others have it too, and a mark if it is incomplete.
const char *shown_name(const struct unit_writer *u, const struct type *type);
void list_types(struct unit_writer *u);

// NULL is taken as a type of which nothing is known.
struct type_entry *entry_of(struct unit_writer *u, const struct type *type) FRESH;

static inline struct die *logical_type(struct unit_writer *u, const struct type *type)
{
    return type ? entry_of(u, type)->logical : NULL;
}

// gdb's `info variables` crashes on a nameless array in Pascal, and a nameless record in FORTRAN.
static inline bool gdb_needs_name(const struct unit_writer *u, const struct type *type)
{
    if (type->kind == TYPE_RECORD || type->kind == TYPE_VARIANTS)
        return u->unit->language == LANGUAGE_FORTRAN;
    return type->kind == TYPE_ARRAY && u->unit->language == LANGUAGE_PASCAL;
}

// Fills the logical DIEs that have been asked for.
void finish_types(struct unit_writer *u);

struct value *type_facts(struct unit_writer *u, const struct type *type, enum type_kind usual);

// States that a type takes `octets`, of which its value has `bits`.
void add_size(struct unit_writer *u, struct die *die, int64_t octets, int64_t bits);

// Makes a base type of a scalar: as it lies in memory from `bit` on, or for a bit field.
enum { IN_BIT_FIELD = -1 };
void add_number_form(struct unit_writer *u, struct die *die, const struct shape *shape,
                     int64_t bit);

// The octets in which gdb holds a scalar that is not a plain integer.
int64_t container_octets(const struct machine *machine, const struct shape *shape);

static inline bool is_plain_integer(const struct shape *shape)
{
    enum type_kind kind = shape->type->kind;
    return shape->scalar && !shape->type->scale && (kind == TYPE_INTEGER || kind == TYPE_BITS);
}

// Whether gdb can follow the type as a pointer, or read it as an IEEE number.
bool is_plain_pointer(const struct machine *machine, const struct shape *shape);
bool is_plain_float(const struct machine *machine, const struct shape *shape);

// aggregates.c

// Whether gdb can print a record or array, starting at `bit`, from the DIEs that these add.
bool is_plain_aggregate(struct unit_writer *u, const struct shape *shape, int64_t bit);
void add_members(struct unit_writer *u, struct die *die, const struct type *record, int64_t bit);
void add_dimensions(struct unit_writer *u, struct die *die, const struct shape *array, int64_t bit);

bool has_variant_part(const struct type *type);

// Makes `die` a member at bit `at` of its record.
void place_member(struct unit_writer *u, struct die *die, const struct type *type, int64_t at);

// Sets a bound of an array or subrange, as an attribute if it is constant and else as a fact.
void add_bound(struct unit_writer *u, struct die *die, unsigned attribute, const char *key,
               const struct expr *bound);

// views.c

// The type for a datum in memory from `bit` of a cell on.
struct die *memory_view(struct unit_writer *u, const struct type *type, int64_t bit) FRESH;

// The same for an array's element, which must be a record if the stride leaves cells after it.
struct die *element_view(struct unit_writer *u, const struct type *type, int64_t bit,
                         int64_t stride) FRESH;

// Whether a view in memory is a structure around one bit field.
bool needs_bit_field(struct unit_writer *u, const struct shape *shape, int64_t bit);

// The type for a scalar in a bit field, or taken out of one.
struct die *field_view(struct unit_writer *u, const struct type *type) FRESH;

// The type for a whole number that DWARF itself states.
struct die *number_view(struct unit_writer *u, const struct type *type) FRESH;

// How many ASCII characters a string or packed array has, or 0 if it is something else.
int64_t text_length(struct unit_writer *u, const struct shape *shape);

// The type for ASCII text whose characters have an octet each.
struct die *text_view(struct unit_writer *u, const struct type *type, int64_t length) FRESH;

// The type for something that has no value in the file, so that only `ptype` matters. NULL for
// NULL.
struct die *shown_type(struct unit_writer *u, const struct type *type);

// The logical DIE, with its name where gdb would lose that. NULL for NULL.
struct die *named_type(struct unit_writer *u, const struct type *type);

// An artificial typedef that gdb does not list.
struct die *add_hidden_name(struct unit_writer *u, const char *name, struct die *type) FRESH;

// raw_type_label.c

const char *printer_facts(struct unit_writer *u, const struct shape *shape, int64_t bit) FRESH;

// spelling.c

const char *spell_type(struct unit_writer *u, const struct type *type) FRESH;

#endif
