// Each encoded value and storage class is written here once, as the expression that it stands for.
// To encode, we guess the numbers from the expression's leaves, and ask which code then gives that
// same expression.
#include "formats/multics/tree/addressing.h"

#include "formats/multics/code/thunks.h"
#include "formats/multics/keys.h"
#include "formats/multics/object/entry_records.h"

#include <inttypes.h>

enum value_code {
    IN_FRAME,
    IN_STATIC,
    BEHIND_LINK,
    POINTER_BIT_OFFSET,
    BEHIND_FRAME_POINTER,
    BEHIND_STATIC_POINTER,
    BEHIND_EXTERNAL_POINTER,
    REFER,
    THUNK,
    IN_ARGUMENT,
    BEHIND_ARGUMENT,
    DESCRIPTOR_SIZE,
    IN_DESCRIPTOR,
    CONTROLLED_SIZE,
    CONTROLLED_DESCRIPTOR,
    IN_CONTROLLED,
    CODE_COUNT,
};

static const char *const native_names[CODE_COUNT] = {
    [POINTER_BIT_OFFSET] = "pointer_bit_offset",
    [CONTROLLED_SIZE] = "controlled_size",
    [CONTROLLED_DESCRIPTOR] = "controlled_descriptor",
    [IN_CONTROLLED] = "controlled",
};

enum { SMALL_FIELD = 6 }; // bits of n1 and n2

struct range unit_range(const struct unit *unit, const struct section *section)
{
    EACH (range, unit->ranges)
        if (range->section == section)
            return *range;
    return (struct range){0};
}

struct addressing unit_addressing(const struct module *module, const struct unit *unit)
{
    struct job *job = module->job;
    struct addressing a = {
        .job = job,
        .module = module,
        .text = find_section(module, part_names[TEXT]),
        .linkage = find_section(module, part_names[LINKAGE]),
        .statics = find_section(module, part_names[STATIC]),
        .static_bias =
            get_flag(job, module->attributes, KEY_separate_static) ? 0 : LINKAGE_HEADER_WORDS,
        .bound = get_flag(job, module->attributes, KEY_bound),
        .fortran = unit->language == LANGUAGE_FORTRAN,
    };
    a.text_start = unit_range(unit, a.text).offset / WORD;
    a.static_start = unit_range(unit, a.statics).offset / WORD;
    return a;
}

static const struct expr *leaf(const struct addressing *a, enum expr_op op, int64_t n0, int64_t n1)
{
    return expr_new(a->job, (struct expr){op, .n = {n0, n1}});
}

static const struct expr *native(const struct addressing *a, const char *name, int64_t n0,
                                 int64_t n1, int64_t n2)
{
    return expr_new(a->job, (struct expr){EXPR_NATIVE, .name = name, .n = {n0, n1, n2}});
}

static const struct expr *plus(const struct addressing *a, const struct expr *address, int64_t bits)
{
    return expr_add(a->job, address, expr_constant(a->job, bits));
}

static const struct expr *through(const struct addressing *a, const struct expr *address,
                                  int64_t words)
{
    return plus(a, expr_new(a->job, (struct expr){EXPR_POINTER, .a = address}), WORDS(words));
}

static const struct expr *load(const struct addressing *a, const struct expr *address)
{
    return expr_new(a->job, (struct expr){EXPR_LOAD, .a = address, .n = {WORD}});
}

// NULL outside the section, where no address would be true.
static const struct expr *word_of(const struct addressing *a, struct section *section, int64_t word)
{
    bool inside = section && word >= 0 && (WORDS(word) <= section->size || !section->size);
    return inside ? expr_at(a->job, section, WORDS(word)) : NULL;
}

static const struct expr *static_word(const struct addressing *a, int64_t location)
{
    return word_of(a, a->statics, location - a->static_bias);
}

