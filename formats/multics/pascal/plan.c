// Every block's own symbols are made first, so that any of them can be pointed at. Then each block
// in turn has its symbols described, and after them the types that they led to. So a type without
// a declaration belongs to the outermost block that uses it.
#include "formats/multics/keys.h"
#include "formats/multics/pascal/planner.h"
#include "formats/multics/tree/scope_fields.h"
#include "ir/spell/names.h"

enum { MOST_NODES = SEGMENT_WORDS / 2 }; // shared arms could otherwise ask for any number

struct pascal_symbol *add_pascal_symbol(struct pascal_plan *p, const char *name,
                                        struct value **origin, struct pascal_block *context)
{
    if (p->symbols.count == MOST_NODES)
        fail(p->job, "a symbol tree has no room for more than %d nodes", MOST_NODES);
    struct pascal_symbol *s = NEW(p->job, struct pascal_symbol);
    s->name = name;
    s->origin = origin;
    s->context = context;
    s->node.header.has_name = s->node.header.has_father = s->declares = name != NULL;
    APPEND(p->job, p->symbols, s);
    return s;
}

void point_at_place(struct pascal_plan *p, struct pascal_symbol *from, int64_t *field,
                    const int64_t *target)
{
    APPEND(p->job, from->pointers, {field, target});
}

void point_at_words(struct pascal_plan *p, struct pascal_symbol *from, int64_t *field,
                    struct pascal_datum datum)
{
    struct pascal_datum *added = NEW(p->job, struct pascal_datum);
    *added = datum;
    APPEND(p->job, from->data, added);
    point_at_place(p, from, field, &added->at);
}

void link_pascal_node(struct pascal_symbol *s)
{
    for (size_t i = 0; i < s->pointers.count; i++) {
        struct pascal_pointer pointer = s->pointers.items[i];
        *pointer.field += pointer_to(s->at, *pointer.target) - *pointer.field % SEGMENT_WORDS;
    }
}

struct value **pascal_item_origin(const struct pascal_symbol *s, const struct pascal_item *item)
{
    return item->index < 0 ? s->origin : s->item_origins.items[item->index];
}

struct pascal_symbol *find_pascal_symbol(const struct pascal_block *block, const char *name)
{
    struct pascal_symbol *found = NULL;
    for (; block && !found; block = block->father)
        found = map_find_text(&block->names, name);
    return found;
}

struct pascal_symbol *pascal_type_symbol(const struct pascal_plan *p, const struct type *type)
{
    type = without_width(type);
    return type ? map_find_pointer(&p->by_entity, type) : NULL;
}

void list_symbol(struct pascal_plan *p, struct pascal_symbol *s, struct pascal_block *usual)
{
    const struct value *attributes = s->variable->attributes;
    int64_t number = get_number(p->job, attributes, KEY_block, 0);
    if (number >= (int64_t)p->blocks.count)
        fail(p->job, "the attribute \"block\" is not the number of a block");
    s->listed = !get_value(attributes, KEY_block) ? usual
                : number < 0                      ? NULL
                                                  : p->blocks.items[number];
    map_set_pointer(&p->by_entity, s->variable, s);
    if (s->variable->kind == VARIABLE_CONSTANT && s->variable->origin)
        map_set_number(&p->constants, get_number(p->job, s->variable->origin, KEY_at, 0), s);
    if (!s->listed)
        return;
    APPEND(p->job, s->listed->symbols, s);
    if (s->name && !map_find_text(&s->listed->names, s->name))
        map_set_text(&s->listed->names, s->name, s);
}

static struct pascal_symbol *new_type(struct pascal_plan *p, const struct type *type,
                                      const char *name, struct pascal_block *context)
{
    // The model is not ours to change, but the reader notes oddities through this pointer.
    struct pascal_symbol *s = add_pascal_symbol(p, name, (struct value **)&type->origin, context);
    s->type = type;
    map_set_pointer(&p->by_entity, type, s);
    return s;
}

struct pascal_symbol *need_type(struct pascal_plan *p, const struct type *type,
                                struct pascal_block *context)
{
    struct pascal_symbol *s = map_find_pointer(&p->by_entity, type);
    if (!s) {
        s = new_type(p, type, type->name, context);
        APPEND(p->job, p->waiting_types, s);
    }
    return s;
}

// One node is both a type and the declaration of its name. Any further name is an alias.
static struct pascal_symbol *declare_type(struct pascal_plan *p, struct variable *variable,
                                          struct pascal_block *block)
{
    const struct type *type = without_width(variable->type);
    if (!type)
        fail(p->job, "the type %s stands for nothing", variable->name ? variable->name : "");
    if ((type->name && !same_text(type->name, variable->name)) ||
        pascal_simple_code(p->job, type) >= 0 || pascal_type_symbol(p, type)) {
        struct type *alias = type_new(p->job, TYPE_ALIAS);
        alias->target = variable->type;
        type = alias;
    }
    return new_type(p, type, variable->name, block);
}

