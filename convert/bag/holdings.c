#include "convert/bag/holdings.h"

#include "convert/bag/commit.h"
#include "convert/bag/names.h"
#include "convert/store/check.h"
#include "ir/support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

// Its digest follows, so such a file vouches for itself.
#define DISPLACED BAG_PAYLOAD "/displaced-"

static void take_entry(void *context, const struct entry *entry, const char *line)
{
    (void)line;
    struct holdings *holdings = context;
    if (!entry->path)
        return;
    APPEND(holdings->bag->job, holdings->entries, entry);
    map_set_text(&holdings->by_path, entry->path, (void *)entry);
}

struct holdings read_holdings(struct bag *bag)
{
    struct job *job = bag->job;
    struct holdings none = {bag, .manifest.by_path.job = job, .by_path.job = job}, found = none;
    struct manifest tags = read_manifest(job, bag->path, BAG_TAG_MANIFEST);
    if (!vouches_for(job, &tags, bag->path, BAG_MANIFEST) ||
        !vouches_for(job, &tags, bag->path, BAG_CATALOGUE))
        return none;
    found.manifest = read_manifest(job, bag->path, BAG_MANIFEST);
    found.trusted = !read_catalogue(job, bag->path, take_entry, &found) &&
                    !found.manifest.flaws.count &&
                    found.manifest.files.count == found.by_path.count;
    EACH (entry, found.entries)
        found.trusted &= map_find_text(&found.manifest.by_path, entry->path) != NULL;
    return found.trusted ? found : none;
}

static const char *on_host(const struct bag *bag, const char *path)
{
    return format_text(bag->job, "%s/%s", bag->path, path);
}

static struct fixity held_fixity(const struct bag *bag, const char *path)
{
    struct fixity fixity;
    int error = fixity_of_file(on_host(bag, path), -1, &fixity);
    if (error)
        fail(bag->job, "cannot read %s: %s", on_host(bag, path), strerror(error));
    return fixity;
}

static bool is_source(const struct bag *bag, const struct fixity *fixity)
{
    return map_find_text(&bag->sources, fixity->digest);
}

struct elf_call {
    struct job *job;
    struct elf_verdict verdict;
};

static void call_check(void *context)
{
    struct elf_call *call = context;
    call->verdict = check_elf(call->job, read_file(call->job, call->job->file));
}

// Whether it is among the sources of this run, or is nothing but a conversion of one of them.
static bool is_kept(const struct bag *bag, const char *path, const struct fixity *fixity)
{
    if (is_source(bag, fixity))
        return true;
    struct elf_call call = {job_new(on_host(bag, path))};
    bool sound = attempt(call.job, call_check, &call);
    job_free(call.job);
    return sound && call.verdict.plain && is_source(bag, &call.verdict.original);
}

static _Noreturn void refuse(const struct bag *bag, const char *path)
{
    fail(bag->job, "%s is not among these inputs, and may be the only copy; name a new folder",
         on_host(bag, path));
}

// For a file that has no source but itself.
static void record_found(struct bag *bag, const char *path, struct fixity fixity,
                         const char *reason)
{
    struct entry entry = {path, OUTCOME_KEPT, reason, path, fixity};
    bag_record(bag, bag->job,
               &(struct record){catalogue_line(bag->job, &entry), path, fixity, fixity});
}

// What looks like decay may be someone's edit, so it is kept too.
static void displace(struct holdings *holdings, const char *path, struct fixity fixity)
{
    struct bag *bag = holdings->bag;
    const char *aside = format_text(bag->job, DISPLACED "%s", fixity.digest);
    if (map_find_text(&bag->paths, aside))
        return;
    struct fixity copied;
    if (bag_copy(bag, bag->job, aside, on_host(bag, path), &copied) != 0 ||
        !same_fixity(&copied, &fixity))
        refuse(bag, path);
    record_found(bag, aside, fixity, format_text(bag->job, "was found in place of %s", path));
    warn(bag->job, "%s had changed and is mended; what it held is now %s", on_host(bag, path),
         on_host(bag, aside));
}

static void judge_replacement(struct holdings *holdings, const char *path)
{
    const struct bag *bag = holdings->bag;
    const struct listed *listed = map_find_text(&holdings->manifest.by_path, path);
    struct fixity fixity = held_fixity(bag, path);
    if (is_kept(bag, path, &fixity))
        return;
    if (!listed || !strcmp(listed->digest, fixity.digest))
        refuse(bag, path);
    displace(holdings, path, fixity);
}

