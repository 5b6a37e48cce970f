// The linkage section, and the records of its links that lie in the definition section. Code
// knows a link by its offset, so links never move.
#include "formats/multics/keys.h"
#include "formats/multics/unexpected_fields.h"
#include "writers/multics/writer.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { SUBJECT_SIZE = 64 };

static struct place place_of(const struct relocation *link, const char *key)
{
    return (struct place){link, link->origin, key, 0};
}

static void add_trap(struct piece *piece, struct value *trap)
{
    struct job *job = piece->area->job;
    value_expect(job, trap, VALUE_RECORD, KEY_trap);
    ADD(piece, trap_pair, NULL, get_number(job, trap, KEY_call, 0),
        get_number(job, trap, KEY_argument, 0));
}

static int64_t write_trap(struct writer *w, const struct relocation *link)
{
    struct job *job = w->job;
    struct value *trap = get_record(job, link->attributes, KEY_trap);
    const struct value *initial = get_record(job, link->attributes, KEY_initial);
    struct piece piece = {.area = w->areas[DEFINITIONS], .even = initial != NULL};
    if (initial) {
        ADD(&piece, link_init, NULL, get_number(job, initial, KEY_words, 0),
            get_number(job, initial, KEY_type, 0));
        EACH_ITEM (word, get_list(job, initial, KEY_data))
            ADD(&piece, word, NULL, value_expect(job, word, VALUE_NUMBER, KEY_data)->number);
    } else if (trap) {
        add_trap(&piece, trap);
    }
    return piece.image.count ? emit(&piece, place_of(link, KEY_trap_at)) : 0;
}

static struct type_pair pair_for_symbol(struct writer *w, const struct relocation *link)
{
    struct job *job = w->job;
    struct area *area = w->areas[DEFINITIONS];
    const char *name = link->symbol->name ? link->symbol->name : "its target";
    if (link->symbol->place != PLACE_UNDEFINED || !strchr(name, '$'))
        fail(job, "%s must be an undefined symbol named segment$entry", name);
    size_t length = get_number(job, link->attributes, KEY_segment_length, -1);
    if (length >= strlen(name) || name[length] != '$')
        length = strcspn(name, "$");
    struct type_pair pair = {
        .type = get_number(job, link->attributes, KEY_type, usual_link_type(name))};
    if (pair.type == LINK_SELF_BASE || pair.type == LINK_SELF_OFFSETNAME)
        pair.segname = link_section_code(name);
    else
        pair.segname = emit_acc(area, place_of(link, KEY_segment), copy_text(job, name, length));
    if (pair.type >= LINK_REFNAME_OFFSETNAME)
        pair.offsetname = emit_acc(area, place_of(link, KEY_entry), name + length + 1);
    return pair;
}

static struct type_pair pair_for_section(const struct writer *w, const struct relocation *link,
                                         int64_t *addend)
{
    static const enum section_code codes[] = {[TEXT] = CLASS_TEXT,
                                              [LINKAGE] = CLASS_LINKAGE,
                                              [STATIC] = CLASS_STATIC,
                                              [SYMBOL] = CLASS_SYMBOL};
    for (enum part part = TEXT; link->target && part <= SYMBOL; part++)
        if (part != DEFINITIONS && link->target == w->parts.section[part]) {
            *addend += part == STATIC ? w->parts.static_bias : 0;
            return (struct type_pair){.type = LINK_SELF_BASE, .segname = codes[part]};
        }
    fail(w->job,
         "its target must be an undefined symbol, or the text, linkage, static or symbol section");
}

