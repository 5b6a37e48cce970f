// A LISP function reaches the next.
#include "formats/multics/data_types.h"
#include "readers/listing/join/joiner.h"

static int by_place(const void *left, const void *right)
{
    const struct listed_name *a = *(void *const *)left, *b = *(void *const *)right;
    return a->place != b->place ? (a->place < b->place ? -1 : 1) : strcmp(a->name, b->name);
}

void join_lisp(struct joiner *j)
{
    struct compilation *c = j->listing;
    SORT(c->names, by_place);
    EACH (name, c->names) {
        bool last = name_index + 1 == c->names.count;
        struct range code = text_range(
            j, name->place, last ? text_words(j) : c->names.items[name_index + 1]->place);
        if (!code.section)
            continue;
        struct scope *scope =
            add_scope(j->job, j->scope, SCOPE_PROCEDURE, kept_name(j, name->name));
        scope->code = code;
        scope->external = true;
        scope->type = unknown_function(j->job, true);
    }
}
