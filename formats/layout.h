// A native record's layout is declared once, as a list of fields, and serves reading, writing
// and dumping:
//
//     #define TOKEN(F)  F(next, 0, 18, UNSIGNED)  F(declaration, 18, 18, SIGNED)
//     RECORD(token, "token", 36, TOKEN)
//
// Offsets and sizes count bits from the record's most significant one. That gives:
//
//     struct token { int64_t next, declaration; };
//     token_bits, token_layout
//     get_token(cursor, at)                 reads and claims; fails outside the cursor's window
//     peek_token(cursor, at)                the same without claiming
//     put_token(job, image, at, &token)     fails, naming the field, if a value does not fit
//     unpack_token(value), pack_token(job, &token)     for a record of up to 64 bits
//
// Declare padding as fields too, and keep it in an origin where it is not zero: a record's claim
// covers all its bits.
#ifndef FORMATS_LAYOUT_H
#define FORMATS_LAYOUT_H

#include "formats/cursor.h"

enum signedness { UNSIGNED, SIGNED };

struct field {
    const char *name;
    unsigned offset, width;
    enum signedness signedness;
};

struct layout {
    const char *name;
    unsigned bits;
    size_t field_count;
    const struct field *fields;
};

// `values` has one int64_t for each field, in order.
void layout_decode(const struct layout *layout, const struct image *image, int64_t at,
                   void *values);
void layout_peek(const struct layout *layout, const struct cursor *cursor, int64_t at,
                 void *values);
void layout_get(const struct layout *layout, const struct cursor *cursor, int64_t at, void *values);
void layout_put(const struct layout *layout, struct job *job, struct image *image, int64_t at,
                const void *values);
uint64_t layout_pack(const struct layout *layout, struct job *job, const void *values);

// Inline, so that for a known layout it is a few shifts: every instruction goes through it.
static inline void layout_unpack(const struct layout *layout, uint64_t packed, void *values)
{
#pragma GCC unroll 16
    for (size_t i = 0; i < layout->field_count; i++) {
        const struct field *field = &layout->fields[i];
        uint64_t bits =
            packed >> (layout->bits - field->offset - field->width) & low_bits(field->width);
        ((int64_t *)values)[i] =
            field->signedness == SIGNED ? sign_extend(bits, field->width) : (int64_t)bits;
    }
}

// Decodes a record that lies `at` octets into a file. What lies past the end reads as zero.
void decode_at(const struct layout *layout, struct bytes bytes, size_t at, void *record);

// Whether one of the layouts, which NULL ends, has a field of that name.
bool has_field(const struct layout *const *layouts, const char *name);

#define LAYOUT_MEMBER(name, offset, width, signedness) int64_t name;
#define LAYOUT_FIELD(name, offset, width, signedness) {#name, offset, width, signedness},
#define LAYOUT_HELPER static inline __attribute__((unused))

#define RECORD(tag, title, size, FIELDS)                                                           \
    struct tag {                                                                                   \
        FIELDS(LAYOUT_MEMBER)                                                                      \
    };                                                                                             \
    enum { tag##_bits = (size) };                                                                  \
    static const struct field tag##_fields[] = {FIELDS(LAYOUT_FIELD)};                             \
    static const struct layout tag##_layout = {title, size, COUNT(tag##_fields), tag##_fields};    \
    LAYOUT_HELPER struct tag get_##tag(const struct cursor *cursor, int64_t at)                    \
    {                                                                                              \
        struct tag record;                                                                         \
        layout_get(&tag##_layout, cursor, at, &record);                                            \
        return record;                                                                             \
    }                                                                                              \
    LAYOUT_HELPER struct tag peek_##tag(const struct cursor *cursor, int64_t at)                   \
    {                                                                                              \
        struct tag record;                                                                         \
        layout_peek(&tag##_layout, cursor, at, &record);                                           \
        return record;                                                                             \
    }                                                                                              \
    LAYOUT_HELPER void put_##tag(struct job *job, struct image *image, int64_t at,                 \
                                 const struct tag *record)                                         \
    {                                                                                              \
        layout_put(&tag##_layout, job, image, at, record);                                         \
    }                                                                                              \
    LAYOUT_HELPER struct tag unpack_##tag(uint64_t packed)                                         \
    {                                                                                              \
        struct tag record;                                                                         \
        layout_unpack(&tag##_layout, packed, &record);                                             \
        return record;                                                                             \
    }                                                                                              \
    LAYOUT_HELPER uint64_t pack_##tag(struct job *job, const struct tag *record)                   \
    {                                                                                              \
        return layout_pack(&tag##_layout, job, record);                                            \
    }

#endif
