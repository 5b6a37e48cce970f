// The other property tests trust compare_modules when it finds nothing. These show that it misses
// no change to any field of the schema, and is not misled by order.
#include "ir/compare/compare.h"
#include "ir/schema.h"
#include "tests/unit/property/neutral.h"
#include "tests/unit/test.h"

#include <string.h>

enum { SEEDS = 12, CHANGES = 150 };

struct field_of {
    const struct schema *schema;
    void *entity;
    const struct property *property;
};

struct survey {
    struct random *random;
    LIST(struct field_of) fields;
};

static struct module *generate(struct job *job, uint64_t seed)
{

    size_t count = 1;
    while (machines[count])
        count++;
    return generate_neutral(&(struct random){job, seed}, machines[seed % count]);
}

// Layout, and what cannot be changed blindly without making the model unsound.
static bool is_exempt(struct field_of f)
{
    const char *name = f.property->name;
    const struct section *section = f.entity;
    const struct symbol *symbol = f.entity;
    const struct relocation *relocation = f.entity;
    const struct range *range = f.entity;
    if (f.schema == &section_schema)
        return section->kind == SECTION_TABLE && !strcmp(name, "size");
    if (f.schema == &symbol_schema)
        return symbol->section && symbol->section->kind == SECTION_TABLE &&
               (!strcmp(name, "offset") || !strcmp(name, "size"));
    if (f.schema == &relocation_schema)
        return relocation->kind == RELOCATION_RECORD && !strcmp(name, "addend");
    return f.schema == &residue_schema || (f.schema == &range_schema && !range->section) ||
           (f.schema == &line_schema && !strcmp(name, "file"));
}

static void list_fields(void *context, const struct schema *schema, void *entity)
{
    struct survey *survey = context;
    EACH_PROPERTY (property, schema) {
        struct field_of field = {schema, entity, property};
        bool scalar = property->kind <= PROPERTY_EXPR || property->kind == PROPERTY_VALUES;
        if (scalar && !(property->traits & TRAIT_LAYOUT) && !is_exempt(field))
            APPEND(survey->random->job, survey->fields, field);
    }
}

static void change(struct job *job, struct field_of f)
{
    void *field = &PROPERTY(char, f.entity, f.property);
    if (f.property->kind == PROPERTY_TEXT) {
        *(const char **)field = "changed";
    } else if (f.property->kind == PROPERTY_NUMBER) {
        ++*(int64_t *)field;
    } else if (f.property->kind == PROPERTY_FLAG) {
        *(bool *)field ^= true;
    } else if (f.property->kind == PROPERTY_CHOICE) {
        *(unsigned *)field = !*(unsigned *)field;
    } else if (f.property->kind == PROPERTY_EXPR) {
        *(const struct expr **)field = expr_constant(job, 999983);
    } else {
        *(struct value **)field = NULL;
        set_text(job, field, "changed", "yes");
    }
}

TEST(a_change_to_any_field_is_a_difference_and_a_loss)
{
    for (uint64_t seed = 1; seed <= SEEDS; seed++) {
        const struct module *first = generate(job, seed), *second = generate(job, seed);
        struct survey survey = {.random = &(struct random){job, seed}};
        walk_module(second, list_fields, &survey);
        for (int i = 0; i < CHANGES; i++) {
            struct field_of f = RANDOM_ITEM(survey.random, survey.fields);
            void *before = memcpy(allocate(job, 1, f.schema->size), f.entity, f.schema->size);
            bool stated = !property_unset(f.property, f.entity);
            change(job, f);
            struct job *scratch = job_new("compare");
            bool seen =
                compare_modules(scratch, first, second, COMPARE_MEANING).count &&
                (!stated || compare_modules(scratch, first, second, COMPARE_SURVIVAL).count);
            job_free(scratch);
            ASSERT_TEXT(seen ? NULL
                             : format_text(job, "seed %d: %s.%s", (int)seed, f.schema->name,
                                           f.property->name),
                        NULL);
            memcpy(f.entity, before, f.schema->size);
        }
    }
}

static void shuffle_lists(void *random, const struct schema *schema, void *entity)
{
    EACH_PROPERTY (property, schema) {
        if (property->kind != PROPERTY_LIST || schema == &type_schema ||
            property->schema == &file_schema)
            continue;
        entity_list *list = &PROPERTY(entity_list, entity, property);
        for (size_t i = 1; i < list->count; i++) {
            void **other = &list->items[random_between(random, 0, (int64_t)i)], *item = *other;
            *other = list->items[i];
            list->items[i] = item;
        }
    }
}

TEST(shuffling_what_has_no_order_is_no_difference)
{
    for (uint64_t seed = 1; seed <= 25 * SEEDS; seed++) {
        const struct module *first = generate(job, seed), *second = generate(job, seed);
        walk_module(second, shuffle_lists, &(struct random){job, seed});
        difference_list found = compare_modules(job, first, second, COMPARE_MEANING);
        ASSERT_TEXT(found.count ? format_text(job, "seed %d: %s", (int)seed,
                                              difference_text(job, found.items[0], "A", "B"))
                                : NULL,
                    NULL);
    }
}
