// Relocations for the S/390 linker, which overwrites a field with one symbol plus an addend.
//
// The model sums any number of signed terms in a field. So the terms of each field are gathered,
// those that move together cancel, and what is left must be one address, perhaps less the field's
// own section. ld passes over a type that it does not know in silence. So any other field gets a
// trap: a reference to a symbol that nobody defines.
//
// There is no 3-byte type. R_390_32 one byte earlier, with that byte in its addend, is right
// while the sum fits 24 bits. Guards see to that: relocations in a section of their own that
// overflow, and so stop ld, if the sum does not fit.
#include "ir/relocation.h"
#include "writers/elf/relocations.h"

#include <inttypes.h>

#define TRAP_SYMBOL "__objlift_relocation_that_elf_cannot_express"

enum {
    SHORT_ADDRESS_BITS = 24,
    R_390_PC24DBL_ = 64, // which <elf.h> lacks
    // R_390_PC24DBL takes -GUARD_SPAN up to GUARD_SPAN, less the guard's own small address.
    GUARD_SPAN = 1 << (SHORT_ADDRESS_BITS + 1),
    GUARD_FIELD = 1, // ld reads a whole word, from the byte before
    OVERFLOWING_ADDEND = 0x10000,
    MOST_TERMS = 16,
};

// The plans of the relocations that share a field.
struct field_terms {
    struct plan **terms;
    size_t count;
    const struct relocation *first;
    int64_t free_bits; // before the field, that no other field takes
    bool overlaps;
};

// What a field comes to: `target`, or nothing, plus a constant.
struct sum {
    struct plan *target;
    bool relative;
    int64_t addend;
};

static int by_field(const void *left, const void *right)
{
    const struct plan *a = *(struct plan *const *)left, *b = *(struct plan *const *)right;
    if (a->relocation->offset != b->relocation->offset)
        return a->relocation->offset < b->relocation->offset ? -1 : 1;
    if (a->relocation->width != b->relocation->width)
        return a->relocation->width < b->relocation->width ? -1 : 1;
    return a < b ? -1 : 1;
}

static const struct section *section_of(const struct relocation *r)
{
    return r->symbol ? r->symbol->section : r->target;
}

static int64_t offset_in_section(const struct relocation *r)
{
    return r->symbol && r->symbol->section ? r->symbol->offset / 8 : 0;
}

static bool move_together(const struct relocation *a, const struct relocation *b)
{
    return section_of(a) ? section_of(a) == section_of(b)
                         : !section_of(b) && a->symbol == b->symbol;
}

static bool is_address(const struct relocation *r)
{
    return r->kind == RELOCATION_ADDRESS || r->kind == RELOCATION_CALL;
}

// Takes a subtracted term out against one of `added`, or else against the field's own address.
static bool cancel(const struct relocation *r, struct plan **added, size_t *count, struct sum *sum)
{
    sum->addend -= offset_in_section(r);
    for (size_t i = 0; i < *count; i++)
        if (is_address(added[i]->relocation) && move_together(added[i]->relocation, r)) {
            sum->addend += offset_in_section(added[i]->relocation);
            added[i] = added[--*count];
            return true;
        }
    if (sum->relative || section_of(r) != r->section)
        return false;
    sum->relative = true;
    sum->addend += r->offset / 8;
    return true;
}

static bool sum_terms(const struct field_terms *field, struct sum *sum)
{
    struct plan *added[MOST_TERMS];
    size_t count = 0;
    if (field->count > MOST_TERMS)
        return false;
    for (size_t i = 0; i < field->count; i++) {
        const struct relocation *r = field->terms[i]->relocation;
        bool relative = r->kind == RELOCATION_RELATIVE && !r->subtract && field->count == 1;
        if (!relocation_in_place(r) || !(is_address(r) || relative))
            return false;
        sum->relative |= relative && (r->symbol || r->target);
        sum->addend += (int32_t)r->addend;
        if (!r->subtract)
            added[count++] = field->terms[i];
    }
    for (size_t i = 0; i < field->count; i++)
        if (field->terms[i]->relocation->subtract &&
            !cancel(field->terms[i]->relocation, added, &count, sum))
            return false;
    sum->target = count ? added[0] : NULL;
    return count == 1 || (!count && !sum->relative);
}

