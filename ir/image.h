// An image is a run of a machine's storage units, addressed by bit. Bit 0 is the most significant
// bit of the first unit. Units of 8 bits are held as octets, wider ones right-justified in
// 64-bit words.
#ifndef IR_IMAGE_H
#define IR_IMAGE_H

#include "ir/support/job.h"

struct image {
    unsigned unit_bits; // 8, 36 or 48; 0 in an image that was never made
    size_t count, room; // units
    union {
        uint8_t *octets;
        uint64_t *words;
    };
};

static inline uint64_t low_bits(unsigned width)
{
    return width < 64 ? (UINT64_C(1) << width) - 1 : UINT64_MAX;
}

static inline int64_t sign_extend(uint64_t value, unsigned width)
{
    uint64_t sign = width ? UINT64_C(1) << (width - 1) : 0;
    return (int64_t)(((value & low_bits(width)) ^ sign) - sign);
}

static inline int64_t round_up(int64_t value, int64_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

static inline int64_t image_bits(const struct image *image)
{
    return (int64_t)image->count * image->unit_bits;
}

struct image image_new(struct job *job, unsigned unit_bits, size_t count);
struct image image_copy(struct job *job, const struct image *image);

// Views share their storage: copy one before changing it. A slice counts units, and must fit.
struct image image_of_bytes(struct bytes bytes);
struct image image_slice(const struct image *image, size_t first, size_t count);

// Adds zero units until the image holds `bits`.
void image_extend(struct job *job, struct image *image, int64_t bits);

// A field is at most 64 bits wide. Bits outside the image read as zero; writing extends it.
uint64_t image_get(const struct image *image, int64_t at, unsigned width);
void image_put(struct job *job, struct image *image, int64_t at, unsigned width, uint64_t value);

// Writes all of `from`, whose units must be of the same width, at a unit's boundary.
void image_paste(struct job *job, struct image *image, int64_t at, const struct image *from);

static inline uint64_t image_unit(const struct image *image, size_t index)
{
    if (index >= image->count)
        return 0;
    return image->unit_bits == 8 ? image->octets[index] : image->words[index];
}

#endif
