#include "convert/bag/run.h"

#include "ir/support/text.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

enum {
    PROGRESS_MILLISECONDS = 100,
    NAMED_FOR_A_CAUSE = 3, // further files that fail for the same reason are only counted
};

struct cause {
    const char *reason;
    uint64_t count;
};

// What outlives the work on an item, until its turn comes to be handed in.
struct result {
    const struct item *item;
    enum outcome outcome;
    struct record record; // whose line is not set, and whose path is the item's own
    bool warned, fatal;
    size_t message_at;
    char text[]; // the catalogue's line, and then a reason for the user. Each may be empty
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
        message = format_text(call->job, "%s%s",
                              entry.outcome == OUTCOME_SKIPPED ? "skipped: " : "", entry.reason);
    struct result head = {call->item,
                          entry.outcome,
                          {NULL, entry.path, stored, entry.fixity},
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

static uint64_t count_cause(struct run *run, const char *reason)
{
    struct job *job = run->bag->job;
    struct cause *cause = map_find_text(&run->by_reason, reason);
    if (!cause) {
        cause = NEW(job, struct cause);
        cause->reason = format_text(job, "%s", reason);
        map_set_text(&run->by_reason, cause->reason, cause);
        APPEND(job, run->causes, cause);
    }
    return ++cause->count;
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
    if (*message && count_cause(run, message) <= NAMED_FOR_A_CAUSE) {
        clear_progress(run);
        fprintf(stderr, "objlift: %s: %s\n", printable(call->job, result->item->source),
                printable(call->job, message));
    }
    struct record record = result->record;
    record.line = result->text;
    bag_record(run->bag, call->job, &record);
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

bool archive_all(struct run *run, struct branch top, unsigned threads)
{
    run->by_reason.job = run->bag->job;
    walk(&(struct walker){run, work_on_item, hand_in_result}, top, threads);
    clear_progress(run);
    return !run->stopped;
}

enum status summarize(const struct run *run)
{
    const struct bag *bag = run->bag;
    const uint64_t *counts = run->counts;
    const char *path = printable(bag->job, bag->path);
    EACH (cause, run->causes)
        if (cause->count > NAMED_FOR_A_CAUSE)
            fprintf(stderr, "objlift: %" PRIu64 " files in all: %s\n", cause->count,
                    printable(bag->job, cause->reason));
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
