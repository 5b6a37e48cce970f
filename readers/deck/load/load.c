// Reads a load module, as a library member or as its blocks joined in a file.
//
// Each record gives its own length, so the blocks need no marks. Each leaves a short plan in the
// module's origin, from which the writer can break the tables at the same places.
#include "formats/deck/keys.h"
#include "formats/deck/load/options.h"
#include "readers/deck/load/reader.h"
#include "readers/readers.h"

#include <inttypes.h>

bool detect_load_module(struct bytes file)
{
    struct image image = image_of_bytes(file);
    struct cesd_head cesd;
    struct length_head sym;
    layout_decode(&cesd_head_layout, &image, 0, &cesd);
    layout_decode(&length_head_layout, &image, 0, &sym);
    if (sym.code == CODE_SYM)
        return sym.count && sym.count % CARD_SIZE == 0 && sym.count <= RECORD_ROOM &&
               file.size >= LENGTH_HEAD_SIZE + CARD_SIZE &&
               card_kind(file.data + LENGTH_HEAD_SIZE) < CARD_END;
    return (cesd.code == CODE_CESD || cesd.code == CODE_LAST_CESD) && !cesd.spare && cesd.id == 1 &&
           cesd.count && cesd.count % ESD_ITEM_SIZE == 0;
}

// Returns the record's size, or 0 if no record can begin so.
static int64_t measure(const struct cursor *file, int64_t at, struct record *record)
{
    int64_t code = cursor_peek(file, at, BYTE, "record");
    if (code == CODE_SYM || code == CODE_SCATTER) {
        record->kind = code == CODE_SYM ? RECORD_SYM : RECORD_SCATTER;
        return LENGTH_HEAD_SIZE + peek_length_head(file, at).count;
    }
    if (code == CODE_CESD || code == CODE_LAST_CESD) {
        record->kind = RECORD_CESD;
        return CESD_HEAD_SIZE + peek_cesd_head(file, at).count;
    }
    if (code == CODE_IDR) {
        record->kind = RECORD_IDR;
        return 1 + (int64_t)cursor_peek(file, at + BYTE, BYTE, "IDR record");
    }
    if (code >= CODE_SCATTER || !code)
        return 0;
    record->kind = RECORD_CONTROL;
    struct control_head head = record->control = get_control_head(file, at);
    return CONTROL_HEAD_SIZE + head.rld_size + head.parts_size + (head.has_text ? head.length : 0);
}

static void split_records(struct load_reader *r, const struct cursor *file)
{
    static const char *const titles[] = {"SYM record", "CESD record", "IDR record",
                                         "scatter record", "control record"};
    struct job *job = r->job;
    struct value *plans = NULL;
    bool ended = false, textless = false;
    int64_t at = 0;
    while (!ended && at < file->size) {
        struct record *record = SCRATCH(job, struct record);
        int64_t code = cursor_peek(file, at, BYTE, "record"),
                size = measure(file, at, record) * BYTE;
        if (!size && textless)
            break;
        if (!size)
            cursor_fail(file, at, "record", "none begins with 0x%02" PRIX64, code);
        record->cursor = cursor_window(file, at, size, titles[record->kind]);
        set_number(job, &record->origin, KEY_code, code);
        value_append(job, &plans, record->origin);
        APPEND(job, r->records, record);
        if (record->kind == RECORD_SCATTER)
            add_residue(r->model, AREA_SCATTER, 0, cursor_take(file, at, size, "scatter record"));
        textless |= code == CODE_LAST_CESD;
        ended = record->control.ends_module;
        at += size;
    }
    if (!ended && !textless)
        cursor_fail(file, at, "record", "the module is cut short before its last one");
    if (at < file->size)
        add_residue(r->model, AREA_TAIL, 0,
                    image_slice(&r->model->reading.image, at / BYTE, (file->size - at) / BYTE));
    set_value(job, &r->model->origin, KEY_records, plans);
}

// The linkage editor does not say which sections came from one deck.
static void add_units(struct load_reader *r)
{
    EACH (segment, r->segments)
        EACH (item, segment->sections) {
            if (item->unit)
                continue;
            item->unit = add_unit(r->model, item->section->name);
            add_range(r->job, item->unit, (struct range){item->section, 0, item->section->size});
        }
    struct map units = {.job = r->job};
    EACH (item, r->items)
        map_set_pointer(&units, item->section, item->unit);
    EACH (symbol, r->model->symbols)
        symbol->unit = map_find_pointer(&units, symbol->section);
}

static void place_entry(struct load_reader *r, int64_t address)
{
    struct module *model = r->model;
    if (address < 0) {
        warn(r->job,
             "has no directory entry, so its entry point is not known; --module-entry gives it");
        add_remark(model, "no known entry point");
        return;
    }
    add_remark(model, "entry point 0x%" PRIX64, address);
    if (r->segments.count)
        EACH (item, r->segments.items[0]->sections)
            if (item->item.address <= address && address < item->item.address + item->item.length)
                model->entry =
                    expr_at(r->job, item->section, (address - item->item.address) * BYTE);
    if (!model->entry)
        warn(r->job, "the entry point 0x%" PRIX64 " lies in no section, and is left out", address);
}

struct module *read_load_module(struct job *job, struct bytes file,
                                const struct read_options *options)
{
    struct module *model = module_new(job, "load-module", &s370_machine);
    struct cursor cursor = cursor_open(model, image_of_bytes(file));
    struct load_reader r = {job, model, .by_id = {.job = job}};
    model->reading.table_bits = cursor.size;
    split_records(&r, &cursor);
    read_cesd(&r);
    read_text_records(&r);
    read_rld_records(&r);
    read_sym_records(&r);
    add_units(&r);
    read_idr_records(&r);
    place_entry(&r, get_number(job, options->settings, MODULE_ENTRY, -1));
    return model;
}
