#include "formats/mesa/constants.h"

#include "formats/mesa/keys.h"
#include "ir/support/text.h"

#include <string.h>

// Types and trees may share their parts, so a walk is cut off after this many.
enum { MOST_PARTS = 1 << 12, MOST_CONSTANT_BITS = 1 << 15 };

static struct mob_record *son(const struct mob_record *node, size_t index)
{
    return index < node->items.count ? ((struct mob_son *)node->items.items[index])->tree.record
                                     : NULL;
}

static bool has_operator(const struct mob_record *node, const char *name)
{
    return !strcmp(mob_operator(node), name);
}

static struct mob_record *unwrapped(struct mob_record *tree)
{
    for (unsigned steps = 0; steps < NESTING_LIMIT; steps++, tree = son(tree, 0))
        if ((!has_operator(tree, "mwconst") && !has_operator(tree, "cast") &&
             !has_operator(tree, "textlit")) ||
            tree->items.count != 1)
            break;
    return tree;
}

static struct mob_record *value_tree(const struct mob_extension *extension)
{
    return extension && extension->kind.number == MOB_EXTENSION_VALUE
               ? unwrapped(extension->tree.record)
               : NULL;
}

struct mob_record *mob_constant_literal(const struct mob_extension *extension)
{
    struct mob_record *tree = value_tree(extension);
    bool literal = mob_is(tree, &mob_word_literal_layout) ||
                   mob_is(tree, &mob_long_literal_layout) ||
                   mob_is(tree, &mob_string_literal_layout);
    return literal ? tree : NULL;
}

const struct mob_layout *mob_literal_class(const struct variable *constant)
{
    bool string = constant->type && constant->type->kind == TYPE_STRING;
    return string ? &mob_string_literal_layout : &mob_long_literal_layout;
}

bool mob_needs_literal(const struct mob_space *space, const struct variable *constant)
{
    int64_t word = space->dialect->word;
    if (constant->kind != VARIABLE_CONSTANT)
        return false;
    return mob_literal_class(constant) == &mob_string_literal_layout ||
           image_bits(&constant->data) > word ||
           (constant->value && mob_known_bits(space, constant->type) > word);
}

int64_t mob_constant_bias(const struct mob_space *space, const struct type *type)
{
    type = type_resolve(type);
    if (!type || type->kind != TYPE_SUBRANGE)
        return 0;
    return space->dialect->bcd ? expr_constant_or(type->lower, 0) : type->bias;
}

bool mob_is_unbiased(const struct type *type, int64_t number)
{
    type = type_resolve(type);
    if (!type || type->kind != TYPE_SUBRANGE)
        return false;
    int64_t lower = expr_constant_or(type->lower, 0), upper = expr_constant_or(type->upper, -1);
    return number >= lower && number <= upper && (uint64_t)number > (uint64_t)upper - lower;
}

int64_t mob_aggregate_bits(const struct mob_space *space, const struct type *type)
{
    type = type_resolve(type);
    return type && (type->kind == TYPE_RECORD || type->kind == TYPE_ARRAY)
               ? mob_known_bits(space, type)
               : 0;
}

struct walk {
    const struct mob_space *space;
    struct image *words;
    int parts_left;
    struct mob_stored *stored;
};

static bool is_long_number(const struct walk *walk, const struct type *type)
{
    return (type->kind == TYPE_INTEGER || type->kind == TYPE_FLOAT || type->kind == TYPE_POINTER) &&
           mob_known_bits(walk->space, type) == 2 * walk->space->dialect->word;
}

