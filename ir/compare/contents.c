// Contents are compared as they stand. Only where they differ are the relocations consulted, to
// excuse a field that holds a record's place, or that agrees with its relocations on both sides.
// If those relocations differ, that is reported of them.
#include "ir/compare/comparer.h"
#include "ir/relocation.h"
#include "ir/spell/notation.h"

#include <string.h>

enum { WORDS_SHOWN = 4, WIDEST_ACCESS = 64 };

typedef LIST(const struct relocation *) relocation_list;

static const relocation_list *relocations_in(struct comparer *c, enum side side,
                                             const struct section *section)
{
    static const relocation_list none;
    struct map *by_section = &c->relocations[side];
    if (!by_section->job) {
        by_section->job = c->job;
        EACH (relocation, c->modules[side]->relocations) {
            relocation_list *list = map_find_pointer(by_section, relocation->section);
            if (!list)
                map_set_pointer(by_section, relocation->section,
                                list = NEW(c->job, relocation_list));
            APPEND(c->job, *list, relocation);
        }
    }
    const relocation_list *list = map_find_pointer(by_section, section);
    return list ? list : &none;
}

// The contents less what the relocations put in. Sets the bits of records' fields in `excused`.
static struct image unrelocated(struct comparer *c, enum side side, const struct section *section,
                                struct image *excused)
{
    struct image image = image_new(c->job, excused->unit_bits, excused->count);
    struct image stated = section->contents;
    stated.count = stated.count < image.count ? stated.count : image.count;
    image_paste(c->job, &image, 0, &stated);
    EACH (r, *relocations_in(c, side, section)) {
        if (r->offset >= image_bits(&image))
            continue;
        if (relocation_in_place(r)) {
            uint64_t value = image_get(&image, r->offset, r->width);
            value -= (uint64_t)relocation_base(c->modules[side], r) + r->addend;
            image_put(c->job, &image, r->offset, r->width, value & low_bits(r->width));
        }
        for (int64_t bit = 0; r->kind == RELOCATION_RECORD && bit < r->width; bit++)
            image_put(c->job, excused, r->offset + bit, 1, 1);
    }
    return image;
}

static const char *words_text(const struct comparer *c, const struct image *image, size_t first,
                              size_t count)
{
    const struct machine *machine = c->modules[FIRST]->machine;
    size_t most = WORDS_SHOWN * machine->word_bits / machine->unit_bits;
    struct buffer text = {.job = c->job};
    add_words(&text, machine, image, first, count < most ? count : most);
    buffer_add_text(&text, !text.size ? "none" : count > most ? " ..." : "");
    return buffer_text(&text);
}

static void report_run(struct comparer *c, const struct trail *trail, const struct image *a,
                       const struct image *b, size_t first, size_t count)
{
    if (!wants_report(c))
        return;
    const struct machine *machine = c->modules[FIRST]->machine;
    const char *start = offset_text(c->job, machine, (int64_t)first * machine->unit_bits);
    const char *name =
        count == 1 ? format_text(c->job, "%s %s:", unit_name(machine), start)
                   : format_text(c->job, "%zu %ss at %s:", count, unit_name(machine), start);
    report_change(c, trail, name, words_text(c, a, first, count), words_text(c, b, first, count));
}

static bool same_image(const struct image *a, const struct image *b)
{
    size_t unit_size = a->unit_bits == 8 ? 1 : sizeof *a->words;
    return a->count == b->count &&
           (!a->count || !memcmp(a->octets, b->octets, a->count * unit_size));
}

void compare_contents(struct comparer *c, const struct trail *trail, const struct section *a,
                      const struct section *b)
{
    if (same_image(&a->contents, &b->contents))
        return;
    // Past the end of the smaller section, the difference is one of size.
    unsigned unit_bits = c->modules[FIRST]->machine->unit_bits;
    size_t count = a->contents.count, common = a->size < b->size ? a->size : b->size;
    if (!c->survival && b->contents.count > count)
        count = b->contents.count;
    if (count > (common + unit_bits - 1) / unit_bits)
        count = (common + unit_bits - 1) / unit_bits;

    struct image excused = image_new(c->job, unit_bits, count);
    struct image plain_a = unrelocated(c, FIRST, a, &excused);
    struct image plain_b = unrelocated(c, SECOND, b, &excused);
    size_t run = 0;
    for (size_t i = 0; i <= count; i++) {
        uint64_t counted = i < count ? ~image_unit(&excused, i) : 0;
        if ((image_unit(&a->contents, i) ^ image_unit(&b->contents, i)) & counted &&
            (image_unit(&plain_a, i) ^ image_unit(&plain_b, i)) & counted) {
            run++;
        } else if (run) {
            report_run(c, trail, &a->contents, &b->contents, i - run, run);
            run = 0;
        }
    }
}

void compare_data(struct comparer *c, const struct trail *trail, const struct image *a,
                  const struct image *b)
{
    if (same_image(a, b) || !wants_report(c))
        return;
    size_t first = 0;
    while (first < a->count && first < b->count && image_unit(a, first) == image_unit(b, first))
        first++;
    const struct machine *machine = c->modules[FIRST]->machine;
    const char *name = format_text(c->job, "data from %s %zu:", unit_name(machine), first);
    report_change(c, trail, name, words_text(c, a, first, a->count - first),
                  words_text(c, b, first, b->count - first));
}

static uint64_t field_key(const struct relocation *relocation)
{
    return (relocation->section->address + relocation->offset) * WIDEST_ACCESS + relocation->width;
}

// What the addend would be if the target were the symbol's section.
static uint64_t addend_in_section(const struct comparer *c, const struct relocation *relocation)
{
    const struct symbol *symbol = relocation->symbol;
    uint64_t offset =
        symbol && symbol->section ? symbol->offset / c->modules[FIRST]->machine->unit_bits : 0;
    return relocation->addend + (relocation->subtract ? -offset : offset);
}

static uint64_t field_addend(struct comparer *c, enum side side,
                             const struct relocation *relocation)
{
    struct map *sums = &c->addends[side];
    if (!sums->job) {
        sums->job = c->job;
        EACH (each, c->modules[side]->relocations) {
            if (!relocation_in_place(each))
                continue;
            uint64_t *sum = map_find_number(sums, field_key(each));
            if (!sum)
                map_set_number(sums, field_key(each), sum = NEW(c->job, uint64_t));
            *sum += c->survival ? addend_in_section(c, each) : (uint64_t)each->addend;
        }
    }
    return *(uint64_t *)map_find_number(sums, field_key(relocation)) & low_bits(relocation->width);
}

// Of the relocations that share a field, any may carry the addend.
bool same_addend(struct comparer *c, const struct relocation *a, const struct relocation *b)
{
    if (!relocation_in_place(a) || !relocation_in_place(b))
        return a->addend == b->addend;
    return (a->addend == b->addend && !c->survival) ||
           field_addend(c, FIRST, a) == field_addend(c, SECOND, b);
}
