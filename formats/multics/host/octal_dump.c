// The origin keeps a dump as a list of lines in which `%w` or `%h` stands for the next word, `%s`
// and a count and `;` for words that a repeat skips, and `%x` and two hexadecimal digits for an
// octet that is `%` or is not ASCII.
#include "formats/multics/host/octal_dump.h"

#include "formats/host_text.h"
#include "formats/multics/host/host.h"
#include "formats/multics/keys.h"
#include "ir/support/buffer.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORD_DIGITS = 12,
    HEX_DIGITS = 9,
    SHORT_DIGITS = 2,
    SHORT_SPAN = 0100,
    ADDRESS_DIGITS = 8,
    LINE_WORDS = 4,
    FIRST_SPAN = 512, // in which a binary file has a NUL
    DETECTION_SPAN = 1 << 16
};

static const char repeat_mark[] = "======", block_mark[] = "duplicate blocks", fold_mark[] = "\\c";

// A space, a tab, or the no-break space that pasting from a web page leaves.
static const char *skip_blanks(const char *text)
{
    for (;;) {
        if (*text == ' ' || *text == '\t' || *text == '\f')
            text++;
        else if (!strncmp(text, "\xc2\xa0", 2))
            text += 2;
        else
            return text;
    }
}

static size_t token_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]))
        length++;
    return length;
}

static size_t octal_length(const char *text)
{
    size_t length = token_length(text);
    return strspn(text, "01234567") == length ? length : 0;
}

// `digits` is the length of a word in this dump.
static bool is_word(const char *text, size_t digits)
{
    return token_length(text) == digits &&
           strspn(text, digits == HEX_DIGITS ? "0123456789ABCDEF" : "01234567") == digits;
}

// A word with a digit lost, added or misread must not pass for a comment.
static bool is_spoilt_word(const char *text, size_t word_digits)
{
    size_t length = token_length(text), digits = 0;
    for (size_t i = 0; i < length; i++)
        digits += (word_digits == HEX_DIGITS ? isxdigit : isdigit)((unsigned char)text[i]) != 0;
    return length >= word_digits - 2 && digits + 2 >= length && !is_word(text, word_digits);
}

struct address {
    int64_t value; // -1 if there is none
    size_t digits;
};

// Where a line's words would begin.
static const char *skip_address(const char *line, size_t word_digits, struct address *address)
{
    line = skip_blanks(line);
    size_t length = octal_length(line);
    *address =
        (struct address){length && length <= ADDRESS_DIGITS ? strtoll(line, NULL, 8) : -1, length};
    if (address->value < 0)
        return line;
    line = skip_blanks(line + length + (line[length] == ':'));
    // With -offset, dump_segment prints a second number before the words.
    length = octal_length(line);
    const char *after = skip_blanks(line + length);
    bool offset = length && length <= ADDRESS_DIGITS &&
                  (is_word(after, word_digits) || strchr("\r\n", *after));
    return offset ? after : line;
}

static size_t line_length(const char *line, const char *end)
{
    const char *next = line;
    while (next < end && *next != '\n' && *next != '\r')
        next++;
    if (next < end)
        next += next[0] == '\r' && next[1] == '\n' ? 2 : 1;
    return next - line;
}

// That of the first line of data, or 0. A number of nine digits is common enough in other text that
// it counts only beside another, and after an address.
static size_t word_length(const char *line, const char *end)
{
    for (; line < end; line += line_length(line, end)) {
        struct address address;
        if (memchr(line, 0, line_length(line, end)))
            return 0;
        if (is_word(skip_address(line, WORD_DIGITS, &address), WORD_DIGITS))
            return WORD_DIGITS;
        const char *first = skip_address(line, HEX_DIGITS, &address);
        if (!address.value && is_word(first, HEX_DIGITS) &&
            is_word(skip_blanks(first + HEX_DIGITS), HEX_DIGITS))
            return HEX_DIGITS;
    }
    return 0;
}

bool is_octal_dump(struct bytes file)
{
    char start[DETECTION_SPAN];
    size_t count = host_text_start(file, start, FIRST_SPAN);
    const char *end =
        start + (strlen(start) < count ? count : host_text_start(file, start, sizeof start));
    for (char *c = start; c < end; c++)
        if (*c & 0x80)
            *c = ' ';
    return word_length(start, end);
}

struct parser {
    struct job *job;
    struct image words;
    size_t line; // its number
    size_t word_digits;
    size_t last_count;  // of words on the line of data before
    size_t block_start; // the word after the last empty line
    size_t block_count; // of words in the block before that line
    int64_t base;       // the last whole address, which -short prints on a line of its own
    bool repeating;
    struct buffer pattern; // of the present line
};

static void keep_text(struct parser *p, const char *text, const char *end)
{
    for (; text < end; text++) {
        if (*text == '%' || *text & 0x80 || !*text)
            buffer_printf(&p->pattern, "%%x%02X", (uint8_t)*text);
        else
            buffer_add(&p->pattern, text, 1);
    }
}

