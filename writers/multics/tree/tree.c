// The runtime symbol tree: scopes become block nodes.
#include "writers/multics/tree/tree.h"

#include "formats/multics/keys.h"
#include "formats/multics/pascal/types.h"
#include "formats/multics/tree/scope_fields.h"
#include "ir/spell/names.h"

enum { MOST_SYMBOLS = SEGMENT_WORDS / 4 }; // shared types could otherwise ask for any number

struct planned_symbol *add_planned_symbol(struct planned_tree *t, struct planned_block *block,
                                          const struct variable *variable,
                                          const struct planned_symbol *parent)
{
    if (t->symbols.count == MOST_SYMBOLS)
        fail(t->job, "a symbol tree has no room for more than %d symbols", MOST_SYMBOLS);
    struct planned_symbol *symbol = NEW(t->job, struct planned_symbol);
    symbol->variable = variable;
    symbol->block = block;
    symbol->name = (struct name){variable->name, variable->origin, NULL};
    symbol->path = variable->name;
    if (parent && variable->name)
        symbol->path =
            parent->path ? format_text(t->job, "%s.%s", parent->path, variable->name) : NULL;
    if (symbol->path && !map_find_text(&block->by_path, symbol->path))
        map_set_text(&block->by_path, symbol->path, symbol);
    APPEND(t->job, t->symbols, symbol);
    return symbol;
}

const struct planned_symbol *find_planned_symbol(const struct planned_block *block,
                                                 const char *path)
{
    const struct planned_symbol *found = NULL;
    for (; block && !found; block = block->father)
        found = map_find_text(&block->by_path, path);
    return found;
}

static struct planned_block *plan_scope(struct planned_tree *t, const struct scope *scope,
                                        const struct planned_block *father)
{
    struct job *job = t->job;
    descend(job, "scopes");
    bool pascal = has_pascal_nodes(job, t->block->unit), with = scope->kind == SCOPE_WITH;
    if (!pascal && (scope->kind == SCOPE_MODULE || with))
        fail(job, "a PL/I symbol tree has no scope of the kind %s", scope_kind_names[scope->kind]);
    struct planned_block *block = NEW(job, struct planned_block);
    *block = (struct planned_block){.scope = scope,
                                    .father = father,
                                    .block = t->block,
                                    .number = t->blocks.count,
                                    .by_path.job = job};
    block->name = (struct name){father && !with ? scope->name : NULL, scope->origin, NULL};
    APPEND(job, t->blocks, block);
    map_set_pointer(&t->writer->planned_blocks, scope, block);
    variable_list variables =
        pascal ? (variable_list){0} : symbols_in_order(job, &scope->variables);
    EACH (variable, variables) {
        struct planned_symbol *symbol = plan_pl1_symbol(t, block, variable, NULL);
        APPEND(job, block->symbols, symbol);
        APPEND(job, block->threaded.symbols, &symbol->threaded);
    }
    EACH (inner, scope->scopes)
        APPEND(job, block->sons, plan_scope(t, inner, block));
    ascend(job);
    return block;
}

struct planned_tree *plan_tree(struct writer *w, struct block *block)
{
    const struct scope *root = block->unit->scope;
    if (!root->variables.count && !root->scopes.count && !get_value(root->origin, KEY_at))
        return NULL;
    struct planned_tree *t = NEW(w->job, struct planned_tree);
    *t = (struct planned_tree){.job = w->job,
                               .writer = w,
                               .block = block,
                               .addressing = unit_addressing(w->module, block->unit)};
    plan_scope(t, root, NULL);
    if (has_pascal_nodes(w->job, block->unit))
        t->pascal = plan_pascal_nodes(t);
    return t;
}

static struct place block_place(const struct planned_block *block)
{
    return (struct place){block, block->scope->origin, KEY_at, 0};
}

int64_t tree_root(struct planned_tree *t)
{
    return locate(t->block->area, block_place(t->blocks.items[0]));
}

static struct place token_place(const struct name *name)
{
    return (struct place){name, name->origin, KEY_name, token_bits / WORD};
}

// A name has one token, unless the origins are of a file that had more.
struct threaded_token *share_token(struct planned_tree *t, struct name *name, struct map *tokens,
                                   struct threads *threads)
{
    struct area *area = t->block->area;
    if (!name->text)
        return NULL;
    int64_t at = locate(area, token_place(name));
    bool repeated = area->kept && get_flag(t->job, t->block->unit->origin, KEY_repeated_tokens);
    const char *key = repeated ? format_text(t->job, "%d %s", (int)at, name->text) : name->text;
    name->token = map_find_text(tokens, key);
    if (!name->token) {
        name->token = NEW(t->job, struct planned_token);
        *name->token = (struct planned_token){{.name = name->text, .at = at}, name, false};
        map_set_text(tokens, key, name->token);
        APPEND(t->job, threads->tokens, &name->token->threaded);
    }
    if (name->token->threaded.at != at)
        make_fresh(area);
    return &name->token->threaded;
}

