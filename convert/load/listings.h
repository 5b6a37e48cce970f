// Finding the listings of a module's units, among those that the user gave or an ELF keeps.
#ifndef CONVERT_LOAD_LISTINGS_H
#define CONVERT_LOAD_LISTINGS_H

#include "convert/command.h"
#include "writers/writers.h"

// clang-format off
#define LISTINGS_OPTION \
    {"listings", 0, "PATH", "join Multics listings from a file, folder or container; may be repeated"}
// clang-format on

struct listing_index;

// NULL without --listings. Reads no file in a folder but a container. Any thread may use the
// result.
const struct listing_index *index_listings(struct job *job, const struct arguments *arguments);

// Joins each unit's listing, if it has none yet, and returns those. See `findings` in struct input.
companion_list join_listings(struct module *module, const struct listing_index *index,
                             const char ***findings);

// Those that an ELF of ours keeps. Fails if one is damaged.
companion_list embedded_companions(struct job *job, struct bytes elf);

// Joins them as they were before. Fails if one is not its unit's.
void join_companions(struct module *module, const companion_list *companions);

#endif
