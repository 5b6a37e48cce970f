// objlift roundtrip: read, rebuild, compare, and report what no record explains.
#include "convert/store/rebuild.h"
#include "ir/spell/notation.h"
#include "ir/support/text.h"
#include "writers/json/text.h"

#include <inttypes.h>
#include <stdio.h>

static struct value *flag_value(struct job *job, bool flag)
{
    struct value *value = value_new(job, VALUE_FLAG);
    value->number = flag;
    return value;
}

static struct value *file_record(struct job *job, bool identical)
{
    struct value *record = NULL;
    set_text(job, &record, "file", job->file);
    set_value(job, &record, "identical", flag_value(job, identical));
    return record;
}

static void print_record(struct job *job, const struct value *record)
{
    struct buffer line = {.job = job};
    add_json_value(&line, record);
    puts(buffer_text(&line));
}

static void print_json(struct job *job, const struct round_trip *trip)
{
    struct value *record = file_record(job, !trip->difference);
    set_text(job, &record, "format", trip->format->name);
    set_text(job, &record, "compared", trip->bit_for_bit ? "bits" : "meaning");
    set_number(job, &record, "table_bits", trip->table_bits);
    set_number(job, &record, "residue_bits", trip->residue_bits);
    struct value *areas = value_new(job, VALUE_RECORD);
    EACH (area, trip->areas) {
        struct value *bits = value_of_number(job, area->bits);
        bits->key = area->area;
        value_append(job, &areas, bits);
    }
    set_value(job, &record, "residue", areas);
    set_text(job, &record, "difference", trip->difference);
    set_text(job, &record, "structure", trip->structure);
    set_unusual(job, &record, "offset_bits", trip->offset, -1);
    print_record(job, record);
}

static void add_residue_text(struct buffer *line, const struct machine *machine,
                             const struct round_trip *trip)
{
    if (!trip->residue_bits) {
        buffer_add_text(line, "; no residue");
        return;
    }
    buffer_printf(line, "; residue %" PRId64 " of %" PRId64 " table %ss",
                  trip->residue_bits / machine->unit_bits, trip->table_bits / machine->unit_bits,
                  unit_name(machine));
    if (trip->table_bits)
        buffer_printf(line, " (%.2f%%)", 100.0 * trip->residue_bits / trip->table_bits);
    EACH (area, trip->areas)
        buffer_printf(line, "%s %s %" PRId64, area_index ? "," : ":", area->area,
                      area->bits / machine->unit_bits);
}

static void print_text(struct job *job, const struct input *input, const struct round_trip *trip)
{
    struct buffer line = {.job = job};
    buffer_printf(&line, "%s: %s", job->file,
                  trip->difference    ? "differs"
                  : trip->bit_for_bit ? "identical"
                                      : "same meaning");
    if (trip->format != input->format)
        buffer_printf(&line, " as %s", trip->format->name);
    if (trip->difference)
        buffer_printf(&line, ": %s", trip->difference);
    if (trip->format->machine)
        add_residue_text(&line, input->module->machine, trip);
    puts(printable(job, buffer_text(&line)));
}

struct checking {
    struct job *job;
    const struct arguments *arguments;
    struct input input;
    struct round_trip trip;
};

static void check(void *context)
{
    struct checking *c = context;
    struct read_options options = input_options(c->job, c->arguments).read;
    c->input = load_input(c->job, c->arguments, c->job->file);
    c->trip = round_trip(&c->input, &options);
}

static enum status roundtrip_file(struct job *job, const struct arguments *arguments)
{
    bool json = option_value(arguments, "json");
    struct checking c = {.job = job, .arguments = arguments};
    if (!attempt(job, check, &c)) {
        // A script that counts the lines must not miss a file.
        struct value *record = file_record(job, false);
        set_number(job, &record, "table_bits", 0);
        set_number(job, &record, "residue_bits", 0);
        set_text(job, &record, "error", job->error);
        if (json)
            print_record(job, record);
        fail(job, "%s", job->error);
    }
    if (json)
        print_json(job, &c.trip);
    else
        print_text(job, &c.input, &c.trip);
    return c.trip.difference ? STATUS_DIFFERENT : STATUS_OK;
}

static enum status run(const struct arguments *arguments)
{
    return run_on_files(arguments, roundtrip_file);
}

static const struct command_option options[] = {
    {"json", 0, NULL, "print a JSON object for each file, on one line"},
    LAST_INPUT_OPTIONS,
};

const struct command roundtrip_command = {
    .name = "roundtrip",
    .synopsis = "[--json] IN...",
    .summary = "read, rebuild and compare bit for bit; report residue",
    .details = "Rebuilds each object from its model and compares the two bit for bit. Reports the\n"
               "first difference, and the residue: what no record explains, by section. JSON goes\n"
               "through the native format that it names. ELF must keep its meaning.",
    .least = 1,
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
