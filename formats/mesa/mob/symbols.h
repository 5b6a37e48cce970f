// The records of a symbol segment, worked out from SymbolSegment, Symbols, Tree and Literals by the
// rule of tables.h. Lengths of types count bits.
#ifndef FORMATS_MESA_MOB_SYMBOLS_H
#define FORMATS_MESA_MOB_SYMBOLS_H

#include "formats/mesa/record.h"

enum {
    MOB_SYMBOLS_VERSION = 8140,
    MOB_HASH_BUCKETS = 71,
    MOB_NO_OFFSET = 0xFFFFFF,
};

enum { MOB_NAME_TAG = 1, MOB_SYMBOL_TAG, MOB_LITERAL_TAG, MOB_STRING_TAG };

enum { MOB_LEVEL_RECORD, MOB_LEVEL_GLOBAL, MOB_LEVEL_LOCAL };
enum { MOB_ALIGN_NONE, MOB_ALIGN_BYTE, MOB_ALIGN_HALF, MOB_ALIGN_WORD };
enum { MOB_CODE_ANY, MOB_CODE_CHARACTER };
enum { MOB_PROC, MOB_PORT, MOB_SIGNAL, MOB_ERROR, MOB_PROCESS, MOB_PROGRAM };
enum { MOB_EXTENSION_VALUE };
enum { MOB_LITERAL_EITHER = 3, MOB_LITERAL_BITS = 5 };
enum { MOB_BODY_OUTER = 1, MOB_BODY_INNER };
enum { MOB_KIND_CATCH = 2 };

extern const char *const mob_alignments[],
    *const mob_transfer_modes[], *const mob_specials[], *const mob_closures[],
                                                            *const mob_body_classes[],
                                                                *const mob_body_kinds[],
                                                                    *const mob_extension_kinds[],
                                                                        *const mob_literal_kinds[];

const struct mob_field *mob_refine_identifier(const struct mob_record *record, size_t index);
const struct mob_field *mob_refine_node(const struct mob_record *record, size_t index);

// clang-format off

#define MOB_INDEX(F) F(tag, 0, 8, UNSIGNED) F(offset, 8, 24, UNSIGNED)
RECORD(mob_index, "index", 32, MOB_INDEX)

// The directory of blocks follows, and then the trailer.
#define MOB_SEGMENT_HEADER(F) \
    F(format, 0, 32, NUMBER, .usual = MOB_SYMBOLS_VERSION) \
    F(version, 32, 64, STAMP) \
    F(creator, 96, 64, STAMP) \
    F(source_version, 160, 64, STAMP) \
    F(definitions, 224, 1, FLAG) \
    F(extended, 225, 1, FLAG_SET) \
    F(pad, 226, 30, PAD) \
    F(directory_context, 256, 32, TO(CONTEXTS)) \
    F(import_context, 288, 32, TO(CONTEXTS)) \
    F(outer_context, 320, 32, TO(CONTEXTS))
MOB_RECORD(segment_header, "symbol segment header", 352, MOB_SEGMENT_HEADER)

#define MOB_SEGMENT_TRAILER(F) F(fine_grain_at, 0, 32, PLACE) F(fine_grain_bytes, 32, 32, NOTE(0))
MOB_RECORD(segment_trailer, "symbol segment header", 64, MOB_SEGMENT_TRAILER)

#define MOB_STEP(F) F(object, 0, 16, NUMBER) F(source, 16, 16, NUMBER)
MOB_RECORD(step, "fine-grain entry", 32, MOB_STEP)

// The source file's name follows, and then the steps.
#define MOB_FINE_GRAIN(F) \
    F(offset, 0, 32, NOTE(0), .unmapped = true) \
    F(step_count, 0, 0, NOTE(0)) \
    F(length, 32, 16, COUNTER) \
    F(room, 48, 16, PAD)
MOB_RECORD(fine_grain, "fine-grain header", 64, MOB_FINE_GRAIN, .text = true, ITEMS(step, "steps"))

#define MOB_BUCKET(F) F(first, 0, 32, TO(NAMES))
MOB_RECORD(bucket, "hash bucket", 32, MOB_BUCKET)

