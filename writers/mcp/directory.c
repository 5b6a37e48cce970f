// The procedure directory in either version, and each procedure's local directory.
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "writers/mcp/writer.h"

#include <inttypes.h>

static const char *name_of(const struct listed *listed)
{
    return listed->scope ? listed->scope->name : listed->symbol->name;
}

static void set_subject(struct job *job, const struct listed *listed)
{
    mcp_set_subject(job, listed->scope ? "procedure" : "symbol", name_of(listed));
}

static void fill_flags(struct job *job, struct listed *listed)
{
    const struct value *record = listed->attributes;
    struct procedure_1 *fields = &listed->fields;
    fields->owns = get_flag(job, record, KEY_owns);
    fields->new_proc = get_flag(job, record, KEY_new_proc);
    fields->critical_block_info = get_flag(job, record, KEY_critical_block_info);
    if (listed->scope)
        return;
    fields->external = listed->symbol->place == PLACE_UNDEFINED;
    fields->message_array = get_flag(job, record, KEY_message_array);
    fields->value_array =
        get_flag(job, record, KEY_value_array) || !(fields->external || fields->message_array);
}

static void fill_level(const struct mcp_writer *w, struct listed *listed)
{
    struct job *job = w->job;
    int64_t around = listed->parent ? listed->parent->fields.nest_level : OUTER_LEVEL;
    int64_t usual = listed->scope ? mcp_usual_level(listed->scope, around) : around;
    // An ELF has lost the attribute, but the program begins in its outer block.
    const struct expr *entry = w->module->entry;
    if (w->module->neutral_only && !listed->parent && expr_is(entry, EXPR_AT) &&
        entry->section == listed->section && entry->n[0] == listed->entry)
        usual = OUTER_LEVEL;
    listed->fields.nest_level = get_number(job, listed->attributes, KEY_nest_level, usual);
    if (listed->parent && listed->fields.nest_level <= around)
        fail(job, "its lexical level is %" PRId64 ", and that of the procedure around it %" PRId64,
             listed->fields.nest_level, around);
    if (listed->fields.nest_level < 0 || listed->fields.nest_level > UINT8_MAX)
        fail(job, "\"nest_level\" is no lexical level");
}

// Returns the entry that states where the procedure begins, if nothing else in the file does.
static struct mcp_entry *fill_segment(struct mcp_writer *w, struct listed *listed)
{
    struct job *job = w->job;
    struct procedure_1 *fields = &listed->fields;
    fields->segment_index = get_number(job, listed->attributes, KEY_segment_index, 0);
    if (!listed->section)
        return NULL;
    if (!listed->scope) {
        fields->segment_index = mcp_segment(w, listed->section)->index;
        return NULL;
    }
    struct code_address address = mcp_address_in(w, listed->section, listed->entry);
    if (mcp_close_pcw(w, fields->segment_index, address))
        return NULL;
    fields->segment_index = address.segment;
    if ((!listed->entry && get_flag(job, listed->attributes, KEY_entry_unknown)) ||
        same_text(get_text(job, listed->origin, KEY_implied_entry, NULL),
                  mcp_address_text(job, address)))
        return NULL;
    const struct value *pointer = get_record(job, listed->attributes, KEY_entry_pointer);
    return mcp_word_leaf(job, SC_FIRST_EXECUTABLE, SLOT_ENTRY_POINT,
                         mcp_kept_pointer(job, pointer, address, fields->nest_level));
}

// Returns false for a procedure that has nothing to list and had no directory.
static bool write_local_directory(struct mcp_writer *w, struct listed *listed,
                                  struct mcp_entry *entry_point)
{
    const struct value *origin = get_record(w->job, listed->origin, KEY_local_directory);
    entry_list contents = mcp_lower_contents(w, listed->scope, entry_point);
    if (!origin && !contents.items[0]->children.count)
        return false;
    set_subject(w->job, listed);
    struct image words = mcp_flatten(w->job, &contents);
    struct place place = mcp_place(w, &words, origin, PACKED);
    listed->fields.disk_segment = place.sector;
    listed->fields.local_word = place.word;
    return true;
}

