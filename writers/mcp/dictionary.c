// The segments, and the segment dictionary: an entry for each section, and one for each record
// of the attribute "segment_dictionary".
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "writers/mcp/writer.h"

#include <inttypes.h>

static struct dictionary_cell *new_cell(struct mcp_writer *w, int64_t index)
{
    if (index < 0 || index >= SEGMENT_LIMIT)
        fail(w->job, "the segment dictionary has no entry %" PRId64 ": its limit is %d", index,
             SEGMENT_LIMIT);
    if (map_find_number(&w->cells, index))
        fail(w->job, "entry %" PRId64 " of the segment dictionary is used twice", index);
    struct dictionary_cell *cell = NEW(w->job, struct dictionary_cell);
    map_set_number(&w->cells, index, cell);
    if (w->cell_limit <= index)
        w->cell_limit = index + 1;
    return cell;
}

static int64_t free_index(struct mcp_writer *w)
{
    if (w->next_cell < FIRST_DISPLACEMENT)
        w->next_cell = FIRST_DISPLACEMENT;
    while (map_find_number(&w->cells, w->next_cell))
        w->next_cell++;
    return w->next_cell;
}

static void describe_intrinsic(struct job *job, struct dictionary_cell *cell, int64_t installation,
                               int64_t number)
{
    struct intrinsic_descriptor descriptor = {
        .element_size = INTRINSIC_SIZE, .installation = installation, .number = number};
    cell->entry.tag = TAG_DESCRIPTOR;
    cell->entry.word = pack_intrinsic_descriptor(job, &descriptor);
    cell->intrinsic = mcp_intrinsic_name(job, installation, number);
}

static void lower_cell(struct mcp_writer *w, const struct value *record)
{
    struct job *job = w->job;
    struct dictionary_cell *cell = new_cell(w, get_number(job, record, KEY_index, -1));
    const char *at = get_text(job, record, KEY_at, NULL);
    cell->entry.flags = get_number(job, record, KEY_flags, 0);
    if (get_value(record, KEY_intrinsic)) {
        describe_intrinsic(job, cell, get_number(job, record, KEY_installation, MCP_INSTALLATION),
                           get_number(job, record, KEY_intrinsic, 0));
    } else if (!get_flag(job, record, KEY_pcw)) {
        cell->entry.tag = get_number(job, record, KEY_tag, 0);
        cell->entry.word = mcp_kept_word(job, record, KEY_raw);
    } else if (at) {
        cell->entry.tag = TAG_PCW;
        cell->entry.word = mcp_kept_pointer(job, record, mcp_parse_address(job, at), OUTER_LEVEL);
    } else {
        cell->open_pcw = record;
    }
}

static void number_segment(struct mcp_writer *w, const struct section *section, int64_t index)
{
    mcp_set_subject(w->job, "section", section->name);
    new_cell(w, index);
    struct segment_place *place = NEW(w->job, struct segment_place);
    place->index = index;
    map_set_pointer(&w->segments, section, place);
}

void mcp_start_dictionary(struct mcp_writer *w)
{
    w->job->subject = "segment_dictionary";
    EACH_ITEM (record, get_list(w->job, w->module->attributes, KEY_segment_dictionary))
        lower_cell(w, value_expect(w->job, record, VALUE_RECORD, "an entry"));
    EACH (section, w->module->sections)
        if (section->kind != SECTION_TABLE && mcp_named_index(section->name) > 0)
            number_segment(w, section, mcp_named_index(section->name));
}

void mcp_reserve_cell(struct mcp_writer *w, const struct variable *variable)
{
    const struct expr *couple = variable->location;
    if (!expr_is(couple, EXPR_COUPLE) || couple->n[0] != DICTIONARY_LEVEL ||
        couple->n[1] < FIRST_DISPLACEMENT || couple->n[1] >= SEGMENT_LIMIT ||
        map_find_number(&w->cells, couple->n[1]))
        return;
    struct dictionary_cell *cell = new_cell(w, couple->n[1]);
    int64_t number = variable->name ? mcp_intrinsic_named(w->job, variable->name) : -1;
    if (number >= 0 && !get_value(w->module->attributes, KEY_segment_zero))
        describe_intrinsic(w->job, cell, MCP_INSTALLATION, number);
}

// As in an ALGOL program, a new entry point comes before the segments.
void mcp_number_segments(struct mcp_writer *w)
{
    static const struct value no_fields = {.kind = VALUE_RECORD};
    const struct value *header = get_record(w->job, w->module->attributes, KEY_segment_zero);
    w->entry_point = get_number(w->job, header, KEY_entry_point, 0);
    const struct dictionary_cell *cell = map_find_number(&w->cells, w->entry_point);
    if (w->module->entry && !(cell && cell->open_pcw)) {
        w->entry_point = free_index(w);
        new_cell(w, w->entry_point)->open_pcw = &no_fields;
    }
    EACH (section, w->module->sections)
        if (section->kind != SECTION_TABLE && !map_find_pointer(&w->segments, section))
            number_segment(w, section, free_index(w));
}

struct segment_place *mcp_segment(const struct mcp_writer *w, const struct section *section)
{
    struct segment_place *place = section ? map_find_pointer(&w->segments, section) : NULL;
    if (!place)
        fail(w->job, "it must lie in a section of code or data");
    return place;
}

struct code_address mcp_address_in(const struct mcp_writer *w, const struct section *section,
                                   int64_t offset)
{
    int64_t index = mcp_segment(w, section)->index;
    if (section->kind != SECTION_CODE || offset < 0 || offset >= section->size)
        fail(w->job, "a syllable pointer can lead only into a section of code");
    return mcp_address_at(w->job, index, offset);
}

