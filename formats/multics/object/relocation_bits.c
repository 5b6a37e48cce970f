#include "formats/multics/object/relocation_bits.h"

#include "formats/multics/data_types.h"
#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"
#include "formats/multics/pascal/records.h"

#include <inttypes.h>
#include <string.h>

const enum part streams[STREAM_COUNT] = {TEXT, DEFINITIONS, LINKAGE, SYMBOL};

int64_t *stream_pointer(struct symbol_header *header, size_t index)
{
    return (int64_t *[]){&header->rel_text, &header->rel_def, &header->rel_link,
                         &header->rel_symbol}[index];
}

enum { LONGEST_RUN = (1 << REL_COUNT_BITS) - 1 };

static int64_t absolute_run(const code_list *codes, size_t at)
{
    int64_t run = 0;
    while (at + run < codes->count && run < LONGEST_RUN && !codes->items[at + run])
        run++;
    return run;
}

// The count of the next listed item if it begins at halfword `at` and still fits there, or -1.
static int64_t listed_run(struct job *job, struct value **item, const code_list *codes, size_t at)
{
    for (; *item; *item = (*item)->next) {
        struct value *pair = value_expect(job, *item, VALUE_LIST, KEY_expanded);
        if (!pair->first)
            continue;
        int64_t first = value_expect(job, pair->first, VALUE_NUMBER, KEY_expanded)->number;
        int64_t count = value_expect(job, pair->last, VALUE_NUMBER, KEY_expanded)->number;
        if (first > (int64_t)at)
            break;
        if (first == (int64_t)at && count >= 0 && count <= absolute_run(codes, at)) {
            *item = pair->next;
            return count;
        }
    }
    return -1;
}

int64_t encode_codes(struct job *job, const code_list *codes, struct run_style style,
                     struct image *out)
{
    struct value *listed = value_first(style.expanded);
    int64_t bits = 0;
    bool expanding = false; // the rest of a run that one item could not hold
    for (size_t at = 0;;) {
        int64_t run = absolute_run(codes, at), count = -1;
        if (style.expanded)
            count = listed_run(job, &listed, codes, at);
        else if (run && (expanding || run >= style.least_expanded))
            count = run;
        expanding = count == LONGEST_RUN;
        if (count >= 0) {
            image_put(job, out, bits, REL_CODE_BITS, REL_EXPANDED_ABSOLUTE);
            image_put(job, out, bits + REL_CODE_BITS, REL_COUNT_BITS, count);
            bits += REL_CODE_BITS + REL_COUNT_BITS;
            at += count;
        } else if (run) {
            int64_t single = style.expanded ? 1 : run;
            bits += single;
            at += single;
        } else if (at < codes->count) {
            image_put(job, out, bits, REL_CODE_BITS, codes->items[at++]);
            bits += REL_CODE_BITS;
        } else {
            image_extend(job, out, bits);
            return bits;
        }
    }
}

static enum relocation_code linkage_code(const struct parts *parts,
                                         const struct relocation *relocation, bool in_static)
{
    if (relocation->subtract)
        return relocation->width == HALF && !in_static ? REL_NEGATIVE_LINK_18 : REL_ABSOLUTE;
    int64_t word = image_get(&relocation->section->contents, relocation->offset, relocation->width);
    in_static |= lies_in_static(parts, word);
    if (relocation->width == HALF)
        return in_static ? REL_STATIC_18 : REL_LINK_18;
    return in_static ? REL_STATIC_15 : REL_LINK_15;
}

enum relocation_code usual_relocation_code(const struct parts *parts,
                                           const struct relocation *relocation)
{
    const struct section *target = relocation->target;
    bool whole = relocation->width == HALF, record = relocation->kind == RELOCATION_RECORD;
    if ((!whole && relocation->width != SHORT_FIELD) ||
        (relocation->offset + relocation->width) % HALF)
        return REL_ABSOLUTE;
    if (relocation->kind == RELOCATION_RELATIVE)
        return whole && !target && !relocation->symbol ? REL_SELF : REL_ABSOLUTE;
    if (record && whole &&
        (relocation->symbol || (target && target == parts->section[DEFINITIONS])))
        return REL_DEFINITIONS;
    if (record && whole)
        return relocation->subtract ? REL_NEGATIVE_SYMBOL : REL_SYMBOL;
    if (relocation->kind != RELOCATION_OFFSET || !target)
        return REL_ABSOLUTE;
    if (target == parts->section[TEXT] && whole)
        return relocation->subtract ? REL_NEGATIVE_TEXT : REL_TEXT;
    if (target == parts->section[LINKAGE] ||
        (target == parts->section[STATIC] && !parts->static_bias))
        return linkage_code(parts, relocation, target == parts->section[STATIC]);
    return REL_ABSOLUTE;
}

