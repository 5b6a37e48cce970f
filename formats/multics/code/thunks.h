// A thunk is a small procedure that works out a size or an offset for the debugger. The compiler
// makes one even where the sum has only constants in it.
#ifndef FORMATS_MULTICS_CODE_THUNKS_H
#define FORMATS_MULTICS_CODE_THUNKS_H

#include "ir/image.h"

// Whether the thunk at that word of the text always gives the same result, and if so, which.
bool run_thunk(const struct image *text, int64_t at, int64_t *result);

#endif
