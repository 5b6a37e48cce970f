// The model's symbols: the entries of the symbol table that the supplement lists.
#include "readers/elf/reader.h"

#include <inttypes.h>
#include <string.h>

struct symbol_table {
    struct elf_reader *r;
    const struct input_section *section;
    Elf_Data *entries, *section_numbers;
};

// Gives the section that the entry lies in, or NULL.
static struct input_section *get_entry(const struct symbol_table *t, size_t index, GElf_Sym *entry)
{
    const struct elf_input *in = t->r->in;
    Elf32_Word number = 0;
    require_elf(in, gelf_getsymshndx(t->entries, t->section_numbers, index, entry, &number),
                "symbol table");
    if (entry->st_shndx != SHN_XINDEX)
        number = entry->st_shndx < SHN_LORESERVE ? entry->st_shndx : 0;
    if (number >= in->sections.count)
        fail(in->job, "ELF symbol %zu: there is no section %" PRIu32, index, number);
    return number ? in->sections.items[number] : NULL;
}

static enum symbol_kind symbol_kind(const GElf_Sym *entry, const struct symbol_supplement *more)
{
    unsigned type = GELF_ST_TYPE(entry->st_info);
    if (type == STT_FUNC || type == STT_OBJECT)
        return type == STT_FUNC ? SYMBOL_FUNCTION : SYMBOL_OBJECT;
    return more->kind == SYMBOL_MODULE || more->kind == SYMBOL_TYPE ? more->kind : SYMBOL_PLAIN;
}

static void place_symbol(const struct elf_reader *r, struct symbol *symbol, const GElf_Sym *entry,
                         const struct input_section *section)
{
    int64_t value = entry->st_value - (section ? section_base(r, section) : 0);
    int64_t bits =
        bits_of_octets(r->module, r->machine->elf_class == ELFCLASS32 ? (int32_t)value : value);
    if (section && !section->model) {
        symbol->place = PLACE_NOWHERE;
    } else if (section || entry->st_shndx == SHN_ABS) {
        symbol->place = section ? PLACE_SECTION : PLACE_ABSOLUTE;
        symbol->section = section ? section->model : NULL;
        symbol->offset = (uint64_t)symbol->offset + bits;
    } else if (entry->st_shndx == SHN_COMMON) {
        symbol->place = PLACE_COMMON;
        symbol->alignment = (uint64_t)symbol->alignment + bits;
    }
}

static void read_symbol(const struct symbol_table *t, const struct symbol_supplement *more)
{
    struct elf_reader *r = t->r;
    if ((size_t)more->index >= r->slot_count || r->slots[more->index].symbol ||
        (size_t)more->unit > r->module->units.count)
        fail(r->job, "ELF section %s: record %zu does not fit the symbol table; was it rewritten?",
             SYMBOLS_SECTION, r->module->symbols.count);
    GElf_Sym entry;
    const struct input_section *section = get_entry(t, more->index, &entry);
    const char *name = elf_strptr(r->in->elf, t->section->header.sh_link, entry.st_name);
    require_elf(r->in, name, "symbol names");
    struct symbol *symbol =
        add_symbol(r->module, more->unnamed && !*name ? NULL : name, symbol_kind(&entry, more));
    r->slots[more->index].symbol = symbol;
    unsigned binding = GELF_ST_BIND(entry.st_info);
    symbol->binding = binding == STB_LOCAL  ? BINDING_LOCAL
                      : binding == STB_WEAK ? BINDING_WEAK
                                            : BINDING_GLOBAL;
    symbol->unit = more->unit ? r->module->units.items[more->unit - 1] : NULL;
    symbol->size = (uint64_t)more->size + bits_of_octets(r->module, entry.st_size);
    symbol->offset = more->offset;
    symbol->alignment = more->alignment;
    symbol->place = more->dummy ? PLACE_DUMMY : PLACE_UNDEFINED;
    place_symbol(r, symbol, &entry, section);
}

void read_elf_symbols(struct elf_reader *r)
{
    struct symbol_table t = {r, .section = find_input_section(r->in, ".symtab")};
    if (!t.section || t.section->header.sh_type != SHT_SYMTAB)
        fail(r->job, "the ELF has lost its symbol table");
    require_elf(r->in, (t.entries = elf_getdata(t.section->scn, NULL)), "symbol table");
    const struct input_section *numbers = find_input_section(r->in, ".symtab_shndx");
    t.section_numbers = numbers ? elf_getdata(numbers->scn, NULL) : NULL;
    r->slot_count = t.entries->d_size / gelf_fsize(r->in->elf, ELF_T_SYM, 1, EV_CURRENT);
    r->slots = allocate(r->job, r->slot_count, sizeof *r->slots);
    for (size_t i = 0; i < r->slot_count; i++) {
        GElf_Sym entry;
        const struct input_section *section = get_entry(&t, i, &entry);
        if (section && GELF_ST_TYPE(entry.st_info) == STT_SECTION)
            r->slots[i].section = section->model;
    }
    struct image records = read_records(r, SYMBOLS_SECTION, &symbol_supplement_layout);
    for (int64_t at = 0; at < image_bits(&records); at += symbol_supplement_bits) {
        struct symbol_supplement more;
        layout_decode(&symbol_supplement_layout, &records, at, &more);
        read_symbol(&t, &more);
    }
}