// The place that an encoded value starts from.
static const struct expr *value_base(const struct addressing *a, struct encoded_value v)
{
    switch (v.code) {
    case IN_FRAME:
    case BEHIND_FRAME_POINTER:
        return leaf(a, EXPR_FRAME, v.n1, WORDS(v.n3));
    case IN_STATIC:
    case BEHIND_STATIC_POINTER:
        return static_word(a, v.n3);
    case BEHIND_LINK:
    case BEHIND_EXTERNAL_POINTER:
        return word_of(a, a->linkage, v.n3);
    case REFER:
        return leaf(a, EXPR_OBJECT, WORDS(v.n2), 0);
    case THUNK:
        return word_of(a, a->text, v.n3);
    case IN_ARGUMENT:
    case BEHIND_ARGUMENT:
        return leaf(a, EXPR_ARGUMENT, v.n1, v.n2);
    case DESCRIPTOR_SIZE:
    case IN_DESCRIPTOR:
        return leaf(a, EXPR_DESCRIPTOR, v.n1, v.n2);
    default:
        return native(a, native_names[v.code], v.n1, v.n2, v.n3);
    }
}

static const struct expr *meaning(const struct addressing *a, struct encoded_value v)
{
    const struct expr *base = value_base(a, v);
    if (!base || base->op == EXPR_NATIVE)
        return base;
    switch (v.code) {
    case BEHIND_LINK: // the compiler puts the word in n2, though the debugger looks in n1
    case BEHIND_FRAME_POINTER:
    case BEHIND_STATIC_POINTER:
        return load(a, through(a, base, v.n2));
    case BEHIND_EXTERNAL_POINTER:
        return load(a, through(a, through(a, base, v.n1), v.n2));
    case THUNK:
        return expr_new(a->job, (struct expr){EXPR_CALL, .a = base});
    case IN_ARGUMENT:
    case IN_DESCRIPTOR:
        return load(a, plus(a, base, WORDS(v.n3)));
    case BEHIND_ARGUMENT:
        return load(a, through(a, base, v.n3));
    case DESCRIPTOR_SIZE:
        return expr_new(a->job,
                        (struct expr){EXPR_LOAD_UNSIGNED, .n = {DESCRIPTOR_SIZE_BITS},
                                      .a = plus(a, base, WORDS(v.n3) + DESCRIPTOR_SIZE_AT)});
    default:
        return load(a, base);
    }
}

// An expression as a leaf and a chain of steps from it.
struct chain {
    const struct expr *leaf;
    int64_t words[2]; // added after the last step through a pointer, and after the one before
};

static struct chain chain_of(const struct expr *expr)
{
    struct chain chain = {expr, {0, 0}};
    for (size_t pointers = 0; chain.leaf->a; chain.leaf = chain.leaf->a) {
        if (chain.leaf->op == EXPR_ADD && pointers < COUNT(chain.words))
            chain.words[pointers] = expr_constant_or(chain.leaf->b, 0) / WORD;
        pointers += chain.leaf->op == EXPR_POINTER;
    }
    return chain;
}

static int64_t location_of(const struct addressing *a, const struct expr *leaf)
{
    if (leaf->op == EXPR_AT)
        return leaf->n[0] / WORD + (leaf->section == a->statics ? a->static_bias : 0);
    return leaf->op == EXPR_FRAME ? leaf->n[1] / WORD : leaf->n[1];
}

static struct encoded_value guess_numbers(const struct addressing *a, const struct expr *value)
{
    struct chain chain = chain_of(value);
    const int64_t *n = chain.leaf->n;
    switch (chain.leaf->op) {
    case EXPR_FRAME:
        return (struct encoded_value){ENCODED, 0, n[0], chain.words[0], n[1] / WORD};
    case EXPR_AT:
        return (struct encoded_value){ENCODED, 0, chain.words[1], chain.words[0],
                                      location_of(a, chain.leaf)};
    case EXPR_OBJECT:
        return (struct encoded_value){ENCODED, 0, 0, n[0] / WORD, 0};
    case EXPR_NATIVE:
        return (struct encoded_value){ENCODED, 0, n[0], n[1], n[2]};
    default:
        return (struct encoded_value){ENCODED, 0, n[0], n[1], chain.words[0]};
    }
}

