#include "formats/multics/host/dense9.h"

#include "formats/host_text.h"
#include "formats/multics/host/host.h"
#include "formats/multics/keys.h"
#include "ir/support/buffer.h"

#include <ctype.h>
#include <inttypes.h>
#include <nettle/base64.h>
#include <stdlib.h>
#include <string.h>

#define HEADING "-dense9 "

enum { PAIR_OCTETS = 9, USUAL_WIDTH = 64 };

static size_t packed_octets(uint64_t bits)
{
    return (round_up(bits, WORD) + 7) / 8;
}

bool is_dense9(struct bytes file)
{
    char start[sizeof HEADING + 1];
    host_text_start(file, start, sizeof start);
    return !strncmp(start, HEADING, strlen(HEADING)) && isdigit((uint8_t)start[strlen(HEADING)]);
}

static const char *line_ends(struct job *job, const char *text)
{
    return copy_text(job, text, strspn(text, " \t\r\n"));
}

static void note_lines(struct job *job, struct host_text text, const char *after_count,
                       struct value **origin)
{
    const char *end = line_ends(job, after_count), *last = text.text + text.size;
    while (last > after_count && isspace((uint8_t)last[-1]))
        last--;
    set_text(job, origin, KEY_text_form, text.form);
    set_unusual(job, origin, KEY_line_width, strcspn(after_count + strlen(end), " \t\r\n"),
                USUAL_WIDTH);
    set_text(job, origin, KEY_line_end, strcmp(end, "\n") ? end : NULL);
    set_text(job, origin, KEY_last_line_end, strcmp(last, end) ? line_ends(job, last) : NULL);
}

struct bytes dense9_decode(struct job *job, struct bytes file, struct value **origin)
{
    struct host_text text = host_text_decode(job, file);
    char *body;
    uint64_t bits = strtoull(text.text + strlen(HEADING), &body, 10);
    if (bits > (uint64_t)SEGMENT_WORDS * WORD)
        fail(job, "dense9: the bit count is more than a segment holds");
    size_t length = text.text + text.size - body, size = BASE64_DECODE_LENGTH(length);
    uint8_t *packed = allocate(job, size, 1);
    struct base64_decode_ctx decoder;
    base64_decode_init(&decoder);
    if (!base64_decode_update(&decoder, &size, packed, length, body))
        fail(job, "dense9: what follows the first line is not base64");
    if (size != (size_t)round_up(packed_octets(bits), PAIR_OCTETS))
        fail(job,
             "dense9: there are %zu octets for %" PRIu64
             " bits; the transfer was cut short or damaged",
             size, bits);
    note_lines(job, text, body, origin);
    set_unusual(job, origin, KEY_uncounted_bits, round_up(bits, WORD) - bits, 0);
    return (struct bytes){packed, packed_octets(bits)};
}

struct bytes dense9_encode(struct job *job, struct bytes packed, const struct value *origin)
{
    size_t size = round_up(packed.size, PAIR_OCTETS), length = BASE64_ENCODE_RAW_LENGTH(size);
    char *digits = allocate(job, length, 1);
    base64_encode_raw(digits, size, memcpy(allocate(job, size, 1), packed.data, packed.size));
    const char *end = get_text(job, origin, KEY_line_end, "\n");
    size_t width = get_number(job, origin, KEY_line_width, USUAL_WIDTH);
    struct buffer text = {.job = job};
    buffer_printf(&text, HEADING "%" PRId64,
                  (int64_t)host_word_count(packed, HOST_PACKED) * WORD -
                      get_number(job, origin, KEY_uncounted_bits, 0) % WORD);
    for (size_t at = 0, count; at < length; at += count) {
        count = width && width < length - at ? width : length - at;
        buffer_add_text(&text, end);
        buffer_add(&text, digits + at, count);
    }
    buffer_add_text(&text, get_text(job, origin, KEY_last_line_end, end));
    const char *whole = buffer_text(&text);
    return host_text_encode(
        job, (struct host_text){whole, text.size, get_text(job, origin, KEY_text_form, NULL)});
}
