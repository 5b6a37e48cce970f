// The two entry points: a whole codefile, and a bare program description.
#include "formats/mcp/host.h"
#include "formats/mcp/keys.h"
#include "ir/support/text.h"
#include "writers/mcp/writer.h"
#include "writers/writers.h"

void mcp_set_subject(struct job *job, const char *kind, const char *name)
{
    job->subject = name ? format_text(job, "%s %s", kind, printable(job, name))
                        : format_text(job, "unnamed %s", kind);
}

static struct mcp_writer *start_writing(const struct module *module, bool whole)
{
    struct job *job = module->job;
    if (module->units.count > 1)
        fail(job, "a codefile is one unit, and this module has %zu", module->units.count);
    struct mcp_writer *w = NEW(job, struct mcp_writer);
    *w = (struct mcp_writer){
        .job = job,
        .module = module,
        .whole = whole,
        .cells.job = job,
        .segments.job = job,
        .listed_scopes.job = job,
        .declarations.items.job = job,
        .declared.job = job,
        .numbered_lists.job = job,
        .named_lists.job = job,
        .unnumbered_records.job = job,
        .value_arrays.job = job,
    };
    if (whole)
        mcp_start_file(w);
    mcp_start_dictionary(w);
    mcp_plan(w);
    mcp_number_segments(w);
    return w;
}

static struct image write_description(struct mcp_writer *w, struct mcp_entry *directory)
{
    entry_list entries = mcp_lower_directory(w, &w->root, directory);
    mcp_check_references(w);
    w->job->subject = "the program description";
    struct image words = mcp_flatten(w->job, &entries);
    mcp_pad(w->job, &words, w->module->origin);
    return words;
}

// Returns the program description.
static struct image write_codefile(struct mcp_writer *w)
{
    mcp_place_segments(w);
    struct locator locator = {0};
    struct image description = write_description(w, mcp_write_directory(w, &locator.mark));
    const struct value *origin = get_record(w->job, w->module->origin, KEY_program_description);
    locator.length = description.count;
    if (locator.length)
        locator.sector = mcp_place(w, &description, origin, IN_NEW_SECTOR).sector;
    struct locator dictionary = mcp_write_dictionary(w);
    mcp_finish_file(w);
    mcp_write_segment_zero(w, dictionary, locator);
    return description;
}

struct bytes write_mcp(const struct module *module, const struct write_options *options)
{
    const char *subject = module->job->subject;
    struct mcp_writer *w = start_writing(module, true);
    write_codefile(w);
    module->job->subject = subject;
    return mcp_host_encode(module->job, &w->file, options->encoding, module->origin);
}

// The description of a codefile is cut out of it, and locates tables that stay behind. That of
// any other module holds its procedures itself, as items.
struct bytes write_bindinfo(const struct module *module, const struct write_options *options)
{
    struct job *job = module->job;
    const char *subject = job->subject;
    bool cut = get_value(module->attributes, KEY_segment_zero);
    struct mcp_writer *w = start_writing(module, cut);
    struct image words = cut ? write_codefile(w) : write_description(w, NULL);
    job->subject = subject;
    if (!words.count && cut)
        fail(job, "the codefile has no BindInfo");
    if (!words.count)
        mcp_append(job, &words,
                   pack_keyword(job, &(struct keyword){.subclass = SC_GLOBAL_DIRECTORY}));
    struct value *encoding = NULL;
    set_text(job, &encoding, KEY_encoding, get_text(job, module->origin, KEY_encoding, NULL));
    return mcp_host_encode(job, &words, options->encoding, cut ? encoding : module->origin);
}