static void write_link(struct writer *w, const struct relocation *link)
{
    struct job *job = w->job;
    struct area *definitions = w->areas[DEFINITIONS];
    if (link->section != w->parts.section[LINKAGE] || link->width != object_link_bits ||
        link->subtract || link->offset % object_link_bits ||
        link->addend != sign_extend(link->addend, WORD))
        fail(job, "a link is 72 bits on an even word of the linkage section, and adds its target");
    int64_t at = link->offset / WORD, addend = link->addend;
    if (at < usual_linkage_header(&w->parts, 0, 0).link_begin - 1)
        fail(job, "links must follow the linkage header and any static data within the section");
    struct type_pair pair =
        link->symbol ? pair_for_symbol(w, link) : pair_for_section(w, link, &addend);
    pair.trap = write_trap(w, link);

    struct piece pair_piece = {.area = definitions}, expression = {.area = definitions},
                 piece = {.area = w->areas[LINKAGE], .exclusive = true};
    add_record(&pair_piece, &type_pair_layout, &pair, link->origin);
    ADD(&expression, expression_word, NULL, emit(&pair_piece, place_of(link, KEY_type_pair_at)),
        addend);
    ADD(&piece, object_link, link->origin, .header = -at, .tag = FAULT_TAG_2,
        .expression = emit(&expression, place_of(link, KEY_expression_at)),
        .modifier = get_number(job, link->attributes, KEY_modifier, 0));
    emit_at(&piece, at, object_link_layout.name);
}

static int64_t write_first_reference_traps(struct writer *w)
{
    const struct value *traps = get_list(w->job, w->module->attributes, KEY_first_reference_traps);
    if (!value_count(traps))
        return 0;
    struct area *area = w->areas[LINKAGE];
    struct piece piece = {.area = area, .even = true};
    ADD(&piece, traps_head, NULL, 1, (int64_t)value_count(traps));
    EACH_ITEM (trap, traps)
        add_trap(&piece, trap);
    // The links end where the traps begin.
    struct place place = part_place(w, LINKAGE, KEY_traps_at);
    if (locate(area, place) < area->next)
        make_fresh(area);
    return emit(&piece, place);
}

void write_linkage(struct writer *w)
{
    struct area *area = w->areas[LINKAGE];
    begin_pass(area, LINKAGE_HEADER_WORDS);
    if (w->parts.static_bias)
        emit_at(&(struct piece){area, w->statics, {0}, .exclusive = true}, w->parts.static_bias,
                "static data");
    struct piece counters = {.area = area, .exclusive = true};
    EACH_ITEM (word, get_list(w->job, w->module->attributes, KEY_profile_counters))
        ADD(&counters, word, NULL,
            value_expect(w->job, word, VALUE_NUMBER, KEY_profile_counters)->number);
    if (counters.image.count)
        emit_at(&counters, usual_linkage_header(&w->parts, 0, 0).link_begin, "profile counters");
    char *subject = allocate(w->job, SUBJECT_SIZE, 1);
    EACH (link, w->module->relocations) {
        if (link->kind != RELOCATION_LINK)
            continue;
        w->job->subject = link->symbol ? link->symbol->name : subject;
        if (!link->symbol)
            snprintf(subject, SUBJECT_SIZE, "link at word 0o%" PRIo64, link->offset / WORD);
        write_link(w, link);
    }
    w->job->subject = NULL;
    int64_t traps = write_first_reference_traps(w);
    finish_area(w->areas[DEFINITIONS], w->origins[DEFINITIONS], false);

    struct linkage_header header =
        usual_linkage_header(&w->parts, locate(w->segment, part_place(w, DEFINITIONS, KEY_at)),
                             finish_area(area, w->origins[LINKAGE], true));
    struct section_place places[PART_COUNT] = {[DEFINITIONS].length =
                                                   w->areas[DEFINITIONS]->image.count,
                                               [LINKAGE].length = area->image.count};
    if (is_old(&w->parts))
        make_old_linkage_header(&w->parts, places, &header);
    header.first_ref = traps;
    header.link_begin += counters.image.count;
    restore_oddities(w->job, w->module->attributes, &linkage_header_layout, &header);
    struct piece piece = {.area = area};
    add_record(&piece, &linkage_header_layout, &header, w->origins[LINKAGE]);
    emit_at(&piece, 0, linkage_header_layout.name);
}
