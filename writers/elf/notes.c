// The notes, which hold the facts of the module and of each unit, and the embedded original.
#include "formats/elf/die.h"
#include "formats/elf/seal.h"
#include "formats/fixity.h"
#include "writers/elf/writer.h"

#include <libdeflate.h>

// Higher levels take several times as long, and save little on object code.
enum { NOTE_ALIGNMENT = 4, COMPRESSION_LEVEL = 1 };

static void set_provenance(struct job *job, struct value **facts, const struct provenance *from)
{
    set_text(job, facts, "translator", from->translator);
    set_text(job, facts, "version", from->version);
    set_text(job, facts, "date", from->date);
    set_text(job, facts, "user", from->user);
    set_text(job, facts, "options", from->options);
}

// The model's record may stand in no second container, so this sets a copy of its head.
static void set_attributes(struct job *job, struct value **facts, const struct value *attributes)
{
    if (!attributes)
        return;
    struct value *head = NEW(job, struct value);
    *head = *attributes;
    set_value(job, facts, "attributes", head);
}

// Program headers count whole cells.
static void set_segment_differences(struct elf_writer *w)
{
    struct value *list = NULL;
    bool any = false;
    EACH (segment, w->module->segments) {
        struct value *facts = value_new(w->job, VALUE_RECORD);
        int64_t whole = round_up(segment->size, w->machine->unit_bits);
        set_unusual(w->job, &facts, "bit", bit_in_unit(w->machine, segment->address), 0);
        set_unusual(w->job, &facts, "spare", whole - segment->size, 0);
        any |= facts->first != NULL;
        value_append(w->job, &list, facts);
    }
    set_value(w->job, &w->module_facts, "segments", any ? list : NULL);
}

void begin_notes(struct elf_writer *w)
{
    struct job *job = w->job;
    const struct module *module = w->module;
    set_text(job, &w->module_facts, "module", module->name);
    set_text(job, &w->module_facts, "format", module->format);
    set_text(job, &w->module_facts, "machine", module->machine->name);
    set_provenance(job, &w->module_facts, &module->provenance);
    set_attributes(job, &w->module_facts, module->attributes);
    set_segment_differences(w);
    w->unit_facts = allocate(job, module->units.count, sizeof *w->unit_facts);
    EACH (unit, module->units) {
        struct value **facts = &w->unit_facts[unit_index];
        *facts = value_new(job, VALUE_RECORD);
        set_text(job, facts, "unit", unit->name);
        set_provenance(job, facts, &unit->provenance);
        set_attributes(job, facts, unit->attributes);
    }
}

static void add_note(struct buffer *notes, enum note_type type, const struct value *facts)
{
    struct bytes lines = facts_lines(notes->job, facts);
    put_fixed(notes, sizeof NOTE_OWNER, sizeof(GElf_Word));
    put_fixed(notes, lines.size, sizeof(GElf_Word));
    put_fixed(notes, type, sizeof(GElf_Word));
    buffer_add(notes, NOTE_OWNER, sizeof NOTE_OWNER);
    _Static_assert(sizeof NOTE_OWNER % NOTE_ALIGNMENT == 0, "the owner needs no padding");
    buffer_add(notes, lines.data, lines.size);
    buffer_extend(notes, round_up(lines.size, NOTE_ALIGNMENT) - lines.size);
}

static void add_gzip(struct buffer *stream, struct bytes plain)
{
    size_t room = libdeflate_gzip_compress_bound(NULL, plain.size);
    uint8_t *end = buffer_extend_unset(stream, room);
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(COMPRESSION_LEVEL);
    if (!compressor)
        fail(stream->job, "out of memory");
    stream->size -= room - libdeflate_gzip_compress(compressor, plain.data, plain.size, end, room);
    libdeflate_free_compressor(compressor);
}

// Their streams follow one another, in the order of their notes.
static void embed_companions(struct elf_writer *w, struct buffer *notes, const companion_list *list)
{
    struct buffer streams = {.job = w->job};
    EACH (companion, *list) {
        size_t start = streams.size;
        add_gzip(&streams, companion->text);
        struct value *facts = NULL;
        set_text(w->job, &facts, "companion", companion->name);
        set_number(w->job, &facts, "unit", companion->unit);
        set_number(w->job, &facts, "stream_size", streams.size - start);
        add_note(notes, NOTE_COMPANION, facts);
    }
    if (list->count)
        add_private(&w->out, COMPANIONS_SECTION, SHT_PROGBITS, buffer_bytes(&streams));
}

static struct value *embed_original(struct elf_writer *w, const struct original *original)
{
    struct buffer compressed = {.job = w->job};
    add_gzip(&compressed, original->bytes);
    struct bytes stream = buffer_bytes(&compressed);
    add_private(&w->out, ORIGINAL_SECTION, SHT_PROGBITS, stream);
    struct value *facts = NULL;
    set_text(w->job, &facts, "original", original->name);
    set_text(w->job, &facts, "format", original->format);
    set_number(w->job, &facts, "size", original->bytes.size);
    set_text(w->job, &facts, "sha256",
             original->sha256 ? original->sha256 : sha256_text(w->job, original->bytes));
    set_number(w->job, &facts, "stream_crc32", libdeflate_crc32(0, stream.data, stream.size));
    EACH_ITEM (setting, original->settings)
        set_number(w->job, &facts, setting->key, setting->number);
    struct value *renamed = NULL;
    for (size_t i = 0; i < original->renaming_count; i++) {
        struct value *pair = NULL;
        set_text(w->job, &pair, "old", original->renamings[i].old_name);
        set_text(w->job, &pair, "new", original->renamings[i].new_name);
        value_append(w->job, &renamed, pair);
    }
    set_value(w->job, &facts, "renamed", renamed);
    return facts;
}

void write_notes(struct elf_writer *w, const struct original *original)
{
    struct buffer notes = {.job = w->job};
    struct value *layout = NULL;
    set_number(w->job, &layout, "layout", LAYOUT_VERSION);
    set_number(w->job, &layout, "edition", EDITION);
    set_text(w->job, &layout, SEAL_KEY, BLANK_SEAL);
    add_note(&notes, NOTE_LAYOUT, layout);
    add_note(&notes, NOTE_MODULE, w->module_facts);
    if (original)
        add_note(&notes, NOTE_ORIGINAL, embed_original(w, original));
    for (size_t i = 0; i < w->module->units.count; i++)
        add_note(&notes, NOTE_UNIT, w->unit_facts[i]);
    if (original)
        embed_companions(w, &notes, &original->companions);
    w->out.notes = add_private(&w->out, NOTE_SECTION, SHT_NOTE, buffer_bytes(&notes));
    w->out.notes->header.sh_addralign = NOTE_ALIGNMENT;
    // Without this, GNU ld warns that the object asks for an executable stack.
    if (is_linkable(&w->out))
        add_output(&w->out, ".note.GNU-stack", SHT_PROGBITS);
}
