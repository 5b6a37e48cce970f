// DWARF expressions for locations and bounds. There is one only where it is true: for a fixed
// address, and for what can be reached from the procedure's own frame.
#include "writers/elf/dwarf/dwarf.h"

// Past these limits a string is raw words, since each character takes 12 octets of DWARF.
enum { LONGEST_PIECED_STRING = 4096, PIECE_LIMIT = 1 << 20, STACK_BITS = 64 };

static void put_operation(struct buffer *out, unsigned operation, uint64_t operand)
{
    put_fixed(out, operation, 1);
    put_uleb(out, operand);
}

static void put_address(struct unit_writer *u, struct buffer *out, int64_t octet)
{
    put_fixed(out, DW_OP_addr, 1);
    put_fixed(out, octet, address_octets(&u->w->out));
}

// Replaces the address on the stack with the number in `bits` from `bit` of its cell on.
static bool put_load(struct unit_writer *u, struct buffer *out, int64_t bit, int64_t bits,
                     bool is_signed)
{
    if (address_octets(&u->w->out) * 8 != STACK_BITS || bits < 1 || bits > STACK_BITS)
        return false;
    int64_t octets = cells_size(u->machine, bit + bits);
    if (octets * 8 > STACK_BITS)
        return false;
    put_operation(out, DW_OP_deref_size, octets);
    put_operation(out, DW_OP_constu, STACK_BITS - octets * 8 + cell_padding(u->machine) + bit);
    put_fixed(out, DW_OP_shl, 1);
    put_operation(out, DW_OP_constu, STACK_BITS - bits);
    put_fixed(out, is_signed ? DW_OP_shra : DW_OP_shr, 1);
    return true;
}

static bool is_modest(int64_t offset)
{
    return offset > -INT32_MAX && offset < INT32_MAX;
}

static bool put_place(struct unit_writer *u, struct buffer *out, const struct expr *expr,
                      int64_t more, int64_t *bit);

static bool put_pointer(struct unit_writer *u, struct buffer *out, const struct expr *pointer)
{
    const struct machine *machine = u->machine;
    int64_t bit;
    if (!put_place(u, out, pointer, machine->address_at, &bit) ||
        !put_load(u, out, bit, machine->address_bits, false))
        return false;
    if (cell_octets(machine) > 1) {
        put_operation(out, DW_OP_constu, cell_octets(machine));
        put_fixed(out, DW_OP_mul, 1);
    }
    return true;
}

// Pushes the address of the cell that is `more` bits past `expr`, and gives the bit within it.
static bool put_place(struct unit_writer *u, struct buffer *out, const struct expr *expr,
                      int64_t more, int64_t *bit)
{
    if (expr_is(expr, EXPR_ADD) && expr_is(expr->b, EXPR_CONSTANT) && is_modest(expr->b->n[0]))
        return put_place(u, out, expr->a, more + expr->b->n[0], bit);
    if (expr_is(expr, EXPR_FRAME) && !expr->n[0] && is_modest(expr->n[1])) {
        more += expr->n[1];
        put_fixed(out, DW_OP_fbreg, 1);
        put_sleb(out, cell_start(u->machine, more));
    } else if (!expr_is(expr, EXPR_POINTER) || more < 0 || !put_pointer(u, out, expr->a)) {
        return false;
    } else if (cell_start(u->machine, more)) {
        put_operation(out, DW_OP_plus_uconst, cell_start(u->machine, more));
    }
    *bit = bit_in_unit(u->machine, more);
    return true;
}

static bool put_number(struct unit_writer *u, struct buffer *out, const struct expr *expr)
{
    static const unsigned operators[] = {
        [EXPR_ADD] = DW_OP_plus, [EXPR_SUBTRACT] = DW_OP_minus, [EXPR_MULTIPLY] = DW_OP_mul};
    int64_t bit;
    if (expr_is(expr, EXPR_CONSTANT)) {
        put_fixed(out, DW_OP_consts, 1);
        put_sleb(out, expr->n[0]);
        return true;
    }
    if (expr_is(expr, EXPR_LOAD) || expr_is(expr, EXPR_LOAD_UNSIGNED))
        return put_place(u, out, expr->a, 0, &bit) &&
               put_load(u, out, bit, expr->n[0], expr->op == EXPR_LOAD);
    if (!expr || expr->op >= COUNT(operators) || !put_number(u, out, expr->a) ||
        !put_number(u, out, expr->b))
        return false;
    put_fixed(out, operators[expr->op], 1);
    return true;
}

