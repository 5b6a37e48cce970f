// Reads a symbol segment into a graph of its own, and refuses the cycles that would make it
// meaningless. scopes.c lifts it.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"

#include <inttypes.h>

struct blocks {
    struct mob_reader *reader;
    struct mob_space *space;
    struct cursor cursor; // to the file's end: the segment's stated size falls short of its own
    struct mob_extent *blocks[MOB_TABLE_COUNT];
};

static int64_t read_placeholder(struct blocks *s, enum mob_table table, const struct cursor *block,
                                int64_t at, const struct mob_layout *layout)
{
    return at * MOB_BYTE < block->size
               ? mob_read_next(s->reader, s->space, table, block, at, layout)
               : at;
}

static bool begins_with(const struct blocks *s, const struct cursor *block, int64_t at,
                        const struct mob_layout *layout)
{
    return at * MOB_BYTE < block->size &&
           mob_find_layout(s->space, MOB_SYMBOLS, block, at) == layout;
}

// In both formats, a basic type ends with its code and its length.
static bool is_unspecified(const struct blocks *s, const struct cursor *block, int64_t at)
{
    int64_t fields[MOB_MOST_FIELDS];
    if (!begins_with(s, block, at, &mob_basic_type_layout))
        return false;
    const struct layout *places = mob_places(mob_record_new(s->space, &mob_basic_type_layout));
    layout_peek(places, block, at * MOB_BYTE, fields);
    const int64_t *code_and_length = fields + places->field_count - 2;
    return code_and_length[0] == MOB_CODE_ANY && code_and_length[1] == s->space->dialect->word;
}

// Returns the place after the records that stand first in their table.
static int64_t read_fixed_records(struct blocks *s, enum mob_table table,
                                  const struct cursor *block)
{
    if (table == MOB_CONTEXTS)
        return read_placeholder(s, table, block, 0, &mob_null_context_layout);
    if (table == MOB_TREES)
        return read_placeholder(s, table, block, 0, &mob_null_tree_layout);
    if (table != MOB_SYMBOLS)
        return 0;
    int64_t at = read_placeholder(s, table, block, 0, &mob_null_symbol_layout);
    if (!begins_with(s, block, at, &mob_mode_type_layout))
        return at;
    int64_t next = read_placeholder(s, table, block, at, &mob_mode_layout);
    s->space->mode = mob_record_at(s->space, table, at);
    if (!is_unspecified(s, block, next))
        return next;
    at = read_placeholder(s, table, block, next, &mob_unspecified_layout);
    s->space->unspecified = mob_record_at(s->space, table, next);
    return at;
}

// Older compilers left the inline bodies out of the body table's size. They lie between its
// stated end and the trees, so where nothing else does, they are read.
static int64_t read_uncounted_bodies(struct blocks *s, int64_t size)
{
    int64_t start = s->blocks[MOB_BODIES]->offset.number;
    int64_t limit = s->blocks[MOB_TREES]->offset.number;
    if (!s->blocks[MOB_TREES]->size.number || start + size >= limit || !start)
        return size;
    for (enum mob_table table = MOB_HASH_VECTOR; table < MOB_TABLE_COUNT; table++) {
        int64_t at = s->blocks[table]->offset.number, end = at + s->blocks[table]->size.number;
        if (table != MOB_BODIES && at < end && at < limit && end > start + size)
            return size;
    }
    struct cursor block =
        cursor_window(&s->cursor, start * MOB_BYTE, (limit - start) * MOB_BYTE, "body table");
    while (start + size + mob_bytes(s->space, &mob_block_layout) <= limit &&
           cursor_peek(&block, size * MOB_BYTE, 2 * MOB_WORD, "body") |
               cursor_peek(&block, size * MOB_BYTE + 2 * MOB_WORD, 2 * MOB_WORD, "body")) {
        int64_t end = mob_read_next(s->reader, s->space, MOB_BODIES, &block, size, NULL);
        mob_table_window(s->reader, &block, size, end - size, "body table");
        size = end;
    }
    return size;
}

static struct cursor read_block(struct blocks *s, enum mob_table table)
{
    const struct mob_table_facts *facts = &mob_tables[table];
    int64_t at = s->blocks[table]->offset.number, stated = s->blocks[table]->size.number;
    // Nothing is known of the tables that Mimosa no longer writes. They become residue.
    bool known = mob_usual_layout(s->space, table);
    int64_t size = known || table == MOB_NAME_TEXT ? stated : 0;
    struct cursor block = mob_table_window(s->reader, &s->cursor, at, size, facts->title);
    if (known)
        mob_read_table(s->reader, s->space, table, &block, read_fixed_records(s, table, &block));
    if (table == MOB_BODIES)
        size = read_uncounted_bodies(s, size);
    struct value *place = mob_keep_place(s->space->header, facts->key, at, size);
    set_unusual(s->reader->job, &place, KEY_stated_size, stated, size);
    return block;
}

