// Finds the procedures in the code of the PL/I compiler, which no table of a plain object lists.
//
// The compiler puts each procedure after the code of the block that holds it. So they follow one
// another, except that an on-unit, and the procedures of a begin block, lie inside their parent's
// code, with a `tra` over them. Places count words of the text.
#ifndef FORMATS_MULTICS_CODE_PROCEDURES_H
#define FORMATS_MULTICS_CODE_PROCEDURES_H

#include "ir/image.h"
#include "ir/support/list.h"

// One entry point, with the code from there to the next or to the end of its procedure.
struct stretch {
    int64_t start; // of the words that describe the entry, or of a prologue before those
    int64_t entry, end;
    bool quick; // it has no frame, and so no entry sequence and no definition
    bool on_unit;
    struct stretch *around; // the one whose code goes on after this, if it lies inside another
};

typedef LIST(struct stretch *) stretch_list;

typedef LIST(int64_t) place_list;

// Those of one component, in order. `known` has entries that a listing gives, and may be NULL.
stretch_list find_stretches(struct job *job, const struct image *text, int64_t first, int64_t end,
                            const place_list *known);

// A compiled entry is `eax7 SIZE; epp2 pr7|28,*; tsp2 pr2|OPERATOR`. These are the lower halves of
// the first and the last, and the whole of the second.
enum { EAX7 = 0627000, TSP2_BASED = 0272100 };
#define LOAD_OPERATORS UINT64_C(0700034352120)

bool is_compiled_entry(const struct image *text, int64_t at);

#endif
