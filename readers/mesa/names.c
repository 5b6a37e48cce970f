// The two kinds of name table. The file's own is a run of counted strings. A symbol segment's is
// the same, cut up by the hash table's records and found through chains from the hash vector.
// In a BCD the names there have no counts.
//
// The writer rebuilds both from the names in the model. Origins keep only each name's rank, the
// names that nothing uses, and whatever is not as the compiler would leave it.
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"

enum { HEADER_BYTES = mob_text_header_bits / MOB_BYTE };

// The characters, after the two counts.
static struct bytes read_characters(const struct cursor *cursor, struct mob_text_header *header)
{
    *header = (struct mob_text_header){0};
    if (!cursor->size)
        return (struct bytes){0};
    *header = get_mob_text_header(cursor, 0);
    struct image text =
        cursor_take(cursor, mob_text_header_bits, cursor->size - mob_text_header_bits, "names");
    return (struct bytes){text.octets, text.count};
}

// Xerox's tools write whatever was in memory after the last name.
static void keep_slack(struct mob_space *space, const struct cursor *cursor,
                       struct mob_text_header header, struct bytes text, int64_t used)
{
    struct job *job = space->job;
    int64_t room = round_up(used, space->dialect->word / MOB_BYTE);
    bool usual =
        cursor->size && header.length == used && header.room == room && (int64_t)text.size == room;
    for (size_t i = used; usual && text.data && i < text.size; i++)
        usual = !text.data[i];
    if (usual)
        return;
    struct value *slack = NULL;
    set_number(job, &slack, KEY_used, used);
    set_flag(job, &slack, KEY_absent, !cursor->size);
    set_number(job, &slack, KEY_length, header.length);
    set_number(job, &slack, KEY_room, header.room);
    if (text.size)
        set_octets(job, &slack, KEY_tail, (struct bytes){text.data + used, text.size - used});
    set_value(job, &space->header->origin, KEY_slack, slack);
}

static void set_name(struct map *seen, struct mob_record *name, const uint8_t *data, size_t size)
{
    name->text = mob_text(seen->job, (struct bytes){data, size});
    note_of(name)->again = map_find_text(seen, name->text) != NULL;
    map_set_text(seen, name->text, name);
}

void mob_read_strings(struct mob_reader *reader, const struct cursor *cursor)
{
    struct mob_text_header header;
    struct bytes text = read_characters(cursor, &header);
    struct map seen = {.job = reader->job};
    if (header.length > (int64_t)text.size)
        cursor_fail(cursor, 0, cursor->name, "counts more characters than it has");
    for (int64_t at = 0; at < header.length; at += 1 + text.data[at]) {
        struct mob_record *name = mob_holder(reader->space);
        name->at = at;
        if (at + text.data[at] >= header.length)
            cursor_fail(cursor, (HEADER_BYTES + at) * MOB_BYTE, "name",
                        "runs past the end of the string table");
        set_name(&seen, name, text.data + at + 1, text.data[at]);
        APPEND(reader->job, reader->space->tables[MOB_STRINGS], name);
    }
    keep_slack(reader->space, cursor, header, text, header.length);
}

static void refuse_cycles(struct mob_reader *reader, const mob_records *names)
{
    EACH (start, *names) {
        struct mob_name *name = (struct mob_name *)start;
        for (; name && note_of(name)->visit == UNSEEN; name = name->next.record)
            note_of(name)->visit = ON_THE_WAY;
        if (name && note_of(name)->visit == ON_THE_WAY)
            mob_fail(reader, name, "its hash chain forms a cycle");
        for (name = (void *)start; name && note_of(name)->visit != SEEN; name = name->next.record)
            note_of(name)->visit = SEEN;
    }
}

// Each name belongs at the head of its bucket's chain, in the order of the table. Any other link
// is kept, with a checksum that tells the writer whether the names are still the same.
static void keep_chains(struct mob_reader *reader, struct mob_space *space)
{
    struct job *job = reader->job;
    int64_t heads[MOB_HASH_BUCKETS];
    for (size_t i = 0; i < COUNT(heads); i++)
        heads[i] = mob_null(MOB_NAMES);
    struct value *chains = NULL, *links = NULL, *buckets = NULL;
    uint32_t check = 0;
    EACH (record, space->tables[MOB_NAMES]) {
        int64_t usual = mob_null(MOB_NAMES), next = ((struct mob_name *)record)->next.number;
        if (record->text) {
            struct bytes text = mob_characters(job, record->text, "name");
            check = mob_name_check(check, text);
            usual = heads[mob_hash(text)];
            heads[mob_hash(text)] = mob_null(MOB_NAMES) + record->at;
        }
        if (next != usual) {
            value_append(job, &links, value_of_number(job, record_index));
            value_append(job, &links, value_of_number(job, next));
        }
    }
    EACH (record, space->tables[MOB_HASH_VECTOR]) {
        int64_t first = ((struct mob_bucket *)record)->first.number;
        if (record_index >= COUNT(heads) || first != heads[record_index]) {
            value_append(job, &buckets, value_of_number(job, record_index));
            value_append(job, &buckets, value_of_number(job, first));
        }
    }
    set_value(job, &chains, KEY_links, links);
    set_value(job, &chains, KEY_buckets, buckets);
    set_unusual(job, &chains, KEY_bucket_count, space->tables[MOB_HASH_VECTOR].count, COUNT(heads));
    if (chains)
        set_number(job, &chains, KEY_check, check);
    set_value(job, &space->header->origin, KEY_chains, chains);
}

