// The writers: a model in, bytes out. Each has a folder beside this file.
//
// A writer leaves the model as it is. It may rely on what check_module checks, but on nothing in
// an attribute or origin, which a person may have typed. What its format cannot hold makes it
// fail, naming the entity.
#ifndef WRITERS_WRITERS_H
#define WRITERS_WRITERS_H

#include "ir/edit/rename.h"
#include "ir/model.h"

#include <stdio.h>

// A text that was joined to one of the model's units, such as a compiler's listing.
struct companion {
    const char *name;
    size_t unit; // its index
    struct bytes text;
};

typedef LIST(struct companion *) companion_list;

// The file that a model was read from, which an ELF keeps.
struct original {
    const char *name; // without its folder
    const char *format;
    struct bytes bytes;
    const char *sha256; // of the bytes, if it is known already
    // How the model came from it, so that `verify` can do the same
    const struct value *settings; // the reader's options: a record of numbers
    companion_list companions;    // joined before any renaming
    const struct renaming *renamings;
    size_t renaming_count;
};

struct write_options {
    const char *encoding;            // the host encoding, or NULL for the one it came in
    const struct original *original; // may be NULL
    FILE *stream; // if set, it may take the start of a long output, and only the rest is returned
};

typedef struct bytes writer(const struct module *module, const struct write_options *options);

writer write_elf, write_json, write_multics, write_multics_1966, write_mob, write_bcd, write_deck,
    write_load_module, write_mcp, write_bindinfo;

// The reader's settings for what a load module's bytes cannot hold. Warns if that matters.
struct value *load_module_settings(const struct module *model);

#endif
