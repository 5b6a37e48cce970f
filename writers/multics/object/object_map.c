// The sections in their places, and the object map that says where those are.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "writers/multics/writer.h"

enum { MAP_ROOM = 64 }; // words for the map, and for padding between the sections

static struct section_place place_section(struct writer *w, enum part part,
                                          const struct image *words)
{
    struct piece piece = {w->segment, *words, {0}, .even = part != DEFINITIONS, .exclusive = true};
    return (struct section_place){emit(&piece, part_place(w, part, KEY_at)), (int64_t)words->count};
}

static struct section_place place_static(struct writer *w, int64_t linkage_at)
{
    if (w->format.separate_static)
        return place_section(w, STATIC, &w->statics);
    int64_t at = linkage_at + LINKAGE_HEADER_WORDS;
    if (!w->statics.count && w->segment->kept)
        at = get_number(w->job, w->module->origin, KEY_empty_static_at, at);
    return (struct section_place){at, (int64_t)w->statics.count};
}

static void write_object_map(struct writer *w, struct section_place *sections)
{
    struct job *job = w->job;
    const struct value *origin = w->module->origin, *attributes = w->module->attributes;
    struct text_limits limits = {get_number(job, attributes, KEY_entry_bound, 0),
                                 get_number(job, attributes, KEY_text_link_offset, 0)};
    int64_t version =
        get_number(job, origin, KEY_map_version, get_flag(job, attributes, KEY_short_map) ? 1 : 2);
    bool old = version == 1 && !w->format.separate_static && !limits.entry_bound &&
               !limits.text_link_offset;
    struct short_name identifier = encode_short_name(job, MAP_IDENTIFIER);
    struct map_format format = w->format;
    if (get_flag(job, attributes, KEY_private_storage))
        sections[LINKAGE].length += round_up(sections[STATIC].length, 2);
    struct piece map = {.area = w->segment, .exclusive = true};
    ADD(&map, map_head, NULL, old ? 1 : 2, identifier.first, identifier.second);
    for (enum part part = TEXT; part < PART_COUNT; part++)
        if (part != STATIC || !old)
            add_record(&map, &section_place_layout, &sections[part],
                       part == BREAK_MAP ? origin : NULL);
    if (!old)
        add_record(&map, &text_limits_layout, &limits, NULL);
    add_record(&map, &map_format_layout, &format, origin);

    // The pointer to the map must be the last word of all.
    struct area *segment = w->segment;
    if (!segment->kept && segment->next < (int64_t)segment->image.count)
        segment->next = (int64_t)segment->image.count;
    int64_t at = emit(&map, (struct place){w->module, origin, KEY_map_at, 0});
    int64_t last = at + (int64_t)map.image.count;
    if (segment->kept)
        last = get_number(job, origin, KEY_map_pointer_at, last) & (SEGMENT_WORDS - 1);
    if (last < (int64_t)segment->image.count)
        make_fresh(segment);
    for (enum part part = TEXT; part <= SYMBOL; part++)
        if (sections[part].length && sections[part].offset + sections[part].length > at)
            make_fresh(segment);
    struct piece pointer = {.area = segment};
    ADD(&pointer, map_pointer, origin, at, 0);
    emit_at(&pointer, last, map_pointer_layout.name);
}

void write_segment(struct writer *w, int64_t places[PART_COUNT])
{
    struct section_place sections[PART_COUNT] = {0};
    // Room for it all at once, since growing would copy the text.
    size_t words = w->text.count + w->statics.count + w->areas[DEFINITIONS]->image.count +
                   w->areas[LINKAGE]->image.count + w->areas[SYMBOL]->image.count + MAP_ROOM;
    struct image *image = &w->segment->image;
    image->words = reserve(w->job, NULL, 0, &image->room, words, sizeof *image->words);
    begin_pass(w->segment, 0);

    // Code holds offsets from the start of the segment, so the text never makes way for residue.
    sections[TEXT] = place_section(w, TEXT, &w->text);
    if (!w->segment->kept && !w->unsettled && sections[TEXT].offset)
        fail(w->job, "the text has grown over residue that lies between the sections");
    bool linkage_first = w->parts.around_definitions == LINKAGE;
    for (int i = 0; i < 2; i++) {
        enum part part = i == linkage_first ? DEFINITIONS : LINKAGE;
        sections[part] = place_section(w, part, &w->areas[part]->image);
    }
    sections[STATIC] = place_static(w, sections[LINKAGE].offset);
    sections[SYMBOL] = place_section(w, SYMBOL, &w->areas[SYMBOL]->image);
    if (is_old(&w->parts))
        write_old_map(w, sections);
    else
        write_object_map(w, sections);
    for (enum part part = TEXT; part < PART_COUNT; part++)
        places[part] = sections[part].offset;
}
