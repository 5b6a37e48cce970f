// Nothing in an object marks its constants, and most of them would decode as instructions. So:
//
// 1. The words before each entry, which describe it, are data.
// 2. What control can reach from an entry is code, and what that code reads is a constant.
// 3. Some code is reached only through a variable, a table or the symbol tree. A stretch that is
//    left counts as code if it decodes without a fault up to a transfer or to known code. A
//    transfer's opcode is no ASCII character, so text never passes for one.
//
// Each step looks at a word a bounded number of times.
#include "writers/disasm/multics/flow.h"

#include "formats/multics/code/operators.h"
#include "formats/multics/code/procedures.h"
#include "formats/multics/host/host.h"
#include "formats/multics/object/entry_records.h"

enum { ENTRY_REGISTER = 2, MOST_PARAMETERS = 64 };

struct flow {
    const struct atlas *atlas;
    const struct section *section;
    int64_t count; // words
    uint8_t *roles;
    LIST(int64_t) pending; // words that control reaches
};

static uint64_t word_at(const struct section *section, int64_t at)
{
    return at < 0 ? 0 : image_unit(&section->contents, at);
}

int64_t addressed_word(const struct section *section, int64_t at, struct address address)
{
    if (address.indexed || (address.base != BASE_SEGMENT && address.base != BASE_INSTRUCTION))
        return -1;
    int64_t word = address.offset + (address.base == BASE_SEGMENT ? -section->address / WORD : at);
    if (address.base == BASE_INSTRUCTION && word < 0)
        word += SEGMENT_WORDS;
    return word >= 0 && word < (int64_t)section->contents.count ? word : -1;
}

bool pushes_frame(const struct section *section, int64_t at)
{
    int64_t size_at = at - (word_at(section, at - 1) == LOAD_OPERATORS ? 2 : 1);
    return unpack_halves(word_at(section, at)).lower == TSP2_BASED &&
           unpack_halves(word_at(section, size_at)).lower == EAX7;
}

static bool transfers(enum use use)
{
    return use == USE_JUMP || use == USE_BRANCH || use == USE_CALL || use == USE_CALL_POINTER;
}

struct operator_call operator_called(const struct atlas *atlas, const struct section *section,
                                     int64_t at, const struct instruction *instruction)
{
    const struct address *address = &instruction->address;
    struct operator_call none = {LANGUAGE_UNKNOWN, 0};
    if (!transfers(instruction->opcode->use) || address->base != BASE_REGISTER ||
        address->indexed || address->indirect)
        return none;
    if (address->pointer_register == ENTRY_REGISTER && word_at(section, at - 1) == LOAD_OPERATORS)
        return (struct operator_call){LANGUAGE_PL1, address->offset};
    const struct unit *unit = unit_at(atlas, section, at * WORD);
    if (address->pointer_register == OPERATOR_REGISTER && unit)
        return (struct operator_call){unit->language, address->offset};
    return none;
}

static bool is_open(const struct flow *flow, int64_t at)
{
    return at >= 0 && at < flow->count &&
           (flow->roles[at] == ROLE_UNKNOWN || flow->roles[at] == ROLE_CONSTANT);
}

static void mark(struct flow *flow, int64_t first, int64_t count, enum role role)
{
    for (int64_t at = first; at < first + count; at++)
        if (is_open(flow, at))
            flow->roles[at] = role;
}

static void mark_entry_sequence(struct flow *flow, int64_t entry)
{
    struct entry_sequence flags = unpack_entry_sequence(word_at(flow->section, entry - 1));
    if (flags.pad)
        return;
    mark(flow, entry - 1, 1, ROLE_ENTRY_SEQUENCE);
    if (!flags.revision_1 || !flags.has_descriptors)
        return;
    mark(flow, entry - 2, 1, ROLE_ENTRY_SEQUENCE);
    int64_t list = unpack_halves(word_at(flow->section, entry - 2)).upper;
    int64_t parameters = unpack_halves(word_at(flow->section, list)).upper;
    if (parameters <= MOST_PARAMETERS)
        mark(flow, list, parameters / 2 + 1, ROLE_DESCRIPTORS);
}

static void add_entry(struct flow *flow, int64_t at, bool described)
{
    if (described)
        mark_entry_sequence(flow, at);
    APPEND(flow->atlas->job, flow->pending, at);
}

static void find_entries(struct flow *flow)
{
    const struct atlas *atlas = flow->atlas;
    for (int64_t at = 0; at < flow->count; at++) {
        if (is_compiled_entry(&flow->section->contents, at))
            add_entry(flow, at, true);
        struct place_run labels = places_within(&atlas->labels, flow->section, at * WORD, 1);
        for (size_t i = 0; i < labels.count; i++) {
            const struct symbol *symbol = labels.items[i].entity;
            if (!symbol || symbol->kind != SYMBOL_FUNCTION)
                continue;
            const struct place *before =
                place_at(&atlas->relocations, flow->section, (at - 1) * WORD);
            const struct relocation *relocation = before ? before->entity : NULL;
            add_entry(flow, at, relocation && relocation->kind == RELOCATION_RECORD);
        }
    }
}

