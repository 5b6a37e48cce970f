// The look of a text is kept as a pattern: the text, with marks where its digits stood.
#include "formats/mcp/host.h"

#include "formats/host_text.h"
#include "formats/mcp/keys.h"
#include "formats/mcp/words.h"
#include "ir/support/text.h"

#include <ctype.h>
#include <string.h>

enum {
    DIGIT_BITS = 4,
    WORD_DIGITS = WORD_BITS / DIGIT_BITS,
    NEARLY_A_WORD = WORD_DIGITS - 2, // digits
    TITLE_LINES = 5,                 // of commentary before the first word, at a glance
};

enum mark {
    UPPER_WORD = '@',
    LOWER_WORD = '&',
    UPPER_DIGIT = '^',
    LOWER_DIGIT = '~',
    ESCAPE = '`', // before two hexadecimal digits, which stand for an octet of the text
};

struct token {
    const char *start;
    size_t length, digits;
    bool quoted;
};

struct scanner {
    struct job *job;
    LIST(struct token) tokens; // of the present line
    size_t line, ragged_line;  // the latter is the first to end inside a word
    size_t word_lines, prose_lines;
    struct image words;
    int64_t bits;
    const char *mistake;
    struct buffer pattern;
    const char *copied; // how far the pattern has come in the text
};

bool mcp_is_text(struct bytes file)
{
    char start[256];
    size_t count = host_text_start(file, start, sizeof start), ascii = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned char c = start[i];
        if (iscntrl(c) && !isspace(c))
            return false;
        ascii += isascii(c) != 0;
    }
    return ascii > count / 2;
}

static void split_line(struct scanner *s, const char *line, const char *end)
{
    s->tokens.count = 0;
    for (const char *at = line; at < end && *at != '%' && *at != '#';) {
        if (!isalnum((unsigned char)*at)) {
            at++;
            continue;
        }
        struct token token = {.quoted = at - line >= 2 && !memcmp(at - 2, "4\"", 2) &&
                                        (at - line == 2 || !isalnum((unsigned char)at[-3]))};
        if (at[0] == '0' && tolower((unsigned char)at[1]) == 'x')
            at += 2;
        for (token.start = at; at < end && isalnum((unsigned char)*at); at++)
            token.digits += isxdigit((unsigned char)*at) != 0;
        token.length = at - token.start;
        APPEND(s->job, s->tokens, token);
    }
}

static bool is_digits(const struct token *token, size_t multiple)
{
    return token->length && token->digits == token->length && token->length % multiple == 0;
}

static bool is_nearly_a_word(const struct token *token)
{
    return token->quoted || (token->digits >= NEARLY_A_WORD && token->length - token->digits <= 2);
}

// The last group of a dump's line may be short.
static bool is_dump(const struct scanner *s)
{
    const struct token *tokens = s->tokens.items;
    for (size_t i = 0; i < s->tokens.count; i++) {
        bool fits = tokens[i].length == tokens[0].length ||
                    (i + 1 == s->tokens.count && tokens[i].length < tokens[0].length &&
                     !is_digits(&tokens[0], WORD_DIGITS));
        if (!fits || !is_digits(&tokens[i], 2))
            return false;
    }
    return true;
}

static void copy_up_to(struct scanner *s, const char *end)
{
    static const char marks[] = {UPPER_WORD, LOWER_WORD, UPPER_DIGIT, LOWER_DIGIT, ESCAPE, 0};
    for (; s->copied < end; s->copied++) {
        unsigned char c = *s->copied;
        if (!isascii(c) || memchr(marks, c, sizeof marks))
            buffer_printf(&s->pattern, "%c%02X", ESCAPE, c);
        else
            buffer_add(&s->pattern, &c, 1);
    }
}

static bool has_case(const char *digits, size_t count, int (*in_case)(int))
{
    for (size_t i = 0; i < count; i++)
        if (in_case((unsigned char)digits[i]))
            return true;
    return false;
}

static void mark_digits(struct scanner *s, const struct token *token)
{
    copy_up_to(s, token->start);
    const char *end = token->start + token->length;
    bool lower = has_case(token->start, token->length, islower);
    bool mixed = lower && has_case(token->start, token->length, isupper);
    for (; !mixed && end - s->copied >= WORD_DIGITS; s->copied += WORD_DIGITS)
        *buffer_extend(&s->pattern, 1) = lower ? LOWER_WORD : UPPER_WORD;
    for (; s->copied < end; s->copied++)
        *buffer_extend(&s->pattern, 1) =
            islower((unsigned char)*s->copied) ? LOWER_DIGIT : UPPER_DIGIT;
}

static unsigned digit_value(char digit)
{
    return isdigit((unsigned char)digit) ? digit - '0' : toupper((unsigned char)digit) - 'A' + 10;
}

