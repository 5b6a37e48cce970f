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
    set_value(job, line, "dates", dates);
    EACH (symbol, module->symbols)
        if (is_entry(symbol) && symbol->name)
            value_append(job, &entries, text_value(job, symbol->name));
    set_value(job, line, "entries", entries);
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
        set_number(job, &line, "bit_count", entry->member->bit_count);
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

static void take_line(void *context, char *text)
{
    static const struct member blank;
    struct line_call *call = context;
    struct entry *entry = NEW(call->job, struct entry);
    json_t *line = json_loads(text, 0, NULL);
    entry->source = get_copy(call->job, line, "source");
    entry->path = get_copy(call->job, line, "path");
    entry->reason = get_copy(call->job, line, "reason");
    entry->format = get_copy(call->job, line, "format");
    entry->member = json_object_get(line, "bit_count") ? &blank : NULL;
    entry->fixity.size = json_integer_value(json_object_get(line, "size"));
    const char *outcome = json_string_value(json_object_get(line, "outcome"));
    const char *digest = json_string_value(json_object_get(line, "digest"));
    while (entry->outcome < OUTCOME_COUNT && !same_text(outcome, outcome_names[entry->outcome]))
        entry->outcome++;
    if (digest && strlen(digest) == DIGEST_DIGITS)
        memcpy(entry->fixity.digest, digest, DIGEST_DIGITS);
    json_decref(line);
    call->line++;
    bool stored = entry->outcome < OUTCOME_SKIPPED;
    if (entry->source && entry->outcome < OUTCOME_COUNT &&
        (stored ? entry->path && *entry->fixity.digest : !entry->path))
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
