// Capstone 4 knows under half of the S/370's opcodes: it lacks even BALR, STM and BC. The library
// behind objdump has no stable interface. So this runs objdump itself, once for a module.
//
// Left to itself, objdump loses step in the data between instructions. It is given each distinct
// candidate in a slot of its own, padded with no-ops so that the next slot starts in step.
#include "writers/disasm/s370/objdump.h"

#include "formats/layout.h"
#include "ir/support/buffer.h"
#include "ir/support/program.h"

#include <inttypes.h>
#include <string.h>

enum { SLOT = 12, NO_OP = 0x07 }; // a slot holds the rest of a misread instruction too

// clang-format off
#define FIRST_HALFWORD(F) \
    F(length_code, 0, 2, UNSIGNED) F(opcode, 0, 8, UNSIGNED) F(both, 0, 16, UNSIGNED) \
    F(r1, 8, 4, UNSIGNED) F(r2, 12, 4, UNSIGNED)
RECORD(first_halfword, "instruction", 16, FIRST_HALFWORD)

#define STORAGE_OPERAND(F) F(base, 0, 4, UNSIGNED) F(displacement, 4, 12, UNSIGNED)
RECORD(storage_operand, "storage operand", 16, STORAGE_OPERAND)

// Later machines dropped these, so binutils lacks them. The first two are of the RR format, and
// the rest of the S format.
static const struct {
    unsigned code;
    const char *mnemonic;
} retired[] = {
    {0x08, "ssk"}, {0x09, "isk"},
    {0x9C00, "sio"}, {0x9C01, "siof"}, {0x9C02, "rio"}, {0x9D00, "tio"}, {0x9D01, "clrio"},
    {0x9E00, "hio"}, {0x9E01, "hdv"}, {0x9F00, "tch"}, {0x9F01, "clrch"},
    {0xB200, "concs"}, {0xB201, "discs"}, {0xB203, "stidc"}, {0xB213, "rrb"},
};
// clang-format on

struct s370_decoder {
    struct job *job;
    struct map by_bytes;
    LIST(struct s370_instruction *) slots;
    struct buffer input;
};

static struct first_halfword halfword_at(const struct section *section, int64_t byte)
{
    return unpack_first_halfword(image_get(&section->contents, byte * 8, first_halfword_bits));
}

// The length of the instruction that would begin there, or 0 if none can.
static unsigned candidate_length(const struct section *section, int64_t byte)
{
    static const unsigned lengths[] = {2, 4, 4, 6};
    if (byte % 2 || !image_unit(&section->contents, byte))
        return 0;
    unsigned length = lengths[halfword_at(section, byte).length_code];
    return (size_t)byte + length <= section->contents.count ? length : 0;
}

static void decode_retired(struct job *job, const struct section *section, int64_t byte,
                           struct s370_instruction *instruction)
{
    struct first_halfword first = halfword_at(section, byte);
    int64_t code = instruction->length == 2 ? first.opcode : first.both;
    for (size_t i = 0; i < COUNT(retired); i++)
        if (retired[i].code == code)
            instruction->mnemonic = retired[i].mnemonic;
    if (!instruction->mnemonic)
        return;
    struct storage_operand operand = unpack_storage_operand(
        image_get(&section->contents, byte * 8 + first_halfword_bits, storage_operand_bits));
    if (instruction->length == 2)
        instruction->operands = format_text(job, "%%r%" PRId64 ",%%r%" PRId64, first.r1, first.r2);
    else if (operand.base)
        instruction->operands =
            format_text(job, "%" PRId64 "(%%r%" PRId64 ")", operand.displacement, operand.base);
    else
        instruction->operands = format_text(job, "%" PRId64, operand.displacement);
}

static void add_candidate(struct s370_decoder *decoder, const struct section *section, int64_t byte)
{
    unsigned length = candidate_length(section, byte);
    uint64_t key = length ? image_get(&section->contents, byte * 8, length * 8) : 0;
    if (!length || map_find_number(&decoder->by_bytes, key))
        return;
    struct s370_instruction *instruction = NEW(decoder->job, struct s370_instruction);
    instruction->length = length;
    map_set_number(&decoder->by_bytes, key, instruction);
    decode_retired(decoder->job, section, byte, instruction);
    if (instruction->mnemonic)
        return;
    APPEND(decoder->job, decoder->slots, instruction);
    uint8_t *slot = memset(buffer_extend(&decoder->input, SLOT), NO_OP, SLOT);
    memcpy(slot, section->contents.octets + byte, length);
}

// A line of objdump's is "ADDRESS:", a mnemonic and operands, with tabs between. Only a relative
// address is in hexadecimal, and it has wrapped at 32 bits.
static void take_line(struct s370_decoder *decoder, char *line)
{
    char *rest;
    uint64_t address = strtoull(line, &rest, 16);
    if (rest == line || strncmp(rest, ":\t", 2) != 0 || address % SLOT ||
        address / SLOT >= decoder->slots.count || rest[2] == '.')
        return;
    struct s370_instruction *instruction = decoder->slots.items[address / SLOT];
    rest += 2;
    instruction->mnemonic = strsep(&rest, "\t");
    instruction->operands = rest ? rest : "";
    char *target = rest ? strstr(rest, "0x") : NULL;
    if (target && !strchr(target, ',')) {
        instruction->relative = true;
        instruction->distance = (int32_t)(strtoull(target, NULL, 16) - address);
        *target = 0;
    } else if (target) {
        instruction->mnemonic = NULL; // a z/Architecture branch hint, whose address would be wrong
    }
}

static char *run_objdump(struct job *job, struct bytes input)
{
    const char *programs[] = {getenv("OBJLIFT_OBJDUMP"), "s390x-linux-gnu-objdump",
                              "s390-linux-gnu-objdump", "objdump"};
    for (size_t i = programs[0] ? 0 : 1; i < (programs[0] ? 1 : COUNT(programs)); i++) {
        const char *words[] = {programs[i],     "-Dz",     "--no-show-raw-insn", "-bbinary",
                               "-ms390:31-bit", "-Mzarch", "/dev/stdin",         NULL};
        char *output = program_output(job, words, input);
        if (output)
            return output;
    }
    return NULL;
}

struct s370_decoder *s370_decoder_new(const struct module *module)
{
    struct job *job = module->job;
    struct s370_decoder *decoder = NEW(job, struct s370_decoder);
    *decoder = (struct s370_decoder){job, {.job = job}, {0}, {.job = job}};
    EACH (section, module->sections)
        for (size_t byte = 0; section->kind == SECTION_CODE && byte < section->contents.count;
             byte += 2)
            add_candidate(decoder, section, byte);
    if (!decoder->slots.count)
        return decoder;
    char *output = run_objdump(job, buffer_bytes(&decoder->input));
    if (!output)
        warn(job, "found no objdump that knows S/390, so code shows as data; install "
                  "binutils-s390x-linux-gnu or binutils-multiarch");
    while (output)
        take_line(decoder, strsep(&output, "\n"));
    return decoder;
}

const struct s370_instruction *s370_decode(const struct s370_decoder *decoder,
                                           const struct section *section, int64_t byte)
{
    unsigned length = section->kind == SECTION_CODE ? candidate_length(section, byte) : 0;
    const struct s370_instruction *instruction =
        length ? map_find_number(&decoder->by_bytes,
                                 image_get(&section->contents, byte * 8, length * 8))
               : NULL;
    return instruction && instruction->mnemonic ? instruction : NULL;
}