static void take_digits(struct scanner *s, const struct token *token)
{
    for (size_t i = 0; i < token->length; i++, s->bits += DIGIT_BITS)
        image_put(s->job, &s->words, s->bits, DIGIT_BITS, digit_value(token->start[i]));
    mark_digits(s, token);
}

static void take_mistake(struct scanner *s, const struct token *token)
{
    int shown = token->length < 2 * WORD_DIGITS ? (int)token->length : 2 * WORD_DIGITS;
    if (!s->mistake)
        s->mistake = format_text(s->job, "line %zu: %.*s is not a word of 12 hexadecimal digits",
                                 s->line, shown, token->start);
    s->bits += WORD_BITS;
    image_extend(s->job, &s->words, s->bits);
}

static void scan_line(struct scanner *s)
{
    bool dump = is_dump(s);
    int64_t before = s->bits;
    for (size_t i = 0; i < s->tokens.count; i++) {
        const struct token *token = &s->tokens.items[i];
        if (dump || is_digits(token, WORD_DIGITS))
            take_digits(s, token);
        else if (is_nearly_a_word(token))
            take_mistake(s, token);
    }
    if (s->bits > before)
        s->word_lines++;
    else if (s->tokens.count)
        s->prose_lines++;
    if (s->bits % WORD_BITS && !s->ragged_line)
        s->ragged_line = s->line;
}

// No other kind of text has ALGOL's form of a word, so any amount of prose may come before one.
static bool has_quoted_word(struct host_text text)
{
    for (const char *at = text.text; (at = strstr(at, "4\"")); at++)
        if (strspn(at + 2, "0123456789ABCDEFabcdef") == WORD_DIGITS && at[2 + WORD_DIGITS] == '"')
            return true;
    return false;
}

static struct scanner scan(struct job *job, struct host_text text, bool glance)
{
    struct scanner s = {job, .words = mcp_no_words(), .pattern = {job}, .copied = text.text};
    const char *end = text.text + text.size;
    glance &= !has_quoted_word(text);
    for (const char *line = text.text; line < end;) {
        const char *stop = line + strcspn(line, "\r\n");
        s.line++;
        split_line(&s, line, stop);
        scan_line(&s);
        if (s.bits && stop - line == 1 && *line == '*' && !s.mistake)
            s.mistake = format_text(
                job, "line %zu: * stands for lines that were left out; od -v writes them all",
                s.line);
        if (glance && !s.bits && s.prose_lines > TITLE_LINES)
            return s;
        line = stop + (stop[0] == '\r' && stop[1] == '\n') + 1;
    }
    copy_up_to(&s, end);
    if (s.bits % WORD_BITS && !s.mistake)
        s.mistake =
            format_text(job, "line %zu: the digits do not make whole words of 12", s.ragged_line);
    return s;
}

static struct mcp_host decode_text(struct job *job, struct bytes file, bool glance)
{
    struct host_text text = host_text_decode(job, file);
    struct scanner s = scan(job, text, glance);
    struct mcp_host host = {.words = s.words,
                            .mistake = s.mistake,
                            .mostly_prose = s.prose_lines > s.word_lines + TITLE_LINES};
    set_text(job, &host.origin, KEY_encoding, "hex");
    set_text(job, &host.origin, KEY_text_form, text.form);
    set_text(job, &host.origin, KEY_text_pattern, buffer_text(&s.pattern));
    return host;
}

// The last record may lack its line end.
static bool has_line_ends(struct bytes file, const char *end)
{
    size_t size = strlen(end), step = SECTOR_OCTETS + size;
    if (file.size <= step || (file.size % step && file.size % step != SECTOR_OCTETS))
        return false;
    for (size_t at = SECTOR_OCTETS; at < file.size; at += step)
        if (memcmp(file.data + at, end, size) != 0)
            return false;
    return true;
}

// A copy made as text has one after each record, in ASCII or in EBCDIC.
static struct bytes without_line_ends(struct job *job, struct bytes file, struct value **origin)
{
    static const char *const ends[] = {"\n", "\r\n", "\r", "\x15", "\x25", "\r\x25"};
    for (size_t i = 0; i < COUNT(ends); i++) {
        if (!has_line_ends(file, ends[i]))
            continue;
        size_t step = SECTOR_OCTETS + strlen(ends[i]);
        struct buffer records = {.job = job};
        for (size_t at = 0; at < file.size; at += step)
            buffer_add(&records, file.data + at, SECTOR_OCTETS);
        set_octets(job, origin, KEY_line_end,
                   (struct bytes){(const uint8_t *)ends[i], strlen(ends[i])});
        set_flag(job, origin, KEY_unterminated, file.size % step);
        return buffer_bytes(&records);
    }
    return file;
}

