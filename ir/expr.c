#include "ir/expr.h"

#include "ir/model.h"

#include <string.h>

const struct expr *expr_new(struct job *job, struct expr expr)
{
    struct expr *made = NEW(job, struct expr);
    *made = expr;
    return made;
}

const struct expr *expr_constant(struct job *job, int64_t value)
{
    const struct expr **recent = &job->constants[(uint64_t)value % COUNT(job->constants)];
    if (!*recent || (*recent)->n[0] != value)
        *recent = expr_new(job, (struct expr){EXPR_CONSTANT, .n = {value}});
    return *recent;
}

const struct expr *expr_at(struct job *job, struct section *section, int64_t offset)
{
    return expr_new(job, (struct expr){EXPR_AT, .n = {offset}, .section = section});
}

static const struct expr *combine(struct job *job, enum expr_op op, const struct expr *a,
                                  const struct expr *b)
{
    if (!a || !b)
        return NULL;
    int64_t identity = op == EXPR_MULTIPLY;
    if (b->op == EXPR_CONSTANT && b->n[0] == identity)
        return a;
    if (a->op == EXPR_CONSTANT && a->n[0] == identity && op != EXPR_SUBTRACT)
        return b;
    if (a->op == EXPR_CONSTANT && b->op == EXPR_CONSTANT) {
        int64_t result;
        bool overflow = op == EXPR_ADD        ? __builtin_add_overflow(a->n[0], b->n[0], &result)
                        : op == EXPR_SUBTRACT ? __builtin_sub_overflow(a->n[0], b->n[0], &result)
                                              : __builtin_mul_overflow(a->n[0], b->n[0], &result);
        if (!overflow)
            return expr_constant(job, result);
    }
    return expr_new(job, (struct expr){op, .a = a, .b = b});
}

const struct expr *expr_add(struct job *job, const struct expr *a, const struct expr *b)
{
    return combine(job, EXPR_ADD, a, b);
}

const struct expr *expr_subtract(struct job *job, const struct expr *a, const struct expr *b)
{
    return combine(job, EXPR_SUBTRACT, a, b);
}

const struct expr *expr_multiply(struct job *job, const struct expr *a, const struct expr *b)
{
    return combine(job, EXPR_MULTIPLY, a, b);
}

bool expr_equal(const struct expr *a, const struct expr *b)
{
    if (!a || !b || a == b)
        return a == b;
    return a->op == b->op && !memcmp(a->n, b->n, sizeof a->n) && same_text(a->name, b->name) &&
           same_text(a->section ? a->section->name : NULL, b->section ? b->section->name : NULL) &&
           expr_equal(a->a, b->a) && expr_equal(a->b, b->b);
}
