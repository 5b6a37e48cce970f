// A module's source files: from its listings, or else from where the user says to look.
#ifndef CONVERT_LOAD_SOURCES_H
#define CONVERT_LOAD_SOURCES_H

#include "convert/load/input.h"
#include "convert/load/shelf.h"

// clang-format off
#define SOURCE_OPTION \
    {"source-dir", 'd', "DIR", "look for source files in a folder or container, then beside the input"}
// clang-format on

struct source_finder {
    struct job *job;
    LIST(const char *) places; // those of every --source-dir in order, and then the input's own
    struct map listed;         // by file: its text from a listing
    struct map shelved;        // by name, once a file has been wanted
    bool searched;
};

// Fails if a place that the user gave does not exist.
struct source_finder source_finder_for(const struct input *input,
                                       const struct arguments *arguments);

// By file, the text that the module's listings give, or that its ELF keeps.
struct map listed_texts(const struct input *input);

// As host text, or NULL. Only the last part of the recorded path counts, so an input cannot name a
// file elsewhere.
const char *find_source(struct source_finder *finder, const struct source_file *file);

// Gives their lines to rows that have only a position in characters, where the source is found.
// Returns those sources.
companion_list number_lines(struct source_finder *finder, struct module *module);

#endif
