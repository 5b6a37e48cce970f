#include "convert/load/listings.h"

#include "convert/host/files.h"
#include "convert/load/shelf.h"
#include "formats/multics/keys.h"
#include "ir/edit/number.h"
#include "ir/spell/sources.h"
#include "ir/support/text.h"
#include "readers/container/gzip.h"
#include "readers/elf/file.h"
#include "readers/listing/listing.h"

#include <string.h>

#define LISTING_SUFFIX ".list"

// A long listing is a folder NAME.list of numbered parts.
struct candidate {
    const char *path, *name;
    shelf parts;
};

typedef LIST(struct candidate *) candidate_list;

struct listing_index {
    struct job *job;
    struct map by_subject, by_folder;
};

// calc.list, calc.list.9.gz and calc.txt may all be listings of calc.
static const char *subject_of(struct job *job, const char *name)
{
    const char *suffix = strstr(name, LISTING_SUFFIX);
    suffix = suffix ? suffix : strrchr(name, '.');
    return suffix ? copy_text(job, name, suffix - name) : name;
}

static void file_under(struct listing_index *index, const char *subject,
                       struct candidate *candidate)
{
    candidate_list *list = map_find_text(&index->by_subject, subject);
    if (!list)
        map_set_text(&index->by_subject, subject, list = NEW(index->job, candidate_list));
    APPEND(index->job, *list, candidate);
}

// NULL unless the file is a part.
static const char *folder_of_part(struct job *job, const struct shelved *file)
{
    const char *end = NULL, *after = file->name + strspn(file->name, "0123456789");
    for (const char *at = file->path; after > file->name && (at = strstr(at, LISTING_SUFFIX));) {
        at += strlen(LISTING_SUFFIX);
        end = *at == '/' || *at == '>' ? at : end;
    }
    return end && (!*after || *after == '.') ? copy_text(job, file->path, end - file->path) : NULL;
}

static int by_number(const void *left, const void *right)
{
    const struct shelved *a = *(void *const *)left, *b = *(void *const *)right;
    int order = strverscmp(a->name, b->name);
    return order ? order : strcmp(a->path, b->path);
}

static struct candidate *add_candidate(struct listing_index *index, struct shelved *file)
{
    struct job *job = index->job;
    const char *folder = folder_of_part(job, file);
    struct candidate *candidate = folder ? map_find_text(&index->by_folder, folder) : NULL;
    if (!candidate) {
        candidate = NEW(job, struct candidate);
        candidate->path = folder ? folder : file->path;
        candidate->name = folder ? source_name(&(struct source_file){folder}) : file->name;
        file_under(index, subject_of(job, candidate->name), candidate);
        if (folder)
            map_set_text(&index->by_folder, folder, candidate);
    }
    APPEND(job, candidate->parts, file);
    SORT(candidate->parts, by_number);
    return candidate;
}

// Of two copies of one part, the first serves.
static struct bytes candidate_text(struct job *job, const struct candidate *candidate)
{
    struct buffer whole = {.job = job};
    EACH (part, candidate->parts) {
        if (part_index && strtol(part->name, NULL, 10) ==
                              strtol(candidate->parts.items[part_index - 1]->name, NULL, 10))
            continue;
        struct bytes text = listing_text(job, read_shelved(job, part).bytes);
        if (candidate->parts.count == 1)
            return text;
        buffer_add(&whole, text.data, text.size);
    }
    return buffer_bytes(&whole);
}

// One that the user named is known by its heading, whatever it is called.
static void add_named(struct listing_index *index, struct candidate *candidate)
{
    struct job *job = index->job;
    const struct compilation *listing = open_listing(job, candidate_text(job, candidate));
    if (!listing)
        fail(job, "%s is no listing from Multics PL/I, ALM, FORTRAN or LISP", candidate->path);
    if (strcmp(listed_name(listing), subject_of(job, candidate->name)) != 0)
        file_under(index, listed_name(listing), candidate);
}

const struct listing_index *index_listings(struct job *job, const struct arguments *arguments)
{
    if (!option_value(arguments, "listings"))
        return NULL;
    struct listing_index *index = NEW(job, struct listing_index);
    *index = (struct listing_index){job, {.job = job}, {.job = job}};
    EACH (given, arguments->options) {
        if (strcmp(given->option->name, "listings") != 0)
            continue;
        shelf files = list_shelf(job, given->value, true);
        EACH (file, files) {
            struct candidate *candidate = add_candidate(index, file);
            if (!strcmp(file->path, given->value))
                add_named(index, candidate);
        }
    }
    return index;
}

// A listing has a job of its own, since it takes far more memory than what is kept of it.
struct trial {
    struct job *job;
    struct module *module;
    struct unit *unit;
    const struct candidate *candidate; // NULL if the text is given
    const char *name;
    struct bytes text;
    struct compilation *listing; // NULL if the text is none
    const char *objection;
    bool joined;
};

static void judge(void *context)
{
    struct trial *trial = context;
    if (trial->candidate)
        trial->text = candidate_text(trial->job, trial->candidate);
    trial->listing = open_listing(trial->job, trial->text);
    if (trial->listing)
        trial->objection = disproof(trial->listing, trial->module, trial->unit);
}

