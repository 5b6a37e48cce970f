// The parts of the ELF writer, in the order in which write_elf calls them.
#ifndef WRITERS_ELF_WRITER_H
#define WRITERS_ELF_WRITER_H

#include "formats/elf/address.h"
#include "formats/elf/note_text.h"
#include "ir/support/buffer.h"
#include "writers/elf/file.h"
#include "writers/writers.h"

// A field of a debugging section that a linker must adjust. It is filled in already.
struct fixup {
    struct output_section *section, *target;
    uint64_t offset;
    int64_t addend;
};

// A debugging section that is being written.
struct debug_section {
    struct elf_writer *w;
    struct output_section *output;
    struct buffer bytes;
};

struct elf_writer {
    struct job *job;
    const struct module *module;
    const struct machine *machine;
    struct output out;
    struct address_map addresses;
    struct value *module_facts;
    struct value **unit_facts; // for each unit
    LIST(struct fixup) fixups; // only in an S/390 relocatable
    struct output_section *symbol_table, *section_numbers;
    struct map symbol_indices; // from the model's symbols to their numbers in that table
    struct map versions;       // see version_folders
    struct buffer strings;
    struct debug_section ranges; // once there is a list
    int64_t pieces;              // of strings, in all locations so far
};

void begin_notes(struct elf_writer *w);
void write_sections(struct elf_writer *w);
void write_dwarf(struct elf_writer *w);
void write_symbols(struct elf_writer *w);
void write_relocations(struct elf_writer *w);
void write_strings(struct elf_writer *w);
void write_notes(struct elf_writer *w, const struct original *original);

// An ELF symbol that is not the model's.
struct extra_symbol {
    const char *name;
    const struct section *section;
    int64_t value, size;
    unsigned info;
};

typedef LIST(struct extra_symbol) extra_symbol_list;

unsigned symbol_info(const struct symbol *symbol);

// qualified_names.c. The first are global, and the second local.
extra_symbol_list qualified_names(const struct elf_writer *w);
extra_symbol_list end_marks(const struct elf_writer *w);

// Adds an undefined global symbol that is not the model's, and returns its number.
size_t add_wanted_symbol(struct elf_writer *w, const char *name);

static inline size_t symbol_number(const struct elf_writer *w, const struct symbol *symbol)
{
    const size_t *index = map_find_pointer(&w->symbol_indices, symbol);
    return index ? *index : 0;
}

// Whether the expression is a place that its ELF address alone leads back to.
bool is_plain_address(const struct elf_writer *w, const struct expr *expr);

static inline int64_t address_of(const struct elf_writer *w, const struct section *section,
                                 int64_t offset)
{
    return octet_address(w->machine, section->address + offset);
}

#endif
