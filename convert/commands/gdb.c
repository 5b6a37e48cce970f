// objlift gdb: converts into a temporary folder, and runs gdb there with the script loaded.
//
// Nothing from the input is part of any command: gdb gets paths as arguments of their own, and
// the script comes from this executable.
#include "writers/gdb/gdb.h"
#include "convert/host/destination.h"
#include "convert/host/files.h"
#include "convert/load/input.h"
#include "convert/load/sources.h"
#include "ir/spell/sources.h"
#include "ir/support/program.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define SOURCES "sources"

enum { LONGEST_NAME = 100, SIGNAL_STATUS = 128 };

struct workspace {
    struct job *job;
    char *folder;
};

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

static void remove_workspace(void *resource)
{
    const struct workspace *workspace = resource;
    nftw(workspace->folder, remove_one, 1, FTW_DEPTH | FTW_PHYS);
}

static struct workspace *workspace_new(struct job *job)
{
    const char *parent = getenv("TMPDIR");
    struct workspace *workspace = NEW(job, struct workspace);
    workspace->job = job;
    workspace->folder = format_text(job, "%s/objlift-XXXXXX", parent && *parent ? parent : "/tmp");
    if (!mkdtemp(workspace->folder))
        fail(job, "cannot make the folder %s: %s", workspace->folder, strerror(errno));
    job_defer(job, remove_workspace, workspace);
    return workspace;
}

static const char *add_to_workspace(struct workspace *workspace, const char *name,
                                    struct bytes contents)
{
    const char *path = format_text(workspace->job, "%s/%s", workspace->folder, name);
    make_parents(workspace->job, AT_FDCWD, path);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    int error = descriptor < 0 ? errno : write_all(descriptor, contents);
    if (descriptor >= 0)
        close(descriptor);
    if (error)
        fail(workspace->job, "cannot write %s: %s", path, strerror(error));
    return path;
}

// gdb prints the ELF file's name, so that too must be harmless.
static const char *elf_name(struct job *job, const char *input)
{
    char *name = format_text(job, "%.*s.elf", LONGEST_NAME, input);
    for (char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr(".-", *c))
            *c = '_';
    return name;
}

// gdb gets a copy of each source that has lines, as host text under the name that the DWARF has.
static void add_sources(struct workspace *workspace, const struct module *module,
                        struct source_finder *finder)
{
    struct job *job = workspace->job;
    struct map versions = version_folders(module), written = {.job = job};
    EACH (unit, module->units)
        for (size_t i = 0; i < unit->files.count && unit->lines.count; i++) {
            const struct source_file *file = unit->files.items[i];
            const char *version = map_find_pointer(&versions, file), *name = source_name(file);
            const char *path = format_text(job, SOURCES "/%s%s", version ? version : "", name);
            bool possible = strspn(name, ".") < strlen(name) && strlen(name) <= NAME_MAX;
            const char *text =
                possible && !map_find_text(&written, path) ? find_source(finder, file) : NULL;
            if (!text)
                continue;
            map_set_text(&written, path, workspace);
            add_to_workspace(workspace, path, (struct bytes){(const uint8_t *)text, strlen(text)});
        }
}

static bool answers(struct job *job, const char *program, const char *command, const char *answer)
{
    const char *words[] = {program, "-nx", "-batch", "-ex", command, NULL};
    const char *output = program_output(job, words, (struct bytes){0});
    return output && strstr(output, answer);
}

static const char *choose_gdb(struct job *job, const char *given, const struct machine *machine)
{
    const char *const only[] = {given, NULL};
    const char *const *candidates = given ? only : machine->debuggers;
    for (const char *const *program = candidates; *program; program++)
        if (answers(job, *program, "python print(6 * 7)", "42"))
            return *program;
    for (const char *const *program = candidates; *program; program++)
        if (answers(job, *program, "echo", ""))
            fail(job,
                 "%s has no Python, which the printers need; install a gdb that has, or open the "
                 "output of 'objlift convert' without them",
                 *program);
    if (given)
        fail(job, "cannot run %s", given);
    fail(job, "gdb is not installed, or not on PATH; install it, or name one with --gdb");
}

// The script runs `objlift disasm`, and must get this very program.
static void export_own_path(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    if (path)
        setenv("OBJLIFT", path, true);
    free(path);
}

