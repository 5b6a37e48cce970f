// Pieces of a listing's text. Each take_ function moves past what it takes, and otherwise not at
// all.
#ifndef READERS_LISTING_SPAN_H
#define READERS_LISTING_SPAN_H

#include "ir/support/job.h"

#include <string.h>

struct span {
    const char *at, *end;
};

static inline size_t span_length(struct span text)
{
    return text.end - text.at;
}

// Columns count from 0. What lies past the end is left out.
static inline struct span columns(struct span line, size_t first, size_t end)
{
    size_t length = span_length(line);
    return (struct span){line.at + (first < length ? first : length),
                         line.at + (end < length ? end : length)};
}

static inline bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\f');
}

static inline struct span trimmed(struct span text)
{
    while (text.at < text.end && is_space(*text.at))
        text.at++;
    while (text.at < text.end && is_space(text.end[-1]))
        text.end--;
    return text;
}

static inline bool is_blank(struct span text)
{
    return !span_length(trimmed(text));
}

static inline bool begins_with(struct span text, const char *start)
{
    return span_length(text) >= strlen(start) && !memcmp(text.at, start, strlen(start));
}

static inline bool span_is(struct span text, const char *whole)
{
    return span_length(text) == strlen(whole) && begins_with(text, whole);
}

static inline char *span_text(struct job *job, struct span text)
{
    return copy_text(job, text.at, span_length(text));
}

// Without its line end, or any form feed before it.
bool take_line(struct span *text, struct span *line);

// These pass over blanks first. A word reaches the next blank, and is empty at the end.
struct span take_word(struct span *text);
bool take_phrase(struct span *text, const char *phrase);
bool take_number(struct span *text, unsigned radix, int64_t *number);

// The number that is all of the text but blanks, or -1.
int64_t whole_number(struct span text, unsigned radix);

// Moves past the first line that begins so, after any blanks, and gives the rest of that line.
bool skip_to_line(struct span *text, const char *start, struct span *rest);

// Whether it is not empty, and is all printing ASCII characters.
bool is_graphic(struct span text);

#endif
