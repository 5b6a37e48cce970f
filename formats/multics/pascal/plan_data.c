// The nodes of variables, constants, labels and procedures, and the numbers that any node holds.
#include "formats/multics/data_types.h"
#include "formats/multics/keys.h"
#include "formats/multics/pascal/planner.h"
#include "ir/spell/names.h"

enum units choose_units(struct job *job, const struct value *origin, enum units usual,
                        const struct expr *const *amounts, size_t count)
{
    int64_t units = get_number(job, origin, KEY_units, usual);
    bool serves = units >= UNITS_WORD && units <= UNITS_DIGIT;
    for (size_t i = 0; serves && i < count; i++)
        serves = amount_has_units(amounts[i], units);
    return serves ? (enum units)units : usual_units(amounts, count);
}

void refer_to_value(struct pascal_plan *p, struct pascal_symbol *s, struct quantity q,
                    const struct pascal_symbol *holder)
{
    const struct type *host = pascal_host_type(holder->variable->type);
    bool is_signed = host && host->kind == TYPE_INTEGER && !host->is_unsigned;
    *q.word = (int64_t)pack_pascal_encoded(
        p->job, &(struct pascal_encoded){VALUE_OF_NODE, is_signed, WORD, 0});
    *q.is_encoded = true;
    point_at_place(p, s, q.word, &holder->at);
}

// The compiler gives a string's greatest length the type 0..1044476.
static struct type *length_type(const struct pascal_plan *p)
{
    enum { LONGEST_STRING = 1044476 };
    EACH (type, p->unit->types)
        if (type->kind == TYPE_SUBRANGE && !type->name && !expr_constant_or(type->lower, 1) &&
            expr_constant_or(type->upper, 0) == LONGEST_STRING)
            return type;
    return pascal_simple_type(p->job, PASCAL_INTEGER);
}

// No list holds the variable for a string parameter's greatest length, or for a bound in the
// heading of a procedure that has no block here. The model has it as an attribute of its one user.
static const struct pascal_symbol *unlisted_holder(struct pascal_plan *p, struct pascal_symbol *s,
                                                   struct quantity q)
{
    struct job *job = p->job;
    struct value *attributes = get_record(job, q.attributes, q.key);
    if (!attributes || q.expr->op != EXPR_LOAD)
        return NULL;
    struct value *origin = get_value(q.origin, q.key);
    struct variable *variable = NEW(job, struct variable);
    *variable = (struct variable){
        .name = get_text(job, attributes, KEY_name, NULL),
        .type = q.type ? (struct type *)q.type : length_type(p),
        .location = q.expr->a,
        .attributes = attributes,
        .origin = origin && origin->kind == VALUE_RECORD ? origin : NULL,
    };
    descend(job, "bounds");
    struct pascal_symbol *holder =
        add_pascal_symbol(p, variable->name, &variable->origin, s->context);
    holder->variable = variable;
    describe_pascal_variable(p, holder);
    ascend(job);
    if (s->type && s->type->kind == TYPE_STRING)
        point_at_place(p, holder, &holder->node.father.father, &s->context->at);
    return holder;
}

static bool is_unknown_code(const struct expr *value)
{
    return expr_is(value, EXPR_NATIVE) && same_text(value->name, "pascal_encoded");
}

void describe_value(struct pascal_plan *p, struct pascal_symbol *s, struct quantity q)
{
    struct job *job = p->job;
    const struct pascal_symbol *holder;
    if (!q.expr) {
        fail(job, "a Pascal node needs its %s", q.key);
    } else if (q.expr->op == EXPR_CONSTANT) {
        *q.word = q.expr->n[0];
        struct constant_bound *bound = NEW(job, struct constant_bound);
        *bound = (struct constant_bound){s, q};
        APPEND(job, p->constant_bounds, bound);
    } else if (q.expr->op == EXPR_VALUE) {
        if (!(holder = find_pascal_symbol(s->context, q.expr->name)) || holder->type)
            fail(job, "its %s is %s, which is no variable around it", q.key, q.expr->name);
        refer_to_value(p, s, q, holder);
    } else if ((holder = unlisted_holder(p, s, q))) {
        refer_to_value(p, s, q, holder);
    } else if (is_unknown_code(q.expr)) {
        *q.word = sign_extend(pack_halves(job, &(struct halves){q.expr->n[0], q.expr->n[1]}), WORD);
        *q.is_encoded = true;
    } else {
        *q.word = pl1_to_pascal_value(job, encode_value(p->addressing, q.expr), q.is_encoded);
    }
}

