// Turns the modules' dictionaries into sections and symbols.
//
// Sections get the addresses that the linkage editor would give them. All references to a name
// share one symbol, which is the definition if the file has one, as after `ld -r`. The linkage
// editor takes the first of several definitions, so the later ones are weak.
#include "formats/deck/keys.h"
#include "readers/deck/reader.h"

// What the S/370's 31-bit addresses reach, in bits.
static const int64_t address_space = (INT64_C(1) << 31) * BYTE;

struct names {
    struct module *model;
    struct map definitions; // the first external that defines each name
    struct map undefined;   // symbols
    struct map repeats;     // how many sections have had each name
    int64_t next_address;
};

static bool is_section(const struct external *external)
{
    return external->role == ROLE_SECTION || (external->role == ROLE_COMMON && external->has_parts);
}

// The name of an item's symbol, or NULL if it has none. A name of one blank is a blank name.
static const char *symbol_name(const struct external *external)
{
    if (external->role == ROLE_SECTION)
        return esd_is_private(external->item.type) ? NULL : external->name;
    return external->name                  ? external->name
           : external->role == ROLE_COMMON ? BLANK_COMMON_NAME
                                           : " ";
}

static void note_place(struct job *job, const struct external *external, struct value **origin)
{
    set_number(job, origin, KEY_item, external->index);
    set_unusual(job, origin, KEY_id, external->id, 0);
}

// What sections and commons have alike. Returns the alignment.
static int64_t describe_storage(struct job *job, const struct external *external,
                                struct value **attributes, struct value **origin)
{
    modes_from_flag(job, external->item.flag, attributes);
    set_unusual(job, origin, KEY_address, external->item.address, 0);
    set_unusual(job, origin, KEY_flag, external->item.flag, flag_from_modes(job, *attributes));
    return esd_is_quad(external->item.type) ? QUAD_ALIGNMENT : SECTION_ALIGNMENT;
}

static struct symbol *define(struct names *names, const struct deck_module *module,
                             struct external *external, enum symbol_kind kind)
{
    struct symbol *symbol = add_symbol(names->model, symbol_name(external), kind);
    symbol->unit = module->unit;
    return external->symbol = symbol;
}

static void place_symbol(struct names *names, const struct external *external,
                         struct section *section, int64_t offset)
{
    struct symbol *symbol = external->symbol;
    symbol->section = section;
    symbol->offset = offset;
    if (map_find_text(&names->definitions, symbol->name) != external)
        symbol->binding = BINDING_WEAK;
}

static void add_control_section(struct names *names, const struct deck_module *module,
                                struct external *external)
{
    struct job *job = names->model->job;
    const char *name = symbol_name(external);
    struct section *section =
        add_section(names->model,
                    unique_section_name(names->model, &names->repeats, name ? name : PRIVATE_NAME),
                    SECTION_CODE);
    note_place(job, external, &section->origin);
    section->alignment = describe_storage(job, external, &section->attributes, &section->origin);
    section->size = external->item.length * BYTE;
    section->address = round_up(names->next_address, section->alignment);
    names->next_address = section->address + section->size;
    if (names->next_address > address_space)
        card_fail(external->card, "the sections up to %s exceed 2 GiB", section->name);
    set_flag(job, &section->attributes, KEY_common, external->role == ROLE_COMMON);
    set_unusual(job, &section->attributes, KEY_xsd_flags, external->xsd_flags, NO_XSD);
    add_range(job, module->unit, (struct range){section, 0, section->size});
    external->section = section;
    if (!name) {
        set_flag(job, &section->origin, KEY_blank_sd, !esd_is_private(external->item.type));
        set_text(job, &section->origin, KEY_private_name, external->name);
        return;
    }
    define(names, module, external, SYMBOL_MODULE)->size = section->size;
    place_symbol(names, external, section, 0);
    if (!module->unit->name)
        module->unit->name = name;
}

