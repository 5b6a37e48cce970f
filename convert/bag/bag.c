#include "convert/bag/bag.h"

#include "convert/host/files.h"
#include "ir/support/buffer.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define AGENT "Bag-Software-Agent: objlift "

static _Noreturn void fail_to_write(const struct bag *bag, struct job *job, const char *path,
                                    int error)
{
    fail(job, "cannot write %s/%s: %s", bag->path, path, strerror(error));
}

struct line_reader {
    FILE *stream;
    char *line;
};

static void close_reader(void *resource)
{
    struct line_reader *reader = resource;
    if (reader->stream)
        fclose(reader->stream);
    free(reader->line);
}

bool read_tag_file(struct job *job, const char *bag, const char *name,
                   void (*take)(void *context, char *line), void *context)
{
    const char *path = format_text(job, "%s/%s", bag, name);
    struct line_reader *reader = NEW(job, struct line_reader);
    job_defer(job, close_reader, reader);
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        !(reader->stream = fopen(path, "re")))
        return false;
    for (size_t room = 0; getline(&reader->line, &room, reader->stream) >= 0;) {
        reader->line[strcspn(reader->line, "\r\n")] = 0;
        take(context, reader->line);
    }
    return feof(reader->stream);
}

static void find_agent(void *found, char *line)
{
    *(bool *)found |= !strncmp(line, AGENT, strlen(AGENT));
}

