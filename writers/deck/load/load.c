// Writes a linked model as a load module's blocks, one after another.
//
// If the module's origin lists records, the tables are first dealt onto records of those kinds and
// sizes. If they do not come out even, the model has changed, and it is laid out afresh.
#include "formats/deck/keys.h"
#include "formats/deck/load/options.h"
#include "writers/deck/load/writer.h"
#include "writers/writers.h"

#include <inttypes.h>
#include <string.h>

struct streams {
    struct bytes cards; // SYM and ESD, as the deck w punches them
    struct bytes sym;   // the items alone
    struct bytes idr[INT8_MAX + 1];
    size_t next_residue;
};

static struct bytes take_from(struct bytes *stream, size_t size)
{
    struct bytes taken = {stream->data, size < stream->size ? size : stream->size};
    if (taken.size)
        *stream = (struct bytes){stream->data + taken.size, stream->size - taken.size};
    return taken;
}

static struct bytes octets_of(const struct residue *residue)
{
    return (struct bytes){residue->contents.octets, residue->contents.count};
}

// The bytes of a SYM card's items, or 0 for any other card.
static size_t sym_count(const uint8_t *card)
{
    struct image image = image_of_bytes((struct bytes){card, CARD_SIZE});
    struct card_head head;
    layout_decode(&card_head_layout, &image, 0, &head);
    return card_kind(card) == CARD_SYM && head.count <= PAYLOAD_SIZE ? head.count : 0;
}

struct unit_cards {
    struct share share;
    struct bytes cards;
};

static void punch_unit(void *context)
{
    struct unit_cards *call = context;
    call->cards = symbol_cards(&call->share);
}

static void gather_cards(const struct module *model, struct streams *streams)
{
    struct job *job = model->job;
    struct buffer cards = {.job = job}, items = {.job = job};
    struct map naming = naming_symbols(model), none = {.job = job}, raw = {.job = job};
    EACH (residue, model->residue)
        if (same_text(residue->area, "SYM"))
            map_set_pointer(&raw, residue->unit, &residue->contents);
    EACH (unit, model->units) {
        struct unit_cards call = {
            {model, unit, &naming, &none, &none, .raw_sym = map_find_pointer(&raw, unit)}};
        if (!call.share.raw_sym && !unit->scope->variables.count && !unit->scope->scopes.count &&
            !unit->types.count && !get_value(unit->origin, KEY_sym_gaps))
            continue;
        EACH (range, unit->ranges)
            APPEND(job, call.share.sections, range->section);
        EACH (scope, unit->scope->scopes)
            EACH (variable, scope->variables)
                if (scope->kind == SCOPE_MODULE && expr_is(variable->location, EXPR_AT))
                    APPEND(job, call.share.commons, variable->location->section);
        if (attempt(job, punch_unit, &call))
            buffer_add(&cards, call.cards.data, call.cards.size);
        else
            warn(job, "the SYM records of %s are left out: %s",
                 unit->name ? unit->name : PRIVATE_NAME, job->error);
    }
    for (size_t at = 0; at < cards.size; at += CARD_SIZE)
        buffer_add(&items, cards.data + at + HEAD_SIZE, sym_count(cards.data + at));
    streams->cards = buffer_bytes(&cards);
    streams->sym = buffer_bytes(&items);
}

static void write_sym_record(struct load_writer *w, struct bytes cards, int64_t spare)
{
    put_length_head(w->job, &w->out, image_bits(&w->out),
                    &(struct length_head){CODE_SYM, spare, cards.size});
    add_octets(w, cards);
}

static bool follow_sym_plan(struct load_writer *w, struct streams *streams,
                            const struct value *plan)
{
    struct bytes cards = get_octets(w->job, plan, KEY_filler);
    write_sym_record(w, cards, get_number(w->job, plan, KEY_spare, 0));
    uint8_t *card = w->out.octets + w->out.count - cards.size;
    for (size_t left = cards.size; left >= CARD_SIZE; left -= CARD_SIZE, card += CARD_SIZE) {
        size_t count = sym_count(card);
        if (count > streams->sym.size)
            return false;
        if (count)
            memcpy(card + HEAD_SIZE, take_from(&streams->sym, count).data, count);
    }
    return true;
}

static void write_idr(struct load_writer *w, int64_t kind, struct bytes data, bool last)
{
    put_idr_head(w->job, &w->out, image_bits(&w->out),
                 &(struct idr_head){CODE_IDR, IDR_HEAD_SIZE + data.size - 1, last, kind});
    add_octets(w, data);
}

static bool follow_idr_plan(struct load_writer *w, struct streams *streams, struct map *begun,
                            const struct value *plan)
{
    struct job *job = w->job;
    uint64_t kind = get_number(job, plan, KEY_kind, 0), count = get_number(job, plan, KEY_count, 0);
    if (kind >= COUNT(streams->idr))
        return false;
    if (!map_find_number(begun, kind)) {
        map_set_number(begun, kind, begun);
        streams->idr[kind] = idr_stream(w->model, kind, &w->ids);
        EACH (residue, w->model->residue)
            if (same_text(residue->area, idr_area(job, kind)))
                streams->idr[kind] = octets_of(residue);
    }
    if (count > streams->idr[kind].size)
        return false;
    write_idr(w, kind, take_from(&streams->idr[kind], count), get_flag(job, plan, KEY_last));
    return true;
}

