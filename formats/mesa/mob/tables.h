// The records of a Mob's own tables, worked out from MobDefs and RTMob: fields follow in the order
// of their declaration, each as narrow as its type allows, from the most significant bit. Fields
// and records of no size are a BCD's alone: see formats/mesa/dialect.h.
#ifndef FORMATS_MESA_MOB_TABLES_H
#define FORMATS_MESA_MOB_TABLES_H

#include "formats/mesa/record.h"

enum {
    MOB_VERSION = 880328,
    MOB_RUNTIME_VERSION = 3122,
    MOB_BYTE_ORDER = 0x00010203,
    MOB_HALF_ORDER = 0x00000001,
    MOB_FILE_PAGE = 8192, // the binder counts whole pages in the file's size
    MOB_OWN_MODULE = 1,   // the number by which a compiled module's links mean itself
};

#define MOB_SIGN INT64_C(0x80000000)
#define MOB_NULL INT64_C(0xFFFFFFFF)
#define MOB_SELF (MOB_NULL - 1)

// Older definitions of the index that means this file took a half word or a word from the null one.
static inline bool mob_means_self(int64_t index)
{
    return index == MOB_SELF || index == MOB_NULL - 2 || index == MOB_NULL - 4;
}

extern const char *const mob_link_places[], *const mob_link_locations[],
                                                *const mob_ports[], *const mob_segment_kinds[],
                                                                        *const mob_instance_kinds[];

enum { MOB_LINK_VARIABLE, MOB_LINK_PROCEDURE, MOB_LINK_TYPE, MOB_LINK_OTHER };
enum { MOB_LINKS_IN_FRAME = 2, MOB_LINKS_ANYWHERE = 2 };
enum { MOB_PORT_MODULE, MOB_PORT_INTERFACE };
enum { MOB_SEGMENT_CODE, MOB_SEGMENT_SYMBOLS };

// clang-format off

#define MOB_LINK(F) F(kind, 0, 2, UNSIGNED) F(module, 2, 14, UNSIGNED) F(offset, 16, 16, UNSIGNED)
RECORD(mob_link, "link", 32, MOB_LINK)

// The start of the header, read as it stands to learn the host's form.
#define MOB_FORMAT(F) \
    F(version, 0, 32, UNSIGNED) \
    F(byte_order, 32, 32, UNSIGNED) \
    F(half_order, 64, 32, UNSIGNED) \
    F(sign, 96, 32, UNSIGNED) \
    F(word_bits, 128, 8, UNSIGNED) \
    F(word_bits_again, 136, 24, UNSIGNED) \
    F(unit_bits, 160, 8, UNSIGNED) \
    F(unit_bits_again, 168, 24, UNSIGNED)
RECORD(mob_format, "format record", 192, MOB_FORMAT)

// Each size is given four times.
static inline int64_t mob_again(int64_t bits)
{
    return bits * 0x010101;
}

// The rest of it. The directory of tables follows.
#define MOB_HEADER(F) \
    F(version, 0, 64, STAMP) \
    F(creator, 64, 64, STAMP) \
    F(source_version, 128, 64, STAMP) \
    F(source, 192, 32, NAME) \
    F(bytes, 224, 32, NOTE(0)) \
    F(configuration_count, 256, 16, NUMBER) \
    F(module_count, 272, 16, NUMBER) \
    F(import_count, 288, 16, NUMBER) \
    F(export_count, 304, 16, NUMBER) \
    F(definitions, 320, 1, FLAG) \
    F(repackaged, 321, 1, FLAG) \
    F(type_exported, 322, 1, FLAG) \
    F(inline_float, 323, 1, FLAG) \
    F(mapping_started, 324, 1, PAD) \
    F(mapping_finished, 325, 1, PAD) \
    F(versions, 326, 1, FLAG) \
    F(extended, 327, 1, FLAG_SET) \
    F(pad, 328, 10, PAD) \
    F(first_dummy, 338, 14, NUMBER) \
    F(dummy_count, 352, 16, NUMBER) \
    F(pad2, 368, 16, PAD) \
    F(source_file, 0, 0, TO(FILES)) \
    F(unpackaged_file, 0, 0, TO(FILES)) \
    F(table_compiled, 0, 0, FLAG)
