// Writes the model as JSON, following ir/schema.h.
//
// The text is made in one pass, with Jansson for the quoting. Jansson's own layouts are all on one
// line or one value a line, and its tree would take several times the model's memory. Here an
// entity stands on one line unless it holds a list, so that grep and diff see whole entities.
#include "formats/json.h"
#include "ir/relocation.h"
#include "ir/schema.h"
#include "ir/spell/handles.h"
#include "ir/spell/notation.h"
#include "writers/json/text.h"
#include "writers/writers.h"

#include <string.h>

enum { INDENT = 2, WORDS_IN_ROW = 8, LINE_WIDTH = 100 };

struct json_writer {
    struct job *job;
    const struct module *module;
    struct buffer out;
    FILE *stream;
    struct map handles;
    struct relocation *
        *implied; // the module's relocations, with the addends that their fields hold
    unsigned depth;
};

// An array or object that is being written.
struct group {
    bool tall; // one item a line
    size_t count;
};

// An entity, and where it stands.
struct item {
    const struct schema *schema;
    const void *entity;
    const struct item *owner;
    size_t index;
};

static void put(struct json_writer *w, const char *text)
{
    buffer_add_text(&w->out, text);
}

static void new_line(struct json_writer *w)
{
    size_t indent = w->depth * INDENT;
    uint8_t *text = buffer_extend(&w->out, 1 + indent);
    text[0] = '\n';
    memset(text + 1, ' ', indent);
}

static struct group begin(struct json_writer *w, const char *bracket, bool tall)
{
    put(w, bracket);
    w->depth += tall;
    return (struct group){tall, 0};
}

static void next_item(struct json_writer *w, struct group *group)
{
    if (group->count++)
        put(w, group->tall ? "," : ", ");
    if (group->tall)
        new_line(w);
}

static void next_key(struct json_writer *w, struct group *group, const char *key)
{
    next_item(w, group);
    add_json_string(&w->out, key);
    put(w, ": ");
}

static void end(struct json_writer *w, const struct group *group, const char *bracket)
{
    w->depth -= group->tall;
    if (group->tall && group->count)
        new_line(w);
    put(w, bracket);
}

static void write_number(struct json_writer *w, int64_t number)
{
    const char *quote = number > JSON_EXACT_LIMIT || number < -JSON_EXACT_LIMIT ? "\"" : "";
    put(w, quote);
    add_json_number(&w->out, number);
    put(w, quote);
}

static void write_expr(struct json_writer *w, const struct expr *expr)
{
    if (expr_is(expr, EXPR_CONSTANT))
        write_number(w, expr->n[0]);
    else
        add_json_string(&w->out, expr_text(w->job, expr));
}

static size_t row_units(const struct machine *machine)
{
    return WORDS_IN_ROW * machine->word_bits / machine->unit_bits;
}

static void write_image(struct json_writer *w, const struct image *image)
{
    size_t step = row_units(w->module->machine);
    struct group rows = begin(w, "[", image->count > step);
    for (size_t first = 0; first < image->count; first += step) {
        buffer_drain(&w->out, w->stream);
        next_item(w, &rows);
        put(w, "\"");
        add_words(&w->out, w->module->machine, image, first, step);
        put(w, "\"");
    }
    end(w, &rows, "]");
}

// A value that is too long for its line is broken up, and a list of scalars is filled like text.
static void write_value(struct json_writer *w, const struct value *value)
{
    size_t start = w->out.size;
    add_json_value(&w->out, value);
    if (w->out.size - start <= LINE_WIDTH || !value_first(value))
        return;
    w->out.size = start;
    bool record = value->kind == VALUE_RECORD;
    struct group group = begin(w, record ? "{" : "[", true);
    EACH_ITEM (item, value) {
        if (record) {
            next_key(w, &group, item->key);
        } else if (group.count && item->kind == VALUE_NUMBER && w->out.size - start < LINE_WIDTH) {
            put(w, ", ");
        } else {
            next_item(w, &group);
            start = w->out.size;
        }
        write_value(w, item);
    }
    end(w, &group, record ? "}" : "]");
}

static const struct handle *handle_of(const struct json_writer *w, const void *entity)
{
    return map_find_pointer(&w->handles, entity);
}

static void write_reference(struct json_writer *w, const struct schema *schema, const void *entity)
{
    const char *text =
        schema == &section_schema ? entity_name(schema, entity) : handle_of(w, entity)->text;
    if (!text)
        fail(w->job, "the model refers to a %s that it does not hold", schema->name);
    add_json_string(&w->out, text);
}

static bool list_is_tall(const struct property *list)
{
    return list->schema != &dimension_schema && list->schema != &case_schema;
}

static bool is_tall(const struct schema *schema, const void *entity)
{
    if (schema == &module_schema || schema == &unit_schema || schema == &scope_schema)
        return true;
    if (schema == &section_schema) {
        const struct section *section = entity;
        return section->kind != SECTION_TABLE && section->contents.count;
    }
    return false;
}

