// objlift extract: a container's members, or the source files that an object's listings hold.
#include "convert/bag/names.h"
#include "convert/host/destination.h"
#include "convert/host/files.h"
#include "convert/load/sources.h"
#include "ir/spell/sources.h"

#include <string.h>

struct extraction {
    struct job *job; // for one file
    const char *folder, *name;
    struct member member;
    bool text;
};

static void write_one(void *context)
{
    const struct extraction *e = context;
    const char *text =
        e->text && !detect_format(e->member.bytes) ? member_text(e->job, &e->member) : NULL;
    place_file(e->job, format_text(e->job, "%s%s", e->folder, e->name),
               text ? (struct bytes){(const uint8_t *)text, strlen(text)} : e->member.bytes);
    if (e->member.damage)
        fail(e->job, "%s is not whole: %s", e->member.name, e->member.damage);
}

// One that cannot be written does not stop the rest. `name` begins with a slash.
static bool extract(const struct arguments *arguments, const char *name, struct member member,
                    bool text)
{
    struct extraction e = {job_new(arguments->operands.items[0]), option_value(arguments, "output"),
                           name, member, text};
    bool done = attempt(e.job, write_one, &e);
    report(e.job, !done);
    job_free(e.job);
    return done;
}

// Names are given to all, so that a member has the same whichever are asked for.
static bool extract_members(struct job *job, const struct arguments *arguments,
                            const struct listing *listing)
{
    struct map wanted = {.job = job};
    for (size_t i = 1; i < arguments->operands.count; i++)
        map_set_pointer(&wanted, find_member(listing, arguments->operands.items[i]), job);
    struct namer namer = namer_for(job, "");
    bool done = true;
    EACH (member, listing->members) {
        const char *name = listing->has_paths ? name_path(&namer, member->name, listing->separator)
                                              : name_file(&namer, member->name);
        if (!wanted.count || map_find_pointer(&wanted, member))
            done &= extract(arguments, name, *member, option_value(arguments, "text"));
    }
    if (listing->damage.count && !wanted.count)
        fail(job, "%s", listing->damage.items[0]);
    return done;
}

static bool is_wanted(const struct arguments *arguments, const char *name, struct map *found)
{
    bool wanted = arguments->operands.count == 1;
    for (size_t i = 1; i < arguments->operands.count; i++)
        wanted |= !strcmp(arguments->operands.items[i], name);
    map_set_text(found, name, found);
    return wanted;
}

static bool extract_sources(struct job *job, const struct arguments *arguments,
                            const struct input *input)
{
    struct map texts = listed_texts(input), versions = version_folders(input->module);
    struct map written = {.job = job}, found = {.job = job};
    bool done = true;
    EACH (unit, input->module->units)
        EACH (file, unit->files) {
            const char *text = map_find_pointer(&texts, file),
                       *version = map_find_pointer(&versions, file);
            struct namer namer = namer_for(
                job, version ? format_text(job, "/%.*s", (int)strlen(version) - 1, version) : "");
            const char *name = name_file(&namer, source_name(file));
            if (!text || map_find_text(&written, name) ||
                !is_wanted(arguments, source_name(file), &found))
                continue;
            map_set_text(&written, name, job);
            done &= extract(arguments, name,
                            outermost(name, (struct bytes){(const uint8_t *)text, strlen(text)}),
                            false);
        }
    if (!found.count)
        fail(job, "is no archive or tape, and holds no source files; an ELF made with --listings "
                  "or -d does");
    for (size_t i = 1; i < arguments->operands.count; i++)
        if (!map_find_text(&found, arguments->operands.items[i]))
            fail(job, "holds no source file '%s'", arguments->operands.items[i]);
    return done;
}

static enum status extract_file(struct job *job, const struct arguments *arguments)
{
    struct member file = open_input(job, job->file), unwrapped = unwrap(job, file);
    const struct container *container = detect_container(unwrapped.bytes);
    if (container) {
        struct listing listing = list_members(job, container, &unwrapped);
        return extract_members(job, arguments, &listing) ? STATUS_OK : STATUS_TROUBLE;
    }
    if (file.container && !detect_elf(unwrapped.bytes) && !option_value(arguments, "listings")) {
        struct namer namer = namer_for(job, "");
        bool done = extract(arguments, name_file(&namer, entry_name(&file)), file,
                            option_value(arguments, "text"));
        return done ? STATUS_OK : STATUS_TROUBLE;
    }
    struct input_options options = input_options(job, arguments);
    struct input input = read_input(job, &file, &unwrapped, &options);
    return extract_sources(job, arguments, &input) ? STATUS_OK : STATUS_TROUBLE;
}

static enum status run(const struct arguments *arguments)
{
    const char *folder = option_value(arguments, "output");
    if (!folder || !*folder || !strcmp(folder, "-"))
        usage_error(arguments, "extract needs a folder to write: -o DIR");
    return run_on_file(arguments, arguments->operands.items[0], extract_file);
}

static const struct command_option options[] = {
    {"output", 'o', "DIR", "the folder to write into"},
    {"text", 0, NULL, "write 9-bit, 16-bit and EBCDIC text as UTF-8 lines"},
    LISTINGS_OPTION,
    {0},
};

const struct command extract_command = {
    .name = "extract",
    .synopsis = "IN [MEMBER...] -o DIR [--text]",
    .summary = "write a container's members, or an ELF's source files, into a folder",
    .details =
        "Writes the members of an archive, tape or disk, all or those named, with the safe names\n"
        "that a bag uses. From an ELF that was made with --listings or -d, writes the source "
        "files.\n"
        "A file that exists and differs is never overwritten.",
    .least = 1,
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
