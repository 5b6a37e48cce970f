#include "formats/deck/cards.h"

#include "formats/deck/keys.h"
#include "ir/relocation.h"
#include "ir/spell/names.h"

#include <inttypes.h>
#include <string.h>

const char *const card_kind_names[] = {
    [CARD_ESD] = "ESD",         [CARD_XSD] = "XSD",
    [CARD_TXT] = "TXT",         [CARD_RLD] = "RLD",
    [CARD_SYM] = "SYM",         [CARD_END] = "END",
    [CARD_FOREIGN] = "foreign", [CARD_BLANK] = "blank",
    [CARD_ZERO] = "zero",       NULL,
};

// The same names in EBCDIC.
static const int64_t card_types[] = {
    [CARD_ESD] = 0xc5e2c4, [CARD_XSD] = 0xe7e2c4, [CARD_TXT] = 0xe3e7e3,
    [CARD_RLD] = 0xd9d3c4, [CARD_SYM] = 0xe2e8d4, [CARD_END] = 0xc5d5c4,
};

const enum relocation_kind rld_kinds[] = {
    [RLD_A] = RELOCATION_ADDRESS,
    [RLD_V] = RELOCATION_CALL,
    [RLD_Q] = RELOCATION_DUMMY_OFFSET,
    [RLD_CXD] = RELOCATION_DUMMY_LENGTH,
};

enum { EBCDIC_0 = 0xf0, EBCDIC_9 = 0xf9 };

#define FIELD(tag, name) (&tag##_fields[offsetof(struct tag, name) / sizeof(int64_t)])

// One field of the head, where the rest is not wanted.
static int64_t head_field(const uint8_t *card, const struct field *field)
{
    struct image image = image_of_bytes((struct bytes){card, CARD_SIZE});
    return image_get(&image, field->offset, field->width);
}

static void decode(const struct layout *layout, const uint8_t *card, size_t at, void *record)
{
    struct image image = image_of_bytes((struct bytes){card, CARD_SIZE});
    layout_decode(layout, &image, at * BYTE, record);
}

enum card_kind card_kind(const uint8_t *card)
{
    if (card[0] == OBJECT_MARK) {
        int64_t type = head_field(card, FIELD(card_head, type));
        for (size_t kind = 0; kind < COUNT(card_types); kind++)
            if (type == card_types[kind])
                return kind;
    }
    if (memcmp(card, card + 1, CARD_SIZE - 1) != 0)
        return CARD_FOREIGN;
    return card[0] == EBCDIC_BLANK ? CARD_BLANK : card[0] ? CARD_FOREIGN : CARD_ZERO;
}

bool is_idle_end(const uint8_t *card)
{
    return card_kind(card) == CARD_END && (names_an_id(head_field(card, FIELD(card_head, id))) ||
                                           card[END_NAME_AT] <= EBCDIC_BLANK);
}

struct card_head blank_head(enum card_kind kind)
{
    return (struct card_head){OBJECT_MARK, card_types[kind], BLANK_ADDRESS,
                              BLANK_ID,    BLANK_ID,         BLANK_ID};
}

void blank_end_card(struct job *job, uint8_t card[CARD_SIZE])
{
    struct image image =
        image_of_bytes((struct bytes){memset(card, EBCDIC_BLANK, CARD_SIZE), CARD_SIZE});
    struct card_head head = blank_head(CARD_END);
    put_card_head(job, &image, 0, &head);
}

enum esd_role esd_role(int64_t type)
{
    static const enum esd_role roles[] = {
        [ESD_SD] = ROLE_SECTION,      [ESD_QUAD_SD] = ROLE_SECTION, [ESD_PC] = ROLE_SECTION,
        [ESD_QUAD_PC] = ROLE_SECTION, [ESD_CM] = ROLE_COMMON,       [ESD_QUAD_CM] = ROLE_COMMON,
        [ESD_LD] = ROLE_LABEL,        [ESD_LR] = ROLE_LABEL,        [ESD_ER] = ROLE_REFERENCE,
        [ESD_WX] = ROLE_REFERENCE,    [ESD_XD] = ROLE_DUMMY,
    };
    return (uint64_t)type < COUNT(roles) ? roles[type] : ROLE_UNKNOWN;
}