static bool try_encode(const struct addressing *a, const struct expr *value, uint64_t *word)
{
    struct encoded_value v = guess_numbers(a, value);
    if ((uint64_t)(v.n1 | v.n2) >> SMALL_FIELD || (uint64_t)v.n3 >> HALF)
        return false;
    for (v.code = 0; v.code < CODE_COUNT; v.code++)
        if (expr_equal(meaning(a, v), value)) {
            *word = pack_encoded_value(a->job, &v);
            return true;
        }
    return false;
}

const struct expr *decode_value(const struct addressing *a, uint64_t word)
{
    struct encoded_value v = unpack_encoded_value(word);
    if (v.flag != ENCODED)
        return expr_constant(a->job, sign_extend(word, WORD));
    int64_t result;
    if (v.code == THUNK && a->text && run_thunk(&a->text->contents, v.n3, &result))
        return expr_constant(a->job, result);
    const struct expr *value = meaning(a, v);
    uint64_t again;
    if (value && try_encode(a, value, &again) && again == word)
        return value;
    struct halves halves = unpack_halves(word);
    return native(a, "encoded", halves.upper, halves.lower, 0);
}

uint64_t encode_value(const struct addressing *a, const struct expr *value)
{
    uint64_t word;
    if (expr_is(value, EXPR_CONSTANT)) {
        word = value->n[0] & low_bits(WORD);
        if (sign_extend(word, WORD) == value->n[0] && unpack_encoded_value(word).flag != ENCODED)
            return word;
    } else if (expr_is(value, EXPR_NATIVE) && same_text(value->name, "encoded")) {
        return pack_halves(a->job, &(struct halves){value->n[0], value->n[1]});
    } else if (value && try_encode(a, value, &word)) {
        return word;
    }
    fail(a->job, "a symbol node cannot hold the size, offset or bound %s",
         expr_text(a->job, value));
}

static const int64_t unit_bits[] = {WORD, 1, BYTE, HALF};

// Digits alternate between 5 bits and 4, so only constants in them have a neutral form.
static bool is_encoded_digits(const struct expr *bits)
{
    return expr_is(bits, EXPR_NATIVE) && same_text(bits->name, "encoded_digits");
}

static int64_t bits_of_digits(int64_t digits)
{
    return (digits * BYTE + (digits > 0)) / 2;
}

const struct expr *decode_amount(const struct addressing *a, uint64_t word, enum units units)
{
    const struct expr *amount = decode_value(a, word);
    if (units != UNITS_DIGIT)
        return expr_multiply(a->job, amount, expr_constant(a->job, unit_bits[units]));
    if (amount->op == EXPR_CONSTANT)
        return expr_constant(a->job, bits_of_digits(amount->n[0]));
    struct halves halves = unpack_halves(word);
    return native(a, "encoded_digits", halves.upper, halves.lower, 0);
}

// The nearest count of digits; any at all, for an absurd number of bits.
static int64_t digits_of_bits(int64_t bits)
{
    return bits / BYTE * 2 + (bits % BYTE > 0) - (bits % BYTE < 0);
}

bool amount_has_units(const struct expr *bits, enum units units)
{
    if (expr_is(bits, EXPR_CONSTANT) && units == UNITS_DIGIT)
        return bits->n[0] == sign_extend(bits->n[0], WORD + SMALL_FIELD) &&
               bits_of_digits(digits_of_bits(bits->n[0])) == bits->n[0];
    if (expr_is(bits, EXPR_CONSTANT))
        return bits->n[0] % unit_bits[units] == 0;
    if (units == UNITS_DIGIT || is_encoded_digits(bits))
        return units == UNITS_DIGIT && is_encoded_digits(bits);
    return (expr_is(bits, EXPR_MULTIPLY) ? expr_constant_or(bits->b, 1) : 1) == unit_bits[units];
}

uint64_t encode_amount(const struct addressing *a, const struct expr *bits, enum units units)
{
    if (!bits || !amount_has_units(bits, units))
        fail(a->job, "a symbol node has no units that suit the offset or stride %s",
             expr_text(a->job, bits));
    if (is_encoded_digits(bits))
        return pack_halves(a->job, &(struct halves){bits->n[0], bits->n[1]});
    if (bits->op != EXPR_CONSTANT)
        return encode_value(a, units == UNITS_BIT ? bits : bits->a);
    int64_t amount =
        units == UNITS_DIGIT ? digits_of_bits(bits->n[0]) : bits->n[0] / unit_bits[units];
    return encode_value(a, expr_constant(a->job, amount));
}

