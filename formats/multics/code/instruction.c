// An ordinary instruction is an address, an opcode and a tag that modifies the address. An EIS
// instruction has a modification field for each operand instead, and a descriptor for each in the
// words after it. Where no compiler emits a form, its notation is that of the assembler, ALM.
#include "formats/multics/code/instruction.h"

#include "formats/layout.h"
#include "formats/multics/host/host.h"
#include "ir/support/buffer.h"

#include <inttypes.h>
#include <string.h>

// clang-format off
#define BASIC_WORD(F) \
    F(address, 0, 18, UNSIGNED) F(offset, 0, 18, SIGNED) \
    F(base, 0, 3, UNSIGNED) F(displacement, 3, 15, SIGNED) \
    F(opcode, 18, 9, UNSIGNED) F(extension, 27, 1, UNSIGNED) F(inhibit, 28, 1, UNSIGNED) \
    F(based, 29, 1, UNSIGNED) F(tag, 30, 6, UNSIGNED) \
    F(variation, 30, 2, UNSIGNED) F(designator, 32, 4, UNSIGNED)
RECORD(basic_word, "instruction", 36, BASIC_WORD)

#define REPEAT_WORD(F) \
    F(tally, 0, 8, UNSIGNED) F(advance, 8, 2, UNSIGNED) F(load_x0, 10, 1, UNSIGNED) \
    F(conditions, 11, 7, UNSIGNED) F(delta, 30, 6, UNSIGNED)
RECORD(repeat_word, "repeat instruction", 36, REPEAT_WORD)

#define EIS_WORD(F) \
    F(fill, 0, 9, UNSIGNED) F(first_bit, 0, 1, UNSIGNED) F(boolean, 5, 4, UNSIGNED) \
    F(enable_fault, 9, 1, UNSIGNED) F(round, 10, 1, UNSIGNED) \
    F(third, 2, 7, UNSIGNED) F(second, 11, 7, UNSIGNED) F(first, 29, 7, UNSIGNED)
RECORD(eis_word, "multiword instruction", 36, EIS_WORD)

#define MODIFICATION(F) \
    F(based, 0, 1, UNSIGNED) F(length_in_register, 1, 1, UNSIGNED) F(indirect, 2, 1, UNSIGNED) \
    F(designator, 3, 4, UNSIGNED)
RECORD(modification, "modification field", 7, MODIFICATION)

#define DESCRIPTOR_WORD(F) \
    F(byte, 18, 2, UNSIGNED) F(bit, 20, 4, UNSIGNED) F(character, 18, 3, UNSIGNED) \
    F(character_type, 21, 2, UNSIGNED) F(four_bit, 21, 1, UNSIGNED) F(sign, 22, 2, UNSIGNED) \
    F(length, 24, 12, UNSIGNED) F(scale, 24, 6, SIGNED) F(digits, 30, 6, UNSIGNED) \
    F(length_register, 32, 4, UNSIGNED)
RECORD(descriptor_word, "operand descriptor", 36, DESCRIPTOR_WORD)

#define BYTES(F) \
    F(a, 0, 9, UNSIGNED) F(b, 9, 9, UNSIGNED) F(c, 18, 9, UNSIGNED) F(d, 27, 9, UNSIGNED)
RECORD(word_bytes, "characters", 36, BYTES)

enum variation { REGISTER, REGISTER_THEN_INDIRECT, INDIRECT_THEN_TALLY, INDIRECT_THEN_REGISTER };
enum { TAG_N, TAG_DU = 3, TAG_IC = 4, TAG_DL = 7 };

// NULL where the processor faults.
static const char *const modifiers[64] = {
    "",   "au",  "qu",  "du",  "ic",  "al",  "ql",  "dl",
    "0",  "1",   "2",   "3",   "4",   "5",   "6",   "7",
    "*",  "au*", "qu*", NULL,  "ic*", "al*", "ql*", NULL,
    "0*", "1*",  "2*",  "3*",  "4*",  "5*",  "6*",  "7*",
    "f",  NULL,  NULL,  NULL,  "sd",  "scr", "f2",  "f3",
    "ci", "i",   "sc",  "ad",  "di",  "dic", "id",  "idc",
    "*n", "*au", "*qu", "*du", "*ic", "*al", "*ql", "*dl",
    "*0", "*1",  "*2",  "*3",  "*4",  "*5",  "*6",  "*7",
};

static const char *const eis_registers[16] = {
    "n", "au", "qu", "du", "ic", "al", "ql", "dl", "x0", "x1", "x2", "x3", "x4", "x5", "x6", "x7",
};

