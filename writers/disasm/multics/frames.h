// Names what Multics code reaches through its pointer registers: links, static variables, the
// variables of stack frames, and parameters.
#ifndef WRITERS_DISASM_MULTICS_FRAMES_H
#define WRITERS_DISASM_MULTICS_FRAMES_H

#include "writers/disasm/multics/flow.h"

struct frames;

// For the code in one section, whose words have those roles.
struct frames *frames_new(struct atlas *atlas, const struct section *section,
                          const uint8_t *roles) FRESH;

// Call these for each instruction in order: the first before asking for names, the second after.
void begin_instruction(struct frames *frames, int64_t at);
void end_instruction(struct frames *frames, const struct instruction *instruction);

// For an address from a pointer register. NULL if nothing is known to be there.
const char *based_name(struct frames *frames, struct address address);

#endif
