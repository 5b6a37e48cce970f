// objlift restore: the original file that an ELF keeps, once its digest has been checked.
#include "convert/host/destination.h"
#include "convert/load/input.h"
#include "convert/store/original.h"

#include <unistd.h>

static enum status restore_file(struct job *job, const struct arguments *arguments)
{
    const char *path = option_value(arguments, "output");
    if (same_text(path, "-") && isatty(STDOUT_FILENO))
        fail(job, "the original is not for a terminal; name a file with -o");
    refuse_overwrite(job, job->file, path);
    struct member file = unwrap(job, open_input(job, job->file));
    write_file(job, path, embedded_original(job, file.bytes).bytes);
    return STATUS_OK;
}

static enum status run(const struct arguments *arguments)
{
    if (!option_value(arguments, "output"))
        usage_error(arguments, "name the output with -o");
    return run_on_files(arguments, restore_file);
}

static const struct command_option options[] = {
    {"output", 'o', "OUT", "where to write the original"},
    {0},
};

const struct command restore_command = {
    .name = "restore",
    .synopsis = "ELF -o OUT",
    .summary = "give back the original file that an ELF keeps, bit for bit",
    .least = 1,
    .most = 1,
    .options = options,
    .run = run,
};
