// The records of a load module, which the linkage editor makes from decks.
//
// They come in this order: SYM, the composite ESD (CESD), identification (IDR), and then control
// records, each followed by its text, among RLD records. Items are those of a deck, but their
// addresses count from the module's start, and the text is already linked for address 0.
#ifndef FORMATS_DECK_LOAD_RECORDS_H
#define FORMATS_DECK_LOAD_RECORDS_H

#include "formats/deck/cards.h"

// clang-format off
// Of a SYM record, which holds whole cards, or a scatter record.
#define LENGTH_HEAD(F) \
    F(code,   0,  8, UNSIGNED) \
    F(spare,  8,  8, UNSIGNED) \
    F(count, 16, 16, UNSIGNED)
RECORD(length_head, "record head", 32, LENGTH_HEAD)

#define CESD_HEAD(F) \
    F(code,   0,  8, UNSIGNED) \
    F(modes,  8,  1, UNSIGNED) /* an item's flag is a deck's, and not its overlay segment */ \
    F(spare,  9, 23, UNSIGNED) \
    F(id,    32, 16, UNSIGNED) /* of the first item */ \
    F(count, 48, 16, UNSIGNED)
RECORD(cesd_head, "CESD record", 64, CESD_HEAD)

#define CESD_TYPE(F) \
    F(marks, 0, 3, UNSIGNED) /* the linkage editor's own */ \
    F(table, 3, 1, UNSIGNED) /* with private code: an overlay's $SEGTAB or $ENTAB */ \
    F(type,  4, 4, UNSIGNED)
RECORD(cesd_type, "CESD type", 8, CESD_TYPE)

#define IDR_HEAD(F) \
    F(code,    0, 8, UNSIGNED) \
    F(length,  8, 8, UNSIGNED) /* of the record, less one */ \
    F(last,   16, 1, UNSIGNED) \
    F(kind,   17, 7, UNSIGNED)
RECORD(idr_head, "IDR record", 24, IDR_HEAD)

// RLD items follow it, then the parts of the text, and then, as a block of its own, the text.
#define CONTROL_HEAD(F) \
    F(zero,          0,  4, UNSIGNED) \
    F(ends_module,   4,  1, UNSIGNED) \
    F(ends_segment,  5,  1, UNSIGNED) \
    F(has_rld,       6,  1, UNSIGNED) \
    F(has_text,      7,  1, UNSIGNED) \
    F(spare,         8, 24, UNSIGNED) \
    F(parts_size,   32, 16, UNSIGNED) \
    F(rld_size,     48, 16, UNSIGNED) \
    F(command,      64,  8, UNSIGNED) /* the rest is the channel command that reads the text */ \
    F(address,      72, 24, UNSIGNED) \
    F(flags,        96, 16, UNSIGNED) \
    F(length,      112, 16, UNSIGNED)
RECORD(control_head, "control record", 128, CONTROL_HEAD)

#define TEXT_PART(F) \
    F(id,      0, 16, UNSIGNED) \
    F(length, 16, 16, UNSIGNED)
RECORD(text_part, "part of a text record", 32, TEXT_PART)
// clang-format on

enum record_code {
    CODE_SCATTER = 0x10,
    CODE_CESD = 0x20,
    CODE_LAST_CESD = 0x28,
    CODE_SYM = 0x40,
    CODE_IDR = 0x80
};

// Sizes count octets.
enum {
    LENGTH_HEAD_SIZE = length_head_bits / BYTE,
    CESD_HEAD_SIZE = cesd_head_bits / BYTE,
    IDR_HEAD_SIZE = idr_head_bits / BYTE,
    CONTROL_HEAD_SIZE = control_head_bits / BYTE,
    TEXT_PART_SIZE = text_part_bits / BYTE,
    RECORD_ROOM = 240, // for the items of any record but text
    READ_COMMAND = 0x06,
    COMMAND_CHAINING = 0x4000,
    ROOT_SEGMENT = 1,
    SEGMENT_LIMIT = 256,
};

// Names of the residue's areas.
#define AREA_TAIL "after the last record"
#define AREA_SCATTER "scatter tables"

// Where one overlay segment, or a whole module that has none, lies in the model and in storage.
struct overlay_segment {
    int64_t number, address, displacement, size; // the model's address is `displacement` more
};

// The flag that a section's CESD item usually has.
int64_t usual_cesd_flag(struct job *job, const struct value *attributes, bool modes,
                        int64_t segment);

// An RLD item has its reserved bit set for these.
static inline bool is_unresolved(const struct relocation *relocation)
{
    return relocation->symbol && relocation->symbol->place == PLACE_UNDEFINED;
}

// How much more a relocated field holds in the model than in the module. `segments` has each
// section's.
int64_t overlay_distance(const struct relocation *relocation, const struct map *segments);

#endif
