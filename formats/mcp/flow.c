#include "formats/mcp/flow.h"

#include "formats/mcp/keys.h"
#include "formats/mcp/meaning.h"
#include "formats/mcp/operators.h"
#include "formats/mcp/words.h"

#include <inttypes.h>

const char *mcp_routine_name(struct job *job, struct code_address entry)
{
    return format_text(job, "proc_%04" PRIX64 "_%04" PRIX64 "_%" PRIX64, entry.segment, entry.word,
                       entry.syllable);
}

bool mcp_is_routine_name(const char *name)
{
    int64_t numbers[3];
    const char *rest = name ? mcp_match(name, "proc_#_#_#", numbers) : NULL;
    return (rest && !*rest) || same_text(name, OUTER_BLOCK_NAME);
}

bool mcp_is_found(const struct scope *scope)
{
    return mcp_is_routine_name(scope->name) && !scope->variables.count && !scope->scopes.count &&
           !get_value(scope->attributes, KEY_directory_entry);
}

struct mcp_flow mcp_flow_new(const struct module *module)
{
    struct job *job = module->job;
    struct mcp_flow flow = {job, module, .segments = {.job = job}, .syllables = {.job = job}};
    EACH (section, module->sections)
        if (section->kind == SECTION_CODE && mcp_named_index(section->name) >= 0)
            map_set_number(&flow.segments, mcp_named_index(section->name), section);
    return flow;
}

const struct syllables *mcp_syllables(struct mcp_flow *flow, const struct section *section)
{
    struct syllables *syllables = map_find_pointer(&flow->syllables, section);
    if (!syllables) {
        int64_t count = image_bits(&section->contents) / SYLLABLE_BITS;
        syllables = NEW(flow->job, struct syllables);
        *syllables = (struct syllables){allocate(flow->job, count, sizeof *syllables->owner),
                                        allocate(flow->job, count, sizeof(bool)), count};
        map_set_pointer(&flow->syllables, section, syllables);
    }
    return syllables;
}

struct routine *mcp_routine_at(struct mcp_flow *flow, struct section *section, int64_t entry,
                               int64_t level)
{
    const struct syllables *syllables = section ? mcp_syllables(flow, section) : NULL;
    if (!syllables || entry < 0 || entry >= syllables->count)
        return NULL;
    if (!syllables->owner[entry]) {
        struct routine *routine = syllables->owner[entry] = NEW(flow->job, struct routine);
        *routine = (struct routine){section, entry, level, .cell = -1};
        APPEND(flow->job, flow->routines, routine);
    }
    return syllables->owner[entry];
}

struct routine *mcp_routine_of(struct mcp_flow *flow, uint64_t pcw)
{
    struct code_address address = mcp_pointer_address(pcw);
    if (address.syllable >= WORD_SYLLABLES)
        return NULL;
    return mcp_routine_at(flow, map_find_number(&flow->segments, address.segment),
                          mcp_address_offset(address) / SYLLABLE_BITS, mcp_pointer_level(pcw));
}

struct walk {
    struct mcp_flow *flow;
    struct routine *routine;
    const struct syllables *syllables;
    LIST(int64_t) starts;
    int64_t cells; // pushed so far, or -1 once the stack building code is over or not understood
};

// A PCW of no higher level than its maker is that of a label, for a GO TO from inside.
static void take_pcw(struct walk *walk, uint64_t pcw)
{
    struct routine *routine = walk->routine;
    struct code_address address = mcp_pointer_address(pcw);
    if (mcp_pointer_level(pcw) <= routine->level) {
        if (mcp_pointer_level(pcw) == routine->level &&
            map_find_number(&walk->flow->segments, address.segment) == routine->section)
            APPEND(walk->flow->job, walk->starts, mcp_address_offset(address) / SYLLABLE_BITS);
        return;
    }
    struct routine *inner = mcp_routine_of(walk->flow, pcw);
    if (inner && !inner->builder && inner->level > routine->level) {
        inner->builder = routine;
        inner->cell = walk->cells;
    }
}

// A literal makes a cell, which STAG tags with the next one. XTND makes it two.
static int64_t cells_after(int64_t cells, const struct mcp_operator *op)
{
    bool pushes = op->code == ZERO || op->code == ONE || op->code == LT8 || op->code == LT16 ||
                  op->code == LT48 || op->code == MPCW || op->code == XTND;
    bool tags = op->code == VARI && op->operand == STAG;
    return cells < 0 ? -1 : pushes ? cells + 1 : tags ? cells - 1 : -1;
}

// Returns false if the operator overlaps one that is known.
static bool claim(struct walk *walk, int64_t at, int64_t end)
{
    for (int64_t i = at + 1; i < end; i++)
        if (walk->syllables->owner[i])
            return false;
    for (int64_t i = at; i < end; i++)
        walk->syllables->owner[i] = walk->routine;
    return walk->syllables->begins[at] = true;
}

// NVLD fills gaps, and traps if it is ever reached.
static void follow_from(struct walk *walk, int64_t at)
{
    struct routine *routine = walk->routine;
    for (bool edit = false; at < walk->syllables->count;) {
        struct routine *owner = walk->syllables->owner[at];
        if (owner && owner != routine && owner->level == routine->level && !owner->joined)
            routine->joined = owner;
        if (owner && (at != routine->entry || walk->syllables->begins[at]))
            return;
        struct mcp_operator op = mcp_operator_at(&routine->section->contents, at, edit);
        if (op.code == NVLD && at != routine->entry)
            return;
        if (!op.name || op.code == NVLD || !claim(walk, at, op.end)) {
            routine->incomplete = true;
            return;
        }
        if (op.form == BRANCH_OPERAND)
            APPEND(walk->flow->job, walk->starts, op.operand);
        if (op.form == WORD_OPERAND && op.code == MPCW)
            take_pcw(walk, op.operand);
        walk->cells = cells_after(walk->cells, &op);
        routine->incomplete |= op.effect == MAY_BRANCH_ANYWHERE || op.effect == BRANCHES_ANYWHERE;
        if (op.effect == BRANCHES || op.effect == RETURNS || op.effect == BRANCHES_ANYWHERE)
            return;
        edit = op.effect == STARTS_EDIT;
        at = op.end;
    }
}

void mcp_follow(struct mcp_flow *flow)
{
    while (flow->followed < flow->routines.count) {
        struct routine *routine = flow->routines.items[flow->followed++];
        struct walk walk = {flow, routine, mcp_syllables(flow, routine->section)};
        follow_from(&walk, routine->entry);
        walk.cells = -1;
        while (walk.starts.count)
            follow_from(&walk, walk.starts.items[--walk.starts.count]);
    }
}

void mcp_follow_hidden(struct mcp_flow *flow)
{
    mcp_follow(flow);
    EACH (section, flow->module->sections) {
        for (size_t i = 1; section->kind == SECTION_CODE && i < section->contents.count; i++) {
            uint64_t word = image_unit(&section->contents, i);
            if (mcp_follows_mpcw(&section->contents, i) &&
                !mcp_syllables(flow, section)->owner[i * WORD_SYLLABLES] &&
                mcp_pointer_is_sound(word) && mcp_pointer_level(word) > OUTER_LEVEL &&
                mcp_routine_of(flow, word))
                mcp_follow(flow);
        }
    }
}
