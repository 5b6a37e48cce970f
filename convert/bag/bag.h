// BagIt bags (RFC 8493): a payload under data/, and tag files that list and describe it.
//
// Every file is written in the work folder and then renamed, so none is ever partly written under
// its own name. The work folder goes last, and so marks a bag that is not finished. Nothing in the
// payload is ever removed. No file holds the date, so the same inputs give the same bag.
#ifndef CONVERT_BAG_BAG_H
#define CONVERT_BAG_BAG_H

#include "convert/bag/file_fixity.h"

#include <stdio.h>
#include <sys/stat.h>

#define BAG_PAYLOAD "data"
#define BAG_WORK ".objlift-unfinished"
#define BAG_DECLARATION "bagit.txt"
#define BAG_INFO "bag-info.txt"
#define BAG_CATALOGUE "catalogue.jsonl"
#define BAG_MANIFEST "manifest-sha256.txt"
#define BAG_TAG_MANIFEST "tagmanifest-sha256.txt"

struct bag {
    struct job *job;
    const char *path;
    struct stat status; // of its folder
    int folder;
    bool reopened; // an earlier run has written in it
    FILE *manifest, *catalogue;
    uint64_t files, octets;
};

// Makes the folder if need be, and locks it until the job ends. Fails if it holds anything but a
// bag of ours. Changes nothing in it.
struct bag *bag_open(struct job *job, const char *path) FRESH;
void bag_begin(struct bag *bag);
void bag_finish(struct bag *bag);

// These may run on any thread, and fail in the job given. Paths begin with the payload's folder.
void bag_make_folder(const struct bag *bag, struct job *job, const char *path);
void bag_store(const struct bag *bag, struct job *job, const char *path, struct bytes contents);
// Returns an errno value, and stores nothing, if the source cannot be read.
int bag_copy(const struct bag *bag, struct job *job, const char *path, const char *source,
             struct fixity *fixity);

// Adds a line to the catalogue, and unless `path` is NULL, a stored file to the manifest.
void bag_record(struct bag *bag, struct job *job, const char *line, const char *path,
                const struct fixity *fixity);

// Whether objlift made, or began to make, the bag in that folder.
bool is_our_bag(struct job *job, const char *path);

// Calls `take` with each line of a tag file, without its line end. False if it cannot be read.
bool read_tag_file(struct job *job, const char *bag, const char *name,
                   void (*take)(void *context, char *line), void *context);

#endif
