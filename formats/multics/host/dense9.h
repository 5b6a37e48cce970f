// Words as `encode_base64 -dense9` sends them: a line "-dense9 BITS", and then the packed words in
// base64, padded to a whole number of pairs.
#ifndef FORMATS_MULTICS_HOST_DENSE9_H
#define FORMATS_MULTICS_HOST_DENSE9_H

#include "ir/value.h"

bool is_dense9(struct bytes file);

// Gives the packed words, and keeps the shape of the lines in `origin`.
struct bytes dense9_decode(struct job *job, struct bytes file, struct value **origin);
struct bytes dense9_encode(struct job *job, struct bytes packed, const struct value *origin);

#endif
