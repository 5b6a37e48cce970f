// Scopes.
//
// DWARF wants a scope's code inside its parent's, unless both are procedures, and apart from that
// of its siblings. Code that breaks this is stated as a fact instead.
//
// gdb needs help in three ways. It drops a procedure without code, so a variable of the same name
// stands in for `ptype`. Its index holds only names at a unit's level, so a stub there makes it
// read the unit for an inner name. And without a frame it finds no inner name unqualified, so each
// type, constant, static or based variable that has a name to itself is repeated at that level.
#include "ir/spell/names.h"
#include "writers/elf/dwarf/dwarf.h"

enum { OUTER_BLOCK_LEVEL = 2 };

struct surroundings {
    const struct code *code; // of the DIE, if it has a range
    bool has_frame;
    bool hoisted; // gdb counts its names among the unit's own
};

struct die *add_artificial(struct unit_writer *u, unsigned tag, const char *name)
{
    struct die *die = add_die(u->job, u->dwarf.root, tag);
    add_text(u->job, die, DW_AT_name, name);
    add_flag(u->job, die, DW_AT_artificial, true);
    return die;
}

struct die *add_index_stub(struct unit_writer *u, const char *name)
{
    return add_artificial(u, DW_TAG_subprogram, name);
}

// Returns false if there is no name, or the unit's level has it already.
static bool claim_outer_name(struct unit_writer *u, const char *name)
{
    if (!name || map_find_text(&u->outer_names, name))
        return false;
    map_set_text(&u->outer_names, name, u);
    return true;
}

static bool is_signature(const struct type *type)
{
    type = type_resolve(type);
    return type && type->kind == TYPE_PROCEDURE;
}

static void add_parameters(struct unit_writer *u, struct die *die, const variable_list *variables)
{
    EACH (variable, *variables) {
        if (variable->kind != VARIABLE_PARAMETER)
            continue;
        struct die *parameter = add_die(u->job, die, DW_TAG_formal_parameter);
        add_text(u->job, parameter, DW_AT_name, variable->name);
        add_reference(u->job, parameter, DW_AT_type,
                      variable->type ? shown_type(u, variable->type) : entry_of(u, NULL)->logical);
        add_flag(u->job, parameter, DW_AT_artificial, true);
    }
}

static bool has_parameters(const variable_list *variables)
{
    EACH (variable, *variables)
        if (variable->kind == VARIABLE_PARAMETER)
            return true;
    return false;
}

// gdb prints (void) for DW_TAG_unspecified_parameters alone, as if there were known to be none.
static void add_unknown_parameters(struct unit_writer *u, struct die *die)
{
    static const struct type ellipsis = {TYPE_OPAQUE, .name = "..."};
    struct die *parameter = add_die(u->job, die, DW_TAG_formal_parameter);
    add_reference(u->job, parameter, DW_AT_type, logical_type(u, &ellipsis));
    add_flag(u->job, parameter, DW_AT_artificial, true);
}

void show_signature(struct unit_writer *u, struct die *die, const struct type *type,
                    bool with_parameters)
{
    if (!is_signature(type)) {
        if (with_parameters)
            add_unknown_parameters(u, die);
        return;
    }
    type = type_resolve(type);
    add_reference(u->job, die, DW_AT_type, shown_type(u, type->target));
    add_flag(u->job, die, DW_AT_prototyped, true);
    if (with_parameters)
        add_parameters(u, die, &type->members);
}

void add_stand_in(struct unit_writer *u, const char *name, const struct type *type,
                  const variable_list *variables, struct range code)
{
    if (!claim_outer_name(u, name))
        return;
    struct die *signature = add_die(u->job, u->hidden, DW_TAG_subroutine_type);
    bool declared = variables && has_parameters(variables);
    show_signature(u, signature, type, !declared);
    if (declared)
        add_parameters(u, signature, variables);
    struct die *die = add_artificial(u, DW_TAG_variable, name);
    add_reference(u->job, die, DW_AT_type, signature);
    add_location(u->job, die, code_location(u, code), code.section);
}

// A based variable is how PL/I declares a type, and an outer block's variables are a program's
// globals.
static bool needs_no_frame(const struct variable *variable)
{
    if (variable->kind == VARIABLE_TYPE || variable->storage == STORAGE_BASED)
        return true;
    if (expr_is(variable->location, EXPR_COUPLE))
        return variable->location->n[0] <= OUTER_BLOCK_LEVEL;
    return (variable->kind == VARIABLE_DATA || variable->kind == VARIABLE_CONSTANT) &&
           (expr_is(variable->location, EXPR_AT) || variable->value || variable->data.count);
}

static bool is_unique(const struct unit_writer *u, const struct variable *variable)
{
    return map_find_text(&u->declarations, variable->name) == variable &&
           !map_find_text(&u->procedures, variable->name);
}

void repeat_at_unit_level(struct unit_writer *u, const struct variable *variable)
{
    struct die *die = write_variable(u, u->dwarf.root, variable, false);
    die->facts = NULL;
    add_flag(u->job, die, DW_AT_artificial, true);
}

