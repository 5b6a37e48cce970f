#include "ir/machine.h"

#include <elf.h>
#include <string.h>

const struct machine multics_machine = {
    .name = "multics",
    .byte_bits = 9,
    .word_bits = 36,
    .unit_bits = 36,
    .radix = 8,
    .pointer_bits = 72,
    .address_at = 36, // the word's offset: like any address in the model, within a segment
    .address_bits = 18,
    .elf_class = ELFCLASS64,
    .names = NAMES_SEGMENT_ENTRY,
    .addresses = ADDRESSES_BAR,
    .instructions = INSTRUCTIONS_MULTICS,
    .debuggers = {"gdb", "gdb-multiarch"},
    .data_form = "oct     {}",
};

const struct machine mcp_machine = {
    .name = "mcp",
    .byte_bits = 8,
    .word_bits = 48,
    .unit_bits = 48,
    .radix = 16,
    .pointer_bits = 48,
    .ebcdic = true,
    .addresses = ADDRESSES_SYLLABLES,
    .instructions = INSTRUCTIONS_MCP,
    .split_procedures = true,
    .data_form = "data    4\"{}\"",
    .elf_class = ELFCLASS64,
    .debuggers = {"gdb", "gdb-multiarch"},
};

const struct machine cedar_machine = {
    .name = "cedar",
    .byte_bits = 8,
    .word_bits = 32,
    .unit_bits = 8,
    .radix = 16,
    .pointer_bits = 32,
    .address_bits = 32,
    .elf_class = ELFCLASS64,
    .names = NAMES_DOTTED,
    .debuggers = {"gdb", "gdb-multiarch"},
};

const struct machine mesa_machine = {
    .name = "mesa",
    .byte_bits = 8,
    .word_bits = 16,
    .unit_bits = 8,
    .radix = 16,
    .pointer_bits = 32,
    .elf_class = ELFCLASS64,
    .names = NAMES_DOTTED,
    .instructions = INSTRUCTIONS_MESA,
    .debuggers = {"gdb", "gdb-multiarch"},
    .data_form = "data    {}",
};

const struct machine s370_machine = {
    .name = "s370",
    .byte_bits = 8,
    .word_bits = 32,
    .unit_bits = 8,
    .radix = 16,
    .pointer_bits = 32,
    .address_bits = 32,
    .elf_class = ELFCLASS32,
    .elf_number = EM_S390,
    .instructions = INSTRUCTIONS_S370,
    .ebcdic = true,
    .bindable = true,
    .debuggers = {"gdb-multiarch", "s390x-linux-gnu-gdb", "gdb"},
    .gdb_architecture = "s390",
    .data_form = "dc      x'{}'",
    .assembler_types = true,
};

const struct machine *const machines[] = {&multics_machine, &mcp_machine,  &cedar_machine,
                                          &s370_machine,    &mesa_machine, NULL};

const struct machine *find_machine(const char *name)
{
    for (size_t i = 0; machines[i]; i++)
        if (!strcmp(machines[i]->name, name))
            return machines[i];
    return NULL;
}
