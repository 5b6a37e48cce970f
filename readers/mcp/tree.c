// Parses words into a tree of entries, by the table of classes.
#include "formats/mcp/names.h"
#include "readers/mcp/reader.h"

#include "ir/support/buffer.h"

#include <inttypes.h>

// Each entry may take several of the model's levels, and must stay within NESTING_LIMIT.
enum { DEEPEST_TREE = 40 };

struct parser {
    struct job *job;
    const struct cursor *window;
    struct image words;
    struct keyword path[DEEPEST_TREE];
    size_t depth;
};

int64_t mcp_entry_span(const struct image *words, int64_t at)
{
    struct keyword keyword = unpack_keyword(image_unit(words, at));
    int64_t counted = 1 + keyword.count;
    switch (mcp_class(keyword.universal_class, keyword.subclass)->length) {
    case LENGTH_1:
        return 2;
    case LENGTH_N_AND_NAME:
        return counted + mcp_name_words(SIMPLE_FORM, image_unit(words, at + counted));
    default:
        return counted;
    }
}

// Such as "program description/global directory (0,4) at word 2".
static const char *path_text(const struct parser *p, int64_t at)
{
    enum { SHOWN = 8 };
    struct buffer text = {.job = p->job};
    buffer_add_text(&text, p->window->name);
    if (p->depth > SHOWN)
        buffer_add_text(&text, "/...");
    for (size_t i = p->depth > SHOWN ? p->depth - SHOWN : 0; i < p->depth; i++)
        buffer_printf(&text, "/%s",
                      mcp_entry_title(p->job, p->path[i].universal_class, p->path[i].subclass));
    buffer_printf(&text, " at word %" PRId64, at);
    if (p->window->start)
        buffer_printf(&text, " (%s of the file)",
                      place_text(p->window->module, p->window->start + at * WORD_BITS));
    return buffer_text(&text);
}

// The spec does not say that every item is a tree. Words that neither fill their parent nor
// begin as a listed entry does are taken for data, and not for a damaged tree.
static bool holds_entries(const struct parser *p, int64_t at, int64_t end, bool expected)
{
    struct keyword first = unpack_keyword(image_unit(&p->words, at));
    bool listed = at < end && mcp_class(first.universal_class, first.subclass)->name &&
                  first.subclass <= SC_LAST;
    while (at < end)
        at += mcp_entry_span(&p->words, at);
    return expected ? listed || at == end : listed && at == end;
}

static struct mcp_entry *read_entry(struct parser *p, int64_t at, int64_t end);

static int64_t read_children(struct parser *p, struct mcp_entry *parent, int64_t at, int64_t stop,
                             int64_t end)
{
    parent->is_tree = true;
    for (; at < stop; at += mcp_entry_span(&p->words, at))
        APPEND(p->job, parent->children, read_entry(p, at, end));
    return at;
}

static struct mcp_entry *read_entry(struct parser *p, int64_t at, int64_t end)
{
    struct mcp_entry *entry = SCRATCH(p->job, struct mcp_entry);
    entry->keyword = get_keyword(p->window, at * WORD_BITS);
    const struct mcp_class *class = class_of(entry);
    const char *name = class->name ? class->name : "unlisted entry";
    struct reading *reading = &p->window->module->reading;
    reading->claims.items[reading->claims.count - 1].what = name;
    if (p->depth == DEEPEST_TREE)
        fail(p->job, "%s: entries nest deeper than the limit of %d", path_text(p, at),
             DEEPEST_TREE);
    p->path[p->depth++] = entry->keyword;

    int64_t body = at + 1, words = mcp_entry_span(&p->words, at) - 1;
    if (words > end - body)
        fail(p->job, "%s: its count of %" PRId64 " words overruns %s, which has %" PRId64 " left",
             path_text(p, at), words,
             p->depth > 1 ? "its parent" : format_text(p->job, "the %s", p->window->name),
             end - body);
    bool expected = class->contents == CONTENTS_TREE;
    bool unlisted_item = entry->keyword.universal_class != UC_INFO && !class->name;
    if ((expected || unlisted_item) && holds_entries(p, body, body + words, expected)) {
        read_children(p, entry, body, body + words, body + words);
    } else {
        if (expected)
            warn(p->job, "%s: its words are not entries, and are kept as they are",
                 path_text(p, at));
        entry->words = cursor_take(p->window, body * WORD_BITS, words * WORD_BITS, name);
    }
    p->depth--;
    return entry;
}

struct mcp_entry *mcp_read_entries(const struct cursor *window, int64_t *zero_words)
{
    const struct module *module = window->module;
    int64_t count = window->size / WORD_BITS, used = count;
    struct parser p = {.job = module->job, .window = window};
    p.words = image_slice(&module->reading.image, window->start / WORD_BITS, count);
    while (used && !image_unit(&p.words, used - 1))
        used--;
    struct mcp_entry *root = NEW(p.job, struct mcp_entry);
    *zero_words = count - read_children(&p, root, 0, used, count);
    return root;
}

struct mcp_entry *mcp_child(const struct mcp_entry *entry, enum subclass subclass)
{
    EACH (child, entry->children)
        if (is_info(child, subclass))
            return child;
    return NULL;
}
