#include "readers/container/ibm/records.h"

#include "formats/deck/framing.h"
#include "formats/ebcdic.h"
#include "readers/container/ibm/ibm.h"

#include <string.h>

// clang-format off
#define SEGMENT_WORD(F) \
    F(length,     0, 16, UNSIGNED) /* with this word */ \
    F(continues, 22,  1, UNSIGNED) /* the segment before */ \
    F(goes_on,   23,  1, UNSIGNED)
RECORD(segment_word, "segment descriptor word", 32, SEGMENT_WORD)
// clang-format on

enum {
    LONGEST_SEGMENT = UINT16_MAX - DESCRIPTOR_SIZE,
    CARD_COLUMNS = 80,
    EBCDIC_TAB = 0x05,
    EBCDIC_FORM_FEED = 0x0c,
    EBCDIC_NEW_LINE = 0x15,
    EBCDIC_ALL_ONES = 0xff,
};

struct deblocking {
    struct job *job;
    record_list *records;
    struct buffer spanned; // has a job while a record is being gathered
    bool sound;
};

static void lose(struct deblocking *d)
{
    if (!d->records->count || d->records->items[d->records->count - 1].data)
        APPEND(d->job, *d->records, {0});
    d->spanned = (struct buffer){0};
    d->sound = false;
}

static void take_segment(struct deblocking *d, struct segment_word word, struct bytes data)
{
    if (word.continues != (d->spanned.job != NULL))
        lose(d);
    if (word.continues && !d->spanned.job)
        return;
    if (word.continues || word.goes_on) {
        d->spanned.job = d->job;
        buffer_add(&d->spanned, data.data, data.size);
        data = d->spanned.size ? buffer_bytes(&d->spanned) : data;
    }
    if (word.goes_on)
        return;
    APPEND(d->job, *d->records, data);
    d->spanned = (struct buffer){0};
}

static bool take_segments(struct deblocking *d, struct bytes block, size_t at)
{
    for (struct segment_word word; at < block.size; at += word.length) {
        decode_at(&segment_word_layout, block, at, &word);
        if (word.length < DESCRIPTOR_SIZE || (size_t)word.length > block.size - at)
            return false;
        take_segment(
            d, word,
            (struct bytes){block.data + at + DESCRIPTOR_SIZE, word.length - DESCRIPTOR_SIZE});
    }
    return true;
}

// A short block is padded on tape, so its own word says where it ends.
bool deblock(struct job *job, const record_list *blocks, record_list *records)
{
    struct deblocking d = {job, records, .sound = true};
    for (size_t i = 0; i < blocks->count; i++) {
        struct bytes block = blocks->items[i];
        struct descriptor_word word;
        decode_at(&descriptor_word_layout, block, 0, &word);
        if (word.length < DESCRIPTOR_SIZE || (size_t)word.length > block.size ||
            !take_segments(&d, (struct bytes){block.data, word.length}, DESCRIPTOR_SIZE))
            lose(&d);
    }
    if (d.spanned.job)
        lose(&d);
    return d.sound;
}

bool split_records(struct job *job, struct bytes bytes, record_list *records)
{
    struct deblocking d = {job, records, .sound = true};
    if (!take_segments(&d, bytes, 0) || d.spanned.job)
        lose(&d);
    return d.sound;
}

// A record too long for one word stays in segments.
static void add_variable_record(struct buffer *out, struct bytes record)
{
    size_t at = 0;
    do {
        size_t size = record.size - at < LONGEST_SEGMENT ? record.size - at : LONGEST_SEGMENT;
        struct image word =
            image_of_bytes((struct bytes){buffer_extend(out, DESCRIPTOR_SIZE), DESCRIPTOR_SIZE});
        put_segment_word(
            out->job, &word, 0,
            &(struct segment_word){size + DESCRIPTOR_SIZE, at > 0, at + size < record.size});
        buffer_add(out, record.data + at, size);
        at += size;
    } while (at < record.size);
}

static const char *format_name(struct job *job, struct record_format format)
{
    if (format.kind == RECFM_UNKNOWN)
        return NULL;
    return format_text(job, "%c%s%s%s", "?VFU"[format.kind], format.blocked ? "B" : "",
                       format.spanned ? "S" : "",
                       format.asa       ? "A"
                       : format.machine ? "M"
                                        : "");
}

struct member *add_data_set(struct listing *listing, const struct data_set *set)
{
    struct buffer bytes = {.job = listing->job};
    for (size_t i = 0; i < set->records.count; i++) {
        struct bytes record = set->records.items[i];
        if (record.data && set->format.kind == RECFM_V)
            add_variable_record(&bytes, record);
        else if (record.data)
            buffer_add(&bytes, record.data, record.size);
    }
    struct member *member = add_member(listing, set->name);
    member->bytes = buffer_bytes(&bytes);
    member->bit_count = (int64_t)bytes.size * 8;
    member->record_format = format_name(listing->job, set->format);
    member->record_length = set->format.kind == RECFM_U ? 0 : set->record_length;
    member->date = set->date;
    member->damage = set->damage;
    return member;
}

static bool add_line_of(struct buffer *text, struct bytes record)
{
    for (size_t i = 0; i < record.size; i++) {
        uint8_t code = record.data[i];
        if (code == EBCDIC_ALL_ONES ||
            (code < EBCDIC_BLANK && code != EBCDIC_TAB && code != EBCDIC_FORM_FEED))
            return false;
    }
    while (record.size && record.data[record.size - 1] == EBCDIC_BLANK)
        record.size--;
    add_ebcdic(text, record);
    buffer_add_text(text, "\n");
    return true;
}

// Without a format to go by, lines end at NL characters, or else are cards.
static bool split_lines(struct job *job, const struct member *member, record_list *lines)
{
    struct bytes bytes = member->bytes;
    if (member->record_format && *member->record_format == 'V')
        return split_records(job, bytes, lines);
    bool marked = !member->record_length && memchr(bytes.data, EBCDIC_NEW_LINE, bytes.size);
    size_t length = member->record_length ? member->record_length : CARD_COLUMNS;
    if (!marked && bytes.size % length)
        return false;
    for (size_t at = 0; at < bytes.size; at += length + marked) {
        if (marked) {
            const uint8_t *end = memchr(bytes.data + at, EBCDIC_NEW_LINE, bytes.size - at);
            length = (end ? (size_t)(end - bytes.data) : bytes.size) - at;
        }
        APPEND(job, *lines, {bytes.data + at, length});
    }
    return true;
}

const char *ebcdic_lines(struct job *job, const struct member *member)
{
    record_list lines = {0};
    struct buffer text = {.job = job};
    if (!member->bytes.size || !split_lines(job, member, &lines))
        return NULL;
    for (size_t i = 0; i < lines.count; i++)
        if (!add_line_of(&text, lines.items[i]))
            return NULL;
    return buffer_text(&text);
}
