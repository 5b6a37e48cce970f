// objlift archive: folders and containers into a bag. This file has the command and what the user
// sees of it; bag/walk.c shares out the work, and bag/item.c does it.
#include "convert/bag/check.h"
#include "convert/bag/item.h"
#include "convert/host/files.h"
#include "ir/support/text.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <sched.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { THREAD_LIMIT = 256, PROGRESS_MILLISECONDS = 100 };

struct run {
    struct archiver archiver;
    struct bag *bag;
    uint64_t counts[OUTCOME_COUNT], warned;
    uint64_t files_done, files; // on the host; the total is known only on a terminal
    bool terminal, stopped;
    int64_t progress_time;
};

// What outlives the work on an item, until its turn comes to be handed in.
struct result {
    const struct item *item;
    enum outcome outcome;
    const char *path;     // the item's own, if anything is stored
    struct fixity fixity; // of that
    bool warned, fatal;
    size_t message_at;
    char text[]; // the catalogue's line, and then a message for the user. Each may be empty
};

static struct result *new_result(struct result head, const char *line, const char *message)
{
    head.message_at = strlen(line) + 1;
    struct result *result = malloc(sizeof *result + head.message_at + strlen(message) + 1);
    if (!result)
        fail(job_new(NULL), "out of memory");
    *result = head;
    stpcpy(stpcpy(result->text, line) + 1, message);
    return result;
}

struct item_call {
    struct job *job;
    const struct run *run;
    const struct item *item;
    struct branch under;
    struct result *result;
};

static void call_item(void *context)
{
    struct item_call *call = context;
    struct entry entry;
    struct fixity stored = {0};
    archive_item(call->job, &call->run->archiver, call->item, &entry, &stored, &call->under);
    const char *message = "";
    if (entry.outcome > OUTCOME_KEPT)
        message = format_text(call->job, "%s: %s%s", entry.source,
                              entry.outcome == OUTCOME_SKIPPED ? "skipped: " : "", entry.reason);
    struct result head = {call->item, entry.outcome, entry.path, stored,
                          .warned = entry.reader && entry.reader->warning_count};
    call->result = new_result(head, entry.source ? catalogue_line(call->job, &entry) : "", message);
}

static void *work_on_item(void *context, void *node, struct branch *under)
{
    struct item_call call = {job_new(NULL), context, .item = node};
    if (!attempt(call.job, call_item, &call))
        call.result = new_result((struct result){.fatal = true}, "", call.job->error);
    if (call.result->fatal || !call.under.nodes.count)
        job_free(call.job);
    else
        *under = (struct branch){call.job, call.under.nodes};
    return call.result;
}

static void clear_progress(const struct run *run)
{
    if (run->terminal)
        fputs("\r\033[K", stderr);
}

static void show_progress(struct run *run)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    int64_t milliseconds = now.tv_sec * 1000 + now.tv_nsec / 1000000;
    if (!run->terminal || milliseconds - run->progress_time < PROGRESS_MILLISECONDS)
        return;
    run->progress_time = milliseconds;
    fprintf(stderr,
            "\r\033[K%" PRIu64 " of %" PRIu64 " files: %" PRIu64 " converted, %" PRIu64 " damaged",
            run->files_done, run->files, run->counts[OUTCOME_CONVERTED],
            run->counts[OUTCOME_DAMAGED]);
}

struct result_call {
    struct job *job;
    struct run *run;
    const struct result *result;
};

static void record_result(void *context)
{
    const struct result_call *call = context;
    const struct result *result = call->result;
    const char *message = result->text + result->message_at;
    struct run *run = call->run;
    if (result->fatal)
        fail(call->job, "%s", message);
    if (!*result->text)
        return;
    if (*message) {
        clear_progress(run);
        fprintf(stderr, "objlift: %s\n", printable(call->job, message));
    }
    bag_record(run->bag, call->job, result->text, result->path, &result->fixity);
    run->counts[result->outcome]++;
    run->warned += result->warned;
    run->files_done += !result->item->member;
    show_progress(run);
}

