// A Mesa BCD of version 6103, as a dialect of the Mob: see formats/mesa/dialect.h.
#ifndef FORMATS_MESA_BCD_BCD_H
#define FORMATS_MESA_BCD_BCD_H

#include "formats/mesa/mob/form.h"
#include "formats/mesa/mob/symbols.h"
#include "formats/mesa/mob/tables.h"

enum { BCD_VERSION = 6103, BCD_WORD = 16, BCD_WORD_BYTES = 2, BCD_PAGE = 512, BCD_LONG = 32 };

// shapes.c
const struct mob_dialect *bcd_dialect(struct job *job) FRESH;
// Gives the record the shape that its contents need.
void bcd_choose_shape(struct mob_record *record);

// numbers.c
extern const struct mob_form bcd_form;
// Between the bits of one of the record's fields and its number in the graph.
int64_t bcd_from_stored(const struct mob_record *record, size_t index, int64_t stored);
int64_t bcd_to_stored(const struct mob_record *record, size_t index, int64_t number);
// The bits of a type whose record states no length, or 0.
int64_t bcd_implied_length(const struct mob_record *type);

// steps.c: for sorting bodies, which have code, by where their steps stand in the line table.
int bcd_compare_first_steps(const void *a, const void *b);

// A segment record counts pages, and the first is page 1.
static inline int64_t bcd_segment_start(const struct mob_segment *segment)
{
    return (segment->base.number - 1) * BCD_PAGE;
}

static inline int64_t bcd_pages(int64_t bytes)
{
    return round_up(bytes, BCD_PAGE) / BCD_PAGE;
}

#endif