MOB_RECORD(header, "header", 384, MOB_HEADER)

#define MOB_EXTENT(F) F(offset, 0, 32, PLACE) F(size, 32, 32, PLACE)
MOB_RECORD(extent, "directory entry", 64, MOB_EXTENT)

#define MOB_TEXT_HEADER(F) F(length, 0, 16, UNSIGNED) F(room, 16, 16, UNSIGNED)
RECORD(mob_text_header, "string header", 32, MOB_TEXT_HEADER)

#define MOB_FILE(F) F(name, 0, 32, NAME) F(version, 32, 64, STAMP)
MOB_RECORD(file, "file record", 96, MOB_FILE)

#define MOB_SEGMENT(F) \
    F(file, 0, 32, TO(FILES)) \
    F(kind, 32, 16, ONE_OF(mob_segment_kinds)) \
    F(pad, 48, 16, PAD) \
    F(base, 64, 32, UNITS) \
    F(size, 96, 32, UNITS) \
    F(extra_size, 128, 32, UNITS)
MOB_RECORD(segment, "segment record", 160, MOB_SEGMENT)

const struct mob_field *mob_refine_namee(const struct mob_record *record, size_t index);

#define MOB_NAMEE_AT(F, at) \
    F(pad, (at), 30, PAD) \
    F(kind, (at) + 30, 2, ONE_OF(mob_instance_kinds)) \
    F(item, (at) + 32, 32, VARIES)
#define MOB_CONTROL(F) MOB_NAMEE_AT(F, 0)
MOB_RECORD(control, "control", 64, MOB_CONTROL, .refine = mob_refine_namee)

#define MOB_INSTANCE(F) F(name, 0, 32, UNMAPPED_NAME) MOB_NAMEE_AT(F, 32)
MOB_RECORD(instance, "name record", 96, MOB_INSTANCE, .refine = mob_refine_namee)

#define MOB_CONFIGURATION(F) \
    F(name, 0, 32, NAME) \
    F(file, 32, 32, TO(FILES)) \
    F(parent, 64, 32, TO(CONFIGURATIONS)) \
    F(named_instance, 96, 1, FLAG) \
    F(pad, 97, 15, PAD) \
    F(count, 112, 16, COUNTER)
MOB_RECORD(configuration, "configuration record", 128, MOB_CONFIGURATION,
           ITEMS(control, "controls"))

#define MOB_MODULE(F) \
    F(name, 0, 32, NAME) \
    F(named_instance, 32, 1, FLAG) \
    F(initial, 33, 1, FLAG_SET) \
    F(frame_refs, 34, 1, FLAG) \
    F(spare, 35, 1, PAD) \
    F(resident_frame, 36, 1, FLAG) \
    F(cross_jumped, 37, 1, FLAG) \
    F(packageable, 38, 1, FLAG_SET) \
    F(long_pointers, 39, 1, FLAG) \
    F(inline_float, 40, 1, FLAG) \
    F(bounds_checks, 41, 1, FLAG) \
    F(nil_checks, 42, 1, FLAG) \
    F(pad, 43, 21, PAD) \
    F(link_place, 64, 2, ONE_OF(mob_link_places), .usual = MOB_LINKS_IN_FRAME) \
    F(number, 66, 14, NUMBER) \
    F(entries, 80, 16, NUMBER) \
    F(file, 96, 32, TO(FILES)) \
    F(configuration, 128, 32, TO(CONFIGURATIONS)) \
    F(code_segment, 160, 32, TO(SEGMENTS)) \
    F(code_packed, 192, 1, FLAG) \
    F(code_link_space, 193, 1, FLAG) \
    F(pad2, 194, 30, PAD) \
    F(code_offset, 224, 32, INTEGER) \
    F(code_length, 256, 32, INTEGER) \
    F(symbol_segment, 288, 32, TO(SEGMENTS)) \
    F(links, 320, 32, TO(LINKS)) \
    F(literals, 352, 32, TO(LITERAL_FRAGMENTS)) \
    F(types, 384, 32, TO(TYPE_FRAGMENTS)) \
    F(frame_type, 416, 32, INTEGER) \
    F(frame_size, 448, 32, NUMBER) \
    F(variables, 480, 32, TO(VARIABLES)) \
    F(link_location, 0, 0, ONE_OF(mob_link_locations), .usual = MOB_LINKS_ANYWHERE) \
    F(table_compiled, 0, 0, FLAG) \
    F(entry_vector, 0, 0, TO(ENTRY_VECTORS)) \
    F(atoms, 0, 0, TO(ATOMS))
