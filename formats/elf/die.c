#include "formats/elf/die.h"

struct die *add_die(struct job *job, struct die *parent, unsigned tag)
{
    struct die *die = SCRATCH(job, struct die);
    die->tag = tag;
    die->root = parent ? parent->root : die;
    if (parent) {
        *(parent->last ? &parent->last->next : &parent->first) = die;
        parent->last = die;
    }
    return die;
}

struct attribute *add_attribute(struct job *job, struct die *die, unsigned name,
                                enum attribute_class class)
{
    struct attribute *attribute = SCRATCH(job, struct attribute);
    *attribute = (struct attribute){.name = name, .class = class, .next = die->attributes};
    return die->attributes = attribute;
}

void add_number(struct job *job, struct die *die, unsigned name, int64_t number)
{
    add_attribute(job, die, name, CLASS_UNSIGNED)->number = number;
}

void add_signed(struct job *job, struct die *die, unsigned name, int64_t number)
{
    add_attribute(job, die, name, CLASS_SIGNED)->number = number;
}

void add_flag(struct job *job, struct die *die, unsigned name, bool flag)
{
    if (flag)
        add_attribute(job, die, name, CLASS_FLAG)->number = 1;
}

void add_text(struct job *job, struct die *die, unsigned name, const char *text)
{
    if (text)
        add_attribute(job, die, name, CLASS_TEXT)->text = text;
}

void add_reference(struct job *job, struct die *die, unsigned name, struct die *target)
{
    if (target)
        add_attribute(job, die, name, CLASS_REFERENCE)->die = target;
}

const struct attribute *find_attribute(const struct die *die, unsigned name,
                                       enum attribute_class class)
{
    const struct attribute *attribute = die->attributes;
    while (attribute && (attribute->name != name || attribute->class != class))
        attribute = attribute->next;
    return attribute;
}

const struct attribute *find_number(const struct die *die, unsigned name)
{
    const struct attribute *attribute = find_attribute(die, name, CLASS_UNSIGNED);
    return attribute ? attribute : find_attribute(die, name, CLASS_SIGNED);
}

int64_t die_number(const struct die *die, unsigned name, int64_t fallback)
{
    const struct attribute *attribute = find_number(die, name);
    return attribute ? attribute->number : fallback;
}

bool die_flag(const struct die *die, unsigned name)
{
    const struct attribute *attribute = find_attribute(die, name, CLASS_FLAG);
    return attribute && attribute->number;
}

const char *die_text(const struct die *die, unsigned name)
{
    const struct attribute *attribute = find_attribute(die, name, CLASS_TEXT);
    return attribute ? attribute->text : NULL;
}

struct die *die_reference(const struct die *die, unsigned name)
{
    const struct attribute *attribute = find_attribute(die, name, CLASS_REFERENCE);
    return attribute ? attribute->die : NULL;
}

enum { LEB_BITS = 7, LEB_MORE = 0x80, LEB_DIGIT = 0x7f, LEB_SIGN = 0x40 };

void put_uleb(struct buffer *out, uint64_t number)
{
    for (; number > LEB_DIGIT; number >>= LEB_BITS)
        *buffer_extend(out, 1) = LEB_MORE | (number & LEB_DIGIT);
    *buffer_extend(out, 1) = number;
}

void put_sleb(struct buffer *out, int64_t number)
{
    for (; number >= LEB_SIGN || number < -LEB_SIGN; number >>= LEB_BITS)
        *buffer_extend(out, 1) = LEB_MORE | (number & LEB_DIGIT);
    *buffer_extend(out, 1) = number & LEB_DIGIT;
}

void put_fixed(struct buffer *out, uint64_t number, size_t octets)
{
    uint8_t *field = buffer_extend(out, octets);
    for (; octets; number >>= 8)
        field[--octets] = number;
}

struct bytes take_bytes(struct job *job, struct bytes *rest, size_t size)
{
    if (rest->size < size)
        fail(job, "DWARF: a field runs past the end of its block or section");
    struct bytes taken = {rest->data, size};
    if (size)
        *rest = (struct bytes){rest->data + size, rest->size - size};
    return taken;
}

uint64_t take_fixed(struct job *job, struct bytes *rest, size_t octets)
{
    struct bytes field = take_bytes(job, rest, octets);
    uint64_t number = 0;
    for (size_t i = 0; i < octets; i++)
        number = number << 8 | field.data[i];
    return number;
}

static uint64_t take_leb(struct job *job, struct bytes *rest, unsigned *width)
{
    uint64_t number = 0, octet;
    do {
        if (*width >= 64)
            fail(job, "a number has more than 64 bits");
        octet = take_fixed(job, rest, 1);
        number |= (octet & LEB_DIGIT) << *width;
        *width += LEB_BITS;
    } while (octet & LEB_MORE);
    return number;
}

uint64_t take_uleb(struct job *job, struct bytes *rest)
{
    return take_leb(job, rest, &(unsigned){0});
}

int64_t take_sleb(struct job *job, struct bytes *rest)
{
    unsigned width = 0;
    uint64_t number = take_leb(job, rest, &width);
    return sign_extend(number, width < 64 ? width : 64);
}
