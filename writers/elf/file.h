// An ELF file as a list of sections, and the one place where libelf writes it.
#ifndef WRITERS_ELF_FILE_H
#define WRITERS_ELF_FILE_H

#include "formats/elf/form.h"

struct output_section {
    const char *name;
    GElf_Shdr header; // write_elf_file sets the name, the offset, and the size of any contents
    size_t index;
    struct bytes contents;       // or one of these lists, which suit either class of file
    LIST(GElf_Sym) symbols;      // of SHT_SYMTAB
    LIST(GElf_Rela) relocations; // of SHT_RELA
    size_t symbol;               // its STT_SECTION symbol, if it has one
    struct bytes overrun;        // what a linked file has in the padding after it
    bool loaded;                 // it lies in a segment
};

struct output {
    const struct module *module;
    struct job *job;
    bool linked; // ET_EXEC, rather than ET_REL
    uint64_t entry;
    LIST(struct output_section *) sections; // the module's come first, in its order
    struct map by_model_section;
    struct output_section *notes; // whose seal write_elf_file fills in
};

struct output_section *add_output(struct output *out, const char *name, uint32_t type) FRESH;

// A section that is objlift's alone, which a linker leaves out.
struct output_section *add_private(struct output *out, const char *name, uint32_t type,
                                   struct bytes contents) FRESH;

static inline struct output_section *output_of(const struct output *out,
                                               const struct section *section)
{
    return map_find_pointer(&out->by_model_section, section);
}

static inline bool is_elf32(const struct output *out)
{
    return out->module->machine->elf_class == ELFCLASS32;
}

static inline size_t address_octets(const struct output *out)
{
    return is_elf32(out) ? 4 : 8;
}

// Whether a linker may take the file, and so will act on its RELA entries.
static inline bool is_linkable(const struct output *out)
{
    return out->module->machine->elf_number != EM_NONE && !out->linked;
}

// The bytes last as long as the job.
struct bytes write_elf_file(struct output *out);

#endif
