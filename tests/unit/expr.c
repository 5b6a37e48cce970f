#include "ir/model.h"
#include "ir/support/text.h"
#include "tests/unit/test.h"

static struct module *with_text(struct job *job)
{
    struct module *module = module_new(job, NULL, &multics_machine);
    add_section(module, "text", SECTION_CODE);
    return module;
}

TEST(expressions_keep_their_grouping_and_fold_their_constants)
{
    static const char *const cases[][2] = {
        {"2 + 3 * 4", "14"},
        {"( value(\"n\")+1 )*36", "(value(\"n\") + 1) * 36"},
        {"value(\"a\") - (value(\"b\") - -1)", "value(\"a\") - (value(\"b\") - -1)"},
        {"pointer(at(\"text\",72)) + 0", "pointer(at(\"text\", 72))"},
        {"address(\"q\\\"\\\\\")", "address(\"q\\\"\\\\\")"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        ASSERT_TEXT(expr_text(job, expr_parse(job, with_text(job), cases[i][0])), cases[i][1]);
}

static void parse_unclosed(void *job)
{
    expr_parse(job, with_text(job), "frame(0, 36");
}

static void parse_unknown_section(void *job)
{
    expr_parse(job, with_text(job), "at(\"data\", 0)");
}

TEST(a_mistake_in_an_expression_is_named)
{
    ASSERT_FAILS(parse_unclosed, job, "expected ')' at character 12");
    ASSERT_FAILS(parse_unknown_section, job, "no section is named \"data\"");
}

TEST(an_inner_declaration_hides_an_outer_one)
{
    struct scope *outer = add_unit(with_text(job), "unit")->scope;
    struct scope *inner = add_scope(job, outer, SCOPE_BLOCK, NULL);
    struct variable *record = add_variable(job, &outer->variables, VARIABLE_DATA, "r");
    record->type = type_new(job, TYPE_RECORD);
    struct variable *member = add_variable(job, &record->type->members, VARIABLE_MEMBER, "m");
    struct variable *hidden = add_variable(job, &outer->variables, VARIABLE_DATA, "x");
    struct variable *hiding = add_variable(job, &inner->variables, VARIABLE_DATA, "x");
    struct map index = {.job = job};
    CU_ASSERT(find_variable(&index, inner, "x") == hiding);
    CU_ASSERT(find_variable(&index, outer, "x") == hidden);
    CU_ASSERT(find_variable(&index, inner, "r.m") == member);
    CU_ASSERT(!find_variable(&index, inner, "r.x"));
}

TEST(control_characters_and_broken_text_never_reach_a_terminal)
{
    ASSERT_TEXT(printable(job, "a\033[2Jb\n"), "a\\033[2Jb\\012");
    ASSERT_TEXT(printable(job, "\xc2\x9b caf\xc3\xa9 \xff"), "\\233 caf\xc3\xa9 \\377");
}