static void write_variables(struct unit_writer *u, struct die *die, const struct scope *scope,
                            struct surroundings here)
{
    map_set_pointer(&u->scope_dies, scope, die);
    u->scope = scope;
    EACH (variable, scope->variables) {
        struct die *written = write_variable(u, die, variable, here.has_frame);
        written->partner = (void *)variable;
        if (!variable->name)
            continue;
        if (here.has_frame && has_named_place(variable->location) &&
            !die_text(written, DW_AT_linkage_name))
            add_place_label(u, die, variable);
        if (here.hoisted && scope->parent)
            add_index_stub(u, variable->name);
        else if (!here.hoisted && needs_no_frame(variable) && is_unique(u, variable) &&
                 claim_outer_name(u, variable->name))
            repeat_at_unit_level(u, variable);
    }
}

static unsigned scope_tag(const struct unit_writer *u, const struct scope *scope)
{
    if (scope->kind == SCOPE_PROCEDURE)
        return DW_TAG_subprogram;
    // gdb passes over DW_TAG_with_stmt. It would put a FORTRAN module's name before its members',
    // and warns of a module without a name.
    bool module =
        scope->kind == SCOPE_MODULE && scope->name && u->unit->language != LANGUAGE_FORTRAN;
    return module ? DW_TAG_module : DW_TAG_lexical_block;
}

// One for each inner scope, in order.
static code_list inner_code(struct unit_writer *u, const struct scope *scope,
                            const struct code *own)
{
    code_list list = {0};
    EACH (inner, scope->scopes) {
        struct code *code = new_code(u->w, inner->code);
        bool nested = inner->kind == SCOPE_PROCEDURE && scope->kind == SCOPE_PROCEDURE;
        if (inner->kind == SCOPE_MODULE || (own && !nested && !contains_code(own, code)))
            code->kept = false;
        APPEND(u->job, list, code);
    }
    return list;
}

static void settle(struct job *job, const code_list *list)
{
    code_list sorted = {0};
    EACH (code, *list)
        APPEND(job, sorted, code);
    keep_disjoint(&sorted);
}

// gdb ignores DW_AT_entry_pc, but takes the first of several ranges as the entry.
static void add_scope_code(struct unit_writer *u, struct die *die, const struct scope *scope,
                           const struct code *code)
{
    struct elf_writer *w = u->w;
    const struct expr *entry = scope->entry;
    struct code before = *code, after = *code;
    if (scope->kind == SCOPE_PROCEDURE && is_plain_address(w, entry))
        before.high = after.low = address_of(w, entry->section, entry->n[0]);
    bool split = code->low < after.low && after.low < code->high;
    const code_list *pieces = map_find_pointer(&u->pieces, scope);
    if (!split && !pieces) {
        add_code(w, die, code);
        return;
    }
    code_list ranges = {0};
    APPEND(u->job, ranges, split ? &after : (struct code *)code);
    if (split)
        APPEND(u->job, ranges, &before);
    if (pieces) {
        set_range(u->job, &die->facts, scope->code);
        EACH (piece, *pieces)
            APPEND(u->job, ranges, piece);
    }
    add_range_list(w, die, ranges.items, ranges.count);
}

static void describe_scope(struct unit_writer *u, struct die *die, const struct scope *scope,
                           const struct code *code)
{
    struct job *job = u->job;
    set_choice(job, &die->facts, "kind", scope_kind_names, scope->kind, usual_scope_kind(die->tag));
    if (code && code->kept)
        add_scope_code(u, die, scope, code);
    else
        set_range(job, &die->facts, scope->code);
    if (scope->parent && is_plain_address(u->w, scope->entry))
        add_address(u->w, die, DW_AT_entry_pc, scope->entry->section, scope->entry->n[0]);
    else
        set_expr(job, &die->facts, "entry", scope->entry);
    add_reference(job, die, DW_AT_OBJLIFT_type, logical_type(u, scope->type));
}

static void describe_procedure(struct unit_writer *u, struct die *die, const struct scope *scope,
                               const struct code *code, struct surroundings outer)
{
    static const uint8_t frame_base[] = {DW_OP_call_frame_cfa};
    add_attribute(u->job, die, DW_AT_frame_base, CLASS_EXPRESSION)->block =
        (struct bytes){frame_base, sizeof frame_base};
    show_signature(u, die, scope->type, !has_parameters(&scope->variables));
    // `info scope` and `break` find an inner procedure only if it is external.
    add_flag(u->job, die, DW_AT_external, scope->external || !outer.hoisted);
    set_flag(u->job, &die->facts, "internal", !scope->external && !outer.hoisted);
    if (!code->kept)
        add_stand_in(u, scope->name, scope->type, &scope->variables, scope->code);
    else if (scope->name && scope->parent->parent)
        add_flag(u->job, add_index_stub(u, scope->name), DW_AT_external,
                 scope->external || !outer.hoisted);
}