static void fill_fields(struct mcp_writer *w, struct listed *listed)
{
    struct job *job = w->job;
    set_subject(job, listed);
    fill_flags(job, listed);
    fill_level(w, listed);
    struct mcp_entry *entry_point = fill_segment(w, listed);
    listed->extra_segments = get_list(job, listed->attributes, KEY_extra_segments);
    if (!listed->attributes)
        EACH (section, listed->pieces)
            value_append(job, &listed->extra_segments,
                         value_of_number(job, mcp_segment(w, section)->index));
    if (listed->scope && write_local_directory(w, listed, entry_point))
        return;
    const char *array = get_text(job, listed->attributes, KEY_disk_segment, NULL);
    listed->fields.disk_segment = array ? mcp_segment(w, find_section(w->module, array))->sector
                                        : get_number(job, listed->origin, KEY_disk_segment, 0);
    listed->fields.local_word = get_number(job, listed->origin, KEY_local_word, 0);
}

// Each word has 1 wherever an index is to go.
static struct image packing_for(struct job *job, const struct listed *listed, int64_t version,
                                const struct layout *layout, size_t count)
{
    struct image words = mcp_no_words();
    size_t places = 0;
    const char *key = version ? KEY_extra_segments_1 : KEY_extra_segments_0;
    EACH_ITEM (item, get_list(job, listed->origin, key)) {
        struct extra_segments_0 word = {0};
        mcp_append(job, &words, mcp_parse_word(job, item, key));
        layout_unpack(layout, image_unit(&words, words.count - 1), &word);
        places += !!word.index_0 + !!word.index_1 + !!word.index_2;
    }
    if (places == count)
        return words;
    words.count = 0;
    for (size_t done = 0; done < count; done += SEGMENTS_IN_WORD) {
        struct extra_segments_0 word = {
            .index_0 = 1, .index_1 = done + 1 < count, .index_2 = done + 2 < count};
        mcp_append(job, &words, layout_pack(layout, job, &word));
    }
    return words;
}

static struct image extra_segments(struct job *job, const struct listed *listed, int64_t version)
{
    const struct layout *layout = version ? &extra_segments_1_layout : &extra_segments_0_layout;
    const struct value *indexes = listed->extra_segments;
    struct image words = packing_for(job, listed, version, layout, value_count(indexes));
    struct value *next = value_first(indexes);
    for (size_t i = 0; i < words.count; i++) {
        struct extra_segments_0 word = {0};
        layout_unpack(layout, words.words[i], &word);
        int64_t *fields[SEGMENTS_IN_WORD] = {&word.index_0, &word.index_1, &word.index_2};
        for (size_t j = 0; j < COUNT(fields) && next; j++) {
            if (*fields[j]) {
                *fields[j] = value_expect(job, next, VALUE_NUMBER, KEY_extra_segments)->number;
                next = next->next;
            }
        }
        word.segs_bit = 1;
        words.words[i] = layout_pack(layout, job, &word);
    }
    return words;
}

static void put_head_0(struct job *job, struct image *words, const struct procedure_1 *fields)
{
    struct procedure_0 old = {
        .external = fields->external,
        .owns = fields->owns,
        .disk_segment = fields->disk_segment,
        .new_proc = fields->new_proc,
        .value_array = fields->value_array,
        .local_word = fields->local_word,
        .nest_level = fields->nest_level,
        .message_array = fields->message_array,
        .critical_block_info = fields->critical_block_info,
        .segment_index = fields->segment_index,
    };
    put_procedure_0(job, words, image_bits(words), &old);
}

