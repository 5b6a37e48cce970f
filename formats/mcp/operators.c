#include "formats/mcp/operators.h"

enum { NAME_ROOM = 5, COLUMNS = 16, FIRST_NAMC = 0x40, FIRST_OTHER = 0x80, COUPLE_BITS = 14 };

#define BRANCH(F) F(syllable, 0, 3, UNSIGNED) F(word, 3, 13, UNSIGNED)
RECORD(branch, "branch address", 16, BRANCH)

// Each table has a row for each first hexadecimal digit of a code.
typedef const char operator_table[COLUMNS][COLUMNS][NAME_ROOM];

// clang-format off
static operator_table primary = {
    [0x8] = {"ADD",  "SUBT", "MULT", "DIVD", "IDIV", "RDIV", "NTIA", "NTGR",
             "LESS", "GREQ", "GRTR", "LSEQ", "EQUL", "NEQL", "CHSN", "MULX"},
    [0x9] = {"LAND", "LOR",  "LNOT", "LEQV", "SAME", "",     "BSET", "DBST",
             "FLTR", "DFTR", "ISOL", "DISO", "INSR", "DINS", "BRST", "DBRS"},
    [0xA] = {"BRFL", "BRTR", "BRUN", "EXIT", "STBR", "NXLN", "INDX", "RETN",
             "DBFL", "DBTR", "DBUN", "ENTR", "EVAL", "NXLV", "MKST", "STFF"},
    [0xB] = {"ZERO", "ONE",  "LT8",  "LT16", "PUSH", "DLET", "EXCH", "DUPL",
             "STOD", "STON", "OVRD", "OVRN", "",     "LOAD", "LT48", "MPCW"},
    [0xC] = {"SCLF", "DSLF", "SCRT", "DSRT", "SCRS", "DSRS", "SCRF", "DSRF",
             "SCRR", "DSRR", "ICVD", "ICVU", "SNGT", "SNGL", "XTND", "IMKS"},
    [0xD] = {"TEED", "PACD", "EXSD", "TWSD", "TWOD", "SISO", "SXSN", "ROFF",
             "TEEU", "PACU", "EXSU", "TWSU", "TWOU", "EXPU", "RTFF", "HALT"},
    [0xE] = {"TLSD", "TGED", "TGTD", "TLED", "TEQD", "TNED", "TUND", "",
             "TLSU", "TGEU", "TGTU", "TLEU", "TEQU", "TNEU", "TUNU", ""},
    [0xF] = {"CLSD", "CGED", "CGTD", "CLED", "CEQD", "CNED", "",     "",
             "CLSU", "CGEU", "CGTU", "CLEU", "CEQU", "CNEU", "NOOP", "NVLD"},
};

// NTGD is left out, since the sources disagree about its code.
static operator_table variant = {
    [0x4] = {"",     "",     "JOIN", "SPLT", "IDLE", "SINT", "EEXI", "DEXI",
             "",     "",     "SCNI", "SCNO", "",     "",     "WHOI", "HEYU"},
    [0x8] = {[0x5] = "OCRX", [0xB] = "LOG2"},
    [0xA] = {[0xD] = "IRWL", "PCWL", "MVST"},
    [0xB] = {"",     "",     "",     "",     "STAG", "RTAG", "RSUP", "RSDN",
             "RPRR", "SPRR", "RDLK", "CBON", "LODT", "LLLU", "SRCH", ""},
    [0xD] = {"USND", "UABD", "TWFD", "TWTD", "SWFD", "SWTD", "",     "TRNS",
             "USNU", "UABU", "TWFU", "TWTU", "SWFU", "SWTU", "",     "HALT"},
    [0xF] = {"SLSD", "SGED", "SGTD", "SLED", "SEQD", "SNED", "",     "",
             "SLSU", "SGEU", "SGTU", "SLEU", "SEQU", "SNEU", "NOOP", "NVLD"},
};

static operator_table edit = {
    [0xD] = {"MINS", "MFLT", "SFSC", "SRSC", "RSTF", "ENDF", "MVNU", "MCHR",
             "INOP", "INSG", "SFDC", "SRDC", "INSU", "INSC", "ENDE", "HALT"},
    [0xF] = {[0xE] = "NOOP", "NVLD"},
};

// The characters after each edit operator, where it stands alone and so has no count.
static const uint8_t edit_characters[256] = {[0xD0] = 1, [0xD1] = 3, [0xD5] = 2, [0xD9] = 2, [0xDC] = 1, [0xDD] = 2};

