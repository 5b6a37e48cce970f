// The attribute and origin keys of Mobs and BCDs: see ir/keys.h, and docs/mob.md.
#ifndef FORMATS_MESA_KEYS_H
#define FORMATS_MESA_KEYS_H

#include "ir/keys.h"

// clang-format off
#define MESA_KEYS(K) \
    K(absent, AS_FLAG)                             K(detached, AS_FLAG) \
    K(empty, AS_FLAG)                              K(exchanged, AS_FLAG) \
    K(export, AS_FLAG)                             K(linked, AS_FLAG) \
    K(name_again, AS_FLAG)                         K(no_body, AS_FLAG) \
    K(no_modules, AS_FLAG)                         K(no_names, AS_FLAG) \
    K(present, AS_FLAG)                            K(unlisted, AS_FLAG) \
    K(unused, AS_FLAG)                             K(long_list, AS_FLAG) \
    K(stored_less, AS_NUMBER) \
    K(any_internal, AS_NUMBER)                     K(any_public, AS_NUMBER) \
    K(at, AS_NUMBER)                               K(bits, AS_NUMBER) \
    K(bucket_count, AS_NUMBER)                     K(check, AS_NUMBER) \
    K(link_offset, AS_NUMBER)                       K(extra_size, AS_NUMBER) \
    K(info, AS_NUMBER)                             K(length, AS_NUMBER) \
    K(length_byte, AS_NUMBER)                      K(mapping_finished, AS_NUMBER) \
    K(null, AS_NUMBER)                             K(pad, AS_NUMBER) \
    K(ring, AS_NUMBER)                             K(room, AS_NUMBER) \
    K(size, AS_NUMBER)                             K(slot, AS_NUMBER) \
    K(source_position, AS_NUMBER)                  K(stated_at, AS_NUMBER) \
    K(stated_size, AS_NUMBER)                      K(unit_bits_again, AS_NUMBER) \
    K(unset_source, AS_NUMBER)                     K(used, AS_NUMBER) \
    K(value, AS_NUMBER)                            K(word_bits_again, AS_NUMBER) \
    K(class, AS_TEXT)                              K(encoding, AS_TEXT) \
    K(head, AS_TEXT)                               K(identifier, AS_TEXT) \
    K(link, AS_TEXT)                               K(read_as, AS_TEXT) \
    K(signature, AS_TEXT)                          K(tail, AS_TEXT) \
    K(text, AS_TEXT)                               K(notice, AS_TEXT | AS_RECORD) \
    K(phrase, AS_NUMBER)                           K(padding, AS_LIST) \
    K(op, AS_NUMBER | AS_TEXT)                     K(code, AS_NUMBER | AS_RECORD) \
    K(steps, AS_LIST)                              K(entry_vector, AS_LABEL | AS_RECORD) \
    K(body_context, AS_LABEL)                      K(item, AS_LABEL) \
    K(next, AS_LABEL)                              K(parent, AS_LABEL) \
    K(target, AS_LABEL) \
    K(chains, AS_RECORD)                           K(declaration, AS_RECORD) \
    K(extension, AS_RECORD)                        K(null_name, AS_RECORD) \
    K(parts, AS_RECORD)                            K(runtime, AS_RECORD) \
    K(slack, AS_RECORD)                            K(symbols, AS_RECORD) \
    K(tree, AS_RECORD)                             K(word, AS_RECORD) \
    K(configurations, AS_FLAG | AS_RECORD) \
    K(file, AS_NUMBER | AS_TEXT)                   K(name, AS_NUMBER | AS_TEXT) \
    K(body, AS_NUMBER | AS_LABEL) \
    K(label, AS_TEXT | AS_LABEL) \
    K(arguments, AS_LABEL | AS_RECORD)             K(code_segment, AS_LABEL | AS_RECORD) \
    K(directory_entry, AS_LABEL | AS_RECORD)       K(fine_grain, AS_LABEL | AS_RECORD) \
    K(results, AS_LABEL | AS_RECORD)               K(symbol_segment, AS_LABEL | AS_RECORD) \
    K(tag, AS_LABEL | AS_RECORD) \
    K(buckets, AS_LIST | AS_RECORD)                K(names, AS_LIST | AS_RECORD) \
    K(module, AS_FLAG | AS_NUMBER | AS_TEXT) \
    K(offset, AS_NUMBER | AS_TEXT | AS_LABEL)      K(type, AS_NUMBER | AS_TEXT | AS_LABEL) \
    K(context, AS_TEXT | AS_LABEL | AS_RECORD)     K(result, AS_TEXT | AS_LABEL | AS_RECORD) \
    K(links, AS_LABEL | AS_LIST | AS_RECORD) \
    K(base, AS_FLAG | AS_NUMBER | AS_TEXT | AS_LABEL | AS_RECORD)
// clang-format on
MESA_KEYS(DECLARE_KEY)

#endif
