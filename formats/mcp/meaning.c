#include "formats/mcp/meaning.h"

#include "formats/mcp/flow.h"
#include "formats/mcp/keys.h"
#include "formats/mcp/words.h"
#include "ir/spell/names.h"

#include <inttypes.h>

const char *mcp_section_name(struct job *job, bool code, int64_t index)
{
    return format_text(job, "%s.%04" PRIX64, code ? "code" : "data", index);
}

int64_t mcp_named_index(const char *section_name)
{
    int64_t index;
    const char *rest = mcp_match(section_name, "code.#", &index);
    if (!rest)
        rest = mcp_match(section_name, "data.#", &index);
    return rest && !*rest ? index : -1;
}

int64_t mcp_element_bits(int64_t element_size)
{
    static const int64_t bits[] = {WORD_BITS, 2 * WORD_BITS, 4, 6, SYLLABLE_BITS};
    return (uint64_t)element_size < COUNT(bits) ? bits[element_size] : 0;
}

int64_t mcp_paged_word(int64_t index)
{
    return index / PAGE_WORDS * PAGE_SPAN + index % PAGE_WORDS;
}

const char *const mcp_home_names[] = {"parameters", "local", "own", "global", "declaration", NULL};

const struct mcp_list mcp_lists[] = {
    [HOME_PARAMETERS] = {SC_PARAMETER_LIST, SLOT_PARAMETERS, KEY_parameter_list},
    [HOME_OWN] = {SC_OWN_DIRECTORY, SLOT_OWNS, KEY_own_directory},
    [HOME_GLOBAL] = {SC_GLOBAL_DIRECTORY, SLOT_GLOBALS, KEY_global_directory},
};

enum home mcp_usual_home(const struct scope *scope, const struct variable *variable)
{
    if (variable->kind == VARIABLE_PARAMETER)
        return HOME_PARAMETERS;
    if (variable->storage == STORAGE_STATIC)
        return HOME_OWN;
    if (variable->storage == STORAGE_EXTERNAL ||
        (variable->storage == STORAGE_NONE && scope->kind == SCOPE_UNIT))
        return HOME_GLOBAL;
    return HOME_LOCAL;
}

enum home mcp_home(struct job *job, const struct scope *scope, const struct variable *variable)
{
    const char *name = get_text(job, variable->attributes, KEY_directory, NULL);
    int home = name ? name_index(mcp_home_names, name) : (int)mcp_usual_home(scope, variable);
    if (home < 0)
        fail(job, "\"directory\" must be parameters, local, own, global or declaration");
    return home;
}

const struct type *mcp_array_of(const struct type *type)
{
    type = type_resolve(type);
    if (type && type->kind == TYPE_DESCRIPTOR)
        type = type_resolve(type->target);
    return type && type->kind == TYPE_ARRAY ? type : NULL;
}

const struct type *mcp_element_of(const struct type *type)
{
    const struct type *holder = mcp_array_of(type);
    if (!holder && (type->kind == TYPE_DESCRIPTOR || type->kind == TYPE_PROCEDURE))
        holder = type;
    return holder ? type_resolve(holder->target) : type;
}

static int64_t class_by_name(const struct type *type)
{
    for (int64_t number = UC_OPERAND_48; type->name && number <= UC_LAST; number += 2) {
        const struct mcp_class *class = mcp_class(number, 0);
        if (class->type_kind == type->kind && same_text(class->type_name, type->name))
            return number;
    }
    return UC_INFO;
}

static int64_t scalar_class(const struct type *type)
{
    switch (type->kind) {
    case TYPE_INTEGER:
    case TYPE_FLOAT:
    case TYPE_BOOLEAN:
        return type_bits(&mcp_machine, type) > WORD_BITS ? UC_OPERAND_96 : UC_OPERAND_48;
    case TYPE_STRING:
        return UC_STRING;
    case TYPE_FILE:
        return UC_FILE;
    default:
        return class_by_name(type);
    }
}

