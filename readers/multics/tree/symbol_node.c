// The symbol nodes of PL/I and FORTRAN. A node holds a variable and its type together, and each
// member of a structure has a node of its own, with the dimensions around it repeated and an
// offset from the outermost structure. The model has neither repetition, so both are undone here.
#include "formats/multics/characters.h"
#include "formats/multics/data_types.h"
#include "formats/multics/keys.h"
#include "formats/multics/tree/node_fields.h"
#include "readers/multics/tree/tree.h"

#include <string.h>

struct read_symbol {
    int64_t at, father;
    const struct tree_place *place;
    struct threaded_node *threaded;
    struct node_fields fields; // as the file has them
    struct type *element;
    LIST(struct read_symbol *) members;
};

static void read_fields(const struct tree *t, int64_t at, struct node_fields *f)
{
    f->node = get_symbol_node(t->window, at);
    if (!f->node.flag)
        cursor_fail(t->window, at, symbol_node_layout.name, "is not of PL/I's form");
    at += symbol_node_bits;
    if (node_has_size(&f->node))
        f->size = get_symbol_size(t->window, at);
    at += symbol_size_bits;
    if (node_has_offset(&f->node))
        f->offset = get_symbol_offset(t->window, at);
    at += symbol_offset_bits;
    if (f->node.ndims)
        f->origin = get_virtual_origin(t->window, at);
    at += virtual_origin_bits;
    f->bounds = allocate(t->job, f->node.ndims, sizeof *f->bounds);
    for (int64_t i = 0; i < f->node.ndims; i++)
        f->bounds[i] = get_bounds(t->window, at + i * bounds_bits);
}

// A picture that lies outside the text leaves the type without one.
static void read_picture(const struct tree *t, int64_t word, struct type *type)
{
    const struct image *text = &t->addressing.text->contents;
    struct picture_image picture;
    set_number(t->job, &type->attributes, KEY_picture_word, word);
    layout_decode(&picture_image_layout, text, WORDS(word), &picture);
    int64_t characters = WORDS(word) + picture_image_bits;
    if (characters + picture.piclength * BYTE > image_bits(text) || !picture.piclength)
        return;
    type->picture = decode_characters(t->job, text, characters, picture.piclength);
    type->length = expr_constant(t->job, picture.varlength);
}

static struct type *read_element(const struct tree *t, const struct node_fields *f,
                                 struct variable *variable)
{
    const struct symbol_node *node = &f->node;
    bool constant = node->type >= CODE_LABEL_CONSTANT && node->type <= CODE_IMPORTED_ENTRY;
    if (constant && variable->kind != VARIABLE_MEMBER) {
        variable->kind = node->type == CODE_LABEL_CONSTANT ? VARIABLE_LABEL : VARIABLE_ENTRY;
        if (!node->ndims)
            return NULL;
        struct type *transfer = type_new(t->job, TYPE_OPAQUE); // a word of a transfer vector
        transfer->name = "label constant";
        transfer->size = expr_constant(t->job, WORD);
        return transfer;
    }
    struct data_type data = {node->type, decode_value(&t->addressing, f->size.size), node->scale,
                             node->packed};
    struct type *type = decode_data_type(t->job, data);
    set_flag(t->job, &type->attributes, KEY_unaligned, !node->aligned && !node->packed);
    if (type->kind == TYPE_PICTURE)
        read_picture(t, f->size.size, type);
    return type;
}

static void note_own_code(const struct tree *t, struct value **record, const char *key,
                          const struct expr *own, const struct expr *outer)
{
    if (!expr_equal(own, outer))
        set_text(t->job, record, key, expr_text(t->job, own));
}

static void note_inherited(const struct tree *t, const struct node_fields *f,
                           const struct node_fields *parent, struct variable *variable)
{
    struct value *inherited = NULL;
    bool differs = false;
    EACH (outer, parent->dimensions) {
        const struct dimension *own = f->dimensions.items[outer_index];
        struct value *record = value_new(t->job, VALUE_RECORD);
        note_own_code(t, &record, KEY_lower, own->lower, outer->lower);
        note_own_code(t, &record, KEY_upper, own->upper, outer->upper);
        note_own_code(t, &record, KEY_stride, own->stride, outer->stride);
        differs |= record->first != NULL;
        value_append(t->job, &inherited, record);
    }
    if (differs)
        set_value(t->job, &variable->attributes, KEY_inherited, inherited);
}

static void read_dimensions(const struct tree *t, struct node_fields *f, struct variable *variable)
{
    const struct addressing *a = &t->addressing;
    enum units units = units_of_field(&f->node, f->node.array_units);
    for (int64_t i = 0; i < f->node.ndims; i++) {
        struct dimension *dimension = NEW(t->job, struct dimension);
        dimension->lower = decode_value(a, f->bounds[i].lower);
        dimension->upper = decode_value(a, f->bounds[i].upper);
        dimension->stride = decode_amount(a, f->bounds[i].multiplier, units);
        APPEND(t->job, f->dimensions, dimension);
    }
    const struct expr *origin = decode_amount(a, f->origin.virtual_org, units);
    const struct expr *usual =
        usual_virtual_origin(t->job, f->dimensions.items, f->dimensions.count);
    if (expr_is(usual, EXPR_CONSTANT))
        origin = usual; // any other is an oddity
    note_own_code(t, &variable->attributes, KEY_virtual_origin, origin, usual);
    set_unusual(t->job, &variable->attributes, KEY_array_units, units,
                usual_array_units(f->dimensions.items, f->dimensions.count, origin));
}

