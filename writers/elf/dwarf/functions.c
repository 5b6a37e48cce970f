// Symbols that need a DIE: functions that have no scope, and any symbol with a type.
//
// One function may lie inside another, as a PL/I on-unit does. The outer one then has the ranges
// that are left.
#include "writers/elf/dwarf/dwarf.h"

static struct range symbol_range(const struct symbol *symbol)
{
    return (struct range){symbol->section, symbol->offset, symbol->size};
}

static bool needs_subprogram(const struct unit_writer *u, const struct symbol *symbol)
{
    bool defined = symbol->place == PLACE_SECTION || symbol->place == PLACE_NOWHERE;
    return symbol->kind == SYMBOL_FUNCTION && defined && symbol->name &&
           !map_find_text(&u->procedures, symbol->name);
}

struct function {
    struct code *whole;
    code_list pieces;
    int64_t rest; // where in its section the next piece may begin
    size_t order;
    bool ranged;
    struct function *around;
};

static int outermost_first(const void *left, const void *right)
{
    const struct function *a = *(void *const *)left, *b = *(void *const *)right;
    if (a->whole->low != b->whole->low)
        return a->whole->low < b->whole->low ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

static void add_piece(struct unit_writer *u, struct function *function, int64_t end, code_list *all)
{
    struct range range = {function->whole->range.section, function->rest, end - function->rest};
    if (range.size <= 0)
        return;
    struct code *piece = new_code(u->w, range);
    piece->yields = true;
    APPEND(u->job, function->pieces, piece);
    APPEND(u->job, *all, piece);
}

static int64_t end_of(const struct function *function)
{
    return function->whole->range.offset + function->whole->range.size;
}

// Of two that begin together, neither is inside the other.
static bool lies_inside(const struct function *inner, const struct function *outer)
{
    return inner->whole->low > outer->whole->low && contains_code(outer->whole, inner->whole);
}

struct function **plan_functions(struct unit_writer *u, code_list *all)
{
    struct function **functions = allocate(u->job, u->symbols.count, sizeof *functions);
    LIST(struct function *) placed = {0};
    for (size_t i = 0; i < u->symbols.count; i++) {
        const struct symbol *symbol = unit_symbol(u, i);
        if (!needs_subprogram(u, symbol))
            continue;
        map_set_text(&u->procedures, symbol->name, (void *)symbol);
        functions[i] = SCRATCH(u->job, struct function);
        *functions[i] = (struct function){new_code(u->w, symbol_range(symbol)),
                                          .rest = symbol->offset, .order = i};
        if (functions[i]->whole->kept)
            APPEND(u->job, placed, functions[i]);
    }
    SORT(placed, outermost_first);
    struct function *open = NULL;
    EACH (function, placed) {
        while (open && open->whole->high <= function->whole->low)
            open = open->around;
        if (open && !lies_inside(function, open))
            continue;
        if ((function->around = open)) {
            add_piece(u, open, function->rest, all);
            open->rest = end_of(function);
        }
        function->ranged = true;
        open = function;
    }
    EACH (function, placed)
        if (function->ranged)
            add_piece(u, function, end_of(function), all);
    return functions;
}

// The first range is the entry, so without that one there are none.
static bool add_pieces(struct unit_writer *u, struct die *die, const struct function *function)
{
    code_list kept = {0};
    EACH (piece, function->pieces)
        if (piece->kept && (kept.count || !piece_index))
            APPEND(u->job, kept, piece);
    if (kept.count == 1)
        add_code(u->w, die, kept.items[0]);
    else if (kept.count)
        add_range_list(u->w, die, kept.items, kept.count);
    return kept.count;
}

void write_symbol(struct unit_writer *u, size_t index, const struct function *function)
{
    struct job *job = u->job;
    const struct symbol *symbol = unit_symbol(u, index);
    if (!function && !symbol->type)
        return;
    struct die *die =
        add_die(job, u->dwarf.root, function ? DW_TAG_subprogram : DW_TAG_OBJLIFT_symbol);
    set_number(job, &die->facts, "symbol", u->symbols.items[index]);
    add_reference(job, die, DW_AT_OBJLIFT_type, logical_type(u, symbol->type));
    if (!function)
        return;
    add_text(job, die, DW_AT_name, symbol->name);
    add_flag(job, die, DW_AT_external, symbol->binding != BINDING_LOCAL);
    show_signature(u, die, symbol->type, true);
    if (add_pieces(u, die, function))
        return;
    if (symbol->section)
        add_address(u->w, die, DW_AT_low_pc, symbol->section, symbol->offset);
    add_stand_in(u, symbol->name, symbol->type, NULL, symbol_range(symbol));
}
