// The runtime symbol tree: block nodes become scopes.
#include "readers/multics/tree/tree.h"

#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "formats/multics/pascal/types.h"
#include "formats/multics/tree/scope_fields.h"

struct read_block {
    struct scope *scope;
    int64_t father;
    struct block_node node;
    struct threaded_block threaded;
};

struct tree_place *visit_node(struct tree *t, int64_t at, const char *what, struct tree_place place)
{
    if (map_find_number(&t->places, at))
        cursor_fail(t->window, WORDS(at), what, "the tree loops back to it");
    struct tree_place *visited = SCRATCH(t->job, struct tree_place);
    *visited = place;
    map_set_number(&t->places, at, visited);
    return visited;
}

struct threaded_token *read_name(struct tree *t, int64_t node, int64_t pointer,
                                 struct value **origin)
{
    if (!pointer)
        return NULL;
    int64_t acc = follow(node, pointer), at = acc - token_bits / WORD;
    const char *name = read_acc(t->window, acc, "token's name", origin, KEY_name);
    struct threaded_token *token = map_find_number(&t->tokens, at);
    if (!token) {
        get_token(t->window, WORDS(at));
        token = SCRATCH(t->job, struct threaded_token);
        *token = (struct threaded_token){.name = name, .at = at};
        map_set_number(&t->tokens, at, token);
        APPEND(t->job, t->threads.tokens, token);
    }
    APPEND(t->job, t->name_uses, {token, origin});
    return token;
}

struct threaded_node *add_threaded_node(struct tree *t, int64_t at, struct threaded_token *token)
{
    struct threaded_node *node = SCRATCH(t->job, struct threaded_node);
    *node = (struct threaded_node){.at = at, .token = token};
    APPEND(t->job, t->threads.nodes, node);
    return node;
}

// The row of the statement map that a block node's pointer leads to, or NULL.
static const struct line *row_of(const struct tree *t, int64_t node, int64_t pointer)
{
    int64_t offset = WORDS(follow(node, pointer) - t->statement_map);
    size_t index = offset / statement_bits;
    bool found = pointer && t->statement_map && offset >= 0 && offset % statement_bits == 0;
    if (found && index == t->unit->lines.count) // past the end mark, as FORTRAN's outermost has it
        index--;
    return found && index < t->unit->lines.count ? t->unit->lines.items[index] : NULL;
}

static void read_code_range(const struct tree *t, const struct read_block *block)
{
    const struct line *first = row_of(t, block->threaded.at, block->node.map_first);
    const struct line *last = row_of(t, block->threaded.at, block->node.map_last);
    // Without -table, Pascal points both at the first row.
    bool unset = t->pascal && first && first == last && first == t->unit->lines.items[0];
    if (block->scope->parent && first && last && first->offset <= last->offset && !unset)
        block->scope->code =
            (struct range){first->section, first->offset, last->offset - first->offset};
}

static int64_t argument_number(const struct variable *variable)
{
    const struct expr *base = variable->location;
    while (base && base->a)
        base = base->a;
    return base && base->op == EXPR_ARGUMENT ? base->n[1] : SEGMENT_WORDS;
}

struct numbered {
    int64_t number;
    size_t index;
    struct variable *variable;
};

static int compare_numbered(const void *left, const void *right)
{
    const struct numbered *a = left, *b = right;
    return a->number != b->number ? (a->number < b->number ? -1 : 1)
                                  : (a->index > b->index) - (a->index < b->index);
}

// The list is in the order of names. The model has the parameters first, in their own order.
static void order_variables(struct job *job, struct scope *scope)
{
    LIST(struct numbered) numbered = {0};
    bool sorted = true;
    EACH (variable, scope->variables) {
        if (variable_index)
            sorted &=
                compare_names(scope->variables.items[variable_index - 1]->name, variable->name) < 0;
        APPEND(job, numbered, {argument_number(variable), variable_index, variable});
    }
    SORT(numbered, compare_numbered);
    for (size_t i = 0; i < numbered.count; i++) {
        struct variable *variable = scope->variables.items[i] = numbered.items[i].variable;
        if (!sorted)
            set_number(job, &variable->origin, KEY_rank, (int64_t)numbered.items[i].index);
    }
}

static void read_symbols(struct tree *t, struct read_block *block)
{
    int64_t at = block->threaded.at;
    for (int64_t pointer = block->node.start; pointer;) {
        at = follow(at, pointer);
        APPEND(t->job, block->threaded.symbols,
               t->pascal ? note_pascal_symbol(t, at, block->scope, &pointer)
                         : read_pl1_symbol(t, at, block->threaded.at, block->scope, &pointer));
    }
    order_variables(t->job, block->scope);
}

enum { OWNER_AT = block_node_bits + block_shortcuts_bits };

