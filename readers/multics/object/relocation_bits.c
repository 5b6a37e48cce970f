// The four streams of relocation bits in an unbound object. Codes for the text and for static
// data become relocations. Then all four are checked against what the model gives, and the origin
// keeps the halfwords at which a translator had its own ideas.
#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"
#include "ir/relocation.h"
#include "readers/multics/reader.h"

#include <inttypes.h>

enum { MOST_HALVES = 2 * SEGMENT_WORDS };

struct stream_reader {
    struct job *job;
    const struct cursor *window;
    int64_t at;
    struct stream stream;
    bool old;
    int64_t version; // that of the text's stream, which the others usually share
};

static bool style_gives(const struct stream_reader *s, struct run_style style,
                        const struct image *bits, int64_t count)
{
    struct image again = {.unit_bits = WORD};
    if (encode_codes(s->job, &s->stream.codes, style, &again) != count)
        return false;
    for (int64_t at = 0; at < count; at += WORD) {
        unsigned width = count - at < WORD ? count - at : WORD;
        if (image_get(&again, at, width) != image_get(bits, at, width))
            return false;
    }
    return true;
}

static void note_style(struct stream_reader *s, const struct image *bits, int64_t count,
                       struct value *expanded)
{
    static const int64_t thresholds[] = {USUAL_LEAST_EXPANDED, NEVER_EXPANDED, 1,
                                         PASCAL_LEAST_EXPANDED};
    for (size_t i = 0; i < COUNT(thresholds); i++)
        if (style_gives(s, (struct run_style){thresholds[i], NULL}, bits, count)) {
            set_unusual(s->job, &s->stream.origin, KEY_least_expanded, thresholds[i],
                        USUAL_LEAST_EXPANDED);
            return;
        }
    set_value(s->job, &s->stream.origin, KEY_expanded, expanded);
}

// Takes the item at bit `at`, and returns its length.
static int64_t read_item(struct stream_reader *s, const struct image *bits, int64_t at,
                         struct value **expanded)
{
    const char *what = relocation_head_layout.name;
    code_list *codes = &s->stream.codes;
    if (codes->count > MOST_HALVES)
        cursor_fail(s->window, WORDS(s->at), what, "more items than a segment has halfwords");
    if (!image_get(bits, at, 1)) {
        APPEND(s->job, *codes, REL_ABSOLUTE);
        return 1;
    }
    uint64_t code = image_get(bits, at, REL_CODE_BITS);
    if (code <= REL_SELF) {
        APPEND(s->job, *codes, code);
        return REL_CODE_BITS;
    }
    if (code != REL_EXPANDED_ABSOLUTE)
        cursor_fail(s->window, WORDS(s->at), what, "the code 0o%" PRIo64 " has no meaning", code);
    int64_t count = (int64_t)image_get(bits, at + REL_CODE_BITS, REL_COUNT_BITS);
    struct value *run = NULL;
    value_append(s->job, &run, value_of_number(s->job, (int64_t)codes->count));
    value_append(s->job, &run, value_of_number(s->job, count));
    value_append(s->job, expanded, run);
    extend_codes(s->job, codes, codes->count + count);
    return REL_CODE_BITS + REL_COUNT_BITS;
}

