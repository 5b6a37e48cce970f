// An area is a stretch of the object in which records are laid out: the segment, a section, or a
// symbol block. Places count words from its start.
//
// An area begins as *kept*: each record goes where its origin says. If a record has no origin, or
// would overwrite another, the whole area becomes *fresh*: records follow one another, around the
// residue, which never moves. Either way every pointer is worked out anew.
//
// A pointer may be needed before its target is placed, so the writer works as an assembler does:
// it repeats the whole object until no place changes. An object with all its origins takes one
// pass.
#ifndef WRITERS_MULTICS_AREA_H
#define WRITERS_MULTICS_AREA_H

#include "formats/multics/object/records.h"

struct area {
    struct job *job;
    const char *name;
    bool kept;
    bool *unsettled; // set when another pass is needed
    LIST(const struct residue *) residue;
    struct map places; // when fresh: of each record, in the latest pass

    // Made anew in each pass.
    struct image image;
    struct image taken; // an octet for each word
    int64_t next;
    LIST(struct claim) records;
};

// Names a record: it is the one that `owner` has under `key`, where its origin gives the place.
struct place {
    const void *owner;
    const struct value *origin;
    const char *key;
    int64_t lead; // words by which the record begins before that place
};

// Records put together, to be placed as one. Start one with `struct piece p = {.area = area}`.
struct piece {
    struct area *area;
    struct image image;
    LIST(struct claim) records;
    bool even;      // must begin on an even word
    bool exclusive; // may share no word, even an equal one, with another piece
};

// `header_words` at the start are left for emit_at.
void begin_pass(struct area *area, int64_t header_words);

// Gives up the origins' places.
void make_fresh(struct area *area);

int64_t locate(struct area *area, struct place place);

// Appends a record. If the area is kept, the oddities of `origin`, which may be NULL, go back in.
void add_record(struct piece *piece, const struct layout *layout, void *record,
                const struct value *origin);
#define ADD(piece, tag, origin, ...)                                                               \
    add_record(piece, &tag##_layout, &(struct tag){__VA_ARGS__}, origin)

void add_image(struct piece *piece, const struct image *words);

// Returns the piece's place.
int64_t emit(struct piece *piece, struct place place);

// For a record whose place is fixed. Fails if a fresh area has no room there.
void emit_at(struct piece *piece, int64_t at, const char *what);

// Strings, with the padding that the origin gives. An empty one has no place, and gives zeros.
int64_t emit_acc(struct area *area, struct place place, const char *text);
struct halves emit_string(struct area *area, struct place place, const char *text);
void add_acc(struct piece *piece, struct place place, const char *text);

// Ends the pass. A kept area is at least as long as the origin says. Returns its length.
int64_t finish_area(struct area *area, const struct value *origin, bool even);

#endif
