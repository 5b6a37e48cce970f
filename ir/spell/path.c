#include "ir/spell/path.h"

#include "ir/support/buffer.h"

// A longer path loses its middle, so that the message still has room for the cause.
enum { LONGEST_PATH = 400 };

static void add_steps(struct buffer *text, const struct path *path)
{
    if (!path)
        return;
    add_steps(text, path->parent);
    if (path->key)
        buffer_printf(text, ".%s", path->key);
    else
        buffer_printf(text, "[%zu]", path->index);
}

const char *path_text(struct job *job, const struct path *path)
{
    struct buffer text = {.job = job};
    add_steps(&text, path);
    while (path && !path->name)
        path = path->parent;
    if (path)
        buffer_printf(&text, " (\"%s\")", path->name);
    const char *whole = buffer_text(&text);
    if (text.size <= LONGEST_PATH)
        return text.size ? whole : "the document";
    return format_text(job, "%.*s ... %s", LONGEST_PATH / 2, whole,
                       whole + text.size - LONGEST_PATH / 2);
}

void fail_at(struct job *job, const struct path *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *cause = vformat_text(job, format, arguments);
    va_end(arguments);
    fail(job, "%s: %s", path_text(job, path), cause);
}
