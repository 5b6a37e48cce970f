// Types as people read them, in one notation for all languages:
//
//     array [1..10] of pointer to node      string(32) varying      integer(17, 2) size 18
#ifndef IR_SPELL_DECLARATION_H
#define IR_SPELL_DECLARATION_H

#include "ir/model.h"
#include "ir/support/buffer.h"

struct declarer {
    struct buffer *out;
    // The word that stands for a listed type, or NULL to spell the type out.
    const char *(*abbreviate)(void *context, const struct type *type);
    const char *(*spell)(void *context, const struct expr *expr); // NULL for expr_text
    void *context;
};

// Appends the type, spelled out even if it is listed, but without its members.
void declare_type(const struct declarer *declarer, const struct type *type);

// The same, unless it is abbreviated.
void declare_use(const struct declarer *declarer, const struct type *type);

// A short form for messages, with named parts by their names alone.
const char *type_text(struct job *job, const struct type *type) FRESH;

#endif