// Signals wait from here on, so that none ends this process before it has cleaned up.
static sigset_t hold_signals(sigset_t *before)
{
    static const int held[] = {SIGCHLD, SIGINT, SIGQUIT, SIGTERM, SIGHUP};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT(held); i++)
        sigaddset(&signals, held[i]);
    sigprocmask(SIG_BLOCK, &signals, before);
    return signals;
}

static int run_gdb(struct job *job, const char **words, const sigset_t *held,
                   const sigset_t *before)
{
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, before);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    pid_t child, ended;
    int status, error = posix_spawnp(&child, words[0], NULL, &attributes, (char **)words, environ);
    posix_spawnattr_destroy(&attributes);
    if (error)
        fail(job, "cannot run %s: %s", words[0], strerror(error));
    while (!(ended = waitpid(child, &status, WNOHANG))) {
        // The terminal sends its own signals to gdb as well.
        int signal = sigwaitinfo(held, NULL);
        if (signal == SIGTERM || signal == SIGHUP)
            kill(child, signal);
    }
    if (ended < 0)
        fail(job, "cannot wait for %s: %s", words[0], strerror(errno));
    return WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_STATUS + WTERMSIG(status);
}

static enum status debug_file(struct job *job, const struct arguments *arguments)
{
    struct input input = load_input(job, arguments, job->file);
    struct source_finder finder = source_finder_for(&input, arguments);
    number_lines(&finder, input.module);
    const char *gdb = choose_gdb(job, option_value(arguments, "gdb"), input.module->machine);
    report(job, false);
    make_names_printable(input.module);
    struct bytes elf = find_format("elf")->write(input.module, &(struct write_options){0});
    // The reader's warnings are out, and the writer's are for those who would keep its file.
    job->warning_count = 0;
    // If the object came on standard input, the commands must come from the terminal.
    FILE *terminal = same_text(job->file, "-") ? fopen("/dev/tty", "re") : NULL;
    if (terminal) {
        dup2(fileno(terminal), STDIN_FILENO);
        fclose(terminal);
    }
    export_own_path();

    sigset_t before, held = hold_signals(&before);
    struct workspace *workspace = workspace_new(job);
    make_parents(job, AT_FDCWD, format_text(job, "%s/" SOURCES "/", workspace->folder));
    add_sources(workspace, input.module, &finder);
    report(job, false);
    const char *fixed[] = {
        gdb,    "-q",
        "-iex", "set auto-load off",
        "-ix",  add_to_workspace(workspace, "objlift_gdb.py", gdb_script(job)),
        "-iex", "python refuse_to_run()",
        "-d",   format_text(job, "%s/" SOURCES, workspace->folder),
        "-se",  add_to_workspace(workspace, elf_name(job, input.original.name), elf),
    };
    LIST(const char *) words = {0};
    for (size_t i = 0; i < COUNT(fixed); i++)
        APPEND(job, words, fixed[i]);
    for (size_t i = 1; i < arguments->operands.count; i++)
        APPEND(job, words, arguments->operands.items[i]);
    APPEND(job, words, NULL);
    return run_gdb(job, words.items, &held, &before);
}

static enum status run(const struct arguments *arguments)
{
    if (option_value(arguments, "print-script")) {
        write_file(arguments->job, "-", gdb_script(arguments->job));
        return STATUS_OK;
    }
    if (!arguments->operands.count)
        usage_error(arguments, "gdb needs %s", arguments->command->synopsis);
    if (arguments->before_dashes > 1)
        usage_error(arguments, "'%s' is one operand too many; gdb's own arguments follow --",
                    arguments->operands.items[1]);
    return run_on_file(arguments, arguments->operands.items[0], debug_file);
}

static const struct command_option options[] = {
    SOURCE_OPTION,
    {"gdb", 0, "PROGRAM", "the gdb to run"},
    {"print-script", 0, NULL, "print the Python script, to load into your own gdb"},
    LISTINGS_OPTION,
    LAST_INPUT_OPTIONS,
};

const struct command gdb_command = {
    .name = "gdb",
    .synopsis = "IN [-- GDB-ARGS]",
    .summary = "open an object in gdb, with printers for its values and its instructions",
    .details = "Once gdb has started, the exit status is gdb's.",
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