static bool follow_scatter_plan(struct load_writer *w, struct streams *streams)
{
    while (streams->next_residue < w->model->residue.count) {
        const struct residue *residue = w->model->residue.items[streams->next_residue++];
        if (same_text(residue->area, AREA_SCATTER)) {
            add_octets(w, octets_of(residue));
            return true;
        }
    }
    return false;
}

// A module may have no record of patches, but must have one of any other kind that has data.
static bool idr_remains(const struct load_writer *w, const struct streams *streams,
                        const struct map *begun)
{
    for (int kind = IDR_PATCHES; kind < IDR_KINDS; kind *= 2) {
        bool due = kind == IDR_PATCHES ? get_value(w->model->attributes, KEY_patches) != NULL
                                       : idr_stream(w->model, kind, &w->ids).size;
        if (map_find_number(begun, kind) ? streams->idr[kind].size : due)
            return true;
    }
    return false;
}

static bool follow_plans(struct load_writer *w, struct streams streams, const struct value *plans)
{
    struct job *job = w->job;
    struct map begun = {.job = job};
    EACH_ITEM (plan, plans) {
        int64_t code = get_number(job, plan, KEY_code, 0);
        bool suits = code == CODE_SYM ? follow_sym_plan(w, &streams, plan)
                     : code == CODE_CESD || code == CODE_LAST_CESD ? write_cesd(w, plan)
                     : code == CODE_IDR ? follow_idr_plan(w, &streams, &begun, plan)
                     : code == CODE_SCATTER
                         ? follow_scatter_plan(w, &streams)
                         : code > 0 && code < CODE_SCATTER && write_control(w, plan);
        if (!suits)
            return false;
    }
    EACH (residue, w->model->residue)
        if (same_text(residue->area, AREA_TAIL))
            add_octets(w, octets_of(residue));
    return !streams.sym.size && w->items_written == w->items.count &&
           !idr_remains(w, &streams, &begun) && !text_remains(w);
}

static void write_afresh(struct load_writer *w, struct streams streams)
{
    while (streams.cards.size)
        write_sym_record(w, take_from(&streams.cards, RECORD_ROOM), 0);
    while (w->items_written < w->items.count)
        write_cesd(w, NULL);
    size_t left = 0;
    for (int kind = IDR_PATCHES; kind < IDR_KINDS; kind *= 2) {
        streams.idr[kind] = idr_stream(w->model, kind, &w->ids);
        left += streams.idr[kind].size;
    }
    for (int kind = IDR_PATCHES; kind < IDR_KINDS; kind *= 2)
        while (streams.idr[kind].size) {
            struct bytes data = take_from(&streams.idr[kind], PATCH_RECORD_SIZE);
            write_idr(w, kind, data, !(left -= data.size));
        }
    write_text_afresh(w);
}

// Returns false if the model does not suit the plans.
static bool start_writer(struct load_writer *w, const struct module *model,
                         const struct value *plans)
{
    struct job *job = model->job;
    struct map empty = {.job = job};
    *w = (struct load_writer){job,
                              model,
                              plans != NULL,
                              .out.unit_bits = BYTE,
                              .segment_of = empty,
                              .ids = empty,
                              .items = empty,
                              .sections_by_id = empty,
                              .rld.job = job};
    bool needs_modes = false;
    EACH (section, model->sections)
        needs_modes |= usual_cesd_flag(job, section->attributes, true, 0) != 0;
    const struct value *plan = value_first(plans);
    while (plan && get_number(job, plan, KEY_code, 0) != CODE_CESD &&
           get_number(job, plan, KEY_code, 0) != CODE_LAST_CESD)
        plan = plan->next;
    build_segments(w);
    needs_modes &= w->segments.count == 1;
    w->modes = plans ? get_flag(job, plan, KEY_modes) : needs_modes;
    if (needs_modes > w->modes || !build_cesd(w))
        return false;
    build_text(w);
    return true;
}

struct bytes write_load_module(const struct module *model, const struct write_options *options)
{
    struct job *job = model->job;
    if (!model->segments.count || !model->format)
        fail(job,
             "is not linked with its relocations kept; 'objlift link -O load-module' does that");
    if (options->encoding)
        fail(job, "a load module has no encodings");
    struct streams streams = {0};
    gather_cards(model, &streams);
    const struct value *plans = get_list(job, model->origin, KEY_records);
    struct load_writer w;
    if (!plans || !start_writer(&w, model, plans) || !follow_plans(&w, streams, plans)) {
        start_writer(&w, model, NULL);
        write_afresh(&w, streams);
    }
    return (struct bytes){w.out.octets, w.out.count};
}

struct value *load_module_settings(const struct module *model)
{
    struct value *settings = NULL;
    if (!expr_is(model->entry, EXPR_AT))
        return NULL;
    int64_t address = (model->entry->section->address + model->entry->n[0]) / BYTE;
    set_number(model->job, &settings, MODULE_ENTRY, address);
    if (address)
        warn(model->job,
             "the entry point, 0x%" PRIX64
             ", belongs in a library's directory, and is not in the output",
             address);
    return settings;
}
