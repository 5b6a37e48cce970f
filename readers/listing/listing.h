// The listings of Multics' translators, and what they add to the model of an object.
//
// A listing is text, and its parser knows no object's bytes. The join gives a unit lines, scopes
// and variables, where the unit has none of its own, and records that in its attribute `listing`.
#ifndef READERS_LISTING_LISTING_H
#define READERS_LISTING_LISTING_H

#include "ir/model.h"

struct compilation; // what one listing says

typedef LIST(const char *) text_list;

// A file in any host form as plain text without padding.
struct bytes listing_text(struct job *job, struct bytes file);

// Reads the heading alone. NULL if the text is no listing.
struct compilation *open_listing(struct job *job, struct bytes text);

// The name of what was translated, without its suffix.
const char *listed_name(const struct compilation *listing);

// Why the listing is not proved to be of that unit's compilation, or NULL if it is. Only then have
// its tables been read.
const char *disproof(struct compilation *listing, const struct module *module,
                     const struct unit *unit);

// How many of those tables were damaged or missing.
size_t lost_tables(const struct compilation *listing);

// Takes a proved listing. The model keeps nothing that lies in the listing's job.
void join_listing(struct module *module, struct unit *unit, struct compilation *listing,
                  const char *name);

// What was joined to the unit, as a phrase, or NULL.
const char *join_summary(struct job *job, const struct unit *unit);

// Takes all that away again.
void forget_listings(struct module *module);

// The text of each source file, by its number. One that is not listed is NULL.
text_list listed_sources(struct compilation *listing);

#endif
