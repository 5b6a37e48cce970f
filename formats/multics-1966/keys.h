// The attribute and origin keys of the table of 1966: see ir/keys.h, and docs/multics-1966.md.
#ifndef FORMATS_MULTICS_1966_KEYS_H
#define FORMATS_MULTICS_1966_KEYS_H

#include "ir/keys.h"

// clang-format off
#define MULTICS_1966_KEYS(K) \
    K(detached, AS_FLAG)                           K(no_address, AS_FLAG) \
    K(no_translator, AS_FLAG)                      K(full_header, AS_RECORD) \
    K(counted, AS_FLAG)                            K(program, AS_NUMBER | AS_RECORD) \
    K(no_root, AS_FLAG)                            K(blanks, AS_NUMBER) \
    K(address, AS_NUMBER)                          K(at, AS_NUMBER) \
    K(back_pointer, AS_NUMBER)                     K(files, AS_NUMBER) \
    K(fill, AS_NUMBER)                             K(information, AS_NUMBER) \
    K(label, AS_NUMBER)                            K(length, AS_NUMBER) \
    K(pointer_type, AS_NUMBER)                     K(slot, AS_NUMBER) \
    K(to, AS_NUMBER)                               K(words, AS_NUMBER) \
    K(rest, AS_TEXT)                               K(translator_date, AS_TEXT) \
    K(links, AS_LIST) \
    K(dope_vector, AS_NUMBER | AS_LIST)            K(extension, AS_NUMBER | AS_LIST) \
    K(path, AS_NUMBER | AS_RECORD)                 K(translator, AS_NUMBER | AS_RECORD) \
    K(version, AS_NUMBER | AS_RECORD)
// clang-format on
MULTICS_1966_KEYS(DECLARE_KEY)

#endif
