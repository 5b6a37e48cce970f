// What the files of the deck writer share. docs/deck.md lists the attributes and origins.
//
// Each table has a builder, which makes its items from the model, and a punch, which puts the
// next of them on a card. A punch follows `plan`, the card's record in its unit's origin, and
// returns false if the items do not suit it. With no plan it takes as many as the card holds.
#ifndef WRITERS_DECK_WRITER_H
#define WRITERS_DECK_WRITER_H

#include "formats/deck/cards.h"
#include "ir/support/buffer.h"

// A symbol that a module's dictionary lists.
struct listed_symbol {
    const struct symbol *symbol;
    bool is_reference, weak;
    const struct value *origin; // the symbol's, or that of this reference to it
};

// The entities that make one object module.
struct share {
    const struct module *model;
    const struct unit *unit;
    const struct map *naming_symbols; // of all sections
    const struct map *names;          // a symbol of each name: the first definition, if any
    const struct map *odd_origins;
    LIST(const struct section *) sections, by_text;
    LIST(const struct section *) commons; // of a linked module: those that its variables lie in
    LIST(struct listed_symbol *) symbols;
    LIST(const struct symbol *) locals;
    LIST(const struct relocation *) relocations;
    const struct expr *entry;
    const struct image *raw_sym; // SYM items that the reader did not understand
};

typedef LIST(struct share *) share_list;

// An item of the external symbol dictionary.
struct external {
    struct bytes name;
    const char *text; // the same, or NULL if it is blank
    struct esd_item item;
    int64_t order, id, xsd_flags;
    const struct external *owner; // of a label
    const struct section *section;
    const struct symbol *symbol;
    struct image contents; // of a section, with its constants as assembled
    struct image punched;  // what the planned TXT cards add up to
};

struct constant {
    const struct external *target, *holder;
    struct rld_pointers pointers; // if it has no holder: it is a stray, or a load module's
    size_t order;                 // that breaks ties in sorting
    struct rld_item item;
    const struct value *origin;
};

// One attempt at a module's cards.
struct punch {
    struct job *job;
    const struct share *share;
    struct buffer cards;
    uint8_t sequence[SEQUENCE_SIZE];
    const struct value *end_plan;
    bool planned;

    LIST(struct external *) externals;
    struct map by_entity, by_id, references;
    int64_t next_address;
    size_t next_external, name_punched;

    size_t next_section;
    int64_t text_id, text_offset;

    LIST(struct constant *) constants;
    size_t next_constant;

    const struct external *entry;       // NULL if there is none, or it goes by name
    int64_t entry_address, late_length; // the latter -1 if the END card has none

    struct bytes sym; // what is left to punch
};

// shares.c
share_list divide_model(const struct module *model);

// card.c. A blank card, and its completion with a head, filler and a sequence field.
struct image start_card(struct punch *punch);
void finish_card(struct punch *punch, struct image *card, const struct card_head *head,
                 const struct value *plan);

// The byte count in a plan, or -1 if no card could have it.
int64_t planned_count(const struct punch *punch, const struct value *plan);

// Puts text in a field of a card. Fails, calling the field `what`, if it is too long.
void put_text(struct job *job, uint8_t *field, size_t size, const char *text, const char *what);

// esd.c. Builders may add references until number_esd, which returns false like a punch.
void build_esd(struct punch *punch);
bool number_esd(struct punch *punch);
bool punch_esd(struct punch *punch, const struct value *plan);
bool punch_xsd(struct punch *punch, const struct value *plan);
bool needs_xsd(const struct external *external);

// The item for a section, or NULL if the section is another module's.
struct external *section_item(const struct punch *punch, const struct section *section);

// The external name of any module's section, or NULL if it is private.
const char *section_name(const struct share *share, const struct section *section);

// The item that stands for a name or for a symbol, which is added if there is none. Of several,
// `origin` may pick one.
const struct external *reference_item(struct punch *punch, const char *name,
                                      const struct value *origin) FRESH;
const struct external *symbol_item(struct punch *punch, const struct symbol *symbol,
                                   const struct value *origin) FRESH;

// txt.c
bool punch_txt(struct punch *punch, const struct value *plan);
bool txt_remains(struct punch *punch);

// rld.c. The builder also moves the constants in the sections' contents.
void build_rld(struct punch *punch);
bool punch_rld(struct punch *punch, const struct value *plan);

// Adds the items that are no relocations and come next, from `*stray` on.
void add_strays(struct punch *punch, const struct value **stray);

// Puts as many of the next constants as fit `count` octets from `at`, and returns how many they
// took.
int64_t put_constants(struct punch *punch, struct image *record, int64_t at, int64_t count,
                      const struct value *plan);

// end.c. defer_length moves a section's length to the END card, if the plan has it there.
void build_entry(struct punch *punch);
bool defer_length(struct punch *punch);
void punch_end(struct punch *punch);

// sym.c
void build_sym(struct punch *punch);
bool punch_sym(struct punch *punch, const struct value *plan);

// deck.c. A unit's SYM cards and then its ESD cards, for a load module; nothing if it declares
// nothing.
struct bytes symbol_cards(const struct share *share);

// framing.c
struct bytes frame_cards(const struct module *model, struct bytes cards, const char *encoding);

#endif