static void read_stream(void *context)
{
    struct stream_reader *s = context;
    struct relocation_head head =
        s->old
            ? (struct relocation_head){1, get_old_relocation_head(s->window, WORDS(s->at)).n_bits}
            : get_relocation_head(s->window, WORDS(s->at));
    int64_t start = WORDS(s->at) + (s->old ? old_relocation_head_bits : relocation_head_bits);
    if (head.version != 1 && head.version != 2)
        cursor_fail(s->window, WORDS(s->at), relocation_head_layout.name,
                    "version %" PRId64 " is not known", head.version);
    // cds may end the block a word before its last stream does: xdw_defaults_. The bits are zeros.
    int64_t size = round_up(head.n_bits, WORD);
    bool cut = start + size == s->window->size + WORD;
    struct image words =
        cursor_take(s->window, start, size - WORDS(cut), relocation_head_layout.name);
    struct value *expanded = NULL;
    int64_t done = 0;
    while (done < head.n_bits)
        done += read_item(s, &words, done, &expanded);
    if (done > head.n_bits)
        cursor_fail(s->window, WORDS(s->at), relocation_head_layout.name,
                    "its last item is cut short");
    set_flag(s->job, &s->stream.origin, KEY_cut, cut);
    set_number(s->job, &s->stream.origin, KEY_at, s->at);
    s->version = s->version ? s->version : head.version;
    set_unusual(s->job, &s->stream.origin, KEY_version, head.version, s->version);
    set_unusual(s->job, &s->stream.origin, KEY_fill,
                (int64_t)image_get(&words, head.n_bits, size - head.n_bits), 0);
    note_style(s, &words, head.n_bits, expanded);
}

// What a code means for a halfword of the text or of static data.
static const struct meaning {
    enum relocation_kind kind;
    enum part target;
    unsigned width;
    bool subtract;
} meanings[] = {
    [REL_TEXT] = {RELOCATION_OFFSET, TEXT, HALF, false},
    [REL_NEGATIVE_TEXT] = {RELOCATION_OFFSET, TEXT, HALF, true},
    [REL_LINK_18] = {RELOCATION_OFFSET, LINKAGE, HALF, false},
    [REL_NEGATIVE_LINK_18] = {RELOCATION_OFFSET, LINKAGE, HALF, true},
    [REL_LINK_15] = {RELOCATION_OFFSET, LINKAGE, SHORT_FIELD, false},
    [REL_DEFINITIONS] = {RELOCATION_RECORD, DEFINITIONS, HALF, false},
    [REL_SYMBOL] = {RELOCATION_RECORD, SYMBOL, HALF, false},
    [REL_NEGATIVE_SYMBOL] = {RELOCATION_RECORD, SYMBOL, HALF, true},
    [REL_STATIC_18] = {RELOCATION_OFFSET, STATIC, HALF, false},
    [REL_STATIC_15] = {RELOCATION_OFFSET, STATIC, SHORT_FIELD, false},
    [REL_SELF] = {RELOCATION_RELATIVE, PART_COUNT, HALF, false},
};

static void add_coded(struct reader *r, enum part part, int64_t offset, enum relocation_code code)
{
    struct meaning m = meanings[code];
    struct section *section = r->parts.section[part];
    struct relocation *relocation =
        add_relocation(r->module, section, offset + HALF - m.width, m.width, m.kind);
    // Offsets of static data count from the start of linkage, when it lies there.
    if (m.target == STATIC && r->parts.static_bias)
        m.target = LINKAGE;
    relocation->target = m.target < PART_COUNT ? r->parts.section[m.target] : NULL;
    relocation->subtract = m.subtract;
    set_unusual(r->job, &relocation->attributes, KEY_code, code,
                usual_relocation_code(&r->parts, relocation));
    if (m.kind == RELOCATION_RECORD && part == TEXT)
        map_set_number(&r->code_pointers, offset, relocation);
    const struct listed *named =
        map_find_number(&r->definitions_by_place, image_get(&section->contents, offset, HALF));
    if (code == REL_DEFINITIONS && named) {
        relocation->symbol = named->symbol;
        relocation->target = NULL;
    }
}

static void add_relocations(struct reader *r, const code_list *codes, enum part part, int64_t start)
{
    for (int64_t offset = 0; offset < r->windows[part].size; offset += HALF) {
        size_t half = (start + offset) / HALF;
        if (half < codes->count && codes->items[half])
            add_coded(r, part, offset, codes->items[half]);
    }
}

