#include "convert/load/sources.h"

#include "convert/host/files.h"
#include "formats/host_text.h"
#include "ir/edit/number.h"
#include "ir/spell/sources.h"
#include "ir/support/buffer.h"
#include "ir/support/text.h"
#include "readers/listing/listing.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

static void add_listed(const struct module *module, const companion_list *companions,
                       struct map *texts)
{
    EACH (companion, *companions) {
        if (companion->unit >= module->units.count)
            continue;
        struct job *job = module->job;
        struct compilation *listing = open_listing(job, companion->text);
        text_list sources = {0};
        if (listing)
            sources = listed_sources(listing);
        else
            APPEND(job, sources,
                   copy_text(job, (const char *)companion->text.data, companion->text.size));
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

// XDE makes no difference between capitals and small letters in a file's name.
static bool is_mesa(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && !strcasecmp(dot, ".mesa");
}

static const char *name_key(struct job *job, const char *name, size_t length)
{
    char *key = copy_text(job, name, length);
    if (is_mesa(key))
        for (char *c = key; *c; c++)
            *c = (char)tolower((unsigned char)*c);
    return key;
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
                const char *name = name_key(finder->job, file->name, length - suffix);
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

// Mesa ends a line with a carriage return, to which a copy may have added a line feed.
static const char *with_line_feeds(struct job *job, const char *text)
{
    struct buffer lines = {.job = job};
    for (; *text; text++)
        if (*text != '\r' || text[1] != '\n')
            buffer_add(&lines, *text == '\r' ? "\n" : text, 1);
    return buffer_text(&lines);
}

static void read_text(void *context)
{
    struct reading_call *call = context;
    struct member file = read_shelved(call->job, call->file);
    if (!(call->text = member_text(call->job, &file)))
        call->text = host_text_decode(call->job, file.bytes).text;
    if (is_mesa(call->file->name))
        call->text = with_line_feeds(call->job, call->text);
}

const char *find_source(struct source_finder *finder, const struct source_file *file)
{
    struct reading_call call = {finder->job, .text = map_find_pointer(&finder->listed, file)};
    if (call.text)
        return call.text;
    if (!finder->searched)
        search(finder);
    const char *name = source_name(file);
    call.file = map_find_text(&finder->shelved, name_key(call.job, name, strlen(name)));
    // A BCD's stamp of its source is the very time that XDE gives as that file's.
    const char *date =
        call.file && call.file->member && is_mesa(name) ? call.file->member->date : NULL;
    if (date && file->date && !same_text(date, file->date)) {
        warn(call.job,
             "the source file %s is left out: it is of %s, and the one that was compiled of %s",
             call.file->path, date, file->date);
        return NULL;
    }
    if (call.file && !attempt(call.job, read_text, &call))
        warn(call.job, "the source file %s is left out: %s", call.file->path, call.job->error);
    return call.text;
}

companion_list number_lines(struct source_finder *finder, struct module *module)
{
    struct job *job = finder->job;
    companion_list used = {0};
    EACH (unit, module->units) {
        const char *text =
            has_only_positions(unit) ? find_source(finder, unit->files.items[0]) : NULL;
        if (!text)
            continue;
        const char *name = printable(job, source_name(unit->files.items[0]));
        if (!number_rows(job, unit, text)) {
            warn(job,
                 "the source file %s gives no lines: it is too short to be the one that was "
                 "compiled",
                 name);
            continue;
        }
        struct companion *source = NEW(job, struct companion);
        *source = (struct companion){name, unit_index, {(const uint8_t *)text, strlen(text)}};
        APPEND(job, used, source);
    }
    return used;
}
