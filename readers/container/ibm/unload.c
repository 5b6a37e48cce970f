// A library as IEBCOPY unloads it: two headers, the directory's blocks, and then the members'.
//
// Each block keeps its address on the old disk. A directory entry has that of its member's first
// block as a TTR (relative track and record), and nothing else ties a name to its data.
#include "formats/library/unload.h"
#include "formats/deck/dates.h"
#include "formats/deck/framing.h"
#include "formats/deck/load/options.h"
#include "formats/ebcdic.h"
#include "readers/container/ibm/ibm.h"
#include "readers/container/ibm/records.h"

#include <inttypes.h>
#include <string.h>

struct entry {
    const char *name;
    struct directory_entry fields;
    struct bytes user_data;
    struct contents *contents;
};

// What the entries with one TTR share.
struct contents {
    const struct entry *owner; // the first that is no alias, or else the first
    bool found;
    const char *damage;
    record_list blocks;
    const struct member *member;
};

struct library {
    struct listing *listing;
    const char *prefix;
    struct unload_header header;
    struct bytes extents;
    LIST(struct entry *) entries;
    struct map by_ttr;
    bool past_directory, in_member;
    struct contents *current; // NULL in a member that no entry names
    size_t nameless;
};

bool is_unload_header(struct bytes record)
{
    struct unload_header header;
    decode_at(&unload_header_layout, record, 0, &header);
    return record.size >= SHORT_HEADER_SIZE && header.mark == UNLOAD_MARK;
}

static void add_entry(struct library *library, struct entry entry)
{
    struct job *job = library->listing->job;
    struct entry *copy = NEW(job, struct entry);
    *copy = entry;
    copy->contents = map_find_number(&library->by_ttr, entry.fields.ttr);
    if (!copy->contents)
        map_set_number(&library->by_ttr, entry.fields.ttr,
                       copy->contents = NEW(job, struct contents));
    const struct entry *owner = copy->contents->owner;
    if (!owner || (owner->fields.alias && !entry.fields.alias))
        copy->contents->owner = copy;
    APPEND(job, library->entries, copy);
}

static void read_directory_block(struct library *library, struct bytes block)
{
    struct image image = image_of_bytes(block);
    size_t used = image_get(&image, 0, DIRECTORY_COUNT_SIZE * 8), at = DIRECTORY_COUNT_SIZE;
    used = used < block.size ? used : block.size;
    while (at + MEMBER_NAME_SIZE <= used) {
        if (!memcmp(block.data + at, LAST_NAME, MEMBER_NAME_SIZE))
            return;
        struct entry entry = {
            trimmed_text(library->listing->job, block.data + at, MEMBER_NAME_SIZE)};
        decode_at(&directory_entry_layout, block, at + MEMBER_NAME_SIZE, &entry.fields);
        entry.user_data = (struct bytes){block.data + at + ENTRY_SIZE, 2 * entry.fields.halfwords};
        at += ENTRY_SIZE + entry.user_data.size;
        if (at <= used)
            add_entry(library, entry);
    }
    if (used && at != used)
        note_damage(library->listing, "%sa block of the directory is damaged", library->prefix);
}

static int64_t ttr_of(const struct library *library, struct block_head head)
{
    struct extent extent = {0};
    int64_t track = 0;
    for (int64_t i = 0; i <= head.extent; i++) {
        track += extent.tracks;
        decode_at(&extent_layout, library->extents, EXTENTS_AT + i * extent_bits / 8, &extent);
    }
    track += (head.cylinder - extent.cylinder) * library->header.tracks + head.head - extent.head;
    return track * RECORDS_PER_TRACK + head.record;
}

static void take_block(struct library *library, struct block_head head, struct bytes data)
{
    if (!library->past_directory && head.key_length == MEMBER_NAME_SIZE &&
        data.size == DIRECTORY_BLOCK_SIZE) {
        read_directory_block(library, data);
        return;
    }
    bool closes_directory = !library->past_directory && !data.size;
    library->past_directory = true;
    if (closes_directory || head.flags == NOTE_LIST_FLAGS ||
        (library->header.pdse && head.flags & ATTRIBUTE_FLAGS))
        return;
    if (!library->in_member) {
        struct contents *contents = map_find_number(&library->by_ttr, ttr_of(library, head));
        library->current = contents && !contents->found ? contents : NULL;
        if (library->current)
            library->current->found = true;
        library->nameless += !library->current && data.size;
    }
    library->in_member = data.size;
    if (library->current && data.size)
        APPEND(library->listing->job, library->current->blocks, data);
}

static void break_off(struct library *library, const char *damage)
{
    if (library->in_member && library->current)
        library->current->damage = damage;
    library->in_member = false;
}

static void read_record(struct library *library, struct bytes record)
{
    size_t at = 0;
    while (at + BLOCK_HEAD_SIZE <= record.size) {
        struct block_head head;
        decode_at(&block_head_layout, record, at, &head);
        size_t data = at + BLOCK_HEAD_SIZE + head.key_length;
        if (data + head.length > record.size)
            break;
        take_block(library, head, (struct bytes){record.data + data, head.length});
        at = data + head.length;
    }
    if (!record.data || at < record.size)
        break_off(library, "some of its blocks are lost");
}

