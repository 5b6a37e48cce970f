// Who defines and who uses a name, over any number of objects.
#ifndef CONVERT_ASK_XREF_H
#define CONVERT_ASK_XREF_H

#include "convert/load/interface.h"

struct xref {
    struct job *job;
    const char *pattern; // as the shell has them; NULL for the uses that nothing defines
    bool json;
    size_t rows; // printed so far

    // The rest is private.
    struct map defined, segments;
    LIST(struct row *) pending;
};

struct xref_object {
    const char *file, *stored; // the latter only in a bag
    bool qualified;            // its names are segment$entry
    component_list components;
};

// The longest stretch of plain text that every answer's line of the catalogue must have.
const char *xref_clue(const struct xref *xref) FRESH;

// `job` need last only for the call.
void xref_add(struct xref *xref, struct job *job, const struct xref_object *object);
void xref_finish(struct xref *xref);

#endif
