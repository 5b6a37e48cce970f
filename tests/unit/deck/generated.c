// Random files of object modules, made as models, through the deck writer and reader.
#include "formats/deck/sym.h"
#include "ir/bind/order.h"
#include "ir/relocation.h"
#include "tests/unit/property/property.h"
#include "tests/unit/test.h"

struct maker {
    struct random *random;
    struct job *job;
    struct module *module;
    struct unit *unit;
    int64_t next_address;
    size_t names;
    LIST(struct section *) sections; // of the unit
    LIST(struct symbol *) targets, dummies;
    LIST(struct symbol *) shared; // that any unit may refer to
};

// No two are alike.
static const char *fresh_name(struct maker *m, int longest)
{
    const char *start = random_name(m->random, "ABCXYZ$#@_", longest - 3);
    return format_text(m->job, "%s%zu", start, m->names++);
}

static struct symbol *make_symbol(struct maker *m, enum symbol_place place, enum symbol_kind kind)
{
    bool is_long = place != PLACE_COMMON && kind != SYMBOL_MODULE && random_chance(m->random, 10);
    struct symbol *symbol = add_symbol(m->module, fresh_name(m, is_long ? 100 : NAME_SIZE), kind);
    if (is_long)
        set_number(m->job, &symbol->attributes, "xsd_flags", random_bits(m->random, 16));
    symbol->place = place;
    symbol->unit = m->unit;
    return symbol;
}

static void make_section(struct maker *m, bool private)
{
    struct symbol *symbol = private ? NULL : make_symbol(m, PLACE_SECTION, SYMBOL_MODULE);
    struct map repeats = {.job = m->job};
    const char *name =
        symbol ? symbol->name : unique_section_name(m->module, &repeats, PRIVATE_NAME);
    struct section *section = add_section(m->module, name, SECTION_CODE);
    section->alignment = random_chance(m->random, 10) ? QUAD_ALIGNMENT : SECTION_ALIGNMENT;
    section->address = round_up(m->next_address, section->alignment);
    section->size = BYTE * random_between(m->random, 64, 300);
    section->contents =
        random_image(m->random, BYTE, random_between(m->random, 0, section->size / BYTE));
    if (random_chance(m->random, 30))
        modes_from_flag(m->job, random_bits(m->random, 6), &section->attributes);
    m->next_address = section->address + section->size;
    add_range(m->job, m->unit, (struct range){section, 0, section->size});
    APPEND(m->job, m->sections, section);
    if (symbol) {
        m->unit->name = m->unit->name ? m->unit->name : name;
        symbol->section = section;
        symbol->size = section->size;
        APPEND(m->job, m->shared, symbol);
    }
}

static void make_other_symbol(struct maker *m)
{
    static const enum symbol_place places[] = {PLACE_SECTION, PLACE_UNDEFINED, PLACE_COMMON,
                                               PLACE_DUMMY};
    enum symbol_place place = RANDOM_OF(m->random, places);
    bool is_storage = place == PLACE_COMMON || place == PLACE_DUMMY;
    struct symbol *symbol = make_symbol(m, place, is_storage ? SYMBOL_OBJECT : SYMBOL_PLAIN);
    if (is_storage)
        symbol->size = BYTE * random_between(m->random, 64, 5000);
    if (place == PLACE_SECTION) {
        symbol->section = RANDOM_ITEM(m->random, m->sections);
        symbol->offset = BYTE * random_between(m->random, 0, symbol->section->size / BYTE);
    }
    if (place == PLACE_UNDEFINED && random_chance(m->random, 30))
        symbol->binding = BINDING_WEAK;
    if (place == PLACE_DUMMY) {
        symbol->alignment = BYTE << random_between(m->random, 0, 3);
        APPEND(m->job, m->dummies, symbol);
    } else if (place == PLACE_COMMON) {
        symbol->alignment = SECTION_ALIGNMENT;
        APPEND(m->job, m->targets, symbol);
    } else {
        APPEND(m->job, m->shared, symbol);
    }
}

// Fields keep to a grid, so that several may share one but none overlap.
static void make_relocation(struct maker *m)
{
    struct section *section = RANDOM_ITEM(m->random, m->sections);
    int64_t slot = random_between(m->random, 0, 6);
    static const int64_t sizes[] = {4, 4, 3, 2, 1, 8, 4};
    enum relocation_kind kind = RANDOM_OF(m->random, rld_kinds);
    if (kind == RELOCATION_DUMMY_OFFSET && !m->dummies.count)
        kind = RELOCATION_ADDRESS;
    struct relocation *relocation =
        add_relocation(m->module, section, slot * 9 * BYTE, sizes[slot] * BYTE, kind);
    relocation->subtract = random_chance(m->random, 20);
    if (kind == RELOCATION_DUMMY_LENGTH)
        return;
    if (kind == RELOCATION_DUMMY_OFFSET)
        relocation->symbol = RANDOM_ITEM(m->random, m->dummies);
    else if (m->shared.count && random_chance(m->random, 40))
        relocation->symbol = RANDOM_ITEM(m->random, m->shared);
    else if (m->targets.count && random_chance(m->random, 30))
        relocation->symbol = RANDOM_ITEM(m->random, m->targets);
    else
        relocation->target = RANDOM_ITEM(m->random, m->sections);
}

