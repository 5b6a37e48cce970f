// Lifts a module's code: a section for its segment, and a symbol for each entry and catch phrase.
//
// The module's own symbol stands at its code base. A procedure's extent is what its body record
// says, and without symbols what following control finds.
#include "formats/mesa/bcd/code.h"
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"

enum { MOST_SHARERS = 256 }; // each may lead control through all of the segment

struct routine {
    struct range code; // no section if its address is not in the segment
    const char *name;  // of its scope
    bool has_body, has_symbol;
};

typedef LIST(struct routine) routine_list;

struct bcd_code {
    struct job *job;
    const char *name;
    routine_list entries, phrases;
};

static struct section *read_section(struct mob_reader *reader, const struct mob_module *module,
                                    struct mob_segment *segment)
{
    int64_t start = bcd_segment_start(segment), size = segment->size.number * BCD_PAGE;
    int64_t rest = reader->file.size / BCD_WORD * BCD_WORD_BYTES - start;
    size = size < rest ? size : rest;
    if (segment->file.record != reader->space->self || segment->kind.number != MOB_SEGMENT_CODE ||
        start < 0 || module->code_offset.number * BCD_WORD_BYTES >= size)
        return NULL;
    const char *name = module->name.text;
    if (!*name || same_text(name, MOB_LINK_SECTION) || find_section(reader->module, name))
        name = format_text(reader->job, "%s.%zu", name, reader->module->sections.count);
    struct cursor window = mob_table_window(reader, &reader->file, start, size, "code segment");
    struct section *section = add_section(
        reader->module, name, module->table_compiled.number ? SECTION_CONSTANT : SECTION_CODE);
    section->contents = cursor_take(&window, 0, window.size, "code segment");
    section->size = window.size;
    reader->module->reading.table_bits -= section->size;
    return section;
}

static routine_list find_routines(const struct bcd_flow *flow, const struct symbol *base,
                                  const int64_t *starts, size_t count)
{
    routine_list routines = {0};
    struct map taken = {.job = flow->job};
    for (size_t i = 0; i < count; i++) {
        bool again = map_find_number(&taken, starts[i]);
        int64_t size = again ? 0 : bcd_extent(flow, starts[i]);
        struct range code = {size ? base->section : NULL, base->offset + starts[i] * MOB_BYTE,
                             size * MOB_BYTE};
        map_set_number(&taken, starts[i], flow->job);
        APPEND(flow->job, routines, {code});
    }
    return routines;
}

// Two instances of a module share their code, which is then the first one's.
void bcd_find_code(struct mob_reader *reader, struct mob_module *module)
{
    struct job *job = reader->job;
    struct mob_segment *segment = module->code_segment.record;
    if (segment && !note_of(segment)->housed && segment != module->symbol_segment.record)
        note_of(segment)->section = read_section(reader, module, segment);
    struct section *section = segment ? note_of(segment)->section : NULL;
    int64_t base = module->code_offset.number * BCD_WORD;
    if (!section || base >= section->size)
        return;
    struct symbol *symbol = note_of(module)->symbol;
    symbol->place = PLACE_SECTION;
    symbol->section = section;
    symbol->offset = base;
    int64_t place = bcd_segment_start(segment) * MOB_BYTE + base;
    if (map_find_number(&reader->code_bases, place))
        return;
    map_set_number(&reader->code_bases, place, module);
    struct bcd_code *code = note_of(module)->code = NEW(job, struct bcd_code);
    *code = (struct bcd_code){job, module->name.text};
    struct mob_record *vector = module->entry_vector.record;
    if (module->table_compiled.number || !vector || vector->uses > 1)
        return;
    LIST(int64_t) starts = {0};
    EACH (entry, vector->items)
        APPEND(job, starts, mob_slots(entry)->number);
    struct bcd_flow flow = bcd_flow_new(job, section, base);
    if ((reader->code_followed += flow.code.size) > MOST_SHARERS * reader->file.size / MOB_BYTE)
        fail(job, "more modules share one code segment than the limit of %d", MOST_SHARERS);
    bcd_follow(&flow, starts.items, starts.count);
    code->entries = find_routines(&flow, symbol, starts.items, starts.count);
    code->phrases = find_routines(&flow, symbol, flow.phrases.items, flow.phrases.count);
}

static struct routine *nth_routine(const routine_list *routines, int64_t number)
{
    return (size_t)number < routines->count && routines->items[number].code.section
               ? &routines->items[number]
               : NULL;
}

