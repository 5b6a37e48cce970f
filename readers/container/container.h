// Containers: files that hold other files. This layer knows nothing of objects.
//
// gzip is a wrapper, with one nameless file inside it: unwrap() takes it off. The others hold
// named members: list_members() gives them, and each may be wrapped or a container in its turn.
//
// A small file must not cost much, however it nests. So each file has an allowance in proportion
// to its size. Decompressed octets and members are paid for from it, and a container shares out
// what is left among its members. No member depends on what its siblings spend, so members may be
// opened in any order, on any thread.
#ifndef READERS_CONTAINER_CONTAINER_H
#define READERS_CONTAINER_CONTAINER_H

#include "ir/support/list.h"
#include "ir/value.h"

enum {
    FILE_LIMIT = 256 << 20, // octets in one file, as it is or decompressed
    DEPTH_LIMIT = 8,        // wrappers and containers around one member
    MEMBER_LIMIT = 100000,  // in one container

    BASE_ALLOWANCE = 4 << 20, // octets, for a file of no size: twice the largest Multics segment
    ALLOWANCE_RATIO = 100,    // and for each of its octets
    MEMBER_COST = 1 << 10,    // and each directory's
};

struct member {
    const char *name;                  // no other member of its container has it
    const struct container *container; // NULL for a file that is in none
    char separator;                    // its container's, or 0
    const char *date;                  // ISO 8601, or NULL
    int64_t bit_count;                 // as its container gives it
    const char *record_format;         // as job control spells it, such as "FB", or NULL
    int64_t record_length;             // 0 if it has none
    const char *alias_of;              // the name of the member whose bytes it shares, or NULL
    const struct value *settings; // what its directory entry tells a reader: see readers/readers.h
    struct bytes bytes;           // as a host file would hold it
    const char *damage;           // why these may not be all of its bytes, or NULL
    unsigned depth;               // how many wrappers and containers are around it
    uint64_t allowance;           // octets
};

struct listing {
    struct job *job;
    const char *title; // what the container turned out to be
    char separator;    // its row's
    bool has_paths;    // its members lie in directories, which become folders in a bag
    LIST(const char *) remarks;
    LIST(struct member *) members;
    LIST(const char *) damage; // where members may have been lost, and why
    uint64_t allowance, spent;
};

struct container {
    const char *name;  // as the catalogue gives it
    const char *title; // unless its listing finds a better one
    char separator;    // follows each directory in a member's name
    bool counts_bits;  // its members need not be whole octets
    bool (*detect)(struct bytes file);
    // Notes damage and goes on where it can. If it fails, the members so far still count.
    void (*list)(struct listing *listing, struct bytes file);
    // A member as UTF-8 lines, or NULL unless it is text in the machine's own characters.
    const char *(*text)(struct job *job, const struct member *member);
};

// The last has no name.
extern const struct container containers[];

// A file that is in no container.
struct member outermost(const char *name, struct bytes bytes);

// The file without any gzip around it. If the stream is cut short, gives what there is and notes
// the damage. Fails if it is corrupt, or past a limit.
struct member unwrap(struct job *job, struct member file);

// NULL if the file is no container.
const struct container *detect_container(struct bytes file);

// Fails only past a limit. The members may point into the file.
struct listing list_members(struct job *job, const struct container *container,
                            const struct member *file);

// As `text` above, for any file. NULL for a container too.
const char *member_text(struct job *job, const struct member *member);

// For each container's own code.
struct member *add_member(struct listing *listing, const char *name) FRESH;
void spend(struct listing *listing,
           uint64_t octets); // that it expands or repeats; fails past a limit
void add_listing_remark(struct listing *listing, const char *format, ...) PRINTF(2, 3);
void note_damage(struct listing *listing, const char *format, ...) PRINTF(2, 3);

#endif
