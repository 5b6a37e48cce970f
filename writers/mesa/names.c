// Rebuilds a name table from the names that the records have: the file's string table, or a symbol
// segment's text, hash table and hash vector.
#include "writers/mesa/writer.h"

#include "formats/mesa/keys.h"
#include "ir/support/buffer.h"
#include "ir/support/text.h"

#include <inttypes.h>

struct names {
    struct mob_writer *writer;
    struct job *job;
    struct mob_space *space;
    enum mob_table table;
    struct map by_text;
    struct map notes; // what the origin says of some names
};

// A name that the file had twice stays so.
static const char *name_key(struct names *n, const char *text, const struct value *origin,
                            const char *key)
{
    if (!mob_has_flag(origin, "", key, "_again"))
        return format_text(n->job, " %s", text);
    return format_text(n->job, "%" PRId64 " %s", get_number(n->job, origin, key, 0), text);
}

static struct mob_record *enter(struct names *n, const char *text, const struct value *origin,
                                const char *key)
{
    const char *unique = name_key(n, text, origin, key);
    struct mob_record *name = map_find_text(&n->by_text, unique);
    if (!name) {
        name = mob_add(n->space, n->table, &mob_name_layout);
        name->text = text;
        name->note = map_find_text(&n->notes, unique);
        map_set_text(&n->by_text, unique, name);
    }
    const struct value *rank = get_value(origin, key);
    if (!name->origin && rank && rank->kind == VALUE_NUMBER)
        set_number(n->job, &name->origin, KEY_at, rank->number);
    return name;
}

static void enter_record(struct names *n, struct mob_record *record)
{
    for (size_t i = 0; i < record->layout->bits.field_count; i++) {
        const struct mob_field *field = &record->layout->fields[i];
        struct mob_slot *slot = &mob_slots(record)[i];
        if (!mob_has(record, slot))
            continue;
        if (field->role == ROLE_NAME && n->table == MOB_STRINGS && !slot->text)
            slot->text = "";
        if ((field->role == ROLE_NAME || field->role == ROLE_TREE_LINK) && slot->text)
            slot->record = enter(n, slot->text, record->origin, field->key);
    }
    if (record->layout->item)
        EACH (item, record->items)
            enter_record(n, item);
}

static void enter_all(struct names *n)
{
    struct job *job = n->job;
    struct mob_space *space = n->space;
    const struct value *origin = space->header->origin;
    EACH_ITEM (note, get_list(job, origin, KEY_names)) {
        const char *text =
            get_text(job, value_expect(job, note, VALUE_RECORD, KEY_names), KEY_text, "");
        map_set_text(&n->notes, name_key(n, text, note, KEY_name), note);
        if (get_flag(job, note, KEY_unused))
            enter(n, text, note, KEY_name);
    }
    enter_record(n, space->header);
    if (space == space->file && space->header->text)
        enter(n, space->header->text, origin, KEY_unset_source);
    for (enum mob_table table = 0; table < MOB_TABLE_COUNT; table++)
        if (table != n->table)
            EACH (record, space->tables[table])
                enter_record(n, record);
}

static void set_flags(struct names *n)
{
    EACH (record, n->space->tables[MOB_SYMBOLS]) {
        const struct mob_identifier *identifier = (struct mob_identifier *)record;
        struct mob_name *name =
            mob_is(record, &mob_identifier_layout) ? identifier->name.record : NULL;
        if (!name)
            continue;
        name->any_internal.number = true;
        name->any_public.number |= identifier->public.number;
    }
    EACH (record, n->space->tables[MOB_NAMES]) {
        struct mob_name *name = (struct mob_name *)record;
        name->any_internal.number =
            get_number(n->job, record->note, KEY_any_internal, name->any_internal.number);
        name->any_public.number =
            get_number(n->job, record->note, KEY_any_public, name->any_public.number);
        name->pad.number = get_number(n->job, record->note, KEY_pad, 0);
    }
}

static struct mob_record *name_at(const struct names *n, int64_t index)
{
    const mob_records *names = &n->space->tables[MOB_NAMES];
    size_t ordinal =
        (uint64_t)(index - mob_null(MOB_NAMES)) / mob_bytes(n->space, &mob_name_layout);
    return ordinal && ordinal < names->count ? names->items[ordinal] : NULL;
}

// The list holds pairs: which record, and where its link leads.
static void relink(const struct names *n, const mob_records *records, const struct value *pairs)
{
    for (struct value *which = value_first(pairs); which && which->next;
         which = which->next->next) {
        size_t index = value_expect(n->job, which, VALUE_NUMBER, KEY_chains)->number;
        int64_t link = value_expect(n->job, which->next, VALUE_NUMBER, KEY_chains)->number;
        if (index >= records->count)
            continue;
        struct mob_record *record = records->items[index];
        mob_slots(record)->record = name_at(n, link);
        if (!link)
            set_flag(n->job, &record->origin,
                     format_text(n->job, "%s_zero", record->layout->fields->key), true);
    }
}

