// What the records of a symbol segment usually hold, given the model's neutral fields.
//
// The writer starts from these values and lets attributes change them. The reader works out the
// same values, and makes an attribute of each field that differs. So a model with no attributes
// gives an ordinary Mob, an edit of a neutral field takes effect, and nothing unusual is lost.
#ifndef FORMATS_MESA_DEFAULTS_H
#define FORMATS_MESA_DEFAULTS_H

#include "formats/mesa/dialect.h"
#include "formats/mesa/mob/symbols.h"
#include "formats/mesa/mob/tables.h"

// What an identifier's `info` and `value` hold.
enum mob_use {
    USE_UNKNOWN,
    USE_TYPE,        // the type; an arm's tag, an opaque type's slot, or a serial number
    USE_DATA,        // size; offset
    USE_CONSTANT,    // the value, unless an extension has it
    USE_PROCEDURE,   // body; link
    USE_ITEM,        // the slot in its interface
    USE_COPIED_ITEM, // the same, copied into a program; or the number of an import
    USE_IMPORTED,    // link
    USE_LINKED,      // in a BCD instead: the bit offset of its link among the module's links
    USE_INLINE_ITEM, // in a BCD, an interface's inline procedure: body; slot
};

// An identifier as the model has it.
struct mob_declaration {
    const struct variable *variable;
    const struct variable *tag;      // the member that holds a variant part's or sequence's tag
    const struct scope *procedure;   // that it names
    struct mob_body *body;           // likewise
    struct mob_identifier *previous; // in its context
    struct mob_slot next, embedded_in;
    struct mob_extension *extension;
    int64_t base; // of a field: where its record's offsets count from; of an arm: the tag's bias
    bool argument;
    int64_t next_slot, end; // for the identifier after it
};

// Where a variable lies that an inner procedure uses: native("frame_extension", bit).
#define MOB_EXTENSION_PLACE "frame_extension"
bool mob_is_captured(const struct variable *variable);

// The name of a type that an identifier with no name declares.
#define MOB_UNNAMED "(unnamed)"

bool mob_is_type_name(const void *record);
bool mob_is_record_type(const void *record);
bool mob_is_callable(const void *body);

// The type behind any names. Fails at a cycle, or at an identifier that is not a type's.
void *mob_under_type(void *type);

// Needs the types of all identifiers, and what each type name stands for.
enum mob_use mob_identifier_use(const struct mob_identifier *identifier);

// A type that only one identifier names can bear that name in the model, rather than have an alias.
// That is usual for all but numbers and characters. So that either model comes back as it was, the
// writer marks an exception in a field of the identifier that the compiler has done with.
bool mob_may_name(const struct mob_identifier *name);
bool mob_usually_names(const struct mob_identifier *name);
enum { MOB_EXCEPTIONAL_NAME = 7 };

// The layout for a type, or NULL if there is none for its kind.
const struct mob_layout *mob_usual_class(const struct mob_space *space, const struct type *type);

// The name of a type that no identifier names, such as INT, or NULL.
const char *mob_intrinsic_name(const struct mob_space *space, const struct mob_layout *class,
                               int64_t bits);
const char *mob_long_name(const struct mob_long_type *type); // likewise
#define MOB_LONG "LONG "

int64_t mob_stated_length(const struct mob_record *type); // or 0
bool mob_is_sequence(const struct type *type);
int64_t mob_known_bits(const struct mob_space *space, const struct type *type);
int64_t mob_alignment(int64_t bits);
int64_t mob_range_bits(int64_t range);
int64_t mob_element_bits(const struct mob_space *space, int64_t bits, bool packed);

// Each fills in numbers and flags, and leaves names and indexes to the caller.
void mob_usual_type(struct mob_record *usual, const struct type *type);
void mob_usual_arguments(struct mob_record_type *usual, const variable_list *fields);
int64_t mob_argument_level(const struct mob_space *space, const variable_list *fields);
void mob_usual_flags(struct mob_identifier *usual, const struct mob_declaration *declaration);
void mob_usual_body(struct mob_body *usual, const struct scope *scope, int64_t level);

// These need the identifier's use, and the second its `info` as it finally is. Identifiers take
// their turns in the order of their context, each ending with mob_declared.
struct mob_slot mob_usual_info(const struct mob_identifier *identifier);
int64_t mob_usual_value(const struct mob_identifier *identifier);
void mob_declared(struct mob_identifier *identifier);

// Whether the unit has anything that needs a symbol segment.
bool mob_has_symbols(const struct unit *unit);

// How many entry points a module with these symbols has.
int64_t mob_entry_count(const struct mob_space *symbols);

// The scope if it is a procedure, or else the procedure or unit around it.
const struct scope *mob_frame_owner(const struct scope *scope);
// The level of a scope's frame, given that of the scope around it.
int64_t mob_level(const struct scope *scope, int64_t outer);

// Maps each sequence, and each record that is an arm, to the one record type that holds it.
struct map mob_usual_parents(const struct mob_space *space);

unsigned mob_hash(struct bytes name);

// A checksum of names, one after the other.
uint32_t mob_name_check(uint32_t check, struct bytes name);

void mob_usual_header(struct mob_header *usual, const mob_records *tables);
void mob_usual_segment_header(struct mob_segment_header *usual, const struct mob_header *file);

#endif
