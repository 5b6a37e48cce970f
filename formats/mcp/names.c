#include "formats/mcp/names.h"

#include "formats/ebcdic.h"
#include "formats/mcp/keys.h"
#include "formats/mcp/words.h"
#include "ir/support/buffer.h"

#include <inttypes.h>
#include <string.h>

enum { HEADER_OCTETS = standard_name_bits / SYLLABLE_BITS, LONGEST = UINT8_MAX };

static size_t words_for_octets(size_t octets)
{
    return words_for((int64_t)octets * SYLLABLE_BITS);
}

size_t mcp_name_words(enum name_form form, uint64_t first)
{
    size_t length = first >> (WORD_BITS - SYLLABLE_BITS);
    return words_for_octets(form == SIMPLE_FORM || !length ? length + 1 : length);
}

static struct bytes octets_of(struct job *job, const struct image *words)
{
    size_t size = words->count * WORD_SYLLABLES;
    uint8_t *octets = allocate(job, size + 1, 1);
    for (size_t i = 0; i < size; i++)
        octets[i] = image_get(words, (int64_t)i * SYLLABLE_BITS, SYLLABLE_BITS);
    return (struct bytes){octets, size};
}

static void keep_padding(struct job *job, struct value **origin, struct bytes padding)
{
    bool usual = padding.size < WORD_SYLLABLES;
    for (size_t i = 0; i < padding.size; i++)
        usual = usual && !padding.data[i];
    if (!usual)
        set_octets(job, origin, KEY_padding, padding);
}

const char *mcp_decode_name(struct job *job, enum name_form form, const struct image *words,
                            struct value **attributes, struct value **origin)
{
    struct bytes octets = octets_of(job, words);
    struct standard_name header = {.qualifier = 1, .parts = 1};
    size_t at = 0;
    if (form == STANDARD_FORM) {
        header = unpack_standard_name(image_get(words, 0, standard_name_bits));
        at = HEADER_OCTETS;
    }
    struct buffer name = {.job = job};
    for (int64_t i = 0; i < header.parts; i++) {
        if (at >= octets.size || octets.data[at] >= octets.size - at)
            return NULL;
        const char *part =
            ebcdic_decode(job, (struct bytes){octets.data + at + 1, octets.data[at]});
        if (header.parts > 1 && strchr(part, '/'))
            return NULL;
        buffer_printf(&name, "%s%s", i ? "/" : "", part);
        at += 1 + octets.data[at];
    }
    if (form == STANDARD_FORM && header.total_length != (int64_t)at)
        return NULL;
    set_unusual(job, attributes, KEY_name_qualifier, header.qualifier, 1);
    set_flag(job, attributes, KEY_name_has_parts, header.parts != 1);
    keep_padding(job, origin, (struct bytes){octets.data + at, octets.size - at});
    return buffer_text(&name);
}

static void add_part(struct buffer *octets, const char *text, size_t length)
{
    struct bytes part = ebcdic_encode(octets->job, copy_text(octets->job, text, length));
    if (part.size > LONGEST)
        fail(octets->job, "a name has at most %d characters, and this has %zu", LONGEST, part.size);
    *buffer_extend(octets, 1) = part.size;
    buffer_add(octets, part.data, part.size);
}

static void add_standard_name(struct buffer *octets, const char *name,
                              const struct value *attributes)
{
    struct job *job = octets->job;
    struct standard_name header = {.qualifier = get_number(job, attributes, KEY_name_qualifier, 1)};
    bool has_parts = get_flag(job, attributes, KEY_name_has_parts);
    buffer_extend(octets, HEADER_OCTETS);
    for (bool more = *name || !has_parts; more; header.parts++) {
        size_t length = strcspn(name, has_parts ? "/" : "");
        add_part(octets, name, length);
        more = name[length];
        name += length + more;
    }
    if (octets->size > LONGEST)
        fail(job, "the name is too long: a standard-form name holds %d characters",
             LONGEST - HEADER_OCTETS - 1);
    header.total_length = (int64_t)octets->size;
    struct image start = image_of_bytes(buffer_bytes(octets));
    put_standard_name(job, &start, 0, &header);
}

