// A round trip: an object is rebuilt from its model, and compared with what was read.
#ifndef CONVERT_STORE_REBUILD_H
#define CONVERT_STORE_REBUILD_H

#include "convert/load/input.h"

struct area_residue {
    const char *area;
    int64_t bits;
};

struct round_trip {
    const struct format *format; // that the model went through
    bool bit_for_bit;            // otherwise meanings were compared
    const char *difference;      // the first; NULL if there is none
    const char *structure;       // that holds it, if the reader claimed one there
    int64_t offset;              // of its unit, in bits; -1 if it lies in none
    int64_t table_bits, residue_bits;
    LIST(struct area_residue *) areas;
};

// A native object must come back bit for bit. JSON that names a native format must survive being
// written in it, and then that object must come back. Other JSON, and ELF, must keep their meaning
// through their own writer. Fails if a writer does. `options` may be NULL.
struct round_trip round_trip(const struct input *input, const struct read_options *options);

#endif