static void put_head_1(struct job *job, struct image *words, const struct listed *listed,
                       size_t name_words, size_t segment_words)
{
    struct procedure_1 fields = listed->fields;
    fields.entry_size = procedure_1_bits / WORD_BITS + name_words + segment_words;
    fields.segs_bit = (segment_words > 0) != get_flag(job, listed->origin, KEY_segs_bit_is_wrong);
    fields.spare_0 = get_number(job, listed->origin, KEY_spare_0, 0);
    fields.spare_1 = get_number(job, listed->origin, KEY_spare_1, 0);
    if (fields.disk_segment < STATED_DISK_SEGMENTS)
        fields.disk_segment +=
            (uint8_t)get_number(job, listed->origin, KEY_spare_2, 0) * STATED_DISK_SEGMENTS;
    put_procedure_1(job, words, image_bits(words), &fields);
}

static void put_entry(struct job *job, struct image *words, const struct listed *listed,
                      int64_t version)
{
    set_subject(job, listed);
    struct image name = mcp_encode_name(job, STANDARD_FORM, name_of(listed) ? name_of(listed) : "",
                                        listed->attributes, listed->origin);
    name.count = mcp_name_words(STANDARD_FORM, image_unit(&name, 0));
    struct image segments = extra_segments(job, listed, version);
    if (version)
        put_head_1(job, words, listed, name.count, segments.count);
    else
        put_head_0(job, words, &listed->fields);
    image_paste(job, words, image_bits(words), &name);
    image_paste(job, words, image_bits(words), &segments);
}

static int64_t old_position(struct job *job, const struct listed *listed)
{
    return listed ? get_number(job, listed->origin, KEY_position, -1) : -1;
}

// The order shows the nesting. So the old one is kept only if no entry is new or has moved.
static void restore_order(struct mcp_writer *w)
{
    struct listed **ordered = allocate(w->job, w->listed.count, sizeof *ordered);
    EACH (listed, w->listed) {
        uint64_t position = old_position(w->job, listed);
        if (position >= w->listed.count || ordered[position] ||
            get_number(w->job, listed->origin, KEY_inside, -1) !=
                old_position(w->job, listed->parent))
            return;
        ordered[position] = listed;
    }
    w->listed.items = ordered;
    w->listed.room = w->listed.count;
}

struct mcp_entry *mcp_write_directory(struct mcp_writer *w, int64_t *mark)
{
    struct job *job = w->job;
    const struct module *module = w->module;
    job->subject = NULL;
    const char *key = KEY_procedure_directory_version;
    bool too_wide = w->listed.count && w->cell_limit > NARROW_SEGMENT_LIMIT;
    int64_t version = get_number(job, module->attributes, key, too_wide);
    if (version != 0 && version != 1)
        fail(job, "\"%s\" must be 0 or 1", key);
    *mark =
        get_number(job, module->origin, version ? KEY_bindinfo_mark_1 : KEY_bindinfo_mark, version);
    if (!w->listed.count && !get_value(module->attributes, key))
        return NULL;

    EACH (listed, w->listed)
        fill_fields(w, listed);
    restore_order(w);
    struct image words = mcp_no_words();
    EACH (listed, w->listed)
        put_entry(job, &words, listed, version);
    job->subject = "the procedure directory";
    const struct value *origin = get_record(job, module->origin, KEY_procedure_directory);
    mcp_pad(job, &words, origin);
    struct locator locator = {get_number(job, origin, KEY_mark, 0), words.count,
                              mcp_place(w, &words, origin, IN_NEW_SECTOR).sector};
    struct mcp_entry *entry = mcp_word_leaf(job, SC_PROCEDURE_DIRECTORY, SLOT_PROCEDURE_DIRECTORY,
                                            pack_locator(job, &locator));
    bool same_size = get_number(job, origin, KEY_words, -1) == locator.length;
    entry->keyword.count =
        same_size ? get_number(job, origin, KEY_count, locator.length) : locator.length;
    return entry;
}
