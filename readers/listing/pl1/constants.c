// Constant expressions in extents and initial values.
#include "readers/listing/pl1/layout.h"

enum { GREATEST = INT32_MAX, MOST_STEPS = 1000 };

struct evaluation {
    struct program *program;
    const struct source_block *block;
    bool named, failed;
    int steps;
};

static int64_t sum(struct evaluation *e, struct tokens *t);

static int64_t give_up(struct evaluation *e)
{
    e->failed = true;
    return 0;
}

// A static variable that the program never sets is listed as a constant too.
static int64_t value_of_name(struct evaluation *e, const char *name)
{
    struct tokens value;
    const char *replacement = map_find_text(&e->program->replacements, name);
    const struct listed_name *listed = visible_name(e->program, name, e->block);
    struct statement *statement;
    if (listed && listed->class == NAME_CONSTANT && !listed->array &&
        begins_with(listed->type, "fixed bin")) {
        const char *initial = declaration_of(e->program, listed, &statement)->is.initial;
        e->named = true;
        value = token_at(initial ? initial : "");
    } else {
        value = token_at(replacement ? replacement : "");
    }
    int64_t number = sum(e, &value);
    return value.kind == ')' || value.kind == ';' ? number : give_up(e);
}

static int64_t operand(struct evaluation *e, struct tokens *t)
{
    struct tokens first = *t;
    if (e->failed || ++e->steps > MOST_STEPS)
        return give_up(e);
    advance(t);
    if (first.kind == '-' || first.kind == '+')
        return first.kind == '-' ? -operand(e, t) : operand(e, t);
    if (first.kind == TOKEN_NUMBER && whole_number(first.text, 10) >= 0)
        return whole_number(first.text, 10);
    if (first.kind == '(') {
        int64_t value = sum(e, t);
        return skip_token(t, ')') ? value : give_up(e);
    }
    if (is_word(&first, "divide") && t->kind == '(') {
        struct tokens inside = token_at(t->text.end);
        skip_brackets(t);
        int64_t dividend = sum(e, &inside),
                divisor = skip_token(&inside, ',') ? sum(e, &inside) : 0;
        return divisor && inside.kind == ',' ? dividend / divisor : give_up(e);
    }
    if (first.kind != TOKEN_NAME || t->kind == '(')
        return give_up(e);
    return value_of_name(e, span_text(e->program->job, first.text));
}

static int64_t product(struct evaluation *e, struct tokens *t)
{
    int64_t value = operand(e, t);
    while (skip_token(t, '*')) {
        int64_t factor = operand(e, t);
        value = llabs(value) > GREATEST || llabs(factor) > GREATEST / 2048 ? give_up(e)
                                                                           : value * factor;
    }
    return value;
}

static int64_t sum(struct evaluation *e, struct tokens *t)
{
    int64_t value = product(e, t);
    while (!e->failed && (t->kind == '+' || t->kind == '-'))
        value += product(e, t);
    return value;
}

bool constant_at(struct program *program, const struct source_block *block, struct tokens *t,
                 int64_t *value, bool *named)
{
    struct evaluation e = {program, block};
    *value = sum(&e, t);
    *named |= e.named;
    return !e.failed && (t->kind == ')' || t->kind == ',' || t->kind == ':');
}
