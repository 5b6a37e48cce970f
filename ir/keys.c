#include "ir/keys.h"

#include "ir/schema.h"

#include <string.h>

struct declared {
    unsigned kinds;
    bool reported;
};

struct application {
    struct job *job;
    key_kinds *const *formats;
    size_t count;
    bool strict;
    struct map declared; // by key

    // Where the values in hand stand
    const struct schema *schema;
    const void *entity;
    const char *property;
};

unsigned kinds_in(const struct key *keys, const char *name)
{
    while (keys->name && strcmp(keys->name, name) != 0)
        keys++;
    return keys->kinds;
}

static struct declared *look_up(struct application *a, const char *key)
{
    struct declared *declared = map_find_text(&a->declared, key);
    if (declared)
        return declared;
    map_set_text(&a->declared, key, declared = NEW(a->job, struct declared));
    for (size_t i = 0; i < a->count; i++)
        declared->kinds |= a->formats[i](key);
    return declared;
}

// Returns whether the key is declared for its value.
static bool check_key(struct application *a, const struct value *value, struct declared *declared)
{
    if (declared->kinds & 1 << value->kind)
        return true;
    const char *name = entity_name(a->schema, a->entity);
    if (a->strict && !declared->reported)
        warn(a->job, "the %s of %s%s%s: \"%s\" %s", a->property, a->schema->name, name ? " " : "",
             name ? name : "", value->key,
             declared->kinds ? "does not take that kind of value" : "is no key that objlift knows");
    declared->reported = true;
    return false;
}

// The keys inside an unknown one are not checked. It may hold labels if the machine has them.
static void apply_within(struct application *a, const struct value *container, bool known,
                         unsigned kinds)
{
    EACH_ITEM (value, container) {
        bool fits = known;
        if (known && container->kind == VALUE_RECORD) {
            struct declared *declared = look_up(a, value->key);
            fits = check_key(a, value, declared);
            kinds = (declared->kinds ? declared : look_up(a, "label"))->kinds;
        }
        if (kinds & 1 << VALUE_LABEL && value->kind == VALUE_TEXT && *value->text == LABEL_MARK)
            value->kind = VALUE_LABEL;
        apply_within(a, value, fits, kinds);
    }
}

static void apply_to_entity(void *context, const struct schema *schema, void *entity)
{
    struct application *a = context;
    a->schema = schema;
    a->entity = entity;
    EACH_PROPERTY (property, schema) {
        a->property = property->name;
        if (property->kind == PROPERTY_VALUES)
            apply_within(a, PROPERTY(struct value *, entity, property), true, 0);
    }
}

void apply_keys(struct module *module, key_kinds *const *formats, size_t count, bool strict)
{
    struct application a = {module->job, formats, count, strict, {.job = module->job}};
    walk_module(module, apply_to_entity, &a);
}
