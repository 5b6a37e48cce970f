// The symbol nodes of PL/I and FORTRAN.
#include "formats/multics/keys.h"
#include "writers/multics/tree/tree.h"

struct planned_symbol *plan_pl1_symbol(struct planned_tree *t, struct planned_block *block,
                                       const struct variable *variable,
                                       const struct planned_symbol *parent)
{
    struct job *job = t->job;
    struct planned_symbol *symbol = add_planned_symbol(t, block, variable, parent);
    const char *subject = job->subject;
    job->subject = symbol->path ? symbol->path : subject;
    descend(job, "structures");
    symbol->fields = describe_node(&t->addressing, variable, parent ? &parent->fields : NULL);
    const struct type *element = symbol->fields.element;
    if (element && element->kind == TYPE_RECORD)
        EACH (member, element->members)
            APPEND(job, symbol->members, plan_pl1_symbol(t, block, member, symbol));
    ascend(job);
    job->subject = subject;
    return symbol;
}

static int64_t pointer_to_named(const struct planned_tree *t, const struct planned_symbol *symbol,
                                const char *path)
{
    const struct planned_symbol *target = find_planned_symbol(symbol->block, path);
    if (!target)
        fail(t->job, "%s names %s, which is not declared around it", symbol->path, path);
    return pointer_to(symbol->threaded.at, target->threaded.at);
}

// Returns its place.
static int64_t write_constant(const struct planned_tree *t, const struct planned_symbol *symbol)
{
    const struct variable *variable = symbol->variable;
    struct piece piece = {.area = t->block->area, .even = variable->data.count > 1};
    if (variable->value) {
        if (!expr_is(variable->value, EXPR_CONSTANT) ||
            type_bits(&multics_machine, variable->type) != WORD)
            fail(t->job, "the constant %s must be a number of one word, or be given as data",
                 symbol->path);
        ADD(&piece, word, NULL, variable->value->n[0] & (int64_t)low_bits(WORD));
    } else {
        add_image(&piece, &variable->data);
    }
    return emit(&piece, symbol_place(symbol, KEY_value_at));
}

// `constant` is the place of the outermost structure's value, if that lies in the tree.
static void write_node(struct planned_tree *t, struct planned_symbol *symbol, int64_t father,
                       const struct planned_symbol *brother, int64_t constant)
{
    const struct value *origin = symbol->variable->origin;
    int64_t at = symbol->threaded.at;
    struct node_fields f = symbol->fields;
    f.node.name = write_name(t, &symbol->name, at);
    f.node.father = pointer_to(at, father);
    f.node.brother = brother ? pointer_to(at, brother->threaded.at) : 0;
    f.node.son = symbol->members.count ? pointer_to(at, symbol->members.items[0]->threaded.at) : 0;
    f.node.next = same_name_link(&symbol->threaded);
    if (f.base_pointer)
        f.node.location = pointer_to_named(t, symbol, f.base_pointer);
    if (f.node.class == CLASS_IN_SYMBOL)
        f.node.location = pointer_to(at, constant);
    if (f.area)
        f.size.size =
            sign_extend(pointer_to_named(t, symbol, f.area), HALF) & (int64_t)low_bits(WORD);

    struct piece piece = {.area = t->block->area};
    restore_habits(piece.area->job, symbol->variable->attributes, &f);
    add_record(&piece, &symbol_node_layout, &f.node, origin);
    if (node_has_size(&f.node))
        add_record(&piece, &symbol_size_layout, &f.size, origin);
    if (node_has_offset(&f.node))
        add_record(&piece, &symbol_offset_layout, &f.offset, origin);
    if (f.dimensions.count)
        add_record(&piece, &virtual_origin_layout, &f.origin, origin);
    for (size_t i = 0; i < f.dimensions.count; i++)
        add_record(&piece, &bounds_layout, &f.bounds[i], NULL);
    emit(&piece, symbol_place(symbol, KEY_at));
    EACH (member, symbol->members)
        write_node(t, member, at,
                   member_index + 1 < symbol->members.count
                       ? symbol->members.items[member_index + 1]
                       : NULL,
                   constant);
}

void write_pl1_symbol(struct planned_tree *t, struct planned_symbol *symbol, int64_t father,
                      const struct planned_symbol *brother)
{
    bool in_tree = symbol->fields.node.class == CLASS_IN_SYMBOL;
    write_node(t, symbol, father, brother, in_tree ? write_constant(t, symbol) : 0);
}
