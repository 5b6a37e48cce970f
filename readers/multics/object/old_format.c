// What is different in an object older than the standard format: its map and its symbol header.
// Any symbol tree, and any further header, stays as residue.
#include "formats/multics/clock.h"
#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"
#include "readers/multics/reader.h"
#include <sys/param.h>

static int64_t words_of(int64_t bits)
{
    return round_up(bits, WORD) / WORD;
}

void read_old_map(struct reader *r, int64_t last, struct object_map *map)
{
    struct job *job = r->job;
    map->at = get_word(&r->file, WORDS(last)).value;
    struct old_map old = get_old_map(&r->file, WORDS(map->at)), usual = old;
    if (old.text_offset > old.link_offset || old.link_offset > old.symbol_offset ||
        old.symbol_offset > map->at || WORDS(map->at) + old_map_bits > WORDS(last))
        cursor_fail(&r->file, WORDS(map->at), old_map_layout.name, "its sections are out of order");
    struct section_place *places = map->places;
    places[TEXT] = (struct section_place){old.text_offset, old.link_offset - old.text_offset};
    places[LINKAGE] = (struct section_place){old.link_offset, old.symbol_offset - old.link_offset};
    places[SYMBOL] = (struct section_place){old.symbol_offset, words_of(old.symbol_bits)};
    // A section may be followed by a word of padding.
    places[TEXT].length = MIN(places[TEXT].length, words_of(old.text_bits));
    places[LINKAGE].length = MIN(places[LINKAGE].length, words_of(old.link_bits));
    usual.second_sentinel_1 = usual.second_sentinel_2 = OLD_SENTINEL;
    usual.text_bits = WORDS(places[TEXT].length);
    usual.link_bits = WORDS(places[LINKAGE].length);
    usual.symbol_bits = WORDS(places[SYMBOL].length);
    note_oddities(job, &r->module->origin, &old_map_layout, &old, &usual);
    set_number(job, &r->module->origin, KEY_map_at, map->at);
    set_unusual(job, &r->module->origin, KEY_map_pointer_at, last, map->at + old_map_bits / WORD);

    struct linkage_header header = peek_linkage_header(&r->file, WORDS(old.link_offset));
    enum part around = header.pad == DEFINITIONS_IN_LINK ? LINKAGE : TEXT;
    if (header.def_offset >= places[around].length)
        cursor_fail(&r->file, WORDS(old.link_offset), linkage_header_layout.name,
                    "the definitions lie outside the %s", part_names[around]);
    places[DEFINITIONS] = (struct section_place){places[around].offset + header.def_offset,
                                                 places[around].length - header.def_offset};
    places[around].length = header.def_offset;
    r->parts.around_definitions = around;
    r->format = (struct map_format){.procedure = true};
    set_flag(job, &r->module->attributes, KEY_old_format, true);
    set_flag(job, &r->module->attributes, KEY_definitions_in_link, around == LINKAGE);
}

// `dope` is its three fields of the header, which become what the writer would work out. The string
// is usually an ACC string, less the length that begins that.
static const char *read_dope(struct block *block, int64_t *dope, const char *what, const char *key)
{
    enum { OFFSET, CODE, LENGTH };
    const struct cursor *window = &block->window;
    struct job *job = window->module->job;
    struct value **origin = &block->unit->origin;
    int64_t word = dope[OFFSET] / WORD, length = dope[LENGTH] / BYTE;
    const char *text = NULL;
    if (length && dope[OFFSET] % WORD == BYTE &&
        (int64_t)cursor_peek(window, WORDS(word), BYTE, what) == length) {
        text = read_acc(window, word, what, origin, key);
    } else if (length && dope[OFFSET] % WORD == 0) {
        struct value *plain = get_value(*origin, KEY_plain_strings);
        if (!plain)
            set_value(job, origin, KEY_plain_strings, plain = value_new(job, VALUE_LIST));
        value_append(job, &plain, value_of_text(job, key));
        text = read_string(window, word, length, what, origin, key);
    }
    if (!get_value(*origin, key))
        dope[OFFSET] = length = 0;
    dope[CODE] = STRING_CODE;
    dope[LENGTH] = length * BYTE;
    return text;
}

static const char *read_date(struct job *job, int64_t *words)
{
    const char *date = decode_clock(job, (struct clock){words[0], words[1]});
    if (!date)
        words[0] = words[1] = 0;
    return date;
}

void read_old_symbol_section(struct reader *r)
{
    struct job *job = r->job;
    struct block *block = NEW(job, struct block);
    struct unit *unit = block->unit = add_unit(r->module, NULL);
    block->window = r->windows[SYMBOL];
    APPEND(job, r->blocks, block);
    struct old_header header = get_old_header(&block->window, 0), usual = header;
    struct provenance *p = &unit->provenance;
    p->translator = read_dope(block, &usual.translator_offset, "translator's name", KEY_translator);
    p->version = read_dope(block, &usual.version_offset, "translator's version", KEY_version);
    unit->name = read_dope(block, &usual.program_offset, "program's name", KEY_name);
    p->date = read_date(job, &usual.translation_date_1);
    set_text(job, &unit->attributes, KEY_translator_date, read_date(job, &usual.translator_date_1));
    unit->language = language_of_generator(p->translator);
    r->module->provenance = *p;
    if (!r->module->name)
        r->module->name = unit->name;
    set_number(job, &unit->origin, KEY_length, window_words(&block->window));

    // The places that these give are those of residue, which never moves.
    usual.root = usual.extension = usual.map = usual.n_files = 0;
    usual.next_header = usual.bind_indicator = 0;
    usual.text_size = whole_part(r, TEXT).size / WORD;
    usual.link_size = whole_part(r, LINKAGE).size / WORD;
    note_oddities(job, &unit->attributes, &old_header_layout, &header, &usual);
}