static void read_with(struct tree *t, int64_t at, struct scope *scope)
{
    struct with_block with = get_with_block(t->window, WORDS(at) + OWNER_AT + block_owner_bits);
    scope->kind = SCOPE_WITH;
    if (with.with_string)
        scope->name = read_acc(t->window, follow(at, with.with_string), "with block's text",
                               &scope->origin, KEY_text);
    if (with.real_level_1)
        scope->type = note_pascal_record(t, follow(at, with.real_level_1));
}

static void read_block_name(struct tree *t, const struct read_block *block)
{
    struct scope *scope = block->scope;
    const struct threaded_token *token =
        read_name(t, block->threaded.at, block->node.name, &scope->origin);
    int64_t type = t->pascal ? block->node.type : 0;
    scope->name = token ? token->name : NULL;
    scope->kind = token ? SCOPE_PROCEDURE : SCOPE_BLOCK;
    scope->external =
        token && (type == BLOCK_EXTERNAL || (type != BLOCK_INTERNAL && !scope->parent->parent));
}

// Returns the pointer to its brother.
static int64_t read_block_node(struct tree *t, int64_t at, int64_t father, struct scope *scope)
{
    struct job *job = t->job;
    descend(job, "blocks");
    visit_node(t, at, block_node_layout.name, (struct tree_place){.scope = scope});
    struct read_block *block = NEW(job, struct read_block);
    *block = (struct read_block){scope, father, get_block_node(t->window, WORDS(at)), {.at = at}};
    if (!block->node.flag)
        cursor_fail(t->window, WORDS(at), block_node_layout.name,
                    "is of version 1 PL/I, or is damaged");
    APPEND(job, t->blocks, block);
    APPEND(job, t->threads.blocks, &block->threaded);
    set_number(job, &scope->origin, KEY_at, at);
    set_flag(job, &scope->attributes, KEY_quick, block->node.quick);
    set_unusual(job, &scope->attributes, KEY_entry_info, block->node.entry_info, 0);
    if (scope->parent && t->pascal && block->node.type == BLOCK_WITH)
        read_with(t, at, scope);
    else if (scope->parent)
        read_block_name(t, block);
    read_code_range(t, block);
    read_symbols(t, block);
    int64_t son = at;
    for (int64_t pointer = block->node.son; pointer;) {
        son = follow(son, pointer);
        pointer = read_block_node(t, son, at, add_scope(job, scope, SCOPE_BLOCK, NULL));
    }
    ascend(job);
    return block->node.brother;
}

// A quick block's owner is named by its number among the unit's blocks, in their order.
static void read_owner(struct tree *t, struct read_block *block, const struct map *numbers)
{
    int64_t at = block->threaded.at;
    struct block_owner owner = get_block_owner(t->window, WORDS(at) + OWNER_AT);
    struct scope *scope = block->scope;
    const struct scope *usual = usual_owner(t->job, scope);
    struct read_block *const *found = map_find_number(numbers, follow(at, owner.owner));
    if (owner.owner && found && (*found)->scope != usual) {
        set_number(t->job, &scope->attributes, KEY_owner, found - t->blocks.items);
        usual = (*found)->scope;
    }
    int64_t usual_at = get_number(t->job, usual->origin, KEY_at, 0);
    note_oddities(t->job, &scope->origin, &block_owner_layout, &owner,
                  &(struct block_owner){pointer_to(at, usual_at), 0});
}

// A procedure begins where the entry of its name does, in the block around it.
static const struct expr *entry_of(struct tree *t, const struct scope *scope)
{
    if (scope->kind != SCOPE_PROCEDURE)
        return NULL;
    const struct variable *entry = find_variable(&t->names, scope->parent, scope->name);
    bool found = entry && entry->kind == VARIABLE_ENTRY && expr_is(entry->location, EXPR_AT);
    return found ? entry->location : NULL;
}

static void find_entry(struct tree *t, struct scope *scope)
{
    const struct expr *entry = entry_of(t, scope);
    int64_t inside = entry ? entry->n[0] - scope->code.offset : 0;
    if (inside > 0 && inside < scope->code.size && entry->section == scope->code.section)
        scope->entry = entry;
}

static int compare_code(const void *left, const void *right)
{
    const struct scope *a = *(void *const *)left, *b = *(void *const *)right;
    return (a->code.offset > b->code.offset) - (a->code.offset < b->code.offset);
}

