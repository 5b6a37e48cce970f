// objlift dump: the whole model, for people.
#include "writers/dump/dump.h"
#include "convert/load/input.h"
#include "ir/spell/names.h"

#include <stdio.h>
#include <string.h>

#define PART_LIST "sections, symbols, units, lines, relocations, contents, residue"

static struct dump_options given_options(struct job *job, const struct arguments *arguments)
{
    struct dump_options options = {.origins = option_value(arguments, "origins"), .stream = stdout};
    bool limited = option_value(arguments, "only");
    for (int part = 0; part < DUMP_PARTS; part++)
        options.wanted[part] = !limited;
    EACH (given, arguments->options) {
        if (strcmp(given->option->name, "only") != 0)
            continue;
        char *rest = copy_text(job, given->value, strlen(given->value));
        for (const char *name; (name = strsep(&rest, ","));) {
            int part = name_index(dump_part_names, name);
            if (part < 0)
                fail(job, "--only takes parts from " PART_LIST "; not '%s'", name);
            options.wanted[part] = true;
        }
    }
    return options;
}

static enum status dump_file(struct job *job, const struct arguments *arguments)
{
    struct dump_options options = given_options(job, arguments);
    struct input input = load_input(job, arguments, job->file);
    bool records = option_value(arguments, "records");
    if (records && !input.format->machine)
        fail(job, "--records needs a native object, and this is %s", input.format->name);
    struct bytes text =
        records ? dump_records(input.module, &options) : dump_module(input.module, &options);
    fwrite(text.data, 1, text.size, stdout);
    return STATUS_OK;
}

static enum status run(const struct arguments *arguments)
{
    return run_on_files(arguments, dump_file);
}

static const struct command_option options[] = {
    {"only", 0, "PART,...", "show only these parts"},
    {"origins", 0, NULL, "also show where each entity's record stood"},
    {"records", 0, NULL, "list the native records field by field instead"},
    LISTINGS_OPTION,
    LAST_INPUT_OPTIONS,
};

const struct command dump_command = {
    .name = "dump",
    .synopsis = "IN",
    .summary = "show the whole model, for people",
    .details = "Shows the whole model, with offsets in the machine's own units and radix.\n"
               "Its parts are " PART_LIST ".",
    .least = 1,
    .most = 1,
    .options = options,
    .run = run,
};