static const char *ispf_date(struct job *job, struct bytes user_data)
{
    struct ispf_statistics stats;
    decode_at(&ispf_statistics_layout, user_data, 0, &stats);
    if (user_data.size != ISPF_SIZE && user_data.size != LONG_ISPF_SIZE)
        return NULL;
    const char *day = stats.century <= 1 ? iso_day(job, packed_digits(job, stats.changed),
                                                   1900 + 100 * stats.century)
                                         : NULL;
    const char *time = format_text(job, "%02" PRIX64 ":%02" PRIX64 ":%02" PRIX64, stats.hours,
                                   stats.minutes, stats.seconds);
    return day && !strpbrk(time, "ABCDEF") ? format_text(job, "%sT%s", day, time) : day;
}

static void describe_module(struct job *job, struct bytes user_data, struct member *member)
{
    struct module_entry module;
    decode_at(&module_entry_layout, user_data, 0, &module);
    struct value *settings = NULL;
    set_number(job, &settings, MODULE_ENTRY, module.entry);
    member->settings = settings;
}

static void add_entry_member(struct library *library, const struct entry *entry)
{
    struct job *job = library->listing->job;
    struct contents *contents = entry->contents;
    const char *name =
        format_text(job, "%s%s", library->prefix, *entry->name ? entry->name : "blank");
    struct record_format format = unpack_record_format(library->header.format);
    struct member *member;
    if (contents->member) {
        spend(library->listing, contents->member->bytes.size);
        member = add_member(library->listing, name);
        *member = *contents->member;
        member->name = name;
    } else {
        struct data_set set = {name, format, library->header.record_length,
                               .damage = contents->found ? contents->damage
                                                         : "the unload has no data for it"};
        if (format.kind != RECFM_V)
            set.records = contents->blocks;
        else if (!deblock(job, &contents->blocks, &set.records))
            set.damage = "a descriptor word in it is damaged";
        contents->member = member = add_data_set(library->listing, &set);
    }
    member->alias_of = contents->owner == entry ? NULL : contents->owner->name;
    member->settings = NULL;
    member->date = format.kind == RECFM_U ? NULL : ispf_date(job, entry->user_data);
    if (format.kind == RECFM_U && entry->user_data.size >= module_entry_bits / 8)
        describe_module(job, entry->user_data, member);
}

void add_library(struct listing *listing, const char *prefix, const record_list *records)
{
    if (records->count < 2 || !is_unload_header(records->items[0]) || !records->items[1].data) {
        note_damage(listing, "%sthe headers of the unloaded library are lost", prefix);
        return;
    }
    struct library library = {listing, prefix, .extents = records->items[1],
                              .by_ttr = {.job = listing->job}};
    decode_at(&unload_header_layout, records->items[0], 0, &library.header);
    for (size_t i = 2; i < records->count; i++) {
        if (!records->items[i].data && !library.past_directory)
            note_damage(listing, "%spart of the directory is lost", prefix);
        read_record(&library, records->items[i]);
    }
    break_off(&library, "is cut short");
    if (!library.past_directory)
        note_damage(listing, "%sthe unloaded library ends in its directory", prefix);
    if (library.nameless)
        add_listing_remark(listing, "%s%zu runs of blocks have no name in the directory", prefix,
                           library.nameless);
    EACH (entry, library.entries)
        add_entry_member(&library, entry);
}

// How many descriptor words come before the first header, or -1 if it is no unload.
static int leading_words(struct bytes file)
{
    for (size_t words = 0, at = 0; words <= 2 && at < file.size; words++, at += DESCRIPTOR_SIZE)
        if (is_unload_header((struct bytes){file.data + at, file.size - at}))
            return words;
    return -1;
}

bool detect_unload(struct bytes file)
{
    return leading_words(file) >= 0;
}

static struct bytes part_of(struct bytes file, size_t at, size_t size)
{
    at = at < file.size ? at : file.size;
    return (struct bytes){file.data + at, size < file.size - at ? size : file.size - at};
}

// Without descriptor words, the first directory block shows how long the first header is.
static void split_bare(struct job *job, struct bytes file, record_list *records)
{
    struct block_head head;
    decode_at(&block_head_layout, file, SHORT_HEADER_SIZE + EXTENTS_SIZE, &head);
    bool is_short = head.key_length == MEMBER_NAME_SIZE && head.length == DIRECTORY_BLOCK_SIZE;
    size_t first = is_short ? SHORT_HEADER_SIZE : HEADER_SIZE;
    APPEND(job, *records, part_of(file, 0, first));
    APPEND(job, *records, part_of(file, first, EXTENTS_SIZE));
    APPEND(job, *records, part_of(file, first + EXTENTS_SIZE, SIZE_MAX));
}

static void split_blocks(struct job *job, struct bytes file, record_list *records)
{
    record_list blocks = {0};
    struct descriptor_word word = {DESCRIPTOR_SIZE};
    for (size_t at = 0; at < file.size && word.length >= DESCRIPTOR_SIZE; at += word.length) {
        decode_at(&descriptor_word_layout, file, at, &word);
        APPEND(job, blocks, part_of(file, at, word.length));
    }
    deblock(job, &blocks, records);
}

void list_unload(struct listing *listing, struct bytes file)
{
    record_list records = {0};
    int words = leading_words(file);
    if (words == 2)
        split_blocks(listing->job, file, &records);
    else if (words == 1)
        split_records(listing->job, file, &records);
    else
        split_bare(listing->job, file, &records);
    add_library(listing, "", &records);
}
