// The rules are those of the Multics PL/I Reference Manual, under "Storage layout".
#include "readers/listing/pl1/layout.h"

#include "formats/multics/data_types.h"
#include "formats/multics/host/host.h"

#include <sys/param.h>

enum { DOUBLE = 2 * WORD, SEGMENT_BITS = WORD * SEGMENT_WORDS, MOST_MEMBERS = 20000 };
enum { DEFAULT_AREA = 1024, MOST_DIMENSIONS = 15 };

// `bits` is -1 if it is not known before run time.
struct shape {
    struct type *type;
    int64_t bits, boundary;
    bool packed;
};

// A member, as the table of names would list it.
struct placed {
    const char *name;
    int level;
    int64_t offset; // from the structure around it, or -1
    size_t parent;  // its index, from 1
    const struct type *element;
};

struct layer {
    struct job *job;
    struct program *program;
    const struct source_block *block;
    bool based; // its extents are evaluated at each use
    bool adjustable, names_extent, failed;
    LIST(struct placed) members;
};

// Moves to the comma, colon or bracket that ends the extent.
static const struct expr *read_extent(struct layer *l, struct tokens *t)
{
    struct tokens start = *t;
    int64_t value;
    if (constant_at(l->program, l->block, t, &value, &l->names_extent) && llabs(value) <= INT32_MAX)
        return expr_constant(l->job, value);
    l->adjustable = true;
    for (*t = start; !strchr(",:);", t->kind);)
        if (!skip_brackets(t))
            advance(t);
    if (!l->based || start.kind != TOKEN_NAME || token_at(start.text.end).text.at != t->text.at)
        return NULL;
    const char *name = span_text(l->job, start.text);
    const struct listed_name *variable = visible_name(l->program, name, l->block);
    if (!variable || !begins_with(variable->type, "fixed bin"))
        return NULL;
    return expr_new(l->job, (struct expr){EXPR_VALUE, .name = name});
}

static int arithmetic_code(const struct attributes *is, int64_t precision, bool packed)
{
    enum { FIXED = 1, FLOAT = 3, COMPLEX = 4, UNSIGNED_FIXED = 33, DECIMAL = 9, DECIMAL_4 = 43 };
    if (is->decimal)
        return (packed ? DECIMAL_4 : DECIMAL) + is->floating + 2 * is->complex;
    if (is->is_unsigned)
        return UNSIGNED_FIXED + (precision > WORD);
    bool is_long = precision > (is->floating ? 27 : WORD - 1);
    return (is->floating ? FLOAT : FIXED) + is_long + COMPLEX * is->complex;
}

static struct data_type arithmetic_type(struct layer *l, const struct attributes *is, bool packed)
{
    static const int defaults[2][2] = {{17, 27}, {7, 10}}; // by base, and then by scale
    int64_t precision = defaults[is->decimal][is->floating], scale = 0;
    if (is->precision) {
        struct tokens t = token_at(is->precision);
        precision = expr_constant_or(read_extent(l, &t), 0);
        if (skip_token(&t, ','))
            scale = expr_constant_or(read_extent(l, &t), 0);
    }
    return (struct data_type){arithmetic_code(is, precision, packed),
                              expr_constant(l->job, precision), scale, packed};
}

// In "(5)9v.99", the v takes no character, nor would k or a scale f(2).
static void add_picture(struct layer *l, struct type *type, const char *text)
{
    struct span picture = token_at(text).text, rest = {picture.at + 1, picture.end - 1};
    int64_t length = 0;
    if (span_length(picture) < 2 || !is_graphic(rest))
        return;
    type->picture = span_text(l->job, rest);
    for (int64_t count = 1; rest.at < rest.end && *rest.at != 'f' && length < SEGMENT_WORDS;) {
        if (take_phrase(&rest, "(") && take_number(&rest, 10, &count) && take_phrase(&rest, ")"))
            continue;
        length += rest.at < rest.end && !strchr("vk", *rest.at++) ? count : 0;
        count = 1;
    }
    type->length = expr_constant(l->job, length);
}

