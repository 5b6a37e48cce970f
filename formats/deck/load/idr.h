// A load module's identification records (IDR). The data of all records of one kind make a stream,
// and items run from one record to the next.
//
// A stream follows from the model. The reader keeps one as residue only where it is not this.
#ifndef FORMATS_DECK_LOAD_IDR_H
#define FORMATS_DECK_LOAD_IDR_H

#include "formats/deck/load/records.h"

enum idr_kind { IDR_PATCHES = 1, IDR_EDITOR = 2, IDR_TRANSLATORS = 4, IDR_NOTES = 8, IDR_KINDS };

// clang-format off
// It follows a program's name. The numbers are packed decimal.
#define IDR_RELEASE(F) \
    F(version, 0, 16, UNSIGNED) \
    F(day,    16, 24, UNSIGNED)
RECORD(idr_release, "version and date", 40, IDR_RELEASE)

// Later linkage editors add this to their own.
#define IDR_TIME(F) \
    F(hours,    4, 8, UNSIGNED) \
    F(minutes, 12, 8, UNSIGNED) \
    F(seconds, 20, 8, UNSIGNED) \
    F(sign,    28, 4, UNSIGNED)
RECORD(idr_time, "time", 32, IDR_TIME)

// Several of these precede the translators that they share, and a byte that counts those from 0.
#define IDR_SECTION(F) \
    F(last, 0,  1, UNSIGNED) \
    F(id,   1, 15, UNSIGNED)
RECORD(idr_section, "translated section", 16, IDR_SECTION)

// A patch has PATCH_TEXT_SIZE characters after it, and a note a length and as many.
#define IDR_REMARK(F) \
    F(id,   0, 16, UNSIGNED) \
    F(day, 16, 24, UNSIGNED)
RECORD(idr_remark, "patch or note", 40, IDR_REMARK)

// Each record of patches begins with this, and is filled out with zeros.
#define PATCH_COUNT(F) \
    F(more,  1, 1, UNSIGNED) \
    F(count, 2, 6, UNSIGNED)
RECORD(patch_count, "number of patches", 8, PATCH_COUNT)
// clang-format on

enum {
    IDR_PROGRAM_SIZE = IDR_TRANSLATOR_SIZE + idr_release_bits / BYTE,
    PATCH_TEXT_SIZE = 8,
    PATCH_RECORD_SIZE = 248,
    PATCHES_PER_RECORD = 19,
};

// `ids` has a number value for each section.
struct bytes idr_stream(const struct module *module, enum idr_kind kind, const struct map *ids);

// The residue's area for a stream that is not the model's.
const char *idr_area(struct job *job, int64_t kind) FRESH;

#endif
