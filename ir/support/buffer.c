#include "ir/support/buffer.h"

#include <stdio.h>
#include <string.h>

// Keeps one spare octet for buffer_text's NUL.
uint8_t *buffer_extend_unset(struct buffer *buffer, size_t size)
{
    size_t needed = size > MEMORY_LIMIT ? SIZE_MAX : buffer->size + size + 1;
    buffer->data = reserve(buffer->job, buffer->data, buffer->size, &buffer->room, needed, 1);
    uint8_t *tail = buffer->data + buffer->size;
    buffer->size += size;
    return tail;
}

uint8_t *buffer_extend(struct buffer *buffer, size_t size)
{
    return memset(buffer_extend_unset(buffer, size), 0, size);
}

void buffer_add(struct buffer *buffer, const void *data, size_t size)
{
    if (size)
        memcpy(buffer_extend_unset(buffer, size), data, size);
}

void buffer_add_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    char small[256];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(small, sizeof small, format, arguments);
    va_end(arguments);
    if (length >= 0 && (size_t)length < sizeof small) {
        buffer_add(buffer, small, length);
        return;
    }
    va_start(arguments, format);
    const char *text = vformat_text(buffer->job, format, arguments);
    va_end(arguments);
    buffer_add_text(buffer, text);
}

void buffer_drain(struct buffer *buffer, FILE *stream)
{
    enum { LARGE = 64 << 10 };
    if (!stream || buffer->size < LARGE)
        return;
    fwrite(buffer->data, 1, buffer->size - 1, stream);
    buffer->data[0] = buffer->data[buffer->size - 1];
    buffer->size = 1;
}

struct bytes buffer_bytes(const struct buffer *buffer)
{
    return (struct bytes){buffer->data ? buffer->data : (const uint8_t *)"", buffer->size};
}

char *buffer_text(struct buffer *buffer)
{
    *buffer_extend_unset(buffer, 0) = 0;
    return (char *)buffer->data;
}
