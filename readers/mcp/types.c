// An item's type, from its class, its subclass and its dimensions. Each class is a type with its
// name. Whatever holds a number has the encoding "mcp", so nothing takes it for two's complement.
#include "formats/mcp/keys.h"
#include "ir/schema.h"
#include "readers/mcp/reader.h"
#include "readers/readers.h"

#include <string.h>

enum { MOST_DIMENSIONS = 32 }; // twice what ALGOL allows

static struct type *sized_type(struct job *job, enum type_kind kind, const char *name,
                               const char *encoding, int64_t bits)
{
    struct type *type = type_new(job, kind);
    type->name = name;
    type->encoding = encoding;
    type->size = bits ? expr_constant(job, bits) : NULL;
    return type;
}

static struct type *element_type(struct job *job, enum element element, int64_t subclass)
{
    if (element == ELEMENT_IF_TYPED)
        element = subclass ? ELEMENT_SINGLE : ELEMENT_NONE;
    switch (element) {
    case ELEMENT_SINGLE:
        return sized_type(job, TYPE_FLOAT,
                          subclass == SC_REAL ? "real" : mcp_class(UC_OPERAND_48, 0)->type_name,
                          "mcp", WORD_BITS);
    case ELEMENT_DOUBLE:
        return sized_type(job, TYPE_FLOAT, mcp_class(UC_OPERAND_96, 0)->type_name, "mcp",
                          2 * WORD_BITS);
    case ELEMENT_CHARACTER: // of 4, 6 or 8 bits: the descriptor will say which
        return sized_type(job, TYPE_OPAQUE, "character", NULL, 0);
    case ELEMENT_STRING:
        return sized_type(job, TYPE_STRING, mcp_class(UC_STRING, 0)->type_name, "ebcdic", 0);
    default:
        return NULL;
    }
}

static struct type *class_type(struct job *job, struct keyword keyword, bool parameter)
{
    const struct mcp_class *class = mcp_class(keyword.universal_class, keyword.subclass);
    struct type *element = element_type(job, class->element, keyword.subclass);
    if (class->type_kind == TYPE_FLOAT || class->type_kind == TYPE_STRING)
        return element;
    bool one_word =
        class->type_kind == TYPE_DESCRIPTOR || (class->type_kind == TYPE_PROCEDURE && parameter);
    struct type *type =
        sized_type(job, class->type_kind, class->type_name ? class->type_name : "unlisted_class",
                   one_word ? "mcp" : NULL, one_word ? WORD_BITS : 0);
    type->target = element;
    return type;
}

static bool holds_counts(const struct mcp_entry *entry, int64_t most)
{
    int64_t number;
    for (size_t i = 0; i < entry->words.count; i++)
        if (!mcp_integer(image_unit(&entry->words, i), &number) || number < 1 || number > most)
            return false;
    return entry->words.count && entry->words.count <= MOST_DIMENSIONS;
}

// BindInfo has no lower bounds. A size is given as the bounds that the descriptor has, from 0.
static struct type *array_type(struct job *job, struct mcp_entry *item, struct value **origin)
{
    struct mcp_entry *count = mcp_child(item, SC_DIMENSIONS);
    struct mcp_entry *sizes = mcp_child(item, SC_DIMENSION_SIZES);
    if (!count)
        count = mcp_child(item, SC_UNBOUNDED_DIMENSIONS);
    if (count && !(count->words.count == 1 && holds_counts(count, MOST_DIMENSIONS)))
        return NULL;
    if (sizes && (!holds_counts(sizes, INT64_MAX) ||
                  (count && image_unit(&count->words, 0) != sizes->words.count)))
        sizes = NULL;
    if (!count && !sizes)
        return NULL;

