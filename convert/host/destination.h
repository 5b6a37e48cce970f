// Writing a file that the user named. The path "-" is standard output.
//
// A plain file is written beside its place, forced to disk and then renamed, so it is never partly
// written. What the user made of the old one stays: its mode, its owner, and the links to it.
// A device or pipe is written directly.
#ifndef CONVERT_HOST_DESTINATION_H
#define CONVERT_HOST_DESTINATION_H

#include "ir/support/job.h"

#include <stdio.h>
#include <sys/stat.h>

struct destination {
    FILE *stream;

    // The rest is private.
    struct job *job;
    const char *path, *target, *temporary;
    bool shared; // the target has other hard links
};

// Unless it is finished, a plain file is as it was when the job ends.
struct destination *open_destination(struct job *job, const char *path) FRESH;
void finish_destination(struct destination *out, struct bytes rest);

// The two at once.
void write_file(struct job *job, const char *path, struct bytes contents);

// Makes a file and the folders that lead to it, unless it is there with those very contents. Fails
// if anything else has its name.
void place_file(struct job *job, const char *path, struct bytes contents);

// Fails if `output` is the file that `input` names or lies in.
void refuse_overwrite(struct job *job, const char *input, const char *output);

// Gives a new file the mode of the one that it will replace, and if it may, the owner.
void inherit_access(int descriptor, const struct stat *old);

#endif
