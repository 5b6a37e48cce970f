// Gives constants their values, from their identifiers, their literals or their trees.
#include "formats/mesa/constants.h"
#include "formats/mesa/keys.h"
#include "ir/schema.h"
#include "readers/mesa/symbols.h"
#include "readers/readers.h"

enum { SHARED_LITERAL_LIMIT = 256 }; // bytes that each of several constants may repeat

bool mob_may_repeat(const struct mob_record *literal)
{
    return literal->uses <= 1 || mob_record_size(literal) <= SHARED_LITERAL_LIMIT;
}

// A record or array of less than a word lies at the right of it, and data begins at the left.
static void set_word(struct lifter *l, struct variable *constant, void *type, uint64_t stored)
{
    int64_t word = l->space->dialect->word, bits = mob_bits(l->reader, type);
    void *under = mob_under_type(type);
    bool real = mob_is(under, &mob_real_type_layout);
    bool aggregate = mob_is_record_type(under) || mob_is(under, &mob_array_type_layout);
    int64_t bias = mob_constant_bias(l->space, constant->type);
    if (bits > word || mob_known_bits(l->space, constant->type) > word)
        return;
    if ((real && bits == word) || (aggregate && bits)) {
        constant->data = image_new(l->job, MOB_BYTE, 0);
        image_put(l->job, &constant->data, 0, bits, stored & low_bits(bits));
    } else {
        int64_t number = mob_is_signed(type) ? sign_extend(stored, word) : (int64_t)stored;
        int64_t less = mob_is_unbiased(constant->type, number) ? 0 : bias;
        constant->value = expr_constant(l->job, less ? (int64_t)stored + less : number);
        if (bias)
            set_number(l->job, &constant->origin, KEY_stored_less, less);
    }
}

static void set_words(struct lifter *l, struct variable *constant, void *type,
                      const struct image *words)
{
    struct image data = image_copy(l->job, words), again;
    int64_t bits = 2 * l->space->dialect->word;
    if (!mob_exchange_longs(l->space, constant->type, &data))
        return;
    again = image_copy(l->job, &data);
    if (!mob_exchange_longs(l->space, constant->type, &again))
        return;
    int64_t number = image_get(&data, 0, bits);
    if (image_bits(&data) == bits && mob_is_scalar(type) && mob_bits(l->reader, type) == bits &&
        (number >= 0 || mob_is_signed(type)))
        constant->value =
            expr_constant(l->job, mob_is_signed(type) ? sign_extend(number, bits) : number);
    else
        constant->data = data;
}

// A value that would not give the same words again is left to the attributes.
static void lift_extended(struct lifter *l, const struct mob_identifier *identifier,
                          struct variable *constant)
{
    const struct mob_extension *extension = note_of(identifier)->extension;
    const struct mob_record *literal = mob_constant_literal(extension);
    if (!extension || (literal && !mob_may_repeat(literal)))
        return;
    struct mob_stored stored = mob_extension_value(extension, constant->type);
    struct image words = stored.words;
    if (image_bits(&words) == l->space->dialect->word)
        set_word(l, constant, identifier->type.record, image_get(&words, 0, image_bits(&words)));
    else if (words.count)
        set_words(l, constant, identifier->type.record, &words);
    struct image again = mob_constant_words(l->space, constant);
    if (!mob_same_words(&words, &again)) {
        constant->value = NULL;
        constant->data = (struct image){0};
        return;
    }
    for (size_t i = 0; i < stored.pieces.count; i++) {
        struct mob_piece piece = stored.pieces.items[i];
        note_of(piece.literal)->neutral =
            piece.literal->record.uses == 1 &&
            (uint64_t)piece.literal->value.number <= low_bits(piece.width);
    }
}

void mob_lift_constants(struct lifter *l)
{
    EACH (record, l->space->tables[MOB_SYMBOLS]) {
        struct mob_identifier *identifier = (struct mob_identifier *)record;
        struct variable *constant =
            record->use == USE_CONSTANT ? (struct variable *)record->declaration->variable : NULL;
        if (!constant || constant->kind != VARIABLE_DATA)
            continue;
        if (identifier->extended.number)
            lift_extended(l, identifier, constant);
        else
            set_word(l, constant, identifier->type.record, identifier->value.number);
        if (constant->value || constant->data.count)
            constant->kind = VARIABLE_CONSTANT;
    }
}

// Release 0.1.0 gave a constant of a biased subrange as it was stored. Its origin tells such a
// constant; or, if that was stripped, a value that only the bias brings within the bounds.
static void add_bias(void *job, const struct schema *schema, void *entity)
{
    struct variable *constant = entity;
    if (schema != &variable_schema || constant->kind != VARIABLE_CONSTANT ||
        !expr_is(constant->value, EXPR_CONSTANT) || get_value(constant->origin, KEY_stored_less))
        return;
    const struct type *type = type_resolve(constant->type);
    if (!type || type->kind != TYPE_SUBRANGE || !type->bias)
        return;
    int64_t stored = constant->value->n[0], upper = expr_constant_or(type->upper, 0), value;
    if (__builtin_add_overflow(stored, type->bias, &value))
        return;
    bool outside = stored >= 0 && value <= upper && (stored < type->bias || stored > upper);
    if (!get_value(constant->origin, KEY_at) && !outside)
        return;
    int64_t less = mob_is_unbiased(type, stored) ? 0 : type->bias;
    constant->value = expr_constant(job, stored + less);
    set_number(job, &constant->origin, KEY_stored_less, less);
}

void upgrade_mob(struct module *module)
{
    walk_module(module, add_bias, module->job);
}
