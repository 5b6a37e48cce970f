// The cards of an OS/360 object deck.
//
// A card has 80 columns: a head of 16, a payload of 56, and a sequence field of 8 that no
// program reads. A module is the cards up to an END card. Its external symbol dictionary (ESD)
// numbers its sections and references, and its other cards name them by that number, the ESDID.
#ifndef FORMATS_DECK_CARDS_H
#define FORMATS_DECK_CARDS_H

#include "formats/ebcdic.h"
#include "formats/layout.h"
#include "ir/bind/naming.h"

enum {
    BYTE = 8, // bits
    CARD_SIZE = 80,
    HEAD_SIZE = 16,
    PAYLOAD_SIZE = 56,
    SEQUENCE_AT = HEAD_SIZE + PAYLOAD_SIZE,
    SEQUENCE_SIZE = CARD_SIZE - SEQUENCE_AT,
    NAME_SIZE = 8,
    ESD_ITEMS_PER_CARD = 3,

    OBJECT_MARK = 0x02,
    BLANK_ID = 0x4040,
    BLANK_ADDRESS = 0x404040,
    LAST_ID = 0xffff,
    ADDRESS_LIMIT = 1 << 24,
    SECTION_ALIGNMENT = 8 * BYTE,
    QUAD_ALIGNMENT = 16 * BYTE,
};

enum card_kind {
    CARD_ESD,
    CARD_XSD,
    CARD_TXT,
    CARD_RLD,
    CARD_SYM,
    CARD_END,
    CARD_FOREIGN, // job control, linkage editor statements, and whatever else came along
    CARD_BLANK,
    CARD_ZERO,
};

// clang-format off
#define CARD_HEAD(F) \
    F(mark,      0,  8, UNSIGNED) \
    F(type,      8, 24, UNSIGNED) \
    F(address,  40, 24, UNSIGNED) /* TXT, END */ \
    F(count,    80, 16, UNSIGNED) /* octets of the payload in use; not END */ \
    F(flags,    96, 16, UNSIGNED) /* XSD */ \
    F(id,      112, 16, UNSIGNED) /* ESD, XSD, TXT, END */
RECORD(card_head, "card head", 128, CARD_HEAD)

// On an ESD card it follows its name. The length of a label is the ESDID of its section.
#define ESD_ITEM(F) \
    F(type,     0,  8, UNSIGNED) \
    F(address,  8, 24, UNSIGNED) \
    F(flag,    32,  8, UNSIGNED) \
    F(length,  40, 24, UNSIGNED)
RECORD(esd_item, "ESD item", 64, ESD_ITEM)

#define LABEL_OWNER(F) \
    F(unused, 0,  8, UNSIGNED) \
    F(id,     8, 16, UNSIGNED)
RECORD(label_owner, "section of a label", 24, LABEL_OWNER)

// An XSD card holds this, an ESD item, and a piece of the item's name.
#define XSD_NAME(F) \
    F(length,    0, 32, UNSIGNED) \
    F(position, 32, 32, UNSIGNED) /* of this piece, from 1 */
RECORD(xsd_name, "XSD name", 64, XSD_NAME)

// These come before an RLD item, unless the item before it is chained.
#define RLD_POINTERS(F) \
    F(target,    0, 16, UNSIGNED) \
    F(position, 16, 16, UNSIGNED)
RECORD(rld_pointers, "RLD pointers", 32, RLD_POINTERS)

#define RLD_ITEM(F) \
    F(reserved, 0,  1, UNSIGNED) \
    F(longer,   1,  1, UNSIGNED) /* by four octets */ \
    F(type,     2,  2, UNSIGNED) \
    F(length,   4,  2, UNSIGNED) /* less one */ \
    F(subtract, 6,  1, UNSIGNED) \
    F(chained,  7,  1, UNSIGNED) \
    F(address,  8, 24, UNSIGNED)
RECORD(rld_item, "RLD item", 32, RLD_ITEM)

// Of the section whose ESD item says 0, if `absent` is 0.
#define END_LENGTH(F) \
    F(absent, 0,  8, UNSIGNED) \
    F(length, 8, 24, UNSIGNED)
RECORD(end_length, "END length", 32, END_LENGTH)
// clang-format on