static bool holds_fine_grain(const struct blocks *s, int64_t at, int64_t size)
{
    int64_t header = mob_bytes(s->space, &mob_fine_grain_layout);
    if (size < header || size % MOB_WORD_BYTES ||
        !cursor_holds(&s->cursor, at * MOB_BYTE, size * MOB_BYTE))
        return false;
    struct mob_text_header counts = peek_mob_text_header(&s->cursor, at * MOB_BYTE + MOB_WORD);
    return counts.length <= counts.room && counts.room <= size - header;
}

// The compiler notes where the table begins, and only then moves on to a page boundary.
static int64_t find_fine_grain(const struct blocks *s, int64_t stated, int64_t size)
{
    int64_t aligned = round_up(stated, mob_dialect.page);
    bool skipped = holds_fine_grain(s, aligned, size);
    for (int64_t at = stated; skipped && at < aligned; at++)
        skipped = !cursor_peek(&s->cursor, at * MOB_BYTE, MOB_BYTE, "fine-grain table");
    return skipped ? aligned : holds_fine_grain(s, stated, size) ? stated : -1;
}

static void read_fine_grain(struct blocks *s, const struct mob_segment_trailer *trailer)
{
    struct job *job = s->reader->job;
    int64_t stated = trailer->fine_grain_at.number, size = trailer->fine_grain_bytes.number;
    int64_t at = find_fine_grain(s, stated, size);
    struct value *place =
        mob_keep_place(s->space->header, KEY_fine_grain, at < 0 ? stated : at, at < 0 ? 0 : size);
    if (at < 0) {
        set_unusual(job, &place, KEY_stated_size, size, 0);
        return;
    }
    set_unusual(job, &place, KEY_stated_at, stated, at);
    struct cursor table = mob_table_window(s->reader, &s->cursor, at, size, "fine-grain table");
    struct mob_record *header =
        mob_read_record(s->reader, s->space, &table, 0, &mob_fine_grain_layout);
    for (int64_t step = mob_record_size(header); step < size;
         step += mob_bytes(s->space, &mob_step_layout))
        APPEND(job, header->items,
               mob_read_record(s->reader, s->space, &table, step, &mob_step_layout));
    s->space->fine_grain = header;
}

static struct mob_identifier *next_identifier(struct mob_reader *reader,
                                              struct mob_identifier *identifier)
{
    const struct mob_record *record = &identifier->record;
    void *next;
    if (record->items.count) {
        next = ((struct mob_chain_word *)record->items.items[0])->symbol.record;
        if (identifier->chain_bit.number || !next)
            return NULL;
    } else if (identifier->chain_bit.number) {
        next = mob_record_at(record->space, MOB_SYMBOLS, record->at + mob_record_size(record));
    } else {
        return NULL;
    }
    if (!mob_is(next, &mob_identifier_layout))
        mob_fail(reader, identifier, "its context goes on at a record that is no identifier");
    return next;
}

static struct mob_identifier *after_listed(const struct mob_context *context)
{
    const mob_records *items = &context->record.items;
    return items->count ? items->items[items->count - 1]->declaration->next.record
                        : context->first.record;
}

// Lists more of the context's identifiers, up to one that is listed already.
static void list_context(struct mob_reader *reader, struct mob_context *context, bool only_its_own)
{
    if (context->first.record && !mob_is(context->first.record, &mob_identifier_layout))
        mob_fail(reader, context, "begins at a record that is no identifier");
    for (struct mob_identifier *identifier;
         (identifier = after_listed(context)) && !note_of(identifier)->list &&
         (!only_its_own || identifier->context.record == context);) {
        note_of(identifier)->list = context;
        APPEND(reader->job, context->record.items, &identifier->record);
    }
}

// While the compiler is still copying from another module, a context is a ring, entered at its last
// identifier.
static void open_ring(struct mob_reader *reader, struct mob_context *context)
{
    struct mob_identifier *first = context->first.record, *identifier = after_listed(context);
    mob_records *items = &context->record.items;
    if (!identifier || note_of(identifier)->list != context)
        return;
    if (identifier != first || mob_is(context, &mob_simple_context_layout))
        mob_fail(reader, context, "its identifiers form a cycle");
    for (size_t i = 1; i < items->count; i++)
        items->items[i - 1] = items->items[i];
    items->items[items->count - 1] = &first->record;
}

