#include "formats/multics/data_types.h"

#include "formats/multics/keys.h"
#include "formats/multics/object/records.h"
#include "ir/spell/names.h"

#include <inttypes.h>

enum trait { LONG = 1, COMPLEX = 2, VARYING = 4, NO_SIGN = 8, DIGIT_ALIGNED = 16 };

// Where two rows give the same type, the earlier is the usual code.
static const struct row {
    int code;
    enum type_kind kind;
    const char *encoding;
    unsigned traits;
    int extra; // digits of a decimal that its sign and exponent take; words of other fixed sizes
} rows[] = {
    {1, TYPE_INTEGER, NULL, 0, 0},
    {2, TYPE_INTEGER, NULL, LONG, 0},
    {3, TYPE_FLOAT, "multics", 0, 0},
    {4, TYPE_FLOAT, "multics", LONG, 0},
    {5, TYPE_INTEGER, NULL, COMPLEX, 0},
    {6, TYPE_INTEGER, NULL, COMPLEX | LONG, 0},
    {7, TYPE_FLOAT, "multics", COMPLEX, 0},
    {8, TYPE_FLOAT, "multics", COMPLEX | LONG, 0},
    {9, TYPE_DECIMAL, "decimal9-leading", 0, 1},
    {10, TYPE_DECIMAL, "decimal9-float", 0, 2},
    {11, TYPE_DECIMAL, "decimal9-leading", COMPLEX, 1},
    {12, TYPE_DECIMAL, "decimal9-float", COMPLEX, 2},
    {13, TYPE_POINTER, "multics", 0, 2},
    {14, TYPE_OFFSET, "multics", 0, 1},
    {15, TYPE_LABEL, "multics", 0, 4},
    {16, TYPE_PROCEDURE, "multics", 0, 4},
    {CODE_STRUCTURE, TYPE_RECORD, NULL, 0, 0},
    {18, TYPE_AREA, "multics", 0, 0},
    {19, TYPE_BITS, NULL, 0, 0},
    {20, TYPE_BITS, NULL, VARYING, 0},
    {21, TYPE_STRING, NULL, 0, 0},
    {22, TYPE_STRING, NULL, VARYING, 0},
    {23, TYPE_FILE, "multics", 0, 4},
    {29, TYPE_DECIMAL, "decimal9-leading-overpunch", 0, 0},
    {30, TYPE_DECIMAL, "decimal9-trailing-overpunch", 0, 0},
    {33, TYPE_INTEGER, NULL, NO_SIGN, 0},
    {34, TYPE_INTEGER, NULL, NO_SIGN | LONG, 0},
    {35, TYPE_DECIMAL, "decimal9-unsigned", 0, 0},
    {36, TYPE_DECIMAL, "decimal9-trailing", 0, 1},
    {39, TYPE_DECIMAL, "decimal4-trailing", 0, 1},
    {40, TYPE_DECIMAL, "decimal4-unsigned", 0, 0},
    {43, TYPE_DECIMAL, "decimal4-leading", 0, 1},
    {44, TYPE_DECIMAL, "decimal4-float", 0, 3},
    {45, TYPE_DECIMAL, "decimal4-leading", COMPLEX, 1},
    {46, TYPE_DECIMAL, "decimal4-float", COMPLEX, 3},
    {38, TYPE_DECIMAL, "decimal4-unsigned", DIGIT_ALIGNED, 0},
    {41, TYPE_DECIMAL, "decimal4-leading", DIGIT_ALIGNED, 1},
    {42, TYPE_DECIMAL, "decimal4-float", DIGIT_ALIGNED, 3},
    {47, TYPE_FLOAT, "multics-hex", 0, 0},
    {48, TYPE_FLOAT, "multics-hex", LONG, 0},
    {49, TYPE_FLOAT, "multics-hex", COMPLEX, 0},
    {50, TYPE_FLOAT, "multics-hex", COMPLEX | LONG, 0},
    {CODE_PICTURE, TYPE_PICTURE, NULL, 0, 0},
};

enum { FLOAT_OVERHEAD = 9 }; // the exponent and the sign

static const struct row *row_of_code(int64_t code)
{
    for (size_t i = 0; i < COUNT(rows); i++)
        if (rows[i].code == code)
            return &rows[i];
    return NULL;
}

static bool is_arithmetic(enum type_kind kind)
{
    return kind == TYPE_INTEGER || kind == TYPE_FLOAT || kind == TYPE_DECIMAL;
}

static bool has_length(enum type_kind kind)
{
    return kind == TYPE_STRING || kind == TYPE_BITS || kind == TYPE_AREA;
}

bool is_arithmetic_code(int64_t code)
{
    const struct row *row = row_of_code(code);
    return row && is_arithmetic(row->kind);
}

// The bits of a binary number that are not its digits.
static int64_t overhead(const struct type *type)
{
    return type->kind == TYPE_FLOAT ? FLOAT_OVERHEAD : !type->is_unsigned;
}

