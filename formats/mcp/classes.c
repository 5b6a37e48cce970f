#include "formats/mcp/classes.h"
#include "formats/mcp/keys.h"

#include <inttypes.h>
#include <string.h>

#define ENTRY(title, holds, span)                                                                  \
    {                                                                                              \
        .name = title, .contents = CONTENTS_##holds, .length = LENGTH_##span                       \
    }
#define FIELDS(title, record, span)                                                                \
    {                                                                                              \
        .name = title, .contents = CONTENTS_FIELDS, .length = LENGTH_##span,                       \
        .fields = &record##_layout                                                                 \
    }
#define ITEM(title, type, kind, holds)                                                             \
    {                                                                                              \
        title, CONTENTS_TREE, LENGTH_N, NULL, NULL, type, TYPE_##kind, ELEMENT_##holds             \
    }

#define PARTS(title, holds, list)                                                                  \
    {                                                                                              \
        .name = title, .contents = CONTENTS_##holds, .parts = list                                 \
    }

static const struct part checking_code[] = {{KEY_address_couple, PART_COUPLE},
                                            {KEY_mpcw, PART_POINTER},
                                            {KEY_first_executable, PART_POINTER},
                                            {0}};
static const struct part structure_group[] = {{KEY_structure_name, PART_NAME},
                                              {KEY_structure, PART_INTEGER},
                                              {KEY_address_couple, PART_COUPLE},
                                              {0}};
static const struct part stack_pointer[] = {{KEY_pointer, PART_STACK_POINTER}, {0}};
static const struct part counted_code[] = {
    {KEY_pointer, PART_POINTER}, {KEY_syllables, PART_INTEGER}, {0}};
static const struct part binder_match[] = {
    {KEY_option, PART_STRING}, {KEY_match, PART_STRING}, {0}};

const char *const mcp_memory_models[] = {"Tiny", "Small", "Large", "Huge", NULL};

