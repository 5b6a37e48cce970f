#include "writers/multics/area.h"

#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "formats/multics/unexpected_fields.h"

#include <inttypes.h>
#include <string.h>

void make_fresh(struct area *area)
{
    *area->unsettled |= area->kept;
    area->kept = false;
}

static void require_room(const struct area *area, int64_t end)
{
    if (end > SEGMENT_WORDS)
        fail(area->job, "the %s needs more than the %d words of a segment", area->name,
             SEGMENT_WORDS);
}

// Whether those words are free, or already hold what `words` has.
static bool fits(const struct area *area, int64_t at, const struct image *words, bool exclusive)
{
    size_t end = at + words->count < area->taken.count ? at + words->count : area->taken.count;
    if ((size_t)at >= end || !memchr(area->taken.octets + at, true, end - at))
        return true;
    for (size_t i = at; i < end; i++)
        if (area->taken.octets[i] && (exclusive || area->image.words[i] != words->words[i - at]))
            return false;
    return true;
}

static void store(struct area *area, int64_t at, const struct image *words)
{
    int64_t end = at + (int64_t)words->count;
    if (!words->count)
        return;
    require_room(area, end);
    image_paste(area->job, &area->image, WORDS(at), words);
    image_extend(area->job, &area->taken, end * area->taken.unit_bits);
    memset(area->taken.octets + at, true, words->count);
}

void begin_pass(struct area *area, int64_t header_words)
{
    area->image.count = area->taken.count = area->records.count = 0;
    area->next = header_words;
    EACH (residue, area->residue) {
        if (residue->offset < 0 || residue->offset % WORD)
            fail(area->job, "residue in the %s does not begin on a word", area->name);
        store(area, residue->offset / WORD, &residue->contents);
    }
}

// A string's origin is its place, or a record with that and its padding.
static const struct value *padding_of(const struct area *area, struct place place)
{
    const struct value *value = area->kept ? get_value(place.origin, place.key) : NULL;
    return value && value->kind == VALUE_RECORD ? value : NULL;
}

static int64_t *fresh_place(struct area *area, struct place place)
{
    uint64_t key = (uintptr_t)place.owner;
    for (const char *c = place.key; *c; c++)
        key = key * 1000003 + (uint8_t)*c;
    int64_t *at = map_find_number(&area->places, key);
    if (!at)
        map_set_number(&area->places, key, at = NEW(area->job, int64_t));
    return at;
}

int64_t locate(struct area *area, struct place place)
{
    if (area->kept) {
        const struct value *padded = padding_of(area, place);
        int64_t at =
            get_number(area->job, padded ? padded : place.origin, padded ? KEY_at : place.key, -1);
        if (at >= place.lead && at < SEGMENT_WORDS)
            return at - place.lead;
        make_fresh(area);
    }
    return *fresh_place(area, place);
}

void add_record(struct piece *piece, const struct layout *layout, void *record,
                const struct value *origin)
{
    struct job *job = piece->area->job;
    piece->image.unit_bits = WORD;
    int64_t at = image_bits(&piece->image);
    if (origin && piece->area->kept)
        restore_oddities(job, origin, layout, record);
    layout_put(layout, job, &piece->image, at, record);
    APPEND(job, piece->records, {at, layout->bits, layout->name, layout});
}

void add_image(struct piece *piece, const struct image *words)
{
    piece->image.unit_bits = WORD;
    image_paste(piece->area->job, &piece->image, image_bits(&piece->image), words);
}

static void place_piece(const struct piece *piece, int64_t at)
{
    struct area *area = piece->area;
    store(area, at, &piece->image);
    for (size_t i = 0; i < piece->records.count; i++) {
        struct claim record = piece->records.items[i];
        record.at += WORDS(at);
        APPEND(area->job, area->records, record);
    }
}

// The first room at or after `next`.
static int64_t find_room(const struct piece *piece)
{
    const struct area *area = piece->area;
    int64_t step = piece->even ? 2 : 1, at = round_up(area->next, step);
    for (int64_t word = at;
         word < at + (int64_t)piece->image.count && word < (int64_t)area->taken.count; word++)
        if (area->taken.octets[word] && word >= at)
            at = round_up(word + 1, step);
    return at;
}

int64_t emit(struct piece *piece, struct place place)
{
    struct area *area = piece->area;
    int64_t at = locate(area, place);
    if (area->kept && !fits(area, at, &piece->image, piece->exclusive))
        make_fresh(area);
    if (!area->kept) {
        int64_t *noted = fresh_place(area, place);
        at = find_room(piece);
        *area->unsettled |= at != *noted;
        *noted = at;
        area->next = at + (int64_t)piece->image.count;
    }
    place_piece(piece, at);
    return at;
}

void emit_at(struct piece *piece, int64_t at, const char *what)
{
    struct area *area = piece->area;
    bool room = fits(area, at, &piece->image, piece->exclusive);
    if (!room && !area->kept && !*area->unsettled)
        fail(area->job, "the %s at word 0o%" PRIo64 " of the %s overlaps something else", what, at,
             area->name);
    if (!room)
        make_fresh(area);
    place_piece(piece, at);
    if (area->next < at + (int64_t)piece->image.count && at)
        area->next = at + (int64_t)piece->image.count;
}

static void add_padded(struct piece *piece, struct image words, int64_t characters,
                       const struct value *padding)
{
    struct job *job = piece->area->job;
    int64_t used = characters * BYTE;
    image_put(job, &words, used, image_bits(&words) - used, get_number(job, padding, KEY_fill, 0));
    add_image(piece, &words);
}

void add_acc(struct piece *piece, struct place place, const char *text)
{
    add_padded(piece, encode_acc(piece->area->job, text), 1 + character_count(text),
               padding_of(piece->area, place));
}

int64_t emit_acc(struct area *area, struct place place, const char *text)
{
    struct piece piece = {.area = area};
    add_acc(&piece, place, text);
    return emit(&piece, place);
}

struct halves emit_string(struct area *area, struct place place, const char *text)
{
    const struct value *padding = padding_of(area, place);
    int64_t length = character_count(text) +
                     (get_number(area->job, padding, KEY_blanks, 0) & (SEGMENT_WORDS - 1));
    if (!length)
        return (struct halves){0, 0};
    struct piece piece = {.area = area};
    struct image words = {.unit_bits = WORD};
    encode_characters(area->job, &words, 0, text, length);
    add_padded(&piece, words, length, padding);
    return (struct halves){emit(&piece, place), length};
}

int64_t finish_area(struct area *area, const struct value *origin, bool even)
{
    int64_t length = area->kept ? get_number(area->job, origin, KEY_length, 0) : 0;
    if (length < area->next && (!area->kept || !length))
        length = area->next;
    if (length < (int64_t)area->image.count)
        length = (int64_t)area->image.count;
    require_room(area, length);
    if (even && !area->kept)
        length = round_up(length, 2);
    image_extend(area->job, &area->image, WORDS(length));
    return length;
}
