// The model counts bits, and ELF counts octets. Each unit of the machine has a cell in the ELF:
// an octet has itself, and a 36- or 48-bit word lies right-justified in eight.
#ifndef FORMATS_ELF_ADDRESS_H
#define FORMATS_ELF_ADDRESS_H

#include "ir/model.h"

static inline int64_t cell_octets(const struct machine *machine)
{
    return machine->unit_bits == 8 ? 1 : 8;
}

// The bits of a cell that come before its unit.
static inline int64_t cell_padding(const struct machine *machine)
{
    return cell_octets(machine) * 8 - machine->unit_bits;
}

// Where the cell that holds a bit starts, and which bit of its unit that is.
int64_t cell_start(const struct machine *machine, int64_t bit);
int64_t bit_in_unit(const struct machine *machine, int64_t bit);

// The size of the cells that hold so many bits.
int64_t cells_size(const struct machine *machine, int64_t bits);

// A word's address is its cell's. A place inside a word, such as an MCP syllable, has the address
// of the octet that holds it.
int64_t octet_address(const struct machine *machine, int64_t bit);

// The reverse of octet_address and of cells_size, but for what they round away. No two numbers
// give the same result. Fails for one that is absurdly large.
int64_t bits_of_octets(const struct module *module, int64_t octets);

// The same for DW_AT_data_bit_offset, which counts the padding too.
int64_t dwarf_bit_offset(const struct machine *machine, int64_t bit);
int64_t model_bit_offset(const struct machine *machine, int64_t dwarf_bit);

// Writes an image's units as cells, and reads whole cells back.
void put_cells(uint8_t *cells, const struct image *image);
struct image get_cells(struct job *job, unsigned unit_bits, struct bytes cells);

// A module's sections by address. Tables come second, since another section may lie in one.
struct address_map {
    LIST(struct section *) layers[2];
};

struct address_map map_addresses(const struct module *module);

// The section that holds a bit, or else one that ends there, or NULL.
struct section *section_at(const struct address_map *map, int64_t bit);

#endif
