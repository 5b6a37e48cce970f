// Reads the JSON form, following ir/schema.h.
//
// Any entity may refer to any other, so the document is passed over twice. The first pass makes
// the entities that have handles, and files them by id or name. The second fills in every entity.
// Then the model is checked, and what the document left unsaid is worked out.
#include "formats/host_text.h"
#include "formats/json.h"
#include "ir/check.h"
#include "ir/support/buffer.h"
#include "readers/json/reader.h"
#include "readers/readers.h"

#include <inttypes.h>
#include <string.h>

enum { DETECTED_CHARACTERS = 512 };

// Octets that Jansson allocates for an object, and for any other value or key, roughly.
enum { OBJECT_COST = 256, VALUE_COST = 64 };

// The entities of one kind that others may refer to.
struct directory {
    const struct schema *schema;
    struct map ids, names;
    struct map shared; // names that several have
};

struct document {
    struct json_reader r;
    struct directory directories[5];
    struct map made; // by the first pass, from its JSON
};

// An entity, and the JSON that describes it.
struct item {
    const struct schema *schema;
    void *entity;
    json_t *json;
    const struct item *owner;
};

// Null counts as left out, since that is what jq makes of a missing key.
static json_t *member_of(const json_t *object, const char *key)
{
    json_t *member = json_object_get(object, key);
    return json_is_null(member) ? NULL : member;
}

static struct directory *directory_of(struct document *d, const struct schema *schema)
{
    for (size_t i = 0; i < COUNT(d->directories); i++)
        if (d->directories[i].schema == schema)
            return &d->directories[i];
    return NULL;
}

static void *make_entity(struct document *d, const struct schema *schema, const struct path *path,
                         const json_t *json)
{
    if (schema != &section_schema)
        return allocate(d->r.job, 1, schema->size);
    const json_t *name = member_of(json, "name");
    if (!name)
        fail_at(d->r.job, path, "a section needs \"name\"");
    return add_section(d->r.module, read_text(&d->r, AT_KEY(path, "name"), name), SECTION_CODE);
}

static void file_entity(struct document *d, struct directory *directory, const struct path *path,
                        const json_t *json)
{
    void *entity = make_entity(d, directory->schema, path, json);
    map_set_pointer(&d->made, json, entity);
    const char *id = json_string_value(json_object_get(json, "id"));
    if (id && map_find_text(&directory->ids, id))
        fail_at(d->r.job, AT_KEY(path, "id"), "another %s has the id \"%s\"",
                directory->schema->name, id);
    if (id)
        map_set_text(&directory->ids, id, entity);
    if (path->name)
        map_set_text(map_find_text(&directory->names, path->name) ? &directory->shared
                                                                  : &directory->names,
                     path->name, entity);
}

static struct path item_path(const struct path *list, size_t index, const json_t *json)
{
    return (struct path){list, NULL, index, json_string_value(json_object_get(json, "name"))};
}

// The first pass. It leaves mistakes of shape to the second.
static void declare(struct document *d, const struct schema *schema, const struct path *path,
                    const json_t *json)
{
    if (!json_is_object(json))
        return;
    if (path)
        file_entity(d, directory_of(d, schema), path, json);
    descend(d->r.job, "scopes");
    EACH_PROPERTY (property, schema) {
        bool owned = property->kind == PROPERTY_LIST || property->kind == PROPERTY_CHILD;
        if (!owned || !directory_of(d, property->schema))
            continue;
        const json_t *member = json_object_get(json, property->name);
        const struct path *here = AT_KEY(path, property->name);
        if (property->kind == PROPERTY_CHILD)
            declare(d, property->schema, here, member);
        for (size_t i = 0; property->kind == PROPERTY_LIST && i < json_array_size(member); i++) {
            struct path item = item_path(here, i, json_array_get(member, i));
            declare(d, property->schema, &item, json_array_get(member, i));
        }
    }
    ascend(d->r.job);
}

