// Reading the tag files of a BagIt bag (RFC 8493), which list and describe its payload.
#ifndef CONVERT_BAG_TAGS_H
#define CONVERT_BAG_TAGS_H

#include "convert/bag/file_fixity.h"
#include "convert/host/files.h"
#include "ir/support/buffer.h"
#include "ir/support/list.h"
#include "ir/support/map.h"

#define BAG_PAYLOAD "data"
#define BAG_DECLARATION "bagit.txt"
#define BAG_INFO "bag-info.txt"
#define BAG_CATALOGUE "catalogue.jsonl"
#define BAG_MANIFEST "manifest-sha256.txt"
#define BAG_TAG_MANIFEST "tagmanifest-sha256.txt"

// Two folders of ours beside them: see commit.h.
#define BAG_UNFINISHED ".objlift-unfinished"
#define BAG_DRAFT BAG_UNFINISHED "-draft"

#define INFO_AGENT "Bag-Software-Agent"
#define INFO_OXUM "Payload-Oxum"

bool bag_has(struct job *job, const char *bag, const char *name);
bool is_tag_manifest(const char *path); // of any algorithm
bool in_folder(const char *path, const char *folder);

// As visit_files, but the paths begin inside the bag. `folder` is "" for all of the bag, less
// our draft and a file system's lost+found.
void visit_bag(struct job *job, const char *bag, const char *folder, file_visitor *visit,
               void *context);

// Calls `take` with each line of a tag file, without its LF, CR or CR LF. False if the file cannot
// be read.
bool read_tag_file(struct job *job, const char *bag, const char *name,
                   void (*take)(void *context, char *line), void *context);

// The value, if the line of bag-info.txt has that label.
const char *info_value(const char *line, const char *label);
bool names_our_agent(const char *line);

struct listed {
    const char *path, *digest; // the digest is in lower case
};

struct manifest {
    bool present;
    LIST(struct listed *) files;
    struct map by_path;
    LIST(const char *) flaws; // such as "line 3 is not a digest and a path"
};

struct manifest read_manifest(struct job *job, const char *bag, const char *name);
void add_manifest_line(struct buffer *text, const char *digest, const char *path);

// Whether the manifest lists that file, and the file has the listed digest.
bool vouches_for(struct job *job, const struct manifest *manifest, const char *bag,
                 const char *path);

// Whether objlift made, or began to make, the bag in that folder.
bool is_our_bag(struct job *job, const char *bag);

#endif
