#include "formats/multics/host/text.h"

#include "formats/multics/host/host.h"
#include "ir/image.h"
#include "ir/support/text.h"

// Real text has the odd stray character, and a damaged listing has whole stretches.
enum { SAMPLE = 1024, STRAYS_IN_100 = 5, SEVEN_BITS = 0177 };

static size_t character_count(struct bytes file, bool packed)
{
    return packed ? file.size * 8 / BYTE : file.size / 2;
}

static unsigned character_at(struct bytes file, bool packed, size_t index)
{
    size_t bit = packed ? index * BYTE : index * 16 + 16 - BYTE;
    unsigned pair = file.data[bit / 8] << 8 | file.data[bit / 8 + 1];
    return packed ? pair >> (16 - BYTE - bit % 8) & low_bits(BYTE) : pair;
}

static bool is_text(struct bytes file, bool packed, size_t sample)
{
    size_t count = character_count(file, packed), plain = 0, strays = 0;
    for (size_t i = 0; i < count && i < sample; i++) {
        unsigned code = character_at(file, packed, i);
        if ((code >= ' ' && code < SEVEN_BITS) || (code >= '\b' && code <= '\r'))
            plain++;
        else if (code && code != SEVEN_BITS)
            strays++;
    }
    size_t seen = count < sample ? count : sample;
    return plain * 2 > seen - (seen > 3 ? 3 : seen) && plain > 1 &&
           strays * 100 <= plain * STRAYS_IN_100;
}

struct bytes host_characters(struct job *job, struct bytes file)
{
    bool packed = !is_text(file, false, SAMPLE);
    if (packed && !is_text(file, true, SAMPLE))
        return file;
    size_t count = character_count(file, packed);
    uint8_t *text = allocate_unset(job, count, 1);
    for (size_t i = 0; i < count; i++)
        text[i] = character_at(file, packed, i);
    while (count && !text[count - 1])
        count--;
    return (struct bytes){text, count};
}

// A character keeps its code, even with a ninth bit, and a NUL inside the text becomes U+2400.
const char *whole_text(struct job *job, struct bytes file)
{
    bool packed = !is_text(file, false, SIZE_MAX);
    if (packed && !is_text(file, true, SIZE_MAX))
        return NULL;
    struct buffer text = {.job = job};
    size_t count = character_count(file, packed);
    while (!character_at(file, packed, count - 1))
        count--;
    for (size_t i = 0; i < count; i++)
        add_character(&text, character_at(file, packed, i) & low_bits(BYTE));
    return buffer_text(&text);
}
