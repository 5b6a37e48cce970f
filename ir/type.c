#include "ir/type.h"

#include "ir/model.h"

struct type *type_new(struct job *job, enum type_kind kind)
{
    struct type *type = NEW(job, struct type);
    type->kind = kind;
    return type;
}

struct dimension *add_dimension(struct job *job, struct type *array, const struct expr *lower,
                                const struct expr *upper)
{
    struct dimension *dimension = NEW(job, struct dimension);
    dimension->lower = lower;
    dimension->upper = upper;
    APPEND(job, array->dimensions, dimension);
    return dimension;
}

struct variable *add_variable(struct job *job, variable_list *list, enum variable_kind kind,
                              const char *name)
{
    struct variable *variable = NEW(job, struct variable);
    variable->kind = kind;
    variable->name = name;
    APPEND(job, *list, variable);
    return variable;
}

const struct type *type_resolve(const struct type *type)
{
    for (unsigned steps = 0; type && type->kind == TYPE_ALIAS; type = type->target)
        if (++steps > NESTING_LIMIT)
            return NULL;
    return type;
}

// Sizes are -1 when unknown, and stay so through this arithmetic. So does an absurd one.
static const int64_t size_limit = INT64_C(1) << 52;

static int64_t plus(int64_t a, int64_t b)
{
    return a < 0 || b < 0 || a > size_limit || b > size_limit - a ? -1 : a + b;
}

static int64_t times(int64_t a, int64_t b)
{
    return a < 0 || b < 0 || (b && a > size_limit / b) ? -1 : a * b;
}

static int64_t extent(const struct dimension *dimension)
{
    int64_t span;
    if (!expr_is(dimension->lower, EXPR_CONSTANT) || !expr_is(dimension->upper, EXPR_CONSTANT) ||
        __builtin_sub_overflow(dimension->upper->n[0], dimension->lower->n[0], &span))
        return -1;
    return span < 0 ? 0 : plus(span, 1);
}

// Types may share their parts, or contain themselves in a damaged file, so the walk has a budget.
struct measure {
    const struct machine *machine;
    unsigned depth, steps;
    bool remember;
};

enum { STEP_LIMIT = 1 << 16 };

static int64_t measure(struct measure *m, const struct type *type);

static int64_t stride(struct measure *m, const struct type *array, size_t index)
{
    int64_t factor = 1;
    for (size_t i = index; i < array->dimensions.count; i++) {
        const struct dimension *dimension = array->dimensions.items[i];
        if (i > index)
            factor = times(factor, extent(dimension));
        if (dimension->stride)
            return times(factor, expr_constant_or(dimension->stride, -1));
    }
    return times(factor, measure(m, array->target));
}

static int64_t measure_parts(struct measure *m, const struct type *type)
{
    int64_t size = 0;
    if (type->kind == TYPE_ARRAY) {
        EACH (dimension, type->dimensions) {
            int64_t span = times(extent(dimension), stride(m, type, dimension_index));
            if (span < 0)
                return -1;
            size = span > size ? span : size;
        }
        return size;
    }
    EACH (member, type->members) {
        int64_t offset = member->offset ? expr_constant_or(member->offset, -1) : 0;
        int64_t end = plus(offset, measure(m, member->type));
        if (end < 0)
            return -1;
        size = end > size ? end : size;
    }
    return size;
}

static int64_t measure_kind(struct measure *m, const struct type *type)
{
    int64_t length = expr_constant_or(type->length, -1);
    int64_t count_bits = type->varying ? m->machine->word_bits : 0;
    switch (type->kind) {
    case TYPE_STRING:
    case TYPE_PICTURE:
        return plus(count_bits, times(length, m->machine->byte_bits));
    case TYPE_BITS:
        return plus(count_bits, length);
    case TYPE_AREA:
        return times(length, m->machine->word_bits);
    case TYPE_ALIAS:
    case TYPE_SUBRANGE:
        return measure(m, type->target);
    case TYPE_RECORD:
    case TYPE_VARIANTS:
    case TYPE_ARRAY:
        if (m->remember && !type->measured)
            ((struct type *)type)->measured = measure_parts(m, type) + 2;
        return type->measured ? type->measured - 2 : measure_parts(m, type);
    default:
        return -1;
    }
}

static int64_t measure(struct measure *m, const struct type *type)
{
    if (!type || m->depth > NESTING_LIMIT || (!m->remember && ++m->steps > STEP_LIMIT))
        return -1;
    if (type->size)
        return plus(expr_constant_or(type->size, -1), 0);
    m->depth++;
    int64_t size = measure_kind(m, type);
    m->depth--;
    return size;
}

int64_t type_bits(const struct machine *machine, const struct type *type)
{
    return measure(&(struct measure){.machine = machine}, type);
}

void remember_size(const struct machine *machine, struct type *type)
{
    measure_kind(&(struct measure){machine, .remember = true}, type);
}

int64_t dimension_stride(const struct machine *machine, const struct type *array, size_t index)
{
    return stride(&(struct measure){.machine = machine}, array, index);
}
