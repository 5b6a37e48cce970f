// Each native format's answer to what a key may hold. Its own keys.h has the declarations.
#ifndef FORMATS_KEYS_H
#define FORMATS_KEYS_H

#include "ir/keys.h"

key_kinds deck_key_kinds, mcp_key_kinds, mesa_key_kinds, multics_key_kinds, multics_1966_key_kinds;

#endif