static void *read_reference(struct document *d, const struct schema *schema,
                            const struct path *path, const json_t *json)
{
    if (!json_is_string(json))
        wrong_shape(&d->r, path, json, format_text(d->r.job, "the name of a %s", schema->name));
    const char *handle = json_string_value(json);
    const struct directory *directory = directory_of(d, schema);
    void *entity = map_find_text(&directory->ids, handle);
    if (entity)
        return entity;
    if (schema != &section_schema && map_find_text(&directory->shared, handle))
        fail_at(d->r.job, path, "several %ss are named \"%s\"; give one an \"id\" and use that",
                schema->name, handle);
    entity = map_find_text(&directory->names, handle);
    if (!entity)
        fail_at(d->r.job, path, "no %s%s is named \"%s\"", schema == &type_schema ? "listed " : "",
                schema->name, handle);
    return entity;
}

static void read_entity(struct document *d, const struct item *item, const struct path *path);

static void *read_owned(struct document *d, const struct item *owner, const struct schema *schema,
                        const struct path *path, json_t *json)
{
    void *entity = directory_of(d, schema) ? map_find_pointer(&d->made, json) : NULL;
    if (!entity)
        entity = allocate(d->r.job, 1, schema->size);
    read_entity(d, &(struct item){schema, entity, json, owner}, path);
    return entity;
}

static void read_list(struct document *d, const struct item *owner, const struct property *property,
                      const struct path *path, const json_t *json)
{
    if (!json_is_array(json))
        wrong_shape(&d->r, path, json, "an array");
    entity_list list = {0};
    for (size_t i = 0; i < json_array_size(json); i++) {
        json_t *item = json_array_get(json, i);
        struct path here = item_path(path, i, item);
        APPEND(d->r.job, list, read_owned(d, owner, property->schema, &here, item));
    }
    PROPERTY(entity_list, owner->entity, property) = list;
}

static struct type *read_type(struct document *d, const struct item *owner, const struct path *path,
                              json_t *json)
{
    if (json_is_string(json))
        return read_reference(d, &type_schema, path, json);
    if (!json_is_object(json))
        wrong_shape(&d->r, path, json, "a type, or the id of a listed one");
    descend(d->r.job, "types");
    struct type *type = read_owned(d, owner, &type_schema, path, json);
    ascend(d->r.job);
    return type;
}

static void read_property(struct document *d, const struct item *item,
                          const struct property *property, const struct path *path, json_t *json)
{
    const struct json_reader *r = &d->r;
    void *field = &PROPERTY(char, item->entity, property);
    switch (property->kind) {
    case PROPERTY_TEXT:
        *(const char **)field = read_text(r, path, json);
        break;
    case PROPERTY_NUMBER:
        *(int64_t *)field = read_number(r, path, json);
        break;
    case PROPERTY_FLAG:
        *(bool *)field = read_flag(r, path, json);
        break;
    case PROPERTY_CHOICE:
        *(unsigned *)field = read_choice(r, path, json, property->choices);
        break;
    case PROPERTY_EXPR:
        *(const struct expr **)field = read_expr(r, path, json);
        break;
    case PROPERTY_IMAGE:
        *(struct image *)field = read_image(r, path, json);
        break;
    case PROPERTY_VALUES:
        *(struct value **)field = read_values(r, path, json);
        break;
    case PROPERTY_REFERENCE:
        *(entity_pointer *)field = read_reference(d, property->schema, path, json);
        break;
    case PROPERTY_TYPE:
        *(struct type **)field = read_type(d, item, path, json);
        break;
    case PROPERTY_PART:
        read_entity(d, &(struct item){property->schema, field, json, item}, path);
        break;
    case PROPERTY_CHILD:
        *(entity_pointer *)field = read_owned(d, item, property->schema, path, json);
        break;
    case PROPERTY_LIST:
        read_list(d, item, property, path, json);
        break;
    }
}

