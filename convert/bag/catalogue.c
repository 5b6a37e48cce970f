#include "convert/bag/catalogue.h"

#include "convert/bag/bag.h"
#include "convert/load/input.h"
#include "ir/support/text.h"

#include <jansson.h>
#include <string.h>

const char *const outcome_names[OUTCOME_COUNT] = {
    "converted", "unpacked", "kept", "damaged", "failed", "skipped", "unreadable",
};

static void release(void *value)
{
    json_decref(value);
}

// A host's file name need not be UTF-8, but JSON must.
static json_t *text_value(struct job *job, const char *text)
{
    json_t *value = json_string(text);
    return value ? value : json_string(printable(job, text));
}

static void put_text(struct job *job, json_t *record, const char *key, const char *text)
{
    json_object_set_new(record, key, text ? text_value(job, text) : json_null());
}

static json_t *put_new(json_t *record, const char *key, json_t *value)
{
    json_object_set_new(record, key, value);
    return value;
}

static void put_texts(struct job *job, json_t *record, const char *key, const char *const *texts,
                      size_t count)
{
    json_t *list = count ? put_new(record, key, json_array()) : NULL;
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, text_value(job, texts[i]));
}

static void put_description(struct job *job, json_t *line, const struct entry *entry)
{
    static const struct module no_module;
    const struct module *module = entry->module ? entry->module : &no_module;
    const struct provenance *made = provenance_of(module);
    put_text(job, line, "format", entry->format);
    put_text(job, line, "name", module->name);
    put_text(job, line, "translator", made->translator);
    put_text(job, line, "version", made->version);
    json_t *dates = put_new(line, "dates", json_object());
    if (made->date)
        put_text(job, dates, "translated", made->date);
    if (entry->member && entry->member->date)
        put_text(job, dates, "modified", entry->member->date);
    json_t *entries = put_new(line, "entries", json_array());
    EACH (symbol, module->symbols)
        if (is_entry(symbol) && symbol->name)
            json_array_append_new(entries, text_value(job, symbol->name));
}

static int add_to_buffer(const char *text, size_t size, void *buffer)
{
    buffer_add(buffer, text, size);
    return 0;
}

const char *catalogue_line(struct job *job, const struct entry *entry)
{
    json_t *line = json_object();
    job_defer(job, release, line);
    put_text(job, line, "source", entry->source);
    put_text(job, line, "outcome", outcome_names[entry->outcome]);
    put_text(job, line, "reason", entry->reason);
    put_text(job, line, "path", entry->path);
    put_text(job, line, "digest", entry->path ? entry->fixity.digest : NULL);
    put_new(line, "size", entry->path ? json_integer(entry->fixity.size) : json_null());
    if (entry->member)
        put_new(line, "bit_count", json_integer(entry->member->bit_count));
    put_description(job, line, entry);
    const struct listing *listing = entry->listing;
    if (listing) {
        put_new(line, "members", json_integer(listing->members.count));
        put_texts(job, line, "remarks", listing->remarks.items, listing->remarks.count);
        put_texts(job, line, "damage", listing->damage.items, listing->damage.count);
    }
    if (entry->reader)
        put_texts(job, line, "warnings", entry->reader->warnings, entry->reader->warning_count);
    struct buffer text = {.job = job};
    if (json_dump_callback(line, add_to_buffer, &text, JSON_COMPACT) != 0)
        fail(job, "out of memory");
    return buffer_text(&text);
}

struct line_call {
    struct job *job;
    entry_taker *take;
    void *context;
};

static const char *get_copy(struct job *job, const json_t *line, const char *key)
{
    const char *text = json_string_value(json_object_get(line, key));
    return text ? copy_text(job, text, strlen(text)) : NULL;
}

static void take_line(void *context, char *text)
{
    const struct line_call *call = context;
    json_t *line = json_loads(text, 0, NULL);
    struct entry entry = {.source = get_copy(call->job, line, "source"),
                          .path = get_copy(call->job, line, "path")};
    const char *outcome = get_copy(call->job, line, "outcome");
    const char *digest = get_copy(call->job, line, "digest");
    bool member = json_object_get(line, "bit_count");
    json_decref(line);
    while (entry.outcome < OUTCOME_COUNT && !same_text(outcome, outcome_names[entry.outcome]))
        entry.outcome++;
    if (!entry.source || !entry.path || entry.outcome == OUTCOME_COUNT || !digest ||
        strlen(digest) != DIGEST_DIGITS)
        return;
    memcpy(entry.fixity.digest, digest, DIGEST_DIGITS);
    call->take(call->context, &entry, member);
}

void read_catalogue(struct job *job, const char *bag, entry_taker *take, void *context)
{
    read_tag_file(job, bag, BAG_CATALOGUE, take_line, &(struct line_call){job, take, context});
}
