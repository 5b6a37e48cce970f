// The RELA sections. Each entry is decoded again as the reader will, and whatever the result
// lacks of the relocation goes in a supplement.
#include "writers/elf/relocations.h"

struct output_section *add_rela(struct elf_writer *w, const struct output_section *section)
{
    struct output_section *rela = add_output(
        &w->out, format_text(w->job, ".rela%s%s", *section->name == '.' ? "" : ".", section->name),
        SHT_RELA);
    rela->header.sh_flags = SHF_INFO_LINK;
    rela->header.sh_link = w->symbol_table->index;
    rela->header.sh_info = section->index;
    return rela;
}

static size_t section_number(const struct elf_writer *w, const struct section *section)
{
    return section ? output_of(&w->out, section)->symbol : 0;
}

size_t target_number(const struct elf_writer *w, const struct relocation *relocation)
{
    return relocation->symbol ? symbol_number(w, relocation->symbol)
                              : section_number(w, relocation->target);
}

static void plan_own(const struct elf_writer *w, struct plan *plan)
{
    const struct relocation *r = plan->relocation;
    struct relocation_type type = {r->width, bit_in_unit(w->machine, r->offset), r->subtract,
                                   r->kind + 1};
    plan->use = ENTRY_AMENDED;
    plan->entry.r_offset = cell_start(w->machine, r->offset);
    plan->entry.r_info = GELF_R_INFO(target_number(w, r), pack_relocation_type(w->job, &type));
    if (__builtin_mul_overflow(r->addend, cell_octets(w->machine), &plan->entry.r_addend))
        plan->entry.r_addend = 0;
}

// Returns false if the RELA entry says it all.
static bool supplement(const struct elf_writer *w, const struct plan *plan,
                       struct relocation_supplement *more)
{
    const struct relocation *r = plan->relocation;
    bool amended = plan->use == ENTRY_AMENDED;
    struct relocation said = {0};
    if (amended)
        said = relocation_of_entry(w->module, &plan->entry);
    *more = (struct relocation_supplement){
        .entry = plan->use,
        .kind = r->kind,
        .subtract = r->subtract,
        .symbol = amended ? 0 : target_number(w, r),
        .target = r->symbol ? section_number(w, r->target) : 0,
        .offset = r->offset - said.offset,
        .width = r->width - said.width,
        .addend = (uint64_t)r->addend - said.addend,
    };
    return !amended || r->kind != said.kind || r->subtract != said.subtract || more->target ||
           more->offset || more->width || more->addend;
}

static void write_plans(struct elf_writer *w, const struct output_section *section,
                        const plan_list *plans, struct image *supplements)
{
    struct output_section *rela = NULL;
    for (size_t i = 0; i < plans->count; i++) {
        struct plan *plan = &plans->items[i];
        struct relocation_supplement more;
        if (supplement(w, plan, &more)) {
            more.section = section->index - 1;
            more.position = i;
            put_relocation_supplement(w->job, supplements, image_bits(supplements), &more);
        }
        if (plan->use == ENTRY_NONE)
            continue;
        if (!rela) {
            rela = add_rela(w, section);
            rela->relocations.items =
                reserve(w->job, NULL, 0, &rela->relocations.room, plans->count, sizeof plan->entry);
        }
        plan->entry.r_offset += w->out.linked ? section->header.sh_addr : 0;
        APPEND(w->job, rela->relocations, plan->entry);
    }
}

static void write_fixups(struct elf_writer *w)
{
    struct map relas = {.job = w->job};
    for (size_t i = 0; i < w->fixups.count; i++) {
        const struct fixup *fixup = &w->fixups.items[i];
        struct output_section *rela = map_find_pointer(&relas, fixup->section);
        if (!rela)
            map_set_pointer(&relas, fixup->section, rela = add_rela(w, fixup->section));
        APPEND(w->job, rela->relocations,
               {fixup->offset, GELF_R_INFO(fixup->target->symbol, R_390_32), fixup->addend});
    }
    DISCARD(w->fixups);
}

void write_relocations(struct elf_writer *w)
{
    const struct module *module = w->module;
    plan_list *plans = allocate(w->job, module->sections.count, sizeof *plans);
    EACH (relocation, module->relocations) {
        plan_list *list = &plans[output_of(&w->out, relocation->section)->index - 1];
        APPEND(w->job, *list, {.relocation = relocation});
    }
    struct image supplements = {.unit_bits = 8};
    struct safeguards safeguards = {0};
    for (size_t i = 0; i < module->sections.count; i++) {
        if (w->machine->elf_number == EM_S390)
            plan_s390(w, &plans[i], &safeguards);
        else
            for (size_t j = 0; j < plans[i].count; j++)
                plan_own(w, &plans[i].items[j]);
        write_plans(w, w->out.sections.items[i], &plans[i], &supplements);
    }
    if (supplements.count)
        add_private(&w->out, RELOCATIONS_SECTION, SHT_PROGBITS,
                    (struct bytes){supplements.octets, supplements.count});
    write_fixups(w);
}
