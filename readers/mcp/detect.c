// Neither format has a magic number, so both are known by their shape: a description by its
// keywords and names, and a codefile by Segment Zero and the tags in its dictionary. Either sign
// alone is enough for a codefile, so that a damaged one gets to the reader and its true cause.
#include "formats/mcp/host.h"
#include "readers/mcp/reader.h"
#include "readers/readers.h"

#include <string.h>

enum {
    SENSIBLE_SUBCLASSES = 256, // which also keeps out text: its second octet is never 0
    CONVINCING = 4,            // known keywords in a row, or one name that agrees with itself
};

static bool is_sensible(struct keyword keyword)
{
    return by_value(keyword.universal_class) <= UC_LAST && keyword.subclass < SENSIBLE_SUBCLASSES &&
           (keyword.universal_class || keyword.subclass);
}

static int evidence_of(struct keyword keyword, const struct image *words, int64_t at)
{
    enum { HEADER_OCTETS = standard_name_bits / SYLLABLE_BITS };
    int64_t body = (at + 1) * WORD_BITS;
    struct standard_name name = unpack_standard_name(image_get(words, body, standard_name_bits));
    int64_t length = image_get(words, body + standard_name_bits, SYLLABLE_BITS);
    struct locator locator = unpack_locator(image_get(words, body, WORD_BITS));
    if (!keyword.count)
        return 0;
    if (keyword.universal_class != UC_INFO)
        return 1;
    if (keyword.subclass == SC_IDENTIFIER && name.qualifier == 1 && name.parts == 1 &&
        name.total_length == HEADER_OCTETS + 1 + length)
        return CONVINCING;
    if (keyword.subclass == SC_PROCEDURE_DIRECTORY && locator.length == keyword.count)
        return CONVINCING - 1;
    return 1;
}

struct survey mcp_survey(const struct image *words)
{
    int64_t count = words->count, used = count, at = 0;
    while (used && !image_unit(words, used - 1))
        used--;
    while (at < used)
        at += mcp_entry_span(words, at);
    struct survey survey = {.fills = used && at <= count};
    int64_t padding = count - at;

    int evidence = 0;
    bool sensible = true;
    for (at = 0; at < used && evidence < CONVINCING && (sensible || survey.fills);) {
        struct keyword keyword = unpack_keyword(image_unit(words, at));
        sensible = sensible && is_sensible(keyword);
        evidence += is_sensible(keyword) ? evidence_of(keyword, words, at) : 0;
        bool tree = mcp_class(keyword.universal_class, keyword.subclass)->contents == CONTENTS_TREE;
        at += tree ? 1 : mcp_entry_span(words, at);
    }
    bool ends_well = !padding || (evidence > 1 && padding < SECTOR_WORDS);
    survey.convincing = evidence >= CONVINCING;
    survey.likely = survey.fills && (survey.convincing || (sensible && ends_well));
    return survey;
}

bool mcp_holds_sure_entry(const struct image *words, size_t count)
{
    for (size_t at = 0; at < count && at < words->count; at++)
        if (evidence_of(unpack_keyword(image_unit(words, at)), words, at) >= CONVINCING - 1)
            return true;
    return false;
}

static bool has_sound_header(const struct image *words, struct locator dictionary)
{
    uint64_t entry_point = image_unit(words, S0_ENTRY_POINT);
    bool bind_only = unpack_execute_info(image_unit(words, S0_EXECUTE_INFO)).not_program;
    return !unpack_prog_word(image_unit(words, S0_PROG_WORD)).prog_spare && !dictionary.mark &&
           dictionary.length <= SEGMENT_LIMIT && dictionary.sector < SECTOR_LIMIT &&
           (entry_point >= FIRST_DISPLACEMENT || bind_only) &&
           entry_point < (uint64_t)dictionary.length &&
           image_unit(words, S0_ROLL_OUT) < SECTOR_LIMIT;
}

static bool has_sound_dictionary(const struct image *words, struct locator dictionary)
{
    int64_t at = dictionary.sector * SECTOR_WORDS * WORD_BITS, segments = 0;
    if (at + dictionary.length * dictionary_entry_bits > image_bits(words))
        return false;
    for (int64_t i = 0; i < dictionary.length; i++, at += dictionary_entry_bits) {
        struct dictionary_entry entry;
        layout_decode(&dictionary_entry_layout, words, at, &entry);
        struct locator code = unpack_locator(entry.word);
        if (i && entry.tag >= TAG_LIMIT)
            return false;
        segments += entry.tag == TAG_CODE && code.length && code.sector &&
                    code.sector * SECTOR_WORDS < (int64_t)words->count;
    }
    return segments;
}

static bool is_codefile(const struct image *words)
{
    int64_t level = unpack_prog_word(image_unit(words, S0_PROG_WORD)).level_number;
    struct locator dictionary = unpack_locator(image_unit(words, S0_D1_DESC));
    if (!level || level > DESCRIBED_LEVEL || !dictionary.length || !dictionary.sector)
        return false;
    struct survey survey = mcp_survey(words);
    return !(survey.likely && survey.convincing) &&
           (has_sound_header(words, dictionary) || has_sound_dictionary(words, dictionary));
}

// Its first word is bootstrap code, stored with its tag.
static bool is_operating_system(const struct image *words)
{
    struct dictionary_entry first;
    layout_decode(&dictionary_entry_layout, words, 0, &first);
    return first.tag == OPERATING_SYSTEM_LEVEL &&
           (is_codefile(words) ||
            (!first.flags && words->count % SECTOR_WORDS == 0 && !mcp_survey(words).likely));
}

// No source gives WRAP's layout. This knows only a binary header that names itself in EBCDIC.
static bool is_wrapped(struct bytes file)
{
    static const uint8_t wrap[] = {0xE6, 0xD9, 0xC1, 0xD7};
    size_t size = file.size < SECTOR_OCTETS ? file.size : SECTOR_OCTETS;
    return size && memchr(file.data, 0, size) && memmem(file.data, size, wrap, sizeof wrap);
}

const char *mcp_refusal(struct bytes file, const struct image *words)
{
    if (is_operating_system(words))
        return "this is an MCP operating-system codefile, whose layout is not published";
    if (is_wrapped(file) && !is_codefile(words) && !mcp_survey(words).convincing)
        return "this seems to be a WRAP container, whose layout is not published; unwrap it on "
               "an MCP system and copy the codefile as it is";
    return NULL;
}

struct detection {
    struct job *job;
    struct bytes file;
    bool codefile, description;
};

static void examine(void *context)
{
    struct detection *d = context;
    struct mcp_host host = mcp_host_decode(d->job, d->file, true);
    struct survey survey = mcp_survey(&host.words);
    d->codefile = is_codefile(&host.words) || mcp_refusal(d->file, &host.words);
    bool damaged = !d->codefile && mcp_holds_sure_entry(&host.words, SECTOR_WORDS);
    d->description = survey.convincing || ((survey.likely || damaged) && !host.spare_octets &&
                                           !host.mistake && !host.mostly_prose);
}

// Most files are ruled out by their first two octets, before any is decoded.
static struct detection detect(struct bytes file)
{
    struct detection d = {.file = file};
    if (file.size < WORD_SYLLABLES || !(file.data[0] <= DESCRIBED_LEVEL || !file.data[1] ||
                                        mcp_is_text(file) || is_wrapped(file)))
        return d;
    d.job = job_new("");
    attempt(d.job, examine, &d);
    job_free(d.job);
    return d;
}

bool detect_mcp(struct bytes file)
{
    return detect(file).codefile;
}

bool detect_bindinfo(struct bytes file)
{
    return detect(file).description;
}
