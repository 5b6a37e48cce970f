// Cells: places, amounts and addresses in the machine's own units and radix.
#include "ir/spell/handles.h"
#include "ir/support/text.h"
#include "writers/dump/dumper.h"

#include <inttypes.h>

const char *join_words(struct job *job, const char *const *words, size_t count)
{
    struct buffer text = {.job = job};
    for (size_t i = 0; i < count; i++) {
        if (!words[i] || !*words[i])
            continue;
        buffer_add_text(&text, text.size ? " " : "");
        buffer_add_text(&text, words[i]);
    }
    return text.size ? buffer_text(&text) : NULL;
}

const char *after(struct job *job, const char *lead, const char *text)
{
    return text ? WORDS(job, lead, text) : NULL;
}

const char *amount_phrase(const struct dumper *d, const char *lead, int64_t bits)
{
    return bits ? after(d->job, lead, offset_text(d->job, d->machine, bits)) : NULL;
}

const char *range_phrase(const struct dumper *d, const struct range *range)
{
    if (!range->section)
        return NULL;
    return WORDS(d->job, location_text(d->job, d->machine, range->section, range->offset),
                 amount_phrase(d, "size", range->size));
}

static const char *displaced(const struct dumper *d, const char *base, int64_t bits)
{
    return format_text(d->job, "%s%s%s", base, bits < 0 ? "" : "+",
                       offset_text(d->job, d->machine, bits));
}

static const char *linked(const struct dumper *d, const char *base, int64_t links)
{
    return links ? format_text(d->job, "%s^%" PRId64, base, links) : base;
}

const char *address_phrase(const struct dumper *d, const struct expr *expr)
{
    struct job *job = d->job;
    if (!expr)
        return NULL;
    switch (expr->op) {
    case EXPR_AT:
        return location_text(job, d->machine, expr->section, expr->n[0]);
    case EXPR_SYMBOL:
        return expr->n[0] ? displaced(d, expr->name, expr->n[0]) : expr->name;
    case EXPR_FRAME:
        return displaced(d, linked(d, "frame", expr->n[0]), expr->n[1]);
    case EXPR_GLOBAL:
        return displaced(d, "global", expr->n[0]);
    case EXPR_OBJECT:
        return displaced(d, "object", expr->n[0]);
    case EXPR_COUPLE:
        return couple_text(job, expr->n[0], expr->n[1]);
    case EXPR_ARGUMENT:
        return format_text(job, "%s %" PRId64, linked(d, "argument", expr->n[0]), expr->n[1]);
    case EXPR_ADDRESS:
        return format_text(job, "&%s", expr->name);
    case EXPR_POINTER:
        return format_text(job, "pointer(%s)", address_phrase(d, expr->a));
    case EXPR_ADD:
        if (expr->b->op == EXPR_CONSTANT)
            return displaced(d, address_phrase(d, expr->a), expr->b->n[0]);
        return format_text(job, "%s + %s bits", address_phrase(d, expr->a),
                           number_phrase(d, expr->b));
    default:
        return expr_text(job, expr);
    }
}

static const char *operand_phrase(const struct dumper *d, const struct expr *expr, bool binds)
{
    bool is_sum = expr->op == EXPR_ADD || expr->op == EXPR_SUBTRACT;
    const char *text = number_phrase(d, expr);
    return is_sum && binds ? format_text(d->job, "(%s)", text) : text;
}

const char *number_phrase(const struct dumper *d, const struct expr *expr)
{
    if (!expr)
        return NULL;
    switch (expr->op) {
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_MULTIPLY:
        return WORDS(d->job, operand_phrase(d, expr->a, expr->op == EXPR_MULTIPLY),
                     expr->op == EXPR_ADD        ? "+"
                     : expr->op == EXPR_SUBTRACT ? "-"
                                                 : "*",
                     operand_phrase(d, expr->b, expr->op != EXPR_ADD));
    case EXPR_LOAD:
    case EXPR_LOAD_UNSIGNED:
        return format_text(d->job, "%s%" PRId64 "@%s", expr->op == EXPR_LOAD ? "int" : "uint",
                           expr->n[0], address_phrase(d, expr->a));
    case EXPR_VALUE:
        return expr->name;
    case EXPR_CALL:
        return format_text(d->job, "call(%s)", address_phrase(d, expr->a));
    default:
        return address_phrase(d, expr);
    }
}

const char *words_phrase(const struct dumper *d, const struct image *image, size_t first,
                         size_t count)
{
    struct buffer text = {.job = d->job};
    add_words(&text, d->machine, image, first, count);
    return text.size ? buffer_text(&text) : NULL;
}

const char *handle_phrase(const struct dumper *d, const void *entity, const char *name)
{
    const struct handle *handle = map_find_pointer(&d->handles, entity);
    return handle ? handle->text : name;
}