void describe_amount(struct pascal_plan *p, struct pascal_symbol *s, struct quantity q,
                     enum units units)
{
    if (q.expr->op == EXPR_CONSTANT || units == UNITS_DIGIT || !amount_has_units(q.expr, units)) {
        *q.word =
            pl1_to_pascal_value(p->job, encode_amount(p->addressing, q.expr, units), q.is_encoded);
        return;
    }
    if (units != UNITS_BIT)
        q.expr = q.expr->a;
    describe_value(p, s, q);
}

void describe_offset(struct pascal_plan *p, struct pascal_symbol *s, const struct expr *offset,
                     enum units usual)
{
    struct pascal_node *n = &s->node;
    enum units units = choose_units(p->job, *s->origin, usual, &offset, 1);
    n->header.has_address = true;
    n->header.has_offset = usual == UNITS_BYTE || expr_constant_or(offset, 1);
    n->address.units = pascal_units_field(units);
    describe_amount(p, s,
                    (struct quantity){offset, KEY_start, s->variable->attributes, *s->origin, NULL,
                                      &n->offset.offset, &n->address.offset_is_encoded},
                    units);
}

void describe_datum(struct pascal_plan *p, struct pascal_symbol *s, const struct type *type)
{
    struct pascal_header *h = &s->node.header;
    if (!type)
        fail(p->job, "a symbol node needs a type");
    refer_to_type(p, s, type, &h->type, &h->type_offset);
    int64_t bits = type_bits(&multics_machine, type), unpacked = unpacked_bits(type);
    h->has_size = true;
    h->packed |= unpacked && bits > 0 && bits != unpacked;
    s->node.size.size =
        h->type == PASCAL_PROCEDURE_PARAMETER ? PASCAL_PROCEDURE_BITS : pascal_size_of(type, bits);
}

static struct image value_words(struct pascal_plan *p, const struct variable *constant)
{
    if (!constant->value)
        return constant->data;
    int64_t value = expr_constant_or(constant->value, INT64_MAX);
    if (value != sign_extend(value, WORD))
        fail(p->job, "a constant must be a number of one word, or be given as data");
    int64_t width = get_number(p->job, constant->origin, KEY_value_bits, WORD);
    if (width <= 0 || width >= WORD || (uint64_t)value > low_bits(width))
        width = WORD;
    struct image words = image_new(p->job, WORD, 1);
    image_put(p->job, &words, 0, width, value & low_bits(width));
    return words;
}

static void describe_address(struct pascal_plan *p, struct pascal_symbol *s)
{
    struct job *job = p->job;
    const struct variable *variable = s->variable;
    struct pascal_address *address = &s->node.address;
    const struct expr *offset;
    const struct expr *base = split_location(job, variable->location,
                                             get_number(job, *s->origin, KEY_offset, 0), &offset);
    describe_offset(p, s, offset, s->node.header.in_with_block ? UNITS_BYTE : UNITS_WORD);
    bool nowhere = !base || expr_equal(base, based_location(job, NULL));
    if (nowhere && !variable->value && !variable->data.count && variable->storage != STORAGE_BASED)
        return;
    struct storage_place place = encode_place(p->addressing, variable, base);
    // The bounds of a conformant array are reached as parameters are, through its descriptor.
    if (place.class == CLASS_ADJUSTABLE && variable->storage != STORAGE_AUTOMATIC &&
        !s->node.header.in_with_block)
        place.class = CLASS_MOVING_PARAMETER;
    address->class = place.class;
    address->location = place.location;
    if (place.class == CLASS_IN_SYMBOL && !base)
        point_at_words(
            p, s, &address->location,
            (struct pascal_datum){value_words(p, variable), *s->origin, KEY_value_at, 0});
    const char *pointer = base_pointer_name(base);
    const struct pascal_symbol *target = pointer ? find_pascal_symbol(s->context, pointer) : NULL;
    if (pointer && !target)
        fail(job, "is based on %s, which is not declared around it", pointer);
    if (target)
        point_at_place(p, s, &address->location, &target->at);
}