// An old object's definitions say what a standard one's block header does.
static void find_old_streams(struct reader *r, struct block *block)
{
    r->format.relocatable = true;
    EACH (item, r->definitions)
        for (size_t i = 0; i < STREAM_COUNT; i++)
            if (old_stream_of(&r->parts, item->symbol) == streams[i])
                *stream_pointer(&block->header, i) = item->symbol->offset / WORD;
}

void read_relocation_bits(struct reader *r)
{
    if (r->format.bound || !r->blocks.count)
        return;
    struct block *block = r->blocks.items[0];
    if (is_old(&r->parts))
        find_old_streams(r, block);
    for (size_t i = 0; i < STREAM_COUNT && r->format.relocatable; i++) {
        struct stream_reader s = {
            r->job, &block->window, *stream_pointer(&block->header, i), .old = is_old(&r->parts),
            .version = streams[i] == TEXT
                           ? 0
                           : get_number(r->job, r->module->attributes, KEY_relocation_version, 1)};
        const char *name = format_text(r->job, "relocation of the %s", r->windows[streams[i]].name);
        if (s.at && s.old) // its definition could not be written without it
            read_stream(&s);
        else if (!s.at || !cursor_optional(s.window, name, read_stream, &s))
            continue;
        r->streams[i] = s.stream;
        if (streams[i] == TEXT)
            set_unusual(r->job, &r->module->attributes, KEY_relocation_version, s.version, 1);
        *stream_pointer(&block->usual, i) = s.at;
        if (streams[i] == TEXT)
            add_relocations(r, &s.stream.codes, TEXT, 0);
        if (streams[i] == LINKAGE && r->parts.static_bias)
            add_relocations(r, &s.stream.codes, STATIC, WORDS(r->parts.static_bias));
    }
    note_oddities(r->job, &block->unit->origin, &symbol_header_layout, &block->header,
                  &block->usual);
    addends_from_fields(r->module);
}

static void check_stream(struct reader *r, enum part part, struct stream *stream)
{
    struct job *job = r->job;
    const struct reading *reading = &r->module->reading;
    struct cursor whole = whole_part(r, part);
    const struct cursor *window = &whole;
    code_list usual = {0};
    // The symbol section's stream covers what lies before the streams.
    extend_codes(job, &usual,
                 2 * (part == SYMBOL ? r->blocks.items[0]->usual.rel_text : window_words(window)));
    set_unusual(job, &stream->origin, KEY_extra_halves,
                (int64_t)(stream->codes.count - usual.count), 0);
    if (part != TEXT || is_old(&r->parts))
        mark_records(reading->claims.items, reading->claims.count, &reading->image, window->start,
                     r->windows[DEFINITIONS].start, &usual);
    mark_relocations(r->module, &r->parts, part, &usual);
    extend_codes(job, &usual, stream->codes.count);
    struct value *oddities = NULL;
    for (size_t half = 0; half < usual.count; half++) {
        int64_t oddity[] = {(int64_t)half, usual.items[half],
                            half < stream->codes.count ? stream->codes.items[half] : 0};
        struct value *item = NULL;
        for (size_t i = 0; oddity[1] != oddity[2] && i < COUNT(oddity); i++)
            value_append(job, &item, value_of_number(job, oddity[i]));
        if (item)
            value_append(job, &oddities, item);
    }
    set_value(job, &stream->origin, KEY_odd, oddities);
}

void check_relocation_bits(struct reader *r)
{
    if (r->format.bound || !r->format.relocatable || !r->blocks.count)
        return;
    struct value *origins = value_new(r->job, VALUE_RECORD);
    for (size_t i = 0; i < STREAM_COUNT; i++)
        if (r->streams[i].origin) {
            check_stream(r, streams[i], &r->streams[i]);
            set_value(r->job, &origins, part_names[streams[i]], r->streams[i].origin);
        }
    set_value(r->job, &r->module->origin, KEY_relocation_bits, origins);
}
