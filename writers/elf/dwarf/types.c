// The logical DIE of each type. It is made empty when first asked for and filled later, so that
// types may refer to each other in long chains and in cycles.
#include "ir/spell/names.h"
#include "writers/elf/dwarf/dwarf.h"

#include <string.h>

enum { WIDEST_SCALAR = 64, LARGEST_SCALE = 63 };

static const struct type unknown_type = {TYPE_OPAQUE, .name = UNKNOWN_TYPE};

static const struct type *resolved(const struct type *type)
{
    type = type_resolve(type);
    return type ? type : &unknown_type;
}

static bool is_scalar_base(const struct type *base, int64_t bits)
{
    if (base->encoding || base->complex)
        return false;
    switch (base->kind) {
    case TYPE_INTEGER:
        return llabs(base->scale) <= LARGEST_SCALE;
    case TYPE_BITS:
        return !base->varying && expr_constant_or(base->length, -1) == bits;
    case TYPE_BOOLEAN:
    case TYPE_CHARACTER:
    case TYPE_ENUMERATION:
    case TYPE_SUBRANGE: // of nothing
        return true;
    default:
        return false;
    }
}

// gdb takes a subrange as signed if its lower bound is negative, whatever its bias.
static bool is_scalar_subrange(const struct type *type, const struct type *base)
{
    return !type->encoding && !base->scale && expr_is(type->lower, EXPR_CONSTANT) &&
           expr_is(type->upper, EXPR_CONSTANT) &&
           (type->lower->n[0] < 0) == (type->lower->n[0] < type->bias);
}

static struct shape shape_of(const struct machine *machine, const struct type *type)
{
    struct shape shape = {resolved(type), .bits = value_bits(machine, type)};
    shape.resized = shape.type != type && shape.bits != value_bits(machine, shape.type);
    shape.base = shape.type;
    for (int steps = 0; steps < NESTING_LIMIT; steps++)
        if (shape.base->kind == TYPE_SUBRANGE && shape.base->target)
            shape.base = resolved(shape.base->target);
        else
            break;
    int64_t widest = machine->unit_bits == 8 ? WIDEST_SCALAR : machine->unit_bits;
    shape.scalar = shape.bits > 0 && shape.bits <= widest && is_scalar_base(shape.base, shape.bits);
    if (shape.type->kind == TYPE_SUBRANGE) {
        shape.scalar &= is_scalar_subrange(shape.type, shape.base);
        shape.is_signed = expr_constant_or(shape.type->lower, 0) < shape.type->bias;
    } else {
        shape.is_signed = shape.type->kind == TYPE_INTEGER && !shape.type->is_unsigned;
    }
    return shape;
}

bool is_plain_pointer(const struct machine *machine, const struct shape *shape)
{
    const char *encoding = shape->type->encoding;
    return shape->type->kind == TYPE_POINTER && machine->unit_bits == 8 &&
           shape->bits == machine->pointer_bits &&
           (!encoding || same_text(encoding, "s370-address"));
}

bool is_plain_float(const struct machine *machine, const struct shape *shape)
{
    return shape->type->kind == TYPE_FLOAT && !shape->type->encoding && !shape->type->complex &&
           machine->unit_bits == 8 && (shape->bits == 32 || shape->bits == 64);
}

static unsigned logical_tag(const struct machine *machine, const struct type_entry *entry)
{
    switch (entry->type->kind) {
    case TYPE_POINTER:
        return entry->type->target ||
                       (is_plain_pointer(machine, &entry->shape) && !entry->type->encoding)
                   ? DW_TAG_pointer_type
                   : DW_TAG_base_type;
    case TYPE_PROCEDURE:
        return DW_TAG_subroutine_type;
    case TYPE_RECORD:
        return DW_TAG_structure_type;
    case TYPE_VARIANTS:
        return DW_TAG_union_type;
    case TYPE_ARRAY:
        return DW_TAG_array_type;
    case TYPE_ENUMERATION:
        return DW_TAG_enumeration_type;
    case TYPE_SUBRANGE:
        return DW_TAG_subrange_type;
    case TYPE_SET:
        return entry->type->target ? DW_TAG_set_type : DW_TAG_base_type;
    case TYPE_ALIAS:
        return DW_TAG_typedef;
    default:
        return DW_TAG_base_type;
    }
}

