// Pairs the entities of two lists, in passes that ask for less and less: everything the same; the
// same name and place; the same name; everything but the name; the same place. So a change to one
// entity leaves all the others with their true partners, and a renamed one is still found.
//
// Each pass hashes what it asks for, and entities with equal hashes pair off in their order. A
// hash only chooses partners: they are compared in full afterwards.
#include "ir/compare/comparer.h"
#include "ir/support/text.h"

#include <string.h>

static const struct pass {
    unsigned wanted, unwanted; // traits; no wanted ones means all
} passes[] = {
    {0, 0},          {TRAIT_IDENTITY | TRAIT_HINT, 0}, {TRAIT_IDENTITY, 0}, {0, TRAIT_IDENTITY},
    {TRAIT_HINT, 0},
};

static const struct pass *const everything = &passes[0];
static const struct pass *const name_and_place = &passes[1];

static const struct pass *const place_alone = &passes[4];

struct hasher {
    const struct comparer *c;
    enum side side;
};

static uint64_t mix(uint64_t hash, uint64_t more)
{
    hash = (hash ^ more) * 0x9e3779b97f4a7c15 + 1;
    return hash ^ hash >> 29;
}

// Of a name that is only referred to, the start is enough.
static uint64_t hash_start(const char *name)
{
    char start[BRIEF_OCTETS + 1] = "";
    return hash_text(name ? strncat(start, name, BRIEF_OCTETS) : NULL);
}

// By its partner's name, so that renaming it does not disturb what refers to it.
static uint64_t hash_reference(const struct hasher *h, const struct schema *schema,
                               const void *entity)
{
    const void *partner = h->side == FIRST ? map_find_pointer(&h->c->partners, entity) : NULL;
    return entity ? hash_start(entity_name(schema, partner ? partner : entity)) : 0;
}

static uint64_t hash_expr(const struct hasher *h, const struct expr *expr)
{
    if (!expr)
        return 0;
    uint64_t hash = mix(mix(mix(mix(0, expr->op), expr->n[0]), expr->n[1]), hash_text(expr->name));
    hash = mix(hash, hash_reference(h, &section_schema, expr->section));
    return mix(mix(hash, hash_expr(h, expr->a)), hash_expr(h, expr->b));
}

static uint64_t hash_value(const struct hasher *h, const struct value *value)
{
    if (!value || value->kind == VALUE_FLAG || value->kind == VALUE_NUMBER)
        return value ? value->number : 0;
    if (value_has_text(value))
        return value->kind == VALUE_LABEL ? 0 : hash_text(value->text);
    uint64_t sum = 0;
    EACH_ITEM (item, value)
        sum += mix(hash_text(item->key), hash_value(h, item));
    return sum;
}

static uint64_t hash_image(const struct image *image)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < image->count; i++)
        hash = mix(hash, image_unit(image, i));
    return hash;
}

// Only so deep that it neither follows a cycle nor depends on which sizes are stated.
static uint64_t hash_type(const struct hasher *h, const struct type *type)
{
    if (!type)
        return 0;
    uint64_t hash = mix(mix(mix(0, type->kind), hash_start(type->name)), type->members.count);
    if (!(h->c->ignored & TRAIT_NOT_IN_ELF))
        hash = mix(hash, hash_value(h, type->attributes));
    return mix(mix(hash, type->precision), hash_expr(h, type->length));
}

static uint64_t hash_entity(const struct hasher *h, const struct schema *schema, const void *entity,
                            const struct pass *pass);

static uint64_t hash_property(const struct hasher *h, const struct property *property,
                              const void *entity)
{
    uint64_t sum = 0;
    switch (property->kind) {
    case PROPERTY_TEXT:
        return hash_text(PROPERTY(const char *, entity, property));
    case PROPERTY_NUMBER:
        return PROPERTY(int64_t, entity, property);
    case PROPERTY_FLAG:
        return PROPERTY(bool, entity, property);
    case PROPERTY_CHOICE:
        return PROPERTY(unsigned, entity, property);
    case PROPERTY_EXPR:
        return hash_expr(h, PROPERTY(const struct expr *, entity, property));
    case PROPERTY_IMAGE:
        return hash_image(&PROPERTY(struct image, entity, property));
    case PROPERTY_VALUES:
        return hash_value(h, PROPERTY(struct value *, entity, property));
    case PROPERTY_REFERENCE:
        return hash_reference(h, property->schema, PROPERTY(entity_pointer, entity, property));
    case PROPERTY_TYPE:
        return hash_type(h, PROPERTY(struct type *, entity, property));
    case PROPERTY_PART:
        return hash_entity(h, property->schema, &PROPERTY(char, entity, property), everything);
    case PROPERTY_CHILD:
        return hash_entity(h, property->schema, PROPERTY(entity_pointer, entity, property),
                           everything);
    case PROPERTY_LIST:
        EACH (item, PROPERTY(entity_list, entity, property))
            sum += hash_entity(h, property->schema, item, everything);
    }
    return sum;
}

