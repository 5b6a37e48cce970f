// The steps of reading Pascal's nodes, the scopes that they fill, and their check against the plan.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "formats/multics/pascal/plan.h"
#include "readers/multics/pascal/pascal.h"

struct pascal_reader *new_pascal_reader(struct tree *t)
{
    struct pascal_reader *p = NEW(t->job, struct pascal_reader);
    *p = (struct pascal_reader){t->job, t, .by_place.job = t->job, .simple_types.job = t->job};
    return p;
}

void node_fail(const struct pascal_reader *p, const struct read_node *n, const char *message)
{
    cursor_fail(p->tree->window, WORDS(n->at), pascal_header_layout.name, "%s", message);
}

// Nodes and constants do not overlap, so together they are no longer than the block.
static void count_words(struct pascal_reader *p, const struct read_node *n, int64_t words)
{
    p->words += words;
    if (p->words > window_words(p->tree->window))
        node_fail(p, n, "it overlaps other nodes");
}

struct read_node *pascal_node_at(struct pascal_reader *p, int64_t at)
{
    const struct cursor *window = p->tree->window;
    struct read_node *n = map_find_number(&p->by_place, at);
    if (n)
        return n;
    n = NEW(p->job, struct read_node);
    n->at = at;
    if (peek_pascal_header(window, WORDS(at)).version_flag)
        node_fail(p, n, "is not of Pascal's form");
    int64_t bit = WORDS(at);
    for (struct pascal_item item = {0}; next_pascal_item(p->job, &n->node, &item);) {
        layout_get(item.layout, window, bit, item.record);
        bit += item.layout->bits;
    }
    count_words(p, n, bit / WORD - at);
    map_set_number(&p->by_place, at, n);
    APPEND(p->job, p->nodes, n);
    return n;
}

void adopt_node(struct pascal_reader *p, struct read_node *n, struct variable *variable,
                struct value **origin)
{
    struct tree *t = p->tree;
    visit_node(t, n->at, pascal_header_layout.name, (struct tree_place){.variable = variable});
    n->variable = variable;
    n->origin = origin;
    set_number(p->job, origin, KEY_at, n->at);
    n->threaded = add_threaded_node(t, n->at, read_name(t, n->at, n->node.name.name, origin));
    variable->name = n->name = n->threaded->token ? n->threaded->token->name : NULL;
}

struct threaded_node *note_pascal_symbol(struct tree *t, int64_t at, struct scope *scope,
                                         int64_t *brother)
{
    struct pascal_reader *p = t->pascal;
    struct read_node *n = pascal_node_at(p, at);
    if (n->listed)
        node_fail(p, n, "the tree loops back to it");
    n->listed = scope;
    APPEND(p->job, p->listed, n);
    if (is_type_node(n)) {
        type_of_node(p, n);
    } else {
        struct variable *variable = NEW(p->job, struct variable);
        adopt_node(p, n, variable, &variable->origin);
    }
    *brother = n->node.father.brother;
    return n->threaded;
}

struct type *note_pascal_record(struct tree *t, int64_t at)
{
    struct read_node *n = pascal_node_at(t->pascal, at);
    if (n->node.header.type != PASCAL_RECORD_TYPE)
        node_fail(t->pascal, n, "is the record of a with block, but is no record type");
    return type_of_node(t->pascal, n);
}

// Origins rank the symbols of a list that is not in the order of names.
static void note_ranks(struct pascal_reader *p)
{
    struct read_node **nodes = p->listed.items;
    for (size_t first = 0, end; first < p->listed.count; first = end) {
        bool sorted = true;
        for (end = first + 1; end < p->listed.count && nodes[end]->listed == nodes[first]->listed;
             end++)
            sorted &= compare_names(nodes[end - 1]->name, nodes[end]->name) < 0;
        for (size_t i = first; i < end && !sorted; i++)
            set_number(p->job, &nodes[i]->variable->origin, KEY_rank, (int64_t)(i - first));
    }
}

// An enumeration's elements are in its block's list, but in the model they belong to the type.
// A constant that only gives a bound has no block, and is put in the outermost.
static void fill_scopes(struct pascal_reader *p)
{
    EACH (n, p->listed)
        if (!n->is_member)
            APPEND(p->job, n->listed->variables, n->variable);
    EACH (n, p->nodes)
        if (!n->listed && !n->is_member && n->variable->kind == VARIABLE_CONSTANT)
            APPEND(p->job, p->tree->unit->scope->variables, n->variable);
}

// The parameters come first, in the order of the heading, which also says how each is passed.
static void apply_signature(struct job *job, struct scope *scope)
{
    struct map by_name = {.job = job}, placed = {.job = job};
    variable_list ordered = {0};
    EACH (variable, scope->variables)
        if (variable->name &&
            (variable->kind == VARIABLE_PARAMETER || variable->storage == STORAGE_AUTOMATIC))
            map_set_text(&by_name, variable->name, variable);
    EACH (formal, scope->type->members) {
        struct variable *parameter = formal->name ? map_find_text(&by_name, formal->name) : NULL;
        if (!parameter || map_find_pointer(&placed, parameter))
            continue;
        if (!expr_is(parameter->location, EXPR_POINTER) || parameter->kind == VARIABLE_PARAMETER) {
            parameter->kind = VARIABLE_PARAMETER;
            parameter->passing = formal->passing;
        }
        map_set_pointer(&placed, parameter, parameter);
        APPEND(job, ordered, parameter);
    }
    EACH (variable, scope->variables)
        if (!map_find_pointer(&placed, variable))
            APPEND(job, ordered, variable);
    scope->variables = ordered;
}