const char *shown_name(const struct unit_writer *u, const struct type *type)
{
    const char *name = map_find_pointer(&u->qualified, type);
    name = name ? name : type->name;
    return type->incomplete ? format_text(u->job, "%s<incomplete>", name ? name : "") : name;
}

static struct type_entry *new_entry(struct unit_writer *u, const struct type *type)
{
    struct type_entry *entry = NEW(u->job, struct type_entry);
    *entry = (struct type_entry){type, shape_of(u->machine, type), spell_type(u, type), .owner = u,
                                 .scope = u->scope};
    if (map_find_pointer(&u->qualified, type))
        entry->name = map_find_pointer(&u->qualified, type);
    // gdb fills in a structure or enumeration only if it meets it in a scope.
    unsigned tag = logical_tag(u->machine, entry);
    bool in_scope =
        tag == DW_TAG_structure_type || tag == DW_TAG_union_type || tag == DW_TAG_enumeration_type;
    entry->logical = add_die(u->job, in_scope ? u->dwarf.root : u->hidden, tag);
    APPEND(u->job, u->queue, entry);
    return entry;
}

void list_types(struct unit_writer *u)
{
    EACH (type, u->unit->types) {
        struct type_entry *entry = new_entry(u, type);
        set_number(u->job, &entry->logical->facts, "listed", type_index);
        map_set_pointer(u->listed, type, entry);
    }
}

static bool is_fixed(const struct expr *expr)
{
    return !expr || expr->op == EXPR_CONSTANT;
}

// All that there is to a type without parts, or NULL for another. Most types are of this kind,
// and most of those are repeats.
static const char *leaf_key(struct job *job, const struct type *type)
{
    if (type->target || type->members.count || type->dimensions.count || type->picture ||
        type->tag || type->incomplete || type->lower || type->upper || type->bias ||
        !is_fixed(type->size) || !is_fixed(type->length))
        return NULL;
    const int64_t numbers[] = {
        type->kind,
        !type->size,
        expr_constant_or(type->size, 0),
        !type->length,
        type->precision,
        expr_constant_or(type->length, 0),
        type->scale,
        type->is_unsigned,
        type->complex,
        type->packed,
        type->varying,
        !type->name,
        type->encoding ? (int64_t)strlen(type->encoding) : -1,
    };
    struct buffer key = {.job = job};
    for (size_t i = 0; i < COUNT(numbers); i++)
        put_uleb(&key, (uint64_t)numbers[i] * 2 + 1); // which holds no NUL
    buffer_add_text(&key, type->encoding ? type->encoding : "");
    buffer_add_text(&key, type->name ? type->name : "");
    return buffer_text(&key);
}

struct type_entry *entry_of(struct unit_writer *u, const struct type *type)
{
    type = type ? type : &unknown_type;
    struct type_entry *entry = map_find_pointer(&u->entries, type);
    if (entry)
        return entry;
    if ((entry = map_find_pointer(u->listed, type))) {
        if (entry->owner == u && !entry->scope->parent)
            entry->scope = u->scope;
        return entry;
    }
    const char *key = map_find_pointer(&u->qualified, type) ? NULL : leaf_key(u->job, type);
    if (!key || !(entry = map_find_text(&u->leaves, key))) {
        entry = new_entry(u, type);
        if (key)
            map_set_text(&u->leaves, key, entry);
    }
    map_set_pointer(&u->entries, type, entry);
    return entry;
}

void add_size(struct unit_writer *u, struct die *die, int64_t octets, int64_t bits)
{
    add_number(u->job, die, DW_AT_byte_size, octets);
    set_unusual(u->job, &die->facts, "spare", bits_of_octets(u->w->module, octets) - bits, 0);
}

int64_t container_octets(const struct machine *machine, const struct shape *shape)
{
    // gdb shows a wider character as a number.
    if (shape->type->kind == TYPE_CHARACTER && (machine->unit_bits != 8 || shape->bits <= 8))
        return 1;
    if (machine->unit_bits == 8 && shape->bits % 8 == 0)
        return shape->bits / 8;
    return machine->unit_bits == 8 && shape->bits <= 32 ? 4 : 8;
}