static bool is_omitted(const struct json_writer *w, const struct item *item,
                       const struct property *property)
{
    bool usual = property_unset(property, item->entity) &&
                 !(property->traits & (TRAIT_SHOWN | TRAIT_REQUIRED));
    const void *field = &PROPERTY(char, item->entity, property);
    if (item->schema == &relocation_schema) {
        const struct relocation *relocation = item->entity;
        if (field == &relocation->addend && relocation_in_place(relocation))
            return relocation->addend == w->implied[item->index]->addend;
    } else if (item->schema == &symbol_schema) {
        const struct symbol *symbol = item->entity;
        return usual && !(field == &symbol->offset && symbol->section);
    } else if (item->schema == &section_schema) {
        const struct section *section = item->entity;
        return usual || (field == &section->contents && section->kind == SECTION_TABLE);
    } else if (item->schema == &scope_schema) {
        const struct scope *scope = item->entity;
        return usual || (field == &scope->kind && scope->kind == SCOPE_UNIT);
    } else if (item->schema == &type_schema) {
        const struct type *type = item->entity;
        return usual && !(field == &type->size && json_usual_size(w->module->machine, type));
    } else if (item->schema == &variable_schema && item->owner->schema == &type_schema) {
        const struct variable *member = item->entity;
        const struct type *type = item->owner->entity;
        if (field == &member->kind)
            return member->kind == usual_member_kind(type->kind);
        return usual && !(field == &member->offset && type->kind == TYPE_RECORD);
    }
    return usual;
}

static void write_entity(struct json_writer *w, const struct item *item);

static void write_list(struct json_writer *w, const struct item *owner, const struct property *list)
{
    struct group group = begin(w, "[", list_is_tall(list));
    EACH (entity, PROPERTY(entity_list, owner->entity, list)) {
        next_item(w, &group);
        write_entity(w, &(struct item){list->schema, entity, owner, entity_index});
    }
    end(w, &group, "]");
}

static void write_inner(struct json_writer *w, const struct item *owner,
                        const struct property *property)
{
    const void *entity = property->kind == PROPERTY_PART
                             ? &PROPERTY(char, owner->entity, property)
                             : PROPERTY(entity_pointer, owner->entity, property);
    if (property->kind == PROPERTY_REFERENCE ||
        (property->kind == PROPERTY_TYPE && handle_of(w, entity)))
        write_reference(w, property->schema, entity);
    else
        write_entity(w, &(struct item){property->schema, entity, owner, 0});
}

static void write_property(struct json_writer *w, const struct item *item,
                           const struct property *property, bool tall)
{
    const void *entity = item->entity;
    switch (property->kind) {
    case PROPERTY_TEXT:
        add_json_string(&w->out, PROPERTY(const char *, entity, property));
        break;
    case PROPERTY_NUMBER:
        write_number(w, PROPERTY(int64_t, entity, property));
        break;
    case PROPERTY_FLAG:
        put(w, PROPERTY(bool, entity, property) ? "true" : "false");
        break;
    case PROPERTY_CHOICE:
        add_json_string(&w->out, property->choices[PROPERTY(unsigned, entity, property)]);
        break;
    case PROPERTY_EXPR:
        write_expr(w, PROPERTY(const struct expr *, entity, property));
        break;
    case PROPERTY_IMAGE:
        write_image(w, &PROPERTY(struct image, entity, property));
        break;
    case PROPERTY_VALUES:
        if (tall)
            write_value(w, PROPERTY(struct value *, entity, property));
        else
            add_json_value(&w->out, PROPERTY(struct value *, entity, property));
        break;
    case PROPERTY_LIST:
        write_list(w, item, property);
        break;
    default:
        write_inner(w, item, property);
    }
}

static void write_entity(struct json_writer *w, const struct item *item)
{
    buffer_drain(&w->out, w->stream);
    struct group group = begin(w, "{", is_tall(item->schema, item->entity));
    if (item->schema == &module_schema) {
        next_key(w, &group, JSON_VERSION_KEY);
        write_number(w, JSON_VERSION);
        next_key(w, &group, "machine");
        add_json_string(&w->out, w->module->machine->name);
    }
    const struct handle *handle = handle_of(w, item->entity);
    if (handle && handle->stated) {
        next_key(w, &group, "id");
        add_json_string(&w->out, handle->text);
    }
    EACH_PROPERTY (property, item->schema) {
        if (is_omitted(w, item, property))
            continue;
        next_key(w, &group, property->name);
        write_property(w, item, property, group.tall);
    }
    end(w, &group, "}");
}

static struct relocation **implied_relocations(const struct module *module)
{
    struct module copy = *module;
    size_t count = module->relocations.count;
    struct relocation *relocations = allocate(module->job, count, sizeof *relocations);
    copy.relocations.items = allocate(module->job, count, sizeof *copy.relocations.items);
    for (size_t i = 0; i < count; i++) {
        relocations[i] = *module->relocations.items[i];
        copy.relocations.items[i] = &relocations[i];
    }
    addends_from_fields(&copy);
    return copy.relocations.items;
}

struct bytes write_json(const struct module *module, const struct write_options *options)
{
    struct json_writer w = {
        .job = module->job,
        .module = module,
        .out = {.job = module->job},
        .stream = options ? options->stream : NULL,
        .handles = choose_handles(module),
        .implied = implied_relocations(module),
    };
    write_entity(&w, &(struct item){.schema = &module_schema, .entity = module});
    put(&w, "\n");
    return buffer_bytes(&w.out);
}
