// Mesa's text is ASCII, with a carriage return after each line. Its `_` and `^` were shown as
// arrows, and are left as they are.
#include "ir/support/text.h"
#include "ir/support/buffer.h"
#include "readers/container/xerox/xerox.h"

#include <string.h>

// XDE's editor also has the arrows and a few other signs above 127.
enum { MOST_UNUSUAL_SHARE = 16 };

const char *mesa_lines(struct job *job, const struct member *member)
{
    struct buffer text = {.job = job};
    size_t unusual = 0;
    for (size_t i = 0; i < member->bytes.size; i++) {
        uint8_t c = member->bytes.data[i];
        if (c < ' ' && (!c || !strchr("\r\n\t\f", c)))
            return NULL;
        unusual += c > '~';
        add_character(&text, c == '\r' ? '\n' : c);
    }
    return unusual * MOST_UNUSUAL_SHARE > member->bytes.size ? NULL : buffer_text(&text);
}
