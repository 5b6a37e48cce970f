// A listing as a whole: its host form, its heading, and its source text.
#include "formats/multics/host/text.h"
#include "ir/support/buffer.h"
#include "readers/listing/compilation.h"

#include <time.h>

enum { HEADING_SPAN = 1024, MOST_SKIPPED_LINES = 1000 };

// The padding is NUL, carriage return and DEL.
struct bytes listing_text(struct job *job, struct bytes file)
{
    file = host_characters(job, file);
    char *text = allocate_unset(job, file.size + 1, 1), *end = text;
    *(char *)mempcpy(text, file.data, file.size) = 0;
    for (size_t at = 0, length; at < file.size; at += length + 1) {
        length = strcspn(text + at, "\r\177");
        if (end != text + at)
            memmove(end, text + at, length);
        end += length;
    }
    return (struct bytes){(const uint8_t *)text, end - text};
}

// The line of a heading, with one blank between its words.
static const char *heading_field(struct compilation *c, const char *label)
{
    struct span heading = columns(c->text, 0, HEADING_SPAN), rest;
    if (!label || !skip_to_line(&heading, label, &rest))
        return "";
    if (heading.at > c->body.at)
        c->body.at = heading.at;
    struct buffer text = {.job = c->job};
    for (struct span word; is_graphic(word = take_word(&rest));)
        buffer_printf(&text, "%s%.*s", text.size ? " " : "", (int)span_length(word), word.at);
    return buffer_text(&text);
}

// The title has a name, a path, or a name and then its path in brackets.
static void read_title(struct compilation *c, const char *title)
{
    const char *path = strchr(title, '>'), *last = strrchr(title, '>');
    c->path = path ? copy_text(c->job, path, strcspn(path, ") ")) : NULL;
    const char *name = path == title ? last + 1 : title;
    char *copy = copy_text(c->job, name, strcspn(name, " ")), *suffix = strrchr(copy, '.');
    if (c->language == LANGUAGE_ASSEMBLER && suffix)
        *suffix = 0;
    c->name = copy;
}

struct compilation *open_listing(struct job *job, struct bytes text)
{
    static const struct {
        enum language language;
        const char *title, *translator, *time, *options;
    } headings[] = {
        {LANGUAGE_PL1, "COMPILATION LISTING OF SEGMENT ",
         "Compiled by:", "Compiled on:", "Options:"},
        {LANGUAGE_FORTRAN, "COMPILATION LISTING OF ", "Compiled by:", "Compiled on:", "Options:"},
        {LANGUAGE_ASSEMBLER, "ASSEMBLY LISTING OF SEGMENT ",
         "ASSEMBLED BY:", "ASSEMBLED ON:", "ASSEMBLER CREATED:"},
        {LANGUAGE_LISP, "LISTING FOR ", "COMPILED BY ", "ON ", NULL},
    };
    struct compilation *c = NEW(job, struct compilation);
    struct span all = {(const char *)text.data, (const char *)text.data + text.size};
    *c = (struct compilation){
        job, all, all, .text_words = -1, .static_origin = -1, .adjustable.job = job};
    for (size_t i = 0; i < COUNT(headings); i++) {
        const char *title = heading_field(c, headings[i].title);
        if (!*title)
            continue;
        c->language = headings[i].language;
        read_title(c, title);
        c->translator = heading_field(c, headings[i].translator);
        c->time = heading_field(c, headings[i].time);
        c->options = heading_field(c, headings[i].options);
        return c;
    }
    return NULL;
}

const char *listed_name(const struct compilation *listing)
{
    return listing->name;
}

// As "01/23/89 1228.6 mst Mon" or "92-04-27_1329.67_Mon_mdt". The fraction is of a minute.
const char *heading_time(const struct compilation *c, int64_t *seconds)
{
    static const struct {
        const char *name;
        int hours;
    } zones[] = {{"gmt", 0},  {"ast", -4}, {"adt", -3}, {"est", -5}, {"edt", -4}, {"cst", -6},
                 {"cdt", -5}, {"mst", -7}, {"mdt", -6}, {"pst", -8}, {"pdt", -7}, {"bst", 1}};
    struct span text = {c->time, c->time + strlen(c->time)};
    int64_t n[5];
    for (size_t i = 0; i < COUNT(n); i++) {
        text.at += i && text.at < text.end;
        const char *start = text.at;
        if (!take_number(&text, 10, &n[i]) || n[i] > 9999)
            return "its time cannot be read";
        for (ptrdiff_t digits = text.at - start; i == 4 && digits < 2; digits++)
            n[i] *= 10;
    }
    bool year_last = strchr(c->time, '/');
    int year = n[year_last ? 2 : 0];
    struct tm time = {.tm_year = year > 1900 ? year - 1900
                                 : year < 60 ? year + 100
                                             : year,
                      .tm_mon = n[year_last ? 0 : 1] - 1,
                      .tm_mday = n[year_last ? 1 : 2],
                      .tm_hour = n[3] / 100,
                      .tm_min = n[3] % 100,
                      .tm_sec = n[4] * 60 / 100};
    for (size_t i = 0; i < COUNT(zones); i++) {
        *seconds = timegm(&time) - zones[i].hours * INT64_C(3600);
        if (strcasestr(text.at, zones[i].name))
            return NULL;
    }
    return "its time zone is not known";
}

bool read_table(struct compilation *c, const char *table, void (*read)(void *))
{
    if (attempt(c->job, read, c))
        return true;
    APPEND(c->job, c->lost, table);
    return false;
}

void read_tables(struct compilation *c)
{
    static void (*const readers[])(struct compilation *) = {
        [LANGUAGE_PL1] = read_pl1_tables,
        [LANGUAGE_FORTRAN] = read_fortran_tables,
        [LANGUAGE_ASSEMBLER] = read_alm_tables,
        [LANGUAGE_LISP] = read_lisp_tables,
    };
    if (!c->tables_read)
        readers[c->language](c);
    c->tables_read = true;
}

size_t lost_tables(const struct compilation *listing)
{
    return listing->lost.count;
}

struct source_text {
    struct buffer text;
    int64_t line;
};

// A line with %include is listed in two pieces, around the included file and without the statement.
text_list listed_sources(struct compilation *listing)
{
    struct job *job = listing->job;
    read_tables(listing);
    LIST(struct source_text) files = {0};
    for (size_t i = 0; i < listing->source.count; i++) {
        const struct source_line *line = &listing->source.items[i];
        while (!files.items || files.count <= (size_t)line->at.file)
            APPEND(job, files, {{.job = job}, 1});
        struct source_text *file = &files.items[line->at.file];
        if (line->at.line < file->line || line->at.line > file->line + MOST_SKIPPED_LINES)
            continue;
        for (; file->line < line->at.line; file->line++)
            buffer_add_text(&file->text, "\n");
        // A line end inside a string must not move the lines after it.
        for (struct span rest = line->text, piece; take_line(&rest, &piece);)
            buffer_add(&file->text, piece.at, span_length(piece));
    }
    text_list texts = {0};
    for (size_t i = 0; i < files.count; i++) {
        struct buffer *text = &files.items[i].text;
        if (text->size && text->data[text->size - 1] != '\n')
            buffer_add_text(text, "\n");
        APPEND(job, texts, text->size ? buffer_text(text) : NULL);
    }
    return texts;
}
