// The tokens of PL/I. The text ends with a NUL.
#ifndef READERS_LISTING_PL1_TOKENS_H
#define READERS_LISTING_PL1_TOKENS_H

#include "readers/listing/span.h"

// Any other token is one character, which is its kind.
enum { TOKEN_END = 0, TOKEN_NAME = 'a', TOKEN_NUMBER = '0', TOKEN_STRING = '"' };

struct tokens {
    int kind;
    struct span text; // a string's has its quotes, and any b after them
};

// The first token at or after that place.
struct tokens token_at(const char *at);

static inline void advance(struct tokens *t)
{
    *t = token_at(t->text.end);
}

static inline int next_kind(const struct tokens *t)
{
    return token_at(t->text.end).kind;
}

static inline bool is_word(const struct tokens *t, const char *word)
{
    return t->kind == TOKEN_NAME && span_is(t->text, word);
}

// Each moves past what it names, if that is next.
bool skip_token(struct tokens *t, int kind);
bool skip_word(struct tokens *t, const char *word);
bool skip_brackets(struct tokens *t);

// Moves past the next semicolon.
void skip_statement(struct tokens *t);

#endif
