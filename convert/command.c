#include "convert/command.h"

#include "ir/support/buffer.h"
#include "ir/support/text.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

// getopt_long's codes for an operand, for --help, and for a command's first option.
enum { OPERAND = 1, HELP = 'h', FIRST_OPTION = 256 };

static size_t option_count(const struct command *command)
{
    size_t count = 0;
    while (command->options && command->options[count].name)
        count++;
    return count;
}

static void print_help(struct job *job, const struct command *command)
{
    printf("usage: objlift %s %s\n\n%s\n", command->name, command->synopsis,
           command->details ? command->details : command->summary);
    if (option_count(command))
        puts("\nOptions:");
    for (size_t i = 0; i < option_count(command); i++) {
        const struct command_option *option = &command->options[i];
        const char *letter = option->letter ? format_text(job, "-%c,", option->letter) : "";
        const char *form =
            format_text(job, "--%s %s", option->name, option->argument ? option->argument : "");
        printf("  %-3s %-23s %s\n", letter, form, option->help);
    }
}

void usage_error(const struct arguments *arguments, const char *format, ...)
{
    va_list rest;
    va_start(rest, format);
    const char *cause = vformat_text(arguments->job, format, rest);
    va_end(rest);
    fail(arguments->job, "%s; try 'objlift %s --help'", cause, arguments->command->name);
}

static struct option *describe_options(const struct command *command, struct buffer *letters)
{
    size_t count = option_count(command);
    struct option *table = allocate(letters->job, count + 2, sizeof *table);
    buffer_add_text(letters, "-:h"); // operands in order, and no messages from getopt
    for (size_t i = 0; i < count; i++) {
        const struct command_option *option = &command->options[i];
        table[i] = (struct option){option->name, option->argument != NULL, NULL,
                                   option->letter ? option->letter : FIRST_OPTION + (int)i};
        if (option->letter)
            buffer_printf(letters, "%c%s", option->letter, option->argument ? ":" : "");
    }
    table[count] = (struct option){"help", no_argument, NULL, HELP};
    return table;
}

// Returns false if the user asked for help.
static bool parse(struct arguments *arguments, int argc, char **argv)
{
    struct job *job = arguments->job;
    struct buffer letters = {.job = job};
    const struct option *table = describe_options(arguments->command, &letters);
    for (int code; (code = getopt_long(argc, argv, buffer_text(&letters), table, NULL)) != -1;) {
        if (code == HELP)
            return false;
        if (code == ':')
            usage_error(arguments, "%s needs a value", argv[optind - 1]);
        if (code == '?' && optopt > 0 && optopt < FIRST_OPTION)
            usage_error(arguments, "-%c is not understood", optopt);
        if (code == '?')
            usage_error(arguments, "%s is not understood", argv[optind - 1]);
        if (code == OPERAND) {
            APPEND(job, arguments->operands, optarg);
            continue;
        }
        size_t index = 0;
        while (table[index].val != code)
            index++;
        struct given_option *given = NEW(job, struct given_option);
        *given = (struct given_option){&arguments->command->options[index], optarg ? optarg : ""};
        APPEND(job, arguments->options, given);
    }
    arguments->before_dashes = arguments->operands.count;
    while (optind < argc)
        APPEND(job, arguments->operands, argv[optind++]);
    return true;
}

struct invocation {
    struct arguments arguments;
    int argc;
    char **argv;
    enum status status;
};

static void invoke(void *context)
{
    struct invocation *call = context;
    struct arguments *arguments = &call->arguments;
    const struct command *command = arguments->command;
    if (!parse(arguments, call->argc, call->argv)) {
        print_help(arguments->job, command);
        return;
    }
    if (arguments->operands.count < (size_t)command->least)
        usage_error(arguments, "%s needs %s", command->name, command->synopsis);
    if (command->most != ANY_NUMBER && arguments->operands.count > (size_t)command->most)
        usage_error(arguments, "'%s' is one operand too many",
                    arguments->operands.items[command->most]);
    call->status = command->run(arguments);
}

// Runs the work, then reports and frees its job. Returns whether the work finished.
static bool complete(struct job *job, void (*work)(void *), void *context)
{
    bool finished = attempt(job, work, context);
    report(job, !finished);
    job_free(job);
    return finished;
}

enum status run_command(const struct command *command, int argc, char **argv)
{
    struct invocation call = {{.job = job_new(NULL), .command = command}, argc, argv, STATUS_OK};
    return complete(call.arguments.job, invoke, &call) ? call.status : STATUS_TROUBLE;
}

const char *option_value(const struct arguments *arguments, const char *name)
{
    const char *value = NULL;
    EACH (given, arguments->options)
        if (!strcmp(given->option->name, name))
            value = given->value;
    return value;
}

int64_t option_number(const struct arguments *arguments, const char *name, int64_t least,
                      int64_t most, int64_t fallback)
{
    const char *text = option_value(arguments, name);
    if (!text)
        return fallback;
    int base = !strncasecmp(text, "0x", 2) ? 16 : !strncasecmp(text, "0o", 2) ? 8 : 10;
    const char *digits = base == 10 ? text : text + 2;
    char *end;
    errno = 0;
    int64_t number = strtoll(digits, &end, base);
    if (errno || end == digits || *end || number < least || number > most)
        usage_error(arguments, "--%s takes a number from %" PRId64 " to %" PRId64 ", not '%s'",
                    name, least, most, text);
    return number;
}

void report(struct job *job, bool failed)
{
    if (!failed && !job->warning_count)
        return;
    struct job *scratch = job_new(NULL); // the job's own memory may be spent
    const char *file = job->file && !strcmp(job->file, "-") ? "standard input" : job->file;
    const char *prefix = file ? format_text(scratch, "%s: ", printable(scratch, file)) : "";
    fflush(stdout);
    for (size_t i = 0; i < job->warning_count; i++)
        fprintf(stderr, "objlift: %swarning: %s\n", prefix, printable(scratch, job->warnings[i]));
    job->warning_count = 0;
    if (failed)
        fprintf(stderr, "objlift: %s%s\n", prefix, printable(scratch, job->error));
    job_free(scratch);
}

struct file_call {
    struct job *job;
    const struct arguments *arguments;
    file_work *work;
    enum status status;
};

static void invoke_on_file(void *context)
{
    struct file_call *call = context;
    call->status = call->work(call->job, call->arguments);
}

enum status run_on_file(const struct arguments *arguments, const char *path, file_work *work)
{
    struct file_call call = {job_new(path), arguments, work, STATUS_OK};
    return complete(call.job, invoke_on_file, &call) ? call.status : STATUS_TROUBLE;
}

enum status run_on_files(const struct arguments *arguments, file_work *work)
{
    enum status worst = STATUS_OK;
    EACH (path, arguments->operands) {
        enum status status = run_on_file(arguments, path, work);
        worst = status > worst ? status : worst;
    }
    return worst;
}
