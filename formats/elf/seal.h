// An ELF file's check of its own octets: the CRC-32 of the whole file, taken while the check's
// eight digits are zeros. They stand in the first note.
#ifndef FORMATS_ELF_SEAL_H
#define FORMATS_ELF_SEAL_H

#include "ir/support/job.h"

#define SEAL_KEY "file_crc32"
#define BLANK_SEAL "00000000"

// `notes` is the file's section of notes, and lies in it. Gives NULL if it has no seal.
const uint8_t *find_seal(struct bytes notes);

// What the digits at `seal` should be.
const char *due_seal(struct job *job, struct bytes file, const uint8_t *seal) FRESH;

#endif