static uint64_t hash_entity(const struct hasher *h, const struct schema *schema, const void *entity,
                            const struct pass *pass)
{
    union meaning room;
    entity = meaning_of(schema, entity, &room);
    uint64_t hash = 0;
    EACH_PROPERTY (property, schema)
        if (!(property->traits & (pass->unwanted | h->c->ignored)) &&
            (!pass->wanted || property->traits & pass->wanted))
            hash = mix(hash, hash_property(h, property, entity));
    return hash;
}

struct candidate {
    ptrdiff_t index;
    struct candidate *next; // with the same hash
};

struct matching {
    const struct comparer *c;
    const struct schema *schema;
    const entity_list *a, *b;
    ptrdiff_t *partners;
    bool *taken;
    size_t left; // pairs that may yet be made
};

// A kind is too little to know a renamed entity by, except a section that a format has named.
static bool known_by_place(const struct matching *m, const void *entity)
{
    const struct schema *schema = m->schema;
    if (m->c->survival && schema == &section_schema)
        return true;
    EACH_PROPERTY (property, schema)
        if (property->traits & TRAIT_HINT && property->kind != PROPERTY_CHOICE &&
            !property_unset(property, entity))
            return entity_name(schema, entity) != NULL;
    return false;
}

static void run_pass(struct matching *m, const struct pass *pass)
{
    struct job *job = m->c->job;
    struct map waiting = {.job = job};
    for (ptrdiff_t j = (ptrdiff_t)m->b->count; j--;) {
        if (m->taken[j])
            continue;
        uint64_t hash =
            hash_entity(&(struct hasher){m->c, SECOND}, m->schema, m->b->items[j], pass);
        struct candidate *candidate = NEW(job, struct candidate);
        *candidate = (struct candidate){j, map_find_number(&waiting, hash)};
        map_set_number(&waiting, hash, candidate);
    }
    EACH (item, *m->a) {
        if (m->partners[item_index] != UNMATCHED ||
            (pass == place_alone && !known_by_place(m, item)))
            continue;
        uint64_t hash = hash_entity(&(struct hasher){m->c, FIRST}, m->schema, item, pass);
        const struct candidate *candidate = map_find_number(&waiting, hash);
        if (!candidate)
            continue;
        map_set_number(&waiting, hash, candidate->next);
        m->partners[item_index] = candidate->index;
        m->taken[candidate->index] = true;
        m->left--;
    }
}

// Most lists are alike and in the same order, and need no map.
static void pair_in_step(struct matching *m)
{
    const struct hasher first = {m->c, FIRST}, second = {m->c, SECOND};
    for (size_t i = 0; i < m->a->count && i < m->b->count; i++) {
        if (m->partners[i] != UNMATCHED || m->taken[i])
            continue;
        if (hash_entity(&first, m->schema, m->a->items[i], everything) !=
            hash_entity(&second, m->schema, m->b->items[i], everything))
            return;
        m->partners[i] = (ptrdiff_t)i;
        m->taken[i] = true;
        m->left--;
    }
}

void match_lists(const struct comparer *c, const struct schema *schema, const entity_list *a,
                 const entity_list *b, ptrdiff_t *partners)
{
    struct matching m = {
        c,
        schema,
        a,
        b,
        partners,
        allocate(c->job, b->count, sizeof *m.taken),
        a->count < b->count ? a->count : b->count,
    };
    for (size_t i = 0; i < a->count; i++) {
        if (partners[i] != UNMATCHED) {
            m.taken[partners[i]] = true;
            m.left--;
        }
    }
    pair_in_step(&m);
    for (size_t i = 0; i < COUNT(passes) && m.left; i++)
        run_pass(&m, &passes[i]);
}

ptrdiff_t *no_partners(struct job *job, size_t count)
{
    ptrdiff_t *partners = allocate(job, count, sizeof *partners);
    for (size_t i = 0; i < count; i++)
        partners[i] = UNMATCHED;
    return partners;
}

// Twins may have been paired either way round, so a reference to either will do.
bool same_reference(const struct comparer *c, const struct schema *schema, const void *a,
                    const void *b)
{
    if (!a || !b)
        return a == b;
    return map_find_pointer(&c->partners, a) == b ||
           hash_entity(&(struct hasher){c, FIRST}, schema, a, name_and_place) ==
               hash_entity(&(struct hasher){c, SECOND}, schema, b, name_and_place);
}
