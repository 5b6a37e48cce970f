// Values hold what the neutral model has no field for: an entity's attributes and its origin.
// They have the shapes of JSON, so the JSON form and the dump need not know any format.
//
// A record is a `struct value *` that starts as NULL. Its keys keep the order in which they were
// set, and are not copied. Numbers stay within 53 bits, so that jq passes them on unchanged:
// hold anything wider as text.
//
// Values may come from JSON that a person typed. So the getters take NULL for an empty record,
// give the fallback for a missing key, and fail, naming the key, for a value of the wrong kind.
#ifndef IR_VALUE_H
#define IR_VALUE_H

#include "ir/support/job.h"

// A label is text by which one entity's attributes point at another's. Its spelling means nothing.
// It begins with the mark, is written as any text is, and serves wherever text is asked for.
enum value_kind { VALUE_FLAG, VALUE_NUMBER, VALUE_TEXT, VALUE_LIST, VALUE_RECORD, VALUE_LABEL };
#define LABEL_MARK '@'

struct value {
    enum value_kind kind;
    const char *key;    // within a record
    struct value *next; // within a record or list
    union {
        int64_t number; // a flag is 0 or 1
        const char *text;
        struct {
            struct value *first, *last;
        };
    };
};

// The items of a list or the members of a record, which may be NULL.
#define EACH_ITEM(item, container)                                                                 \
    for (struct value *item = value_first(container); item; item = item->next)

static inline bool value_has_text(const struct value *value)
{
    return value && (value->kind == VALUE_TEXT || value->kind == VALUE_LABEL);
}

struct value *value_first(const struct value *container);
size_t value_count(const struct value *container);

struct value *value_new(struct job *job, enum value_kind kind) FRESH;
struct value *value_of_number(struct job *job, int64_t number) FRESH;
struct value *value_of_text(struct job *job, const char *text) FRESH;

// Appends to a list, which is made if it is NULL. A value stands in one container only.
void value_append(struct job *job, struct value **list, struct value *item);

// Each sets a key of a record, which is made if it is NULL. A NULL value or text sets nothing.
void set_value(struct job *job, struct value **record, const char *key, struct value *value);
void set_number(struct job *job, struct value **record, const char *key, int64_t number);
void set_text(struct job *job, struct value **record, const char *key, const char *text);
// Octets are held as hexadecimal text.
void set_octets(struct job *job, struct value **record, const char *key, struct bytes octets);

void remove_value(struct value **record, const char *key);

// These leave the key out when it would say the usual thing, which keeps the JSON short.
void set_flag(struct job *job, struct value **record, const char *key, bool flag);
void set_unusual(struct job *job, struct value **record, const char *key, int64_t number,
                 int64_t usual);

struct value *get_value(const struct value *record, const char *key);
bool get_flag(struct job *job, const struct value *record, const char *key);
int64_t get_number(struct job *job, const struct value *record, const char *key, int64_t fallback);
const char *get_text(struct job *job, const struct value *record, const char *key,
                     const char *fallback);
struct value *get_list(struct job *job, const struct value *record, const char *key);
struct value *get_record(struct job *job, const struct value *record, const char *key);
struct bytes get_octets(struct job *job, const struct value *record, const char *key);

// Returns the value if it is NULL or of that kind. Otherwise fails, calling it `what`.
struct value *value_expect(struct job *job, struct value *value, enum value_kind kind,
                           const char *what);

#endif
