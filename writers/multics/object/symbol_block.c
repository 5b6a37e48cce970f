// One symbol block: its header, and the tables that the header leads to.
#include "formats/multics/characters.h"
#include "formats/multics/clock.h"
#include "formats/multics/keys.h"
#include "writers/multics/writer.h"

#include <string.h>

// The header, and the one string that the binder puts before its components.
void begin_block(struct writer *w, struct block *block)
{
    struct job *job = w->job;
    const struct unit *unit = block->unit;
    const struct provenance *p = &unit->provenance;
    const char *usual_identifier = block == w->binder ? BINDER_IDENTIFIER : BLOCK_IDENTIFIER;
    struct short_name identifier =
        encode_short_name(job, get_text(job, unit->attributes, KEY_identifier, usual_identifier));
    struct short_name generator = encode_short_name(
        job, p->translator ? p->translator : generator_of_language(unit->language));
    struct clock translated = encode_clock(job, p->date);
    struct clock translator =
        encode_clock(job, get_text(job, unit->attributes, KEY_translator_date, NULL));
    struct halves version = emit_string(block->area, unit_place(block, KEY_version), p->version);
    block->header = (struct symbol_header){
        .dcl_version = 1,
        .identifier_1 = identifier.first,
        .identifier_2 = identifier.second,
        .gen_number = get_number(job, unit->attributes, KEY_translator_number, 0),
        .gen_created_1 = translator.high,
        .gen_created_2 = translator.low,
        .object_created_1 = translated.high,
        .object_created_2 = translated.low,
        .generator_1 = generator.first,
        .generator_2 = generator.second,
        .gen_version = version.upper,
        .gen_version_size = version.lower,
        .text_boundary = get_number(job, unit->attributes, KEY_text_boundary, USUAL_BOUNDARY),
        .stat_boundary = get_number(job, unit->attributes, KEY_static_boundary, USUAL_BOUNDARY),
        .backpointer = block->at,
    };
}

static int64_t write_area(struct writer *w, struct block *block)
{
    struct job *job = w->job;
    const struct unit *unit = block->unit;
    bool usual =
        usually_has_compiler_area(unit->language) && !get_flag(job, unit->origin, KEY_no_area);
    if (block == w->binder)
        return get_flag(job, unit->origin, KEY_no_area) ? 0 : write_bind_map(w);
    if (get_value(unit->attributes, KEY_lisp))
        return write_lisp_area(w, block);
    bool standard = usual || block->tree || get_flag(job, unit->attributes, KEY_compiler_area);
    if (unit->language == LANGUAGE_BCPL && !standard &&
        (unit->lines.count || get_value(unit->origin, KEY_area_at)))
        return write_bcpl_area(w, block);
    if (standard || unit->lines.count)
        return write_compiler_area(w, block);
    // An area that no reader of ours knows is residue, which has stayed where it was.
    bool there = block->area->kept || block->area->residue.count;
    return there ? get_number(job, unit->origin, KEY_foreign_area_at, 0) & (SEGMENT_WORDS - 1) : 0;
}

void write_block(struct writer *w, struct block *block)
{
    const struct unit *unit = block->unit;
    struct symbol_header *h = &block->header;
    struct halves user =
        emit_string(block->area, unit_place(block, KEY_user), unit->provenance.user);
    struct halves options =
        emit_string(block->area, unit_place(block, KEY_options), unit->provenance.options);
    h->userid = user.upper;
    h->userid_size = user.lower;
    h->comment = options.upper;
    h->comment_size = options.lower;

    const char *identifier = get_text(w->job, unit->attributes, KEY_identifier, "");
    int64_t bias = strcmp(identifier, DATA_SEGMENT_IDENTIFIER) ? 0 : block->at;
    int64_t source_map = write_source_map(w, block);
    h->source_map = source_map ? source_map + bias : 0;
    h->area_pointer = write_area(w, block) + bias;

    // Where the binder may cut the block: after the tables, or before those that only a debugger
    // reads.
    if (!block->area->kept && block != w->binder) {
        h->mini_truncate = block->area->next;
        if (!h->maxi_truncate)
            h->maxi_truncate = h->mini_truncate;
    }
}

void finish_block(struct block *block)
{
    struct piece piece = {.area = block->area};
    struct symbol_header header = block->header;
    add_record(&piece, &symbol_header_layout, &header, block->unit->origin);
    emit_at(&piece, 0, symbol_header_layout.name);
}
