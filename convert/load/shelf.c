#include "convert/load/shelf.h"

#include "convert/host/files.h"
#include "convert/load/input.h"

#include <dirent.h>
#include <string.h>

static bool suggests_container(const char *name)
{
    static const char *const marks[] = {".archive", ".tap", ".mx",  ".xmi",
                                        ".aws",     ".het", ".imd", ".zdisk"};
    for (size_t i = 0; i < COUNT(marks); i++)
        if (strcasestr(name, marks[i]))
            return true;
    return false;
}

struct shelver {
    struct job *job;
    shelf files;
    const char *path; // of the file or member at hand
    const struct member *member;
    bool opened;
};

static void add_file_or_members(struct shelver *s, const char *path, const struct member *member,
                                bool open);

static void open_container(void *context)
{
    struct shelver *s = context;
    const char *path = s->path;
    struct member file = unwrap(s->job, s->member ? *s->member : open_input(s->job, path));
    const struct container *container = detect_container(file.bytes);
    struct listing listing =
        container ? list_members(s->job, container, &file) : (struct listing){0};
    EACH (member, listing.members)
        add_file_or_members(s, format_text(s->job, "%s" MEMBER_MARK "%s", path, member->name),
                            member,
                            detect_container(member->bytes) || suggests_container(member->name));
    s->opened = container;
}

static void add_file_or_members(struct shelver *s, const char *path, const struct member *member,
                                bool open)
{
    s->path = path;
    s->member = member;
    if (open && attempt(s->job, open_container, s) && s->opened)
        return;
    struct shelved *file = NEW(s->job, struct shelved);
    *file = (struct shelved){path, member ? entry_name(member) : base_name(path), member};
    APPEND(s->job, s->files, file);
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

// It asks nothing about a plain file, since a folder may hold thousands that are not wanted.
static void add_folder(struct shelver *s, const char *folder, bool deep)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, by_name);
    job_defer(s->job, free, entries);
    for (int i = 0; i < count; i++)
        job_defer(s->job, free, entries[i]);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name, *path = format_text(s->job, "%s/%s", folder, name);
        struct stat status = {.st_mode = S_IFREG};
        if (entries[i]->d_type != DT_REG && stat(path, &status) != 0)
            continue;
        if (S_ISREG(status.st_mode))
            add_file_or_members(s, path, NULL, suggests_container(name));
        else if (deep && strcmp(name, ".") != 0 && strcmp(name, "..") != 0 &&
                 lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            add_folder(s, path, true);
    }
}

shelf list_shelf(struct job *job, const char *path, bool deep)
{
    struct shelver s = {job};
    struct stat status;
    if (stat(host_path(job, path), &status) != 0)
        fail(job, "%s does not exist", path);
    if (S_ISDIR(status.st_mode))
        add_folder(&s, without_final_slashes(job, path), deep);
    else
        add_file_or_members(&s, path, NULL, true);
    return s.files;
}

struct member read_shelved(struct job *job, const struct shelved *file)
{
    return unwrap(job, file->member ? *file->member : open_input(job, file->path));
}
