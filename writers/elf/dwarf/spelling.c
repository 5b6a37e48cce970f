// Names for types that have none of their own, much as a programmer would write them: in the manner
// of Pascal for the languages of its family, and otherwise in that of PL/I.
#include "ir/spell/names.h"
#include "writers/elf/dwarf/dwarf.h"

#include <inttypes.h>
#include <string.h>

enum { DEEPEST = 4, MOST_DIMENSIONS = 8 };

struct speller {
    struct buffer out;
    enum language language;
    bool like_pascal;
    unsigned word_bits;
    unsigned depth;
};

static void spell(struct speller *s, const struct type *type);

static void say(struct speller *s, const char *text)
{
    buffer_add_text(&s->out, text);
}

static void spell_number(struct speller *s, const struct expr *expr)
{
    if (expr_is(expr, EXPR_CONSTANT))
        buffer_printf(&s->out, "%" PRId64, expr->n[0]);
    else
        say(s, expr_is(expr, EXPR_VALUE) ? expr->name : "*");
}

static void spell_length(struct speller *s, const char *word, const struct type *type)
{
    say(s, word);
    if (s->like_pascal && !type->length)
        return;
    say(s, "(");
    spell_number(s, type->length);
    say(s, type->varying && !s->like_pascal ? ") varying" : ")");
    // gdb would take char(*) or char(n) alone for C++, and print char* or char (n).
    if (!type->varying && !s->like_pascal && !expr_is(type->length, EXPR_CONSTANT))
        say(s, type->packed ? " unaligned" : " aligned");
}

static void spell_arithmetic(struct speller *s, const char *words, const struct type *type)
{
    buffer_printf(&s->out, "%s%s", type->complex ? "complex " : "", words);
    if (type->scale)
        buffer_printf(&s->out, "(%" PRId64 ",%" PRId64 ")", type->precision, type->scale);
    else if (type->precision)
        buffer_printf(&s->out, "(%" PRId64 ")", type->precision);
    say(s, type->is_unsigned ? " unsigned" : "");
}

static void spell_bound(struct speller *s, const struct type *index, const struct expr *bound)
{
    index = type_resolve(index);
    int64_t value = expr_constant_or(bound, -1);
    if (index && index->kind == TYPE_ENUMERATION && (uint64_t)value < index->members.count) {
        const struct variable *constant = index->members.items[value];
        if (constant->name && expr_equal(constant->value, bound)) {
            say(s, constant->name);
            return;
        }
    }
    if (index && index->kind == TYPE_CHARACTER && !index->encoding && value >= ' ' && value <= '~')
        buffer_printf(&s->out, "'%c'", (int)value);
    else
        spell_number(s, bound);
}

static void spell_range(struct speller *s, const struct type *index, const struct expr *lower,
                        const struct expr *upper)
{
    spell_bound(s, index, lower);
    say(s, s->like_pascal ? ".." : ":");
    spell_bound(s, index, upper);
}

static void spell_array(struct speller *s, const struct type *type)
{
    say(s, !s->like_pascal ? "(" : type->packed ? "packed array [" : "array [");
    EACH (dimension, type->dimensions) {
        say(s, dimension_index ? "," : "");
        if (dimension_index == MOST_DIMENSIONS) {
            say(s, "...");
            break;
        }
        spell_range(s, dimension->index, dimension->lower, dimension->upper);
    }
    say(s, s->like_pascal ? "] of " : ") ");
    spell(s, type->target);
}

static void spell_with_target(struct speller *s, const struct type *type, const char *alone,
                              const char *before)
{
    say(s, type->target ? before : alone);
    if (type->target)
        spell(s, type->target);
}

static void spell_kind(struct speller *s, const struct type *type)
{
    bool pascal = s->like_pascal;
    bool fortran = s->language == LANGUAGE_FORTRAN;
    switch (type->kind) {
    case TYPE_INTEGER:
        if ((pascal || fortran) && !type->scale && !type->complex)
            say(s, type->is_unsigned ? "unsigned integer" : "integer");
        else
            spell_arithmetic(s, "fixed bin", type);
        break;
    case TYPE_FLOAT:
        if (pascal && !type->complex)
            say(s, "real");
        else
            spell_arithmetic(s, "float bin", type);
        break;
    case TYPE_DECIMAL:
        spell_arithmetic(
            s, type->encoding && strstr(type->encoding, "float") ? "float dec" : "fixed dec", type);
        break;
    case TYPE_STRING:
        spell_length(s, pascal ? "string" : "char", type);
        break;
    case TYPE_BITS:
        spell_length(s, "bit", type);
        break;
    case TYPE_AREA:
        spell_length(s, "area", type);
        break;
    case TYPE_PICTURE:
        buffer_printf(&s->out, "picture \"%s\"", type->picture ? type->picture : "");
        break;
    case TYPE_POINTER:
        spell_with_target(s, type, "pointer", s->language == LANGUAGE_PASCAL ? "^" : "pointer to ");
        say(s, type->packed && !pascal ? " unaligned" : "");
        break;
    case TYPE_OFFSET:
        spell_with_target(s, type, "offset", "offset to ");
        break;
    case TYPE_FILE:
        spell_with_target(s, type, "file", "file of ");
        break;
    case TYPE_DESCRIPTOR:
        spell_with_target(s, type, "descriptor", "descriptor for ");
        break;
    case TYPE_SET:
        spell_with_target(s, type, "set", "set of ");
        break;
    case TYPE_ALIAS:
        spell(s, type->target);
        break;
    case TYPE_ARRAY:
        spell_array(s, type);
        break;
    case TYPE_SUBRANGE:
        if (s->language == LANGUAGE_MESA && !expr_constant_or(type->lower, -1) &&
            expr_constant_or(type->upper, 0) == (int64_t)low_bits(s->word_bits))
            say(s, "CARDINAL");
        else
            spell_range(s, type->target, type->lower, type->upper);
        break;
    case TYPE_PROCEDURE:
        say(s, pascal ? "procedure" : "entry");
        break;
    case TYPE_RECORD:
        say(s, pascal ? "record" : "structure");
        break;
    case TYPE_BOOLEAN:
        say(s, fortran ? "logical" : "boolean");
        break;
    default:
        say(s, type->kind == TYPE_CHARACTER ? "char" : type_kind_names[type->kind]);
    }
}

static void spell(struct speller *s, const struct type *type)
{
    if (!type || (type->name && *type->name)) {
        say(s, type ? type->name : UNKNOWN_TYPE);
    } else if (s->depth == DEEPEST) {
        say(s, "...");
    } else {
        s->depth++;
        spell_kind(s, type);
        s->depth--;
    }
}

const char *spell_type(struct unit_writer *u, const struct type *type)
{
    enum language language = u->unit->language;
    struct speller s = {
        {.job = u->job},
        language,
        language == LANGUAGE_PASCAL || language == LANGUAGE_MESA || language == LANGUAGE_ALGOL,
        u->machine->word_bits,
    };
    spell(&s, type);
    return buffer_text(&s.out);
}
