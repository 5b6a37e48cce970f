// Finds a module's instructions by following control: see code.h.
#include "formats/layout.h"
#include "formats/mesa/bcd/code.h"

#include <inttypes.h>
#include <string.h>

#define PREFIX(F) F(catch_tables, 48, 16, UNSIGNED)
RECORD(prefix, "code prefix", 64, PREFIX)

enum { WORD = 16, WORD_BYTES = 2, LONGEST_CODE = 1 << 16, CATCH_EXIT = 3 };

static int64_t word_at(const struct bcd_flow *flow, int64_t at)
{
    struct image image = image_of_bytes(flow->code);
    return image_get(&image, at * 8, WORD);
}

static bool holds(const struct bcd_flow *flow, int64_t at, int64_t size)
{
    return at >= BCD_PREFIX_BYTES && at + size <= (int64_t)flow->code.size;
}

// The catch tables begin with the number of phrases and their addresses.
struct bcd_flow bcd_flow_new(struct job *job, const struct section *section, int64_t base)
{
    size_t start = base / 8,
           size = start < section->contents.count ? section->contents.count - start : 0;
    struct bcd_flow flow = {job,
                            {size ? section->contents.octets + start : NULL,
                             size < LONGEST_CODE ? size : LONGEST_CODE}};
    flow.marks = allocate(job, flow.code.size + 1, 1);
    struct prefix prefix;
    decode_at(&prefix_layout, flow.code, 0, &prefix);
    int64_t count = word_at(&flow, prefix.catch_tables);
    if (holds(&flow, prefix.catch_tables, (1 + count) * WORD_BYTES))
        for (int64_t i = 1; i <= count; i++)
            APPEND(job, flow.phrases, word_at(&flow, prefix.catch_tables + i * WORD_BYTES));
    return flow;
}

typedef LIST(int64_t) addresses;

static bool take(struct bcd_flow *flow, int64_t at, int64_t size, enum bcd_mark first,
                 enum bcd_mark rest)
{
    if (size <= 0 || !holds(flow, at, size))
        return false;
    for (int64_t i = 0; i < size; i++)
        if (flow->marks[at + i])
            return false;
    memset(flow->marks + at, rest, size);
    flow->marks[at] = first;
    return true;
}

// JIB and JIW give the word at which their table lies, and the instruction before gives its length.
static void follow_table(struct bcd_flow *flow, int64_t at, const struct bcd_instruction *jump,
                         int64_t count, addresses *waiting)
{
    int64_t size = same_text(jump->name, "JIB") ? 1 : WORD_BYTES,
            table = jump->operands[0] * WORD_BYTES;
    if (!take(flow, table, count * size, BCD_JUMP_TABLE, BCD_JUMP_TABLE))
        return;
    for (int64_t i = 0; i < count; i++)
        APPEND(flow->job, *waiting,
               at + (size == 1 ? flow->code.data[table + i]
                               : sign_extend(word_at(flow, table + i * size), WORD)));
}

// A catch phrase leaves for an address by returning it, with the number 3.
static void follow_run(struct bcd_flow *flow, int64_t at, bool in_phrase, addresses *waiting,
                       addresses *exits)
{
    int64_t literals[2] = {-1, -1}; // that the last two instructions pushed
    for (bool ends = false; !ends && holds(flow, at, 1);) {
        struct bcd_instruction op = bcd_decode(flow->code, at);
        if (!*op.name || !take(flow, at, op.length, BCD_OPCODE, BCD_OPERAND))
            return;
        if (op.target >= 0)
            APPEND(flow->job, *waiting, op.target);
        if (same_text(op.name, "JIB") || same_text(op.name, "JIW"))
            follow_table(flow, at, &op, literals[1], waiting);
        struct bcd_instruction next = bcd_decode(flow->code, at + op.length);
        literals[0] = literals[1];
        literals[1] = bcd_number_after(&op, "LI");
        if (in_phrase && literals[1] == CATCH_EXIT && same_text(next.name, "RET"))
            APPEND(flow->job, *exits, literals[0]);
        at += op.length;
        ends = op.ends;
    }
}

static void follow_all(struct bcd_flow *flow, addresses *waiting, bool in_phrase, addresses *exits)
{
    for (size_t i = 0; i < waiting->count; i++)
        follow_run(flow, waiting->items[i], in_phrase, waiting, exits);
}

void bcd_follow(struct bcd_flow *flow, const int64_t *starts, size_t count)
{
    addresses phrases = {0}, procedures = {0};
    for (size_t i = 0; i < flow->phrases.count; i++)
        if (take(flow, flow->phrases.items[i], 1, BCD_FRAME_SIZE, BCD_FRAME_SIZE))
            APPEND(flow->job, phrases, flow->phrases.items[i] + 1);
    for (size_t i = 0; i < count; i++)
        if (take(flow, starts[i], 1, BCD_FRAME_SIZE, BCD_FRAME_SIZE))
            APPEND(flow->job, procedures, starts[i] + 1);
    follow_all(flow, &procedures, false, NULL);
    procedures.count = 0;
    follow_all(flow, &phrases, true, &procedures);
    follow_all(flow, &procedures, false, NULL);
}

int64_t bcd_extent(const struct bcd_flow *flow, int64_t start)
{
    if (!holds(flow, start, 1))
        return 0;
    int64_t end = start + 1;
    for (int64_t at = end; at < (int64_t)flow->code.size && flow->marks[at] != BCD_FRAME_SIZE; at++)
        if (flow->marks[at] == BCD_OPCODE || flow->marks[at] == BCD_OPERAND)
            end = at + 1;
    return end - start;
}

const char *bcd_entry_name(struct job *job, const char *module, int64_t entry)
{
    return format_text(job, "%s.procedure.%" PRId64, module, entry);
}

const char *bcd_phrase_name(struct job *job, const char *module, int64_t phrase)
{
    return format_text(job, "%s.catch.%" PRId64, module, phrase);
}

bool bcd_is_phrase_name(const char *name)
{
    return name && strstr(name, ".catch.");
}
