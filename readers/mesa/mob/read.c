// Finds a Mob's form, reads its tables and segments, and has them lifted: see reader.h.
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"
#include "readers/readers.h"

#include <inttypes.h>

enum { HALF_BITS = 16 };

// The version is the first 16-bit word of a Mesa BCD. The string table follows the header.
static const struct {
    unsigned version, header_words, strings_word;
} bcd_versions[] = {{6103, 48, 16}, {1119, 38, 18}};

static unsigned bcd_version(struct bytes file)
{
    struct image image = image_of_bytes(file);
    for (size_t i = 0; i < COUNT(bcd_versions); i++) {
        uint64_t strings = image_get(&image, bcd_versions[i].strings_word * HALF_BITS, HALF_BITS);
        if (image_get(&image, 0, HALF_BITS) == bcd_versions[i].version && file.size % 2 == 0 &&
            file.size / 2 >= bcd_versions[i].header_words && strings <= file.size / 2)
            return bcd_versions[i].version;
    }
    return 0;
}

static bool has_version(const struct mob_format *format)
{
    return format->version == MOB_VERSION || format->version == mob_exchange(MOB_VERSION);
}

bool detect_mob(struct bytes file)
{
    struct image image = image_of_bytes(file);
    struct mob_format format;
    layout_decode(&mob_format_layout, &image, 0, &format);
    return has_version(&format) || bcd_version(file) ||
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

static void read_tables(struct mob_reader *r)
{
    int64_t at = mob_format_bits / MOB_BYTE + mob_bytes(&mob_header_layout);
    struct mob_extent *extents[MOB_HASH_VECTOR];
    for (enum mob_table table = 0; table < MOB_HASH_VECTOR; table++) {
        extents[table] = mob_read_record(r, r->space, &r->file, at, &mob_extent_layout);
        at += mob_bytes(&mob_extent_layout);
    }
    for (enum mob_table table = 0; table < MOB_HASH_VECTOR; table++) {
        int64_t offset = extents[table]->offset.number, size = extents[table]->size.number;
        struct cursor window = mob_table_window(r, &r->file, offset, size, mob_tables[table].title);
        mob_keep_place(r->space->header, mob_tables[table].key, offset, size);
        if (table == MOB_STRINGS)
            mob_read_strings(r, &window);
        else if (table != MOB_RUNTIME)
            mob_read_table(r, r->space, table, &window, 0);
        else if (size)
            mob_read_runtime(r, &window);
    }
    mob_refuse_overlaps(r); // now, since that would explain any bad index
    mob_resolve(r, r->space->header, NULL);
    for (enum mob_table table = MOB_CONFIGURATIONS; table < MOB_RUNTIME; table++)
        EACH (record, r->space->tables[table])
            mob_resolve(r, record, NULL);
    EACH (record, r->space->tables[MOB_SEGMENTS]) {
        struct mob_segment *segment = (struct mob_segment *)record;
        if (segment->file.record == r->space->self && segment->size.number &&
            segment->kind.number == MOB_SEGMENT_SYMBOLS)
            mob_read_segment(r, segment);
    }
}

// A Mob gives its sections no addresses. These only keep them apart.
static void place_sections(struct module *module)
{
    int64_t address = 0;
    EACH (section, module->sections) {
        section->address = address;
        address = round_up(address + section->size, MOB_WORD);
    }
}

struct module *read_mob(struct job *job, struct bytes file, const struct read_options *options)
{
    (void)options;
    if (bcd_version(file))
        fail(job,
             "this is a Mesa BCD file (.bcd, version %u): another format than a Cedar Mob, "
             "and not one that objlift reads",
             bcd_version(file));
    struct module *module = module_new(job, "mob", &cedar_machine);
    struct mob_reader r = {
        .job = job,
        .module = module,
        .file = cursor_open(module, image_of_bytes(file)),
        .budget = file.size,
        .space = mob_space_new(job, NULL),
        .labels = {.job = job},
    };
    module->reading.table_bits = r.file.size;
    read_header(&r);
    read_tables(&r);
    mob_refuse_overlaps(&r);
    mob_lift_modules(&r);
    mob_add_remarks(&r);
    mob_tidy(&r);
    place_sections(module);
    cursor_residue(&r.file, claimed_units(module), "file", NULL);
    return module;
}
