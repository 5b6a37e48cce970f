#include "convert/bag/catalogue.h"

#include "convert/bag/tags.h"
#include "convert/load/input.h"
#include "ir/support/text.h"
#include "writers/json/text.h"

#include <jansson.h>
#include <string.h>

const char *const outcome_names[OUTCOME_COUNT] = {
    "converted", "unpacked", "kept", "damaged", "failed", "skipped", "unreadable",
};

// A host's file name need not be UTF-8, but JSON must. NULL gives null.
static struct value *text_value(struct job *job, const char *text)
{
    return value_of_text(job, text && !is_utf8(text) ? printable(job, text) : text);
}

static void put_text(struct job *job, struct value **record, const char *key, const char *text)
{
    set_value(job, record, key, text_value(job, text));
}

static void put_texts(struct job *job, struct value **record, const char *key,
                      const char *const *texts, size_t count)
{
    struct value *list = NULL;
    for (size_t i = 0; i < count; i++)
        value_append(job, &list, text_value(job, texts[i]));
    set_value(job, record, key, list);
}

static struct value *component_values(struct job *job, const struct module *module)
{
    struct value *list = value_new(job, VALUE_LIST);
    component_list components = module ? components_of(module) : (component_list){0};
    EACH (component, components) {
        struct value *record = NULL;
        put_text(job, &record, "name", component->name);
        put_text(job, &record, "translator", component->translator);
        put_text(job, &record, "version", component->version);
        put_text(job, &record, "date", component->date);
        for (int role = 0; role < ROLE_COUNT; role++)
            put_texts(job, &record, role_keys[role], component->names[role].items,
                      component->names[role].count);
        value_append(job, &list, record);
    }
    return list;
}

static void put_description(struct job *job, struct value **line, const struct entry *entry)
{
    static const struct module no_module;
    const struct module *module = entry->module ? entry->module : &no_module;
    const struct provenance *made = provenance_of(module);
    put_text(job, line, "format", entry->format);
    put_text(job, line, "name", module->name);
    put_text(job, line, "translator", made->translator);
    put_text(job, line, "version", made->version);
    struct value *dates = value_new(job, VALUE_RECORD), *entries = value_new(job, VALUE_LIST);
    if (made->date)
        put_text(job, &dates, "translated", made->date);
    if (entry->member && entry->member->date)
        put_text(job, &dates, "modified", entry->member->date);
    if (entry->modified)
        put_text(job, &dates, "modified", entry->modified);
    set_value(job, line, "dates", dates);
    EACH (symbol, module->symbols)
        if (is_entry(symbol) && symbol->name)
            value_append(job, &entries, text_value(job, symbol->name));
    set_value(job, line, "entries", entries);
    set_value(job, line, "components", component_values(job, entry->module));
}

static void put_member(struct job *job, struct value **line, const struct member *member)
{
    set_number(job, line, "bit_count", member->bit_count);
    set_text(job, line, "record_format", member->record_format);
    set_unusual(job, line, "record_length", member->record_length, 0);
    set_text(job, line, "alias_of", member->alias_of);
}

const char *catalogue_line(struct job *job, const struct entry *entry)
{
    struct value *line = NULL;
    put_text(job, &line, "source", entry->source);
    put_text(job, &line, "outcome", outcome_names[entry->outcome]);
    put_text(job, &line, "reason", entry->reason);
    put_text(job, &line, "path", entry->path);
    put_text(job, &line, "digest", entry->path ? entry->fixity.digest : NULL);
    set_value(job, &line, "size",
              entry->path ? value_of_number(job, entry->fixity.size) : text_value(job, NULL));
    if (entry->member)
        put_member(job, &line, entry->member);
    put_description(job, &line, entry);
    const struct listing *listing = entry->listing;
    if (listing) {
        set_number(job, &line, "members", listing->members.count);
        put_texts(job, &line, "remarks", listing->remarks.items, listing->remarks.count);
        put_texts(job, &line, "damage", listing->damage.items, listing->damage.count);
    }
    if (entry->reader)
        put_texts(job, &line, "warnings", entry->reader->warnings, entry->reader->warning_count);
    struct buffer text = {.job = job};
    add_compact_json(&text, line);
    return buffer_text(&text);
}

