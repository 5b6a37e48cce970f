#include "ir/edit/number.h"

#include "ir/support/text.h"

bool has_only_positions(const struct unit *unit)
{
    bool any = false;
    EACH (row, unit->lines) {
        if (row->line || row->file)
            return false;
        any |= row->source_offset > 0;
    }
    return any;
}

bool number_rows(struct job *job, struct unit *unit, const char *text)
{
    LIST(int64_t) ends = {0};
    int64_t count = 0;
    for (; *text; count++)
        if (next_character(&text) == '\n')
            APPEND(job, ends, count);
    EACH (row, unit->lines)
        if (row->source_offset >= count)
            return false;
    EACH (row, unit->lines)
        row->line = row->end ? 0 : 1 + FIRST_WHERE(ends, end, end >= row->source_offset);
    return true;
}
