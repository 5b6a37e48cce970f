#include "convert/bag/bag.h"

#include "convert/bag/commit.h"
#include "convert/bag/tag_writer.h"
#include "convert/host/destination.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

void fail_to_write(const struct bag *bag, struct job *job, const char *path, int error)
{
    fail(job, "cannot write %s/%s: %s", bag->path, path, strerror(error));
}

// A file system of its own has lost+found at its top.
static bool is_empty(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    const struct dirent *entry = readdir(folder);
    while (entry && (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..") ||
                     !strcmp(entry->d_name, "lost+found")))
        entry = readdir(folder);
    closedir(folder);
    return !entry;
}

static void close_bag(void *resource)
{
    struct bag *bag = resource;
    if (bag->manifest)
        fclose(bag->manifest);
    if (bag->catalogue)
        fclose(bag->catalogue);
    close(bag->folder);
}

// Writing through a link could change files outside the bag.
static void refuse_link(void *job, const char *path, const struct stat *status)
{
    if (status && S_ISLNK(status->st_mode))
        fail(job, "%s is a symbolic link, which has no place in a bag", path);
}

static void survey_file(void *context, const char *path, const struct stat *status)
{
    struct bag *bag = context;
    if (in_folder(path, BAG_UNFINISHED))
        return;
    if (!status)
        fail(bag->job, "cannot read %s/%s: %s", bag->path, path, strerror(errno));
    if (!S_ISREG(status->st_mode))
        fail(bag->job, "%s/%s is not a plain file, and has no place in a bag", bag->path, path);
    if ((is_tag_manifest(path) || fnmatch("manifest-*.txt", path, FNM_PATHNAME) == 0) &&
        strcmp(path, BAG_MANIFEST) != 0 && strcmp(path, BAG_TAG_MANIFEST) != 0)
        fail(bag->job, "objlift cannot keep %s/%s up to date; move it out of the bag first",
             bag->path, path);
    bag->reopened = true;
}

