#include "convert/bag/item.h"

#include "convert/bag/names.h"
#include "convert/host/files.h"
#include "convert/load/foreign.h"
#include "convert/store/original.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <time.h>

struct work {
    struct job *job;
    // For what depends on the contents, and so may fail or use all its memory. What is kept must
    // not be lost with it.
    struct job *reader;
    const struct archiver *archiver;
    const struct item *item;
    struct entry *entry;
    struct branch *under;
    struct member file;
    struct bytes elf;
};

// When adding, a folder goes into the bag's folder of that name, and all else gets a free one.
static const char *shared_folder(const struct namer *namer, const struct holdings *holdings,
                                 const struct item *item, struct map *used)
{
    struct stat status;
    const char *path = map_find_text(&holdings->folders,
                                     format_text(used->job, "%s/%s", namer->folder, item->name));
    if (item->member || !path || map_find_text(used, path) || stat(item->source, &status) != 0 ||
        !S_ISDIR(status.st_mode))
        return NULL;
    map_set_text(used, path, used);
    return path;
}

void name_items(struct job *job, const struct archiver *archiver, struct branch *branch,
                const char *folder, char separator)
{
    const struct holdings *holdings = archiver->added_to;
    struct namer namer = namer_for(job, folder);
    struct map used = {.job = job};
    namer.held = holdings ? &holdings->taken : NULL;
    EACH (node, branch->nodes) {
        struct item *item = node;
        if (!holdings || !(item->path = shared_folder(&namer, holdings, item, &used)))
            item->path = separator ? name_path(&namer, item->name, separator)
                                   : name_file(&namer, item->name);
    }
    EACH (node, branch->nodes) {
        struct item *item = node;
        item->elf_path = name_with_suffix(&namer, item->path, ".elf");
        item->members_path = name_with_suffix(&namer, item->path, ".members");
    }
}

bool lies_in_bag(struct job *job, const struct bag *bag, const char *path)
{
    char *real = realpath(path, allocate(job, PATH_MAX, 1));
    for (char *end = real ? real + strlen(real) : NULL; end; end = strrchr(real, '/')) {
        struct stat status;
        *end = 0;
        if (stat(*real ? real : "/", &status) == 0 && same_file(&status, &bag->status))
            return true;
    }
    return false;
}

static void conclude(struct entry *entry, enum outcome outcome, const char *reason)
{
    entry->outcome = outcome;
    entry->reason = reason;
}

static void conclude_unreadable(struct work *work, int error)
{
    conclude(work->entry, OUTCOME_UNREADABLE,
             format_text(work->job, "cannot read: %s", strerror(error)));
}

static void add_item(struct job *job, struct branch *branch, struct item item)
{
    struct item *copy = NEW(job, struct item);
    *copy = item;
    APPEND(job, branch->nodes, copy);
}

static int by_name(const void *a, const void *b)
{
    return strcmp((*(const struct item *const *)a)->name, (*(const struct item *const *)b)->name);
}

static void close_folder(void *folder)
{
    if (*(DIR **)folder)
        closedir(*(DIR **)folder);
    *(DIR **)folder = NULL;
}

static void list_folder(struct work *work)
{
    struct job *job = work->job;
    const char *path = work->item->source;
    DIR **folder = NEW(job, DIR *);
    job_defer(job, close_folder, folder);
    *folder = opendir(path);
    for (const struct dirent *file; *folder && (errno = 0, file = readdir(*folder));) {
        if (!strcmp(file->d_name, ".") || !strcmp(file->d_name, ".."))
            continue;
        const char *source = format_text(job, "%s/%s", strcmp(path, "/") ? path : "", file->d_name);
        add_item(job, work->under, (struct item){.source = source, .name = base_name(source)});
    }
    if (errno)
        conclude_unreadable(work, errno);
    else
        work->entry->source = NULL;
    close_folder(folder);
    SORT(work->under->nodes, by_name);
    name_items(job, work->archiver, work->under, work->item->path, 0);
    if (!work->under->nodes.count)
        bag_make_folder(work->archiver->bag, job, work->item->path);
}

static void unpack(struct work *work, const struct container *container, const struct member *file)
{
    struct job *job = work->reader;
    struct listing *listing = NEW(job, struct listing);
    work->entry->format = container->name;
    *listing = list_members(job, container, file);
    struct branch members = {0};
    EACH (member, listing->members) {
        const char *source =
            format_text(job, "%s" MEMBER_MARK "%s", work->item->source, member->name);
        add_item(job, &members, (struct item){source, member->name, .member = member});
    }
    name_items(job, work->archiver, &members, work->item->members_path,
               listing->has_paths ? listing->separator : 0);
    *work->under = members;
    work->entry->listing = listing;
    if (listing->damage.count)
        conclude(work->entry, OUTCOME_DAMAGED, listing->damage.items[0]);
    else
        conclude(work->entry, OUTCOME_UNPACKED, NULL);
}