void describe_pascal_element(struct pascal_plan *p, struct pascal_symbol *s,
                             const struct pascal_symbol *enumeration)
{
    struct pascal_node *n = &s->node;
    n->header.type = PASCAL_ELEMENT;
    n->header.has_successor = n->header.has_size = true;
    n->size.size = WORD;
    if (enumeration)
        point_at_place(p, s, &n->successor.father_type, &enumeration->at);
    describe_address(p, s);
}

// The compiler does not say to which enumeration `const first = red` belongs. Such a constant is
// an unsigned number in the model.
static void describe_constant(struct pascal_plan *p, struct pascal_symbol *s)
{
    const struct variable *constant = s->variable;
    const struct type *type = type_resolve(constant->type);
    if (type && type->kind == TYPE_ENUMERATION) {
        describe_pascal_element(p, s, need_type(p, type, s->context));
    } else if (type && type->kind == TYPE_INTEGER && type->is_unsigned) {
        describe_pascal_element(p, s, NULL);
    } else {
        describe_datum(p, s, constant->type);
        describe_address(p, s);
        if (type && type->kind == TYPE_FLOAT)
            s->node.size.size = WORDS(2);
        if (type && type->kind == TYPE_ARRAY && !type->name && !type->origin)
            need_type(p, type, s->context)->literal = true;
    }
}

static void describe_entry(struct pascal_plan *p, struct pascal_symbol *s)
{
    const struct variable *entry = s->variable;
    bool here = !entry->location || entry->location->section == p->addressing->text;
    s->node.header.type = entry->storage != STORAGE_EXTERNAL ? CODE_INTERNAL_ENTRY
                          : here                             ? CODE_EXTERNAL_ENTRY
                                                             : CODE_IMPORTED_ENTRY;
    describe_address(p, s);
    // The bounds in its heading are variables of its own block.
    struct pascal_block *own = s->name ? map_find_text(&s->context->procedures, s->name) : NULL;
    const struct type *signature = without_width(entry->type);
    if (signature)
        point_at_place(p, s, &s->node.header.type_offset,
                       &need_type(p, signature, own ? own : s->context)->at);
}

static void describe_references(struct pascal_plan *p, struct pascal_symbol *s)
{
    struct job *job = p->job;
    const struct value *attributes = s->variable->attributes;
    const struct value *references = get_list(job, attributes, KEY_references);
    if (!references)
        return;
    struct image words = image_new(job, WORD, 1);
    image_put(job, &words, 0, FIRST_REFERENCE, get_flag(job, attributes, KEY_set_in_value_section));
    EACH_ITEM (item, references) {
        value_expect(job, item, VALUE_RECORD, "a reference");
        struct pascal_reference reference = {get_flag(job, item, KEY_modified),
                                             get_number(job, item, KEY_map_index, 0)};
        put_pascal_reference(job, &words,
                             FIRST_REFERENCE + s->references.count++ * pascal_reference_bits,
                             &reference);
    }
    s->has_references = true;
    point_at_words(p, s, &s->references.place,
                   (struct pascal_datum){words, *s->origin, KEY_references_at, 0});
}

void describe_pascal_variable(struct pascal_plan *p, struct pascal_symbol *s)
{
    struct pascal_header *h = &s->node.header;
    const struct scope *scope = s->listed ? s->listed->scope : NULL;
    switch (s->variable->kind) {
    case VARIABLE_CONSTANT:
        describe_constant(p, s);
        break;
    case VARIABLE_ENTRY:
        describe_entry(p, s);
        break;
    case VARIABLE_LABEL:
        h->type = CODE_LABEL_CONSTANT;
        describe_address(p, s);
        break;
    case VARIABLE_DATA:
    case VARIABLE_PARAMETER:
        h->in_with_block = scope && scope->kind == SCOPE_WITH;
        h->packed = h->in_with_block && s->listed->record && s->listed->record->type->packed;
        describe_datum(p, s, s->variable->type);
        describe_address(p, s);
        break;
    default:
        fail(p->job, "a Pascal block cannot declare a %s", variable_kind_names[s->variable->kind]);
    }
    describe_references(p, s);
}
