// The layout. Every record goes where its origin says. If one has no origin, or would overwrite
// another, all are placed afresh, one after another around the residue, which never moves.
// Sizes do not depend on places, so a first pass finds the places and a second fills them in.
#include "formats/multics-1966/keys.h"
#include "formats/multics/characters.h"
#include "formats/multics/clock.h"
#include "formats/multics/unexpected_fields.h"
#include "writers/multics-1966/writer.h"
#include "writers/writers.h"

#include <string.h>

struct table {
    struct job *job;
    const struct module *module;
    node_list nodes;
    const struct value *full_header; // the attribute, if it has one
    bool kept, clashed;

    // Made anew in each pass.
    struct image words;
    bool *taken;
    int64_t next;
};

static void store(struct table *t, int64_t at, const struct image *words)
{
    if (at + (int64_t)words->count > SEGMENT_WORDS)
        fail(t->job, "the table needs more than the %d words of a segment", SEGMENT_WORDS);
    for (size_t i = 0; i < words->count; i++) {
        t->clashed |= t->taken[at + i] && t->words.words[at + i] != words->words[i];
        t->taken[at + i] = true;
        image_put(t->job, &t->words, WORDS(at + i), WORD, words->words[i]);
    }
}

static int64_t find_room(struct table *t, int64_t count)
{
    int64_t at = t->next;
    for (int64_t word = at; word < at + count && word < SEGMENT_WORDS; word++)
        if (t->taken[word])
            at = word + 1;
    t->next = at + count;
    return at;
}

static int64_t place(struct table *t, int64_t count, const struct value *origin, const char *key)
{
    if (!t->kept)
        return find_room(t, count);
    int64_t at = get_number(t->job, origin, key, -1);
    bool sound = WORDS(at) >= table_header_bits && at + count <= SEGMENT_WORDS;
    t->clashed |= !sound;
    return sound ? at : 0;
}

static int64_t emit(struct table *t, const struct image *words, const struct value *origin,
                    const char *key)
{
    if (!words->count)
        return 0;
    int64_t at = place(t, (int64_t)words->count, origin, key);
    if (!t->clashed)
        store(t, at, words);
    return at;
}

// Gives its offset and length in bits.
static struct file_name emit_text(struct table *t, const char *text, const struct value *origin,
                                  const char *key)
{
    struct image words = {.unit_bits = WORD};
    int64_t count = character_count(text);
    origin = get_record(t->job, origin, key);
    bool counted =
        count && (t->kept ? get_flag(t->job, origin, KEY_counted) : t->full_header != NULL);
    int64_t lead = counted ? BYTE : 0, end = lead + count * BYTE;
    if (counted)
        words = encode_acc(t->job, text);
    else
        encode_characters(t->job, &words, 0, text, count);
    if (t->kept)
        image_put(t->job, &words, end, image_bits(&words) - end,
                  get_number(t->job, origin, KEY_fill, 0));
    return (struct file_name){WORDS(emit(t, &words, origin, KEY_at)) + lead, 0, count * BYTE};
}

static struct halves emit_attribute(struct table *t, const char *key)
{
    struct image words = {.unit_bits = WORD};
    EACH_ITEM (item, get_list(t->job, t->module->attributes, key))
        put_word(t->job, &words, image_bits(&words),
                 &(struct word){value_expect(t->job, item, VALUE_NUMBER, key)->number});
    return (struct halves){emit(t, &words, t->module->origin, key), (int64_t)words.count};
}

static int64_t emit_files(struct table *t, const struct unit *unit)
{
    struct image list = {.unit_bits = WORD};
    EACH (file, unit->files) {
        struct file_name name = emit_text(t, file->path, file->origin, KEY_path);
        if (t->kept)
            restore_oddities(t->job, file->origin, &file_name_layout, &name);
        put_file_name(t->job, &list, image_bits(&list), &name);
    }
    return emit(t, &list, t->module->origin, KEY_files);
}

