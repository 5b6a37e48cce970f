// What the text says of each entry point: its entry sequence, and the descriptors of its
// parameters. These words are code, which the writer copies; only the pointer to the definition
// needs a relocation. A translator need not write them, so what does not look right is passed over.
#include "formats/multics/data_types.h"
#include "formats/multics/keys.h"
#include "formats/multics/object/entry_records.h"
#include "formats/multics/pascal/types.h"
#include "formats/multics/tree/addressing.h"
#include "readers/multics/reader.h"

enum { MOST_PARAMETERS = 255 };

// NULL for a bound or size that the caller's descriptor gives.
static const struct expr *extent(struct job *job, uint64_t word)
{
    return unpack_encoded_value(word).flag == ENCODED ? NULL
                                                      : expr_constant(job, sign_extend(word, WORD));
}

static struct type *described_element(struct job *job, struct descriptor descriptor)
{
    struct data_type data = {.code = descriptor.type, .packed = descriptor.packed};
    if (is_arithmetic_code(data.code)) {
        struct arithmetic_size size = unpack_arithmetic_size(descriptor.size);
        data.size = expr_constant(job, size.precision);
        data.scale = size.scale;
    } else if (descriptor.size != STAR_SIZE) {
        data.size = expr_constant(job, descriptor.size);
    }
    if (data.code != CODE_STRUCTURE)
        return decode_data_type(job, data);
    // Its members' descriptors follow, but have neither names nor offsets.
    return named_opaque(job, "structure");
}

// NULL if there is no descriptor at that word.
static struct type *read_descriptor(struct reader *r, const struct unit *unit, int64_t word)
{
    struct job *job = r->job;
    const struct cursor *text = &r->windows[TEXT];
    if (!cursor_holds(text, WORDS(word), descriptor_bits))
        return NULL;
    struct descriptor descriptor = peek_descriptor(text, WORDS(word));
    int64_t bounds_at = WORDS(word) + descriptor_bits;
    if (!descriptor.flag || !cursor_holds(text, bounds_at, descriptor.number_dims * bounds_bits))
        return NULL;
    struct type *element = described_element(job, descriptor);
    int64_t extension = bounds_at + descriptor.number_dims * bounds_bits;
    if (descriptor.type == CODE_EXTENDED && cursor_holds(text, extension, extended_type_bits)) {
        // The node of a conformant array has its dimensions too.
        struct type *type = pascal_type_pointer(r, unit, extension + HALF, TYPE_OPAQUE);
        if (type)
            return type;
        element = pascal_simple_type(job, peek_extended_type(text, extension).real_type);
    }
    if (!descriptor.number_dims)
        return element;
    struct type *array = type_new(job, TYPE_ARRAY);
    array->target = element;
    for (int64_t i = descriptor.number_dims; i--;) {
        struct bounds bounds = peek_bounds(text, bounds_at + i * bounds_bits);
        add_dimension(job, array, extent(job, bounds.lower), extent(job, bounds.upper))->stride =
            expr_multiply(job, extent(job, bounds.multiplier),
                          expr_constant(job, descriptor.packed ? 1 : WORD));
    }
    return array;
}

// A function's result is described after its parameters.
static struct type *signature(struct reader *r, const struct unit *unit, const int64_t *descriptors,
                              int64_t count, bool function)
{
    struct type *type = type_new(r->job, TYPE_PROCEDURE);
    for (int64_t i = 0; i < count; i++) {
        struct type *described = read_descriptor(r, unit, descriptors[i]);
        if (!described)
            return NULL;
        if (function && i + 1 == count) {
            type->target = described;
            break;
        }
        struct variable *parameter = add_variable(r->job, &type->members, VARIABLE_PARAMETER, NULL);
        parameter->type = described;
        parameter->passing = PASSING_REFERENCE;
    }
    return type;
}