static const char *const boolean_operations[16] = {
    "clear", "and", "andnot", "move", "andnot", "05", "xor", "or",
    "10", "11", "12", "13", "invert", "15", "nand", "set",
};
// clang-format on

// The conditions that end a repeat, from the most significant.
static const char *const repeat_conditions[] = {"tze", "tnz", "tmi", "tpl", "trc", "tnc", "tov"};

static bool is_direct(int64_t designator)
{
    return designator == TAG_DU || designator == TAG_DL;
}

// The address in the upper half of an instruction or descriptor, as a register modifies it.
static inline struct address upper_address(const struct basic_word *fields, bool based,
                                           int64_t designator)
{
    struct address address = {BASE_SEGMENT, NO_REGISTER, fields->address,
                              .indexed = designator != TAG_N};
    if (is_direct(designator))
        address.base = BASE_NONE;
    else if (based)
        return (struct address){BASE_REGISTER, fields->base, fields->displacement,
                                .indexed = address.indexed};
    else if (designator == TAG_IC)
        return (struct address){BASE_INSTRUCTION, NO_REGISTER, .offset = fields->offset};
    return address;
}

static inline struct address tagged_address(const struct basic_word *fields)
{
    bool register_first =
        fields->variation == REGISTER || fields->variation == REGISTER_THEN_INDIRECT;
    struct address address =
        upper_address(fields, fields->based, register_first ? fields->designator : TAG_N);
    address.indirect = fields->variation != REGISTER;
    address.size = WORD;
    return address;
}

static int changed_register(const struct opcode *opcode, const struct basic_word *fields)
{
    if (opcode->use == USE_POINT || opcode->use == USE_SET_POINTER ||
        opcode->use == USE_CALL_POINTER)
        return opcode->mnemonic[strlen(opcode->mnemonic) - 1] - '0';
    return opcode->use == USE_ADD_TO_ADDRESS ? fields->base : NO_REGISTER;
}

struct instruction decode_instruction(uint64_t word)
{
    struct basic_word fields = unpack_basic_word(word);
    const struct opcode *opcode = find_opcode(fields.opcode, fields.extension);
    struct instruction none = {word, .changed_register = NO_REGISTER}, instruction = none;
    if (!opcode)
        return none;
    instruction.opcode = opcode;
    instruction.changed_register = changed_register(opcode, &fields);
    if (opcode->use == USE_MULTIWORD) {
        instruction.operand_words = opcode->multiword->operands[2] ? 3 : 2;
    } else if (opcode->use == USE_OCTAL_TAG) {
        instruction.address = upper_address(&fields, fields.based, TAG_N);
        instruction.address.size = WORD;
    } else if (opcode->use != USE_REPEAT) {
        if (!modifiers[fields.tag])
            return none;
        if (opcode->use != USE_ADD_TO_ADDRESS)
            instruction.address = tagged_address(&fields);
        if (opcode->use == USE_PAIR)
            instruction.address.size = 2 * WORD;
    }
    return instruction;
}

// The word's twelve digits in the groups of a pattern, whose other characters are kept.
static const char *grouped_octal(struct job *job, uint64_t word, const char *pattern)
{
    char *text = copy_text(job, pattern, strlen(pattern));
    for (size_t i = strlen(text); i--;)
        if (text[i] == '#') {
            text[i] = '0' + word % 8;
            word /= 8;
        }
    return text;
}

static void add_address(struct buffer *text, const struct basic_word *fields, bool based,
                        bool direct)
{
    // The listings show the one offset that has no opposite as positive.
    bool negative = !direct && -fields->offset != fields->address;
    if (based)
        buffer_printf(text, "pr%" PRId64 "|%" PRId64, fields->base, fields->displacement);
    else
        buffer_printf(text, "%" PRId64, negative ? fields->offset : fields->address);
}

static struct word_text basic_text(struct job *job, uint64_t word, const char *mnemonic,
                                   enum use use)
{
    struct basic_word fields = unpack_basic_word(word);
    struct buffer operands = {.job = job};
    bool based = fields.based || use == USE_ADD_TO_ADDRESS;
    if (based && !fields.based)
        mnemonic = format_text(job, "%sx", mnemonic);
    add_address(&operands, &fields, based, use != USE_OCTAL_TAG && is_direct(fields.tag));
    if (use == USE_OCTAL_TAG || !modifiers[fields.tag])
        buffer_printf(&operands, ",%02" PRIo64, fields.tag);
    else if (fields.tag)
        buffer_printf(&operands, ",%s", modifiers[fields.tag]);
    const char *octal = grouped_octal(job, word, based ? "# ##### #### ##" : " ###### #### ##");
    return (struct word_text){octal, mnemonic, buffer_text(&operands)};
}