static struct type *element_type(struct layer *l, const struct attributes *is, int alignment)
{
    static const int codes[] = {
        [TYPE_POINTER] = 13,   [TYPE_OFFSET] = 14, [TYPE_LABEL] = 15,
        [TYPE_PROCEDURE] = 16, [TYPE_AREA] = 18,   [TYPE_BITS] = 19,
        [TYPE_STRING] = 21,    [TYPE_FILE] = 23,   [TYPE_PICTURE] = CODE_PICTURE};
    enum type_kind kind = is->kind ? is->kind : TYPE_INTEGER;
    bool string = kind == TYPE_STRING || kind == TYPE_BITS, text = string || kind == TYPE_PICTURE;
    bool packed = text ? alignment != ALIGNED && !is->varying
                       : alignment == UNALIGNED && (kind == TYPE_INTEGER || kind == TYPE_POINTER);
    struct data_type data = {codes[kind] + (string && is->varying), .packed = packed};
    if (kind == TYPE_INTEGER) {
        data = arithmetic_type(l, is, packed);
    } else if (is->length && (text || kind == TYPE_AREA)) {
        struct tokens t = token_at(is->length);
        data.size = read_extent(l, &t);
    } else {
        data.size = expr_constant(l->job, kind == TYPE_AREA ? DEFAULT_AREA : 1);
    }
    struct type *type = decode_data_type(l->job, data);
    if (kind == TYPE_PICTURE && is->picture)
        add_picture(l, type, is->picture);
    else if (kind == TYPE_PICTURE)
        type->length = data.size; // the table gives only that
    l->failed |= type->kind == TYPE_OPAQUE;
    return type;
}

static struct shape scalar_shape(struct type *type)
{
    struct shape shape = {type, type_bits(&multics_machine, type), WORD, type->packed};
    bool characters =
        type->kind == TYPE_STRING || type->kind == TYPE_PICTURE || type->kind == TYPE_DECIMAL;
    if (type->packed)
        shape.boundary = characters ? BYTE : 1;
    else if (type->kind == TYPE_AREA ||
             (!characters && type->kind != TYPE_BITS && shape.bits > WORD))
        shape.boundary = DOUBLE;
    if (!type->packed && shape.bits > 0)
        shape.bits = round_up(shape.bits, WORD);
    return shape;
}

static struct shape with_dimensions(struct layer *l, struct shape shape, const char *text)
{
    struct type *array = type_new(l->job, TYPE_ARRAY);
    array->target = shape.type;
    struct tokens t = token_at(text);
    do {
        const struct expr *lower = expr_constant(l->job, 1), *upper = read_extent(l, &t);
        if (skip_token(&t, ':')) {
            lower = upper;
            upper = read_extent(l, &t);
        }
        add_dimension(l->job, array, lower, upper);
    } while (skip_token(&t, ',') && array->dimensions.count < MOST_DIMENSIONS);
    int64_t bits = shape.bits < 0 ? -1 : round_up(shape.bits, shape.boundary);
    for (size_t i = array->dimensions.count; i-- && bits >= 0;) {
        struct dimension *dimension = array->dimensions.items[i];
        dimension->stride = expr_constant(l->job, bits);
        bool fixed =
            expr_is(dimension->lower, EXPR_CONSTANT) && expr_is(dimension->upper, EXPR_CONSTANT);
        // A based array is often declared larger than any segment.
        bits = fixed && bits <= SEGMENT_BITS
                   ? bits * MAX(0, dimension->upper->n[0] - dimension->lower->n[0] + 1)
                   : -1;
    }
    return (struct shape){array, bits > SEGMENT_BITS ? -1 : bits, shape.boundary, shape.packed};
}

static const struct declared *member_named(const struct declared *structure, struct span name,
                                           int depth)
{
    EACH (member, structure->members)
        if (span_is(name, member->name))
            return member;
    const struct declared *found = NULL;
    for (size_t i = 0; i < structure->members.count && !found && depth < NESTING_LIMIT; i++)
        found = member_named(structure->members.items[i], name, depth + 1);
    return found;
}

