// Runs another program for its output. No shell is involved, so no argument is ever interpreted.
#ifndef IR_SUPPORT_PROGRAM_H
#define IR_SUPPORT_PROGRAM_H

#include "ir/support/job.h"

// `words` end with NULL, and the first is looked for on PATH. The program's standard input is a
// regular file that holds `input`, and its errors are discarded. Gives what it printed, or NULL if
// it could not be started or did not succeed.
char *program_output(struct job *job, const char *const *words, struct bytes input);

#endif