static struct bytes with_line_ends(struct job *job, struct bytes file, const struct value *origin)
{
    struct bytes end = get_octets(job, origin, KEY_line_end);
    if (!end.size || !file.size || file.size % SECTOR_OCTETS)
        return file;
    struct buffer lines = {.job = job};
    for (size_t at = 0; at < file.size; at += SECTOR_OCTETS) {
        buffer_add(&lines, file.data + at, SECTOR_OCTETS);
        buffer_add(&lines, end.data, end.size);
    }
    lines.size -= get_flag(job, origin, KEY_unterminated) ? end.size : 0;
    return buffer_bytes(&lines);
}

struct mcp_host mcp_host_decode(struct job *job, struct bytes file, bool glance)
{
    if (mcp_is_text(file))
        return decode_text(job, file, glance);
    struct value *origin = NULL;
    file = without_line_ends(job, file, &origin);
    struct mcp_host host = {.words = image_new(job, WORD_BITS, file.size / WORD_SYLLABLES),
                            .spare_octets = file.size % WORD_SYLLABLES,
                            .origin = origin};
    struct image octets = image_of_bytes(file);
    for (size_t i = 0; i < host.words.count; i++)
        host.words.words[i] = image_get(&octets, (int64_t)i * WORD_BITS, WORD_BITS);
    if (host.spare_octets)
        set_octets(job, &host.origin, KEY_spare_octets,
                   (struct bytes){file.data + file.size - host.spare_octets, host.spare_octets});
    return host;
}

static struct bytes encode_octets(struct job *job, const struct image *words,
                                  const struct value *origin)
{
    struct image octets = image_new(job, SYLLABLE_BITS, words->count * WORD_SYLLABLES);
    for (size_t i = 0; i < words->count; i++)
        image_put(job, &octets, (int64_t)i * WORD_BITS, WORD_BITS, words->words[i]);
    struct bytes spare = get_octets(job, origin, KEY_spare_octets);
    for (size_t i = 0; i < spare.size && spare.size < WORD_SYLLABLES; i++)
        image_put(job, &octets, image_bits(&octets), SYLLABLE_BITS, spare.data[i]);
    return (struct bytes){octets.octets, octets.count};
}

static struct host_text fill_pattern(struct job *job, const char *pattern,
                                     const struct image *words)
{
    struct buffer text = {.job = job};
    int64_t at = 0;
    for (; *pattern; pattern++) {
        char c = *pattern;
        size_t digits =
            c == UPPER_WORD || c == LOWER_WORD ? WORD_DIGITS : c == UPPER_DIGIT || c == LOWER_DIGIT;
        const char *set =
            c == LOWER_WORD || c == LOWER_DIGIT ? "0123456789abcdef" : "0123456789ABCDEF";
        for (size_t i = 0; i < digits; i++, at += DIGIT_BITS)
            buffer_add(&text, &set[image_get(words, at, DIGIT_BITS)], 1);
        if (c == ESCAPE && isxdigit((unsigned char)pattern[1]) &&
            isxdigit((unsigned char)pattern[2])) {
            c = (char)(digit_value(pattern[1]) << DIGIT_BITS | digit_value(pattern[2]));
            pattern += 2;
        }
        if (!digits)
            buffer_add(&text, &c, 1);
    }
    return (struct host_text){.size = text.size, .text = buffer_text(&text)};
}

static bool reads_as(struct job *job, struct host_text text, const struct image *words)
{
    struct scanner s = scan(job, text, false);
    return !s.mistake && words->count && s.words.count == words->count &&
           !memcmp(s.words.words, words->words, words->count * sizeof *words->words);
}

static struct bytes encode_text(struct job *job, const struct image *words,
                                const struct value *origin)
{
    struct host_text text = fill_pattern(job, get_text(job, origin, KEY_text_pattern, ""), words);
    if (!reads_as(job, text, words)) {
        struct buffer pattern = {.job = job};
        for (size_t i = 0; i < words->count; i++)
            buffer_add(&pattern, (char[]){UPPER_WORD, '\n'}, 2);
        text = fill_pattern(job, buffer_text(&pattern), words);
    }
    text.form = get_text(job, origin, KEY_text_form, NULL);
    return host_text_encode(job, text);
}

struct bytes mcp_host_encode(struct job *job, const struct image *words, const char *encoding,
                             const struct value *origin)
{
    const struct value *kept = encoding ? NULL : origin;
    if (!encoding)
        encoding = get_text(job, origin, KEY_encoding, "words");
    if (same_text(encoding, "words"))
        return with_line_ends(job, encode_octets(job, words, origin), kept);
    if (same_text(encoding, "hex"))
        return encode_text(job, words, origin);
    fail(job, "'%s' is no encoding of MCP words; there are words and hex",
         printable(job, encoding));
}
