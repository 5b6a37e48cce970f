// The digest of a file on the host.
#ifndef CONVERT_BAG_FILE_FIXITY_H
#define CONVERT_BAG_FILE_FIXITY_H

#include "formats/fixity.h"

// Reads a file of any size, and writes it to the descriptor `copy` unless that is negative.
// Returns 0, an errno value for reading, or the negative of one for writing.
int fixity_of_file(const char *path, int copy, struct fixity *fixity);

#endif