#define MOB_HASH_ENTRY(F) \
    F(next, 0, 32, TO(NAMES)) \
    F(end, 32, 16, PAD) \
    F(any_internal, 48, 1, NOTE(0)) \
    F(any_public, 49, 1, NOTE(0)) \
    F(pad, 50, 14, PAD)
MOB_RECORD(name, "hash record", 64, MOB_HASH_ENTRY)

#define MOB_CONSTANT(F) F(offset, 0, 32, NUMBER) F(length, 32, 32, NUMBER)
MOB_RECORD(constant, "constant record", 64, MOB_CONSTANT)

// For the packager: each outermost procedure, and each procedure or catch phrase inside one.
#define MOB_OUTER_PACK(F) \
    F(name, 0, 0, NAME) \
    F(flags, 0, 0, NUMBER) \
    F(code_bytes, 0, 0, NUMBER) \
    F(first_inner, 0, 0, NUMBER) \
    F(entry, 0, 0, NUMBER)
MOB_LAYOUT(outer_pack, "outer pack record", 0, MOB_OUTER_PACK)

#define MOB_DIRECTORY_ENTRY(F) \
    F(version, 0, 64, STAMP) \
    F(module, 64, 32, NAME) \
    F(file, 96, 32, NAME) \
    F(shared, 128, 1, FLAG) \
    F(exported, 129, 1, FLAG) \
    F(pad, 130, 14, PAD) \
    F(file_handle, 144, 16, NOTE(0xFFFF)) \
    F(contexts, 160, 32, TO(CONTEXTS)) \
    F(default_import, 192, 32, TO(CONTEXTS))
MOB_RECORD(directory_entry, "module directory record", 224, MOB_DIRECTORY_ENTRY)

// Three tables open with a record that only holds the place of the null index, and the types TYPE
// and UNSPECIFIED come next in theirs. The usual words are what the compiler puts there.
#define MOB_NULL_SYMBOL(F) F(word, 0, 32, PAD, .usual = 0x113)
#define MOB_MODE(F) F(word, 0, 32, PAD, .usual = 0x700)
#define MOB_UNSPECIFIED(F) F(word, 0, 32, PAD, .usual = 0x761) F(rest, 32, 32, PAD, .usual = 0x80000020)
#define MOB_NULL_CONTEXT(F) F(first, 0, 32, STALE(0x02000000)) F(rest, 32, 32, PAD, .usual = 3)
#define MOB_NULL_TREE(F) F(word, 0, 32, PAD, .usual = 0x5C800000) F(info, 32, 32, NOTE(0))
MOB_LAYOUT(null_symbol, "null symbol", 32, MOB_NULL_SYMBOL, .class = "null_symbol")
MOB_LAYOUT(mode, "type TYPE", 32, MOB_MODE, .class = "TYPE")
MOB_LAYOUT(unspecified, "type UNSPECIFIED", 64, MOB_UNSPECIFIED, .class = "UNSPECIFIED")
MOB_LAYOUT(null_context, "null context", 64, MOB_NULL_CONTEXT, .class = "null_context")
MOB_LAYOUT(null_tree, "null tree", 64, MOB_NULL_TREE, .class = "null_tree")

// Contexts. In the graph, a context's items are its identifiers.

#define MOB_CONTEXT(F, code) \
    F(first, 0, 32, TO(SYMBOLS)) \
    F(level, 32, 8, NUMBER) \
    F(pad, 40, 21, PAD) \
    F(updated, 61, 1, FLAG) \
    F(mark, 0, 0, NOTE(0)) \
    F(kind, 62, 2, IS(code))
#define MOB_NIL_CONTEXT(F) MOB_CONTEXT(F, 3)
#define MOB_SIMPLE_CONTEXT(F) \
    MOB_CONTEXT(F, 0) \
    F(copied, 64, 8, ONE_OF(mob_closures), .usual = 1) \
    F(pad2, 72, 24, PAD)
#define MOB_INCLUDED_CONTEXT(F) \
    MOB_CONTEXT(F, 1) \
    F(module, 96, 32, TO(DIRECTORY)) \
    F(chain, 64, 32, TO(CONTEXTS)) \
    F(index_there, 128, 32, FOREIGN) \
    F(copied, 160, 8, ONE_OF(mob_closures)) \
    F(reset, 168, 1, FLAG_SET) \
    F(closed, 169, 1, FLAG) \
    F(complete, 170, 1, FLAG) \
    F(restricted, 171, 1, FLAG) \
    F(pad2, 172, 20, PAD)
