#include "formats/ebcdic.h"

#include "ir/support/text.h"

#include <iconv.h>
#include <pthread.h>

static uint8_t to_latin1[256], from_latin1[256];
static bool loaded;

static void load_tables(void)
{
    char codes[256];
    for (size_t i = 0; i < sizeof codes; i++)
        codes[i] = (char)i;
    iconv_t converter = iconv_open("ISO-8859-1", "IBM037");
    if ((intptr_t)converter == -1)
        return;
    char *in = codes, *out = (char *)to_latin1;
    size_t left = sizeof codes, room = sizeof to_latin1;
    loaded = iconv(converter, &in, &left, &out, &room) == 0;
    iconv_close(converter);
    for (size_t i = 0; i < sizeof codes; i++)
        from_latin1[to_latin1[i]] = i;
}

static void require_tables(struct job *job)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_tables);
    if (!loaded)
        fail(job, "this system's iconv does not know EBCDIC (IBM037)");
}

void add_ebcdic(struct buffer *text, struct bytes octets)
{
    require_tables(text->job);
    for (size_t i = 0; i < octets.size; i++)
        add_character(text, to_latin1[octets.data[i]]);
}

const char *ebcdic_decode(struct job *job, struct bytes octets)
{
    struct buffer text = {.job = job};
    add_ebcdic(&text, octets);
    return buffer_text(&text);
}

const char *trimmed_text(struct job *job, const uint8_t *octets, size_t size)
{
    while (size && octets[size - 1] == EBCDIC_BLANK)
        size--;
    return ebcdic_decode(job, (struct bytes){octets, size});
}

struct bytes ebcdic_encode(struct job *job, const char *text)
{
    require_tables(job);
    struct buffer octets = {.job = job};
    for (const char *rest = text; *rest;) {
        uint32_t code = next_character(&rest);
        if (code >= sizeof from_latin1)
            fail(job, "\"%s\" has a character that EBCDIC lacks, U+%04X", text, code);
        buffer_add(&octets, &from_latin1[code], 1);
    }
    return buffer_bytes(&octets);
}
