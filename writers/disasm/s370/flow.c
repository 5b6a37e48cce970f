// Follows control through an S/370 section.
//
// Branches go through base registers, which no table describes. So each path carries what it knows
// of the registers: 15 holds the entry's address, BALR and LA give others, and so does loading an
// address constant. A name may as well be that of data, so a path begins at one only if what is
// there looks like code. So does one in what is left over, such as a routine reached by a table.
//
// Offsets count bytes.
#include "writers/disasm/s370/flow.h"

#include "formats/layout.h"

#include <ctype.h>
#include <string.h>

// clang-format off
// The fields of the RR, RX and RS forms. RR has `x` as its second register, and RS as its third.
#define INSTRUCTION(F) \
    F(op,            0,  8, UNSIGNED) \
    F(r,             8,  4, UNSIGNED) \
    F(x,            12,  4, UNSIGNED) \
    F(base,         16,  4, UNSIGNED) \
    F(displacement, 20, 12, UNSIGNED) \
    F(immediate,    16, 16, SIGNED)
RECORD(instruction, "instruction", 32, INSTRUCTION)

enum opcode {
    BALR = 0x05, BCTR = 0x06, BCR = 0x07, SVC = 0x0a, BASSM = 0x0c, BASR = 0x0d, BSM = 0x0b,
    LR = 0x18, STH = 0x40, LA = 0x41, EX = 0x44, BAL = 0x45, BCT = 0x46, BC = 0x47, AH = 0x4a,
    BAS = 0x4d, L = 0x58, A = 0x5a, AL = 0x5e, LAST_RX = 0x7f, LPSW = 0x82, BXH = 0x86, BXLE = 0x87,
    LM = 0x98, RI = 0xa7, RIL = 0xc0,
};
// clang-format on

// The second part of an RI or RIL opcode.
enum { LARL = 0x0, BRC = 0x4, BRAS = 0x5, AHI = 0xa };

enum {
    REGISTERS = 16,
    ENTRY_REGISTER = 15,
    ALWAYS = 15,
    UNKNOWN = INT32_MIN,
    FULLWORD = 4,
    ADDRESS_BITS = 24,
    LIKELY_TEXT = 8, // characters. MVI and MVC of a blank field can imitate a few more
    CERTAIN_TEXT = 16,
    SHORTEST_ROUTINE = 3, // instructions, for one that nothing leads to
    CONVINCING_RUN = 16,
};

// Opcodes that change the register in their first field, and those of the common problem-state
// instructions.
static const char changing[] =
    "\x06\x10\x11\x12\x13\x14\x16\x17\x18\x1a\x1b\x1c\x1d\x1e\x1f\x41\x43\x46\x48\x4a\x4b\x4c"
    "\x4f\x54\x56\x57\x58\x5a\x5b\x5c\x5d\x5e\x5f\x86\x87\x88\x89\x8a\x8b\x8c\x8d\x8e\x8f\xbf";
static const struct {
    uint8_t first, last;
} common[] = {{0x05, 0x07}, {0x0a, 0x3f}, {0x40, 0x60}, {0x67, 0x70}, {0x78, 0x7f}, {0x86, 0x98},
              {0xa7, 0xa7}, {0xba, 0xc0}, {0xd1, 0xd7}, {0xdc, 0xdf}, {0xf0, 0xfd}};

// Each is an offset in the section, or UNKNOWN.
struct registers {
    int32_t of[REGISTERS];
};

struct path {
    int64_t at;
    struct registers registers;
};

struct flow {
    struct atlas *atlas;
    const struct s370_decoder *decoder;
    const struct characters *characters;
    const struct section *section;
    // For each byte: an instruction begins there; it is explained; one reads or writes it; a table
    // has it
    bool *begins, *taken, *operand, *listed;
    LIST(int64_t) executed; // by EX
    LIST(struct path) paths;
};

