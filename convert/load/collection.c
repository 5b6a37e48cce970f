#include "convert/load/collection.h"

#include "convert/host/files.h"

struct visit {
    struct job *job;
    const struct collector *collector;
    const char *path;            // of a file on the host,
    const struct member *member; // or else this
    bool named;
};

static enum status visit_one(struct visit visit, const char *name);

static void open_and_take(void *context)
{
    const struct visit *visit = context;
    struct job *job = visit->job;
    const struct collector *collector = visit->collector;
    struct member file = visit->member ? *visit->member : open_input(job, visit->path);
    struct member unwrapped = unwrap(job, file);
    const struct container *container = detect_container(unwrapped.bytes);
    if (container) {
        struct listing listing = list_members(job, container, &unwrapped);
        EACH (damage, listing.damage)
            warn(job, "%s", damage);
        EACH (member, listing.members)
            visit_one((struct visit){.collector = collector, .member = member},
                      format_text(job, "%s" MEMBER_MARK "%s", job->file, member->name));
    } else if (visit->named || detect_format(unwrapped.bytes)) {
        struct input input = read_input(job, &file, &unwrapped, &collector->options);
        job->warning_count *= visit->named;
        collector->take(collector->context, &input);
    }
}

static enum status visit_one(struct visit visit, const char *name)
{
    struct job *job = visit.job = job_new(name);
    bool done = attempt(job, open_and_take, &visit);
    if (!done && !visit.named) {
        job->subject = NULL;
        warn(job, "is left out: %s", job->error);
    }
    report(job, !done && visit.named);
    job_free(job);
    return done || !visit.named ? STATUS_OK : STATUS_TROUBLE;
}

static void visit_file(void *collector, const char *path, const struct stat *status)
{
    struct stat target;
    if (!status || (stat(path, &target) == 0 && S_ISREG(target.st_mode)))
        visit_one((struct visit){.collector = collector, .path = path}, path);
}

enum status collect_objects(const struct collector *collector, const char *path, const char *label)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        return visit_one((struct visit){.collector = collector, .path = path, .named = !label},
                         label ? label : path);
    struct job *job = job_new(path);
    visit_files(job, without_final_slashes(job, path), NULL, visit_file, (void *)collector);
    job_free(job);
    return STATUS_OK;
}
