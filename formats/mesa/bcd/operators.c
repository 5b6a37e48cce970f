// The instructions of the Mesa Processor Principles of Operation, as XDE 5.0 has them.
#include "formats/mesa/bcd/code.h"

#include <ctype.h>
#include <string.h>

// clang-format off
// Each is a name, and the forms of any operands after a space.
static const char *const primary[UINT8_MAX + 1] = {
    [0x00] = "NOOP", "LL0", "LL1", "LL2", "LL3", "LL4", "LL5", "LL6", "LL7", "LL8", "LL9", "LL10",
        "LL11", "LLB b", "LLD0", "LLD1",
    [0x10] = "LLD2", "LLD3", "LLD4", "LLD5", "LLD6", "LLD7", "LLD8", "LLD10", "LLDB b", "SL0",
        "SL1", "SL2", "SL3", "SL4", "SL5", "SL6",
    [0x20] = "SL7", "SL8", "SL9", "SL10", "SLB b", "SLD0", "SLD1", "SLD2", "SLD3", "SLD4", "SLD5",
        "SLD6", "SLD8", "PL0", "PL1", "PL2",
    [0x30] = "PL3", "PLB b", "PLD0", "PLDB b", "LG0", "LG1", "LG2", "LGB b", "LGD0", "LGD2",
        "LGDB b", "SGB b", "BNDCK", "BRK",
    [0x40] = "R0", "R1", "RB b", "RL0", "RLB b", "RD0", "RDB b", "RDL0", "RDLB b", "W0", "WB b",
        "PSB b", "WLB b", "PSLB b", "WDB b", "PSD0",
    [0x50] = "PSDB b", "WDLB b", "PSDLB b", "RLI00", "RLI01", "RLI02", "RLI03", "RLIP p", "RLILP p",
        "RLDI00", "RLDIP p", "RLDILP p", "RGIP p", "RGILP p", "WLIP p", "WLILP p",
    [0x60] = "WLDILP p", "RS b", "RLS b", "WS b", "WLS b", "R0F f", "RF bf", "RL0F f", "RLF bf",
        "RLFS", "RLIPF pf", "RLILPF pf", "W0F f", "WF bf", "PSF bf", "PS0F f",
    [0x70] = "WS0F f", "WL0F f", "WLF bf", "PSLF bf", "WLFS", "SLDB b", "SGDB b", "LLKB b",
        "RKIB b", "RKDIB b", "LKB b", "SHIFT", "SHIFTSB s",
    [0x80] = "CATCH b", "J2", "J3", "J4", "J5", "J6", "J7", "J8", "JB j", "JW k", "JEP p", "JEB j",
        "JEBB bj", "JNEP p", "JNEB j", "JNEBB bj",
    [0x90] = "JLB j", "JGEB j", "JGB j", "JLEB j", "JULB j", "JUGEB j", "JUGB j", "JULEB j", "JZ3",
        "JZ4", "JZB j", "JNZ3", "JNZ4", "JNZB j", "JDEB j", "JDNEB j",
    [0xA0] = "JIB w", "JIW w", "REC", "REC2", "DIS", "DIS2", "EXCH", "DEXCH", "DUP", "DDUP",
        "EXDIS", "NEG", "INC", "DEC", "DINC", "DBL",
    [0xB0] = "DDBL", "TRPL", "AND", "IOR", "ADDSB s", "ADD", "SUB", "DADD", "DSUB", "ADC", "ACD",
        "AL0IB b", "MUL", "DCMP", "UDCMP",
    [0xC0] = "LI0", "LI1", "LI2", "LI3", "LI4", "LI5", "LI6", "LI7", "LI8", "LI9", "LI10", "LIN1",
        "LINI", "LIB b", "LIW w", "LINB b",
    [0xD0] = "LIHB b", "LID0", "LA0", "LA1", "LA2", "LA3", "LA6", "LA8", "LAB b", "LAW w", "GA0",
        "GA1", "GAB b", "GAW w", "CAW c", "EFC0",
    [0xE0] = "EFC1", "EFC2", "EFC3", "EFC4", "EFC5", "EFC6", "EFC7", "EFC8", "EFC9", "EFC10",
        "EFC11", "EFC12", "EFCB b", "LFC c", "SFC", "RET",
    [0xF0] = "KFCB b", "ME", "MX", "BLT", "BLTL", "BLTC", "BLTCL", "LP", "ESC b", "ESCL bb",
};

