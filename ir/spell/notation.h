// The machine's own notation, for what people read: places and words in its units and radix.
#ifndef IR_SPELL_NOTATION_H
#define IR_SPELL_NOTATION_H

#include "ir/model.h"
#include "ir/support/buffer.h"

// A count of bits as address units, with any bits left over in brackets: "0o112(18)", "0x1F0".
const char *offset_text(struct job *job, const struct machine *machine, int64_t bits) FRESH;

// The same after a section's name: "text+0o112". A syllable of code is "0003:001D:2".
const char *location_text(struct job *job, const struct machine *machine,
                          const struct section *section, int64_t bits) FRESH;

// The same place as the machine's own people write it: see enum address_style.
const char *address_text(const struct module *module, const struct section *section,
                         int64_t bits) FRESH;

// A lexical level and a displacement, as listings have them: "(02,000A)".
const char *couple_text(struct job *job, int64_t level, int64_t displacement) FRESH;

// "word" or "byte": what the machine's addresses count.
const char *unit_name(const struct machine *machine) FRESH;

// How many digits a unit has in the machine's radix.
unsigned unit_digits(const struct machine *machine);

// Appends up to `count` units from `first`, with a space between words.
void add_words(struct buffer *out, const struct machine *machine, const struct image *image,
               size_t first, size_t count);

#endif