static void add_word(struct parser *p, uint64_t word)
{
    if (p->words.count == SEGMENT_WORDS)
        fail(p->job, "octal dump at line %zu: more words than a segment holds", p->line);
    image_put(p->job, &p->words, image_bits(&p->words), WORD, word);
}

static void reach_address(struct parser *p, int64_t address)
{
    size_t count = p->words.count;
    if (p->repeating && address < 0)
        fail(p->job, "octal dump at line %zu: an address must follow %s", p->line, repeat_mark);
    if (p->repeating && p->last_count && (size_t)address > count) {
        buffer_printf(&p->pattern, "%%s%zu;", (size_t)address - count);
        while (p->words.count < (size_t)address)
            add_word(p, p->words.words[p->words.count - p->last_count]);
        p->block_start += p->block_start == count ? address - count : 0;
    }
    p->repeating = false;
    if (address >= 0 && (size_t)address != p->words.count)
        fail(p->job, "octal dump at line %zu: the address is %06" PRIo64 ", but %06zo comes next",
             p->line, address, p->words.count);
}

// The column of characters has 4, 6 or 8 for each word, or 9 for two. Blanks make up a short line.
static bool is_column(const char *gap, const char *rest, size_t words)
{
    size_t length = strcspn(rest, "\r\n");
    bool placed = words % LINE_WORDS == 0 || rest - gap > HEX_DIGITS;
    return words && placed &&
           (length == 4 * words || length == 6 * words || length == 8 * words ||
            2 * length == 9 * words);
}

static void note_other_line(struct parser *p, const char *text, struct address address)
{
    bool empty = strchr("\r\n", *text);
    if (empty && address.digits > SHORT_DIGITS && address.value >= 0) {
        p->base = address.value;
    } else if (empty && p->words.count > p->block_start) {
        p->block_count = p->words.count - p->block_start;
        p->block_start = p->words.count;
    } else if (!strncmp(text, block_mark, strlen(block_mark))) {
        p->repeating = true;
        p->last_count = p->block_count;
    }
    p->repeating |= !strncmp(text, repeat_mark, strlen(repeat_mark));
}

static void parse_line(struct parser *p, const char *line, const char *end)
{
    struct address address;
    size_t count = 0, digits = p->word_digits;
    const char *next = skip_address(line, digits, &address);
    if (address.digits == SHORT_DIGITS && address.value >= 0)
        address.value += p->base - p->base % SHORT_SPAN;
    for (; is_word(next, digits) && !is_column(line, next, count); count++) {
        if (!count)
            reach_address(p, address.value);
        keep_text(p, line, next);
        buffer_add_text(&p->pattern, digits == HEX_DIGITS ? "%h" : "%w");
        add_word(p, strtoull(next, NULL, digits == HEX_DIGITS ? 16 : 8));
        line = next + digits;
        next = skip_blanks(line);
    }
    // After a full line, digits may be the dump's column of characters.
    if (is_spoilt_word(next, digits) && (!count || count % LINE_WORDS) &&
        !is_column(line, next, count))
        fail(p->job, "octal dump at line %zu: \"%.*s\" is not a word of %s digits", p->line,
             (int)token_length(next), next,
             digits == HEX_DIGITS ? "nine hexadecimal" : "twelve octal");
    if (count)
        p->last_count = count;
    else
        note_other_line(p, next, address);
    keep_text(p, line, end);
}

// Takes out each line end that \c follows. `folds` gets their places in the result, and their text.
static struct host_text unfold(struct job *job, struct host_text text, struct value **folds)
{
    struct buffer joined = {.job = job};
    const char *end = text.text + text.size;
    for (const char *line = text.text; line < end;) {
        const char *next = line + line_length(line, end), *last = line + strcspn(line, "\r\n");
        if (strncmp(next, fold_mark, strlen(fold_mark)) != 0 || last > next) {
            buffer_add(&joined, line, next - line);
            line = next;
            continue;
        }
        buffer_add(&joined, line, last - line);
        line = next + strlen(fold_mark);
        value_append(job, folds, value_of_number(job, joined.size));
        value_append(job, folds, value_of_text(job, copy_text(job, last, line - last)));
    }
    const char *whole = buffer_text(&joined);
    return (struct host_text){whole, joined.size, text.form};
}

static struct bytes fold(struct job *job, struct bytes text, const struct value *folds)
{
    struct buffer folded = {.job = job};
    size_t done = 0;
    for (struct value *at = value_first(folds); at && at->next; at = at->next->next) {
        size_t place = value_expect(job, at, VALUE_NUMBER, KEY_folds)->number;
        if (place < done || place > text.size)
            fail(job, "the folds of a dump must rise, and lie in it");
        buffer_add(&folded, text.data + done, place - done);
        buffer_add_text(&folded, value_expect(job, at->next, VALUE_TEXT, KEY_folds)->text);
        done = place;
    }
    buffer_add(&folded, text.data + done, text.size - done);
    return buffer_bytes(&folded);
}