struct settlement {
    struct holdings *holdings;
    LIST(const char *) replaced, unlisted;
};

static void sort_file(void *context, const char *path, const struct stat *status)
{
    (void)status;
    struct settlement *settlement = context;
    const struct bag *bag = settlement->holdings->bag;
    struct job *job = bag->job;
    if (bag_has(job, bag->path, format_text(job, BAG_STAGE "/%s", path)))
        APPEND(job, settlement->replaced, format_text(job, "%s", path));
    // Beside a sound manifest, a file that it lacks is no doing of ours: it is left as "added".
    else if (!settlement->holdings->trusted && !map_find_text(&bag->paths, path))
        APPEND(job, settlement->unlisted, format_text(job, "%s", path));
}

static void adopt(struct bag *bag, const char *path)
{
    struct fixity fixity = held_fixity(bag, path);
    if (map_find_text(&bag->paths, path))
        return;
    if (strcmp(path, format_text(bag->job, DISPLACED "%s", fixity.digest)) != 0 &&
        !is_kept(bag, path, &fixity))
        refuse(bag, path);
    record_found(bag, path, fixity, "was found in the bag, whose records were not whole");
}

// An old file that this run has not stored, as under an input's former name, keeps its lines.
static void carry_over(void *context, const struct entry *entry, const char *line)
{
    const struct holdings *holdings = context;
    struct bag *bag = holdings->bag;
    if (!entry->path || map_find_text(&bag->paths, entry->path))
        return;
    const struct listed *listed = map_find_text(&holdings->manifest.by_path, entry->path);
    struct record record = {line, entry->path, .source = entry->fixity};
    struct stat status = {0};
    fstatat(bag->folder, entry->path, &status, 0);
    record.stored.size =
        entry->outcome == OUTCOME_CONVERTED ? (uint64_t)status.st_size : entry->fixity.size;
    memcpy(record.stored.digest, listed->digest, DIGEST_DIGITS);
    bag_record(bag, bag->job, &record);
}

static const char *input_key(struct job *job, const char *path, const char *source,
                             const struct fixity *fixity)
{
    return format_text(job, "%s %.*s%s", fixity->digest, (int)(base_name(path) - path), path,
                       is_utf8(source) ? base_name(source) : base_name(printable(job, source)));
}

bool holds_input(const struct holdings *holdings, struct job *job, const char *path,
                 const char *source, const struct fixity *fixity)
{
    return map_find_text(&holdings->inputs, input_key(job, path, source, fixity));
}

static void carry_all(void *context, const struct entry *entry, const char *line)
{
    struct holdings *holdings = context;
    struct job *job = holdings->bag->job;
    if (!entry->path) {
        bag_record(holdings->bag, job, &(struct record){line});
        return;
    }
    carry_over(context, entry, line);
    if (!entry->member)
        map_set_text(&holdings->inputs, input_key(job, entry->path, entry->source, &entry->fixity),
                     holdings);
    const char *path = entry->path, *source = entry->source;
    map_set_text(&holdings->taken, lower_case(job, path), holdings);
    while ((path = folder_of(job, path))) {
        const char *key = lower_case(job, path);
        source = source ? folder_of(job, source) : NULL;
        if (map_find_text(&holdings->taken, key))
            break;
        map_set_text(&holdings->taken, key, holdings);
        const char *name = source ? base_name(source) : "";
        name = strspn(name, ".") < strlen(name) && !strchr(name, '\\')
                   ? name
                   : unescaped_name(job, base_name(path));
        if (!entry->member)
            map_set_text(&holdings->folders,
                         format_text(job, "%.*s%s", (int)(base_name(path) - path), path, name),
                         (void *)path);
    }
}

void begin_adding(struct holdings *holdings)
{
    struct bag *bag = holdings->bag;
    holdings->taken.job = holdings->folders.job = holdings->inputs.job = bag->job;
    read_catalogue(bag->job, bag->path, carry_all, holdings);
}

// What is carried over or adopted proves nothing about the rest, so replacements are judged first.
void settle_holdings(struct holdings *holdings)
{
    struct bag *bag = holdings->bag;
    struct settlement settlement = {holdings};
    visit_bag(bag->job, bag->path, BAG_PAYLOAD, sort_file, &settlement);
    EACH (path, settlement.replaced)
        judge_replacement(holdings, path);
    EACH (path, settlement.unlisted)
        adopt(bag, path);
    if (holdings->trusted)
        read_catalogue(bag->job, bag->path, carry_over, holdings);
}
