#ifndef CONVERT_BAG_CHECK_H
#define CONVERT_BAG_CHECK_H

#include "ir/support/job.h"

enum thoroughness { CHECK_NAMES, CHECK_CONTENTS };

struct bag_verdict {
    size_t faults;
    size_t files, objects; // in the payload's manifest; and of those, the ELF files checked
};

// Compares a bag with its manifests, and prints a line for each missing, added or changed file.
// Fails if the folder is no bag.
struct bag_verdict check_bag(struct job *job, const char *path, enum thoroughness thoroughness);

#endif
