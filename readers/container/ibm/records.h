// The blocks and records of a data set, and how they become a member's bytes: joined, with a
// descriptor word before each variable-length record and none before a block.
#ifndef READERS_CONTAINER_IBM_RECORDS_H
#define READERS_CONTAINER_IBM_RECORDS_H

#include "formats/layout.h"
#include "ir/support/buffer.h"
#include "readers/container/container.h"

// Blocks or records. One without `data` stands for some that were lost.
typedef LIST(struct bytes) record_list;

// clang-format off
#define RECORD_FORMAT(F) \
    F(kind,    0, 2, UNSIGNED) \
    F(blocked, 3, 1, UNSIGNED) \
    F(spanned, 4, 1, UNSIGNED) \
    F(asa,     5, 1, UNSIGNED) /* each record begins with a printer's control character */ \
    F(machine, 6, 1, UNSIGNED)
RECORD(record_format, "record format", 8, RECORD_FORMAT)
// clang-format on

enum { RECFM_UNKNOWN, RECFM_V, RECFM_F, RECFM_U };

struct data_set {
    const char *name;
    struct record_format format;
    int64_t record_length;
    const char *date, *damage;
    record_list records;
};

// Appends the records of variable-length blocks, with spanned ones made whole. Returns false if
// any were lost.
bool deblock(struct job *job, const record_list *blocks, record_list *records);

// The same for records that follow one another, each behind its descriptor word.
bool split_records(struct job *job, struct bytes bytes, record_list *records);

// Adds the data set's records as one member.
struct member *add_data_set(struct listing *listing, const struct data_set *set) FRESH;

// unload.c. Adds a member for each name in the library, after `prefix`.
bool is_unload_header(struct bytes record);
void add_library(struct listing *listing, const char *prefix, const record_list *records);

#endif