static void locate_nodes(struct planned_tree *t)
{
    struct area *area = t->block->area;
    struct threads threads = {.pascal = t->pascal};
    struct map tokens = {.job = t->job};
    EACH (block, t->blocks) {
        block->threaded.at = locate(area, block_place(block));
        share_token(t, &block->name, &tokens, &threads);
        APPEND(t->job, threads.blocks, &block->threaded);
    }
    EACH (symbol, t->symbols) {
        symbol->threaded =
            (struct threaded_node){locate(area, symbol_place(symbol, KEY_at)),
                                   share_token(t, &symbol->name, &tokens, &threads), NULL};
        APPEND(t->job, threads.nodes, &symbol->threaded);
    }
    if (t->pascal)
        locate_pascal_nodes(t, &tokens, &threads);
    work_out_threads(&threads);
}

int64_t write_name(struct planned_tree *t, struct name *name, int64_t node)
{
    struct planned_token *token = name->token;
    if (!token)
        return 0;
    if (!token->written) {
        struct piece piece = {.area = t->block->area};
        add_record(&piece, &token_layout, &token->threaded.record, token->first->origin);
        add_acc(&piece, token_place(token->first), name->text);
        emit(&piece, token_place(token->first));
        token->written = true;
    }
    return pointer_to(node, token->threaded.at + token_bits / WORD);
}

static int64_t owner_place(const struct planned_tree *t, const struct scope *scope)
{
    int64_t number = get_number(t->job, scope->attributes, KEY_owner, -1);
    if (number >= (int64_t)t->blocks.count)
        fail(t->job, "the attribute \"owner\" is not the number of a block");
    const struct planned_block *owner =
        number >= 0 ? t->blocks.items[number]
                    : map_find_pointer(&t->writer->planned_blocks, usual_owner(t->job, scope));
    return owner->threaded.at;
}

static void add_with(const struct planned_tree *t, const struct planned_block *block,
                     struct piece *piece)
{
    const struct scope *scope = block->scope;
    int64_t at = block->threaded.at, record = pascal_record_place(t, block), text = at;
    if (scope->name)
        text =
            emit_acc(piece->area, (struct place){block, scope->origin, KEY_text, 0}, scope->name);
    ADD(piece, with_block, NULL, pointer_to(at, text), record < 0 ? 0 : pointer_to(at, record));
}

static void write_block_node(struct planned_tree *t, struct planned_block *block,
                             const struct planned_block *brother)
{
    const struct scope *scope = block->scope;
    int64_t at = block->threaded.at;
    struct block_node node = describe_block(t->job, t->block->unit, scope, at, t->statement_map);
    node.name = write_name(t, &block->name, at);
    node.father = pointer_to(at, block->father ? block->father->threaded.at : 0);
    node.brother = brother ? pointer_to(at, brother->threaded.at) : 0;
    node.son = block->sons.count ? pointer_to(at, block->sons.items[0]->threaded.at) : 0;
    if (block->threaded.symbols.count)
        node.start = pointer_to(at, block->threaded.symbols.items[0]->at);
    struct piece piece = {.area = t->block->area};
    add_record(&piece, &block_node_layout, &node, scope->origin);
    add_record(&piece, &block_shortcuts_layout, &block->threaded.record, scope->origin);
    if (node.owner_flag || scope->kind == SCOPE_WITH)
        ADD(&piece, block_owner, scope->origin, pointer_to(at, owner_place(t, scope)), 0);
    if (scope->kind == SCOPE_WITH)
        add_with(t, block, &piece);
    emit(&piece, block_place(block));

    EACH (symbol, block->symbols)
        write_pl1_symbol(t, symbol, at,
                         symbol_index + 1 < block->symbols.count
                             ? block->symbols.items[symbol_index + 1]
                             : NULL);
    EACH (son, block->sons)
        write_block_node(
            t, son, son_index + 1 < block->sons.count ? block->sons.items[son_index + 1] : NULL);
}

void write_tree(struct planned_tree *t, int64_t statement_map)
{
    t->statement_map = statement_map;
    locate_nodes(t);
    write_block_node(t, t->blocks.items[0], NULL);
    if (t->pascal)
        write_pascal_nodes(t);
}

int64_t node_place(const struct writer *w, const struct scope *scope, const char *variable)
{
    const struct planned_block *block = map_find_pointer(&w->planned_blocks, scope);
    if (block && variable && block->block->tree->pascal) {
        int64_t at = pascal_symbol_place(block->block->tree, block, variable, false);
        return at < 0 ? -1 : block->block->at + at;
    }
    const struct planned_symbol *symbol =
        block && variable ? find_planned_symbol(block, variable) : NULL;
    if (!block || (variable && !symbol))
        return -1;
    return block->block->at + (symbol ? symbol->threaded.at : block->threaded.at);
}

int64_t type_node_offset(const struct writer *w, const struct scope *scope, const char *variable)
{
    const struct planned_block *block = map_find_pointer(&w->planned_blocks, scope);
    if (!block || !variable || !block->block->tree->pascal)
        return -1;
    int64_t at = pascal_symbol_place(block->block->tree, block, variable, true);
    return at < 0 ? -1 : at - block->block->header.area_pointer;
}
