// A unit's part of .debug_line: the header with its files, and the program that gives its rows.
#include "writers/elf/dwarf/emit.h"

#include <string.h>

// A special opcode advances the line by LINE_BASE or up to LINE_RANGE - 1 more.
enum { LINE_BASE = -1, LINE_RANGE = 4, OPCODE_BASE = DW_LNS_set_isa + 1 };

static void put_header(struct debug_section *section, const struct dwarf_unit *unit)
{
    enum { SHORTEST_INSTRUCTION = 1, OPERATIONS_IN_ONE = 1, IS_STATEMENT = 1, FILE_NUMBERS = 3 };
    static const int8_t parameters[] = {
        SHORTEST_INSTRUCTION, OPERATIONS_IN_ONE, IS_STATEMENT, LINE_BASE, LINE_RANGE, OPCODE_BASE};
    static const uint8_t operand_counts[OPCODE_BASE] = {
        [DW_LNS_advance_pc] = 1, [DW_LNS_advance_line] = 1,     [DW_LNS_set_file] = 1,
        [DW_LNS_set_column] = 1, [DW_LNS_fixed_advance_pc] = 1, [DW_LNS_set_isa] = 1};
    struct buffer *out = &section->bytes;
    put_fixed(out, DWARF_VERSION, 2);
    size_t length = begin_length(section);
    buffer_add(out, parameters, sizeof parameters);
    buffer_add(out, operand_counts + 1, OPCODE_BASE - 1);
    buffer_extend(out, 1); // no folders
    EACH (file, unit->files) {
        buffer_add(out, file, strlen(file) + 1);
        buffer_extend(out, FILE_NUMBERS); // no folder, date or size
    }
    buffer_extend(out, 1);
    end_length(section, length);
}

static void put_extended(struct buffer *out, unsigned opcode, size_t operand_octets)
{
    put_uleb(out, 0);
    put_uleb(out, 1 + operand_octets);
    put_uleb(out, opcode);
}

static void put_operation(struct buffer *out, unsigned opcode, uint64_t operand)
{
    put_uleb(out, opcode);
    put_uleb(out, operand);
}

static void put_row(struct buffer *out, const struct line_row *last, const struct line_row *row)
{
    int64_t octets = row->address - last->address, lines = row->line - last->line;
    if (!row->end && row->file != last->file)
        put_operation(out, DW_LNS_set_file, row->file);
    if (!row->end && (lines < LINE_BASE || lines >= LINE_BASE + LINE_RANGE)) {
        put_uleb(out, DW_LNS_advance_line);
        put_sleb(out, lines);
        lines = 0;
    }
    if (row->end || octets >= (UINT8_MAX - OPCODE_BASE) / LINE_RANGE) {
        put_operation(out, DW_LNS_advance_pc, octets);
        octets = 0;
    }
    if (row->end)
        put_extended(out, DW_LNE_end_sequence, 0);
    else
        put_fixed(out, OPCODE_BASE + lines - LINE_BASE + LINE_RANGE * octets, 1);
}

void emit_line_program(struct debug_section *section, const struct dwarf_unit *unit)
{
    const struct output *file = &section->w->out;
    size_t length = begin_length(section);
    put_header(section, unit);
    struct line_row last = {.end = true};
    for (size_t i = 0; i < unit->rows.count; i++) {
        const struct line_row *row = &unit->rows.items[i];
        if (last.end) {
            put_extended(&section->bytes, DW_LNE_set_address, address_octets(file));
            put_movable(section, output_of(file, row->section), row->address, address_octets(file));
            last = (struct line_row){.address = row->address, .file = 1, .line = 1};
        }
        put_row(&section->bytes, &last, row);
        last = *row;
    }
    end_length(section, length);
}