MOB_RECORD(module, "module record", 512, MOB_MODULE)

#define MOB_IMPORT(F) \
    F(name, 0, 32, NAME) \
    F(file, 32, 32, TO(FILES)) \
    F(port, 64, 1, ONE_OF(mob_ports), .usual = MOB_PORT_INTERFACE) \
    F(named_instance, 65, 1, FLAG) \
    F(number, 66, 14, NUMBER) \
    F(offset, 80, 16, NUMBER) \
    F(pad, 0, 0, PAD)
MOB_RECORD(import, "import record", 96, MOB_IMPORT)

#define MOB_EXPORTED(F) F(pad, 0, 16, PAD) F(slot, 16, 16, NUMBER) F(link, 32, 32, LINK)
MOB_RECORD(exported, "exported item", 64, MOB_EXPORTED)

#define MOB_EXPORT(F) \
    F(name, 0, 32, NAME) \
    F(file, 32, 32, TO(FILES)) \
    F(pad, 64, 13, PAD) \
    F(port, 77, 1, ONE_OF(mob_ports), .usual = MOB_PORT_INTERFACE) \
    F(named_instance, 78, 1, FLAG) \
    F(type_exported, 79, 1, FLAG) \
    F(count, 80, 16, COUNTER)
MOB_RECORD(export, "export record", 96, MOB_EXPORT, ITEMS(exported, "vacant"))

#define MOB_FRAME_OFFSETS(F) F(pad, 0, 16, PAD) F(count, 16, 16, COUNTER)
MOB_RECORD(variables, "external variable record", 32, MOB_FRAME_OFFSETS, ITEMS(number, "offsets"))

#define MOB_SPACE_ID(F) \
    F(name, 0, 32, NAME) \
    F(resident, 32, 1, FLAG) \
    F(offset, 33, 15, NUMBER) \
    F(pages_after_first, 48, 16, NUMBER)
MOB_RECORD(space_id, "space", 64, MOB_SPACE_ID)

#define MOB_SPACES_OF(F) \
    F(segment, 0, 32, TO(SEGMENTS)) \
    F(name, 32, 32, NAME) \
    F(count, 64, 16, COUNTER) \
    F(pad, 80, 16, PAD) \
    F(stale_name, 0, 0, NOTE(1)) /* the binder copies it without renumbering it */
MOB_RECORD(spaces, "space record", 96, MOB_SPACES_OF, ITEMS(space_id, "spaces"))

#define MOB_PACKED_MODULE(F) F(module, 0, 32, TO(MODULES))
MOB_RECORD(packed_module, "packed module", 32, MOB_PACKED_MODULE)

#define MOB_FRAME_PACK(F) F(name, 0, 32, NAME) F(count, 32, 16, COUNTER) F(pad, 48, 16, PAD)
MOB_RECORD(frame_pack, "frame pack record", 64, MOB_FRAME_PACK, ITEMS(packed_module, "modules"))

#define MOB_TYPE_ID(F) F(version, 0, 64, STAMP) F(id, 64, 32, INTEGER)
MOB_RECORD(type_id, "exported type record", 96, MOB_TYPE_ID)

