// Finds a Mob's form, reads its tables and segments, and has them lifted: see reader.h.
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"
#include "readers/readers.h"

#include <inttypes.h>

enum { HALF_BITS = 16 };

static bool has_version(const struct mob_format *format)
{
    return format->version == MOB_VERSION || format->version == mob_exchange(MOB_VERSION);
}

bool detect_mob(struct bytes file)
{
    struct image image = image_of_bytes(file);
    struct mob_format format;
    layout_decode(&mob_format_layout, &image, 0, &format);
    return has_version(&format) ||
           (format.byte_order == MOB_BYTE_ORDER && format.half_order == MOB_HALF_ORDER);
}

static const struct mob_form *find_form(const struct cursor *file, struct mob_format format,
                                        const struct mob_header *header)
{
    struct job *job = file->module->job;
    bool exchanged = format.version != MOB_VERSION, was_exchanged = format.sign != MOB_SIGN;
    if (!has_version(&format))
        fail(job, "the Mob's version is %" PRIu32 ", and only %d is known",
             was_exchanged ? mob_exchange(format.version) : (uint32_t)format.version, MOB_VERSION);
    bool halves = format.word_bits == HALF_BITS && format.unit_bits == HALF_BITS;
    if (!halves && (format.word_bits != MOB_WORD || format.unit_bits != MOB_BYTE))
        fail(job,
             "the Mob's host has a word size of %" PRId64 " bits and units of %" PRId64
             "; only 32 and 8, or 16 and 16, are known",
             format.word_bits, format.unit_bits);
    if (header->mapping_started.number && !header->mapping_finished.number)
        fail(job, "Xerox's mapper began to convert this Mob, and did not finish");
    if (format.byte_order == MOB_BYTE_ORDER && format.half_order == MOB_HALF_ORDER &&
        (!was_exchanged || format.sign == mob_exchange(MOB_SIGN)))
        for (const struct mob_form *form = mob_forms; form->name; form++)
            if (form->exchanged == exchanged && form->was_exchanged == was_exchanged &&
                form->was_in_halves == halves && form->mapped == header->mapping_started.number)
                return form;
    cursor_fail(file, 0, "format record", "gives an order of bytes that no known host has");
}

static void read_header(struct mob_reader *r)
{
    struct job *job = r->job;
    struct mob_format format = get_mob_format(&r->file, 0);
    int64_t at = mob_format_bits / MOB_BYTE;
    // The flags that tell whether the file was mapped read the same in every form.
    size_t claims = r->module->reading.claims.count;
    r->form = mob_forms;
    r->form =
        find_form(&r->file, format, mob_read_record(r, r->space, &r->file, at, &mob_header_layout));
    r->module->reading.claims.count = claims;

    struct mob_record *header = mob_read_record(r, r->space, &r->file, at, &mob_header_layout);
    r->space->header = header;
    set_text(job, &header->origin, KEY_encoding, r->form->name);
    set_unusual(job, &header->origin, KEY_word_bits_again, format.word_bits_again,
                mob_again(format.word_bits));
    set_unusual(job, &header->origin, KEY_unit_bits_again, format.unit_bits_again,
                mob_again(format.unit_bits));
    set_number(job, &header->origin, KEY_size, r->file.size / MOB_BYTE);
}

struct module *read_mob(struct job *job, struct bytes file, const struct read_options *options)
{
    (void)options;
    if (detect_bcd(file))
        fail(job, "this is a Mesa BCD, which is another format than a Cedar Mob");
    struct mob_reader r = mob_open(job, file, &mob_dialect);
    read_header(&r);
    mob_read_tables(&r, mob_format_bits / MOB_BYTE + mob_record_size(r.space->header));
    EACH (record, r.space->tables[MOB_SEGMENTS])
        if (mob_holds_symbols((struct mob_segment *)record))
            mob_read_segment(&r, (struct mob_segment *)record);
    mob_refuse_overlaps(&r);
    return mob_lift_file(&r);
}
