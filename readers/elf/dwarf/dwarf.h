// The parts of the ELF reader that lower DIEs. writers/elf/dwarf/dwarf.h tells how they are made.
#ifndef READERS_ELF_DWARF_DWARF_H
#define READERS_ELF_DWARF_DWARF_H

#include "formats/elf/die.h"
#include "readers/elf/reader.h"

// A size that a DIE states, to be held against the type once all types are known.
struct size_claim {
    struct type **use; // of a view or a bit field, or else NULL:
    struct type *type; // one that is to imply this size
    int64_t bits;
};

struct dwarf_reader {
    struct elf_reader *r;
    struct job *job;
    struct module *module;
    struct bytes range_lists;
    LIST(struct die *) queue; // logical DIEs whose types are still empty
    LIST(struct size_claim) claims;
};

// The type of a logical DIE. It is filled in by finish_elf_types.
struct type *type_of_die(struct dwarf_reader *d, struct die *die) FRESH;

// Sets `*use` to the type that a DIE refers to, through any view.
void read_type_use(struct dwarf_reader *d, const struct die *user, struct type **use);

void finish_elf_types(struct dwarf_reader *d);

struct variable *read_elf_variable(struct dwarf_reader *d, variable_list *list,
                                   const struct die *die, enum variable_kind usual) FRESH;
void read_elf_members(struct dwarf_reader *d, struct type *record, const struct die *die,
                      int64_t base);
void read_type_facts(struct dwarf_reader *d, struct type *type, const struct value *facts,
                     enum type_kind usual);

// The place that an attribute's address names, or NULL.
const struct expr *read_address(const struct dwarf_reader *d, const struct die *die, unsigned name);

// A size or an offset in bits that an attribute states, or -1. Fails for an absurd one.
int64_t read_count(const struct dwarf_reader *d, const struct die *die, unsigned name);

void read_elf_lines(struct elf_reader *r, struct unit *unit, const struct dwarf_unit *from,
                    const struct value *note);

#endif
