#include "formats/mcp/pointer.h"

#include "formats/mcp/keys.h"
#include "formats/mcp/words.h"

#include <inttypes.h>

const char *mcp_address_text(struct job *job, struct code_address address)
{
    return format_text(job, "%04" PRIX64 ":%04" PRIX64 ":%" PRIX64, address.segment, address.word,
                       address.syllable);
}

struct code_address mcp_parse_address(struct job *job, const char *text)
{
    int64_t numbers[3];
    const char *rest = mcp_match(text, "#:#:#", numbers);
    if (!rest || *rest)
        fail(job, "a code address must be written in hexadecimal as 0003:001D:2");
    return (struct code_address){numbers[0], numbers[1], numbers[2]};
}

int64_t mcp_address_offset(struct code_address address)
{
    return address.word * WORD_BITS + address.syllable * SYLLABLE_BITS;
}

struct code_address mcp_address_at(struct job *job, int64_t segment, int64_t offset)
{
    if (offset % SYLLABLE_BITS)
        fail(job, "bit %" PRId64 " of a code segment is not the start of a syllable", offset);
    return (struct code_address){segment, offset / WORD_BITS, offset % WORD_BITS / SYLLABLE_BITS};
}

struct code_address mcp_pointer_address(uint64_t pointer)
{
    struct beta_pointer beta = unpack_beta_pointer(pointer);
    if (!beta.version)
        return (struct code_address){beta.segment, beta.word, beta.syllable};
    struct delta_pointer delta = unpack_delta_pointer(pointer);
    return (struct code_address){delta.segment, delta.word, delta.syllable};
}

int64_t mcp_pointer_level(uint64_t pointer)
{
    struct beta_pointer beta = unpack_beta_pointer(pointer);
    return beta.version ? unpack_delta_pointer(pointer).lex_level : beta.lex_level;
}

bool mcp_pointer_is_sound(uint64_t pointer)
{
    struct beta_pointer beta = unpack_beta_pointer(pointer);
    struct delta_pointer delta = unpack_delta_pointer(pointer);
    return mcp_pointer_address(pointer).syllable < WORD_SYLLABLES &&
           (beta.version ? beta.version == 1 && !delta.spare_44 : !beta.spare);
}

static const struct layout *layout_for(int64_t version)
{
    return version ? &delta_pointer_layout : &beta_pointer_layout;
}

// Its version field is 0 in either layout, so that any other version is stated.
static uint64_t usual_pointer(struct job *job, int64_t version, struct code_address at,
                              int64_t level)
{
    enum { LEVELS = 16 };
    level = level < LEVELS ? level : 0;
    if (version)
        return pack_delta_pointer(job, &(struct delta_pointer){.segment = at.segment,
                                                               .word = at.word,
                                                               .syllable = at.syllable,
                                                               .lex_level = level});
    return pack_beta_pointer(job, &(struct beta_pointer){.segment = at.segment,
                                                         .word = at.word,
                                                         .syllable = at.syllable,
                                                         .lex_level = level,
                                                         .d0d1_bit = 1});
}

void mcp_keep_pointer(struct job *job, struct value **attributes, uint64_t pointer, int64_t level)
{
    int64_t version = unpack_beta_pointer(pointer).version;
    mcp_keep_fields(job, attributes, layout_for(version), pointer,
                    usual_pointer(job, version, mcp_pointer_address(pointer), level));
}

uint64_t mcp_kept_pointer(struct job *job, const struct value *attributes,
                          struct code_address address, int64_t level)
{
    int64_t version =
        get_number(job, attributes, KEY_version, address.segment >= NARROW_SEGMENT_LIMIT);
    uint64_t usual = usual_pointer(job, version, address, level) |
                     pack_delta_pointer(job, &(struct delta_pointer){.version = version});
    return mcp_kept_fields(job, attributes, layout_for(version), usual);
}
