// The names by which a module's source files are looked for on the host.
#ifndef IR_SPELL_SOURCES_H
#define IR_SPELL_SOURCES_H

#include "ir/model.h"

// The file's name without its folder, in any of the systems' notations.
const char *source_name(const struct source_file *file) FRESH;

// Components were compiled over many years, so two may use different versions of one include file.
// Each version after the first has a folder: "2/", "3/" and so on. This maps those files to theirs.
struct map version_folders(const struct module *module);

#endif
