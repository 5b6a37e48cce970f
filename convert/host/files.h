// Reading the host's files and folders. The path "-" is standard input.
#ifndef CONVERT_HOST_FILES_H
#define CONVERT_HOST_FILES_H

#include "ir/support/job.h"

#include <sys/stat.h>

// What stands between a container's name and its member's.
#define MEMBER_MARK "::"

struct bytes read_file(struct job *job, const char *path);

// The same for a plain file of any size.
struct bytes map_file(struct job *job, const char *path);

// Returns 0 or an errno value.
int write_all(int descriptor, struct bytes contents);

// Calls visit for everything but folders at or under a path, in the order of their names. It
// follows no link but the path itself, and leaves out the folder `except`, which may be NULL.
// `status` is NULL, and errno set, for what cannot be read.
typedef void file_visitor(void *context, const char *path, const struct stat *status);
void visit_files(struct job *job, const char *root, const struct stat *except, file_visitor *visit,
                 void *context);

// Makes the folders that lead to a path, from a folder's descriptor. Returns 0 or an errno value.
int make_parents(struct job *job, int base, const char *path);

bool same_file(const struct stat *a, const struct stat *b);

// The file on the host that a name such as tape::archive::member begins with. A file whose own
// name has the mark in it comes first.
const char *host_path(struct job *job, const char *name);

const char *base_name(const char *path);
// All before the last slash, or NULL if there is none.
const char *folder_of(struct job *job, const char *path);
const char *without_final_slashes(struct job *job, const char *path) FRESH;

#endif
