// A sound object ends with a pointer to its object map. A damaged one is still known by the
// identifiers in its tables, so that it can be refused with the true cause.
#include "readers/multics/detect.h"

#include "formats/host_text.h"
#include "formats/multics/characters.h"
#include "formats/multics/host/dense9.h"
#include "formats/multics/host/octal_dump.h"
#include "formats/multics/object/block_records.h"
#include "formats/multics/object/old_records.h"
#include "readers/readers.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

// The last is the start of the ACC string that nearly every object defines.
static const char *const identifiers[] = {MAP_IDENTIFIER " ", BLOCK_IDENTIFIER, BINDER_IDENTIFIER,
                                          "\014symbol_"};

static uint64_t word_of_text(const char *text)
{
    uint64_t word = 0;
    for (size_t i = 0; i < WORD_CHARACTERS; i++)
        word = word << BYTE | (uint8_t)text[i];
    return word;
}

static bool has_text(struct bytes file, enum host_encoding encoding, size_t at, const char *text)
{
    return at + 1 < host_word_count(file, encoding) &&
           host_word(file, encoding, at) == word_of_text(text) &&
           host_word(file, encoding, at + 1) == word_of_text(text + WORD_CHARACTERS);
}

static bool ends_with_map(struct bytes file, enum host_encoding encoding)
{
    size_t count = host_word_count(file, encoding);
    while (count && !host_word(file, encoding, count - 1))
        count--;
    if (!count)
        return false;
    uint64_t last = host_word(file, encoding, count - 1);
    if (last < count - 1 && host_word(file, encoding, last) == OLD_SENTINEL &&
        host_word(file, encoding, last + 1) == OLD_SENTINEL)
        return true;
    return has_text(file, encoding, unpack_map_pointer(last).map + 1, identifiers[0]);
}

// A listing spells the identifiers too. In an object, a small number or a pointer comes first.
static bool follows_no_text(struct bytes file, enum host_encoding encoding, size_t at)
{
    return at && host_word(file, encoding, at - 1) >> (WORD - BYTE) < ' ';
}

static bool has_identifier(struct bytes file, enum host_encoding encoding)
{
    uint64_t starts[COUNT(identifiers)];
    for (size_t i = 0; i < COUNT(identifiers); i++)
        starts[i] = word_of_text(identifiers[i]);
    size_t count = host_word_count(file, encoding);
    for (size_t at = 0; at < count && at < SEGMENT_WORDS; at++) {
        uint64_t word = host_word(file, encoding, at);
        for (size_t i = 0; i < COUNT(identifiers); i++)
            if (word == starts[i] && has_text(file, encoding, at, identifiers[i]) &&
                follows_no_text(file, encoding, at))
                return true;
    }
    return false;
}

// With eight bits a byte, the object map shows as plain text: a small version number, then its
// identifier, on a word's boundary and within a map's length of the end.
static bool has_lost_ninth_bits(struct bytes file)
{
    enum { LONGEST_MAP = 12 * WORD_CHARACTERS, HEAD = map_head_bits / BYTE };
    size_t end = file.size;
    while (end && !file.data[end - 1])
        end--;
    size_t at = end > LONGEST_MAP ? (end - LONGEST_MAP) / WORD_CHARACTERS * WORD_CHARACTERS : 0;
    for (; at + HEAD <= end; at += WORD_CHARACTERS)
        if (!memcmp(file.data + at, "\0\0\0\1" MAP_IDENTIFIER " ", HEAD) ||
            !memcmp(file.data + at, "\0\0\0\2" MAP_IDENTIFIER " ", HEAD))
            return true;
    return false;
}

struct dump_search {
    struct job *job;
    struct bytes file;
    bool found;
};

static void search_dump(void *context)
{
    struct dump_search *search = context;
    struct host_text text = host_text_decode(search->job, search->file);
    for (size_t i = 0; i < COUNT(identifiers); i++) {
        const char *digits = format_text(search->job, "%012" PRIo64, word_of_text(identifiers[i]));
        search->found |= memmem(text.text, text.size, digits, strlen(digits)) != NULL;
    }
}

static bool is_dump_of_object(struct bytes file)
{
    if (!is_octal_dump(file))
        return false;
    struct dump_search search = {job_new(NULL), file, false};
    attempt(search.job, search_dump, &search);
    job_free(search.job);
    return search.found;
}

static bool is_packed_object(struct bytes file)
{
    return ends_with_map(file, HOST_PACKED) || has_identifier(file, HOST_PACKED);
}

static bool is_anything(struct bytes file)
{
    (void)file;
    return true;
}

static bool is_damaged_transfer(struct bytes file)
{
    return is_dense9(file) && !is_text_of(file, is_anything);
}

// dump_segment -hex9 prints two digits for each byte, which leaves out its ninth bit.
static bool is_dump_without_ninth_bits(struct bytes file)
{
    enum { TAIL = 2048 };
    static const char identifier[] = "6F626A5F"; // obj_
    size_t size = file.size < TAIL ? file.size : TAIL;
    const uint8_t *tail = file.data + file.size - size;
    return size && memmem(tail, size, identifier, strlen(identifier)) &&
           memmem(tail, size, "6D617020", strlen(identifier));
}

bool detect_multics(struct bytes file)
{
    return ends_with_map(file, HOST_16_BIT) || ends_with_map(file, HOST_PACKED) ||
           has_lost_ninth_bits(file) || is_dump_of_object(file) ||
           is_dump_without_ninth_bits(file) || is_text_of(file, is_packed_object) ||
           is_damaged_transfer(file) || has_identifier(file, HOST_16_BIT) ||
           has_identifier(file, HOST_PACKED);
}

enum host_encoding find_host_encoding(struct job *job, struct bytes file)
{
    if (ends_with_map(file, HOST_16_BIT))
        return HOST_16_BIT;
    if (ends_with_map(file, HOST_PACKED))
        return HOST_PACKED;
    if (has_lost_ninth_bits(file))
        fail(job,
             "a Multics object segment copied with 8 bits a byte: the ninth bit of every byte is "
             "lost, so its words cannot be recovered. Look for a copy that is packed (two words in "
             "nine octets, mxload's 9bit mode), has 16 bits a byte (often named *.9), or is an "
             "octal dump");
    if (is_dump_without_ninth_bits(file))
        fail(job, "a Multics object segment dumped with -hex9: the ninth bit of every byte is "
                  "lost, so its words cannot be recovered. Dump it in octal, or with -hex8");
    return text_encoding(file, has_identifier(file, HOST_16_BIT) ? HOST_16_BIT : HOST_PACKED);
}
