#include "convert/command.h"
#include "convert/formats.h"
#include "convert/host/heap.h"
#include "ir/support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const struct command *const commands[] = {
    &convert_command,   &info_command,    &dump_command,    &disasm_command, &gdb_command,
    &roundtrip_command, &diff_command,    &restore_command, &verify_command, &archive_command,
    &link_command,      &extract_command, &where_command,   &xref_command,   &strings_command,
};

static void print_help(FILE *out)
{
    fputs("usage: objlift COMMAND [OPTION...] FILE...\n\n"
          "Lifts object files of old systems into ELF with DWARF, and writes them back.\n\n"
          "Commands:\n",
          out);
    for (size_t i = 0; i < COUNT(commands); i++)
        fprintf(out, "  %-14s%s\n", commands[i]->name, commands[i]->summary);
    fputs("\nFormats, found from content:\n", out);
    for (const struct format *format = formats; format->name; format++)
        fprintf(out, "  %-14s%s\n", format->name, format->title);
    fputs("\nA file named - is standard input or output.\n"
          "Exit status is 0, 1 for a difference or a failed check, and 2 for trouble.\n"
          "'objlift COMMAND --help' lists a command's options; --version gives the release.\n",
          out);
}

static enum status run_named(const char *name, int argc, char **argv)
{
    for (size_t i = 0; i < COUNT(commands); i++)
        if (!strcmp(commands[i]->name, name))
            return run_command(commands[i], argc, argv);
    struct job *job = job_new(NULL);
    fprintf(stderr, "objlift: '%s' is no command; try 'objlift --help'\n", printable(job, name));
    job_free(job);
    return STATUS_TROUBLE;
}

static enum status run(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return STATUS_TROUBLE;
    }
    if (!strcmp(argv[1], "--version")) {
        puts("objlift " OBJLIFT_VERSION);
        return STATUS_OK;
    }
    if (strcmp(argv[1], "--help") != 0 && strcmp(argv[1], "-h") != 0 &&
        strcmp(argv[1], "help") != 0)
        return run_named(argv[1], argc - 1, argv + 1);
    if (argc > 2)
        return run_named(argv[2], 2, (char *[]){argv[2], "--help", NULL});
    print_help(stdout);
    return STATUS_OK;
}

// If one of the three is closed, the next file to be opened would take its place, and its messages.
// It is opened the wrong way instead, so that using it still fails.
static void occupy_standard_descriptors(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 &&
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY) != descriptor)
            exit(STATUS_TROUBLE);
}

int main(int argc, char **argv)
{
    occupy_standard_descriptors();
    signal(SIGXFSZ, SIG_IGN); // so that a limit on file size is reported as a full disk is
    prepare_heap();
    enum status status = run(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "objlift: cannot write to standard output: %s\n", strerror(errno));
        return STATUS_TROUBLE;
    }
    return status;
}