// Of at most 32 octets.
static struct type *make_type(struct maker *m)
{
    const struct sym_type *of = sym_type_by_code(4 * random_between(m->random, 0, 13));
    struct type *type = type_new(m->job, (of = of ? of : sym_types)->kind);
    type->encoding = of->encoding;
    int64_t length = random_between(m->random, 1, 8);
    if (of->kind == TYPE_STRING || of->kind == TYPE_BITS)
        type->length = expr_constant(m->job, of->kind == TYPE_BITS ? length * BYTE : length);
    else
        type->size = expr_constant(m->job, length * BYTE);
    if (of->kind == TYPE_INTEGER || of->kind == TYPE_DECIMAL)
        type->scale = random_between(m->random, -2, 2);
    if (random_chance(m->random, 70))
        return type;
    struct type *array = type_new(m->job, TYPE_ARRAY);
    array->target = type;
    add_dimension(m->job, array, expr_constant(m->job, 0),
                  expr_constant(m->job, random_between(m->random, 1, 3)));
    return array;
}

static int64_t make_offset(struct maker *m)
{
    return BYTE * random_between(m->random, 0, 32);
}

static void make_dsect(struct maker *m)
{
    struct type *record = type_new(m->job, TYPE_RECORD);
    record->name = fresh_name(m, NAME_SIZE);
    for (int64_t count = random_between(m->random, 1, 5); count--;) {
        struct variable *member =
            add_variable(m->job, &record->members, VARIABLE_MEMBER, fresh_name(m, NAME_SIZE));
        member->offset = expr_constant(m->job, make_offset(m));
        member->type = make_type(m);
    }
    APPEND(m->job, m->unit->types, record);
    add_variable(m->job, &m->unit->scope->variables, VARIABLE_TYPE, record->name)->type = record;
}

static void make_variable(struct maker *m)
{
    bool is_label = random_chance(m->random, 30);
    struct variable *variable =
        add_variable(m->job, &m->unit->scope->variables, is_label ? VARIABLE_LABEL : VARIABLE_DATA,
                     fresh_name(m, NAME_SIZE));
    struct section *section = RANDOM_ITEM(m->random, m->sections);
    variable->location = expr_at(m->job, section, make_offset(m));
    if (!is_label) {
        variable->storage = STORAGE_STATIC;
        variable->type = make_type(m);
    }
}

static void make_unit(struct maker *m)
{
    struct random *random = m->random;
    m->unit = add_unit(m->module, NULL);
    m->sections.count = m->targets.count = m->dummies.count = 0;
    if (random_chance(random, 30))
        make_section(m, true);
    do
        make_section(m, false);
    while (random_chance(random, 50));
    for (int64_t count = random_between(random, 0, 8); count--;)
        make_other_symbol(m);
    for (int64_t count = random_between(random, 0, 30); count--;)
        make_relocation(m);
    for (int64_t count = random_between(random, -6, 12); count-- > 0;)
        (random_chance(random, 20) ? make_dsect : make_variable)(m);
    if (!m->module->entry && random_chance(random, 40))
        m->module->entry = expr_at(m->job, m->sections.items[0], make_offset(m));
    if (random_chance(random, 50))
        m->unit->provenance = (struct provenance){fresh_name(m, IDR_TRANSLATOR_SIZE), "0102",
                                                  "1976-02-29", NULL, NULL};
    if (random_chance(random, 30)) {
        struct value *cards = NULL;
        value_append(m->job, &cards,
                     value_of_text(m->job, random_name(random, "/*ABC=", CARD_SIZE)));
        set_value(m->job, &m->unit->attributes, "cards_before", cards);
    }
}

static struct module *generate_deck(struct random *random)
{
    struct maker m = {random, random->job,
                      .module = module_new(random->job, "deck", &s370_machine)};
    for (int64_t count = random_between(random, 1, 3); count--;)
        make_unit(&m);
    addends_from_fields(m.module);
    EACH (relocation, m.module->relocations)
        ignore_addend(m.job, relocation);
    return m.module;
}

TEST(generated_decks_keep_their_meaning)
{
    check_property(job, generate_deck, "deck", 150);
}
