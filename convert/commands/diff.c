// objlift diff: what two files mean, whatever their formats.
#include "convert/load/input.h"
#include "ir/compare/compare.h"
#include "ir/support/text.h"
#include "writers/json/text.h"

#include <stdio.h>

struct loading {
    struct job *job;
    const struct arguments *arguments;
    const struct module *module;
};

static void load(void *context)
{
    struct loading *loading = context;
    loading->module = load_input(loading->job, loading->arguments, loading->job->file).module;
}

static void release(void *job)
{
    job_free(job);
}

// Each file has a job of its own, so that its messages bear its name. Gives NULL on failure.
static const struct module *load_operand(const struct arguments *arguments, size_t index)
{
    struct loading loading = {job_new(arguments->operands.items[index]), arguments, NULL};
    job_defer(arguments->job, release, loading.job);
    report(loading.job, !attempt(loading.job, load, &loading));
    return loading.module;
}

static const char *difference_json(struct job *job, const struct difference *difference)
{
    struct value *record = NULL;
    set_text(job, &record, "path", difference->path);
    if (difference->property) {
        set_text(job, &record, "property", difference->property);
        set_text(job, &record, "a", difference->first);
        set_text(job, &record, "b", difference->second);
    } else {
        set_text(job, &record, "only_in", difference->first ? "a" : "b");
    }
    struct buffer text = {.job = job};
    add_json_value(&text, record);
    return buffer_text(&text);
}

static enum status run(const struct arguments *arguments)
{
    struct job *job = arguments->job;
    const char *const *names = arguments->operands.items;
    if (same_text(names[0], "-") && same_text(names[1], "-"))
        usage_error(arguments, "only one of the files can be standard input");
    const struct module *first = load_operand(arguments, 0), *second = load_operand(arguments, 1);
    if (!first || !second)
        return STATUS_TROUBLE;
    enum comparison comparison =
        option_value(arguments, "one-way") ? COMPARE_SURVIVAL : COMPARE_MEANING;
    difference_list differences = compare_modules(job, first, second, comparison);
    bool json = option_value(arguments, "json"), quiet = option_value(arguments, "quiet");
    for (size_t i = 0; i < differences.count && !quiet; i++)
        puts(json ? difference_json(job, differences.items[i])
                  : printable(job, difference_text(job, differences.items[i], names[0], names[1])));
    if (comparison == COMPARE_MEANING && differences.count >= DIFFERENCE_LIMIT && !quiet)
        warn(job, "stopped at the limit of %d differences", DIFFERENCE_LIMIT);
    return differences.count ? STATUS_DIFFERENT : STATUS_OK;
}

static const struct command_option options[] = {
    {"quiet", 'q', NULL, "print nothing; the exit status tells"},
    {"one-way", 0, NULL, "only require that B holds every fact that A states"},
    {"json", 0, NULL, "print a JSON object for each difference"},
    LAST_INPUT_OPTIONS,
};

const struct command diff_command = {
    .name = "diff",
    .synopsis = "A B",
    .summary = "compare what two files mean, whatever their formats",
    .details = "Compares sections and their contents, symbols, relocations, scopes, types and\n"
               "lines, and prints a line for each difference. Layout and host encoding are\n"
               "ignored. Exit status is 0 if the files mean the same, and 1 if they differ.",
    .least = 2,
    .most = 2,
    .options = options,
    .run = run,
};
