#include "ir/bind/order.h"

#include "ir/bind/keys.h"

enum { DOUBLEWORD = 8, WIDEST_NUMBER = 48 }; // the latter in bits, for an attribute

// Those that the unit lists take one another's places. A list that is no permutation is ignored.
static void permute(struct job *job, const struct unit *unit, struct map *successors)
{
    const struct value *order = get_list(job, unit->attributes, KEY_text_order);
    struct map listed = {.job = job};
    EACH_ITEM (item, order) {
        uint64_t index = value_expect(job, item, VALUE_NUMBER, KEY_text_order)->number;
        struct section *section =
            index < unit->ranges.count ? unit->ranges.items[index]->section : NULL;
        if (!section || map_find_pointer(&listed, section) || map_find_pointer(successors, section))
            return;
        map_set_pointer(&listed, section, section);
    }
    const struct value *next = value_first(order);
    EACH (range, unit->ranges) {
        if (!next || !map_find_pointer(&listed, range->section) ||
            map_find_pointer(successors, range->section))
            continue;
        map_set_pointer(successors, range->section, unit->ranges.items[next->number]->section);
        next = next->next;
    }
}

section_array sections_by_text(const struct module *module)
{
    struct map successors = {.job = module->job};
    EACH (unit, module->units)
        permute(module->job, unit, &successors);
    section_array sections = {0};
    EACH (section, module->sections) {
        struct section *next = map_find_pointer(&successors, section);
        next = next ? next : section;
        if (next->kind != SECTION_TABLE)
            APPEND(module->job, sections, next);
    }
    return sections;
}

struct map odd_origins(const struct module *module)
{
    struct job *job = module->job;
    struct map origins = {.job = job};
    EACH (unit, module->units) {
        struct value *item = value_first(get_list(job, unit->attributes, KEY_odd_origins));
        for (size_t i = 0; item && i < unit->ranges.count; i++, item = item->next)
            if ((uint64_t)value_expect(job, item, VALUE_NUMBER, KEY_odd_origins)->number <
                DOUBLEWORD)
                map_set_pointer(&origins, unit->ranges.items[i]->section, item);
    }
    if (module->segments.count)
        EACH (section, module->sections)
            map_set_pointer(&origins, section,
                            value_of_number(job, section->address / 8 % DOUBLEWORD));
    return origins;
}

void ignore_addend(struct job *job, struct relocation *relocation)
{
    enum relocation_kind kind = relocation->kind;
    struct image *contents = &relocation->section->contents;
    bool replaced = kind == RELOCATION_CALL || kind == RELOCATION_DUMMY_OFFSET ||
                    kind == RELOCATION_DUMMY_LENGTH;
    if (!replaced || !relocation->addend || relocation->width > WIDEST_NUMBER)
        return;
    set_number(job, &relocation->attributes, KEY_ignored_addend, relocation->addend);
    image_put(job, contents, relocation->offset, relocation->width,
              image_get(contents, relocation->offset, relocation->width) - relocation->addend);
    relocation->addend = 0;
}
