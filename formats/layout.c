#include "formats/layout.h"

#include <inttypes.h>

static int64_t widen(const struct field *field, uint64_t bits)
{
    return field->signedness == SIGNED ? sign_extend(bits, field->width) : (int64_t)bits;
}

static uint64_t narrow(const struct layout *layout, struct job *job, size_t index,
                       const int64_t *values)
{
    const struct field *field = &layout->fields[index];
    uint64_t bits = values[index] & low_bits(field->width);
    if (widen(field, bits) != values[index])
        fail(job, "%s: %s is %" PRId64 ", which does not fit its %u bits", layout->name,
             field->name, values[index], field->width);
    return bits;
}

void layout_decode(const struct layout *layout, const struct image *image, int64_t at, void *values)
{
    for (size_t i = 0; i < layout->field_count; i++) {
        const struct field *field = &layout->fields[i];
        ((int64_t *)values)[i] = widen(field, image_get(image, at + field->offset, field->width));
    }
}

void layout_peek(const struct layout *layout, const struct cursor *cursor, int64_t at, void *values)
{
    cursor_require(cursor, at, layout->bits, layout->name);
    layout_decode(layout, &cursor->module->reading.image, cursor->start + at, values);
}

void layout_get(const struct layout *layout, const struct cursor *cursor, int64_t at, void *values)
{
    struct module *module = cursor->module;
    layout_peek(layout, cursor, at, values);
    APPEND(module->job, module->reading.claims,
           {cursor->start + at, layout->bits, layout->name, layout});
}

void layout_put(const struct layout *layout, struct job *job, struct image *image, int64_t at,
                const void *values)
{
    if (at < 0 || at > INT64_MAX - layout->bits)
        fail(job, "%s: lies outside the output", layout->name);
    image_extend(job, image, at + layout->bits);
    for (size_t i = 0; i < layout->field_count; i++) {
        const struct field *field = &layout->fields[i];
        image_put(job, image, at + field->offset, field->width, narrow(layout, job, i, values));
    }
}

static unsigned shift(const struct layout *layout, const struct field *field)
{
    return layout->bits - field->offset - field->width;
}

uint64_t layout_pack(const struct layout *layout, struct job *job, const void *values)
{
    uint64_t packed = 0;
    for (size_t i = 0; i < layout->field_count; i++)
        packed |= narrow(layout, job, i, values) << shift(layout, &layout->fields[i]);
    return packed;
}

bool has_field(const struct layout *const *layouts, const char *name)
{
    for (; *layouts; layouts++)
        for (size_t i = 0; i < (*layouts)->field_count; i++)
            if (same_text((*layouts)->fields[i].name, name))
                return true;
    return false;
}

void decode_at(const struct layout *layout, struct bytes bytes, size_t at, void *record)
{
    struct image image = image_of_bytes(bytes);
    layout_decode(layout, &image, (int64_t)at * 8, record);
}
