#include "formats/multics/tree/node_fields.h"

#include "formats/multics/data_types.h"
#include "formats/multics/keys.h"
#include "formats/multics/unexpected_fields.h"
#include "ir/spell/names.h"

bool node_has_size(const struct symbol_node *node)
{
    return node->type != CODE_LABEL_CONSTANT || node_has_offset(node);
}

bool node_has_offset(const struct symbol_node *node)
{
    return !node->simple || node->ndims;
}

enum units units_of_field(const struct symbol_node *node, int64_t field)
{
    return field == UNITS_HALF && node->use_digit ? UNITS_DIGIT : (enum units)field;
}

static int64_t field_of_units(struct symbol_node *node, enum units units)
{
    node->use_digit |= units == UNITS_DIGIT;
    return units == UNITS_DIGIT ? UNITS_HALF : units;
}

const struct expr *usual_virtual_origin(struct job *job, struct dimension *const *dimensions,
                                        size_t count)
{
    const struct expr *sum = expr_constant(job, 0);
    const struct expr *variable_stride = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct dimension *dimension = dimensions[i];
        if (expr_constant_or(dimension->lower, 1) == 0)
            continue;
        if (!expr_is(dimension->stride, EXPR_CONSTANT))
            variable_stride = dimension->stride;
        sum = expr_add(job, sum, expr_multiply(job, dimension->lower, dimension->stride));
    }
    return expr_is(sum, EXPR_CONSTANT) || sum == variable_stride ? sum : NULL;
}

enum units usual_array_units(struct dimension *const *dimensions, size_t count,
                             const struct expr *virtual_origin)
{
    const struct expr *amounts[MOST_DIMENSIONS + 1] = {virtual_origin};
    for (size_t i = 0; i < count; i++)
        amounts[i + 1] = dimensions[i]->stride;
    return usual_units(amounts, count + 1);
}

// The units that the variable asks for, or -1. Release 0.1.0 kept them in the origin.
static int64_t stated_units(struct job *job, const struct variable *variable, const char *key)
{
    int64_t units =
        get_number(job, variable->attributes, key, get_number(job, variable->origin, key, -1));
    return units >= UNITS_WORD && units <= UNITS_DIGIT ? units : -1;
}

static const struct expr *attribute_expr(const struct addressing *a, const struct value *record,
                                         const char *key, const struct expr *fallback)
{
    const char *text = get_text(a->job, record, key, NULL);
    return text && !expr_is(fallback, EXPR_CONSTANT) ? expr_parse(a->job, a->module, text)
                                                     : fallback;
}

// A member repeats the dimensions around it, and may have its own code for those that vary.
static void inherit_dimensions(const struct addressing *a, const struct variable *variable,
                               const struct node_fields *parent, struct node_fields *f)
{
    struct value *own = value_first(get_list(a->job, variable->attributes, KEY_inherited));
    EACH (outer, parent->dimensions) {
        struct dimension *dimension = NEW(a->job, struct dimension);
        dimension->lower = attribute_expr(a, own, KEY_lower, outer->lower);
        dimension->upper = attribute_expr(a, own, KEY_upper, outer->upper);
        dimension->stride = attribute_expr(a, own, KEY_stride, outer->stride);
        APPEND(a->job, f->dimensions, dimension);
        own = own ? own->next : NULL;
    }
}

// Takes the dimensions of an array, and of any arrays that it is made of.
static const struct type *take_dimensions(const struct addressing *a, const struct type *type,
                                          struct node_fields *f)
{
    for (type = type_resolve(type); type && type->kind == TYPE_ARRAY;
         type = type_resolve(type->target)) {
        size_t count = type->dimensions.count;
        if (!count || f->dimensions.count + count > MOST_DIMENSIONS)
            fail(a->job, "a symbol node holds from 1 to %d dimensions", MOST_DIMENSIONS);
        for (size_t i = 0; i < count; i++) {
            size_t index = a->fortran ? count - 1 - i : i;
            struct dimension *dimension = NEW(a->job, struct dimension);
            *dimension = *type->dimensions.items[index];
            int64_t stride =
                dimension->stride ? -1 : dimension_stride(&multics_machine, type, index);
            if (stride >= 0)
                dimension->stride = expr_constant(a->job, stride);
            APPEND(a->job, f->dimensions, dimension);
        }
    }
    return type;
}

static void describe_array(const struct addressing *a, const struct variable *variable,
                           struct node_fields *f)
{
    struct dimension **dimensions = f->dimensions.items;
    size_t count = f->dimensions.count;
    const struct expr *origin = attribute_expr(a, variable->attributes, KEY_virtual_origin,
                                               usual_virtual_origin(a->job, dimensions, count));
    if (!origin)
        fail(a->job, "these bounds need the attribute \"virtual_origin\"");
    int64_t units = stated_units(a->job, variable, KEY_array_units);
    bool serves = units >= 0 && amount_has_units(origin, units);
    for (size_t i = 0; serves && i < count; i++)
        serves = amount_has_units(dimensions[i]->stride, units);
    if (!serves)
        units = usual_array_units(dimensions, count, origin);
    f->node.ndims = count;
    f->node.array_units = field_of_units(&f->node, units);
    f->origin.virtual_org = encode_amount(a, origin, units);
    f->bounds = allocate(a->job, count, sizeof *f->bounds);
    for (size_t i = 0; i < count; i++)
        f->bounds[i] = (struct bounds){encode_value(a, dimensions[i]->lower),
                                       encode_value(a, dimensions[i]->upper),
                                       encode_amount(a, dimensions[i]->stride, units)};
}