// A procedure's block has the type of the entry of its name, in the block around it.
static void find_signatures(struct job *job, struct scope *scope)
{
    struct map entries = {.job = job};
    EACH (variable, scope->variables)
        if (variable->name && !map_find_text(&entries, variable->name))
            map_set_text(&entries, variable->name, variable);
    EACH (inner, scope->scopes) {
        const struct variable *entry =
            inner->kind == SCOPE_PROCEDURE ? map_find_text(&entries, inner->name) : NULL;
        if (entry && entry->kind == VARIABLE_ENTRY && entry->type &&
            entry->type->kind == TYPE_PROCEDURE) {
            inner->type = entry->type;
            map_set_text(&entries, inner->name, NULL);
            apply_signature(job, inner);
        }
        find_signatures(job, inner);
    }
}

// The code points at types, and the model can say which only by naming something that has one.
static void name_type_places(struct pascal_reader *p)
{
    struct tree *t = p->tree;
    EACH (n, p->listed) {
        const struct type *type = n->is_member ? NULL : without_width(n->variable->type);
        struct tree_place *place =
            type ? map_find_number(&t->places, get_number(p->job, type->origin, KEY_at, -1)) : NULL;
        if (place && n->name && (!place->path || n->type == type))
            *place = (struct tree_place){n->listed, place->variable, n->name};
    }
}

void read_pascal_nodes(struct tree *t, int64_t end)
{
    struct pascal_reader *p = t->pascal;
    EACH (n, p->listed)
        read_pascal_variable(p, n);
    read_waiting_types(p);
    require_finite_types(p);
    settle_pascal_sizes(p);
    EACH (n, p->nodes)
        if (n->variable->kind == VARIABLE_CONSTANT && n->node.address.class == CLASS_IN_SYMBOL) {
            read_constant_value(p, n);
            count_words(p, n, (int64_t)n->variable->data.count);
        }
    read_loose_words(p, end);
    note_ranks(p);
    fill_scopes(p);
    name_type_places(p);
    find_signatures(p->job, t->unit->scope);
}

static struct read_node *node_of(const struct pascal_reader *p, const struct pascal_symbol *s)
{
    struct read_node *n = map_find_number(&p->by_place, get_number(p->job, *s->origin, KEY_at, 0));
    if (!n)
        fail(p->job, "its Pascal nodes are not linked as any program's could be");
    return n;
}

// Notes each constant whose list is not the one that the plan chose. Returns whether there is any.
static bool note_other_lists(const struct pascal_reader *p, const struct pascal_plan *plan)
{
    struct map numbers = {.job = p->job};
    bool any = false;
    EACH (block, plan->blocks)
        map_set_pointer(&numbers, block->scope, &plan->blocks.items[block_index]);
    EACH (s, plan->symbols) {
        const struct scope *listed = node_of(p, s)->listed;
        if (listed == (s->listed ? s->listed->scope : NULL) || !s->variable)
            continue;
        struct pascal_block **block = listed ? map_find_pointer(&numbers, listed) : NULL;
        set_number(p->job, &s->variable->attributes, KEY_block,
                   block ? block - plan->blocks.items : -1);
        any = true;
    }
    return any;
}

static void note_node_oddities(struct pascal_reader *p, struct pascal_symbol *s)
{
    struct read_node *n = node_of(p, s);
    link_pascal_node(s);
    struct pascal_node usual = s->node;
    usual.name = (struct pascal_name){n->node.name.name, same_name_pointer(n->threaded)};
    struct pascal_item is = {0}, usually = {0};
    while (next_pascal_item(p->job, &n->node, &is) && next_pascal_item(p->job, &usual, &usually)) {
        note_oddities(p->job, pascal_item_origin(s, &is), is.layout, is.record, usually.record);
        usual.header = n->node.header; // so that both go on to the same items
    }
}

void check_pascal_nodes(struct tree *t)
{
    struct pascal_reader *p = t->pascal;
    struct pascal_plan *plan = plan_pascal(&t->addressing, t->unit);
    if (note_other_lists(p, plan))
        plan = plan_pascal(&t->addressing, t->unit);
    if (plan->symbols.count != p->nodes.count)
        fail(p->job, "its Pascal nodes are not linked as any program's could be");
    EACH (block, plan->blocks)
        block->at = get_number(p->job, block->scope->origin, KEY_at, 0);
    EACH (s, plan->symbols) {
        s->at = node_of(p, s)->at;
        EACH (datum, s->data)
            datum->at = get_number(p->job, datum->origin, datum->key, 0);
    }
    EACH (s, plan->symbols)
        note_node_oddities(p, s);
}
