// Writing a BagIt bag (RFC 8493): a payload under data/, and tag files that list and describe it.
//
// A new bag's payload goes straight to its place. In a bag that holds anything, all that would
// change is staged in a draft; holdings.h then judges it, and commit.h puts it in place. No file
// holds the date, so the same inputs give the same bag.
#ifndef CONVERT_BAG_BAG_H
#define CONVERT_BAG_BAG_H

#include "convert/bag/catalogue.h"
#include "convert/bag/tags.h"

#include <stdio.h>

struct info_field {
    const char *label, *value;
};

struct bag {
    struct job *job;
    const char *path;
    struct stat status; // of its folder
    int folder;
    bool reopened;                // it holds something from an earlier run
    LIST(struct info_field) info; // the user's, for bag-info.txt
    FILE *manifest, *catalogue;
    uint64_t files, octets;
    struct map paths, sources; // in a reopened bag: the paths, and digests of sources, recorded
};

// Makes the folder if need be, and locks it until the job ends. Fails if it holds anything but a
// bag of ours. Changes nothing in it, except to complete a commit that was cut short.
struct bag *bag_open(struct job *job, const char *path) FRESH;
void bag_begin(struct bag *bag);
void bag_finish(struct bag *bag);

// These may run on any thread, and fail in the job given. Paths begin with the payload's folder.
void bag_make_folder(const struct bag *bag, struct job *job, const char *path);
struct fixity bag_store(const struct bag *bag, struct job *job, const char *path,
                        struct bytes contents, const struct fixity *known);
// Returns an errno value, and stores nothing, if the source cannot be read.
int bag_copy(const struct bag *bag, struct job *job, const char *path, const char *source,
             struct fixity *fixity);

struct record {
    const char *line;             // for the catalogue
    const char *path;             // NULL if nothing is stored
    struct fixity stored, source; // they differ for an object
};

// Adds a line to the catalogue, and a stored file to the manifest.
void bag_record(struct bag *bag, struct job *job, const struct record *record);

_Noreturn void fail_to_write(const struct bag *bag, struct job *job, const char *path, int error);

#endif
