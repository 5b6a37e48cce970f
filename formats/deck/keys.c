#include "formats/deck/keys.h"

#include "formats/keys.h"

unsigned deck_key_kinds(const char *name)
{
    static const struct key keys[] = {BINDER_KEYS(KEY_ROW) DECK_KEYS(KEY_ROW)
                                          LOAD_MODULE_KEYS(KEY_ROW){0}};
    return kinds_in(keys, name);
}
