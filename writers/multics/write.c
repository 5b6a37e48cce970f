// Writes a Multics object segment. Only the text, static data and residue are copied:
// every table is made from the model's entities.
#include "formats/multics/keys.h"
#include "writers/multics/writer.h"
#include "writers/writers.h"

#include <inttypes.h>

enum { MOST_PASSES = 16 };

int64_t whole_words(struct job *job, int64_t bits, const char *what)
{
    if (bits < 0 || bits % WORD)
        fail(job, "the %s is %" PRId64 " bits, which is not a whole number of words", what, bits);
    return bits / WORD;
}

struct area *new_area(struct writer *w, const char *name, const char *residue_area,
                      const struct unit *unit)
{
    struct area *area = NEW(w->job, struct area);
    *area = (struct area){
        .job = w->job,
        .name = name,
        .kept = true,
        .unsettled = &w->unsettled,
        .places.job = w->job,
        .image.unit_bits = WORD,
        .taken.unit_bits = 8,
    };
    EACH (residue, w->module->residue)
        if (residue->unit == unit && same_text(residue->area, residue_area))
            APPEND(w->job, area->residue, residue);
    return area;
}

static void find_parts(struct writer *w)
{
    EACH (section, w->module->sections) {
        enum part part = TEXT;
        while (part <= SYMBOL && !same_text(section->name, part_names[part]))
            part++;
        if (part > SYMBOL)
            fail(w->job,
                 "section %s: a Multics object has only text, definitions, linkage, static and "
                 "symbol",
                 section->name);
        if ((section->kind == SECTION_TABLE) == (part == TEXT || part == STATIC))
            fail(w->job, "section %s: text and static hold contents, and the others are tables",
                 section->name);
        w->parts.section[part] = section;
        w->origins[part] = section->origin;
    }
}

static void find_format(struct writer *w)
{
    struct job *job = w->job;
    const struct value *attributes = w->module->attributes;
    const struct section *text = w->parts.section[TEXT];
    bool bound = get_flag(job, attributes, KEY_bound);
    w->format = (struct map_format){
        .bound = bound,
        .relocatable = !bound && !get_flag(job, attributes, KEY_not_relocatable),
        .procedure = text && text->kind == SECTION_CODE,
        .standard = !get_flag(job, attributes, KEY_not_standard),
        .separate_static = get_flag(job, attributes, KEY_separate_static),
        .links_in_text = get_flag(job, attributes, KEY_links_in_text),
        .perprocess_static = get_flag(job, attributes, KEY_perprocess_static),
    };
    w->parts.around_definitions = !get_flag(job, attributes, KEY_old_format)           ? DEFINITIONS
                                  : get_flag(job, attributes, KEY_definitions_in_link) ? LINKAGE
                                                                                       : TEXT;
    if (is_old(&w->parts) && (bound || w->format.separate_static))
        fail(job, "an old object has no bind map and no separate static");
    w->parts.static_bias = w->format.separate_static ? 0 : LINKAGE_HEADER_WORDS;
}

static struct image whole_contents(struct job *job, const struct section *section)
{
    struct image contents = {.unit_bits = WORD};
    if (!section)
        return contents;
    if (section->size > WORDS(SEGMENT_WORDS))
        fail(job, "section %s is larger than a segment", section->name);
    if (image_bits(&section->contents) >= section->size)
        return section->contents;
    image_paste(job, &contents, 0, &section->contents);
    image_extend(job, &contents, section->size);
    return contents;
}

static void require_homes_for_residue(const struct writer *w)
{
    size_t placed = w->segment->residue.count;
    for (enum part part = TEXT; part < PART_COUNT; part++)
        placed += w->areas[part] ? w->areas[part]->residue.count : 0;
    EACH (block, w->blocks)
        placed += block->area->residue.count;
    if (placed != w->module->residue.count)
        fail(w->job, "residue must lie in the segment, its definitions, linkage or symbol section, "
                     "or a unit's symbol block");
}

struct bytes write_multics(const struct module *module, const struct write_options *options)
{
    struct job *job = module->job;
    struct writer w = {.job = job,
                       .module = module,
                       .listed.job = job,
                       .blocks_by_unit.job = job,
                       .planned_blocks.job = job};
    find_parts(&w);
    find_format(&w);
    w.text = whole_contents(job, w.parts.section[TEXT]);
    w.statics = whole_contents(job, w.parts.section[STATIC]);
    w.segment = new_area(&w, "segment", "segment", NULL);
    w.areas[DEFINITIONS] = new_area(&w, "definition section", part_names[DEFINITIONS], NULL);
    w.areas[LINKAGE] = new_area(&w, "linkage section", part_names[LINKAGE], NULL);
    w.areas[SYMBOL] = new_area(&w, "symbol section", part_names[SYMBOL], NULL);
    plan_blocks(&w);
    list_definitions(&w);
    require_homes_for_residue(&w);

    int64_t places[PART_COUNT];
    int passes = 0;
    do {
        if (++passes > MOST_PASSES)
            fail(job, "the tables have found no steady layout in %d passes", MOST_PASSES);
        w.unsettled = false;
        write_definitions(&w);
        write_linkage(&w);
        write_symbol_section(&w);
        write_segment(&w, places);
    } while (w.unsettled);
    set_code_pointers(&w, places);

    int64_t zeros = get_number(job, module->origin, KEY_trailing_zeros, 0);
    if (zeros > 0)
        image_extend(job, &w.segment->image,
                     image_bits(&w.segment->image) +
                         WORDS(zeros < MEMORY_LIMIT ? zeros : MEMORY_LIMIT));
    return host_encode(job, &w.segment->image, options->encoding, module->origin);
}