void extend_codes(struct job *job, code_list *codes, size_t count)
{
    if (count <= codes->count)
        return;
    codes->items = reserve(job, codes->items, codes->count, &codes->room, count, 1);
    memset(codes->items + codes->count, REL_ABSOLUTE, count - codes->count);
    codes->count = count;
}

void mark_relocations(const struct module *module, const struct parts *parts, enum part part,
                      code_list *codes)
{
    struct job *job = module->job;
    // Static data that lies inside linkage shares its stream. Separate static has none.
    const struct section *section = part == TEXT                            ? parts->section[TEXT]
                                    : part == LINKAGE && parts->static_bias ? parts->section[STATIC]
                                                                            : NULL;
    if (!section)
        return;
    int64_t start = part == TEXT ? 0 : WORDS(parts->static_bias);
    EACH (relocation, module->relocations) {
        // Pascal's pointers count from the compiler area, so the binder need not change them.
        if (relocation->section != section || get_value(relocation->attributes, KEY_from_area))
            continue;
        int64_t code = usual_relocation_code(parts, relocation);
        if (code == REL_ABSOLUTE)
            fail(job,
                 "Multics has no relocation code for the relocation at word 0o%" PRIo64 " of %s",
                 relocation->offset / WORD, relocation->section->name);
        size_t half = (start + relocation->offset) / HALF;
        extend_codes(job, codes, half + 1);
        codes->items[half] = get_number(job, relocation->attributes, KEY_code, code);
    }
}

// One record whose halfwords are being marked.
struct marking {
    const struct claim *claim;
    const struct image *image;
    uint8_t *codes; // from the record's first halfword
    int64_t type;   // of the latest symbol node
};