#define MOB_IMPORTED_CONTEXT(F) MOB_CONTEXT(F, 2) F(included, 64, 32, TO(CONTEXTS))
MOB_STRUCT(context, MOB_NIL_CONTEXT)
MOB_LAYOUT(nil_context, "context", 64, MOB_NIL_CONTEXT, .class = "nil")
MOB_LAYOUT(simple_context, "context", 96, MOB_SIMPLE_CONTEXT, .class = "simple")
MOB_RECORD(included_context, "context", 192, MOB_INCLUDED_CONTEXT, .class = "included")
MOB_RECORD(imported_context, "context", 96, MOB_IMPORTED_CONTEXT, .class = "imported")

// Identifiers. What `info` and `value` hold depends on the identifier's use: see defaults.h. With
// no word after it, `chain_bit` says that the context goes on in the adjacent record. With one, it
// says that the word is a base and the context ends, rather than the next identifier.

#define MOB_SYMBOL(F, code) \
    F(pad, 0, 21, PAD) \
    F(mark3, 21, 1, NOTE(1)) \
    F(mark4, 22, 1, NOTE(1)) \
    F(is_type, 23, 1, IS(code))

#define MOB_CHAIN_WORD(F) F(symbol, 0, 32, TO(SYMBOLS))
MOB_RECORD(chain_word, "identifier's link", 32, MOB_CHAIN_WORD)

#define MOB_IDENTIFIER(F) \
    MOB_SYMBOL(F, 0) \
    F(extended, 24, 1, FLAG) \
    F(public, 25, 1, FLAG_SET) \
    F(immutable, 26, 1, FLAG) \
    F(constant, 27, 1, FLAG) \
    F(link_space, 28, 1, FLAG) \
    F(declared, 29, 3, NOTE(0)) \
    F(context, 32, 32, TO(CONTEXTS)) \
    F(type, 64, 32, A_TYPE) \
    F(info, 96, 32, VARIES) \
    F(value, 128, 32, VARIES) \
    F(name, 160, 32, NAME) \
    F(pad2, 192, 16, PAD) \
    F(flags_valid, 208, 1, FLAG) \
    F(used, 209, 1, FLAG) \
    F(addressed, 210, 1, FLAG) \
    F(assigned, 211, 1, FLAG) \
    F(up_level, 212, 1, FLAG) \
    F(sized, 213, 1, FLAG) \
    F(spare, 214, 2, PAD) \
    F(special, 216, 6, ONE_OF(mob_specials)) \
    F(has_word, 222, 1, COUNTER) \
    F(chain_bit, 223, 1, PAD)
MOB_RECORD(identifier, "identifier", 224, MOB_IDENTIFIER, .class = "identifier",
           .item = &mob_chain_word_layout, .refine = mob_refine_identifier)

// Types

#define MOB_TYPE(F, code) \
    MOB_SYMBOL(F, 1) \
    F(alignment, 24, 3, ONE_OF(mob_alignments)) \
    F(class, 27, 5, IS(code))
#define MOB_ORDER_AND_GRAIN(F, at) \
    F(low_bit_first, (at), 1, FLAG) \
    F(grain, (at) + 1, 15, USUALLY(MOB_BYTE))

#define MOB_MODE_TYPE(F) MOB_TYPE(F, 0)
#define MOB_ANY_TYPE(F) MOB_TYPE(F, 18)
#define MOB_NIL_TYPE(F) MOB_TYPE(F, 19)
MOB_STRUCT(type, MOB_MODE_TYPE)
MOB_LAYOUT(mode_type, "type", 32, MOB_MODE_TYPE, .class = "mode")
MOB_LAYOUT(any_type, "type", 32, MOB_ANY_TYPE, .class = "any")
MOB_LAYOUT(nil_type, "type", 32, MOB_NIL_TYPE, .class = "nil")

#define MOB_BASIC_TYPE(F) \
    MOB_TYPE(F, 1) \
    F(ordered, 32, 1, FLAG_SET) \
    F(code, 33, 15, NUMBER) \
    F(length, 48, 16, NUMBER)
