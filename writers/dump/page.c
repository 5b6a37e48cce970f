// Rows become lines: columns are lined up, and attributes and origins are written as notes in
// braces. All text passes through printable() here, and nowhere else.
#include "ir/spell/notation.h"
#include "ir/support/text.h"
#include "writers/dump/dumper.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    INDENT = 2,
    GUTTER = 2,
    WIDEST_COLUMN = 40, // a longer cell pushes the rest of its own row only
    LONGEST_NOTE = 80,
};

static bool is_bare_word(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || (text[length] && strchr("_$.-", text[length])))
        length++;
    return length && !text[length];
}

// An attribute has an address couple in decimal, as "(2,10)". NULL for any other value.
static const char *as_couple(struct job *job, const struct value *value, const char *key)
{
    char *end;
    if (!value_has_text(value) || !key || !strstr(key, "address_couple") || *value->text != '(')
        return NULL;
    int64_t level = strtol(value->text + 1, &end, 10);
    return *end == ',' ? couple_text(job, level, strtol(end + 1, NULL, 10)) : NULL;
}

// `key` is the value's own, or that of the list that it is in.
static void add_note(struct buffer *out, const struct value *value, const char *key)
{
    const char *couple = as_couple(out->job, value, key);
    bool is_set = value->kind == VALUE_FLAG && value->number;
    if (value->key)
        buffer_printf(out, "%s%s", printable(out->job, value->key), is_set ? "" : "=");
    if (couple) {
        buffer_add_text(out, couple);
    } else if (value->kind == VALUE_FLAG) {
        buffer_add_text(out, !is_set ? "false" : value->key ? "" : "true");
    } else if (value->kind == VALUE_NUMBER) {
        buffer_printf(out, "%" PRId64, value->number);
    } else if (value_has_text(value)) {
        const char *quote = is_bare_word(value->text) ? "" : "\"";
        buffer_printf(out, "%s%s%s", quote, printable(out->job, value->text), quote);
    } else {
        buffer_add_text(out, value->kind == VALUE_LIST ? "[" : "{");
        EACH_ITEM (item, value) {
            add_note(out, item, item->key ? item->key : key);
            buffer_add_text(out, item->next ? ", " : "");
        }
        buffer_add_text(out, value->kind == VALUE_LIST ? "]" : "}");
    }
}

static void add_spaces(struct buffer *out, size_t count)
{
    memset(buffer_extend(out, count), ' ', count);
}

// Appends the note after `gap` spaces, unless it is too long and has parts to put on lines.
static bool add_short_note(struct buffer *out, size_t gap, const struct value *value,
                           const char *key)
{
    size_t start = out->size;
    add_spaces(out, gap);
    add_note(out, value, key);
    if (out->size - start - gap <= LONGEST_NOTE || !value_first(value))
        return true;
    out->size = start;
    return false;
}

static void add_long_note(struct buffer *out, const struct value *value, unsigned depth)
{
    size_t line_start = 0;
    EACH_ITEM (item, value) {
        bool fills = !item->key && item->kind == VALUE_NUMBER && line_start &&
                     out->size - line_start < LONGEST_NOTE;
        buffer_add_text(out, fills ? "," : "\n");
        line_start = fills ? line_start : out->size;
        if (add_short_note(out, fills ? 1 : depth * INDENT, item,
                           item->key ? item->key : value->key))
            continue;
        add_spaces(out, depth * INDENT);
        buffer_printf(out, "%s:", item->key ? printable(out->job, item->key) : "item");
        add_long_note(out, item, depth + 1);
    }
}

static void add_notes(struct dumper *d, const struct row *row)
{
    if (value_first(row->attributes) &&
        !add_short_note(&d->out, GUTTER,
                        &(struct value){VALUE_RECORD, .first = row->attributes->first}, NULL))
        add_long_note(&d->out, row->attributes, row->depth + 2);
    if (!d->options->origins || !value_first(row->origin))
        return;
    struct value origin = {VALUE_RECORD, "origin", .first = row->origin->first};
    if (!add_short_note(&d->out, GUTTER, &origin, NULL))
        add_long_note(&d->out, &(struct value){VALUE_RECORD, .first = &origin}, row->depth + 2);
}

static size_t text_width(const char *text)
{
    size_t width = 0;
    for (; *text; width++)
        next_character(&text);
    return width;
}

static size_t cell_width(const struct row *row, size_t column)
{
    return text_width(row->cells[column]) + (column ? 0 : row->depth * INDENT);
}

void add_row(struct dumper *d, struct row row)
{
    for (size_t column = 0; column < MOST_COLUMNS; column++)
        row.cells[column] = printable(d->job, row.cells[column]);
    APPEND(d->job, d->rows, row);
}

void add_note_row(struct dumper *d, const char *title, const struct value *attributes,
                  const struct value *origin, unsigned depth)
{
    if (value_first(attributes) || (d->options->origins && value_first(origin)))
        add_row(d, (struct row){depth, {title}, attributes, origin});
}

static bool has_columns(const struct row *row)
{
    for (size_t column = 1; column < MOST_COLUMNS; column++)
        if (*row->cells[column])
            return true;
    return false;
}

static void write_row(struct dumper *d, const struct row *row, const size_t *widths)
{
    size_t gap = row->depth * INDENT;
    for (size_t column = 0; column < MOST_COLUMNS; column++) {
        size_t width = cell_width(row, column);
        if (*row->cells[column]) {
            add_spaces(&d->out, gap);
            buffer_add_text(&d->out, row->cells[column]);
            gap = 0;
        }
        if (widths[column])
            gap += (width < widths[column] ? widths[column] - width : 0) + GUTTER;
    }
    add_notes(d, row);
    buffer_drain(&d->out, d->options->stream);
    buffer_add_text(&d->out, "\n");
}

void end_rows(struct dumper *d)
{
    size_t widths[MOST_COLUMNS] = {0};
    for (size_t i = 0; i < d->rows.count; i++) {
        if (!has_columns(&d->rows.items[i]))
            continue;
        for (size_t column = 0; column < MOST_COLUMNS; column++) {
            size_t width = cell_width(&d->rows.items[i], column);
            width = width > WIDEST_COLUMN ? 1 : width;
            widths[column] = width > widths[column] ? width : widths[column];
        }
    }
    for (size_t i = 0; i < d->rows.count; i++)
        write_row(d, &d->rows.items[i], widths);
    d->rows.count = 0;
}

void add_heading(struct dumper *d, struct row heading)
{
    end_rows(d);
    add_row(d, heading);
    end_rows(d);
}

void begin_part(struct dumper *d, const char *title)
{
    end_rows(d);
    buffer_add_text(&d->out, d->out.size ? "\n" : "");
    add_heading(d, (struct row){.cells = {title}});
}
