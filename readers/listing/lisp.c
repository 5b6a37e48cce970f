// A LISP listing ends with its functions: on the left by name, and on the right by offset.
#include "ir/support/text.h"
#include "readers/listing/compilation.h"

static void read_functions(void *context)
{
    struct compilation *c = context;
    struct span rest = c->body, line;
    if (!skip_to_line(&rest, "Functions Defined", &line) || !skip_to_line(&rest, "Name\t", &line))
        fail(c->job, "there are no functions");
    while (take_line(&rest, &line) && !(is_blank(line) && c->names.count)) {
        if (is_blank(line))
            continue;
        if (!c->names.count && is_space(*line.at)) // it has none, and this is what follows
            return;
        const char *tab = memchr(line.at, '\t', span_length(line));
        struct listed_name *name = NEW(c->job, struct listed_name);
        line.at = tab ? tab : line.end;
        name->class = NAME_ENTRY;
        name->place = whole_number(take_word(&line), 8);
        name->name = printable(c->job, span_text(c->job, trimmed(line)));
        if (!*name->name || name->place < 0)
            fail(c->job, "a row of the functions is broken");
        APPEND(c->job, c->names, name);
    }
}

void read_lisp_tables(struct compilation *c)
{
    if (!read_table(c, "functions", read_functions))
        c->names.count = 0;
}
