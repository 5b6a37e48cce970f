// An item's keyword and dimensions, from its type.
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "ir/spell/names.h"
#include "writers/mcp/writer.h"

static void warn_of_subclass(struct mcp_writer *w, const struct type *type)
{
    const struct type *element = mcp_element_of(type);
    if (w->warned_of_subclasses || get_value(type->attributes, KEY_subclass) || !element ||
        (element->kind != TYPE_INTEGER && element->kind != TYPE_BOOLEAN))
        return;
    w->warned_of_subclasses = true;
    warn(w->job, "integers and Booleans become plain operands, for their subclasses are not "
                 "published; a type's attribute \"subclass\" gives one");
}

// An entry with an intrinsic's name is that intrinsic, unless its type names a class.
static struct keyword usual_keyword(struct job *job, const struct variable *variable,
                                    const struct type *type)
{
    if (variable->kind != VARIABLE_ENTRY)
        return mcp_usual_class(type);
    if (type && type->kind != TYPE_PROCEDURE)
        fail(job, "the type of an entry must be a procedure");
    if (!(type && type->name) && variable->name && mcp_intrinsic_named(job, variable->name) >= 0)
        return (struct keyword){UC_INTRINSIC_FUNCTION, SC_REAL, 0};
    return type ? mcp_usual_class(type) : (struct keyword){.universal_class = UC_SUBROUTINE};
}

struct keyword mcp_item_keyword(struct mcp_writer *w, const struct variable *variable)
{
    struct job *job = w->job;
    const struct type *type = type_resolve(variable->type);
    struct keyword keyword = usual_keyword(job, variable, type);
    if (type) {
        keyword.universal_class =
            get_number(job, type->attributes, KEY_universal_class, keyword.universal_class);
        keyword.subclass = get_number(job, type->attributes, KEY_subclass, keyword.subclass);
        if (keyword.universal_class == UC_INFO && !get_value(type->attributes, KEY_universal_class))
            fail(job, "BindInfo has no class for this %s type", type_kind_names[type->kind]);
        warn_of_subclass(w, type);
    }
    if (variable->passing == PASSING_NAME || variable->passing == PASSING_REFERENCE)
        keyword.universal_class |= UC_BY_NAME;
    if (keyword.universal_class == UC_INFO)
        fail(job, "an item cannot have class 0");
    return keyword;
}

// 0 unless both bounds are constants.
static int64_t dimension_size(const struct dimension *dimension)
{
    int64_t span;
    if (!expr_is(dimension->lower, EXPR_CONSTANT) || !expr_is(dimension->upper, EXPR_CONSTANT) ||
        __builtin_sub_overflow(dimension->upper->n[0], dimension->lower->n[0], &span))
        return 0;
    return span >= 0 && span < INT64_MAX ? span + 1 : 0;
}

void mcp_lower_dimensions(struct job *job, const struct variable *variable, entry_list *entries)
{
    const struct type *array = mcp_array_of(variable->type);
    if (!array)
        return;
    struct image sizes = mcp_no_words();
    EACH (dimension, array->dimensions)
        if (dimension_size(dimension))
            mcp_append(job, &sizes, mcp_integer_word(job, dimension_size(dimension)));
    bool sized = sizes.count == array->dimensions.count;
    enum subclass count = get_flag(job, array->attributes, KEY_without_lower_bounds)
                              ? SC_UNBOUNDED_DIMENSIONS
                              : SC_DIMENSIONS;
    if (!sized || !get_flag(job, variable->origin, KEY_uncounted_dimensions))
        APPEND(job, *entries, mcp_word_leaf(job, count, SLOT_COUNT, array->dimensions.count));
    if (sized)
        APPEND(job, *entries, mcp_leaf(job, SC_DIMENSION_SIZES, SLOT_SIZES, sizes));
}
