#include "formats/multics/characters.h"

#include "ir/support/text.h"

#include <inttypes.h>
#include <string.h>

enum { SHORT_NAME_LENGTH = 8, BYTE_VALUES = 1 << BYTE };

static unsigned byte_at(const struct image *image, int64_t index)
{
    unsigned after = WORD_CHARACTERS - 1 - index % WORD_CHARACTERS;
    return image_unit(image, index / WORD_CHARACTERS) >> after * BYTE & (BYTE_VALUES - 1);
}

char *decode_characters(struct job *job, const struct image *image, int64_t at, int64_t count)
{
    char *ascii = allocate(job, count + 1, 1);
    int64_t first = at / BYTE, done = 0;
    for (unsigned code; done < count && (code = byte_at(image, first + done)) && code < 0200;)
        ascii[done++] = (char)code;
    if (done == count)
        return ascii;
    struct buffer text = {.job = job};
    buffer_add(&text, ascii, done);
    for (; done < count; done++)
        add_character(&text, byte_at(image, first + done));
    return buffer_text(&text);
}

const char *trim_blanks(char *text)
{
    size_t length = strlen(text);
    while (length && text[length - 1] == ' ')
        text[--length] = 0;
    return length ? text : NULL;
}

static uint32_t take_character(const char **text)
{
    return **text & 0x80 ? next_character(text) : (uint32_t) * (*text)++;
}

int64_t character_count(const char *text)
{
    int64_t count = 0;
    for (; text && *text; count++)
        take_character(&text);
    return count;
}

void encode_characters(struct job *job, struct image *image, int64_t at, const char *text,
                       int64_t count)
{
    const char *rest = text ? text : "";
    image_extend(job, image, at + count * BYTE);
    for (int64_t end = at + count * BYTE; at < end;) {
        unsigned width = end - at < WORD - at % WORD ? end - at : WORD - at % WORD;
        uint64_t codes = 0;
        for (unsigned done = 0; done < width; done += BYTE) {
            uint64_t code = *rest ? take_character(&rest) : ' ';
            if (code >= BYTE_VALUES)
                fail(job, "\"%.200s\" has a character of more than 9 bits", text);
            codes = codes << BYTE | code;
        }
        if (width == WORD)
            image->words[at / WORD] = codes;
        else
            image_put(job, image, at, width, codes);
        at += width;
    }
    if (*rest)
        fail(job, "\"%.200s\" is longer than the %" PRId64 " characters that Multics has for it",
             text, count);
}

struct image encode_acc(struct job *job, const char *text)
{
    int64_t count = character_count(text);
    if (count >= BYTE_VALUES)
        count = BYTE_VALUES - 1; // encode_characters will say so
    struct image acc = image_new(job, WORD, words_for_characters(1 + count));
    image_put(job, &acc, 0, BYTE, count);
    encode_characters(job, &acc, BYTE, text, count);
    return acc;
}

const char *decode_short_name(struct job *job, int64_t first, int64_t second)
{
    struct image image = {.unit_bits = WORD, .count = 2, .words = (uint64_t[]){first, second}};
    return trim_blanks(decode_characters(job, &image, 0, SHORT_NAME_LENGTH));
}

struct short_name encode_short_name(struct job *job, const char *text)
{
    uint64_t words[2] = {0};
    struct image image = {.unit_bits = WORD, .count = 2, .room = 2, .words = words};
    encode_characters(job, &image, 0, text, SHORT_NAME_LENGTH);
    return (struct short_name){(int64_t)words[0], (int64_t)words[1]};
}

int compare_names(const char *a, const char *b)
{
    int64_t difference = character_count(a) - character_count(b);
    return difference ? (difference > 0) - (difference < 0) : strcmp(a ? a : "", b ? b : "");
}
