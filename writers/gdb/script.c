// The script is part of the executable, so the two are always of one version and found together.
// Its last line is made here, and gives it the machines and layouts that the command itself uses.
#include "formats/mcp/layouts.h"
#include "writers/gdb/gdb.h"
#include "writers/json/text.h"

__asm__(".pushsection .rodata\n"
        "script_start: .incbin \"" JOINED_SCRIPT "\"\n"
        "script_end:\n"
        ".popsection\n");

__attribute__((visibility("hidden"))) extern const uint8_t script_start[], script_end[];

static struct value *machine_row(struct job *job, const struct machine *machine)
{
    struct value *row = NULL;
    set_text(job, &row, "name", machine->name);
    set_number(job, &row, "unit", machine->unit_bits);
    set_number(job, &row, "byte", machine->byte_bits);
    set_number(job, &row, "word", machine->word_bits);
    set_number(job, &row, "radix", machine->radix);
    set_text(job, &row, "data_form", machine->data_form ? machine->data_form : "");
    set_text(job, &row, "architecture", machine->gdb_architecture ? machine->gdb_architecture : "");
    set_number(job, &row, "assembler_types", machine->assembler_types);
    return row;
}

static struct value *layout_row(struct job *job, const struct layout *layout)
{
    struct value *row = NULL;
    for (size_t i = 0; i < layout->field_count; i++) {
        struct value *place = NULL;
        value_append(job, &place, value_of_number(job, layout->fields[i].offset));
        value_append(job, &place, value_of_number(job, layout->fields[i].width));
        set_value(job, &row, layout->fields[i].name, place);
    }
    return row;
}

struct bytes gdb_script(struct job *job)
{
    struct value *tables = NULL, *rows = NULL, *layouts = NULL;
    for (size_t i = 0; machines[i]; i++)
        value_append(job, &rows, machine_row(job, machines[i]));
    set_value(job, &layouts, "descriptor_value", layout_row(job, &descriptor_value_layout));
    set_value(job, &layouts, "beta_pointer", layout_row(job, &beta_pointer_layout));
    set_value(job, &layouts, "delta_pointer", layout_row(job, &delta_pointer_layout));
    set_value(job, &tables, "machines", rows);
    set_value(job, &tables, "layouts", layouts);

    struct buffer script = {.job = job};
    buffer_add(&script, script_start, (uintptr_t)script_end - (uintptr_t)script_start);
    buffer_add_text(&script, "\n\nregister(");
    add_json_value(&script, tables); // JSON without flags or nulls is Python too
    buffer_add_text(&script, ")\n");
    return buffer_bytes(&script);
}
