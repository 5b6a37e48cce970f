// The bind map: the components of a bound segment, and where the parts of each lie.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

#include <inttypes.h>

struct binding {
    struct reader *r;
    struct block *binder;
    struct component before; // the usual places, if a component has no text or static
};

static void add_share(struct reader *r, struct unit *unit, enum part part, int64_t start,
                      int64_t length)
{
    if (!length)
        return;
    cursor_require(&r->windows[part], WORDS(start), WORDS(length), "component");
    add_range(r->job, unit, (struct range){r->parts.section[part], WORDS(start), WORDS(length)});
}

// Its first block is the component's unit, and any others are units that continue it.
static struct block *open_blocks(struct binding *b, const struct component *c, int64_t entry_at,
                                 const char *name)
{
    struct reader *r = b->r;
    const struct cursor *section = &r->windows[SYMBOL];
    int64_t at = c->symb_start, end = at + c->symb_lng;
    size_t first = r->blocks.count;
    int64_t binders_part = b->binder->header.userid;
    if (!c->n_blocks || at < b->before.symb_start + b->before.symb_lng ||
        (at <= binders_part && binders_part < end))
        cursor_fail(section, entry_at, component_layout.name, "its symbol blocks are out of order");
    for (int64_t i = 0; i < c->n_blocks; i++) {
        int64_t next =
            i + 1 < c->n_blocks ? peek_symbol_header(section, WORDS(at)).next_block : end;
        if (next > end)
            cursor_fail(section, WORDS(at), symbol_header_layout.name,
                        "its thread leaves the component");
        struct block *block = open_block(r, at, next);
        block->unit = add_unit(r->module, name);
        set_flag(r->job, &block->unit->attributes, KEY_continues, i > 0);
        APPEND(r->job, r->blocks, block);
        at = next;
    }
    return r->blocks.items[first];
}

static void read_component(struct binding *b, int64_t at)
{
    struct reader *r = b->r;
    const struct cursor *section = &r->windows[SYMBOL];
    struct component c = get_component(section, at), usual = c;
    struct value *origin = NULL;
    const char *name =
        read_string(section, c.name, c.name_lng, "component's name", &origin, KEY_component_name);
    if (!name)
        cursor_fail(section, at, component_layout.name, "has no name");
    struct block *block = open_blocks(b, &c, at, name);
    struct unit *unit = block->unit;
    unit->origin = origin;
    add_share(r, unit, TEXT, c.text_start, c.text_lng);
    add_share(r, unit, STATIC, c.stat_start, c.stat_lng);

    struct listed *segname = map_find_number(&r->definitions_by_place, c.defblock);
    if (segname && is_segment_name(segname->symbol) && !segname->symbol->unit)
        segname->symbol->unit = unit;
    else
        usual.defblock = 0;

    if (!c.text_lng)
        usual.text_start = b->before.text_start + b->before.text_lng;
    if (!c.stat_lng)
        usual.stat_start = b->before.stat_start + b->before.stat_lng;
    usual.comp_name_1 = block->header.generator_1;
    usual.comp_name_2 = block->header.generator_2;
    note_oddities(r->job, &unit->origin, &component_layout, &c, &usual);
    b->before = usual;
}

static void read_bindfile(struct binding *b, int64_t at)
{
    static const char *const keys[] = {KEY_bindfile_updated, KEY_bindfile_modified};
    struct job *job = b->r->job;
    const struct cursor *section = &b->r->windows[SYMBOL];
    struct unit *binder = b->binder->unit;
    struct bindfile bindfile = get_bindfile(section, at), usual;
    struct image dates = cursor_take(section, at + bindfile_bits,
                                     COUNT(keys) * BINDFILE_DATE_LENGTH * BYTE, "bindfile's dates");
    set_text(job, &binder->attributes, KEY_bindfile,
             read_block_string(b->binder, (struct halves){bindfile.bf_name, bindfile.bf_name_lng},
                               "bindfile's name", KEY_bindfile, &usual.bf_name,
                               &usual.bf_name_lng));
    for (size_t i = 0; i < COUNT(keys); i++)
        set_text(job, &binder->attributes, keys[i],
                 trim_blanks(decode_characters(
                     job, &dates, (int64_t)i * BINDFILE_DATE_LENGTH * BYTE, BINDFILE_DATE_LENGTH)));
    note_oddities(job, &binder->origin, &bindfile_layout, &bindfile, &usual);
}

static void read_components(void *context)
{
    struct binding *b = context;
    const struct cursor *section = &b->r->windows[SYMBOL];
    int64_t at = WORDS(b->binder->header.area_pointer);
    struct bind_map map = get_bind_map(section, at);
    if (!at || map.version < 1 || map.version > BIND_MAP_VERSION)
        cursor_fail(section, at, bind_map_layout.name, "not one of version 1 or 2");
    at += bind_map_bits;
    cursor_require(section, at, map.n_components * component_bits, bind_map_layout.name);
    for (int64_t i = 0; i < map.n_components; i++, at += component_bits)
        read_component(b, at);
    if (map.version == BIND_MAP_VERSION)
        read_bindfile(b, at);
    set_unusual(b->r->job, &b->binder->unit->origin, KEY_bind_map_version, map.version,
                BIND_MAP_VERSION);
}

bool read_bind_map(struct reader *r, struct block *binder)
{
    struct binding b = {r, binder, {.symb_lng = symbol_header_bits / WORD}};
    if (cursor_optional(&r->windows[SYMBOL], "bind map", read_components, &b)) {
        binder->usual.area_pointer = binder->header.area_pointer;
        set_number(r->job, &binder->unit->origin, KEY_area_at, binder->header.area_pointer);
        return true;
    }
    r->blocks.count = r->module->units.count = 0;
    EACH (item, r->definitions)
        item->symbol->unit = NULL;
    set_flag(r->job, &binder->unit->origin, KEY_no_area, true);
    return false;
}
