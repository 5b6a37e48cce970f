// The halfwords of code that hold the place of a node in the symbol tree. They must move when the
// tree is laid out afresh. An unbound object's relocation bits mark them; a bound one has lost its
// bits, so they are found by the code that the compilers put around them.
#include "formats/multics/code/procedures.h"
#include "formats/multics/keys.h"
#include "formats/multics/pascal/types.h"
#include "formats/multics/tree/addressing.h"
#include "readers/multics/reader.h"

// The lower halves of instructions, and whole ones.
static const int64_t lda_dl = 0235007, adwp2_du = 0052003, sta_pr = 0755100, tsp3_pr = 0273100;
static const uint64_t call_put_data = 0001237700100; // tsx0 pr0|671

enum { PUT_DATA_REACH = 16 }; // words in which the datum's address is worked out

bool has_pl1_prologue(const struct reader *r, const struct symbol *entry)
{
    return is_compiled_entry(&entry->section->contents, entry->offset / WORD) &&
           entry->section == r->parts.section[TEXT];
}

struct relocation *code_pointer(struct reader *r, int64_t offset, enum part table)
{
    struct relocation *pointer = map_find_number(&r->code_pointers, offset);
    if (!pointer) {
        pointer =
            add_relocation(r->module, r->parts.section[TEXT], offset, HALF, RELOCATION_RECORD);
        pointer->target = r->parts.section[table];
        map_set_number(&r->code_pointers, offset, pointer);
    }
    return pointer;
}

struct type *pascal_type_pointer(struct reader *r, const struct unit *unit, int64_t offset,
                                 enum type_kind kind)
{
    const struct block *block = map_find_pointer(&r->blocks_by_unit, unit);
    int64_t from_area = (int64_t)image_get(&r->parts.section[TEXT]->contents, offset, HALF);
    int64_t at = block ? block->header.area_pointer + from_area : 0;
    const struct tree_place *node = block && at < window_words(&block->window)
                                        ? map_find_number(&r->tree_places, block->at + at)
                                        : NULL;
    if (!node || !node->variable || node->variable->kind != VARIABLE_TYPE ||
        (kind != TYPE_OPAQUE && node->variable->type->kind != kind))
        return NULL;
    if (!map_find_number(&r->code_pointers, offset)) {
        struct relocation *pointer = code_pointer(r, offset, SYMBOL);
        pointer->scope = node->scope;
        pointer->variable = node->path;
        set_flag(r->job, &pointer->attributes, KEY_from_area, true);
    }
    return node->variable->type;
}

struct search {
    struct reader *r;
    const struct block *block;
    const struct image *text;
    struct map symbol_links; // the links to *symbol, by their place
    struct map names;
};

// The node of this unit's tree at that place of the section, if its name leads back to it.
static const struct tree_place *node_at(struct search *s, int64_t place)
{
    if (place < s->block->at || place >= s->block->at + window_words(&s->block->window))
        return NULL;
    const struct tree_place *node = map_find_number(&s->r->tree_places, place);
    if (node && node->variable &&
        (!node->path || find_variable(&s->names, node->scope, node->path) != node->variable))
        return NULL;
    return node;
}

static void point_at(struct search *s, int64_t offset, const struct tree_place *node)
{
    struct relocation *pointer = code_pointer(s->r, offset, SYMBOL);
    if (pointer->target != s->r->parts.section[SYMBOL] || pointer->subtract)
        return;
    pointer->scope = node->scope;
    pointer->variable = node->path;
}

static bool is_marked(const struct search *s, int64_t offset)
{
    return map_find_number(&s->r->code_pointers, offset) != NULL;
}

static bool leads_to_put_data(const struct search *s, int64_t word)
{
    for (int64_t next = word + 1; next <= word + PUT_DATA_REACH; next++) {
        uint64_t instruction = image_unit(s->text, next);
        if (instruction == call_put_data || unpack_halves(instruction).lower == lda_dl)
            return instruction == call_put_data;
    }
    return false;
}

