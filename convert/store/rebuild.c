// Bytes decide whether a round trip holds. To say where it fails, the rebuilt file is read too,
// since only the two readings are in the machine's own units, and the first reading's claims then
// name the structure and field.
#include "convert/store/rebuild.h"

#include "convert/store/output.h"
#include "formats/layout.h"
#include "ir/spell/notation.h"

static void count_residue(const struct module *module, struct round_trip *trip)
{
    struct map areas = {.job = module->job};
    trip->table_bits = module->reading.table_bits;
    EACH (residue, module->residue) {
        struct area_residue *area = map_find_text(&areas, residue->area);
        if (!area) {
            area = NEW(module->job, struct area_residue);
            area->area = residue->area;
            map_set_text(&areas, residue->area, area);
            APPEND(module->job, trip->areas, area);
        }
        int64_t bits = 0;
        for (size_t i = 0; i < residue->contents.count; i++)
            bits += image_unit(&residue->contents, i) ? residue->contents.unit_bits : 0;
        area->bits += bits;
        trip->residue_bits += bits;
    }
}

// -1 if the images are equal.
static int64_t first_different_bit(const struct image *a, const struct image *b)
{
    size_t i = 0;
    while (i < a->count && i < b->count && image_unit(a, i) == image_unit(b, i))
        i++;
    int64_t bit = (int64_t)i * a->unit_bits;
    if (i == a->count || i == b->count)
        return a->count == b->count ? -1 : bit;
    while (image_get(a, bit, 1) == image_get(b, bit, 1))
        bit++;
    return bit;
}

static const struct claim *narrowest_claim(const struct reading *reading, int64_t bit)
{
    const struct claim *found = NULL;
    for (size_t i = 0; i < reading->claims.count; i++) {
        const struct claim *claim = &reading->claims.items[i];
        if (claim->at <= bit && bit - claim->at < claim->size &&
            (!found || claim->size < found->size || (claim->size == found->size && claim->layout)))
            found = claim;
    }
    return found;
}

static const char *field_text(struct job *job, const struct claim *claim, int64_t bit)
{
    for (size_t i = 0; claim->layout && i < claim->layout->field_count; i++) {
        const struct field *field = &claim->layout->fields[i];
        if (bit - claim->at >= field->offset && bit - claim->at < field->offset + field->width)
            return format_text(job, ", field %s", field->name);
    }
    return "";
}

static const char *unit_text(const struct module *module, const struct image *image, int64_t bit)
{
    struct buffer text = {.job = module->job};
    add_words(&text, module->machine, image, bit / module->machine->unit_bits, 1);
    return text.size ? buffer_text(&text) : "the end of the file";
}

static void locate(const struct module *module, const struct image *rebuilt, int64_t bit,
                   struct round_trip *trip)
{
    struct job *job = module->job;
    const struct claim *claim = narrowest_claim(&module->reading, bit);
    trip->offset = bit - bit % module->machine->unit_bits;
    trip->structure = claim ? claim->what : NULL;
    const char *structure =
        claim ? format_text(job, "%s at %s%s", claim->what, place_text(module, claim->at),
                            field_text(job, claim, bit))
              : "outside every record";
    trip->difference = format_text(
        job, "%s: %s was %s, and is rebuilt as %s", structure, place_text(module, trip->offset),
        unit_text(module, &module->reading.image, bit), unit_text(module, rebuilt, bit));
}

struct second_reading {
    struct job *job;
    const struct format *format;
    struct bytes bytes;
    const struct read_options *options;
    struct image image;
};

static void read_again(void *context)
{
    struct second_reading *r = context;
    r->image = read_back(r->job, r->format, r->bytes, r->options)->reading.image;
}

static bool is_image_of(const struct image *image, struct bytes bytes)
{
    return image->unit_bits == 8 && same_bytes((struct bytes){image->octets, image->count}, bytes);
}

static void explain(const struct module *module, struct bytes object, struct bytes rebuilt,
                    const struct read_options *options, struct round_trip *trip)
{
    struct job *job = module->job;
    struct second_reading second = {job, trip->format, rebuilt, options, image_of_bytes(rebuilt)};
    const struct image *first = &module->reading.image;
    bool readable = is_image_of(first, object) || attempt(job, read_again, &second);
    int64_t bit = readable ? first_different_bit(first, &second.image) : -1;
    if (bit >= 0) {
        locate(module, &second.image, bit, trip);
        return;
    }
    struct image a = image_of_bytes(object), b = image_of_bytes(rebuilt);
    trip->difference =
        format_text(job, "octet %zu of the file: %s", (size_t)first_different_bit(&a, &b) / 8,
                    readable ? "the words are the same, but not their host encoding" : job->error);
}

static struct round_trip native_trip(const struct module *module, const struct format *format,
                                     struct bytes object, const struct read_options *options)
{
    struct round_trip trip = {.format = format, .bit_for_bit = true, .offset = -1};
    count_residue(module, &trip);
    struct bytes rebuilt = format->write(module, &(struct write_options){0});
    if (!same_bytes(rebuilt, object))
        explain(module, object, rebuilt, options, &trip);
    return trip;
}

struct round_trip round_trip(const struct input *input, const struct read_options *options)
{
    const struct module *module = input->module;
    struct job *job = module->job;
    if (input->format->machine)
        return native_trip(module, input->format, input->object, options);

    bool through_native = module->format && !module->neutral_only;
    const struct format *format = through_native ? output_format(module, "native") : input->format;
    struct bytes written = format->write(module, &(struct write_options){0});
    struct read_options beside = {format->settings ? format->settings(module) : NULL};
    options = format->settings ? &beside : options;
    const struct module *again = read_back(job, format, written, options);
    struct round_trip trip = {.format = format, .offset = -1};
    difference_list lost = format->machine ? lost_facts(module, again)
                                           : compare_modules(job, module, again, COMPARE_MEANING);
    if (!lost.count && format->machine)
        return native_trip(again, format, written, options);
    count_residue(again, &trip);
    if (lost.count)
        trip.difference = difference_text(job, lost.items[0], "the input", "what was rebuilt");
    return trip;
}
