// Rows for an MCP code segment, in the notation of the compilers' listings.
//
// Operators are decoded one after another. Following control adds two things: places where one is
// known to begin, and the lexical level of the code, without which an address couple may have
// several readings. Positions count syllables, except those of rows.
#include "writers/disasm/rows.h"
#include "formats/ebcdic.h"
#include "formats/mcp/flow.h"
#include "formats/mcp/meaning.h"
#include "formats/mcp/operators.h"
#include "ir/spell/notation.h"
#include "ir/support/text.h"

#include <inttypes.h>

enum { HIGHEST_LEVEL = 15, DISPLACEMENT_BITS = 20 };

struct lister {
    struct job *job;
    struct atlas *atlas;
    struct mcp_flow flow;
    struct places cells; // the variables of each scope, by their couples

    const struct section *section;
    const struct syllables *syllables;
    row_list rows;
};

static int64_t cell_key(int64_t level, int64_t displacement)
{
    return (level & HIGHEST_LEVEL) << DISPLACEMENT_BITS |
           (displacement & low_bits(DISPLACEMENT_BITS));
}

static int64_t level_of(const struct scope *scope)
{
    if (scope->kind == SCOPE_UNIT)
        return OUTER_LEVEL;
    int64_t around = level_of(scope->parent);
    return scope->kind == SCOPE_PROCEDURE ? mcp_usual_level(scope, around) : around;
}

static void *open_mcp(struct atlas *atlas, bool all)
{
    (void)all;
    struct lister *lister = NEW(atlas->job, struct lister);
    *lister =
        (struct lister){atlas->job, atlas, mcp_flow_new(atlas->module), {.spaces.job = atlas->job}};
    const struct expr *entry = atlas->module->entry;
    if (expr_is(entry, EXPR_AT))
        mcp_routine_at(&lister->flow, entry->section, entry->n[0] / SYLLABLE_BITS, OUTER_LEVEL);
    mcp_follow_hidden(&lister->flow);
    EACH (scope, atlas->all_scopes) {
        struct range start = expr_is(scope->entry, EXPR_AT)
                                 ? (struct range){scope->entry->section, scope->entry->n[0]}
                                 : scope->code;
        if (scope->kind == SCOPE_PROCEDURE)
            mcp_routine_at(&lister->flow, start.section, start.offset / SYLLABLE_BITS,
                           level_of(scope));
        mcp_follow(&lister->flow);
        EACH (variable, scope->variables)
            if (variable->name && expr_is(variable->location, EXPR_COUPLE))
                add_place(
                    &lister->cells, scope,
                    (struct place){cell_key(variable->location->n[0], variable->location->n[1]),
                                   .name = variable->name});
    }
    return lister;
}

static const struct scope *scope_of(const struct lister *lister, const struct routine *routine)
{
    return scope_at(lister->atlas, routine->section, routine->entry * SYLLABLE_BITS);
}

static const char *name_in_scope(const struct lister *lister, const struct scope *scope,
                                 struct address_couple couple)
{
    for (; scope; scope = scope->parent) {
        const struct place *cell =
            place_at(&lister->cells, scope, cell_key(couple.lex_level, couple.displacement));
        if (cell)
            return brief(lister->job, cell->name);
    }
    return NULL;
}

// A routine that no table lists sees the variables of those that build it.
static const char *couple_name(const struct lister *lister, int64_t at,
                               struct address_couple couple)
{
    const struct routine *routine = lister->syllables->owner[at];
    const char *name =
        routine ? NULL
                : name_in_scope(
                      lister, scope_at(lister->atlas, lister->section, at * SYLLABLE_BITS), couple);
    for (; routine && !name; routine = routine->builder)
        name = name_in_scope(lister, scope_of(lister, routine), couple);
    const struct place *reference =
        place_at(&lister->atlas->relocations, lister->section, at * SYLLABLE_BITS);
    return name || !reference ? name : reference->name;
}

static const char *digits(const struct lister *lister, int64_t at, int64_t count)
{
    return format_text(
        lister->job, "%0*" PRIX64, (int)count * 2,
        image_get(&lister->section->contents, at * SYLLABLE_BITS, count * SYLLABLE_BITS));
}

static const char *hex_literal(const struct lister *lister, int64_t at, int64_t count)
{
    return format_text(lister->job, "4\"%s\"", digits(lister, at, count));
}

