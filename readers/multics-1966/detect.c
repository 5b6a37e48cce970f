// The table has no mark of its own. It is known by a header whose every pointer is sound, a
// translator's name in plain text, and a root with a null back pointer and a whole name.
#include "readers/multics-1966/reader.h"
#include "readers/readers.h"

enum { LONGEST_TRANSLATOR = 256 * BYTE, LONGEST_FILE = SEGMENT_WORDS * 8 };

struct candidate {
    struct job *job;
    struct bytes file;
    enum host_encoding encoding;
    bool found;
};

static bool follows_header(const struct image *words, int64_t at, int64_t size)
{
    return at >= table_header_bits && at % WORD == 0 && at + size <= image_bits(words);
}

static bool is_null_or_inside(const struct image *words, int64_t at, int64_t size)
{
    return !size || follows_header(words, at, size);
}

static bool is_plain_text(const struct image *words, int64_t at, int64_t size)
{
    for (int64_t bit = at; bit < at + size; bit += BYTE)
        if (image_get(words, bit, BYTE) < ' ' || image_get(words, bit, BYTE) > '~')
            return false;
    return size % BYTE == 0;
}

static bool has_sound_root(const struct image *words, int64_t at)
{
    struct table_node root;
    layout_decode(&table_node_layout, words, at, &root);
    int64_t block = WORDS(root.information), size = WORDS(root.information_words);
    int64_t name_bits = (int64_t)image_get(words, block, name_size_bits) * BYTE;
    return !root.back_pointer &&
           follows_header(words, at, table_node_bits + root.pointer_count * typed_pointer_bits) &&
           follows_header(words, block, size) &&
           name_size_bits + name_bits + symbol_address_bits <= size;
}

static void examine(void *context)
{
    struct candidate *c = context;
    struct table_header h;
    struct image words = host_decode(c->job, c->file, c->encoding, NULL);
    layout_decode(&table_header_layout, &words, 0, &h);
    bool full = h.translator_code == STRING_CODE; // whose strings follow a byte with their length
    int64_t lead = full ? BYTE : 0;
    if (full) {
        h.dope_words = 0;
        h.file_count *= h.files > 0;
    }
    c->found = h.translator_length && h.translator_length <= LONGEST_TRANSLATOR &&
               follows_header(&words, h.translator_offset - lead, h.translator_length) &&
               is_plain_text(&words, h.translator_offset, h.translator_length) &&
               is_null_or_inside(&words, h.version_offset - lead, h.version_length) &&
               is_null_or_inside(&words, WORDS(h.files), h.file_count * file_name_bits) &&
               is_null_or_inside(&words, WORDS(h.dope_vector), WORDS(h.dope_words)) &&
               WORDS(h.escape) <= image_bits(&words) &&
               ((full && !h.root) || has_sound_root(&words, WORDS(h.root)));
}

// The first word spares nearly every other file from being decoded.
static bool may_be_table(struct bytes file, enum host_encoding encoding)
{
    if (encoding == HOST_OCTAL || encoding == HOST_DENSE9)
        return text_encoding(file, HOST_PACKED) == encoding;
    size_t count = host_word_count(file, encoding);
    uint64_t offset = count ? host_word(file, encoding, 0) : 0;
    return file.size <= LONGEST_FILE && offset >= table_header_bits && offset % WORD <= BYTE &&
           offset / WORD < count;
}

static bool is_table(struct bytes file, enum host_encoding encoding)
{
    if (!may_be_table(file, encoding))
        return false;
    struct candidate c = {.job = job_new(NULL), .file = file, .encoding = encoding};
    attempt(c.job, examine, &c);
    job_free(c.job);
    return c.found;
}

bool detect_multics_1966(struct bytes file)
{
    return is_table(file, HOST_16_BIT) || is_table(file, HOST_PACKED) ||
           is_table(file, HOST_OCTAL) || is_table(file, HOST_DENSE9);
}

enum host_encoding table_encoding(struct bytes file)
{
    bool sixteen_bit = file.size >= sizeof(uint64_t);
    for (size_t i = 0; sixteen_bit && i < file.size / sizeof(uint64_t) * sizeof(uint64_t); i += 2)
        sixteen_bit = file.data[i] <= 1;
    return sixteen_bit ? HOST_16_BIT : text_encoding(file, HOST_PACKED);
}
