#include "ir/image.h"

#include <string.h>

static size_t unit_size(const struct image *image)
{
    return image->unit_bits == 8 ? 1 : sizeof(uint64_t);
}

struct image image_new(struct job *job, unsigned unit_bits, size_t count)
{
    struct image image = {.unit_bits = unit_bits, .count = count, .room = count};
    image.octets = allocate(job, count, unit_size(&image));
    return image;
}

struct image image_copy(struct job *job, const struct image *image)
{
    struct image copy = image_new(job, image->unit_bits, 0);
    image_paste(job, &copy, 0, image);
    return copy;
}

struct image image_of_bytes(struct bytes bytes)
{
    return (struct image){
        .unit_bits = 8, .count = bytes.size, .room = bytes.size, .octets = (uint8_t *)bytes.data};
}

struct image image_slice(const struct image *image, size_t first, size_t count)
{
    struct image slice = {.unit_bits = image->unit_bits, .count = count, .room = count};
    if (count)
        slice.octets = image->octets + first * unit_size(image);
    return slice;
}

// The new units from `unset` on are the caller's to fill.
static void grow(struct job *job, struct image *image, size_t count, size_t unset)
{
    size_t size = unit_size(image);
    if (count > image->room || !image->octets) { // the old storage stays, for views may share it
        uint8_t *moved = reserve(job, NULL, 0, &image->room, count, size);
        image->octets = image->count ? memcpy(moved, image->octets, image->count * size) : moved;
    }
    if (unset > image->count)
        memset(image->octets + image->count * size, 0, (unset - image->count) * size);
    image->count = count;
}

void image_extend(struct job *job, struct image *image, int64_t bits)
{
    if (bits <= image_bits(image))
        return;
    size_t count = (bits - 1) / image->unit_bits + 1;
    grow(job, image, count, count);
}

// The unit that holds bit `at`. Constant divisors make the common cases cheap.
static size_t unit_index(const struct image *image, uint64_t at)
{
    unsigned bits = image->unit_bits;
    return bits == 36 ? at / 36 : bits == 8 ? at / 8 : at / bits;
}

uint64_t image_get(const struct image *image, int64_t at, unsigned width)
{
    if (at < 0 || at >= image_bits(image))
        return 0;
    size_t index = unit_index(image, at);
    unsigned left = (index + 1) * image->unit_bits - at; // bits from `at` to the unit's end
    uint64_t value = 0;
    for (; width > left; width -= left, left = image->unit_bits)
        value = value << left | (image_unit(image, index++) & low_bits(left));
    return value << width | (image_unit(image, index) >> (left - width) & low_bits(width));
}

void image_put(struct job *job, struct image *image, int64_t at, unsigned width, uint64_t value)
{
    if (at < 0 || at > INT64_MAX - width)
        fail(job, "a field lies outside the output");
    image_extend(job, image, at + width);
    size_t index = unit_index(image, at);
    unsigned left = (index + 1) * image->unit_bits - at;
    for (; width; index++, left = image->unit_bits) {
        unsigned taken = width < left ? width : left;
        width -= taken;
        uint64_t mask = low_bits(taken) << (left - taken);
        uint64_t unit = image_unit(image, index) & ~mask;
        unit |= value >> width << (left - taken) & mask;
        if (image->unit_bits == 8)
            image->octets[index] = unit;
        else
            image->words[index] = unit;
    }
}

void image_paste(struct job *job, struct image *image, int64_t at, const struct image *from)
{
    if (!from->count)
        return;
    if (from->unit_bits != image->unit_bits)
        fail(job, "%u-bit units cannot stand among %u-bit ones", from->unit_bits, image->unit_bits);
    if (at < 0 || at > INT64_MAX - image_bits(from) || at % image->unit_bits)
        fail(job, "contents do not begin on a %u-bit boundary of the output", image->unit_bits);
    size_t first = unit_index(image, at), size = unit_size(image);
    if (first + from->count > image->count)
        grow(job, image, first + from->count, first);
    memmove(image->octets + first * size, from->octets, from->count * size);
}