MOB_RECORD(basic_type, "basic type", 64, MOB_BASIC_TYPE, .class = "basic")

#define MOB_SIGNED_TYPE(F) MOB_TYPE(F, 2) F(length, 32, 32, INTEGER)
#define MOB_UNSIGNED_TYPE(F) MOB_TYPE(F, 3) F(length, 32, 32, INTEGER)
#define MOB_REAL_TYPE(F) MOB_TYPE(F, 4) F(length, 32, 32, INTEGER) F(base, 0, 0, TO(SYMBOLS))
MOB_STRUCT(number_type, MOB_SIGNED_TYPE)
MOB_LAYOUT(signed_type, "signed type", 64, MOB_SIGNED_TYPE, .class = "signed")
MOB_LAYOUT(unsigned_type, "unsigned type", 64, MOB_UNSIGNED_TYPE, .class = "unsigned")
MOB_LAYOUT(real_type, "real type", 64, MOB_REAL_TYPE, .class = "real")

#define MOB_LONG_TYPE(F) MOB_TYPE(F, 0) F(base, 0, 0, A_TYPE)
MOB_RECORD(long_type, "long type", 0, MOB_LONG_TYPE, .class = "long")

#define MOB_ENUMERATED_TYPE(F) \
    MOB_TYPE(F, 5) \
    F(range, 32, 32, NUMBER) \
    F(context, 64, 32, TO(CONTEXTS)) \
    F(empty, 96, 1, FLAG) \
    F(sparse, 97, 1, FLAG) \
    F(painted, 98, 1, FLAG_SET) \
    F(ordered, 99, 1, FLAG_SET) \
    F(machine_dependent, 100, 1, FLAG) \
    F(pad2, 101, 27, PAD)
MOB_RECORD(enumerated_type, "enumerated type", 128, MOB_ENUMERATED_TYPE, .class = "enumerated")

#define MOB_RECORD_FIELDS(F, code) \
    MOB_TYPE(F, 6) \
    F(length, 32, 32, INTEGER) \
    F(context, 64, 32, TO(CONTEXTS)) \
    MOB_ORDER_AND_GRAIN(F, 96) \
    F(comparable, 112, 1, FLAG_SET) \
    F(assignable, 113, 1, FLAG_SET) \
    F(unifield, 114, 1, FLAG) \
    F(variant, 115, 1, FLAG) \
    F(private_fields, 116, 1, FLAG) \
    F(ref_field, 117, 1, FLAG) \
    F(has_default, 118, 1, FLAG) \
    F(voidable, 119, 1, FLAG_SET) \
    F(spare, 120, 1, PAD) \
    F(packed, 121, 1, FLAG) \
    F(list, 122, 1, FLAG) \
    F(argument, 123, 1, FLAG) \
    F(monitored, 124, 1, FLAG) \
    F(machine_dependent, 125, 1, FLAG) \
    F(painted, 126, 1, FLAG_SET) \
    F(linked, 127, 1, IS(code))
#define MOB_PLAIN_RECORD(F) MOB_RECORD_FIELDS(F, 0)
#define MOB_LINKED_RECORD(F) MOB_RECORD_FIELDS(F, 1) F(parent, 128, 32, TO(SYMBOLS))
MOB_STRUCT(record_type, MOB_LINKED_RECORD)
MOB_LAYOUT(record_type, "record type", 128, MOB_PLAIN_RECORD, .class = "record")
MOB_LAYOUT(linked_record_type, "record type", 160, MOB_LINKED_RECORD, .class = "linked record")

#define MOB_REF_TYPE(F) \
    MOB_TYPE(F, 7) \
    F(target, 32, 32, A_TYPE) \
    F(counted, 64, 1, FLAG) \
    F(ordered, 65, 1, FLAG) \
    F(read_only, 66, 1, FLAG) \
    F(list, 67, 1, FLAG) \
    F(var, 68, 1, FLAG) \
    F(base, 69, 1, FLAG) \
    F(pad2, 70, 10, PAD) \
    F(length, 80, 16, NUMBER)
MOB_RECORD(ref_type, "ref type", 96, MOB_REF_TYPE, .class = "ref")

