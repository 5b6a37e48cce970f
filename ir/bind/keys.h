// The attributes that the binder reads. A format whose modules it takes includes these in its keys.
#ifndef IR_BIND_KEYS_H
#define IR_BIND_KEYS_H

#include "ir/keys.h"

#define BINDER_KEYS(K)                                                                             \
    K(access, AS_TEXT)                                                                             \
    K(common, AS_FLAG)                                                                             \
    K(ignored_addend, AS_NUMBER)                                                                   \
    K(odd_origins, AS_LIST)                                                                        \
    K(overlay_segments, AS_LIST)                                                                   \
    K(overrun, AS_TEXT)                                                                            \
    K(text_order, AS_LIST)                                                                         \
    K(relative_immediate, AS_FLAG)
BINDER_KEYS(DECLARE_KEY)

#endif
