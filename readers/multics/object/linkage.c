// The linkage section. Each link becomes a relocation: against an undefined symbol named
// segment$entry, or against a section of the object itself.
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

#include <inttypes.h>
#include <string.h>

struct linker {
    struct reader *r;
    const struct cursor *definitions;
    struct map imports; // undefined symbols by name
};

static struct symbol *import(struct linker *l, const char *name)
{
    struct symbol *symbol = map_find_text(&l->imports, name);
    if (!symbol) {
        symbol = add_symbol(l->r->module, name, SYMBOL_PLAIN);
        symbol->place = PLACE_UNDEFINED;
        map_set_text(&l->imports, name, symbol);
    }
    return symbol;
}

static struct value *trap_value(struct job *job, struct trap_pair trap)
{
    struct value *value = NULL;
    set_number(job, &value, KEY_call, trap.call);
    set_unusual(job, &value, KEY_argument, trap.info, 0);
    return value;
}

// How the linker makes an external variable that does not exist yet.
static struct value *read_initial_value(struct linker *l, int64_t at)
{
    struct job *job = l->r->job;
    struct link_init init = get_link_init(l->definitions, at);
    int64_t count = init.type == INIT_COPY_INFO ? init.n_words : init.type == INIT_DEFERRED;
    at += link_init_bits;
    if (init.type == INIT_LIST_TEMPLATE)
        count = 1 + peek_halves(l->definitions, at).lower;
    struct image data = cursor_take(l->definitions, at, WORDS(count), link_init_layout.name);
    struct value *initial = NULL, *words = NULL;
    set_number(job, &initial, KEY_words, init.n_words);
    set_unusual(job, &initial, KEY_type, init.type, 0);
    for (size_t i = 0; i < data.count; i++)
        value_append(job, &words, value_of_number(job, (int64_t)data.words[i]));
    set_value(job, &initial, KEY_data, words);
    return initial;
}

static void read_trap(struct linker *l, const struct type_pair *pair, struct relocation *link)
{
    struct job *job = l->r->job;
    bool creates = pair->type == LINK_CREATE_IF_NOT_FOUND ||
                   (pair->type == LINK_SELF_OFFSETNAME && pair->segname >= CLASS_SYSTEM);
    set_number(job, &link->origin, KEY_trap_at, pair->trap);
    if (creates)
        set_value(job, &link->attributes, KEY_initial, read_initial_value(l, WORDS(pair->trap)));
    else
        set_value(job, &link->attributes, KEY_trap,
                  trap_value(job, get_trap_pair(l->definitions, WORDS(pair->trap))));
}

// Returns false for *system and *heap.
static bool link_to_own_section(struct linker *l, int64_t code, struct relocation *link)
{
    static const enum part parts[] = {TEXT, LINKAGE, SYMBOL, [CLASS_STATIC] = STATIC};
    if (code == CLASS_SEGNAME || code > CLASS_STATIC)
        return false;
    link->target = l->r->parts.section[parts[code]];
    if (code == CLASS_STATIC)
        link->addend -= l->r->parts.static_bias;
    return true;
}

static void read_target(struct linker *l, int64_t at, struct relocation *link)
{
    struct job *job = l->r->job;
    struct type_pair pair = get_type_pair(l->definitions, WORDS(at)), usual = pair;
    bool own = pair.type == LINK_SELF_BASE || pair.type == LINK_SELF_OFFSETNAME;
    bool named = pair.type >= LINK_REFNAME_OFFSETNAME;
    if (!own && (pair.type < LINK_REFNAME_BASE || pair.type > LINK_CREATE_IF_NOT_FOUND))
        cursor_fail(l->definitions, WORDS(at), type_pair_layout.name,
                    "%" PRId64 " is no type of link", pair.type);
    if (own && pair.segname >= CLASS_COUNT)
        cursor_fail(l->definitions, WORDS(at), type_pair_layout.name,
                    "%" PRId64 " is no section's code", pair.segname);
    set_number(job, &link->origin, KEY_type_pair_at, at);
    const char *segment = own ? section_code_names[pair.segname]
                              : read_acc(l->definitions, pair.segname, "link's segment name",
                                         &link->origin, KEY_segment);
    const char *entry = named ? read_acc(l->definitions, pair.offsetname, "link's entry name",
                                         &link->origin, KEY_entry)
                              : "";
    if (!named)
        usual.offsetname = 0;
    note_oddities(job, &link->origin, &type_pair_layout, &pair, &usual);
    if (pair.trap)
        read_trap(l, &pair, link);
    if (pair.type == LINK_SELF_BASE && link_to_own_section(l, pair.segname, link))
        return;
    link->symbol = import(l, format_text(job, "%s$%s", segment, entry));
    set_unusual(job, &link->attributes, KEY_type, pair.type, usual_link_type(link->symbol->name));
    if (strchr(segment, '$'))
        set_number(job, &link->attributes, KEY_segment_length, (int64_t)strlen(segment));
}

