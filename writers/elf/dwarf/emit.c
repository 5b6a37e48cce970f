// .debug_info and .debug_abbrev. All units share one table of abbreviations. Each DIE is written
// once, in order, and references to those that come later are filled in at the end.
#include "writers/elf/dwarf/emit.h"

#include <string.h>

struct forward_reference {
    size_t field;
    const struct die *target;
};

struct emitter {
    struct elf_writer *w;
    struct job *job;
    struct debug_section info, abbreviations, lines;
    // An abbreviation, without its code, holds no zero octet and so serves as its own key. Whether
    // the DIE has children is one more in the key than in the table.
    struct map codes;
    struct buffer key;
    LIST(const struct attribute *) attributes; // of the DIE in hand, last first
    LIST(struct forward_reference) near, far;  // within the unit in hand, and into other units
    size_t unit_start;
};

static void note_fixup(struct debug_section *section, struct output_section *target, size_t field,
                       uint64_t place)
{
    struct elf_writer *w = section->w;
    if (target && is_linkable(&w->out))
        APPEND(w->job, w->fixups,
               {section->output, target, field, (int32_t)(place - target->header.sh_addr)});
}

void put_movable(struct debug_section *section, struct output_section *target, uint64_t place,
                 size_t octets)
{
    note_fixup(section, target, section->bytes.size, place);
    put_fixed(&section->bytes, place, octets);
}

static void set_offset(struct debug_section *section, size_t field, uint64_t offset)
{
    for (size_t i = OFFSET_OCTETS; i--; offset >>= 8)
        section->bytes.data[field + i] = offset;
}

size_t begin_length(struct debug_section *section)
{
    put_fixed(&section->bytes, 0, OFFSET_OCTETS);
    return section->bytes.size - OFFSET_OCTETS;
}

void end_length(struct debug_section *section, size_t field)
{
    set_offset(section, field, section->bytes.size - field - OFFSET_OCTETS);
}

static unsigned form_of(const struct die *die, const struct attribute *a)
{
    static const unsigned forms[] = {
        [CLASS_UNSIGNED] = DW_FORM_udata,    [CLASS_SIGNED] = DW_FORM_sdata,
        [CLASS_FLAG] = DW_FORM_flag,         [CLASS_ADDRESS] = DW_FORM_addr,
        [CLASS_RANGES] = DW_FORM_sec_offset, [CLASS_TEXT] = DW_FORM_string,
        [CLASS_BLOCK] = DW_FORM_block,       [CLASS_EXPRESSION] = DW_FORM_exprloc,
        [CLASS_REFERENCE] = DW_FORM_ref4,
    };
    return a->class == CLASS_REFERENCE && a->die->root != die->root ? DW_FORM_ref_addr
                                                                    : forms[a->class];
}

static void add_to_key(struct emitter *e, unsigned name, unsigned form)
{
    put_uleb(&e->key, name);
    put_uleb(&e->key, form);
}

// Of the abbreviation in e->key, which is added to the table if it is new.
static size_t abbreviation_code(struct emitter *e, size_t children_at)
{
    const size_t *known = map_find_text(&e->codes, buffer_text(&e->key));
    if (known)
        return *known;
    size_t *code = NEW(e->job, size_t);
    *code = e->codes.count + 1;
    map_set_text(&e->codes, copy_text(e->job, (const char *)e->key.data, e->key.size), code);
    struct buffer *table = &e->abbreviations.bytes;
    e->key.data[children_at]--;
    put_uleb(table, *code);
    buffer_add(table, e->key.data, e->key.size);
    buffer_extend(table, 2); // no name and no form
    return *code;
}

static void put_reference(struct emitter *e, const struct die *die, const struct die *target)
{
    struct forward_reference reference = {e->info.bytes.size, target};
    bool near = target->root == die->root;
    if (!near)
        APPEND(e->job, e->far, reference);
    else if (!target->offset)
        APPEND(e->job, e->near, reference);
    put_fixed(&e->info.bytes, near ? target->offset - e->unit_start : 0, OFFSET_OCTETS);
}

static void put_block(struct emitter *e, const struct attribute *a)
{
    struct buffer *out = &e->info.bytes;
    struct bytes rest = a->block;
    put_uleb(out, rest.size);
    // An expression that moves with a section begins with DW_OP_addr.
    if (a->section && rest.size && is_linkable(&e->w->out)) {
        take_bytes(e->job, &rest, 1);
        note_fixup(&e->info, output_of(&e->w->out, a->section), out->size + 1,
                   take_fixed(e->job, &rest, address_octets(&e->w->out)));
    }
    buffer_add(out, a->block.data, a->block.size);
}

