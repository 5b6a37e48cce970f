// Reads a load module's identification: who linked it, who translated each section, and the
// patches and notes that have been recorded since.
#include "formats/deck/load/idr.h"
#include "formats/deck/dates.h"
#include "formats/deck/keys.h"
#include "readers/deck/load/reader.h"

#include <inttypes.h>
#include <string.h>

// A stream is in no one place of the file. Reading stops at an item that it cannot hold.
struct stream {
    struct load_reader *reader;
    struct image data;
    size_t at;
};

static bool holds(const struct stream *stream, size_t size)
{
    return stream->at + size <= stream->data.count;
}

static uint64_t take(struct stream *stream, unsigned bits)
{
    stream->at += bits / BYTE;
    return image_get(&stream->data, stream->at * BYTE - bits, bits);
}

static const char *day_of(struct job *job, int64_t packed)
{
    return iso_day(job, packed_digits(job, packed), FIRST_IBM_YEAR);
}

static struct provenance take_program(struct stream *stream)
{
    struct job *job = stream->reader->job;
    const char *name = trimmed_text(job, stream->data.octets + stream->at, IDR_TRANSLATOR_SIZE);
    stream->at += IDR_TRANSLATOR_SIZE;
    struct idr_release release = unpack_idr_release(take(stream, idr_release_bits));
    return (struct provenance){
        name, release.version ? format_text(job, "%04" PRIX64, release.version) : NULL,
        day_of(job, release.day)};
}

static void read_editor(struct stream *stream)
{
    struct job *job = stream->reader->job;
    struct provenance *made = &stream->reader->model->provenance;
    if (holds(stream, IDR_PROGRAM_SIZE))
        *made = take_program(stream);
    if (!made->date || !holds(stream, idr_time_bits / BYTE))
        return;
    struct idr_time time = unpack_idr_time(take(stream, idr_time_bits));
    const char *text = format_text(job, "%02" PRIX64 ":%02" PRIX64 ":%02" PRIX64, time.hours,
                                   time.minutes, time.seconds);
    if (!strpbrk(text, "ABCDEF"))
        made->date = format_text(job, "%sT%s", made->date, text);
}

// As an END card has it.
static const char *second_text(struct job *job, struct provenance made)
{
    const char *day = made.date ? day_digits(job, made.date) : "";
    const char *text = format_text(job, "%-*s%-*s%s", IDR_TRANSLATOR_SIZE, made.translator,
                                   IDR_VERSION_SIZE, made.version ? made.version : "", day);
    struct bytes octets = ebcdic_encode(job, text);
    return trimmed_text(job, octets.data, octets.size);
}

static bool read_translator_item(struct stream *stream)
{
    struct job *job = stream->reader->job;
    struct stream ids = *stream;
    while (holds(stream, idr_section_bits / BYTE) &&
           !unpack_idr_section(take(stream, idr_section_bits)).last)
        continue;
    size_t ids_end = stream->at;
    uint64_t count = take(stream, BYTE) + 1;
    if (count > 2 || !holds(stream, count * IDR_PROGRAM_SIZE))
        return false;
    struct provenance made = take_program(stream);
    const char *second = count > 1 ? second_text(job, take_program(stream)) : NULL;
    while (ids.at < ids_end) {
        struct idr_section listed = unpack_idr_section(take(&ids, idr_section_bits));
        struct cesd_item *item = section_with_id(stream->reader, listed.id);
        if (!item)
            continue;
        set_number(job, &item->section->origin, KEY_idr_item, ids.at);
        set_flag(job, &item->section->origin, KEY_idr_shared, !listed.last);
        item->unit->provenance = made;
        set_text(job, &item->unit->attributes, KEY_second_idr, second);
        if (!item->unit->language)
            item->unit->language = language_of(made.translator);
    }
    return true;
}

static bool read_remark(struct stream *stream, enum idr_kind kind, struct value **list)
{
    struct job *job = stream->reader->job;
    struct idr_remark head = unpack_idr_remark(take(stream, idr_remark_bits));
    size_t size = kind == IDR_PATCHES ? PATCH_TEXT_SIZE : take(stream, BYTE);
    if (!holds(stream, size))
        return false;
    const struct cesd_item *item = section_with_id(stream->reader, head.id);
    const uint8_t *text = stream->data.octets + stream->at;
    struct value *record = NULL;
    set_text(job, &record, KEY_section, item ? item->section->name : NULL);
    set_text(job, &record, KEY_date, day_of(job, head.day));
    set_text(job, &record, KEY_text,
             kind == IDR_PATCHES ? trimmed_text(job, text, size)
                                 : ebcdic_decode(job, (struct bytes){text, size}));
    value_append(job, list, record);
    stream->at += size;
    return true;
}

static void read_remarks(struct stream *stream, enum idr_kind kind)
{
    struct module *model = stream->reader->model;
    struct value *list = NULL;
    while (kind == IDR_NOTES && read_remark(stream, kind, &list))
        continue;
    for (size_t start = 0; kind == IDR_PATCHES && start < stream->data.count;
         start += PATCH_RECORD_SIZE) {
        stream->at = start;
        int64_t count = unpack_patch_count(take(stream, patch_count_bits)).count;
        for (int64_t i = 0; i < count && count <= PATCHES_PER_RECORD; i++)
            read_remark(stream, kind, &list);
    }
    set_value(model->job, &model->attributes, kind == IDR_PATCHES ? KEY_patches : KEY_notes, list);
    if (list && kind == IDR_PATCHES)
        add_remark(model, "%zu recorded patch%s", value_count(list), list->first->next ? "es" : "");
}

void read_idr_records(struct load_reader *reader)
{
    struct job *job = reader->job;
    struct image streams[INT8_MAX + 1] = {0};
    EACH (record, reader->records) {
        if (record->kind != RECORD_IDR)
            continue;
        struct idr_head head = get_idr_head(&record->cursor, 0);
        struct image data = cursor_take(&record->cursor, idr_head_bits,
                                        record->cursor.size - idr_head_bits, "IDR data");
        set_number(job, &record->origin, KEY_kind, head.kind);
        set_number(job, &record->origin, KEY_count, data.count);
        set_flag(job, &record->origin, KEY_last, head.last);
        streams[head.kind].unit_bits = BYTE;
        image_paste(job, &streams[head.kind], image_bits(&streams[head.kind]), &data);
    }
    read_editor(&(struct stream){reader, streams[IDR_EDITOR]});
    for (struct stream stream = {reader, streams[IDR_TRANSLATORS]}; read_translator_item(&stream);)
        continue;
    read_remarks(&(struct stream){reader, streams[IDR_PATCHES]}, IDR_PATCHES);
    read_remarks(&(struct stream){reader, streams[IDR_NOTES]}, IDR_NOTES);

    struct map ids = {.job = job};
    EACH (item, reader->items)
        if (item->section)
            map_set_pointer(&ids, item->section, value_of_number(job, item->id));
    for (size_t kind = 0; kind < COUNT(streams); kind++) {
        struct bytes due =
            streams[kind].unit_bits ? idr_stream(reader->model, kind, &ids) : (struct bytes){0};
        if (!same_bytes(due, (struct bytes){streams[kind].octets, streams[kind].count}))
            add_residue(reader->model, idr_area(job, kind), 0, streams[kind]);
    }
}
