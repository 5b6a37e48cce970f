#include "readers/listing/pl1/tokens.h"

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_in_name(char c)
{
    return ((c | ' ') >= 'a' && (c | ' ') <= 'z') || is_digit(c) || c == '_' || c == '$';
}

static const char *after_comment(const char *at)
{
    const char *inside = at + 2;
    for (at = inside; *(at = strchrnul(at, '/')); at++)
        if (at > inside && at[-1] == '*')
            return at + 1;
    return at;
}

// A quote inside a string is doubled.
static const char *after_string(const char *at)
{
    while (*at == '"') {
        at = strchrnul(at + 1, '"');
        at += *at != 0;
    }
    return at;
}

struct tokens token_at(const char *at)
{
    while (is_space(*at) || (at[0] == '/' && at[1] == '*'))
        at = *at == '/' ? after_comment(at) : at + 1;
    const char *end = *at == '"' ? after_string(at) : at;
    int kind = *at == '"' ? TOKEN_STRING : is_digit(*at) ? TOKEN_NUMBER : TOKEN_NAME;
    while (is_in_name(*end))
        end++;
    if (end == at)
        return (struct tokens){(uint8_t)*at, {at, at + (*at != 0)}};
    return (struct tokens){kind, {at, end}};
}

bool skip_token(struct tokens *t, int kind)
{
    bool found = t->kind == kind;
    if (found)
        advance(t);
    return found;
}

bool skip_word(struct tokens *t, const char *word)
{
    return is_word(t, word) && skip_token(t, TOKEN_NAME);
}

bool skip_brackets(struct tokens *t)
{
    if (t->kind != '(')
        return false;
    size_t depth = 0;
    do {
        depth += (t->kind == '(') - (t->kind == ')');
        advance(t);
    } while (depth && t->kind != TOKEN_END && t->kind != ';');
    return true;
}

// Most of a listing is passed over here, so this makes no tokens.
void skip_statement(struct tokens *t)
{
    const char *at = t->text.at;
    while (*(at += strcspn(at, ";/\"")) && *at != ';')
        at = *at == '"' ? after_string(at) : at[1] == '*' ? after_comment(at) : at + 1;
    *t = token_at(at + (*at != 0));
}