static void put_attribute(struct emitter *e, const struct die *die, const struct attribute *a)
{
    struct buffer *out = &e->info.bytes;
    const struct output *file = &e->w->out;
    switch (a->class) {
    case CLASS_UNSIGNED:
    case CLASS_FLAG:
        put_uleb(out, a->number);
        break;
    case CLASS_SIGNED:
        put_sleb(out, a->number);
        break;
    case CLASS_ADDRESS:
        put_movable(&e->info, output_of(file, a->section), a->number, address_octets(file));
        break;
    case CLASS_RANGES:
        put_movable(&e->info, a->name == DW_AT_stmt_list ? e->lines.output : e->w->ranges.output,
                    a->number, OFFSET_OCTETS);
        break;
    case CLASS_TEXT:
        buffer_add(out, a->text, strlen(a->text) + 1);
        break;
    case CLASS_BLOCK:
    case CLASS_EXPRESSION:
        put_block(e, a);
        break;
    case CLASS_REFERENCE:
        put_reference(e, die, a->die);
    }
}

// Writes all of a DIE but its children. DW_AT_sibling, if it is wanted, is last and still zero.
static void put_entry(struct emitter *e, struct die *die, bool with_sibling)
{
    struct buffer *out = &e->info.bytes;
    die->offset = out->size;
    e->attributes.count = e->key.size = 0;
    for (const struct attribute *a = die->attributes; a; a = a->next)
        APPEND(e->job, e->attributes, a);
    put_uleb(&e->key, die->tag);
    size_t children_at = e->key.size;
    put_uleb(&e->key, 1 + (die->first ? DW_CHILDREN_yes : DW_CHILDREN_no));
    for (size_t i = e->attributes.count; i--;)
        add_to_key(e, e->attributes.items[i]->name, form_of(die, e->attributes.items[i]));
    if (value_first(die->facts))
        add_to_key(e, DW_AT_description, DW_FORM_string);
    if (with_sibling)
        add_to_key(e, DW_AT_sibling, DW_FORM_ref4);
    put_uleb(out, abbreviation_code(e, children_at));

    for (size_t i = e->attributes.count; i--;)
        put_attribute(e, die, e->attributes.items[i]);
    if (value_first(die->facts)) {
        add_facts_text(out, die->facts);
        buffer_extend(out, 1);
    }
    if (with_sibling)
        put_fixed(out, 0, OFFSET_OCTETS);
}

static void put_tree(struct emitter *e, struct die *die)
{
    struct buffer *out = &e->info.bytes;
    bool with_sibling = die->first && die->next;
    put_entry(e, die, with_sibling);
    size_t after = out->size;
    EACH_CHILD (child, die)
        put_tree(e, child);
    if (die->first)
        buffer_extend(out, 1);
    if (with_sibling)
        set_offset(&e->info, after - OFFSET_OCTETS, out->size - e->unit_start);
}

static void put_unit(struct emitter *e, const struct dwarf_unit *unit)
{
    if (unit->files.count) {
        add_attribute(e->job, unit->root, DW_AT_stmt_list, CLASS_RANGES)->number =
            e->lines.bytes.size;
        emit_line_program(&e->lines, unit);
    }
    e->unit_start = begin_length(&e->info);
    put_fixed(&e->info.bytes, DWARF_VERSION, 2);
    put_movable(&e->info, e->abbreviations.output, 0, OFFSET_OCTETS);
    put_fixed(&e->info.bytes, address_octets(&e->w->out), 1);
    put_tree(e, unit->root);
    end_length(&e->info, e->unit_start);
    for (; e->near.count; e->near.count--) {
        const struct forward_reference *near = &e->near.items[e->near.count - 1];
        set_offset(&e->info, near->field, near->target->offset - e->unit_start);
    }
}

struct debug_section open_debug_section(struct elf_writer *w, const char *name)
{
    return (struct debug_section){w, add_output(&w->out, name, SHT_PROGBITS), {.job = w->job}};
}

static void close_section(const struct debug_section *section)
{
    if (section->output)
        section->output->contents = buffer_bytes(&section->bytes);
}

void emit_dwarf(struct elf_writer *w, dwarf_unit_list units)
{
    struct emitter e = {w, w->job, .codes.job = w->job, .key.job = w->job};
    e.info = open_debug_section(w, ".debug_info");
    e.abbreviations = open_debug_section(w, ".debug_abbrev");
    EACH (unit, units) {
        if (unit->files.count && !e.lines.output)
            e.lines = open_debug_section(w, ".debug_line");
        put_unit(&e, unit);
    }
    for (size_t i = 0; i < e.far.count; i++) {
        const struct forward_reference *far = &e.far.items[i];
        set_offset(&e.info, far->field, far->target->offset);
        note_fixup(&e.info, e.info.output, far->field, far->target->offset);
    }
    buffer_extend(&e.abbreviations.bytes, 1);
    close_section(&e.info);
    close_section(&e.abbreviations);
    close_section(&e.lines);
    close_section(&w->ranges);
}