static struct image information_block(const struct table *t, const struct node *node)
{
    struct job *job = t->job;
    struct image block = {.unit_bits = WORD};
    struct symbol_address address = node->address;
    int64_t length = character_count(node->name), at = name_size_bits + length * BYTE;
    if (address.address_type == NO_ADDRESS && t->kept)
        address.address = get_number(job, node->origin, KEY_address, 0);
    put_name_size(job, &block, 0, &(struct name_size){length});
    encode_characters(job, &block, name_size_bits, node->name, length);
    put_symbol_address(job, &block, at, &address);
    at += symbol_address_bits;
    const char *rest = get_text(job, node->attributes, KEY_rest, "");
    if (rest[strspn(rest, "01234567")])
        fail(job, "the attribute \"rest\" must be octal digits");
    for (; *rest; rest++, at += OCTAL_DIGIT)
        image_put(job, &block, at, OCTAL_DIGIT, *rest - '0');
    int64_t words = t->kept ? get_number(job, node->origin, KEY_words, 0) : 0;
    if (words > 0 && words < SEGMENT_WORDS)
        image_extend(job, &block, WORDS(words));
    return block;
}

static void emit_node(struct table *t, const struct node *node)
{
    struct job *job = t->job;
    struct image words = {.unit_bits = WORD}, block = information_block(t, node);
    int64_t back = node->father ? node->father->at
                   : t->kept    ? get_number(job, node->origin, KEY_back_pointer, 0)
                                : 0;
    put_table_node(job, &words, 0,
                   &(struct table_node){back, node->slots.count, node->information, block.count});
    for (size_t i = 0; i < node->slots.count; i++) {
        struct slot slot = node->slots.items[i];
        put_typed_pointer(job, &words, image_bits(&words),
                          &(struct typed_pointer){slot.target ? slot.target->at : 0, slot.type});
    }
    store(t, node->at, &words);
    store(t, node->information, &block);
}

static void emit_nodes(struct table *t)
{
    int64_t total = 0;
    EACH (node, t->nodes) {
        t->job->subject = node->name;
        int64_t words = table_node_bits / WORD + (int64_t)node->slots.count;
        int64_t information = (int64_t)information_block(t, node).count;
        node->at = place(t, words, node->origin, KEY_at);
        node->information = place(t, information, node->origin, KEY_information);
        // Stale origins could ask for any number of long blocks in one place.
        t->clashed |= t->kept && (total += words + information) > 2 * SEGMENT_WORDS;
        if (t->clashed)
            break;
        if (t->next > SEGMENT_WORDS)
            fail(t->job, "the table needs more than the %d words of a segment", SEGMENT_WORDS);
    }
    EACH (node, t->nodes) {
        t->job->subject = node->name;
        if (!t->clashed)
            emit_node(t, node);
    }
    t->job->subject = NULL;
}

static void describe_translation(struct table *t, struct table_header *h)
{
    struct job *job = t->job;
    const struct module *module = t->module;
    const struct unit *unit = module->units.count ? module->units.items[0] : NULL;
    struct provenance p =
        unit && !module->provenance.translator ? unit->provenance : module->provenance;
    if (!p.translator && !get_flag(job, module->origin, KEY_no_translator))
        p.translator = "objlift"; // without a name, the table would not be recognised
    struct file_name name = emit_text(t, p.translator, module->origin, KEY_translator);
    struct file_name version = emit_text(t, p.version, module->origin, KEY_version);
    struct clock made =
        encode_clock(job, get_text(job, module->attributes, KEY_translator_date, NULL));
    struct clock run = encode_clock(job, p.date);
    *h = (struct table_header){
        .translator_offset = name.path_offset,
        .translator_length = name.path_length,
        .version_offset = version.path_offset,
        .version_length = version.path_length,
        .translator_date_1 = made.high,
        .translator_date_2 = made.low,
        .translation_date_1 = run.high,
        .translation_date_2 = run.low,
        .files = unit ? emit_files(t, unit) : 0,
        .file_count = unit ? (int64_t)unit->files.count : 0,
    };
}

