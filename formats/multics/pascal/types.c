#include "formats/multics/pascal/types.h"

#include "formats/multics/keys.h"

#include <inttypes.h>

enum { INTEGER_PRECISION = 35, REAL_PRECISION = 63 };

static const struct {
    int64_t code;
    enum type_kind kind;
    const char *name, *encoding;
    int64_t words, precision;
} simple_types[] = {
    {PASCAL_INTEGER, TYPE_INTEGER, "integer", NULL, 1, INTEGER_PRECISION},
    {PASCAL_REAL, TYPE_FLOAT, "real", "multics", 2, REAL_PRECISION},
    {PASCAL_CHAR, TYPE_CHARACTER, "char", NULL, 1, 0},
    {PASCAL_BOOLEAN, TYPE_BOOLEAN, "boolean", NULL, 1, 0},
    {PASCAL_TEXT, TYPE_FILE, "text", PASCAL_FILE_ENCODING, 2, 0},
};

struct type *pascal_simple_type(struct job *job, int64_t code)
{
    struct type *type = type_new(job, TYPE_OPAQUE);
    for (size_t i = 0; i < COUNT(simple_types); i++)
        if (simple_types[i].code == code) {
            type->kind = simple_types[i].kind;
            type->name = simple_types[i].name;
            type->encoding = simple_types[i].encoding;
            type->size = expr_constant(job, WORDS(simple_types[i].words));
            type->precision = simple_types[i].precision;
            return type;
        }
    type->name = format_text(job, "type %" PRId64, code);
    set_number(job, &type->attributes, KEY_type_code, code);
    return type;
}

int64_t pascal_simple_code(struct job *job, const struct type *type)
{
    if (type->kind == TYPE_OPAQUE)
        return get_number(job, type->attributes, KEY_type_code, -1);
    bool other_real = type->kind == TYPE_FLOAT && expr_constant_or(type->size, 0) != WORDS(2);
    if (type->target || type->is_unsigned || type->complex || type->scale || other_real)
        return -1;
    for (size_t i = 0; i < COUNT(simple_types); i++)
        if (simple_types[i].kind == type->kind &&
            (!type->encoding || same_text(type->encoding, simple_types[i].encoding)))
            return simple_types[i].code;
    return -1;
}

const struct type *without_width(const struct type *type)
{
    for (unsigned steps = 0; type && type->kind == TYPE_ALIAS && !type->name && type->size;
         type = type->target)
        if (++steps > NESTING_LIMIT)
            return NULL;
    return type;
}

const struct type *pascal_host_type(const struct type *type)
{
    for (unsigned steps = 0; type && (type->kind == TYPE_ALIAS || type->kind == TYPE_SUBRANGE);
         type = type->target)
        if (++steps > NESTING_LIMIT)
            return NULL;
    return type;
}

int64_t unpacked_bits(const struct type *type)
{
    type = pascal_host_type(type);
    switch (type ? type->kind : TYPE_OPAQUE) {
    case TYPE_INTEGER:
    case TYPE_CHARACTER:
    case TYPE_BOOLEAN:
    case TYPE_ENUMERATION:
        return WORD;
    case TYPE_POINTER:
        return WORDS(2);
    default:
        return 0;
    }
}

int64_t pascal_set_length(const struct type *set)
{
    const struct type *base = type_resolve(set->target), *host = pascal_host_type(base);
    int64_t greatest = PASCAL_SET_BITS - 1;
    if (host && host->kind == TYPE_BOOLEAN)
        greatest = 1;
    if (host && host->kind == TYPE_ENUMERATION)
        greatest = (int64_t)host->members.count - 1;
    if (base && base->kind == TYPE_SUBRANGE)
        greatest = expr_constant_or(base->upper, greatest);
    return greatest >= 0 && greatest < PASCAL_SET_BITS ? greatest + 1 : PASCAL_SET_BITS;
}

int64_t pascal_set_bits(int64_t length)
{
    return length <= WORDS(2) ? round_up(length, WORD) : PASCAL_SET_BITS;
}

int64_t pascal_size_of(const struct type *type, int64_t bits)
{
    const struct type *host = pascal_host_type(type);
    if (!host || bits <= 0)
        return 0;
    if (host->kind == TYPE_INTEGER && !host->is_unsigned)
        return bits - (WORD - INTEGER_PRECISION);
    return host->kind == TYPE_FLOAT ? REAL_PRECISION : round_up(bits, BYTE);
}

enum units pascal_array_units(const struct type *array)
{
    if (expr_is(array->dimensions.items[0]->lower, EXPR_CONSTANT))
        return UNITS_BYTE;
    return array->packed ? UNITS_BIT : UNITS_WORD; // as the caller's descriptor has them
}

struct case_sets usual_case_sets(const struct type *tag)
{
    struct case_sets sets = {0, PASCAL_SET_BITS / WORD};
    const struct type *type = type_resolve(tag), *host = pascal_host_type(tag);
    int64_t span;
    if (host && host->kind == TYPE_BOOLEAN)
        sets.words = 1;
    if (!type || type->kind != TYPE_SUBRANGE || !expr_is(type->lower, EXPR_CONSTANT) ||
        !expr_is(type->upper, EXPR_CONSTANT))
        return sets;
    sets.first = type->lower->n[0];
    if (!__builtin_sub_overflow(type->upper->n[0], sets.first, &span) && span >= 0 &&
        span < PASCAL_SET_BITS)
        sets.words = span / WORD + 1;
    return sets;
}

bool has_pascal_nodes(struct job *job, const struct unit *unit)
{
    const char *form = get_text(job, unit->attributes, KEY_symbol_nodes, NULL);
    return form ? same_text(form, "pascal") : unit->language == LANGUAGE_PASCAL;
}