// FORTRAN lists its dimensions from the last.
static struct type *with_dimensions(const struct tree *t, const struct node_fields *f,
                                    size_t inherited, struct type *element)
{
    size_t count = f->dimensions.count;
    if (count == inherited)
        return element;
    struct type *array = type_new(t->job, TYPE_ARRAY);
    array->target = element;
    for (size_t i = inherited; i < count; i++)
        APPEND(t->job, array->dimensions,
               f->dimensions.items[t->addressing.fortran ? count - 1 - (i - inherited) : i]);
    return array;
}

static void read_constant(const struct tree *t, const struct read_symbol *s,
                          struct variable *variable)
{
    int64_t at = follow(s->at, s->fields.node.location),
            bits = type_bits(&multics_machine, variable->type);
    if (bits <= 0 || s->fields.offset.offset)
        cursor_fail(t->window, WORDS(s->at), symbol_node_layout.name,
                    "its constant has no known extent");
    struct image data = cursor_take(t->window, WORDS(at), round_up(bits, WORD), "constant");
    const struct type *type = variable->type;
    if (type->kind == TYPE_INTEGER && !type->is_unsigned && !type->complex && !type->scale &&
        bits == WORD)
        variable->value = expr_constant(t->job, sign_extend(data.words[0], WORD));
    else
        variable->data = data;
    set_number(t->job, &variable->origin, KEY_value_at, at);
}

static void read_location(const struct tree *t, const struct read_symbol *s,
                          struct variable *variable)
{
    const struct node_fields *f = &s->fields;
    struct storage_place place = {f->node.class, f->node.location};
    bool offset = f->offset.offset != 0;
    decode_place(&t->addressing, place, variable);
    if (variable->kind == VARIABLE_ENTRY || variable->kind == VARIABLE_LABEL)
        variable->storage = f->node.type >= CODE_EXTERNAL_ENTRY ? STORAGE_EXTERNAL : STORAGE_NONE;
    if (place.class == CLASS_IN_SYMBOL)
        read_constant(t, s, variable);
    // A tree made only for I/O is written before the code is, and has no addresses in it.
    if (place.class == CLASS_IN_TEXT && !t->statement_map &&
        place.location == t->addressing.text_start && !offset)
        variable->location = NULL;
    if (!variable->location && offset)
        variable->location = based_location(t->job, NULL);
    const struct expr *base = variable->location;
    variable->location = join_location(t->job, base, f->start);
    if (base && variable->location->op == base->op)
        set_unusual(t->job, &variable->origin, KEY_offset, expr_constant_or(f->start, 0),
                    expr_constant_or(f->start, 0) % WORD);
    if (place.class == CLASS_PARAMETER && s->element && s->element->varying)
        variable->location = expr_subtract(t->job, variable->location, expr_constant(t->job, WORD));
}

static struct read_symbol *read_symbol_node(struct tree *t, int64_t at, int64_t father,
                                            struct scope *scope, struct read_symbol *parent);

static void read_members(struct tree *t, struct read_symbol *s)
{
    descend(t->job, "structures");
    int64_t at = s->at;
    for (int64_t pointer = s->fields.node.son; pointer;) {
        at = follow(at, pointer);
        struct read_symbol *member = read_symbol_node(t, at, s->at, s->place->scope, s);
        APPEND(t->job, s->members, member);
        pointer = member->fields.node.brother;
    }
    ascend(t->job);
}

static struct read_symbol *read_symbol_node(struct tree *t, int64_t at, int64_t father,
                                            struct scope *scope, struct read_symbol *parent)
{
    struct job *job = t->job;
    struct variable *variable =
        parent ? add_variable(job, &parent->element->members, VARIABLE_MEMBER, NULL)
               : add_variable(job, &scope->variables, VARIABLE_DATA, NULL);
    struct tree_place *place =
        visit_node(t, at, symbol_node_layout.name, (struct tree_place){scope, variable, NULL});
    struct read_symbol *s = SCRATCH(job, struct read_symbol);
    struct node_fields *f = &s->fields;
    *s = (struct read_symbol){.at = at, .father = father, .place = place};
    read_fields(t, WORDS(at), f);
    set_number(job, &variable->origin, KEY_at, at);
    s->threaded = add_threaded_node(t, at, read_name(t, at, f->node.name, &variable->origin));
    place->path = variable->name = s->threaded->token ? s->threaded->token->name : NULL;
    if (parent && variable->name)
        place->path = parent->place->path
                          ? format_text(job, "%s.%s", parent->place->path, variable->name)
                          : NULL;

