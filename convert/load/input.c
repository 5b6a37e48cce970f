#include "convert/load/input.h"

#include "convert/host/files.h"
#include "convert/load/foreign.h"

#include <string.h>

const char *entry_name(const struct member *member)
{
    const char *mark = member->separator ? strrchr(member->name, member->separator) : NULL;
    return base_name(mark ? mark + 1 : member->name);
}

// The shell may take the separator for itself, as it does `>`, so `/` can stand for it.
static bool path_ends_with(const struct member *member, const char *given)
{
    size_t length = strlen(member->name), tail = strlen(given);
    if (tail > length || (tail < length && member->name[length - tail - 1] != member->separator))
        return false;
    for (const char *name = member->name + length - tail; *name; given++, name++)
        if (*given != *name && !(*given == '/' && *name == member->separator))
            return false;
    return true;
}

const struct member *find_member(const struct listing *listing, const char *name)
{
    const struct member *found = NULL, *rival = NULL;
    EACH (member, listing->members) {
        if (!strcmp(member->name, name))
            return member;
        if (path_ends_with(member, name))
            *(found ? &rival : &found) = member;
    }
    if (rival)
        fail(listing->job, "'%s' may be %s or %s; give more of its path", name, found->name,
             rival->name);
    if (!found && listing->damage.count)
        fail(listing->job, "the %s has no member '%s', but is damaged: %s", listing->title, name,
             listing->damage.items[0]);
    if (!found)
        fail(listing->job, "the %s has no member '%s'; 'objlift info' lists them", listing->title,
             name);
    return found;
}

struct member open_input(struct job *job, const char *path)
{
    const char *host = host_path(job, path);
    struct member file = outermost(base_name(host), read_file(job, host));
    for (const char *rest = path + strlen(host); *rest;) {
        rest += strlen(MEMBER_MARK);
        const char *mark = strstr(rest, MEMBER_MARK);
        const char *name = copy_text(job, rest, mark ? (size_t)(mark - rest) : strlen(rest));
        rest += strlen(name);
        file = unwrap(job, file);
        const struct container *container = detect_container(file.bytes);
        if (!container)
            fail(job, "%s is no archive or tape, and so has no member '%s'", file.name, name);
        struct listing listing = list_members(job, container, &file);
        file = *find_member(&listing, name);
    }
    return file;
}

struct input_options input_options(struct job *job, const struct arguments *arguments)
{
    const char *name = option_value(arguments, "input-format");
    struct value *settings = NULL;
#define TAKE_OPTION(name, key, least, most, help)                                                  \
    if (option_value(arguments, name))                                                             \
        set_number(job, &settings, key, option_number(arguments, name, least, most, 0));
    READER_OPTIONS(TAKE_OPTION)
    struct input_options options = {name ? find_format(name) : NULL, {settings}};
    options.listings = index_listings(job, arguments);
    if (name && !options.format)
        fail(job, "'%s' is no input format; 'objlift --help' lists them", name);
    return options;
}

static const struct format *choose_format(struct job *job, const struct member *file)
{
    // An archive ends as its last member does, so it would pass for that object.
    const struct container *container = detect_container(file->bytes);
    const char *title = container ? list_members(job, container, file).title : NULL;
    if (title)
        fail(job,
             "is %s %s, not one object; 'objlift info' lists its members, FILE" MEMBER_MARK
             "MEMBER names one, and 'objlift archive' converts them all",
             strchr("aA", *title) ? "an" : "a", title);
    const struct format *format = detect_format(file->bytes);
    if (!format)
        fail(job, "%s", why_unknown(job, file->bytes, true));
    return format;
}

struct input read_input(struct job *job, const struct member *file, const struct member *unwrapped,
                        const struct input_options *options)
{
    if (unwrapped->damage)
        fail(job, "%s", unwrapped->damage);
    const struct format *format = options->format ? options->format : choose_format(job, unwrapped);
    struct read_options read = {format->settings && file->settings ? file->settings
                                                                   : options->read.settings};
    struct module *module = read_as(job, format, unwrapped->bytes, &read);
    const char **findings = NULL;
    struct original original = {entry_name(file), format->name, file->bytes,
                                .settings = read.settings};
    if (options->listings)
        original.companions = join_listings(module, options->listings, &findings);
    return (struct input){original, unwrapped->bytes, format, module, findings};
}

struct input load_bytes(struct job *job, const char *name, struct bytes bytes,
                        const struct input_options *options)
{
    struct member file = outermost(name, bytes), unwrapped = unwrap(job, file);
    return read_input(job, &file, &unwrapped, options ? options : &(struct input_options){0});
}

struct input load_input(struct job *job, const struct arguments *arguments, const char *path)
{
    struct input_options options = input_options(job, arguments);
    struct member file = open_input(job, path), unwrapped = unwrap(job, file);
    struct input input = read_input(job, &file, &unwrapped, &options);
    if (options.listings && !input.original.companions.count)
        warn(job, "no listing was joined; 'objlift info' with the same --listings says why");
    return input;
}

bool is_entry(const struct symbol *symbol)
{
    bool code = symbol->section && symbol->section->kind == SECTION_CODE;
    // A control section is called by its name, but a Multics segment name only qualifies others.
    bool names_code =
        code && (symbol->kind == SYMBOL_PLAIN ||
                 (symbol->kind == SYMBOL_MODULE && same_text(symbol->name, symbol->section->name)));
    bool callable = symbol->kind == SYMBOL_FUNCTION || names_code;
    return callable && symbol->binding != BINDING_LOCAL && symbol->place != PLACE_UNDEFINED;
}

const struct provenance *provenance_of(const struct module *module)
{
    const struct provenance *made = &module->provenance;
    EACH (unit, module->units)
        if (!made->translator && !made->date)
            made = &unit->provenance;
    return made;
}
