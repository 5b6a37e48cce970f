// Each name that the program uses goes into the scope of the block that declares it. Like the
// compiler's own table, this leaves out the many that include files declare for nothing.
#include "formats/multics/data_types.h"
#include "readers/listing/join/pl1.h"
#include "readers/listing/pl1/layout.h"

enum { LONGEST_CONSTANT = 256 * BYTE }; // bits, of one that lies in no section

struct use {
    struct joiner *j;
    struct program *program;
    const struct listed_name *name;
    const struct declared *declared; // these two may be NULL
    const struct source_block *block;
    struct variable *variable;
};

// Its position, if all entries that have it agree, and otherwise 0.
static int64_t argument_number(const struct use *use)
{
    int64_t number = 0;
    EACH (entry, use->block->entries)
        EACH (parameter, entry->parameters) {
            if (strcmp(parameter, use->name->name) != 0)
                continue;
            if (number && number != (int64_t)parameter_index + 1)
                return 0;
            number = parameter_index + 1;
        }
    return number;
}

// The argument list points at the characters of a varying string, after its length.
static void place_parameter(const struct use *use)
{
    struct job *job = use->j->job;
    struct variable *variable = use->variable;
    const struct type *type = variable->type;
    int64_t number = argument_number(use);
    variable->passing = PASSING_REFERENCE;
    if (number)
        variable->location = expr_new(job, (struct expr){EXPR_ARGUMENT, .n = {0, number}});
    if ((type->kind == TYPE_ARRAY ? type->target : type)->varying)
        variable->location = expr_subtract(job, variable->location, expr_constant(job, WORD));
}

// Only based (p) and based (addr (x)) are followed.
static void place_based(const struct use *use)
{
    struct job *job = use->j->job;
    struct tokens t =
        token_at(use->declared && use->declared->is.based ? use->declared->is.based : "");
    bool overlay = is_word(&t, "addr") && next_kind(&t) == '(';
    if (overlay)
        t = token_at(token_at(t.text.end).text.end);
    if (t.kind != TOKEN_NAME || next_kind(&t) != ')')
        return;
    const char *name = span_text(job, t.text);
    const struct listed_name *base = visible_name(use->program, name, use->block);
    if (!base || (!overlay && (!span_is(base->type, "pointer") || base->packed || base->array)))
        return;
    const struct expr *address = expr_new(job, (struct expr){EXPR_ADDRESS, .name = name});
    use->variable->location =
        overlay ? address : expr_new(job, (struct expr){EXPR_POINTER, .a = address});
}

// A string of bits is as "101"b, or as "17"b3 with three bits to a digit.
static void give_string(const struct use *use, struct tokens t)
{
    struct job *job = use->j->job;
    const struct type *type = use->variable->type;
    int64_t bits = type_bits(&multics_machine, type), at = 0;
    const char *close = memrchr(t.text.at, '"', span_length(t.text));
    bool characters = close + 1 == t.text.end;
    unsigned width = characters ? BYTE : close + 2 == t.text.end ? 1 : close[2] - '0';
    if (type->kind != (characters ? TYPE_STRING : TYPE_BITS) || type->varying || bits < 1 ||
        bits > LONGEST_CONSTANT || !width || (!characters && width > 3))
        return;
    struct image data = image_new(job, WORD, round_up(bits, WORD) / WORD);
    for (const char *c = t.text.at + 1; c < close && at + width <= bits;
         c += 1 + (*c == '"'), at += width) {
        if (*c < ' ' || *c > '~') // the listing does not keep every control character
            return;
        image_put(job, &data, at, width, characters ? (uint64_t)*c : (*c - '0') & low_bits(width));
    }
    if (!characters && at < bits && at + width > bits)
        return;
    for (; characters && at < bits; at += BYTE)
        image_put(job, &data, at, BYTE, ' ');
    use->variable->data = data;
}

// A constant that the compiler folded into its instructions has only its initial value.
static void give_value(const struct use *use)
{
    const struct type *type = use->variable->type;
    struct tokens t =
        token_at(use->declared && use->declared->is.initial ? use->declared->is.initial : "");
    int64_t value;
    bool named = false;
    if (t.kind == TOKEN_STRING && next_kind(&t) == ')')
        give_string(use, t);
    else if (type->kind == TYPE_INTEGER && !type->scale && !type->complex &&
             constant_at(use->program, use->block, &t, &value, &named) && t.kind == ')')
        use->variable->value = expr_constant(use->j->job, value);
}

static bool may_be_adjustable(const struct use *use)
{
    const struct compilation *c = use->j->listing;
    const struct statement *opening = use->block->opening;
    if (!c->blocks_listed || (use->block->kind != BLOCK_PROCEDURE && c->adjustable.count))
        return true;
    EACH (label, opening->labels)
        if (map_find_text(&c->adjustable, label) || (c->adjustable.count && strlen(label) > 30))
            return true;
    return false;
}

