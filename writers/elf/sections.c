// The module's sections. One with no contents is SHT_NOBITS. A table is loaded only as far as its
// contents go, so that a debugger refuses to show the rest rather than showing zeros.
#include "ir/bind/keys.h"
#include "writers/elf/writer.h"

#include <string.h>

enum { FILL_LIMIT = 64 << 20 }; // octets of zeros after the stated contents of all sections

static uint64_t section_flags(const struct section *section)
{
    switch (section->kind) {
    case SECTION_CODE:
        return SHF_ALLOC | SHF_EXECINSTR;
    case SECTION_DATA:
        return SHF_ALLOC | SHF_WRITE;
    case SECTION_CONSTANT:
        return SHF_ALLOC;
    default:
        return section->contents.count ? SHF_ALLOC : 0;
    }
}

static uint64_t section_alignment(const struct machine *machine, const struct section *section)
{
    uint64_t octets = cell_start(machine, section->alignment);
    return octets & (octets - 1) ? 0 : octets;
}

static struct bytes section_cells(struct elf_writer *w, const struct section *section,
                                  uint64_t size, uint64_t *filled)
{
    uint64_t stated = section->contents.count * cell_octets(w->machine);
    if ((*filled += size - stated) > FILL_LIMIT)
        fail(w->job, "section %s: the zeros after its contents would pass the limit of %d MiB",
             section->name, FILL_LIMIT >> 20);
    uint8_t *cells = allocate_unset(w->job, size, 1);
    memset(cells + stated, 0, size - stated);
    put_cells(cells, &section->contents);
    return (struct bytes){cells, size};
}

static struct value *write_section(struct elf_writer *w, const struct section *section,
                                   uint64_t *filled)
{
    struct job *job = w->job;
    bool stored = section->contents.count;
    bool table = section->kind == SECTION_TABLE;
    int64_t bits = table && stored ? image_bits(&section->contents) : section->size;
    struct output_section *output = add_output(&w->out, elf_section_name(job, section->name),
                                               stored ? SHT_PROGBITS : SHT_NOBITS);
    map_set_pointer(&w->out.by_model_section, section, output);
    GElf_Shdr *header = &output->header;
    header->sh_flags = section_flags(section);
    header->sh_addr = cell_start(w->machine, section->address);
    header->sh_size = cells_size(w->machine, bits);
    header->sh_addralign = section_alignment(w->machine, section);
    if (is_elf32(&w->out) && header->sh_addr + header->sh_size > UINT32_MAX)
        fail(job, "section %s lies beyond the 32-bit addresses of an S/390 ELF", section->name);
    if (stored)
        output->contents = section_cells(w, section, header->sh_size, filled);

    if (w->machine->bindable)
        output->overrun = get_octets(job, section->attributes, KEY_overrun);

    struct value *facts = value_new(job, VALUE_RECORD);
    int64_t whole = bits_of_octets(w->module, header->sh_size);
    set_flag(job, &facts, "table", table && stored);
    set_unusual(job, &facts, "spare", whole - section->size, 0);
    set_unusual(job, &facts, "unstated", stored ? whole - image_bits(&section->contents) : 0, 0);
    set_unusual(job, &facts, "alignment",
                section->alignment - bits_of_octets(w->module, header->sh_addralign), 0);
    return facts;
}

// A debugger reads whichever of two overlapping sections it meets first, and a table's copy of a
// section inside it may be out of date.
static void refresh_copies(struct elf_writer *w)
{
    struct address_map tables = {.layers = {w->addresses.layers[1]}};
    EACH (section, w->addresses.layers[0]) {
        const struct section *table = section_at(&tables, section->address);
        if (!table)
            continue;
        struct bytes cells = output_of(&w->out, table)->contents;
        uint64_t start = cell_start(w->machine, section->address - table->address);
        if (cells.size && start + section->contents.count * cell_octets(w->machine) <= cells.size)
            put_cells((uint8_t *)cells.data + start, &section->contents);
    }
}

void write_sections(struct elf_writer *w)
{
    uint64_t filled = 0;
    struct value *list = NULL;
    EACH (section, w->module->sections) {
        struct value *facts = write_section(w, section, &filled);
        if (!facts->first)
            continue;
        set_text(w->job, &facts, "section", section->name);
        value_append(w->job, &list, facts);
    }
    set_value(w->job, &w->module_facts, "sections", list);
    refresh_copies(w);
}