    struct type *array = type_new(job, TYPE_ARRAY);
    size_t dimensions = count ? image_unit(&count->words, 0) : sizes->words.count;
    for (size_t i = 0; i < dimensions; i++)
        add_dimension(job, array, sizes ? expr_constant(job, 0) : NULL,
                      sizes ? expr_constant(job, image_unit(&sizes->words, i) - 1) : NULL);
    if (sizes)
        sizes->slot = SLOT_SIZES;
    if (count)
        count->slot = SLOT_COUNT;
    set_flag(job, &array->attributes, KEY_without_lower_bounds,
             count && is_info(count, SC_UNBOUNDED_DIMENSIONS));
    set_flag(job, origin, KEY_uncounted_dimensions, !count);
    return array;
}

// An unindexed descriptor with dimensions is how a program has an array, so that is its type.
static struct type *with_dimensions(struct type *type, struct type *array)
{
    array->target = type->kind == TYPE_DESCRIPTOR ? type->target : type;
    if (type->kind != TYPE_DESCRIPTOR ||
        mcp_usual_class(array).universal_class == mcp_usual_class(type).universal_class)
        return array;
    type->target = array;
    return type;
}

// Both descriptors of the pair lead to the one block, whose size counts words.
static void describe_common(struct job *job, struct type *pair, struct type *array)
{
    pair->kind = TYPE_DESCRIPTOR;
    pair->target = array;
    array->target = element_type(job, ELEMENT_SINGLE, 0);
}

static void upgrade_type(void *job, const struct schema *schema, void *entity)
{
    struct type *type = entity;
    if (schema != &type_schema || type->kind != TYPE_ARRAY || !type->target ||
        type->target->kind != TYPE_OPAQUE ||
        !same_text(type->target->name, mcp_class(UC_DESCRIPTOR_PAIR, 0)->type_name))
        return;
    struct type *array = memcpy(NEW(job, struct type), type, sizeof *type);
    struct value *subclass = get_value(array->attributes, KEY_subclass);
    *type = *array->target;
    set_number(job, &type->attributes, KEY_universal_class, UC_DESCRIPTOR_PAIR);
    set_unusual(job, &type->attributes, KEY_subclass, subclass ? subclass->number : 0, 0);
    remove_value(&array->attributes, KEY_subclass);
    describe_common(job, type, array);
}

// Release 0.1.0 took a common block for an array of descriptor pairs.
void upgrade_mcp(struct module *module)
{
    walk_module(module, upgrade_type, module->job);
}

struct type *mcp_item_type(struct job *job, struct mcp_entry *item, bool parameter,
                           struct value **origin)
{
    struct type *type = class_type(job, item->keyword, parameter);
    struct type *array = type->kind == TYPE_PROCEDURE ? NULL : array_type(job, item, origin);
    if (array && by_value(item->keyword.universal_class) == UC_DESCRIPTOR_PAIR)
        describe_common(job, type, array);
    else if (array)
        type = with_dimensions(type, array);
    struct keyword usual = mcp_usual_class(type);
    set_unusual(job, &type->attributes, KEY_universal_class,
                by_value(item->keyword.universal_class),
                usual.universal_class ? usual.universal_class : -1);
    set_unusual(job, &type->attributes, KEY_subclass, item->keyword.subclass, usual.subclass);
    return type;
}

struct type *mcp_value_array_type(struct job *job, int64_t element_size, int64_t length)
{
    int64_t bits = mcp_element_bits(element_size);
    if (bits < WORD_BITS) {
        bool text = bits == SYLLABLE_BITS;
        struct type *string =
            sized_type(job, text ? TYPE_STRING : TYPE_BITS, NULL, text ? "ebcdic" : NULL, 0);
        string->length = expr_constant(job, text ? length : length * bits);
        return string;
    }
    struct type *array = type_new(job, TYPE_ARRAY);
    array->target = element_type(job, bits == WORD_BITS ? ELEMENT_SINGLE : ELEMENT_DOUBLE, 0);
    add_dimension(job, array, expr_constant(job, 0), expr_constant(job, length - 1));
    return array;
}
