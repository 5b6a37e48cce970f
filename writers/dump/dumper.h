// What the files of the dump share.
#ifndef WRITERS_DUMP_DUMPER_H
#define WRITERS_DUMP_DUMPER_H

#include "ir/spell/notation.h"
#include "writers/dump/dump.h"

enum { MOST_COLUMNS = 7 };

// A row's cells are lined up with those of the rows around it, unless it has only the first. Notes
// follow the last cell, or go under the row if they are long.
struct row {
    unsigned depth;
    const char *cells[MOST_COLUMNS]; // NULL is empty
    const struct value *attributes, *origin;
};

struct dumper {
    struct job *job;
    const struct module *module;
    const struct machine *machine;
    const struct dump_options *options;
    struct map handles;
    struct buffer out;
    LIST(struct row) rows; // not yet lined up
};

// page.c
void add_row(struct dumper *d, struct row row);
void add_note_row(struct dumper *d, const char *title, const struct value *attributes,
                  const struct value *origin, unsigned depth); // if there is any to show
void end_rows(struct dumper *d);
void add_heading(struct dumper *d, struct row heading); // a row that is lined up with no other
void begin_part(struct dumper *d, const char *title);

// phrases.c. Each gives NULL where there is nothing to say.
const char *join_words(struct job *job, const char *const *words, size_t count);
#define WORDS(job, ...)                                                                            \
    join_words(job, (const char *const[]){__VA_ARGS__}, COUNT(((const char *const[]){__VA_ARGS__})))
const char *after(struct job *job, const char *lead, const char *text);
const char *amount_phrase(const struct dumper *d, const char *lead, int64_t bits);
const char *range_phrase(const struct dumper *d, const struct range *range);
const char *address_phrase(const struct dumper *d, const struct expr *expr);
const char *number_phrase(const struct dumper *d, const struct expr *expr);
const char *words_phrase(const struct dumper *d, const struct image *image, size_t first,
                         size_t count);
const char *handle_phrase(const struct dumper *d, const void *entity, const char *name);

// declarations.c
void add_typed_row(struct dumper *d, struct row row, size_t column, const struct type *type);
void add_listed_type(struct dumper *d, const struct type *type, unsigned depth);
void add_scope_contents(struct dumper *d, const struct scope *scope, unsigned depth);

#endif
