// Facts are what ELF and DWARF have no field for. They are a record of values, written as text
// that a person can read in readelf's output:
//
//     storage: "based", location: "pointer(address(\"p\"))", cases: [1, 3]
//
// A DIE has them on one line, in DW_AT_description. A note has one to a line, each ended by a NUL.
#ifndef FORMATS_ELF_NOTE_TEXT_H
#define FORMATS_ELF_NOTE_TEXT_H

#include "ir/model.h"
#include "ir/support/buffer.h"

void add_facts_text(struct buffer *out, const struct value *facts);
struct bytes facts_lines(struct job *job, const struct value *facts);

// Takes either form.
struct value *parse_facts(struct job *job, struct bytes text) FRESH;

// A constant is a number, and any other expression its text. NULL is no fact.
void set_expr(struct job *job, struct value **facts, const char *key, const struct expr *expr);
const struct expr *get_expr(const struct module *module, const struct value *facts,
                            const char *key);

// A value of an enumeration, by its name in a table of ir/spell/names.h. The usual one is no fact.
void set_choice(struct job *job, struct value **facts, const char *key, const char *const *names,
                int choice, int usual);
int get_choice(struct job *job, const struct value *facts, const char *key,
               const char *const *names, int usual);

// A number to add to a standard field, or 0. Fails for one that is absurdly large.
int64_t get_difference(struct job *job, const struct value *facts, const char *key);

// Sets and gets the keys `section`, `offset` and `size`. With no section there are none.
void set_range(struct job *job, struct value **facts, struct range range);
struct range get_range(const struct module *module, const struct value *facts);

// The section that the key `section` names, or NULL without that key.
struct section *get_section(const struct module *module, const struct value *facts);

#endif
