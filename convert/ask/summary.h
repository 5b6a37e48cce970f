// What a bag holds, from its catalogue alone.
#ifndef CONVERT_ASK_SUMMARY_H
#define CONVERT_ASK_SUMMARY_H

#include "ir/support/job.h"

void print_bag_summary(struct job *job, const char *bag);

#endif
