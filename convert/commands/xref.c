// objlift xref: who defines and who uses a name. A bag answers from its catalogue.
#include "convert/ask/xref.h"
#include "convert/bag/catalogue.h"
#include "convert/bag/tags.h"
#include "convert/load/collection.h"
#include "convert/store/original.h"

#include <string.h>

struct search {
    struct xref xref;
    struct collector collector;
    const char *clue, *bag;
    const char *source, *stored; // of the bag's file that is being read
    bool converted;
    enum status status;
};

static bool is_qualified(const struct machine *machine)
{
    return machine && machine->names == NAMES_SEGMENT_ENTRY;
}

// An ELF of ours in a bag stands for its original, of which today's reader may say more.
static void take_object(void *context, const struct input *input)
{
    struct search *search = context;
    struct job *job = input->module->job;
    const struct module *module = input->module;
    const char *stored = NULL;
    if (search->stored) {
        stored = format_text(job, "%s%s", search->stored, job->file + strlen(search->source));
        if (!input->format->machine && !search->converted)
            return;
        if (!input->format->machine) {
            struct original original = embedded_original(job, input->object);
            module = load_bytes(job, original.name, original.bytes,
                                &(struct input_options){.read.settings = original.settings})
                         .module;
        }
    }
    xref_add(&search->xref, job,
             &(struct xref_object){job->file, stored, is_qualified(module->machine),
                                   components_of(module)});
}

struct line_call {
    struct job *job;
    struct search *search;
    const char *line;
};

// Release 0.1.0 listed no components, and kept as they were files that we now read. So each file
// that it was given is read again, with whatever is inside it.
static void take_entry(void *context)
{
    const struct line_call *call = context;
    struct search *search = call->search;
    const struct entry *entry = parse_entry(call->job, call->line, true);
    if (!entry)
        fail(call->job, "a line of the catalogue is damaged; 'objlift verify' says more");
    if (!entry->path)
        return;
    search->stored = stored_path(call->job, search->bag, entry);
    search->source = entry->source;
    search->converted = entry->outcome == OUTCOME_CONVERTED;
    const struct format *format = entry->format ? find_format(entry->format) : NULL;
    if (!entry->outdated)
        xref_add(&search->xref, call->job,
                 &(struct xref_object){entry->source, search->stored,
                                       format && is_qualified(format->machine), entry->components});
    else if (!entry->member)
        collect_objects(&search->collector, search->stored, entry->source);
}

static void take_line(void *context, char *line)
{
    struct search *search = context;
    if (strstr(line, "\"components\":[") && !strstr(line, search->clue))
        return;
    struct line_call call = {job_new(search->bag), search, line};
    bool sound = attempt(call.job, take_entry, &call);
    report(call.job, !sound);
    job_free(call.job);
    search->stored = NULL;
    if (!sound)
        search->status = STATUS_TROUBLE;
}

static enum status run(const struct arguments *arguments)
{
    struct job *job = arguments->job;
    bool unresolved = option_value(arguments, "unresolved");
    if (arguments->operands.count < 2 && !unresolved)
        usage_error(arguments, "xref needs %s", arguments->command->synopsis);
    struct search search = {
        {job, unresolved ? NULL : arguments->operands.items[0], option_value(arguments, "json")},
        {&search, input_options(job, arguments), take_object}};
    search.clue = xref_clue(&search.xref);
    for (size_t i = !unresolved; i < arguments->operands.count; i++) {
        const char *path = search.bag = without_final_slashes(job, arguments->operands.items[i]);
        if (!has_catalogue(job, path)) {
            if (collect_objects(&search.collector, path, NULL) != STATUS_OK)
                search.status = STATUS_TROUBLE;
        } else if (!read_tag_file(job, path, BAG_CATALOGUE, take_line, &search)) {
            fail(job, "cannot read %s/" BAG_CATALOGUE, path);
        }
    }
    xref_finish(&search.xref);
    if (search.status == STATUS_OK && !unresolved && !search.xref.rows)
        return STATUS_DIFFERENT;
    return search.status;
}

static const struct command_option options[] = {
    {"unresolved", 0, NULL, "take no NAME, and list the uses of all names that no input defines"},
    {"json", 0, NULL, "print a JSON object for each row"},
    LISTINGS_OPTION,
    LAST_READER_OPTIONS,
};

const struct command xref_command = {
    .name = "xref",
    .synopsis = "NAME IN...",
    .summary = "list who defines and who uses a name, by component",
    .details = "Lists who defines and who uses a name, in objects, folders, containers and bags.\n"
               "NAME may be a pattern, as the shell has them. On Multics, ioa_ means ioa_$ioa_.\n\n"
               "Exit status is 1 if nothing defines or uses the name.",
    .least = 1,
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
