#include "convert/host/destination.h"

#include "convert/host/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/magic.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/vfs.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

static bool is_standard(const char *path)
{
    return !strcmp(path, "-");
}

static void require(const struct destination *out, bool done)
{
    if (!done)
        fail(out->job, "cannot write %s: %s",
             is_standard(out->path) ? "to standard output" : out->path, strerror(errno));
}

static const char *beside(struct job *job, const char *path, const char *name)
{
    return format_text(job, "%.*s%s", (int)(base_name(path) - path), path, name);
}

// Where the links lead, even if nothing is there yet. NULL if that is an open descriptor, as with
// /dev/stdout: to replace the file of that name would give the descriptor nothing.
static const char *follow_links(const struct destination *out)
{
    const char *path = out->path;
    char link[PATH_MAX];
    ssize_t length;
    for (int count = 0; (length = readlink(path, link, sizeof link - 1)) > 0; count++) {
        struct statfs system;
        if (statfs(beside(out->job, path, "."), &system) == 0 && system.f_type == PROC_SUPER_MAGIC)
            return NULL;
        errno = ELOOP;
        require(out, count < MOST_LINKS);
        link[length] = 0;
        path = beside(out->job, *link == '/' ? "" : path, link);
    }
    return path;
}

void inherit_access(int descriptor, const struct stat *old)
{
    if (fchown(descriptor, old->st_uid, old->st_gid) != 0)
        (void)!fchown(descriptor, -1, old->st_gid);
    fchmod(descriptor, old->st_mode & ALLPERMS);
}

static int open_temporary(struct destination *out, const struct stat *old)
{
    for (unsigned serial = 0;; serial++) {
        const char *name = beside(out->job, out->target,
                                  format_text(out->job, ".objlift-%d-%u.tmp", gettid(), serial));
        int descriptor = open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, old ? 0600 : 0666);
        if (descriptor < 0 && errno == EEXIST)
            continue;
        require(out, descriptor >= 0);
        out->temporary = name;
        out->shared = old && old->st_nlink > 1;
        if (old)
            inherit_access(descriptor, old);
        return descriptor;
    }
}

static void abandon(void *resource)
{
    struct destination *out = resource;
    if (out->stream)
        fclose(out->stream);
    if (out->temporary)
        unlink(out->temporary);
}

struct destination *open_destination(struct job *job, const char *path)
{
    struct destination *out = NEW(job, struct destination);
    *out = (struct destination){.job = job, .path = path};
    job_defer(job, abandon, out);
    fflush(stdout);
    struct stat old, standard;
    bool exists = !is_standard(path) && stat(path, &old) == 0;
    if (!is_standard(path) && (!exists || S_ISREG(old.st_mode)))
        out->target = follow_links(out);
    int descriptor;
    if (out->target)
        descriptor = open_temporary(out, exists ? &old : NULL);
    else if (is_standard(path) ||
             (exists && fstat(STDOUT_FILENO, &standard) == 0 && same_file(&old, &standard)))
        descriptor = dup(STDOUT_FILENO);
    else
        descriptor = open(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
    require(out, descriptor >= 0);
    if (!(out->stream = fdopen(descriptor, "w"))) {
        close(descriptor);
        errno = EBADF;
    }
    require(out, out->stream);
    return out;
}

// A pipe or a terminal has no disk.
static bool force_to_disk(int descriptor)
{
    return fsync(descriptor) == 0 || errno == EINVAL || errno == EROFS;
}

// Renaming would part the file from its other names. Room is taken first, so that a full disk
// leaves it as it was.
static bool copy_into_target(const struct destination *out)
{
    int from = fileno(out->stream), to = open(out->target, O_WRONLY | O_CLOEXEC);
    off_t size = ftello(out->stream), done = 0;
    if (to < 0)
        return false;
    bool sound = fallocate(to, FALLOC_FL_KEEP_SIZE, 0, size) == 0 || errno != ENOSPC;
    while (sound && done < size)
        sound = sendfile(to, from, &done, size - done) > 0;
    sound = sound && ftruncate(to, size) == 0 && force_to_disk(to);
    return close(to) == 0 && sound;
}

static bool rename_to_target(struct destination *out)
{
    if (rename(out->temporary, out->target) != 0)
        return false;
    out->temporary = NULL;
    int folder = open(beside(out->job, out->target, "."), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) // it may be written but not read
        return syncfs(fileno(out->stream)) == 0;
    bool sound = force_to_disk(folder);
    return close(folder) == 0 && sound;
}

void finish_destination(struct destination *out, struct bytes rest)
{
    if (rest.size)
        fwrite(rest.data, 1, rest.size, out->stream);
    require(out, fflush(out->stream) == 0 && !ferror(out->stream));
    require(out, force_to_disk(fileno(out->stream)));
    if (out->target)
        require(out, out->shared ? copy_into_target(out) : rename_to_target(out));
}

void write_file(struct job *job, const char *path, struct bytes contents)
{
    finish_destination(open_destination(job, path), contents);
}

static bool find_plain_file(const char *path, int standard, struct stat *status)
{
    return (is_standard(path) ? fstat(standard, status) : stat(path, status)) == 0 &&
           S_ISREG(status->st_mode);
}

void refuse_overwrite(struct job *job, const char *input, const char *output)
{
    struct stat in, out;
    if (find_plain_file(host_path(job, input), STDIN_FILENO, &in) &&
        find_plain_file(output, STDOUT_FILENO, &out) && same_file(&in, &out))
        fail(job, "the output %s is the input itself; name another with -o", output);
}

void place_file(struct job *job, const char *path, struct bytes contents)
{
    int error = make_parents(job, AT_FDCWD, path);
    int descriptor = error ? -1 : open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    struct stat status;
    if (descriptor < 0 && !error && (error = errno) == EEXIST) {
        bool alike = lstat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                     (size_t)status.st_size == contents.size;
        if (alike && (!contents.size || same_bytes(map_file(job, path), contents)))
            return;
        fail(job, "%s exists and differs, and is left as it is", path);
    }
    if (descriptor >= 0) {
        error = write_all(descriptor, contents);
        if (close(descriptor) != 0 && !error)
            error = errno;
        if (error)
            unlink(path);
    }
    if (error)
        fail(job, "cannot write %s: %s", path, strerror(error));
}
