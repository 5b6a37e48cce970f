// The header, and the nodes from the root down. A pointer is a branch if the back pointer of its
// target leads back, and it is the first to reach that target. So branches cannot form a cycle.
#include "formats/multics-1966/keys.h"
#include "formats/multics/characters.h"
#include "formats/multics/clock.h"
#include "formats/multics/unexpected_fields.h"
#include "ir/support/buffer.h"
#include "readers/multics-1966/reader.h"
#include "readers/readers.h"

#include <inttypes.h>

struct table {
    struct job *job;
    struct module *module;
    struct cursor file;
    struct map by_place;
    entry_list entries, trees;
    int64_t bits_read;
};

// A few records may be shared, but without a limit a small file could be read any number of times.
static void count_bits(struct table *t, int64_t at, int64_t size, const char *what)
{
    t->bits_read += size;
    if (t->bits_read > 2 * t->file.size)
        cursor_fail(&t->file, at, what, "it overlaps other records");
}

static struct image take_words(struct table *t, int64_t at, int64_t size, const char *what)
{
    if (at < table_header_bits || at % WORD)
        cursor_fail(&t->file, at, what, "does not begin on a word after the header");
    struct image words = cursor_take(&t->file, at, round_up(size, WORD), what);
    count_bits(t, at, image_bits(&words), what);
    return words;
}

// Sets `key` of the origin to its place and padding. An empty string is none.
static const char *read_text_at(struct table *t, int64_t at, int64_t length, const char *what,
                                struct value **origin, const char *key)
{
    if (!length)
        return NULL;
    if (length % BYTE)
        cursor_fail(&t->file, at, what, "its length is not a whole number of characters");
    int64_t lead = at % WORD == BYTE ? BYTE : 0, end = lead + length;
    struct image words = take_words(t, at - lead, end, what);
    if (lead && (int64_t)image_get(&words, 0, BYTE) != length / BYTE)
        cursor_fail(&t->file, at, what, "the byte before it is not its length");
    struct value *place = NULL;
    set_flag(t->job, &place, KEY_counted, lead);
    set_number(t->job, &place, KEY_at, at / WORD);
    set_unusual(t->job, &place, KEY_fill, (int64_t)image_get(&words, end, image_bits(&words) - end),
                0);
    set_value(t->job, origin, key, place);
    return decode_characters(t->job, &words, lead, length / BYTE);
}

// In octal, three digits to a byte, up to the last byte that is not zero.
static const char *rest_of_block(struct job *job, const struct image *block, int64_t at)
{
    struct buffer digits = {.job = job};
    int64_t end = image_bits(block);
    while (end > at && !image_get(block, end - BYTE, BYTE))
        end -= BYTE;
    for (; at < end; at += BYTE)
        buffer_printf(&digits, "%03" PRIo64, image_get(block, at, BYTE));
    return digits.size ? buffer_text(&digits) : NULL;
}

static void read_information(struct table *t, struct entry *entry, struct table_node node)
{
    struct job *job = t->job;
    const char *what = name_size_layout.name;
    int64_t at = WORDS(node.information);
    struct image block = take_words(t, at, WORDS(node.information_words), what);
    int64_t length = (int64_t)image_get(&block, 0, name_size_bits);
    int64_t address_at = name_size_bits + length * BYTE, end = address_at + symbol_address_bits;
    if (end > image_bits(&block))
        cursor_fail(&t->file, at, what, "is too short for its name and address");
    entry->name = length ? decode_characters(job, &block, name_size_bits, length) : NULL;
    layout_decode(&symbol_address_layout, &block, address_at, &entry->address);
    const char *rest = rest_of_block(job, &block, end);
    set_text(job, &entry->attributes, KEY_rest, rest);
    set_number(job, &entry->origin, KEY_information, node.information);
    set_unusual(job, &entry->origin, KEY_words, node.information_words,
                round_up(end + character_count(rest) * OCTAL_DIGIT, WORD) / WORD);
    if (entry->address.address_type == NO_ADDRESS)
        set_unusual(job, &entry->origin, KEY_address, entry->address.address, 0);
}

static struct table_node peek_node(struct table *t, int64_t at)
{
    if (WORDS(at) < table_header_bits)
        cursor_fail(&t->file, WORDS(at), table_node_layout.name, "lies inside the header");
    return peek_table_node(&t->file, WORDS(at));
}

