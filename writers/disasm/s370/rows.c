// Rows for an S/370 section: the instructions that flow.c finds, and the rest as constants.
//
// Offsets in this file count bytes, except those of places and rows.
#include "writers/disasm/rows.h"
#include "formats/ebcdic.h"
#include "ir/support/buffer.h"
#include "writers/disasm/s370/flow.h"

#include <inttypes.h>
#include <string.h>

enum {
    RAW_BYTES = 8,   // shown in a row
    TEXT_BYTES = 16, // in one row of characters
    FULLWORD = 4,
    ADDRESS_BITS = 24,
};

struct lister {
    struct job *job;
    struct atlas *atlas;
    const struct s370_decoder *decoder;
    bool all;
    struct characters characters;

    const struct section *section;
    row_list rows;
    const bool *instructions; // where they begin; NULL for wherever they can
    int64_t next_code;
    bool in_text; // the last row was characters, and more follow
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
    lister->in_text = false;
    return count;
}

static char character_at(const struct lister *lister, int64_t at)
{
    return lister->characters.ascii[image_unit(&lister->section->contents, at)];
}

// How many characters there are, up to a row's worth.
static int64_t text_length(const struct lister *lister, int64_t at, int64_t end)
{
    int64_t count = 0;
    while (at + count < end && count < TEXT_BYTES && character_at(lister, at + count))
        count++;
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
    return add_row(lister, at, instruction->length, instruction->mnemonic, operands, comment);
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
    int64_t characters = may_be_text ? text_length(lister, at, end) : 0;
    if (characters)
        return add_text(lister, at, characters);
    int64_t count = 1;
    while (count < RAW_BYTES && at + count < end &&
           !(may_be_text && text_length(lister, at + count, end) >= FULLWORD))
        count++;
    return add_hex(lister, at, count);
}

static bool begins_text(const struct lister *lister, int64_t at, int64_t end)
{
    return at + FULLWORD <= end &&
           plain_text_length(&lister->characters, lister->section, at, at + FULLWORD) == FULLWORD;
}

// Numbers go a word to a row.
static int64_t add_constant(struct lister *lister, int64_t at, int64_t end)
{
    int64_t characters = text_length(lister, at, end);
    if (characters && (lister->in_text || begins_text(lister, at, end)))
        return add_text(lister, at, characters);
    int64_t count = 1;
    while ((at + count) % FULLWORD && at + count < end && !begins_text(lister, at + count, end))
        count++;
    return add_hex(lister, at, count);
}

static int64_t add_anything(struct lister *lister, int64_t at, int64_t label, int64_t end)
{
    const struct s370_instruction *instruction = s370_decode(lister->decoder, lister->section, at);
    if (instruction && at + instruction->length <= next_field(lister, at, label, false))
        return add_instruction(lister, at, instruction);
    return add_hex(lister, at, at % 2 || at + 1 == end ? 1 : 2);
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
    if (lister->instructions && lister->instructions[at]) {
        const struct s370_instruction *instruction = s370_decode(lister->decoder, section, at);
        if (at + instruction->length <= label)
            return add_instruction(lister, at, instruction);
    }
    if (lister->instructions) {
        while (lister->next_code <= at || (lister->next_code < (int64_t)section->contents.count &&
                                           !lister->instructions[lister->next_code]))
            lister->next_code++;
        end = lister->next_code < end ? lister->next_code : end;
    }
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
    return lister->all ? add_anything(lister, at, label, end) : add_constant(lister, at, end);
}

static void *open_s370(struct atlas *atlas, bool all)
{
    struct lister *lister = NEW(atlas->job, struct lister);
    *lister = (struct lister){atlas->job, atlas, s370_decoder_new(atlas->module), .all = all};
    for (size_t code = 0; code < COUNT(lister->characters.ascii); code++) {
        const char *text = ebcdic_decode(atlas->job, (struct bytes){&(uint8_t){code}, 1});
        lister->characters.ascii[code] = *text >= ' ' && *text <= '~' ? *text : 0;
    }
    return lister;
}

static row_list s370_rows(void *state, const struct section *section)
{
    struct lister lister = *(const struct lister *)state;
    lister.section = section;
    if (!lister.all)
        lister.instructions =
            find_instructions(lister.atlas, lister.decoder, &lister.characters, section);
    for (int64_t at = 0; at < (int64_t)section->contents.count;)
        at += add_next(&lister, at);
    return lister.rows;
}

const struct disassembler s370_disassembler = {open_s370, s370_rows};
