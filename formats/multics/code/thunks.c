#include "formats/multics/code/thunks.h"

#include "formats/multics/code/instruction.h"
#include "formats/multics/object/records.h"

#include <string.h>

enum {
    ENTRY_WORDS = 5, // three instructions, and two words for the operator
    LONGEST = 400,
    MOST_TEMPORARIES = 32,
    FRAME_REGISTER = 6,
    DL_MODIFIER = 07,
    MODIFIER_BITS = 6,
};

static const uint64_t load_operators = 0700034352120; // epp2 pr7|28,*
static const uint64_t load_arguments = 0600032373520; // epp7 pr6|26,*
static const uint64_t store_result = 0700004756120;   // stq pr7|4,*

struct machine_state {
    int64_t q;
    bool known;
    struct {
        int64_t offset, value;
    } frame[MOST_TEMPORARIES];
    size_t count;
};

static bool in_frame(struct address address)
{
    return address.base == BASE_REGISTER && address.pointer_register == FRAME_REGISTER &&
           !address.indirect && !address.indexed;
}

// NULL if the thunk has not stored there.
static int64_t *temporary(struct machine_state *m, int64_t offset)
{
    for (size_t i = m->count; i--;)
        if (m->frame[i].offset == offset)
            return &m->frame[i].value;
    return NULL;
}

static bool store(struct machine_state *m, struct address address)
{
    if (!in_frame(address) || m->count == MOST_TEMPORARIES)
        return false;
    if (!temporary(m, address.offset))
        m->frame[m->count++].offset = address.offset;
    *temporary(m, address.offset) = m->q;
    return true;
}

// False for anything but an operation on Q with a number or a stored temporary.
static bool step(struct machine_state *m, uint64_t word)
{
    struct instruction instruction = decode_instruction(word);
    const char *name = instruction.opcode ? instruction.opcode->mnemonic : "";
    int64_t modifier = word & low_bits(MODIFIER_BITS), operand = unpack_halves(word).upper;
    if (!m->known && strcmp(name, "ldq") != 0)
        return false;
    if (!strcmp(name, "stq"))
        return store(m, instruction.address);
    if (!strcmp(name, "qls") || !strcmp(name, "qrs")) {
        if (modifier || instruction.address.base == BASE_REGISTER || operand >= HALF)
            return false;
        m->q = name[1] == 'l' ? m->q << operand : m->q >> operand;
        return true;
    }
    const int64_t *stored =
        in_frame(instruction.address) ? temporary(m, instruction.address.offset) : NULL;
    if (stored)
        operand = *stored;
    else if (modifier != DL_MODIFIER || instruction.address.base == BASE_REGISTER)
        return false;
    m->known = true;
    if (!strcmp(name, "ldq"))
        m->q = operand;
    else if (!strcmp(name, "adq"))
        m->q += operand;
    else if (!strcmp(name, "sbq"))
        m->q -= operand;
    else if (!strcmp(name, "anq"))
        m->q &= operand;
    else
        return !strcmp(name, "mpy") && !__builtin_mul_overflow(m->q, operand, &m->q);
    return true;
}

bool run_thunk(const struct image *text, int64_t at, int64_t *result)
{
    struct machine_state m = {0};
    if (image_unit(text, at + 1) != load_operators)
        return false;
    for (int64_t word = at + ENTRY_WORDS; word < at + LONGEST; word++) {
        if (image_unit(text, word) == load_arguments &&
            image_unit(text, word + 1) == store_result) {
            *result = m.q;
            return m.known;
        }
        // Past that limit a node would take the number for an encoded value.
        if (!step(&m, image_unit(text, word)) || m.q < 0 || m.q >> (WORD - 1))
            return false;
    }
    return false;
}
