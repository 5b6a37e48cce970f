// The attribute and origin keys of decks and load modules: see ir/keys.h, and docs/deck.md.
#ifndef FORMATS_DECK_KEYS_H
#define FORMATS_DECK_KEYS_H

#include "ir/bind/keys.h"

// clang-format off
#define DECK_KEYS(K) \
    K(blank_address, AS_FLAG)                      K(blank_sd, AS_FLAG) \
    K(by_name, AS_FLAG)                            K(chained, AS_FLAG) \
    K(full, AS_FLAG)                               K(in_cluster, AS_FLAG) \
    K(multiple, AS_FLAG)                           K(only_entry, AS_FLAG) \
    K(overlay, AS_FLAG)                            K(reserved, AS_FLAG) \
    K(scaled, AS_FLAG)                             K(unterminated, AS_FLAG) \
    K(weak, AS_FLAG)                               K(no_end, AS_FLAG) \
    K(address, AS_NUMBER)                          K(count, AS_NUMBER) \
    K(entry_unit, AS_NUMBER)                       K(flag, AS_NUMBER) \
    K(id, AS_NUMBER)                               K(item, AS_NUMBER) \
    K(length, AS_NUMBER)                           K(length_of, AS_NUMBER) \
    K(name_length, AS_NUMBER)                      K(octet, AS_NUMBER) \
    K(offset, AS_NUMBER)                           K(scale, AS_NUMBER) \
    K(size, AS_NUMBER)                             K(unit, AS_NUMBER) \
    K(xsd_flags, AS_NUMBER) \
    K(amode, AS_TEXT)                              K(cluster_of, AS_TEXT) \
    K(encoding, AS_TEXT)                           K(end_text, AS_TEXT) \
    K(filler, AS_TEXT)                             K(private_name, AS_TEXT) \
    K(rmode, AS_TEXT)                              K(second_idr, AS_TEXT) \
    K(sequence, AS_TEXT)                           K(statement, AS_TEXT) \
    K(superseded, AS_TEXT)                         K(type, AS_TEXT) \
    K(gaps, AS_LIST)                               K(strays, AS_LIST) \
    K(blocks, AS_LIST)                             K(cards, AS_LIST) \
    K(cards_after, AS_LIST)                        K(cards_before, AS_LIST) \
    K(cards_within, AS_LIST)                       K(lengths, AS_LIST) \
    K(openings, AS_LIST)                           K(padding, AS_LIST) \
    K(references, AS_LIST)                         K(sym_gaps, AS_LIST)

#define LOAD_MODULE_KEYS(K) \
    K(idr_shared, AS_FLAG)                         K(last, AS_FLAG) \
    K(modes, AS_FLAG)                              K(overlay_table, AS_FLAG) \
    K(code, AS_NUMBER)                             K(command, AS_NUMBER) \
    K(flags, AS_NUMBER)                            K(idr_item, AS_NUMBER) \
    K(kind, AS_NUMBER)                             K(number, AS_NUMBER) \
    K(spare, AS_NUMBER) \
    K(date, AS_TEXT)                               K(parts, AS_TEXT) \
    K(section, AS_TEXT)                            K(text, AS_TEXT) \
    K(notes, AS_LIST)                              K(patches, AS_LIST) \
    K(records, AS_LIST)                            K(slots, AS_LIST)
// clang-format on
DECK_KEYS(DECLARE_KEY)
LOAD_MODULE_KEYS(DECLARE_KEY)

#endif
