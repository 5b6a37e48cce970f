// The original file that an ELF of ours keeps.
#ifndef CONVERT_STORE_ORIGINAL_H
#define CONVERT_STORE_ORIGINAL_H

#include "ir/compare/compare.h"
#include "writers/writers.h"

// Whether the file is such an ELF, and keeps one. Fails for another ELF.
bool keeps_original(struct job *job, struct bytes elf);

// Fails with the cause unless it is there and has its stated size and digest. Reads no DWARF.
struct original embedded_original(struct job *job, struct bytes elf);

// How the ELF's own sections, symbols and DWARF differ from the original, read afresh. The
// original is the first side of each difference. Fails if either cannot be read.
difference_list differences_from_original(struct job *job, struct bytes elf,
                                          const struct original *original);

#endif
