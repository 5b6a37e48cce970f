// The attribute and origin keys of Multics objects: see ir/keys.h, and docs/multics.md.
#ifndef FORMATS_MULTICS_KEYS_H
#define FORMATS_MULTICS_KEYS_H

#include "ir/keys.h"

// clang-format off
#define MULTICS_KEYS(K) \
    K(bound, AS_FLAG)                              K(compiler_area, AS_FLAG) \
    K(continues, AS_FLAG)                          K(cut, AS_FLAG) \
    K(date_early, AS_FLAG)                         K(descriptors, AS_FLAG) \
    K(entry_sequence, AS_FLAG)                     K(flow, AS_FLAG) \
    K(from_area, AS_FLAG)                          K(indirect, AS_FLAG) \
    K(io, AS_FLAG)                                 K(links_in_text, AS_FLAG) \
    K(literal, AS_FLAG)                            K(long_profile, AS_FLAG) \
    K(modified, AS_FLAG)                           K(no_area, AS_FLAG) \
    K(no_binder_block, AS_FLAG)                    K(no_hash_table, AS_FLAG) \
    K(no_source_map, AS_FLAG)                      K(no_symbol_block, AS_FLAG) \
    K(not_relocatable, AS_FLAG)                    K(not_standard, AS_FLAG) \
    K(perprocess_static, AS_FLAG)                  K(profile, AS_FLAG) \
    K(quick, AS_FLAG)                              K(repeated_tokens, AS_FLAG) \
    K(retain, AS_FLAG)                             K(separate_static, AS_FLAG) \
    K(set_in_value_section, AS_FLAG)               K(static_class, AS_FLAG) \
    K(table_removed, AS_FLAG)                      K(valid_descriptors, AS_FLAG) \
    K(private_storage, AS_FLAG)                    K(uncounted_bits, AS_NUMBER) \
    K(very_large, AS_FLAG)                         K(old_format, AS_FLAG) \
    K(definitions_in_link, AS_FLAG)                K(new_format, AS_FLAG) \
    K(plain_strings, AS_LIST)                      K(folds, AS_LIST) \
    K(line_width, AS_NUMBER)                       K(line_end, AS_TEXT) \
    K(last_line_end, AS_TEXT)                      K(translator, AS_NUMBER | AS_RECORD) \
    K(argument, AS_NUMBER)                         K(array_units, AS_NUMBER) \
    K(bind_map_version, AS_NUMBER)                 K(blanks, AS_NUMBER) \
    K(block, AS_NUMBER)                            K(block_offset, AS_NUMBER) \
    K(call, AS_NUMBER)                             K(class, AS_NUMBER) \
    K(code, AS_NUMBER)                             K(duplicates_at, AS_NUMBER) \
    K(empty_static_at, AS_NUMBER)                  K(end_at, AS_NUMBER) \
    K(entry_bound, AS_NUMBER)                      K(entry_info, AS_NUMBER) \
    K(extra_halves, AS_NUMBER)                     K(fill, AS_NUMBER) \
    K(first_value, AS_NUMBER)                      K(foreign_area_at, AS_NUMBER) \
    K(least_expanded, AS_NUMBER)                   K(map_at, AS_NUMBER) \
    K(map_index, AS_NUMBER)                        K(map_pointer_at, AS_NUMBER) \
    K(map_version, AS_NUMBER)                      K(modifier, AS_NUMBER) \
    K(offset, AS_NUMBER)                           K(owner, AS_NUMBER) \
    K(picture_word, AS_NUMBER)                     K(profile_word, AS_NUMBER) \
    K(rank, AS_NUMBER)                             K(references_at, AS_NUMBER) \
    K(segment_length, AS_NUMBER)                   K(segname_size, AS_NUMBER) \
    K(set_at, AS_NUMBER)                           K(set_words, AS_NUMBER) \
    K(severity, AS_NUMBER)                         K(sign, AS_NUMBER) \
    K(size, AS_NUMBER)                             K(slot, AS_NUMBER) \
    K(spare_bits, AS_NUMBER)                       K(spare_half, AS_NUMBER) \
    K(static_boundary, AS_NUMBER)                  K(text_boundary, AS_NUMBER) \
    K(text_link_offset, AS_NUMBER)                 K(trailing_zeros, AS_NUMBER) \
    K(translator_number, AS_NUMBER)                K(traps_at, AS_NUMBER) \
    K(type, AS_NUMBER)                             K(type_code, AS_NUMBER) \
    K(uid, AS_NUMBER)                              K(units, AS_NUMBER) \
    K(value_at, AS_NUMBER)                         K(value_bits, AS_NUMBER) \
    K(bindfile_modified, AS_TEXT)                  K(bindfile_updated, AS_TEXT) \
    K(compiled_as, AS_TEXT)                        K(date, AS_TEXT) \
    K(encoding, AS_TEXT)                           K(identifier, AS_TEXT) \
    K(spare_octets, AS_TEXT)                       K(symbol_nodes, AS_TEXT) \
    K(text_form, AS_TEXT)                          K(translator_date, AS_TEXT) \
    K(virtual_origin, AS_TEXT) \
    K(profile_counters, AS_LIST)                   K(short_map, AS_FLAG) \
    K(unaligned, AS_FLAG)                          K(listing, AS_RECORD) \
    K(listed, AS_FLAG)                             K(listed_code, AS_FLAG) \
    K(listed_result, AS_FLAG) \
    K(gave, AS_LIST)                               K(lost, AS_LIST) \
    K(bounds, AS_LIST)                             K(relocation_version, AS_NUMBER) \
    K(archives, AS_LIST)                           K(data, AS_LIST) \
    K(descriptor_words, AS_LIST)                   K(dump_lines, AS_LIST) \
    K(expanded, AS_LIST)                           K(first_reference_traps, AS_LIST) \
    K(inherited, AS_LIST)                          K(references, AS_LIST) \
    K(binder, AS_RECORD)                           K(hash_table, AS_RECORD) \
    K(initial, AS_RECORD)                          K(lisp, AS_RECORD) \
    K(relocation_bits, AS_RECORD)                  K(trap, AS_RECORD) \
    K(value, AS_NUMBER | AS_LIST)                  K(words, AS_NUMBER | AS_LIST) \
    K(area_at, AS_NUMBER | AS_RECORD)              K(at, AS_NUMBER | AS_RECORD) \
    K(component_name, AS_NUMBER | AS_RECORD)       K(entry, AS_NUMBER | AS_RECORD) \
    K(expression_at, AS_NUMBER | AS_RECORD)        K(length, AS_NUMBER | AS_RECORD) \
    K(options, AS_NUMBER | AS_RECORD)              K(segment, AS_NUMBER | AS_RECORD) \
    K(source_map_at, AS_NUMBER | AS_RECORD)        K(start, AS_NUMBER | AS_RECORD) \
    K(statement_map_at, AS_NUMBER | AS_RECORD)     K(text, AS_NUMBER | AS_RECORD) \
    K(trap_at, AS_NUMBER | AS_RECORD)              K(type_pair_at, AS_NUMBER | AS_RECORD) \
    K(user, AS_NUMBER | AS_RECORD)                 K(version, AS_NUMBER | AS_RECORD) \
    K(odd, AS_LIST | AS_RECORD) \
    K(bindfile, AS_NUMBER | AS_TEXT | AS_RECORD)   K(lower, AS_NUMBER | AS_TEXT | AS_RECORD) \
    K(name, AS_NUMBER | AS_TEXT | AS_RECORD)       K(path, AS_NUMBER | AS_TEXT | AS_RECORD) \
    K(stride, AS_NUMBER | AS_TEXT | AS_RECORD)     K(upper, AS_NUMBER | AS_TEXT | AS_RECORD)
// clang-format on
MULTICS_KEYS(DECLARE_KEY)

#endif
