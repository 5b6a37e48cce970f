// JSON text for strings, numbers and values. What these append is safe for a terminal.
#ifndef WRITERS_JSON_TEXT_H
#define WRITERS_JSON_TEXT_H

#include "ir/support/buffer.h"
#include "ir/value.h"

// An octet that is not UTF-8 becomes U+FFFD.
void add_json_string(struct buffer *out, const char *text);

void add_json_number(struct buffer *out, int64_t number);

// On one line.
void add_json_value(struct buffer *out, const struct value *value);

// The same without spaces. In both, a value whose text is NULL is null.
void add_compact_json(struct buffer *out, const struct value *value);

#endif
