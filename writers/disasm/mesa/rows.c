// Rows for Mesa byte code, with the names of the Mesa Processor Principles of Operation.
//
// Each module's symbol stands at its code base, and control is followed from its function symbols.
// What is not reached is data. Positions count bytes, except those of rows.
#include "writers/disasm/rows.h"
#include "formats/mesa/bcd/code.h"
#include "ir/support/buffer.h"
#include "ir/support/text.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum { BYTE = 8, WORD = 16, LINK_BITS = 32, NIBBLE = 4, DATA_ROW = 8 };

struct module_code {
    const struct symbol *base;
    struct bcd_flow flow;
    LIST(int64_t) starts;
};

struct lister {
    struct job *job;
    struct atlas *atlas;
    bool all;
    LIST(struct module_code *) modules;
    struct places variables; // by scope, at their offsets in its frame; the unit's are its globals

    const struct section *section;
    const struct module_code **owners; // for each byte of the section that control reaches
    row_list rows;
};

static void *open_mesa(struct atlas *atlas, bool all)
{
    struct job *job = atlas->job;
    struct lister *lister = NEW(job, struct lister);
    *lister = (struct lister){job, atlas, all, .variables.spaces.job = job};
    struct map by_unit = {.job = job};
    EACH (symbol, atlas->module->symbols) {
        if (symbol->kind != SYMBOL_MODULE || !symbol->section || !symbol->unit)
            continue;
        struct module_code *code = NEW(job, struct module_code);
        code->base = symbol;
        APPEND(job, lister->modules, code);
        map_set_pointer(&by_unit, symbol->unit, code);
    }
    EACH (symbol, atlas->module->symbols) {
        struct module_code *code = map_find_pointer(&by_unit, symbol->unit);
        if (code && symbol->kind == SYMBOL_FUNCTION && symbol->section == code->base->section)
            APPEND(job, code->starts, (symbol->offset - code->base->offset) / BYTE);
    }
    EACH (scope, atlas->all_scopes)
        EACH (variable, scope->variables) {
            const struct expr *at = variable->location;
            if (expr_is(at, EXPR_GLOBAL) || (expr_is(at, EXPR_FRAME) && !at->n[0]))
                add_variable_place(atlas, &lister->variables, scope, at->n[at->op == EXPR_FRAME],
                                   variable);
        }
    return lister;
}

// The variable at a word of the frame, which the blocks of one procedure share.
static const char *local_name(struct lister *lister, int64_t at, int64_t word, int64_t bits)
{
    const char *name = NULL;
    for (const struct scope *scope = scope_at(lister->atlas, lister->section, at * BYTE);
         scope && scope->kind != SCOPE_UNIT && !name;
         scope = scope->kind == SCOPE_PROCEDURE ? NULL : scope->parent)
        name = variable_name(lister->atlas, &lister->variables, scope, word * WORD, bits);
    return name;
}

static const char *global_name(struct lister *lister, const struct module_code *code, int64_t word,
                               int64_t bits)
{
    return code ? variable_name(lister->atlas, &lister->variables, code->base->unit->scope,
                                word * WORD, bits)
                : NULL;
}

static const char *link_name(const struct lister *lister, const struct module_code *code,
                             int64_t number)
{
    if (!code)
        return NULL;
    EACH (range, code->base->unit->ranges) {
        const struct place *link =
            range->section->kind == SECTION_TABLE && number * LINK_BITS < range->size
                ? place_at(&lister->atlas->relocations, range->section,
                           range->offset + number * LINK_BITS)
                : NULL;
        if (link)
            return link->name;
    }
    return NULL;
}

enum referent { LOCAL, GLOBAL, LINK };

// The stems of the instructions that name a word of a frame, or a link, by their number. `bits` is
// what they move, or 0 if they take an address.
static const struct stem {
    const char *letters;
    enum referent referent;
    int64_t bits;
} stems[] = {
    {"LL", LOCAL, WORD},
    {"LLD", LOCAL, 2 * WORD},
    {"SL", LOCAL, WORD},
    {"SLD", LOCAL, 2 * WORD},
    {"PL", LOCAL, WORD},
    {"PLD", LOCAL, 2 * WORD},
    {"LA", LOCAL, 0},
    {"LG", GLOBAL, WORD},
    {"LGD", GLOBAL, 2 * WORD},
    {"SG", GLOBAL, WORD},
    {"SGD", GLOBAL, 2 * WORD},
    {"GA", GLOBAL, 0},
    {"EFC", LINK},
    {"LLK", LINK},
    {"RKI", LINK},
    {"RKDI", LINK},
};

