// The chain of symbol blocks: one for each unit and, in a bound segment, the binder's own, whose
// header comes before them all and whose maps come after.
#include "formats/multics/keys.h"
#include "writers/multics/writer.h"

// The binder's block is written as a unit's, made from the module's own provenance and attributes.
static struct unit *binder_as_unit(struct job *job, const struct module *module)
{
    struct unit *unit = NEW(job, struct unit);
    unit->provenance = module->provenance;
    if (!unit->provenance.translator && !module->origin)
        unit->provenance.translator = "binder";
    unit->attributes = get_record(job, module->attributes, KEY_binder);
    unit->origin = get_record(job, module->origin, KEY_binder);
    struct value *origin = value_first(get_list(job, unit->origin, KEY_archives));
    EACH_ITEM (archive, get_list(job, unit->attributes, KEY_archives)) {
        struct source_file *file = add_file(job, unit, get_text(job, archive, KEY_path, ""));
        file->date = get_text(job, archive, KEY_date, NULL);
        file->attributes = archive;
        file->origin = origin;
        origin = origin ? origin->next : NULL;
    }
    return unit;
}

static void plan_block(struct writer *w, const struct unit *unit)
{
    struct block *block = NEW(w->job, struct block);
    block->unit = unit;
    block->area = new_area(w, "symbol block", part_names[SYMBOL], unit);
    w->job->subject = unit->name;
    if (!w->format.bound && w->blocks.count && !get_flag(w->job, unit->attributes, KEY_continues))
        fail(w->job, "only a module with the attribute \"bound\" has more than one unit");
    block->tree = plan_tree(w, block);
    w->job->subject = NULL;
    APPEND(w->job, w->blocks, block);
    map_set_pointer(&w->blocks_by_unit, unit, block);
}

void plan_blocks(struct writer *w)
{
    struct job *job = w->job;
    const struct module *module = w->module;
    EACH (unit, module->units)
        plan_block(w, unit);
    if (get_flag(job, module->origin, KEY_no_symbol_block) ||
        get_flag(job, module->origin, KEY_no_binder_block))
        return;
    if (w->format.bound) {
        w->binder = NEW(job, struct block);
        *w->binder = (struct block){.unit = binder_as_unit(job, module), .area = w->areas[SYMBOL]};
    } else if (!w->blocks.count) {
        struct unit *unit = NEW(job, struct unit);
        *unit = (struct unit){.name = module->name,
                              .provenance = module->provenance,
                              .scope = NEW(job, struct scope)};
        plan_block(w, unit);
    }
}

static void write_component(struct writer *w, struct block *block, int64_t next)
{
    struct area *section = w->areas[SYMBOL];
    w->job->subject = block->unit->name;
    begin_pass(block->area, symbol_header_bits / WORD);
    begin_block(w, block);
    write_block(w, block);
    if (w->format.relocatable && block == w->blocks.items[0])
        write_relocation_bits(w, block);
    block->length = finish_area(block->area, block->unit->origin, true);
    block->header.block_size = block->length;
    block->header.next_block = next;
    finish_block(block);
    emit(&(struct piece){section, block->area->image, {0}, .even = true, .exclusive = true},
         unit_place(block, KEY_at));
    w->job->subject = NULL;
}

// A reader finds the first block at the start, and takes each to end where the next begins.
static void require_order(struct writer *w)
{
    int64_t end = w->binder ? symbol_header_bits / WORD : 0;
    EACH (block, w->blocks) {
        if (block->at < end || (!w->binder && block->at && !block_index))
            make_fresh(w->areas[SYMBOL]);
        end = block->at + block->length;
    }
}

void write_symbol_section(struct writer *w)
{
    struct area *section = w->areas[SYMBOL];
    struct block *binder = w->binder;
    if (is_old(&w->parts) && w->blocks.count) {
        write_old_block(w, w->blocks.items[0]);
        return;
    }
    begin_pass(section, binder ? symbol_header_bits / WORD : 0);
    EACH (block, w->blocks)
        block->at = locate(section, unit_place(block, KEY_at));
    if (binder)
        begin_block(w, binder);
    EACH (block, w->blocks)
        write_component(
            w, block, block_index + 1 < w->blocks.count ? w->blocks.items[block_index + 1]->at : 0);
    require_order(w);
    if (binder)
        write_block(w, binder);
    int64_t length = finish_area(section, w->origins[SYMBOL], true);
    if (binder) {
        binder->header.next_block = w->blocks.count ? w->blocks.items[0]->at : 0;
        binder->header.block_size = binder_block_size(&binder->header, length);
        finish_block(binder);
    }
}