static void write_scope(struct unit_writer *u, struct die *parent, const struct scope *scope,
                        const struct code *code, struct surroundings outer)
{
    struct die *die = add_die(u->job, parent, scope_tag(u, scope));
    bool procedure = scope->kind == SCOPE_PROCEDURE;
    u->scope = scope;
    add_text(u->job, die, DW_AT_name, scope->name);
    describe_scope(u, die, scope, code);
    if (procedure)
        describe_procedure(u, die, scope, code, outer);
    else
        set_flag(u->job, &die->facts, "external", scope->external);
    struct surroundings here = {code->kept ? code : NULL, outer.has_frame || procedure,
                                outer.hoisted && !procedure && !code->kept};
    write_variables(u, die, scope, here);
    code_list list = inner_code(u, scope, here.code);
    settle(u->job, &list);
    descend(u->job, "scopes");
    EACH (inner, scope->scopes)
        write_scope(u, die, inner, list.items[inner_index], here);
    ascend(u->job);
}

// Notes the names that must not be hidden: those of procedures, and those that gdb sees first.
static void collect_names(struct unit_writer *u, const struct scope *scope, bool hoisted)
{
    EACH (variable, scope->variables) {
        const char *name = variable->name;
        if (hoisted && variable->kind != VARIABLE_ENTRY)
            claim_outer_name(u, name);
        if (name && needs_no_frame(variable) && scope->kind != SCOPE_WITH)
            map_set_text(&u->declarations, name,
                         map_find_text(&u->declarations, name) ? (void *)u : variable);
    }
    EACH (inner, scope->scopes) {
        bool procedure = inner->kind == SCOPE_PROCEDURE;
        if (procedure && inner->name)
            map_set_text(&u->procedures, inner->name, inner);
        collect_names(u, inner, hoisted && !procedure && !inner->code.section);
    }
}

static bool lies_in_unit(const struct unit_writer *u, const struct code *code)
{
    size_t after = FIRST_WHERE(u->code, range, range->low > code->low);
    return after && contains_code(u->code.items[after - 1], code);
}

static void gather_procedures(struct unit_writer *u, const struct scope *scope, struct map *named,
                              code_list *all)
{
    EACH (inner, scope->scopes) {
        if (inner->kind == SCOPE_PROCEDURE && inner->name)
            map_set_text(named, inner->name, map_find_text(named, inner->name) ? (void *)u : inner);
        APPEND(u->job, *all, new_code(u->w, inner->code));
        gather_procedures(u, inner, named, all);
    }
}

// The further pieces of each procedure that has a name to itself, where no scope has that code.
static void find_pieces(struct unit_writer *u)
{
    struct map named = {.job = u->job}, owners = {.job = u->job};
    code_list all = {0};
    gather_procedures(u, u->unit->scope, &named, &all);
    for (size_t i = 0; i < u->symbols.count; i++) {
        const struct symbol *symbol = unit_symbol(u, i);
        void *scope = symbol->name && symbol->binding == BINDING_LOCAL
                          ? map_find_text(&named, symbol->name)
                          : NULL;
        struct code *piece =
            new_code(u->w, (struct range){symbol->section, symbol->offset, symbol->size});
        if (!scope || scope == u || !lies_in_unit(u, piece))
            continue;
        piece->yields = true;
        map_set_pointer(&owners, piece, scope);
        APPEND(u->job, all, piece);
    }
    keep_disjoint(&all);
    EACH (code, all) {
        const struct scope *scope = code->kept ? map_find_pointer(&owners, code) : NULL;
        code_list *pieces = scope ? map_find_pointer(&u->pieces, scope) : NULL;
        if (scope && !pieces)
            map_set_pointer(&u->pieces, scope, pieces = NEW(u->job, code_list));
        if (scope)
            APPEND(u->job, *pieces, code);
    }
}

// A type that is only listed has no declaration by which gdb would find it.
static void name_listed_types(struct unit_writer *u)
{
    EACH (type, u->unit->types)
        if (type->name && !map_find_text(&u->procedures, type->name) &&
            claim_outer_name(u, type->name))
            add_reference(u->job, add_artificial(u, DW_TAG_typedef, type->name), DW_AT_type,
                          shown_type(u, type));
}

bool write_scopes(struct unit_writer *u)
{
    const struct scope *scope = u->unit->scope;
    struct die *root = u->dwarf.root;
    collect_names(u, scope, true);
    if (u->machine->split_procedures)
        find_pieces(u);
    code_list list = inner_code(u, scope, NULL);
    struct function **functions = plan_functions(u, &list);
    settle(u->job, &list);

    struct surroundings here = {.hoisted = true};
    describe_scope(u, root, scope, NULL);
    set_text(u->job, &root->facts, "name", scope->name);
    set_flag(u->job, &root->facts, "external", scope->external);
    write_variables(u, root, scope, here);
    EACH (code, list)
        if (code_index < scope->scopes.count)
            write_scope(u, root, scope->scopes.items[code_index], code, here);
    u->scope = scope;
    for (size_t i = 0; i < u->symbols.count; i++)
        write_symbol(u, i, functions[i]);
    name_listed_types(u);
    qualify_modules(u);

    EACH (code, list)
        if (code->kept && !lies_in_unit(u, code))
            return false;
    return true;
}
