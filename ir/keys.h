// The keys of attributes and origins. Each format lists its own once, with the kinds of value that
// each may have:
//
//     #define DECK_KEYS(K)  K(amode, AS_TEXT)  K(padding, AS_LIST)
//     DECK_KEYS(DECLARE_KEY)
//
// Code then says KEY_amode, so a misspelt key does not compile. Where the fields of a record
// become keys, its layout is their declaration.
#ifndef IR_KEYS_H
#define IR_KEYS_H

#include "ir/model.h"

enum {
    AS_FLAG = 1 << VALUE_FLAG,
    AS_NUMBER = 1 << VALUE_NUMBER,
    AS_TEXT = 1 << VALUE_TEXT,
    AS_LIST = 1 << VALUE_LIST,
    AS_RECORD = 1 << VALUE_RECORD,
    AS_LABEL = 1 << VALUE_LABEL | AS_TEXT, // also of a list's items
};

struct key {
    const char *name;
    unsigned kinds;
};

#define DECLARE_KEY(name, kinds) static const char KEY_##name[] = #name;
#define KEY_ROW(name, kinds) {KEY_##name, kinds},

// The kinds of value that a format allows under a key, or 0 if it has no such key.
typedef unsigned key_kinds(const char *name);

// The same from a table of KEY_ROWs, of which the last has no name.
unsigned kinds_in(const struct key *keys, const char *name);

// For a model from JSON or ELF, where a label is mere text: makes labels of those that the formats
// declare. With `strict`, warns of each key that none declares, or not for that kind of value.
void apply_keys(struct module *module, key_kinds *const *formats, size_t count, bool strict);

#endif
