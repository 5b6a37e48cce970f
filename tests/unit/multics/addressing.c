// Expected values follow decode_runtime_value.pl1 and get_runtime_address.pl1.
#include "formats/multics/tree/addressing.h"
#include "tests/unit/test.h"

// A component whose static data begins 10 words into the section.
static struct addressing component(struct job *job, bool bound)
{
    struct module *module = module_new(job, "multics", &multics_machine);
    struct unit *unit = add_unit(module, "sample");
    add_section(module, "text", SECTION_CODE)->size = WORDS(1000);
    add_section(module, "linkage", SECTION_TABLE)->size = WORDS(200);
    struct section *statics = add_section(module, "static", SECTION_DATA);
    statics->size = WORDS(100);
    add_range(job, unit, (struct range){statics, WORDS(bound ? 10 : 0), WORDS(20)});
    set_flag(job, &module->attributes, "bound", bound);
    return unit_addressing(module, unit);
}

TEST(every_encoded_value_has_its_meaning_and_comes_back)
{
    static const struct {
        uint64_t word;
        const char *meaning;
    } cases[] = {
        {0000000000021, "17"},
        {0777777777773, "-5"},
        {0400200000100, "load(frame(2, 2304), 36)"},
        {0410000000012, "load(at(\"static\", 72), 36)"},
        {0420003000160, "load(pointer(at(\"linkage\", 4032)) + 108, 36)"},
        {0430000000011, "native(\"pointer_bit_offset\", 0, 0, 9)"},
        {0440102000100, "load(pointer(frame(1, 2304)) + 72, 36)"},
        {0450002000010, "load(pointer(at(\"static\", 0)) + 72, 36)"},
        {0460402000160, "load(pointer(pointer(at(\"linkage\", 4032)) + 144) + 72, 36)"},
        {0470005000000, "load(object(180), 36)"},
        {0500000000144, "call(at(\"text\", 3600))"},
        {0510103000002, "load(argument(1, 3) + 72, 36)"},
        {0520003000002, "load(pointer(argument(0, 3)) + 72, 36)"},
        {0530001000000, "load_unsigned(descriptor(0, 1) + 12, 24)"},
        {0540001000002, "load(descriptor(0, 1) + 72, 36)"},
        {0550100000160, "native(\"controlled_size\", 1, 0, 112)"},
        {0560002000012, "native(\"controlled_descriptor\", 0, 2, 10)"},
        {0570001000012, "native(\"controlled\", 0, 1, 10)"},
    };
    struct addressing a = component(job, false);
    for (size_t i = 0; i < COUNT(cases); i++) {
        ASSERT_TEXT(expr_text(job, decode_value(&a, cases[i].word)), cases[i].meaning);
        ASSERT_NUMBER(encode_value(&a, expr_parse(job, a.module, cases[i].meaning)), cases[i].word);
    }
}

TEST(a_thunk_outside_the_text_gets_no_address_and_is_kept)
{
    struct addressing a = component(job, false);
    const struct expr *value = decode_value(&a, 0500000700000);
    ASSERT_NUMBER(value->op, EXPR_NATIVE);
    ASSERT_NUMBER(encode_value(&a, value), 0500000700000);
}

TEST(amounts_count_words_bits_bytes_halves_or_digits)
{
    static const int64_t three[] = {108, 3, 27, 54, 14};
    struct addressing a = component(job, false);
    for (enum units units = UNITS_WORD; units <= UNITS_DIGIT; units++) {
        ASSERT_NUMBER(expr_constant_or(decode_amount(&a, 3, units), -1), three[units]);
        ASSERT_NUMBER(encode_amount(&a, expr_constant(job, three[units]), units), 3);
    }
}

static struct variable placed(const struct addressing *a, enum storage_class class,
                              int64_t location)
{
    struct variable variable = {0};
    decode_place(a, (struct storage_place){class, location}, &variable);
    struct storage_place again = encode_place(a, &variable, variable.location);
    ASSERT_NUMBER(again.class, class);
    ASSERT_NUMBER(again.location, location);
    return variable;
}

TEST(every_storage_class_has_its_location_and_comes_back)
{
    static const struct {
        int class, location;
        const char *address;
        enum storage storage;
        enum variable_kind kind;
    } cases[] = {
        {1, 64, "frame(0, 2304)", STORAGE_AUTOMATIC, VARIABLE_DATA},
        {2, 64, "pointer(frame(0, 2304))", STORAGE_AUTOMATIC, VARIABLE_DATA},
        {3, 0, "unknown", STORAGE_BASED, VARIABLE_DATA},
        {4, 9, "at(\"static\", 36)", STORAGE_STATIC, VARIABLE_DATA},
        {5, 110, "pointer(at(\"linkage\", 3960))", STORAGE_EXTERNAL, VARIABLE_DATA},
        {6, 10, "pointer(at(\"static\", 72))", STORAGE_CONTROLLED, VARIABLE_DATA},
        {7, 110, "pointer(pointer(at(\"linkage\", 3960)))", STORAGE_CONTROLLED, VARIABLE_DATA},
        {8, 64, "pointer(frame(0, 2304))", STORAGE_NONE, VARIABLE_PARAMETER},
        {9, 2, "argument(0, 2)", STORAGE_NONE, VARIABLE_PARAMETER},
        {10, 0, "unknown", STORAGE_BASED, VARIABLE_DATA},
        {12, 5, "at(\"text\", 180)", STORAGE_NONE, VARIABLE_CONSTANT},
        {13, 110, "at(\"linkage\", 3960)", STORAGE_EXTERNAL, VARIABLE_DATA},
        {15, 7, "native(\"storage_class\", 15, 7, 0)", STORAGE_NONE, VARIABLE_DATA},
    };
    struct addressing a = component(job, false);
    for (size_t i = 0; i < COUNT(cases); i++) {
        struct variable variable = placed(&a, cases[i].class, cases[i].location);
        ASSERT_TEXT(expr_text(job, variable.location), cases[i].address);
        ASSERT_NUMBER(variable.storage, cases[i].storage);
        ASSERT_NUMBER(variable.kind, cases[i].kind);
    }
}

TEST(the_binder_relocates_static_but_not_controlled_variables)
{
    struct addressing a = component(job, true);
    ASSERT_TEXT(expr_text(job, placed(&a, 4, 20).location), "at(\"static\", 432)");
    ASSERT_TEXT(expr_text(job, placed(&a, 6, 10).location), "pointer(at(\"static\", 432))");
    ASSERT_NUMBER(placed(&a, 7, 110).location->op, EXPR_NATIVE);
}
