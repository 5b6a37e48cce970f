// A FORTRAN listing: for each program unit, its source, names, labels and lines.
#include "readers/listing/compilation.h"

enum part { IN_SOURCE, IN_NAMES, IN_LABELS, IN_LINES };

// Release 2 extends the sign of a place of 15 bits, so that 42422 prints as 742422.
static int64_t true_place(int64_t listed)
{
    enum { EXTENSION = 0700000, SIGN = 040000 };
    return listed >= EXTENSION + SIGN && listed < 2 * EXTENSION ? listed - EXTENSION : listed;
}

// As "h  000110  automatic real array(8) initialized ref 54" or "x  parameter position 1 real".
static void read_name(struct compilation *c, struct span line)
{
    static const struct {
        const char *text;
        enum name_class class;
    } classes[] = {
        {"automatic ", NAME_AUTOMATIC}, {"static ", NAME_STATIC}, {"parameter ", NAME_PARAMETER}};
    struct span word = take_word(&line);
    if (!is_graphic(word))
        fail(c->job, "a row of the names is broken");
    struct listed_name *name = NEW(c->job, struct listed_name);
    *name = (struct listed_name){span_text(c->job, word), .place = -1, .referenced = true};
    if (take_phrase(&line, "entry point"))
        name->class = NAME_ENTRY;
    bool placed = take_number(&line, 8, &name->place);
    for (size_t i = 0; i < COUNT(classes) && !name->class; i++)
        if (take_phrase(&line, classes[i].text))
            name->class = classes[i].class;
    int64_t position;
    if (take_phrase(&line, "position ") && take_number(&line, 10, &position))
        name->level = position % INT32_MAX;
    if (!name->class && placed && begins_with(trimmed(line), "/")) { // in a common block
        take_word(&line);
        name->class = NAME_EXTERNAL;
    }
    name->type = trimmed(line);
    if (name->class)
        APPEND(c->job, c->names, name);
}

static void read_units(void *context)
{
    struct compilation *c = context;
    enum part part = IN_SOURCE;
    for (struct span line; take_line(&c->body, &line);) {
        struct span heading = trimmed(line);
        if (begins_with(heading, "OBJECT SEGMENT SUMMARY"))
            return;
        if (begins_with(heading, "NAMES USED IN THIS PROGRAM UNIT")) {
            APPEND(c->job, c->units, {c->names.count, c->rows.count});
            part = IN_NAMES;
        } else if (begins_with(heading, "LINE   ") && c->units.count) {
            part = IN_LINES;
        } else if (part == IN_NAMES && begins_with(line, "LOC  ")) {
            part = IN_LABELS;
        } else if (begins_with(line, "\t") ||
                   begins_with(line, "WARNING")) { // the former names a unit
            part = IN_SOURCE;
        } else if (part == IN_SOURCE) {
            take_source_line(c, line);
        } else if (part == IN_LINES && !take_line_cells(c, line)) {
            fail(c->job, "a row of the lines is broken");
        } else if (part == IN_NAMES && span_length(line) && !is_space(*line.at)) {
            read_name(c, line);
        }
    }
    fail(c->job, "the program units are cut short");
}

static void read_summary(void *context)
{
    struct compilation *c = context;
    read_lengths(c, c->body);
}

void read_fortran_tables(struct compilation *c)
{
    APPEND(c->job, c->paths, c->path ? c->path : format_text(c->job, "%s.fortran", c->name));
    if (!read_table(c, "program units", read_units))
        c->units.count = c->rows.count = c->names.count = 0;
    read_table(c, "lengths", read_summary);
    for (size_t i = 0; i < c->rows.count; i++)
        c->rows.items[i].place = true_place(c->rows.items[i].place);
    EACH (name, c->names)
        if (name->class == NAME_ENTRY)
            name->place = true_place(name->place);
}
