// Each record as bytes that were worked out from Xerox's declarations, with the value that
// each field was given. No writer of ours made them. Fields that are not named must be zero.
#include "formats/mesa/defaults.h"
#include "formats/mesa/mob/form.h"
#include "ir/support/buffer.h"
#include "tests/unit/test.h"

#include <inttypes.h>
#include <string.h>

struct example {
    const struct mob_layout *layout;
    const char *words, *fields;
};

static struct image image_of_words(struct job *job, const char *words)
{
    struct image image = image_new(job, MOB_BYTE, 0);
    for (char *end; *words; words = end)
        image_put(job, &image, image_bits(&image), MOB_WORD, strtoul(words, &end, 16));
    return image;
}

static void check(struct job *job, const struct example *examples, size_t count)
{
    for (const struct example *example = examples; example < examples + count; example++) {
        const struct layout *layout = &example->layout->bits;
        struct image image = image_of_words(job, example->words);
        struct buffer found = {.job = job};
        int64_t values[MOB_MOST_FIELDS], covered = 0;
        layout_decode(layout, &image, 0, values);
        for (size_t i = 0; i < layout->field_count; i++) {
            const struct mob_field *field = &example->layout->fields[i];
            covered += layout->fields[i].width;
            if (field->role == ROLE_IS)
                ASSERT_NUMBER(values[i], field->usual);
            else if (values[i])
                buffer_printf(&found, "%s%s=%" PRIX64, found.size ? " " : "", field->key,
                              values[i]);
        }
        ASSERT_TEXT(buffer_text(&found), example->fields);
        ASSERT_NUMBER(image_bits(&image), layout->bits);
        ASSERT_NUMBER(covered, layout->bits);
    }
}

TEST(the_header_is_as_mobdefs_declares_it)
{
    static const struct example header = {
        &mob_header_layout,
        "00000001 00000002 00000000 F0000107 00000003 00000000 00000004 00002000 00010002 00030004 "
        "A5000005 00060000",
        "version=100000002 creator=F0000107 source_version=300000000 source=4 bytes=2000 "
        "configuration_count=1 module_count=2 import_count=3 export_count=4 definitions=1 "
        "type_exported=1 mapping_finished=1 extended=1 first_dummy=5 dummy_count=6"};
    check(job, &header, 1);
    struct image start =
        image_of_words(job, "000D6EC8 00010203 00000001 80000000 20202020 08080808");
    struct mob_format format;
    layout_decode(&mob_format_layout, &start, 0, &format);
    ASSERT_NUMBER(format.version, 880328);
    ASSERT_NUMBER(format.sign, MOB_SIGN);
    ASSERT_NUMBER(format.word_bits, 32);
    ASSERT_NUMBER(format.unit_bits, 8);
    ASSERT_NUMBER(mob_format_bits + mob_header_layout.bits.bits + 17 * mob_extent_layout.bits.bits,
                  208 * 8);
}

TEST(the_tables_records_are_as_mobdefs_declares_them)
{
    static const struct example examples[] = {
        {&mob_file_layout, "00000007 00000001 00000002", "name=7 version=100000002"},
        {&mob_segment_layout, "FFFFFFFE 00010000 00000100 00000200 00000030",
         "file=FFFFFFFE kind=1 base=100 size=200 extra_size=30"},
        {&mob_module_layout,
         "00000009 A9A00000 80030004 0000000C 00000010 00000014 40000000 00000005 00000006 "
         "00000028 "
         "00000008 0000000C 00000018 00000007 00000080 00000004",
         "name=9 named_instance=1 frame_refs=1 resident_frame=1 long_pointers=1 inline_float=1 "
         "nil_checks=1 link_place=2 number=3 entries=4 file=C configuration=10 code_segment=14 "
         "code_link_space=1 code_offset=5 code_length=6 symbol_segment=28 links=8 literals=C "
         "types=18 frame_type=7 frame_size=80 variables=4"},
        {&mob_import_layout, "00000003 0000000C 80020005",
         "name=3 file=C port=1 number=2 offset=5"},
        {&mob_export_layout, "00000003 00000018 00050002",
         "name=3 file=18 port=1 type_exported=1 count=2"},
        {&mob_exported_layout, "00000003 40010002", "slot=3 link=40010002"},
        {&mob_instance_layout, "00000005 00000002 0000000C", "name=5 kind=2 item=C"},
        {&mob_configuration_layout, "00000001 FFFFFFFE 00000010 80000002",
         "name=1 file=FFFFFFFE parent=10 named_instance=1 count=2"},
        {&mob_control_layout, "00000001 00000040", "kind=1 item=40"},
        {&mob_variables_layout, "00000003", "count=3"},
        {&mob_spaces_layout, "00000014 00000002 00030000", "segment=14 name=2 count=3"},
        {&mob_space_id_layout, "00000002 80050003",
         "name=2 resident=1 offset=5 pages_after_first=3"},
        {&mob_frame_pack_layout, "00000002 00030000", "name=2 count=3"},
        {&mob_type_id_layout, "00000001 00000002 00000003", "version=100000002 id=3"},
        {&mob_type_mapping_layout, "00000001 00000002 00000003 0000000C",
         "version=100000002 slot=3 type=C"},
        {&mob_link_fragment_layout, "00100002", "offset=10 count=2"},
        {&mob_literal_fragment_layout, "00140003", "offset=14 count=3"},
        {&mob_type_fragment_layout, "00180004", "offset=18 count=4"},
        {&mob_runtime_layout,
         "00000C32 00000020 00000070 00000008 00000050 0000000C 00000060 00000030",
         "version=C32 literals_at=20 text_at=70 text_size=8 maps_at=50 maps_size=C stamps_at=60 "
         "types_at=30"},
        {&mob_runtime_literal_layout, "00000001 00000008 0000000C",
         "type=1 text_offset=8 text_size=C"},
        {&mob_runtime_type_layout, "00000014 02000010 80000000 00000008 00000001 02000020 00000004",
         "segment=14 type=2000010 canonical=1 text_offset=8 stamp=1 unique_type=2000020 "
         "map_offset=4"},
    };
    check(job, examples, COUNT(examples));
    struct mob_link link = unpack_mob_link(0x40020005);
    CU_ASSERT(link.kind == MOB_LINK_PROCEDURE && link.module == 2 && link.offset == 5);
}