// Keys that stand for no field of the entity's struct.
static void require_extra_key(struct document *d, const struct item *item, const struct path *path,
                              const json_t *json)
{
    if (!item->owner && (!strcmp(path->key, JSON_VERSION_KEY) || !strcmp(path->key, "machine")))
        return;
    if (!strcmp(path->key, "comment"))
        return;
    if (!strcmp(path->key, "id") && item->schema != &section_schema &&
        map_find_pointer(&d->made, item->json)) {
        read_text(&d->r, path, json);
        return;
    }
    struct buffer known = {.job = d->r.job};
    EACH_PROPERTY (property, item->schema)
        buffer_printf(&known, "%s%s", known.size ? ", " : "", property->name);
    fail_at(d->r.job, path, "is no key of a %s, which has: %s", item->schema->name,
            buffer_text(&known));
}

static bool states(const struct item *item, const char *key)
{
    return member_of(item->json, key) != NULL;
}

static void complete_section(struct json_reader *r, const struct item *item,
                             const struct path *path)
{
    struct section *section = item->entity;
    if (section->kind == SECTION_TABLE && section->contents.count)
        fail_at(r->job, AT_KEY(path, "contents"), "a table has none: it is built from the model");
    if (!states(item, "size"))
        section->size = image_bits(&section->contents);
    if (!states(item, "address"))
        map_set_pointer(&r->unplaced, section, section);
}

static void complete_type(struct json_reader *r, const struct item *item)
{
    struct type *type = item->entity;
    int64_t usual_size = json_usual_size(r->module->machine, type);
    if (usual_size && !states(item, "size"))
        type->size = expr_constant(r->job, usual_size);
    bool unplaced = false;
    EACH (member, type->members) {
        const json_t *json = json_array_get(member_of(item->json, "members"), member_index);
        if (!member_of(json, "kind"))
            member->kind = usual_member_kind(type->kind);
        if (type->kind == TYPE_RECORD && !member_of(json, "offset")) {
            map_set_pointer(&r->unplaced, member, member);
            unplaced = true;
        }
    }
    if (unplaced)
        APPEND(r->job, r->records, type);
}

// Gives the defaults that are not zero.
static void complete(struct json_reader *r, const struct item *item, const struct path *path)
{
    if (item->schema == &section_schema) {
        complete_section(r, item, path);
    } else if (item->schema == &type_schema) {
        complete_type(r, item);
    } else if (item->schema == &scope_schema) {
        struct scope *scope = item->entity;
        if (item->owner->schema == &scope_schema)
            scope->parent = item->owner->entity;
        else if (!states(item, "kind"))
            scope->kind = SCOPE_UNIT;
    } else if (item->schema == &unit_schema && !states(item, "scope")) {
        struct unit *unit = item->entity;
        unit->scope = NEW(r->job, struct scope);
        unit->scope->kind = SCOPE_UNIT;
    } else if (item->schema == &relocation_schema && states(item, "addend")) {
        map_set_pointer(&r->stated_addend, item->entity, item->entity);
    } else if (item->schema == &case_schema && !states(item, "high")) {
        struct case_range *range = item->entity;
        range->high = range->low;
    }
}

static void read_entity(struct document *d, const struct item *item, const struct path *path)
{
    if (!json_is_object(item->json))
        wrong_shape(&d->r, path, item->json, "an object");
    const char *key;
    json_t *member;
    json_object_foreach(item->json, key, member)
    {
        const struct property *property = find_property(item->schema, key);
        if (json_is_null(member))
            continue;
        if (property)
            read_property(d, item, property, AT_KEY(path, key), member);
        else
            require_extra_key(d, item, AT_KEY(path, key), member);
    }
    EACH_PROPERTY (property, item->schema)
        if (property->traits & TRAIT_REQUIRED && !states(item, property->name))
            fail_at(d->r.job, path, "a %s needs \"%s\"", item->schema->name, property->name);
    complete(&d->r, item, path);
}

static void release(void *root)
{
    json_decref(*(json_t **)root);
    *(json_t **)root = NULL;
}

