// Operators are the run-time routines that compiled code calls by their offset from PR0.
#ifndef FORMATS_MULTICS_CODE_OPERATORS_H
#define FORMATS_MULTICS_CODE_OPERATORS_H

#include "ir/model.h"

enum { OPERATOR_REGISTER = 0 };

// These give NULL for an offset at which there is none.
const char *operator_name(enum language language, int64_t offset);
const char *stack_operator_name(int64_t offset); // of a pointer in the stack header

// How many words of data follow a call of the operator, which returns past them.
unsigned operator_argument_words(enum language language, int64_t offset);

#endif
