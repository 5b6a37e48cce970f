// A place in the JSON form of a model, for messages. Each step lives on its walker's stack, so a
// path costs nothing until something is wrong.
#ifndef IR_SPELL_PATH_H
#define IR_SPELL_PATH_H

#include "ir/support/job.h"

struct path {
    const struct path *parent; // NULL at the top of the document
    const char *key;           // NULL for an item of an array
    size_t index;
    const char *name; // of the entity that stands here, if known
};

#define AT_KEY(parent, key) (&(struct path){parent, key, 0, NULL})
#define AT_ITEM(parent, key, index, name) (&(struct path){AT_KEY(parent, key), NULL, index, name})

// As jq takes it, followed by the innermost name: .symbols[3].section ("ioa_$nnl").
const char *path_text(struct job *job, const struct path *path) FRESH;

_Noreturn void fail_at(struct job *job, const struct path *path, const char *format, ...)
    PRINTF(3, 4);

#endif