// After ESC. The names of those after ESCL, which have a byte more, are not known.
static const char *const escaped[UINT8_MAX + 1] = {
    [0x02] = "MW", "MR", "NC", "BC", "REQ", "SM", "SMF", "GMF", "AF", "FF", "PI", "PO", "POR",
        "SPP",
    [0x10] = "DI", "EI", "XOR", "DAND", "DIOR", "DXOR", "ROTATE", "DSHIFT", "LINT", "JS", "RCFS",
        "RC", "UDIV", "LUDIV", "ROB", "WOB",
    [0x20] = "DSK", "XE", "XF", "LSK", "BNDCKL", "NILCK", "NILCKL", "BLTLR", "BLEL", "BLECL",
        "CKSUM", "BITBLT", "TXTBLT", "BYTBLT", "BYTBLTR", "VERSION",
    [0x30] = "DMUL", "SDIV", "SDDIV", "UDDIV",
    [0x40] = "FADD", "FSUB", "FMUL", "FDIV", "FCOMP", "FIX", "FLOAT", "FIXI", "FIXC", "FSTICKY",
        "FREM", "ROUND", "ROUNDI", "ROUNDC", "FSQRT", "FSC",
    [0x70] = "WRPSB", "WRMDS", "WRWP", "WRWDC", "WRPTC", "WRIT", "WRXTS", "WRMP", "RRPSB", "RRMDS",
        "RRWP", "RRWDC", "RRPTC", "RRIT", "RRXTS",
};
// clang-format on

enum {
    ESC = 0xF8,
    J2 = 0x81,
    J8 = 0x87,
    JZ3 = 0x98,
    JZ4,
    JNZ3 = 0x9B,
    JNZ4,
    JEP = 0x8A,
    JNEP = 0x8D
};
enum { JB = 0x88, JW, RET = 0xEF, KFCB, ESC_JS = 0x19, RAISE_ERROR = 35 };
enum { NIBBLE = 0xF, PAIR_JUMP_BIAS = 4 };

static int64_t implied_jump(unsigned code, int64_t operand)
{
    if (code >= J2 && code <= J8)
        return code - J2 + 2;
    if (code == JZ3 || code == JNZ3)
        return 3;
    if (code == JZ4 || code == JNZ4)
        return 4;
    return code == JEP || code == JNEP ? (operand & NIBBLE) + PAIR_JUMP_BIAS : 0;
}

struct bcd_instruction bcd_decode(struct bytes code, int64_t at)
{
    struct image image = image_of_bytes(code);
    unsigned opcode = image_unit(&image, at), second = image_unit(&image, at + 1);
    bool named_escape = opcode == ESC && escaped[second];
    const char *entry = named_escape ? escaped[second] : primary[opcode];
    struct bcd_instruction op = {.length = 1 + named_escape, .target = -1},
                           none = {.length = 1, .target = -1};
    if (!entry)
        return none;
    size_t letters = strcspn(entry, " ");
    memcpy(op.name, entry, letters);
    op.forms = entry + letters + (entry[letters] != 0);
    for (size_t i = 0; op.forms[i]; i++) {
        unsigned bits = strchr("wkc", op.forms[i]) ? 16 : 8;
        uint64_t operand = image_get(&image, (at + op.length) * 8, bits);
        op.operands[i] = strchr("sjk", op.forms[i]) ? sign_extend(operand, bits) : (int64_t)operand;
        op.length += bits / 8;
        if (strchr("jk", op.forms[i]))
            op.target = at + op.operands[i];
    }
    if (implied_jump(opcode, op.operands[0]))
        op.target = at + implied_jump(opcode, op.operands[0]);
    op.ends = opcode == RET || (opcode >= J2 && opcode <= JW) ||
              (opcode == ESC && second == ESC_JS) || (opcode == KFCB && second == RAISE_ERROR);
    return at + op.length <= (int64_t)code.size ? op : none;
}

int64_t bcd_number_after(const struct bcd_instruction *instruction, const char *stem)
{
    size_t length = strlen(stem);
    if (strncmp(instruction->name, stem, length) != 0)
        return -1;
    const char *rest = instruction->name + length;
    if (isdigit((unsigned char)*rest) && !rest[strspn(rest, "0123456789")])
        return strtoll(rest, NULL, 10);
    return same_text(rest, "B") || same_text(rest, "W") ? instruction->operands[0] : -1;
}