// These go through a pointer in a frame, whose word is the first of their pair.
static const struct stem indirect[] = {
    {"RLIP", LOCAL, WORD},       {"RLILP", LOCAL, 2 * WORD},  {"RLDIP", LOCAL, WORD},
    {"RLDILP", LOCAL, 2 * WORD}, {"WLIP", LOCAL, WORD},       {"WLILP", LOCAL, 2 * WORD},
    {"WLDILP", LOCAL, 2 * WORD}, {"RLIPF", LOCAL, WORD},      {"RLILPF", LOCAL, 2 * WORD},
    {"RGIP", GLOBAL, WORD},      {"RGILP", GLOBAL, 2 * WORD}, {"RLI00", LOCAL, WORD},
    {"RLI01", LOCAL, WORD},      {"RLI02", LOCAL, WORD},      {"RLI03", LOCAL, WORD},
    {"RLDI00", LOCAL, WORD},
};

static const char *referent_name(struct lister *lister, const struct module_code *code, int64_t at,
                                 const struct stem *stem, int64_t number)
{
    if (stem->referent == LINK)
        return link_name(lister, code, number);
    return stem->referent == LOCAL ? local_name(lister, at, number, stem->bits)
                                   : global_name(lister, code, number, stem->bits);
}

static const char *comment_on(struct lister *lister, const struct module_code *code, int64_t at,
                              const struct bcd_instruction *op)
{
    for (const struct stem *stem = stems; stem < stems + COUNT(stems); stem++)
        if (bcd_number_after(op, stem->letters) >= 0)
            return referent_name(lister, code, at, stem, bcd_number_after(op, stem->letters));
    for (const struct stem *stem = indirect; stem < indirect + COUNT(indirect); stem++) {
        const char *name = same_text(op->name, stem->letters)
                               ? referent_name(lister, code, at, stem, op->operands[0] >> NIBBLE)
                               : NULL;
        if (name)
            return format_text(lister->job, "through %s", name);
    }
    int64_t target = *op->forms == 'c' ? op->operands[0] : -1;
    if (code && same_text(op->name, "CATCH") && (size_t)op->operands[0] < code->flow.phrases.count)
        target = code->flow.phrases.items[op->operands[0]];
    const struct place *label =
        code && target >= 0
            ? place_at(&lister->atlas->labels, lister->section, code->base->offset + target * BYTE)
            : NULL;
    return label ? label->name : NULL;
}

static const char *address_of(const struct lister *lister, int64_t at)
{
    return format_text(lister->job, "%06" PRIX64, lister->section->address / BYTE + at);
}

static const char *operands_of(const struct lister *lister, const struct module_code *code,
                               const struct bcd_instruction *op)
{
    struct buffer text = {.job = lister->job};
    int64_t base = code ? code->base->offset / BYTE : 0;
    for (size_t i = 0; op->forms[i]; i++) {
        int64_t operand = op->operands[i], high = operand >> NIBBLE,
                low = operand & low_bits(NIBBLE);
        if (strchr("jk", op->forms[i]))
            continue;
        buffer_add_text(&text, i ? ", " : "");
        if (op->forms[i] == 'c' || same_text(op->name, "JIB") || same_text(op->name, "JIW"))
            buffer_add_text(&text,
                            address_of(lister, base + operand * (op->forms[i] == 'c' ? 1 : 2)));
        else if (op->forms[i] == 'f')
            buffer_printf(&text, "[%" PRId64 "..%" PRId64 "]", high, high + low);
        else if (op->forms[i] == 'p' && op->target < 0)
            buffer_printf(&text, "%" PRId64 ", %" PRId64, high, low);
        else
            buffer_printf(&text, "%" PRId64, op->forms[i] == 'p' ? high : operand);
    }
    if (op->target >= 0)
        buffer_printf(&text, "%s%s", text.size ? ", " : "", address_of(lister, op->target));
    return buffer_text(&text);
}