#define MOB_ARRAY_TYPE(F) \
    MOB_TYPE(F, 8) \
    F(element, 32, 32, A_TYPE) \
    F(index, 64, 32, A_TYPE) \
    F(packed, 96, 1, FLAG) \
    F(low_bit_first, 97, 1, FLAG) \
    F(pad2, 98, 30, PAD)
MOB_RECORD(array_type, "array type", 128, MOB_ARRAY_TYPE, .class = "array")

#define MOB_DESCRIPTOR_TYPE(F) \
    MOB_TYPE(F, 9) \
    F(array, 32, 32, A_TYPE) \
    F(var, 64, 1, FLAG) \
    F(read_only, 65, 1, FLAG) \
    F(low_bit_first, 66, 1, FLAG) \
    F(pad2, 67, 13, PAD) \
    F(length, 80, 16, NUMBER)
MOB_RECORD(descriptor_type, "descriptor type", 96, MOB_DESCRIPTOR_TYPE, .class = "descriptor")

#define MOB_TRANSFER_TYPE(F) \
    MOB_TYPE(F, 10) \
    F(arguments, 32, 32, TO(SYMBOLS)) \
    F(results, 64, 32, TO(SYMBOLS)) \
    F(mode, 96, 3, ONE_OF(mob_transfer_modes)) \
    F(safe, 99, 1, FLAG) \
    F(pad2, 100, 12, PAD) \
    F(length, 112, 16, NUMBER)
MOB_RECORD(transfer_type, "transfer type", 128, MOB_TRANSFER_TYPE, .class = "transfer")

#define MOB_INTERFACE_TYPE(F) \
    MOB_TYPE(F, 11) \
    F(context, 32, 32, TO(CONTEXTS)) \
    F(slots, 64, 16, NUMBER) \
    F(named, 80, 1, FLAG) \
    F(pad2, 81, 15, PAD)
MOB_RECORD(interface_type, "interface type", 96, MOB_INTERFACE_TYPE, .class = "interface")

#define MOB_UNION_TYPE(F) \
    MOB_TYPE(F, 12) \
    F(context, 32, 32, TO(CONTEXTS)) \
    F(tag, 64, 32, TO(SYMBOLS)) \
    F(equal_lengths, 96, 1, FLAG) \
    F(ref_field, 97, 1, FLAG) \
    F(has_default, 98, 1, FLAG) \
    F(voidable, 99, 1, FLAG_SET) \
    F(overlaid, 100, 1, FLAG) \
    F(controlled, 101, 1, FLAG) \
    F(machine_dependent, 102, 1, FLAG) \
    F(pad2, 103, 9, PAD) \
    MOB_ORDER_AND_GRAIN(F, 112)
MOB_RECORD(union_type, "union type", 128, MOB_UNION_TYPE, .class = "union")

#define MOB_SEQUENCE_TYPE(F) \
    MOB_TYPE(F, 13) \
    F(parent, 32, 32, TO(SYMBOLS)) \
    F(tag, 64, 32, TO(SYMBOLS)) \
    F(element, 96, 32, A_TYPE) \
    F(packed, 128, 1, FLAG) \
    F(controlled, 129, 1, FLAG) \
    F(machine_dependent, 130, 1, FLAG) \
    F(pad2, 131, 13, PAD) \
    MOB_ORDER_AND_GRAIN(F, 144)
MOB_RECORD(sequence_type, "sequence type", 160, MOB_SEQUENCE_TYPE, .class = "sequence")

#define MOB_RELATIVE_TYPE(F) \
    MOB_TYPE(F, 14) \
    F(base, 32, 32, TO(SYMBOLS)) \
    F(offset, 64, 32, TO(SYMBOLS)) \
    F(result, 96, 32, TO(SYMBOLS))
MOB_RECORD(relative_type, "relative type", 128, MOB_RELATIVE_TYPE, .class = "relative")

#define MOB_SUBRANGE_TYPE(F) \
    MOB_TYPE(F, 15) \
    F(base, 32, 32, A_TYPE) \
    F(lower, 64, 32, INTEGER) \
    F(range, 96, 32, NUMBER) \
    F(filled, 128, 1, FLAG_SET) \
    F(biased, 129, 1, FLAG) \
    F(empty, 130, 1, FLAG) \
    F(pad2, 131, 29, PAD)