// NULL in `opcode` unless the word is an instruction whose operands are free to be such.
static struct instruction open_instruction(const struct flow *flow, int64_t at)
{
    struct instruction instruction = decode_instruction(word_at(flow->section, at));
    for (unsigned i = 0; i <= instruction.operand_words; i++)
        if (!is_open(flow, at + i))
            instruction.opcode = NULL;
    return instruction;
}

static unsigned argument_words(const struct flow *flow, int64_t at,
                               const struct instruction *instruction)
{
    struct operator_call call = operator_called(flow->atlas, flow->section, at, instruction);
    return operator_argument_words(call.language, call.offset);
}

// Only the first words of a long operand: the rest would cost time for each reference.
static void mark_operand(struct flow *flow, int64_t at, struct address address)
{
    int64_t word = addressed_word(flow->section, at, address);
    if (word >= 0)
        mark(flow, word, address.size > WORD ? 2 : 1, ROLE_CONSTANT);
}

// Marks an instruction and what belongs to it. Returns the word after them.
static int64_t take(struct flow *flow, int64_t at, const struct instruction *instruction)
{
    enum use use = instruction->opcode->use;
    unsigned arguments = argument_words(flow, at, instruction);
    mark(flow, at, 1, ROLE_INSTRUCTION);
    mark(flow, at + 1, instruction->operand_words, ROLE_OPERAND);
    mark(flow, at + 1, arguments, ROLE_ARGUMENT);
    for (unsigned i = 0; i < instruction->operand_words; i++)
        mark_operand(flow, at, operand_address(instruction, i, word_at(flow->section, at + 1 + i)));
    int64_t target = addressed_word(flow->section, at, instruction->address);
    if (use == USE_WORD || use == USE_PAIR || instruction->address.indirect)
        mark_operand(flow, at, instruction->address);
    else if (target >= 0 && (transfers(use) || use == USE_EXECUTE))
        APPEND(flow->atlas->job, flow->pending, target);
    return at + 1 + instruction->operand_words + arguments;
}

static void follow_control(struct flow *flow)
{
    while (flow->pending.count) {
        int64_t at = flow->pending.items[--flow->pending.count];
        for (struct instruction next; (next = open_instruction(flow, at)).opcode;) {
            at = take(flow, at, &next);
            if (next.opcode->use == USE_JUMP)
                break;
        }
    }
}

static bool is_plausible(const struct flow *flow, int64_t at, const struct instruction *instruction)
{
    if (!instruction->opcode || flow->roles[at] != ROLE_UNKNOWN)
        return false;
    const struct address *address = &instruction->address;
    if (!transfers(instruction->opcode->use) || address->base == BASE_REGISTER || address->indexed)
        return true;
    return addressed_word(flow->section, at, *address) >= 0;
}

// Returns the word at which a stretch of code from `at` would fault, or -1 if it ends well.
static int64_t find_fault(const struct flow *flow, int64_t at)
{
    while (at < flow->count && flow->roles[at] != ROLE_INSTRUCTION) {
        struct instruction instruction = open_instruction(flow, at);
        if (!is_plausible(flow, at, &instruction))
            return at;
        if (transfers(instruction.opcode->use))
            return -1;
        at += 1 + instruction.operand_words;
    }
    return at < flow->count ? -1 : at;
}

static void find_unreached_code(struct flow *flow)
{
    for (int64_t at = 0; at < flow->count; at++) {
        if (flow->roles[at] != ROLE_UNKNOWN || word_is_text(word_at(flow->section, at)))
            continue;
        int64_t fault = find_fault(flow, at);
        if (fault >= 0) {
            at = fault;
            continue;
        }
        APPEND(flow->atlas->job, flow->pending, at);
        follow_control(flow);
    }
}

static void take_all(struct flow *flow)
{
    for (int64_t at = 0; at < flow->count; at++) {
        struct instruction instruction = open_instruction(flow, at);
        if (instruction.opcode) {
            mark(flow, at, 1, ROLE_INSTRUCTION);
            mark(flow, at + 1, instruction.operand_words, ROLE_OPERAND);
        }
    }
}

static void mark_variables(struct flow *flow)
{
    for (int64_t at = 0; at < flow->count; at++)
        if (place_around(&flow->atlas->variables, flow->section, at * WORD))
            mark(flow, at, 1, ROLE_CONSTANT);
}

const uint8_t *find_roles(const struct atlas *atlas, const struct section *section, bool all)
{
    size_t count = section->contents.count;
    struct flow flow = {atlas, section, count, allocate(atlas->job, count, 1), {0}};
    if (all) {
        take_all(&flow);
    } else if (section->kind == SECTION_CODE) {
        mark_variables(&flow);
        find_entries(&flow);
        follow_control(&flow);
        find_unreached_code(&flow);
    }
    return flow.roles;
}
