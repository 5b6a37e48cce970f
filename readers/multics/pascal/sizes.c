// What a type node does not say: how large its data are, and how long the words that it points at.
//
// A record or set has the size that its uses state. A packed use may be narrower than its type.
// A set of cases has a length that the compiler and the MTB work out differently, so it is taken to
// end where something else begins. A table of references is known only by the word before a node.
#include "formats/multics/keys.h"
#include "readers/multics/pascal/pascal.h"

static bool holds_its_uses(const struct read_node *n)
{
    enum type_kind kind = n->type->kind;
    return kind == TYPE_RECORD || kind == TYPE_ARRAY || kind == TYPE_SUBRANGE ||
           kind == TYPE_ALIAS || kind == TYPE_SET;
}

static void require_finite(struct pascal_reader *p, struct read_node *n)
{
    if (n->progress == OPEN)
        node_fail(p, n, "a cycle of types: it holds itself");
    if (n->progress != UNSEEN)
        return;
    n->progress = OPEN;
    descend(p->job, "types");
    for (size_t i = 0; holds_its_uses(n) && i < n->uses.count; i++)
        if (n->uses.items[i].target)
            require_finite(p, n->uses.items[i].target);
    ascend(p->job);
    n->progress = FINITE;
}

void require_finite_types(struct pascal_reader *p)
{
    EACH (n, p->types)
        require_finite(p, n);
}

// An unpacked datum has its type's size whatever its node says, as Appendix A has it.
static void narrow_use(struct job *job, const struct type_use *use)
{
    struct type *type = *use->slot;
    const struct type *host = pascal_host_type(type);
    int64_t bits = round_up(use->size, BYTE);
    bool fits = host && host->kind == TYPE_SET
                    ? bits >= pascal_set_length(host) && bits <= PASCAL_SET_BITS
                    : use->packed && bits > 0 && bits < unpacked_bits(host);
    if (!fits || bits == type_bits(&multics_machine, type))
        return;
    struct type *narrow = *use->slot = type_new(job, TYPE_ALIAS);
    narrow->target = type;
    if (!use->target) {
        *narrow = *type;
        narrow->precision = type->precision ? pascal_size_of(type, bits) : 0;
    }
    narrow->size = expr_constant(job, bits);
}

static void settle_set(struct job *job, const struct read_node *n)
{
    struct type *set = n->type;
    const struct type *base = type_resolve(set->target);
    int64_t length = pascal_set_length(set), stated = round_up(n->stated_bits, WORD);
    // The compiler gives no unpacked set less than two words.
    int64_t usual = pascal_set_bits(set->packed || length > WORD ? length : WORDS(2));
    set->size = expr_constant(job, stated >= length && stated <= PASCAL_SET_BITS ? stated : usual);
    if (base && base->kind == TYPE_SUBRANGE && expr_constant_or(base->lower, 1))
        set->lower = expr_constant(job, 0);
}

static void settle_size(struct pascal_reader *p, struct read_node *n)
{
    if (n->progress == SIZED)
        return;
    n->progress = SIZED;
    for (size_t i = 0; i < n->uses.count && (!n->type || holds_its_uses(n)); i++) {
        if (n->uses.items[i].target)
            settle_size(p, n->uses.items[i].target);
        narrow_use(p->job, &n->uses.items[i]);
    }
    if (n->type && n->type->kind == TYPE_SET)
        settle_set(p->job, n);
    if (n->type && n->type->kind == TYPE_RECORD) {
        int64_t least = type_bits(&multics_machine, n->type);
        if (least >= 0 && least <= WORDS(SEGMENT_WORDS))
            n->type->size = expr_constant(p->job, n->stated_bits > least ? n->stated_bits : least);
    }
}

void settle_pascal_sizes(struct pascal_reader *p)
{
    EACH (n, p->types)
        settle_size(p, n);
    EACH (n, p->nodes)
        settle_size(p, n);
}

// Which words of the symbol block are known to be something.
struct taken {
    bool *words;
    int64_t count;
};

static void take(struct taken taken, int64_t at, int64_t count)
{
    for (int64_t word = at; word < at + count && word < taken.count; word++)
        taken.words[word] = true;
}