int64_t plain_text_length(const struct characters *characters, const struct section *section,
                          int64_t at, int64_t end)
{
    int64_t count = 0;
    for (; at + count < end; count++) {
        char c = characters->ascii[image_unit(&section->contents, at + count)];
        if (!c || (!isalnum(c) && !strchr(" .,-/()=:*'_$#@+", c)))
            break;
    }
    return count;
}

static struct instruction fields_at(const struct flow *flow, int64_t at)
{
    struct instruction fields;
    layout_decode(&instruction_layout, &flow->section->contents, at * 8, &fields);
    return fields;
}

static bool is_inside(const struct flow *flow, int64_t at)
{
    return at >= 0 && at < (int64_t)flow->section->contents.count;
}

// NULL if no instruction can be there, or if it would begin that many characters of text.
static const struct s370_instruction *candidate(const struct flow *flow, int64_t at, int64_t text)
{
    static const uint32_t blanks = 0x40404040;
    const struct section *section = flow->section;
    const struct s370_instruction *found =
        is_inside(flow, at) ? s370_decode(flow->decoder, section, at) : NULL;
    if (!found || image_get(&section->contents, at * 8, 32) == blanks ||
        plain_text_length(flow->characters, section, at, at + text) == text)
        return NULL;
    for (unsigned i = 0; i < found->length; i++)
        if (!is_inside(flow, at + i) || flow->taken[at + i])
            return NULL;
    return found;
}

static bool is_relative(struct instruction i, int64_t operation)
{
    return (i.op == RI || i.op == RIL) && i.x == operation;
}

static bool never_passes(struct instruction i)
{
    return i.op == LPSW || (i.op == BSM && i.x) ||
           (i.r == ALWAYS && (i.op == BC || (i.op == BCR && i.x) || is_relative(i, BRC)));
}

static bool is_common(int64_t op)
{
    for (size_t i = 0; i < COUNT(common); i++)
        if (op >= common[i].first && op <= common[i].last)
            return true;
    return false;
}

// Whether at least `least` common instructions lead from there to a branch, or many to anything.
static bool looks_like_code(const struct flow *flow, int64_t at, int least)
{
    for (int count = 1; count <= CONVINCING_RUN; count++) {
        struct instruction i = fields_at(flow, at);
        const struct s370_instruction *found =
            candidate(flow, at, count == 1 ? LIKELY_TEXT : CERTAIN_TEXT);
        if (!found || flow->operand[at] || (least > 1 && !is_common(i.op)))
            return least == 1 && count > SHORTEST_ROUTINE;
        at += found->length;
        if (never_passes(i) || at == (int64_t)flow->section->contents.count || flow->begins[at])
            return count >= least || (i.op == BC && i.base) || (i.op == BCR && i.r == ALWAYS);
    }
    return true;
}

static void add_path(struct flow *flow, int64_t at, const struct registers *registers)
{
    if (is_inside(flow, at) && !flow->taken[at])
        APPEND(flow->atlas->job, flow->paths, {at, *registers});
}

static int32_t sum(int64_t a, int64_t b)
{
    return a == UNKNOWN || b == UNKNOWN || llabs(a + b) > 1 << ADDRESS_BITS ? UNKNOWN : a + b;
}

// An address has one base. Either field may hold it, if the other is empty.
static int32_t address_of(const struct registers *registers, struct instruction i)
{
    int64_t index = i.op <= LAST_RX ? i.x : 0;
    return !i.base == !index ? UNKNOWN : sum(registers->of[i.base | index], i.displacement);
}

// What the word there points at, if it is an address constant of a place in this section.
static int32_t constant_at(const struct flow *flow, int64_t at)
{
    struct place_run terms =
        places_within(&flow->atlas->relocations, flow->section, at * 8, FULLWORD * 8);
    const struct relocation *r =
        terms.count == 1 && is_inside(flow, at) ? terms.items[0].entity : NULL;
    if (!r || r->subtract || (r->symbol ? r->symbol->section : r->target) != flow->section)
        return UNKNOWN;
    return sum(r->symbol ? r->symbol->offset / 8 : 0, sign_extend(r->addend, ADDRESS_BITS));
}

