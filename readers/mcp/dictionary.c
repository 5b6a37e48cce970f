// The segment dictionary. An entry for code or data in the file becomes a section. The others,
// which are PCWs, intrinsics and whatever else, make the attribute "segment_dictionary".
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "readers/mcp/reader.h"

#include <inttypes.h>

enum { LINE_DICTIONARY = 1 };

// Gives NULL for a segment whose words something else has.
static struct section *read_segment(struct mcp_reader *r, int64_t index, enum section_kind kind,
                                    int64_t sector, int64_t words, bool paged)
{
    const char *name = mcp_section_name(r->job, kind == SECTION_CODE, index);
    const char *what = format_text(r->job, "segment %s", name);
    int64_t at = sector * SECTOR_WORDS, span = paged ? mcp_paged_word(words - 1) + 1 : words;
    struct cursor window = mcp_window(r, at, span, what);
    if (!mcp_take(r, at, span)) {
        warn(r->job, "%s overlaps another segment or a table, and is left out", what);
        return NULL;
    }
    struct section *section = add_section(r->module, name, kind);
    section->size = words * WORD_BITS;
    section->origin = mcp_place_origin(r->job, sector, 0, span);
    if (!paged)
        section->contents = cursor_take(&window, 0, section->size, what);
    for (int64_t done = 0; paged && done < words; done += PAGE_WORDS) {
        int64_t count = words - done < PAGE_WORDS ? words - done : PAGE_WORDS;
        struct image page =
            cursor_take(&window, mcp_paged_word(done) * WORD_BITS, count * WORD_BITS, what);
        image_paste(r->job, &section->contents, done * WORD_BITS, &page);
    }
    r->module->reading.table_bits -= section->size;
    map_set_number(&r->sections, index, section);
    map_set_number(&r->sector_users, sector, section);
    return section;
}

static struct section *read_code_segment(struct mcp_reader *r, int64_t index, struct locator code)
{
    if (!code.length || !code.sector)
        return NULL;
    struct section *section = read_segment(r, index, SECTION_CODE, code.sector, code.length, false);
    if (section) {
        set_unusual(r->job, &section->attributes, KEY_mark, code.mark, 0);
        add_range(r->job, r->unit, (struct range){section, 0, section->size});
    }
    return section;
}

static struct section *read_data_segment(struct mcp_reader *r, int64_t index,
                                         struct data_descriptor data)
{
    int64_t element_bits = mcp_element_bits(data.element_size);
    int64_t words = words_for(data.length * element_bits);
    if (data.present || data.copy || !data.in_codefile || !words || !data.sector)
        return NULL;
    struct section *section = read_segment(
        r, index, data.read_only ? SECTION_CONSTANT : SECTION_DATA, data.sector, words, data.paged);
    if (!section)
        return NULL;
    if (data.length == section->size / element_bits)
        data.length = 0;
    data.read_only = data.in_codefile = data.sector = 0;
    mcp_keep_fields(r->job, &section->attributes, &data_descriptor_layout,
                    pack_data_descriptor(r->job, &data), 0);
    return section;
}

// The one source has the tag before the flags in two places, and after them in a third.
static void put_tags_first(struct mcp_reader *r, struct value **origin)
{
    bool first = false, second = false;
    for (size_t i = 1; i < r->dictionary.count; i++) {
        const struct dictionary_entry *entry = &r->dictionary.items[i].entry;
        first |= entry->tag == TAG_CODE || entry->tag == TAG_DESCRIPTOR || entry->tag == TAG_PCW;
        second |= entry->flags == TAG_CODE;
    }
    set_flag(r->job, origin, KEY_flags_first, second && !first);
    for (size_t i = 0; second && !first && i < r->dictionary.count; i++) {
        struct dictionary_entry *entry = &r->dictionary.items[i].entry;
        *entry = (struct dictionary_entry){entry->flags, entry->tag, entry->word};
    }
}

void mcp_read_dictionary(struct mcp_reader *r, struct locator locator)
{
    int64_t at = locator.sector * SECTOR_WORDS, bits = locator.length * dictionary_entry_bits;
    if (!bits || !at)
        fail(r->job, "word %d of Segment Zero locates no segment dictionary", S0_D1_DESC);
    if (locator.length > SEGMENT_LIMIT)
        fail(r->job, "the segment dictionary has %" PRId64 " entries, and the limit is %d",
             locator.length, SEGMENT_LIMIT);
    struct cursor window = mcp_window(r, at, words_for(bits), "segment dictionary");
    mcp_take(r, at, words_for(bits));
    for (int64_t i = 0; i < bits; i += dictionary_entry_bits)
        APPEND(r->job, r->dictionary, {.entry = get_dictionary_entry(&window, i)});

    struct value *origin = mcp_place_origin(r->job, locator.sector, 0, words_for(bits));
    set_unusual(r->job, &origin, KEY_mark, locator.mark, 0);
    mcp_keep_word(r->job, &origin, KEY_padding,
                  cursor_peek(&window, bits, window.size - bits, window.name));
    put_tags_first(r, &origin);
    set_value(r->job, &r->module->origin, KEY_segment_dictionary, origin);

    // The system overwrites entry 0, so whatever it holds means nothing.
    for (size_t i = 1; i < r->dictionary.count; i++) {
        struct dictionary_cell *cell = &r->dictionary.items[i];
        if (cell->entry.tag == TAG_CODE)
            cell->section = read_code_segment(r, i, unpack_locator(cell->entry.word));
        else if (cell->entry.tag == TAG_DESCRIPTOR)
            cell->section = read_data_segment(r, i, unpack_data_descriptor(cell->entry.word));
        if (cell->section)
            set_unusual(r->job, &cell->section->attributes, KEY_flags, cell->entry.flags, 0);
    }
}