bool is_our_bag(struct job *job, const char *path)
{
    bool found = access(format_text(job, "%s/" BAG_WORK, path), F_OK) == 0;
    read_tag_file(job, path, BAG_INFO, find_agent, &found);
    return found;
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

// Makes the folders that lead to a path. Returns 0 or an errno value.
static int make_parents(struct job *job, int base, const char *path)
{
    char *parent = copy_text(job, path, strlen(path));
    for (char *slash = parent; *slash && (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = 0;
        if (mkdirat(base, parent, 0777) != 0 && errno != EEXIST)
            return errno;
    }
    return 0;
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

struct bag *bag_open(struct job *job, const char *path)
{
    struct bag *bag = NEW(job, struct bag);
    *bag = (struct bag){.job = job, .path = path};
    int error = *path ? make_parents(job, AT_FDCWD, format_text(job, "%s/", path)) : ENOENT;
    if (error || (bag->folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        fail(job, "cannot make the folder %s: %s", path, strerror(error ? error : errno));
    job_defer(job, close_bag, bag);
    fstat(bag->folder, &bag->status);
    if (flock(bag->folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        fail(job, "another run is writing the bag %s", path);
    bag->reopened = is_our_bag(job, path);
    if (bag->reopened)
        visit_files(job, path, NULL, refuse_link, job);
    else if (!is_empty(path))
        fail(job, "the folder %s is not empty, and is no bag of objlift's; name a new one", path);
    return bag;
}

static int create(const struct bag *bag, const char *temporary)
{
    return openat(bag->folder, temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

static FILE *begin_list(const struct bag *bag, const char *temporary)
{
    int descriptor = create(bag, temporary);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!stream)
        fail_to_write(bag, bag->job, temporary, errno);
    return stream;
}

void bag_make_folder(const struct bag *bag, struct job *job, const char *path)
{
    int error = make_parents(job, bag->folder, format_text(job, "%s/", path));
    if (error)
        fail_to_write(bag, job, path, error);
}

static void remove_file(void *context, const char *path, const struct stat *status)
{
    (void)context, (void)status;
    unlink(path);
}

void bag_begin(struct bag *bag)
{
    bag_make_folder(bag, bag->job, BAG_WORK);
    visit_files(bag->job, format_text(bag->job, "%s/" BAG_WORK, bag->path), NULL, remove_file,
                NULL);
    bag_make_folder(bag, bag->job, BAG_PAYLOAD);
    bag->manifest = begin_list(bag, BAG_WORK "/" BAG_MANIFEST);
    bag->catalogue = begin_list(bag, BAG_WORK "/" BAG_CATALOGUE);
}

static int move_into_place(const struct bag *bag, struct job *job, const char *temporary,
                           const char *path)
{
    if (renameat(bag->folder, temporary, bag->folder, path) == 0)
        return 0;
    int error = errno == ENOENT ? make_parents(job, bag->folder, path) : errno;
    return !error && renameat(bag->folder, temporary, bag->folder, path) != 0 ? errno : error;
}

// A file on its way into the bag. Each thread has one at a time.
struct draft {
    const char *temporary;
    int descriptor;
};

static struct draft begin_draft(const struct bag *bag, struct job *job, const char *path)
{
    struct draft draft = {.temporary = format_text(job, BAG_WORK "/%d.tmp", gettid())};
    if ((draft.descriptor = create(bag, draft.temporary)) < 0)
        fail_to_write(bag, job, path, errno);
    return draft;
}

// `error` is that of writing it.
static void end_draft(const struct bag *bag, struct job *job, struct draft draft, const char *path,
                      int error)
{
    if (close(draft.descriptor) != 0 && !error)
        error = errno;
    if (!error)
        error = move_into_place(bag, job, draft.temporary, path);
    if (error) {
        unlinkat(bag->folder, draft.temporary, 0);
        fail_to_write(bag, job, path, error);
    }
}

void bag_store(const struct bag *bag, struct job *job, const char *path, struct bytes contents)
{
    struct draft draft = begin_draft(bag, job, path);
    end_draft(bag, job, draft, path, write_all(draft.descriptor, contents));
}

int bag_copy(const struct bag *bag, struct job *job, const char *path, const char *source,
             struct fixity *fixity)
{
    struct draft draft = begin_draft(bag, job, path);
    int error = fixity_of_file(source, draft.descriptor, fixity);
    if (error <= 0) {
        end_draft(bag, job, draft, path, -error);
    } else {
        close(draft.descriptor);
        unlinkat(bag->folder, draft.temporary, 0);
    }
    return error;
}

// Stored names hold nothing that either BagIt or sha256sum would escape.
#define MANIFEST_LINE "%s  %s\n"

void bag_record(struct bag *bag, struct job *job, const char *line, const char *path,
                const struct fixity *fixity)
{
    if (fprintf(bag->catalogue, "%s\n", line) < 0)
        fail_to_write(bag, job, BAG_CATALOGUE, errno);
    if (!path)
        return;
    if (fprintf(bag->manifest, MANIFEST_LINE, fixity->digest, path) < 0)
        fail_to_write(bag, job, BAG_MANIFEST, errno);
    bag->files++;
    bag->octets += fixity->size;
}

static void finish_list(const struct bag *bag, FILE **stream, const char *name, struct buffer *tags)
{
    struct job *job = bag->job;
    const char *temporary = format_text(job, BAG_WORK "/%s", name);
    struct fixity fixity;
    int error = fclose(*stream) != 0 ? errno : 0;
    *stream = NULL;
    if (error ||
        (error = fixity_of_file(format_text(job, "%s/%s", bag->path, temporary), -1, &fixity)) ||
        (error = move_into_place(bag, job, temporary, name)))
        fail_to_write(bag, job, name, error);
    buffer_printf(tags, MANIFEST_LINE, fixity.digest, name);
}

static struct bytes bytes_of(const char *text)
{
    return (struct bytes){(const uint8_t *)text, strlen(text)};
}

void bag_finish(struct bag *bag)
{
    struct job *job = bag->job;
    struct bytes declaration = bytes_of("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
    struct bytes info =
        bytes_of(format_text(job, AGENT OBJLIFT_VERSION "\nPayload-Oxum: %" PRIu64 ".%" PRIu64 "\n",
                             bag->octets, bag->files));
    struct buffer tags = {.job = job};
    buffer_printf(&tags, MANIFEST_LINE, fixity_of(info).digest, BAG_INFO);
    buffer_printf(&tags, MANIFEST_LINE, fixity_of(declaration).digest, BAG_DECLARATION);
    finish_list(bag, &bag->catalogue, BAG_CATALOGUE, &tags);
    finish_list(bag, &bag->manifest, BAG_MANIFEST, &tags);
    bag_store(bag, job, BAG_INFO, info);
    bag_store(bag, job, BAG_TAG_MANIFEST, buffer_bytes(&tags));
    bag_store(bag, job, BAG_DECLARATION, declaration); // only now do other tools take it for a bag
    if (unlinkat(bag->folder, BAG_WORK, AT_REMOVEDIR) != 0)
        fail_to_write(bag, job, BAG_WORK, errno);
}
