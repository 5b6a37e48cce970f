// LISP's area: the constants, entries and links that its loader makes. They become the unit's
// attribute "lisp". The compiler writes the parts one after another, so their places follow from
// their contents and need no origins; an area in any other order is left as residue.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

#include <inttypes.h>

struct lisp_reader {
    struct job *job;
    const struct cursor *window;
    int64_t root, next; // in bits
};

static void expect_next(const struct lisp_reader *l, int64_t pointer, const char *what)
{
    if (l->root + WORDS(pointer) != l->next)
        cursor_fail(l->window, l->root + WORDS(pointer), what,
                    "does not follow the part before it");
}

// Takes the next `bits`, which end with zeros up to a word's boundary.
static struct image take(struct lisp_reader *l, int64_t bits, const char *what)
{
    struct image words = cursor_take(l->window, l->next, round_up(bits, WORD), what);
    if (image_get(&words, bits, image_bits(&words) - bits))
        cursor_fail(l->window, l->next, what, "its padding is not zero");
    l->next += image_bits(&words);
    return words;
}

static struct value *numbers(struct job *job, const struct image *image, int64_t at, int64_t count,
                             unsigned width)
{
    struct value *list = value_new(job, VALUE_LIST);
    for (int64_t i = 0; i < count; i++)
        value_append(
            job, &list,
            value_of_number(job, sign_extend(image_get(image, at + i * width, width), width)));
    return list;
}

static struct value *read_lisp_string(struct lisp_reader *l)
{
    int64_t length = get_lisp_string(l->window, l->next).length;
    l->next += lisp_string_bits;
    struct image words = take(l, length * BYTE, lisp_string_layout.name);
    return value_of_text(l->job, decode_characters(l->job, &words, 0, length));
}

static struct value *read_bignum(struct lisp_reader *l)
{
    struct lisp_bignum head = get_lisp_bignum(l->window, l->next);
    l->next += lisp_bignum_bits;
    struct image words = take(l, WORDS(head.precision), lisp_bignum_layout.name);
    struct value *bignum = NULL;
    set_number(l->job, &bignum, KEY_sign, head.sign);
    set_value(l->job, &bignum, KEY_words, numbers(l->job, &words, 0, head.precision, WORD));
    return bignum;
}

static struct value *read_items(struct lisp_reader *l, enum lisp_item item, int64_t count)
{
    unsigned width = item == LISP_WORDS || item == LISP_PAIRS ? WORD : HALF;
    struct image items = take(l, count * width, lisp_block_layout.name);
    if (item == LISP_WORDS || item == LISP_HALVES)
        return numbers(l->job, &items, 0, count, width);
    struct value *list = NULL;
    for (int64_t i = 0; i < count; i++) {
        if (item == LISP_PAIRS) {
            value_append(l->job, &list, numbers(l->job, &items, WORDS(i), 2, HALF));
            continue;
        }
        expect_next(l, (int64_t)image_get(&items, i * HALF, HALF), "LISP constant");
        value_append(l->job, &list, item == LISP_STRINGS ? read_lisp_string(l) : read_bignum(l));
    }
    return list;
}

void read_lisp_area(struct reader *r, struct block *block, int64_t at)
{
    struct lisp_reader l = {r->job, &block->window, WORDS(at), WORDS(at) + lisp_root_bits};
    struct lisp_root root = get_lisp_root(l.window, l.root), usual = root;
    if (root.version != LISP_VERSION)
        cursor_fail(l.window, l.root, lisp_root_layout.name, "version %" PRId64 " is not known",
                    root.version);
    struct value *lists = value_new(r->job, VALUE_RECORD);
    int64_t totals[LISP_UNCOUNTED + 1] = {0};
    for (const struct lisp_list *list = lisp_lists; list->name; list++) {
        expect_next(&l, *lisp_pointer(&root, list), lisp_block_layout.name);
        int64_t count = get_lisp_block(l.window, l.next).count;
        l.next += lisp_block_bits;
        totals[list->total] += count;
        if (count)
            set_value(r->job, &lists, list->name, read_items(&l, list->item, count));
    }
    usual.number_objects = totals[LISP_OBJECTS];
    usual.subr_block_size = totals[LISP_SUBR_BLOCK];
    usual.pad = 0;
    note_oddities(r->job, &block->unit->origin, &lisp_root_layout, &root, &usual);
    set_value(r->job, &block->unit->attributes, KEY_lisp, lists);
}
