// objlift restore: the original file that an ELF keeps, or all of a bag's, once their digests have
// been checked.
#include "convert/bag/restore.h"
#include "convert/bag/catalogue.h"
#include "convert/host/destination.h"
#include "convert/host/files.h"
#include "convert/load/input.h"
#include "convert/store/original.h"

#include <unistd.h>

static enum status restore_file(struct job *job, const struct arguments *arguments)
{
    const char *path = option_value(arguments, "output");
    if (has_catalogue(job, job->file)) {
        if (same_text(path, "-") || !*path)
            usage_error(arguments, "a bag needs a folder to write: -o DIR");
        return restore_bag(job, without_final_slashes(job, job->file),
                           without_final_slashes(job, path));
    }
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
    {"output", 'o', "OUT", "the file to write, or for a bag, the folder"},
    {0},
};

const struct command restore_command = {
    .name = "restore",
    .synopsis = "ELF|BAG -o OUT",
    .summary = "give back the original that an ELF keeps, or the tree that a bag does",
    .details =
        "Gives back the original that an ELF keeps, or the tree that a bag does, bit for bit.\n"
        "From a bag, a file that exists and differs is never overwritten, and the exit status\n"
        "is 1 if a stored file is damaged.",
    .least = 1,
    .most = 1,
    .options = options,
    .run = run,
};
