// How the host that wrote a Mob stored its numbers.
//
// A 16-bit Xerox machine puts the low half of a 32-bit number first, and counts offsets in 16-bit
// units. Xerox's mapper converts such a file in place, but leaves its format record as it was.
#ifndef FORMATS_MESA_MOB_FORM_H
#define FORMATS_MESA_MOB_FORM_H

#include "formats/mesa/record.h"

struct mob_form {
    const char *name; // as --encoding takes it
    const char *title;
    bool exchanged, in_halves;         // the file as it is
    bool was_exchanged, was_in_halves; // as it was written, which its format record tells
    bool mapped;
};

// The first is the usual one, and the last has no name.
extern const struct mob_form mob_forms[];

uint32_t mob_exchange(uint32_t number);

// Between a field's bits in the file and its number in the graph. `width` is the field's.
int64_t mob_from_host(const struct mob_form *form, const struct mob_space *space,
                      const struct mob_field *field, unsigned width, int64_t stored);
int64_t mob_to_host(const struct mob_form *form, const struct mob_space *space,
                    const struct mob_field *field, unsigned width, int64_t number);

// Whether a file of this form may have the field's halves either way round.
bool mob_may_be_unmapped(const struct mob_form *form, const struct mob_field *field);

#endif
