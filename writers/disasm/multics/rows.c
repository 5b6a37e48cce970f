// A row for each word of a Multics section. The comments follow the compilers' listings: the
// octal address that an instruction reaches, the constant there, and any name for it.
#include "writers/disasm/rows.h"
#include "formats/multics/code/operators.h"
#include "formats/multics/host/host.h"
#include "ir/support/buffer.h"
#include "writers/disasm/multics/frames.h"

#include <inttypes.h>

struct settings {
    struct atlas *atlas;
    bool all;
};

struct lister {
    struct job *job;
    struct atlas *atlas;
    const struct section *section;
    const uint8_t *roles;
    struct frames *frames;
    row_list rows;
};

static void add_row(struct lister *lister, int64_t at, struct word_text text, const char *comment)
{
    APPEND(lister->job, lister->rows,
           {at * WORD, WORD, text.octal, text.mnemonic, text.operands, comment});
}

static bool is_code(const struct lister *lister, int64_t at)
{
    return lister->roles[at] == ROLE_INSTRUCTION || lister->roles[at] == ROLE_OPERAND;
}

static const char *address_comment(struct lister *lister, int64_t at, struct address address)
{
    if (address.base == BASE_REGISTER)
        return based_name(lister->frames, address);
    const struct section *section = lister->section;
    int64_t target = addressed_word(section, at, address);
    if (target < 0)
        return NULL;
    struct buffer text = {.job = lister->job};
    buffer_printf(&text, "%06" PRIo64, section->address / WORD + target);
    if (!is_code(lister, target)) {
        buffer_printf(&text, " = %012" PRIo64, image_unit(&section->contents, target));
        if (address.size == 2 * WORD && (size_t)target + 1 < section->contents.count)
            buffer_printf(&text, " %012" PRIo64, image_unit(&section->contents, target + 1));
    }
    const char *name =
        place_name(lister->atlas, section, target * WORD + address.bit, address.size);
    if (name)
        buffer_printf(&text, " %s", name);
    return buffer_text(&text);
}

static const char *instruction_comment(struct lister *lister, int64_t at,
                                       const struct instruction *instruction)
{
    struct operator_call call = operator_called(lister->atlas, lister->section, at, instruction);
    const char *name = operator_name(call.language, call.offset);
    struct address address = instruction->address;
    if (name || (instruction->opcode->use == USE_NUMBER && address.base != BASE_INSTRUCTION))
        return name;
    if (instruction->opcode->use == USE_POINT)
        address.size = 0;
    return address_comment(lister, at, address);
}

// These two return how many words they took.
static int64_t list_instruction(struct lister *lister, int64_t at)
{
    const struct image *words = &lister->section->contents;
    struct instruction instruction = decode_instruction(image_unit(words, at));
    begin_instruction(lister->frames, at);
    add_row(lister, at, instruction_text(lister->job, &instruction),
            instruction_comment(lister, at, &instruction));
    for (unsigned i = 0; i < instruction.operand_words; i++) {
        uint64_t word = image_unit(words, at + 1 + i);
        add_row(lister, at + 1 + i, operand_text(lister->job, &instruction, i, word),
                address_comment(lister, at, operand_address(&instruction, i, word)));
    }
    end_instruction(lister->frames, &instruction);
    return 1 + instruction.operand_words;
}

static int64_t list_data(struct lister *lister, int64_t at)
{
    static const char *const remarks[] = {
        [ROLE_DESCRIPTORS] = "parameter descriptors",
        [ROLE_ENTRY_SEQUENCE] = "entry sequence",
        [ROLE_ARGUMENT] = "for the operator",
    };
    const struct section *section = lister->section;
    int64_t end = next_boundary(lister->atlas, section, at * WORD, image_bits(&section->contents));
    int64_t zeros = 0;
    while ((at + zeros) * WORD < end && !image_unit(&section->contents, at + zeros) &&
           !is_code(lister, at + zeros) && !remarks[lister->roles[at + zeros]])
        zeros++;
    if (zeros * WORD < SHORTEST_ZERO_RUN) {
        add_row(lister, at, data_text(lister->job, image_unit(&section->contents, at)),
                remarks[lister->roles[at]]);
        return 1;
    }
    APPEND(
        lister->job, lister->rows,
        {at * WORD, zeros * WORD, "", "bss", format_text(lister->job, ",%" PRId64, zeros), NULL});
    return zeros;
}

static void *open_multics(struct atlas *atlas, bool all)
{
    struct settings *settings = NEW(atlas->job, struct settings);
    *settings = (struct settings){atlas, all};
    return settings;
}

static row_list multics_rows(void *state, const struct section *section)
{
    const struct settings *settings = state;
    struct atlas *atlas = settings->atlas;
    const uint8_t *roles = find_roles(atlas, section, settings->all);
    struct lister lister = {atlas->job, atlas, section, roles,
                            .frames = frames_new(atlas, section, roles)};
    for (int64_t at = 0; at < (int64_t)section->contents.count;)
        at +=
            roles[at] == ROLE_INSTRUCTION ? list_instruction(&lister, at) : list_data(&lister, at);
    return lister.rows;
}

const struct disassembler multics_disassembler = {open_multics, multics_rows};
