// The libFuzzer targets: one for each format, each container, listings and link scripts, chosen
// with --target=NAME. Without that option the program lists them.
//
// What a reader accepts goes to one writer, chosen by the input's checksum: all of them would take
// several times as long, and any change to the input chooses again.
//
// A refusal is a correct answer. A finding is a crash, a sanitizer's report, a leak, or an input
// that takes too much time or memory.
#include "convert/host/files.h"
#include "convert/link/link.h"
#include "convert/load/input.h"
#include "ir/check.h"
#include "readers/listing/listing.h"
#include "writers/disasm/disasm.h"
#include "writers/dump/dump.h"

#include <libdeflate.h>
#include <sanitizer/asan_interface.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

// For one input, under the sanitizers. libFuzzer's own limit is on the wall clock, which a busy
// machine would trip.
enum { CPU_SECONDS = 10 };

enum { DETECTORS_TURN = 5 }; // they all see the inputs whose size is a multiple of this

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct format *target_format;
static const struct container *target_container; // NULL for gzip
static void (*try_target)(void *trial);

struct trial {
    struct job *job;
    struct member file;
    struct input input;
};

static const char *no_source(void *context, const struct source_file *file)
{
    (void)context, (void)file;
    return NULL;
}

static void try_object(void *context)
{
    struct trial *trial = context;
    struct input_options options = {.format = target_format};
    trial->input = read_input(trial->job, &trial->file, &trial->file, &options);
    const struct module *module = trial->input.module;
    LIST(const struct format *) outputs = {0};
    for (const struct format *format = formats; format->name; format++)
        if (!format->machine || format->machine == module->machine)
            APPEND(trial->job, outputs, format);
    struct dump_options all = {.origins = true};
    memset(all.wanted, true, sizeof all.wanted);
    enum { DUMP, RECORDS, DISASSEMBLY, FIRST_FORMAT };
    struct bytes file = trial->file.bytes;
    size_t choice = libdeflate_crc32(0, file.data, file.size) % (FIRST_FORMAT + outputs.count);
    if (choice == DUMP)
        dump_module(module, &all);
    else if (choice == RECORDS)
        dump_records(module, &all);
    else if (choice >= FIRST_FORMAT)
        outputs.items[choice - FIRST_FORMAT]->write(module, &(struct write_options){0});
    else if (module->machine->instructions != INSTRUCTIONS_S370) // it would start objdump
        write_disassembly(module, &(struct disasm_options){.read_source = no_source});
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
        member_text(trial->job, member);
        struct trial inner = {.job = job_new(NULL), .file = *member};
        attempt(inner.job, try_container, &inner);
        job_free(inner.job);
    }
}

static void check(void *module)
{
    check_module(module);
}

// The listing needs no proof, and is joined to the sample.
static void try_listing(void *context)
{
    const struct trial *trial = context;
    struct job *job = trial->job;
    struct compilation *listing = open_listing(job, listing_text(job, trial->file.bytes));
    if (!listing)
        return;
    struct module *module =
        read_as(job, find_format("multics"), read_file(job, "samples/multics/tally.octal"),
                &(struct read_options){0});
    struct unit *unit = module->units.items[0];
    disproof(listing, module, unit);
    unit->lines.count = 0;
    if (trial->file.bytes.size % 2)
        unit->scope->scopes.count = unit->scope->variables.count = module->relocations.count = 0;
    join_listing(module, unit, listing, "fuzz.list");
    listed_sources(listing);
    if (!attempt(job, check, module))
        abort();
    write_elf(module, &(struct write_options){0});
}

// The script finds the sample decks, and without a slash, no other folder.
static void try_script(void *context)
{
    const struct trial *trial = context;
    struct job *job = trial->job;
    struct bytes text = trial->file.bytes;
    if (memchr(text.data, '/', text.size))
        return;
    struct arguments arguments = {job, &link_command};
    struct link link = {job, &arguments, binder_new(job, NULL)};
    struct address_space space = run_script(&link, "samples/deck/script", text);
    print_map(&link, &space, stdout);
    write_elf(space.module, &(struct write_options){0});
}

// Noting the whole stack at each malloc is much of what AddressSanitizer costs.
const char *__asan_default_options(void) // NOLINT: the name is the sanitizer's
{
    return "malloc_context_size=2:quarantine_size_mb=16";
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
    puts("link-script script\nlisting listing\ngzip container");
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
    try_target = target_format                    ? try_object
                 : same_text(name, "listing")     ? try_listing
                 : same_text(name, "link-script") ? try_script
                                                  : try_container;
    if (try_target == try_container && !target_container && strcmp(name, "gzip") != 0) {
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
    // The target's reader is tried whatever the detectors say.
    if (size % DETECTORS_TURN == 0) {
        detect_container(trial.file.bytes);
        detect_format(trial.file.bytes);
    }
    attempt(trial.job, try_target, &trial);
    job_free(trial.job);
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    return 0;
}
