// The object map, and the sections that it locates.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"
#include "readers/multics/reader.h"

#include <inttypes.h>

static const char *const window_names[PART_COUNT] = {
    "text section", "definition section", "linkage section", "static section", "symbol section"};

// A host file has lost the segment's bit count, and may go on with zeros.
static int64_t find_last_word(struct reader *r)
{
    const struct image *words = &r->module->reading.image;
    size_t count = words->count;
    while (count && !words->words[count - 1])
        count--;
    if (!count)
        fail(r->job, "object map pointer at word 0o0: the file has no word that is not zero");
    set_unusual(r->job, &r->module->origin, KEY_trailing_zeros, (int64_t)(words->count - count), 0);
    return (int64_t)count - 1;
}

static struct map_head read_head(struct reader *r, int64_t last, int64_t *at)
{
    struct map_pointer pointer = get_map_pointer(&r->file, WORDS(last));
    note_oddities(r->job, &r->module->origin, &map_pointer_layout, &pointer,
                  &(struct map_pointer){.map = pointer.map});
    struct map_head head = {0};
    if (cursor_holds(&r->file, WORDS(pointer.map), map_head_bits))
        head = get_map_head(&r->file, WORDS(pointer.map));
    if (!same_text(decode_short_name(r->job, head.identifier_1, head.identifier_2), MAP_IDENTIFIER))
        cursor_fail(&r->file, WORDS(last), map_pointer_layout.name,
                    "there is no object map at word 0o%" PRIo64
                    "; the file is cut short or damaged",
                    pointer.map);
    if (head.version != 1 && head.version != 2)
        cursor_fail(&r->file, WORDS(pointer.map), map_head_layout.name,
                    "version %" PRId64 " is not known", head.version);
    *at = pointer.map;
    return head;
}

static void read_format(struct reader *r, int64_t at)
{
    struct job *job = r->job;
    struct value **attributes = &r->module->attributes;
    struct map_format usual = r->format = get_map_format(&r->file, at);
    set_flag(job, attributes, KEY_bound, usual.bound);
    set_flag(job, attributes, KEY_not_relocatable, !usual.bound && !usual.relocatable);
    set_flag(job, attributes, KEY_not_standard, !usual.standard);
    set_flag(job, attributes, KEY_separate_static, usual.separate_static);
    set_flag(job, attributes, KEY_links_in_text, usual.links_in_text);
    set_flag(job, attributes, KEY_perprocess_static, usual.perprocess_static);
    usual.relocatable &= !usual.bound;
    usual.format_unused = 0;
    note_oddities(job, &r->module->origin, &map_format_layout, &r->format, &usual);
}

static struct object_map read_map(struct reader *r)
{
    struct module *module = r->module;
    struct object_map map = {0};
    int64_t last = find_last_word(r);
    if (has_old_map(&module->reading.image, last)) {
        read_old_map(r, last, &map);
        return map;
    }
    r->parts.around_definitions = DEFINITIONS;
    map.version = read_head(r, last, &map.at).version;
    set_number(r->job, &module->origin, KEY_map_at, map.at);
    set_unusual(r->job, &module->origin, KEY_map_version, map.version, 2);
    set_flag(r->job, &module->attributes, KEY_short_map, map.version == 1);
    int64_t at = WORDS(map.at) + map_head_bits;
    for (enum part part = TEXT; part < PART_COUNT; part++)
        if (part != STATIC || map.version > 1) {
            map.places[part] = get_section_place(&r->file, at);
            at += section_place_bits;
        }
    if (map.version > 1) {
        struct text_limits limits = get_text_limits(&r->file, at);
        set_unusual(r->job, &module->attributes, KEY_entry_bound, limits.entry_bound, 0);
        set_unusual(r->job, &module->attributes, KEY_text_link_offset, limits.text_link_offset, 0);
        at += text_limits_bits;
    }
    read_format(r, at);
    if (at + map_format_bits > WORDS(last))
        cursor_fail(&r->file, WORDS(map.at), map_head_layout.name, "runs over its own pointer");
    if (at + map_format_bits < WORDS(last))
        set_number(r->job, &module->origin, KEY_map_pointer_at, last);
    // Breakpoints are a debugger's leavings: their words stay as residue.
    note_oddities(r->job, &module->origin, &section_place_layout, &map.places[BREAK_MAP],
                  &(struct section_place){0, 0});
    return map;
}