MOB_RECORD(subrange_type, "subrange type", 160, MOB_SUBRANGE_TYPE, .class = "subrange")

#define MOB_OPAQUE_TYPE(F) \
    MOB_TYPE(F, 16) \
    F(identifier, 32, 32, TO(SYMBOLS)) \
    F(length, 64, 32, INTEGER) \
    F(length_known, 96, 1, FLAG) \
    F(pad2, 97, 31, PAD)
MOB_RECORD(opaque_type, "opaque type", 128, MOB_OPAQUE_TYPE, .class = "opaque")

#define MOB_ZONE_TYPE(F) \
    MOB_TYPE(F, 17) \
    F(counted, 32, 1, FLAG) \
    F(mds, 33, 1, FLAG) \
    F(pad2, 34, 14, PAD) \
    F(length, 48, 16, NUMBER)
MOB_RECORD(zone_type, "zone type", 64, MOB_ZONE_TYPE, .class = "zone")

// Bodies. An internal one still has the compiler's working fields where an external one has the
// place of its code.

#define MOB_EXTERNAL_INFO(F) \
    F(external, 207, 1, IS(1)) \
    F(pad3, 208, 16, PAD) \
    F(code_bytes, 224, 32, INTEGER) \
    F(first_step, 256, 32, INTEGER) \
    F(step_count, 288, 32, INTEGER)
#define MOB_INTERNAL_INFO(F) \
    F(external, 207, 1, IS(0)) \
    F(frame_size, 208, 16, NUMBER) \
    F(tree, 224, 32, STALE(0)) \
    F(thread, 256, 32, STALE(0)) \
    F(pad3, 288, 32, PAD)
#define MOB_BODY(F, INFO, code) \
    F(last, 0, 1, FLAG) \
    F(pad, 1, 31, PAD) \
    F(next, 32, 32, TO(BODIES)) \
    F(first_child, 64, 32, TO(BODIES)) \
    F(frame_type, 96, 32, TO(SYMBOLS)) \
    F(context, 128, 32, TO(CONTEXTS)) \
    F(source_position, 160, 32, INTEGER, .usual = -1) \
    F(pad2, 192, 15, PAD) \
    INFO(F) \
    F(level, 320, 8, NUMBER) \
    F(purpose, 328, 8, ONE_OF(mob_body_classes)) \
    F(pad4, 336, 15, PAD) \
    F(is_block, 351, 1, IS(code))
#define MOB_CALLABLE(F, INFO) \
    MOB_BODY(F, INFO, 0) \
    F(identifier, 352, 32, TO(SYMBOLS)) \
    F(signature, 384, 32, TO(SYMBOLS)) \
    F(frame_offset, 416, 32, INTEGER) \
    F(entry, 448, 16, NUMBER) \
    F(safe, 464, 1, FLAG) \
    F(argument_updated, 465, 1, FLAG) \
    F(name_safe, 466, 1, FLAG) \
    F(no_strings, 467, 1, FLAG) \
    F(pad5, 468, 4, PAD) \
    F(monitor_entry, 472, 1, FLAG) \
    F(monitor_internal, 473, 1, FLAG) \
    F(is_inline, 474, 1, FLAG) \
    F(monitored, 475, 1, FLAG) \
    F(no_transfers, 476, 1, FLAG) \
    F(resident, 477, 1, FLAG) \
    F(kind, 478, 2, ONE_OF(mob_body_kinds)) \
    F(needs_fixup, 0, 0, FLAG) \
    F(phrase, 0, 0, NUMBER)
#define MOB_BLOCK(F, INFO) MOB_BODY(F, INFO, 1) F(code_offset, 352, 32, INTEGER)
#define MOB_PROCEDURE(F) MOB_CALLABLE(F, MOB_EXTERNAL_INFO)
#define MOB_INTERNAL_PROCEDURE(F) MOB_CALLABLE(F, MOB_INTERNAL_INFO)
#define MOB_EXTERNAL_BLOCK(F) MOB_BLOCK(F, MOB_EXTERNAL_INFO)
#define MOB_INTERNAL_BLOCK(F) MOB_BLOCK(F, MOB_INTERNAL_INFO)
MOB_STRUCT(body, MOB_PROCEDURE)
MOB_LAYOUT(procedure, "body", 480, MOB_PROCEDURE, .class = "procedure")
MOB_LAYOUT(internal_procedure, "body", 480, MOB_INTERNAL_PROCEDURE, .class = "internal procedure")
MOB_RECORD(block, "body", 384, MOB_EXTERNAL_BLOCK, .class = "block")
MOB_LAYOUT(internal_block, "body", 384, MOB_INTERNAL_BLOCK, .class = "internal block")

