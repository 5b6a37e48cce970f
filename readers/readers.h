// The readers: bytes in, a model out. Each has a folder beside this file.
//
// A detector looks at content alone, quickly, and never fails. It also says yes to a file that is
// plainly of its family but unreadable, so that the reader can refuse it with the true cause.
//
// A reader fails on input that it cannot use, and warns where it leaves a table out. It does not
// change the input, though the model may point into it.
#ifndef READERS_READERS_H
#define READERS_READERS_H

#include "ir/model.h"

struct read_options {
    const struct value *settings; // a record of the options given, by the keys that readers declare
};

typedef bool detector(struct bytes file);
typedef struct module *reader(struct job *job, struct bytes file,
                              const struct read_options *options);

detector detect_elf, detect_json, detect_multics, detect_multics_1966, detect_mob, detect_bcd,
    detect_deck, detect_load_module, detect_mcp, detect_bindinfo;

reader read_elf, read_json, read_multics, read_multics_1966, read_mob, read_bcd, read_deck,
    read_load_module, read_mcp, read_bindinfo;

// Each corrects a model whose JSON an earlier release wrote.
void upgrade_deck(struct module *model);
void upgrade_mcp(struct module *module);
void upgrade_mob(struct module *module);

#endif
