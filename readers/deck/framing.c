// Finds how the cards lie in a file, and whether the file is a deck at all.
//
// A framing is judged by the file's first few records alone. So damage further on is reported
// at its card, and does not make the file look like something else.
#include "formats/deck/framing.h"
#include "formats/deck/keys.h"
#include "ir/support/buffer.h"
#include "readers/deck/reader.h"
#include "readers/readers.h"

#include <string.h>

enum { RECORDS_JUDGED = 3, MOSTLY_TEXT = 64, IPL_COMMAND_AT = 8, READ_COMMAND = 0x02 };

struct walk {
    struct bytes file;
    const struct framing *framing;
    size_t used; // only padding lies beyond
    size_t at, block_end;
    bool began_block, unterminated;
    const char *fault;
    uint8_t card[CARD_SIZE];
    size_t length; // of the card's record
};

static bool stop(struct walk *walk, const char *fault)
{
    walk->fault = fault;
    return false;
}

// The length of what follows the descriptor word, or -1 if there is no such word.
static int64_t take_descriptor(struct walk *walk)
{
    struct image image = image_of_bytes(walk->file);
    struct descriptor_word word;
    layout_decode(&descriptor_word_layout, &image, walk->at * BYTE, &word);
    if (walk->file.size - walk->at < DESCRIPTOR_SIZE || word.zero || word.length < DESCRIPTOR_SIZE)
        return -1;
    walk->at += DESCRIPTOR_SIZE;
    return word.length - DESCRIPTOR_SIZE;
}

static bool take_descriptors(struct walk *walk)
{
    walk->began_block = walk->framing->block_words && walk->at == walk->block_end;
    if (walk->began_block) {
        int64_t size = take_descriptor(walk);
        if (size < 0)
            return stop(walk, "its block descriptor word is damaged");
        walk->block_end = walk->at + size;
    }
    int64_t length = take_descriptor(walk);
    if (length < 0 || length > CARD_SIZE)
        return stop(walk, "its record descriptor word is not that of a card");
    walk->length = length;
    if (walk->framing->block_words && walk->at + length > walk->block_end)
        return stop(walk, "it runs past the end of its block");
    return true;
}

static bool take_line_end(struct walk *walk)
{
    const char *line_end = walk->framing->line_end;
    size_t size = strlen(line_end);
    if (size <= walk->file.size - walk->at && !memcmp(walk->file.data + walk->at, line_end, size))
        walk->at += size;
    else if (walk->at >= walk->used)
        walk->unterminated = true;
    else
        return stop(walk, "no line end follows its 80 columns");
    return true;
}

// Returns false after the last card, or at a fault.
static bool next_card(struct walk *walk)
{
    if (walk->at >= walk->used && walk->at >= walk->block_end)
        return false;
    walk->length = CARD_SIZE;
    if (walk->framing->record_words && !take_descriptors(walk))
        return false;
    if (walk->length > walk->file.size - walk->at)
        return stop(walk, "the file ends in the middle of it");
    memset(walk->card, EBCDIC_BLANK, CARD_SIZE);
    memcpy(walk->card, walk->file.data + walk->at, walk->length);
    walk->at += walk->length;
    return take_line_end(walk);
}

static bool suits(struct walk walk)
{
    size_t records = 0;
    while (records < RECORDS_JUDGED && next_card(&walk))
        records++;
    return records > (walk.fault || walk.unterminated ? 1 : 0);
}

static struct walk start_walk(struct bytes file)
{
    struct walk walk = {.file = file, .framing = framings, .used = file.size};
    while (walk.used && is_padding(file.data[walk.used - 1]))
        walk.used--;
    while (walk.framing < framings + FRAMING_COUNT - 1 && !suits(walk))
        walk.framing++;
    return walk;
}

// Job control or a stand-alone loader may come before the first module.
static bool may_open_deck(const uint8_t *card)
{
    size_t text = 0;
    for (size_t i = 0; i < CARD_SIZE; i++)
        text += card[i] >= EBCDIC_BLANK;
    return text >= MOSTLY_TEXT || card[IPL_COMMAND_AT] == READ_COMMAND || card[0] == OBJECT_MARK;
}

static bool begins_with(struct bytes file, const char *start)
{
    return file.size >= strlen(start) && !memcmp(file.data, start, strlen(start));
}

static bool is_translated(struct bytes file)
{
    return begins_with(file, "\002ESD") || begins_with(file, "\002SYM");
}

bool detect_deck(struct bytes file)
{
    if (is_translated(file) || begins_with(file, "\x02\xc5\xe2\xc4")) // ESD, however short
        return true;
    struct walk walk = start_walk(file);
    if (!next_card(&walk) || !may_open_deck(walk.card))
        return false;
    while (card_kind(walk.card) > CARD_END)
        if (!next_card(&walk))
            return false;
    return true;
}

static void note_padding(struct module *model, struct bytes file, size_t at)
{
    struct job *job = model->job;
    struct value *runs = NULL;
    while (at < file.size) {
        size_t start = at;
        while (at < file.size && file.data[at] == file.data[start])
            at++;
        struct value *run = NULL;
        set_number(job, &run, KEY_octet, file.data[start]);
        set_number(job, &run, KEY_count, at - start);
        value_append(job, &runs, run);
    }
    set_value(job, &model->origin, KEY_padding, runs);
}

struct image read_framing(struct module *model, struct bytes file)
{
    struct job *job = model->job;
    if (is_translated(file))
        fail(job, "card 1: the deck has been translated to ASCII, which spoils its code; "
                  "transfer it again as binary");
    struct walk walk = start_walk(file);
    struct buffer cards = {.job = job};
    struct value *blocks = NULL, *lengths = NULL;
    bool any_short = false;
    while (next_card(&walk)) {
        buffer_add(&cards, walk.card, CARD_SIZE);
        if (walk.began_block)
            value_append(job, &blocks, value_of_number(job, 0));
        if (blocks)
            blocks->last->number++;
        if (walk.framing->record_words)
            value_append(job, &lengths, value_of_number(job, walk.length));
        any_short |= walk.length < CARD_SIZE;
    }
    size_t count = cards.size / CARD_SIZE;
    if (walk.fault)
        fail(job, "card %zu: %s", count + 1, walk.fault);

    const char *title = walk.framing->title;
    add_remark(model, "%zu card%s%s%s%s", count, count == 1 ? "" : "s", title ? ", " : "",
               title ? title : "", walk.at < file.size ? ", and padding" : "");
    set_text(job, &model->origin, KEY_encoding, title ? walk.framing->name : NULL);
    set_value(job, &model->origin, KEY_blocks, blocks);
    set_value(job, &model->origin, KEY_lengths, any_short ? lengths : NULL);
    set_flag(job, &model->origin, KEY_unterminated, walk.unterminated);
    note_padding(model, file, walk.at);
    return image_of_bytes(buffer_bytes(&cards));
}