static void build_chains(struct names *n)
{
    struct job *job = n->job;
    struct mob_record *heads[MOB_HASH_BUCKETS] = {0};
    uint32_t check = 0;
    EACH (record, n->space->tables[MOB_NAMES]) {
        if (!record->text)
            continue;
        struct bytes text = mob_characters(job, record->text, "name");
        check = mob_name_check(check, text);
        ((struct mob_name *)record)->next.record = heads[mob_hash(text)];
        heads[mob_hash(text)] = record;
    }
    const struct value *chains = get_record(job, n->space->header->origin, KEY_chains);
    if (get_number(job, chains, KEY_check, -1) != check)
        chains = NULL;
    int64_t count = get_number(job, chains, KEY_bucket_count, MOB_HASH_BUCKETS);
    for (int64_t i = 0; i < count && i <= UINT16_MAX; i++) {
        struct mob_bucket *bucket = mob_add(n->space, MOB_HASH_VECTOR, &mob_bucket_layout);
        bucket->first.record = i < MOB_HASH_BUCKETS ? heads[i] : NULL;
    }
    mob_allot(n->space, MOB_HASH_VECTOR);
    relink(n, &n->space->tables[MOB_NAMES], get_list(job, chains, KEY_links));
    relink(n, &n->space->tables[MOB_HASH_VECTOR], get_list(job, chains, KEY_buckets));
}

static struct bytes join_text(struct names *n)
{
    struct job *job = n->job;
    struct buffer text = {.job = job};
    const struct mob_dialect *dialect = n->space->dialect;
    bool counted = n->table == MOB_STRINGS || !dialect->bcd;
    EACH (name, n->space->tables[n->table]) {
        struct bytes characters = name->text ? mob_characters(job, name->text, "name")
                                             : get_octets(job, name->note, KEY_head);
        if (n->table == MOB_STRINGS)
            name->at = text.size;
        if (name->text && counted && characters.size > UINT8_MAX &&
            !get_value(name->note, KEY_length_byte))
            fail(job, "the name '%.40s...' is longer than a %s's %d characters",
                 printable(job, name->text), dialect->title, UINT8_MAX);
        if (name->text && counted)
            *buffer_extend(&text, 1) =
                n->table == MOB_STRINGS
                    ? (int64_t)characters.size
                    : get_number(job, name->note, KEY_length_byte, (int64_t)characters.size);
        buffer_add(&text, characters.data, characters.size);
        ((struct mob_name *)name)->end.number = text.size;
    }
    if (text.size > UINT16_MAX)
        fail(job, "the names take %zu bytes, and a %s's %s holds %d", text.size, dialect->title,
             n->table == MOB_STRINGS ? "string table" : "symbol segment", UINT16_MAX);
    return buffer_bytes(&text);
}

static struct image add_counts(struct names *n, struct bytes characters)
{
    struct job *job = n->job;
    struct image table = image_new(job, MOB_BYTE, 0), text = image_of_bytes(characters);
    const struct value *slack = get_record(job, n->space->header->origin, KEY_slack);
    int64_t used = characters.size, room = round_up(used, n->space->dialect->word / MOB_BYTE);
    if (get_number(job, slack, KEY_used, -1) != used)
        slack = NULL;
    if (!used && get_flag(job, slack, KEY_absent))
        return table;
    struct mob_text_header header = {
        n->table == MOB_STRINGS ? used : get_number(job, slack, KEY_length, used),
        get_number(job, slack, KEY_room, room > UINT16_MAX ? used : room)};
    struct image tail = slack ? image_of_bytes(get_octets(job, slack, KEY_tail))
                              : image_new(job, MOB_BYTE, room - used);
    put_mob_text_header(job, &table, 0, &header);
    image_paste(job, &table, image_bits(&table), &text);
    image_paste(job, &table, image_bits(&table), &tail);
    return table;
}

struct image mob_enter_names(struct mob_writer *writer, struct mob_space *space)
{
    struct job *job = writer->job;
    struct names n = {writer, job, space, mob_name_table(space), {.job = job}, {.job = job}};
    const struct value *origin = space->header->origin;
    struct mob_record *null = NULL;
    if (n.table == MOB_NAMES) {
        null = mob_add(space, MOB_NAMES, &mob_name_layout);
        null->note = get_record(job, origin, KEY_null_name);
    } else if (!get_value(origin, KEY_parts)) {
        null = enter(&n, "", NULL, KEY_name);
    }
    if (null)
        null->first = true;
    enter_all(&n);
    if (n.table == MOB_NAMES && space->tables[MOB_NAMES].count == 1 &&
        get_flag(job, origin, KEY_no_names))
        space->tables[MOB_NAMES].count = 0;
    mob_order(space, n.table);
    if (n.table == MOB_NAMES) {
        mob_allot(space, MOB_NAMES);
        set_flags(&n);
        build_chains(&n);
    }
    return add_counts(&n, join_text(&n));
}
