// Every scope, variable and member of a structure becomes a node. The table holds names, nesting
// and addresses, and of anything else only what its own translator put in an information block.
#include "formats/multics-1966/keys.h"
#include "writers/multics-1966/writer.h"

#include <inttypes.h>

enum { MOST_NODES = SEGMENT_WORDS / 4 }; // shared types could otherwise ask for any number

struct planner {
    struct job *job;
    node_list nodes;
    struct map by_label, by_address; // the second by text: a name and an address
    bool drops_types;
};

static int64_t word_offset(struct job *job, int64_t bits)
{
    if (bits % WORD)
        fail(job, "an address in a 1966 table is a whole number of words");
    return bits / WORD;
}

static struct symbol_address encode_address(struct job *job, const struct expr *at)
{
    if (!at)
        return (struct symbol_address){0, NO_ADDRESS};
    if (at->op == EXPR_AT && same_text(at->section->name, SEGMENT_SECTION))
        return (struct symbol_address){word_offset(job, at->n[0]), IN_SEGMENT};
    if (at->op == EXPR_AT && same_text(at->section->name, LINKAGE_SECTION))
        return (struct symbol_address){word_offset(job, at->n[0]), IN_LINKAGE};
    if (at->op == EXPR_ARGUMENT && !at->n[0])
        return (struct symbol_address){at->n[1], ARGUMENT_NUMBER};
    if (at->op == EXPR_FRAME && !at->n[0])
        return (struct symbol_address){word_offset(job, at->n[1]), IN_STACK};
    if (at->op == EXPR_NATIVE && same_text(at->name, "address_type"))
        return (struct symbol_address){at->n[1], at->n[0]};
    fail(job,
         "no address type can give %s; they are for the sections " SEGMENT_SECTION
         " and " LINKAGE_SECTION ", an argument, and the stack frame",
         expr_text(job, at));
}

static const char *address_key(struct job *job, const char *name, struct symbol_address a)
{
    return format_text(job, "%" PRId64 " %" PRId64 " %s", a.address_type, a.address, name);
}

static struct node *add_node(struct planner *p, struct node *father, struct node value)
{
    struct job *job = p->job;
    if (p->nodes.count == MOST_NODES)
        fail(job, "a segment has no room for more than %d nodes", MOST_NODES);
    struct node *node = NEW(job, struct node);
    *node = value;
    pack_symbol_address(job, &node->address); // fails here, with its name, if it does not fit
    APPEND(job, p->nodes, node);
    if (father && !get_flag(job, node->attributes, KEY_detached)) {
        node->father = father;
        APPEND(job, father->branches, node);
    }
    if (get_value(node->attributes, KEY_label))
        map_set_number(&p->by_label, get_number(job, node->attributes, KEY_label, 0), node);
    if (node->name)
        map_set_text(&p->by_address, address_key(job, node->name, node->address), node);
    return node;
}

static void add_variable_node(struct planner *p, struct node *father,
                              const struct variable *variable, struct symbol_address address)
{
    struct job *job = p->job;
    struct node *node = add_node(p, father,
                                 (struct node){.name = variable->name,
                                               .address = address,
                                               .attributes = variable->attributes,
                                               .origin = variable->origin});
    const struct type *type = type_resolve(variable->type);
    p->drops_types |= type && type->kind != TYPE_RECORD && type->kind != TYPE_OPAQUE;
    if (!type || type->kind != TYPE_RECORD)
        return;
    bool in_words = address.address_type == IN_SEGMENT || address.address_type == IN_STACK ||
                    address.address_type == IN_LINKAGE;
    descend(job, "structures");
    EACH (member, type->members) {
        struct symbol_address inner = {0, NO_ADDRESS};
        job->subject = member->name;
        if (in_words && expr_is(member->offset, EXPR_CONSTANT))
            inner = (struct symbol_address){
                address.address + word_offset(job, member->offset->n[0]), address.address_type};
        add_variable_node(p, node, member, inner);
    }
    ascend(job);
}

static const struct expr *scope_address(struct job *job, const struct scope *scope)
{
    if (scope->entry || !scope->code.section || get_flag(job, scope->attributes, KEY_no_address))
        return scope->entry;
    return expr_at(job, scope->code.section, scope->code.offset);
}

static struct node *add_scope_node(struct planner *p, struct node *father,
                                   const struct scope *scope, const char *name)
{
    p->job->subject = name;
    return add_node(p, father,
                    (struct node){.name = name,
                                  .address = encode_address(p->job, scope_address(p->job, scope)),
                                  .attributes = scope->attributes,
                                  .origin = scope->origin});
}

