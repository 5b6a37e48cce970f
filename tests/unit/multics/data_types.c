// Codes are those of std_descriptor_types.incl.pl1. Sizes follow the storage rules of "Multics
// PL/I Language Specification": a sign or exponent takes a digit's room, or two 4-bit digits'.
#include "formats/multics/data_types.h"
#include "formats/multics/clock.h"
#include "tests/unit/test.h"

static struct type *decoded(struct job *job, int code, int size, bool packed)
{
    struct type *type =
        decode_data_type(job, (struct data_type){code, expr_constant(job, size), 0, packed});
    struct data_type again = encode_data_type(job, type);
    ASSERT_NUMBER(again.code, code);
    ASSERT_NUMBER(expr_constant_or(again.size, -1), size);
    return type;
}

TEST(each_type_code_has_its_kind_and_size)
{
    static const struct {
        int code, size;
        bool packed;
        enum type_kind kind;
        int bits;
    } cases[] = {
        {1, 17, false, TYPE_INTEGER, 36},    {1, 17, true, TYPE_INTEGER, 18},
        {2, 71, false, TYPE_INTEGER, 72},    {2, 52, true, TYPE_INTEGER, 53},
        {3, 27, false, TYPE_FLOAT, 36},      {3, 18, true, TYPE_FLOAT, 27},
        {4, 63, false, TYPE_FLOAT, 72},      {5, 17, false, TYPE_INTEGER, 72},
        {6, 71, false, TYPE_INTEGER, 144},   {7, 27, false, TYPE_FLOAT, 72},
        {8, 63, false, TYPE_FLOAT, 144},     {9, 7, false, TYPE_DECIMAL, 72},
        {10, 10, false, TYPE_DECIMAL, 108},  {11, 7, false, TYPE_DECIMAL, 144},
        {12, 10, false, TYPE_DECIMAL, 216},  {13, 0, false, TYPE_POINTER, 72},
        {13, 0, true, TYPE_POINTER, 36},     {14, 0, false, TYPE_OFFSET, 36},
        {15, 0, false, TYPE_LABEL, 144},     {16, 0, false, TYPE_PROCEDURE, 144},
        {18, 1024, false, TYPE_AREA, 36864}, {19, 5, true, TYPE_BITS, 5},
        {20, 5, false, TYPE_BITS, 41},       {21, 3, true, TYPE_STRING, 27},
        {22, 3, false, TYPE_STRING, 63},     {23, 0, false, TYPE_FILE, 144},
        {29, 5, true, TYPE_DECIMAL, 45},     {36, 5, true, TYPE_DECIMAL, 54},
        {33, 18, true, TYPE_INTEGER, 18},    {34, 72, false, TYPE_INTEGER, 72},
        {38, 3, true, TYPE_DECIMAL, 14},     {40, 3, true, TYPE_DECIMAL, 18},
        {43, 7, true, TYPE_DECIMAL, 36},     {44, 5, true, TYPE_DECIMAL, 36},
        {47, 27, false, TYPE_FLOAT, 36},     {48, 63, false, TYPE_FLOAT, 72},
        {49, 27, false, TYPE_FLOAT, 72},     {50, 63, false, TYPE_FLOAT, 144},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const struct type *type = decoded(job, cases[i].code, cases[i].size, cases[i].packed);
        ASSERT_NUMBER(type->kind, cases[i].kind);
        ASSERT_NUMBER(type_bits(&multics_machine, type), cases[i].bits);
    }
    CU_ASSERT(decoded(job, 33, 18, true)->is_unsigned);
    ASSERT_TEXT(decoded(job, 47, 27, false)->encoding, "multics-hex");
}

TEST(an_unknown_code_or_an_impossible_precision_is_kept_and_claims_nothing)
{
    ASSERT_NUMBER(decoded(job, 61, 9, false)->kind, TYPE_OPAQUE);
    ASSERT_NUMBER(decoded(job, 1, 500, false)->kind, TYPE_OPAQUE);
}

// 2^36 microseconds are 19 h 5 min 19.476736 s.
TEST(the_clock_counts_microseconds_from_1901)
{
    ASSERT_TEXT(decode_clock(job, (struct clock){1, 0}), "1901-01-01T19:05:19.476736Z");
    ASSERT_TEXT(decode_clock(job, (struct clock){0, 0}), NULL);
    ASSERT_TEXT(decode_clock(job, (struct clock){0155512600000, 0}), NULL);
    ASSERT_NUMBER(encode_clock(job, "1901-01-01T19:05:19.476737Z").low, 1);
    ASSERT_NUMBER(encode_clock(job, "1901-01-02").low, 86400000000 - (INT64_C(1) << 36));
}

static void encode_february_30(void *job)
{
    encode_clock(job, "1983-02-30");
}

TEST(a_date_that_never_was_is_refused)
{
    ASSERT_FAILS(encode_february_30, job, "\"1983-02-30\" is not a date");
}
