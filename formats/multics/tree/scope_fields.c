#include "formats/multics/tree/scope_fields.h"

#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "formats/multics/object/block_records.h"
#include "formats/multics/pascal/types.h"

// The number of the map's last entry, the end mark, which the writer adds if the rows lack it.
static size_t end_row(const struct unit *unit)
{
    return unit->lines.count - unit->lines.items[unit->lines.count - 1]->end;
}

// The first row at or after that offset. A statement map is in the order of the code.
static int64_t row_at(const struct unit *unit, int64_t offset)
{
    size_t low = 0, high = end_row(unit);
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (unit->lines.items[middle]->offset < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return (int64_t)low;
}

static enum block_type pascal_block_type(const struct scope *scope, bool quick)
{
    if (scope->kind == SCOPE_WITH)
        return BLOCK_WITH;
    if (scope->kind == SCOPE_BLOCK)
        return BLOCK_BEGIN;
    return !scope->parent || scope->external ? BLOCK_EXTERNAL
           : quick                           ? BLOCK_QUICK
                                             : BLOCK_INTERNAL;
}

struct block_node describe_block(struct job *job, const struct unit *unit,
                                 const struct scope *scope, int64_t at, int64_t statement_map)
{
    bool quick = get_flag(job, scope->attributes, KEY_quick), pascal = has_pascal_nodes(job, unit);
    struct block_node node = {
        .flag = 1,
        .quick = quick,
        .fortran = unit->language == LANGUAGE_FORTRAN,
        .standard = 1,
        .owner_flag = quick || scope->kind == SCOPE_WITH,
        .type = pascal ? pascal_block_type(scope, quick) : USUAL_BLOCK_TYPE,
        .entry_info = get_number(job, scope->attributes, KEY_entry_info, 0),
        .header = pointer_to(at, 0),
    };
    const struct range *code = &scope->code;
    if (!statement_map || (scope->parent && !code->section))
        return node;
    int64_t first = scope->parent ? row_at(unit, code->offset) : 0;
    // Only Pascal's root stops at the end mark.
    int64_t last =
        scope->parent ? row_at(unit, code->offset + code->size) : (int64_t)end_row(unit) + !pascal;
    node.map_first = pointer_to(at, statement_map + first * (statement_bits / WORD));
    node.map_last = pointer_to(at, statement_map + last * (statement_bits / WORD));
    return node;
}

const struct scope *usual_owner(struct job *job, const struct scope *scope)
{
    while (scope->parent &&
           (scope->kind == SCOPE_WITH || get_flag(job, scope->attributes, KEY_quick)))
        scope = scope->parent;
    return scope;
}

struct ranked {
    struct variable *variable;
    int64_t rank;
    size_t index;
};

static int compare_ranked(const void *left, const void *right)
{
    const struct ranked *a = left, *b = right;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    int order = compare_names(a->variable->name, b->variable->name);
    return order ? order : (a->index > b->index) - (a->index < b->index);
}

// Origins rank the symbols of a list that its compiler did not sort.
variable_list symbols_in_order(struct job *job, const variable_list *variables)
{
    LIST(struct ranked) ranked = {0};
    EACH (variable, *variables)
        APPEND(job, ranked,
               {variable, get_number(job, variable->origin, KEY_rank, 0), variable_index});
    SORT(ranked, compare_ranked);
    variable_list ordered = {0};
    for (size_t i = 0; i < ranked.count; i++)
        APPEND(job, ordered, ranked.items[i].variable);
    return ordered;
}
