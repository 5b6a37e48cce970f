// The original file that an ELF of ours keeps.
#ifndef CONVERT_STORE_ORIGINAL_H
#define CONVERT_STORE_ORIGINAL_H

#include "writers/writers.h"

// Whether the file is such an ELF, and keeps one. Fails for another ELF.
bool keeps_original(struct job *job, struct bytes elf);

// Fails with the cause unless it is there and has its stated size and digest. Reads no DWARF.
struct original embedded_original(struct job *job, struct bytes elf);

// Whether embedded_original would give those very bytes, whose digest is known. This spares
// computing it again.
bool gives_back(struct job *job, struct bytes elf, const struct original *original);

#endif