// The spec has no subclass 68, and leaves 115 to 117 blank.
static const struct mcp_class subclasses[SC_LAST + 1] = {
    [1] = ENTRY("identifier", STANDARD_NAME, N),
    [2] = ENTRY("address couple list", COUPLES, N),
    [3] = ENTRY("parameter list", TREE, N),
    [4] = ENTRY("global directory", TREE, N),
    [5] = ENTRY("D[1] reference list", REFERENCES, N),
    [6] = ENTRY("global reference list", REFERENCES, N),
    [7] = ENTRY("reference to LT48", POINTERS, N_IS_1),
    [8] = ENTRY("list of segments", INTEGERS, N),
    [9] = ENTRY("parameter count", INTEGERS, N_IS_1),
    [10] = ENTRY("explicit file identifier", STANDARD_NAME, N),
    [11] = ENTRY("own directory", TREE, N),
    [12] = ENTRY("own reference list", REFERENCES, N),
    [13] = ENTRY("D[2] stack building code array", LOCATOR, N),
    [14] = ENTRY("make array descriptor pointers", POINTERS, N),
    [15] = ENTRY("number of dimensions", INTEGERS, N_IS_1),
    [16] = ENTRY("dimension size list", INTEGERS, N),
    [17] = ENTRY("value array descriptor index", INTEGERS, N_IS_1),
    [18] = ENTRY("end of D[2] code", POINTERS, N_IS_1),
    [19] = ENTRY("first executable code", POINTERS, N_IS_1),
    [20] = ENTRY("subscripted variable pointer", POINTERS, N),
    [21] = ENTRY("global stack size", INTEGERS, N),
    [22] = ENTRY("array length", INTEGERS, N),
    [23] = ENTRY("LT48 for common block length", POINTERS, N),
    [24] = ENTRY("references to double and complex items in common block", WORDS, N),
    [25] = ENTRY("block exit pointer", POINTERS, N_IS_1),
    [26] = ENTRY("intrinsic special information", WORDS, N),
    [27] = ENTRY("number of dimensions without lower bounds", INTEGERS, N_IS_1),
    [28] = ENTRY("initial value", WORDS, N),
    [29] = ENTRY("code copying locations", WORDS, N),
    [30] = ENTRY("hex references to owns", POINTERS, N),
    [31] = ENTRY("BCL references to owns", POINTERS, N),
    [32] = ENTRY("EBCDIC references to owns", POINTERS, N),
    [33] = ENTRY("local directory", TREE, N),
    [34] = ENTRY("procedure directory", LOCATOR, 1),
    [35] = ENTRY("number of address couples", INTEGERS, N),
    [36] = PARTS("checking code for formal procedure", PARTS, checking_code),
    [37] = ENTRY("extra segments for controlled variables", WORDS, N),
    [38] = ENTRY("initial code SCW and number of stack cells", WORDS, N),
    [39] = ENTRY("timestamp for database", WORDS, N),
    [40] = ENTRY("first address couple of SIB for database", COUPLES, N),
    [41] = PARTS("structure groups for database", GROUPS, structure_group),
    [42] = ENTRY("level 2 software control word image", WORDS, N),
    [43] = ENTRY("level 2 epilog, exception or statistics PCW image", WORDS, N),
    [44] = ENTRY("pointer to LT48 for epilog or exception PCW", POINTERS, N),
    [45] = ENTRY("transaction base timestamps", WORDS, N),
    [46] = ENTRY("transaction base formats and subformats invoked", WORDS, N),
    [47] = ENTRY("transaction base format", WORDS, N),
    [48] = ENTRY("transaction base subformat", WORDS, N),
    [49] = ENTRY("transaction base of transaction record", WORDS, N),
    [50] = ENTRY("compiler info word", WORDS, N),
    [51] = ENTRY("library template attributes", WORDS, N),
    [52] = ENTRY("data dictionary invocation directory", WORDS, N),
    [53] = ENTRY("data dictionary usage directory", WORDS, N),
    [54] = ENTRY("library entrypoint name and type description", SIMPLE_NAME, N),
    [55] = ENTRY("library name", SIMPLE_NAME, N),
    [56] = ENTRY("length of DM temporary array", INTEGERS, N),
    [57] = ENTRY("pointers to LT48 for DM temporary array", POINTERS, N),
    [58] = ENTRY("output message array information", WORDS, N),
    [59] = ENTRY("critical block indicators", WORDS, N),
    [60] = ENTRY("pointer to critical block indicator", POINTERS, N),
    [61] = ENTRY("pointer to LT48 for array descriptor", POINTERS, N),
    [62] = ENTRY("pointer to LT48 for array length", POINTERS, N),
    [63] = ENTRY("pointer to LT48 for output message array", POINTERS, N),
    [64] = ENTRY("PCW for Fortran77 initialization procedure", POINTERS, N),
    [65] = ENTRY("output message array LT48 list", MESSAGE_ARRAY, N_AND_NAME),
    [66] = ENTRY("Fortran77 fix up code for parameters", WORDS, N),
    [67] = FIELDS("D[1] offset of saved query text", d1_offset, N_IS_1),
    [69] = ENTRY("SIM query code addresses", WORDS, N),
    [70] = ENTRY("SIM qualifying identifier", WORDS, N),
    [71] = ENTRY("SIM query driver template", WORDS, N),
    [72] = ENTRY("SIM query driver template indices", WORDS, N),
    [73] = ENTRY("pointer to LT48 for Fortran77 heap vector offset", POINTERS, N),
    [74] = ENTRY("SDF form record library description", LOCATOR, N),
    [75] = ENTRY("slice heap words for item", INTEGERS, N),
    [76] = ENTRY("pointer to LT48 for previous heap address variable", POINTERS, N),
    [77] = ENTRY("pointer to LT48 for words previously stacked", POINTERS, N),
    [78] = PARTS("pointer to LT48 for software stack words less the host's", PARTS, stack_pointer),
    [79] = PARTS("pointer to LT48 for total software stack words", PARTS, stack_pointer),
    [80] = FIELDS("slice heap item access", heap_access, N),
    [81] = ENTRY("pointer to ZERO for double slice heap item", POINTERS, N),
    [82] = PARTS("pointer to slice heap preamble code", PARTS, counted_code),
    [83] = PARTS("pointer to call on Make_2D_Heap", PARTS, counted_code),
    [84] = ENTRY("slice memory model", INTEGERS, N),
    [85] = ENTRY("slice heap row size", INTEGERS, N),
    [86] = ENTRY("slice number of address procedures", INTEGERS, N),
    [87] = ENTRY("slice procedure address", WORDS, N),
    [88] = ENTRY("slice LT16 pointer to procedure address", POINTERS, N),
    [89] = ENTRY("slice number of calls to procedure via address", INTEGERS, N),
    [90] = ENTRY("slice formal call information", WORDS, N),
    [91] = ENTRY("slice formal call number", INTEGERS, N),
    [92] = ENTRY("slice formal call index", INTEGERS, N),
    [93] = ENTRY("slice LT16 pointer to formal call number", POINTERS, N),
    [94] = ENTRY("slice code pointer to ISOL or BSET", POINTERS, N),
    [95] = ENTRY("slice LT48 call to formal call index", WORDS, N),
    [96] = ENTRY("slice LT16 pointer to routine argument stride", POINTERS, N),
    [97] = ENTRY("slice routine argument index location", WORDS, N),
    [98] = ENTRY("slice routine argument table location", WORDS, N),
    [99] = ENTRY("slice check table id", WORDS, N),
    [100] = ENTRY("slice SIRW table id", WORDS, N),
    [101] = ENTRY("slice SIRW table initialization", WORDS, N),
    [102] = ENTRY("slice branch locations in D[2] stack building code", WORDS, N),
    [103] = ENTRY("slice branch locations in D[2] initialization code", WORDS, N),
    [104] = ENTRY("slice branch to start D[2] initialization", WORDS, N),
    [105] = ENTRY("slice copy of heap address variable", WORDS, N),
    [106] = ENTRY("slice TADS procedure number", INTEGERS, N),
    [107] = ENTRY("slice TADS procedure number reference", WORDS, N),
    [108] = ENTRY("slice TADS last procedure number", INTEGERS, N),
    [109] = ENTRY("slice concurrent execution option", WORDS, N),
    [110] = ENTRY("statistics epilog", POINTERS, N),
    [111] = ENTRY("slice double alignment option", WORDS, N),
    [112] = ENTRY("FARHEAP(STACKSIZE) option", INTEGERS, N_IS_1),
    [113] = ENTRY("pointer to LT48 for maximum FARHEAP(STACKSIZE)", POINTERS, N),
    [114] = PARTS("BINDER_MATCH option", PARTS, binder_match),
    [118] = ENTRY("structure or connection block type", WORDS, N),
    [119] = ENTRY("pointer to LT48 for connection library or structure block", POINTERS, N),
    [120] = FIELDS("operand access", operand_access, N_IS_1),
    [121] = ENTRY("bind large program", INTEGERS, N_IS_1),
    [122] = ENTRY("TADS resource", INTEGERS, N_IS_1),
    [123] = ENTRY("D[2] stack building code segments", INTEGERS, N),
};