static const struct declared *liked(struct layer *l, const char *text)
{
    struct tokens t = token_at(text);
    const struct listed_name *name =
        visible_name(l->program, span_text(l->program->job, t.text), l->block);
    struct statement *statement;
    const struct declared *found = name ? declaration_of(l->program, name, &statement) : NULL;
    for (advance(&t); found && skip_token(&t, '.'); advance(&t))
        found = member_named(found, t.text, 0);
    return found && found->members.count ? found : NULL;
}

static struct shape shape_of(struct layer *l, const struct declared *declared, int alignment,
                             size_t index);

// `index` is that of the structure among the members, from 1, or 0 for the outermost.
static struct shape structure_shape(struct layer *l, const struct declared *declared, int alignment,
                                    size_t index)
{
    struct shape whole = {type_new(l->job, TYPE_RECORD), 0, 1, alignment != ALIGNED};
    int level = index ? l->members.items[index - 1].level + 1 : 2;
    EACH (inner, declared->members) {
        l->failed |= level > NESTING_LIMIT / 4 || l->members.count > MOST_MEMBERS;
        if (l->failed)
            break;
        APPEND(l->program->job, l->members, {inner->name, level, -1, index});
        size_t own = l->members.count;
        struct shape shape = shape_of(l, inner, alignment, own);
        struct variable *member = add_variable(l->job, &whole.type->members, VARIABLE_MEMBER,
                                               copy_text(l->job, inner->name, strlen(inner->name)));
        member->type = shape.type;
        if (whole.bits >= 0) {
            whole.bits = l->members.items[own - 1].offset = round_up(whole.bits, shape.boundary);
            member->offset = expr_constant(l->job, whole.bits);
            whole.bits = shape.bits < 0 ? -1 : whole.bits + shape.bits;
        }
        whole.boundary = MAX(whole.boundary, shape.boundary);
        whole.packed &= shape.packed;
    }
    whole.type->packed = whole.packed;
    if (!whole.packed)
        whole.boundary = MAX(whole.boundary, WORD);
    if (!whole.packed && whole.bits > 0)
        whole.bits = round_up(whole.bits, WORD);
    return whole;
}

// An alignment that a structure states holds for all inside it that state none.
static struct shape shape_of(struct layer *l, const struct declared *declared, int alignment,
                             size_t index)
{
    const struct attributes *is = &declared->is;
    alignment = is->alignment ? (int)is->alignment : alignment;
    const struct declared *model = is->like ? liked(l, is->like) : declared;
    l->failed |= !model;
    struct shape shape = model && model->members.count
                             ? structure_shape(l, model, alignment, index)
                             : scalar_shape(element_type(l, is, alignment));
    if (index)
        l->members.items[index - 1].element = shape.type;
    return is->dimensions ? with_dimensions(l, shape, is->dimensions) : shape;
}

// The table spells an element's type as PL/I does, but leaves out a length that is not constant.
static struct type *listed_type(struct job *job, struct program *program,
                                const struct listed_name *name)
{
    struct tokens t = token_at(span_text(program->job, name->type));
    struct attributes is = {.is_unsigned = name->is_unsigned};
    read_attributes(&t, &is);
    if (!is.kind)
        return type_new(job, span_is(name->type, "structure") ? TYPE_RECORD : TYPE_OPAQUE);
    is.length = is.length ? is.length : "*)";
    return element_type(&(struct layer){job, program}, &is, name->packed ? UNALIGNED : ALIGNED);
}

static bool agrees(struct program *program, const struct listed_name *name, const struct type *ours)
{
    const struct type *theirs = listed_type(program->job, program, name);
    bool same_length =
        !expr_is(theirs->length, EXPR_CONSTANT) || expr_equal(theirs->length, ours->length);
    return theirs->kind == ours->kind && theirs->varying == ours->varying && same_length &&
           theirs->precision == ours->precision && theirs->scale == ours->scale &&
           theirs->is_unsigned == ours->is_unsigned && expr_equal(theirs->size, ours->size);
}

