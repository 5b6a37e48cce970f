// Entries that the model holds as records of attributes. A record names its entry, and gives its
// contents under the keys that the reader uses for that class, or else under "words".
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "ir/spell/names.h"
#include "ir/support/text.h"
#include "writers/mcp/writer.h"

struct leaf {
    struct mcp_writer *w;
    struct job *job;
    const struct value *record, *origin;
    struct mcp_entry *entry;
};

static void append_word(struct leaf *leaf, uint64_t word)
{
    mcp_append(leaf->job, &leaf->entry->words, word);
}

static void append_words(struct leaf *leaf, const char *key)
{
    EACH_ITEM (word, get_list(leaf->job, leaf->record, key))
        append_word(leaf, mcp_parse_word(leaf->job, word, key));
}

static void append_integers(struct leaf *leaf)
{
    struct job *job = leaf->job;
    if (get_flag(job, leaf->record, KEY_unknown))
        append_word(leaf, pack_operand(job, &(struct operand){.unknown = 1}));
    if (get_value(leaf->record, KEY_value))
        append_word(leaf, mcp_integer_word(job, get_number(job, leaf->record, KEY_value, 0)));
    else if (get_value(leaf->record, KEY_memory_model))
        append_word(leaf, mcp_integer_word(
                              job, name_index(mcp_memory_models,
                                              get_text(job, leaf->record, KEY_memory_model, ""))));
    EACH_ITEM (value, get_list(job, leaf->record, KEY_values))
        append_word(leaf, mcp_integer_word(
                              job, value_expect(job, value, VALUE_NUMBER, KEY_values)->number));
}

void mcp_append_couples(struct job *job, struct image *words, const struct value *couples)
{
    EACH_ITEM (text, couples) {
        struct address_couple couple =
            mcp_parse_couple(job, value_expect(job, text, VALUE_TEXT, "an address couple")->text);
        mcp_append(job, words, pack_address_couple(job, &couple));
    }
}

static struct code_address address_of(struct job *job, struct value *record, const char *fallback)
{
    value_expect(job, record, VALUE_RECORD, "a pointer or cell");
    return mcp_parse_address(job, get_text(job, record, KEY_at, fallback));
}

static void append_pointers(struct leaf *leaf)
{
    struct job *job = leaf->job;
    leaf->entry->words = mcp_references_of(leaf->w, leaf->record);
    EACH_ITEM (pointer, get_list(job, leaf->record, KEY_pointers))
        append_word(leaf, mcp_kept_pointer(job, pointer, address_of(job, pointer, ""), 0));
}

static void append_name(struct leaf *leaf, enum name_form form)
{
    struct image name =
        mcp_encode_name(leaf->job, form, get_text(leaf->job, leaf->record, KEY_name, ""),
                        leaf->record, leaf->origin);
    if (form == SIMPLE_FORM)
        name.count = mcp_name_words(form, image_unit(&name, 0));
    image_paste(leaf->job, &leaf->entry->words, image_bits(&leaf->entry->words), &name);
}

// A cell without a displacement follows the one before it.
static struct image stack_array(struct job *job, const struct value *cells)
{
    struct image words = mcp_no_words();
    EACH_ITEM (record, cells) {
        struct code_address at = address_of(job, record, "0:0:0");
        struct stack_cell cell = {.segment = at.segment, .word = at.word, .syllable = at.syllable};
        int64_t displacement = get_number(job, record, KEY_displacement, words.count);
        if (displacement < (int64_t)words.count ||
            displacement > (int64_t)words.count + SEGMENT_LIMIT)
            fail(job, "the displacements of \"cells\" must rise, by at most %d", SEGMENT_LIMIT);
        image_put(job, &words, displacement * WORD_BITS, WORD_BITS,
                  mcp_kept_fields(job, record, &stack_cell_layout, pack_stack_cell(job, &cell)));
    }
    return words;
}

static void append_locator(struct leaf *leaf)
{
    struct job *job = leaf->job;
    struct locator locator = {get_number(job, leaf->record, KEY_mark, 0),
                              get_number(job, leaf->record, KEY_length, 0),
                              get_number(job, leaf->record, KEY_sector, 0)};
    const struct value *cells = get_list(job, leaf->record, KEY_cells);
    if (cells && !leaf->w->whole)
        fail(job, "a bare description has no room for the \"cells\" of an array");
    if (cells) {
        struct image words = stack_array(job, cells);
        locator.length = words.count;
        locator.sector = mcp_place(leaf->w, &words, leaf->origin, IN_NEW_SECTOR).sector;
    }
    leaf->entry->keyword.count = get_number(job, leaf->record, KEY_count, locator.length);
    append_word(leaf, pack_locator(job, &locator));
}

static void append_part(struct leaf *leaf, const struct part *part, struct value *value,
                        const struct value **origin)
{
    struct job *job = leaf->job;
    if (part->form == PART_INTEGER) {
        append_word(
            leaf, mcp_integer_word(job, value_expect(job, value, VALUE_NUMBER, part->key)->number));
    } else if (part->form == PART_COUPLE) {
        struct address_couple couple =
            mcp_parse_couple(job, value_expect(job, value, VALUE_TEXT, part->key)->text);
        append_word(leaf, pack_address_couple(job, &couple));
    } else if (part->form == PART_NAME || part->form == PART_STRING) {
        struct leaf name = {leaf->w, job, value_expect(job, value, VALUE_RECORD, part->key),
                            *origin, leaf->entry};
        append_name(&name, part->form == PART_STRING || get_flag(job, value, KEY_simple_form)
                               ? SIMPLE_FORM
                               : STANDARD_FORM);
        *origin = *origin ? (*origin)->next : NULL;
    } else {
        struct stack_choice choice =
            unpack_stack_choice(mcp_kept_pointer(job, value, address_of(job, value, ""), 0));
        choice.double_stack |= get_flag(job, value, KEY_double_stack);
        append_word(leaf, pack_stack_choice(job, &choice));
    }
}