static void describe_couple(const struct lister *lister, int64_t at, uint64_t operand,
                            struct row *row)
{
    const struct routine *routine = lister->syllables->owner[at];
    const struct scope *scope = scope_at(lister->atlas, lister->section, at * SYLLABLE_BITS);
    int64_t level = routine ? routine->level : scope ? level_of(scope) : OUTER_LEVEL;
    struct address_couple couple = mcp_couple_of(operand, level);
    row->operands = couple_text(lister->job, couple.lex_level, couple.displacement);
    row->comment = couple_name(lister, at, couple);
    if (!routine && couple.lex_level != mcp_couple_of(operand, HIGHEST_LEVEL).lex_level &&
        !row->comment)
        row->comment = format_text(lister->job, "if this runs at level %" PRId64, level);
}

static const char *field_text(const struct lister *lister, int64_t at, int64_t length)
{
    struct buffer text = {.job = lister->job};
    for (int64_t i = 1; i < length; i++)
        buffer_printf(
            &text, "%s%" PRIu64, i > 1 ? ":" : "",
            image_get(&lister->section->contents, (at + i) * SYLLABLE_BITS, SYLLABLE_BITS));
    return buffer_text(&text);
}

// A literal of letters, digits and blanks is shown as text too.
static const char *word_as_text(struct job *job, uint64_t word)
{
    struct image octets = image_new(job, SYLLABLE_BITS, WORD_SYLLABLES);
    image_put(job, &octets, 0, WORD_BITS, word);
    const char *text = ebcdic_decode(job, (struct bytes){octets.octets, octets.count});
    for (const char *c = text; *c; c++)
        if (*c < ' ' || *c > '~')
            return NULL;
    return format_text(job, "\"%s\"", text);
}

static void add_word(struct lister *lister, const struct mcp_operator *op)
{
    int64_t at = op->end - WORD_SYLLABLES;
    struct row row = {at * SYLLABLE_BITS, WORD_BITS, digits(lister, at, WORD_SYLLABLES), "word",
                      hex_literal(lister, at, WORD_SYLLABLES)};
    if (op->code == MPCW && mcp_pointer_is_sound(op->operand)) {
        struct code_address address = mcp_pointer_address(op->operand);
        const struct scope *scope =
            scope_at(lister->atlas, map_find_number(&lister->flow.segments, address.segment),
                     mcp_address_offset(address));
        row.mnemonic = "pcw";
        row.operands = mcp_address_text(lister->job, address);
        row.comment = scope ? brief(lister->job, scope->name) : NULL;
    } else {
        row.comment = word_as_text(lister->job, op->operand);
    }
    APPEND(lister->job, lister->rows, row);
}

static void add_operator(struct lister *lister, int64_t at, const struct mcp_operator *op)
{
    struct job *job = lister->job;
    int64_t end = op->form == WORD_OPERAND ? op->end - WORD_SYLLABLES : op->end;
    struct row row = {at * SYLLABLE_BITS, (end - at) * SYLLABLE_BITS,
                      digits(lister, at, op->length), op->name, ""};
    if (op->form == COUPLE_OPERAND)
        describe_couple(lister, at, op->operand, &row);
    else if (op->form == NUMBER_OPERAND)
        row.operands = format_text(job, "%" PRIu64, op->operand);
    else if (op->form == FIELD_OPERAND)
        row.operands = field_text(lister, at, op->length);
    else if (op->form == BRANCH_OPERAND)
        row.operands = format_text(job, "%04" PRIX64 ":%" PRIu64, op->operand / WORD_SYLLABLES,
                                   op->operand % WORD_SYLLABLES);
    else if (op->form == EDIT_OPERAND)
        row.operands = hex_literal(lister, at + 1, op->length - 1);
    const struct routine *routine = lister->syllables->owner[at];
    if (routine && routine->entry == at && !row.comment &&
        !place_at(&lister->atlas->labels, lister->section, row.offset))
        row.comment = "entry";
    APPEND(job, lister->rows, row);
    if (op->form == WORD_OPERAND)
        add_word(lister, op);
}

static row_list mcp_rows(void *state, const struct section *section)
{
    struct lister *lister = state;
    lister->section = section;
    lister->syllables = mcp_syllables(&lister->flow, section);
    lister->rows = (row_list){0};
    bool edit = false;
    for (int64_t at = 0; at < lister->syllables->count;) {
        struct mcp_operator op = mcp_operator_at(&section->contents, at, edit);
        int64_t end = at + 1;
        while (end < op.end && !lister->syllables->begins[end])
            end++;
        bool whole = op.name && end == op.end;
        end = whole || end < at + op.length ? end : at + op.length;
        if (whole)
            add_operator(lister, at, &op);
        else
            APPEND(lister->job, lister->rows,
                   {at * SYLLABLE_BITS, (end - at) * SYLLABLE_BITS, digits(lister, at, end - at),
                    "data", hex_literal(lister, at, end - at)});
        edit = whole && op.effect == STARTS_EDIT;
        at = end;
    }
    return lister->rows;
}

const struct disassembler mcp_disassembler = {open_mcp, mcp_rows};
