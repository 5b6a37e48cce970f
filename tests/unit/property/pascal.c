// Random Pascal programs: nested procedures and `with` blocks, whose types refer to each other.
#include "formats/multics/pascal/types.h"
#include "tests/unit/property/property.h"
#include "tests/unit/test.h"

struct generator {
    struct random *random;
    struct job *job;
    struct unit *unit;
    struct section *text, *statics;
    LIST(struct type *) ordinals, types, records; // declared so far
    int names;
};

static int64_t between(struct generator *g, int64_t least, int64_t most)
{
    return random_between(g->random, least, most);
}

static const struct expr *number(struct generator *g, int64_t value)
{
    return expr_constant(g->job, value);
}

static const char *name(struct generator *g)
{
    return format_text(g->job, "%s%d", random_name(g->random, "abc_", 20), g->names++);
}

static struct type *listed(struct generator *g, struct type *type)
{
    APPEND(g->job, g->unit->types, type);
    return type;
}

static struct type *enumeration(struct generator *g)
{
    struct type *type = type_new(g->job, TYPE_ENUMERATION);
    type->size = number(g, WORD);
    for (int64_t i = 0, count = between(g, 1, 5); i < count; i++)
        add_variable(g->job, &type->members, VARIABLE_CONSTANT, name(g))->value = number(g, i);
    return type;
}

static struct type *subrange(struct generator *g)
{
    struct type *type = type_new(g->job, TYPE_SUBRANGE);
    type->target = RANDOM_ITEM(g->random, g->ordinals);
    const struct type *host = pascal_host_type(type->target);
    int64_t greatest = host->kind == TYPE_ENUMERATION ? (int64_t)host->members.count - 1 : 100;
    int64_t lower = between(g, host->kind == TYPE_INTEGER ? -9 : 0, greatest);
    type->lower = number(g, lower);
    type->upper = number(g, between(g, lower, greatest));
    return type;
}

// A datum of a random type, in a byte if it may be packed and is an ordinal.
static struct type *datum(struct generator *g, bool packed)
{
    struct type *type = RANDOM_ITEM(g->random, g->types);
    if (!packed || unpacked_bits(type) != WORD || pascal_simple_code(g->job, type) >= 0)
        return type;
    struct type *narrow = type_new(g->job, TYPE_ALIAS);
    narrow->target = type;
    narrow->size = number(g, BYTE);
    return narrow;
}

static int64_t add_fields(struct generator *g, struct type *list, bool packed, int depth);

static int64_t add_variant_part(struct generator *g, struct type *list, int64_t end, bool packed,
                                int depth)
{
    struct type *variants = type_new(g->job, TYPE_VARIANTS);
    variants->target = g->ordinals.items[0];
    if (random_chance(g->random, 50)) {
        struct variable *tag = add_variable(g->job, &list->members, VARIABLE_MEMBER, name(g));
        tag->type = variants->target;
        tag->offset = number(g, end);
        variants->tag = tag->name;
        end += WORD;
    }
    struct variable *part = add_variable(g->job, &list->members, VARIABLE_MEMBER, NULL);
    part->type = variants;
    part->offset = number(g, end);
    int64_t longest = 0, value = between(g, -50, 50);
    for (int64_t count = between(g, 1, 3); count; count--) {
        struct variable *arm = add_variable(g->job, &variants->members, VARIABLE_ARM, NULL);
        struct case_range *range = NEW(g->job, struct case_range);
        *range = (struct case_range){value, value + between(g, 0, 60)};
        value = range->high + 1;
        APPEND(g->job, arm->cases, range);
        arm->type = type_new(g->job, TYPE_RECORD);
        int64_t size = add_fields(g, arm->type, packed, depth + 1);
        longest = size > longest ? size : longest;
    }
    return end + longest;
}

static int64_t add_fields(struct generator *g, struct type *list, bool packed, int depth)
{
    int64_t end = 0;
    for (int64_t count = between(g, 1, 3); count; count--) {
        struct variable *field = add_variable(g->job, &list->members, VARIABLE_MEMBER, name(g));
        field->type = datum(g, packed);
        int64_t bits = type_bits(&multics_machine, field->type);
        end = round_up(end, bits == BYTE ? BYTE : WORD);
        field->offset = number(g, end);
        end += bits;
    }
    end = round_up(end, WORD);
    return depth < 2 && random_chance(g->random, 40) ? add_variant_part(g, list, end, packed, depth)
                                                     : end;
}

static struct type *record(struct generator *g)
{
    struct type *type = type_new(g->job, TYPE_RECORD);
    type->packed = random_chance(g->random, 50);
    add_fields(g, type, type->packed, 0);
    APPEND(g->job, g->records, type);
    return type;
}

static struct type *array(struct generator *g)
{
    struct type *type = type_new(g->job, TYPE_ARRAY);
    type->packed = random_chance(g->random, 50);
    type->target = datum(g, type->packed);
    for (int64_t count = between(g, 1, 2); count; count--) {
        int64_t lower = between(g, -3, 3);
        struct dimension *dimension =
            add_dimension(g->job, type, number(g, lower), number(g, lower + 1));
        dimension->index = random_chance(g->random, 70) ? g->ordinals.items[0] : NULL;
    }
    return type;
}

