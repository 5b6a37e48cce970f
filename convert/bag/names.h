// Names in a bag's payload. Whatever the files were called, their names here stay in their folder,
// need no escaping in a manifest, and differ even on a disk that ignores case.
//
// An unsafe octet is written =XX, and a name that is taken gets ~2, ~3 and so on. A name is given
// before anything is known of the file's contents, so no file's name depends on another's fate.
#ifndef CONVERT_BAG_NAMES_H
#define CONVERT_BAG_NAMES_H

#include "ir/support/map.h"

// For the files of one folder or container.
struct namer {
    const char *folder;
    struct map taken;       // by path in lower case: how many have asked for it
    struct map folders;     // by directory: the path that it was given
    const struct map *held; // if set, whole paths in lower case that are taken from the start
};

struct namer namer_for(struct job *job, const char *folder);

const char *name_file(struct namer *namer, const char *name) FRESH;

const char *lower_case(struct job *job, const char *path) FRESH;

// As name_file for a path, whose directories become folders.
const char *name_path(struct namer *namer, const char *path, char separator) FRESH;

// A name beside one that was given. Ask for these last, so that files keep their own names.
const char *name_with_suffix(struct namer *namer, const char *given, const char *suffix) FRESH;

// The name that a safe one stands for.
const char *unescaped_name(struct job *job, const char *safe) FRESH;

#endif