static int64_t whole_offset(const struct layer *l, const struct placed *member)
{
    if (!member->parent || member->offset < 0)
        return member->offset;
    int64_t outer = whole_offset(l, &l->members.items[member->parent - 1]);
    return outer < 0 ? -1 : outer + member->offset;
}

static bool has_member(const struct declared *structure, const char *name)
{
    return structure->is.like ||
           member_named(structure, (struct span){name, name + strlen(name)}, 0);
}

// The table names a member's statement and place, but not always its structure.
static bool may_be_anothers(const struct statement *statement, const struct declared *own,
                            const struct listed_name *row)
{
    for (; statement; statement = statement->fellow)
        EACH (other, statement->declared)
            if (other != own && has_member(other, row->name))
                return true;
    return false;
}

static bool members_agree(const struct layer *l, const struct listed_name *name,
                          const struct declared *declared)
{
    struct program *program = l->program;
    size_t listed = 0;
    const struct listed_name *row = map_find_number(&program->rows, position_key(name->declared));
    for (; row; row = row->fellow) {
        if (row->class != name->class || row->place != name->place)
            continue;
        bool found = false;
        for (size_t i = 0; i < l->members.count && !found; i++) {
            const struct placed *member = &l->members.items[i];
            if (member->level != row->level || strcmp(member->name, row->name) != 0)
                continue;
            int64_t offset = whole_offset(l, member);
            found = (offset < 0 || offset == row->offset) && agrees(program, row, member->element);
        }
        listed += found;
        if (!found &&
            !may_be_anothers(map_find_number(&program->statements, position_key(name->declared)),
                             declared, row))
            return false;
    }
    // A default statement may have changed any member that is not listed.
    return !program->has_defaults || listed >= l->members.count;
}

// As many words as the table shows it to have.
static struct type *raw_words(struct job *job, struct program *program,
                              const struct listed_name *name)
{
    int64_t last = 0;
    const struct listed_name *row = map_find_number(&program->rows, position_key(name->declared));
    for (; row && name->place >= 0; row = row->fellow)
        if (row->class == name->class && row->place == name->place)
            last = MAX(last, MIN(row->offset, SEGMENT_BITS));
    struct type *type = type_new(job, TYPE_OPAQUE);
    type->name = name->array ? "array" : name->level ? "structure" : UNKNOWN_TYPE;
    type->size = expr_constant(job, round_up(last + 1, WORD));
    return type;
}

struct laid_out type_of_name(struct job *job, struct program *program,
                             const struct listed_name *name, const struct declared *declared,
                             const struct statement *statement)
{
    if (declared) {
        struct layer l = {job, program, statement->block, name->class == NAME_BASED};
        struct type *type = shape_of(&l, declared, ALIGNMENT_UNSTATED, 0).type;
        bool array = type->kind == TYPE_ARRAY;
        if (!l.failed && array == name->array &&
            agrees(program, name, array ? type->target : type) &&
            (!l.members.count || members_agree(&l, name, declared)))
            return (struct laid_out){type, l.adjustable, l.names_extent};
        if (!l.failed && (name->array || name->level))
            return (struct laid_out){raw_words(job, program, name), l.adjustable, l.names_extent};
    }
    struct type *type = listed_type(job, program, name);
    if (name->array || type->kind == TYPE_RECORD || type->kind == TYPE_OPAQUE)
        return (struct laid_out){raw_words(job, program, name), .names_extent = true};
    return (struct laid_out){type, type_bits(&multics_machine, type) < 0};
}

struct type *type_of_result(struct job *job, struct program *program, const char *attributes)
{
    struct layer l = {job, program};
    struct declared result = {0};
    struct tokens t = token_at(attributes);
    bool structure = t.kind == TOKEN_NUMBER;
    read_attributes(&t, &result.is);
    struct type *type = shape_of(&l, &result, ALIGNMENT_UNSTATED, 0).type;
    if (structure || l.failed || program->has_defaults)
        *type = (struct type){TYPE_OPAQUE, .name = UNKNOWN_TYPE};
    return type;
}
