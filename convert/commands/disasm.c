// objlift disasm: a file's code as text.
#include "writers/disasm/disasm.h"
#include "convert/load/sources.h"

static const char *read_source(void *finder, const struct source_file *file)
{
    return find_source(finder, file);
}

static enum status disassemble_file(struct job *job, const struct arguments *arguments)
{
    struct input input = load_input(job, arguments, job->file);
    struct source_finder finder = source_finder_for(&input, arguments);
    number_lines(&finder, input.module);
    struct disasm_options options = {
        .symbol = arguments->operands.count > 1 ? arguments->operands.items[1] : NULL,
        .all = option_value(arguments, "all"),
        .json = option_value(arguments, "json"),
        .stream = stdout,
        .read_source = read_source,
        .context = &finder,
    };
    struct bytes rest = write_disassembly(input.module, &options);
    fwrite(rest.data, 1, rest.size, stdout);
    return STATUS_OK;
}

static enum status run(const struct arguments *arguments)
{
    return run_on_file(arguments, arguments->operands.items[0], disassemble_file);
}

static const struct command_option options[] = {
    SOURCE_OPTION,
    {"all", 'a', NULL, "decode whatever can be an instruction, even where it looks like data"},
    {"json", 0, NULL, "print a JSON object for each row, and no labels or source"},
    LISTINGS_OPTION,
    LAST_INPUT_OPTIONS,
};

const struct command disasm_command = {
    .name = "disasm",
    .synopsis = "IN [SYMBOL | ADDRESS]",
    .summary = "list an object's instructions, with names and source lines",
    .details = "SYMBOL is a procedure, entry, label, component or section, or COMPONENT$NAME.\n"
               "ADDRESS is as 'objlift where' takes it.",
    .least = 1,
    .most = 2,
    .options = options,
    .run = run,
};
