// From a name on the command line to a model.
//
// A name is a file's path, followed by ::MEMBER for each container on the way to the object.
// gzip needs no naming, wherever it comes.
#ifndef CONVERT_LOAD_INPUT_H
#define CONVERT_LOAD_INPUT_H

#include "convert/command.h"
#include "convert/formats.h"
#include "convert/load/listings.h"
#include "readers/container/container.h"

// These end the table of options of a command that reads objects.
// clang-format off
#define AS_COMMAND_OPTION(name, key, least, most, help) {name, 0, "N", help},
#define LAST_READER_OPTIONS READER_OPTIONS(AS_COMMAND_OPTION) {0}
#define LAST_INPUT_OPTIONS \
    {"input-format", 'I', "FORMAT", "read the input as FORMAT, whatever it looks like"}, \
    LAST_READER_OPTIONS
// clang-format on

struct input {
    struct original original; // the file or member as the user has it
    struct bytes object;      // what the reader was given: the same, without any gzip
    const struct format *format;
    struct module *module;
    const char **findings; // with listings: for each unit, why none was joined, or NULL
};

// Zero finds everything from the content.
struct input_options {
    const struct format *format;
    struct read_options read;
    const struct listing_index *listings; // may be NULL
};

// Fails if the file cannot be read, is of no known format, or is damaged. The model is checked.
struct input load_input(struct job *job, const struct arguments *arguments, const char *path);

// The same for a file that is in memory. `options` may be NULL.
struct input load_bytes(struct job *job, const char *name, struct bytes bytes,
                        const struct input_options *options);

// The steps of those, for commands that take containers too.
struct input_options input_options(struct job *job, const struct arguments *arguments);
struct member open_input(struct job *job, const char *path);
struct input read_input(struct job *job, const struct member *file, const struct member *unwrapped,
                        const struct input_options *options);

// By its whole name, or else by as much of the end of its path as tells it from the others.
const struct member *find_member(const struct listing *listing, const char *name) FRESH;

// The member's name without its directories.
const char *entry_name(const struct member *member);

// Whether other programs can call the symbol: what `info` and the catalogue list as entries.
bool is_entry(const struct symbol *symbol);

// The module's own, or if it has none, that of its first unit that has one.
const struct provenance *provenance_of(const struct module *module);

#endif
