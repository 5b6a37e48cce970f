#include "ir/relocation.h"

enum { WIDEST_UNSIGNED_OFFSET = 18 };

bool relocation_in_place(const struct relocation *relocation)
{
    return relocation->kind != RELOCATION_LINK && relocation->kind != RELOCATION_RECORD &&
           relocation->section->kind != SECTION_TABLE && relocation->width <= 64;
}

int64_t relocation_base(const struct module *module, const struct relocation *relocation)
{
    const struct symbol *symbol = relocation->symbol;
    const struct section *section = symbol ? symbol->section : relocation->target;
    bool placed = section || (symbol && symbol->place == PLACE_ABSOLUTE);
    int64_t offset = symbol && placed ? symbol->offset : 0;
    int64_t address = (section ? section->address : 0) + offset;
    int64_t unit = module->machine->unit_bits;
    int64_t base = 0;
    if (relocation->kind == RELOCATION_ADDRESS || relocation->kind == RELOCATION_CALL)
        base = address / unit;
    else if (relocation->kind == RELOCATION_OFFSET)
        base = offset / unit;
    else if (relocation->kind == RELOCATION_DUMMY_OFFSET && symbol && module->segments.count)
        base = symbol->offset / unit;
    else if (relocation->kind == RELOCATION_RELATIVE && (symbol || section))
        base = address / unit - (relocation->section->address + relocation->offset) / unit;
    return relocation->subtract ? -base : base;
}

// A relocated field, with the sums over the relocations that share it.
struct shared_field {
    struct relocation *first;
    uint64_t bases, addends;
    struct shared_field *other; // at the same offset, but of another width or section
};

typedef LIST(struct shared_field *) field_list;

static field_list collect_fields(const struct module *module)
{
    field_list fields = {0};
    struct map by_place = {.job = module->job};
    EACH (relocation, module->relocations) {
        if (!relocation_in_place(relocation))
            continue;
        uint64_t place = (uintptr_t)relocation->section * 31 + relocation->offset;
        struct shared_field *head = map_find_number(&by_place, place);
        struct shared_field *field = head;
        while (field && (field->first->section != relocation->section ||
                         field->first->width != relocation->width))
            field = field->other;
        if (!field) {
            field = NEW(module->job, struct shared_field);
            *field = (struct shared_field){.first = relocation, .other = head};
            map_set_number(&by_place, place, field);
            APPEND(module->job, fields, field);
        }
        field->bases += relocation_base(module, relocation);
        field->addends += relocation->addend;
    }
    return fields;
}

void addends_from_fields(struct module *module)
{
    field_list fields = collect_fields(module);
    EACH (relocation, module->relocations)
        if (relocation_in_place(relocation))
            relocation->addend = 0;
    EACH (field, fields) {
        struct relocation *r = field->first;
        uint64_t addend = image_get(&r->section->contents, r->offset, r->width) - field->bases;
        bool is_unsigned = r->kind == RELOCATION_OFFSET && r->width <= WIDEST_UNSIGNED_OFFSET;
        r->addend =
            is_unsigned ? (int64_t)(addend & low_bits(r->width)) : sign_extend(addend, r->width);
    }
}

void fields_from_addends(struct module *module)
{
    field_list fields = collect_fields(module);
    EACH (field, fields) {
        const struct relocation *r = field->first;
        uint64_t value = (field->bases + field->addends) & low_bits(r->width);
        // A field past the stated contents stays unstated while it is zero.
        if (value != image_get(&r->section->contents, r->offset, r->width))
            image_put(module->job, &r->section->contents, r->offset, r->width, value);
    }
}
