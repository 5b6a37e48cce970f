#include "formats/multics/code/procedures.h"

#include "formats/multics/code/instruction.h"
#include "formats/multics/object/entry_records.h"

// The lower halves of instructions, and whole ones.
enum {
    TSP4_RELATIVE = 0670004,
    TSX0_RELATIVE = 0700004,
    TRA_RELATIVE = 0710004,
    SPRI4_BASED = 0650100,
    SXL0_BASED = 0440100,
    FRAME_REGISTER = 6,
};
static const uint64_t call_enable = 0000717700100; // tsx0 pr0|463

// An `on` statement is the call, `tra` to after the on-unit's entry word, the place of the
// condition, `tra` over the on-unit, and its entry word.
enum { ENABLE_BEFORE_ENTRY = 5 };

enum mark { UNMARKED, FRAME_ENTRY, QUICK_ENTRY, PROLOGUE };

struct finder {
    const struct image *text;
    int64_t first, end;
    uint8_t *marks;
};

static struct halves halves_at(const struct image *text, int64_t at)
{
    return unpack_halves(at < 0 ? 0 : image_unit(text, at));
}

bool is_compiled_entry(const struct image *text, int64_t at)
{
    return image_unit(text, at + 1) == LOAD_OPERATORS && halves_at(text, at).lower == EAX7 &&
           halves_at(text, at + 2).lower == TSP2_BASED;
}

// Where an instruction with the `ic` modifier leads, or -1 if it is another or leads outside.
static int64_t target_of(const struct finder *f, int64_t at, int64_t instruction)
{
    struct halves halves = halves_at(f->text, at);
    int64_t target = (at + halves.upper) % SEGMENT_WORDS;
    return halves.lower == instruction && target >= f->first && target < f->end ? target : -1;
}

static bool stores_in_frame(const struct finder *f, int64_t at, int64_t instruction)
{
    return at >= 0 && halves_at(f->text, at).lower == instruction &&
           decode_instruction(image_unit(f->text, at)).address.pointer_register == FRAME_REGISTER;
}

// A quick procedure is called by tsp4 and a shared prologue by tsx0. Each first saves that
// register.
static void mark_starts(struct finder *f)
{
    for (int64_t at = f->first; at < f->end; at++) {
        uint64_t word = f->text->words[at], lower = word & low_bits(HALF);
        if (word == LOAD_OPERATORS && at > f->first && is_compiled_entry(f->text, at - 1))
            f->marks[at - 1 - f->first] = FRAME_ENTRY;
        if (lower != TSP4_RELATIVE && lower != TSX0_RELATIVE)
            continue;
        int64_t target = target_of(f, at, lower);
        if (stores_in_frame(f, target, lower == TSP4_RELATIVE ? SPRI4_BASED : SXL0_BASED))
            f->marks[target - f->first] = lower == TSP4_RELATIVE ? QUICK_ENTRY : PROLOGUE;
    }
}

// The list of descriptors stands just before, unless an earlier entry has the same.
static int64_t header_start(const struct finder *f, int64_t entry)
{
    struct entry_sequence sequence = unpack_entry_sequence(image_unit(f->text, entry - 1));
    if (!sequence.revision_1 || !sequence.has_descriptors)
        return entry - 1;
    int64_t list = halves_at(f->text, entry - 2).upper;
    return list + halves_at(f->text, list).upper / 2 + 1 == entry - 2 ? list : entry - 2;
}

static stretch_list list_starts(struct job *job, const struct finder *f)
{
    stretch_list list = {0};
    int64_t prologue = -1, least = f->first;
    for (int64_t at = f->first; at < f->end; at++) {
        enum mark mark = f->marks[at - f->first];
        if (mark == PROLOGUE && prologue < 0)
            prologue = at;
        if (mark != FRAME_ENTRY && mark != QUICK_ENTRY)
            continue;
        int64_t start = prologue >= 0 ? prologue : mark == FRAME_ENTRY ? header_start(f, at) : at;
        struct stretch *stretch = NEW(job, struct stretch);
        *stretch = (struct stretch){start < least ? least : start, at, .quick = mark == QUICK_ENTRY,
                                    .on_unit = mark == FRAME_ENTRY &&
                                               image_unit(f->text, at - ENABLE_BEFORE_ENTRY) ==
                                                   call_enable};
        APPEND(job, list, stretch);
        prologue = -1;
        least = at + 1;
    }
    return list;
}

stretch_list find_stretches(struct job *job, const struct image *text, int64_t first, int64_t end,
                            const place_list *known)
{
    end = end < (int64_t)text->count ? end : (int64_t)text->count;
    if (first < 0 || first >= end)
        return (stretch_list){0};
    struct finder f = {text, first, end, allocate(job, end - first, 1)};
    for (size_t i = 0; known && i < known->count; i++)
        if (known->items[i] >= first && known->items[i] < end)
            f.marks[known->items[i] - first] = QUICK_ENTRY;
    mark_starts(&f);
    stretch_list list = list_starts(job, &f);
    // Until the next is met, a stretch's end is that of the room which it shares with its fellows.
    struct stretch *open = NULL;
    EACH (stretch, list) {
        while (open && stretch->entry >= open->end)
            open = open->around;
        int64_t resumes = target_of(&f, stretch->start - 1, TRA_RELATIVE);
        stretch->end = open ? open->end : end;
        if (open && resumes > stretch->entry && resumes < open->end) {
            stretch->around = open;
            stretch->end = resumes;
        } else if (open) {
            stretch->around = open->around;
            open->end = stretch->start;
        }
        open = stretch;
    }
    return list;
}
