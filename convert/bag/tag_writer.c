#include "convert/bag/tag_writer.h"

#include "convert/bag/commit.h"

#include <inttypes.h>
#include <string.h>

struct field {
    const char *label, *value;
    bool written;
};

struct info_writer {
    struct buffer text;
    LIST(struct field) fields;
    bool replacing; // the last line that began a field is one that we set
};

static void add_field(struct info_writer *writer, struct field *field)
{
    if (!field->written)
        buffer_printf(&writer->text, "%s: %s\n", field->label, field->value);
    field->written = true;
}

static void take_info_line(void *context, char *line)
{
    struct info_writer *writer = context;
    bool continues = *line == ' ' || *line == '\t';
    writer->replacing &= continues;
    // Another program's name may stand beside ours.
    bool other_agent = info_value(line, INFO_AGENT) && !names_our_agent(line);
    for (size_t i = 0; i < writer->fields.count && !other_agent; i++) {
        if (info_value(line, writer->fields.items[i].label)) {
            add_field(writer, &writer->fields.items[i]);
            writer->replacing = true;
        }
    }
    if (!writer->replacing)
        buffer_printf(&writer->text, "%s\n", line);
}

const char *info_text(const struct bag *bag)
{
    struct job *job = bag->job;
    struct info_writer writer = {.text.job = job};
    APPEND(job, writer.fields, {INFO_AGENT, "objlift " OBJLIFT_VERSION});
    APPEND(job, writer.fields,
           {INFO_OXUM, format_text(job, "%" PRIu64 ".%" PRIu64, bag->octets, bag->files)});
    for (size_t i = 0; i < bag->info.count; i++)
        APPEND(job, writer.fields, {bag->info.items[i].label, bag->info.items[i].value});
    if (!read_tag_file(job, bag->path, BAG_INFO, take_info_line, &writer) &&
        bag_has(job, bag->path, BAG_INFO))
        fail(job, "cannot read %s/" BAG_INFO, bag->path);
    for (size_t i = 0; i < writer.fields.count; i++)
        add_field(&writer, &writer.fields.items[i]);
    return buffer_text(&writer.text);
}

static const char *const our_tags[] = {BAG_INFO, BAG_DECLARATION, BAG_CATALOGUE, BAG_MANIFEST};

static bool is_users_tag(const char *path)
{
    for (size_t i = 0; i < COUNT(our_tags); i++)
        if (!strcmp(path, our_tags[i]))
            return false;
    return !is_tag_manifest(path) && !in_folder(path, BAG_PAYLOAD) &&
           !in_folder(path, BAG_UNFINISHED);
}

struct tag_lister {
    const struct bag *bag;
    struct manifest old;
    struct buffer text;
};

static void list_tag(struct tag_lister *lister, const char *folder, const char *name)
{
    const struct bag *bag = lister->bag;
    struct fixity fixity;
    int error =
        fixity_of_file(format_text(bag->job, "%s/%s%s", bag->path, folder, name), -1, &fixity);
    if (error)
        fail(bag->job, "cannot read %s/%s: %s", bag->path, name, strerror(error));
    add_manifest_line(&lister->text, fixity.digest, name);
}

static void list_new_tag(void *context, const char *path, const struct stat *status)
{
    (void)status;
    struct tag_lister *lister = context;
    if (is_users_tag(path) && !map_find_text(&lister->old.by_path, path))
        list_tag(lister, "", path);
}

const char *tag_manifest_text(const struct bag *bag)
{
    struct job *job = bag->job;
    struct tag_lister lister = {bag, read_manifest(job, bag->path, BAG_TAG_MANIFEST), {.job = job}};
    bool whole = true;
    for (size_t i = 0; i < COUNT(our_tags); i++) {
        list_tag(&lister, BAG_STAGE "/", our_tags[i]);
        whole &= map_find_text(&lister.old.by_path, our_tags[i]) != NULL;
    }
    // A listed digest stays, so that a changed or missing file is still noticed. But where one of
    // our names is lost, a name without a file is probably what became of it.
    EACH (file, lister.old.files)
        if (is_users_tag(file->path) && (whole || bag_has(job, bag->path, file->path)))
            add_manifest_line(&lister.text, file->digest, file->path);
    if (bag->reopened)
        visit_bag(job, bag->path, "", list_new_tag, &lister);
    return buffer_text(&lister.text);
}
