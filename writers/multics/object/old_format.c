// What is different in an object older than the standard format: its symbol header and its map.
#include "formats/multics/characters.h"
#include "formats/multics/clock.h"
#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"
#include "formats/multics/unexpected_fields.h"
#include "writers/multics/writer.h"

static bool was_plain(const struct block *block, const char *key)
{
    EACH_ITEM (item, get_list(block->area->job, block->unit->origin, KEY_plain_strings))
        if (value_has_text(item) && same_text(item->text, key))
            return block->area->kept;
    return false;
}

// `dope` is the string's three fields of the header.
static void emit_dope(const struct block *block, int64_t *dope, const char *key, const char *text)
{
    enum { OFFSET, CODE, LENGTH };
    dope[CODE] = STRING_CODE;
    if (was_plain(block, key)) {
        struct halves place = emit_string(block->area, unit_place(block, key), text);
        dope[OFFSET] = WORDS(place.upper);
        dope[LENGTH] = place.lower * BYTE;
    } else if (text) {
        dope[OFFSET] = WORDS(emit_acc(block->area, unit_place(block, key), text)) + BYTE;
        dope[LENGTH] = character_count(text) * BYTE;
    }
}

int64_t whole_part_words(const struct writer *w, enum part part)
{
    size_t words = part == TEXT ? w->text.count : w->areas[part]->image.count;
    bool with_definitions = is_old(&w->parts) && part == w->parts.around_definitions;
    return words + (with_definitions ? w->areas[DEFINITIONS]->image.count : 0);
}

void write_old_block(struct writer *w, struct block *block)
{
    struct job *job = w->job;
    const struct unit *unit = block->unit;
    struct area *area = block->area;
    if (w->blocks.count > 1 || block->tree || unit->lines.count)
        fail(job, "an old object holds one unit, and no symbol tree or lines");
    struct clock made =
        encode_clock(job, get_text(job, unit->attributes, KEY_translator_date, NULL));
    struct clock run = encode_clock(job, unit->provenance.date);
    struct old_header header = {
        .translator_date_1 = made.high,
        .translator_date_2 = made.low,
        .translation_date_1 = run.high,
        .translation_date_2 = run.low,
        .text_size = whole_part_words(w, TEXT),
        .link_size = whole_part_words(w, LINKAGE),
    };
    begin_pass(area, old_header_bits / WORD);
    emit_dope(block, &header.translator_offset, KEY_translator, unit->provenance.translator);
    emit_dope(block, &header.version_offset, KEY_version, unit->provenance.version);
    emit_dope(block, &header.program_offset, KEY_name, unit->name);
    write_relocation_bits(w, block);
    restore_oddities(job, unit->attributes, &old_header_layout, &header);
    struct piece piece = {.area = area};
    add_record(&piece, &old_header_layout, &header, NULL);
    emit_at(&piece, 0, old_header_layout.name);
    finish_area(area, unit->origin, false);
    w->areas[SYMBOL]->image = area->image;
}

void write_old_map(struct writer *w, const struct section_place *sections)
{
    const struct value *origin = w->module->origin;
    struct section_place around = sections[w->parts.around_definitions];
    if (sections[DEFINITIONS].offset != around.offset + around.length)
        make_fresh(w->segment);
    struct piece map = {.area = w->segment, .exclusive = true}, pointer = {.area = w->segment};
    ADD(&map, old_map, origin, OLD_SENTINEL, OLD_SENTINEL, OLD_SENTINEL, OLD_SENTINEL,
        sections[TEXT].offset, WORDS(whole_part_words(w, TEXT)), sections[LINKAGE].offset,
        WORDS(whole_part_words(w, LINKAGE)), sections[SYMBOL].offset,
        WORDS(sections[SYMBOL].length));
    int64_t at = emit(&map, (struct place){w->module, origin, KEY_map_at, 0});
    int64_t last = at + old_map_bits / WORD;
    if (w->segment->kept)
        last = get_number(w->job, origin, KEY_map_pointer_at, last) & (SEGMENT_WORDS - 1);
    ADD(&pointer, word, NULL, at);
    emit_at(&pointer, last, map_pointer_layout.name);
}
