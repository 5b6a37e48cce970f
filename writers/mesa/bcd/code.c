// Makes a BCD's entry vectors from its function symbols, and its line tables from its line rows.
#include "formats/mesa/bcd/code.h"
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/keys.h"
#include "ir/support/text.h"
#include "writers/mesa/symbols.h"

#include <inttypes.h>

enum { MOST_ENTRIES = UINT16_MAX };

static uint64_t entry_key(const struct mob_module *module, int64_t entry)
{
    return (uint64_t)module->record.at << BCD_WORD | (uint16_t)entry;
}

void bcd_set_entry(struct mob_writer *writer, struct mob_module *module, int64_t entry,
                   struct range code)
{
    struct job *job = writer->job;
    const struct symbol *base = map_find_pointer(&writer->bases, module->record.note);
    if (!base || base->section != code.section || code.offset < base->offset || entry < 0 ||
        entry > MOST_ENTRIES)
        fail(job,
             "entry %" PRId64
             " of '%s' does not lie after the symbol of that module, in its section",
             entry, printable(job, module->name.text));
    struct mob_record *vector = module->entry_vector.record;
    if (!vector) {
        vector = module->entry_vector.record =
            mob_add(writer->space, MOB_ENTRY_VECTORS, &mob_entry_vector_layout);
        mob_take_nested(writer, vector, module, KEY_entry_vector);
    }
    while ((int64_t)vector->items.count <= entry)
        APPEND(job, vector->items, mob_record_new(writer->space, &mob_number_layout));
    mob_slots(vector->items.items[entry])->number = (code.offset - base->offset) / MOB_BYTE;
    struct range *kept = NEW(job, struct range);
    *kept = code;
    map_set_number(&writer->entries, entry_key(module, entry), kept);
}

// The unit's own scope has no code, so that of the main body is its entry's.
static struct range code_of(const struct mob_writer *writer, const struct mob_module *module,
                            const struct mob_body *body)
{
    const struct scope *scope = body->record.note;
    const struct range *entry =
        module && scope->kind == SCOPE_UNIT
            ? map_find_number(&writer->entries, entry_key(module, body->entry.number))
            : NULL;
    bool own = entry && !body->is_inline.number && body->kind.number != MOB_KIND_CATCH &&
               body->code_bytes.number * MOB_BYTE == entry->size;
    return own ? *entry : scope->code;
}

// The steps of a block are a part of those of the procedure around it.
static void move_blocks(const struct mob_space *space, const struct map *distances)
{
    EACH (record, space->tables[MOB_BODIES]) {
        const int64_t *distance = map_find_pointer(distances, mob_frame_owner(record->note));
        if (distance && mob_is(record, &mob_block_layout))
            ((struct mob_block *)record)->first_step.number += *distance;
    }
}

static void lower_steps(struct lowerer *l, struct mob_record *table)
{
    const struct mob_module *module = map_find_pointer(&l->writer->modules, l->unit);
    bcd_rows rows = bcd_sorted_rows(l->job, l->unit);
    bcd_steps steps = {0};
    mob_records bodies = {0};
    struct map distances = {.job = l->job};
    EACH (body, l->space->tables[MOB_BODIES])
        if (mob_is(body, &mob_procedure_layout))
            APPEND(l->job, bodies, body);
    SORT(bodies, bcd_compare_first_steps);
    EACH (record, bodies) {
        struct mob_body *body = (struct mob_body *)record;
        struct range code = code_of(l->writer, module, body);
        size_t first = steps.count;
        if (code.section &&
            !bcd_add_steps(l->job, &rows, code, body->source_position.number, &steps))
            fail(l->job,
                 "the \"source_offset\" of a line goes back within a procedure of '%s', or is too "
                 "large",
                 printable(l->job, l->unit->name));
        if (steps.count > UINT16_MAX)
            fail(l->job, "'%s' has more lines than a BCD can hold",
                 printable(l->job, l->unit->name));
        if (steps.count == first)
            continue;
        int64_t *distance = NEW(l->job, int64_t);
        *distance = (int64_t)first - body->first_step.number;
        map_set_pointer(&distances, record->note, distance);
        body->first_step.number = first;
        body->step_count.number = steps.count - first;
    }
    move_blocks(l->space, &distances);
    for (size_t i = 0; i < steps.count; i++) {
        struct mob_step *step = mob_record_new(l->space, &mob_step_layout);
        step->object.number = steps.items[i] >> MOB_BYTE;
        step->source.number = (uint8_t)steps.items[i];
        APPEND(l->job, table->items, &step->record);
    }
}

// Steps that no rows would give are attributes, and then have the say.
void bcd_lower_lines(struct mob_writer *writer)
{
    EACH (l, writer->segments) {
        struct mob_fine_grain *table = (struct mob_fine_grain *)l->space->fine_grain;
        if (!table)
            continue;
        if (!table->record.items.count)
            lower_steps(l, &table->record);
        table->step_count.number = table->record.items.count;
        mob_count_contents(&table->record);
        table->offset.number =
            (mob_bytes(l->space, &mob_fine_grain_layout) + table->room.number + 1) / BCD_WORD_BYTES;
    }
}