TEST(a_segments_records_are_as_symbols_declares_them)
{
    static const struct example examples[] = {
        {&mob_segment_header_layout,
         "00001FCC 00000000 00000001 00000000 00000002 00000000 00000003 C0000000 00000008 "
         "00000014 00000020",
         "format=1FCC version=1 creator=2 source_version=3 definitions=1 extended=1 "
         "directory_context=8 import_context=14 outer_context=20"},
        {&mob_name_layout, "01000008 00204000", "next=1000008 end=20 any_public=1"},
        {&mob_directory_entry_layout,
         "00000000 00000001 01000008 01000010 40000003 00000014 0000002C",
         "version=1 module=1000008 file=1000010 exported=1 file_handle=3 contexts=14 "
         "default_import=2C"},
        {&mob_simple_context_layout, "02000010 02000004 01000000",
         "first=2000010 level=2 updated=1 copied=1"},
        {&mob_included_context_layout, "02000010 01000001 00000008 0000001C 00000050 FFA00000",
         "first=2000010 level=1 module=1C chain=8 index_there=50 copied=FF reset=1 complete=1"},
        {&mob_imported_context_layout, "02000010 01000002 00000014",
         "first=2000010 level=1 included=14"},
        {&mob_nil_context_layout, "02000000 00000003", "first=2000000"},
        {&mob_identifier_layout, "000004A8 00000008 02000010 00000020 00000080 01000018 00009425",
         "mark3=1 extended=1 immutable=1 link_space=1 context=8 type=2000010 info=20 value=80 "
         "name=1000018 flags_valid=1 assigned=1 sized=1 special=9 chain_bit=1"},
        {&mob_procedure_layout,
         "80000000 0000003C 00000078 02000010 00000008 00000064 00010000 00000001 00000002 "
         "00000003 "
         "02010000 02000020 02000040 00000004 000590A5",
         "last=1 next=3C first_child=78 frame_type=2000010 context=8 source_position=64 "
         "code_bytes=1 "
         "first_step=2 step_count=3 level=2 purpose=1 identifier=2000020 signature=2000040 "
         "frame_offset=4 entry=5 safe=1 no_strings=1 monitor_entry=1 is_inline=1 resident=1 "
         "kind=1"},
        {&mob_internal_block_layout,
         "00000000 0000003C 00000000 00000000 00000000 00000000 00000010 00000008 00000018 "
         "00000000 "
         "03000001 00000006",
         "next=3C frame_size=10 tree=8 thread=18 level=3 code_offset=6"},
        {&mob_extension_layout, "00020000 02000010 03000000",
         "kind=2 identifier=2000010 tree=3000000"},
        {&mob_node_layout, "40538002 02000010",
         "op=80 attribute1=1 attribute3=1 detail=3 shared=1 count=2 info=2000010"},
        {&mob_word_literal_layout, "03FFFFFF 40000000 00000007", "chain=3FFFFFF kind=2 value=7"},
        {&mob_long_literal_layout, "03000000 A0000001 00000040 00010002",
         "chain=3000000 kind=5 bits=40 code_index=1 count=2"},
        {&mob_string_literal_layout, "04FFFFFF 20000001 00000002 00030004",
         "chain=4FFFFFF local=1 code_index=1 info=2 length=3 room=4"},
        {&mob_string_copy_layout, "04000000 60000000", "string=4000000 mark=1"},
        {&mob_heap_string_layout, "04000000 80000000 02000010 00000001",
         "string=4000000 type=2000010 info=1"},
        {&mob_fine_grain_layout, "00000008 00050008", "offset=8 length=5 room=8"},
    };
    check(job, examples, COUNT(examples));
}

