// Gives back the files that were archived, in their tree and under their own names.
#ifndef CONVERT_BAG_RESTORE_H
#define CONVERT_BAG_RESTORE_H

#include "convert/command.h"

// A file that is damaged or cannot be written is reported, and the rest go on.
enum status restore_bag(struct job *job, const char *bag, const char *folder);

#endif
