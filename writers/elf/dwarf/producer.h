// From trees of DIEs and rows of lines to the debugging sections, through libdwarf's producer.
#ifndef WRITERS_ELF_DWARF_PRODUCER_H
#define WRITERS_ELF_DWARF_PRODUCER_H

#include "formats/elf/die.h"
#include "writers/elf/writer.h"

// A DIE's facts become its DW_AT_description. A reference may lead into another unit.
void produce_dwarf(struct elf_writer *w, dwarf_unit_list units);

#endif
