// Makes an address space from a closure, as a linked module.
//
// Each block becomes a section, and each list a segment. A list is cut at key blocks and at long
// padding, which would otherwise be zeros in a file.
#include "ir/bind/keys.h"
#include "ir/bind/private.h"
#include "ir/relocation.h"

#include <inttypes.h>
#include <string.h>

enum {
    LOG_S370_SPACE = 24, // a list with a smaller modulus has not been told where to go
    LOG_OUTPUT_SPACE = 32,
    LONGEST_PADDING = 1 << 20,
    IMAGE_LIMIT_MIB = 256,
    IMAGE_LIMIT = IMAGE_LIMIT_MIB << 20,
};

static const char *list_title(const struct blocklist *list)
{
    const struct block *block = list->first;
    while (block->kind == BLOCK_PADDING && block->next)
        block = block->next;
    return block_title(block);
}

static bool is_fixed(const struct blocklist *list)
{
    return list->location.log_modulus >= LOG_S370_SPACE;
}

static int by_address(const void *left, const void *right)
{
    const struct placement *a = *(struct placement *const *)left;
    const struct placement *b = *(struct placement *const *)right;
    if (is_fixed(a->list) != is_fixed(b->list))
        return is_fixed(a->list) ? -1 : 1;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

// A list that is not fixed takes the first of its addresses that lies after all others.
static void place_lists(struct address_space *space, const struct binder *binder,
                        const blocklist_array *lists)
{
    struct job *job = binder->job;
    EACH (list, *lists) {
        enum list_state state = state_in(binder, list);
        if (state == NASCENT || state == LOADABLE)
            fail(job, "the blocklist of %s is still %s, and must be gravid or read-only",
                 list_title(list), list_state_names[state]);
        struct placement *placement = NEW(job, struct placement);
        *placement =
            (struct placement){list, list->location.address, state != READ_ONLY, list_index};
        APPEND(job, space->placements, placement);
    }
    SORT(space->placements, by_address);
    const struct placement *last = NULL;
    EACH (placement, space->placements) {
        const struct blocklist *list = placement->list;
        int64_t end = last ? last->address + last->list->length : 0;
        if (!is_fixed(list))
            placement->address = end + modulo(placement->address - end, list->location.log_modulus);
        if (!list->length)
            continue;
        if (last && placement->address < end)
            fail(job,
                 "the blocklist of %s, at 0x%" PRIX64
                 ", overlaps that of %s, which ends at 0x%" PRIX64,
                 list_title(list), placement->address, list_title(last->list), end);
        if (placement->address + list->length > modulus_of(LOG_OUTPUT_SPACE))
            fail(job, "the blocklist of %s reaches past the 4 GiB that the output can address",
                 list_title(list));
        last = placement;
    }
}

static void add_block(struct linked *linked, const struct placement *placement,
                      const struct block *block)
{
    struct module *module = linked->module;
    enum section_kind kind = block->kind == BLOCK_SECTION ? block->section->kind : SECTION_DATA;
    if (kind == SECTION_DATA && !placement->writable)
        kind = SECTION_CONSTANT;
    struct section *section = add_section(
        module, unique_section_name(module, &linked->repeats, block_title(block)), kind);
    section->address = (placement->address + block_offset(block)) * OCTET;
    section->size = block->length * OCTET;
    section->alignment = section->address % (OCTET * OCTET) ? OCTET : OCTET * OCTET;
    section->contents = block->string;
    section->attributes = block->section ? block->section->attributes : NULL;
    map_set_pointer(&linked->sections, block, section);
}

static void add_list(struct linked *linked, const struct placement *placement)
{
    struct job *job = linked->module->job;
    struct segment *segment = NULL;
    for (const struct block *block = placement->list->first; block; block = block->next) {
        if (block->kind != BLOCK_PADDING)
            add_block(linked, placement, block);
        if (!block->length)
            continue;
        if (!segment || block->kind == BLOCK_KEY) {
            segment = NEW(job, struct segment);
            segment->address = (placement->address + block_offset(block)) * OCTET;
            segment->writable = placement->writable;
            APPEND(job, linked->module->segments, segment);
        }
        segment->size += block->length * OCTET;
        segment->executable |= block->kind == BLOCK_SECTION && block->section->kind == SECTION_CODE;
        if (block->kind == BLOCK_KEY ||
            (block->kind == BLOCK_PADDING && block->length > LONGEST_PADDING))
            segment = NULL;
    }
}

static void add_definitions(struct linked *linked, const struct block *block)
{
    EACH (definition, block->definitions) {
        const struct symbol *source = definition->symbol;
        bool naming = definition->name == block->name;
        enum symbol_kind kind = !naming                        ? source->kind
                                : block->kind == BLOCK_SECTION ? SYMBOL_MODULE
                                                               : SYMBOL_OBJECT;
        struct symbol *symbol = add_symbol(linked->module, definition->name, kind);
        symbol->section = map_find_pointer(&linked->sections, block);
        symbol->offset = definition->offset * OCTET;
        symbol->size = naming ? block->length * OCTET : source->size;
        symbol->unit = source ? map_find_pointer(&linked->units, source->unit) : NULL;
    }
}

// What is left undefined is listed, so that its fields can be told from relocated ones.
static void add_undefined(struct linked *linked, const struct symbol_table *table, struct map *seen)
{
    EACH (symbol, table->module->symbols) {
        if (symbol->place != PLACE_UNDEFINED || find_definition(linked->binder, symbol->name))
            continue;
        struct symbol *copy = map_find_text(seen, symbol->name);
        if (!copy) {
            copy = add_symbol(linked->module, symbol->name, symbol->kind);
            copy->place = PLACE_UNDEFINED;
            copy->binding = BINDING_WEAK;
            map_set_text(seen, copy->name, copy);
        }
        if (symbol->binding != BINDING_WEAK)
            copy->binding = BINDING_GLOBAL;
    }
}

static void add_dummies(struct linked *linked)
{
    EACH (dummy, linked->binder->dummies) {
        if (dummy->offset < 0)
            continue;
        struct symbol *symbol = add_symbol(linked->module, dummy->name, SYMBOL_OBJECT);
        symbol->place = PLACE_DUMMY;
        symbol->offset = dummy->offset * OCTET;
        symbol->size = dummy->length * OCTET;
        symbol->alignment = dummy->alignment * OCTET;
    }
}

// Adds the decks that have a share in the module, an ancestor's after its child's. Returns the
// first starting point among them.
static const struct expr *add_tables(struct linked *linked)
{
    struct job *job = linked->module->job;
    const struct expr *start = NULL;
    struct map undefined = {.job = job};
    for (const struct binder *binder = linked->binder; binder; binder = binder->parent) {
        EACH (table, binder->tables) {
            if (!add_linked_units(linked, table))
                continue;
            add_undefined(linked, table, &undefined);
            if (!linked->module->name)
                linked->module->name = table->module->name;
            if (!start && binder == linked->binder)
                start = linked_address(linked, table, table->module->entry);
        }
    }
    return start;
}

// Without a starting point it is the first control section, as for IBM's linkage editor.
static const struct expr *choose_entry(const struct linked *linked, const char *name,
                                       const struct expr *start)
{
    struct job *job = linked->module->job;
    if (name) {
        start = linked_address(linked, NULL, &(struct expr){EXPR_SYMBOL, .name = name});
        if (!start)
            fail(job, "the entry point %s is not in the segment", name);
    }
    EACH (block, linked->binder->sections) {
        struct section *section = map_find_pointer(&linked->sections, block);
        if (!start && section && section->size)
            start = expr_at(job, section, 0);
    }
    return start;
}

struct address_space make_segment(struct binder *binder, const block_array *roots,
                                  const char *entry)
{
    struct job *job = binder->job;
    struct address_space space = {.module = module_new(job, NULL, &s370_machine)};
    blocklist_array lists = closure(binder, roots);
    place_lists(&space, binder, &lists);
    binder->constant = true;

    struct map empty = {.job = job};
    struct linked linked = {binder, space.module, empty, empty, empty};
    EACH (placement, space.placements)
        add_list(&linked, placement);
    if (!space.module->segments.count)
        fail(job, "there is nothing to link: no section has any length");
    space.module->entry = choose_entry(&linked, entry, add_tables(&linked));
    EACH (placement, space.placements)
        for (const struct block *block = placement->list->first; block; block = block->next)
            add_definitions(&linked, block);
    add_dummies(&linked);
    space.sections = linked.sections;
    return space;
}

struct keeper {
    struct module *module;
    const struct map *sections;
    struct map symbols, dummies; // by name
};

static void keep_use(const struct keeper *keeper, const struct block *block, const struct use *use)
{
    if (!use->relocation)
        return;
    struct relocation *kept =
        add_relocation(keeper->module, map_find_pointer(keeper->sections, block),
                       use->relocation->offset, use->width, use->relocation->kind);
    kept->subtract = use->subtract;
    if (use->source == SOURCE_BOUND)
        kept->target = map_find_pointer(keeper->sections, use->block);
    else if (use->source != SOURCE_DUMMY_LENGTH)
        kept->symbol = map_find_text(
            use->source == SOURCE_DUMMY ? &keeper->dummies : &keeper->symbols, use->name);
}

void keep_relocations(const struct address_space *space)
{
    struct module *module = space->module;
    struct keeper keeper = {module, &space->sections, {.job = module->job}, {.job = module->job}};
    EACH (symbol, module->symbols)
        map_set_text(symbol->place == PLACE_DUMMY ? &keeper.dummies : &keeper.symbols, symbol->name,
                     symbol);
    EACH (placement, space->placements)
        for (const struct block *block = placement->list->first; block; block = block->next) {
            EACH (use, block->uses)
                keep_use(&keeper, block, use);
            EACH (use, block->dropped)
                keep_use(&keeper, block, use);
        }
    addends_from_fields(module);
}

struct placed_string {
    const struct block *block;
    int64_t address;
};

struct bytes flat_image(const struct address_space *space)
{
    struct job *job = space->module->job;
    LIST(struct placed_string) strings = {0};
    EACH (placement, space->placements)
        for (const struct block *block = placement->list->first; block; block = block->next)
            if ((block->kind == BLOCK_SECTION || block->kind == BLOCK_COMMON) && block->length)
                APPEND(job, strings, {block, placement->address + block_offset(block)});
    if (!strings.count)
        return (struct bytes){0};
    const struct placed_string *first = strings.items, *last = first + strings.count - 1;
    int64_t start = first->address - first->address % OCTET;
    int64_t size = last->address + last->block->length - start;
    if (size > IMAGE_LIMIT)
        fail(job, "a flat image from %s to %s would pass the limit of %d MiB",
             block_title(first->block), block_title(last->block), IMAGE_LIMIT_MIB);
    struct image image = image_new(job, OCTET, size);
    for (const struct placed_string *string = first; string <= last; string++) {
        const struct block *block = string->block;
        int64_t end = string->address + block->length;
        struct image overrun = image_of_bytes(
            get_octets(job, block->section ? block->section->attributes : NULL, KEY_overrun));
        if (string < last && (int64_t)overrun.count > string[1].address - end)
            overrun.count = string[1].address - end;
        image_paste(job, &image, (string->address - start) * OCTET, &block->string);
        image_paste(job, &image, (end - start) * OCTET, &overrun);
    }
    return (struct bytes){image.octets, image.count};
}