static struct type *with_target(struct generator *g)
{
    static const enum type_kind kinds[] = {TYPE_POINTER, TYPE_FILE, TYPE_ALIAS};
    struct type *type = type_new(g->job, RANDOM_OF(g->random, kinds));
    if (type->kind != TYPE_ALIAS)
        type->size = number(g, WORDS(2));
    type->target =
        type->kind == TYPE_POINTER && random_chance(g->random, 20) ? type : datum(g, false);
    return type;
}

static struct type *string(struct generator *g)
{
    struct type *type = type_new(g->job, TYPE_STRING);
    type->varying = true;
    type->length = number(g, WORD / BYTE * between(g, 1, 9));
    return type;
}

static void declare_type(struct generator *g, struct scope *scope)
{
    static struct type *(*const makers[])(struct generator *) = {enumeration, subrange,    record,
                                                                 array,       with_target, string};
    struct type *(*make)(struct generator *) = RANDOM_OF(g->random, makers);
    struct type *type = listed(g, make(g));
    type->name = name(g);
    add_variable(g->job, &scope->variables, VARIABLE_TYPE, type->name)->type = type;
    if (type_bits(&multics_machine, type) < WORDS(1000))
        APPEND(g->job, g->types, type);
    if (make == enumeration)
        APPEND(g->job, g->ordinals, type);
}

static void declare_variable(struct generator *g, struct scope *scope)
{
    struct variable *variable = add_variable(g->job, &scope->variables, VARIABLE_DATA, name(g));
    int64_t offset = WORDS(between(g, 0, 7));
    variable->type = datum(g, false);
    if (unpacked_bits(variable->type) == WORD && random_chance(g->random, 30)) {
        variable->kind = VARIABLE_CONSTANT;
        variable->type = RANDOM_ITEM(g->random, g->ordinals);
        variable->value = number(g, 0);
    } else if (random_chance(g->random, 50)) {
        variable->storage = STORAGE_STATIC;
        variable->location = expr_at(g->job, g->statics, offset);
    } else {
        variable->storage = STORAGE_AUTOMATIC;
        variable->location = expr_new(g->job, (struct expr){EXPR_FRAME, .n = {0, offset}});
    }
}

static void add_procedure(struct generator *g, struct scope *outer, int depth)
{
    struct scope *scope = add_scope(g->job, outer, SCOPE_PROCEDURE, name(g));
    struct variable *entry = add_variable(g->job, &outer->variables, VARIABLE_ENTRY, scope->name);
    entry->location = expr_at(g->job, g->text, 0);
    entry->type = scope->type = listed(g, type_new(g->job, TYPE_PROCEDURE));
    for (int64_t count = between(g, 0, 2); count; count--) {
        struct variable *formal =
            add_variable(g->job, &scope->type->members, VARIABLE_PARAMETER, name(g));
        formal->type = datum(g, false);
        formal->passing = random_chance(g->random, 50) ? PASSING_VALUE : PASSING_REFERENCE;
    }
    for (int64_t count = between(g, 0, 6); count; count--)
        declare_type(g, scope);
    for (int64_t count = between(g, 0, 4); count; count--)
        declare_variable(g, scope);
    if (g->records.count && random_chance(g->random, 40)) {
        struct scope *with = add_scope(g->job, scope, SCOPE_WITH, name(g));
        with->type = RANDOM_ITEM(g->random, g->records);
        declare_variable(g, with);
    }
    for (int64_t count = depth < 2 ? between(g, 0, 2) : 0; count; count--)
        add_procedure(g, scope, depth + 1);
}

static struct section *filled(struct generator *g, struct module *module, const char *name,
                              enum section_kind kind)
{
    struct section *section = add_section(module, name, kind);
    section->contents = random_image(g->random, WORD, 8);
    section->size = image_bits(&section->contents);
    section->address = (int64_t)(module->sections.count - 1) * section->size;
    return section;
}

static struct module *generate_pascal(struct random *random)
{
    static const int64_t codes[] = {PASCAL_INTEGER, PASCAL_CHAR, PASCAL_BOOLEAN, PASCAL_REAL};
    struct module *module = module_new(random->job, "multics", &multics_machine);
    struct generator g = {.random = random, .job = random->job, .unit = add_unit(module, "p")};
    module->name = "p";
    g.unit->language = LANGUAGE_PASCAL;
    g.text = filled(&g, module, "text", SECTION_CODE);
    g.statics = filled(&g, module, "static", SECTION_DATA);
    for (size_t i = 0; i < COUNT(codes); i++) {
        APPEND(g.job, g.types, pascal_simple_type(g.job, codes[i]));
        if (codes[i] == PASCAL_INTEGER || codes[i] == PASCAL_CHAR)
            APPEND(g.job, g.ordinals, g.types.items[i]);
    }
    add_procedure(&g, g.unit->scope, 0);
    return module;
}

TEST(generated_pascal_programs_keep_their_meaning)
{
    check_property(job, generate_pascal, "multics", 60);
}
