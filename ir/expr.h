// A size, bound, offset or location: a constant or a small expression. Addresses count bits.
//
// Expressions never change once made, and may be shared. NULL stands for "not known". Each has
// one text form, shown beside its operator, which the JSON form, the dump and diff all use.
#ifndef IR_EXPR_H
#define IR_EXPR_H

#include "ir/support/job.h"

struct module;
struct section;

enum expr_op {
    EXPR_CONSTANT, // -12
    EXPR_ADD,      // a + b
    EXPR_SUBTRACT, // a - b
    EXPR_MULTIPLY, // a * b

    // Addresses
    EXPR_AT,         // at("text", n0)        bit n0 of a section
    EXPR_SYMBOL,     // symbol("name", n0)    bit n0 from a symbol that lies in no section
    EXPR_FRAME,      // frame(n0, n1)         bit n1 of the stack frame n0 static links up
    EXPR_GLOBAL,     // global(n0)            bit n0 of the module's global frame
    EXPR_COUPLE,     // couple(n0, n1)        word n1 of the frame at lexical level n0
    EXPR_ARGUMENT,   // argument(n0, n1)      argument n1, from 1, of the frame n0 links up
    EXPR_DESCRIPTOR, // descriptor(n0, n1)    that argument's descriptor
    EXPR_OBJECT,     // object(n0)            bit n0 of the outermost aggregate being described
    EXPR_ADDRESS,    // address("name")       a variable, named as for EXPR_VALUE
    EXPR_POINTER,    // pointer(a)            where the machine's pointer at address a leads

    // Numbers known at run time
    EXPR_LOAD,          // load(a, n0)           the signed n0-bit integer at address a
    EXPR_LOAD_UNSIGNED, // load_unsigned(a, n0)
    EXPR_VALUE,         // value("a.b")          a variable or constant, as find_variable finds it
    EXPR_CALL,          // call(a)               the result of the code at address a

    EXPR_NATIVE, // native("name", n0, n1, n2)   defined in the format's page of the manual
};

struct expr {
    enum expr_op op;
    int64_t n[3]; // a constant is n[0]
    const struct expr *a, *b;
    const char *name;
    struct section *section;
};

// For example: expr_new(job, (struct expr){EXPR_FRAME, .n = {0, offset}}).
const struct expr *expr_new(struct job *job, struct expr expr) FRESH;
const struct expr *expr_constant(struct job *job, int64_t value) FRESH;
const struct expr *expr_at(struct job *job, struct section *section, int64_t offset) FRESH;

// These fold constants, drop `+ 0` and `* 1`, and give NULL if an operand is NULL.
const struct expr *expr_add(struct job *job, const struct expr *a, const struct expr *b);
const struct expr *expr_subtract(struct job *job, const struct expr *a, const struct expr *b);
const struct expr *expr_multiply(struct job *job, const struct expr *a, const struct expr *b);

static inline bool expr_is(const struct expr *expr, enum expr_op op)
{
    return expr && expr->op == op;
}

static inline int64_t expr_constant_or(const struct expr *expr, int64_t fallback)
{
    return expr_is(expr, EXPR_CONSTANT) ? expr->n[0] : fallback;
}

// Sections are compared by name, so the two may belong to different modules.
bool expr_equal(const struct expr *a, const struct expr *b);

// NULL is written "unknown". Names are quoted, with a backslash before `"` and `\`.
const char *expr_text(struct job *job, const struct expr *expr) FRESH;

// The reverse, for the sections of `module`. Fails with the place of a mistake.
const struct expr *expr_parse(struct job *job, const struct module *module, const char *text);

#endif
