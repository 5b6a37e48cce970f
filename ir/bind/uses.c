// Symbol uses: when one is satisfied, how it is applied, and which lists it draws in.
//
// A use of n bits is satisfied once the low n bits of its source are known. So a list need not
// be fully located to be referred to by a short field, and needs no location at all to be
// required by a use of no bits.
#include "ir/bind/private.h"

#include <inttypes.h>

void add_to_field(struct job *job, struct block *block, const struct use *use, int64_t value)
{
    int64_t at = use->last_bit - use->width + 1;
    if (use->width && value)
        image_put(job, &block->string, at, use->width,
                  image_get(&block->string, at, use->width) + value);
}

// What a use stands for.
struct source {
    struct block *block; // NULL for a dummy section or CXD
    int64_t value;
    bool satisfied;
    enum lack lack;
};

static struct source dummy_source(const struct binder *binder, const struct use *use)
{
    struct source source = {.lack = LACKS_OFFSET};
    if (use->source == SOURCE_DUMMY) {
        const struct dummy_section *dummy = map_find_text(&binder->dummies_by_name, use->name);
        source.value = dummy->offset;
        source.satisfied = dummy->offset >= 0;
    } else {
        size_t count = binder->dummies.count;
        source.value = binder->dummy_length;
        source.satisfied =
            binder->frozen && (!count || binder->dummies.items[count - 1]->offset >= 0);
    }
    return source;
}

static struct source resolve(const struct binder *binder, const struct use *use)
{
    if (use->source == SOURCE_DUMMY || use->source == SOURCE_DUMMY_LENGTH)
        return dummy_source(binder, use);
    const struct definition *definition =
        use->source == SOURCE_SYMBOL ? find_definition(binder, use->name) : NULL;
    struct block *block = definition ? definition->block : use->block;
    if (!block)
        return (struct source){.satisfied = !use->required, .lack = LACKS_DEFINITION};
    int known = block->list->location.log_modulus;
    return (struct source){block, block_address(block) + (definition ? definition->offset : 0),
                           known == LOG_ADDRESS_SPACE || (unsigned)known >= use->width,
                           LACKS_LOCATION};
}

static void add_report(struct job *job, unsatisfied_list *report, struct unsatisfied entry)
{
    struct unsatisfied *added = NEW(job, struct unsatisfied);
    *added = entry;
    APPEND(job, *report, added);
}

void waive_undefined(struct binder *binder, struct block *block, unsatisfied_list *report)
{
    const struct blocklist *list = list_to_change(binder, block);
    for (block = list && list->state == NASCENT ? list->first : NULL; block; block = block->next) {
        EACH (use, block->uses) {
            if (use->source != SOURCE_SYMBOL || !use->required ||
                find_definition(binder, use->name))
                continue;
            use->required = false;
            add_report(binder->job, report, (struct unsatisfied){block, use, LACKS_DEFINITION});
        }
    }
}

// The manual ignores overflow, and so does the result. But an address that has lost its top is
// seldom what was meant, unless another is subtracted from it.
static void warn_of_overflow(const struct binder *binder, const struct block *block)
{
    struct map differences = {.job = binder->job};
    EACH (use, block->uses)
        if (use->subtract)
            map_set_number(&differences, use->last_bit, use);
    EACH (use, block->uses) {
        struct source source = resolve(binder, use);
        if (!use->width || source.value < 0 || (uint64_t)source.value <= low_bits(use->width) ||
            map_find_number(&differences, use->last_bit))
            continue;
        warn(binder->job, "0x%" PRIX64 " does not fit the %u-bit field at %s+0x%" PRIX64,
             source.value, use->width, block_title(block),
             (use->last_bit + 1 - use->width) / OCTET);
        return;
    }
}

// Uses of undefined symbols are dropped.
static void apply_uses(struct binder *binder, struct block *block)
{
    warn_of_overflow(binder, block);
    size_t kept = 0;
    EACH (use, block->uses) {
        struct source source = resolve(binder, use);
        if (source.lack == LACKS_DEFINITION) {
            add_to_field(binder->job, block, use, use->fallback);
            APPEND(binder->job, block->dropped, use);
            continue;
        }
        add_to_field(binder->job, block, use, use->subtract ? -source.value : source.value);
        binder->dummy_length_used |= use->source == SOURCE_DUMMY_LENGTH;
        use->block = source.block;
        block->uses.items[kept++] = use;
    }
    block->uses.count = kept;
}

int make_loadable(struct binder *binder, struct block *block, unsatisfied_list *report)
{
    int code = pad_list(binder, block, LOG_PAGE);
    if (code)
        return code == PAD_NOT_NASCENT ? WRONG_STATE : code;
    struct blocklist *list = block->list;
    size_t reported = report->count;
    for (const struct block *user = list->first; user; user = user->next) {
        EACH (use, user->uses) {
            struct source source = resolve(binder, use);
            if (!source.satisfied)
                add_report(binder->job, report, (struct unsatisfied){user, use, source.lack});
        }
    }
    if (report->count > reported)
        return LOADABLE_UNSATISFIED;
    for (struct block *user = list->first; user; user = user->next)
        apply_uses(binder, user);
    list->state = LOADABLE;
    return 0;
}

static void include(blocklist_array *lists, struct map *seen, const struct block *block)
{
    if (!block || map_find_pointer(seen, block->list))
        return;
    map_set_pointer(seen, block->list, block->list);
    APPEND(seen->job, *lists, block->list);
}

blocklist_array closure(const struct binder *binder, const block_array *roots)
{
    blocklist_array lists = {0};
    struct map seen = {.job = binder->job};
    EACH (root, *roots)
        include(&lists, &seen, root);
    EACH (list, lists)
        for (const struct block *block = list->first; block; block = block->next)
            EACH (use, block->uses)
                include(&lists, &seen, resolve(binder, use).block);
    return lists;
}
