// The tables that the PL/I and FORTRAN compilers print alike.
#include "readers/listing/compilation.h"

enum {
    FILE_COLUMNS = 3,
    LINE_END = 9, // the next column has a star inside a comment
    TEXT_COLUMN = 10,
    PLACE_DIGITS = 6, // or more; a line's number has fewer
    MOST_FILES = 1000,
    MOST_LINES = 99999,
};

static bool set_position(struct position *at, int64_t file, int64_t line)
{
    *at = (struct position){file % MOST_FILES, line % (MOST_LINES + 1)};
    return file >= 0 && file < MOST_FILES && line > 0 && line <= MOST_LINES;
}

bool take_position(struct span *text, struct position *at)
{
    int64_t file = 0, line;
    if (!take_number(text, 10, &line))
        return false;
    if (begins_with(*text, "-")) {
        text->at++;
        file = line;
        take_number(text, 10, &line);
    }
    return set_position(at, file, line);
}

bool take_source_line(struct compilation *c, struct span line)
{
    struct span file = columns(line, 0, FILE_COLUMNS);
    struct source_line listed = {.text = columns(line, TEXT_COLUMN, SIZE_MAX)};
    if (span_length(line) < LINE_END || line.at[LINE_END - 1] == ' ' ||
        !set_position(&listed.at, span_is(file, "   ") ? 0 : whole_number(file, 10),
                      whole_number(columns(line, FILE_COLUMNS, LINE_END), 10)))
        return false;
    APPEND(c->job, c->source, listed);
    return true;
}

// Each cell is "150 001730", "6 7 001731" or "6-7 001731".
bool take_line_cells(struct compilation *c, struct span line)
{
    while (!is_blank(line)) {
        struct line_row row;
        if (!take_position(&line, &row.at))
            return false;
        struct span word = take_word(&line);
        if (span_length(word) < PLACE_DIGITS) {
            if (!set_position(&row.at, row.at.line, whole_number(word, 10)))
                return false;
            word = take_word(&line);
        }
        row.place = whole_number(word, 8);
        if (span_length(word) < PLACE_DIGITS || row.place < 0)
            return false;
        APPEND(c->job, c->rows, row);
    }
    return true;
}

// The columns are Object, Text, Link, Symbol, Defs and Static.
void read_lengths(struct compilation *c, struct span rest)
{
    enum { TEXT = 1, LINK, STATIC = 5, COLUMNS, LINKAGE_HEADER = 8 };
    struct span starts, lengths;
    int64_t start[COLUMNS], length[COLUMNS];
    if (!skip_to_line(&rest, "STORAGE REQUIREMENTS FOR THIS PROGRAM", &starts) ||
        !skip_to_line(&rest, "Start ", &starts) || !skip_to_line(&rest, "Length ", &lengths))
        fail(c->job, "there are no lengths");
    for (size_t i = 0; i < COLUMNS; i++)
        if (!take_number(&starts, 8, &start[i]) || !take_number(&lengths, 8, &length[i]))
            fail(c->job, "a length is no number");
    c->text_words = length[TEXT];
    // Static that lies in the linkage section counts from that section's header.
    c->static_origin = start[STATIC] == start[LINK] + LINKAGE_HEADER ? LINKAGE_HEADER : 0;
}