bool mcp_close_pcw(struct mcp_writer *w, int64_t index, struct code_address address)
{
    struct dictionary_cell *cell = map_find_number(&w->cells, index);
    if (!cell || !cell->open_pcw)
        return false;
    int64_t pcw = mcp_kept_pointer(w->job, cell->open_pcw, address, OUTER_LEVEL);
    if (cell->entry.tag && cell->entry.word != pcw)
        fail(w->job, "it shares the PCW at index %" PRId64 " with an entry point elsewhere", index);
    cell->entry.tag = TAG_PCW;
    cell->entry.word = pcw;
    return true;
}

// Where no attribute does, the type of its value array tells what its elements are.
static void describe_elements(struct data_descriptor *data, const struct type *type)
{
    if (type->kind == TYPE_STRING) {
        data->element_size = EIGHT_BIT_SIZE;
        data->length = (uint32_t)expr_constant_or(type->length, 0);
    } else if (mcp_usual_class(type).universal_class == UC_DOUBLE_DESCRIPTOR) {
        data->element_size = DOUBLE_SIZE;
    }
}

static struct data_descriptor describe_data(const struct mcp_writer *w,
                                            const struct section *section)
{
    struct job *job = w->job;
    const struct type *type = type_resolve(map_find_pointer(&w->value_arrays, section));
    struct data_descriptor data = unpack_data_descriptor(
        mcp_kept_fields(job, section->attributes, &data_descriptor_layout, 0));
    if (type && !get_value(section->attributes, KEY_element_size))
        describe_elements(&data, type);
    int64_t element_bits = mcp_element_bits(data.element_size), words = words_for(section->size);
    if (!element_bits)
        fail(job, "\"element_size\" must be 0 to 4");
    if (words_for(data.length * element_bits) != words)
        data.length = round_up(words * WORD_BITS, element_bits) / element_bits;
    data.read_only = section->kind == SECTION_CONSTANT;
    data.in_codefile = 1;
    return data;
}

static uint64_t descriptor_for(const struct mcp_writer *w, const struct section *section,
                               int64_t sector)
{
    struct job *job = w->job;
    if (section->kind == SECTION_CODE)
        return pack_locator(job,
                            &(struct locator){get_number(job, section->attributes, KEY_mark, 0),
                                              words_for(section->size), sector});
    struct data_descriptor data = describe_data(w, section);
    data.sector = sector;
    return pack_data_descriptor(job, &data);
}

static void place_segment(struct mcp_writer *w, const struct section *section)
{
    struct job *job = w->job;
    bool code = section->kind == SECTION_CODE;
    mcp_set_subject(job, "section", section->name);
    if (!section->size)
        fail(job, "a segment cannot be empty");
    descriptor_for(w, section, 0); // to refuse an absurd size before making its words
    struct image words = image_new(job, WORD_BITS, words_for(section->size));
    image_paste(job, &words, 0, &section->contents);
    bool paged = !code && get_flag(job, section->attributes, KEY_paged);
    struct segment_place *place = mcp_segment(w, section);
    place->sector = mcp_place(w, &words, section->origin, paged ? IN_PAGES : IN_NEW_SECTOR).sector;
    struct dictionary_cell *cell = map_find_number(&w->cells, place->index);
    cell->entry = (struct dictionary_entry){code ? TAG_CODE : TAG_DESCRIPTOR,
                                            get_number(job, section->attributes, KEY_flags, 0),
                                            descriptor_for(w, section, place->sector)};
}

void mcp_place_segments(struct mcp_writer *w)
{
    EACH (section, w->module->sections)
        if (section->kind != SECTION_TABLE)
            place_segment(w, section);
    const struct expr *entry = w->module->entry;
    w->job->subject = "the entry point";
    if (entry)
        mcp_close_pcw(
            w, w->entry_point,
            mcp_address_in(w, expr_is(entry, EXPR_AT) ? entry->section : NULL, entry->n[0]));
}

struct locator mcp_write_dictionary(struct mcp_writer *w)
{
    struct job *job = w->job;
    job->subject = NULL;
    const struct value *origin = get_record(job, w->module->origin, KEY_segment_dictionary);
    bool flags_first = get_flag(job, origin, KEY_flags_first);
    int64_t count = get_number(job, w->module->attributes, KEY_segment_dictionary_size, 1);
    if (count < 1 || count > SEGMENT_LIMIT)
        fail(job, "\"segment_dictionary_size\" must be 1 to %d", SEGMENT_LIMIT);
    struct image words = mcp_no_words();
    for (int64_t i = 0; i < w->cell_limit; i++) {
        const struct dictionary_cell *cell = map_find_number(&w->cells, i);
        struct dictionary_entry entry = cell ? cell->entry : (struct dictionary_entry){0};
        if (!entry.tag && !entry.flags && !entry.word)
            continue;
        if (flags_first)
            entry = (struct dictionary_entry){entry.flags, entry.tag, entry.word};
        put_dictionary_entry(job, &words, i * dictionary_entry_bits, &entry);
        count = count > i ? count : i + 1;
    }
    int64_t bits = count * dictionary_entry_bits;
    image_extend(job, &words, bits);
    unsigned spare = image_bits(&words) - bits;
    image_put(job, &words, bits, spare, mcp_kept_word(job, origin, KEY_padding) & low_bits(spare));
    return (struct locator){get_number(job, origin, KEY_mark, 0), count,
                            mcp_place(w, &words, origin, IN_NEW_SECTOR).sector};
}