static struct type *signature_in_text(struct reader *r, const struct symbol *entry, bool function)
{
    const struct image *text = &r->parts.section[TEXT]->contents;
    int64_t list = WORDS(image_get(text, entry->offset - entry_sequence_bits - WORD, HALF));
    int64_t count = (int64_t)image_get(text, list, HALF), descriptors[MOST_PARAMETERS];
    if (count > MOST_PARAMETERS || !cursor_holds(&r->windows[TEXT], list, (count + 1) * HALF))
        return NULL;
    for (int64_t i = 0; i < count; i++)
        descriptors[i] = (int64_t)image_get(text, list + (i + 1) * HALF, HALF);
    return signature(r, entry->unit, descriptors, count, function);
}

static struct type *signature_in_definition(struct reader *r, const struct symbol *symbol)
{
    int64_t count = 0, descriptors[MOST_PARAMETERS];
    EACH_ITEM (word, get_value(symbol->attributes, KEY_descriptor_words)) {
        if (count == MOST_PARAMETERS)
            return NULL;
        descriptors[count++] = word->number;
    }
    return count ? signature(r, symbol->unit, descriptors, count, false) : NULL;
}

// The word before an entry leads to a definition of it, though the binder may have deleted that.
static void read_entry_sequence(struct reader *r, struct symbol *symbol)
{
    int64_t at = symbol->offset - entry_sequence_bits;
    if (at < 0)
        return;
    struct entry_sequence sequence = peek_entry_sequence(&r->windows[TEXT], at);
    const struct listed *named = map_find_number(&r->definitions_by_place, sequence.definition);
    if (named && named->symbol->section == symbol->section &&
        named->symbol->offset == symbol->offset) {
        struct relocation *pointer = code_pointer(r, at, DEFINITIONS);
        pointer->symbol = named->symbol;
        pointer->target = NULL;
    } else if (!has_pl1_prologue(r, symbol)) {
        return;
    }
    bool described = sequence.revision_1 && sequence.has_descriptors && at > 0;
    set_flag(r->job, &symbol->attributes, KEY_entry_sequence, true);
    set_flag(r->job, &symbol->attributes, KEY_descriptors, described);
    if (described && symbol->unit)
        symbol->type = signature_in_text(r, symbol, sequence.function);
    if (!symbol->type && symbol->unit && sequence.revision_1 && sequence.function)
        symbol->type = unknown_function(r->job, true);
}

void read_entries(struct reader *r)
{
    EACH (item, r->definitions) {
        struct symbol *symbol = item->symbol;
        if (symbol->kind != SYMBOL_FUNCTION || symbol->section != r->parts.section[TEXT])
            continue;
        read_entry_sequence(r, symbol);
        if (!symbol->type && symbol->unit)
            symbol->type = signature_in_definition(r, symbol);
    }
}

// A tree does not say what a procedure returns. Its entry sequence may, but a quick one has none.
static void find_result(struct job *job, const struct map *entries, struct scope *scope)
{
    EACH (inner, scope->scopes)
        find_result(job, entries, inner);
    if (scope->kind != SCOPE_PROCEDURE)
        return;
    const struct symbol *entry =
        scope->code.section ? map_find_number(entries, entry_offset(scope)) : NULL;
    if (entry && (!entry->type || !entry->type->target))
        return;
    bool declared = scope->variables.count && scope->variables.items[0]->kind == VARIABLE_PARAMETER;
    scope->type = entry ? entry->type : unknown_function(job, !declared);
}

void find_results(struct reader *r)
{
    struct map entries = {.job = r->job};
    EACH (item, r->definitions)
        if (r->tree_places.count && get_value(item->symbol->attributes, KEY_entry_sequence))
            map_set_number(&entries, item->symbol->offset, item->symbol);
    EACH (unit, r->module->units)
        if (unit->language == LANGUAGE_PL1 && !has_pascal_nodes(r->job, unit))
            find_result(r->job, &entries, unit->scope);
}