// Extensions, and the trees and literals that they hold

#define MOB_EXTENSION(F) \
    F(kind, 0, 16, ONE_OF(mob_extension_kinds)) \
    F(pad, 16, 16, PAD) \
    F(identifier, 32, 32, TO(SYMBOLS)) \
    F(tree, 64, 32, TREE_LINK)
MOB_RECORD(extension, "extension record", 96, MOB_EXTENSION)

#define MOB_SON(F) F(tree, 0, 32, TREE_LINK)
MOB_RECORD(son, "tree link", 32, MOB_SON)

#define MOB_NODE(F) \
    F(free, 0, 1, PAD) \
    F(op, 1, 8, VARIES) \
    F(attribute1, 9, 1, FLAG) \
    F(attribute2, 10, 1, FLAG) \
    F(attribute3, 11, 1, FLAG) \
    F(detail, 12, 4, NUMBER) \
    F(shared, 16, 1, FLAG) \
    F(count, 17, 15, COUNTER) \
    F(info, 32, 32, VARIES)
MOB_RECORD(node, "tree node", 64, MOB_NODE, .class = "node", ITEMS(son, "sons"),
           .refine = mob_refine_node)

// Literals were chained by hash, but the chains' heads are not in the file.
#define MOB_LITERAL(F, usual_kind, code) \
    F(chain, 0, 32, STALE(0x03FFFFFF)) \
    F(kind, 32, 3, ONE_OF(mob_literal_kinds), .usual = (usual_kind)) \
    F(pad, 35, 28, PAD) \
    F(is_long, 63, 1, IS(code))
#define MOB_WORD_LITERAL(F) MOB_LITERAL(F, MOB_LITERAL_EITHER, 0) F(value, 64, 32, NUMBER)
#define MOB_LONG_LITERAL(F) \
    MOB_LITERAL(F, MOB_LITERAL_BITS, 1) \
    F(bits, 64, 32, INTEGER) \
    F(code_index, 96, 16, NOTE(0)) \
    F(count, 112, 16, COUNTER)
MOB_RECORD(word_literal, "literal", 96, MOB_WORD_LITERAL, .class = "word")
MOB_RECORD(long_literal, "literal", 128, MOB_LONG_LITERAL, .class = "words", ITEMS(number, "words"))

#define MOB_STRING_LITERAL(F) \
    F(chain, 0, 32, STALE(0x04FFFFFF)) \
    F(kind, 32, 2, IS(0)) \
    F(local, 34, 1, FLAG) \
    F(pad, 35, 13, PAD) \
    F(code_index, 48, 16, NOTE(0)) \
    F(info, 64, 32, NOTE(0)) \
    F(length, 96, 16, COUNTER) \
    F(room, 112, 16, PAD)
#define MOB_STRING_COPY(F) \
    F(string, 0, 32, TO(STRING_LITERALS)) \
    F(kind, 32, 2, IS(1)) \
    F(mark, 34, 1, NOTE(0)) \
    F(pad, 35, 29, PAD)
#define MOB_HEAP_STRING(F) \
    F(string, 0, 32, TO(STRING_LITERALS)) \
    F(kind, 32, 2, IS(2)) \
    F(pad, 34, 30, PAD) \
    F(type, 64, 32, TO(SYMBOLS)) \
    F(info, 96, 32, NOTE(0))
MOB_RECORD(string_literal, "string literal", 128, MOB_STRING_LITERAL, .class = "string",
           .text = true)
MOB_LAYOUT(string_copy, "string literal", 64, MOB_STRING_COPY, .class = "string copy")
MOB_LAYOUT(heap_string, "string literal", 128, MOB_HEAP_STRING, .class = "heap string")

// clang-format on

#endif
