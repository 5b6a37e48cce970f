// The attribute and origin keys of MCP codefiles and BindInfo: see ir/keys.h, and docs/mcp.md.
#ifndef FORMATS_MCP_KEYS_H
#define FORMATS_MCP_KEYS_H

#include "ir/keys.h"

// clang-format off
#define MCP_KEYS(K) \
    K(by_name, AS_FLAG)                            K(critical_block_info, AS_FLAG) \
    K(entry_unknown, AS_FLAG)                      K(flags_first, AS_FLAG) \
    K(has_scope, AS_FLAG)                          K(message_array, AS_FLAG) \
    K(name_has_parts, AS_FLAG)                     K(name_is_spelled_out, AS_FLAG) \
    K(new_proc, AS_FLAG)                           K(non_executable, AS_FLAG) \
    K(not_program, AS_FLAG)                        K(owns, AS_FLAG) \
    K(paged, AS_FLAG)                              K(pcw, AS_FLAG) \
    K(segs_bit_is_wrong, AS_FLAG)                  K(uncounted_dimensions, AS_FLAG) \
    K(unknown, AS_FLAG)                            K(value_array, AS_FLAG) \
    K(undescribed, AS_FLAG)                        K(double_stack, AS_FLAG) \
    K(without_local_directory, AS_FLAG)            K(without_lower_bounds, AS_FLAG) \
    K(bindinfo_mark, AS_NUMBER)                    K(bindinfo_mark_1, AS_NUMBER) \
    K(code_gen_level, AS_NUMBER)                   K(core_estimate, AS_NUMBER) \
    K(count, AS_NUMBER)                            K(displacement, AS_NUMBER) \
    K(element_size, AS_NUMBER)                     K(entry_point, AS_NUMBER) \
    K(flags, AS_NUMBER)                            K(index, AS_NUMBER) \
    K(inside, AS_NUMBER)                           K(installation, AS_NUMBER) \
    K(intrinsic, AS_NUMBER)                        K(length, AS_NUMBER) \
    K(list, AS_NUMBER)                             K(local_word, AS_NUMBER) \
    K(mark, AS_NUMBER)                             K(name_qualifier, AS_NUMBER) \
    K(nest_level, AS_NUMBER)                       K(position, AS_NUMBER) \
    K(procedure_directory_version, AS_NUMBER)      K(roll_out, AS_NUMBER) \
    K(sector, AS_NUMBER)                           K(segment_dictionary_size, AS_NUMBER) \
    K(segment_index, AS_NUMBER)                    K(segment_zero_word, AS_NUMBER) \
    K(spare_0, AS_NUMBER)                          K(spare_1, AS_NUMBER) \
    K(spare_2, AS_NUMBER)                          K(spare_ticks, AS_NUMBER) \
    K(subclass, AS_NUMBER)                         K(tag, AS_NUMBER) \
    K(universal_class, AS_NUMBER)                  K(value, AS_NUMBER) \
    K(version, AS_NUMBER)                          K(word, AS_NUMBER) \
    K(zero_words, AS_NUMBER)                       K(syllables, AS_NUMBER) \
    K(structure, AS_NUMBER) \
    K(line_end, AS_TEXT)                           K(memory_model, AS_TEXT) \
    K(address_couple, AS_TEXT)                     K(groups, AS_LIST) \
    K(mpcw, AS_RECORD)                             K(first_executable, AS_RECORD) \
    K(pointer, AS_RECORD)                          K(structure_name, AS_RECORD) \
    K(option, AS_RECORD)                           K(match, AS_RECORD) \
    K(simple_form, AS_FLAG)                        K(unterminated, AS_FLAG) \
    K(at, AS_TEXT)                                 K(directory, AS_TEXT) \
    K(encoding, AS_TEXT)                           K(entry, AS_TEXT) \
    K(implied_entry, AS_TEXT)                      K(name, AS_TEXT) \
    K(order, AS_TEXT)                              K(padding, AS_TEXT) \
    K(raw, AS_TEXT)                                K(spare_octets, AS_TEXT) \
    K(text_form, AS_TEXT)                          K(text_pattern, AS_TEXT) \
    K(address_couples, AS_LIST)                    K(cells, AS_LIST) \
    K(entries, AS_LIST)                            K(extra_segments, AS_LIST) \
    K(extra_segments_0, AS_LIST)                   K(extra_segments_1, AS_LIST) \
    K(more_address_couples, AS_LIST)               K(pointers, AS_LIST) \
    K(type_description, AS_LIST)                   K(values, AS_LIST) \
    K(directory_entry, AS_RECORD)                  K(entry_pointer, AS_RECORD) \
    K(fields, AS_RECORD)                           K(local_directory, AS_RECORD) \
    K(procedure_directory, AS_RECORD)              K(program_description, AS_RECORD) \
    K(segment_zero, AS_RECORD) \
    K(disk_segment, AS_NUMBER | AS_TEXT) \
    K(words, AS_NUMBER | AS_LIST) \
    K(global_directory, AS_LIST | AS_RECORD)       K(own_directory, AS_LIST | AS_RECORD) \
    K(parameter_list, AS_LIST | AS_RECORD)         K(segment_dictionary, AS_LIST | AS_RECORD)
// clang-format on
MCP_KEYS(DECLARE_KEY)

#endif
