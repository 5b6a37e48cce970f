#include "ir/value.h"

#include <ctype.h>
#include <string.h>

struct value *value_first(const struct value *container)
{
    bool holds = container && (container->kind == VALUE_LIST || container->kind == VALUE_RECORD);
    return holds ? container->first : NULL;
}

size_t value_count(const struct value *container)
{
    size_t count = 0;
    EACH_ITEM (item, container)
        count++;
    return count;
}

struct value *value_new(struct job *job, enum value_kind kind)
{
    struct value *value = NEW(job, struct value);
    value->kind = kind;
    return value;
}

struct value *value_of_number(struct job *job, int64_t number)
{
    struct value *value = value_new(job, VALUE_NUMBER);
    value->number = number;
    return value;
}

struct value *value_of_text(struct job *job, const char *text)
{
    struct value *value = value_new(job, VALUE_TEXT);
    value->text = text;
    return value;
}

static void link_item(struct value *container, struct value *item)
{
    item->next = NULL;
    *(container->last ? &container->last->next : &container->first) = item;
    container->last = item;
}

void value_append(struct job *job, struct value **list, struct value *item)
{
    if (!*list)
        *list = value_new(job, VALUE_LIST);
    link_item(*list, item);
}

void set_value(struct job *job, struct value **record, const char *key, struct value *value)
{
    if (!value)
        return;
    if (!*record)
        *record = value_new(job, VALUE_RECORD);
    value->key = key;
    for (struct value **link = &(*record)->first; *link; link = &(*link)->next) {
        if (strcmp((*link)->key, key) != 0)
            continue;
        if ((*record)->last == *link)
            (*record)->last = value;
        value->next = (*link)->next;
        *link = value;
        return;
    }
    link_item(*record, value);
}

void remove_value(struct value **record, const char *key)
{
    struct value *kept = NULL;
    for (struct value **link = *record ? &(*record)->first : &kept; *link;) {
        if (strcmp((*link)->key, key) != 0) {
            link = &(kept = *link)->next;
            continue;
        }
        *link = (*link)->next;
        if (!*link)
            (*record)->last = kept;
        break;
    }
    if (!value_first(*record))
        *record = NULL;
}

void set_number(struct job *job, struct value **record, const char *key, int64_t number)
{
    set_value(job, record, key, value_of_number(job, number));
}

void set_text(struct job *job, struct value **record, const char *key, const char *text)
{
    if (text)
        set_value(job, record, key, value_of_text(job, text));
}

static const char hex_digits[] = "0123456789ABCDEF";

void set_octets(struct job *job, struct value **record, const char *key, struct bytes octets)
{
    char *text = allocate(job, octets.size * 2 + 1, 1);
    for (size_t i = 0; i < octets.size; i++) {
        text[2 * i] = hex_digits[octets.data[i] / 16];
        text[2 * i + 1] = hex_digits[octets.data[i] % 16];
    }
    set_text(job, record, key, text);
}

void set_flag(struct job *job, struct value **record, const char *key, bool flag)
{
    if (!flag)
        return;
    struct value *value = value_new(job, VALUE_FLAG);
    value->number = 1;
    set_value(job, record, key, value);
}

void set_unusual(struct job *job, struct value **record, const char *key, int64_t number,
                 int64_t usual)
{
    if (number != usual)
        set_number(job, record, key, number);
}

struct value *get_value(const struct value *record, const char *key)
{
    EACH_ITEM (item, record)
        if (item->key && item->key[0] == key[0] && !strcmp(item->key, key))
            return item;
    return NULL;
}

struct value *value_expect(struct job *job, struct value *value, enum value_kind kind,
                           const char *what)
{
    static const char *const kinds[] = {"true or false", "a number", "a string", "an array",
                                        "an object"};
    if (value && value->kind != kind && !(kind == VALUE_TEXT && value_has_text(value)))
        fail(job, "\"%s\" must be %s", what, kinds[kind]);
    return value;
}

bool get_flag(struct job *job, const struct value *record, const char *key)
{
    const struct value *value = value_expect(job, get_value(record, key), VALUE_FLAG, key);
    return value && value->number;
}

int64_t get_number(struct job *job, const struct value *record, const char *key, int64_t fallback)
{
    const struct value *value = value_expect(job, get_value(record, key), VALUE_NUMBER, key);
    return value ? value->number : fallback;
}

const char *get_text(struct job *job, const struct value *record, const char *key,
                     const char *fallback)
{
    const struct value *value = value_expect(job, get_value(record, key), VALUE_TEXT, key);
    return value ? value->text : fallback;
}

struct value *get_list(struct job *job, const struct value *record, const char *key)
{
    return value_expect(job, get_value(record, key), VALUE_LIST, key);
}

struct value *get_record(struct job *job, const struct value *record, const char *key)
{
    return value_expect(job, get_value(record, key), VALUE_RECORD, key);
}

struct bytes get_octets(struct job *job, const struct value *record, const char *key)
{
    const char *text = get_text(job, record, key, "");
    size_t length = strlen(text);
    uint8_t *octets = allocate(job, length / 2 + 1, 1);
    for (size_t i = 0; i < length; i++) {
        const char *digit = strchr(hex_digits, toupper((unsigned char)text[i]));
        if (!digit || length % 2)
            fail(job, "\"%s\" must be pairs of hexadecimal digits", key);
        octets[i / 2] = octets[i / 2] * 16 + (digit - hex_digits);
    }
    return (struct bytes){octets, length / 2};
}