struct image mcp_encode_name(struct job *job, enum name_form form, const char *name,
                             const struct value *attributes, const struct value *origin)
{
    struct buffer octets = {.job = job};
    if (form == STANDARD_FORM)
        add_standard_name(&octets, name, attributes);
    else
        add_part(&octets, name, strlen(name));
    struct bytes padding = get_octets(job, origin, KEY_padding);
    if ((octets.size + padding.size) % WORD_SYLLABLES == 0)
        buffer_add(&octets, padding.data, padding.size);
    struct image words = mcp_no_words();
    for (size_t i = 0; i < octets.size; i++)
        image_put(job, &words, (int64_t)i * SYLLABLE_BITS, SYLLABLE_BITS, octets.data[i]);
    return words;
}

// From the page "Intrinsics" of Metalogic's CopyWrite help, as far as we have seen its table.
static const char *const mcp_intrinsics[] = {
    [2] = "StackDesc",
    [4] = "MDesc",
    [6] = "PositionFile",
    [7] = "ArrayDec",
    [8] = "CCD0VariablePPB",
    [9] = "GetFilePosition",
    [10] = "BlockExit",
    [11] = "GoToSolver",
    [13] = "TimeTunnel",
    [14] = "SoftwareInterruptAttach",
    [16] = "PickAStack_Int",
    [18] = "MyJober",
    [19] = "Hold",
    [20] = "MemDump_PCW",
    [21] = "Structure_Freezer",
    [22] = "FreezeLibrary",
    [23] = "ProgramDump",
    [24] = "TimeIntrinsic",
    [26] = "DMSUpdateDiskHeader",
    [27] = "Close_PCW",
    [28] = "Is_Valid_Proc_Ref",
    [30] = "VolumeList",
    [31] = "Open_PCW",
    [33] = "BCLToEbcdic",
    [34] = "EbcdicToBCL",
    [35] = "POTL",
    [36] = "POTM",
    [37] = "POTH",
    [38] = "TruthSets",
};

const char *mcp_intrinsic_name(struct job *job, int64_t installation, int64_t number)
{
    if (!installation)
        return format_text(job, "system_intrinsic_%" PRId64, number);
    if (installation != MCP_INSTALLATION)
        return format_text(job, "installation_%" PRId64 "_intrinsic_%" PRId64, installation,
                           number);
    if ((uint64_t)number < COUNT(mcp_intrinsics) && mcp_intrinsics[number])
        return mcp_intrinsics[number];
    return format_text(job, "mcp_intrinsic_%" PRId64, number);
}

enum { IDENTIFIER_DIGITS = 3, IDENTIFIED_INTRINSICS = 1000 };

int64_t mcp_intrinsic_named(struct job *job, const char *name)
{
    for (size_t i = 0; i < COUNT(mcp_intrinsics); i++)
        if (same_text(mcp_intrinsics[i], name))
            return (int64_t)i;
    int64_t number;
    bool numbered = mcp_match(name, "mcp_intrinsic_9", &number) && number < IDENTIFIED_INTRINSICS &&
                    same_text(name, mcp_intrinsic_name(job, MCP_INSTALLATION, number));
    return numbered ? number : -1;
}

#define EBCDIC_FF "\xC2\x9F"

int64_t mcp_intrinsic_identified(const char *identifier)
{
    int64_t number;
    const char *rest = mcp_match(identifier, EBCDIC_FF "9", &number);
    return rest && !*rest && strlen(identifier) == strlen(EBCDIC_FF) + IDENTIFIER_DIGITS ? number
                                                                                         : -1;
}

const char *mcp_intrinsic_identifier(struct job *job, int64_t number)
{
    return format_text(job, EBCDIC_FF "%0*" PRId64, IDENTIFIER_DIGITS, number);
}