bool esd_is_quad(int64_t type)
{
    return type == ESD_QUAD_SD || type == ESD_QUAD_PC || type == ESD_QUAD_CM;
}

bool esd_is_private(int64_t type)
{
    return type == ESD_PC || type == ESD_QUAD_PC;
}

int64_t assembled_address(const struct esd_item *item)
{
    enum esd_role role = esd_role(item->type);
    bool has_none = role == ROLE_REFERENCE || role == ROLE_DUMMY ||
                    (role == ROLE_COMMON && item->address == BLANK_ADDRESS);
    return has_none ? 0 : item->address;
}

// Translators older than these flags leave the column blank, so each mask has the blank's bit.
static const struct mode {
    const char *key, *text;
    int64_t mask, bits;
} modes[] = {
    {KEY_amode, "31", 0x53, 0x02}, {KEY_amode, "any", 0x53, 0x03},
    {KEY_amode, "64", 0x50, 0x10}, {KEY_rmode, "any", 0x64, 0x04},
    {KEY_rmode, "64", 0x60, 0x20}, {KEY_access, "read-only", 0x48, 0x08},
};

void modes_from_flag(struct job *job, int64_t flag, struct value **attributes)
{
    for (const struct mode *mode = modes; mode < modes + COUNT(modes); mode++)
        if ((flag & mode->mask) == mode->bits)
            set_text(job, attributes, mode->key, mode->text);
}

int64_t flag_from_modes(struct job *job, const struct value *attributes)
{
    int64_t flag = 0;
    for (const struct mode *mode = modes; mode < modes + COUNT(modes); mode++)
        if (same_text(get_text(job, attributes, mode->key, NULL), mode->text))
            flag |= mode->bits;
    return flag ? flag : EBCDIC_BLANK;
}

int64_t dummy_alignment(int64_t flag)
{
    int64_t size = 1;
    while (size * BYTE < QUAD_ALIGNMENT && (flag & size))
        size *= 2;
    return size * BYTE;
}

int64_t dummy_flag(int64_t alignment)
{
    int64_t size = 1;
    while (size * BYTE < alignment)
        size *= 2;
    return size - 1;
}

bool rld_is_relative(const struct rld_item *item)
{
    return item->longer && item->type == RLD_CXD && item->length % 2 == 0;
}

int64_t rld_field_size(const struct rld_item *item)
{
    if (rld_is_relative(item))
        return item->length + 2;
    return item->length + 1 + (item->longer ? RLD_LONGER_BY : 0);
}

int64_t in_octets(struct job *job, int64_t bits, const char *what)
{
    if (bits % BYTE)
        fail(job, "its %s is %" PRId64 " bits, and a deck counts whole bytes", what, bits);
    return bits / BYTE;
}

struct rld_item rld_item_of(struct job *job, const struct relocation *relocation)
{
    struct rld_item item = {.subtract = relocation->subtract,
                            .reserved = get_flag(job, relocation->origin, KEY_reserved)};
    int64_t size = in_octets(job, relocation->width, "width");
    bool relative = relocation->kind == RELOCATION_LINK &&
                    get_flag(job, relocation->attributes, KEY_relative_immediate);
    while (item.type < RLD_CXD && rld_kinds[item.type] != relocation->kind)
        item.type++;
    if (!relative && rld_kinds[item.type] != relocation->kind)
        fail(job, "a deck has no constant of the kind \"%s\"",
             relocation_kind_names[relocation->kind]);
    item.longer = relative || size > RLD_LONGER_BY;
    item.length = relative ? size - 2 : (size - 1) % RLD_LONGER_BY;
    if (size < 1 || item.length >= RLD_LONGER_BY || rld_is_relative(&item) != relative ||
        rld_field_size(&item) != size)
        fail(job, "a deck has no such constant of %" PRId64 " bytes", size);
    return item;
}