static void read_link(struct linker *l, int64_t at)
{
    struct reader *r = l->r;
    struct object_link pair = get_object_link(&r->windows[LINKAGE], WORDS(at));
    struct relocation *link = add_relocation(r->module, r->parts.section[LINKAGE], WORDS(at),
                                             object_link_bits, RELOCATION_LINK);
    struct expression_word word = get_expression_word(l->definitions, WORDS(pair.expression));
    link->addend = word.expression;
    set_unusual(r->job, &link->attributes, KEY_modifier, pair.modifier, 0);
    set_number(r->job, &link->origin, KEY_expression_at, pair.expression);
    note_oddities(r->job, &link->origin, &object_link_layout, &pair,
                  &(struct object_link){-at, 0, FAULT_TAG_2, pair.expression, 0, pair.modifier});
    read_target(l, word.type_pair, link);
}

struct traps {
    struct reader *r;
    int64_t at;
};

static void read_first_reference_traps(void *context)
{
    const struct traps *t = context;
    struct job *job = t->r->job;
    const struct cursor *window = &t->r->windows[LINKAGE];
    struct section *linkage = t->r->parts.section[LINKAGE];
    struct traps_head head = get_traps_head(window, WORDS(t->at));
    if (head.traps_version != 1 || !head.n_traps)
        cursor_fail(window, WORDS(t->at), traps_head_layout.name, "not a list of version 1");
    struct value *traps = NULL;
    for (int64_t i = 0; i < head.n_traps; i++)
        value_append(job, &traps,
                     trap_value(job, get_trap_pair(window, WORDS(t->at + i) + traps_head_bits)));
    set_value(job, &t->r->module->attributes, KEY_first_reference_traps, traps);
    set_number(job, &linkage->origin, KEY_traps_at, t->at);
}

// Pascal's -profile and -long_profile put their counters between the static data and the links.
static void read_profile(struct reader *r, struct linkage_header *usual, int64_t links)
{
    if (links <= usual->link_begin)
        return;
    struct image words = cursor_take(&r->windows[LINKAGE], WORDS(usual->link_begin),
                                     WORDS(links - usual->link_begin), "profile counters");
    struct value *list = NULL;
    for (size_t i = 0; i < words.count; i++)
        value_append(r->job, &list, value_of_number(r->job, (int64_t)words.words[i]));
    set_value(r->job, &r->module->attributes, KEY_profile_counters, list);
    usual->link_begin = links;
}

void read_linkage(struct reader *r)
{
    const struct cursor *window = &r->windows[LINKAGE];
    struct linker l = {r, &r->windows[DEFINITIONS], {.job = r->job}};
    struct linkage_header header = get_linkage_header(window, 0);
    struct linkage_header usual =
        usual_linkage_header(&r->parts, l.definitions->start / WORD, window_words(window));

    struct section_place places[PART_COUNT] = {[DEFINITIONS].length = window_words(l.definitions),
                                               [LINKAGE].length = window_words(window)};
    if (is_old(&r->parts))
        make_old_linkage_header(&r->parts, places, &usual);

    int64_t end = window_words(window);
    struct traps traps = {r, header.first_ref};
    if (traps.at && cursor_optional(window, "list of first-reference traps",
                                    read_first_reference_traps, &traps))
        end = usual.first_ref = traps.at;
    if (header.link_begin < LINKAGE_HEADER_WORDS || lies_in_static(&r->parts, header.link_begin) ||
        header.link_begin > window_words(window))
        cursor_fail(window, 0, linkage_header_layout.name,
                    "the links cannot begin at its word 0o%" PRIo64, header.link_begin);
    read_profile(r, &usual, header.link_begin);
    // Any other words among the links, such as links that were snapped, stay as residue.
    for (int64_t at = header.link_begin; WORDS(at) + object_link_bits <= WORDS(end);
         at += object_link_bits / WORD)
        if (peek_object_link(window, WORDS(at)).tag == FAULT_TAG_2)
            read_link(&l, at);
    struct linkage_header counted = usual;
    counted.static_length = header.static_length; // some translators leave it 0
    note_oddities(r->job, &r->module->attributes, &linkage_header_layout, &counted, &usual);
    usual = counted;
    note_oddities(r->job, &r->parts.section[LINKAGE]->origin, &linkage_header_layout, &header,
                  &usual);
}

// An external variable lies in no section, but the link to it may give its first value.
static void find_values_in(const struct reader *r, const struct map *initials, struct scope *scope)
{
    EACH (inner, scope->scopes)
        find_values_in(r, initials, inner);
    EACH (variable, scope->variables) {
        const struct expr *link =
            expr_is(variable->location, EXPR_POINTER) ? variable->location->a : NULL;
        if (variable->storage != STORAGE_EXTERNAL || !link || link->op != EXPR_AT)
            continue;
        const struct value *words = map_find_number(initials, link->n[0]);
        int64_t bits = words ? type_bits(&multics_machine, variable->type) : 0;
        if (bits <= 0 || bits > WORDS(value_count(words)))
            continue;
        variable->data.unit_bits = WORD;
        for (const struct value *word = words->first; image_bits(&variable->data) < bits;
             word = word->next)
            image_put(r->job, &variable->data, image_bits(&variable->data), WORD, word->number);
    }
}

void find_initial_values(struct reader *r)
{
    struct map initials = {.job = r->job};
    EACH (link, r->module->relocations) {
        const struct value *initial = get_value(link->attributes, KEY_initial);
        if (get_number(r->job, initial, KEY_type, 0) == INIT_COPY_INFO)
            map_set_number(&initials, link->offset, get_value(initial, KEY_data));
    }
    EACH (unit, r->module->units)
        find_values_in(r, &initials, unit->scope);
}