struct bag *bag_open(struct job *job, const char *path)
{
    struct bag *bag = NEW(job, struct bag);
    *bag = (struct bag){.job = job, .path = path, .paths.job = job, .sources.job = job};
    int error = *path ? make_parents(job, AT_FDCWD, format_text(job, "%s/", path)) : ENOENT;
    if (error || (bag->folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        fail(job, "cannot make the folder %s: %s", path, strerror(error ? error : errno));
    job_defer(job, close_bag, bag);
    fstat(bag->folder, &bag->status);
    if (flock(bag->folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        fail(job, "another run is writing the bag %s", path);
    if (is_empty(path))
        return bag;
    if (!is_our_bag(job, path))
        fail(job, "the folder %s is not empty, and is no bag of objlift's; name a new one", path);
    visit_files(job, path, NULL, refuse_link, job);
    complete_commit(bag);
    visit_bag(job, path, "", survey_file, bag);
    return bag;
}

static void make_folder(const struct bag *bag, struct job *job, const char *place, const char *path)
{
    int error = make_parents(job, bag->folder, format_text(job, "%s/", place));
    if (error)
        fail_to_write(bag, job, path, error);
}

// Where a file or folder of the payload is written. `old` gets the mode 0 if nothing has its path.
static const char *place_for(const struct bag *bag, struct job *job, const char *path, bool folder,
                             struct stat *old)
{
    *old = (struct stat){0};
    if (!bag->reopened)
        return path;
    if (fstatat(bag->folder, path, old, 0) == 0 ? S_ISDIR(old->st_mode) != folder
                                                : errno == ENOTDIR)
        fail(job,
             "%s/%s needs a folder where the bag holds a file, or a file where it holds a "
             "folder; name a new bag",
             bag->path, path);
    return format_text(job, BAG_STAGE "/%s", path);
}

void bag_make_folder(const struct bag *bag, struct job *job, const char *path)
{
    struct stat old;
    make_folder(bag, job, place_for(bag, job, path, true, &old), path);
}

static int create(const struct bag *bag, struct job *job, const char *place, const char *path)
{
    int descriptor = openat(bag->folder, place, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        fail_to_write(bag, job, path, errno);
    return descriptor;
}

static FILE *stage_tag_file(const struct bag *bag, const char *name)
{
    int descriptor = create(bag, bag->job, format_text(bag->job, BAG_STAGE "/%s", name), name);
    struct stat old;
    if (fstatat(bag->folder, name, &old, 0) == 0) {
        if (S_ISDIR(old.st_mode))
            fail_to_write(bag, bag->job, name, EISDIR);
        inherit_access(descriptor, &old);
    }
    FILE *stream = fdopen(descriptor, "w");
    if (!stream)
        fail_to_write(bag, bag->job, name, errno);
    return stream;
}

void bag_begin(struct bag *bag)
{
    if (!bag->reopened)
        mark_unfinished(bag);
    begin_draft(bag);
    bag_make_folder(bag, bag->job, BAG_PAYLOAD);
    bag->manifest = stage_tag_file(bag, BAG_MANIFEST);
    bag->catalogue = stage_tag_file(bag, BAG_CATALOGUE);
}

static bool holds_already(const struct bag *bag, struct job *job, const char *path,
                          const struct stat *old, const struct fixity *fixity)
{
    struct fixity held;
    return old->st_mode && (uint64_t)old->st_size == fixity->size &&
           !fixity_of_file(format_text(job, "%s/%s", bag->path, path), -1, &held) &&
           same_fixity(&held, fixity);
}

// A file on its way into the payload, which no name there leads to until it is whole.
struct incoming {
    const char *path, *place, *temporary;
    struct stat old;
    int descriptor;
};

static void begin_incoming(const struct bag *bag, struct job *job, struct incoming *file)
{
    file->temporary = format_text(job, BAG_DRAFT "/%d.tmp", gettid());
    file->descriptor = create(bag, job, file->temporary, file->path);
    if (file->old.st_mode)
        inherit_access(file->descriptor, &file->old);
}

static void drop_incoming(const struct bag *bag, const struct incoming *file)
{
    close(file->descriptor);
    unlinkat(bag->folder, file->temporary, 0);
}

// `error` is that of writing it.
static void end_incoming(const struct bag *bag, struct job *job, const struct incoming *file,
                         int error)
{
    if (close(file->descriptor) != 0 && !error)
        error = errno;
    if (!error && renameat(bag->folder, file->temporary, bag->folder, file->place) != 0) {
        error = errno == ENOENT ? make_parents(job, bag->folder, file->place) : errno;
        if (!error && renameat(bag->folder, file->temporary, bag->folder, file->place) != 0)
            error = errno;
    }
    if (error) {
        unlinkat(bag->folder, file->temporary, 0);
        fail_to_write(bag, job, file->path, error);
    }
}

struct fixity bag_store(const struct bag *bag, struct job *job, const char *path,
                        struct bytes contents, const struct fixity *known)
{
    struct fixity fixity = known ? *known : fixity_of(contents);
    struct incoming file = {path};
    file.place = place_for(bag, job, path, false, &file.old);
    if (!holds_already(bag, job, path, &file.old, &fixity)) {
        begin_incoming(bag, job, &file);
        end_incoming(bag, job, &file, write_all(file.descriptor, contents));
    }
    return fixity;
}

int bag_copy(const struct bag *bag, struct job *job, const char *path, const char *source,
             struct fixity *fixity)
{
    struct incoming file = {path};
    file.place = place_for(bag, job, path, false, &file.old);
    begin_incoming(bag, job, &file);
    int error = fixity_of_file(source, file.descriptor, fixity);
    if (error > 0 || (!error && holds_already(bag, job, path, &file.old, fixity)))
        drop_incoming(bag, &file);
    else
        end_incoming(bag, job, &file, -error);
    return error;
}

static void remember(struct map *map, const char *text)
{
    char *copy = copy_text(map->job, text, strlen(text));
    map_set_text(map, copy, copy);
}

void bag_record(struct bag *bag, struct job *job, const struct record *record)
{
    if (fprintf(bag->catalogue, "%s\n", record->line) < 0)
        fail_to_write(bag, job, BAG_CATALOGUE, errno);
    if (!record->path)
        return;
    struct buffer line = {.job = job};
    add_manifest_line(&line, record->stored.digest, record->path);
    if (fputs(buffer_text(&line), bag->manifest) < 0)
        fail_to_write(bag, job, BAG_MANIFEST, errno);
    bag->files++;
    bag->octets += record->stored.size;
    if (bag->reopened) {
        remember(&bag->paths, record->path);
        remember(&bag->sources, record->source.digest);
    }
}

static void close_tag_file(const struct bag *bag, FILE **stream, const char *name)
{
    FILE *closing = *stream;
    *stream = NULL;
    bool failed = ferror(closing);
    if (fclose(closing) != 0 || failed)
        fail_to_write(bag, bag->job, name, errno);
}

static void stage_text(const struct bag *bag, const char *name, const char *text)
{
    FILE *stream = stage_tag_file(bag, name);
    fputs(text, stream);
    close_tag_file(bag, &stream, name);
}

void bag_finish(struct bag *bag)
{
    close_tag_file(bag, &bag->catalogue, BAG_CATALOGUE);
    close_tag_file(bag, &bag->manifest, BAG_MANIFEST);
    stage_text(bag, BAG_INFO, info_text(bag));
    stage_text(bag, BAG_DECLARATION, "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
    stage_text(bag, BAG_TAG_MANIFEST, tag_manifest_text(bag));
    commit_draft(bag);
}