static int32_t new_value(const struct flow *flow, const struct registers *registers,
                         struct instruction i)
{
    int32_t address = address_of(registers, i);
    if (i.op == LR)
        return registers->of[i.x];
    if (i.op == BCTR)
        return sum(registers->of[i.r], -1);
    if (i.op == LA)
        return address;
    if (i.op == L)
        return constant_at(flow, address);
    if ((i.op != A && i.op != AL && i.op != AH) || !is_inside(flow, address))
        return UNKNOWN;
    unsigned bits = i.op == AH ? 16 : 32;
    return sum(registers->of[i.r],
               sign_extend(image_get(&flow->section->contents, (int64_t)address * 8, bits), bits));
}

static void change_registers(const struct flow *flow, struct registers *registers,
                             struct instruction i)
{
    if (i.op == LM) {
        int32_t address = address_of(registers, i);
        for (int n = 0; n <= (i.x - i.r + REGISTERS) % REGISTERS; n++)
            registers->of[(i.r + n) % REGISTERS] = constant_at(flow, sum(address, n * FULLWORD));
    } else if (i.op == RI && i.x == AHI) {
        registers->of[i.r] = sum(registers->of[i.r], i.immediate);
    } else if (memchr(changing, (int)i.op, sizeof changing - 1)) {
        registers->of[i.r] = new_value(flow, registers, i);
    }
}

static void take(struct flow *flow, int64_t at, const struct s370_instruction *instruction)
{
    flow->begins[at] = true;
    memset(flow->taken + at, true, instruction->length);
}

// `b table(r)` leads to each of a row of branches.
static void add_branch_table(struct flow *flow, const struct registers *registers,
                             struct instruction i)
{
    for (int64_t at = sum(registers->of[i.base], i.displacement);
         is_inside(flow, at) && !flow->taken[at] && !flow->listed[at]; at += FULLWORD) {
        struct instruction entry = fields_at(flow, at);
        if (entry.op != BC || entry.r != ALWAYS)
            return;
        flow->listed[at] = true;
        add_path(flow, at, registers);
    }
}

// A call may have its parameters after it. The system's macros branch round theirs with register 0
// or 1.
static bool follow_call(struct flow *flow, struct path *path, struct instruction i, int64_t target)
{
    path->registers.of[i.r] = path->at;
    add_path(flow, target, &path->registers);
    if (i.r <= 1 && target > path->at)
        return false;
    path->registers.of[0] = path->registers.of[1] = path->registers.of[ENTRY_REGISTER] = UNKNOWN;
    return looks_like_code(flow, path->at, 1);
}

// `path` is already past the instruction. Returns whether control passes on.
static bool follow(struct flow *flow, struct path *path, const struct s370_instruction *instruction)
{
    struct registers *registers = &path->registers;
    int64_t at = path->at - instruction->length;
    struct instruction i = fields_at(flow, at);
    int64_t target = instruction->relative ? at + instruction->distance
                     : i.op >= STH         ? address_of(registers, i)
                     : i.x                 ? registers->of[i.x]
                                           : UNKNOWN;
    bool links = i.op == BALR || i.op == BASR || i.op == BASSM;
    if (links && !i.x) {
        registers->of[i.r] = path->at;
    } else if (links || i.op == BAL || i.op == BAS || is_relative(i, BRAS)) {
        return follow_call(flow, path, i, target);
    } else if (i.op == RIL && i.x == LARL) {
        registers->of[i.r] = sum(target, 0);
    } else if (i.op == BC && i.x && i.base) {
        add_branch_table(flow, registers, i);
    } else if (((i.op == BC || i.op == BCR || is_relative(i, BRC)) && i.r) || i.op == BCT ||
               i.op == BCTR || i.op == BXH || i.op == BXLE ||
               (instruction->relative && !is_relative(i, BRC))) {
        add_path(flow, target, registers);
    } else if (i.op == EX && candidate(flow, target, CERTAIN_TEXT)) {
        APPEND(flow->atlas->job, flow->executed, target);
    } else if (i.op >= STH && i.op <= LAST_RX && i.op != LA && i.op != BC &&
               is_inside(flow, target)) {
        flow->operand[target] = true;
    }
    change_registers(flow, registers, i);
    return i.op == SVC ? looks_like_code(flow, path->at, 1) : !never_passes(i);
}