// Pascal's -private_storage makes separate static, but counts it in the linkage section's length.
static void part_private_storage(struct reader *r, struct object_map *map)
{
    struct section_place *linkage = &map->places[LINKAGE], statics = map->places[STATIC];
    if (!statics.length || statics.offset != linkage->offset + LINKAGE_HEADER_WORDS ||
        linkage->length != LINKAGE_HEADER_WORDS + round_up(statics.length, 2))
        return;
    set_flag(r->job, &r->module->attributes, KEY_private_storage, true);
    linkage->length = LINKAGE_HEADER_WORDS;
    r->windows[LINKAGE].size = linkage_header_bits;
}

// Unless it is separate, static data lies between the linkage header and the first link.
static void locate_static(struct reader *r, struct object_map *map)
{
    struct section_place *place = &map->places[STATIC];
    if (r->format.separate_static && map->version > 1) {
        part_private_storage(r, map);
        return;
    }
    if (r->format.separate_static)
        cursor_fail(&r->file, WORDS(map->at), map_head_layout.name,
                    "version 1 has no place for separate static");
    const struct cursor *linkage = &r->windows[LINKAGE];
    int64_t start = linkage->start / WORD + LINKAGE_HEADER_WORDS;
    struct linkage_header header = peek_linkage_header(linkage, 0);
    if (map->version <= 1)
        *place = (struct section_place){start, header.link_begin - LINKAGE_HEADER_WORDS};
    if (place->length && place->offset != start)
        cursor_fail(&r->file, WORDS(place->offset), window_names[STATIC],
                    "does not follow the linkage header");
    cursor_require(linkage, linkage_header_bits, WORDS(place->length), window_names[STATIC]);
    r->parts.static_bias = LINKAGE_HEADER_WORDS;
    if (place->offset != start)
        set_number(r->job, &r->module->origin, KEY_empty_static_at, place->offset);
    place->offset = start;
}

static void require_apart(struct reader *r, const struct object_map *map)
{
    for (enum part part = TEXT; part <= SYMBOL; part++) {
        const struct cursor *a = &r->windows[part];
        if (a->size && a->start + a->size > WORDS(map->at))
            cursor_fail(a, 0, a->name, "overlaps the object map");
        for (enum part other = TEXT; other < part; other++) {
            const struct cursor *b = &r->windows[other];
            bool nested = part == STATIC && other == LINKAGE && r->parts.static_bias;
            if (!nested && a->size && b->size && a->start < b->start + b->size &&
                b->start < a->start + a->size)
                cursor_fail(a, 0, a->name, "overlaps the %s", b->name);
        }
    }
}

static void open_window(struct reader *r, const struct object_map *map, enum part part)
{
    struct section_place place = map->places[part];
    r->windows[part] =
        cursor_window(&r->file, WORDS(place.offset), WORDS(place.length), window_names[part]);
}

static void add_part(struct reader *r, enum part part)
{
    const struct cursor *window = &r->windows[part];
    enum section_kind kind = part == STATIC        ? SECTION_DATA
                             : part != TEXT        ? SECTION_TABLE
                             : r->format.procedure ? SECTION_CODE
                                                   : SECTION_CONSTANT;
    struct section *section = add_section(r->module, part_names[part], kind);
    section->address = window->start;
    section->size = window->size;
    section->contents =
        image_slice(&r->module->reading.image, window->start / WORD, window_words(window));
    set_number(r->job, &section->origin, KEY_at, window->start / WORD);
    if (kind == SECTION_TABLE)
        set_number(r->job, &section->origin, KEY_length, window_words(window));
    else
        cursor_claim(window, 0, window->size, window->name);
    r->parts.section[part] = section;
}

void read_object_map(struct reader *r, struct image words)
{
    r->file = cursor_open(r->module, words);
    struct object_map map = read_map(r);
    for (enum part part = TEXT; part <= SYMBOL; part++) {
        if (part == STATIC)
            locate_static(r, &map);
        open_window(r, &map, part);
    }
    require_apart(r, &map);
    for (enum part part = TEXT; part <= SYMBOL; part++)
        add_part(r, part);
}
