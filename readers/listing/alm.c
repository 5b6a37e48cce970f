// An ALM listing: each line may have an address, a word, a line's number and source text.
#include "formats/multics/clock.h"
#include "formats/multics/host/host.h"
#include "ir/image.h"
#include "readers/listing/compilation.h"

enum { PLACE_AT = 4, PLACE_END = 10, RELOCATION_AT = 12, WORD_AT = 14, WORD_END = 31 };
enum { LINE_END = 38, TEXT_AT = 40, WORD_DIGITS = 12, CLOCK_WORD = 6 };

// The binder turns an instruction that uses a link into a direct one, with the same opcode.
static const uint64_t opcode_bits = 0777400;

static bool read_word(struct span line, struct assembled *row)
{
    struct span letters = columns(line, RELOCATION_AT, WORD_AT);
    struct span digits = columns(line, WORD_AT, WORD_END);
    size_t count = 0;
    for (const char *at = digits.at; at < digits.end; at++) {
        if (*at >= '0' && *at <= '7')
            row->word = row->word << 3 | (*at - '0'), count++;
        else if (*at != ' ')
            return false;
    }
    if (count != WORD_DIGITS || is_blank(letters))
        return false;
    if (letters.at[0] == 'a')
        row->sure = low_bits(HALF) << HALF;
    if (letters.at[1] == 'a')
        row->sure |= letters.at[0] == 'a' ? low_bits(HALF) : opcode_bits;
    return true;
}

static bool ends_source(struct span line)
{
    return begins_with(line, "ENTRY SEQUENCES") || begins_with(line, "LITERALS") ||
           begins_with(line, "NO LITERALS") || begins_with(line, "NAME DEFINITIONS");
}

// A macro's expansion has no numbers, and belongs to the last line that had one.
static void read_source(void *context)
{
    struct compilation *c = context;
    struct position last = {0};
    for (struct span line; take_line(&c->body, &line);) {
        if (ends_source(line))
            return;
        struct assembled row = {.place = whole_number(columns(line, PLACE_AT, PLACE_END), 8),
                                .text = columns(line, TEXT_AT, SIZE_MAX)};
        struct span number = columns(line, WORD_END, LINE_END);
        if (!is_blank(columns(line, 0, PLACE_AT)))
            continue; // a message, or the rest of a line that holds a line end
        if (take_position(&number, &row.at) && is_blank(number))
            APPEND(c->job, c->source, {last = row.at, row.text});
        row.at = last;
        if (row.place < 0 || !last.line)
            continue;
        row.has_word = read_word(line, &row);
        APPEND(c->job, c->assembled, row);
    }
    fail(c->job, "the source is cut short");
}

static void read_clock(void *context)
{
    struct compilation *c = context;
    struct span line;
    struct assembled words[2] = {0};
    bool found = skip_to_line(&c->body, "SYMBOL TABLE HEADER", &line);
    for (size_t i = 0; i < COUNT(words); i++) {
        found =
            found && skip_to_line(&c->body, format_text(c->job, "%06zo  ", CLOCK_WORD + i), &line);
        line.at -= found ? RELOCATION_AT : 0;
        if (!found || line.at < c->text.at || !read_word(line, &words[i]))
            fail(c->job, "there is no clock");
    }
    c->clock = decode_clock(c->job, (struct clock){words[0].word, words[1].word});
}

void read_alm_tables(struct compilation *c)
{
    APPEND(c->job, c->paths, c->path ? c->path : format_text(c->job, "%s.alm", c->name));
    read_table(c, "source", read_source);
    read_table(c, "symbol block", read_clock);
}
