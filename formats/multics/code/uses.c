// A link is used as `pr4|N,*`. In assembler PR4 always leads to the linkage section. The compilers
// also keep other pointers there, so in their code it is followed from each load.
#include "formats/multics/code/uses.h"

#include "formats/multics/code/instruction.h"
#include "formats/multics/code/procedures.h"
#include "formats/multics/keys.h"
#include "formats/multics/tree/addressing.h"

enum { LINKAGE_REGISTER = 4, LINKAGE_HEADER = 8 };
static const uint64_t load_linkage = 0600044370120; // epp4 pr6|36,*

enum held { HELD_UNSEEN, HELD_LINKAGE, HELD_OTHER };

struct finder {
    const struct module *module;
    const struct use_taker *take;
    const struct section *text, *statics;
    const struct symbol **links, **in_text, **in_static; // by word
    int64_t link_words;
    uint8_t *held; // by word: what PR4 has at the forward transfers to it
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

static void take_direct(const struct finder *f, const struct unit *unit,
                        const struct symbol *const *index, const struct section *section,
                        int64_t word)
{
    const struct symbol *target =
        section && word >= 0 && word < (int64_t)section->contents.count ? index[word] : NULL;
    if (target && target->unit != unit)
        f->take->direct(f->take->context, unit, target);
}

static void take_use(const struct finder *f, const struct unit *unit,
                     const struct instruction *instruction, enum held held)
{
    struct address address = instruction->address;
    if (address.base == BASE_SEGMENT && !address.indirect &&
        instruction->opcode->use != USE_NUMBER && !word_is_text(instruction->word) &&
        (!address.indexed || instruction->opcode->use == USE_POINT))
        take_direct(f, unit, f->in_text, f->text, address.offset);
    if (address.base != BASE_REGISTER || address.pointer_register != LINKAGE_REGISTER ||
        held == HELD_OTHER)
        return;
    if (address.offset >= 0 && address.offset < f->link_words && f->links[address.offset])
        f->take->link(f->take->context, unit, f->links[address.offset]);
    else
        take_direct(f, unit, f->in_static, f->statics, address.offset - LINKAGE_HEADER);
}

static void search_unit(const struct finder *f, const struct unit *unit)
{
    struct range share = unit_range(unit, f->text);
    int64_t end = (share.offset + share.size) / WORD, count = f->text->contents.count;
    bool compiled = unit->language == LANGUAGE_PL1 || unit->language == LANGUAGE_FORTRAN;
    enum held held = HELD_LINKAGE;
    for (int64_t at = share.offset / WORD; at < end && at < count; at++) {
        uint64_t word = f->text->contents.words[at];
        if (f->held[at] && held != HELD_OTHER)
            held = f->held[at];
        if (word == LOAD_OPERATORS)
            held = HELD_LINKAGE;
        struct instruction instruction = decode_instruction(word);
        if (!instruction.opcode)
            continue;
        take_use(f, unit, &instruction, held);
        if (!compiled)
            continue;
        enum use use = instruction.opcode->use;
        int64_t target = at + instruction.address.offset;
        if ((use == USE_JUMP || use == USE_BRANCH) &&
            instruction.address.base == BASE_INSTRUCTION && target > at && target < count &&
            held > f->held[target])
            f->held[target] = held;
        if (instruction.changed_register == LINKAGE_REGISTER)
            held = word == load_linkage ? HELD_LINKAGE : HELD_OTHER;
        else if (use == USE_JUMP)
            held = HELD_UNSEEN;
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
    f.held = allocate(job, f.text->contents.count + 1, 1);
    f.in_text = index_symbols(module, f.text);
    f.in_static = index_symbols(module, f.statics);
    EACH (link, module->relocations)
        if (link->kind == RELOCATION_LINK && link->section == linkage && link->offset >= 0 &&
            link->offset < WORDS(f.link_words))
            f.links[link->offset / WORD] = link->symbol;
    EACH (unit, module->units)
        search_unit(&f, unit);
}
