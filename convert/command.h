// What the subcommands share: their description, their options and their messages.
#ifndef CONVERT_COMMAND_H
#define CONVERT_COMMAND_H

#include "ir/support/list.h"

enum status { STATUS_OK, STATUS_DIFFERENT, STATUS_TROUBLE };

struct command_option {
    const char *name;     // the long form, without its dashes
    char letter;          // the short form, or 0
    const char *argument; // its name in the help, or NULL if it takes none
    const char *help;
};

struct given_option {
    const struct command_option *option;
    const char *value; // "" if it takes none
};

struct arguments {
    struct job *job; // lasts as long as the command
    const struct command *command;
    LIST(struct given_option *) options;
    LIST(const char *) operands;
    size_t before_dashes; // how many operands stood before `--`; all of them if there was none
};

enum { ANY_NUMBER = -1 };

struct command {
    const char *name;
    const char *synopsis;                 // what follows the name
    const char *summary;                  // one line
    const char *details;                  // for its own --help; may be NULL
    int least, most;                      // operands
    const struct command_option *options; // the last has no name; may be NULL
    // A failure of arguments->job ends the command with its message and STATUS_TROUBLE.
    enum status (*run)(const struct arguments *arguments);
};

extern const struct command convert_command, info_command, dump_command, disasm_command,
    gdb_command, roundtrip_command, diff_command, restore_command, verify_command, archive_command,
    link_command, extract_command, where_command, xref_command, strings_command;

// Parses the words after the command's name, and runs it.
enum status run_command(const struct command *command, int argc, char **argv);

// The last value given for the option with that long name, or NULL.
const char *option_value(const struct arguments *arguments, const char *name);

// The same as a number within the bounds: decimal, or with 0x or 0o before it.
int64_t option_number(const struct arguments *arguments, const char *name, int64_t least,
                      int64_t most, int64_t fallback);

_Noreturn void usage_error(const struct arguments *arguments, const char *format, ...) PRINTF(2, 3);

// Prints the job's warnings, and its error if it failed, on standard error under its file's name.
void report(struct job *job, bool failed);

// Runs `work` in a job of its own for one file, reports its messages and frees it.
typedef enum status file_work(struct job *job, const struct arguments *arguments);
enum status run_on_file(const struct arguments *arguments, const char *path, file_work *work);

// The same for every operand. Returns the worst status.
enum status run_on_files(const struct arguments *arguments, file_work *work);

#endif