static void store_residue(struct table *t)
{
    EACH (residue, t->module->residue) {
        if (same_text(residue->area, BEFORE_TABLE) || same_text(residue->area, AFTER_TABLE))
            continue;
        if (residue->offset < table_header_bits || residue->offset % WORD)
            fail(t->job, "residue must begin on a word after the header");
        store(t, residue->offset / WORD, &residue->contents);
    }
    t->clashed = false;
}

static void complete_header(struct table *t, struct file_name program)
{
    struct old_header header;
    layout_decode(&old_header_layout, &t->words, 0, &header);
    if (header.next_header || header.bind_indicator)
        fail(t->job, "a full header has no place for a dope vector");
    header.program_offset = program.path_offset;
    header.program_code = STRING_CODE;
    header.program_length = program.path_length;
    restore_oddities(t->job, t->full_header, &old_header_layout, &header);
    put_old_header(t->job, &t->words, 0, &header);
}

// Puts the table back into the object that held it, whose map has no room for another length.
static void surround(struct table *t)
{
    size_t count = t->words.count;
    EACH (residue, t->module->residue) {
        bool before = same_text(residue->area, BEFORE_TABLE);
        if (!before && !same_text(residue->area, AFTER_TABLE))
            continue;
        if ((int64_t)count != get_number(t->job, t->module->origin, KEY_length, -1))
            fail(t->job, "the table lies inside an object, and cannot be laid out afresh there");
        struct image whole = image_copy(t->job, before ? &residue->contents : &t->words);
        image_paste(t->job, &whole, image_bits(&whole), before ? &t->words : &residue->contents);
        t->words = whole;
    }
}

// The extension comes last, so that nothing follows what the escape pointer leads to.
static void lay_out(struct table *t)
{
    struct job *job = t->job;
    t->words = image_new(job, WORD, table_header_bits / WORD);
    t->taken = allocate(job, SEGMENT_WORDS, sizeof *t->taken);
    t->next = (t->full_header ? old_header_bits : table_header_bits) / WORD;
    store_residue(t);
    struct table_header header;
    describe_translation(t, &header);
    struct halves dope = emit_attribute(t, KEY_dope_vector);
    struct file_name program = emit_text(t, get_text(job, t->full_header, KEY_program, NULL),
                                         t->module->origin, KEY_program);
    emit_nodes(t);
    header.dope_vector = dope.upper;
    header.dope_words = dope.lower;
    header.root = t->nodes.count ? t->nodes.items[0]->at : 0;
    header.translator_code = header.version_code = t->full_header ? STRING_CODE : 0;
    t->next = (int64_t)t->words.count;
    header.escape = emit_attribute(t, KEY_extension).upper;
    int64_t length = get_number(job, t->module->origin, KEY_length, 0);
    if (t->kept)
        restore_oddities(job, t->module->origin, &table_header_layout, &header);
    if (t->kept && length > 0 && length <= SEGMENT_WORDS)
        image_extend(job, &t->words, WORDS(length));
    put_table_header(job, &t->words, 0, &header);
    if (t->full_header)
        complete_header(t, program);
}

struct bytes write_multics_1966(const struct module *module, const struct write_options *options)
{
    struct table t = {module->job, module, plan_table_nodes(module),
                      get_record(module->job, module->attributes, KEY_full_header), .kept = true};
    if (get_flag(t.job, module->attributes, KEY_no_root) && t.nodes.count == 1)
        t.nodes.count = 0;
    EACH (section, module->sections)
        if (section->contents.count)
            warn(t.job, "a 1966 table holds no code or data, so the contents of %s are left out",
                 section->name);
    lay_out(&t);
    if (t.clashed) {
        t.kept = false;
        lay_out(&t);
    }
    surround(&t);
    return host_encode(t.job, &t.words, options->encoding, module->origin);
}