#define MOB_TYPE_MAPPING(F) \
    F(version, 0, 64, STAMP) \
    F(slot, 64, 32, INTEGER) \
    F(type, 96, 32, TO(TYPES))
MOB_RECORD(type_mapping, "type map record", 128, MOB_TYPE_MAPPING)

#define MOB_LINK_ITEM(F) F(link, 0, 32, LINK)
MOB_RECORD(link_item, "link", 32, MOB_LINK_ITEM)

#define MOB_FRAGMENT(F) F(offset, 0, 16, NUMBER) F(count, 16, 16, COUNTER)
MOB_STRUCT(fragment, MOB_FRAGMENT)
MOB_LAYOUT(link_fragment, "link fragment", 32, MOB_FRAGMENT, ITEMS(link_item, "links"))
MOB_LAYOUT(literal_fragment, "literal fragment", 32, MOB_FRAGMENT, ITEMS(number, "numbers"))
MOB_LAYOUT(type_fragment, "type fragment", 32, MOB_FRAGMENT, ITEMS(number, "numbers"))

#define MOB_ENTRY_VECTOR(F) F(count, 0, 0, COUNTER)
MOB_LAYOUT(entry_vector, "entry vector", 0, MOB_ENTRY_VECTOR, ITEMS(number, "addresses"))

// The run-time block. Its offsets count from its own start.
#define MOB_RUNTIME_HEADER(F) \
    F(version, 0, 32, NUMBER, .usual = MOB_RUNTIME_VERSION) \
    F(literals_at, 32, 32, PLACE) \
    F(text_at, 64, 32, PLACE) \
    F(text_size, 96, 32, PLACE) \
    F(maps_at, 128, 32, PLACE) \
    F(maps_size, 160, 32, PLACE) \
    F(stamps_at, 192, 32, PLACE) \
    F(types_at, 224, 32, PLACE)
MOB_RECORD(runtime, "run-time header", 256, MOB_RUNTIME_HEADER)

#define MOB_RUNTIME_LITERAL(F) \
    F(type, 0, 32, INTEGER) \
    F(text_offset, 32, 32, UNITS) \
    F(text_size, 64, 32, UNITS)
MOB_RECORD(runtime_literal, "run-time literal", 96, MOB_RUNTIME_LITERAL)

#define MOB_RUNTIME_STAMP(F) F(version, 0, 64, STAMP)
MOB_RECORD(runtime_stamp, "run-time stamp", 64, MOB_RUNTIME_STAMP)

#define MOB_RUNTIME_TYPE(F) \
    F(segment, 0, 32, TO(SEGMENTS)) \
    F(type, 32, 32, MAYBE(SYMBOLS)) \
    F(canonical, 64, 1, FLAG) \
    F(pad, 65, 31, PAD) \
    F(text_offset, 96, 32, UNITS) \
    F(stamp, 128, 32, INTEGER) \
    F(unique_type, 160, 32, MAYBE(SYMBOLS)) \
    F(map_offset, 192, 32, UNITS)
MOB_RECORD(runtime_type, "run-time type", 224, MOB_RUNTIME_TYPE)

#define MOB_RUNTIME_LIST(F) F(pad, 0, 16, PAD) F(count, 16, 16, COUNTER)
MOB_LAYOUT(literal_list, "literal list", 32, MOB_RUNTIME_LIST, .class = "literal_list",
           ITEMS(runtime_literal, "literals"))
MOB_LAYOUT(type_list, "type list", 32, MOB_RUNTIME_LIST, .class = "type_list",
           ITEMS(runtime_type, "types"))
MOB_LAYOUT(stamp_list, "stamp list", 32, MOB_RUNTIME_LIST, .class = "stamp_list",
           ITEMS(runtime_stamp, "stamps"))

// clang-format on

// Sections of the model.
#define MOB_LINK_SECTION "links"
#define MOB_TEXT_SECTION "literals"
#define MOB_MAP_SECTION "reference_maps"

#endif
