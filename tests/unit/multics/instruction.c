// The expected texts are in the notation of the PL/I and ALM listings, and most are from them.
#include "formats/multics/code/instruction.h"
#include "formats/multics/code/operators.h"
#include "tests/unit/test.h"

static const char *joined(struct job *job, struct word_text text)
{
    return format_text(job, "%s %s", text.mnemonic, text.operands);
}

static const char *text_of(struct job *job, uint64_t word)
{
    struct instruction instruction = decode_instruction(word);
    return instruction.opcode ? joined(job, instruction_text(job, &instruction)) : "none";
}

static const char *operand_of(struct job *job, uint64_t first, unsigned index, uint64_t word)
{
    struct instruction instruction = decode_instruction(first);
    REQUIRE(index < instruction.operand_words);
    return joined(job, operand_text(job, &instruction, index, word));
}

TEST(an_address_is_decimal_and_signed_unless_it_is_the_operand)
{
    ASSERT_TEXT(text_of(job, 0000620627000), "eax7 400");
    ASSERT_TEXT(text_of(job, 0777762237004), "ldaq -14,ic");
    ASSERT_TEXT(text_of(job, 0400000315007), "cana 131072,dl");
    ASSERT_TEXT(text_of(job, 0777777235003), "lda 262143,du");
    ASSERT_TEXT(text_of(job, 0377776275111), "ora pr3|-2,1");
}

TEST(every_kind_of_modifier_has_its_notation)
{
    ASSERT_TEXT(text_of(job, 0700034352120), "epp2 pr7|28,*");
    ASSERT_TEXT(text_of(job, 0777540371424), "epp5 -160,ic*");
    ASSERT_TEXT(text_of(job, 0600046710170), "tra pr6|38,*0");
    ASSERT_TEXT(text_of(job, 0000010235056), "lda 8,id");
    ASSERT_TEXT(text_of(job, 0000010235052), "lda 8,sc");
}

TEST(a_word_with_no_such_opcode_or_modifier_is_no_instruction)
{
    ASSERT_TEXT(text_of(job, 0000006000000), "none");
    ASSERT_TEXT(text_of(job, 0777777777777), "none");
    ASSERT_TEXT(text_of(job, 0000001235023), "none"); // du*
}

TEST(some_tags_are_masks_and_some_addresses_are_tallies)
{
    ASSERT_TEXT(text_of(job, 0600245551170), "stba pr6|165,70");
    ASSERT_TEXT(text_of(job, 0000623674004), "lcpr 403,04");
    ASSERT_TEXT(text_of(job, 0020300520204), "rpt 8,4,tze");
    ASSERT_TEXT(text_of(job, 0001600560201), "rpd 0,1");
    ASSERT_TEXT(text_of(job, 0200000500505), "a9bd pr2|0,al");
    ASSERT_TEXT(text_of(job, 0200000500405), "a9bdx pr2|0,al");
}

TEST(a_multiword_instruction_shows_its_fields)
{
    ASSERT_TEXT(text_of(job, 0003100060500), "csl (pr),(pr),fill(0),bool(move)");
    ASSERT_TEXT(text_of(job, 0000004066500), "cmpb (pr),(ic),fill(0)");
    ASSERT_TEXT(text_of(job, 0040140160540), "mvt (pr,rl),(pr,rl),fill(040)");
    ASSERT_TEXT(text_of(job, 0000003124500), "scm (pr),(du),mask(000)");
    ASSERT_TEXT(text_of(job, 0100300222500), "ad3d (pr),(pr),(pr),round");
    ASSERT_TEXT(text_of(job, 0000000164500), "tct (pr)");
    ASSERT_TEXT(text_of(job, 0040100100620), "mlr (id),(pr),fill(040)");
}

TEST(an_operand_word_is_read_as_its_instruction_says)
{
    ASSERT_TEXT(operand_of(job, 0003100060500, 1, 0600056000044), "descb pr6|46,36");
    ASSERT_TEXT(operand_of(job, 0040140160540, 0, 0300000000006), "desc9a pr3|0,ql");
    ASSERT_TEXT(operand_of(job, 0040140160540, 2, 0001547000004), "arg 871,ic");
    ASSERT_TEXT(operand_of(job, 0000100100500, 0, 0500013600001), "desc9a pr5|11(3),1");
    ASSERT_TEXT(operand_of(job, 0100004024500, 0, 0601176010014), "desc9ls pr6|638,12,0");
    ASSERT_TEXT(operand_of(job, 0100004024500, 1, 0001217000003), "desc9a 655,3");
    ASSERT_TEXT(operand_of(job, 0000300300404, 0, 0777422000003), "desc9fl -238,3");
    ASSERT_TEXT(operand_of(job, 0000100100400, 0, 0001622020005), "desc6a 914,5");
    ASSERT_TEXT(operand_of(job, 0040100100620, 0, 0000126000205), "arg 86,al");
}

TEST(data_shows_as_text_only_if_it_reads_as_text)
{
    ASSERT_TEXT(joined(job, data_text(job, 0145162160162)), "aci \"erpr\"");
    ASSERT_TEXT(joined(job, data_text(job, 0042141042000)), "aci '\"a\"'");
    ASSERT_TEXT(joined(job, data_text(job, 0033133101000)), "oct 033133101000");
    ASSERT_TEXT(joined(job, data_text(job, 0077777000043)), "oct 077777000043");
}

TEST(operators_are_named_by_language)
{
    ASSERT_TEXT(operator_name(LANGUAGE_PL1, 309), "fx1_to_fl2");
    ASSERT_TEXT(operator_name(LANGUAGE_PL1, 402), "call_ext_out_desc");
    ASSERT_TEXT(operator_name(LANGUAGE_FORTRAN, 798), "vclock_mac");
    ASSERT_TEXT(operator_name(LANGUAGE_PASCAL, 43), "ext_call");
    CU_ASSERT_PTR_NULL(operator_name(LANGUAGE_PL1, -1));
    CU_ASSERT_PTR_NULL(operator_name(LANGUAGE_PL1, 829));
    CU_ASSERT_PTR_NULL(operator_name(LANGUAGE_ASSEMBLER, 402));
    ASSERT_NUMBER(operator_argument_words(LANGUAGE_PL1, 549), 2);
    ASSERT_NUMBER(operator_argument_words(LANGUAGE_PL1, 402), 0);
}