// Without a statement map, the body of a Pascal procedure reaches the next entry. The procedures
// inside it come before the body, and count as its code too.
static void find_code_from_entries(struct tree *t)
{
    struct range share = unit_range(t->unit, t->addressing.text);
    int64_t end = share.section ? share.offset + share.size : t->addressing.text->size;
    LIST(struct scope *) scopes = {0};
    EACH (block, t->blocks) {
        const struct expr *entry = entry_of(t, block->scope);
        if (!entry || entry->section != t->addressing.text || entry->n[0] >= end)
            continue;
        block->scope->code = (struct range){entry->section, entry->n[0], 0};
        APPEND(t->job, scopes, block->scope);
    }
    SORT(scopes, compare_code);
    for (size_t i = scopes.count; i--;) {
        struct range *code = &scopes.items[i]->code;
        if (i + 1 < scopes.count && scopes.items[i + 1]->code.offset > code->offset)
            end = scopes.items[i + 1]->code.offset;
        code->size = end - code->offset;
    }
    for (size_t i = t->blocks.count; i-- > 1;) {
        const struct scope *inner = t->blocks.items[i]->scope;
        struct range *outer = &inner->parent->code;
        if (inner->code.section && outer->section && inner->code.offset < outer->offset) {
            outer->size += outer->offset - inner->code.offset;
            outer->offset = inner->code.offset;
        }
    }
}

static void finish_blocks(struct tree *t)
{
    struct map numbers = {.job = t->job};
    EACH (block, t->blocks)
        map_set_number(&numbers, block->threaded.at, &t->blocks.items[block_index]);
    EACH (block, t->blocks) {
        struct scope *scope = block->scope;
        int64_t at = block->threaded.at;
        struct block_node usual = describe_block(t->job, t->unit, scope, at, t->statement_map);
        usual.start = block->node.start;
        usual.son = block->node.son;
        usual.father = pointer_to(at, block->father);
        if (scope->parent) {
            usual.name = scope->kind == SCOPE_WITH ? 0 : block->node.name;
            usual.brother = block->node.brother;
        }
        note_oddities(t->job, &scope->origin, &block_node_layout, &block->node, &usual);
        struct block_shortcuts shortcuts =
            get_block_shortcuts(t->window, WORDS(at) + block_node_bits);
        note_oddities(t->job, &scope->origin, &block_shortcuts_layout, &shortcuts,
                      &block->threaded.record);
        if (block->node.owner_flag || scope->kind == SCOPE_WITH)
            read_owner(t, block, &numbers);
        find_entry(t, scope);
    }
}

// Only a tree that was read whole may be pointed at.
static void publish_places(struct reader *r, const struct block *block, const struct tree *t)
{
    map_set_pointer(&r->blocks_by_unit, block->unit, (void *)block);
    EACH (read, t->blocks)
        map_set_number(&r->tree_places, block->at + read->threaded.at,
                       map_find_number(&t->places, read->threaded.at));
    EACH (node, t->threads.nodes)
        map_set_number(&r->tree_places, block->at + node->at,
                       map_find_number(&t->places, node->at));
}

// The first bit of any symbol tells the two forms of node apart, whatever the translator's name.
static void find_node_form(struct tree *t, int64_t at)
{
    struct block_node node = peek_block_node(t->window, WORDS(at));
    for (int depth = 0; !node.start && node.son && depth < NESTING_LIMIT; depth++)
        node = peek_block_node(t->window, WORDS(at = follow(at, node.son)));
    bool usual = t->unit->language == LANGUAGE_PASCAL, pascal = usual;
    if (node.start && node.flag)
        pascal = !peek_pascal_header(t->window, WORDS(follow(at, node.start))).version_flag;
    if (pascal != usual)
        set_text(t->job, &t->unit->attributes, KEY_symbol_nodes, pascal ? "pascal" : "pl1");
    t->pascal = pascal ? new_pascal_reader(t) : NULL;
    t->threads.pascal = pascal;
}

void read_tree(struct reader *r, struct block *block, int64_t root, int64_t statement_map)
{
    struct job *job = r->job;
    struct tree t = {
        .job = job,
        .window = &block->window,
        .unit = block->unit,
        .addressing = unit_addressing(r->module, block->unit),
        .statement_map = statement_map,
        .places.job = job,
        .tokens.job = job,
        .names.job = job,
    };
    find_node_form(&t, root);
    read_block_node(&t, root, 0, block->unit->scope);
    if (t.pascal)
        read_pascal_nodes(&t, block->header.rel_text);
    work_out_threads(&t.threads);
    if (t.pascal)
        check_pascal_nodes(&t);
    else
        finish_pl1_symbols(&t);
    if (t.pascal && !statement_map)
        find_code_from_entries(&t);
    finish_blocks(&t);
    for (size_t i = 1; i < t.threads.tokens.count; i++)
        set_flag(job, &t.unit->origin, KEY_repeated_tokens,
                 same_text(t.threads.tokens.items[i - 1]->name, t.threads.tokens.items[i]->name));
    for (size_t i = 0; i < t.name_uses.count; i++) {
        const struct name_use *use = &t.name_uses.items[i];
        struct token token = peek_token(t.window, WORDS(use->token->at));
        note_oddities(job, use->origin, &token_layout, &token, &use->token->record);
    }
    publish_places(r, block, &t);
}