// `done` is an inner scope that has its nodes already, or NULL.
static void add_contents(struct planner *p, struct node *node, const struct scope *scope,
                         const struct scope *done)
{
    EACH (variable, scope->variables) {
        p->job->subject = variable->name;
        add_variable_node(p, node, variable, encode_address(p->job, variable->location));
    }
    EACH (inner, scope->scopes)
        if (inner != done)
            add_contents(p, add_scope_node(p, node, inner, inner->name), inner, NULL);
}

// A unit that is one block with an address, and of the block's name, needs no node of its own.
static const struct scope *only_block(struct job *job, const struct unit *unit)
{
    const struct scope *outer = unit->scope, *only = NULL;
    size_t count = 0;
    EACH (variable, outer->variables)
        count += !get_flag(job, variable->attributes, KEY_detached);
    EACH (inner, outer->scopes)
        if (!get_flag(job, inner->attributes, KEY_detached)) {
            only = inner;
            count++;
        }
    bool stands_for_unit = only && count == 1 && !outer->attributes && !outer->origin &&
                           scope_address(job, only) &&
                           !get_value(only->attributes, KEY_pointer_type) &&
                           (!unit->name || same_text(unit->name, only->name));
    return stands_for_unit ? only : NULL;
}

static struct node *add_unit_nodes(struct planner *p, const struct unit *unit)
{
    const struct scope *block = only_block(p->job, unit);
    struct node *root = block ? add_scope_node(p, NULL, block, block->name)
                              : add_scope_node(p, NULL, unit->scope, unit->name);
    if (block)
        add_contents(p, root, block, NULL);
    add_contents(p, root, unit->scope, block);
    return root;
}

// The reader makes a symbol of each node that lies in a section. Any other needs a node too.
static void add_symbol_nodes(struct planner *p, const struct module *module, struct node *root)
{
    struct job *job = p->job;
    EACH (symbol, module->symbols) {
        job->subject = symbol->name;
        if (!symbol->section || !symbol->name)
            fail(job, "a 1966 table holds only symbols with a name and a place");
        struct symbol_address address =
            encode_address(job, expr_at(job, symbol->section, symbol->offset));
        if (!map_find_text(&p->by_address, address_key(job, symbol->name, address)))
            add_node(p, root, (struct node){.name = symbol->name, .address = address});
    }
}

static struct slot link_slot(const struct planner *p, struct value *link)
{
    struct job *job = p->job;
    value_expect(job, link, VALUE_RECORD, "a link");
    struct slot slot = {NULL, get_number(job, link, KEY_pointer_type, 0)};
    int64_t label = get_number(job, link, KEY_to, 0);
    if (get_value(link, KEY_to) && !(slot.target = map_find_number(&p->by_label, label)))
        fail(job, "links to the label %" PRId64 ", which nothing has", label);
    return slot;
}

// Branches go where their origins say, or else first. Links take the slots that are left.
static void fill_slots(const struct planner *p, struct node *node)
{
    struct job *job = p->job;
    struct value *link = value_first(get_list(job, node->attributes, KEY_links));
    size_t count = node->branches.count + value_count(get_value(node->attributes, KEY_links));
    struct slot *slots = allocate(job, count, sizeof *slots);
    LIST(struct slot) homeless = {0};
    EACH (branch, node->branches) {
        struct slot slot = {branch, get_number(job, branch->attributes, KEY_pointer_type, 0)};
        size_t wanted = get_number(job, branch->origin, KEY_slot, -1);
        if (wanted < count && !slots[wanted].target)
            slots[wanted] = slot;
        else
            APPEND(job, homeless, slot);
    }
    for (size_t i = 0, housed = 0; i < count; i++) {
        if (!slots[i].target && housed < homeless.count) {
            slots[i] = homeless.items[housed++];
        } else if (!slots[i].target && link) {
            slots[i] = link_slot(p, link);
            link = link->next;
        }
        APPEND(job, node->slots, slots[i]);
    }
}

node_list plan_table_nodes(const struct module *module)
{
    struct job *job = module->job;
    struct planner p = {.job = job, .by_label.job = job, .by_address.job = job};
    if (module->units.count > 1)
        fail(job, "a 1966 table describes one translation, and the model has %zu units",
             module->units.count);
    struct node *root = module->units.count
                            ? add_unit_nodes(&p, module->units.items[0])
                            : add_node(&p, NULL, (struct node){.name = module->name});
    add_symbol_nodes(&p, module, root);
    EACH (node, p.nodes) {
        job->subject = node->name;
        fill_slots(&p, node);
    }
    job->subject = NULL;
    if (p.drops_types)
        warn(job, "a 1966 table has no standard form for types, so they are left out");
    return p.nodes;
}