// `get data` and namelists have a count, and then the variables that they may assign.
static void find_ok_list(struct search *s, int64_t word)
{
    int64_t count = (int64_t)image_unit(s->text, word), first = WORDS(word + 1);
    for (int64_t i = 0; i < count; i++) {
        const struct tree_place *node =
            node_at(s, (int64_t)image_get(s->text, first + i * HALF, HALF));
        if (!node || !node->variable)
            return;
    }
    for (int64_t i = 0; i < count; i++)
        point_at(s, first + i * HALF,
                 node_at(s, (int64_t)image_get(s->text, first + i * HALF, HALF)));
}

static void search_word(struct search *s, int64_t word)
{
    struct halves halves = unpack_halves(image_unit(s->text, word));
    const struct tree_place *upper = node_at(s, halves.upper), *lower = node_at(s, halves.lower);
    // Entry to a block: the link to the symbol section, and the block's node.
    bool enters = lower && !lower->variable && map_find_number(&s->symbol_links, halves.upper);
    if (enters || (lower && is_marked(s, WORDS(word) + HALF)))
        point_at(s, WORDS(word) + HALF, lower);
    bool prepares_stream = upper && !upper->variable && halves.lower == adwp2_du;
    bool puts_data =
        upper && upper->variable && halves.lower == lda_dl && leads_to_put_data(s, word);
    if (prepares_stream || puts_data || (upper && is_marked(s, WORDS(word))))
        point_at(s, WORDS(word), upper);
    if (!halves.upper)
        find_ok_list(s, word);
}

// Pascal enters a block with a call that two words follow: zero, and the place of the block's node.
// To write an enumerated value by name, it stores the place of the type's node.
static void search_pascal_word(struct search *s, int64_t word)
{
    struct halves halves = unpack_halves(image_unit(s->text, word));
    const struct tree_place *block = node_at(s, halves.lower);
    bool enters = word >= 2 && !halves.upper && !image_unit(s->text, word - 1) &&
                  unpack_halves(image_unit(s->text, word - 2)).lower == tsp3_pr;
    if (block && !block->variable && (enters || is_marked(s, WORDS(word) + HALF)) &&
        !get_value(code_pointer(s->r, WORDS(word) + HALF, SYMBOL)->attributes, KEY_from_area))
        point_at(s, WORDS(word) + HALF, block);
    if (halves.lower == lda_dl && unpack_halves(image_unit(s->text, word + 1)).lower == sta_pr &&
        get_value(s->block->unit->attributes, KEY_io))
        pascal_type_pointer(s->r, s->block->unit, WORDS(word), TYPE_ENUMERATION);
}

// Without a statement map, only its entry sequence says where a procedure's code is.
static void locate_procedures(struct reader *r)
{
    enum { BLOCK_POINTER_WORD = 4 };
    EACH (item, r->definitions) {
        const struct symbol *entry = item->symbol;
        if (entry->kind != SYMBOL_FUNCTION || !entry->section || !entry->unit ||
            entry->unit->lines.count || !has_pl1_prologue(r, entry))
            continue;
        const struct relocation *pointer =
            map_find_number(&r->code_pointers, entry->offset + WORDS(BLOCK_POINTER_WORD) + HALF);
        struct scope *scope = pointer ? pointer->scope : NULL;
        if (scope && scope->kind == SCOPE_PROCEDURE &&
            (!scope->code.section || same_text(scope->name, entry->name)))
            scope->code = (struct range){entry->section, entry->offset, entry->size};
    }
}

void find_tree_pointers(struct reader *r)
{
    if (!r->tree_places.count)
        return;
    struct section *text = r->parts.section[TEXT];
    struct search s = {r, NULL, &text->contents, {.job = r->job}, {.job = r->job}};
    EACH (link, r->module->relocations)
        if (link->kind == RELOCATION_LINK && link->target == r->parts.section[SYMBOL])
            map_set_number(&s.symbol_links, link->offset / WORD, link);
    int64_t searched = 0; // components do not overlap, unless the bind map is damaged
    EACH (block, r->blocks) {
        struct range share = unit_range(block->unit, text);
        s.block = block;
        if (!block->unit->scope->origin || share.offset < searched)
            continue;
        searched = share.offset + share.size;
        bool pascal = has_pascal_nodes(r->job, block->unit);
        for (int64_t word = share.offset / WORD; word < searched / WORD; word++)
            (pascal ? search_pascal_word : search_word)(&s, word);
    }
    locate_procedures(r);
}
