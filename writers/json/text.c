#include "writers/json/text.h"

#include "ir/support/text.h"

#include <jansson.h>
#include <string.h>

static bool needs_no_escape(const char *text)
{
    while (*text >= ' ' && *text <= '~' && *text != '"' && *text != '\\')
        text++;
    return !*text;
}

static void release(void *json)
{
    json_decref(json);
}

void add_json_string(struct buffer *out, const char *text)
{
    if (needs_no_escape(text)) {
        buffer_add(out, "\"", 1);
        buffer_add_text(out, text);
        buffer_add(out, "\"", 1);
        return;
    }
    struct buffer valid = {.job = out->job};
    for (const char *rest = text; *rest;)
        add_character(&valid, next_character(&rest));
    json_t *string = json_string(buffer_text(&valid));
    if (!string)
        fail(out->job, "out of memory");
    job_defer(out->job, release, string);
    // Jansson leaves the controls above U+007F as they are unless it is held to ASCII.
    bool has_controls = strcmp(printable(out->job, text), text) != 0;
    size_t flags = JSON_ENCODE_ANY | (has_controls ? JSON_ENSURE_ASCII : 0);
    size_t size = json_dumpb(string, NULL, 0, flags);
    char *quoted = allocate(out->job, size + 1, 1);
    json_dumpb(string, quoted, size, flags);
    for (; *quoted; quoted++) {
        if (*quoted == '\177')
            buffer_add_text(out, "\\u007F");
        else
            buffer_add(out, quoted, 1);
    }
}

void add_json_number(struct buffer *out, int64_t number)
{
    char text[sizeof "-9223372036854775808"];
    char *end = text + sizeof text, *start = end;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do
        *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0)
        *--start = '-';
    buffer_add(out, start, end - start);
}

static void add_value(struct buffer *out, const struct value *value, bool spaced)
{
    if (value->kind == VALUE_FLAG) {
        buffer_add_text(out, value->number ? "true" : "false");
    } else if (value->kind == VALUE_NUMBER) {
        add_json_number(out, value->number);
    } else if (value_has_text(value) && !value->text) {
        buffer_add_text(out, "null");
    } else if (value_has_text(value)) {
        add_json_string(out, value->text);
    } else {
        bool record = value->kind == VALUE_RECORD;
        buffer_add_text(out, record ? "{" : "[");
        EACH_ITEM (item, value) {
            if (record) {
                add_json_string(out, item->key);
                buffer_add_text(out, spaced ? ": " : ":");
            }
            add_value(out, item, spaced);
            buffer_add_text(out, !item->next ? "" : spaced ? ", " : ",");
        }
        buffer_add_text(out, record ? "}" : "]");
    }
}

void add_json_value(struct buffer *out, const struct value *value)
{
    add_value(out, value, true);
}

void add_compact_json(struct buffer *out, const struct value *value)
{
    add_value(out, value, false);
}
