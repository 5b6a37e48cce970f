// Between a BCD's numbers and the graph's, which are as a 32-bit Mob has them. An index counts
// words and has no tag, a name is an ordinal, and a 32-bit number has its low word first.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/defaults.h"

const struct mob_form bcd_form = {"bcd", "BCD version 6103", .in_halves = true};

// clang-format off
// For a literal, the index's first bit says that it is a string.
#define TREE_LINK_PARTS(F) F(kind, 0, 2, UNSIGNED) F(index, 2, 14, UNSIGNED)
RECORD(tree_link, "tree link", 16, TREE_LINK_PARTS)

// The value of a procedure's or signal's identifier.
#define SHORT_LINK(F) F(module, 0, 8, UNSIGNED) F(number, 8, 8, UNSIGNED)
RECORD(short_link, "identifier's link", 16, SHORT_LINK)
// clang-format on

enum { LITERAL_LINK = 3, STRING_MARK = 0x2000, THIS_FILE = 0xFFFE };
enum { CODE_INTEGER = 1, CODE_CHARACTER };

static int64_t null_index(enum mob_table table)
{
    enum { IN_FILE = 0xFFFF, IN_SEGMENT = 0x3FFF, AMONG_LITERALS = 0x1FFF };
    if (table < MOB_HASH_VECTOR)
        return IN_FILE;
    if (mob_tables[table].null_at_start)
        return 0;
    return table == MOB_LITERALS || table == MOB_STRING_LITERALS ? AMONG_LITERALS : IN_SEGMENT;
}

static int64_t index_unit(enum mob_table table)
{
    return table == MOB_NAMES ? 2 * BCD_WORD_BYTES : BCD_WORD_BYTES;
}

static int64_t load_index(struct job *job, enum mob_table table, int64_t stored)
{
    if (table == MOB_STRINGS)
        return stored - 1;
    if (stored == null_index(table))
        return mob_null(table);
    if (table < MOB_HASH_VECTOR)
        return table == MOB_FILES && stored == THIS_FILE ? MOB_SELF : stored * BCD_WORD_BYTES;
    return pack_mob_index(job,
                          &(struct mob_index){mob_tables[table].tag, stored * index_unit(table)});
}

static int64_t store_index(enum mob_table table, int64_t number)
{
    if (table == MOB_STRINGS)
        return number + 1;
    if (number == mob_null(table))
        return null_index(table);
    if (table < MOB_HASH_VECTOR)
        return mob_means_self(number) ? THIS_FILE : number / BCD_WORD_BYTES;
    return unpack_mob_index(number).offset / index_unit(table);
}

// By their tags, which the kinds of tree links follow.
static const enum mob_table linked_tables[] = {MOB_TREES, MOB_NAMES, MOB_SYMBOLS, MOB_LITERALS,
                                               MOB_STRING_LITERALS};

static int64_t load_tree_link(struct job *job, int64_t stored)
{
    struct tree_link link = unpack_tree_link(stored);
    if (link.kind == LITERAL_LINK && link.index >= STRING_MARK)
        return load_index(job, MOB_STRING_LITERALS, link.index - STRING_MARK);
    return load_index(job, linked_tables[link.kind], link.index);
}

static int64_t store_tree_link(struct job *job, int64_t number)
{
    int64_t tag = unpack_mob_index(number).tag % (int64_t)COUNT(linked_tables);
    struct tree_link link = {tag, store_index(linked_tables[tag], number)};
    if (tag == MOB_STRING_TAG)
        link = (struct tree_link){LITERAL_LINK, link.index + STRING_MARK};
    return pack_tree_link(job, &link);
}

static int64_t load_short_link(const struct mob_identifier *identifier, int64_t stored)
{
    const struct mob_transfer_type *type = mob_under_type(identifier->type.record);
    bool signal = type->mode.number == MOB_SIGNAL || type->mode.number == MOB_ERROR;
    struct short_link link = unpack_short_link(stored);
    if (!stored)
        return 0;
    return pack_mob_link(
        identifier->record.space->job,
        &(struct mob_link){signal ? MOB_LINK_OTHER : MOB_LINK_PROCEDURE, link.module, link.number});
}