static struct image parse(struct job *job, struct host_text text, struct value **patterns)
{
    struct parser p = {.job = job, .words = {.unit_bits = WORD}, .pattern = {.job = job}};
    const char *end = text.text + text.size;
    p.word_digits = word_length(text.text, end) == HEX_DIGITS ? HEX_DIGITS : WORD_DIGITS;
    for (const char *line = text.text; line < end;) {
        const char *next = line + line_length(line, end);
        p.line++;
        p.pattern.size = 0;
        parse_line(&p, line, next);
        p.repeating &= p.words.count > 0; // a rule above the data is only a rule
        const char *pattern = copy_text(job, buffer_text(&p.pattern), p.pattern.size);
        value_append(job, patterns, value_of_text(job, pattern));
        line = next;
    }
    return p.words;
}

static bool repeats_line_above(const struct image *words, size_t at)
{
    return at && at + LINE_WORDS < words->count &&
           !memcmp(words->words + at, words->words + at - LINE_WORDS,
                   LINE_WORDS * sizeof *words->words);
}

static struct bytes plain_dump(struct job *job, const struct image *words)
{
    struct buffer text = {.job = job};
    for (size_t at = 0; at < words->count; at += LINE_WORDS) {
        if (repeats_line_above(words, at)) {
            if (!repeats_line_above(words, at - LINE_WORDS))
                buffer_printf(&text, "%s\n", repeat_mark);
            continue;
        }
        buffer_printf(&text, "%06zo", at);
        for (size_t i = at; i < at + LINE_WORDS && i < words->count; i++)
            buffer_printf(&text, " %012" PRIo64, words->words[i]);
        buffer_add_text(&text, "\n");
    }
    return buffer_bytes(&text);
}

struct image octal_dump_decode(struct job *job, struct bytes file, struct value **origin)
{
    struct value *patterns = NULL, *folds = NULL;
    struct host_text text = unfold(job, host_text_decode(job, file), &folds);
    struct image words = parse(job, text, &patterns);
    struct bytes plain = plain_dump(job, &words);
    set_text(job, origin, KEY_text_form, text.form);
    set_value(job, origin, KEY_folds, folds);
    if (folds || !same_bytes(plain, (struct bytes){(const uint8_t *)text.text, text.size}))
        set_value(job, origin, KEY_dump_lines, patterns);
    return words;
}

struct refill {
    const struct image *words;
    struct value *patterns;
    struct buffer text;
};

static void fill_line(struct refill *r, const char *pattern, size_t *index)
{
    while (*pattern) {
        char *end;
        if (!strncmp(pattern, "%w", 2) || !strncmp(pattern, "%h", 2)) {
            buffer_printf(&r->text, pattern[1] == 'h' ? "%09" PRIX64 : "%012" PRIo64,
                          image_unit(r->words, (*index)++));
            pattern += 2;
        } else if (!strncmp(pattern, "%s", 2)) {
            *index += strtoul(pattern + 2, &end, 10);
            pattern = end + (*end == ';');
        } else if (!strncmp(pattern, "%x", 2) && pattern[2] && pattern[3]) {
            uint8_t octet = strtoul((char[]){pattern[2], pattern[3], 0}, NULL, 16);
            buffer_add(&r->text, &octet, 1);
            pattern += 4;
        } else {
            buffer_add(&r->text, pattern++, 1);
        }
    }
}

static void refill(void *context)
{
    struct refill *r = context;
    struct job *job = r->text.job;
    size_t index = 0;
    EACH_ITEM (pattern, r->patterns)
        fill_line(r, value_expect(job, pattern, VALUE_TEXT, KEY_dump_lines)->text, &index);
    struct value *unwanted = NULL;
    struct host_text text = {buffer_text(&r->text), r->text.size, NULL};
    struct image again = parse(job, text, &unwanted);
    if (!again.count || again.count != r->words->count ||
        memcmp(again.words, r->words->words, again.count * sizeof *again.words) != 0)
        fail(job, "the words no longer fit the dump's lines");
}

struct bytes octal_dump_encode(struct job *job, const struct image *words,
                               const struct value *origin)
{
    struct refill r = {words, get_list(job, origin, KEY_dump_lines), {.job = job}};
    bool fits = r.patterns && attempt(job, refill, &r);
    struct bytes text = fits ? fold(job, buffer_bytes(&r.text), get_list(job, origin, KEY_folds))
                             : plain_dump(job, words);
    const char *form = get_text(job, origin, KEY_text_form, NULL);
    return host_text_encode(job, (struct host_text){(const char *)text.data, text.size, form});
}
