// The tables of a PL/I listing, which come in a fixed order after its source.
#include "formats/multics/host/host.h"
#include "readers/listing/compilation.h"

#include <sys/param.h>

// The columns of the table of names, and of that of blocks.
enum { PLACE_AT = 32, CLASS_AT = 39, TYPE_AT = 55, ATTRIBUTES_AT = 80, BLOCK_NAME_WIDTH = 32 };
enum { CODE_PLACE_DIGITS = 6 };

#define NAMES_HEADING "NAMES DECLARED IN THIS COMPILATION."

// A string may hold a line end, and the rest of its line then has no number. Damage shows as such
// text that is not followed by the next number.
static void read_source(void *context)
{
    struct compilation *c = context;
    struct span rest = c->body, line;
    size_t broken = 0; // the number of lines up to the one that is
    for (; take_line(&rest, &line); c->body = rest) {
        if (take_source_line(c, line)) {
            const struct source_line *lines = c->source.items;
            if (broken && position_key(lines[broken].at) != position_key(lines[broken - 1].at) + 1)
                break;
            broken = 0;
        } else if (take_phrase(&line, "SOURCE FILES USED") ||
                   take_phrase(&line, "INCLUDE FILES USED") || take_phrase(&line, NAMES_HEADING) ||
                   take_phrase(&line, "THERE WERE NO")) {
            if (broken)
                break;
            return;
        } else if (!is_blank(line)) {
            if (!(broken = c->source.count))
                break;
            c->source.items[broken - 1].text.end = line.end;
        }
    }
    fail(c->job, "a line of the source has no number");
}

// A row has the including line, the file's number, perhaps a date, the name and the path.
static void read_paths(struct compilation *c)
{
    struct span rest = c->body, line;
    APPEND(c->job, c->paths, format_text(c->job, "%s.pl1", c->name));
    while (take_line(&rest, &line) && !take_phrase(&line, NAMES_HEADING)) {
        struct span first = take_word(&line), second = take_word(&line), path = second;
        while (!is_blank(line))
            path = take_word(&line);
        if (!is_graphic(path) || *path.at != '>')
            continue;
        if (span_is(first, "0"))
            c->paths.items[0] = span_text(c->job, path);
        else if (whole_number(second, 10) == (int64_t)c->paths.count)
            APPEND(c->job, c->paths, span_text(c->job, path));
    }
}

static enum name_class class_of(struct compilation *c, struct span class, struct span type)
{
    static const struct {
        const char *text;
        enum name_class class;
    } classes[] = {
        {"", NAME_OTHER},
        {"automatic", NAME_AUTOMATIC},
        {"based", NAME_BASED},
        {"constant", NAME_CONSTANT},
        {"internal static", NAME_STATIC},
        {"external static", NAME_EXTERNAL},
        {"parameter", NAME_PARAMETER},
        {"defined", NAME_DEFINED},
        {"internal ctl", NAME_CONTROLLED},
        {"external ctl", NAME_CONTROLLED},
        {"stack reference", NAME_OTHER},
    };
    if (span_is(class, "constant") && span_is(type, "label"))
        return NAME_LABEL;
    if (span_is(type, "entry") || span_is(type, "format") || span_is(type, "file"))
        return NAME_OTHER;
    for (size_t i = 0; i < COUNT(classes); i++)
        if (span_is(class, classes[i].text))
            return classes[i].class;
    fail(c->job, "a storage class is not known");
}

// Octal words, and then decimal bits in brackets.
static int64_t offset_of(struct compilation *c, struct span text)
{
    int64_t words = 0, bits = 0;
    if (take_number(&text, 8, &words) && take_phrase(&text, "(") && take_number(&text, 10, &bits))
        take_phrase(&text, ")");
    if (!is_blank(text))
        fail(c->job, "an offset is no number");
    return words * WORD + bits;
}

// Only what comes before the references matters. `rest` has any further lines.
static void read_remarks(struct listed_name *name, struct span text, struct span *rest)
{
    for (bool in_name = false;;) {
        struct span word = take_word(&text);
        if (!span_length(word)) {
            if (!begins_with(*rest, "          ") || !take_line(rest, &text))
                return;
        } else if (in_name || span_is(word, "in")) {
            in_name = *word.at != '"' && whole_number(word, 10) < 0;
        } else if (span_is(word, "dcl")) {
            if (is_blank(text) && begins_with(*rest, "          "))
                take_line(rest, &text);
            take_position(&text, &name->declared);
            return;
        } else if (span_is(word, "ref")) {
            return;
        } else if (!name->level && whole_number(word, 10) > 0) {
            name->level = whole_number(word, 10) % NESTING_LIMIT;
        }
        name->array |= begins_with(word, "array");
        name->packed |= span_is(word, "packed") || span_is(word, "unaligned");
        name->is_unsigned |= span_is(word, "unsigned");
        name->external |= span_is(word, "external");
    }
}

