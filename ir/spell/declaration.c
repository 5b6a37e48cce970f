#include "ir/spell/declaration.h"

#include "ir/spell/names.h"
#include "ir/support/text.h"

#include <inttypes.h>

static void add_expr(const struct declarer *d, const struct expr *expr)
{
    if (!expr)
        buffer_add_text(d->out, "*");
    else
        buffer_add_text(d->out,
                        d->spell ? d->spell(d->context, expr) : expr_text(d->out->job, expr));
}

static void add_bounds(const struct declarer *d, const struct expr *lower, const struct expr *upper)
{
    add_expr(d, lower);
    buffer_add_text(d->out, "..");
    add_expr(d, upper);
}

static void add_dimensions(const struct declarer *d, const struct type *array)
{
    EACH (dimension, array->dimensions) {
        buffer_add_text(d->out, dimension_index ? ", " : " [");
        if (dimension->index) {
            declare_use(d, dimension->index);
            buffer_add_text(d->out, ": ");
        }
        add_bounds(d, dimension->lower, dimension->upper);
        if (dimension->stride) {
            buffer_add_text(d->out, " by ");
            add_expr(d, dimension->stride);
        }
    }
    buffer_add_text(d->out, array->dimensions.count ? "]" : "");
}

static void add_extents(const struct declarer *d, const struct type *type)
{
    struct buffer *out = d->out;
    if (type->length || type->kind == TYPE_STRING || type->kind == TYPE_BITS) {
        buffer_add_text(out, "(");
        add_expr(d, type->length);
        buffer_add_text(out, ")");
    }
    if (type->scale)
        buffer_printf(out, "(%" PRId64 ", %" PRId64 ")", type->precision, type->scale);
    else if (type->precision)
        buffer_printf(out, "(%" PRId64 ")", type->precision);
    if (type->picture)
        buffer_printf(out, " \"%s\"", type->picture);
    if (type->kind == TYPE_OFFSET && type->lower) {
        buffer_add_text(out, " in ");
        add_expr(d, type->lower);
    } else if (type->lower || type->upper) {
        buffer_add_text(out, " ");
        add_bounds(d, type->lower, type->upper);
    }
    if (type->bias)
        buffer_printf(out, " bias %" PRId64, type->bias);
    if (type->tag)
        buffer_printf(out, " on %s", type->tag);
}

static void add_qualities(const struct declarer *d, const struct type *type)
{
    struct buffer *out = d->out;
    buffer_add_text(out, type->is_unsigned ? " unsigned" : "");
    buffer_add_text(out, type->complex ? " complex" : "");
    buffer_add_text(out, type->varying ? " varying" : "");
    buffer_add_text(out, type->packed ? " packed" : "");
    if (type->encoding)
        buffer_printf(out, " %s", type->encoding);
    if (type->size) {
        buffer_add_text(out, " size ");
        add_expr(d, type->size);
    }
}

static const char *target_word(enum type_kind kind)
{
    return kind == TYPE_POINTER || kind == TYPE_OFFSET ? " to "
           : kind == TYPE_PROCEDURE                    ? " returning "
                                                       : " of ";
}

void declare_type(const struct declarer *d, const struct type *type)
{
    buffer_add_text(d->out, type_kind_names[type->kind]);
    add_extents(d, type);
    add_dimensions(d, type);
    add_qualities(d, type);
    if (type->target) {
        buffer_add_text(d->out, target_word(type->kind));
        declare_use(d, type->target);
    }
}

void declare_use(const struct declarer *d, const struct type *type)
{
    const char *word = type ? d->abbreviate(d->context, type) : UNKNOWN_TYPE;
    if (word) {
        buffer_add_text(d->out, word);
        return;
    }
    if (type->name)
        buffer_printf(d->out, "%s = ", type->name);
    declare_type(d, type);
}

enum { SPELLED_PARTS = 4 }; // which also ends a cycle

static const char *name_or_ellipsis(void *context, const struct type *type)
{
    int *parts = context;
    return type->name ? type->name : ++*parts > SPELLED_PARTS ? "..." : NULL;
}

const char *type_text(struct job *job, const struct type *type)
{
    struct buffer text = {.job = job};
    int parts = 0;
    if (!type)
        return UNKNOWN_TYPE;
    if (type->name)
        buffer_printf(&text, "%s = ", brief(job, type->name));
    declare_type(&(struct declarer){&text, name_or_ellipsis, NULL, &parts}, type);
    return buffer_text(&text);
}