struct section *mcp_code_at(const struct mcp_reader *r, struct code_address address)
{
    struct section *section = map_find_number(&r->sections, address.segment);
    bool holds = section && section->kind == SECTION_CODE && address.syllable < WORD_SYLLABLES &&
                 mcp_address_offset(address) < section->size;
    return holds ? section : NULL;
}

struct dictionary_cell *mcp_pcw_cell(const struct mcp_reader *r, int64_t index)
{
    if (!index || (uint64_t)index >= r->dictionary.count)
        return NULL;
    struct dictionary_cell *cell = &r->dictionary.items[index];
    bool leads =
        cell->entry.tag == TAG_PCW && mcp_code_at(r, mcp_pointer_address(cell->entry.word));
    return leads ? cell : NULL;
}

void mcp_read_entry_point(struct mcp_reader *r, int64_t index)
{
    struct dictionary_cell *cell = mcp_pcw_cell(r, index);
    if (!cell)
        return;
    struct code_address address = mcp_pointer_address(cell->entry.word);
    r->module->entry = expr_at(r->job, mcp_code_at(r, address), mcp_address_offset(address));
    cell->is_entry_point = true;
    r->entry_pcw = cell->entry.word;
}

// The dictionary knows an intrinsic that BindInfo does not list by its number alone.
static void lift_intrinsic(struct mcp_reader *r, int64_t index,
                           struct intrinsic_descriptor intrinsic, struct value **record)
{
    set_number(r->job, record, KEY_intrinsic, intrinsic.number);
    set_unusual(r->job, record, KEY_installation, intrinsic.installation, MCP_INSTALLATION);
    if (map_find_number(&r->dictionary_symbols, index))
        return;
    const char *name = mcp_intrinsic_name(r->job, intrinsic.installation, intrinsic.number);
    struct symbol *symbol = map_find_text(&r->global_symbols, name);
    if (!symbol) {
        symbol = add_symbol(r->module, name, SYMBOL_FUNCTION);
        symbol->place = PLACE_UNDEFINED;
        set_number(r->job, &symbol->attributes, KEY_segment_index, index);
        map_set_text(&r->global_symbols, name, symbol);
    }
    map_set_number(&r->dictionary_symbols, index, symbol);
}

static struct value *lift_cell(struct mcp_reader *r, int64_t index,
                               const struct dictionary_cell *cell)
{
    struct job *job = r->job;
    const struct dictionary_entry *entry = &cell->entry;
    struct intrinsic_descriptor intrinsic = unpack_intrinsic_descriptor(entry->word);
    struct value *record = NULL;
    set_number(job, &record, KEY_index, index);
    set_unusual(job, &record, KEY_flags, entry->flags, 0);
    if (index && entry->tag == TAG_PCW) {
        set_flag(job, &record, KEY_pcw, true);
        if (!cell->is_entry_point)
            set_text(job, &record, KEY_at, mcp_address_text(job, mcp_pointer_address(entry->word)));
        mcp_keep_pointer(job, &record, entry->word, OUTER_LEVEL);
    } else if (index && entry->tag == TAG_DESCRIPTOR && intrinsic.element_size == INTRINSIC_SIZE &&
               !intrinsic.spare_47 && !intrinsic.spare_39) {
        lift_intrinsic(r, index, intrinsic, &record);
    } else {
        set_number(job, &record, KEY_tag, entry->tag);
        mcp_keep_word(job, &record, KEY_raw, entry->word);
    }
    return record;
}

void mcp_lift_dictionary(struct mcp_reader *r)
{
    struct value *records = NULL;
    int64_t used = 1;
    for (size_t i = 0; i < r->dictionary.count; i++) {
        const struct dictionary_cell *cell = &r->dictionary.items[i];
        if (!cell->entry.tag && !cell->entry.flags && !cell->entry.word)
            continue;
        used = i + 1;
        if (!cell->section)
            value_append(r->job, &records, lift_cell(r, i, cell));
    }
    set_value(r->job, &r->module->attributes, KEY_segment_dictionary, records);
    set_unusual(r->job, &r->module->attributes, KEY_segment_dictionary_size, r->dictionary.count,
                used);
    if (r->dictionary.count > LINE_DICTIONARY &&
        r->dictionary.items[LINE_DICTIONARY].entry.tag == TAG_DESCRIPTOR)
        add_remark(r->module, "LINEINFO is kept, but gives no lines: its layout is not published");
}

// A code segment has at most 8192 words. So with that many to each, an address in the ELF shows
// the segment's index in its high digits.
void mcp_give_addresses(struct module *module)
{
    const int64_t stride = INT64_C(8192) * WORD_BITS;
    int64_t end = 0;
    EACH (section, module->sections) {
        int64_t address = mcp_named_index(section->name) * stride;
        section->address = address >= end ? address : round_up(end, stride);
        end = section->address + section->size;
    }
}
