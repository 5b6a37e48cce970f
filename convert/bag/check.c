// A bag is checked from the files that are there, each looked up in the manifests. So no path in a
// manifest is ever opened, and none can lead outside the bag.
//
// One fault gives one line: the catalogue and Payload-Oxum are compared only with what has passed
// its own digest.
#include "convert/bag/check.h"

#include "convert/bag/catalogue.h"
#include "convert/bag/tags.h"
#include "convert/store/check.h"
#include "ir/support/text.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

struct check {
    struct job *job;
    const char *path;
    enum thoroughness thoroughness;
    bool ours;
    struct manifest payload, tags;
    struct map entries, seen; // by path, and by listed file
    uint64_t octets;
    size_t payload_faults;
    struct bag_verdict verdict;
};

static void fault(struct check *check, const char *path, const char *what)
{
    printf("%s/%s: %s\n", printable(check->job, check->path), printable(check->job, path),
           printable(check->job, what));
    check->verdict.faults++;
    check->payload_faults += in_folder(path, BAG_PAYLOAD) || !strcmp(path, BAG_MANIFEST);
}

static bool has(const struct check *check, const char *name)
{
    return bag_has(check->job, check->path, name);
}

// A tag file that has changed is reported as that, and what it says is not believed.
static bool is_believable(const struct check *check, const char *name)
{
    return map_find_text(&check->tags.by_path, name)
               ? vouches_for(check->job, &check->tags, check->path, name)
               : has(check, name);
}

static void take_entry(void *context, const struct entry *entry, const char *line)
{
    (void)line;
    struct check *check = context;
    if (!entry->path)
        return;
    if (map_find_text(&check->entries, entry->path))
        fault(check, entry->path, "catalogued twice");
    else if (check->payload.present && !map_find_text(&check->payload.by_path, entry->path))
        fault(check, entry->path, "in the catalogue, but not in the manifest");
    map_set_text(&check->entries, entry->path, (void *)entry);
}

static void check_catalogue(struct check *check)
{
    size_t flaw = read_catalogue(check->job, check->path, take_entry, check);
    if (flaw)
        fault(check, BAG_CATALOGUE, format_text(check->job, "line %zu is damaged", flaw));
    EACH (file, check->payload.files)
        if (!flaw && !map_find_text(&check->entries, file->path))
            fault(check, file->path, "in the manifest, but not in the catalogue");
}

struct object_call {
    struct job *job;
    const struct entry *entry;
    bool improvable;
};

static void check_object(void *context)
{
    struct object_call *call = context;
    struct elf_verdict verdict = check_elf(call->job, read_file(call->job, call->job->file));
    call->improvable = verdict.improvable;
    if (!same_fixity(&verdict.original, &call->entry->fixity))
        fail(call->job, "its original is not the file that the catalogue describes");
}

static void check_contents(struct check *check, const struct listed *file, const char *path)
{
    const struct entry *entry = map_find_text(&check->entries, file->path);
    bool object = entry && entry->outcome == OUTCOME_CONVERTED;
    struct fixity fixity;
    int error = fixity_of_file(path, -1, &fixity);
    if (error) {
        fault(check, file->path, format_text(check->job, "cannot read: %s", strerror(error)));
    } else if (strcmp(fixity.digest, file->digest) != 0) {
        fault(check, file->path, "changed");
    } else if (entry && !object && !same_fixity(&fixity, &entry->fixity)) {
        fault(check, file->path, "it is not the file that the catalogue describes");
    } else if (object && check->thoroughness == CHECK_OBJECTS) {
        struct object_call call = {job_new(path), entry};
        if (!attempt(call.job, check_object, &call))
            fault(check, file->path, call.job->error);
        job_free(call.job);
        check->verdict.objects++;
        check->verdict.improvable += call.improvable;
    }
}

static void check_file(void *context, const char *inner, const struct stat *status)
{
    struct check *check = context;
    int error = errno;
    bool payload = in_folder(inner, BAG_PAYLOAD);
    const struct listed *file =
        map_find_text(payload ? &check->payload.by_path : &check->tags.by_path, inner);
    if (file)
        map_set_pointer(&check->seen, file, check);
    // Other makers need not list their tag files, and no tag manifest lists another.
    bool listable = payload || (check->ours && check->tags.present && !is_tag_manifest(inner));
    if (!status)
        fault(check, inner, format_text(check->job, "cannot read: %s", strerror(error)));
    else if (!file && listable)
        fault(check, inner, "added");
    else if (file && !S_ISREG(status->st_mode))
        fault(check, inner, "changed: it is no longer a plain file");
    else if (file)
        check_contents(check, file, format_text(check->job, "%s/%s", check->path, inner));
    check->octets += status && payload ? status->st_size : 0;
}

// The files that make it a bag, where no manifest speaks for them.
static void check_frame(struct check *check)
{
    static const char *const needed[] = {BAG_DECLARATION, BAG_MANIFEST,  BAG_PAYLOAD,
                                         BAG_INFO,        BAG_CATALOGUE, BAG_TAG_MANIFEST};
    enum { NEEDED_BY_ANY_BAG = 3 };
    for (size_t i = 0; i < (check->ours ? COUNT(needed) : NEEDED_BY_ANY_BAG); i++)
        if (!has(check, needed[i]) && !map_find_text(&check->tags.by_path, needed[i]))
            fault(check, needed[i], "missing");
}

static void check_manifest(struct check *check, const struct manifest *manifest, const char *name)
{
    EACH (flaw, manifest->flaws)
        fault(check, name, flaw);
    EACH (file, manifest->files)
        if (!map_find_pointer(&check->seen, file))
            fault(check, file->path, "missing");
}

static void check_oxum(void *context, char *line)
{
    struct check *check = context;
    const char *stated = info_value(line, INFO_OXUM);
    if (!stated)
        return;
    char *end;
    uint64_t octets = strtoull(stated, &end, 10);
    bool right = *end == '.' && strtoull(end + 1, &end, 10) == check->verdict.files &&
                 octets == check->octets && !end[strspn(end, " \t")];
    if (!right)
        fault(check, BAG_INFO,
              format_text(check->job, INFO_OXUM " is %s, but the payload's is %" PRIu64 ".%zu",
                          stated, check->octets, check->verdict.files));
}

struct bag_verdict check_bag(struct job *job, const char *path, enum thoroughness thoroughness)
{
    struct check check = {job,
                          without_final_slashes(job, path),
                          thoroughness,
                          is_our_bag(job, path),
                          .entries.job = job,
                          .seen.job = job};
    if (has(&check, BAG_UNFINISHED)) {
        fault(&check, BAG_UNFINISHED, "the bag is not finished; run 'objlift archive' again");
        return check.verdict;
    }
    check.payload = read_manifest(job, path, BAG_MANIFEST);
    if (!check.payload.present && !check.ours)
        fail(job, has(&check, BAG_DECLARATION) ? "the bag has no " BAG_MANIFEST
                                               : "is no bag: it has no " BAG_DECLARATION);
    check.tags = read_manifest(job, path, BAG_TAG_MANIFEST);
    check.verdict.files = check.payload.files.count;
    check_frame(&check);
    if (check.ours && is_believable(&check, BAG_CATALOGUE))
        check_catalogue(&check);
    visit_bag(job, check.path, "", check_file, &check);
    check_manifest(&check, &check.payload, BAG_MANIFEST);
    check_manifest(&check, &check.tags, BAG_TAG_MANIFEST);
    if (!check.payload_faults && is_believable(&check, BAG_INFO))
        read_tag_file(job, path, BAG_INFO, check_oxum, &check);
    return check.verdict;
}
