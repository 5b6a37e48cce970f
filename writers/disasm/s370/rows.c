// Rows for an S/370 section. Branches go through base registers, which a deck does not describe,
// so control cannot be followed. Instead each byte is taken for an instruction unless something
// says otherwise: a relocation, a SYM card's data item, a run of zeros or a run of EBCDIC text.
//
// Offsets in this file count bytes, except those of places and rows.
#include "writers/disasm/rows.h"
#include "formats/ebcdic.h"
#include "ir/support/buffer.h"
#include "writers/disasm/s370/objdump.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    RAW_BYTES = 8,     // shown in a row
    TEXT_BYTES = 16,   // in one row of characters
    SHORTEST_TEXT = 8, // that instructions seldom imitate
    FULLWORD = 4,
    ADDRESS_BITS = 24,
};

struct lister {
    struct job *job;
    struct atlas *atlas;
    const struct s370_decoder *decoder;
    bool all;
    char characters[256]; // for each EBCDIC code, its ASCII if that is printable

    const struct section *section;
    row_list rows;
    int64_t data_end; // all before this is known to be data
    bool in_text;     // the last row was characters, and more follow
    bool in_code;     // the last row was an instruction that control may pass
};

static const char *hex_text(const struct lister *lister, int64_t at, int64_t count)
{
    struct buffer text = {.job = lister->job};
    for (int64_t i = 0; i < count; i++)
        buffer_printf(&text, "%02" PRIX64, image_unit(&lister->section->contents, at + i));
    return buffer_text(&text);
}

// The functions that add a row return how many bytes it took.
static int64_t add_row(struct lister *lister, int64_t at, int64_t count, const char *mnemonic,
                       const char *operands, const char *comment)
{
    const char *raw = hex_text(lister, at, count < RAW_BYTES ? count : RAW_BYTES);
    APPEND(lister->job, lister->rows, {at * 8, count * 8, raw, mnemonic, operands, comment});
    lister->in_code = lister->in_text = false;
    return count;
}

static char character_at(const struct lister *lister, int64_t at)
{
    return lister->characters[image_unit(&lister->section->contents, at)];
}

// How many characters there are, up to a row's worth. Unless the bytes are known to be data, only
// the commonest count.
static int64_t text_length(const struct lister *lister, int64_t at, int64_t end, bool known)
{
    int64_t count = 0;
    for (; at + count < end && count < TEXT_BYTES; count++) {
        char c = character_at(lister, at + count);
        if (!c || (!known && !isalnum(c) && !strchr(" .,-/()=:*", c)))
            break;
    }
    return count;
}

static int64_t add_text(struct lister *lister, int64_t at, int64_t count)
{
    struct buffer text = {.job = lister->job};
    for (int64_t i = 0; i < count; i++) {
        char c = character_at(lister, at + i);
        buffer_add(&text, (char[]){c, c}, c == '\'' || c == '&' ? 2 : 1);
    }
    add_row(lister, at, count, "dc", format_text(lister->job, "c'%s'", buffer_text(&text)), NULL);
    lister->in_text = count == TEXT_BYTES;
    return count;
}

static int64_t add_hex(struct lister *lister, int64_t at, int64_t count)
{
    const char *operand = format_text(lister->job, "x'%s'", hex_text(lister, at, count));
    return add_row(lister, at, count, "dc", operand, NULL);
}

static bool is_relative(const struct relocation *relocation)
{
    return relocation->kind == RELOCATION_RELATIVE || relocation->kind == RELOCATION_LINK;
}

// A lone target in this module goes by the name of that very place, if it has one. Programs keep
// flags in the byte above a 24-bit address.
static const char *label_of_target(struct lister *lister, const struct relocation *relocation)
{
    const struct symbol *symbol = relocation->symbol;
    const struct section *section = symbol ? symbol->section : relocation->target;
    int64_t addend = relocation->addend & low_bits(ADDRESS_BITS);
    uint32_t flags = relocation->addend - addend;
    if (!section || relocation->subtract || !addend || addend > section->size / 8)
        return NULL;
    const char *name =
        place_name(lister->atlas, section, (symbol ? symbol->offset : 0) + addend * 8, 0);
    return name && flags ? format_text(lister->job, "%s+x'%08" PRIX32 "'", name, flags) : name;
}