enum units usual_units(const struct expr *const *amounts, size_t count)
{
    for (enum units units = UNITS_WORD; units <= UNITS_DIGIT; units++) {
        size_t served = 0;
        while (served < count && amount_has_units(amounts[served], units))
            served++;
        if (served == count)
            return units;
    }
    return UNITS_BIT;
}

static const struct expr *place_base(const struct addressing *a, struct storage_place place)
{
    switch (place.class) {
    case CLASS_AUTOMATIC:
    case CLASS_ADJUSTABLE:
    case CLASS_MOVING_PARAMETER:
        return leaf(a, EXPR_FRAME, 0, WORDS(place.location));
    case CLASS_INTERNAL_STATIC:
        return static_word(a, place.location);
    case CLASS_INTERNAL_CONTROLLED: // the binder does not relocate these two
        return static_word(a, place.location + a->static_start);
    case CLASS_EXTERNAL_CONTROLLED:
        return a->bound ? NULL : word_of(a, a->linkage, place.location);
    case CLASS_EXTERNAL_STATIC:
    case CLASS_LINK:
        return word_of(a, a->linkage, place.location);
    case CLASS_PARAMETER:
        return leaf(a, EXPR_ARGUMENT, 0, place.location);
    case CLASS_IN_TEXT:
        return word_of(a, a->text, place.location);
    default:
        return NULL;
    }
}

static const struct class_facts {
    enum storage storage;
    enum variable_kind kind;
    int pointers; // that lead from its base to the datum
} classes[CLASS_LINK + 1] = {
    [CLASS_AUTOMATIC] = {STORAGE_AUTOMATIC, VARIABLE_DATA, 0},
    [CLASS_ADJUSTABLE] = {STORAGE_AUTOMATIC, VARIABLE_DATA, 1},
    [CLASS_BASED] = {STORAGE_BASED, VARIABLE_DATA, 0},
    [CLASS_INTERNAL_STATIC] = {STORAGE_STATIC, VARIABLE_DATA, 0},
    [CLASS_EXTERNAL_STATIC] = {STORAGE_EXTERNAL, VARIABLE_DATA, 1},
    [CLASS_INTERNAL_CONTROLLED] = {STORAGE_CONTROLLED, VARIABLE_DATA, 1},
    [CLASS_EXTERNAL_CONTROLLED] = {STORAGE_CONTROLLED, VARIABLE_DATA, 2},
    [CLASS_MOVING_PARAMETER] = {STORAGE_NONE, VARIABLE_PARAMETER, 1},
    [CLASS_PARAMETER] = {STORAGE_NONE, VARIABLE_PARAMETER, 0},
    [CLASS_VERY_LARGE_ARRAY] = {STORAGE_BASED, VARIABLE_DATA, 0},
    [CLASS_IN_SYMBOL] = {STORAGE_NONE, VARIABLE_CONSTANT, 0},
    [CLASS_IN_TEXT] = {STORAGE_NONE, VARIABLE_CONSTANT, 0},
    [CLASS_LINK] = {STORAGE_EXTERNAL, VARIABLE_DATA, 0},
};

static struct class_facts facts_of(enum storage_class class)
{
    return classes[class < COUNT(classes) ? class : CLASS_NONE];
}

static const struct expr *place_address(const struct addressing *a, struct storage_place place)
{
    const struct expr *address = place_base(a, place);
    for (int i = 0; address && i < facts_of(place.class).pointers; i++)
        address = through(a, address, 0);
    return address;
}

void decode_place(const struct addressing *a, struct storage_place place, struct variable *variable)
{
    struct class_facts facts = facts_of(place.class);
    variable->storage = facts.storage;
    if (variable->kind == VARIABLE_DATA)
        variable->kind = facts.kind;
    if (variable->kind == VARIABLE_PARAMETER)
        variable->passing = PASSING_REFERENCE;
    set_flag(a->job, &variable->attributes, KEY_very_large, place.class == CLASS_VERY_LARGE_ARRAY);
    variable->location = place_address(a, place);
    bool callers = facts.storage == STORAGE_BASED || place.class == CLASS_IN_SYMBOL;
    if (!variable->location && !callers && (place.class || place.location))
        variable->location = native(a, "storage_class", place.class, place.location, 0);
}

