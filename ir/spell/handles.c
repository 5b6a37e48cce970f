#include "ir/spell/handles.h"

#include "ir/schema.h"
#include "ir/spell/names.h"
#include "ir/support/text.h"

// The entities of one kind that share a name.
struct namesakes {
    size_t count, numbered;
};

struct kind {
    const struct schema *schema;
    entity_list entities;
    struct map names;
};

struct chooser {
    struct job *job;
    struct kind kinds[4];
    struct map handles;
};

static struct namesakes *namesakes_of(struct kind *kind, const char *name)
{
    struct namesakes *namesakes = map_find_text(&kind->names, name);
    if (!namesakes) {
        namesakes = NEW(kind->names.job, struct namesakes);
        map_set_text(&kind->names, name, namesakes);
    }
    return namesakes;
}

static void want_handle(struct chooser *chooser, const void *entity)
{
    if (entity && !map_find_pointer(&chooser->handles, entity))
        map_set_pointer(&chooser->handles, entity, NEW(chooser->job, struct handle));
}

static void survey(void *context, const struct schema *schema, void *entity)
{
    struct chooser *chooser = context;
    EACH_PROPERTY (property, schema)
        if (property->kind == PROPERTY_REFERENCE && property->schema != &section_schema)
            want_handle(chooser, PROPERTY(entity_pointer, entity, property));
    for (struct kind *kind = chooser->kinds; kind < chooser->kinds + COUNT(chooser->kinds);
         kind++) {
        if (kind->schema != schema || schema == &type_schema)
            continue;
        APPEND(chooser->job, kind->entities, entity);
    }
}

static const char *numbered_id(struct kind *kind, const char *stem)
{
    struct namesakes *namesakes = namesakes_of(kind, stem);
    for (;;) {
        const char *id = format_text(kind->names.job, "%s#%zu", stem, ++namesakes->numbered);
        if (!map_find_text(&kind->names, id))
            return id;
    }
}

static void choose(struct chooser *chooser, struct kind *kind)
{
    bool types = kind->schema == &type_schema;
    kind->names.job = chooser->job;
    EACH (entity, kind->entities) {
        const char *name = entity_name(kind->schema, entity);
        if (name)
            namesakes_of(kind, name)->count++;
    }
    EACH (entity, kind->entities) {
        struct handle *handle = map_find_pointer(&chooser->handles, entity);
        if (!handle)
            continue;
        const char *name = entity_name(kind->schema, entity);
        const char *noun =
            types ? type_kind_names[((struct type *)entity)->kind] : kind->schema->name;
        const char *stem = name ? brief(chooser->job, name) : noun;
        if (stem == name && namesakes_of(kind, name)->count == 1)
            *handle = (struct handle){name, types};
        else
            *handle = (struct handle){numbered_id(kind, stem), true};
    }
}

struct map choose_handles(const struct module *module)
{
    struct chooser chooser = {
        .job = module->job,
        .kinds = {{.schema = &type_schema},
                  {.schema = &symbol_schema},
                  {.schema = &unit_schema},
                  {.schema = &scope_schema}},
        .handles = {.job = module->job},
    };
    EACH (unit, module->units) {
        EACH (type, unit->types) {
            APPEND(module->job, chooser.kinds[0].entities, type);
            want_handle(&chooser, type);
        }
    }
    walk_module(module, survey, &chooser);
    for (size_t i = 0; i < COUNT(chooser.kinds); i++)
        choose(&chooser, &chooser.kinds[i]);
    return chooser.handles;
}
