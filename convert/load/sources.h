// Where to look for a module's source files.
#ifndef CONVERT_LOAD_SOURCES_H
#define CONVERT_LOAD_SOURCES_H

#include "convert/command.h"

// clang-format off
#define SOURCE_OPTION \
    {"source-dir", 'd', "DIR", "look for source files in DIR as well as beside the input"}
// clang-format on

typedef LIST(const char *) folder_list;

// The folders of every --source-dir in order, and then the input's own. Fails if one that the user
// gave is no folder.
folder_list source_folders(struct job *job, const struct arguments *arguments);

#endif