static void add_declared(struct names *names, const struct deck_module *module,
                         struct external *external)
{
    struct job *job = names->model->job;
    bool is_label = external->role == ROLE_LABEL;
    struct symbol *symbol =
        define(names, module, external, is_label ? SYMBOL_PLAIN : SYMBOL_OBJECT);
    note_place(job, external, &symbol->origin);
    set_unusual(job, &symbol->attributes, KEY_xsd_flags, external->xsd_flags, NO_XSD);
    if (is_label) {
        int64_t offset = external->item.address - assembled_address(&external->owner->item);
        place_symbol(names, external, external->owner->section, offset * BYTE);
        return;
    }
    symbol->size = external->item.length * BYTE;
    if (external->role == ROLE_COMMON) {
        symbol->place = PLACE_COMMON;
        symbol->alignment = describe_storage(job, external, &symbol->attributes, &symbol->origin);
    } else {
        symbol->place = PLACE_DUMMY;
        symbol->alignment = dummy_alignment(external->item.flag);
        set_unusual(job, &symbol->origin, KEY_flag, external->item.flag,
                    dummy_flag(symbol->alignment));
    }
}

// A name is weakly wanted only if every reference to it is weak.
static void add_undefined(struct names *names, const struct deck_module *module,
                          struct external *external)
{
    const char *name = symbol_name(external);
    if (map_find_text(&names->definitions, name))
        return;
    external->symbol = map_find_text(&names->undefined, name);
    if (!external->symbol) {
        struct symbol *symbol = define(names, module, external, SYMBOL_PLAIN);
        symbol->place = PLACE_UNDEFINED;
        symbol->binding = BINDING_WEAK;
        set_unusual(names->model->job, &symbol->attributes, KEY_xsd_flags, external->xsd_flags,
                    NO_XSD);
        map_set_text(&names->undefined, name, symbol);
    }
    if (external->item.type == ESD_ER)
        external->symbol->binding = BINDING_GLOBAL;
}

static void add_module(struct names *names, struct deck_module *module)
{
    module->unit = add_unit(names->model, NULL);
    EACH (external, module->externals)
        if (is_section(external))
            add_control_section(names, module, external);
    EACH (external, module->externals) {
        if (external->role == ROLE_REFERENCE)
            add_undefined(names, module, external);
        else if (!is_section(external))
            add_declared(names, module, external);
    }
    if (!module->unit->name)
        module->unit->name = PRIVATE_NAME;
}

// Each reference leaves a record in the origin of its symbol.
static void note_references(struct names *names, const struct deck_module *module)
{
    struct job *job = names->model->job;
    struct map first = {.job = job};
    EACH (external, module->externals) {
        external->first_id = external->id;
        if (external->role != ROLE_REFERENCE)
            continue;
        const struct external *definition =
            map_find_text(&names->definitions, symbol_name(external));
        struct symbol *symbol = definition ? definition->symbol : external->symbol;
        external->symbol = symbol;
        const struct external *earlier = map_find_pointer(&first, symbol);
        if (earlier)
            external->first_id = earlier->id;
        else
            map_set_pointer(&first, symbol, external);

        struct value *record = NULL;
        set_unusual(job, &record, KEY_unit, module->index, 0);
        note_place(job, external, &record);
        set_flag(job, &record, KEY_weak,
                 external->item.type == ESD_WX && symbol->binding != BINDING_WEAK);
        set_unusual(job, &record, KEY_xsd_flags, external->xsd_flags,
                    get_number(job, symbol->attributes, KEY_xsd_flags, NO_XSD));
        struct value *references = get_value(symbol->origin, KEY_references);
        if (!references)
            set_value(job, &symbol->origin, KEY_references,
                      references = value_new(job, VALUE_LIST));
        value_append(job, &references, record);
    }
}

static void note_definition(struct names *names, struct external *external)
{
    const char *name = symbol_name(external);
    if (name && !map_find_text(&names->definitions, name))
        map_set_text(&names->definitions, name, external);
}

void add_externals(struct module *model, const deck_module_list *modules)
{
    struct map empty = {.job = model->job};
    struct names names = {model, empty, empty, empty, 0};
    EACH (module, *modules) {
        EACH (external, module->externals)
            if (is_section(external))
                note_definition(&names, external);
        EACH (external, module->externals)
            if (external->role == ROLE_LABEL)
                note_definition(&names, external);
    }
    EACH (module, *modules)
        add_module(&names, module);
    EACH (module, *modules)
        note_references(&names, module);
}