struct value *stray_item(struct job *job, int64_t index, struct rld_pointers pointers,
                         struct rld_item item)
{
    struct value *stray = NULL;
    item.chained = false;
    set_number(job, &stray, KEY_item, index);
    set_number(job, &stray, KEY_id, pack_rld_pointers(job, &pointers));
    set_number(job, &stray, KEY_address, pack_rld_item(job, &item));
    return stray;
}

void unpack_stray(struct job *job, const struct value *stray, struct rld_pointers *pointers,
                  struct rld_item *item)
{
    *pointers = unpack_rld_pointers(get_number(job, stray, KEY_id, 0) & UINT32_MAX);
    *item = unpack_rld_item(get_number(job, stray, KEY_address, 0) & UINT32_MAX);
}

int64_t rebase_distance(const struct module *module, const struct relocation *relocation,
                        int64_t assembled)
{
    int64_t ignored = get_number(module->job, relocation->attributes, KEY_ignored_addend, 0);
    if (relocation->kind != RELOCATION_ADDRESS && relocation->kind != RELOCATION_CALL)
        return -ignored;
    return relocation_base(module, relocation) - (relocation->subtract ? -assembled : assembled) -
           ignored;
}

void move_field(struct job *job, struct image *contents, const struct relocation *relocation,
                int64_t distance)
{
    if (distance)
        image_put(job, contents, relocation->offset, relocation->width,
                  image_get(contents, relocation->offset, relocation->width) + distance);
}

void next_sequence(uint8_t sequence[SEQUENCE_SIZE])
{
    for (size_t i = SEQUENCE_SIZE; i-- && sequence[i] >= EBCDIC_0 && sequence[i] <= EBCDIC_9;) {
        sequence[i] = sequence[i] == EBCDIC_9 ? EBCDIC_0 : sequence[i] + 1;
        if (sequence[i] != EBCDIC_0)
            break;
    }
}

// For each column before the sequence field: MEANT, or the octet that usually fills it.
struct columns {
    uint8_t use[SEQUENCE_AT];
};

enum { MEANT = 1 };

static void mark(struct columns *columns, size_t at, size_t size, uint8_t use)
{
    memset(columns->use + at, use, size);
}

static void mark_field(struct columns *columns, size_t at, const struct field *field, uint8_t use)
{
    mark(columns, at + field->offset / BYTE, field->width / BYTE, use);
}

// Marks the ESD item at `at`, and returns its type.
static int64_t mark_item(struct columns *columns, const uint8_t *card, size_t at)
{
    struct esd_item item;
    decode(&esd_item_layout, card, at, &item);
    enum esd_role role = esd_role(item.type);
    mark(columns, at, esd_item_bits / BYTE, MEANT);
    if (role == ROLE_REFERENCE || role == ROLE_DUMMY)
        mark_field(columns, at, FIELD(esd_item, address), 0);
    if (role == ROLE_REFERENCE || role == ROLE_LABEL)
        mark_field(columns, at, FIELD(esd_item, flag), EBCDIC_BLANK);
    if (role == ROLE_REFERENCE)
        mark_field(columns, at, FIELD(esd_item, length), EBCDIC_BLANK);
    if (role == ROLE_LABEL)
        mark_field(columns, at + FIELD(esd_item, length)->offset / BYTE, FIELD(label_owner, unused),
                   0);
    return item.type;
}

static void mark_esd(struct columns *columns, const uint8_t *card, size_t count)
{
    for (size_t at = HEAD_SIZE; at < HEAD_SIZE + count; at += ESD_ITEM_SIZE) {
        int64_t type = mark_item(columns, card, at + NAME_SIZE);
        if (esd_is_private(type))
            mark(columns, at, NAME_SIZE, EBCDIC_BLANK);
        if (type != ESD_LD)
            mark_field(columns, 0, FIELD(card_head, id), MEANT);
    }
}

