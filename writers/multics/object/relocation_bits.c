// The four streams of relocation bits in an unbound object: from the model's relocations for the
// text and static data, and from the records just written for the tables.
#include "formats/multics/object/relocation_bits.h"
#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"
#include "writers/multics/writer.h"

// Each is a halfword, its usual code, and the code that the translator gave it.
static void restore_codes(struct job *job, const struct value *origin, code_list *codes)
{
    EACH_ITEM (oddity, get_list(job, origin, KEY_odd)) {
        if (oddity->kind != VALUE_LIST || value_count(oddity) != 3)
            fail(job, "an oddity of relocation bits must be three numbers");
        size_t half = value_expect(job, oddity->first, VALUE_NUMBER, KEY_odd)->number;
        int64_t usual = value_expect(job, oddity->first->next, VALUE_NUMBER, KEY_odd)->number;
        if (half < codes->count && codes->items[half] == usual)
            codes->items[half] = value_expect(job, oddity->last, VALUE_NUMBER, KEY_odd)->number;
    }
}

static code_list work_out_codes(struct writer *w, const struct block *block, enum part part,
                                const struct value *origin)
{
    struct job *job = w->job;
    const struct area *area = part == SYMBOL ? block->area : w->areas[part];
    bool kept = block->area->kept && (!area || area->kept);
    size_t halves = 2 * (part == SYMBOL ? block->header.rel_text : whole_part_words(w, part));
    code_list codes = {0};
    extend_codes(job, &codes, halves);
    if (area)
        mark_records(area->records.items, area->records.count, &area->image, 0, 0, &codes);
    const struct area *within = w->areas[DEFINITIONS];
    if (is_old(&w->parts) && part == w->parts.around_definitions)
        mark_records(within->records.items, within->records.count, &within->image,
                     image_bits(&within->image) - halves * HALF, 0, &codes);
    mark_relocations(w->module, &w->parts, part, &codes);
    if (!kept)
        return codes;
    halves += get_number(job, origin, KEY_extra_halves, 0);
    if (halves > 4 * (size_t)SEGMENT_WORDS)
        return codes;
    extend_codes(job, &codes, halves);
    restore_codes(job, origin, &codes);
    while (codes.count > halves && !codes.items[codes.count - 1])
        codes.count--;
    return codes;
}

static int64_t write_stream(struct writer *w, const struct block *block, enum part part,
                            const struct value *origin)
{
    struct job *job = w->job;
    code_list codes = work_out_codes(w, block, part, origin);
    struct run_style style = {get_number(job, origin, KEY_least_expanded, USUAL_LEAST_EXPANDED),
                              get_list(job, origin, KEY_expanded)};
    struct image bits = {.unit_bits = WORD};
    int64_t count = encode_codes(job, &codes, style, &bits);
    image_put(job, &bits, count, image_bits(&bits) - count, get_number(job, origin, KEY_fill, 0));
    if (block->area->kept && get_flag(job, origin, KEY_cut) && bits.count &&
        !bits.words[bits.count - 1])
        bits.count--;
    struct piece piece = {.area = block->area};
    int64_t version = get_number(job, w->module->attributes, KEY_relocation_version, 1);
    if (is_old(&w->parts))
        ADD(&piece, old_relocation_head, NULL, count);
    else
        ADD(&piece, relocation_head, NULL, get_number(job, origin, KEY_version, version), count);
    add_image(&piece, &bits);
    return emit(&piece, (struct place){&w->areas[part], origin, KEY_at, 0});
}

int64_t stream_place(struct writer *w, enum part part)
{
    const struct value *origins = get_record(w->job, w->module->origin, KEY_relocation_bits);
    const struct value *origin = get_record(w->job, origins, part_names[part]);
    return w->blocks.count ? locate(w->blocks.items[0]->area,
                                    (struct place){&w->areas[part], origin, KEY_at, 0})
                           : 0;
}

static bool has_definition(const struct writer *w, enum part stream)
{
    EACH (item, w->definitions)
        if (old_stream_of(&w->parts, item->symbol) == stream)
            return true;
    return false;
}

void write_relocation_bits(struct writer *w, struct block *block)
{
    const struct value *origins = get_record(w->job, w->module->origin, KEY_relocation_bits);
    for (size_t i = 0; i < STREAM_COUNT; i++) {
        const struct value *origin = get_record(w->job, origins, part_names[streams[i]]);
        // Most ALM objects have none for the definitions.
        if (is_old(&w->parts) ? has_definition(w, streams[i])
                              : origin || !origins || !block->area->kept)
            *stream_pointer(&block->header, i) = write_stream(w, block, streams[i], origin);
    }
}
