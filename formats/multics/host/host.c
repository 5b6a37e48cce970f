#include "formats/multics/host/host.h"

#include "formats/multics/host/dense9.h"
#include "formats/multics/host/octal_dump.h"
#include "formats/multics/keys.h"
#include "ir/spell/names.h"

#include <endian.h>
#include <string.h>

const char *const host_encoding_names[] = {"packed", "16-bit", "octal", "dense9", NULL};

// The bits of a 16-bit word that carry nothing.
static const uint64_t unused_bits = 0xfe00fe00fe00fe00;

static uint64_t load(const uint8_t *octets)
{
    uint64_t value;
    memcpy(&value, octets, sizeof value);
    return be64toh(value);
}

static void store(uint8_t *octets, uint64_t value)
{
    value = htobe64(value);
    memcpy(octets, &value, sizeof value);
}

// Four bytes from 16-bit cells to 9-bit ones, in pairs and then in halves; and the reverse.
static uint64_t squeeze(uint64_t cells)
{
    cells = (cells & 0x01ff000001ff0000) >> 7 | (cells & 0x000001ff000001ff);
    return cells >> 32 << HALF | (cells & 0777777);
}

static uint64_t spread(uint64_t word)
{
    word = word >> HALF << 32 | (word & 0777777);
    return (word << 7 & 0x01ff000001ff0000) | (word & 0x000001ff000001ff);
}

static size_t octets_for(size_t words, enum host_encoding encoding)
{
    return encoding == HOST_PACKED ? (words * 9 + 1) / 2 : words * 8;
}

size_t host_word_count(struct bytes file, enum host_encoding encoding)
{
    return encoding == HOST_PACKED ? file.size * 2 / 9 : file.size / 8;
}

uint64_t host_word(struct bytes file, enum host_encoding encoding, size_t index)
{
    if (encoding == HOST_16_BIT)
        return squeeze(load(file.data + index * 8));
    const uint8_t *octets = file.data + index * 9 / 2;
    uint64_t forty = 0;
    for (size_t i = 0; i < 5; i++)
        forty = forty << 8 | octets[i];
    return index % 2 ? forty & low_bits(WORD) : forty >> 4;
}

static void decode_16_bit(struct job *job, struct bytes file, struct image *words)
{
    uint64_t seen = 0;
    uint64_t *out = words->words;
    for (size_t i = 0, count = words->count; i < count; i++) {
        uint64_t cells = load(file.data + i * 8);
        seen |= cells;
        out[i] = squeeze(cells);
    }
    for (size_t i = 0; seen & unused_bits; i++)
        if (load(file.data + i * 8) & unused_bits)
            fail(job, "16-bit encoding at word 0o%zo: a byte has more than 9 bits", i);
}

struct image host_decode(struct job *job, struct bytes file, enum host_encoding encoding,
                         struct value **origin)
{
    struct value *unwanted = NULL;
    if (!origin)
        origin = &unwanted;
    set_text(job, origin, KEY_encoding, host_encoding_names[encoding]);
    if (encoding == HOST_OCTAL)
        return octal_dump_decode(job, file, origin);
    if (encoding == HOST_DENSE9) {
        file = dense9_decode(job, file, origin);
        encoding = HOST_PACKED;
    }

    size_t count = host_word_count(file, encoding);
    struct image words = {WORD, count, count,
                          .words = allocate_unset(job, count, sizeof *words.words)};
    if (encoding == HOST_16_BIT)
        decode_16_bit(job, file, &words);
    else
        for (size_t i = 0; i < words.count; i++)
            words.words[i] = host_word(file, encoding, i);
    size_t used = octets_for(words.count, encoding);
    if (encoding == HOST_PACKED && words.count % 2)
        set_unusual(job, origin, KEY_spare_bits, file.data[used - 1] & 0xf, 0);
    if (used < file.size)
        set_octets(job, origin, KEY_spare_octets,
                   (struct bytes){file.data + used, file.size - used});
    return words;
}

static void encode_packed(const struct image *words, uint8_t *octets, uint64_t spare_bits)
{
    for (size_t i = 0; i < words->count; i += 2, octets += 9) {
        uint64_t second = i + 1 < words->count ? words->words[i + 1] : (spare_bits & 0xf) << 32;
        store(octets, words->words[i] << 28 | second >> 8);
        octets[8] = second;
    }
}

struct bytes host_encode(struct job *job, const struct image *words, const char *name,
                         const struct value *origin)
{
    const char *was = get_text(job, origin, KEY_encoding, host_encoding_names[HOST_PACKED]);
    int encoding = name_index(host_encoding_names, name ? name : was);
    if (encoding < 0)
        fail(job, "'%s' is no Multics host encoding; they are packed, 16-bit, octal and dense9",
             name ? name : was);
    if (name && strcmp(name, was) != 0)
        origin = NULL;
    if (encoding == HOST_OCTAL)
        return octal_dump_encode(job, words, origin);

    bool in_base64 = encoding == HOST_DENSE9;
    encoding = in_base64 ? HOST_PACKED : encoding;
    struct bytes spare = get_octets(job, origin, KEY_spare_octets);
    size_t used = octets_for(words->count, encoding);
    uint8_t *octets = allocate_unset(job, used + spare.size + sizeof(uint64_t), 1);
    if (encoding == HOST_PACKED) {
        encode_packed(words, octets, get_number(job, origin, KEY_spare_bits, 0));
    } else {
        const uint64_t *in = words->words;
        for (size_t i = 0, count = words->count; i < count; i++)
            store(octets + i * 8, spread(in[i]));
    }
    memcpy(octets + used, spare.data, spare.size);
    struct bytes file = {octets, used + spare.size};
    return in_base64 ? dense9_encode(job, file, origin) : file;
}

enum host_encoding text_encoding(struct bytes file, enum host_encoding otherwise)
{
    return is_dense9(file) ? HOST_DENSE9 : is_octal_dump(file) ? HOST_OCTAL : otherwise;
}

struct trial {
    struct job *job;
    struct bytes file;
    enum host_encoding encoding;
};

static void repack(void *context)
{
    struct trial *trial = context;
    struct image words = host_decode(trial->job, trial->file, trial->encoding, NULL);
    trial->file = host_encode(trial->job, &words, NULL, NULL);
}

bool is_text_of(struct bytes file, bool (*test)(struct bytes packed))
{
    struct trial trial = {NULL, file, text_encoding(file, HOST_PACKED)};
    if (trial.encoding == HOST_PACKED)
        return false;
    trial.job = job_new(NULL);
    bool passes = attempt(trial.job, repack, &trial) && test(trial.file);
    job_free(trial.job);
    return passes;
}
