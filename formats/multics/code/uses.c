// A link is used as `pr4|N,*`. In assembler PR4 always leads to the linkage section. The compilers
// also keep other pointers there, so in their code it is followed from each load.
#include "formats/multics/code/uses.h"

#include "formats/multics/code/instruction.h"
#include "formats/multics/code/procedures.h"
#include "formats/multics/keys.h"
#include "formats/multics/tree/addressing.h"

enum { OPCODES = 2 * OPCODE_COUNT, LINKAGE_REGISTER = 4, LINKAGE_HEADER = 8 };
enum { OPCODE_SHIFT = 8, USES_REGISTER = 0100, REGISTER_SHIFT = 33 }; // in an instruction
static const uint64_t load_linkage = 0600044370120;                   // epp4 pr6|36,*

struct finder {
    const struct module *module;
    const struct use_taker *take;
    const struct section *text, *statics;
    const struct symbol **links, **in_text, **in_static; // by word
    int64_t link_words;
    bool *diverted; // by word: a forward transfer comes here with another pointer in PR4
    bool sets_register[OPCODES], transfers[OPCODES];
};

static const struct symbol **index_symbols(const struct module *module,
                                           const struct section *section)
{
    int64_t words = section ? section->contents.count : 0;
    const struct symbol **index = allocate(module->job, words + 1, sizeof *index);
    EACH (symbol, module->symbols) {
        int64_t word = symbol->offset / WORD;
        if (symbol->section == section && symbol->name && symbol->unit && word >= 0 &&
            word < words && (!index[word] || same_text(symbol->name, symbol->unit->name)))
            index[word] = symbol;
    }
    return index;
}

// The binder may have deleted the definition. If `sure`, the use then has only the component.
static void take_direct(const struct finder *f, const struct unit *unit,
                        const struct symbol *const *index, const struct section *section,
                        int64_t word, bool sure)
{
    if (!section || word < 0 || word >= (int64_t)section->contents.count)
        return;
    const struct symbol *target = index[word];
    if (target && target->unit != unit)
        f->take->direct(f->take->context, unit, target->unit, target);
    struct range own = unit_range(unit, section);
    if (target || !sure || (own.offset <= WORDS(word) && WORDS(word) < own.offset + own.size))
        return;
    EACH (other, f->module->units) {
        struct range share = unit_range(other, section);
        if (share.offset <= WORDS(word) && WORDS(word) < share.offset + share.size)
            f->take->direct(f->take->context, unit, other, NULL);
    }
}

static void take_use(const struct finder *f, const struct unit *unit,
                     const struct instruction *instruction, bool diverted)
{
    struct address address = instruction->address;
    if (address.base == BASE_SEGMENT && !address.indirect &&
        instruction->opcode->use != USE_NUMBER && !word_is_text(instruction->word) &&
        (!address.indexed || instruction->opcode->use == USE_POINT))
        take_direct(f, unit, f->in_text, f->text, address.offset, false);
    if (address.base != BASE_REGISTER || address.pointer_register != LINKAGE_REGISTER || diverted)
        return;
    if (address.offset >= 0 && address.offset < f->link_words && f->links[address.offset])
        f->take->link(f->take->context, unit, f->links[address.offset]);
    else
        take_direct(f, unit, f->in_static, f->statics, address.offset - LINKAGE_HEADER,
                    unit->language == LANGUAGE_PL1 && !address.indexed);
}

static bool is_transfer(const struct opcode *opcode)
{
    return opcode->use == USE_JUMP || opcode->use == USE_BRANCH;
}

// Decoding every word would take longer than all the rest of a conversion.
static bool may_matter(const struct finder *f, uint64_t word, bool diverted)
{
    uint64_t address = word >> HALF, code = word >> OPCODE_SHIFT & (OPCODES - 1);
    if (f->sets_register[code] || (diverted && f->transfers[code]))
        return true;
    if (word & USES_REGISTER)
        return !diverted && word >> REGISTER_SHIFT == LINKAGE_REGISTER;
    return address < f->text->contents.count && f->in_text[address];
}

static void search_unit(const struct finder *f, const struct unit *unit)
{
    struct range share = unit_range(unit, f->text);
    int64_t end = (share.offset + share.size) / WORD, count = f->text->contents.count;
    bool compiled = unit->language == LANGUAGE_PL1 || unit->language == LANGUAGE_FORTRAN;
    bool diverted = false;
    for (int64_t at = share.offset / WORD; at < end && at < count; at++) {
        uint64_t word = f->text->contents.words[at];
        diverted = compiled && (diverted || f->diverted[at]) && word != LOAD_OPERATORS &&
                   word != load_linkage;
        if (word == load_linkage || !may_matter(f, word, diverted))
            continue;
        struct instruction instruction = decode_instruction(word);
        if (!instruction.opcode)
            continue;
        take_use(f, unit, &instruction, diverted);
        int64_t target = at + instruction.address.offset;
        if (diverted && is_transfer(instruction.opcode) &&
            instruction.address.base == BASE_INSTRUCTION && target > at && target < count)
            f->diverted[target] = true;
        diverted = instruction.changed_register == LINKAGE_REGISTER ||
                   (diverted && instruction.opcode->use != USE_JUMP);
    }
}

void find_code_uses(const struct module *module, const struct use_taker *take)
{
    struct job *job = module->job;
    const struct section *linkage = find_section(module, "linkage");
    struct finder f = {module, take, find_section(module, "text"), find_section(module, "static")};
    if (!f.text || !linkage || module->units.count < 2 || linkage->size > WORDS(SEGMENT_WORDS))
        return;
    if (get_flag(job, module->attributes, KEY_separate_static))
        f.statics = NULL;
    f.link_words = linkage->size / WORD;
    f.links = allocate(job, f.link_words + 1, sizeof *f.links);
    f.diverted = allocate(job, f.text->contents.count + 1, 1);
    f.in_text = index_symbols(module, f.text);
    f.in_static = index_symbols(module, f.statics);
    for (uint64_t code = 0; code < OPCODES; code++) {
        struct instruction instruction = decode_instruction(code << OPCODE_SHIFT);
        f.sets_register[code] = instruction.changed_register == LINKAGE_REGISTER;
        f.transfers[code] = instruction.opcode && is_transfer(instruction.opcode);
    }
    EACH (link, module->relocations)
        if (link->kind == RELOCATION_LINK && link->section == linkage && link->offset >= 0 &&
            link->offset < WORDS(f.link_words))
            f.links[link->offset / WORD] = link->symbol;
    EACH (unit, module->units)
        search_unit(&f, unit);
}
