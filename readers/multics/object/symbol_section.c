// The chain of symbol blocks. Each becomes a unit, except the binder's own, which describes the
// module. In a bound segment the bind map says where each component's blocks lie: their headers
// cannot be trusted for it, since the binder cuts blocks short and leaves their sizes as they were.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

struct chain {
    struct reader *r;
    int64_t at;
};

static void open_chain(void *context)
{
    struct chain *chain = context;
    struct reader *r = chain->r;
    const struct cursor *section = &r->windows[SYMBOL];
    for (int64_t next; (next = peek_symbol_header(section, WORDS(chain->at)).next_block);
         chain->at = next) {
        if (WORDS(next) < WORDS(chain->at) + symbol_header_bits)
            cursor_fail(section, WORDS(chain->at), symbol_header_layout.name,
                        "its thread leads backwards");
        cursor_require(section, WORDS(next), symbol_header_bits, symbol_header_layout.name);
        APPEND(r->job, r->blocks, open_block(r, chain->at, next));
    }
}

// Without a bind map, a block ends where the next begins.
static void follow_chain(struct reader *r, int64_t first, int64_t end)
{
    const struct cursor *section = &r->windows[SYMBOL];
    struct chain chain = {r, first};
    if (!cursor_holds(section, WORDS(first), symbol_header_bits)) {
        if (section->size)
            warn(r->job,
                 "%s at %s: lies outside the symbol section; the symbol blocks are left out",
                 symbol_header_layout.name, place_text(r->module, section->start + WORDS(first)));
        return;
    }
    cursor_optional(section, "rest of the chain of symbol blocks", open_chain, &chain);
    if (WORDS(end) < WORDS(chain.at) + symbol_header_bits || end > window_words(section))
        end = window_words(section);
    APPEND(r->job, r->blocks, open_block(r, chain.at, end));
    EACH (block, r->blocks) {
        block->unit = add_unit(r->module, NULL);
        set_flag(r->job, &block->unit->attributes, KEY_continues,
                 block_index > 0 && !r->format.bound);
    }
}

// The binder's block is read as a unit's, and then its parts move to the module.
static void describe_module(struct reader *r, struct unit *binder)
{
    struct job *job = r->job;
    struct module *module = r->module;
    struct value *archives = NULL, *origins = NULL;
    module->provenance = binder->provenance;
    EACH (file, binder->files) {
        struct value *archive = value_new(job, VALUE_RECORD);
        set_text(job, &archive, KEY_path, file->path);
        set_text(job, &archive, KEY_date, file->date);
        set_value(job, &archive, KEY_uid, get_value(file->attributes, KEY_uid));
        value_append(job, &archives, archive);
        value_append(job, &origins, file->origin ? file->origin : value_new(job, VALUE_RECORD));
    }
    set_value(job, &binder->attributes, KEY_archives, archives);
    set_value(job, &binder->origin, KEY_archives, origins);
    set_value(job, &module->attributes, KEY_binder, binder->attributes);
    set_value(job, &module->origin, KEY_binder, binder->origin);
}

static struct block *open_binder_block(struct reader *r)
{
    const struct cursor *section = &r->windows[SYMBOL];
    if (!r->format.bound || !cursor_holds(section, 0, symbol_header_bits))
        return NULL;
    struct symbol_header header = peek_symbol_header(section, 0);
    if (!same_text(decode_short_name(r->job, header.identifier_1, header.identifier_2),
                   BINDER_IDENTIFIER))
        return NULL;
    // Its header comes first, and the rest of it after all the components.
    struct block *binder = open_block(r, 0, window_words(section));
    binder->unit = NEW(r->job, struct unit);
    return binder;
}

// An unbound object is all one unit's.
static void give_sections(struct reader *r, struct unit *unit)
{
    for (enum part part = TEXT; part <= STATIC; part += STATIC - TEXT)
        if (r->windows[part].size)
            add_range(r->job, unit,
                      (struct range){r->parts.section[part], 0, r->windows[part].size});
}

void read_symbol_section(struct reader *r)
{
    struct module *module = r->module;
    if (is_old(&r->parts)) {
        read_old_symbol_section(r);
        give_sections(r, module->units.items[0]);
        return;
    }
    struct block *binder = open_binder_block(r);
    if (!binder)
        follow_chain(r, 0, 0);
    else if (!read_bind_map(r, binder) && binder->header.next_block)
        follow_chain(r, binder->header.next_block, binder->header.userid);
    if (!binder)
        set_flag(r->job, &module->origin,
                 r->blocks.count ? KEY_no_binder_block : KEY_no_symbol_block,
                 r->format.bound || !r->blocks.count);
    if (!r->format.bound && r->blocks.count)
        give_sections(r, module->units.items[0]);

    EACH (block, r->blocks) {
        bool last = block_index + 1 == r->blocks.count;
        block->usual.next_block = last ? 0 : r->blocks.items[block_index + 1]->at;
        read_block(r, block);
    }
    if (binder) {
        binder->usual.next_block = r->blocks.count ? r->blocks.items[0]->at : 0;
        read_block(r, binder);
        describe_module(r, binder->unit);
    } else if (r->blocks.count) {
        module->provenance = module->units.items[0]->provenance;
    }
}
