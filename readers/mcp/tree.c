// Parses words into a tree of entries, by the table of classes.
//
// Nothing marks a keyword, so one undescribed word would put all that follows out of step. But a
// parent's children must end where it does. Where they do not, reading goes on at the first listed
// entry from which they do, and the words between are kept as they are.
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
    bool whole_file;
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

static bool is_listed(const struct parser *p, int64_t at)
{
    struct keyword keyword = unpack_keyword(image_unit(&p->words, at));
    return mcp_class(keyword.universal_class, keyword.subclass)->name &&
           keyword.subclass <= SC_LAST;
}

// A stretch that should be entries. Only zeros lie from `stop` to `end`.
struct stretch {
    int64_t start, stop, end;
    bool *fills; // for each word: entries from there end with the stretch
};

static bool fills_from(const struct stretch *s, int64_t at)
{
    return at >= s->stop ? at <= s->end : s->fills[at - s->start];
}

static struct stretch survey_stretch(const struct parser *p, int64_t start, int64_t stop,
                                     int64_t end)
{
    struct stretch s = {start, stop, end, allocate_scratch(p->job, stop - start + 1)};
    for (int64_t at = stop; at-- > start;)
        s.fills[at - start] = fills_from(&s, at + mcp_entry_span(&p->words, at));
    return s;
}

static int64_t next_in_step(const struct parser *p, const struct stretch *s, int64_t at)
{
    while (at < s->stop && !(fills_from(s, at) && is_listed(p, at)))
        at++;
    return at;
}

// The spec does not say that every item is a tree.
static bool holds_entries(const struct parser *p, const struct stretch *s, bool expected)
{
    bool listed = s->start < s->end && is_listed(p, s->start), fills = fills_from(s, s->start);
    return expected ? listed || fills || next_in_step(p, s, s->start) < s->end : listed && fills;
}

static struct mcp_entry *read_entry(struct parser *p, int64_t at, int64_t end);

static struct mcp_entry *read_raw(struct parser *p, int64_t at, int64_t end, int64_t limit)
{
    struct mcp_entry *entry = SCRATCH(p->job, struct mcp_entry);
    entry->is_raw = true;
    entry->words =
        cursor_take(p->window, at * WORD_BITS, (end - at) * WORD_BITS, "undescribed words");
    const char *kept = format_text(p->job, "%" PRId64 " word%s kept undecoded", end - at,
                                   end - at == 1 ? " is" : "s are");
    if (!is_listed(p, at) || p->depth == DEEPEST_TREE) {
        warn(p->job, "%s: no entry begins here; %s", path_text(p, at), kept);
        return entry;
    }
    p->path[p->depth++] = unpack_keyword(image_unit(&p->words, at));
    warn(p->job,
         "%s: its count of %" PRId64 " words overruns its parent, which has %" PRId64 " left; %s",
         path_text(p, at), mcp_entry_span(&p->words, at) - 1, limit - at - 1, kept);
    p->depth--;
    return entry;
}

static int64_t read_children(struct parser *p, struct mcp_entry *parent, const struct stretch *s)
{
    parent->is_tree = true;
    int64_t at = s->start;
    while (at < s->stop) {
        int64_t next = at + mcp_entry_span(&p->words, at);
        bool raw = !fills_from(s, at) && !(is_listed(p, at) && next <= s->end);
        // A file that is cut short is an error, which reading the entry reports.
        if (raw && !(p->whole_file && !p->depth && is_listed(p, at))) {
            next = next_in_step(p, s, at + 1);
            APPEND(p->job, parent->children, read_raw(p, at, next, s->end));
        } else {
            APPEND(p->job, parent->children, read_entry(p, at, s->end));
        }
        at = next;
    }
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
        fail(p->job,
             "%s: its count of %" PRId64 " words overruns the %s, which has %" PRId64 " left",
             path_text(p, at), words, p->window->name, end - body);
    bool expected = class->contents == CONTENTS_TREE;
    bool unlisted_item = entry->keyword.universal_class != UC_INFO && !class->name;
    struct stretch inside = expected || unlisted_item
                                ? survey_stretch(p, body, body + words, body + words)
                                : (struct stretch){0};
    if (inside.fills && holds_entries(p, &inside, expected)) {
        read_children(p, entry, &inside);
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
    struct parser p = {.job = module->job, .window = window, .whole_file = !window->start};
    p.words = image_slice(&module->reading.image, window->start / WORD_BITS, count);
    while (used && !image_unit(&p.words, used - 1))
        used--;
    struct mcp_entry *root = NEW(p.job, struct mcp_entry);
    struct stretch all = survey_stretch(&p, 0, used, count);
    *zero_words = count - read_children(&p, root, &all);
    return root;
}

struct mcp_entry *mcp_child(const struct mcp_entry *entry, enum subclass subclass)
{
    EACH (child, entry->children)
        if (is_info(child, subclass))
            return child;
    return NULL;
}
