// A binder, its names, its external dummy sections, and its place among its ancestors.
#include "ir/bind/private.h"
#include "ir/support/text.h"

#include <inttypes.h>
#include <string.h>

enum { DUMMY_LIMIT = 1 << 24 };

const char *const list_state_names[] = {
    [NASCENT] = "nascent",       [LOADABLE] = "loadable",   [GRAVID] = "gravid",
    [READ_WRITE] = "read-write", [READ_ONLY] = "read-only",
};

static void inherit(struct binder *child, const struct binder *parent)
{
    struct job *job = child->job;
    EACH (dummy, parent->dummies) {
        struct dummy_section *copy = NEW(job, struct dummy_section);
        *copy = *dummy;
        APPEND(job, child->dummies, copy);
        map_set_text(&child->dummies_by_name, copy->name, copy);
    }
    child->frozen = parent->frozen;
    child->dummy_length = parent->dummy_length;
    child->dummy_length_used = parent->dummy_length_used;

    // Nothing runs here, so a copy of a gravid list differs from it only in its state.
    block_array blocks = own_blocks(parent);
    EACH (block, blocks) {
        if (block->list->state != GRAVID)
            continue;
        enum list_state *state = NEW(job, enum list_state);
        *state = READ_WRITE;
        map_set_pointer(&child->states, block->list, state);
    }
}

struct binder *binder_new(struct job *job, struct binder *parent)
{
    size_t generations = 0;
    for (const struct binder *older = parent; older; older = older->parent)
        if (++generations == NESTING_LIMIT)
            fail(job, "binders nest deeper than the limit of %d", NESTING_LIMIT);
    struct binder *binder = NEW(job, struct binder);
    struct map empty = {.job = job};
    *binder = (struct binder){job,
                              parent,
                              .definitions = empty,
                              .long_names = memcpy(NEW(job, struct map), &empty, sizeof empty),
                              .dummies_by_name = empty,
                              .table_names = empty,
                              .states = empty};
    if (parent) {
        parent->constant = true;
        inherit(binder, parent);
    }
    return binder;
}

void require_variable(const struct binder *binder)
{
    if (binder->constant)
        fail(binder->job, "the binder is constant, since a child or a segment was made from it");
}

struct blocklist *list_to_change(const struct binder *binder, const struct block *block)
{
    require_variable(binder);
    return block && block->list->owner == binder ? block->list : NULL;
}

enum list_state state_in(const struct binder *binder, const struct blocklist *list)
{
    for (; binder && binder != list->owner; binder = binder->parent) {
        const enum list_state *state = map_find_pointer(&binder->states, list);
        if (state)
            return *state;
    }
    return list->state;
}

static const struct definition *look_up(const struct binder *binder, const char *name)
{
    const struct definition *definition = NULL;
    for (; binder && !definition; binder = binder->parent)
        definition = map_find_text(&binder->definitions, name);
    return definition;
}

// The uses of one symbol share its name, and a long one is not hashed again for each of them.
const struct definition *find_definition(const struct binder *binder, const char *name)
{
    struct found {
        const struct definition *definition;
        size_t changes;
    } *found = map_find_pointer(binder->long_names, name);
    if (found && found->changes == binder->changes)
        return found->definition;
    const struct definition *definition = look_up(binder, name);
    if (strlen(name) > BRIEF_OCTETS) {
        found = NEW(binder->job, struct found);
        *found = (struct found){definition, binder->changes};
        map_set_pointer(binder->long_names, name, found);
    }
    return definition;
}

struct block *find_block(const struct binder *binder, const char *symbol)
{
    const struct definition *definition = find_definition(binder, symbol);
    return definition ? definition->block : NULL;
}

block_array own_blocks(const struct binder *binder)
{
    block_array blocks = {0};
    EACH (block, binder->sections)
        APPEND(binder->job, blocks, block);
    EACH (block, binder->others)
        if (block->kind != BLOCK_SECTION)
            APPEND(binder->job, blocks, block);
    return blocks;
}

void put_textless_last(struct binder *binder)
{
    block_array sorted = {0};
    for (int textless = 0; textless <= 1; textless++)
        EACH (block, binder->sections)
            if (block->textless == textless)
                APPEND(binder->job, sorted, block);
    binder->sections = sorted;
}

const char *block_title(const struct block *block)
{
    if (block->name)
        return block->name;
    return block->kind == BLOCK_KEY ? "$KEY" : block->kind == BLOCK_PADDING ? "$PAD" : PRIVATE_NAME;
}

struct block *block_new(struct binder *binder, enum block_kind kind, int64_t length,
                        int log_modulus)
{
    struct block *block = NEW(binder->job, struct block);
    struct blocklist *list = NEW(binder->job, struct blocklist);
    *block = (struct block){kind, .string = {.unit_bits = OCTET}, .length = length, .list = list};
    *list = (struct blocklist){binder, NASCENT, {0, log_modulus}, block, block, 1, 0, length};
    if (kind == BLOCK_SECTION)
        APPEND(binder->job, binder->sections, block);
    else if (kind != BLOCK_PADDING)
        APPEND(binder->job, binder->others, block);
    return block;
}

struct definition *define_symbol(struct binder *binder, struct block *block, const char *name,
                                 int64_t offset)
{
    struct definition *definition = NEW(binder->job, struct definition);
    *definition = (struct definition){name, block, offset, NULL};
    APPEND(binder->job, block->definitions, definition);
    map_set_text(&binder->definitions, name, definition);
    binder->changes++;
    return definition;
}

int new_key_block(struct binder *binder, int64_t log_modulus)
{
    require_variable(binder);
    if (log_modulus < LOG_PAGE || log_modulus > LOG_ADDRESS_SPACE)
        return KEY_BAD_MODULUS;
    binder->new_blocks = (block_array){0};
    APPEND(binder->job, binder->new_blocks,
           block_new(binder, BLOCK_KEY, modulus_of(log_modulus), log_modulus));
    return 0;
}

int name_block(struct binder *binder, struct block *block, const char *name)
{
    if (!list_to_change(binder, block))
        return NAME_NO_BLOCK;
    if (find_definition(binder, name))
        return NAME_TAKEN;
    if (block->name)
        return NAME_ALREADY_NAMED;
    block->name = define_symbol(binder, block, name, 0)->name;
    return 0;
}

void freeze_dummies(struct binder *binder)
{
    require_variable(binder);
    EACH (dummy, binder->dummies) {
        if (dummy->offset >= 0)
            continue;
        if (binder->dummy_length_used)
            fail(binder->job,
                 "the dummy section %s comes too late: a CXD already holds their length",
                 dummy->name);
        dummy->offset = round_up(binder->dummy_length, dummy->alignment);
        binder->dummy_length = dummy->offset + dummy->length;
        if (dummy->offset > DUMMY_LIMIT)
            fail(binder->job, "the dummy section %s would lie at 0x%" PRIX64 ", past 16 MiB",
                 dummy->name, dummy->offset);
    }
    binder->frozen = true;
}
