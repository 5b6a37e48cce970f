// The symbol table, and the supplement that holds what an ELF symbol cannot.
//
// Beside the model's symbols the table has one for each section that a relocation may name, and
// a local one for each label outside all procedures, which gdb would not find in the DWARF.
#include "formats/elf/die.h"
#include "ir/bind/naming.h"
#include "writers/elf/writer.h"

#include <string.h>

struct table {
    struct elf_writer *w;
    struct output_section *nowhere;
    struct buffer section_numbers; // for SHT_SYMTAB_SHNDX
};

static size_t append_symbol(struct elf_writer *w, const char *name, GElf_Sym symbol)
{
    if (name && *name) {
        symbol.st_name = w->strings.size;
        buffer_add(&w->strings, name, strlen(name) + 1);
    }
    APPEND(w->job, w->symbol_table->symbols, symbol);
    return w->symbol_table->symbols.count - 1;
}

size_t add_wanted_symbol(struct elf_writer *w, const char *name)
{
    return append_symbol(w, name, (GElf_Sym){.st_info = GELF_ST_INFO(STB_GLOBAL, STT_NOTYPE)});
}

static size_t append_in(struct table *t, const struct output_section *section, const char *name,
                        GElf_Sym symbol)
{
    size_t index = section ? section->index : 0;
    if (section)
        symbol.st_shndx = index < SHN_LORESERVE ? index : SHN_XINDEX;
    if (section && t->w->out.linked)
        symbol.st_value += section->header.sh_addr;
    if (is_elf32(&t->w->out))
        symbol.st_value = (uint32_t)symbol.st_value;
    put_fixed(&t->section_numbers, index < SHN_LORESERVE ? 0 : index, sizeof(GElf_Word));
    return append_symbol(t->w, name, symbol);
}

static void add_labels(struct table *t, const struct unit *unit)
{
    EACH (variable, unit->scope->variables) {
        const struct expr *at = variable->location;
        if (variable->kind == VARIABLE_LABEL && variable->name && is_plain_address(t->w, at))
            append_in(t, output_of(&t->w->out, at->section), variable->name,
                      (GElf_Sym){.st_value = octet_address(t->w->machine, at->n[0])});
    }
}

// A procedure that only a symbol table or a listing knows of.
static void add_procedures(struct table *t, const struct scope *scope, const struct map *named)
{
    struct elf_writer *w = t->w;
    struct range code = scope->code;
    int64_t entry = entry_offset(scope);
    if (scope->kind == SCOPE_PROCEDURE && scope->name && code.section && entry >= code.offset &&
        entry < code.offset + code.size && !map_find_number(named, code.section->address + entry) &&
        !(w->machine->split_procedures &&
          map_find_number(named, code.section->address + code.offset))) {
        int64_t value = octet_address(w->machine, entry);
        append_in(t, output_of(&w->out, code.section), scope->name,
                  (GElf_Sym){.st_value = value,
                             .st_size = octet_address(w->machine, code.offset + code.size) - value,
                             .st_info = GELF_ST_INFO(STB_LOCAL, STT_FUNC)});
    }
    EACH (inner, scope->scopes)
        add_procedures(t, inner, named);
}

// So that gdb has a name for private code, and for a second control section of one name.
static void add_section_names(struct table *t)
{
    struct map named = naming_symbols(t->w->module);
    EACH (section, t->w->module->sections) {
        const struct symbol *symbol = map_find_pointer(&named, section);
        if (section->size && *section->name != '.' &&
            !(symbol && same_text(symbol->name, section->name)))
            append_in(t, output_of(&t->w->out, section), section->name, (GElf_Sym){0});
    }
}

static void add_extras(struct table *t, extra_symbol_list list)
{
    for (const struct extra_symbol *extra = list.items; list.count--; extra++)
        append_in(
            t, output_of(&t->w->out, extra->section), extra->name,
            (GElf_Sym){.st_value = extra->value, .st_size = extra->size, .st_info = extra->info});
}

unsigned symbol_info(const struct symbol *symbol)
{
    static const unsigned bindings[] = {
        [BINDING_GLOBAL] = STB_GLOBAL, [BINDING_LOCAL] = STB_LOCAL, [BINDING_WEAK] = STB_WEAK};
    unsigned type = symbol->kind == SYMBOL_FUNCTION ? STT_FUNC
                    : symbol->kind == SYMBOL_OBJECT ? STT_OBJECT
                                                    : STT_NOTYPE;
    return GELF_ST_INFO(bindings[symbol->binding], type);
}

// Data takes whole cells. Code may begin and end inside a word, and must not reach into the next.
static int64_t symbol_octets(const struct machine *machine, const struct symbol *symbol)
{
    if (symbol->kind != SYMBOL_FUNCTION || !symbol->size)
        return cells_size(machine, symbol->size);
    return octet_address(machine, symbol->offset + symbol->size) -
           octet_address(machine, symbol->offset);
}

