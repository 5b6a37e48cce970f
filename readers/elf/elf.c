// The ELF reader, for files that objlift wrote. It lowers their sections, symbols, relocations and
// DWARF into the model and never looks at the embedded original, so it checks the writer.
#include "readers/elf/reader.h"
#include "readers/readers.h"

const struct expr *place_of_bit(const struct elf_reader *r, int64_t bit, struct section *section)
{
    section = section ? section : section_at(&r->addresses, bit);
    return section ? expr_at(r->job, section, bit - section->address) : NULL;
}

struct image read_records(const struct elf_reader *r, const char *name, const struct layout *layout)
{
    const struct input_section *section = find_input_section(r->in, name);
    struct image records = image_of_bytes(section ? section->contents : (struct bytes){0});
    if (image_bits(&records) % layout->bits)
        fail(r->job, "ELF section %s: ends inside a %s", name, layout->name);
    return records;
}

static struct provenance get_provenance(struct job *job, const struct value *facts)
{
    return (struct provenance){
        get_text(job, facts, "translator", NULL), get_text(job, facts, "version", NULL),
        get_text(job, facts, "date", NULL),       get_text(job, facts, "user", NULL),
        get_text(job, facts, "options", NULL),
    };
}

static struct value *get_attributes(struct job *job, const struct value *facts)
{
    struct value *attributes = get_record(job, facts, "attributes");
    if (!attributes)
        return NULL;
    struct value *head = value_new(job, VALUE_RECORD);
    head->first = attributes->first;
    head->last = attributes->last;
    return head;
}

static void read_module_note(struct elf_reader *r)
{
    struct job *job = r->job;
    r->facts = value_first(read_notes(r->in, NOTE_MODULE));
    const char *machine = get_text(job, r->facts, "machine", "");
    if (!(r->machine = find_machine(machine)))
        fail(job, "ELF note: no machine is named \"%s\"", machine);
    const GElf_Ehdr *header = &r->in->header;
    if (header->e_ident[EI_CLASS] != r->machine->elf_class ||
        header->e_ident[EI_DATA] != ELFDATA2MSB || header->e_machine != r->machine->elf_number)
        fail(job, "ELF header: its class, byte order or machine is not that of %s", machine);
    r->module = module_new(job, get_text(job, r->facts, "format", NULL), r->machine);
    r->module->neutral_only = true;
    r->module->name = get_text(job, r->facts, "module", NULL);
    r->module->provenance = get_provenance(job, r->facts);
    r->module->attributes = get_attributes(job, r->facts);
}

static void read_unit_notes(struct elf_reader *r)
{
    r->unit_facts = read_notes(r->in, NOTE_UNIT);
    EACH_ITEM (facts, r->unit_facts) {
        struct unit *unit = add_unit(r->module, get_text(r->job, facts, "unit", NULL));
        unit->provenance = get_provenance(r->job, facts);
        unit->attributes = get_attributes(r->job, facts);
    }
}

static void read_segments(struct elf_reader *r)
{
    struct job *job = r->job;
    size_t count;
    require_elf(r->in, !elf_getphdrnum(r->in->elf, &count), "program headers");
    struct value *facts = value_first(get_list(job, r->facts, "segments"));
    for (size_t i = 0; i < count; i++, facts = facts ? facts->next : NULL) {
        GElf_Phdr header;
        require_elf(r->in, gelf_getphdr(r->in->elf, i, &header), "program headers");
        struct segment *segment = NEW(job, struct segment);
        *segment = (struct segment){
            bits_of_octets(r->module, header.p_vaddr) + get_difference(job, facts, "bit"),
            bits_of_octets(r->module, header.p_memsz) - get_difference(job, facts, "spare"),
            header.p_flags & PF_W,
            header.p_flags & PF_X,
        };
        APPEND(job, r->module->segments, segment);
    }
}

struct module *read_elf(struct job *job, struct bytes file, const struct read_options *options)
{
    (void)options;
    struct elf_reader *r = NEW(job, struct elf_reader);
    r->job = job;
    r->in = open_elf(job, file);
    read_module_note(r);
    read_unit_notes(r);
    read_elf_sections(r);
    read_segments(r);
    r->module->entry = get_flag(job, r->facts, "has_entry")
                           ? place_of_bit(r, bits_of_octets(r->module, r->in->header.e_entry), NULL)
                           : get_expr(r->module, r->facts, "entry");
    read_elf_symbols(r);
    read_elf_relocations(r);
    read_elf_dwarf(r);
    return r->module;
}
