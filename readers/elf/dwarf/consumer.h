// From the debugging sections to trees of DIEs and rows of lines, through libdwarf.
#ifndef READERS_ELF_DWARF_CONSUMER_H
#define READERS_ELF_DWARF_CONSUMER_H

#include "formats/elf/die.h"
#include "readers/elf/file.h"

// A DIE's DW_AT_description becomes its facts.
dwarf_unit_list consume_dwarf(const struct elf_input *in);

#endif
