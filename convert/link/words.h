// The words of a link script. Blanks or commas part them, double quotes keep one whole and
// literal, and a # at the start of a word begins a comment.
#ifndef CONVERT_LINK_WORDS_H
#define CONVERT_LINK_WORDS_H

#include "ir/support/list.h"

struct word {
    const char *text;
    bool quoted;
};

struct statement {
    size_t line; // from 1
    LIST(struct word) words;
};

typedef LIST(struct statement *) statement_list;

// The lines that have words.
statement_list parse_script(struct job *job, struct bytes file);

// Decimal, or hexadecimal as 0x1F or X'1F'. Fails for anything else.
int64_t parse_number(struct job *job, const char *text);

#endif
