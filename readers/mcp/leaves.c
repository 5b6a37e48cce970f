// Entries without a neutral meaning, as records of attributes. Each has the entry's name and its
// contents decoded. If the words are not what the spec describes, or it describes none, they stand
// under "words".
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "readers/mcp/reader.h"

#include <string.h>

struct leaf {
    struct mcp_reader *reader;
    struct job *job;
    const struct mcp_entry *entry;
    struct value *record, *origin;
};

static void set_words(struct leaf *leaf, const char *key, const struct image *words)
{
    struct value *list = NULL;
    for (size_t i = 0; i < words->count; i++)
        value_append(leaf->job, &list, mcp_word_value(leaf->job, image_unit(words, i)));
    set_value(leaf->job, &leaf->record, key, list);
}

static void set_pointers(struct leaf *leaf, const struct image *words)
{
    struct value *list = value_new(leaf->job, VALUE_LIST);
    for (size_t i = 0; i < words->count; i++)
        value_append(leaf->job, &list, mcp_pointer_record(leaf->job, image_unit(words, i)));
    set_value(leaf->job, &leaf->record, KEY_pointers, list);
}

static bool lift_integers(struct leaf *leaf, const struct image *words)
{
    struct value *list = NULL;
    int64_t number = 0;
    if (is_info(leaf->entry, SC_PARAMETER_COUNT) && words->count == 1 &&
        image_unit(words, 0) == pack_operand(leaf->job, &(struct operand){.unknown = 1})) {
        set_flag(leaf->job, &leaf->record, KEY_unknown, true);
        return true;
    }
    for (size_t i = 0; i < words->count; i++) {
        if (!mcp_integer(image_unit(words, i), &number))
            return false;
        value_append(leaf->job, &list, value_of_number(leaf->job, number));
    }
    for (int64_t i = 0; is_info(leaf->entry, SC_MEMORY_MODEL) && mcp_memory_models[i]; i++)
        if (words->count == 1 && number == i)
            set_text(leaf->job, &leaf->record, KEY_memory_model, mcp_memory_models[i]);
    set_value(leaf->job, &leaf->record, words->count == 1 ? KEY_value : KEY_values,
              words->count == 1 ? value_first(list) : list);
    return true;
}

struct value *mcp_couple_list(struct job *job, const struct image *words)
{
    struct value *list = NULL;
    for (size_t i = 0; i < words->count; i++) {
        struct address_couple couple = unpack_address_couple(image_unit(words, i));
        if (couple.spare)
            return NULL;
        value_append(job, &list, value_of_text(job, mcp_couple_text(job, couple)));
    }
    return list;
}

static bool lift_name(struct leaf *leaf, enum name_form form, const struct image *words)
{
    const char *name = mcp_decode_name(leaf->job, form, words, &leaf->record, &leaf->origin);
    set_text(leaf->job, &leaf->record, KEY_name, name);
    return name;
}

static bool lift_simple_name(struct leaf *leaf, const struct image *words)
{
    size_t count = mcp_name_words(SIMPLE_FORM, image_unit(words, 0));
    if (count > words->count)
        return false;
    struct image name = image_slice(words, 0, count);
    struct image rest = image_slice(words, count, words->count - count);
    lift_name(leaf, SIMPLE_FORM, &name);
    set_words(leaf, KEY_type_description, &rest);
    return true;
}

static void lift_message_array(struct leaf *leaf, const struct image *words)
{
    size_t count = leaf->entry->keyword.count;
    struct image pointers = image_slice(words, 0, count);
    struct image name = image_slice(words, count, words->count - count);
    lift_name(leaf, SIMPLE_FORM, &name);
    set_pointers(leaf, &pointers);
}

static bool lift_stack_array(struct leaf *leaf, struct locator locator)
{
    struct mcp_reader *r = leaf->reader;
    struct job *job = leaf->job;
    int64_t at = locator.sector * SECTOR_WORDS;
    if (!locator.length)
        return false;
    if (r->bare || !mcp_take(r, at, locator.length)) {
        add_remark(r->module, "the %s is not in this file", class_of(leaf->entry)->name);
        return false;
    }
    struct value *cells = NULL;
    for (int64_t i = 0; i < locator.length; i++) {
        struct stack_cell cell = get_stack_cell(&r->file, (at + i) * WORD_BITS);
        struct code_address address = {cell.segment, cell.word, cell.syllable};
        struct value *record = NULL;
        set_number(job, &record, KEY_displacement, i);
        if (cell.segment || cell.word || cell.syllable)
            set_text(job, &record, KEY_at, mcp_address_text(job, address));
        cell.segment = cell.word = cell.syllable = 0;
        mcp_keep_fields(job, &record, &stack_cell_layout, pack_stack_cell(job, &cell), 0);
        value_append(job, &cells, record);
    }
    set_value(job, &leaf->record, KEY_cells, cells);
    leaf->origin = mcp_place_origin(job, locator.sector, 0, locator.length);
    r->stack_cells = image_slice(&r->module->reading.image, at, locator.length);
    return true;
}