// `known` says that the part is surely there, which an arm is not.
static bool exchange(struct walk *walk, const struct type *type, int64_t at, bool known)
{
    int64_t word = walk->space->dialect->word, end = image_bits(walk->words);
    if (!(type = type_resolve(type)) || at < 0 || at + 2 * word > end)
        return true;
    if (walk->parts_left-- <= 0)
        return false;
    if (is_long_number(walk, type)) {
        uint64_t low = image_get(walk->words, at, word),
                 high = image_get(walk->words, at + word, word);
        image_put(walk->space->job, walk->words, at, 2 * word, high << word | low);
        return known || low == high;
    }
    bool done = true;
    if (type->kind == TYPE_RECORD || type->kind == TYPE_VARIANTS)
        EACH (member, type->members)
            done =
                done && exchange(walk, member->type, at + expr_constant_or(member->offset, 0) % end,
                                 known && type->kind == TYPE_RECORD);
    int64_t stride = type->kind == TYPE_ARRAY && type->dimensions.count
                         ? dimension_stride(walk->space->dialect->machine, type, 0)
                         : 0;
    int64_t bits = stride >= 2 * word && stride <= end ? mob_known_bits(walk->space, type) : 0;
    for (int64_t offset = 0; done && offset < bits && at + offset < end; offset += stride)
        done = exchange(walk, type->target, at + offset, known);
    return done;
}

bool mob_exchange_longs(const struct mob_space *space, const struct type *type, struct image *words)
{
    return !space->dialect->bcd ||
           exchange(&(struct walk){space, words, NESTING_LIMIT + MOST_PARTS}, type, 0, true);
}

struct image mob_constant_words(const struct mob_space *space, const struct variable *constant)
{
    struct job *job = space->job;
    struct image words = image_new(job, MOB_BYTE, 0);
    int64_t word = space->dialect->word, bits = image_bits(&constant->data);
    if (bits > word) {
        image_paste(job, &words, 0, &constant->data);
        image_extend(job, &words, round_up(bits, word));
    } else if (bits) {
        // Like any other value, one of less than a word lies at its right.
        int64_t own = mob_aggregate_bits(space, constant->type);
        image_put(job, &words, 0, word,
                  image_get(&constant->data, 0, own > bits - MOB_BYTE && own < bits ? own : bits));
    } else if (constant->value) {
        int64_t value = expr_constant_or(constant->value, 0);
        if (get_number(job, constant->origin, KEY_stored_less, 1) ||
            !mob_is_unbiased(constant->type, value))
            value = (int64_t)((uint64_t)value - mob_constant_bias(space, constant->type));
        bits = mob_known_bits(space, constant->type) > word ? 2 * word : word;
        if (value != sign_extend(value, bits) && (uint64_t)value > low_bits(bits))
            fail(job, "the constant '%s' does not fit %s", printable(job, constant->name),
                 bits > word ? "two words" : "a word");
        image_put(job, &words, 0, bits, value);
    }
    if (!mob_exchange_longs(space, constant->type, &words))
        fail(job, "the type of the constant '%s' does not tell where its long numbers are",
             printable(job, constant->name));
    return words;
}

// Adds the words of a literal, or of the literals under an mwconst node.
static bool gather(struct walk *walk, const struct mob_record *tree, struct image *words)
{
    bool all = mob_is(tree, &mob_long_literal_layout) || has_operator(tree, "mwconst");
    const struct mob_slot *number = mob_is(tree, &mob_number_layout) ? mob_slots(tree)
                                    : mob_is(tree, &mob_word_literal_layout)
                                        ? &((const struct mob_word_literal *)tree)->value
                                        : NULL;
    if (walk->parts_left-- <= 0)
        return false;
    if (number)
        image_put(walk->space->job, words, image_bits(words), walk->space->dialect->word,
                  number->number);
    for (size_t i = 0; all && i < tree->items.count; i++) {
        const struct mob_record *part =
            mob_is(tree, &mob_node_layout) ? son(tree, i) : tree->items.items[i];
        all = !mob_is(part, &mob_node_layout) && gather(walk, part, words);
    }
    return all || number;
}

// The second son of a constructor is its only part, or a list of them.
static struct mob_record *nth_part(const struct mob_record *constructor, size_t index, size_t count)
{
    struct mob_record *parts = son(constructor, 1);
    if (has_operator(parts, "list"))
        return parts->items.count == count ? son(parts, index) : NULL;
    return count == 1 ? parts : NULL;
}

