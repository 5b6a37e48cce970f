// The libFuzzer targets: one for each format and each container, chosen with --target=NAME.
// Without that option the program lists them.
//
// A refusal is a correct answer. A finding is a crash, a sanitizer's report, a leak, or an input
// that takes too much time or memory.
#include "convert/load/input.h"
#include "writers/disasm/disasm.h"
#include "writers/dump/dump.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

// For one input, through all the writers and under the sanitizers. libFuzzer's own limit is on
// the wall clock, which a busy machine would trip.
enum { CPU_SECONDS = 10 };

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct format *target_format;
static const struct container *target_container; // if neither is set, the target is gzip

struct trial {
    struct job *job;
    struct member file;
    struct input input;
    const struct format *output;
};

static void write_format(void *context)
{
    struct trial *trial = context;
    trial->output->write(trial->input.module,
                         &(struct write_options){NULL, &trial->input.original});
}

static void dump(void *context)
{
    struct trial *trial = context;
    struct dump_options options = {.origins = true};
    memset(options.wanted, true, sizeof options.wanted);
    dump_module(trial->input.module, &options);
    dump_records(trial->input.module, &options);
}

static const char *no_source(void *context, const char *name)
{
    (void)context, (void)name;
    return NULL;
}

static void disassemble(void *context)
{
    struct trial *trial = context;
    write_disassembly(trial->input.module, &(struct disasm_options){.read_source = no_source});
}

static void try_object(void *context)
{
    struct trial *trial = context;
    struct input_options options = {.format = target_format};
    trial->input = read_input(trial->job, &trial->file, &trial->file, &options);
    for (const struct format *format = formats; format->name; format++) {
        trial->output = format;
        if (!format->machine || format->machine == trial->input.module->machine)
            attempt(trial->job, write_format, trial);
    }
    attempt(trial->job, dump, trial);
    if (trial->input.module->machine->instructions != INSTRUCTIONS_S370) // it starts objdump
        attempt(trial->job, disassemble, trial);
}

// Members are opened in their turn, and the objects among them are left to their own targets.
static void try_container(void *context)
{
    struct trial *trial = context;
    const struct container *container = trial->file.depth ? NULL : target_container;
    struct member file = container ? trial->file : unwrap(trial->job, trial->file);
    if (!container && !(container = detect_container(file.bytes))) {
        detect_format(file.bytes);
        return;
    }
    struct listing listing = list_members(trial->job, container, &file);
    EACH (member, listing.members) {
        struct trial inner = {.job = job_new(NULL), .file = *member};
        attempt(inner.job, try_container, &inner);
        job_free(inner.job);
    }
}

static void out_of_time(int number)
{
    static const char message[] = "objlift fuzzer: this input takes too much processor time\n";
    (void)number;
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    abort();
}

static _Noreturn void list_targets(void)
{
    for (const struct format *format = formats; format->name; format++)
        printf("%s format\n", format->name);
    puts("gzip container");
    for (const struct container *container = containers; container->name; container++)
        printf("%s container\n", container->name);
    exit(0);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    static const char option[] = "--target=";
    const char *name = NULL;
    for (int i = 1; i < *argc; i++)
        if (!strncmp((*argv)[i], option, strlen(option)))
            name = (*argv)[i] + strlen(option);
    if (!name)
        list_targets();
    target_format = find_format(name);
    for (const struct container *container = containers; container->name; container++)
        if (!strcmp(container->name, name))
            target_container = container;
    if (!target_format && !target_container && strcmp(name, "gzip") != 0) {
        fprintf(stderr, "objlift fuzzer: '%s' is no target\n", name);
        exit(2);
    }
    signal(SIGPROF, out_of_time);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = CPU_SECONDS}, NULL);
    struct trial trial = {.job = job_new(NULL),
                          .file = outermost("fuzz", (struct bytes){data, size})};
    // Every detector sees every input, but the target's reader is tried whatever they say.
    detect_container(trial.file.bytes);
    detect_format(trial.file.bytes);
    attempt(trial.job, target_format ? try_object : try_container, &trial);
    job_free(trial.job);
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    return 0;
}