static bool is_named_by_first(const struct mob_context *context)
{
    const struct mob_identifier *first = context->first.record;
    return mob_is(first, &mob_identifier_layout) && first->context.record == context;
}

static void refuse_tree_cycles(struct mob_reader *reader, struct mob_record *node)
{
    if (!mob_is(node, &mob_node_layout) || note_of(node)->visit == SEEN)
        return;
    if (note_of(node)->visit == ON_THE_WAY)
        mob_fail(reader, node, "lies on a cycle of tree nodes");
    note_of(node)->visit = ON_THE_WAY;
    descend(reader->job, "trees");
    EACH (son, node->items)
        refuse_tree_cycles(reader, ((struct mob_son *)son)->tree.record);
    ascend(reader->job);
    note_of(node)->visit = SEEN;
}

static void resolve_segment(struct mob_reader *reader, struct mob_space *space)
{
    mob_resolve(reader, space->header, space);
    for (enum mob_table table = MOB_OUTER_PACKS; table < MOB_TABLE_COUNT; table++)
        EACH (record, space->tables[table])
            mob_resolve(reader, record, space);
    // What the others are depends on their types, so the names of types come first.
    EACH (record, space->tables[MOB_SYMBOLS])
        if (mob_is_type_name(record))
            mob_resolve_identifier(reader, (struct mob_identifier *)record);
    EACH (record, space->tables[MOB_SYMBOLS]) {
        struct mob_identifier *identifier = (struct mob_identifier *)record;
        if (!mob_is(record, &mob_identifier_layout))
            continue;
        if (!record->use)
            mob_resolve_identifier(reader, identifier);
        record->declaration = SCRATCH(reader->job, struct mob_declaration);
        record->declaration->next.record = next_identifier(reader, identifier);
    }
    // An identifier that two contexts lead to belongs to the one that it names.
    EACH (context, space->tables[MOB_CONTEXTS])
        if (context->at)
            list_context(reader, (struct mob_context *)context, true);
    for (int named = true; named >= 0; named--)
        EACH (context, space->tables[MOB_CONTEXTS])
            if (context->at && is_named_by_first((struct mob_context *)context) == named)
                list_context(reader, (struct mob_context *)context, false);
    EACH (context, space->tables[MOB_CONTEXTS])
        if (context->at)
            open_ring(reader, (struct mob_context *)context);
    EACH (node, space->tables[MOB_TREES])
        refuse_tree_cycles(reader, node);
}

void mob_read_segment(struct mob_reader *reader, struct mob_segment *segment)
{
    struct blocks s = {.reader = reader, .space = mob_segment_space(reader->space)};
    bool bcd = s.space->dialect->bcd;
    int64_t start = (bcd ? bcd_segment_start(segment) : segment->base.number) * MOB_BYTE;
    cursor_require(&reader->file, start, bcd ? 0 : segment->size.number * MOB_BYTE,
                   "symbol segment");
    s.cursor = cursor_window(&reader->file, start, reader->file.size - start, "symbol segment");
    struct mob_segment_header *header =
        mob_read_record(reader, s.space, &s.cursor, 0, &mob_segment_header_layout);
    if (header->format.number != MOB_SYMBOLS_VERSION)
        mob_fail(reader, header, "its version is %" PRId64 ", and only %d is known",
                 header->format.number, MOB_SYMBOLS_VERSION);
    s.space->header = &header->record;

    int64_t at = mob_record_size(&header->record);
    for (enum mob_table table = MOB_HASH_VECTOR; table < MOB_TABLE_COUNT; table++) {
        s.blocks[table] = mob_read_record(reader, s.space, &s.cursor, at, &mob_extent_layout);
        at += mob_record_size(&s.blocks[table]->record);
    }
    struct mob_segment_trailer *trailer =
        mob_read_record(reader, s.space, &s.cursor, at, &mob_segment_trailer_layout);
    mob_table_window(reader, &s.cursor, 0, at, "symbol segment");
    struct cursor text = {0};
    for (enum mob_table table = MOB_HASH_VECTOR; table < MOB_TABLE_COUNT; table++) {
        struct cursor block = read_block(&s, table);
        if (table == MOB_NAME_TEXT)
            text = block;
    }
    if (bcd)
        bcd_read_line_table(reader, s.space, &s.cursor, trailer);
    else
        read_fine_grain(&s, trailer);
    mob_read_names(reader, s.space, &text);
    resolve_segment(reader, s.space);
    segment->record.contents = s.space;
}
