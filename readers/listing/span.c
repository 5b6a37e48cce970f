#include "readers/listing/span.h"

enum { MOST_DIGITS = 12 };

bool take_line(struct span *text, struct span *line)
{
    if (text->at == text->end)
        return false;
    const char *end = memchr(text->at, '\n', span_length(*text));
    *line = (struct span){text->at, end ? end : text->end};
    text->at = end ? end + 1 : text->end;
    while (line->at < line->end && *line->at == '\f')
        line->at++;
    return true;
}

static const char *after_blanks(struct span text)
{
    while (text.at < text.end && is_space(*text.at))
        text.at++;
    return text.at;
}

struct span take_word(struct span *text)
{
    const char *start = text->at = after_blanks(*text);
    while (text->at < text->end && !is_space(*text->at))
        text->at++;
    return (struct span){start, text->at};
}

bool take_phrase(struct span *text, const char *phrase)
{
    struct span rest = {after_blanks(*text), text->end};
    if (!begins_with(rest, phrase))
        return false;
    text->at = rest.at + strlen(phrase);
    return true;
}

bool take_number(struct span *text, unsigned radix, int64_t *number)
{
    const char *start = after_blanks(*text), *at = start;
    int64_t value = 0;
    for (; at < text->end && (unsigned)(*at - '0') < radix && at - start < MOST_DIGITS; at++)
        value = value * radix + (*at - '0');
    if (at == start)
        return false;
    text->at = at;
    *number = value;
    return true;
}

int64_t whole_number(struct span text, unsigned radix)
{
    int64_t number;
    return take_number(&text, radix, &number) && is_blank(text) ? number : -1;
}

bool skip_to_line(struct span *text, const char *start, struct span *rest)
{
    for (const char *at = text->at; (at = memmem(at, text->end - at, start, strlen(start))); at++) {
        const char *before = at;
        while (before > text->at && before[-1] != '\n' && is_space(before[-1]))
            before--;
        if (before == text->at || before[-1] == '\n') {
            text->at = at + strlen(start);
            *rest = (struct span){text->at, text->at};
            take_line(text, rest);
            return true;
        }
    }
    return false;
}

bool is_graphic(struct span text)
{
    for (const char *at = text.at; at < text.end; at++)
        if (*at <= ' ' || *at > '~')
            return false;
    return text.at < text.end;
}