static void add_terms(struct buffer *text, struct place_run terms, bool subtracted)
{
    for (size_t i = 0; i < terms.count; i++) {
        const struct relocation *term = terms.items[i].entity;
        const char *name = terms.items[i].name ? terms.items[i].name : "0";
        if (term->subtract == subtracted)
            buffer_printf(text, "%s%s", subtracted ? "-" : text->size ? "+" : "", name);
    }
}

static const char *field_expression(struct lister *lister, struct place_run terms)
{
    const struct relocation *first = terms.items[0].entity;
    const char *label = terms.count == 1 ? label_of_target(lister, first) : NULL;
    if (label)
        return label;
    struct buffer text = {.job = lister->job};
    add_terms(&text, terms, false);
    add_terms(&text, terms, true);
    if (first->addend)
        buffer_printf(&text, "%+" PRId64, first->addend);
    return buffer_text(&text);
}

static int64_t add_address_constant(struct lister *lister, int64_t at, struct place_run terms)
{
    const struct relocation *first = terms.items[0].entity;
    int64_t count = round_up(first->width, 8) / 8;
    if (first->kind == RELOCATION_DUMMY_LENGTH)
        return add_row(lister, at, count, "cxd", "", NULL);
    const char *type = first->kind == RELOCATION_CALL           ? "v"
                       : first->kind == RELOCATION_DUMMY_OFFSET ? "q"
                                                                : "a";
    const char *length = count == FULLWORD ? "" : format_text(lister->job, "l%" PRId64, count);
    const char *origin = is_relative(first) ? "-*" : "";
    return add_row(lister, at, count, "dc",
                   format_text(lister->job, "%s%s(%s%s)", type, length,
                               field_expression(lister, terms), origin),
                   NULL);
}

// A routine often begins `b N(,15)`, round its name. Register 15 holds the entry's address.
static void notice_eyecatcher(struct lister *lister, int64_t at, int64_t end)
{
    enum { BRANCH_FROM_15 = 0x47F0F, OPCODE_BITS = 20, DISPLACEMENT_BITS = 12, SHORTEST_NAME = 4 };
    const struct image *bytes = &lister->section->contents;
    if (lister->all || image_get(bytes, at * 8, OPCODE_BITS) != BRANCH_FROM_15 ||
        (at && !place_at(&lister->atlas->labels, lister->section, at * 8)))
        return;
    int64_t target = at + image_get(bytes, at * 8 + OPCODE_BITS, DISPLACEMENT_BITS);
    int64_t name = at + FULLWORD + !character_at(lister, at + FULLWORD); // a length may come first
    if (text_length(lister, name, target < end ? target : end, false) >= SHORTEST_NAME)
        lister->data_end = target;
}

static int64_t add_instruction(struct lister *lister, int64_t at,
                               const struct s370_instruction *instruction)
{
    const struct section *section = lister->section;
    const char *operands = instruction->operands, *comment = NULL;
    struct place_run terms =
        places_within(&lister->atlas->relocations, section, at * 8, instruction->length * 8);
    if (instruction->relative) {
        int64_t target = at + instruction->distance;
        operands = format_text(lister->job, "%s0x%" PRIX32, operands,
                               (uint32_t)(section->address / 8 + target));
        comment = place_name(lister->atlas, section, target * 8, 0);
    }
    if (terms.count)
        comment = terms.items[0].name;
    add_row(lister, at, instruction->length, instruction->mnemonic, operands, comment);
    lister->in_code = !same_text(instruction->mnemonic, "b") &&
                      !same_text(instruction->mnemonic, "br") &&
                      !same_text(instruction->mnemonic, "j");
    return instruction->length;
}

// Where the next relocated field begins, or else `end`. Only an instruction holds a relative one.
static int64_t next_field(const struct lister *lister, int64_t at, int64_t end, bool relative_too)
{
    const struct place *next =
        place_after(&lister->atlas->relocations, lister->section, at * 8 + 7);
    const struct relocation *relocation = next ? next->entity : NULL;
    if (!relocation || (is_relative(relocation) && !relative_too))
        return end;
    return next->offset / 8 < end ? next->offset / 8 : end;
}

