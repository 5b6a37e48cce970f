// libelf encodes the file, but we lay it out, since a segment's sections must lie in the file as
// they do in memory. libelf could write the whole only to a descriptor, which costs a tenth of a
// conversion's time, so it translates each part into its place in our own memory.
#include "writers/elf/file.h"

#include "formats/elf/address.h"
#include "formats/elf/seal.h"
#include "ir/support/buffer.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

enum { PAGE = 4096, FILE_ALIGNMENT = 8, OUTPUT_LIMIT = 512 << 20 };

struct output_section *add_output(struct output *out, const char *name, uint32_t type)
{
    struct output_section *section = NEW(out->job, struct output_section);
    section->name = name;
    section->header = (GElf_Shdr){.sh_type = type, .sh_addralign = 1};
    APPEND(out->job, out->sections, section);
    section->index = out->sections.count;
    return section;
}

struct output_section *add_private(struct output *out, const char *name, uint32_t type,
                                   struct bytes contents)
{
    struct output_section *section = add_output(out, name, type);
    section->header.sh_flags = is_linkable(out) ? SHF_EXCLUDE : 0;
    section->contents = contents;
    return section;
}

struct elf_file {
    struct output *out;
    struct job *job;
    int descriptor;
    Elf *elf;
    uint8_t *octets;
    uint64_t size;
};

static void close_file(void *resource)
{
    struct elf_file *file = resource;
    elf_end(file->elf);
    close(file->descriptor);
}

static void require(const struct elf_file *file, bool done, const char *what)
{
    if (!done)
        fail(file->job, "cannot write the ELF's %s: %s", what, elf_errmsg(-1));
}

// libelf wants a descriptor, though nothing is written to it.
static struct elf_file *open_file(struct output *out)
{
    struct elf_file *file = NEW(out->job, struct elf_file);
    *file = (struct elf_file){out, out->job, .descriptor = memfd_create("elf", MFD_CLOEXEC)};
    if (file->descriptor < 0)
        fail(out->job, "cannot make a file in memory: %m");
    job_defer(out->job, close_file, file);
    start_libelf();
    file->elf = elf_begin(file->descriptor, ELF_C_WRITE, NULL);
    require(file, file->elf && gelf_newehdr(file->elf, out->module->machine->elf_class), "header");
    elf_flagelf(file->elf, ELF_C_SET, ELF_F_LAYOUT | ELF_F_PERMISSIVE);
    return file;
}

static size_t entry_size(const struct elf_file *file, Elf_Type type)
{
    return gelf_fsize(file->elf, type, 1, EV_CURRENT);
}

static uint64_t allot(struct elf_file *file, uint64_t size)
{
    uint64_t offset = file->size;
    if (size > OUTPUT_LIMIT || (file->size += size) > OUTPUT_LIMIT)
        fail(file->job, "the ELF would be larger than the limit of %d MiB", OUTPUT_LIMIT >> 20);
    return offset;
}

static void align(struct elf_file *file)
{
    file->size = round_up(file->size, FILE_ALIGNMENT);
}

static void name_sections(struct output *out, struct output_section *names)
{
    struct buffer text = {.job = out->job};
    buffer_extend(&text, 1);
    EACH (section, out->sections) {
        section->header.sh_name = text.size;
        buffer_add(&text, section->name, strlen(section->name) + 1);
    }
    names->contents = buffer_bytes(&text);
}

static Elf_Type data_type(const struct output_section *section)
{
    uint32_t type = section->header.sh_type;
    return type == SHT_SYMTAB ? ELF_T_SYM : type == SHT_RELA ? ELF_T_RELA : ELF_T_BYTE;
}

static void measure_section(const struct elf_file *file, struct output_section *section)
{
    GElf_Shdr *header = &section->header;
    if (data_type(section) != ELF_T_BYTE) {
        header->sh_entsize = entry_size(file, data_type(section));
        header->sh_addralign = address_octets(file->out);
        header->sh_size =
            (section->symbols.count + section->relocations.count) * header->sh_entsize;
    } else if (header->sh_type != SHT_NOBITS) {
        header->sh_size = section->contents.size;
    }
}

