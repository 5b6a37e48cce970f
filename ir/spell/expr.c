// The text form of expressions, both ways.
//
//     sum     = product {("+" | "-") product}
//     product = term {"*" term}
//     term    = number | "(" sum ")" | function "(" operands ")"
#include "ir/expr.h"
#include "ir/model.h"
#include "ir/support/buffer.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

// Operands: S a section, s a name, e an expression, n a number.
static const struct function {
    const char *name, *operands;
} functions[] = {
    [EXPR_AT] = {"at", "Sn"},
    [EXPR_SYMBOL] = {"symbol", "sn"},
    [EXPR_FRAME] = {"frame", "nn"},
    [EXPR_GLOBAL] = {"global", "n"},
    [EXPR_COUPLE] = {"couple", "nn"},
    [EXPR_ARGUMENT] = {"argument", "nn"},
    [EXPR_DESCRIPTOR] = {"descriptor", "nn"},
    [EXPR_OBJECT] = {"object", "n"},
    [EXPR_ADDRESS] = {"address", "s"},
    [EXPR_POINTER] = {"pointer", "e"},
    [EXPR_LOAD] = {"load", "en"},
    [EXPR_LOAD_UNSIGNED] = {"load_unsigned", "en"},
    [EXPR_VALUE] = {"value", "s"},
    [EXPR_CALL] = {"call", "e"},
    [EXPR_NATIVE] = {"native", "snnn"},
};

enum precedence { SUM, PRODUCT, TERM };

static void print(struct buffer *out, const struct expr *expr, enum precedence context);

static void print_quoted(struct buffer *out, const char *name)
{
    buffer_add_text(out, "\"");
    for (; *name; name++) {
        if (*name == '"' || *name == '\\')
            buffer_add_text(out, "\\");
        buffer_add(out, name, 1);
    }
    buffer_add_text(out, "\"");
}

static void print_function(struct buffer *out, const struct expr *expr)
{
    const struct function *function = &functions[expr->op];
    const int64_t *number = expr->n;
    buffer_add_text(out, function->name);
    for (const char *operand = function->operands; *operand; operand++) {
        buffer_add_text(out, operand == function->operands ? "(" : ", ");
        if (*operand == 'n')
            buffer_printf(out, "%" PRId64, *number++);
        else if (*operand == 'e')
            print(out, expr->a, SUM);
        else
            print_quoted(out, *operand == 'S' ? expr->section->name : expr->name);
    }
    buffer_add_text(out, ")");
}

static void print(struct buffer *out, const struct expr *expr, enum precedence context)
{
    if (!expr) {
        buffer_add_text(out, "unknown");
    } else if (expr->op == EXPR_CONSTANT) {
        buffer_printf(out, "%" PRId64, expr->n[0]);
    } else if (functions[expr->op].name) {
        print_function(out, expr);
    } else {
        enum precedence own = expr->op == EXPR_MULTIPLY ? PRODUCT : SUM;
        buffer_add_text(out, own < context ? "(" : "");
        print(out, expr->a, own);
        buffer_add_text(out, own == PRODUCT ? " * " : expr->op == EXPR_ADD ? " + " : " - ");
        print(out, expr->b, own + 1);
        buffer_add_text(out, own < context ? ")" : "");
    }
}

const char *expr_text(struct job *job, const struct expr *expr)
{
    struct buffer out = {.job = job};
    print(&out, expr, SUM);
    return buffer_text(&out);
}

struct parser {
    struct job *job;
    const struct module *module;
    const char *text, *next;
    unsigned terms;
};

static _Noreturn void expected(const struct parser *p, const char *what)
{
    fail(p->job, "expected %s at character %td of \"%.200s\"", what, p->next - p->text + 1,
         p->text);
}

static char peek(struct parser *p)
{
    while (isspace((unsigned char)*p->next))
        p->next++;
    return *p->next;
}

static bool accept(struct parser *p, char c)
{
    if (peek(p) != c)
        return false;
    p->next++;
    return true;
}

static void require(struct parser *p, char c)
{
    if (!accept(p, c))
        expected(p, (char[]){'\'', c, '\'', 0});
}

static int64_t parse_number(struct parser *p)
{
    char *end;
    errno = 0;
    int64_t number = strtoll(p->next, &end, 10);
    if (end == p->next || errno)
        expected(p, "a decimal number");
    p->next = end;
    return number;
}

static const char *parse_quoted(struct parser *p)
{
    struct buffer name = {.job = p->job};
    require(p, '"');
    for (; *p->next && *p->next != '"'; p->next++) {
        p->next += p->next[0] == '\\' && p->next[1];
        buffer_add(&name, p->next, 1);
    }
    require(p, '"');
    return buffer_text(&name);
}

static struct section *parse_section(struct parser *p)
{
    const char *name = parse_quoted(p);
    struct section *section = find_section(p->module, name);
    if (!section)
        fail(p->job, "no section is named \"%s\"", name);
    return section;
}

static const struct expr *parse_sum(struct parser *p);

static const struct expr *parse_operands(struct parser *p, enum expr_op op)
{
    struct expr expr = {.op = op};
    int64_t *number = expr.n;
    for (const char *operand = functions[op].operands; *operand; operand++) {
        require(p, operand == functions[op].operands ? '(' : ',');
        if (*operand == 'n')
            *number++ = parse_number(p);
        else if (*operand == 'e')
            expr.a = parse_sum(p);
        else if (*operand == 's')
            expr.name = parse_quoted(p);
        else
            expr.section = parse_section(p);
    }
    require(p, ')');
    return expr_new(p->job, expr);
}

static const struct expr *parse_term(struct parser *p)
{
    if (++p->terms > NESTING_LIMIT)
        fail(p->job, "an expression has more than the limit of %d terms", NESTING_LIMIT);
    if (accept(p, '(')) {
        const struct expr *inner = parse_sum(p);
        require(p, ')');
        return inner;
    }
    size_t length = strspn(p->next, "abcdefghijklmnopqrstuvwxyz_");
    if (!length)
        return expr_constant(p->job, parse_number(p));
    for (size_t op = 0; op < COUNT(functions); op++) {
        const char *name = functions[op].name;
        if (name && strlen(name) == length && !memcmp(name, p->next, length)) {
            p->next += length;
            return parse_operands(p, op);
        }
    }
    expected(p, "a number, or a function such as at, frame or value");
}

static const struct expr *parse_product(struct parser *p)
{
    const struct expr *left = parse_term(p);
    while (accept(p, '*'))
        left = expr_multiply(p->job, left, parse_term(p));
    return left;
}

static const struct expr *parse_sum(struct parser *p)
{
    const struct expr *left = parse_product(p);
    for (;;) {
        if (accept(p, '+'))
            left = expr_add(p->job, left, parse_product(p));
        else if (accept(p, '-'))
            left = expr_subtract(p->job, left, parse_product(p));
        else
            return left;
    }
}

const struct expr *expr_parse(struct job *job, const struct module *module, const char *text)
{
    if (!strcmp(text, "unknown"))
        return NULL;
    struct parser p = {job, module, text, text, 0};
    const struct expr *expr = parse_sum(&p);
    if (peek(&p))
        expected(&p, "an operator or the end");
    return expr;
}