// The spec leaves classes 74, 96 and 98 blank.
static const struct mcp_class classes[UC_LAST + 1] = {
    [2] = ITEM("48-bit operand", "operand_48", FLOAT, SINGLE),
    [4] = ITEM("96-bit operand", "operand_96", FLOAT, DOUBLE),
    [6] = ITEM("single unindexed data descriptor", "single_descriptor", DESCRIPTOR, SINGLE),
    [8] = ITEM("single indexed data descriptor", "single_indexed_descriptor", DESCRIPTOR, SINGLE),
    [10] = ITEM("double unindexed data descriptor", "double_descriptor", DESCRIPTOR, DOUBLE),
    [12] = ITEM("double indexed data descriptor", "double_indexed_descriptor", DESCRIPTOR, DOUBLE),
    [14] = ITEM("unindexed string descriptor", "string_descriptor", DESCRIPTOR, CHARACTER),
    [16] = ITEM("indexed string descriptor", "string_indexed_descriptor", DESCRIPTOR, CHARACTER),
    [18] = ITEM("untyped procedure", "subroutine", PROCEDURE, NONE),
    [20] = ITEM("typed procedure", "function", PROCEDURE, SINGLE),
    [22] = ITEM("file", "file", FILE, NONE),
    [24] = ITEM("task", "task", OPAQUE, NONE),
    [26] = ITEM("pair of data descriptors", "descriptor_pair", OPAQUE, NONE),
    [28] = ITEM("interrupt", "interrupt", OPAQUE, NONE),
    [30] = ITEM("message", "message", OPAQUE, NONE),
    [32] = ITEM("queue", "queue", OPAQUE, NONE),
    [34] = ITEM("intrinsic subroutine", "intrinsic_subroutine", PROCEDURE, NONE),
    [36] = ITEM("intrinsic function", "intrinsic_function", PROCEDURE, SINGLE),
    [38] = ITEM("PL/I variable", "pl1_variable", OPAQUE, NONE),
    [40] = ITEM("database", "database", OPAQUE, NONE),
    [42] = ITEM("string variable", "string_variable", STRING, STRING),
    [44] = ITEM("string variable array", "string_variable_array", DESCRIPTOR, STRING),
    [46] = ITEM("string procedure", "string_procedure", PROCEDURE, STRING),
    [48] = ITEM("alternative item group", "alternative_item_group", OPAQUE, NONE),
    [50] = ITEM("data dictionary description", "data_dictionary_description", OPAQUE, NONE),
    [52] = ITEM("transaction base", "transaction_base", OPAQUE, NONE),
    [54] = ITEM("library", "library", OPAQUE, NONE),
    [56] = ITEM("library entrypoint", "library_entrypoint", PROCEDURE, IF_TYPED),
    [58] = ITEM("exported subroutine or function", "exported_procedure", PROCEDURE, IF_TYPED),
    [60] = ITEM("by-calling subroutine or function", "by_calling_procedure", PROCEDURE, IF_TYPED),
    [62] =
        ITEM("Fortran77 double precision function", "fortran77_double_function", PROCEDURE, DOUBLE),
    [64] = ITEM("Fortran77 heap vector", "fortran77_heap_vector", OPAQUE, NONE),
    [66] = ITEM("COBOL CD", "cobol_cd", OPAQUE, NONE),
    [68] = ITEM("interlock", "interlock", OPAQUE, NONE),
    [70] = ITEM("SIM entity reference", "sim_entity_reference", OPAQUE, NONE),
    [72] = ITEM("SIM query variable", "sim_query_variable", OPAQUE, NONE),
    [76] = ITEM("single item in slice 1xD heap", "single_in_1d_heap", OPAQUE, NONE),
    [78] = ITEM("double item in slice 1xD heap", "double_in_1d_heap", OPAQUE, NONE),
    [80] = ITEM("hex item in slice 1xD heap", "hex_in_1d_heap", OPAQUE, NONE),
    [82] = ITEM("EBCDIC item in slice 1xD heap", "ebcdic_in_1d_heap", OPAQUE, NONE),
    [84] = ITEM("single item in slice 2xD heap", "single_in_2d_heap", OPAQUE, NONE),
    [86] = ITEM("double item in slice 2xD heap", "double_in_2d_heap", OPAQUE, NONE),
    [88] = ITEM("hex item in slice 2xD heap", "hex_in_2d_heap", OPAQUE, NONE),
    [90] = ITEM("EBCDIC item in slice 2xD heap", "ebcdic_in_2d_heap", OPAQUE, NONE),
    [92] = ITEM("structure or connection block item", "structure_block_item", OPAQUE, NONE),
    [94] = ITEM("global directory block", "global_directory_block", OPAQUE, NONE),
    [100] = ENTRY("internal to Binder", WORDS, N),
};

const struct mcp_class *mcp_class(int64_t universal_class, int64_t subclass)
{
    static const struct mcp_class unlisted = {0};
    if (universal_class == UC_INFO)
        return subclass >= 0 && subclass <= SC_LAST ? &subclasses[subclass] : &unlisted;
    int64_t even = by_value(universal_class);
    return even >= 0 && even <= UC_LAST ? &classes[even] : &unlisted;
}

const char *mcp_entry_title(struct job *job, int64_t universal_class, int64_t subclass)
{
    const char *name = mcp_class(universal_class, subclass)->name;
    return format_text(job, "%s (%" PRId64 ",%" PRId64 ")", name ? name : "unlisted entry",
                       universal_class, subclass);
}

static int64_t index_named(const struct mcp_class *table, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (table[i].name && !strcmp(table[i].name, name))
            return (int64_t)i;
    return 0;
}

bool mcp_class_named(const char *name, struct keyword *keyword)
{
    keyword->subclass = index_named(subclasses, COUNT(subclasses), name);
    keyword->universal_class =
        keyword->subclass ? UC_INFO : index_named(classes, COUNT(classes), name);
    return keyword->subclass || keyword->universal_class;
}
