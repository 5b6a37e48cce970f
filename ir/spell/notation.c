#include "ir/spell/notation.h"

#include "ir/support/text.h"

#include <inttypes.h>
#include <string.h>

const char *offset_text(struct job *job, const struct machine *machine, int64_t bits)
{
    uint64_t magnitude = bits < 0 ? -(uint64_t)bits : (uint64_t)bits;
    uint64_t units = magnitude / machine->unit_bits;
    unsigned rest = magnitude % machine->unit_bits;
    const char *sign = bits < 0 ? "-" : "";
    const char *whole = machine->radix == 8 ? format_text(job, "%s0o%" PRIo64, sign, units)
                                            : format_text(job, "%s0x%" PRIX64, sign, units);
    return rest ? format_text(job, "%s(%u)", whole, rest) : whole;
}

// NULL unless the machine writes the place so.
static const char *syllable_text(struct job *job, const struct machine *machine,
                                 const struct section *section, int64_t bits)
{
    const char *number = strrchr(brief(job, section->name), '.');
    if (machine->addresses != ADDRESSES_SYLLABLES || !number || bits < 0 ||
        bits % machine->byte_bits)
        return NULL;
    return format_text(job, "%s:%04" PRIX64 ":%d", number + 1, bits / machine->unit_bits,
                       (int)(bits % machine->unit_bits / machine->byte_bits));
}

const char *couple_text(struct job *job, int64_t level, int64_t displacement)
{
    return format_text(job, "(%02" PRIX64 ",%04" PRIX64 ")", level, displacement);
}

const char *location_text(struct job *job, const struct machine *machine,
                          const struct section *section, int64_t bits)
{
    const char *syllable =
        section->kind == SECTION_CODE ? syllable_text(job, machine, section, bits) : NULL;
    if (syllable)
        return syllable;
    return format_text(job, "%s%s%s", brief(job, section->name), bits < 0 ? "" : "+",
                       offset_text(job, machine, bits));
}

const char *address_text(const struct module *module, const struct section *section, int64_t bits)
{
    const struct machine *machine = module->machine;
    const char *name = brief(module->job, section->name);
    const char *syllable = syllable_text(module->job, machine, section, bits);
    uint64_t units = bits / machine->unit_bits;
    if (machine->addresses == ADDRESSES_BAR)
        return format_text(module->job, "%s|%" PRIo64,
                           module->name ? brief(module->job, module->name) : "",
                           units + section->address / machine->unit_bits);
    if (syllable)
        return syllable;
    return format_text(module->job, machine->radix == 8 ? "%s+%" PRIo64 : "%s+%" PRIX64, name,
                       units);
}

const char *unit_name(const struct machine *machine)
{
    return machine->unit_bits == machine->word_bits ? "word" : "byte";
}

static unsigned digit_bits(const struct machine *machine)
{
    return machine->radix == 8 ? 3 : 4;
}

unsigned unit_digits(const struct machine *machine)
{
    return machine->unit_bits / digit_bits(machine);
}

void add_words(struct buffer *out, const struct machine *machine, const struct image *image,
               size_t first, size_t count)
{
    size_t units_per_word = machine->word_bits / machine->unit_bits;
    unsigned digits = unit_digits(machine), bits = digit_bits(machine);
    for (size_t i = 0; i < count && first + i < image->count; i++) {
        bool spaced = i && i % units_per_word == 0;
        uint8_t *text = buffer_extend(out, spaced + digits);
        if (spaced)
            *text++ = ' ';
        uint64_t unit = image_unit(image, first + i);
        for (unsigned digit = digits; digit--; unit >>= bits)
            text[digit] = "0123456789ABCDEF"[unit & low_bits(bits)];
    }
}