struct bytes bound_expression(struct unit_writer *u, const struct expr *expr)
{
    struct buffer out = {.job = u->job};
    return put_number(u, &out, expr) ? buffer_bytes(&out) : (struct bytes){0};
}

struct location frame_location(struct unit_writer *u, const struct type *type,
                               const struct expr *expr)
{
    struct buffer out = {.job = u->job};
    int64_t bit;
    if (!put_place(u, &out, expr, 0, &bit))
        return (struct location){0};
    return (struct location){buffer_bytes(&out), shown_type(u, type), bit};
}

// A varying string has as many characters as the word before them says.
static int64_t present_length(struct unit_writer *u, const struct type *type, const struct expr *at)
{
    if (type->kind != TYPE_STRING || type->encoding)
        return 0;
    int64_t length = image_get(&at->section->contents, at->n[0], u->machine->word_bits);
    return length <= expr_constant_or(type->length, 0) ? length : 0;
}

// Whether text in bytes wider than an octet is all there, and has no use for the extra bits.
static bool is_pieceable(const struct machine *machine, const struct image *contents, int64_t start,
                         int64_t length)
{
    int64_t byte = machine->byte_bits;
    if (machine->unit_bits == 8 || length < 1 || length > LONGEST_PIECED_STRING || start % byte ||
        start + length * byte > image_bits(contents))
        return false;
    for (int64_t i = 0; i < length; i++)
        if (image_get(contents, start + i * byte, byte) > UINT8_MAX)
            return false;
    return true;
}

static void put_pieces(struct unit_writer *u, struct buffer *out, int64_t at, int64_t length)
{
    const struct machine *machine = u->machine;
    for (; length; length--, at += machine->byte_bits) {
        put_address(u, out, cell_start(machine, at));
        put_operation(out, DW_OP_bit_piece, 8);
        put_uleb(out, cell_padding(machine) + bit_in_unit(machine, at) + machine->byte_bits - 8);
    }
}

// gdb 16 prints an integer type that has a bit size truly, but computes with it falsely. So an
// integer in a word has the type of its whole cell where that gives the same value, and is
// otherwise taken out of the word by its location.
static bool is_whole_cell(const struct machine *machine, const struct shape *shape,
                          const struct expr *at)
{
    return is_plain_integer(shape) && machine->unit_bits != 8 &&
           shape->bits == machine->unit_bits &&
           !bit_in_unit(machine, at->section->address + at->n[0]) &&
           !(shape->is_signed && image_get(&at->section->contents, at->n[0], 1));
}

struct location fixed_location(struct unit_writer *u, const struct type *type,
                               const struct expr *at)
{
    const struct machine *machine = u->machine;
    const struct shape *shape = &entry_of(u, type)->shape;
    struct buffer out = {.job = u->job};
    int64_t address = at->section->address + at->n[0], bit = bit_in_unit(machine, address);
    int64_t skipped = shape->type->varying ? machine->word_bits : 0;
    int64_t length = skipped ? present_length(u, shape->type, at) : text_length(u, shape);
    if (u->w->pieces < PIECE_LIMIT &&
        is_pieceable(machine, &at->section->contents, at->n[0] + skipped, length)) {
        u->w->pieces += length;
        put_pieces(u, &out, address + skipped, length);
        return (struct location){buffer_bytes(&out), text_view(u, type, length), bit - skipped};
    }
    put_address(u, &out, cell_start(machine, address));
    if (is_whole_cell(machine, shape, at))
        return (struct location){buffer_bytes(&out), field_view(u, type), bit};
    bool narrow = is_plain_integer(shape) && machine->unit_bits != 8;
    if (!(narrow || needs_bit_field(u, shape, bit)) ||
        !put_load(u, &out, bit, shape->bits, shape->is_signed))
        return (struct location){buffer_bytes(&out), memory_view(u, type, bit), bit};
    put_fixed(&out, DW_OP_stack_value, 1);
    return (struct location){buffer_bytes(&out), field_view(u, type), bit};
}

struct bytes octets_of_text(struct unit_writer *u, const struct image *data, int64_t length)
{
    struct buffer out = {.job = u->job};
    int64_t byte = u->machine->byte_bits;
    if (is_pieceable(u->machine, data, 0, length))
        for (int64_t i = 0; i < length; i++)
            put_fixed(&out, image_get(data, i * byte, byte), 1);
    return buffer_bytes(&out);
}

struct bytes code_location(struct unit_writer *u, struct range code)
{
    struct buffer out = {.job = u->job};
    if (code.section)
        put_address(u, &out, address_of(u->w, code.section, code.offset));
    return buffer_bytes(&out);
}