void mob_read_names(struct mob_reader *reader, struct mob_space *space, const struct cursor *cursor)
{
    struct mob_text_header header;
    struct bytes text = read_characters(cursor, &header);
    struct map seen = {.job = reader->job};
    int64_t start = 0, lead = !space->dialect->bcd;
    EACH (record, space->tables[MOB_NAMES]) {
        int64_t end = ((struct mob_name *)record)->end.number;
        if (end > (int64_t)text.size || (record->at && end < start + lead))
            mob_fail(reader, record, "its name lies outside the text of the names");
        if (record->at) {
            set_name(&seen, record, text.data ? text.data + start + lead : NULL,
                     end - start - lead);
            if (lead && text.data)
                set_unusual(reader->job, &record->attributes, KEY_length_byte, text.data[start],
                            (uint8_t)(end - start - 1));
        } else if (end) {
            set_octets(reader->job, &record->attributes, KEY_head, (struct bytes){text.data, end});
        }
        start = end;
    }
    keep_slack(space, cursor, header, text, start);
    EACH (record, space->tables[MOB_HASH_VECTOR])
        mob_resolve(reader, record, space);
    EACH (record, space->tables[MOB_NAMES])
        mob_resolve(reader, record, space);
    refuse_cycles(reader, &space->tables[MOB_NAMES]);
    keep_chains(reader, space);
    EACH (record, space->tables[MOB_NAMES])
        record->uses = 0;
}

void mob_keep_name_place(struct mob_record *record, const char *key, const struct mob_record *name)
{
    struct job *job = record->space->job;
    set_number(job, &record->origin, key, name->at);
    if (note_of(name)->again)
        set_flag(job, &record->origin, format_text(job, "%s_again", key), true);
}

// A name's flags say whether any identifier has it, and any public one.
static void keep_flags(struct mob_space *space)
{
    struct map internal = {.job = space->job}, public = internal;
    EACH (record, space->tables[MOB_SYMBOLS]) {
        struct mob_identifier *identifier = (struct mob_identifier *)record;
        if (!mob_is(record, &mob_identifier_layout) || !identifier->name.record)
            continue;
        map_set_pointer(&internal, identifier->name.record, record);
        if (identifier->public.number)
            map_set_pointer(&public, identifier->name.record, record);
    }
    EACH (record, space->tables[MOB_NAMES]) {
        struct mob_name *name = (struct mob_name *)record;
        set_unusual(space->job, &record->attributes, KEY_any_internal, name->any_internal.number,
                    map_find_pointer(&internal, name) != NULL);
        set_unusual(space->job, &record->attributes, KEY_any_public, name->any_public.number,
                    map_find_pointer(&public, name) != NULL);
        set_unusual(space->job, &record->attributes, KEY_pad, name->pad.number, 0);
    }
}

void mob_keep_names(struct mob_reader *reader, struct mob_space *space)
{
    struct job *job = reader->job;
    struct value *unusual = NULL;
    keep_flags(space);
    EACH (name, space->tables[mob_name_table(space)]) {
        if (!name->text) {
            set_value(job, &space->header->origin, KEY_null_name, name->attributes);
            continue;
        }
        set_flag(job, &name->attributes, KEY_unused, !name->uses);
        if (!value_first(name->attributes))
            continue;
        set_text(job, &name->attributes, KEY_text, name->text);
        set_number(job, &name->attributes, KEY_name, name->at);
        set_flag(job, &name->attributes, KEY_name_again, note_of(name)->again);
        value_append(job, &unusual, name->attributes);
    }
    set_value(job, &space->header->origin, KEY_names, unusual);
    if (space != space->file)
        set_flag(job, &space->header->origin, KEY_no_names, !space->tables[MOB_NAMES].count);
}