// Places and sizes on a card, in octets.
enum {
    ESD_ITEM_SIZE = NAME_SIZE + esd_item_bits / BYTE,
    XSD_ITEM_AT = HEAD_SIZE + xsd_name_bits / BYTE,
    XSD_FIXED_SIZE = (xsd_name_bits + esd_item_bits) / BYTE,
    RLD_POINTERS_SIZE = rld_pointers_bits / BYTE,
    RLD_ITEM_SIZE = rld_item_bits / BYTE,
    END_NAME_AT = HEAD_SIZE,
    END_LENGTH_AT = 28,
    END_TEXT_AT = 32, // a digit and that many identification (IDR) items, or free text
    END_TEXT_SIZE = SEQUENCE_AT - END_TEXT_AT,
    IDR_TRANSLATOR_SIZE = 10,
    IDR_VERSION_SIZE = 4,
    IDR_DATE_SIZE = 5, // yyddd
    IDR_SIZE = IDR_TRANSLATOR_SIZE + IDR_VERSION_SIZE + IDR_DATE_SIZE,
};

enum esd_type {
    ESD_SD = 0x00, // control section
    ESD_LD = 0x01, // entry label; it alone takes no ESDID
    ESD_ER = 0x02, // external reference
    ESD_LR = 0x03, // entry label with an ESDID
    ESD_PC = 0x04, // private code: an unnamed section
    ESD_CM = 0x05, // common
    ESD_XD = 0x06, // external dummy section, or pseudoregister
    ESD_WX = 0x0a, // weak reference
    ESD_QUAD_SD = 0x0d,
    ESD_QUAD_PC = 0x0e,
    ESD_QUAD_CM = 0x0f,
};

enum esd_role { ROLE_UNKNOWN, ROLE_SECTION, ROLE_COMMON, ROLE_DUMMY, ROLE_LABEL, ROLE_REFERENCE };

enum rld_type { RLD_A, RLD_V, RLD_Q, RLD_CXD };
enum { RLD_LONGER_BY = 4, NO_XSD = -1 };

// Indexed by card_kind, and ended by NULL.
extern const char *const card_kind_names[];

// Indexed by rld_type.
extern const enum relocation_kind rld_kinds[4];

enum card_kind card_kind(const uint8_t *card);

// An END card that would mean nothing without a module before it, since it has no entry by name.
// IBM's C compilers add such cards, to list their options.
bool is_idle_end(const uint8_t *card);

// A head with the mark and type of an object card, and blanks in its other fields.
struct card_head blank_head(enum card_kind kind);

void blank_end_card(struct job *job, uint8_t card[CARD_SIZE]);

static inline bool names_an_id(int64_t id)
{
    return id && id != BLANK_ID;
}

enum esd_role esd_role(int64_t type);
bool esd_is_quad(int64_t type);
bool esd_is_private(int64_t type);

// The address that the translator gave to an item, which its text and constants include.
int64_t assembled_address(const struct esd_item *item);

// The flag of a section or common, as the attributes `amode`, `rmode` and `access`, and back.
// Several flags say the same; the usual one comes back.
void modes_from_flag(struct job *job, int64_t flag, struct value **attributes);
int64_t flag_from_modes(struct job *job, const struct value *attributes);

// The alignment in bits that the flag of an external dummy section asks for, and back.
int64_t dummy_alignment(int64_t flag);
int64_t dummy_flag(int64_t alignment);

// A relative-immediate item has the flags of a CXD of five or seven octets.
bool rld_is_relative(const struct rld_item *item);
int64_t rld_field_size(const struct rld_item *item);

// The item for a relocation, but for its address. Fails if there is no such constant.
struct rld_item rld_item_of(struct job *job, const struct relocation *relocation);

// An item that is no relocation, as a record for an origin, and back. `index` counts all items.
struct value *stray_item(struct job *job, int64_t index, struct rld_pointers pointers,
                         struct rld_item item) FRESH;
void unpack_stray(struct job *job, const struct value *stray, struct rld_pointers *pointers,
                  struct rld_item *item);

// Fails, calling it `what`, unless the bits are whole octets.
int64_t in_octets(struct job *job, int64_t bits, const char *what);

// How much more a relocated field holds in the model than in a deck that has its target at
// `assembled`.
int64_t rebase_distance(const struct module *module, const struct relocation *relocation,
                        int64_t assembled);
void move_field(struct job *job, struct image *contents, const struct relocation *relocation,
                int64_t distance);

// The sequence field that would follow this one: its last digits count up.
void next_sequence(uint8_t sequence[SEQUENCE_SIZE]);

// Filler is what stands in the columns of an object card that mean nothing, in their order and
// without trailing blanks. take_filler returns false if they hold what IBM's assemblers punch.
bool take_filler(struct job *job, const uint8_t *card, struct bytes *filler);

// Does nothing if the filler would change what the card means.
void put_filler(uint8_t *card, struct bytes filler);

#endif