// The LOC of an adjustable automatic variable is false: the datum lies behind a pointer elsewhere.
static void place_datum(const struct use *use, struct laid_out laid)
{
    static const enum storage storages[NAME_ENTRY] = {[NAME_AUTOMATIC] = STORAGE_AUTOMATIC,
                                                      [NAME_STATIC] = STORAGE_STATIC,
                                                      [NAME_EXTERNAL] = STORAGE_EXTERNAL,
                                                      [NAME_BASED] = STORAGE_BASED,
                                                      [NAME_CONTROLLED] = STORAGE_CONTROLLED};
    struct joiner *j = use->j;
    struct variable *variable = use->variable;
    int64_t place = use->name->place;
    variable->type = laid.type;
    variable->storage = storages[use->name->class];
    if (use->name->class == NAME_AUTOMATIC && place >= 0 && !laid.adjustable &&
        !(laid.names_extent && may_be_adjustable(use)))
        variable->location = expr_new(j->job, (struct expr){EXPR_FRAME, .n = {0, place * WORD}});
    else if (use->name->class == NAME_STATIC)
        variable->location = in_static(j, place, laid.type);
    else if (use->name->class == NAME_CONSTANT && place >= 0)
        variable->location = in_text(j, place);
    else if (use->name->class == NAME_CONSTANT)
        give_value(use);
    else if (use->name->class == NAME_PARAMETER)
        place_parameter(use);
    else if (use->name->class == NAME_BASED)
        place_based(use);
}

static void add_datum(struct joiner *j, struct program *program, const struct listed_name *name,
                      struct scope *outermost)
{
    struct statement *statement = NULL;
    const struct declared *declared = declaration_of(program, name, &statement);
    struct use use = {j, program, name, declared, declared ? statement->block : NULL};
    bool fixed = name->class == NAME_STATIC || name->class == NAME_CONSTANT;
    // A name that no statement declares belongs to the external procedure.
    if (!declared && !name->declared.line && program->blocks.count && name->class != NAME_PARAMETER)
        use.block = program->blocks.items[0];
    struct scope *scope = use.block ? use.block->scope : NULL;
    if (!use.block && fixed && !name->namesake &&
        map_find_text(&program->names, name->name) == name)
        scope = outermost;
    if (!scope)
        return;
    use.variable = add_variable(j->job, &scope->variables,
                                name->class == NAME_CONSTANT ? VARIABLE_CONSTANT : VARIABLE_DATA,
                                kept_name(j, name->name));
    place_datum(&use, type_of_name(j->job, program, name, declared, statement));
}

static void add_label(struct joiner *j, struct program *program, const struct listed_name *name)
{
    const struct statement *statement = labelled_statement(program, name);
    const struct expr *place = name->array ? NULL : in_text(j, name->place);
    if (!statement || !place)
        return;
    const struct source_block *block =
        statement->entered ? statement->entered->parent : statement->block;
    struct scope *scope = block ? block->scope : j->scope;
    if (!scope || (statement->entered && !statement->entered->scope))
        return;
    struct variable *variable = add_variable(j->job, &scope->variables,
                                             statement->entered ? VARIABLE_ENTRY : VARIABLE_LABEL,
                                             kept_name(j, name->name));
    variable->storage = block ? STORAGE_NONE : STORAGE_EXTERNAL;
    variable->location = place;
}

// Those of the procedure statement come first, in its order. Those of other entries alone are no
// part of its signature.
static void order_parameters(struct joiner *j, const struct source_block *block)
{
    variable_list *list = &block->scope->variables;
    size_t done = 0;
    EACH (parameter, block->opening->parameters) {
        size_t at = done;
        while (at < list->count &&
               !(list->items[at]->passing && same_text(list->items[at]->name, parameter)))
            at++;
        if (at == list->count)
            add_variable(j->job, list, VARIABLE_DATA, kept_name(j, parameter))->type =
                named_opaque(j->job, UNKNOWN_TYPE);
        struct variable *variable = list->items[at];
        variable->kind = VARIABLE_PARAMETER;
        variable->passing = PASSING_REFERENCE;
        memmove(&list->items[done + 1], &list->items[done], (at - done) * sizeof *list->items);
        list->items[done++] = variable;
    }
}

static void scan(void *program)
{
    scan_program(program);
}

void join_pl1(struct joiner *j)
{
    struct compilation *c = j->listing;
    struct map empty = {.job = c->job};
    struct program program = {c->job, c, {0}, empty, empty, empty, empty};
    struct scope *outermost = NULL;
    if (!c->names.count)
        return;
    if (attempt(c->job, scan, &program)) {
        join_blocks(j, &program);
    } else {
        if (c->source.count)
            APPEND(c->job, c->lost, "blocks");
        program.blocks.count = 0;
        program.statements = empty;
        outermost = join_bare_entries(j);
    }
    EACH (name, c->names) {
        if (name->class == NAME_LABEL || name->class == NAME_ENTRY)
            add_label(j, &program, name);
        else if (name->class && name->level <= 1 && name->referenced)
            add_datum(j, &program, name, outermost);
    }
    EACH (block, program.blocks)
        if (block->scope && block->kind == BLOCK_PROCEDURE)
            order_parameters(j, block);
}
