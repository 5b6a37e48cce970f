// objlift verify: whether ELF files and bags are still what they were when they were made.
#include "convert/bag/check.h"
#include "convert/host/files.h"
#include "convert/load/input.h"
#include "convert/store/check.h"
#include "ir/support/text.h"

#include <stdio.h>

#define IMPROVABLE "made by an earlier release; converting again would say more"

static enum status verify_bag(struct job *job)
{
    const char *path = without_final_slashes(job, job->file);
    struct bag_verdict verdict = check_bag(job, path, CHECK_OBJECTS);
    printf("%s: ", printable(job, path));
    if (verdict.faults)
        printf("FAILED, %zu fault%s\n", verdict.faults, plural(verdict.faults));
    else
        printf("OK, %zu file%s, among them %zu object%s\n", verdict.files, plural(verdict.files),
               verdict.objects, plural(verdict.objects));
    if (verdict.improvable)
        printf("%s: %zu object%s: " IMPROVABLE "\n", printable(job, path), verdict.improvable,
               plural(verdict.improvable));
    return verdict.faults ? STATUS_DIFFERENT : STATUS_OK;
}

struct elf_call {
    struct job *job;
    struct bytes file;
    struct elf_verdict verdict;
};

static void call_check(void *context)
{
    struct elf_call *call = context;
    call->verdict = check_elf(call->job, call->file);
}

static enum status verify_elf(struct job *job)
{
    struct elf_call call = {job, unwrap(job, open_input(job, job->file)).bytes};
    if (!detect_elf(call.file))
        fail(job, "is neither an ELF file nor a bag");
    bool sound = attempt(job, call_check, &call);
    printf("%s: %s%s\n", printable(job, job->file), sound ? "OK" : "FAILED, ",
           sound ? "" : printable(job, job->error));
    if (sound && call.verdict.improvable)
        printf("%s: " IMPROVABLE "\n", printable(job, job->file));
    return sound ? STATUS_OK : STATUS_DIFFERENT;
}

static enum status verify_file(struct job *job, const struct arguments *arguments)
{
    (void)arguments;
    struct stat status;
    if (stat(job->file, &status) == 0 && S_ISDIR(status.st_mode))
        return verify_bag(job);
    return verify_elf(job);
}

static enum status run(const struct arguments *arguments)
{
    return run_on_files(arguments, verify_file);
}

const struct command verify_command = {
    .name = "verify",
    .synopsis = "ELF-or-DIR...",
    .summary = "check that ELF files and bags are whole",
    .details = "Checks that an ELF file gives back its original, and that its sections, symbols\n"
               "and DWARF mean what the original does. In a bag it also checks every file\n"
               "against the manifests, and names each that is missing, added or changed.",
    .least = 1,
    .most = ANY_NUMBER,
    .run = run,
};