static int64_t array_class(const struct type *element)
{
    if (element && (element->kind == TYPE_CHARACTER || same_text(element->name, "character")))
        return UC_STRING_DESCRIPTOR;
    int64_t class = element ? scalar_class(element) : UC_OPERAND_48;
    return class == UC_OPERAND_48   ? UC_SINGLE_DESCRIPTOR
           : class == UC_OPERAND_96 ? UC_DOUBLE_DESCRIPTOR
           : class == UC_STRING     ? UC_STRING_ARRAY
                                    : class;
}

static int64_t class_by_kind(const struct type *type, const struct type *element)
{
    if (type->kind == TYPE_ARRAY || type->kind == TYPE_DESCRIPTOR)
        return array_class(element);
    if (type->kind != TYPE_PROCEDURE)
        return scalar_class(type);
    return !element                       ? UC_SUBROUTINE
           : element->kind == TYPE_STRING ? UC_STRING_PROCEDURE
                                          : UC_FUNCTION;
}

struct keyword mcp_usual_class(const struct type *type)
{
    type = type_resolve(type);
    if (!type)
        return (struct keyword){.universal_class = UC_OPERAND_48};
    const struct type *element = mcp_element_of(type);
    int64_t named = type->kind == TYPE_FLOAT ? UC_INFO : class_by_name(type);
    bool real = element && element->kind == TYPE_FLOAT && scalar_class(element) == UC_OPERAND_48 &&
                class_by_name(element) == UC_INFO;
    return (struct keyword){.universal_class = named ? named : class_by_kind(type, element),
                            .subclass = real ? SC_REAL : 0};
}

int64_t mcp_usual_level(const struct scope *scope, int64_t around)
{
    enum { LEVELS = 32 };
    EACH (variable, scope->variables) {
        bool in_frame =
            variable->storage != STORAGE_STATIC && variable->storage != STORAGE_EXTERNAL;
        if (in_frame && variable->kind != VARIABLE_ENTRY &&
            expr_is(variable->location, EXPR_COUPLE) && variable->location->n[0] >= OUTER_LEVEL &&
            variable->location->n[0] < LEVELS)
            return variable->location->n[0];
    }
    return around + 1;
}

struct variable *mcp_declared_in(struct mcp_declarations *declarations, const struct scope *scope,
                                 const char *name)
{
    struct map *by_name = map_find_pointer(&declarations->items, scope);
    if (!by_name) {
        by_name = NEW(declarations->items.job, struct map);
        by_name->job = declarations->items.job;
        map_set_pointer(&declarations->items, scope, by_name);
        EACH (variable, scope->variables)
            if (variable->kind == VARIABLE_ENTRY && variable->name &&
                !map_find_text(by_name, variable->name))
                map_set_text(by_name, variable->name, variable);
    }
    return name ? map_find_text(by_name, name) : NULL;
}

struct variable *mcp_declaration(struct mcp_declarations *declarations,
                                 const struct scope *procedure)
{
    struct variable *found = NULL;
    for (const struct scope *scope = procedure; scope && !found; scope = scope->parent)
        found = mcp_declared_in(declarations, scope, procedure->name);
    return found;
}

variable_list mcp_declared_parameters(struct job *job, const struct scope *procedure,
                                      const struct variable *declaration)
{
    const struct type *signature = declaration ? type_resolve(declaration->type) : NULL;
    if (signature && signature->members.count)
        return signature->members;
    variable_list parameters = {0};
    const struct scope *around = procedure->parent;
    size_t procedures = 0;
    for (size_t i = 0; around->kind == SCOPE_UNIT && i < around->scopes.count && procedures < 2;
         i++)
        procedures += !mcp_is_found(around->scopes.items[i]);
    if (procedures == 1)
        EACH (variable, around->variables)
            if (variable->kind == VARIABLE_PARAMETER)
                APPEND(job, parameters, variable);
    return parameters;
}
