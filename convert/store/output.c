#include "convert/store/output.h"

const struct format *output_format(const struct module *module, const char *name)
{
    if (same_text(name, "native") && !(name = module->format))
        fail(module->job, "the model names no native format; give one to -O");
    const struct format *format = find_format(name);
    if (!format)
        fail(module->job, "'%s' is no output format; 'objlift --help' lists them", name);
    if (format->machine && format->machine != module->machine)
        fail(module->job, "the format %s is for the machine %s, and this module is for %s", name,
             format->machine->name, module->machine->name);
    return format;
}

struct module *read_back(struct job *job, const struct format *format, struct bytes bytes,
                         const struct read_options *options)
{
    size_t warnings = job->warning_count;
    const char *subject = job->subject;
    job->subject = format_text(job, "the %s output does not read back", format->name);
    struct module *module =
        read_as(job, format, bytes, options ? options : &(struct read_options){0});
    job->subject = subject;
    job->warning_count = warnings;
    return module;
}

static const char *change_text(struct job *job, const struct difference *difference)
{
    if (!difference->property)
        return difference->path;
    return format_text(job, "%s: %s %s (it becomes %s)", difference->path, difference->property,
                       difference->first, difference->second);
}

difference_list lost_facts(const struct module *module, const struct module *written)
{
    struct job *job = module->job;
    difference_list differences = compare_modules(job, module, written, COMPARE_SURVIVAL);
    difference_list lost = {0}, derived = {0};
    EACH (difference, differences) {
        difference_list *list = difference->derived ? &derived : &lost;
        APPEND(job, *list, difference);
    }
    if (derived.count && !lost.count)
        warn(job, "the format does not store %s%s", change_text(job, derived.items[0]),
             derived.count > 1
                 ? format_text(job, ", nor %zu more facts that 'objlift diff --one-way' lists",
                               derived.count - 1)
                 : "");
    return lost;
}

const char *loss_text(struct job *job, const struct format *format, const struct difference *loss)
{
    return format_text(job, "the format %s cannot hold %s", format->name, change_text(job, loss));
}

struct rebuilding {
    const struct module *module;
    const struct read_options *options;
    const struct module *rebuilt;
};

static void rebuild_tables(void *context)
{
    struct rebuilding *r = context;
    struct job *job = r->module->job;
    const struct format *format = output_format(r->module, "native");
    if (!format->machine)
        return;
    struct bytes bytes = format->write(r->module, &(struct write_options){0});
    const struct module *rebuilt = read_back(job, format, bytes, r->options);
    EACH (section, r->module->sections) {
        const struct section *twin = find_section(rebuilt, section->name);
        if (!twin || twin->address != section->address)
            return;
    }
    if (!compare_modules(job, r->module, rebuilt, COMPARE_MEANING).count)
        r->rebuilt = rebuilt;
}

const struct module *with_true_tables(struct module *module, const struct read_options *options)
{
    bool has_tables = false;
    EACH (section, module->sections) {
        if (section->kind == SECTION_TABLE) {
            section->contents.count = 0;
            has_tables = true;
        }
    }
    struct rebuilding rebuilding = {module, options, module};
    size_t warnings = module->job->warning_count;
    if (has_tables && !module->neutral_only)
        attempt(module->job, rebuild_tables, &rebuilding);
    module->job->warning_count = warnings;
    return rebuilding.rebuilt;
}
