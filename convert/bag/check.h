#ifndef CONVERT_BAG_CHECK_H
#define CONVERT_BAG_CHECK_H

#include "ir/support/job.h"

enum thoroughness {
    CHECK_DIGESTS,
    CHECK_OBJECTS, // also each object's ELF against its original
};

struct bag_verdict {
    size_t faults;
    size_t files, objects; // in the payload's manifest; and of those, the ELF files checked
    size_t improvable;
};

// Holds a bag's files, manifests, bag-info.txt and catalogue against one another, and prints a line
// for each fault. Fails if the folder is no bag.
struct bag_verdict check_bag(struct job *job, const char *path, enum thoroughness thoroughness);

#endif