static void add_block(struct pascal_plan *p, const struct scope *scope, struct pascal_block *father)
{
    struct job *job = p->job;
    if (scope->kind == SCOPE_MODULE)
        fail(job, "a Pascal symbol tree has no scope of the kind %s",
             scope_kind_names[scope->kind]);
    struct pascal_block *block = NEW(job, struct pascal_block);
    *block = (struct pascal_block){
        .scope = scope, .father = father, .names.job = job, .procedures.job = job};
    APPEND(job, p->blocks, block);
    if (scope->kind == SCOPE_PROCEDURE && scope->name)
        map_set_text(&father->procedures, scope->name, block);
    EACH (inner, scope->scopes)
        add_block(p, inner, block);
}

static void declare_symbols(struct pascal_plan *p, struct pascal_block *block)
{
    EACH (variable, block->scope->variables) {
        struct pascal_symbol *s =
            variable->kind == VARIABLE_TYPE
                ? declare_type(p, variable, block)
                : add_pascal_symbol(p, variable->name, &variable->origin, block);
        s->variable = variable;
        APPEND(p->job, block->declared, s);
        list_symbol(p, s, block);
    }
}

static void describe_symbol(struct pascal_plan *p, struct pascal_symbol *s)
{
    const char *subject = p->job->subject;
    p->job->subject = s->name ? s->name : subject;
    if (s->type)
        describe_pascal_type(p, s);
    else
        describe_pascal_variable(p, s);
    p->job->subject = subject;
}

static void describe_waiting_types(struct pascal_plan *p)
{
    EACH (s, p->waiting_types)
        describe_symbol(p, s);
    p->waiting_types.count = 0;
}

static void describe_block_symbols(struct pascal_plan *p, struct pascal_block *block)
{
    const struct scope *scope = block->scope;
    const struct type *type = type_resolve(scope->type);
    if (scope->kind == SCOPE_WITH && type) {
        block->record = need_type(p, type, block->father);
    } else if (type) {
        const struct pascal_symbol *entry =
            scope->name && block->father ? map_find_text(&block->father->names, scope->name) : NULL;
        if (!entry || !entry->variable->type)
            fail(p->job, "the signature of %s needs an entry of that name in the scope around it",
                 scope->name ? scope->name : "a block");
    }
    EACH (s, block->declared)
        describe_symbol(p, s);
    describe_waiting_types(p);
}

static void thread_list(struct pascal_plan *p, struct pascal_block *block)
{
    variable_list variables = {0};
    EACH (s, block->symbols)
        APPEND(p->job, variables, s->variable);
    variables = symbols_in_order(p->job, &variables);
    struct pascal_symbol *before = NULL;
    EACH (variable, variables) {
        struct pascal_symbol *s = map_find_pointer(&p->by_entity, variable);
        block->symbols.items[variable_index] = s;
        s->node.header.has_father = true;
        point_at_place(p, s, &s->node.father.father, &block->at);
        if (before)
            point_at_place(p, before, &before->node.father.brother, &s->at);
        before = s;
    }
}

// A bound of a subrange of an enumeration is one of its elements, as is one whose origin says that
// a constant gave it. The constant may belong to a type that was described later.
static void link_constant_bounds(struct pascal_plan *p)
{
    for (size_t i = 0; i < p->constant_bounds.count; i++) {
        struct constant_bound *bound = p->constant_bounds.items[i];
        int64_t value = bound->q.expr->n[0];
        const struct type *host = bound->s->node.header.has_limits ? bound->q.type : NULL;
        const struct value *named = get_value(bound->q.origin, bound->q.key);
        const struct pascal_symbol *holder = NULL;
        if (named && named->kind == VALUE_NUMBER)
            holder = map_find_number(&p->constants, named->number);
        else if (host && host->kind == TYPE_ENUMERATION && (uint64_t)value < host->members.count)
            holder = map_find_pointer(&p->by_entity, host->members.items[value]);
        if (holder && expr_equal(holder->variable->value, bound->q.expr))
            refer_to_value(p, bound->s, bound->q, holder);
    }
}

struct pascal_plan *plan_pascal(const struct addressing *a, const struct unit *unit)
{
    struct job *job = a->job;
    struct pascal_plan *p = NEW(job, struct pascal_plan);
    *p = (struct pascal_plan){unit, job, a, .by_entity.job = job, .constants.job = job};
    add_block(p, unit->scope, NULL);
    EACH (block, p->blocks)
        declare_symbols(p, block);
    EACH (block, p->blocks)
        describe_block_symbols(p, block);
    EACH (type, unit->types)
        if ((type->origin || type->name) && pascal_simple_code(job, type) < 0)
            need_type(p, type, p->blocks.items[0]);
    describe_waiting_types(p);
    link_constant_bounds(p);
    EACH (block, p->blocks)
        thread_list(p, block);
    return p;
}
