// Between line rows and the steps of a line table. The steps of a procedure or catch phrase start
// from the first byte of its code, and from the position that its body record gives.
#include "formats/layout.h"
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/bcd/code.h"

// clang-format off
#define ROW_STEP(F) F(is_skip, 0, 1, UNSIGNED) F(code, 1, 7, UNSIGNED) F(source, 8, 8, UNSIGNED)
RECORD(row_step, "step", 16, ROW_STEP)

// It makes no row.
#define SKIP(F) F(is_skip, 0, 1, UNSIGNED) F(in_code, 1, 1, UNSIGNED) F(distance, 2, 14, UNSIGNED)
RECORD(skip, "step", 16, SKIP)
// clang-format on

enum { MOST_CODE = 0x7F, MOST_SOURCE = 0xFF, LONGEST_SKIP = 0x3FFF, LAST_POSITION = 1 << 24 };

bool bcd_add_rows(struct job *job, struct unit *unit, struct range code, int64_t position,
                  const int64_t *steps, size_t count)
{
    int64_t at = 0;
    for (size_t i = 0; i < count; i++) {
        struct row_step step = unpack_row_step(steps[i]);
        struct skip skip = unpack_skip(steps[i]);
        at += !step.is_skip ? step.code : skip.in_code ? skip.distance : 0;
        position += !step.is_skip ? step.source : skip.in_code ? 0 : skip.distance;
        if (step.is_skip)
            continue;
        if (at * 8 >= code.size)
            return false;
        add_line(job, unit,
                 (struct line){code.section, code.offset + at * 8, .source_offset = position});
    }
    return true;
}

static int64_t add_skips(struct job *job, bcd_steps *steps, bool in_code, int64_t distance,
                         int64_t most)
{
    while (distance > most) {
        int64_t part = distance < LONGEST_SKIP ? distance : LONGEST_SKIP;
        APPEND(job, *steps, pack_skip(job, &(struct skip){true, in_code, part}));
        distance -= part;
    }
    return distance;
}

static bool comes_before(const struct line *row, const struct section *section, int64_t offset)
{
    return row->section != section ? row->section < section : row->offset < offset;
}

bool bcd_add_steps(struct job *job, const bcd_rows *rows, struct range code, int64_t position,
                   bcd_steps *steps)
{
    int64_t at = code.offset;
    for (size_t i = FIRST_WHERE(*rows, row, !comes_before(row, code.section, at));
         i < rows->count && comes_before(rows->items[i], code.section, code.offset + code.size);
         i++) {
        const struct line *row = rows->items[i];
        if (row->source_offset < position || row->source_offset > LAST_POSITION)
            return false;
        struct row_step step = {
            .source = add_skips(job, steps, false, row->source_offset - position, MOST_SOURCE)};
        step.code = add_skips(job, steps, true, (row->offset - at) / 8, MOST_CODE);
        APPEND(job, *steps, pack_row_step(job, &step));
        at = row->offset;
        position = row->source_offset;
    }
    return true;
}

static int compare_rows(const void *left, const void *right)
{
    const struct line *a = *(const struct line *const *)left,
                      *b = *(const struct line *const *)right;
    if (a->section != b->section || a->offset != b->offset)
        return comes_before(a, b->section, b->offset) ? -1 : 1;
    return (a->source_offset > b->source_offset) - (a->source_offset < b->source_offset);
}

bcd_rows bcd_sorted_rows(struct job *job, const struct unit *unit)
{
    bcd_rows rows = {0};
    EACH (line, unit->lines)
        if (!line->end)
            APPEND(job, rows, line);
    SORT(rows, compare_rows);
    return rows;
}

int bcd_compare_first_steps(const void *a, const void *b)
{
    const struct mob_body *x = *(struct mob_body *const *)a, *y = *(struct mob_body *const *)b;
    if (x->first_step.number != y->first_step.number)
        return x->first_step.number < y->first_step.number ? -1 : 1;
    return (x->record.at > y->record.at) - (x->record.at < y->record.at);
}