static struct row new_row(const struct lister *lister, int64_t at, int64_t size,
                          const char *mnemonic)
{
    const char *digits = format_text(lister->job, "%0*" PRIX64, (int)size * 2,
                                     image_get(&lister->section->contents, at * BYTE, size * BYTE));
    return (struct row){at * BYTE, size * BYTE, digits, mnemonic, digits};
}

static enum bcd_mark mark_at(const struct lister *lister, int64_t at)
{
    const struct module_code *code = lister->owners[at];
    return code ? code->flow.marks[at - code->base->offset / BYTE] : BCD_UNREACHED;
}

// Data ends where something else begins, or at the end of its row.
static struct row data_row(const struct lister *lister, int64_t at)
{
    const struct image *contents = &lister->section->contents;
    int64_t limit = next_boundary(lister->atlas, lister->section, at * BYTE, image_bits(contents)) /
                    BYTE,
            end = at + 1;
    enum bcd_mark mark = mark_at(lister, at);
    while (end < limit && mark_at(lister, end) == mark &&
           (end - at < DATA_ROW || !contents->octets[end - 1]))
        end++;
    int64_t zeros = mark ? 0 : zero_run(lister->section, at * BYTE, end * BYTE);
    if (zeros)
        return (struct row){at * BYTE, zeros, "", "data",
                            format_text(lister->job, "%" PRId64 " zero bytes", zeros / BYTE)};
    struct row row = new_row(lister, at, end - at < DATA_ROW ? end - at : DATA_ROW, "data");
    char *text = copy_text(lister->job, (const char *)contents->octets + at, row.size / BYTE);
    size_t letters = 0;
    for (int64_t i = 0; i < row.size / BYTE; i++) {
        letters += isalpha((unsigned char)text[i]) != 0;
        text[i] = text[i] >= ' ' && text[i] <= '~' ? text[i] : (char)'.';
    }
    if (mark == BCD_JUMP_TABLE)
        row.comment = "jump table";
    else if (letters > 1 && letters * 2 * BYTE >= (size_t)row.size)
        row.comment = format_text(lister->job, "\"%s\"", text);
    return row;
}

static struct row row_at(struct lister *lister, int64_t at)
{
    const struct image *contents = &lister->section->contents;
    const struct module_code *code = lister->owners[at];
    enum bcd_mark mark = mark_at(lister, at);
    if (mark == BCD_FRAME_SIZE) {
        struct row row = new_row(lister, at, 1, "fsi");
        row.operands = format_text(lister->job, "%d", contents->octets[at]);
        return row;
    }
    struct bcd_instruction op = bcd_decode((struct bytes){contents->octets, contents->count}, at);
    bool whole = *op.name && (mark == BCD_OPCODE || lister->all);
    for (int64_t i = 1; whole && i < op.length; i++)
        whole = mark == BCD_OPCODE || mark_at(lister, at + i) == mark;
    if (!whole)
        return lister->all ? new_row(lister, at, 1, "data") : data_row(lister, at);
    struct row row =
        new_row(lister, at, op.length, copy_text(lister->job, op.name, strlen(op.name)));
    row.operands = operands_of(lister, code, &op);
    row.comment = comment_on(lister, code, at, &op);
    return row;
}

static row_list mesa_rows(void *state, const struct section *section)
{
    struct lister *lister = state;
    size_t size = section->contents.count;
    lister->section = section;
    lister->rows = (row_list){0};
    lister->owners = allocate(lister->job, size + 1, sizeof *lister->owners);
    EACH (code, lister->modules) {
        if (code->base->section != section || !code->starts.count)
            continue;
        code->flow = bcd_flow_new(lister->job, section, code->base->offset);
        bcd_follow(&code->flow, code->starts.items, code->starts.count);
        for (size_t i = 0; i < code->flow.code.size; i++)
            if (code->flow.marks[i])
                lister->owners[code->base->offset / BYTE + i] = code;
    }
    for (int64_t at = 0; at < (int64_t)size;
         at += lister->rows.items[lister->rows.count - 1].size / BYTE)
        APPEND(lister->job, lister->rows, row_at(lister, at));
    return lister->rows;
}

const struct disassembler mesa_disassembler = {open_mesa, mesa_rows};
