// The nodes of variables, constants, labels and procedures, and the numbers that any node holds.
#include "formats/multics/data_types.h"
#include "formats/multics/keys.h"
#include "readers/multics/pascal/pascal.h"

// A narrow constant may lie at the left of its word, where the debugger would look for it.
static int64_t constant_word(const struct pascal_reader *p, const struct read_node *n,
                             uint64_t word)
{
    int64_t width = round_up(stated_size(n), BYTE);
    if (width <= 0 || width >= WORD || n->node.header.type == PASCAL_INTEGER ||
        word <= low_bits(width) || word & low_bits(WORD - width))
        return sign_extend(word, WORD);
    set_number(p->job, n->origin, KEY_value_bits, width);
    return (int64_t)(word >> (WORD - width));
}

void read_constant_value(struct pascal_reader *p, struct read_node *n)
{
    struct variable *constant = n->variable;
    const struct type *host = pascal_host_type(constant->type);
    bool ordinal = n->node.header.type == PASCAL_ELEMENT || unpacked_bits(host) == WORD;
    int64_t at = follow(n->at, n->node.address.location);
    int64_t bits = ordinal ? WORD : type_bits(&multics_machine, constant->type);
    if (bits <= 0 || n->node.offset.offset)
        node_fail(p, n, "its constant has no known extent");
    struct image data = cursor_take(p->tree->window, WORDS(at), round_up(bits, WORD), "constant");
    if (ordinal)
        constant->value = expr_constant(p->job, constant_word(p, n, data.words[0]));
    else
        constant->data = data;
    set_number(p->job, n->origin, KEY_value_at, at);
}

// The word of a constant that gives a bound.
static const struct expr *constant_bound(const struct pascal_reader *p, const struct read_node *n)
{
    const struct expr *location = n->variable->location;
    uint64_t word;
    if (n->node.address.class == CLASS_IN_SYMBOL)
        word = cursor_peek(p->tree->window, WORDS(follow(n->at, n->node.address.location)), WORD,
                           "constant");
    else if (expr_is(location, EXPR_AT))
        word = image_get(&location->section->contents, location->n[0], WORD);
    else
        node_fail(p, n, "gives a bound, but has no value");
    return expr_constant(p->job, constant_word(p, n, word));
}

// A variable that is in no list becomes an attribute of the first that needs it.
static const struct expr *unlisted_bound(struct pascal_reader *p, struct read_node *n, bool first,
                                         struct holder holder)
{
    struct variable *variable = n->variable;
    if (!variable->location || variable->kind == VARIABLE_ENTRY || variable->kind == VARIABLE_LABEL)
        node_fail(p, n, "gives a bound, but is no variable with an address");
    if (first) {
        variable->attributes = value_new(p->job, VALUE_RECORD);
        set_text(p->job, &variable->attributes, KEY_name, n->name);
        set_value(p->job, holder.attributes, holder.key, variable->attributes);
        set_value(p->job, holder.origin, holder.key, variable->origin);
    }
    return expr_new(p->job, (struct expr){EXPR_LOAD, .a = variable->location, .n = {WORD}});
}

static const struct expr *value_of_node(struct pascal_reader *p, struct read_node *n,
                                        struct holder holder)
{
    if (is_type_node(n) || (n->is_member && n->variable->kind != VARIABLE_CONSTANT))
        node_fail(p, n, "gives a bound, but is no variable or constant");
    bool first = !n->is_read;
    descend(p->job, "bounds");
    read_pascal_variable(p, n);
    ascend(p->job);
    if (n->variable->kind == VARIABLE_CONSTANT) {
        set_number(p->job, holder.origin, holder.key, n->at);
        return constant_bound(p, n);
    }
    if (!n->listed || !n->name)
        return unlisted_bound(p, n, first, holder);
    return expr_new(p->job, (struct expr){EXPR_VALUE, .name = n->name});
}

const struct expr *read_quantity(struct pascal_reader *p, struct read_node *n, int64_t word,
                                 bool is_encoded, enum units units, struct holder holder)
{
    struct job *job = p->job;
    const struct addressing *a = &p->tree->addressing;
    struct pascal_encoded v = unpack_pascal_encoded(word);
    if (!is_encoded && units == UNITS_BIT)
        return expr_constant(job, word);
    if (!is_encoded || v.code < VALUE_OF_NODE)
        return decode_amount(a, is_encoded ? pascal_to_pl1_value(job, v) : word & low_bits(WORD),
                             units);
    struct halves halves = unpack_halves(word);
    const struct expr *value =
        v.code == VALUE_OF_NODE ? value_of_node(p, pascal_node_at(p, follow(n->at, v.n3)), holder)
                                : expr_new(job, (struct expr){EXPR_NATIVE, .name = "pascal_encoded",
                                                              .n = {halves.upper, halves.lower}});
    if (units == UNITS_DIGIT)
        node_fail(p, n, "counts digits in a value that only Pascal has");
    return expr_multiply(job, value, decode_amount(a, 1, units));
}

const struct expr *read_node_offset(struct pascal_reader *p, struct read_node *n, enum units usual)
{
    const struct pascal_address *address = &n->node.address;
    enum units units = pascal_units(address->units);
    set_unusual(p->job, n->origin, KEY_units, units, usual);
    return read_quantity(p, n, n->node.offset.offset,
                         address->offset_is_encoded && n->node.header.has_offset, units,
                         (struct holder){&n->variable->attributes, n->origin, KEY_start});
}