// Keeps the entry's outcome at what a failure would mean.
static void examine(void *context)
{
    struct work *work = context;
    struct job *job = work->reader;
    struct entry *entry = work->entry;
    entry->outcome = OUTCOME_DAMAGED;
    struct member unwrapped = unwrap(job, work->file);
    const struct container *container = detect_container(unwrapped.bytes);
    if (container) {
        unpack(work, container, &unwrapped);
        return;
    }
    struct input_options options = work->archiver->options;
    options.format = detect_format(unwrapped.bytes);
    if (!unwrapped.damage && !(options.format && options.format->machine)) {
        conclude(entry, OUTCOME_KEPT,
                 options.format ? "not an old system's object: it is ELF or JSON"
                                : why_unknown(job, unwrapped.bytes, false));
        return;
    }
    entry->format = options.format ? options.format->name : NULL;
    struct input input = read_input(job, &work->file, &unwrapped, &options);
    forget_claims(input.module);
    entry->module = input.module;
    entry->outcome = OUTCOME_FAILED;
    input.original.sha256 = entry->fixity.digest;
    work->elf = write_elf(input.module, &(struct write_options){.original = &input.original});
    if (!gives_back(job, work->elf,
                    &(struct original){.bytes = work->file.bytes, .sha256 = entry->fixity.digest}))
        fail(job, "its ELF does not give it back");
    entry->outcome = OUTCOME_CONVERTED;
}

static void free_job(void *job)
{
    job_free(job);
}

static bool is_held(struct work *work)
{
    const struct holdings *holdings = work->archiver->added_to;
    const struct item *item = work->item;
    if (!holdings || item->member ||
        !holds_input(holdings, work->job, item->path, item->source, &work->entry->fixity))
        return false;
    work->entry->source = NULL;
    return true;
}

static struct fixity store_contents(struct work *work)
{
    struct entry *entry = work->entry;
    const struct bag *bag = work->archiver->bag;
    entry->fixity = fixity_of(work->file.bytes);
    if (is_held(work))
        return entry->fixity;
    entry->reader = work->reader = job_new(NULL);
    job_defer(work->job, free_job, work->reader);
    if (!attempt(work->reader, examine, work))
        entry->reason = work->reader->error;
    bool converted = entry->outcome == OUTCOME_CONVERTED;
    entry->path = converted ? work->item->elf_path : work->item->path;
    if (converted)
        return bag_store(bag, work->job, entry->path, work->elf, NULL);
    return bag_store(bag, work->job, entry->path, work->file.bytes, &entry->fixity);
}

static struct fixity store_oversized(struct work *work)
{
    const struct item *item = work->item;
    struct entry *entry = work->entry;
    if (work->archiver->added_to && !fixity_of_file(item->source, -1, &entry->fixity) &&
        is_held(work))
        return entry->fixity;
    int error = bag_copy(work->archiver->bag, work->job, item->path, item->source, &entry->fixity);
    if (error) {
        conclude_unreadable(work, error);
    } else {
        entry->path = item->path;
        conclude(entry, OUTCOME_FAILED,
                 format_text(work->job, "is larger than the limit of %d MiB", FILE_LIMIT >> 20));
    }
    return entry->fixity;
}

static void read_source(void *context)
{
    struct work *work = context;
    work->file = open_input(work->job, work->item->source);
}

// A link to a folder may loop or repeat a tree, and a pipe or device may never end.
static const char *reason_to_skip(struct work *work, struct stat *status)
{
    const char *path = work->item->source;
    bool link = S_ISLNK(status->st_mode);
    if (link && stat(path, status) != 0)
        return "is a symbolic link that leads nowhere";
    if (link && S_ISDIR(status->st_mode))
        return "is a symbolic link to a folder";
    if (link && lies_in_bag(work->job, work->archiver->bag, path))
        return "is a symbolic link into the bag";
    if (!S_ISREG(status->st_mode) && !S_ISDIR(status->st_mode))
        return "is a device, pipe or socket";
    return NULL;
}

static const char *date_text(struct job *job, struct timespec time)
{
    char text[sizeof "-2147483648-12-31T23:59:59"];
    struct tm parts;
    if (!gmtime_r(&time.tv_sec, &parts) ||
        !strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", &parts))
        return NULL;
    return format_text(job, "%s.%09ldZ", text, time.tv_nsec);
}

// Returns whether it has read a file into memory.
static bool open_on_host(struct work *work, struct fixity *stored)
{
    const struct item *item = work->item;
    struct stat status = {0};
    const char *skip = NULL;
    if (item->operand)
        stat(item->source, &status); // it may also be a member, or standard input
    else if (lstat(item->source, &status) == 0)
        skip = reason_to_skip(work, &status);

    if (work->archiver->host_dates && S_ISREG(status.st_mode))
        work->entry->modified = date_text(work->job, status.st_mtim);
    if (skip)
        conclude(work->entry, OUTCOME_SKIPPED, skip);
    else if (same_file(&status, &work->archiver->bag->status))
        work->entry->source = NULL;
    else if (S_ISDIR(status.st_mode))
        list_folder(work);
    else if (status.st_size > FILE_LIMIT)
        *stored = store_oversized(work);
    else if (attempt(work->job, read_source, work))
        return true;
    else
        conclude(work->entry, OUTCOME_UNREADABLE, format_text(work->job, "%s", work->job->error));
    return false;
}

void archive_item(struct job *job, const struct archiver *archiver, const struct item *item,
                  struct entry *entry, struct fixity *stored, struct branch *under)
{
    struct work work = {job, .archiver = archiver, .item = item, .entry = entry, .under = under};
    *entry = (struct entry){.source = item->source, .member = item->member};
    if (item->member)
        work.file = *item->member;
    if (item->member || open_on_host(&work, stored))
        *stored = store_contents(&work);
}