static bool hand_in_result(void *context, void *result)
{
    struct result_call call = {job_new(NULL), context, result};
    if (!call.run->stopped && !attempt(call.job, record_result, &call)) {
        call.run->stopped = true;
        clear_progress(call.run);
        report(call.job, true);
    }
    job_free(call.job);
    free(result);
    return !call.run->stopped;
}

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
    name_items(job, &top, BAG_PAYLOAD, 0);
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

static void require_input(void *context, const struct entry *entry, bool member)
{
    const struct present_inputs *inputs = context;
    if (!member && !map_find_text(&inputs->digests, entry->fixity.digest))
        fail(inputs->bag->job,
             "the bag %s holds %s, which has changed or is not among these inputs, and would be "
             "lost; name a new folder",
             inputs->bag->path, entry->source);
}

// A finished bag may be the only copy of what it holds, so it may be added to but not replaced.
static void refuse_to_lose(const struct bag *bag, const struct branch *top)
{
    EACH (node, top->nodes) {
        const char *source = ((const struct item *)node)->source;
        if (lies_in_bag(bag->job, bag, host_path(bag->job, source)))
            fail(bag->job, "the input %s lies in the bag %s; name another folder", source,
                 bag->path);
    }
    if (faccessat(bag->folder, BAG_CATALOGUE, F_OK, 0) != 0)
        return;
    struct present_inputs inputs = {bag, {.job = bag->job}};
    visit_inputs(bag, top, digest_input, &inputs);
    read_catalogue(bag->job, bag->path, require_input, &inputs);
}

static enum status summarize(const struct run *run)
{
    const struct bag *bag = run->bag;
    const uint64_t *counts = run->counts;
    const char *path = printable(bag->job, bag->path);
    printf("%s: %" PRIu64 " converted", path, counts[OUTCOME_CONVERTED]);
    for (int outcome = OUTCOME_CONVERTED + 1; outcome < OUTCOME_COUNT; outcome++)
        if (counts[outcome])
            printf(", %" PRIu64 " %s", counts[outcome], outcome_names[outcome]);
    if (run->warned)
        printf("; %" PRIu64 " with warnings", run->warned);
    bool large = bag->octets >= 1000000;
    printf("\n%" PRIu64 " file%s, %.1f %s; %s/" BAG_CATALOGUE " has a line for each\n", bag->files,
           plural(bag->files), bag->octets / (large ? 1e6 : 1e3), large ? "MB" : "kB", path);
    if (counts[OUTCOME_UNREADABLE])
        return STATUS_TROUBLE;
    return counts[OUTCOME_DAMAGED] || counts[OUTCOME_FAILED] ? STATUS_DIFFERENT : STATUS_OK;
}

static int64_t processors(void)
{
    cpu_set_t set;
    int count = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 1;
    return count < THREAD_LIMIT ? count : THREAD_LIMIT;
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
    run.archiver.bag = run.bag = bag_open(job, path);
    refuse_to_lose(run.bag, &top);
    if (run.terminal)
        visit_inputs(run.bag, &top, count_file, &run.files);

    bag_begin(run.bag);
    walk(&(struct walker){&run, work_on_item, hand_in_result}, top, threads);
    clear_progress(&run);
    if (run.stopped)
        fail(job, "the bag %s is not finished; the same command will finish it", path);
    bag_finish(run.bag);
    enum status status = summarize(&run);
    // An earlier run on other inputs may have left files that this one has not replaced.
    if (run.bag->reopened && check_bag(job, path, CHECK_NAMES).faults && status == STATUS_OK)
        status = STATUS_DIFFERENT;
    return status;
}

static const struct command_option options[] = {
    {"output", 'o', "DIR", "the bag to write: a new folder, or one that an earlier run began"},
    {"jobs", 'j', "N", "how many files to work on at once; by default one for each processor"},
    LAST_READER_OPTIONS,
};

const struct command archive_command = {
    .name = "archive",
    .synopsis = "IN... -o DIR [-j N]",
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