static int64_t number_bits(const struct row *row, const struct type *type)
{
    if (row->kind != TYPE_DECIMAL)
        return type->packed ? type->precision + overhead(type) : WORDS(row->traits & LONG ? 2 : 1);
    int64_t digits = type->precision + row->extra;
    if (row->encoding[sizeof "decimal" - 1] == '9')
        return digits * BYTE;
    return row->traits & DIGIT_ALIGNED ? (digits * BYTE + 1) / 2 : (digits + 1) / 2 * BYTE;
}

// A typed model may give a binary number's size and leave its precision out.
static int64_t precision_of(const struct type *type)
{
    if (type->precision || type->kind == TYPE_DECIMAL || get_value(type->attributes, KEY_type_code))
        return type->precision;
    return expr_constant_or(type->size, WORD) / (type->complex ? 2 : 1) - overhead(type);
}

static bool row_fits(const struct row *row, const struct type *type)
{
    unsigned traits = (type->complex ? COMPLEX : 0) | (type->varying ? VARYING : 0) |
                      (type->is_unsigned ? NO_SIGN : 0);
    return row->kind == type->kind && (row->traits & ~(LONG | DIGIT_ALIGNED)) == traits &&
           (!type->encoding || same_text(row->encoding, type->encoding));
}

static int64_t usual_code(const struct type *type)
{
    bool binary = type->kind == TYPE_INTEGER || type->kind == TYPE_FLOAT;
    bool is_long = binary && precision_of(type) > WORD - overhead(type);
    for (size_t i = 0; i < COUNT(rows); i++)
        if (row_fits(&rows[i], type) && !(rows[i].traits & LONG) == !is_long)
            return rows[i].code;
    return -1;
}

static struct type *type_of_row(struct job *job, const struct row *row, struct data_type data)
{
    struct type *type = type_new(job, row->kind);
    type->encoding = row->encoding;
    type->packed = data.packed;
    type->complex = row->traits & COMPLEX;
    type->varying = row->traits & VARYING;
    type->is_unsigned = row->traits & NO_SIGN;
    if (is_arithmetic(row->kind)) {
        type->precision = expr_constant_or(data.size, 0);
        type->scale = data.scale;
        type->size = expr_constant(job, number_bits(row, type) * (type->complex ? 2 : 1));
    } else if (has_length(row->kind)) {
        type->length = data.size;
    } else if (row->extra) {
        bool short_pointer = row->kind == TYPE_POINTER && data.packed;
        type->size = expr_constant(job, WORDS(short_pointer ? 1 : row->extra));
    }
    return type;
}

// A precision or length that no program could declare shows that the code is not what we think.
static bool is_plausible(const struct row *row, struct data_type data)
{
    int64_t size = expr_constant_or(data.size, 0);
    if (!is_arithmetic(row->kind))
        return size >= 0 || !has_length(row->kind);
    return size > 0 && size <= (row->traits & LONG || row->kind == TYPE_DECIMAL ? WORDS(2) : WORD);
}

struct type *decode_data_type(struct job *job, struct data_type data)
{
    const struct row *row = row_of_code(data.code);
    struct type *type;
    if (row && is_plausible(row, data)) {
        type = type_of_row(job, row, data);
    } else {
        type = type_new(job, TYPE_OPAQUE);
        type->name = format_text(job, "type %" PRId64, data.code);
        type->packed = data.packed;
        set_unusual(job, &type->attributes, KEY_size, expr_constant_or(data.size, 0), 0);
    }
    set_unusual(job, &type->attributes, KEY_type_code, data.code, usual_code(type));
    return type;
}

struct data_type encode_data_type(struct job *job, const struct type *type)
{
    struct data_type data = {get_number(job, type->attributes, KEY_type_code, -1), NULL, 0,
                             type->packed};
    const struct row *row = row_of_code(data.code);
    if (row && type->kind != TYPE_OPAQUE && !row_fits(row, type))
        data.code = -1;
    if (data.code < 0)
        data.code = usual_code(type);
    if (data.code < 0)
        fail(job, "a PL/I symbol table has no code for this %s type", type_kind_names[type->kind]);
    if (is_arithmetic(type->kind)) {
        data.size = expr_constant(job, precision_of(type));
        data.scale = type->scale;
    } else if (type->kind == TYPE_OPAQUE) {
        data.size = expr_constant(job, get_number(job, type->attributes, KEY_size, 0));
    } else {
        data.size = has_length(type->kind) ? type->length : expr_constant(job, 0);
    }
    return data;
}

struct type *named_opaque(struct job *job, const char *name)
{
    struct type *type = type_new(job, TYPE_OPAQUE);
    type->name = name;
    return type;
}

struct type *unknown_function(struct job *job, bool with_parameters)
{
    struct type *type = type_new(job, TYPE_PROCEDURE);
    type->target = named_opaque(job, UNKNOWN_TYPE);
    if (with_parameters)
        add_variable(job, &type->members, VARIABLE_PARAMETER, NULL)->type =
            named_opaque(job, "...");
    return type;
}