// A table that is not there can be given only by its place.
static void lift_locator(struct leaf *leaf, struct locator locator)
{
    bool directory = is_info(leaf->entry, SC_PROCEDURE_DIRECTORY);
    set_unusual(leaf->job, &leaf->record, KEY_mark, locator.mark, 0);
    if (is_info(leaf->entry, SC_STACK_ARRAY) && lift_stack_array(leaf, locator))
        return;
    set_number(leaf->job, &leaf->record, KEY_length, locator.length);
    set_number(leaf->job, &leaf->record, KEY_sector, locator.sector);
    if (directory)
        set_unusual(leaf->job, &leaf->record, KEY_count, leaf->entry->keyword.count,
                    locator.length);
}

// Returns false if the words are not what the class describes.
static bool lift_described(struct leaf *leaf, const struct image *words)
{
    const struct mcp_class *class = class_of(leaf->entry);
    struct value *value = NULL;
    switch (class->contents) {
    case CONTENTS_INTEGERS:
        return lift_integers(leaf, words);
    case CONTENTS_FIELDS:
        mcp_keep_fields(leaf->job, &value, class->fields, image_unit(words, 0), 0);
        set_value(leaf->job, &leaf->record, KEY_fields, words->count == 1 ? value : NULL);
        return words->count == 1 && value;
    case CONTENTS_COUPLES:
        value = mcp_couple_list(leaf->job, words);
        set_value(leaf->job, &leaf->record, KEY_address_couples, value);
        return value;
    case CONTENTS_POINTERS:
    case CONTENTS_REFERENCES:
        set_pointers(leaf, words);
        return true;
    case CONTENTS_STANDARD_NAME:
        return lift_name(leaf, STANDARD_FORM, words);
    case CONTENTS_SIMPLE_NAME:
        return lift_simple_name(leaf, words);
    case CONTENTS_LOCATOR:
        if (words->count == 1)
            lift_locator(leaf, unpack_locator(image_unit(words, 0)));
        return words->count == 1;
    case CONTENTS_MESSAGE_ARRAY:
        lift_message_array(leaf, words);
        return true;
    case CONTENTS_PARTS:
    case CONTENTS_GROUPS:
        return mcp_lift_parts(leaf->job, leaf->entry, &leaf->record, &leaf->origin);
    default:
        return false;
    }
}

static void name_entry(struct leaf *leaf)
{
    struct keyword keyword = leaf->entry->keyword;
    const char *name = class_of(leaf->entry)->name;
    set_text(leaf->job, &leaf->record, KEY_entry, name);
    if (name)
        set_flag(leaf->job, &leaf->record, KEY_by_name, is_by_name(keyword.universal_class));
    else
        set_number(leaf->job, &leaf->record, KEY_universal_class, keyword.universal_class);
    if (!name || keyword.universal_class != UC_INFO)
        set_number(leaf->job, &leaf->record, KEY_subclass, keyword.subclass);
}

static void lift_all(struct mcp_reader *r, const entry_list *entries, struct symbol *symbol,
                     bool nested, const char *key, struct value **attributes,
                     struct value **origin);

static struct leaf lift_entry(struct mcp_reader *r, const struct mcp_entry *entry,
                              struct symbol *symbol, bool nested)
{
    struct leaf leaf = {.reader = r, .job = r->job, .entry = entry};
    if (entry->is_raw)
        set_flag(r->job, &leaf.record, KEY_undescribed, true);
    else
        name_entry(&leaf);
    bool references = class_of(entry)->contents == CONTENTS_REFERENCES && !nested;
    if (references && mcp_lift_references(r, entry, symbol, leaf.record))
        return leaf;
    if (entry->is_tree)
        lift_all(r, &entry->children, NULL, true, KEY_entries, &leaf.record, &leaf.origin);
    else if (!lift_described(&leaf, &entry->words))
        set_words(&leaf, KEY_words, &entry->words);
    return leaf;
}

// An entry's origin is filed under its position among the others.
static void lift_all(struct mcp_reader *r, const entry_list *entries, struct symbol *symbol,
                     bool nested, const char *key, struct value **attributes, struct value **origin)
{
    struct value *records = NULL, *origins = NULL;
    int64_t position = 0;
    EACH (entry, *entries) {
        if (entry->slot)
            continue;
        entry->slot = SLOT_OTHER;
        struct leaf leaf = lift_entry(r, entry, symbol, nested);
        value_append(r->job, &records, leaf.record);
        if (leaf.origin) {
            set_number(r->job, &leaf.origin, KEY_position, position);
            value_append(r->job, &origins, leaf.origin);
        }
        position++;
    }
    set_value(r->job, attributes, key, records);
    set_value(r->job, origin, KEY_entries, origins);
}

void mcp_lift_others(struct mcp_reader *r, const entry_list *entries, struct symbol *symbol,
                     const char *key, struct value **attributes, struct value **origin)
{
    lift_all(r, entries, symbol, false, key, attributes, origin);
}

void mcp_keep_order(struct job *job, const entry_list *entries, bool always, struct value **origin)
{
    char *order = allocate(job, entries->count + 1, 1);
    const char *usual = SLOT_ORDER;
    EACH (entry, *entries) {
        order[entry_index] = (char)entry->slot;
        usual = usual ? strchr(usual, (char)entry->slot) : NULL;
    }
    if (always || !usual)
        set_text(job, origin, KEY_order, order);
}
