#include "readers/container/container.h"

#include "formats/multics/host/text.h"
#include "ir/support/map.h"
#include "readers/container/gzip.h"
#include "readers/container/ibm/ibm.h"
#include "readers/container/multics/multics.h"
#include "readers/container/xerox/xerox.h"

enum { DAMAGE_LIMIT = 100 };

static const char *multics_text(struct job *job, const struct member *member)
{
    return whole_text(job, member->bytes);
}

const struct container containers[] = {
    {"multics-tape", "tape", '>', true, detect_tape, list_tape, multics_text},
    {"multics-backup", "backup", '>', true, detect_backup, list_backup, multics_text},
    {"multics-archive", "archive", '>', true, detect_archive, list_archive, multics_text},
    {"netdata", "TSO TRANSMIT file", '/', false, detect_netdata, list_netdata, ebcdic_lines},
    {"iebcopy", "library unloaded by IEBCOPY", '/', false, detect_unload, list_unload,
     ebcdic_lines},
    {"aws-tape", "AWS tape", '/', false, detect_aws, list_aws, ebcdic_lines},
    {"zdisk", "Pilot disk", '>', false, detect_zdisk, list_zdisk, mesa_lines},
    {"imagedisk", "Pilot floppy", '>', false, detect_imagedisk, list_imagedisk, mesa_lines},
    {0},
};

const struct container *detect_container(struct bytes file)
{
    for (const struct container *container = containers; container->name; container++)
        if (container->detect(file))
            return container;
    return NULL;
}

struct member outermost(const char *name, struct bytes bytes)
{
    return (struct member){.name = name,
                           .bytes = bytes,
                           .allowance = BASE_ALLOWANCE + (uint64_t)ALLOWANCE_RATIO * bytes.size};
}

static unsigned depth_inside(struct job *job, const struct member *file)
{
    if (file->depth == DEPTH_LIMIT)
        fail(job, "containers nest deeper than the limit of %d", DEPTH_LIMIT);
    return file->depth + 1;
}

static _Noreturn void fail_unpacking(struct job *job, uint64_t allowance)
{
    if (allowance >= FILE_LIMIT)
        fail(job, "unpacks to more than the limit of %d MiB", FILE_LIMIT >> 20);
    fail(job, "unpacks to more than the limit of %d MiB plus %d times the outermost file's size",
         BASE_ALLOWANCE >> 20, ALLOWANCE_RATIO);
}

struct member unwrap(struct job *job, struct member file)
{
    while (detect_gzip(file.bytes)) {
        file.depth = depth_inside(job, &file);
        size_t size = file.bytes.size;
        size_t limit = file.allowance < FILE_LIMIT ? file.allowance : FILE_LIMIT;
        enum gzip_end end = gunzip(job, file.bytes, limit, &file.bytes);
        if (end == GZIP_TOO_LARGE)
            fail_unpacking(job, limit);
        if (end == GZIP_CUT_SHORT && !file.damage)
            file.damage = format_text(job, "gzip stream at byte 0x%zX: is cut short", size);
        file.allowance -= file.bytes.size;
    }
    return file;
}

const char *member_text(struct job *job, const struct member *member)
{
    if (detect_container(member->bytes))
        return NULL;
    return (member->container ? member->container->text : multics_text)(job, member);
}

struct member *add_member(struct listing *listing, const char *name)
{
    struct member *member = NEW(listing->job, struct member);
    member->name = name;
    APPEND(listing->job, listing->members, member);
    if (listing->members.count > MEMBER_LIMIT)
        fail(listing->job, "has more members than the limit of %d", MEMBER_LIMIT);
    return member;
}

static bool is_overspent(const struct listing *listing)
{
    return listing->spent > listing->allowance || listing->spent > FILE_LIMIT;
}

void spend(struct listing *listing, uint64_t octets)
{
    listing->spent += octets;
    if (is_overspent(listing))
        fail_unpacking(listing->job, listing->allowance);
}

void add_listing_remark(struct listing *listing, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    APPEND(listing->job, listing->remarks, vformat_text(listing->job, format, arguments));
    va_end(arguments);
}

void note_damage(struct listing *listing, const char *format, ...)
{
    if (listing->damage.count == DAMAGE_LIMIT)
        APPEND(listing->job, listing->damage, "further damage is not shown");
    if (listing->damage.count > DAMAGE_LIMIT)
        return;
    va_list arguments;
    va_start(arguments, format);
    APPEND(listing->job, listing->damage, vformat_text(listing->job, format, arguments));
    va_end(arguments);
}

// The second member called x becomes x~2, unless that is a member's own name.
static void number_duplicates(struct listing *listing)
{
    struct job *job = listing->job;
    struct map uses = {.job = job};
    EACH (member, listing->members)
        map_set_text(&uses, member->name, NEW(job, size_t));
    EACH (member, listing->members) {
        const char *name = member->name;
        size_t *count = map_find_text(&uses, name);
        while ((*count)++) {
            member->name = format_text(job, "%s~%zu", name, *count);
            if (!map_find_text(&uses, member->name))
                break;
        }
    }
}

// At least as many as there are: each member pays for those that the one before it is not in.
static uint64_t count_directories(const struct listing *listing)
{
    uint64_t count = 0;
    const char *before = "";
    EACH (member, listing->members) {
        const char *rest = member->name;
        for (; *rest && *rest == *before; rest++)
            before++;
        for (; *rest; rest++)
            count += *rest == listing->separator;
        before = member->name;
    }
    return count;
}

static void share_allowance(struct listing *listing, uint64_t allowance)
{
    uint64_t files = listing->members.count + (listing->has_paths ? count_directories(listing) : 0);
    uint64_t cost = files * MEMBER_COST, octets = 1;
    if (cost > allowance)
        fail_unpacking(listing->job, 0);
    EACH (member, listing->members)
        octets += member->bytes.size;
    EACH (member, listing->members)
        member->allowance = (allowance - cost) * member->bytes.size / octets;
}

struct listing_call {
    const struct container *container;
    struct listing *listing;
    struct bytes file;
};

static void call_list(void *context)
{
    struct listing_call *call = context;
    call->container->list(call->listing, call->file);
}

struct listing list_members(struct job *job, const struct container *container,
                            const struct member *file)
{
    unsigned depth = depth_inside(job, file);
    struct listing listing = {.job = job,
                              .title = container->title,
                              .separator = container->separator,
                              .allowance = file->allowance};
    if (file->damage)
        note_damage(&listing, "%s", file->damage);
    if (!attempt(job, call_list, &(struct listing_call){container, &listing, file->bytes})) {
        if (listing.members.count > MEMBER_LIMIT || is_overspent(&listing))
            fail(job, "%s", job->error);
        note_damage(&listing, "%s", job->error);
    }
    number_duplicates(&listing);
    share_allowance(&listing, file->allowance - listing.spent);
    EACH (member, listing.members) {
        if (!member->bytes.data) // so that no reader need fear to add to it
            member->bytes.data = (const uint8_t *)"";
        member->depth = depth;
        member->container = container;
        member->separator = container->separator;
    }
    return listing;
}