static struct entry *read_entry(struct table *t, int64_t at, int64_t father)
{
    struct job *job = t->job;
    descend(job, "branches");
    struct table_node node = peek_node(t, at);
    int64_t size = table_node_bits + node.pointer_count * typed_pointer_bits;
    cursor_require(&t->file, WORDS(at), size, table_node_layout.name);
    count_bits(t, WORDS(at), size, table_node_layout.name);
    get_table_node(&t->file, WORDS(at));
    struct entry *entry = SCRATCH(job, struct entry);
    entry->at = at;
    map_set_number(&t->by_place, at, entry);
    APPEND(job, t->entries, entry);
    set_number(job, &entry->origin, KEY_at, at);
    set_unusual(job, &entry->origin, KEY_back_pointer, node.back_pointer, father);
    read_information(t, entry, node);
    for (int64_t slot = 0; slot < node.pointer_count; slot++) {
        struct typed_pointer p =
            get_typed_pointer(&t->file, WORDS(at) + table_node_bits + slot * typed_pointer_bits);
        if (p.pointer && !map_find_number(&t->by_place, p.pointer) &&
            peek_node(t, p.pointer).back_pointer == at) {
            struct entry *branch = read_entry(t, p.pointer, at);
            set_unusual(job, &branch->attributes, KEY_pointer_type, p.pointer_type, 0);
            set_number(job, &branch->origin, KEY_slot, slot);
            APPEND(job, entry->branches, branch);
        } else {
            struct link *link = NEW(job, struct link);
            link->pointer = p;
            APPEND(job, entry->links, link);
        }
    }
    ascend(job);
    return entry;
}

// A link may lead to a node that no branch does. That one begins a tree of its own.
static void follow_links(struct table *t)
{
    EACH (entry, t->entries)
        EACH (link, entry->links) {
            if (!link->pointer.pointer)
                continue;
            if (!(link->target = map_find_number(&t->by_place, link->pointer.pointer))) {
                link->target = read_entry(t, link->pointer.pointer, 0);
                set_flag(t->job, &link->target->attributes, KEY_detached, true);
                APPEND(t->job, t->trees, link->target);
            }
            link->target->linked_to = true;
        }
}

static void read_files(struct table *t, struct unit *unit, const struct table_header *h)
{
    if (!h->file_count || !h->files)
        return;
    take_words(t, WORDS(h->files), h->file_count * file_name_bits, "list of source files");
    set_number(t->job, &t->module->origin, KEY_files, h->files);
    for (int64_t i = 0; i < h->file_count; i++) {
        struct file_name name = get_file_name(&t->file, WORDS(h->files) + i * file_name_bits);
        struct source_file *file = add_file(t->job, unit, "");
        const char *path = read_text_at(t, name.path_offset, name.path_length,
                                        file_name_layout.name, &file->origin, KEY_path);
        file->path = path ? path : "";
        note_oddities(t->job, &file->origin, &file_name_layout, &name,
                      &(struct file_name){path ? name.path_offset : 0, 0, name.path_length});
    }
}

static void keep_words(struct table *t, int64_t at, int64_t count, const char *what,
                       const char *key)
{
    if (!count)
        return;
    struct image words = take_words(t, WORDS(at), WORDS(count), what);
    struct value *list = NULL;
    for (size_t i = 0; i < words.count; i++)
        value_append(t->job, &list, value_of_number(t->job, (int64_t)words.words[i]));
    set_value(t->job, &t->module->attributes, key, list);
    set_number(t->job, &t->module->origin, key, at);
}

// Nothing gives the length of what the escape pointer leads to: it ends where something else
// begins.
static int64_t extension_words(const struct table *t, int64_t at)
{
    const struct image *words = &t->module->reading.image;
    const bool *claimed = claimed_units(t->module);
    int64_t count = 0;
    for (int64_t word = at; word < (int64_t)words->count && !claimed[word]; word++)
        if (words->words[word])
            count = word - at + 1;
    return count;
}

static const char *read_clock(struct job *job, int64_t *high, int64_t *low)
{
    const char *date = decode_clock(job, (struct clock){*high, *low});
    if (!date)
        *high = *low = 0;
    return date;
}

