// Reads a BCD's header, tables and symbol segments, and has them lifted: see readers/mesa/reader.h.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"
#include "readers/readers.h"

#include <inttypes.h>

// clang-format off
// What tells a BCD of any version near ours: its counts agree with the sizes of its tables.
#define OUTLINE(F) \
    F(version,        0, 16, UNSIGNED) \
    F(modules,      160, 16, UNSIGNED) \
    F(imports,      176, 16, UNSIGNED) \
    F(strings_at,   256, 16, UNSIGNED) \
    F(alto_strings, 288, 16, UNSIGNED) /* where version 1119 has that */ \
    F(module_words, 336, 16, UNSIGNED) \
    F(import_words, 368, 16, UNSIGNED)
RECORD(outline, "header", 768, OUTLINE)
// clang-format on

enum { ALTO_VERSION = 1119, MODULE_WORDS = 12, IMPORT_WORDS = 4, HEADER_BYTES = outline_bits / 8 };

bool detect_bcd(struct bytes file)
{
    struct outline outline;
    decode_at(&outline_layout, file, 0, &outline);
    int64_t words = file.size / BCD_WORD_BYTES;
    if (outline.modules && outline.module_words == outline.modules * MODULE_WORDS &&
        outline.import_words == outline.imports * IMPORT_WORDS &&
        outline.strings_at >= HEADER_BYTES / BCD_WORD_BYTES)
        return outline.version == BCD_VERSION || outline.strings_at < words;
    return file.size >= HEADER_BYTES &&
           (outline.version == BCD_VERSION
                ? outline.strings_at <= words
                : outline.version == ALTO_VERSION && outline.alto_strings <= words);
}

// The binder may put a copyright notice between the header and the tables.
static void read_notice(struct mob_reader *r)
{
    struct mob_record *header = r->space->header;
    int64_t end = INT64_MAX;
    EACH_ITEM (part, get_value(header->origin, KEY_parts)) {
        int64_t at = get_number(r->job, part, KEY_at, 0);
        end = get_number(r->job, part, KEY_size, 0) && at < end ? at : end;
    }
    int64_t size = end == INT64_MAX ? 0 : end - HEADER_BYTES;
    mob_keep_place(header, KEY_notice, HEADER_BYTES, size);
    if (!size)
        return;
    struct image text = cursor_take(&r->file, outline_bits, size * MOB_BYTE, "notice");
    set_text(r->job, &header->attributes, KEY_notice,
             mob_text(r->job, (struct bytes){text.octets, text.count}));
}

// Xerox's tools fill the last page of a part with whatever was in memory.
void bcd_keep_padding(struct mob_reader *r)
{
    const struct image *file = &r->module->reading.image;
    const bool *claimed = claimed_units(r->module);
    struct value *list = NULL;
    for (size_t page = 0; page < file->count; page += BCD_PAGE) {
        size_t end = page + BCD_PAGE < file->count ? page + BCD_PAGE : file->count, start = end;
        while (start > page && !claimed[start - 1])
            start--;
        while (end > start && !file->octets[end - 1])
            end--;
        if (start == page || start == end)
            continue;
        struct value *padding = NULL;
        cursor_claim(&r->file, start * MOB_BYTE, (end - start) * MOB_BYTE, "padding");
        set_number(r->job, &padding, KEY_at, start);
        set_octets(r->job, &padding, KEY_tail, (struct bytes){file->octets + start, end - start});
        value_append(r->job, &list, padding);
    }
    set_value(r->job, &r->space->header->origin, KEY_padding, list);
}

struct segment_call {
    struct mob_reader *r;
    struct mob_segment *segment;
};

static void read_symbols(void *context)
{
    struct segment_call *call = context;
    mob_read_segment(call->r, call->segment);
}

// The last page of a whole file may be cut short. A boot file has only the tables of its BCDs.
static void read_segments(struct mob_reader *r)
{
    int64_t size = r->file.size / MOB_BYTE;
    size_t lacking = 0;
    EACH (record, r->space->tables[MOB_SEGMENTS]) {
        struct mob_segment *segment = (struct mob_segment *)record;
        if (segment->file.record != r->space->self || !segment->size.number)
            continue;
        int64_t start = bcd_segment_start(segment),
                pages = segment->size.number + segment->extra_size.number;
        bool whole = start + (pages - 1) * BCD_PAGE < size;
        lacking += !whole;
        if (whole && mob_holds_symbols(segment))
            mob_read_segment(r, segment);
        else if (start < size && mob_holds_symbols(segment))
            cursor_optional(&r->file, "symbol segment", read_symbols,
                            &(struct segment_call){r, segment});
    }
    if (lacking)
        warn(r->job,
             "the file ends at byte 0x%" PRIX64
             ", so %zu of its code and symbol segments %s missing or cut short",
             size, lacking, lacking == 1 ? "is" : "are");
}

struct module *read_bcd(struct job *job, struct bytes file, const struct read_options *options)
{
    (void)options;
    struct mob_reader r = mob_open(job, file, bcd_dialect(job));
    r.form = &bcd_form;
    uint64_t version = cursor_peek(&r.file, 0, BCD_WORD, "header");
    if (version != BCD_VERSION)
        fail(job, "this Mesa BCD has version %" PRIu64 ", and only %d is known", version,
             BCD_VERSION);
    cursor_claim(&r.file, 0, BCD_WORD, "version");
    struct mob_record *header = r.space->header =
        mob_read_record(&r, r.space, &r.file, BCD_WORD_BYTES, &mob_header_layout);
    set_number(job, &header->origin, KEY_size, file.size);
    mob_read_tables(&r, BCD_WORD_BYTES + mob_record_size(header));
    read_notice(&r);

    // What a Mob states, a BCD leaves to the order of its records. Links are listed backwards.
    const mob_records *tables = r.space->tables;
    EACH (module, tables[MOB_MODULES])
        ((struct mob_module *)module)->number.number = module_index + 1;
    EACH (export, tables[MOB_EXPORTS])
        EACH (item, export->items)
            ((struct mob_exported *)item)->slot.number = item_index;
    EACH (fragment, tables[MOB_LINKS])
        mob_reverse(&fragment->items);
    read_segments(&r);
    mob_refuse_overlaps(&r);
    return mob_lift_file(&r);
}
