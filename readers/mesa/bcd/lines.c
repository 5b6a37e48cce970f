// Reads a symbol segment's line table, and lifts its steps into rows. These have a position in the
// source, and no line until that is found: see convert/load/sources.h.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/bcd/code.h"
#include "formats/mesa/keys.h"
#include "readers/mesa/symbols.h"

struct table_call {
    struct mob_reader *reader;
    struct mob_space *space;
    const struct cursor *segment;
    int64_t at;
};

static void read_table(void *context)
{
    const struct table_call *call = context;
    struct mob_reader *reader = call->reader;
    cursor_require(call->segment, call->at * MOB_BYTE, 0, "line table");
    struct mob_fine_grain *table =
        mob_read_record(reader, call->space, call->segment, call->at, &mob_fine_grain_layout);
    int64_t at = mob_record_size(&table->record);
    if (table->offset.number * BCD_WORD_BYTES != at)
        mob_fail(reader, table, "its steps do not follow the name of the source");
    struct cursor steps = mob_table_window(reader, call->segment, call->at + at,
                                           table->step_count.number * BCD_WORD_BYTES, "line table");
    for (at = 0; at * MOB_BYTE < steps.size; at += BCD_WORD_BYTES)
        APPEND(reader->job, table->record.items,
               mob_read_record(reader, call->space, &steps, at, &mob_step_layout));
    call->space->fine_grain = &table->record;
}

void bcd_read_line_table(struct mob_reader *reader, struct mob_space *space,
                         const struct cursor *segment, const struct mob_segment_trailer *trailer)
{
    int64_t at = trailer->fine_grain_at.number, stated = trailer->fine_grain_bytes.number;
    if (stated)
        cursor_optional(segment, "line table", read_table,
                        &(struct table_call){reader, space, segment, at});
    int64_t size = space->fine_grain ? mob_record_size(space->fine_grain) : 0;
    struct value *place = mob_keep_place(space->header, KEY_fine_grain, at, size);
    set_unusual(reader->job, &place, KEY_stated_size, stated, size);
}

static int compare_code(const void *a, const void *b)
{
    const struct mob_record *x = *(struct mob_record *const *)a,
                            *y = *(struct mob_record *const *)b;
    int64_t order = note_of(x)->range.offset - note_of(y)->range.offset;
    return order ? (order > 0) - (order < 0) : (x->at > y->at) - (x->at < y->at);
}

// A sequence of rows ends where the next procedure does not follow at once.
static void add_rows(struct lifter *l, mob_records *bodies, const bcd_steps *steps)
{
    struct unit *unit = l->unit;
    int64_t budget = steps->count, end = 0;
    SORT(*bodies, compare_code);
    EACH (record, *bodies) {
        const struct mob_body *body = (struct mob_body *)record;
        struct range code = note_of(body)->range;
        size_t first = body->first_step.number, count = body->step_count.number,
               before = unit->lines.count;
        if (!count || first + count > steps->count || (budget -= count) < 0 || code.offset < end)
            continue;
        struct line *last =
            before && end == code.offset ? unit->lines.items[--unit->lines.count] : NULL;
        size_t start = unit->lines.count;
        if (!bcd_add_rows(l->job, unit, code, body->source_position.number, steps->items + first,
                          count) ||
            unit->lines.count == start) {
            unit->lines.count = start;
            if (last)
                APPEND(l->job, unit->lines, last);
            continue;
        }
        note_of(body)->has_rows = true;
        end = code.offset + code.size;
        add_line(l->job, unit, (struct line){code.section, end, .end = true});
    }
}

// Whether the writer would make the very same steps from the rows.
static bool rows_give_steps(struct lifter *l, mob_records *bodies, const bcd_steps *steps)
{
    bcd_rows rows = bcd_sorted_rows(l->job, l->unit);
    bcd_steps made = {0};
    SORT(*bodies, bcd_compare_first_steps);
    EACH (record, *bodies) {
        const struct mob_body *body = (struct mob_body *)record;
        size_t first = made.count;
        if ((body->step_count.number &&
             (!note_of(body)->has_rows || (size_t)body->first_step.number != first)) ||
            !bcd_add_steps(l->job, &rows, note_of(body)->range, body->source_position.number,
                           &made) ||
            made.count - first != (size_t)body->step_count.number)
            return false;
    }
    size_t same = 0;
    while (same < made.count && same < steps->count && made.items[same] == steps->items[same])
        same++;
    return same == made.count && same == steps->count;
}

bool bcd_lift_lines(struct lifter *l)
{
    struct mob_record *table = l->space->fine_grain;
    if (!table || !l->unit->files.count)
        return false;
    bcd_steps steps = {0};
    EACH (record, table->items) {
        const struct mob_step *step = (struct mob_step *)record;
        APPEND(l->job, steps, step->object.number << MOB_BYTE | step->source.number);
    }
    mob_records bodies = {0};
    EACH (body, l->space->tables[MOB_BODIES])
        if (note_of(body)->range.section)
            APPEND(l->job, bodies, body);
    add_rows(l, &bodies, &steps);
    if (!rows_give_steps(l, &bodies, &steps))
        return false;
    EACH (step, table->items)
        note_of(step)->housed = true;
    return true;
}