static struct word_text repeat_text(struct job *job, const struct instruction *instruction)
{
    static const char *const double_suffixes[] = {"", "b", "a", ""};
    struct repeat_word fields = unpack_repeat_word(instruction->word);
    const char *mnemonic = instruction->opcode->mnemonic;
    const char *suffix = strcmp(mnemonic, "rpd") ? "" : double_suffixes[fields.advance];
    struct buffer operands = {.job = job};
    buffer_printf(&operands, "%" PRId64, fields.tally);
    if (strcmp(mnemonic, "rpl") != 0)
        buffer_printf(&operands, ",%" PRId64, fields.delta);
    for (size_t i = 0; i < COUNT(repeat_conditions); i++)
        if (fields.conditions >> (COUNT(repeat_conditions) - 1 - i) & 1)
            buffer_printf(&operands, ",%s", repeat_conditions[i]);
    return (struct word_text){grouped_octal(job, instruction->word, " ###### #### ##"),
                              format_text(job, "%s%s", mnemonic, fields.load_x0 ? suffix : "x"),
                              buffer_text(&operands)};
}

static struct modification modification_of(const struct instruction *instruction, unsigned index)
{
    struct eis_word fields = unpack_eis_word(instruction->word);
    return unpack_modification(index == 0   ? fields.first
                               : index == 1 ? fields.second
                                            : fields.third);
}

static void add_modification(struct buffer *text, struct modification field)
{
    const char *parts[] = {field.based ? "pr" : NULL, field.length_in_register ? "rl" : NULL,
                           field.indirect ? "id" : NULL,
                           field.designator ? eis_registers[field.designator] : NULL};
    buffer_add_text(text, text->size ? ",(" : "(");
    for (size_t i = 0, written = 0; i < COUNT(parts); i++)
        if (parts[i])
            buffer_printf(text, "%s%s", written++ ? "," : "", parts[i]);
    buffer_add_text(text, ")");
}

static struct word_text multiword_text(struct job *job, const struct instruction *instruction)
{
    const struct multiword *form = instruction->opcode->multiword;
    struct eis_word fields = unpack_eis_word(instruction->word);
    struct buffer text = {.job = job};
    for (unsigned i = 0; i < instruction->operand_words; i++)
        if (form->operands[i] != OPERAND_ADDRESS)
            add_modification(&text, modification_of(instruction, i));
    if (fields.enable_fault)
        buffer_add_text(&text, ",enablefault");
    if (form->control == CONTROL_FILL || form->control == CONTROL_MASK)
        buffer_printf(&text, ",%s(%03" PRIo64 ")", form->control == CONTROL_FILL ? "fill" : "mask",
                      fields.fill);
    if (form->control == CONTROL_FILL_BIT || form->control == CONTROL_BOOLEAN)
        buffer_printf(&text, ",fill(%" PRId64 ")", fields.first_bit);
    if (form->control == CONTROL_BOOLEAN)
        buffer_printf(&text, ",bool(%s)", boolean_operations[fields.boolean]);
    if (form->control == CONTROL_DECIMAL && fields.round)
        buffer_add_text(&text, ",round");
    if (form->control == CONTROL_DECIMAL && fields.first_bit)
        buffer_add_text(&text, ",ascii");
    return (struct word_text){grouped_octal(job, instruction->word, "### ### ### ###"),
                              instruction->opcode->mnemonic, buffer_text(&text)};
}

struct word_text instruction_text(struct job *job, const struct instruction *instruction)
{
    const struct opcode *opcode = instruction->opcode;
    if (opcode->use == USE_MULTIWORD)
        return multiword_text(job, instruction);
    if (opcode->use == USE_REPEAT)
        return repeat_text(job, instruction);
    return basic_text(job, instruction->word, opcode->mnemonic, opcode->use);
}

// A descriptor's string, counted in its own elements.
struct string {
    const char *mnemonic;
    int64_t per_word, first, length;
    bool scaled;
};

