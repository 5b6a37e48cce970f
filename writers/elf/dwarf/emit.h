// From trees of DIEs and rows of lines to the octets of the debugging sections, in DWARF 4.
#ifndef WRITERS_ELF_DWARF_EMIT_H
#define WRITERS_ELF_DWARF_EMIT_H

#include "formats/elf/die.h"
#include "writers/elf/writer.h"

// A DIE's facts become its DW_AT_description. A reference may lead into another unit.
void emit_dwarf(struct elf_writer *w, dwarf_unit_list units);

struct debug_section open_debug_section(struct elf_writer *w, const char *name);

enum { DWARF_VERSION = 4, OFFSET_OCTETS = 4 };

// Appends an address or offset, which a linker is to move with `target` unless that is NULL.
void put_movable(struct debug_section *section, struct output_section *target, uint64_t place,
                 size_t octets);

// A length that counts from the end of its own field to where `end_length` is called.
size_t begin_length(struct debug_section *section);
void end_length(struct debug_section *section, size_t field);

// line_program.c
void emit_line_program(struct debug_section *section, const struct dwarf_unit *unit);

#endif
