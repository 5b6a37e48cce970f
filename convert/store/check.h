// Whether an ELF file of ours is still what it was when it was made.
#ifndef CONVERT_STORE_CHECK_H
#define CONVERT_STORE_CHECK_H

#include "formats/fixity.h"
#include "writers/writers.h"

struct elf_verdict {
    struct fixity original; // of the file that it keeps
    bool improvable;        // converting its original again would say more
    bool plain;             // it holds nothing but what follows from that file
};

// Fails with the cause unless the ELF is unchanged, gives back its original, and means what that
// does.
struct elf_verdict check_elf(struct job *job, struct bytes elf);

// For an ELF of an earlier edition, today's model of `original`, which it keeps. Otherwise NULL.
struct module *newer_model(struct job *job, struct bytes elf, const struct original *original);

#endif