static void append_parts(struct leaf *leaf, const struct mcp_class *class)
{
    bool repeated = class->contents == CONTENTS_GROUPS;
    const struct value *origin = value_first(get_list(leaf->job, leaf->origin, KEY_entries));
    const struct value *group =
        repeated ? value_first(get_list(leaf->job, leaf->record, KEY_groups)) : leaf->record;
    for (; group; group = repeated ? group->next : NULL)
        for (const struct part *part = class->parts; part->key && get_value(group, part->key);
             part++)
            append_part(leaf, part, get_value(group, part->key), &origin);
}

static void lower_described(struct leaf *leaf, const struct mcp_class *class)
{
    struct job *job = leaf->job;
    struct mcp_entry *entry = leaf->entry;
    switch (class->contents) {
    case CONTENTS_INTEGERS:
        append_integers(leaf);
        break;
    case CONTENTS_FIELDS:
        if (get_value(leaf->record, KEY_fields))
            append_word(leaf, mcp_kept_fields(job, get_record(job, leaf->record, KEY_fields),
                                              class->fields, 0));
        break;
    case CONTENTS_COUPLES:
        mcp_append_couples(job, &entry->words, get_list(job, leaf->record, KEY_address_couples));
        break;
    case CONTENTS_POINTERS:
    case CONTENTS_REFERENCES:
        append_pointers(leaf);
        break;
    case CONTENTS_STANDARD_NAME:
    case CONTENTS_SIMPLE_NAME:
        if (get_value(leaf->record, KEY_name))
            append_name(leaf,
                        class->contents == CONTENTS_SIMPLE_NAME ? SIMPLE_FORM : STANDARD_FORM);
        append_words(leaf, KEY_type_description);
        break;
    case CONTENTS_LOCATOR:
        if (class->length == LENGTH_1 || get_value(leaf->record, KEY_length) ||
            get_value(leaf->record, KEY_cells))
            append_locator(leaf);
        break;
    case CONTENTS_MESSAGE_ARRAY:
        append_pointers(leaf);
        entry->keyword.count = entry->words.count;
        append_name(leaf, SIMPLE_FORM);
        break;
    case CONTENTS_PARTS:
    case CONTENTS_GROUPS:
        append_parts(leaf, class);
        break;
    default:
        entry->is_tree = class->contents == CONTENTS_TREE || get_value(leaf->record, KEY_entries);
        mcp_lower_others(leaf->w, leaf->record, KEY_entries, leaf->origin, &entry->children);
    }
}

static struct keyword keyword_of(struct job *job, const struct value *record)
{
    struct keyword keyword = {.universal_class = get_number(job, record, KEY_universal_class, -1)};
    const char *name = get_text(job, record, KEY_entry, NULL);
    if (name && !mcp_class_named(name, &keyword))
        fail(job, "BindInfo has no entry called \"%s\"", printable(job, name));
    if (keyword.universal_class < 0)
        fail(job,
             "an entry needs its name as \"entry\", or a \"universal_class\" and a \"subclass\"");
    if (!keyword.subclass)
        keyword.subclass = get_number(job, record, KEY_subclass, 0);
    if (get_flag(job, record, KEY_by_name))
        keyword.universal_class |= UC_BY_NAME;
    return keyword;
}

static struct mcp_entry *lower_entry(struct mcp_writer *w, const struct value *record,
                                     const struct value *origin)
{
    struct leaf leaf = {w, w->job, record, origin, mcp_leaf(w->job, 0, SLOT_OTHER, mcp_no_words())};
    leaf.entry->is_raw = get_flag(w->job, record, KEY_undescribed);
    if (!leaf.entry->is_raw)
        leaf.entry->keyword = keyword_of(w->job, record);
    const struct mcp_class *class = class_of(leaf.entry);
    if (!get_value(record, KEY_words))
        lower_described(&leaf, class);
    else if (class->length == LENGTH_N || class->length == LENGTH_N_IS_1)
        append_words(&leaf, KEY_words);
    else
        fail(w->job, "the entry \"%s\" cannot be given as \"words\"", class->name);
    return leaf.entry;
}

void mcp_lower_others(struct mcp_writer *w, const struct value *attributes, const char *key,
                      const struct value *origin, entry_list *entries)
{
    struct job *job = w->job;
    const struct value *next_origin = value_first(get_list(job, origin, KEY_entries));
    int64_t position = 0;
    descend(job, "entries");
    EACH_ITEM (record, get_list(job, attributes, key)) {
        bool has_origin = get_number(job, next_origin, KEY_position, -1) == position++;
        value_expect(job, record, VALUE_RECORD, "an entry");
        APPEND(job, *entries, lower_entry(w, record, has_origin ? next_origin : NULL));
        if (has_origin)
            next_origin = next_origin->next;
    }
    ascend(job);
}