static struct string described_string(enum operand operand, const struct descriptor_word *fields)
{
    static const char *const decimal9[] = {"desc9fl", "desc9ls", "desc9ts", "desc9ns"};
    static const char *const decimal4[] = {"desc4fl", "desc4ls", "desc4ts", "desc4ns"};
    enum { NINE_BIT, SIX_BIT };
    if (operand == OPERAND_BITS)
        return (struct string){"descb", WORD, fields->byte * BYTE + fields->bit, fields->length,
                               false};
    if (operand == OPERAND_DECIMAL && fields->four_bit)
        return (struct string){decimal4[fields->sign], 8, fields->character, fields->digits,
                               fields->sign};
    if (operand == OPERAND_DECIMAL)
        return (struct string){decimal9[fields->sign], 4, fields->byte, fields->digits,
                               fields->sign};
    if (fields->character_type == NINE_BIT)
        return (struct string){"desc9a", 4, fields->byte, fields->length, false};
    if (fields->character_type == SIX_BIT)
        return (struct string){"desc6a", 6, fields->character, fields->length, false};
    return (struct string){"desc4a", 8, fields->character, fields->length, false};
}

// Whether the operand's word is an ordinary address: of a table, a result or the descriptor.
static bool is_argument(const struct instruction *instruction, unsigned index)
{
    return instruction->opcode->multiword->operands[index] == OPERAND_ADDRESS ||
           modification_of(instruction, index).indirect;
}

struct address operand_address(const struct instruction *instruction, unsigned index, uint64_t word)
{
    struct basic_word fields = unpack_basic_word(word);
    if (is_argument(instruction, index))
        return tagged_address(&fields);
    struct modification field = modification_of(instruction, index);
    struct descriptor_word descriptor = unpack_descriptor_word(word);
    struct string string =
        described_string(instruction->opcode->multiword->operands[index], &descriptor);
    struct address address = upper_address(&fields, field.based, field.designator);
    address.bit = string.first * WORD / string.per_word;
    address.size = field.length_in_register ? 0 : string.length * WORD / string.per_word;
    // `desc9a 0,0` stands for no string, as when a move only fills.
    if (address.base == BASE_SEGMENT && !field.length_in_register && !string.length)
        address.base = BASE_NONE;
    return address;
}

struct word_text operand_text(struct job *job, const struct instruction *instruction,
                              unsigned index, uint64_t word)
{
    if (is_argument(instruction, index))
        return basic_text(job, word, "arg", USE_WORD);
    struct basic_word fields = unpack_basic_word(word);
    struct modification field = modification_of(instruction, index);
    struct descriptor_word descriptor = unpack_descriptor_word(word);
    struct string string =
        described_string(instruction->opcode->multiword->operands[index], &descriptor);
    struct buffer text = {.job = job};
    add_address(&text, &fields, field.based, false);
    if (string.first)
        buffer_printf(&text, "(%" PRId64 ")", string.first);
    if (field.length_in_register)
        buffer_printf(&text, ",%s", eis_registers[descriptor.length_register]);
    else
        buffer_printf(&text, ",%" PRId64, string.length);
    if (string.scaled)
        buffer_printf(&text, ",%" PRId64, descriptor.scale);
    const char *octal =
        grouped_octal(job, word, field.based ? "# ##### ## ####" : " ###### ## ####");
    return (struct word_text){octal, string.mnemonic, buffer_text(&text)};
}

// Fills `text` with the word's characters. Zero bytes may pad the last word of a string, but a
// lone character before them is more likely a number.
static bool word_characters(uint64_t word, char text[static 5])
{
    struct word_bytes fields = unpack_word_bytes(word);
    int64_t bytes[] = {fields.a, fields.b, fields.c, fields.d};
    size_t length = COUNT(bytes);
    while (length > 2 && !bytes[length - 1])
        length--;
    text[length] = 0;
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] > '~' || (bytes[i] < ' ' && bytes[i] != '\n' && bytes[i] != '\t'))
            return false;
        text[i] = bytes[i];
    }
    return true;
}

bool word_is_text(uint64_t word)
{
    char text[5];
    return word_characters(word, text);
}

struct word_text data_text(struct job *job, uint64_t word)
{
    char text[5];
    if (!word_characters(word, text) || strpbrk(text, "\n\t"))
        return (struct word_text){grouped_octal(job, word, "   ############"), "oct",
                                  grouped_octal(job, word, "############")};
    // ALM takes any delimiter, and four characters cannot hold all five of these.
    const char *quote = "\"'/|!";
    while (strchr(text, *quote))
        quote++;
    return (struct word_text){grouped_octal(job, word, "### ### ### ###"), "aci",
                              format_text(job, "%c%s%c", *quote, text, *quote)};
}