struct storage_place encode_place(const struct addressing *a, const struct variable *variable,
                                  const struct expr *base)
{
    if (base_pointer_name(base) ||
        (variable->storage == STORAGE_BASED && (!base || base->op == EXPR_NATIVE))) {
        bool large = get_flag(a->job, variable->attributes, KEY_very_large);
        return (struct storage_place){large ? CLASS_VERY_LARGE_ARRAY : CLASS_BASED, 0};
    }
    if (!base && (variable->data.count || variable->value))
        return (struct storage_place){CLASS_IN_SYMBOL, 0};
    // In a tree made only for I/O, this is all that the compiler says of what lies in the text.
    if (!base && (variable->kind == VARIABLE_CONSTANT || variable->kind == VARIABLE_LABEL ||
                  variable->kind == VARIABLE_ENTRY))
        return (struct storage_place){CLASS_IN_TEXT, a->text_start};
    if (!base)
        return (struct storage_place){CLASS_NONE, 0};
    if (base->op == EXPR_NATIVE && same_text(base->name, "storage_class"))
        return (struct storage_place){base->n[0], base->n[1]};
    int64_t location = location_of(a, chain_of(base).leaf);
    for (enum storage_class class = CLASS_AUTOMATIC; class <= CLASS_LINK; class ++) {
        struct storage_place place = {class, location};
        if (class == CLASS_INTERNAL_CONTROLLED)
            place.location -= a->static_start;
        if (class == CLASS_ADJUSTABLE && variable->kind == VARIABLE_PARAMETER)
            continue;
        if (!((uint64_t)place.location >> HALF) && expr_equal(place_address(a, place), base))
            return place;
    }
    fail(a->job, "no storage class can give the location %s", expr_text(a->job, base));
}

const struct expr *based_location(struct job *job, const char *pointer)
{
    if (!pointer)
        return expr_new(job, (struct expr){EXPR_NATIVE, .name = "no_pointer"});
    const struct expr *address = expr_new(job, (struct expr){EXPR_ADDRESS, .name = pointer});
    return expr_new(job, (struct expr){EXPR_POINTER, .a = address});
}

const char *base_pointer_name(const struct expr *base)
{
    return expr_is(base, EXPR_POINTER) && base->a->op == EXPR_ADDRESS ? base->a->name : NULL;
}

// The index among its numbers of an address's own offset, or -1 if it has none.
static int offset_index(const struct expr *address)
{
    return address->op == EXPR_AT ? 0 : address->op == EXPR_FRAME ? 1 : -1;
}

const struct expr *join_location(struct job *job, const struct expr *base,
                                 const struct expr *offset)
{
    if (!base || offset_index(base) < 0 || offset->op != EXPR_CONSTANT)
        return expr_add(job, base, offset);
    struct expr joined = *base;
    int64_t *bits = &joined.n[offset_index(base)];
    *bits += offset->n[0];
    bool outside = *bits < 0 || (base->section && *bits > base->section->size);
    return outside ? expr_add(job, base, offset) : expr_new(job, joined);
}

const struct expr *split_location(struct job *job, const struct expr *location, int64_t kept_apart,
                                  const struct expr **offset)
{
    *offset = expr_is(location, EXPR_ADD) ? location->b : expr_constant(job, 0);
    if (!location || offset_index(location) < 0)
        return expr_is(location, EXPR_ADD) ? location->a : location;
    struct expr base = *location;
    int64_t *bits = &base.n[offset_index(location)];
    int64_t left;
    if (__builtin_sub_overflow(*bits, kept_apart, &left) || left < 0 || left % WORD)
        kept_apart = *bits % WORD;
    *bits -= kept_apart;
    *offset = expr_constant(job, kept_apart);
    return expr_new(job, base);
}