static bool is_in_with(const struct read_node *n)
{
    return n->listed && n->listed->kind == SCOPE_WITH;
}

// The MTB's fields of a `with` block are based. Their pointer has a name if a list has it.
static const struct expr *based_on(struct pascal_reader *p, const struct read_node *n)
{
    const struct read_node *pointer =
        map_find_number(&p->by_place, follow(n->at, n->node.address.location));
    if (!pointer || pointer == n || !pointer->listed || pointer->type)
        return NULL;
    for (const struct scope *scope = n->listed; scope; scope = scope->parent)
        if (scope == pointer->listed && pointer->name)
            return based_location(p->job, pointer->name);
    return NULL;
}

static void read_location(struct pascal_reader *p, struct read_node *n)
{
    struct job *job = p->job;
    struct variable *variable = n->variable;
    struct storage_place place = {n->node.address.class, n->node.address.location};
    const struct expr *offset = read_node_offset(p, n, is_in_with(n) ? UNITS_BYTE : UNITS_WORD);
    decode_place(&p->tree->addressing, place, variable);
    if (variable->storage == STORAGE_BASED)
        variable->location = based_on(p, n);
    if (!variable->location && expr_constant_or(offset, 1))
        variable->location = based_location(job, NULL);
    const struct expr *base = variable->location;
    variable->location = join_location(job, base, offset);
    if (base && variable->location->op == base->op)
        set_unusual(job, n->origin, KEY_offset, expr_constant_or(offset, 0),
                    expr_constant_or(offset, 0) % WORD);
    // What lies inside a descriptor is a bound, which the heading does not count as a parameter.
    if (place.class == CLASS_MOVING_PARAMETER && variable->kind == VARIABLE_PARAMETER &&
        n->node.offset.offset) {
        variable->kind = VARIABLE_DATA;
        variable->passing = PASSING_UNKNOWN;
    }
}

static void read_entry(struct pascal_reader *p, struct read_node *n)
{
    const struct pascal_header *h = &n->node.header;
    struct variable *entry = n->variable;
    entry->kind = h->type == CODE_LABEL_CONSTANT ? VARIABLE_LABEL : VARIABLE_ENTRY;
    read_location(p, n);
    entry->storage = h->type >= CODE_EXTERNAL_ENTRY ? STORAGE_EXTERNAL : STORAGE_NONE;
    if (entry->kind == VARIABLE_ENTRY && h->type_offset)
        entry->type = type_of_node(p, pascal_node_at(p, follow(n->at, h->type_offset)));
}

static void read_element(struct pascal_reader *p, struct read_node *n)
{
    n->variable->kind = VARIABLE_CONSTANT;
    if (!n->node.address.class)
        node_fail(p, n, "is an element of an enumerated type, but has no value");
    read_location(p, n);
    if (n->node.successor.father_type) {
        n->variable->type =
            type_of_node(p, pascal_node_at(p, follow(n->at, n->node.successor.father_type)));
        return;
    }
    struct type *ordinal = n->variable->type = type_new(p->job, TYPE_INTEGER);
    ordinal->is_unsigned = true;
    ordinal->size = expr_constant(p->job, WORD);
}

// The MTB gives a field of a `with` block no pointer to its type: the record's own field has it.
static const struct read_node *typed_node(struct pascal_reader *p, const struct read_node *n)
{
    if (!is_in_with(n) || n->node.header.type_offset || !n->listed->type || !n->name)
        return n;
    read_waiting_types(p);
    const struct read_node *record =
        map_find_number(&p->by_place, get_number(p->job, n->listed->type->origin, KEY_at, 0));
    const struct read_node *field = map_find_text(&record->fields, n->name);
    return field && field->node.header.type == n->node.header.type ? field : n;
}

static void read_datum(struct pascal_reader *p, struct read_node *n)
{
    const struct pascal_header *h = &n->node.header;
    const struct read_node *typed = typed_node(p, n);
    int64_t pointer = typed->node.header.type_offset;
    bool packed = h->packed || (is_in_with(n) && n->listed->type && n->listed->type->packed);
    use_type(p, n, h->type, pointer ? pointer_to(n->at, follow(typed->at, pointer)) : 0,
             (struct type_use){&n->variable->type, NULL, stated_size(n), packed});
    if (!h->type)
        n->variable->type = pascal_simple_type(p->job, h->type);
    read_location(p, n);
}

void read_pascal_variable(struct pascal_reader *p, struct read_node *n)
{
    const struct pascal_header *h = &n->node.header;
    if (n->is_read)
        return;
    n->is_read = true;
    if (!n->variable) {
        struct variable *variable = NEW(p->job, struct variable);
        adopt_node(p, n, variable, &variable->origin);
    }
    if (h->has_array || h->has_variants)
        node_fail(p, n, "has dimensions or variants, but is neither an array type nor a field");
    if (h->type >= CODE_LABEL_CONSTANT && h->type <= CODE_IMPORTED_ENTRY)
        read_entry(p, n);
    else if (h->type == PASCAL_ELEMENT)
        read_element(p, n);
    else
        read_datum(p, n);
}
