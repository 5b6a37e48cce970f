// What the joins of the four translators share.
#ifndef READERS_LISTING_JOIN_JOINER_H
#define READERS_LISTING_JOIN_JOINER_H

#include "formats/multics/host/host.h"
#include "readers/listing/compilation.h"

struct joiner {
    struct job *job; // the model's
    const struct module *module;
    struct unit *unit;
    struct compilation *listing;
    struct range text, statics; // the unit's shares
    struct scope *scope;        // for all that the listing has; the unit then takes what it lacks
};

struct joiner joiner_for(const struct module *module, const struct unit *unit,
                         struct compilation *listing);

// Places are the listing's. These give NULL for one outside the unit's share.
const struct expr *in_text(const struct joiner *j, int64_t place);
const struct expr *in_static(const struct joiner *j, int64_t place, const struct type *type);

struct range text_range(const struct joiner *j, int64_t first, int64_t end);

static inline int64_t text_words(const struct joiner *j)
{
    return j->text.size / WORD;
}

// A copy in the model's job.
const char *kept_name(const struct joiner *j, const char *name) FRESH;

// Each fills j->scope. ALM's also makes the listing's rows.
void join_pl1(struct joiner *j);
void join_fortran(struct joiner *j);
void join_alm(struct joiner *j);
void join_lisp(struct joiner *j);

#endif