// Layouts are known by name: each source file has its own copy of them.
#define IS(tag) (!strcmp(m->claim->layout->name, tag##_layout.name))
#define DECODE(tag)                                                                                \
    struct tag record;                                                                             \
    layout_decode(&tag##_layout, m->image, m->claim->at, &record)
#define MARK(tag, field, code)                                                                     \
    (m->codes[tag##_fields[offsetof(struct tag, field) / sizeof(int64_t)].offset / HALF] = (code))

static const uint8_t by_definition_class[8] = {REL_TEXT, REL_LINK_18, REL_SYMBOL, REL_DEFINITIONS,
                                               REL_STATIC_18};

static void mark_definition(struct marking *m)
{
    DECODE(definition);
    MARK(definition, forward, REL_DEFINITIONS);
    MARK(definition, backward, REL_DEFINITIONS);
    MARK(definition, value, by_definition_class[record.class]);
    MARK(definition, name, REL_DEFINITIONS);
    MARK(definition, segname, REL_DEFINITIONS);
}

static void mark_type_pair(struct marking *m)
{
    DECODE(type_pair);
    bool own = record.type == LINK_SELF_BASE || record.type == LINK_SELF_OFFSETNAME;
    MARK(type_pair, trap, record.trap ? REL_DEFINITIONS : REL_ABSOLUTE);
    MARK(type_pair, segname, own ? REL_ABSOLUTE : REL_DEFINITIONS);
    MARK(type_pair, offsetname, record.offsetname ? REL_DEFINITIONS : REL_ABSOLUTE);
}

// An expression word's number is an offset in the section that a link to its own segment names.
static void mark_expression(struct marking *m, int64_t start)
{
    static const uint8_t by_section[CLASS_COUNT] = {REL_TEXT, REL_LINK_18, REL_SYMBOL, 0,
                                                    REL_STATIC_18};
    DECODE(expression_word);
    struct type_pair pair;
    layout_decode(&type_pair_layout, m->image, start + WORDS(record.type_pair), &pair);
    MARK(expression_word, type_pair, REL_DEFINITIONS);
    // PL/I leaves its link to the start of the symbol section absolute: compile_link.pl1.
    bool absolute = pair.segname == CLASS_SYMBOL && !record.expression;
    if (pair.type == LINK_SELF_BASE && pair.segname < CLASS_COUNT && !absolute)
        MARK(expression_word, expression, by_section[pair.segname]);
}

static void mark_in_definitions(struct marking *m, int64_t start)
{
    if (IS(definition)) {
        mark_definition(m);
    } else if (IS(old_definition)) {
        DECODE(old_definition);
        MARK(old_definition, forward, REL_DEFINITIONS);
        MARK(old_definition, value, by_definition_class[record.class]);
    } else if (IS(type_pair)) {
        mark_type_pair(m);
    } else if (IS(expression_word)) {
        mark_expression(m, start);
    } else if (IS(definition_header)) {
        DECODE(definition_header);
        MARK(definition_header, first, REL_DEFINITIONS);
        MARK(definition_header, hash_table, record.hash_table ? REL_DEFINITIONS : REL_ABSOLUTE);
    } else if (IS(hash_entry)) {
        DECODE(hash_entry);
        MARK(hash_entry, definition, record.definition ? REL_DEFINITIONS : REL_ABSOLUTE);
        MARK(hash_entry, block_header, record.block_header ? REL_DEFINITIONS : REL_ABSOLUTE);
    }
}

static void mark_in_linkage(struct marking *m)
{
    if (IS(object_link)) {
        MARK(object_link, header, REL_STATIC_15); // once "negative link block", and still so used
        MARK(object_link, expression, REL_DEFINITIONS);
    } else if (IS(linkage_header)) {
        DECODE(linkage_header);
        MARK(linkage_header, def_offset,
             record.pad == DEFINITIONS_IN_LINK ? REL_LINK_18 : REL_TEXT);
    } else if (IS(trap_pair)) {
        DECODE(trap_pair);
        MARK(trap_pair, call, REL_LINK_18);
        MARK(trap_pair, info, record.info ? REL_LINK_18 : REL_ABSOLUTE);
    }
}

static void mark_encoded_values(struct marking *m)
{
    static const uint8_t by_code[16] = {
        [1] = REL_STATIC_18, [2] = REL_LINK_18,    [5] = REL_STATIC_18,  [6] = REL_LINK_18,
        [8] = REL_TEXT,      [13] = REL_STATIC_18, [14] = REL_STATIC_18, [15] = REL_STATIC_18};
    for (int64_t at = 0; at < m->claim->size; at += WORD) {
        struct encoded_value value =
            unpack_encoded_value(image_get(m->image, m->claim->at + at, WORD));
        uint8_t code = value.flag == ENCODED ? by_code[value.code] : REL_ABSOLUTE;
        // Of the codes for static, those for a controlled variable have n1 set if it is external.
        m->codes[at / HALF + 1] = code == REL_STATIC_18 && value.n1 ? REL_LINK_18 : code;
    }
}

static void mark_in_symbol(struct marking *m)
{
    static const uint8_t by_class[64] = {[CLASS_INTERNAL_STATIC] = REL_STATIC_18,
                                         [CLASS_EXTERNAL_STATIC] = REL_LINK_18,
                                         [CLASS_IN_TEXT] = REL_TEXT,
                                         [CLASS_LINK] = REL_LINK_18};
    if (IS(symbol_node)) {
        DECODE(symbol_node);
        m->type = record.type;
        MARK(symbol_node, location, by_class[record.class]);
    } else if (IS(pascal_address)) {
        DECODE(pascal_address);
        MARK(pascal_address, location, by_class[record.class]);
    } else if (IS(symbol_size) && m->type == CODE_PICTURE) {
        MARK(halves, lower, REL_TEXT);
    } else if (IS(symbol_size) || IS(symbol_offset) || IS(virtual_origin) || IS(bounds)) {
        mark_encoded_values(m);
    } else if (IS(statement)) {
        MARK(statement, location, REL_TEXT);
    } else if (IS(compiler_area)) {
        DECODE(compiler_area);
        MARK(compiler_area, profile, record.profile ? REL_STATIC_18 : REL_ABSOLUTE);
    }
}

void mark_records(const struct claim *claims, size_t count, const struct image *image,
                  int64_t start, int64_t definitions, code_list *codes)
{
    struct marking m = {.image = image};
    for (size_t i = 0; i < count; i++) {
        m.claim = &claims[i];
        int64_t at = m.claim->at - start;
        if (!m.claim->layout || at < 0 || at + m.claim->size > (int64_t)codes->count * HALF)
            continue;
        m.codes = codes->items + at / HALF;
        mark_in_definitions(&m, definitions);
        mark_in_linkage(&m);
        mark_in_symbol(&m);
    }
}