TEST(each_class_of_type_is_as_symbols_declares_it)
{
    static const struct example examples[] = {
        {&mob_mode_type_layout, "00000700", "mark3=1 mark4=1"},
        {&mob_basic_type_layout, "00000121 80010008", "alignment=1 ordered=1 code=1 length=8"},
        {&mob_signed_type_layout, "00000162 00000020", "alignment=3 length=20"},
        {&mob_unsigned_type_layout, "00000183 00000040", "alignment=4 length=40"},
        {&mob_real_type_layout, "000001A4 00000020", "alignment=5 length=20"},
        {&mob_enumerated_type_layout, "00000105 00000009 00000008 58000000",
         "range=9 context=8 sparse=1 ordered=1 machine_dependent=1"},
        {&mob_record_type_layout, "00000106 00000040 00000008 80089452",
         "length=40 context=8 low_bit_first=1 grain=8 comparable=1 variant=1 ref_field=1 packed=1 "
         "argument=1 painted=1"},
        {&mob_linked_record_type_layout, "00000106 00000040 00000008 00200005 02000010",
         "length=40 context=8 grain=20 machine_dependent=1 parent=2000010"},
        {&mob_ref_type_layout, "00000107 02000010 A4000020",
         "target=2000010 counted=1 read_only=1 base=1 length=20"},
        {&mob_array_type_layout, "00000108 02000010 02000020 80000000",
         "element=2000010 index=2000020 packed=1"},
        {&mob_descriptor_type_layout, "00000109 02000010 40000040",
         "array=2000010 read_only=1 length=40"},
        {&mob_transfer_type_layout, "0000010A 02000010 02000020 B0000020",
         "arguments=2000010 results=2000020 mode=5 safe=1 length=20"},
        {&mob_interface_type_layout, "0000010B 00000008 00038000", "context=8 slots=3 named=1"},
        {&mob_union_type_layout, "0000010C 00000008 02000010 84000008",
         "context=8 tag=2000010 equal_lengths=1 controlled=1 grain=8"},
        {&mob_sequence_type_layout, "0000010D 02000010 02000020 02000030 C0000008",
         "parent=2000010 tag=2000020 element=2000030 packed=1 controlled=1 grain=8"},
        {&mob_relative_type_layout, "0000010E 02000010 02000020 02000030",
         "base=2000010 offset=2000020 result=2000030"},
        {&mob_subrange_type_layout, "0000010F 02000010 FFFFFFFB 0000000A C0000000",
         "base=2000010 lower=FFFFFFFB range=A filled=1 biased=1"},
        {&mob_opaque_type_layout, "00000110 02000010 00000020 80000000",
         "identifier=2000010 length=20 length_known=1"},
        {&mob_zone_type_layout, "00000111 40000020", "mds=1 length=20"},
        {&mob_any_type_layout, "00000112", ""},
        {&mob_nil_type_layout, "00000113", ""},
    };
    check(job, examples, COUNT(examples));
}

TEST(a_16_bit_hosts_numbers_convert_as_the_mapper_has_it)
{
    static const struct {
        struct mob_field field;
        int64_t stored, number;
    } examples[] = {
        {{"index", TO(FILES)}, 0x00060000, 12},
        {{"self", TO(FILES)}, 0xFFFEFFFF, 0xFFFFFFFE},
        {{"tagged", TO(SYMBOLS)}, 0x80010200, 0x02010002},
        {{"null", TO(BODIES)}, 0xFFFF00FF, 0x00FFFFFF},
        {{"name", NAME}, 0x00070000, 7},
        {{"bound", INTEGER}, 0xFFFBFFFF, -5},
        {{"link", LINK}, 0x40020005, 0x40020005},
    };
    const struct mob_space *file = mob_file_space(job, &mob_dialect);
    for (size_t i = 0; i < COUNT(examples); i++) {
        const struct mob_field *field = &examples[i].field;
        ASSERT_NUMBER(mob_from_host(&mob_forms[1], file, field, MOB_WORD, examples[i].stored),
                      examples[i].number);
        ASSERT_NUMBER(mob_to_host(&mob_forms[1], file, field, MOB_WORD, examples[i].number),
                      examples[i].stored);
    }
}

// (127 * 'R' + 'E') xor (15 * 4) is 10447, which is 10 modulo 71.
TEST(a_names_hash_ignores_case)
{
    ASSERT_NUMBER(mob_hash((struct bytes){(const uint8_t *)"Rope", strlen("Rope")}), 10);
    ASSERT_NUMBER(mob_hash((struct bytes){(const uint8_t *)"rOPE", strlen("rOPE")}), 10);
}
