// How a symbol node says where a datum is and how large: its storage class and location, and its
// encoded values, to and from the model's expressions. get_runtime_address.pl1 and
// decode_runtime_value.pl1 define them.
#ifndef FORMATS_MULTICS_TREE_ADDRESSING_H
#define FORMATS_MULTICS_TREE_ADDRESSING_H

#include "formats/multics/tree/records.h"

// What a unit's addresses depend on.
struct addressing {
    struct job *job;
    const struct module *module;
    struct section *text, *linkage, *statics;
    int64_t static_bias;              // words by which offsets into static count the linkage header
    int64_t text_start, static_start; // words from the start of each to this unit's part
    bool bound, fortran;
};

struct addressing unit_addressing(const struct module *module, const struct unit *unit);

// The unit's share of a section; all zeros if it has none.
struct range unit_range(const struct unit *unit, const struct section *section);

// A word that is a number or an encoded value. Every word has an expression: what has no
// neutral one becomes native("encoded", ...).
const struct expr *decode_value(const struct addressing *a, uint64_t word);

// Fails if the expression has no encoding.
uint64_t encode_value(const struct addressing *a, const struct expr *value);

// The same for an amount of some unit, as bits.
const struct expr *decode_amount(const struct addressing *a, uint64_t word, enum units units);
bool amount_has_units(const struct expr *bits, enum units units);
uint64_t encode_amount(const struct addressing *a, const struct expr *bits, enum units units);

// The coarsest of words and bits that serves, or the units that an encoded amount names.
enum units usual_units(const struct expr *const *amounts, size_t count);

struct storage_place {
    enum storage_class class;
    int64_t location;
};

// Sets a variable's location and storage, and makes it a parameter or constant if the class says
// so. The location of a based variable, or of a constant in the tree, is the caller's to find.
void decode_place(const struct addressing *a, struct storage_place place,
                  struct variable *variable);

// The reverse, for a variable whose location is `base` plus an offset of its own. Fails if no
// class can say it. Where the location is a pointer to another node, it is left 0.
struct storage_place encode_place(const struct addressing *a, const struct variable *variable,
                                  const struct expr *base);

// The location of a based variable, given its pointer's name or NULL; and that name again.
const struct expr *based_location(struct job *job, const char *pointer);
const char *base_pointer_name(const struct expr *base);

// An address and a further offset as one location, and back again. Of a constant offset from a
// frame or section, the base keeps all whole words but those in `kept_apart`.
const struct expr *join_location(struct job *job, const struct expr *base,
                                 const struct expr *offset);
const struct expr *split_location(struct job *job, const struct expr *location, int64_t kept_apart,
                                  const struct expr **offset);

#endif
