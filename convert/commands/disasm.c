// objlift disasm: a file's code as text.
#include "writers/disasm/disasm.h"
#include "convert/host/files.h"
#include "convert/load/input.h"
#include "convert/load/sources.h"
#include "formats/host_text.h"

#include <sys/stat.h>

struct source_search {
    struct job *job;
    folder_list folders;
    const char *path, *text; // of the file being read
};

static void read_text(void *context)
{
    struct source_search *search = context;
    search->text = host_text_decode(search->job, read_file(search->job, search->path)).text;
}

// Only the last part of the recorded path counts, so an input cannot name a file elsewhere.
static const char *read_source(void *context, const char *name)
{
    struct source_search *search = context;
    EACH (folder, search->folders) {
        struct stat status;
        search->path = format_text(search->job, "%s/%s", folder, name);
        if (stat(search->path, &status) != 0 || !S_ISREG(status.st_mode))
            continue;
        if (attempt(search->job, read_text, search))
            return search->text;
        warn(search->job, "the source file %s is left out: %s", search->path, search->job->error);
    }
    return NULL;
}

static enum status disassemble_file(struct job *job, const struct arguments *arguments)
{
    struct source_search search = {job, .folders = source_folders(job, arguments)};
    struct disasm_options options = {
        .symbol = arguments->operands.count > 1 ? arguments->operands.items[1] : NULL,
        .all = option_value(arguments, "all"),
        .json = option_value(arguments, "json"),
        .stream = stdout,
        .read_source = read_source,
        .context = &search,
    };
    struct bytes rest = write_disassembly(load_input(job, arguments, job->file).module, &options);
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
    LAST_INPUT_OPTIONS,
};

const struct command disasm_command = {
    .name = "disasm",
    .synopsis = "IN [SYMBOL]",
    .summary = "list an object's instructions, with names and source lines",
    .details = "SYMBOL is a procedure, entry, label, component or section, or COMPONENT$NAME.",
    .least = 1,
    .most = 2,
    .options = options,
    .run = run,
};