bool is_input(const struct entry *entry)
{
    return entry->path && !entry->member && strcmp(entry->source, entry->path) != 0;
}

struct line_call {
    struct job *job;
    entry_taker *take;
    void *context;
    size_t line, first_flaw;
};

static const char *get_copy(struct job *job, const json_t *line, const char *key)
{
    const char *text = json_string_value(json_object_get(line, key));
    return text ? copy_text(job, text, strlen(text)) : NULL;
}

static void read_components(struct job *job, const json_t *line, struct entry *entry)
{
    const json_t *list = json_object_get(line, "components");
    entry->outdated = !list;
    for (size_t i = 0; i < (list ? json_array_size(list) : entry->outcome == OUTCOME_CONVERTED);
         i++) {
        const json_t *record = list ? json_array_get(list, i) : line;
        struct component *component = NEW(job, struct component);
        *component =
            (struct component){get_copy(job, record, "name"), get_copy(job, record, "translator"),
                               get_copy(job, record, "version"),
                               list ? get_copy(job, record, "date")
                                    : get_copy(job, json_object_get(line, "dates"), "translated")};
        for (int role = 0; role < ROLE_COUNT; role++) {
            const json_t *names = json_object_get(record, role_keys[role]);
            for (size_t k = 0; k < json_array_size(names); k++) {
                const char *name = json_string_value(json_array_get(names, k));
                if (name)
                    APPEND(job, component->names[role], copy_text(job, name, strlen(name)));
            }
        }
        APPEND(job, entry->components, component);
    }
}

static void release_json(void *json)
{
    json_decref(*(json_t **)json);
    *(json_t **)json = NULL;
}

const struct entry *parse_entry(struct job *job, const char *text, bool with_components)
{
    static const struct member blank;
    struct entry *entry = NEW(job, struct entry);
    json_t **held = NEW(job, json_t *);
    job_defer(job, release_json, held);
    const json_t *line = *held = json_loads(text, 0, NULL);
    entry->source = get_copy(job, line, "source");
    entry->path = get_copy(job, line, "path");
    entry->reason = get_copy(job, line, "reason");
    entry->format = get_copy(job, line, "format");
    entry->modified = get_copy(job, json_object_get(line, "dates"), "modified");
    entry->member = json_object_get(line, "bit_count") ? &blank : NULL;
    entry->fixity.size = json_integer_value(json_object_get(line, "size"));
    const char *outcome = json_string_value(json_object_get(line, "outcome"));
    const char *digest = json_string_value(json_object_get(line, "digest"));
    while (entry->outcome < OUTCOME_COUNT && !same_text(outcome, outcome_names[entry->outcome]))
        entry->outcome++;
    if (digest && strlen(digest) == DIGEST_DIGITS)
        memcpy(entry->fixity.digest, digest, DIGEST_DIGITS);
    if (with_components)
        read_components(job, line, entry);
    release_json(held);
    bool stored = entry->outcome < OUTCOME_SKIPPED;
    bool sound = entry->source && entry->outcome < OUTCOME_COUNT &&
                 (stored ? entry->path && *entry->fixity.digest : !entry->path);
    return sound ? entry : NULL;
}

static void take_line(void *context, char *text)
{
    struct line_call *call = context;
    const struct entry *entry = parse_entry(call->job, text, false);
    call->line++;
    if (entry)
        call->take(call->context, entry, text);
    else if (!call->first_flaw)
        call->first_flaw = call->line;
}

size_t read_catalogue(struct job *job, const char *bag, entry_taker *take, void *context)
{
    struct line_call call = {job, take, context};
    read_tag_file(job, bag, BAG_CATALOGUE, take_line, &call);
    return call.first_flaw;
}

const char *stored_path(struct job *job, const char *bag, const struct entry *entry)
{
    if (!in_folder(entry->path, BAG_PAYLOAD) || strstr(entry->path, "/../") ||
        strstr(entry->path, "//"))
        fail(job, "the catalogue's path %s leads out of the payload", entry->path);
    return format_text(job, "%s/%s", bag, entry->path);
}

bool has_catalogue(struct job *job, const char *path)
{
    return bag_has(job, path, BAG_DECLARATION) && bag_has(job, path, BAG_CATALOGUE);
}
