// Growable text or octets in a job's arena. Start one with `struct buffer b = {.job = job}`.
#ifndef IR_SUPPORT_BUFFER_H
#define IR_SUPPORT_BUFFER_H

#include "ir/support/job.h"

#include <stdio.h>

struct buffer {
    struct job *job;
    uint8_t *data;
    size_t size, room;
};

// Appends `size` zero octets, and returns them for filling.
uint8_t *buffer_extend(struct buffer *buffer, size_t size) FRESH;

// The same, but the octets are unset.
uint8_t *buffer_extend_unset(struct buffer *buffer, size_t size) FRESH;

void buffer_add(struct buffer *buffer, const void *data, size_t size);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF(2, 3);

// For long output: once the buffer is large, moves all but its last octet to the stream. Does
// nothing if that is NULL. The stream's owner looks for errors.
void buffer_drain(struct buffer *buffer, FILE *stream);

// These two last until the buffer next grows.
struct bytes buffer_bytes(const struct buffer *buffer);

// The contents with a NUL after them.
char *buffer_text(struct buffer *buffer) FRESH;

#endif
