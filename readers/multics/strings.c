#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

// `skip` characters at the start are not part of the text.
static char *take_characters(const struct cursor *window, int64_t at, int64_t skip, int64_t length,
                             const char *what, uint64_t *fill)
{
    int64_t used = (skip + length) * BYTE;
    struct image words = cursor_take(window, WORDS(at), round_up(used, WORD), what);
    *fill = image_get(&words, used, image_bits(&words) - used);
    return decode_characters(window->module->job, &words, skip * BYTE, length);
}

static void note_string(struct job *job, struct value **origin, const char *key, int64_t at,
                        int64_t blanks, uint64_t fill)
{
    if (!blanks && !fill) {
        set_number(job, origin, key, at);
        return;
    }
    struct value *place = NULL;
    set_number(job, &place, KEY_at, at);
    set_unusual(job, &place, KEY_blanks, blanks, 0);
    set_unusual(job, &place, KEY_fill, (int64_t)fill, 0);
    set_value(job, origin, key, place);
}

const char *read_acc(const struct cursor *window, int64_t at, const char *what,
                     struct value **origin, const char *key)
{
    uint64_t fill;
    int64_t length = (int64_t)cursor_peek(window, WORDS(at), BYTE, what);
    const char *text = take_characters(window, at, 1, length, what, &fill);
    note_string(window->module->job, origin, key, at, 0, fill);
    return text;
}

const char *read_string(const struct cursor *window, int64_t at, int64_t length, const char *what,
                        struct value **origin, const char *key)
{
    if (!length)
        return NULL;
    uint64_t fill;
    const char *text = trim_blanks(take_characters(window, at, 0, length, what, &fill));
    note_string(window->module->job, origin, key, at, length - character_count(text), fill);
    return text;
}