static bool put_tree(struct walk *walk, struct mob_record *tree, const struct type *declared,
                     int64_t at);

static bool put_fields(struct walk *walk, const struct mob_record *tree, const struct type *record,
                       int64_t at)
{
    EACH (member, record->members) {
        int64_t offset = expr_constant_or(member->offset, -1);
        if (offset < 0 || offset > MOST_CONSTANT_BITS ||
            !put_tree(walk, nth_part(tree, member_index, record->members.count), member->type,
                      at + offset))
            return false;
    }
    return record->members.count && !record->incomplete;
}

static bool put_elements(struct walk *walk, const struct mob_record *tree, const struct type *array,
                         int64_t at)
{
    int64_t stride =
        array->dimensions.count ? dimension_stride(walk->space->dialect->machine, array, 0) : 0;
    int64_t bits = mob_known_bits(walk->space, array->target);
    if (stride <= 0 || stride != bits)
        return false;
    int64_t count = mob_known_bits(walk->space, array) / stride;
    for (int64_t i = 0; i < count; i++)
        if (!put_tree(walk, nth_part(tree, i, count), array->target, at + i * stride))
            return false;
    return true;
}

static bool put_tree(struct walk *walk, struct mob_record *tree, const struct type *declared,
                     int64_t at)
{
    struct job *job = walk->space->job;
    const struct type *type = type_resolve(declared);
    int64_t word = walk->space->dialect->word, bits = mob_known_bits(walk->space, declared);
    if (!type || bits <= 0 || bits > image_bits(walk->words) - at || walk->parts_left-- <= 0)
        return false;
    tree = unwrapped(tree);
    if (has_operator(tree, "construct") || has_operator(tree, "rowcons")) {
        descend(job, "trees");
        bool done = has_operator(tree, "construct")
                        ? type->kind == TYPE_RECORD && put_fields(walk, tree, type, at)
                        : type->kind == TYPE_ARRAY && put_elements(walk, tree, type, at);
        ascend(job);
        return done;
    }
    struct image part = image_new(job, MOB_BYTE, 0);
    if (!gather(walk, tree, &part) || image_bits(&part) != round_up(bits, word))
        return false;
    for (int64_t done = 0, lead = bits < word ? word - bits : 0; done < bits; done += word) {
        int64_t width = bits - done < word ? bits - done : word;
        image_put(job, walk->words, at + done, width, image_get(&part, lead + done, width));
        struct mob_record *literal = mob_is(tree, &mob_node_layout) ? son(tree, done / word) : tree;
        bool one_each = !mob_is(tree, &mob_node_layout) ||
                        (int64_t)tree->items.count * word == image_bits(&part);
        if (one_each && mob_is(literal, &mob_word_literal_layout) && (width == word || lead))
            APPEND(job, walk->stored->pieces,
                   {(struct mob_word_literal *)literal, at + done, width});
    }
    return true;
}

struct mob_stored mob_extension_value(const struct mob_extension *extension,
                                      const struct type *type)
{
    const struct mob_space *space = extension->record.space;
    struct mob_record *tree = value_tree(extension);
    struct mob_stored stored = {image_new(space->job, MOB_BYTE, 0)}, none = stored;
    struct walk walk = {space, &stored.words, INT32_MAX, &stored};
    if (mob_constant_literal(extension))
        return gather(&walk, tree, &stored.words) ? stored : none;
    int64_t word = space->dialect->word, bits = mob_known_bits(space, type);
    if (!tree || bits > MOST_CONSTANT_BITS)
        return none;
    image_extend(space->job, &stored.words, round_up(bits, word));
    walk.parts_left = MOST_PARTS;
    return put_tree(&walk, tree, type, bits < word ? word - bits : 0) ? stored : none;
}

bool mob_same_words(const struct image *a, const struct image *b)
{
    return a->count == b->count && (!a->count || !memcmp(a->octets, b->octets, a->count));
}
