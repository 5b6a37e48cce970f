// An ELF file of ours, open through libelf, with its notes. Both the reader and `restore` start
// here.
#ifndef READERS_ELF_FILE_H
#define READERS_ELF_FILE_H

#include "formats/elf/form.h"
#include "formats/elf/note_text.h"

struct input_section {
    const char *name;
    GElf_Shdr header;
    Elf_Scn *scn;
    struct bytes contents;
    struct section *model; // set by the reader
};

struct elf_input {
    struct job *job;
    Elf *elf;
    GElf_Ehdr header;
    LIST(struct input_section *) sections; // by index, so the first is empty
    Elf_Data *notes;
};

// Fails unless objlift wrote the file, in a layout that this version knows.
struct elf_input *open_elf(struct job *job, struct bytes file) FRESH;

// The facts of each of our notes of one type, as a list.
struct value *read_notes(const struct elf_input *in, enum note_type type);

// NULL if there is none.
struct input_section *find_input_section(const struct elf_input *in, const char *name);

// Fails with libelf's last message unless `done`.
void require_elf(const struct elf_input *in, bool done, const char *what);

#endif
