// The work on one folder, file or member: find what it is, store it, and say what is under it.
#ifndef CONVERT_BAG_ITEM_H
#define CONVERT_BAG_ITEM_H

#include "convert/bag/bag.h"
#include "convert/bag/catalogue.h"
#include "convert/bag/holdings.h"
#include "convert/bag/walk.h"
#include "convert/load/input.h"

struct item {
    const char *source;          // as the other commands would take it
    const char *name;            // the last part of that
    const struct member *member; // NULL for what is on the host
    bool operand;                // the user named it, so it is followed and read whatever it is
    const char *path;            // in the bag: as it is,
    const char *elf_path;        // as an object,
    const char *members_path;    // and as a container
};

struct archiver {
    const struct bag *bag;
    struct input_options options;
    const struct holdings *added_to; // NULL unless the bag's old inputs may be gone
    bool host_dates;
};

// Gives each item of a branch its three paths, inside `folder`. Unless `separator` is 0, it parts
// the directories in their names.
void name_items(struct job *job, const struct archiver *archiver, struct branch *branch,
                const char *folder, char separator);

// Fills in the entry and the fixity of what is stored, or leaves the entry's source NULL for a
// folder, and for a file that the bag has already. Fails only if the bag cannot be written.
void archive_item(struct job *job, const struct archiver *archiver, const struct item *item,
                  struct entry *entry, struct fixity *stored, struct branch *under);

// Whether the path leads into the bag, by whatever links.
bool lies_in_bag(struct job *job, const struct bag *bag, const char *path);

#endif
