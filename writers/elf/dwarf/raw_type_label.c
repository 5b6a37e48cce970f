// What a raw type tells the gdb script, whose Python sees names but no attributes of ours.
// "Raw types" in docs/elf.md is the contract.
#include "ir/spell/names.h"
#include "writers/elf/dwarf/dwarf.h"

#include <ctype.h>
#include <inttypes.h>

static void tell_number(struct buffer *facts, const char *key, int64_t number)
{
    if (number)
        buffer_printf(facts, " %s=%" PRId64, key, number);
}

static void tell_constant(struct buffer *facts, const char *key, const struct expr *expr)
{
    if (expr_is(expr, EXPR_CONSTANT))
        buffer_printf(facts, " %s=%" PRId64, key, expr->n[0]);
}

static void tell_text(struct buffer *facts, const char *key, const char *text)
{
    if (!text)
        return;
    buffer_printf(facts, " %s=", key);
    for (; *text; text++)
        if (isalnum((uint8_t)*text) || *text == '.' || *text == '_' || *text == '-')
            buffer_add(facts, text, 1);
        else
            buffer_printf(facts, "%%%02X", (uint8_t)*text);
}

static void tell_dimensions(struct unit_writer *u, struct buffer *facts, const struct type *array)
{
    struct buffer list = {.job = u->job};
    EACH (dimension, array->dimensions) {
        int64_t stride = dimension_stride(u->machine, array, dimension_index);
        if (!expr_is(dimension->lower, EXPR_CONSTANT) ||
            !expr_is(dimension->upper, EXPR_CONSTANT) || stride < 0)
            return;
        buffer_printf(&list, "%s%" PRId64 ":%" PRId64 ":%" PRId64, dimension_index ? "," : "",
                      dimension->lower->n[0], dimension->upper->n[0], stride);
    }
    buffer_printf(facts, " dimensions=%s", buffer_text(&list));
}

// The least and greatest members of a set, as far as its element type tells them.
static void tell_members(struct buffer *facts, const struct type *set, const struct type *element)
{
    const struct expr *lower = element->lower, *upper = element->upper;
    if (element->kind == TYPE_ENUMERATION && element->members.count) {
        lower = element->members.items[0]->value;
        upper = element->members.items[element->members.count - 1]->value;
    }
    tell_constant(facts, "lower", set->lower ? set->lower : lower);
    tell_constant(facts, "upper", upper);
    tell_number(facts, "upper", !upper && element->kind == TYPE_BOOLEAN);
}

const char *printer_facts(struct unit_writer *u, const struct shape *shape, int64_t bit)
{
    const struct type *base = shape->base;
    bool subrange = shape->type->kind == TYPE_SUBRANGE;
    struct buffer facts = {.job = u->job};
    buffer_printf(&facts, "objlift machine=%s kind=%s", u->machine->name,
                  type_kind_names[base->kind == TYPE_SUBRANGE ? TYPE_INTEGER : base->kind]);
    tell_text(&facts, "encoding", shape->type->encoding ? shape->type->encoding : base->encoding);
    tell_number(&facts, "bit", bit);
    if (shape->bits >= 0)
        buffer_printf(&facts, " size=%" PRId64, shape->bits);
    tell_constant(&facts, "length", base->length);
    tell_number(&facts, "varying", base->varying);
    tell_number(&facts, "unsigned", subrange ? !shape->is_signed : base->is_unsigned);
    tell_number(&facts, "complex", base->complex);
    tell_number(&facts, "precision", base->precision);
    tell_number(&facts, "scale", base->scale);
    tell_text(&facts, "picture", base->picture);
    tell_number(&facts, "bias", shape->type->bias);
    if (base->kind == TYPE_SET)
        tell_members(&facts, base, entry_of(u, base->target)->shape.type);
    if (base->kind == TYPE_ARRAY)
        tell_dimensions(u, &facts, base);
    return buffer_text(&facts);
}