// Turns `h` into what the writer would work out.
static void read_provenance(struct table *t, struct table_header *h)
{
    struct module *module = t->module;
    struct provenance *p = &module->provenance;
    p->translator = read_text_at(t, h->translator_offset, h->translator_length, "translator's name",
                                 &module->origin, KEY_translator);
    p->version = read_text_at(t, h->version_offset, h->version_length, "translator's version",
                              &module->origin, KEY_version);
    p->date = read_clock(t->job, &h->translation_date_1, &h->translation_date_2);
    set_text(t->job, &module->attributes, KEY_translator_date,
             read_clock(t->job, &h->translator_date_1, &h->translator_date_2));
    set_flag(t->job, &module->origin, KEY_no_translator, !p->translator);
    h->translator_offset *= p->translator != NULL;
    h->version_offset *= p->version != NULL;
    h->translator_code = h->version_code =
        get_value(module->attributes, KEY_full_header) ? STRING_CODE : 0;
}

// The words of a real header that the paper's does not have.
static void read_full_header(struct table *t)
{
    struct job *job = t->job;
    struct old_header header = get_old_header(&t->file, 0), usual = header;
    struct value *facts = value_new(job, VALUE_RECORD);
    const char *program = read_text_at(t, header.program_offset, header.program_length,
                                       "program's name", &t->module->origin, KEY_program);
    set_text(job, &facts, KEY_program, program);
    usual.next_header = usual.bind_indicator = usual.text_size = usual.link_size = 0;
    usual.program_code = STRING_CODE;
    usual.program_offset *= program != NULL;
    note_oddities(job, &facts, &old_header_layout, &header, &usual);
    set_value(job, &t->module->attributes, KEY_full_header, facts);
}

// Of an object older than the standard format, the symbol section. The rest is kept as residue.
static struct image find_table(struct module *module, struct image words)
{
    size_t last = words.count;
    while (last && !words.words[last - 1])
        last--;
    if (!last || !has_old_map(&words, last - 1))
        return words;
    struct old_map map;
    layout_decode(&old_map_layout, &words, WORDS(words.words[last - 1]), &map);
    size_t first = map.symbol_offset, end = first + map.symbol_bits / WORD;
    if (end >= last)
        fail(module->job, "the object's symbol section runs past its end");
    add_residue(module, BEFORE_TABLE, 0, image_slice(&words, 0, first));
    add_residue(module, AFTER_TABLE, 0, image_slice(&words, end, words.count - end));
    return image_slice(&words, first, end - first);
}

struct module *read_multics_1966(struct job *job, struct bytes file,
                                 const struct read_options *options)
{
    (void)options;
    struct module *module = module_new(job, "multics-1966", &multics_machine);
    struct image words = host_decode(job, file, table_encoding(file), &module->origin);
    if (words.count > SEGMENT_WORDS)
        fail(job, "has %zu words, and a segment holds %d", words.count, SEGMENT_WORDS);
    struct table t = {job, module, cursor_open(module, find_table(module, words)),
                      .by_place.job = job};
    module->reading.table_bits = image_bits(&words);
    words = module->reading.image;
    struct table_header header = get_table_header(&t.file, 0), usual = header;
    struct unit *unit = add_unit(module, NULL);
    if (header.translator_code == STRING_CODE) {
        read_full_header(&t);
        header.dope_vector = header.dope_words = usual.dope_vector = usual.dope_words = 0;
    }
    read_provenance(&t, &usual);
    unit->provenance = module->provenance;
    read_files(&t, unit, &header);
    keep_words(&t, header.dope_vector, header.dope_words, "dope vector", KEY_dope_vector);
    bool rooted = header.root || header.translator_code != STRING_CODE;
    if (rooted)
        APPEND(job, t.trees, read_entry(&t, header.root, 0));
    set_flag(job, &module->attributes, KEY_no_root, !rooted);
    follow_links(&t);
    int64_t extension = extension_words(&t, header.escape);
    keep_words(&t, header.escape, extension, KEY_extension, KEY_extension);
    usual.files *= header.file_count > 0;
    usual.file_count *= header.files > 0;
    usual.dope_vector *= header.dope_words > 0;
    usual.escape *= extension > 0;
    note_oddities(job, &module->origin, &table_header_layout, &header, &usual);
    set_number(job, &module->origin, KEY_length, (int64_t)words.count);

    if (rooted)
        add_table_scopes(module, unit, &t.trees, &t.entries);
    else
        module->name = unit->name =
            get_text(job, get_value(module->attributes, KEY_full_header), KEY_program, NULL);
    cursor_residue(&t.file, claimed_units(module), "table", NULL);
    add_remark(module, "%zu words, %zu nodes; the layout is a reconstruction", words.count,
               t.entries.count);
    add_remark(module, GUESSED_FIELDS);
    add_remark(module, LATER_FIELDS);
    return module;
}
