// Line numbers for rows that have only a position in characters, as a BCD's do.
#ifndef IR_EDIT_NUMBER_H
#define IR_EDIT_NUMBER_H

#include "ir/model.h"

bool has_only_positions(const struct unit *unit);

// `text` is the unit's first source file. Returns false, and changes nothing, if it is too short.
bool number_rows(struct job *job, struct unit *unit, const char *text);

#endif