static void add_guard(struct elf_writer *w, struct safeguards *safeguards, size_t symbol,
                      int64_t addend)
{
    if (!safeguards->guard_entries) {
        struct output_section *guard = add_output(&w->out, GUARD_SECTION, SHT_PROGBITS);
        guard->contents = (struct bytes){allocate(w->job, 1, sizeof(uint32_t)), sizeof(uint32_t)};
        safeguards->guard_entries = add_rela(w, guard);
    }
    APPEND(w->job, safeguards->guard_entries->relocations,
           {GUARD_FIELD, GELF_R_INFO(symbol, R_390_PC24DBL_), addend});
}

static unsigned entry_type(const struct field_terms *field, const struct sum *sum)
{
    int64_t width = field->first->width;
    if (field->first->offset % 8)
        return R_390_NONE;
    if (sum->relative)
        return width == 32 ? R_390_PC32 : R_390_NONE;
    if (width == 32 || (width == SHORT_ADDRESS_BITS && field->free_bits >= 8))
        return R_390_32;
    return width == 16 ? R_390_16 : width == 8 ? R_390_8 : R_390_NONE;
}

static bool express(struct elf_writer *w, const struct field_terms *field,
                    struct safeguards *safeguards)
{
    struct sum sum = {0};
    if (field->overlaps || !sum_terms(field, &sum))
        return false;
    if (!sum.target)
        return true;
    unsigned type = entry_type(field, &sum);
    if (type == R_390_NONE)
        return false;
    const struct relocation *r = field->first;
    size_t symbol = target_number(w, sum.target->relocation);
    int64_t start = r->offset;
    if (r->width == SHORT_ADDRESS_BITS) {
        if (is_linkable(&w->out))
            add_guard(w, safeguards, symbol, sum.addend + GUARD_SPAN / 2);
        if (is_linkable(&w->out) && sum.addend < 0)
            add_guard(w, safeguards, symbol, sum.addend - GUARD_SPAN);
        start -= 8;
        sum.addend += image_get(&r->section->contents, start, 8) << SHORT_ADDRESS_BITS;
    }
    sum.target->use = ENTRY_AMENDED;
    sum.target->entry = (GElf_Rela){start / 8, GELF_R_INFO(symbol, type), (int32_t)sum.addend};
    return true;
}

// Should the user tell ld to ignore undefined symbols, the trap still overflows.
static void set_trap(struct elf_writer *w, const struct field_terms *field,
                     struct safeguards *safeguards)
{
    if (!safeguards->trap_symbol)
        safeguards->trap_symbol = add_wanted_symbol(w, TRAP_SYMBOL);
    field->terms[0]->use = ENTRY_TRAP;
    field->terms[0]->entry =
        (GElf_Rela){field->first->offset / 8, GELF_R_INFO(safeguards->trap_symbol, R_390_8),
                    OVERFLOWING_ADDEND};
}

static void warn_of_traps(struct elf_writer *w, const struct relocation *first, size_t count)
{
    const char *others = count > 1 ? format_text(w->job, " and %zu more", count - 1) : "";
    warn(w->job,
         "ELF cannot express the relocation at %s+0x%" PRIX64 "%s, so ld will refuse this file; "
         "'objlift link' takes it",
         first->section->name, first->offset / 8, others);
}

void plan_s390(struct elf_writer *w, plan_list *plans, struct safeguards *safeguards)
{
    LIST(struct plan *) sorted = {0};
    for (size_t i = 0; i < plans->count; i++)
        APPEND(w->job, sorted, &plans->items[i]);
    SORT(sorted, by_field);
    const struct relocation *first_trap = NULL;
    size_t traps = 0;
    int64_t taken = 0;
    for (size_t i = 0, next; i < sorted.count; i = next) {
        const struct relocation *r = sorted.items[i]->relocation;
        for (next = i + 1; next < sorted.count; next++)
            if (sorted.items[next]->relocation->offset != r->offset ||
                sorted.items[next]->relocation->width != r->width)
                break;
        int64_t end = r->offset + r->width;
        bool overlaps = r->offset < taken ||
                        (next < sorted.count && sorted.items[next]->relocation->offset < end);
        struct field_terms field = {&sorted.items[i], next - i, r, r->offset - taken, overlaps};
        taken = end > taken ? end : taken;
        if (express(w, &field, safeguards) || !is_linkable(&w->out) ||
            r->section->kind == SECTION_TABLE)
            continue;
        set_trap(w, &field, safeguards);
        if (!traps++)
            first_trap = r;
    }
    if (traps)
        warn_of_traps(w, first_trap, traps);
}