static void run_paths(struct flow *flow)
{
    while (flow->paths.count) {
        struct path path = flow->paths.items[--flow->paths.count];
        for (const struct s370_instruction *next;
             (next = candidate(flow, path.at, CERTAIN_TEXT));) {
            take(flow, path.at, next);
            path.at += next->length;
            if (!follow(flow, &path, next))
                break;
        }
    }
    while (flow->executed.count) {
        int64_t at = flow->executed.items[--flow->executed.count];
        const struct s370_instruction *instruction = candidate(flow, at, CERTAIN_TEXT);
        if (instruction)
            take(flow, at, instruction);
    }
}

static void enter(struct flow *flow, int64_t at, bool by_call)
{
    struct registers registers;
    for (int i = 0; i < REGISTERS; i++)
        registers.of[i] = by_call && i == ENTRY_REGISTER ? at : UNKNOWN;
    add_path(flow, at, &registers);
    run_paths(flow);
}

// Data items and address constants can be no part of an instruction.
static void take_data(struct flow *flow)
{
    const struct section *section = flow->section;
    int64_t bits = image_bits(&section->contents), reached = 0;
    struct place_run variables = places_within(&flow->atlas->variables, section, 0, bits);
    for (const struct place *v = variables.items; variables.count--; v++)
        for (reached = reached > v->offset ? reached : v->offset;
             reached < v->offset + v->size && reached < bits; reached += 8)
            flow->taken[reached / 8] = true;
    struct place_run fields = places_within(&flow->atlas->relocations, section, 0, bits);
    for (const struct place *field = fields.items; fields.count--; field++) {
        const struct relocation *r = field->entity;
        for (int64_t at = r->offset; at < r->offset + r->width && at < bits; at += 8)
            flow->taken[at / 8] |= r->kind != RELOCATION_RELATIVE && r->kind != RELOCATION_LINK;
    }
}

const bool *find_instructions(struct atlas *atlas, const struct s370_decoder *decoder,
                              const struct characters *characters, const struct section *section)
{
    struct job *job = atlas->job;
    int64_t size = section->contents.count;
    struct flow flow = {atlas,
                        decoder,
                        characters,
                        section,
                        allocate(job, size + 1, 1),
                        allocate(job, size + 1, 1),
                        allocate(job, size + 1, 1),
                        allocate(job, size + 1, 1)};
    take_data(&flow);
    const struct expr *entry = atlas->module->entry;
    if (expr_is(entry, EXPR_AT) && entry->section == section)
        enter(&flow, entry->n[0] / 8, true);
    if (looks_like_code(&flow, 0, 1))
        enter(&flow, 0, true);
    struct place_run labels = places_within(&atlas->labels, section, 0, size * 8);
    for (const struct place *label = labels.items; labels.count--; label++)
        if (!label->entity ||
            looks_like_code(&flow, label->offset / 8, 1)) // SYM items mark all data
            enter(&flow, label->offset / 8, label->entity);
    for (int64_t at = 0; at < size; at++)
        if (!flow.taken[at] && looks_like_code(&flow, at, SHORTEST_ROUTINE))
            enter(&flow, at, fields_at(&flow, at).base == ENTRY_REGISTER);
    return flow.begins;
}
