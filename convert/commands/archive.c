// objlift archive: folders and containers into a bag.
#include "convert/bag/check.h"
#include "convert/bag/holdings.h"
#include "convert/bag/run.h"
#include "convert/host/files.h"
#include "ir/support/text.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

enum { THREAD_LIMIT = 256 };

// The last part of an operand, or for . and the like, the folder's own name.
static const char *operand_name(struct job *job, const char *source)
{
    const char *name = base_name(source);
    if (!strcmp(source, "-"))
        return "standard-input";
    if (*name && strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
        return name;
    const char *real = realpath(source, allocate(job, PATH_MAX, 1));
    return real && *base_name(real) ? base_name(real) : "root";
}

static struct branch list_operands(const struct arguments *arguments)
{
    struct job *job = arguments->job;
    struct branch top = {0};
    EACH (operand, arguments->operands) {
        struct item *item = NEW(job, struct item);
        item->source = without_final_slashes(job, operand);
        item->name = operand_name(job, item->source);
        item->operand = true;
        // A slip in typing should not leave a bag behind.
        if (strcmp(operand, "-") != 0 && access(host_path(job, operand), F_OK) != 0)
            fail(job, "%s: cannot open: %s", operand, strerror(errno));
        APPEND(job, top.nodes, item);
    }
    return top;
}

static void visit_inputs(const struct bag *bag, const struct branch *top, file_visitor *visit,
                         void *context)
{
    EACH (node, top->nodes)
        visit_files(bag->job, ((const struct item *)node)->source, &bag->status, visit, context);
}

static void count_file(void *count, const char *path, const struct stat *status)
{
    (void)path, (void)status;
    ++*(uint64_t *)count;
}

struct present_inputs {
    const struct bag *bag;
    struct map digests;
};

static void note_digest(struct present_inputs *inputs, struct fixity fixity)
{
    char *digest = format_text(inputs->bag->job, "%s", fixity.digest);
    map_set_text(&inputs->digests, digest, digest);
}

static void digest_input(void *context, const char *path, const struct stat *status)
{
    struct present_inputs *inputs = context;
    struct stat target;
    struct fixity fixity;
    if (!status && strstr(path, MEMBER_MARK))
        note_digest(inputs, fixity_of(open_input(inputs->bag->job, path).bytes));
    else if (stat(path, &target) == 0 && S_ISREG(target.st_mode) &&
             !fixity_of_file(path, -1, &fixity))
        note_digest(inputs, fixity);
}

static void refuse_inputs_in_bag(const struct bag *bag, const struct branch *top)
{
    EACH (node, top->nodes) {
        const char *source = ((const struct item *)node)->source;
        if (lies_in_bag(bag->job, bag, host_path(bag->job, source)))
            fail(bag->job, "the input %s lies in the bag %s; name another folder", source,
                 bag->path);
    }
}

// A bag stands for its inputs. Where its catalogue shows that they have changed, the refusal need
// not wait for the work.
static void require_old_inputs(const struct holdings *holdings, const struct branch *top)
{
    const struct bag *bag = holdings->bag;
    struct present_inputs inputs = {bag, {.job = bag->job}};
    if (holdings->entries.count)
        visit_inputs(bag, top, digest_input, &inputs);
    EACH (entry, holdings->entries)
        if (is_input(entry) && !map_find_text(&inputs.digests, entry->fixity.digest))
            fail(bag->job,
                 "the bag %s holds %s, which has changed or is not among these inputs, and would "
                 "be lost; name a new folder, or use --add",
                 bag->path, entry->source);
}

static int64_t processors(void)
{
    cpu_set_t set;
    int count = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    return count < THREAD_LIMIT ? count : THREAD_LIMIT;
}

// RFC 8493 lets a label repeat, and have any character but a colon or a line end.
static void take_info_fields(const struct arguments *arguments, struct bag *bag)
{
    EACH (given, arguments->options) {
        if (strcmp(given->option->name, "info") != 0)
            continue;
        const char *text = given->value, *mark = text + strcspn(text, "=:");
        if (*mark != '=' || mark == text || isspace((unsigned char)*text) ||
            isspace((unsigned char)mark[-1]) || strpbrk(text, "\r\n") || !is_utf8(text))
            usage_error(arguments,
                        "--info takes KEY=VALUE, on one line of UTF-8 and with no colon in KEY");
        const char *label = copy_text(arguments->job, text, mark - text);
        if (!strcasecmp(label, INFO_OXUM) || !strcasecmp(label, INFO_AGENT))
            usage_error(arguments, "objlift sets %s itself", label);
        APPEND(arguments->job, bag->info, {label, mark + 1});
    }
}

static enum status run(const struct arguments *arguments)
{
    struct job *job = arguments->job;
    const char *path = option_value(arguments, "output");
    if (!path || !strcmp(path, "-"))
        usage_error(arguments, "archive needs a folder to write: -o DIR");
    int64_t threads = option_number(arguments, "jobs", 1, THREAD_LIMIT, processors());
    struct run run = {.archiver.options = input_options(job, arguments),
                      .terminal = isatty(STDERR_FILENO)};
    struct branch top = list_operands(arguments);
    struct bag given = {0};
    take_info_fields(arguments, &given);
    run.archiver.bag = run.bag = bag_open(job, path);
    run.bag->info = given.info;
    run.archiver.host_dates = option_value(arguments, "host-dates");
    refuse_inputs_in_bag(run.bag, &top);
    struct holdings holdings = read_holdings(run.bag);
    bool adding = option_value(arguments, "add") && run.bag->reopened;
    if (adding && (!holdings.trusted || bag_has(job, path, BAG_UNFINISHED)))
        fail(job, "the bag %s is not finished, or its records are damaged, so nothing can be added",
             path);
    if (!adding)
        require_old_inputs(&holdings, &top);
    if (run.terminal)
        visit_inputs(run.bag, &top, count_file, &run.files);

    bag_begin(run.bag);
    if (adding) {
        begin_adding(&holdings);
        run.archiver.added_to = &holdings;
    }
    name_items(job, &run.archiver, &top, BAG_PAYLOAD, 0);
    if (!archive_all(&run, top, threads))
        fail(job,
             run.bag->reopened ? "the bag %s is as it was"
                               : "the bag %s is not finished; the same command will finish it",
             path);
    if (run.bag->reopened)
        settle_holdings(&holdings);
    bag_finish(run.bag);
    enum status status = summarize(&run);
    // What this run did not write may have changed.
    if (run.bag->reopened && check_bag(job, path, CHECK_DIGESTS).faults && status == STATUS_OK)
        status = STATUS_DIFFERENT;
    return status;
}

static const struct command_option options[] = {
    {"output", 'o', "DIR", "the bag to write: a new folder, or one that an earlier run began"},
    {"jobs", 'j', "N", "how many files to work on at once; by default one for each processor"},
    {"add", 0, NULL, "add to a finished bag, whose own inputs need not be at hand"},
    {"info", 0, "KEY=VALUE", "set a field of bag-info.txt; may be repeated"},
    {"host-dates", 0, NULL, "record each file's time of modification, which restore then sets"},
    LISTINGS_OPTION,
    LAST_READER_OPTIONS,
};

const struct command archive_command = {
    .name = "archive",
    .synopsis = "IN... -o DIR [--add] [-j N]",
    .summary = "keep folders, archives and tapes as a BagIt bag, with every object as ELF",
    .details = "Walks folders, archives and tapes, and writes a BagIt bag with a catalogue.\n"
               "Each object is stored as a checked ELF file, and everything else as it is.\n"
               "If the run is cut short, the same command finishes it.\n\n"
               "Exit status is 1 if something was damaged or could not be converted, and 2 if\n"
               "something is not in the bag because it could not be read or written.",
    .least = 1,
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
