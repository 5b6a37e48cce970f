// How 48-bit words sit in a host file: six octets each, or as hexadecimal text.
//
// Text is whatever people paste. A word is twelve digits in either case, bare, after 0x or in
// ALGOL's 4"...". Anything else on a line that has such a word is commentary, so the spec's table
// may be pasted whole. A line without one is a dump, if it is all groups of digits of one even
// length, and otherwise commentary too. % and # begin comments. What is nearly a word is a
// mistake wherever it stands, and is never passed over.
#ifndef FORMATS_MCP_HOST_H
#define FORMATS_MCP_HOST_H

#include "formats/mcp/layouts.h"

struct mcp_host {
    struct image words;
    size_t spare_octets; // after the last whole word
    const char *mistake; // the first one in text, whose word is then taken for 0
    bool mostly_prose;   // its few words may be something else, such as the numbers of blank lines
    struct value *origin;
};

bool mcp_is_text(struct bytes file);

// A glance is for detection: it gives up on text that does not soon come to a word.
struct mcp_host mcp_host_decode(struct job *job, struct bytes file, bool glance);

// `encoding` is "words", "hex", or NULL for the one in `origin`. Text comes back as it was typed
// if it has as many words as it had.
struct bytes mcp_host_encode(struct job *job, const struct image *words, const char *encoding,
                             const struct value *origin);

#endif
