// The stored path says how deep a file lies, and the end of its source has the true names. Where
// two would be the same, as after `archive --add`, the later keeps the name that the bag gave it.
#include "convert/bag/restore.h"

#include "convert/bag/catalogue.h"
#include "convert/bag/names.h"
#include "convert/bag/tags.h"
#include "convert/host/destination.h"
#include "convert/store/original.h"
#include "ir/support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <limits.h>
#include <string.h>
#include <time.h>

struct restorer {
    struct job *job;
    const char *bag, *folder;
    struct map by_stored, taken; // paths on the host, by the stored ones; and as a set
    size_t files;
    enum status status;
};

static bool is_possible(const char *name)
{
    return *name && strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && !strchr(name, '/') &&
           strlen(name) <= NAME_MAX;
}

// The catalogue writes an octet that is not UTF-8 with a backslash, but the stored name has it too.
static const char *true_name(struct job *job, const char *stored, const char *given)
{
    if (given && is_possible(given) && !strchr(given, '\\') && strcmp(given, "-") != 0)
        return given;
    const char *name = unescaped_name(job, stored);
    return is_possible(name) ? name : stored;
}

// `source` may be NULL. `suffix` is how many characters of the stored name are the bag's own.
static const char *place_for(struct restorer *r, const char *stored, const char *source,
                             size_t suffix)
{
    struct job *job = r->job;
    const char *path = strchr(stored, '/') ? map_find_text(&r->by_stored, stored) : r->folder;
    if (path)
        return path;
    const char *name = base_name(stored), *given = source ? base_name(source) : NULL;
    name = copy_text(job, name, strlen(name) > suffix ? strlen(name) - suffix : strlen(name));
    const char *folder =
        place_for(r, folder_of(job, stored), source ? folder_of(job, source) : NULL, 0);
    path = format_text(job, "%s/%s", folder, true_name(job, name, given));
    for (size_t number = 1; map_find_text(&r->taken, path); number++)
        path = number == 1 ? format_text(job, "%s/%s", folder, name)
                           : format_text(job, "%s/%s~%zu", folder, name, number);
    map_set_text(&r->taken, path, r);
    map_set_text(&r->by_stored, copy_text(job, stored, strlen(stored)), (void *)path);
    return path;
}

static void set_date(struct job *job, const char *path, const char *date)
{
    struct tm time = {0};
    const char *fraction = strptime(date, "%Y-%m-%dT%H:%M:%S", &time);
    if (!fraction)
        return;
    struct timespec times[] = {
        {.tv_nsec = UTIME_OMIT},
        {timegm(&time), *fraction == '.' ? strtol(fraction + 1, NULL, 10) : 0}};
    if (utimensat(AT_FDCWD, path, times, 0) != 0)
        warn(job, "cannot set the date of %s: %s", path, strerror(errno));
}

struct file_call {
    struct job *job;
    struct restorer *r;
    const struct entry *entry;
    enum status failure; // what it would mean now
};

static void restore_file(void *context)
{
    struct file_call *call = context;
    struct job *job = call->job;
    const struct entry *entry = call->entry;
    bool converted = entry->outcome == OUTCOME_CONVERTED;
    const char *stored = job->file = stored_path(job, call->r->bag, entry);
    const char *path =
        place_for(call->r, entry->path, entry->source, converted ? strlen(".elf") : 0);
    struct bytes contents =
        converted ? embedded_original(job, read_file(job, stored)).bytes : map_file(job, stored);
    struct fixity fixity = fixity_of(contents);
    if (!same_fixity(&fixity, &entry->fixity))
        fail(job, "has changed, and is not restored");
    call->failure = STATUS_TROUBLE;
    place_file(job, path, contents);
    if (entry->modified)
        set_date(job, path, entry->modified);
}

static void take_entry(void *context, const struct entry *entry, const char *line)
{
    (void)line;
    struct restorer *r = context;
    if (!entry->path || entry->member)
        return;
    struct file_call call = {job_new(r->bag), r, entry, STATUS_DIFFERENT};
    bool done = attempt(call.job, restore_file, &call);
    report(call.job, !done);
    job_free(call.job);
    r->files += done;
    if (!done && call.failure > r->status)
        r->status = call.failure;
}

static void close_tree(void *tree)
{
    fts_close(tree);
}

// The catalogue has no line for a folder.
static void restore_empty_folders(struct restorer *r)
{
    char *payload = format_text(r->job, "%s/" BAG_PAYLOAD, r->bag);
    FTS *tree = fts_open((char *[]){payload, NULL}, FTS_PHYSICAL | FTS_NOCHDIR | FTS_NOSTAT, NULL);
    if (!tree)
        return;
    job_defer(r->job, close_tree, tree);
    bool just_entered = false;
    for (const FTSENT *entry; (entry = fts_read(tree)); just_entered = entry->fts_info == FTS_D) {
        if (entry->fts_info != FTS_DP || !just_entered)
            continue;
        const char *path = place_for(r, entry->fts_path + strlen(r->bag) + 1, NULL, 0);
        int error = make_parents(r->job, AT_FDCWD, format_text(r->job, "%s/", path));
        if (error)
            fail(r->job, "cannot make the folder %s: %s", path, strerror(error));
    }
}

enum status restore_bag(struct job *job, const char *bag, const char *folder)
{
    struct restorer r = {job, bag, folder, {.job = job}, {.job = job}};
    struct manifest tags = read_manifest(job, bag, BAG_TAG_MANIFEST);
    size_t flaw = read_catalogue(job, bag, take_entry, &r);
    restore_empty_folders(&r);
    printf("%s: %zu file%s restored\n", printable(job, folder), r.files, plural(r.files));
    if (!flaw && vouches_for(job, &tags, bag, BAG_CATALOGUE))
        return r.status;
    warn(job, "its catalogue has changed, so files may be missing; 'objlift verify' says more");
    return r.status ? r.status : STATUS_DIFFERENT;
}
