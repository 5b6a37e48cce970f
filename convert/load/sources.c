#include "convert/load/sources.h"

#include "convert/host/files.h"
#include "formats/host_text.h"
#include "ir/spell/sources.h"
#include "readers/listing/listing.h"

#include <string.h>
#include <unistd.h>

static void add_listed(const struct module *module, const companion_list *companions,
                       struct map *texts)
{
    EACH (companion, *companions) {
        struct compilation *listing = open_listing(module->job, companion->text);
        if (!listing || companion->unit >= module->units.count)
            continue;
        text_list sources = listed_sources(listing);
        EACH (file, module->units.items[companion->unit]->files)
            if (file_index < sources.count)
                map_set_pointer(texts, file, (void *)sources.items[file_index]);
    }
}

struct map listed_texts(const struct input *input)
{
    struct job *job = input->module->job;
    struct map texts = {.job = job};
    companion_list embedded = {0};
    if (input->format->read == read_elf)
        embedded = embedded_companions(job, input->object);
    add_listed(input->module, &embedded, &texts);
    add_listed(input->module, &input->original.companions, &texts);
    return texts;
}

struct source_finder source_finder_for(const struct input *input, const struct arguments *arguments)
{
    struct job *job = input->module->job;
    struct source_finder finder = {job, .listed = listed_texts(input), .shelved.job = job};
    EACH (given, arguments->options) {
        if (strcmp(given->option->name, "source-dir") != 0)
            continue;
        if (access(host_path(job, given->value), F_OK) != 0)
            fail(job, "the source folder %s does not exist", given->value);
        APPEND(job, finder.places, given->value);
    }
    const char *host = host_path(job, job->file);
    size_t length = base_name(host) - host;
    if (strcmp(host, job->file) != 0)
        APPEND(job, finder.places, host);
    APPEND(job, finder.places, length ? copy_text(job, host, length) : ".");
    return finder;
}

// A copy on the host may have a suffix for its form, as x.pl1.9 has.
static void search(struct source_finder *finder)
{
    static const char *const forms[] = {"", ".9", ".packed", ".gz"};
    finder->searched = true;
    EACH (place, finder->places) {
        shelf files = list_shelf(finder->job, place, false);
        for (size_t i = 0; i < COUNT(forms); i++)
            EACH (file, files) {
                size_t length = strlen(file->name), suffix = strlen(forms[i]);
                if (length <= suffix || strcmp(file->name + length - suffix, forms[i]) != 0)
                    continue;
                const char *name = copy_text(finder->job, file->name, length - suffix);
                if (!map_find_text(&finder->shelved, name))
                    map_set_text(&finder->shelved, name, file);
            }
    }
}

struct reading_call {
    struct job *job;
    const struct shelved *file;
    const char *text;
};

static void read_text(void *context)
{
    struct reading_call *call = context;
    struct member file = read_shelved(call->job, call->file);
    if (!(call->text = member_text(call->job, &file)))
        call->text = host_text_decode(call->job, file.bytes).text;
}

const char *find_source(struct source_finder *finder, const struct source_file *file)
{
    struct reading_call call = {finder->job, .text = map_find_pointer(&finder->listed, file)};
    if (call.text)
        return call.text;
    if (!finder->searched)
        search(finder);
    call.file = map_find_text(&finder->shelved, source_name(file));
    if (call.file && !attempt(call.job, read_text, &call))
        warn(call.job, "the source file %s is left out: %s", call.file->path, call.job->error);
    return call.text;
}