static uint64_t stored_size(const struct output_section *section)
{
    return section->header.sh_type == SHT_NOBITS ? 0 : section->header.sh_size;
}

static int by_address(const void *left, const void *right)
{
    const struct output_section *a = *(struct output_section *const *)left;
    const struct output_section *b = *(struct output_section *const *)right;
    if (a->header.sh_addr != b->header.sh_addr)
        return a->header.sh_addr < b->header.sh_addr ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

typedef LIST(struct output_section *) section_list;

static GElf_Phdr place_segment(struct elf_file *file, const struct segment *segment,
                               const section_list *loaded)
{
    const struct machine *machine = file->out->module->machine;
    GElf_Phdr header = {
        .p_type = PT_LOAD,
        .p_flags = PF_R | (segment->writable ? PF_W : 0) | (segment->executable ? PF_X : 0),
        .p_vaddr = cell_start(machine, segment->address),
        .p_memsz = cells_size(machine, segment->size),
        .p_align = PAGE,
    };
    header.p_paddr = header.p_vaddr;
    allot(file, (header.p_vaddr - file->size) % PAGE);
    header.p_offset = file->size;
    size_t first = FIRST_WHERE(*loaded, section, section->header.sh_addr >= header.p_vaddr);
    for (size_t i = first; i < loaded->count; i++) {
        struct output_section *section = loaded->items[i];
        uint64_t start = section->header.sh_addr - header.p_vaddr;
        if (section->header.sh_offset || start + section->header.sh_size > header.p_memsz)
            break;
        section->header.sh_offset = header.p_offset + start;
        uint64_t end = start + section->header.sh_size;
        uint64_t next = i + 1 < loaded->count
                            ? loaded->items[i + 1]->header.sh_addr - header.p_vaddr
                            : UINT64_MAX;
        section->overrun.size =
            MIN(section->overrun.size, MAX(MIN(next, header.p_memsz), end) - end);
        if (stored_size(section) || section->overrun.size)
            header.p_filesz = MAX(header.p_filesz, end + section->overrun.size);
        section->loaded = true;
    }
    allot(file, header.p_filesz);
    return header;
}

static void write_segments(struct elf_file *file)
{
    const struct module *module = file->out->module;
    section_list loaded = {0};
    EACH (section, file->out->sections)
        if (section->header.sh_flags & SHF_ALLOC)
            APPEND(file->job, loaded, section);
    SORT(loaded, by_address);
    require(file, gelf_newphdr(file->elf, module->segments.count), "segments");
    allot(file, module->segments.count * entry_size(file, ELF_T_PHDR));
    EACH (segment, module->segments) {
        GElf_Phdr header = place_segment(file, segment, &loaded);
        require(file, gelf_update_phdr(file->elf, segment_index, &header), "segments");
    }
}

static void write_section(struct elf_file *file, struct output_section *section)
{
    if (!section->header.sh_offset) {
        align(file);
        section->header.sh_offset = allot(file, stored_size(section));
    }
    const char *what = format_text(file->job, "section %s", section->name);
    Elf_Scn *scn = elf_newscn(file->elf);
    require(file, scn && gelf_update_shdr(scn, &section->header), what);
    if (!stored_size(section))
        return;
    Elf_Data *data = elf_newdata(scn);
    require(file, data, what);
    data->d_type = data_type(section);
    data->d_size = section->header.sh_size;
    data->d_align = 1;
    data->d_buf = data->d_type == ELF_T_BYTE ? (void *)section->contents.data
                                             : allocate(file->job, data->d_size, 1);
    for (size_t i = 0; i < section->symbols.count; i++)
        require(file, gelf_update_sym(data, i, &section->symbols.items[i]), what);
    for (size_t i = 0; i < section->relocations.count; i++)
        require(file, gelf_update_rela(data, i, &section->relocations.items[i]), what);
}

static void write_header(struct elf_file *file, size_t names)
{
    const struct output *out = file->out;
    GElf_Ehdr header;
    require(file, gelf_getehdr(file->elf, &header), "header");
    header.e_ident[EI_DATA] = ELFDATA2MSB;
    header.e_version = EV_CURRENT;
    header.e_type = out->linked ? ET_EXEC : ET_REL;
    header.e_machine = out->module->machine->elf_number;
    header.e_entry = out->entry;
    header.e_phoff = out->linked ? entry_size(file, ELF_T_EHDR) : 0;
    align(file);
    header.e_shoff = allot(file, (out->sections.count + 1) * entry_size(file, ELF_T_SHDR));
    header.e_shstrndx = names < SHN_LORESERVE ? names : SHN_XINDEX;
    require(file, gelf_update_ehdr(file->elf, &header), "header");
    if (names >= SHN_LORESERVE) {
        GElf_Shdr first = {.sh_link = names};
        require(file, gelf_update_shdr(elf_getscn(file->elf, 0), &first), "header");
    }
}

static void translate(const struct elf_file *file, uint64_t offset, Elf_Type type, void *items,
                      size_t size)
{
    Elf_Data from = {items, type, EV_CURRENT, size}, to = from;
    to.d_buf = file->octets + offset;
    require(file, !size || gelf_xlatetof(file->elf, &to, &from, ELFDATA2MSB), "contents");
}

// A record in the file's own class, such as elf32_getehdr gives.
#define OF_CLASS(file, get, ...)                                                                   \
    (gelf_getclass((file)->elf) == ELFCLASS32 ? (void *)elf32_##get(__VA_ARGS__)                   \
                                              : (void *)elf64_##get(__VA_ARGS__))

static void translate_all(struct elf_file *file)
{
    Elf *elf = file->elf;
    GElf_Ehdr header;
    size_t segments = 0, step = entry_size(file, ELF_T_SHDR);
    require(file,
            elf_update(elf, ELF_C_NULL) == (int64_t)file->size && gelf_getehdr(elf, &header) &&
                !elf_getphdrnum(elf, &segments),
            "contents");
    file->octets = allocate(file->job, file->size, 1);
    translate(file, 0, ELF_T_EHDR, OF_CLASS(file, getehdr, elf), header.e_ehsize);
    translate(file, header.e_phoff, ELF_T_PHDR, OF_CLASS(file, getphdr, elf),
              segments * header.e_phentsize);
    for (size_t i = 0; i <= file->out->sections.count; i++)
        translate(file, header.e_shoff + i * step, ELF_T_SHDR,
                  OF_CLASS(file, getshdr, elf_getscn(elf, i)), step);
    EACH (section, file->out->sections) {
        const GElf_Shdr *place = &section->header;
        const Elf_Data *data =
            stored_size(section) ? elf_getdata(elf_getscn(elf, section->index), NULL) : NULL;
        if (data)
            translate(file, place->sh_offset, data->d_type, data->d_buf, data->d_size);
        if (section->loaded && section->overrun.size)
            memcpy(file->octets + place->sh_offset + place->sh_size, section->overrun.data,
                   section->overrun.size);
    }
}

struct bytes write_elf_file(struct output *out)
{
    struct elf_file *file = open_file(out);
    struct output_section *names = add_output(out, ".shstrtab", SHT_STRTAB);
    name_sections(out, names);
    EACH (section, out->sections)
        measure_section(file, section);
    allot(file, entry_size(file, ELF_T_EHDR));
    if (out->linked)
        write_segments(file);
    EACH (section, out->sections)
        write_section(file, section);
    write_header(file, names->index);
    translate_all(file);
    struct bytes whole = {file->octets, file->size};
    uint8_t *seal = (uint8_t *)find_seal(
        (struct bytes){whole.data + out->notes->header.sh_offset, out->notes->contents.size});
    memcpy(seal, due_seal(out->job, whole, seal), sizeof BLANK_SEAL - 1);
    return whole;
}
