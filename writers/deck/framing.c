// Puts cards in a host file, as they came or as --encoding asks.
#include "formats/deck/framing.h"
#include "formats/deck/keys.h"
#include "writers/deck/writer.h"

#include <string.h>

enum {
    USUAL_BLOCK = 38, // cards, which fit the 3200 bytes that the linkage editor reads at most
    LARGEST_BLOCK = UINT16_MAX - DESCRIPTOR_SIZE,
    PADDING_LIMIT = 16 << 20,
};

static const struct framing *find_framing(struct job *job, const char *name)
{
    struct buffer names = {.job = job};
    for (size_t i = FRAMING_COUNT; i--;) {
        if (same_text(framings[i].name, name))
            return &framings[i];
        buffer_printf(&names, "%s%s", framings[i].name, i ? ", " : "");
    }
    fail(job, "'%s' is no encoding of a deck; there are %s", name, buffer_text(&names));
}

// The next number of an origin's list, if there is one within the bounds.
static int64_t next_number(const struct value **next, int64_t least, int64_t most, int64_t fallback)
{
    const struct value *value = *next;
    if (!value)
        return fallback;
    *next = value->next;
    return value->kind == VALUE_NUMBER && value->number >= least && value->number <= most
               ? value->number
               : fallback;
}

static void put_length(struct buffer *file, size_t at)
{
    struct image image = image_of_bytes(buffer_bytes(file));
    put_descriptor_word(file->job, &image, at * BYTE,
                        &(struct descriptor_word){file->size - at, 0});
}

static void add_record(struct buffer *file, const uint8_t *card, const struct value **lengths)
{
    size_t start = file->size, needed = CARD_SIZE;
    while (needed && card[needed - 1] == EBCDIC_BLANK)
        needed--;
    buffer_extend(file, DESCRIPTOR_SIZE);
    buffer_add(file, card, next_number(lengths, needed, CARD_SIZE, CARD_SIZE));
    put_length(file, start);
}

static void add_records(struct buffer *file, struct bytes cards, const struct value *origin,
                        bool blocked)
{
    const struct value *lengths = value_first(get_list(file->job, origin, KEY_lengths));
    const struct value *blocks = value_first(get_list(file->job, origin, KEY_blocks));
    for (size_t at = 0; at < cards.size;) {
        size_t start = file->size;
        if (blocked)
            buffer_extend(file, DESCRIPTOR_SIZE);
        int64_t count = next_number(&blocks, 1, LARGEST_BLOCK / DESCRIPTOR_SIZE, USUAL_BLOCK);
        for (; count && at < cards.size; count--, at += CARD_SIZE)
            add_record(file, cards.data + at, &lengths);
        if (blocked)
            put_length(file, start);
    }
}

static void add_padding(struct buffer *file, const struct value *origin)
{
    struct job *job = file->job;
    int64_t allowance = PADDING_LIMIT;
    EACH_ITEM (run, get_list(job, origin, KEY_padding)) {
        int64_t octet = get_number(job, run, KEY_octet, 0),
                count = get_number(job, run, KEY_count, 0);
        if (!is_padding(octet) || count < 1 || count > allowance)
            return;
        memset(buffer_extend(file, count), octet, count);
        allowance -= count;
    }
}

struct bytes frame_cards(const struct module *model, struct bytes cards, const char *encoding)
{
    struct job *job = model->job;
    const struct value *origin = encoding ? NULL : model->origin;
    const struct framing *framing =
        find_framing(job, encoding ? encoding : get_text(job, origin, KEY_encoding, "cards"));
    struct buffer file = {.job = job};
    bool unterminated = get_flag(job, origin, KEY_unterminated);
    if (framing->record_words)
        add_records(&file, cards, origin, framing->block_words);
    else
        for (size_t at = 0; at < cards.size; at += CARD_SIZE) {
            buffer_add(&file, cards.data + at, CARD_SIZE);
            if (!unterminated || at + CARD_SIZE < cards.size)
                buffer_add_text(&file, framing->line_end);
        }
    add_padding(&file, origin);
    return buffer_bytes(&file);
}
