// The files at or under a path, and the members of the containers among them, for finding one by
// its name. Only containers are read, and in a folder only those whose names suggest one.
#ifndef CONVERT_LOAD_SHELF_H
#define CONVERT_LOAD_SHELF_H

#include "readers/container/container.h"

struct shelved {
    const char *path;            // as the commands would take it
    const char *name;            // its last part
    const struct member *member; // NULL for a file on the host that has not been read
};

typedef LIST(struct shelved *) shelf;

// Without `deep`, leaves out a folder's folders. Fails if the path leads to nothing.
shelf list_shelf(struct job *job, const char *path, bool deep);

// Without any gzip. Fails if it cannot be read.
struct member read_shelved(struct job *job, const struct shelved *file);

#endif