static struct symbol_supplement add_model_symbol(struct table *t, const struct symbol *symbol)
{
    struct elf_writer *w = t->w;
    GElf_Sym entry = {.st_info = symbol_info(symbol), .st_size = symbol_octets(w->machine, symbol)};
    struct symbol_supplement more = {
        .kind = GELF_ST_TYPE(entry.st_info) == STT_NOTYPE ? symbol->kind : 0,
        .dummy = symbol->place == PLACE_DUMMY,
        .unnamed = !symbol->name,
        .offset = symbol->offset,
        .size = symbol->size - bits_of_octets(w->module, entry.st_size),
        .alignment = symbol->alignment,
    };
    const struct output_section *section = NULL;
    if (symbol->place == PLACE_SECTION || symbol->place == PLACE_ABSOLUTE) {
        section = symbol->section ? output_of(&w->out, symbol->section) : NULL;
        entry.st_shndx = SHN_ABS;
        entry.st_value = octet_address(w->machine, symbol->offset);
        int64_t value = is_elf32(&w->out) ? (int32_t)entry.st_value : (int64_t)entry.st_value;
        more.offset -= bits_of_octets(w->module, value);
    } else if (symbol->place == PLACE_COMMON) {
        int64_t alignment = cell_start(w->machine, symbol->alignment);
        entry.st_shndx = SHN_COMMON;
        entry.st_value = alignment > 0 && alignment <= INT32_MAX ? alignment : 1;
        more.alignment -= bits_of_octets(w->module, entry.st_value);
    } else if (symbol->place == PLACE_NOWHERE) {
        if (!t->nowhere)
            t->nowhere = add_private(&w->out, NOWHERE_SECTION, SHT_PROGBITS, (struct bytes){0});
        section = t->nowhere;
    }
    more.index = append_in(t, section, symbol->name, entry);
    return more;
}

// ELF wants the local symbols first.
static void add_model_symbols(struct table *t)
{
    struct elf_writer *w = t->w;
    const struct module *module = w->module;
    struct map unit_numbers = {.job = w->job};
    EACH (unit, module->units)
        map_set_pointer(&unit_numbers, unit, value_of_number(w->job, unit_index + 1));
    size_t *indices = allocate(w->job, module->symbols.count, sizeof *indices);
    struct image records = image_new(w->job, 8, module->symbols.count * symbol_supplement_bits / 8);
    for (int local = 1; local >= 0; local--) {
        EACH (symbol, module->symbols) {
            if ((symbol->binding == BINDING_LOCAL) != local)
                continue;
            struct symbol_supplement more = add_model_symbol(t, symbol);
            const struct value *unit =
                symbol->unit ? map_find_pointer(&unit_numbers, symbol->unit) : NULL;
            more.unit = unit ? unit->number : 0;
            put_symbol_supplement(w->job, &records, symbol_index * symbol_supplement_bits, &more);
            indices[symbol_index] = more.index;
            map_set_pointer(&w->symbol_indices, symbol, &indices[symbol_index]);
        }
        if (local)
            w->symbol_table->header.sh_info = w->symbol_table->symbols.count;
    }
    add_private(&w->out, SYMBOLS_SECTION, SHT_PROGBITS,
                (struct bytes){records.octets, records.count});
}

void write_symbols(struct elf_writer *w)
{
    struct table t = {w, .section_numbers = {.job = w->job}};
    size_t named = is_linkable(&w->out) ? w->out.sections.count : w->module->sections.count;
    w->symbol_table = add_output(&w->out, ".symtab", SHT_SYMTAB);
    buffer_extend(&w->strings, 1);
    append_in(&t, NULL, NULL, (GElf_Sym){0});
    for (size_t i = 0; i < named; i++) {
        struct output_section *section = w->out.sections.items[i];
        GElf_Sym symbol = {.st_info = GELF_ST_INFO(STB_LOCAL, STT_SECTION)};
        section->symbol = append_in(&t, section, NULL, symbol);
    }
    struct map entries = {.job = w->job};
    EACH (symbol, w->module->symbols)
        if (symbol->kind == SYMBOL_FUNCTION && symbol->section)
            map_set_number(&entries, symbol->section->address + symbol->offset, symbol);
    EACH (unit, w->module->units) {
        add_labels(&t, unit);
        add_procedures(&t, unit->scope, &entries);
    }
    if (w->machine->bindable)
        add_section_names(&t);
    add_extras(&t, end_marks(w));
    add_model_symbols(&t);
    add_extras(&t, qualified_names(w));
    if (w->out.sections.count >= SHN_LORESERVE) {
        w->section_numbers = add_output(&w->out, ".symtab_shndx", SHT_SYMTAB_SHNDX);
        w->section_numbers->contents = buffer_bytes(&t.section_numbers);
    }
}

void write_strings(struct elf_writer *w)
{
    struct output_section *strings = add_output(&w->out, ".strtab", SHT_STRTAB);
    strings->contents = buffer_bytes(&w->strings);
    w->symbol_table->header.sh_link = strings->index;
    struct output_section *numbers = w->section_numbers;
    if (!numbers)
        return;
    size_t size = w->symbol_table->symbols.count * sizeof(GElf_Word);
    void *all = memcpy(allocate(w->job, size, 1), numbers->contents.data, numbers->contents.size);
    numbers->contents = (struct bytes){all, size};
    numbers->header.sh_link = w->symbol_table->index;
    numbers->header.sh_entsize = sizeof(GElf_Word);
}
