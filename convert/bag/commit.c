#include "convert/bag/commit.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <string.h>
#include <unistd.h>

#define COMMITTED BAG_UNFINISHED "/ready"

static void require(const struct bag *bag, bool done, const char *path)
{
    if (!done)
        fail_to_write(bag, bag->job, path, errno);
}

// Some file systems cannot force a folder to disk.
static void sync_top(const struct bag *bag)
{
    require(bag, fsync(bag->folder) == 0 || errno == EINVAL, ".");
}

static void sync_all(const struct bag *bag)
{
    require(bag, syncfs(bag->folder) == 0, ".");
}

static FTS *open_tree(const char *root)
{
    return fts_open((char *[]){(char *)root, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
}

static void empty_folder(const char *path)
{
    FTS *tree = open_tree(path);
    for (const FTSENT *entry; tree && (entry = fts_read(tree));)
        if (entry->fts_info != FTS_D && entry->fts_level > FTS_ROOTLEVEL)
            remove(entry->fts_path);
    if (tree)
        fts_close(tree);
}

static void discard_draft(void *path)
{
    empty_folder(path);
    rmdir(path);
}

void mark_unfinished(const struct bag *bag)
{
    require(bag, mkdirat(bag->folder, BAG_UNFINISHED, 0777) == 0 || errno == EEXIST,
            BAG_UNFINISHED);
}

void begin_draft(struct bag *bag)
{
    char *draft = format_text(bag->job, "%s/" BAG_DRAFT, bag->path);
    discard_draft(draft);
    job_defer(bag->job, discard_draft, draft);
    // It is shut, since it may hold copies of files from a folder that is.
    require(bag, mkdirat(bag->folder, BAG_DRAFT, 0700) == 0, BAG_DRAFT);
    require(bag, mkdirat(bag->folder, BAG_STAGE, 0777) == 0, BAG_DRAFT);
}

void commit_draft(const struct bag *bag)
{
    // Release 0.1.0 left its temporary files there.
    empty_folder(format_text(bag->job, "%s/" BAG_UNFINISHED, bag->path));
    sync_all(bag);
    require(bag, renameat(bag->folder, BAG_DRAFT, bag->folder, BAG_UNFINISHED) == 0,
            BAG_UNFINISHED);
    sync_top(bag);
    complete_commit(bag);
}

static void close_tree(void *tree)
{
    fts_close(tree);
}

static void move_into_place(const struct bag *bag, const char *root)
{
    FTS *tree = open_tree(root);
    require(bag, tree, BAG_UNFINISHED);
    job_defer(bag->job, close_tree, tree);
    for (const FTSENT *entry; (entry = fts_read(tree));) {
        if (entry->fts_level == FTS_ROOTLEVEL && entry->fts_info != FTS_DNR)
            continue;
        const char *path = entry->fts_level ? entry->fts_path + strlen(root) + 1 : COMMITTED;
        errno = entry->fts_errno;
        require(bag, !errno, path);
        if (entry->fts_info == FTS_D)
            require(bag, mkdirat(bag->folder, path, 0777) == 0 || errno == EEXIST, path);
        else if (entry->fts_info == FTS_F && strcmp(path, BAG_DECLARATION) != 0)
            require(bag, renameat(AT_FDCWD, entry->fts_path, bag->folder, path) == 0, path);
    }
    // Only now do other tools take a new bag for one.
    require(bag,
            renameat(bag->folder, COMMITTED "/" BAG_DECLARATION, bag->folder, BAG_DECLARATION) ==
                    0 ||
                errno == ENOENT,
            BAG_DECLARATION);
}

void complete_commit(const struct bag *bag)
{
    struct job *job = bag->job;
    if (!bag_has(job, bag->path, COMMITTED))
        return;
    move_into_place(bag, format_text(job, "%s/" COMMITTED, bag->path));
    if (bag_has(job, bag->path, COMMITTED "/" BAG_PAYLOAD))
        sync_all(bag);
    else
        sync_top(bag);
    // In one step, or a kill could leave what looks like the mark of a new bag.
    require(bag, renameat(bag->folder, BAG_UNFINISHED, bag->folder, BAG_DRAFT) == 0,
            BAG_UNFINISHED);
    discard_draft(format_text(job, "%s/" BAG_DRAFT, bag->path));
    sync_top(bag);
}