static void mark_xsd(struct columns *columns, const uint8_t *card)
{
    struct xsd_name name;
    decode(&xsd_name_layout, card, HEAD_SIZE, &name);
    if (name.position > 1) {
        mark(columns, XSD_ITEM_AT, esd_item_bits / BYTE, EBCDIC_BLANK);
        return;
    }
    mark_field(columns, 0, FIELD(card_head, flags), MEANT);
    if (mark_item(columns, card, XSD_ITEM_AT) != ESD_LD)
        mark_field(columns, 0, FIELD(card_head, id), MEANT);
}

static void mark_end(struct columns *columns, const uint8_t *card, bool has_entry)
{
    struct end_length length;
    decode(&end_length_layout, card, END_LENGTH_AT, &length);
    if (has_entry) {
        mark_field(columns, 0, FIELD(card_head, address), MEANT);
        mark_field(columns, 0, FIELD(card_head, id), MEANT);
    } else if (card[END_NAME_AT] > EBCDIC_BLANK) {
        mark(columns, END_NAME_AT, NAME_SIZE, MEANT);
    }
    if (!length.absent)
        mark(columns, END_LENGTH_AT, end_length_bits / BYTE, MEANT);
    mark(columns, END_TEXT_AT, END_TEXT_SIZE, MEANT);
}

// The card's count must be one that its kind can have.
static struct columns card_columns(const uint8_t *card)
{
    struct columns columns;
    int64_t count = head_field(card, FIELD(card_head, count));
    enum card_kind kind = card_kind(card);
    mark(&columns, 0, SEQUENCE_AT, EBCDIC_BLANK);
    mark_field(&columns, 0, FIELD(card_head, mark), MEANT);
    mark_field(&columns, 0, FIELD(card_head, type), MEANT);
    if (kind == CARD_END) {
        mark_end(&columns, card, names_an_id(head_field(card, FIELD(card_head, id))));
        return columns;
    }
    mark_field(&columns, 0, FIELD(card_head, count), MEANT);
    mark(&columns, HEAD_SIZE, kind == CARD_ESD ? round_up(count, ESD_ITEM_SIZE) : count, MEANT);
    if (kind == CARD_ESD)
        mark_esd(&columns, card, count);
    if (kind == CARD_XSD)
        mark_xsd(&columns, card);
    if (kind == CARD_TXT && count) {
        mark_field(&columns, 0, FIELD(card_head, address), MEANT);
        mark_field(&columns, 0, FIELD(card_head, id), MEANT);
    }
    return columns;
}

bool take_filler(struct job *job, const uint8_t *card, struct bytes *filler)
{
    struct columns columns = card_columns(card);
    uint8_t octets[SEQUENCE_AT];
    size_t size = 0;
    bool usual = true;
    for (size_t i = 0; i < SEQUENCE_AT; i++) {
        if (columns.use[i] == MEANT)
            continue;
        octets[size++] = card[i];
        usual &= card[i] == columns.use[i];
    }
    if (usual)
        return false;
    while (size && octets[size - 1] == EBCDIC_BLANK)
        size--;
    *filler = (struct bytes){memcpy(allocate(job, SEQUENCE_AT, 1), octets, size), size};
    return true;
}

void put_filler(uint8_t *card, struct bytes filler)
{
    struct columns before = card_columns(card);
    uint8_t filled[CARD_SIZE];
    memcpy(filled, card, CARD_SIZE);
    for (size_t i = 0, next = 0; i < SEQUENCE_AT; i++)
        if (before.use[i] != MEANT)
            filled[i] = next < filler.size ? filler.data[next++] : EBCDIC_BLANK;
    struct columns after = card_columns(filled);
    if (!memcmp(&before, &after, sizeof before))
        memcpy(card, filled, CARD_SIZE);
}