static unsigned number_encoding(const struct shape *shape)
{
    if (shape->type->kind == TYPE_BOOLEAN)
        return DW_ATE_boolean;
    if (shape->type->kind == TYPE_CHARACTER)
        return DW_ATE_unsigned_char;
    if (shape->type->kind == TYPE_INTEGER && shape->type->scale)
        return shape->is_signed ? DW_ATE_signed_fixed : DW_ATE_unsigned_fixed;
    return shape->is_signed ? DW_ATE_signed : DW_ATE_unsigned;
}

void add_number_form(struct unit_writer *u, struct die *die, const struct shape *shape, int64_t bit)
{
    const struct machine *machine = u->machine;
    add_number(u->job, die, DW_AT_encoding, number_encoding(shape));
    if (shape->type->kind == TYPE_INTEGER && shape->type->scale)
        add_signed(u->job, die, DW_AT_binary_scale, -shape->type->scale);
    if (!is_plain_integer(shape)) {
        add_size(u, die, container_octets(machine, shape), shape->bits);
    } else if (bit == IN_BIT_FIELD) {
        add_size(u, die, machine->unit_bits == 8 && shape->bits <= 32 ? 4 : 8, shape->bits);
    } else {
        int64_t octets = cells_size(machine, bit + shape->bits);
        add_number(u->job, die, DW_AT_byte_size, octets);
        if (shape->bits == octets * 8)
            return;
        add_number(u->job, die, DW_AT_bit_size, shape->bits);
        add_number(u->job, die, DW_AT_data_bit_offset, dwarf_bit_offset(machine, bit));
    }
}

static void set_type_facts(struct job *job, struct value **facts, const struct type *type,
                           enum type_kind usual)
{
    set_choice(job, facts, "kind", type_kind_names, type->kind, usual);
    set_text(job, facts, "encoding", type->encoding);
    set_expr(job, facts, "size", type->size);
    set_expr(job, facts, "length", type->length);
    set_unusual(job, facts, "precision", type->precision, 0);
    set_unusual(job, facts, "scale", type->scale, 0);
    set_flag(job, facts, "unsigned", type->is_unsigned);
    set_flag(job, facts, "complex", type->complex);
    set_flag(job, facts, "packed", type->packed);
    set_flag(job, facts, "incomplete", type->incomplete);
    set_flag(job, facts, "varying", type->varying);
    set_text(job, facts, "picture", type->picture);
    set_text(job, facts, "tag", type->tag);
    set_expr(job, facts, "lower", type->lower);
    set_expr(job, facts, "upper", type->upper);
    set_unusual(job, facts, "bias", type->bias, 0);
}

struct value *type_facts(struct unit_writer *u, const struct type *type, enum type_kind usual)
{
    struct value *facts = NULL;
    set_type_facts(u->job, &facts, type, usual);
    return facts;
}

// gdb reads a type's target before the type, and only a structure stops a cycle.
static bool has_finite_targets(const struct type *type)
{
    for (int steps = 0; steps < NESTING_LIMIT; steps++, type = type->target)
        if (!type || type->kind == TYPE_RECORD || type->kind == TYPE_VARIANTS)
            return true;
    return false;
}

static struct die *target_for_gdb(struct unit_writer *u, const struct type_entry *entry)
{
    const struct type *target = entry->type->target;
    switch (entry->logical->tag) {
    case DW_TAG_pointer_type:
        return is_plain_pointer(u->machine, &entry->shape) ? memory_view(u, target, 0)
                                                           : shown_type(u, target);
    case DW_TAG_subroutine_type:
        return shown_type(u, target);
    case DW_TAG_typedef:
    case DW_TAG_set_type:
        return named_type(u, target);
    case DW_TAG_subrange_type:
        return number_view(u, entry->shape.base);
    default:
        return NULL;
    }
}

static void add_target(struct unit_writer *u, const struct type_entry *entry)
{
    const struct type *target = entry->type->target;
    if (!target)
        return;
    struct die *shown = has_finite_targets(target) ? target_for_gdb(u, entry) : NULL;
    add_reference(u->job, entry->logical, DW_AT_type, shown);
    if (!shown || (entry->type->kind == TYPE_SUBRANGE && shown != logical_type(u, target)))
        add_reference(u->job, entry->logical, DW_AT_OBJLIFT_type, logical_type(u, target));
}

