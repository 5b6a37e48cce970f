#include "formats/deck/load/idr.h"

#include "formats/deck/dates.h"
#include "formats/deck/keys.h"

#include <inttypes.h>
#include <string.h>

enum { PACKED_SIGN = 0xf, LONGEST_NOTE = UINT8_MAX };

const char *idr_area(struct job *job, int64_t kind)
{
    return format_text(job, "IDR %" PRId64, kind);
}

// What does not fit is cut off, and the check of the output reports it.
static void add_field(struct job *job, struct image *stream, const char *text, size_t size)
{
    struct bytes octets = ebcdic_encode(job, text ? text : "");
    for (size_t i = 0; i < size; i++)
        image_put(job, stream, image_bits(stream), BYTE,
                  i < octets.size ? octets.data[i] : EBCDIC_BLANK);
}

static int64_t packed_date(struct job *job, const char *iso)
{
    const char *digits = iso ? day_digits(job, iso) : NULL;
    return packed_day(digits ? digits : "0");
}

static int64_t packed_number(struct job *job, const char *text, int digits)
{
    return strtoul(format_text(job, "%.*s", digits, text ? text : ""), NULL, 16) &
           low_bits(4 * digits);
}

static void add_program(struct job *job, struct image *stream, const struct provenance *made)
{
    add_field(job, stream, made->translator, IDR_TRANSLATOR_SIZE);
    put_idr_release(job, stream, image_bits(stream),
                    &(struct idr_release){packed_number(job, made->version, IDR_VERSION_SIZE),
                                          packed_date(job, made->date)});
}

static void add_editor(struct job *job, struct image *stream, const struct provenance *made)
{
    if (!made->translator)
        return;
    add_program(job, stream, made);
    const char *time = made->date ? strchr(made->date, 'T') : NULL;
    if (time && strlen(time) >= strlen("Thh:mm:ss"))
        put_idr_time(job, stream, image_bits(stream),
                     &(struct idr_time){packed_number(job, time + strlen("T"), 2),
                                        packed_number(job, time + strlen("Thh:"), 2),
                                        packed_number(job, time + strlen("Thh:mm:"), 2),
                                        PACKED_SIGN});
}

// The attribute has the columns of an END card: a name, a version and yyddd.
static void add_second(struct job *job, struct image *stream, const char *text)
{
    struct image columns = {.unit_bits = BYTE};
    add_field(job, &columns, text, IDR_SIZE);
    const uint8_t *version = columns.octets + IDR_TRANSLATOR_SIZE;
    struct provenance made = {
        trimmed_text(job, columns.octets, IDR_TRANSLATOR_SIZE),
        trimmed_text(job, version, IDR_VERSION_SIZE),
        iso_day(job, trimmed_text(job, version + IDR_VERSION_SIZE, IDR_DATE_SIZE), FIRST_IBM_YEAR)};
    add_program(job, stream, &made);
}

struct translated {
    const struct unit *unit;
    const struct section *section;
    int64_t id, order;
};

static int by_order(const void *left, const void *right)
{
    const struct translated *a = left, *b = right;
    return a->order != b->order ? (a->order < b->order ? -1 : 1)
                                : (a->id > b->id) - (a->id < b->id);
}

static bool share_an_item(struct job *job, const struct translated *a, const struct translated *b)
{
    const struct provenance *x = &a->unit->provenance, *y = &b->unit->provenance;
    bool together = get_value(a->section->origin, KEY_idr_item)
                        ? get_flag(job, a->section->origin, KEY_idr_shared)
                        : a->unit == b->unit;
    return together && same_text(x->translator, y->translator) &&
           same_text(x->version, y->version) && same_text(x->date, y->date) &&
           same_text(get_text(job, a->unit->attributes, KEY_second_idr, NULL),
                     get_text(job, b->unit->attributes, KEY_second_idr, NULL));
}

static void add_translators(const struct module *module, struct image *stream,
                            const struct map *ids)
{
    struct job *job = module->job;
    LIST(struct translated) list = {0};
    EACH (unit, module->units)
        EACH (range, unit->ranges) {
            const struct value *id = map_find_pointer(ids, range->section);
            if (id && unit->provenance.translator && id->number <= INT16_MAX)
                APPEND(job, list,
                       {unit, range->section, id->number,
                        get_number(job, range->section->origin, KEY_idr_item,
                                   INT32_MAX + unit_index)});
        }
    SORT(list, by_order);
    for (size_t i = 0; i < list.count; i++) {
        const struct translated *item = &list.items[i];
        bool last = i + 1 == list.count || !share_an_item(job, item, item + 1);
        put_idr_section(job, stream, image_bits(stream), &(struct idr_section){last, item->id});
        if (!last)
            continue;
        const char *second = get_text(job, item->unit->attributes, KEY_second_idr, NULL);
        image_put(job, stream, image_bits(stream), BYTE, second != NULL);
        add_program(job, stream, &item->unit->provenance);
        if (second)
            add_second(job, stream, second);
    }
}

static void add_remark_head(const struct module *module, struct image *stream,
                            const struct value *remark, const struct map *ids)
{
    struct job *job = module->job;
    const struct value *id =
        map_find_pointer(ids, find_section(module, get_text(job, remark, KEY_section, "")));
    put_idr_remark(job, stream, image_bits(stream),
                   &(struct idr_remark){id ? id->number : 0,
                                        packed_date(job, get_text(job, remark, KEY_date, NULL))});
}

static void add_patches(const struct module *module, struct image *stream, const struct map *ids)
{
    struct job *job = module->job;
    const struct value *patches = get_list(job, module->attributes, KEY_patches),
                       *patch = value_first(patches);
    size_t left = value_count(patches);
    do {
        int64_t start = image_bits(stream);
        size_t count = left < PATCHES_PER_RECORD ? left : PATCHES_PER_RECORD;
        left -= count;
        put_patch_count(job, stream, start, &(struct patch_count){left > 0, count});
        for (; count--; patch = patch->next) {
            add_remark_head(module, stream, patch, ids);
            add_field(job, stream, get_text(job, patch, KEY_text, NULL), PATCH_TEXT_SIZE);
        }
        image_extend(job, stream, start + PATCH_RECORD_SIZE * BYTE);
    } while (left);
}

static void add_notes(const struct module *module, struct image *stream, const struct map *ids)
{
    struct job *job = module->job;
    EACH_ITEM (note, get_list(job, module->attributes, KEY_notes)) {
        const char *text = get_text(job, note, KEY_text, "");
        size_t size = ebcdic_encode(job, text).size;
        size = size < LONGEST_NOTE ? size : LONGEST_NOTE;
        add_remark_head(module, stream, note, ids);
        image_put(job, stream, image_bits(stream), BYTE, size);
        add_field(job, stream, text, size);
    }
}

struct bytes idr_stream(const struct module *module, enum idr_kind kind, const struct map *ids)
{
    struct image stream = {.unit_bits = BYTE};
    if (kind == IDR_PATCHES)
        add_patches(module, &stream, ids);
    else if (kind == IDR_EDITOR)
        add_editor(module->job, &stream, &module->provenance);
    else if (kind == IDR_TRANSLATORS)
        add_translators(module, &stream, ids);
    else if (kind == IDR_NOTES)
        add_notes(module, &stream, ids);
    return (struct bytes){stream.octets, stream.count};
}