static void describe_element(const struct addressing *a, const struct variable *variable,
                             struct node_fields *f)
{
    const struct type *type = f->element;
    f->node.aligned = variable->kind != VARIABLE_LABEL;
    if (variable->kind == VARIABLE_LABEL) {
        f->node.type = CODE_LABEL_CONSTANT;
    } else if (variable->kind == VARIABLE_ENTRY) {
        bool here = !variable->location || variable->location->section == a->text;
        f->node.type = variable->storage != STORAGE_EXTERNAL ? CODE_INTERNAL_ENTRY
                       : here                                ? CODE_EXTERNAL_ENTRY
                                                             : CODE_IMPORTED_ENTRY;
    } else if (variable->kind == VARIABLE_TYPE || variable->kind == VARIABLE_RESULT) {
        fail(a->job, "a PL/I symbol table cannot declare a %s",
             variable_kind_names[variable->kind]);
    } else if (!type) {
        fail(a->job, "a symbol node needs a type");
    } else {
        struct data_type data = encode_data_type(a->job, type);
        f->node.type = data.code;
        f->node.scale = data.scale;
        f->node.packed = data.packed;
        f->node.aligned = !data.packed && !get_flag(a->job, type->attributes, KEY_unaligned);
        f->size.size = encode_value(a, data.size);
        if (type->kind == TYPE_OFFSET && expr_is(type->lower, EXPR_ADDRESS))
            f->area = type->lower->name;
        // The picture itself is a constant in the text, which the writer does not change.
        if (type->kind == TYPE_PICTURE &&
            (f->size.size = get_number(a->job, type->attributes, KEY_picture_word, -1)) < 0)
            fail(a->job, "a picture needs the attribute \"picture_word\", its place in the text");
    }
}

static void describe_outermost(const struct addressing *a, const struct variable *variable,
                               struct node_fields *f)
{
    const struct expr *location = variable->location;
    // An argument leads to the characters of a varying string, which follow its length.
    bool varying = f->element && f->element->varying;
    if (varying && expr_is(location, EXPR_SUBTRACT) && expr_constant_or(location->b, 0) == WORD)
        location = location->a;
    int64_t kept_apart = get_number(a->job, variable->origin, KEY_offset, 0);
    const struct expr *base = split_location(a->job, location, kept_apart, &f->start);
    struct storage_place place = encode_place(a, variable, base);
    f->node.class = place.class;
    f->node.location = place.location;
    f->node.level = f->element && f->element->kind == TYPE_RECORD;
    f->base_pointer = base_pointer_name(base);
}

static void describe_member(const struct addressing *a, const struct variable *variable,
                            const struct node_fields *parent, struct node_fields *f)
{
    const struct expr *offset = variable->offset;
    if (expr_is(offset, EXPR_SUBTRACT) && expr_equal(offset->b, parent->start))
        f->start = offset->a;
    else
        f->start = offset ? expr_add(a->job, parent->start, offset) : parent->start;
    f->node.class = parent->node.class;
    f->node.location = parent->node.location;
    f->node.level = parent->node.level + 1;
    f->base_pointer = parent->base_pointer;
}

struct node_fields describe_node(const struct addressing *a, const struct variable *variable,
                                 const struct node_fields *parent)
{
    struct node_fields f = {.node.flag = 1};
    if (parent)
        inherit_dimensions(a, variable, parent, &f);
    f.element = take_dimensions(a, variable->type, &f);
    if (f.dimensions.count)
        describe_array(a, variable, &f);
    describe_element(a, variable, &f);
    if (parent)
        describe_member(a, variable, parent, &f);
    else
        describe_outermost(a, variable, &f);

    int64_t units = stated_units(a->job, variable, KEY_units);
    if (units < 0 || !amount_has_units(f.start, units))
        units = usual_units(&f.start, 1);
    f.node.units = field_of_units(&f.node, units);
    f.offset.offset = encode_amount(a, f.start, units);
    f.node.simple = !f.offset.offset && !f.node.ndims;
    return f;
}

void restore_habits(struct job *job, const struct value *attributes, struct node_fields *f)
{
    restore_oddities(job, attributes, &symbol_node_layout, &f->node);
    restore_oddities(job, attributes, &symbol_size_layout, &f->size);
    restore_oddities(job, attributes, &symbol_offset_layout, &f->offset);
    restore_oddities(job, attributes, &virtual_origin_layout, &f->origin);
    const struct value *record = value_first(get_list(job, attributes, KEY_bounds));
    for (size_t i = 0; record && i < f->dimensions.count; i++, record = record->next)
        restore_oddities(job, record, &bounds_layout, &f->bounds[i]);
}
