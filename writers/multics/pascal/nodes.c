// Pascal's symbol nodes. formats/multics/pascal/plan.h says what they hold; this gives them their
// places and names, and writes them after the block nodes.
#include "formats/multics/keys.h"
#include "formats/multics/pascal/plan.h"
#include "formats/multics/unexpected_fields.h"
#include "writers/multics/tree/tree.h"

#include <string.h>

struct placed_node {
    struct pascal_symbol *symbol;
    struct name name;
    struct threaded_node threaded;
};

struct pascal_writer {
    struct pascal_plan *plan;
    LIST(struct placed_node *) nodes;
};

struct pascal_writer *plan_pascal_nodes(struct planned_tree *t)
{
    struct job *job = t->job;
    struct pascal_writer *p = NEW(job, struct pascal_writer);
    struct map placed = {.job = job};
    p->plan = plan_pascal(&t->addressing, t->block->unit);
    EACH (symbol, p->plan->symbols) {
        struct placed_node *node = NEW(job, struct placed_node);
        node->symbol = symbol;
        node->name = (struct name){symbol->name, *symbol->origin, NULL};
        map_set_pointer(&placed, symbol, &node->threaded);
        APPEND(job, p->nodes, node);
    }
    EACH (block, t->blocks)
        EACH (symbol, p->plan->blocks.items[block_index]->symbols)
            APPEND(job, block->threaded.symbols, map_find_pointer(&placed, symbol));
    return p;
}

static struct place symbol_node_place(const struct pascal_symbol *symbol)
{
    return (struct place){symbol, *symbol->origin, KEY_at, symbol->has_references};
}

static struct place datum_place(const struct pascal_datum *datum)
{
    return (struct place){datum, datum->origin, datum->key, 0};
}

void locate_pascal_nodes(struct planned_tree *t, struct map *tokens, struct threads *threads)
{
    struct area *area = t->block->area;
    EACH (block, t->blocks)
        t->pascal->plan->blocks.items[block_index]->at = block->threaded.at;
    EACH (node, t->pascal->nodes) {
        struct pascal_symbol *symbol = node->symbol;
        struct threaded_token *token = share_token(t, &node->name, tokens, threads);
        symbol->at = locate(area, symbol_node_place(symbol)) + symbol->has_references;
        node->threaded = (struct threaded_node){symbol->at, symbol->declares ? token : NULL, NULL};
        APPEND(t->job, threads->nodes, &node->threaded);
        EACH (datum, symbol->data)
            datum->at = locate(area, datum_place(datum));
    }
}

// An oddity may add or drop an item, as the MTB's forms do, but none that the model needs.
static void keep_needed_items(struct pascal_node *node, const struct pascal_node *planned)
{
    struct pascal_header *h = &node->header;
    h->has_offset |= planned->offset.offset != 0;
    h->has_son |= planned->son.son != 0;
    h->has_father |= planned->father.brother != 0;
    h->has_array = planned->header.has_array;
    h->has_variants = planned->header.has_variants;
    node->array.ndims = planned->array.ndims;
    node->variants.number_of_variants = planned->variants.number_of_variants;
}

static void write_node(struct planned_tree *t, struct placed_node *placed)
{
    struct job *job = t->job;
    struct pascal_symbol *symbol = placed->symbol;
    struct piece piece = {.area = t->block->area};
    link_pascal_node(symbol);
    struct pascal_node node = symbol->node;
    node.name = (struct pascal_name){write_name(t, &placed->name, symbol->at),
                                     same_name_pointer(&placed->threaded)};
    if (symbol->has_references)
        add_record(&piece, &pascal_references_layout, &symbol->references, NULL);
    for (struct pascal_item item = {0}; next_pascal_item(job, &node, &item);) {
        struct pascal_bounds copy; // the largest repeated item: the plan's own must last the passes
        if (item.index >= 0)
            item.record = memcpy(&copy, item.record, item.layout->field_count * sizeof(int64_t));
        if (piece.area->kept) {
            restore_oddities(job, *pascal_item_origin(symbol, &item), item.layout, item.record);
            keep_needed_items(&node, &symbol->node);
        }
        add_record(&piece, item.layout, item.record, NULL);
    }
    emit(&piece, symbol_node_place(symbol));
    EACH (datum, symbol->data) {
        struct piece words = {.area = piece.area};
        add_image(&words, &datum->words);
        emit(&words, datum_place(datum));
    }
}

void write_pascal_nodes(struct planned_tree *t)
{
    const char *subject = t->job->subject;
    EACH (node, t->pascal->nodes) {
        t->job->subject = node->symbol->name ? node->symbol->name : subject;
        write_node(t, node);
    }
    t->job->subject = subject;
}

int64_t pascal_record_place(const struct planned_tree *t, const struct planned_block *block)
{
    const struct pascal_symbol *record = t->pascal->plan->blocks.items[block->number]->record;
    return record ? record->at : -1;
}

int64_t pascal_symbol_place(const struct planned_tree *t, const struct planned_block *block,
                            const char *name, bool of_type)
{
    const struct pascal_plan *plan = t->pascal->plan;
    const struct pascal_symbol *symbol =
        find_pascal_symbol(plan->blocks.items[block->number], name);
    if (symbol && of_type)
        symbol = pascal_type_symbol(plan, symbol->variable->type);
    return symbol ? symbol->at : -1;
}
