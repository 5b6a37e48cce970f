// A bag is checked from the files that are there, each looked up in the manifests. So no path in a
// manifest is ever opened, and none can lead outside the bag.
#include "convert/bag/check.h"

#include "convert/bag/bag.h"
#include "convert/bag/catalogue.h"
#include "convert/host/files.h"
#include "convert/store/check.h"
#include "convert/store/original.h"
#include "ir/support/text.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

struct listed {
    const char *path, *digest;
    bool object, seen;
};

struct check {
    struct job *job;
    const char *path;
    enum thoroughness thoroughness;
    bool ours;
    const char *manifest; // the one being read
    size_t line;
    LIST(struct listed *) files;
    struct map by_path;
    struct bag_verdict verdict;
};

static void fault(struct check *check, const char *path, const char *what)
{
    printf("%s/%s: %s\n", printable(check->job, check->path), printable(check->job, path),
           printable(check->job, what));
    check->verdict.faults++;
}

// A manifest spells three characters as in a URL.
static const char *decode_path(struct job *job, const char *text)
{
    static const char *const spellings[] = {"%0A\n", "%0D\r", "%25%"};
    enum { SPELLING = 3 };
    struct buffer path = {.job = job};
    while (*text) {
        size_t i = 0;
        while (i < COUNT(spellings) && strncasecmp(text, spellings[i], SPELLING) != 0)
            i++;
        buffer_add(&path, i < COUNT(spellings) ? spellings[i] + SPELLING : text, 1);
        text += i < COUNT(spellings) ? SPELLING : 1;
    }
    return buffer_text(&path);
}

static void take_manifest_line(void *context, char *line)
{
    struct check *check = context;
    size_t digits = strspn(line, "0123456789abcdefABCDEF"), blanks = strspn(line + digits, " \t");
    check->line++;
    if (digits != DIGEST_DIGITS || !blanks || !line[digits + blanks]) {
        if (*line)
            fault(check, check->manifest,
                  format_text(check->job, "line %zu is not a digest and a path", check->line));
        return;
    }
    struct listed *file = NEW(check->job, struct listed);
    file->digest = copy_text(check->job, line, digits);
    file->path = decode_path(check->job, line + digits + blanks);
    if (map_find_text(&check->by_path, file->path)) {
        fault(check, file->path, "listed twice");
        return;
    }
    map_set_text(&check->by_path, file->path, file);
    APPEND(check->job, check->files, file);
}

static bool read_manifest(struct check *check, const char *name)
{
    check->manifest = name;
    check->line = 0;
    return read_tag_file(check->job, check->path, name, take_manifest_line, check);
}

static void mark_object(void *context, const struct entry *entry, bool member)
{
    (void)member;
    struct listed *file = map_find_text(&((struct check *)context)->by_path, entry->path);
    if (file && entry->outcome == OUTCOME_CONVERTED)
        file->object = true;
}

static void check_object(void *context)
{
    struct job *job = context;
    check_elf(job, read_file(job, job->file));
}

static void check_contents(struct check *check, const struct listed *file, const char *path)
{
    struct fixity fixity;
    int error = fixity_of_file(path, -1, &fixity);
    if (error) {
        fault(check, file->path, format_text(check->job, "cannot read: %s", strerror(error)));
    } else if (strcasecmp(fixity.digest, file->digest) != 0) {
        fault(check, file->path, "changed");
    } else if (file->object) {
        struct job *job = job_new(path);
        if (!attempt(job, check_object, job))
            fault(check, file->path, job->error);
        job_free(job);
        check->verdict.objects++;
    }
}

static bool in_folder(const char *path, const char *folder)
{
    return !strncmp(path, folder, strlen(folder)) && path[strlen(folder)] == '/';
}

static void check_file(void *context, const char *path, const struct stat *status)
{
    struct check *check = context;
    const char *inner = path + strlen(check->path);
    inner += strspn(inner, "/");
    struct listed *file = map_find_text(&check->by_path, inner);
    if (file)
        file->seen = true;
    // Other makers need not list their tag files.
    bool listable = check->ours
                        ? strcmp(inner, BAG_TAG_MANIFEST) != 0 && !in_folder(inner, "lost+found")
                        : in_folder(inner, BAG_PAYLOAD);
    if (!status && strcmp(inner, "lost+found") != 0)
        fault(check, inner, format_text(check->job, "cannot read: %s", strerror(errno)));
    else if (status && !file && listable)
        fault(check, inner, "added");
    else if (status && file && !S_ISREG(status->st_mode))
        fault(check, inner, "changed: it is no longer a plain file");
    else if (file && check->thoroughness == CHECK_CONTENTS)
        check_contents(check, file, path);
}

static bool has(const struct check *check, const char *name)
{
    return access(format_text(check->job, "%s/%s", check->path, name), F_OK) == 0;
}

// The files that make it a bag, where no manifest speaks for them.
static void check_frame(struct check *check, bool tags_listed)
{
    static const char *const needed[] = {BAG_DECLARATION, BAG_MANIFEST, BAG_PAYLOAD};
    for (size_t i = 0; i < COUNT(needed); i++)
        if (!has(check, needed[i]) && !map_find_text(&check->by_path, needed[i]))
            fault(check, needed[i], "missing");
    if (check->ours && !tags_listed)
        fault(check, BAG_TAG_MANIFEST, "missing");
    check->ours &= tags_listed;
}

struct bag_verdict check_bag(struct job *job, const char *path, enum thoroughness thoroughness)
{
    struct check check = {job, without_final_slashes(job, path), thoroughness,
                          is_our_bag(job, path), .by_path.job = job};
    if (has(&check, BAG_WORK)) {
        fault(&check, BAG_WORK, "the bag is not finished; run 'objlift archive' again");
        return check.verdict;
    }
    if (!read_manifest(&check, BAG_MANIFEST) && !check.ours)
        fail(job, has(&check, BAG_DECLARATION) ? "the bag has no " BAG_MANIFEST
                                               : "is no bag: it has no " BAG_DECLARATION);
    check.verdict.files = check.files.count;
    check_frame(&check, read_manifest(&check, BAG_TAG_MANIFEST));
    if (thoroughness == CHECK_CONTENTS)
        read_catalogue(job, path, mark_object, &check);
    visit_files(job, check.path, NULL, check_file, &check);
    EACH (file, check.files)
        if (!file->seen)
            fault(&check, file->path, "missing");
    return check.verdict;
}
