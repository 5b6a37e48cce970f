// The attributes that the binder reads. A format whose modules it takes includes these in its keys.
#ifndef IR_BIND_KEYS_H
#define IR_BIND_KEYS_H

#include "ir/keys.h"

#define BINDER_KEYS(K)                                                                             \
    K(access, AS_TEXT)                                                                             \
    K(common, AS_FLAG)                                                                             \
    K(relative_immediate, AS_FLAG)
BINDER_KEYS(DECLARE_KEY)

#endif