struct range bcd_place_body(const struct bcd_code *code, const struct mob_body *body,
                            const char *name)
{
    if (!code || !mob_is(body, &mob_procedure_layout) || body->is_inline.number)
        return (struct range){0};
    struct routine *routine = body->kind.number == MOB_KIND_CATCH
                                  ? nth_routine(&code->phrases, body->phrase.number)
                                  : nth_routine(&code->entries, body->entry.number);
    int64_t size = body->code_bytes.number * MOB_BYTE;
    if (!routine || routine->has_body || !size ||
        size > routine->code.section->size - routine->code.offset)
        return (struct range){0};
    routine->has_body = true;
    routine->name = name;
    routine->code.size = size;
    return routine->code;
}

// A block's code counts from the first instruction of its procedure.
void bcd_place_block(struct scope *scope, const struct mob_block *block)
{
    const struct scope *owner = mob_frame_owner(scope);
    struct range code = {owner->code.section,
                         owner->code.offset + (1 + block->code_offset.number) * MOB_BYTE,
                         block->code_bytes.number * MOB_BYTE};
    if (code.section && code.size &&
        code.offset + code.size <= owner->code.offset + owner->code.size)
        scope->code = code;
}

static void place_symbol(struct symbol *symbol, struct range code)
{
    symbol->place = PLACE_SECTION;
    symbol->section = code.section;
    symbol->offset = code.offset;
    symbol->size = code.size;
}

static const char *entry_name(const struct bcd_code *code, int64_t entry)
{
    const char *name = code->entries.items[entry].name;
    return name && *name ? name : bcd_entry_name(code->job, code->name, entry);
}

void bcd_place_symbol(struct bcd_code *code, struct symbol *symbol, int64_t entry)
{
    struct routine *routine = code ? nth_routine(&code->entries, entry) : NULL;
    if (!routine)
        return;
    place_symbol(symbol, routine->code);
    routine->has_symbol |= same_text(symbol->name, entry_name(code, entry));
}

typedef LIST(struct range) range_list;

static void add_functions(struct mob_reader *reader, struct unit *unit, const struct bcd_code *code,
                          const routine_list *routines, range_list *ranges)
{
    bool phrases = routines == &code->phrases;
    for (size_t i = 0; i < routines->count; i++) {
        const struct routine *routine = nth_routine(routines, i);
        if (routine)
            APPEND(reader->job, *ranges, routine->code);
        if (!routine || routine->has_symbol)
            continue;
        struct symbol *symbol =
            add_symbol(reader->module,
                       phrases ? bcd_phrase_name(reader->job, code->name, i) : entry_name(code, i),
                       SYMBOL_FUNCTION);
        symbol->binding = BINDING_LOCAL;
        symbol->unit = unit;
        place_symbol(symbol, routine->code);
        set_number(reader->job, &symbol->attributes, phrases ? KEY_phrase : KEY_offset, i);
        if (!phrases)
            set_text(reader->job, &symbol->origin, KEY_read_as, symbol->name);
    }
}

static int compare_ranges(const void *left, const void *right)
{
    const struct range *a = left, *b = right;
    int64_t order = a->offset != b->offset ? a->offset - b->offset : a->size - b->size;
    return (order > 0) - (order < 0);
}

static void add_joined(struct job *job, struct unit *unit, range_list *ranges)
{
    SORT(*ranges, compare_ranges);
    struct range *last = NULL;
    for (const struct range *range = ranges->items; range < ranges->items + ranges->count;
         range++) {
        if (!last || range->offset > last->offset + last->size)
            last = add_range(job, unit, *range);
        else if (range->offset + range->size > last->offset + last->size)
            last->size = range->offset + range->size - last->offset;
    }
}

// The packager interleaves the procedures of its modules, and gives each the length 0.
void bcd_lift_code(struct mob_reader *reader, struct mob_module *module, struct mob_module *usual)
{
    const struct bcd_code *code = note_of(module)->code;
    const struct symbol *base = note_of(module)->symbol;
    struct unit *unit = note_of(module)->unit;
    if (!base->section)
        return;
    usual->code_offset = module->code_offset;
    if (!code)
        return;
    int64_t size =
        (module->code_length.number ? module->code_length.number : BCD_PREFIX_BYTES) * MOB_BYTE;
    int64_t rest = base->section->size - base->offset;
    range_list ranges = {0};
    APPEND(reader->job, ranges, {base->section, base->offset, size < rest ? size : rest});
    add_functions(reader, unit, code, &code->entries, &ranges);
    add_functions(reader, unit, code, &code->phrases, &ranges);
    add_joined(reader->job, unit, &ranges);

    // The symbols give the entry vector, if there is one for each entry.
    struct mob_record *vector = module->entry_vector.record;
    for (size_t i = 0; i < code->entries.count; i++)
        if (!nth_routine(&code->entries, i))
            return;
    if (!code->entries.count)
        return;
    EACH (entry, vector->items)
        note_of(entry)->housed = true;
    mob_nest(module, KEY_entry_vector, vector);
    usual->entry_vector = module->entry_vector;
}
