// What the files of the deck reader share. docs/deck.md lists the attributes and origins.
#ifndef READERS_DECK_READER_H
#define READERS_DECK_READER_H

#include "formats/deck/cards.h"

struct card {
    struct cursor cursor; // on its 80 columns
    const uint8_t *octets;
    int64_t number; // in the file, from 1
    enum card_kind kind;
    struct card_head head; // of an object card
    struct value *origin;
};

// An item of the external symbol dictionary, and what it has become in the model.
struct external {
    struct card *card; // where it begins
    struct esd_item item;
    enum esd_role role;
    const char *name; // NULL if it is blank
    int64_t index, id, xsd_flags;
    struct external *owner; // of a label
    bool has_parts;         // text or labels
    const struct card *first_text;
    struct section *section;
    struct symbol *symbol;
    int64_t first_id; // of the references in its module to the same symbol
};

// The cards up to an END card: one translation, and one unit of the model.
struct deck_module {
    struct module *model;
    struct unit *unit;
    int64_t index;
    LIST(struct card *) cards;
    struct card *end;
    int64_t constants; // RLD items so far
    struct value *strays;
    LIST(struct external *) externals;
    struct map by_id;
};

typedef LIST(struct deck_module *) deck_module_list;

// These put "card N: " before the cause.
void card_warn(const struct card *card, const char *format, ...) PRINTF(2, 3);
_Noreturn void card_fail(const struct card *card, const char *format, ...) PRINTF(2, 3);

// framing.c. Takes the cards out of a file, and notes in the model's origin how they lay in it.
struct image read_framing(struct module *model, struct bytes file);

// esd.c
void read_esd(struct deck_module *module);

// Fails unless the module has an item with that ESDID, which the card names as `what`.
struct external *find_external(const struct deck_module *module, const struct card *card,
                               int64_t id, const char *what) FRESH;

// The offset in octets of something that a card puts in a section. Fails if it lies before it.
int64_t offset_in(const struct external *holder, const struct card *card, int64_t address,
                  const char *what);

// externals.c. Makes the units, sections and symbols.
void add_externals(struct module *model, const deck_module_list *modules);

// txt.c. A hole costs a deck nothing and the model its full size, so a file has an allowance.
enum { HOLE_LIMIT_MIB = 32, HOLE_LIMIT = HOLE_LIMIT_MIB << 20 };
void fill_hole(const struct card *card, struct section *section, int64_t end, int64_t *allowance);
void read_txt(struct deck_module *module, int64_t *hole_allowance);

// rld.c. Start a walk with its first three members, of which the last two count octets.
struct rld_walk {
    const struct cursor *cursor;
    int64_t at, end;
    struct rld_pointers pointers;
    struct rld_item item;
    bool could_be_short;
};

// Returns false after the last item, or with `at` short of `end` at one that is not whole.
bool next_rld_item(struct rld_walk *walk);

// A relocation as an item describes it, but without a target.
struct relocation *add_constant(struct module *model, struct section *section, int64_t offset,
                                const struct rld_item *item) FRESH;
void read_rld(struct deck_module *module, int64_t *hole_allowance);

// end.c. `symbols` has the model's global symbols by name.
void read_end(struct deck_module *module, struct map *symbols);

enum language language_of(const char *translator);

// sym.c. Returns how many items it read.
size_t read_sym(struct deck_module *module);

#endif
