// Every object at or under a path: in folders and in containers, however they nest.
#ifndef CONVERT_LOAD_COLLECTION_H
#define CONVERT_LOAD_COLLECTION_H

#include "convert/load/input.h"

struct collector {
    void *context;
    struct input_options options;
    // The object has a job of its own, whose file is its name as the commands would take it.
    void (*take)(void *context, const struct input *input);
};

// Passes over what is no object, and warns of what is damaged, unless the path itself names it:
// that is an error. `label` stands for the path in names, and may be NULL.
enum status collect_objects(const struct collector *collector, const char *path, const char *label);

#endif