// The primary operators that have an operand, or that do more than pass control on.
static const struct {
    enum operand_form form;
    uint8_t syllables;
    enum effect effect;
} kinds[256] = {
    [0x96] = {NUMBER_OPERAND, 1},             [0x9E] = {NUMBER_OPERAND, 1},
    [0x98] = {FIELD_OPERAND, 3},              [0x9A] = {FIELD_OPERAND, 2},
    [0x9C] = {FIELD_OPERAND, 2},
    [0xA0] = {BRANCH_OPERAND, 2, MAY_BRANCH}, [0xA1] = {BRANCH_OPERAND, 2, MAY_BRANCH},
    [0xA2] = {BRANCH_OPERAND, 2, BRANCHES},   [0xA4] = {BRANCH_OPERAND, 2, MAY_BRANCH},
    [0xA3] = {.effect = RETURNS},             [0xA7] = {.effect = RETURNS},
    [0xA8] = {.effect = MAY_BRANCH_ANYWHERE}, [0xA9] = {.effect = MAY_BRANCH_ANYWHERE},
    [0xAA] = {.effect = BRANCHES_ANYWHERE},
    [0xB2] = {NUMBER_OPERAND, 1},             [0xB3] = {NUMBER_OPERAND, 2},
    [0xBE] = {WORD_OPERAND},                  [0xBF] = {WORD_OPERAND},
    [0xC0] = {NUMBER_OPERAND, 1},             [0xC2] = {NUMBER_OPERAND, 1},
    [0xC4] = {NUMBER_OPERAND, 1},             [0xC6] = {NUMBER_OPERAND, 1},
    [0xC8] = {NUMBER_OPERAND, 1},
    [0xD2] = {.effect = STARTS_EDIT},         [0xDA] = {.effect = STARTS_EDIT},
    [0xDD] = {.effect = STARTS_EDIT},
};
// clang-format on

static uint64_t syllables_at(const struct image *code, int64_t at, int64_t count)
{
    return image_get(code, at * SYLLABLE_BITS, count * SYLLABLE_BITS);
}

static const char *name_in(operator_table table, int64_t code)
{
    const char *name = table[code / COLUMNS][code % COLUMNS];
    return *name ? name : NULL;
}

struct mcp_operator mcp_operator_at(const struct image *code, int64_t at, bool edit_mode)
{
    int64_t first = syllables_at(code, at, 1), size = image_bits(code) / SYLLABLE_BITS;
    struct mcp_operator op = {name_in(edit_mode ? edit : primary, first), first, .length = 1};
    if (edit_mode) {
        op.form = edit_characters[first] ? EDIT_OPERAND : NO_OPERAND;
        op.length += edit_characters[first];
    } else if (first < FIRST_OTHER) {
        op = (struct mcp_operator){first < FIRST_NAMC ? "VALC" : "NAMC", first, COUPLE_OPERAND,
                                   .length = 2};
    } else if (first == VARI) {
        op = (struct mcp_operator){name_in(variant, syllables_at(code, at + 1, 1)), first,
                                   .length = 2};
    } else {
        op.form = kinds[first].form;
        op.effect = kinds[first].effect;
        op.length += kinds[first].syllables;
    }
    op.operand = syllables_at(code, at + 1, op.length - 1);
    op.end = at + op.length;
    if (op.form == COUPLE_OPERAND)
        op.operand = syllables_at(code, at, op.length) & low_bits(COUPLE_BITS);
    if (op.form == BRANCH_OPERAND) {
        struct branch target = unpack_branch(op.operand);
        op.operand = target.word * WORD_SYLLABLES + target.syllable;
        op.name = target.syllable < WORD_SYLLABLES ? op.name : NULL;
    }
    if (op.form == WORD_OPERAND) {
        op.end = round_up(op.end, WORD_SYLLABLES) + WORD_SYLLABLES;
        op.operand = syllables_at(code, op.end - WORD_SYLLABLES, WORD_SYLLABLES);
    }
    return op.end <= size ? op : (struct mcp_operator){NULL, first, .length = 1, .end = at + 1};
}

// The level's bits come first, reversed.
struct address_couple mcp_couple_of(uint64_t operand, int64_t running_level)
{
    struct address_couple couple = {0};
    unsigned bits = 0;
    do {
        couple.lex_level |= (int64_t)(operand >> (COUPLE_BITS - 1 - bits) & 1) << bits;
    } while (running_level >> ++bits && bits < COUPLE_BITS);
    couple.displacement = operand & low_bits(COUPLE_BITS - bits);
    return couple;
}

bool mcp_follows_mpcw(const struct image *code, size_t word)
{
    int64_t at = (int64_t)word * WORD_SYLLABLES - 1;
    while (at > 0 && at % WORD_SYLLABLES && syllables_at(code, at, 1) == NVLD)
        at--;
    return syllables_at(code, at, 1) == MPCW;
}
