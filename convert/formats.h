// The table of formats.
#ifndef CONVERT_FORMATS_H
#define CONVERT_FORMATS_H

#include "formats/deck/load/options.h"
#include "formats/keys.h"
#include "readers/mcp/options.h"
#include "readers/readers.h"
#include "writers/writers.h"

struct format {
    const char *name;              // as -I and -O take it
    const char *title;             // as `info` gives it
    const char *suffix;            // of an output that the user did not name
    const struct machine *machine; // of a native format; NULL for one that holds any model
    detector *detect;
    reader *read;
    writer *write;
    key_kinds *keys;
    // Patterns for the lines of `diff` between an original and the ELF that release 0.1.0 made of
    // it, where that was wrong. NULL ends them.
    const char *const *corrected; // of a native format
    // If set, some facts stand beside the bytes, in a directory. This gives them for the reader.
    struct value *(*settings)(const struct module *module);
    void (*upgrade)(struct module *module); // if set, for one from JSON: see readers/readers.h
};

// The options that single readers declare, each as OPTION(name, key, least, most, help). One takes
// a number, which goes under its key in the reader's settings and in the ELF's note.
#define READER_OPTIONS(OPTION) MCP_OPTIONS(OPTION) LOAD_MODULE_OPTIONS(OPTION)

// In the order of detection. The last has no name.
extern const struct format formats[];

// These give NULL if there is none.
const struct format *find_format(const char *name);
const struct format *detect_format(struct bytes file);

// apply_keys, with the keys of all formats for the module's machine.
void apply_machine_keys(struct module *module, bool strict);

// Reads a model and checks it.
struct module *read_as(struct job *job, const struct format *format, struct bytes file,
                       const struct read_options *options);

#endif
