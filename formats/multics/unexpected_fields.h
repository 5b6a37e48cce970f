// Keeps the fields of a record that hold something other than what the writer would work out: a
// pointer left dangling by the binder, padding that is not zero, one translator's own habit. Such
// a field is called an oddity.
//
// The reader notes it in an origin, under the field's name, together with the usual value:
//
//     "odd": {"backpointer": [64, 128], "rel_text": 67}      a lone number is usually 0
//
// The writer puts it back only where it has worked out that same usual value. So an oddity never
// overrules an edit of the model.
//
// An oddity that is no matter of places goes in the attributes instead, so that a fresh layout has
// it too, such as the thunk that stands for a constant.
#ifndef FORMATS_MULTICS_UNEXPECTED_FIELDS_H
#define FORMATS_MULTICS_UNEXPECTED_FIELDS_H

#include "formats/layout.h"

// `actual` and `usual` are two of the layout's structs.
void note_oddities(struct job *job, struct value **origin, const struct layout *layout,
                   const void *actual, const void *usual);
void restore_oddities(struct job *job, const struct value *origin, const struct layout *layout,
                      void *record);

#endif