    size_t inherited = parent ? parent->fields.dimensions.count : 0;
    if ((size_t)f->node.ndims < inherited)
        cursor_fail(t->window, WORDS(at), symbol_node_layout.name,
                    "lacks the dimensions of its structure");
    if (f->node.ndims)
        read_dimensions(t, f, variable);
    s->element = read_element(t, f, variable);
    variable->type = with_dimensions(t, f, inherited, s->element);

    enum units units = units_of_field(&f->node, f->node.units);
    f->start = decode_amount(&t->addressing, f->offset.offset, units);
    set_unusual(job, &variable->attributes, KEY_units, units, usual_units(&f->start, 1));
    if (parent) {
        note_inherited(t, f, &parent->fields, variable);
        variable->offset = expr_equal(f->start, parent->fields.start)
                               ? expr_constant(job, 0)
                               : expr_subtract(job, f->start, parent->fields.start);
    } else {
        read_location(t, s, variable);
    }
    if (s->element && s->element->kind == TYPE_RECORD)
        read_members(t, s);
    return s;
}

struct threaded_node *read_pl1_symbol(struct tree *t, int64_t at, int64_t father,
                                      struct scope *scope, int64_t *brother)
{
    struct read_symbol *s = read_symbol_node(t, at, father, scope, NULL);
    APPEND(t->job, t->symbols, s);
    *brother = s->fields.node.brother;
    return s->threaded;
}

// The name of the variable that a pointer leads to, if that name finds it from here. The compiler
// leaves a pointer to the block's header where the variable has no node.
static const char *name_at(struct tree *t, const struct read_symbol *s, int64_t pointer)
{
    const struct tree_place *target =
        pointer ? map_find_number(&t->places, follow(s->at, pointer)) : NULL;
    if (!target || !target->path)
        return NULL;
    return find_variable(&t->names, s->place->scope, target->path) == target->variable
               ? target->path
               : NULL;
}

static void note_bounds(struct job *job, struct variable *variable,
                        const struct node_fields *actual, const struct node_fields *usual)
{
    size_t count = actual->node.ndims;
    if (!count || !memcmp(actual->bounds, usual->bounds, count * sizeof *usual->bounds))
        return;
    struct value *list = NULL;
    for (size_t i = 0; i < count; i++) {
        struct value *record = value_new(job, VALUE_RECORD);
        note_oddities(job, &record, &bounds_layout, &actual->bounds[i], &usual->bounds[i]);
        value_append(job, &list, record);
    }
    set_value(job, &variable->attributes, KEY_bounds, list);
}

// `base` is the place of the pointer that the outermost structure is based on.
static void finish_symbol(struct tree *t, struct read_symbol *s, const struct node_fields *parent,
                          int64_t base)
{
    struct job *job = t->job;
    struct variable *variable = s->place->variable;
    const struct node_fields *actual = &s->fields;
    const char *area =
        s->element && s->element->kind == TYPE_OFFSET ? name_at(t, s, actual->size.size) : NULL;
    if (area)
        s->element->lower = expr_new(job, (struct expr){EXPR_ADDRESS, .name = area});

    struct node_fields described = describe_node(&t->addressing, variable, parent),
                       usual = described;
    usual.node.name = actual->node.name;
    usual.node.brother = actual->node.brother;
    usual.node.father = pointer_to(s->at, s->father);
    usual.node.son = s->members.count ? actual->node.son : 0;
    usual.node.next = same_name_link(s->threaded);
    if (usual.base_pointer || usual.node.class == CLASS_IN_SYMBOL)
        usual.node.location = pointer_to(s->at, base);
    if (area)
        usual.size.size = sign_extend(actual->size.size, HALF) & low_bits(WORD);
    note_bounds(job, variable, actual, &usual);
    struct symbol_node placed = actual->node;
    placed.father = usual.node.father;
    placed.son = usual.node.son;
    placed.next = usual.node.next;
    placed.location = usual.node.location;
    note_oddities(job, &variable->attributes, &symbol_node_layout, &placed, &usual.node);
    note_oddities(job, &variable->origin, &symbol_node_layout, &actual->node, &placed);
    note_oddities(job, &variable->attributes, &symbol_size_layout, &actual->size, &usual.size);
    note_oddities(job, &variable->attributes, &symbol_offset_layout, &actual->offset,
                  &usual.offset);
    note_oddities(job, &variable->attributes, &virtual_origin_layout, &actual->origin,
                  &usual.origin);
    EACH (member, s->members)
        finish_symbol(t, member, &described, base);
}

void finish_pl1_symbols(struct tree *t)
{
    EACH (s, t->symbols) {
        struct variable *variable = s->place->variable;
        int64_t pointer = s->fields.node.location;
        const char *base = variable->storage == STORAGE_BASED ? name_at(t, s, pointer) : NULL;
        if (base)
            variable->location =
                join_location(t->job, based_location(t->job, base), s->fields.start);
        finish_symbol(t, s, NULL, follow(s->at, pointer));
    }
}
