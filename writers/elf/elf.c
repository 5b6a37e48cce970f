// The ELF writer. It knows the model and no native format. docs/elf.md describes its output, and
// formats/elf holds what it shares with the reader.
#include "ir/spell/sources.h"
#include "writers/elf/writer.h"

bool is_plain_address(const struct elf_writer *w, const struct expr *expr)
{
    if (!expr_is(expr, EXPR_AT))
        return false;
    int64_t bit = expr->section->address + expr->n[0];
    return section_at(&w->addresses, bit) == expr->section &&
           bits_of_octets(w->module, octet_address(w->machine, bit)) == bit;
}

static void write_entry(struct elf_writer *w)
{
    const struct expr *entry = w->module->entry;
    if (is_plain_address(w, entry)) {
        w->out.entry = address_of(w, entry->section, entry->n[0]);
        set_flag(w->job, &w->module_facts, "has_entry", true);
    } else {
        set_expr(w->job, &w->module_facts, "entry", entry);
    }
}

struct bytes write_elf(const struct module *module, const struct write_options *options)
{
    struct job *job = module->job;
    struct elf_writer *w = NEW(job, struct elf_writer);
    *w = (struct elf_writer){
        job,
        module,
        module->machine,
        .out = {module, job, .linked = module->segments.count > 0,
                .by_model_section = {.job = job}},
        .addresses = map_addresses(module),
        .symbol_indices = {.job = job},
        .versions = version_folders(module),
        .strings = {.job = job},
    };
    begin_notes(w);
    write_entry(w);
    write_sections(w);
    write_dwarf(w);
    end_stage(job);
    write_symbols(w);
    write_relocations(w);
    write_strings(w);
    write_notes(w, options ? options->original : NULL);
    return write_elf_file(&w->out);
}
