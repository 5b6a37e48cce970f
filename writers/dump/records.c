// The input as its reader explained it. Each claim is a row, with its fields decoded by the layout
// that the reader used. A claim inside another is indented, and what none explains is shown too.
#include "formats/layout.h"
#include "writers/dump/dumper.h"

#include <inttypes.h>
#include <string.h>

enum { WORDS_SHOWN = 4, LONGEST_ROW = 72, DEEPEST_INDENT = 8, LEAST_PREFIXED = 8 };

static int by_place(const void *left, const void *right)
{
    const struct claim *a = *(void *const *)left, *b = *(void *const *)right;
    if (a->at != b->at)
        return a->at < b->at ? -1 : 1;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return (a > b) - (a < b);
}

static const char *field_phrase(const struct dumper *d, const struct field *field, int64_t value)
{
    if (value < LEAST_PREFIXED && (value >= 0 || field->signedness == SIGNED))
        return format_text(d->job, "%s=%" PRId64, field->name, value);
    return format_text(d->job, d->machine->radix == 8 ? "%s=0o%" PRIo64 : "%s=0x%" PRIX64,
                       field->name, (uint64_t)value);
}

static void add_record(struct dumper *d, struct row row, const struct claim *claim)
{
    const struct layout *layout = claim->layout;
    int64_t *values = allocate(d->job, layout->field_count, sizeof *values);
    layout_decode(layout, &d->module->reading.image, claim->at, values);
    for (size_t i = 0; i < layout->field_count; i++) {
        const char *field = field_phrase(d, &layout->fields[i], values[i]);
        if (row.cells[2] && strlen(row.cells[2]) + strlen(field) > LONGEST_ROW) {
            add_row(d, row);
            row = (struct row){0};
        }
        row.cells[2] = WORDS(d->job, row.cells[2], field);
    }
    add_row(d, row);
}

static void add_claim(struct dumper *d, const struct claim *claim, size_t depth)
{
    int indent = 2 * (int)(depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT);
    struct row row = {.cells = {offset_text(d->job, d->machine, claim->at),
                                format_text(d->job, "%*s%s", indent, "", claim->what)}};
    if (claim->layout) {
        add_record(d, row, claim);
        return;
    }
    unsigned unit_bits = d->machine->unit_bits;
    size_t first = claim->at / unit_bits, most = WORDS_SHOWN * d->machine->word_bits / unit_bits;
    size_t count = round_up(claim->at + claim->size, unit_bits) / unit_bits - first;
    row.cells[2] = WORDS(
        d->job, words_phrase(d, &d->module->reading.image, first, count < most ? count : most),
        count > most ? amount_phrase(d, "... size", claim->size) : NULL);
    add_row(d, row);
}

static void add_gap(struct dumper *d, int64_t from, int64_t to)
{
    const struct image *image = &d->module->reading.image;
    size_t first = round_up(from, image->unit_bits) / image->unit_bits, end = to / image->unit_bits;
    size_t zeros = first;
    while (zeros < end && !image_unit(image, zeros))
        zeros++;
    if (zeros < end)
        add_claim(d,
                  &(struct claim){(int64_t)first * image->unit_bits,
                                  (int64_t)(end - first) * image->unit_bits, "(unexplained)", NULL},
                  0);
}

struct bytes dump_records(const struct module *module, const struct dump_options *options)
{
    struct job *job = module->job;
    struct dumper d = {job, module, module->machine, options, .out = {.job = job}};
    LIST(const struct claim *) claims = {0};
    for (size_t i = 0; i < module->reading.claims.count; i++)
        if (module->reading.claims.items[i].size)
            APPEND(job, claims, &module->reading.claims.items[i]);
    SORT(claims, by_place);

    LIST(int64_t) open = {0}; // the ends of the claims around this one
    int64_t explained = 0;
    const struct claim *previous = NULL;
    EACH (claim, claims) {
        if (previous && previous->at == claim->at && previous->size == claim->size &&
            same_text(previous->what, claim->what))
            continue;
        int64_t end = claim->at + claim->size;
        while (open.count && open.items[open.count - 1] < end)
            open.count--;
        add_gap(&d, explained, claim->at);
        add_claim(&d, claim, open.count);
        APPEND(job, open, end);
        explained = end > explained ? end : explained;
        previous = claim;
    }
    if (module->reading.image.count)
        add_gap(&d, explained, image_bits(&module->reading.image));
    end_rows(&d);
    return buffer_bytes(&d.out);
}
