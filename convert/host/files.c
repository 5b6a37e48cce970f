#include "convert/host/files.h"

#include "readers/container/container.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { FIRST_ROOM = 64 << 10 };

// The contents are not in the arena, which would clear them first and keep each outgrown copy.
struct open_file {
    int descriptor;
    uint8_t *contents;
};

static void close_file(struct open_file *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}

static void release_file(void *resource)
{
    struct open_file *file = resource;
    close_file(file);
    free(file->contents);
}

// Room for one octet more than is expected, so that the end is seen.
static size_t make_room(struct job *job, struct open_file *file, uint64_t had, uint64_t expected)
{
    if (had > FILE_LIMIT)
        fail(job, "is larger than the limit of %d MiB", FILE_LIMIT >> 20);
    size_t room = (expected < FILE_LIMIT ? expected : FILE_LIMIT) + 1;
    job_charge(job, room - (file->contents ? had : 0));
    uint8_t *contents = realloc(file->contents, room);
    if (!contents)
        fail(job, "out of memory");
    file->contents = contents;
    return room;
}

struct bytes read_file(struct job *job, const char *path)
{
    struct open_file *file = NEW(job, struct open_file);
    file->descriptor = -1;
    job_defer(job, release_file, file);
    file->descriptor =
        strcmp(path, "-") != 0 ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
    struct stat status;
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0)
        fail(job, "cannot open: %s", strerror(errno));
    size_t size = 0, room = make_room(job, file, status.st_size, status.st_size);
    for (ssize_t count; (count = read(file->descriptor, file->contents + size, room - size));) {
        if (count < 0 && errno != EINTR)
            fail(job, "cannot read: %s", strerror(errno));
        size += count > 0 ? count : 0;
        if (size == room)
            room = make_room(job, file, size, size * 2 + FIRST_ROOM);
    }
    close_file(file);
    return (struct bytes){file->contents, size};
}

static void unmap(void *resource)
{
    const struct bytes *contents = resource;
    munmap((void *)contents->data, contents->size);
}

struct bytes map_file(struct job *job, const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || status.st_size <= FILE_LIMIT)
        return read_file(job, path);
    struct bytes *contents = NEW(job, struct bytes);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    void *data = descriptor < 0 ? MAP_FAILED
                                : mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    int error = errno;
    if (descriptor >= 0)
        close(descriptor);
    if (data == MAP_FAILED)
        fail(job, "cannot read: %s", strerror(error));
    *contents = (struct bytes){data, status.st_size};
    job_defer(job, unmap, contents);
    return *contents;
}

int write_all(int descriptor, struct bytes contents)
{
    for (size_t done = 0; done < contents.size;) {
        ssize_t written = write(descriptor, contents.data + done, contents.size - done);
        if (written >= 0)
            done += written;
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

static int by_name(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static void close_tree(void *tree)
{
    fts_close(tree);
}

void visit_files(struct job *job, const char *root, const struct stat *except, file_visitor *visit,
                 void *context)
{
    FTS *tree = fts_open((char *[]){(char *)root, NULL}, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR,
                         by_name);
    if (!tree) {
        visit(context, root, NULL);
        return;
    }
    job_defer(job, close_tree, tree);
    for (FTSENT *entry; (entry = fts_read(tree));) {
        int kind = entry->fts_info;
        bool unreadable = kind == FTS_DNR || kind == FTS_ERR || kind == FTS_NS;
        errno = entry->fts_errno;
        if (kind == FTS_D && except && same_file(entry->fts_statp, except))
            fts_set(tree, entry, FTS_SKIP);
        else if (kind != FTS_D && kind != FTS_DP && kind != FTS_DC)
            visit(context, entry->fts_path, unreadable ? NULL : entry->fts_statp);
    }
}

int make_parents(struct job *job, int base, const char *path)
{
    char *parent = copy_text(job, path, strlen(path));
    for (char *slash = parent; *slash && (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = 0;
        if (mkdirat(base, parent, 0777) != 0 && errno != EEXIST)
            return errno;
    }
    return 0;
}

bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

const char *host_path(struct job *job, const char *name)
{
    const char *mark = strstr(name, MEMBER_MARK);
    if (!mark || access(name, F_OK) == 0)
        return name;
    const char *path = copy_text(job, name, mark - name);
    while ((mark = strstr(mark + 1, MEMBER_MARK))) {
        const char *longer = copy_text(job, name, mark - name);
        if (access(longer, F_OK) == 0)
            path = longer;
    }
    return path;
}

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *without_final_slashes(struct job *job, const char *path)
{
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    return copy_text(job, path, length);
}

const char *folder_of(struct job *job, const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? copy_text(job, path, slash - path) : NULL;
}