// A stamp is a word for the network and the host, and then the time.
static int64_t exchange_time(int64_t stamp)
{
    return stamp - (uint32_t)stamp + mob_exchange(stamp);
}

static int64_t exchange_code(int64_t code)
{
    return code == CODE_INTEGER ? CODE_CHARACTER : code == CODE_CHARACTER ? CODE_INTEGER : code;
}

int64_t bcd_from_stored(const struct mob_record *record, size_t index, int64_t stored)
{
    struct job *job = record->space->job;
    const struct mob_field *field = mob_field(record, index);
    switch (record->shape->cell_of[index]->kind) {
    case CELL_INVERTED:
        return !stored;
    case CELL_ONE_MORE:
        return (uint16_t)(stored - 1);
    case CELL_PAGES:
        return stored * BCD_PAGE;
    case CELL_CODE:
        return exchange_code(stored);
    case CELL_LITERAL:
        return load_index(job, MOB_LITERALS, stored);
    default:
        break;
    }
    switch (field->role) {
    case ROLE_STAMP:
        return exchange_time(stored);
    case ROLE_PLACE:
        return stored * BCD_WORD_BYTES;
    case ROLE_NAME:
        return load_index(job, mob_name_table(record->space), stored);
    case ROLE_INDEX:
        return field->soft && !stored ? 0 : load_index(job, field->table, stored);
    case ROLE_TREE_LINK:
        return load_tree_link(job, stored);
    case ROLE_LINK:
        return record->use ? load_short_link((const struct mob_identifier *)record, stored)
                           : mob_loaded_link(record->space, stored);
    default:
        return stored;
    }
}

int64_t bcd_to_stored(const struct mob_record *record, size_t index, int64_t number)
{
    struct job *job = record->space->job;
    const struct mob_field *field = mob_field(record, index);
    struct mob_link link = unpack_mob_link(number);
    switch (record->shape->cell_of[index]->kind) {
    case CELL_INVERTED:
        return !number;
    case CELL_ONE_MORE:
        return number == UINT16_MAX ? 0 : (int64_t)((uint64_t)number + 1);
    case CELL_PAGES:
        return bcd_pages(number);
    case CELL_CODE:
        return exchange_code(number);
    case CELL_LITERAL:
        return store_index(MOB_LITERALS, number);
    case CELL_SIGNED:
        return number > INT16_MAX && number <= UINT16_MAX ? (int16_t)number : number;
    default:
        break;
    }
    switch (field->role) {
    case ROLE_STAMP:
        return exchange_time(number);
    case ROLE_PLACE:
        return number / BCD_WORD_BYTES;
    case ROLE_NAME:
        return store_index(mob_name_table(record->space), number);
    case ROLE_INDEX:
        return store_index(field->table, number);
    case ROLE_TREE_LINK:
        return store_tree_link(job, number);
    case ROLE_LINK:
        return record->use
                   ? (int64_t)pack_short_link(job, &(struct short_link){link.module, link.offset})
                   : mob_stored_link(record->space, number);
    default:
        return number;
    }
}

int64_t bcd_implied_length(const struct mob_record *type)
{
    if (mob_is(type, &mob_long_type_layout)) {
        void *base = mob_under_type(((const struct mob_long_type *)type)->base.record);
        return BCD_LONG + (mob_is(base, &mob_descriptor_type_layout) ? BCD_WORD : 0);
    }
    if (mob_is(type, &mob_transfer_type_layout)) {
        int64_t mode = ((const struct mob_transfer_type *)type)->mode.number;
        return mode == MOB_PORT ? 2 * BCD_LONG : mode < MOB_PROCESS ? BCD_LONG : BCD_WORD;
    }
    if (mob_is(type, &mob_zone_type_layout))
        return ((const struct mob_zone_type *)type)->mds.number ? BCD_WORD : BCD_LONG;
    if (mob_is(type, &mob_real_type_layout) || mob_is(type, &mob_descriptor_type_layout))
        return BCD_LONG;
    return mob_is(type, &mob_ref_type_layout) ? BCD_WORD : 0;
}
