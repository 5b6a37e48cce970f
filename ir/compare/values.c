// Attributes. The order of a record's keys means nothing, and a key that is false or empty is the
// same as one left out.
//
// A reader spells its labels from names and order. So those of two modules need only correspond one
// to one, and the first pairing that is seen holds.
#include "ir/compare/comparer.h"
#include "ir/spell/path.h"

#include <inttypes.h>
#include <string.h>

static bool is_container(const struct value *value)
{
    return value->kind == VALUE_LIST || value->kind == VALUE_RECORD;
}

static bool says_nothing(const struct value *value)
{
    return !value ||
           (is_container(value) ? !value->first : value->kind == VALUE_FLAG && !value->number);
}

static const char *value_text(struct job *job, const struct value *value)
{
    if (!value)
        return "none";
    if (value->kind == VALUE_FLAG)
        return value->number ? "true" : "false";
    if (value->kind == VALUE_NUMBER)
        return format_text(job, "%" PRId64, value->number);
    if (value_has_text(value))
        return quoted_text(job, value->text);
    size_t count = value_count(value);
    return format_text(job, value->kind == VALUE_LIST ? "[%zu item%s]" : "{%zu key%s}", count,
                       count == 1 ? "" : "s");
}

static void compare_value(struct comparer *c, const struct trail *trail, const struct path *path,
                          const struct value *a, const struct value *b);

static struct map keys_from(struct job *job, const struct value *member)
{
    struct map keys = {.job = job};
    for (; member; member = member->next)
        map_set_text(&keys, member->key, (void *)member);
    return keys;
}

static void compare_records(struct comparer *c, const struct trail *trail, const struct path *path,
                            const struct value *a, const struct value *b)
{
    const struct value *x = value_first(a), *y = value_first(b);
    for (; x && y && !strcmp(x->key, y->key); x = x->next, y = y->next)
        compare_value(c, trail, AT_KEY(path, x->key), x, y);
    struct map first = keys_from(c->job, x), second = keys_from(c->job, y);
    for (; x; x = x->next)
        compare_value(c, trail, AT_KEY(path, x->key), x, map_find_text(&second, x->key));
    for (; y; y = y->next)
        if (!map_find_text(&first, y->key))
            compare_value(c, trail, AT_KEY(path, y->key), NULL, y);
}

static bool same_label(struct comparer *c, const char *a, const char *b)
{
    const char *partner = map_find_text(&c->labels[FIRST], a);
    if (partner || c->probing || map_find_text(&c->labels[SECOND], b))
        return same_text(partner, b);
    map_set_text(&c->labels[FIRST], a, (void *)b);
    map_set_text(&c->labels[SECOND], b, (void *)a);
    return true;
}

static bool same_shape(struct comparer *c, const struct value *a, const struct value *b)
{
    if (a->kind != b->kind)
        return false;
    if (is_container(a))
        return a->kind == VALUE_RECORD || value_count(a) == value_count(b);
    if (a->kind == VALUE_LABEL)
        return same_label(c, a->text, b->text);
    return a->kind == VALUE_TEXT ? !strcmp(a->text, b->text) : a->number == b->number;
}

static void compare_value(struct comparer *c, const struct trail *trail, const struct path *path,
                          const struct value *a, const struct value *b)
{
    if (says_nothing(a) && (says_nothing(b) || c->survival))
        return;
    if (c->survival && a && !b && a->kind == VALUE_NUMBER && !a->number)
        return;
    if (!a || !b || !same_shape(c, a, b)) {
        if (wants_report(c))
            report_change(c, trail, path_text(c->job, path) + strlen("."), value_text(c->job, a),
                          value_text(c->job, b));
    } else if (a->kind == VALUE_RECORD) {
        compare_records(c, trail, path, a, b);
    } else {
        struct path item = {.parent = path};
        for (a = value_first(a), b = value_first(b); a; a = a->next, b = b->next, item.index++)
            compare_value(c, trail, &item, a, b);
    }
}

void compare_values(struct comparer *c, const struct trail *trail, const struct value *a,
                    const struct value *b)
{
    compare_records(c, trail, AT_KEY(NULL, "attributes"), a, b);
}
