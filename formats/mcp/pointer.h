// Code addresses, and the syllable pointers and PCWs that hold them in either layout.
//
// The model takes a pointer apart. Its address becomes a neutral field where there is one, and
// its other fields become attributes, of which only the unusual ones are stated.
#ifndef FORMATS_MCP_POINTER_H
#define FORMATS_MCP_POINTER_H

#include "formats/mcp/layouts.h"

struct code_address {
    int64_t segment, word, syllable;
};

// Written as listings do: "0003:001D:2", in hexadecimal.
const char *mcp_address_text(struct job *job, struct code_address address) FRESH;
struct code_address mcp_parse_address(struct job *job, const char *text);

// In bits from the start of the segment, and back. That fails inside a syllable.
int64_t mcp_address_offset(struct code_address address);
struct code_address mcp_address_at(struct job *job, int64_t segment, int64_t offset);

struct code_address mcp_pointer_address(uint64_t pointer);
int64_t mcp_pointer_level(uint64_t pointer);

// Whether it has one of the two layouts, with nothing in the bits that they leave unused.
bool mcp_pointer_is_sound(uint64_t pointer);

// `level` is the lexical level that goes without saying.
void mcp_keep_pointer(struct job *job, struct value **attributes, uint64_t pointer, int64_t level);
uint64_t mcp_kept_pointer(struct job *job, const struct value *attributes,
                          struct code_address address, int64_t level);

#endif
