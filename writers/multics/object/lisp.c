// LISP's area, from the unit's attribute "lisp", in the order of lisp_cg_utility_.pl1.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "writers/multics/writer.h"

#include <inttypes.h>

struct lisp_writer {
    struct job *job;
    struct piece body; // all that follows the root
};

static int64_t here(const struct lisp_writer *l)
{
    return lisp_root_bits / WORD + (int64_t)l->body.image.count;
}

static void add_numbers(struct lisp_writer *l, struct value *list, unsigned width, const char *name)
{
    int64_t at = image_bits(&l->body.image);
    EACH_ITEM (item, value_expect(l->job, list, VALUE_LIST, name)) {
        int64_t number = value_expect(l->job, item, VALUE_NUMBER, name)->number;
        if (number != sign_extend(number, width))
            fail(l->job, "%" PRId64 " among LISP's %s does not fit %u bits", number, name, width);
        image_put(l->job, &l->body.image, at, width, number);
        at += width;
    }
}

static void add_constant(struct lisp_writer *l, const struct lisp_list *list, struct value *item)
{
    struct job *job = l->job;
    if (list->item == LISP_STRINGS) {
        const char *text = value_expect(job, item, VALUE_TEXT, list->name)->text;
        int64_t length = character_count(text);
        ADD(&l->body, lisp_string, NULL, length);
        encode_characters(job, &l->body.image, image_bits(&l->body.image), text, length);
    } else {
        struct value *words = get_list(job, item, KEY_words);
        ADD(&l->body, lisp_bignum, NULL, get_number(job, item, KEY_sign, 0),
            (int64_t)value_count(words));
        add_numbers(l, words, WORD, list->name);
    }
}

static void add_items(struct lisp_writer *l, const struct lisp_list *list, struct value *items)
{
    if (list->item == LISP_WORDS || list->item == LISP_HALVES) {
        add_numbers(l, items, list->item == LISP_WORDS ? WORD : HALF, list->name);
        return;
    }
    int64_t pointer_at = image_bits(&l->body.image);
    if (list->item != LISP_PAIRS)
        image_extend(l->job, &l->body.image, pointer_at + (int64_t)value_count(items) * HALF);
    EACH_ITEM (item, items) {
        if (list->item != LISP_PAIRS) {
            image_put(l->job, &l->body.image, pointer_at, HALF, here(l));
            pointer_at += HALF;
            add_constant(l, list, item);
        } else if (value_count(item) == 2) {
            add_numbers(l, item, HALF, list->name);
        } else {
            fail(l->job, "each of LISP's %s must be a pair of numbers", list->name);
        }
    }
}

int64_t write_lisp_area(struct writer *w, const struct block *block)
{
    struct lisp_writer l = {w->job, {.area = block->area, .image.unit_bits = WORD}};
    const struct value *lists = get_record(w->job, block->unit->attributes, KEY_lisp);
    struct lisp_root root = {.version = LISP_VERSION};
    int64_t totals[LISP_UNCOUNTED + 1] = {0};
    for (const struct lisp_list *list = lisp_lists; list->name; list++) {
        struct value *items = get_list(w->job, lists, list->name);
        int64_t count = (int64_t)value_count(items);
        *lisp_pointer(&root, list) = here(&l);
        totals[list->total] += count;
        ADD(&l.body, lisp_block, NULL, count);
        add_items(&l, list, items);
    }
    root.number_objects = totals[LISP_OBJECTS];
    root.subr_block_size = totals[LISP_SUBR_BLOCK];
    struct piece piece = {.area = block->area};
    add_record(&piece, &lisp_root_layout, &root, block->unit->origin);
    add_image(&piece, &l.body.image);
    return emit(&piece, unit_place(block, KEY_area_at));
}
