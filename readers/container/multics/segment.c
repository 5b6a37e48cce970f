#include "readers/container/multics/segment.h"

#include "ir/support/text.h"

#include <limits.h>

int64_t segment_words(struct segment_file file)
{
    return (int64_t)file.bytes.size * CHAR_BIT / (file.cell * WORD_CHARACTERS);
}

unsigned segment_byte(struct segment_file file, int64_t index)
{
    struct image image = image_of_bytes(file.bytes);
    return image_get(&image, index * file.cell, file.cell);
}

bool segment_has(struct segment_file file, int64_t index, const char *text)
{
    while (*text && segment_byte(file, index++) == (uint8_t)*text)
        text++;
    return !*text;
}

const char *segment_text(struct job *job, struct segment_file file, int64_t index, int64_t count)
{
    for (unsigned last; count && ((last = segment_byte(file, index + count - 1)) == ' ' || !last);)
        count--;
    struct buffer text = {.job = job};
    for (int64_t i = 0; i < count; i++)
        add_character(&text, segment_byte(file, index + i) & low_bits(BYTE));
    return buffer_text(&text);
}

void segment_record(struct segment_file file, int64_t word, const struct layout *layout,
                    void *record)
{
    struct image image = image_of_bytes(file.bytes);
    layout_decode(layout, &image, word * WORD, record);
}

struct bytes segment_part(struct job *job, struct segment_file file, int64_t word, int64_t bits)
{
    // An 8-bit file is taken for text, which ends at its last character and not at a word.
    int64_t bytes = round_up(bits, file.cell == CHAR_BIT ? BYTE : WORD) / BYTE;
    int64_t start = word * WORD_CHARACTERS * file.cell, length = bytes * file.cell;
    const uint8_t *from = file.bytes.data + start / CHAR_BIT;
    size_t size = round_up(length, CHAR_BIT) / CHAR_BIT;
    unsigned skip = start % CHAR_BIT, spare = size * CHAR_BIT - length;
    if (!size || (!skip && !(from[size - 1] & low_bits(spare))))
        return (struct bytes){from, size};

    // Every other word of a packed file begins and ends in the middle of an octet.
    uint8_t *copy = allocate(job, size, 1);
    for (size_t i = 0; i + 1 < size; i++)
        copy[i] = from[i] << skip | from[i + 1] >> (CHAR_BIT - skip);
    struct image image = image_of_bytes(file.bytes);
    copy[size - 1] = image_get(&image, start + (size - 1) * CHAR_BIT, CHAR_BIT) & ~low_bits(spare);
    return (struct bytes){copy, size};
}