static bool is_proved(struct trial *trial)
{
    trial->job = job_new(NULL);
    if (!attempt(trial->job, judge, trial))
        trial->objection = trial->job->error;
    return trial->listing && !trial->objection;
}

static void join(void *context)
{
    struct trial *trial = context;
    join_listing(trial->module, trial->unit, trial->listing, trial->name);
}

static void guard_join(void *context)
{
    struct trial *trial = context;
    trial->joined = attempt(trial->job, join, trial);
    if (!trial->joined)
        fail(trial->module->job, "%s", trial->job->error);
}

// Ends the trial, whichever of the two jobs fails. Returns a copy of the text, or fails.
static struct bytes finish(struct trial *trial)
{
    struct job *job = trial->module->job;
    job_charge(job, trial->text.size);
    uint8_t *copy = attempt(job, guard_join, trial) ? malloc(trial->text.size + 1) : NULL;
    if (copy)
        memcpy(copy, trial->text.data, trial->text.size);
    job_free(trial->job);
    if (!copy)
        fail(job, "the listing %s: %s", trial->name,
             trial->joined ? "out of memory" : format_text(job, "%s", job->error));
    job_defer(job, free, copy);
    return (struct bytes){copy, trial->text.size};
}

static candidate_list candidates_for(struct job *job, const struct listing_index *index,
                                     const struct unit *unit)
{
    const char *subjects[] = {
        unit->name, unit->files.count ? subject_of(job, source_name(unit->files.items[0])) : NULL};
    candidate_list all = {0};
    for (size_t i = 0; i < COUNT(subjects); i++) {
        const candidate_list *list = map_find_text(&index->by_subject, subjects[i]);
        if (list && subjects[i] && !(i && same_text(subjects[0], subjects[1])))
            EACH (candidate, *list)
                APPEND(job, all, candidate);
    }
    return all;
}

// The first that is proved and whole, or else the least damaged. Its job is NULL if there is none.
static struct trial choose(struct module *module, struct unit *unit, const candidate_list *all,
                           const char **finding)
{
    struct trial best = {0};
    *finding = "no listing was found";
    bool objected = false;
    EACH (candidate, *all) {
        if (best.job && !lost_tables(best.listing))
            break;
        struct trial trial = {NULL, module, unit, candidate, candidate->name};
        if (is_proved(&trial) &&
            (!best.job || lost_tables(trial.listing) < lost_tables(best.listing))) {
            struct trial worse = best;
            best = trial;
            trial = worse;
        } else if (trial.objection && !objected) {
            objected = true;
            *finding =
                format_text(module->job, "%s is not joined: %s", candidate->path, trial.objection);
        }
        if (trial.job)
            job_free(trial.job);
    }
    return best;
}

companion_list join_listings(struct module *module, const struct listing_index *index,
                             const char ***findings)
{
    struct job *job = module->job;
    companion_list joined = {0};
    *findings = allocate(job, module->units.count, sizeof **findings);
    EACH (unit, module->units) {
        if (get_value(unit->attributes, KEY_listing))
            continue;
        candidate_list all = candidates_for(job, index, unit);
        struct trial best = choose(module, unit, &all, &(*findings)[unit_index]);
        if (!best.job)
            continue;
        (*findings)[unit_index] = NULL;
        best.name = printable(job, best.name);
        struct bytes text = finish(&best);
        struct companion *companion = NEW(job, struct companion);
        *companion = (struct companion){best.name, unit_index, text};
        APPEND(job, joined, companion);
    }
    return joined;
}

companion_list embedded_companions(struct job *job, struct bytes elf)
{
    const struct elf_input *in = open_elf(job, elf);
    const struct input_section *section = find_input_section(in, COMPANIONS_SECTION);
    struct bytes rest = section ? section->contents : (struct bytes){0};
    companion_list list = {0};
    EACH_ITEM (facts, read_notes(in, NOTE_COMPANION)) {
        struct companion *companion = NEW(job, struct companion);
        *companion = (struct companion){get_text(job, facts, "companion", ""),
                                        get_number(job, facts, "unit", -1)};
        size_t size = get_number(job, facts, "stream_size", -1);
        if (size > rest.size || gunzip(job, (struct bytes){rest.data, size}, FILE_LIMIT,
                                       &companion->text) != GZIP_WHOLE)
            fail(job, "the embedded listing %s is cut short", companion->name);
        rest = (struct bytes){rest.data + size, rest.size - size};
        APPEND(job, list, companion);
    }
    return list;
}

void join_companions(struct module *module, const companion_list *companions)
{
    EACH (companion, *companions) {
        struct trial trial = {.module = module, .name = companion->name, .text = companion->text};
        trial.unit =
            companion->unit < module->units.count ? module->units.items[companion->unit] : NULL;
        if (trial.unit && has_only_positions(trial.unit) &&
            number_rows(module->job, trial.unit,
                        copy_text(module->job, (const char *)trial.text.data, trial.text.size)))
            continue;
        if (trial.unit && is_proved(&trial)) {
            finish(&trial);
            continue;
        }
        if (trial.job)
            job_free(trial.job);
        fail(module->job, "the embedded listing %s is not its component's", companion->name);
    }
}
