// objlift where: what lies at an address.
#include "convert/load/input.h"
#include "formats/elf/address.h"
#include "ir/spell/notation.h"
#include "ir/spell/sources.h"
#include "ir/support/text.h"
#include "writers/disasm/address.h"
#include "writers/json/text.h"

#include <inttypes.h>

static struct value *describe(const struct atlas *atlas, struct range place)
{
    struct job *job = atlas->job;
    const struct module *module = atlas->module;
    struct whereabouts found = whereabouts_of(atlas, place);
    struct value *row = NULL;
    set_text(job, &row, "address", address_text(module, place.section, place.offset));
    set_text(job, &row, "section", place.section->name);
    set_text(job, &row, "component", found.unit ? found.unit->name : NULL);
    if (found.unit && found.unit->name && module->machine->addresses == ADDRESSES_BAR &&
        place.section->kind == SECTION_CODE)
        set_text(job, &row, "in_component",
                 format_text(job, "%s|%" PRIo64, found.unit->name,
                             found.in_unit / module->machine->unit_bits));
    set_text(job, &row, "procedure", found.procedure);
    set_text(job, &row, "file", found.file ? source_name(found.file) : NULL);
    set_unusual(job, &row, "line", found.line, 0);
    set_number(job, &row, "gdb",
               octet_address(module->machine, place.section->address + place.offset));
    return row;
}

static void add_part(struct buffer *out, const struct value *row, const char *lead, const char *key)
{
    const char *text = get_text(out->job, row, key, NULL);
    if (text)
        buffer_printf(out, "%s%s", lead, printable(out->job, text));
}

static void add_sentence(struct buffer *out, const struct value *row)
{
    bool owned = get_value(row, "component");
    add_part(out, row, "", "address");
    add_part(out, row, owned ? ": component " : ": section ", owned ? "component" : "section");
    add_part(out, row, " at ", "in_component");
    add_part(out, row, ", procedure ", "procedure");
    if (get_value(row, "line"))
        buffer_printf(out, ", line %" PRId64, get_number(out->job, row, "line", 0));
    add_part(out, row, " of ", "file");
    buffer_printf(out, "; in gdb *0x%" PRIx64, get_number(out->job, row, "gdb", 0));
}

static enum status locate(struct job *job, const struct arguments *arguments)
{
    const struct atlas *atlas = atlas_new(load_input(job, arguments, job->file).module);
    const char *lost = NULL;
    for (size_t i = 1; i < arguments->operands.count; i++) {
        struct range place = parse_address(atlas, arguments->operands.items[i]);
        struct buffer out = {.job = job};
        if (!place.section) {
            if (lost)
                warn(job, "'%s' is no address in this file", lost);
            lost = arguments->operands.items[i];
            continue;
        }
        (option_value(arguments, "json") ? add_compact_json : add_sentence)(&out,
                                                                            describe(atlas, place));
        puts(buffer_text(&out));
    }
    if (lost)
        fail(job, "'%s' is no address in this file", lost);
    return STATUS_OK;
}

static enum status run(const struct arguments *arguments)
{
    return run_on_file(arguments, arguments->operands.items[0], locate);
}

static const struct command_option options[] = {
    {"json", 0, NULL, "print a JSON object for each address"},
    LISTINGS_OPTION,
    LAST_INPUT_OPTIONS,
};

const struct command where_command = {
    .name = "where",
    .synopsis = "IN ADDRESS...",
    .summary = "give the component, procedure and source line of an address",
    .details =
        "Gives the component, procedure and source line of each address, and its address in gdb.\n"
        "An address is written as on its own machine: bound_calc_|1000 or calc|1000 on\n"
        "Multics, 0003:001D:2 on MCP, and NAME+OFFSET or a number on any. Numbers are\n"
        "octal on Multics, and otherwise hexadecimal.",
    .least = 2,
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