// Jansson's memory is outside the arena, so its limit is applied beforehand.
static void require_room(struct job *job, struct host_text text)
{
    size_t cost = 0;
    for (size_t i = 0; i < text.size; i++) {
        char c = text.text[i];
        cost += c == '{' || c == '[' ? OBJECT_COST : c == ',' || c == ':' ? VALUE_COST : 0;
    }
    if (cost > MEMORY_LIMIT)
        fail(job, "needs more than the limit of %d MiB of memory", MEMORY_LIMIT >> 20);
}

static json_t *parse(struct job *job, struct bytes file)
{
    struct host_text text = host_text_decode(job, file);
    require_room(job, text);
    json_error_t error;
    json_t *root = json_loadb(text.text, text.size, JSON_REJECT_DUPLICATES, &error);
    if (root)
        return root;
    enum json_error_code code = json_error_code(&error);
    fail(job, "JSON at line %d, column %d: %s", error.line, error.column,
         code == json_error_invalid_utf8     ? "the text is not UTF-8; save it as UTF-8 or UTF-16"
         : code == json_error_null_character ? "a NUL is written \\u2400, not \\u0000"
                                             : error.text);
}

static const struct machine *read_header(const struct json_reader *r, const json_t *root)
{
    const json_t *version = member_of(root, JSON_VERSION_KEY), *name = member_of(root, "machine");
    if (!version)
        fail(r->job, "this JSON is no objlift model: it lacks the version, \"%s\": %d",
             JSON_VERSION_KEY, JSON_VERSION);
    int64_t number = read_number(r, AT_KEY(NULL, JSON_VERSION_KEY), version);
    if (number != JSON_VERSION)
        fail_at(r->job, AT_KEY(NULL, JSON_VERSION_KEY),
                "the version is %" PRId64 ", and this release reads version %d", number,
                JSON_VERSION);
    if (!name)
        fail_at(r->job, NULL, "a module needs \"machine\"");
    LIST(const char *) names = {0};
    for (size_t i = 0; machines[i]; i++)
        APPEND(r->job, names, machines[i]->name);
    APPEND(r->job, names, NULL);
    return machines[read_choice(r, AT_KEY(NULL, "machine"), name, names.items)];
}

struct module *read_json(struct job *job, struct bytes file, const struct read_options *options)
{
    (void)options;
    json_t **root = NEW(job, json_t *);
    job_defer(job, release, root);
    *root = parse(job, file);

    const struct map empty = {.job = job};
    const struct schema *const referable[] = {&section_schema, &symbol_schema, &unit_schema,
                                              &scope_schema, &type_schema};
    struct document d = {{.job = job, .unplaced = empty, .stated_addend = empty}, .made = empty};
    for (size_t i = 0; i < COUNT(referable); i++)
        d.directories[i] = (struct directory){referable[i], empty, empty, empty};
    struct module *module = d.r.module = module_new(job, NULL, read_header(&d.r, *root));
    declare(&d, &module_schema, NULL, *root);
    read_entity(&d, &(struct item){&module_schema, module, *root, NULL}, NULL);
    release(root);

    settle_addresses(&d.r);
    check_module(module);
    settle_members(&d.r);
    settle_addends(&d.r);
    return module;
}

bool detect_json(struct bytes file)
{
    static const char blanks[] = " \t\r\n";
    char start[DETECTED_CHARACTERS];
    size_t count = host_text_start(file, start, sizeof start);
    for (size_t i = 0; i < count; i++)
        if ((unsigned char)start[i] < ' ' && !memchr(blanks, start[i], sizeof blanks - 1))
            return false;
    // In EBCDIC the brace is a #. Most of such a text is letters, which are no ASCII, and blanks.
    size_t ebcdic = 0;
    for (size_t i = 0; i < count; i++)
        ebcdic += i && strchr("\x80@{", start[i]);
    const char *at = start + strspn(start, blanks);
    return *at == '{' && (at[1 + strspn(at + 1, blanks)] == '"' || ebcdic <= count / 4 * 3);
}