static struct listed_name *read_name(struct compilation *c, struct span line, struct span *rest)
{
    struct span after = line, word = take_word(&after);
    size_t used = span_length(word);
    if (is_blank(after)) { // a long name stands alone, unless it has no place to collide with
        take_line(rest, &line);
        used = 0;
    }
    if (!is_graphic(word) || used >= CLASS_AT || span_length(line) <= TYPE_AT ||
        line.at[TYPE_AT - 1] != ' ')
        fail(c->job, "a row of the names is broken");
    struct listed_name *name = NEW(c->job, struct listed_name);
    name->name = span_text(c->job, word);
    name->offset = offset_of(c, columns(line, MIN(used, PLACE_AT), PLACE_AT));
    name->place = whole_number(columns(line, MAX(used, PLACE_AT), CLASS_AT), 8);
    name->type = trimmed(columns(line, TYPE_AT, ATTRIBUTES_AT));
    name->class = class_of(c, trimmed(columns(line, CLASS_AT, TYPE_AT)), name->type);
    read_remarks(name, columns(line, ATTRIBUTES_AT, SIZE_MAX), rest);
    return name;
}

static void read_names(void *context)
{
    struct compilation *c = context;
    struct span rest = c->body, line;
    if (!skip_to_line(&rest, "IDENTIFIER\t", &line))
        fail(c->job, "there are no names");
    bool referenced = true, by_context = false;
    for (struct span before = rest; take_line(&rest, &line); before = rest) {
        if (line.at == line.end || is_space(*line.at) || begins_with(line, "THERE WERE NO "))
            continue;
        if (begins_with(line, "STORAGE REQUIREMENTS")) {
            c->body = before;
            return;
        }
        if (begins_with(line, "NAMES DECLARED ") || begins_with(line, "NAME DECLARED ")) {
            referenced = !memmem(line.at, span_length(line), "NEVER", strlen("NEVER"));
            by_context = memmem(line.at, span_length(line), "EXPLICIT", strlen("EXPLICIT"));
            continue;
        }
        struct listed_name *name = read_name(c, line, &rest);
        name->referenced = referenced;
        // Without headings, only the source tells an external entry here from one that is called.
        if (span_is(name->type, "entry") && (by_context || !name->external))
            name->class = NAME_ENTRY;
        APPEND(c->job, c->names, name);
    }
    fail(c->job, "the names are cut short");
}

static void read_storage(void *context)
{
    struct compilation *c = context;
    read_lengths(c, c->body);
}

static void read_blocks(struct compilation *c)
{
    struct span rest = c->body, line, name = {0};
    c->blocks_listed = skip_to_line(&rest, "BLOCK NAME\t", &line);
    while (c->blocks_listed && take_line(&rest, &line) && !is_blank(line)) {
        if (!is_space(*line.at))
            name = trimmed(columns(line, 0, BLOCK_NAME_WIDTH));
        if (name.at && memmem(line.at, span_length(line), "adjustable", strlen("adjustable")))
            map_set_text(&c->adjustable, span_text(c->job, name), c);
    }
}

// With the option `list`, "STATEMENT 1 ON LINE 80 OF FILE 1" stands before its code.
static void read_code(struct compilation *c, struct span rest)
{
    size_t placed = 0;
    bool ended = false;
    for (struct span line; take_line(&rest, &line);) {
        int64_t place = whole_number(columns(line, 0, CODE_PLACE_DIGITS), 8), number, file = 0;
        if (place >= 0 && *line.at != ' ' &&
            begins_with(columns(line, CODE_PLACE_DIGITS, SIZE_MAX), "  ")) {
            while (placed < c->rows.count)
                c->rows.items[placed++].place = place;
            continue;
        }
        ended = begins_with(line, "  END PROCEDURE") || (ended && !begins_with(line, "BEGIN "));
        if (take_phrase(&line, "ENTRY TO "))
            take_word(&line);
        if (!take_phrase(&line, "STATEMENT ") || !take_number(&line, 10, &number) ||
            !take_phrase(&line, "ON LINE") || !take_number(&line, 10, &number))
            continue;
        if (take_phrase(&line, "OF FILE"))
            take_number(&line, 10, &file);
        APPEND(c->job, c->rows, {{file % INT32_MAX, number % INT32_MAX}});
    }
    c->rows.count = placed;
    if (!ended)
        fail(c->job, "the code is cut short");
}

static void read_lines(void *context)
{
    struct compilation *c = context;
    struct span rest = c->body, line;
    if (skip_to_line(&rest, "LINE    LOC  ", &line)) {
        while (take_line(&rest, &line) && !is_blank(line))
            if (!take_phrase(&line, "LINE    LOC") && !take_line_cells(c, line))
                fail(c->job, "a row of the lines is broken");
    } else if (skip_to_line(&rest, "BEGIN PROCEDURE ", &line)) {
        read_code(c, rest);
    }
    if (!c->rows.count)
        fail(c->job, "there are no lines");
    for (size_t i = 1; i < c->rows.count; i++)
        if (c->rows.items[i].place < c->rows.items[i - 1].place)
            fail(c->job, "the lines go backwards");
}

void read_pl1_tables(struct compilation *c)
{
    if (read_table(c, "source", read_source))
        read_paths(c);
    else
        c->source.count = 0;
    if (!read_table(c, "names", read_names))
        c->names.count = 0;
    read_table(c, "lengths", read_storage);
    read_blocks(c);
    if (!read_table(c, "lines", read_lines))
        c->rows.count = 0;
}
