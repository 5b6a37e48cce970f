#include "ir/support/text.h"

#include <string.h>

enum { SYMBOL_FOR_NUL = 0x2400, REPLACEMENT = 0xfffd };

void add_character(struct buffer *text, uint32_t code)
{
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    if (!code)
        code = SYMBOL_FOR_NUL;
    unsigned more = (code > 0x7f) + (code > 0x7ff) + (code > 0xffff);
    uint8_t *octets = buffer_extend(text, more + 1);
    for (unsigned i = more; i; i--, code >>= 6)
        octets[i] = 0x80 | (code & 0x3f);
    octets[0] = leads[more] | code;
}

uint32_t next_character(const char **text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *octets = (const uint8_t *)(*text)++;
    if (octets[0] < 0x80)
        return octets[0];
    if (octets[0] < 0xc0 || octets[0] > 0xf4)
        return REPLACEMENT;
    unsigned more = 1 + (octets[0] >= 0xe0) + (octets[0] >= 0xf0);
    uint32_t code = octets[0] & (0x3f >> more);
    for (unsigned i = 1; i <= more; i++) {
        if ((octets[i] & 0xc0) != 0x80)
            return REPLACEMENT;
        code = code << 6 | (octets[i] & 0x3f);
    }
    if (code < least[more] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
        return REPLACEMENT;
    *text += more;
    return code == SYMBOL_FOR_NUL ? 0 : code;
}

const char *brief(struct job *job, const char *name)
{
    if (!name || strnlen(name, BRIEF_OCTETS + 1) <= BRIEF_OCTETS)
        return name;
    const char *end = name;
    while (end - name < BRIEF_OCTETS)
        next_character(&end);
    return format_text(job, "%.*s...", (int)(end - name), name);
}

bool is_utf8(const char *text)
{
    for (const char *start = text; *text; start = text)
        if (next_character(&text) == REPLACEMENT && text == start + 1)
            return false;
    return true;
}

static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

const char *printable(struct job *job, const char *text)
{
    if (!text)
        return "";
    const char *rest = text;
    while (*rest >= ' ' && *rest <= '~')
        rest++;
    if (!*rest)
        return text;
    struct buffer safe = {.job = job};
    buffer_add(&safe, text, rest - text);
    while (*rest) {
        const char *start = rest;
        uint32_t code = next_character(&rest);
        if (is_control(code))
            buffer_printf(&safe, "\\%03o", code);
        else if (code == REPLACEMENT && rest == start + 1)
            buffer_printf(&safe, "\\%03o", (uint8_t)*start);
        else
            buffer_add(&safe, start, rest - start);
    }
    return buffer_text(&safe);
}
