#include "convert/store/original.h"

#include "convert/load/input.h"
#include "formats/fixity.h"
#include "readers/elf/file.h"

#include <inttypes.h>
#include <libdeflate.h>

enum { BEST_DEFLATE_RATIO = 1032 };

bool keeps_original(struct job *job, struct bytes elf)
{
    return detect_elf(elf) && read_notes(open_elf(job, elf), NOTE_ORIGINAL);
}

static _Noreturn void damaged(struct job *job, const char *cause)
{
    fail(job, "the embedded original is damaged: %s", cause);
}

static struct bytes decompress(struct job *job, struct bytes stream, int64_t size)
{
    if (size < 0 || size > FILE_LIMIT || (size_t)size / BEST_DEFLATE_RATIO > stream.size)
        damaged(job, "its stated size cannot be right");
    uint8_t *plain = allocate_unset(job, size, 1);
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    if (!decompressor)
        fail(job, "out of memory");
    enum libdeflate_result result =
        libdeflate_gzip_decompress(decompressor, stream.data, stream.size, plain, size, NULL);
    libdeflate_free_decompressor(decompressor);
    if (result != LIBDEFLATE_SUCCESS)
        damaged(job, result == LIBDEFLATE_BAD_DATA ? "its gzip stream is corrupt"
                                                   : "it is not of its stated size");
    return (struct bytes){plain, size};
}

static void get_renamings(struct job *job, const struct value *facts, struct original *original)
{
    LIST(struct renaming) renamings = {0};
    EACH_ITEM (pair, get_list(job, facts, "renamed"))
        APPEND(job, renamings, {get_text(job, pair, "old", ""), get_text(job, pair, "new", "")});
    original->renamings = renamings.items;
    original->renaming_count = renamings.count;
}

static const struct value *get_settings(struct job *job, const struct value *facts)
{
    struct value *settings = NULL;
#define TAKE_SETTING(name, key, least, most, help)                                                 \
    if (get_value(facts, key))                                                                     \
        set_number(job, &settings, key, get_difference(job, facts, key));
    READER_OPTIONS(TAKE_SETTING)
    return settings;
}

// Its digest is the stated one, and has not been checked.
static struct original stated_original(struct job *job, struct bytes elf)
{
    const struct elf_input *in = open_elf(job, elf);
    const struct value *facts = value_first(read_notes(in, NOTE_ORIGINAL));
    const struct input_section *section = find_input_section(in, ORIGINAL_SECTION);
    if (!facts || !section || !section->contents.size)
        fail(job, "the ELF holds no original");
    struct bytes stream = section->contents;
    // A gzip stream has bits that mean nothing, but an archivist wants to hear of their decay too.
    if (libdeflate_crc32(0, stream.data, stream.size) != get_number(job, facts, "stream_crc32", -1))
        damaged(job, "its gzip stream has changed since it was written");
    struct original original = {
        get_text(job, facts, "original", ""),
        get_text(job, facts, "format", NULL),
        decompress(job, stream, get_number(job, facts, "size", -1)),
        .settings = get_settings(job, facts),
    };
    original.sha256 = get_text(job, facts, "sha256", NULL);
    get_renamings(job, facts, &original);
    return original;
}

struct original embedded_original(struct job *job, struct bytes elf)
{
    struct original original = stated_original(job, elf);
    if (!same_text(original.sha256, sha256_text(job, original.bytes)))
        damaged(job, "its SHA-256 digest is not the stated one");
    return original;
}

bool gives_back(struct job *job, struct bytes elf, const struct original *original)
{
    struct original back = stated_original(job, elf);
    return same_text(back.sha256, original->sha256) && same_bytes(back.bytes, original->bytes);
}
