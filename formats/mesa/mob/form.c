#include "formats/mesa/mob/form.h"

#include "formats/mesa/mob/symbols.h"

const struct mob_form mob_forms[] = {
    {"32-bit", "written on a 32-bit host", false, false, false, false, false},
    {"16-bit", "written on a 16-bit host", true, true, true, true, false},
    {"mapped", "written on a 16-bit host and mapped to 32 bits", false, false, true, true, true},
    // The mapper provides for these too.
    {"16-bit-high-first", "written on a 16-bit host, high halves first", false, true, false, true,
     false},
    {"mapped-high-first", "written on a 16-bit host, high halves first, and mapped to 32 bits",
     false, false, false, true, true},
    {"mapped-to-16-bit", "written on a 32-bit host and mapped to 16 bits", true, true, false, false,
     true},
    {"mapped-32-bit", "written and mapped on 32-bit hosts", false, false, false, false, true},
    {0},
};

enum { HALF = 16, OFFSET_BITS = 24, UNTOUCHED_OFFSETS = 0xFF0000 };

uint32_t mob_exchange(uint32_t number)
{
    return number << HALF | number >> HALF;
}

bool mob_may_be_unmapped(const struct mob_form *form, const struct mob_field *field)
{
    return (form->exchanged || form->was_exchanged) &&
           (field->unmapped || field->role == ROLE_SLOT);
}

static bool is_exchanged(const struct mob_form *form, const struct mob_field *field, unsigned width)
{
    if (width < MOB_WORD || field->role == ROLE_PAD || field->role == ROLE_LINK ||
        field->role == ROLE_SLOT)
        return false;
    return field->unmapped ? form->was_exchanged : form->exchanged;
}

static int64_t exchange(uint64_t number)
{
    return (int64_t)((uint64_t)mob_exchange(number >> MOB_WORD) << MOB_WORD | mob_exchange(number));
}

// The low bits of the number that count addressing units, if any do.
static unsigned unit_bits(const struct mob_space *space, const struct mob_field *field,
                          uint32_t number)
{
    bool tagged;
    switch (field->role) {
    case ROLE_NAME:
        if (mob_name_table(space) == MOB_STRINGS)
            return 0;
        tagged = true;
        break;
    case ROLE_UNITS:
    case ROLE_PLACE:
        tagged = false;
        break;
    case ROLE_INDEX:
        tagged = field->table >= MOB_HASH_VECTOR;
        break;
    case ROLE_FOREIGN:
    case ROLE_TREE_LINK:
    case ROLE_STALE:
        tagged = true;
        break;
    default:
        return 0;
    }
    if (tagged)
        return unpack_mob_index(number).offset >= UNTOUCHED_OFFSETS ? 0 : OFFSET_BITS;
    return number > INT32_MAX ? 0 : MOB_WORD - 1;
}

// Doubling and halving rotate, so that even a field of rubbish comes back as it was. An offset that
// lands among the untouched ones would not be turned back, so it goes on until it leaves them.
static int64_t rotate(uint64_t number, unsigned bits, unsigned left)
{
    uint64_t part = number & low_bits(bits);
    uint64_t turned = part;
    do
        turned = (turned << left | turned >> (bits - left)) & low_bits(bits);
    while (bits == OFFSET_BITS && turned >= UNTOUCHED_OFFSETS);
    return number - part + turned;
}

int64_t mob_from_host(const struct mob_form *form, const struct mob_space *space,
                      const struct mob_field *field, unsigned width, int64_t stored)
{
    int64_t number = is_exchanged(form, field, width) ? exchange(stored) : stored;
    unsigned bits = form->in_halves ? unit_bits(space, field, number) : 0;
    if (bits)
        return rotate(number, bits, 1);
    return field->role == ROLE_INTEGER ? sign_extend(number, width) : number;
}

int64_t mob_to_host(const struct mob_form *form, const struct mob_space *space,
                    const struct mob_field *field, unsigned width, int64_t number)
{
    if (field->role == ROLE_INTEGER && number < 0 && number >= INT32_MIN)
        number = (uint32_t)number;
    if (width == MOB_WORD && (number < 0 || number > UINT32_MAX))
        return number; // for the layout to refuse
    unsigned bits = form->in_halves ? unit_bits(space, field, number) : 0;
    if (bits && field->role == ROLE_UNITS && number % 2)
        fail(space->job, "\"%s\" is an odd number of bytes, which a 16-bit host cannot hold",
             field->key);
    if (bits)
        number = rotate(number, bits, bits - 1);
    return is_exchanged(form, field, width) ? exchange(number) : number;
}
