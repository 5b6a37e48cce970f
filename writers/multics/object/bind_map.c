// The bind map: the components of a bound segment, and where the parts of each lie.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "formats/multics/tree/addressing.h"
#include "writers/multics/writer.h"

// A component with no share of a section stands where the one before it ended.
static void describe_share(const struct writer *w, const struct unit *unit, enum part part,
                           int64_t *start, int64_t *length)
{
    struct range share = unit_range(unit, w->parts.section[part]);
    *start =
        share.size ? whole_words(w->job, share.offset, "start of its range") : *start + *length;
    *length = whole_words(w->job, share.size, "size of its range");
}

static bool continues(const struct writer *w, size_t index)
{
    return index && index < w->blocks.count &&
           get_flag(w->job, w->blocks.items[index]->unit->attributes, KEY_continues);
}

// `c` holds the component before.
static void add_component(struct writer *w, struct piece *piece, size_t index,
                          const struct map *segnames, struct component *c)
{
    const struct block *block = w->blocks.items[index], *last = block;
    const struct unit *unit = block->unit;
    const struct listed *segname = map_find_pointer(segnames, unit);
    w->job->subject = unit->name;
    struct halves name =
        emit_string(piece->area, unit_place(block, KEY_component_name), unit->name);
    c->name = name.upper;
    c->name_lng = name.lower;
    c->comp_name_1 = block->header.generator_1;
    c->comp_name_2 = block->header.generator_2;
    describe_share(w, unit, TEXT, &c->text_start, &c->text_lng);
    describe_share(w, unit, STATIC, &c->stat_start, &c->stat_lng);
    for (c->n_blocks = 1; continues(w, index + c->n_blocks); c->n_blocks++)
        last = w->blocks.items[index + c->n_blocks];
    c->symb_start = block->at;
    c->symb_lng = (last->at + last->length - block->at) & (SEGMENT_WORDS - 1);
    c->defblock = segname ? segname->at : 0;
    struct component record = *c;
    add_record(piece, &component_layout, &record, unit->origin);
    w->job->subject = NULL;
}

static void add_bindfile(struct writer *w, struct piece *piece)
{
    static const char *const keys[] = {KEY_bindfile_updated, KEY_bindfile_modified};
    const struct unit *binder = w->binder->unit;
    struct halves name = emit_string(piece->area, unit_place(w->binder, KEY_bindfile),
                                     get_text(w->job, binder->attributes, KEY_bindfile, NULL));
    ADD(piece, bindfile, binder->origin, name.upper, name.lower);
    for (size_t i = 0; i < COUNT(keys); i++)
        encode_characters(w->job, &piece->image, image_bits(&piece->image),
                          get_text(w->job, binder->attributes, keys[i], NULL),
                          BINDFILE_DATE_LENGTH);
}

int64_t write_bind_map(struct writer *w)
{
    struct map segnames = {.job = w->job};
    EACH (item, w->definitions)
        if (item->block == item && !map_find_pointer(&segnames, item->symbol->unit))
            map_set_pointer(&segnames, item->symbol->unit, item);
    int64_t count = 0;
    for (size_t i = 0; i < w->blocks.count; i++)
        count += !continues(w, i);
    int64_t version =
        get_number(w->job, w->binder->unit->origin, KEY_bind_map_version, BIND_MAP_VERSION);

    struct piece piece = {.area = w->areas[SYMBOL], .even = true};
    struct component component = {0};
    ADD(&piece, bind_map, NULL, version, count);
    for (size_t i = 0; i < w->blocks.count; i++)
        if (!continues(w, i))
            add_component(w, &piece, i, &segnames, &component);
    if (version == BIND_MAP_VERSION)
        add_bindfile(w, &piece);
    return emit(&piece, unit_place(w->binder, KEY_area_at));
}