// How many of those words are free, from the first on.
static int64_t room(struct taken taken, int64_t at, int64_t count)
{
    int64_t word = at;
    while (word < at + count && word >= 0 && word < taken.count && !taken.words[word])
        word++;
    return word - at;
}

// The block's own claims are the latest.
static struct taken taken_words(const struct pascal_reader *p, int64_t end)
{
    const struct cursor *window = p->tree->window;
    const struct reading *reading = &window->module->reading;
    struct taken taken = {allocate(p->job, window_words(window), sizeof(bool)),
                          window_words(window)};
    for (size_t i = reading->claims.count; i--;) {
        const struct claim *claim = &reading->claims.items[i];
        if (!cursor_holds(window, claim->at - window->start, claim->size))
            break;
        take(taken, (claim->at - window->start) / WORD, claim->size / WORD);
    }
    take(taken, end, 1);
    for (size_t i = 0; i < p->arms.count; i++)
        take(taken, p->arms.items[i].set_at, 1);
    return taken;
}

static struct value *decode_references(struct job *job, const struct image *table, int64_t count)
{
    struct value *list = value_new(job, VALUE_LIST);
    for (int64_t i = 0; i < count; i++) {
        struct pascal_reference reference;
        struct value *item = NULL;
        layout_decode(&pascal_reference_layout, table, FIRST_REFERENCE + i * pascal_reference_bits,
                      &reference);
        set_number(job, &item, KEY_map_index, reference.map_index);
        set_flag(job, &item, KEY_modified, reference.modified);
        value_append(job, &list, item);
    }
    return list;
}

static void read_references(struct pascal_reader *p, struct read_node *n, struct taken taken)
{
    const struct cursor *window = p->tree->window;
    const char *what = "Pascal reference table";
    if (!room(taken, n->at - 1, 1))
        return;
    struct pascal_references header = peek_pascal_references(window, WORDS(n->at - 1));
    int64_t at = follow(n->at, header.place);
    int64_t bits = FIRST_REFERENCE + header.count * pascal_reference_bits;
    int64_t size = round_up(bits, WORD);
    if (at <= n->at || !cursor_holds(window, WORDS(at), size) ||
        cursor_peek(window, WORDS(at) + bits, size - bits, what) ||
        room(taken, at, size / WORD) < size / WORD)
        return;
    get_pascal_references(window, WORDS(n->at - 1));
    struct image table = cursor_take(window, WORDS(at), size, what);
    take(taken, n->at - 1, 1);
    take(taken, at, size / WORD);
    struct value **attributes = &n->variable->attributes;
    set_flag(p->job, attributes, KEY_set_in_value_section, image_get(&table, 0, FIRST_REFERENCE));
    set_value(p->job, attributes, KEY_references, decode_references(p->job, &table, header.count));
    set_number(p->job, n->origin, KEY_references_at, at);
}

static void read_cases(struct pascal_reader *p, struct read_arm read, struct taken taken)
{
    struct job *job = p->job;
    struct variable *arm = read.arm;
    struct case_sets usual = usual_case_sets(read.selector->variable->type->target);
    int64_t first = read.selector->node.variants.first_value_in_set;
    int64_t words = 1 + room(taken, read.set_at + 1, usual.words - 1);
    struct image set =
        cursor_take(p->tree->window, WORDS(read.set_at), WORDS(words), "set of cases");
    struct case_range *last = NULL;
    for (int64_t bit = 0; bit < WORDS(words); bit++) {
        if (!image_get(&set, bit, 1))
            continue;
        if (!last || last->high + 1 != first + bit) {
            last = NEW(job, struct case_range);
            last->low = first + bit;
            APPEND(job, arm->cases, last);
        }
        last->high = first + bit;
    }
    set_number(job, &arm->origin, KEY_set_at, read.set_at);
    set_unusual(job, &arm->origin, KEY_set_words, words, usual.words);
    set_unusual(job, read.selector->origin, KEY_first_value, first, usual.first);
}

void read_loose_words(struct pascal_reader *p, int64_t end)
{
    struct taken taken = taken_words(p, end);
    EACH (n, p->nodes)
        if (!n->type && !n->is_member && n->variable->kind != VARIABLE_CONSTANT)
            read_references(p, n, taken);
    for (size_t i = 0; i < p->arms.count; i++)
        read_cases(p, p->arms.items[i], taken);
}