// These take from `rest` the fields that they state.

static void fill_base(struct unit_writer *u, const struct type_entry *entry, struct type *rest)
{
    const struct shape *shape = &entry->shape;
    struct die *die = entry->logical;
    if (shape->scalar && shape->bits == type_bits(u->machine, entry->type)) {
        add_number_form(u, die, shape, 0);
        if (rest->kind == TYPE_INTEGER)
            rest->scale = rest->is_unsigned = false;
        return;
    }
    add_number(u->job, die, DW_AT_encoding,
               is_plain_float(u->machine, shape) ? DW_ATE_float : DW_ATE_OBJLIFT_native);
    if (rest->kind == TYPE_DECIMAL) {
        add_signed(u->job, die, DW_AT_digit_count, rest->precision);
        add_signed(u->job, die, DW_AT_decimal_scale, -rest->scale);
        rest->precision = rest->scale = 0;
    }
    add_text(u->job, die, DW_AT_picture_string, rest->picture);
    rest->picture = NULL;
}

static void fill_subrange(struct unit_writer *u, struct die *die, struct type *rest)
{
    add_bound(u, die, DW_AT_lower_bound, "lower", rest->lower);
    add_bound(u, die, DW_AT_upper_bound, "upper", rest->upper);
    if (rest->bias)
        add_signed(u->job, die, DW_AT_GNU_bias, rest->bias);
    rest->lower = rest->upper = NULL;
    rest->bias = 0;
}

static void fill_size(struct unit_writer *u, const struct type_entry *entry, struct type *rest)
{
    struct die *die = entry->logical;
    int64_t bits = type_bits(u->machine, entry->type);
    // gdb would give a pointer's size to all pointers to the same type.
    bool has_size = die->tag == DW_TAG_pointer_type
                        ? is_plain_pointer(u->machine, &entry->shape)
                        : die->tag != DW_TAG_typedef && die->tag != DW_TAG_subroutine_type;
    if (bits < 0 || !has_size)
        return;
    bool in_container = entry->shape.scalar && die->tag != DW_TAG_base_type;
    if (!find_number(die, DW_AT_byte_size))
        add_size(u, die,
                 in_container ? container_octets(u->machine, &entry->shape)
                              : cells_size(u->machine, bits),
                 bits);
    set_flag(u->job, &die->facts, "implied", !rest->size);
    rest->size = NULL;
}

static void fill_name(struct unit_writer *u, const struct type_entry *entry)
{
    struct die *die = entry->logical;
    bool needs_name = die->tag == DW_TAG_base_type || die->tag == DW_TAG_subrange_type ||
                      die->tag == DW_TAG_typedef || gdb_needs_name(u, entry->type);
    const char *own = entry->type->name, *shown = shown_name(u, entry->type);
    add_text(u->job, die, DW_AT_name, shown || !needs_name ? shown : entry->name);
    set_flag(u->job, &die->facts, "unnamed", !own && (shown || needs_name));
    set_text(u->job, &die->facts, "name", shown == own ? NULL : own);
}

static void fill_logical(struct unit_writer *u, const struct type_entry *entry)
{
    const struct type *type = entry->type;
    struct die *die = entry->logical;
    struct type rest = *type;
    u->scope = entry->scope;
    fill_name(u, entry);
    if (die->tag == DW_TAG_base_type)
        fill_base(u, entry, &rest);
    else if (type->kind == TYPE_SUBRANGE)
        fill_subrange(u, die, &rest);
    fill_size(u, entry, &rest);
    if (type->kind == TYPE_ARRAY)
        add_dimensions(u, die, &entry->shape, 0);
    else
        add_target(u, entry);
    add_flag(u->job, die, DW_AT_prototyped, type->kind == TYPE_PROCEDURE);
    if (type->kind == TYPE_RECORD || type->kind == TYPE_VARIANTS)
        add_members(u, die, type, 0);
    else
        EACH (member, type->members)
            write_variable(u, die, member, false);
    set_type_facts(u->job, &die->facts, &rest,
                   usual_type_kind(die->tag, die_number(die, DW_AT_encoding, 0)));
}

void finish_types(struct unit_writer *u)
{
    EACH (entry, u->queue)
        fill_logical(u, entry);
    u->queue.count = 0;
}
