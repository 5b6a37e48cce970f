#include "ir/schema.h"

#include "ir/spell/names.h"

#include <string.h>

// Each table defines ENTITY as its struct. Properties stand in the order of the JSON form.
// clang-format off
#define ROW(member, kind, traits, schema, choices) \
    {#member, offsetof(ENTITY, member), PROPERTY_##kind, traits, schema, choices}
#define PLAIN(member, kind, traits)          ROW(member, kind, traits, NULL, NULL)
#define CHOICE(member, names, traits)        ROW(member, CHOICE, traits, NULL, names)
#define NESTED(member, kind, entity, traits) ROW(member, kind, traits, &entity##_schema, NULL)
#define NAME                                 PLAIN(name, TEXT, TRAIT_IDENTITY)
#define KIND(names, traits)                  CHOICE(kind, names, TRAIT_SHOWN | TRAIT_HINT | traits)
#define ATTRIBUTES                           PLAIN(attributes, VALUES, TRAIT_NOT_IN_ELF)
#define ORIGIN                               PLAIN(origin, VALUES, TRAIT_LAYOUT)
#define PLACE \
    NESTED(section, REFERENCE, section, TRAIT_REQUIRED | TRAIT_IDENTITY), \
    PLAIN(offset, NUMBER, TRAIT_SHOWN | TRAIT_DEFINITE | TRAIT_IDENTITY)
#define SCHEMA(entity, ...) \
    static const struct property entity##_properties[] = {__VA_ARGS__, {0}}; \
    const struct schema entity##_schema = {#entity, sizeof(ENTITY), entity##_properties}

#define ENTITY struct module
SCHEMA(module,
    PLAIN(name, TEXT, TRAIT_DERIVED),
    PLAIN(format, TEXT, TRAIT_LAYOUT),
    NESTED(provenance, PART, provenance, TRAIT_DERIVED),
    PLAIN(attributes, VALUES, 0),
    NESTED(sections, LIST, section, 0),
    PLAIN(entry, EXPR, 0),
    NESTED(segments, LIST, segment, 0),
    NESTED(units, LIST, unit, 0),
    NESTED(symbols, LIST, symbol, 0),
    NESTED(relocations, LIST, relocation, 0),
    NESTED(residue, LIST, residue, TRAIT_LAYOUT),
    PLAIN(neutral_only, FLAG, TRAIT_LAYOUT),
    ORIGIN);
#undef ENTITY

#define ENTITY struct provenance
SCHEMA(provenance,
    PLAIN(translator, TEXT, 0),
    PLAIN(version, TEXT, 0),
    PLAIN(date, TEXT, 0),
    PLAIN(user, TEXT, 0),
    PLAIN(options, TEXT, 0));
#undef ENTITY

#define ENTITY struct section
SCHEMA(section,
    PLAIN(name, TEXT, TRAIT_REQUIRED | TRAIT_IDENTITY | TRAIT_DERIVED),
    KIND(section_kind_names, TRAIT_REQUIRED | TRAIT_DEFINITE | TRAIT_DERIVED),
    PLAIN(address, NUMBER, TRAIT_SHOWN | TRAIT_LAYOUT),
    PLAIN(size, NUMBER, TRAIT_SHOWN),
    PLAIN(alignment, NUMBER, 0),
    ATTRIBUTES,
    ORIGIN,
    PLAIN(contents, IMAGE, 0));
#undef ENTITY

#define ENTITY struct segment
SCHEMA(segment,
    PLAIN(address, NUMBER, TRAIT_SHOWN | TRAIT_DEFINITE | TRAIT_IDENTITY),
    PLAIN(size, NUMBER, 0),
    PLAIN(writable, FLAG, TRAIT_DEFINITE),
    PLAIN(executable, FLAG, TRAIT_DEFINITE));
#undef ENTITY

#define ENTITY struct range
SCHEMA(range,
    PLACE,
    PLAIN(size, NUMBER, 0));
#undef ENTITY

#define ENTITY struct symbol
SCHEMA(symbol,
    NAME,
    KIND(symbol_kind_names, TRAIT_DERIVED),
    CHOICE(binding, symbol_binding_names, TRAIT_DEFINITE),
    CHOICE(place, symbol_place_names, TRAIT_DEFINITE | TRAIT_HINT),
    NESTED(section, REFERENCE, section, TRAIT_HINT),
    PLAIN(offset, NUMBER, TRAIT_DEFINITE | TRAIT_HINT),
    PLAIN(size, NUMBER, 0),
    PLAIN(alignment, NUMBER, 0),
    NESTED(unit, REFERENCE, unit, TRAIT_DERIVED),
    NESTED(type, TYPE, type, 0),
    ATTRIBUTES,
    ORIGIN);
#undef ENTITY

#define ENTITY struct relocation
SCHEMA(relocation,
    PLACE,
    PLAIN(width, NUMBER, TRAIT_REQUIRED | TRAIT_HINT),
    KIND(relocation_kind_names, TRAIT_DEFINITE),
    PLAIN(subtract, FLAG, TRAIT_DEFINITE),
    NESTED(symbol, REFERENCE, symbol, TRAIT_HINT),
    NESTED(target, REFERENCE, section, TRAIT_HINT),
    NESTED(scope, REFERENCE, scope, TRAIT_NOT_IN_ELF),
    PLAIN(variable, TEXT, TRAIT_NOT_IN_ELF),
    PLAIN(addend, NUMBER, TRAIT_DEFINITE),
    ATTRIBUTES,
    ORIGIN);
#undef ENTITY

#define ENTITY struct unit
SCHEMA(unit,
    PLAIN(name, TEXT, TRAIT_IDENTITY | TRAIT_DERIVED),
    CHOICE(language, language_names, TRAIT_DERIVED),
    NESTED(provenance, PART, provenance, 0),
    PLAIN(attributes, VALUES, 0),
    ORIGIN,
    NESTED(ranges, LIST, range, TRAIT_DERIVED | TRAIT_HINT),
    NESTED(files, LIST, file, 0),
    NESTED(types, LIST, type, 0),
    NESTED(scope, CHILD, scope, 0),
    NESTED(lines, LIST, line, 0));
#undef ENTITY

#define ENTITY struct source_file
SCHEMA(file,
    PLAIN(path, TEXT, TRAIT_REQUIRED | TRAIT_IDENTITY),
    PLAIN(date, TEXT, 0),
    ATTRIBUTES,
    ORIGIN);
#undef ENTITY

#define ENTITY struct line
SCHEMA(line,
    PLACE,
    PLAIN(file, NUMBER, TRAIT_DEFINITE),
    PLAIN(line, NUMBER, TRAIT_HINT),
    PLAIN(statement, NUMBER, 0),
    PLAIN(source_offset, NUMBER, TRAIT_NOT_IN_ELF),
    PLAIN(source_length, NUMBER, TRAIT_NOT_IN_ELF),
    PLAIN(end, FLAG, TRAIT_DEFINITE | TRAIT_HINT),
    ORIGIN);
#undef ENTITY

#define ENTITY struct scope
SCHEMA(scope,
    NAME,
    KIND(scope_kind_names, TRAIT_DEFINITE),
    PLAIN(external, FLAG, 0),
    NESTED(code, PART, range, TRAIT_DERIVED | TRAIT_HINT),
    PLAIN(entry, EXPR, 0),
    NESTED(type, TYPE, type, 0),
    ATTRIBUTES,
    ORIGIN,
    NESTED(variables, LIST, variable, 0),
    NESTED(scopes, LIST, scope, 0));
#undef ENTITY

#define ENTITY struct variable
SCHEMA(variable,
    NAME,
    KIND(variable_kind_names, TRAIT_DEFINITE),
    CHOICE(storage, storage_names, 0),
    CHOICE(passing, passing_names, 0),
    PLAIN(location, EXPR, TRAIT_HINT),
    PLAIN(offset, EXPR, TRAIT_HINT),
    PLAIN(value, EXPR, TRAIT_HINT),
    PLAIN(data, IMAGE, 0),
    NESTED(cases, LIST, case, TRAIT_HINT),
    NESTED(type, TYPE, type, 0),
    ATTRIBUTES,
    ORIGIN);
#undef ENTITY

#define ENTITY struct case_range
SCHEMA(case,
    PLAIN(low, NUMBER, TRAIT_REQUIRED | TRAIT_DEFINITE | TRAIT_IDENTITY),
    PLAIN(high, NUMBER, TRAIT_SHOWN | TRAIT_DEFINITE));
#undef ENTITY

#define ENTITY struct type
SCHEMA(type,
    KIND(type_kind_names, TRAIT_REQUIRED),
    NAME,
    PLAIN(encoding, TEXT, 0),
    PLAIN(size, EXPR, 0),
    PLAIN(length, EXPR, 0),
    PLAIN(precision, NUMBER, 0),
    PLAIN(scale, NUMBER, TRAIT_DEFINITE),
    {"unsigned", offsetof(ENTITY, is_unsigned), PROPERTY_FLAG, TRAIT_DEFINITE, NULL, NULL},
    PLAIN(complex, FLAG, TRAIT_DEFINITE),
    PLAIN(packed, FLAG, 0),
    PLAIN(incomplete, FLAG, 0),
    PLAIN(varying, FLAG, TRAIT_DEFINITE),
    PLAIN(picture, TEXT, 0),
    PLAIN(tag, TEXT, 0),
    PLAIN(lower, EXPR, 0),
    PLAIN(upper, EXPR, 0),
    PLAIN(bias, NUMBER, TRAIT_DEFINITE),
    NESTED(dimensions, LIST, dimension, 0),
    NESTED(target, TYPE, type, 0),
    ATTRIBUTES,
    ORIGIN,
    NESTED(members, LIST, variable, 0));
#undef ENTITY

#define ENTITY struct dimension
SCHEMA(dimension,
    PLAIN(lower, EXPR, 0),
    PLAIN(upper, EXPR, 0),
    PLAIN(stride, EXPR, 0),
    NESTED(index, TYPE, type, 0),
    ATTRIBUTES,
    ORIGIN);
#undef ENTITY

#define ENTITY struct residue
SCHEMA(residue,
    PLAIN(area, TEXT, TRAIT_REQUIRED),
    NESTED(unit, REFERENCE, unit, 0),
    PLAIN(offset, NUMBER, TRAIT_SHOWN),
    PLAIN(contents, IMAGE, 0));
#undef ENTITY
// clang-format on

const struct property *find_property(const struct schema *schema, const char *name)
{
    EACH_PROPERTY (property, schema)
        if (property->name[0] == name[0] && !strcmp(property->name, name))
            return property;
    return NULL;
}

static bool all_unset(const struct schema *schema, const void *entity)
{
    EACH_PROPERTY (property, schema)
        if (!property_unset(property, entity))
            return false;
    return true;
}

bool property_unset(const struct property *property, const void *entity)
{
    switch (property->kind) {
    case PROPERTY_NUMBER:
        return !PROPERTY(int64_t, entity, property);
    case PROPERTY_FLAG:
        return !PROPERTY(bool, entity, property);
    case PROPERTY_CHOICE:
        return !PROPERTY(unsigned, entity, property);
    case PROPERTY_IMAGE:
        return !PROPERTY(struct image, entity, property).count;
    case PROPERTY_LIST:
        return !PROPERTY(entity_list, entity, property).count;
    case PROPERTY_PART:
        return all_unset(property->schema, &PROPERTY(char, entity, property));
    default:
        return !PROPERTY(entity_pointer, entity, property);
    }
}

const char *entity_name(const struct schema *schema, const void *entity)
{
    EACH_PROPERTY (property, schema)
        if (property->kind == PROPERTY_TEXT && property->traits & TRAIT_IDENTITY)
            return PROPERTY(const char *, entity, property);
    return NULL;
}

enum variable_kind usual_member_kind(enum type_kind kind)
{
    return kind == TYPE_PROCEDURE     ? VARIABLE_PARAMETER
           : kind == TYPE_VARIANTS    ? VARIABLE_ARM
           : kind == TYPE_ENUMERATION ? VARIABLE_CONSTANT
                                      : VARIABLE_MEMBER;
}

struct map listed_types(struct job *job, const struct module *module)
{
    struct map listed = {.job = job};
    EACH (unit, module->units)
        EACH (type, unit->types)
            map_set_pointer(&listed, type, unit);
    return listed;
}

struct walk {
    entity_visitor *visit;
    void *context;
    struct map seen; // types that have had their turn, or will have it in their unit's list
};

static void walk_entity(struct walk *walk, const struct schema *schema, void *entity)
{
    walk->visit(walk->context, schema, entity);
    EACH_PROPERTY (property, schema) {
        if (property->kind == PROPERTY_PART) {
            walk_entity(walk, property->schema, &PROPERTY(char, entity, property));
        } else if (property->kind == PROPERTY_CHILD) {
            walk_entity(walk, property->schema, PROPERTY(entity_pointer, entity, property));
        } else if (property->kind == PROPERTY_LIST) {
            EACH (item, PROPERTY(entity_list, entity, property))
                walk_entity(walk, property->schema, item);
        } else if (property->kind == PROPERTY_TYPE) {
            struct type *type = PROPERTY(struct type *, entity, property);
            if (type && !map_find_pointer(&walk->seen, type)) {
                map_set_pointer(&walk->seen, type, type);
                walk_entity(walk, &type_schema, type);
            }
        }
    }
}

void walk_module(const struct module *module, entity_visitor *visit, void *context)
{
    struct walk walk = {visit, context, listed_types(module->job, module)};
    walk_entity(&walk, &module_schema, (void *)module);
    map_clear(&walk.seen);
}