static int64_t add_known_data(struct lister *lister, int64_t at, int64_t end,
                              const struct variable *variable)
{
    const struct type *type = variable ? type_resolve(variable->type) : NULL;
    if (type && type->kind == TYPE_ARRAY)
        type = type_resolve(type->target);
    bool may_be_text = !type || type->kind == TYPE_STRING || type->kind == TYPE_CHARACTER;
    int64_t characters = may_be_text ? text_length(lister, at, end, true) : 0;
    if (characters)
        return add_text(lister, at, characters);
    int64_t count = 1;
    while (count < RAW_BYTES && at + count < end &&
           !(may_be_text && text_length(lister, at + count, end, true) >= FULLWORD))
        count++;
    return add_hex(lister, at, count);
}

// With no relocation, a relative address cannot leave the section.
static bool stays_inside(const struct lister *lister, int64_t at,
                         const struct s370_instruction *instruction)
{
    int64_t target = at + instruction->distance;
    return target >= 0 && target <= lister->section->size / 8;
}

static int64_t add_unknown(struct lister *lister, int64_t at, int64_t label, int64_t end)
{
    int64_t characters = lister->all ? 0 : text_length(lister, at, end, false);
    if (characters >= (lister->in_text ? 1 : SHORTEST_TEXT))
        return add_text(lister, at, characters);
    const struct s370_instruction *instruction = s370_decode(lister->decoder, lister->section, at);
    if (instruction && at + instruction->length <= next_field(lister, at, label, false) &&
        (lister->all || at + instruction->length > end || stays_inside(lister, at, instruction))) {
        notice_eyecatcher(lister, at, end);
        return add_instruction(lister, at, instruction);
    }
    // Among constants, a small number's second half would often pass for an instruction.
    bool number = !lister->all && !lister->in_code && at % FULLWORD == 0 &&
                  !image_unit(&lister->section->contents, at);
    int64_t count = number ? FULLWORD : 2 - at % 2;
    return add_hex(lister, at, count < end - at ? count : end - at);
}

static int64_t add_next(struct lister *lister, int64_t at)
{
    const struct section *section = lister->section;
    struct place_run terms = places_within(&lister->atlas->relocations, section, at * 8, 8);
    if (terms.count)
        return add_address_constant(lister, at, terms);
    int64_t label =
        next_boundary(lister->atlas, section, at * 8, image_bits(&section->contents)) / 8;
    int64_t end = next_field(lister, at, label, true);
    const struct place *item = place_around(&lister->atlas->variables, section, at * 8);
    int64_t data_end = item && !lister->all ? (item->offset + item->size) / 8 : 0;
    const struct variable *variable = item && data_end > at ? item->entity : NULL;
    if (!variable)
        data_end = lister->data_end;
    if (data_end > at && data_end < end)
        end = data_end;
    int64_t zeros = zero_run(section, at * 8, end * 8) / 8;
    // The last zeros may begin a number.
    if (zeros && at + zeros < end)
        zeros -= (at + zeros) % 2;
    if (zeros)
        return add_row(lister, at, zeros, "dc", format_text(lister->job, "%" PRId64 "x'00'", zeros),
                       NULL);
    if (data_end > at)
        return add_known_data(lister, at, end, variable);
    return add_unknown(lister, at, label, end);
}

static void *open_s370(struct atlas *atlas, bool all)
{
    struct lister *lister = NEW(atlas->job, struct lister);
    *lister = (struct lister){atlas->job, atlas, s370_decoder_new(atlas->module), .all = all};
    for (size_t code = 0; code < COUNT(lister->characters); code++) {
        const char *text = ebcdic_decode(atlas->job, (struct bytes){&(uint8_t){code}, 1});
        lister->characters[code] = *text >= ' ' && *text <= '~' ? *text : 0;
    }
    return lister;
}

static row_list s370_rows(void *state, const struct section *section)
{
    struct lister lister = *(const struct lister *)state;
    lister.section = section;
    for (int64_t at = 0; at < (int64_t)section->contents.count;)
        at += add_next(&lister, at);
    return lister.rows;
}

const struct disassembler s370_disassembler = {open_s370, s370_rows};
