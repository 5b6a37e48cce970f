// All calls of libdwarf's producer, which later releases have moved to a library of its own.
//
// The producer makes one unit at a time, and we join them. It has no working way to write
// DW_FORM_exprloc, DW_FORM_ref_addr or DW_FORM_sec_offset in DWARF 4, and refuses some standard
// attributes. Such an attribute goes in under a stand-in name, in a form of the same encoding,
// and gets its true name and form as the unit's abbreviations are copied. Its value, if that is
// an offset, is filled in once all units have their places.
#include "writers/elf/dwarf/producer.h"

#include <libdwarf/libdwarf.h>
#include <string.h>

enum debug_section { UNUSED, INFO, ABBREV, LINE, DEBUG_SECTION_COUNT };

static const char *const section_names[] = {
    [INFO] = ".debug_info", [ABBREV] = ".debug_abbrev", [LINE] = ".debug_line"};

enum {
    OFFSET_OCTETS = 4,
    ABBREV_OFFSET_FIELD = 6, // in a unit's header
    FIRST_STAND_IN = 0x3f00,
    DIE_LIMIT = 500000, // in one unit: libdwarf takes about 1 KB for each, outside the arena
                        // A libdwarf built for some hosts refuses to advance by other than a
                        // multiple of this.
    SAFE_ADVANCE = 4,
};

struct specification {
    uint64_t name, form;
};

typedef LIST(struct specification) abbreviation;

// A reference into another unit, which may not have its place yet.
struct far_reference {
    size_t field;
    const struct die *target;
};

struct producer {
    struct elf_writer *w;
    struct job *job;
    struct output_section *sections[DEBUG_SECTION_COUNT];
    struct buffer bytes[DEBUG_SECTION_COUNT];
    LIST(struct specification) stand_ins;
    LIST(struct far_reference) far_references;

    // For the unit in hand
    Dwarf_P_Debug debug;
    Dwarf_Error error;
    size_t starts[DEBUG_SECTION_COUNT];
    LIST(struct die *) dies;
    LIST(abbreviation) abbreviations; // by code, from 1
};

static void check(struct producer *p, int result)
{
    if (result != DW_DLV_OK)
        fail(p->job, "libdwarf cannot write the DWARF: %s",
             result == DW_DLV_ERROR ? dwarf_errmsg(p->error) : "no result");
}

static void finish_unit(void *resource)
{
    struct producer *p = resource;
    if (p->debug)
        dwarf_producer_finish_a(p->debug, &p->error);
    p->debug = NULL;
}

// Numbers a section for libdwarf, which names its relocation sections too.
static int number_section(const char *name, int size, Dwarf_Unsigned type, Dwarf_Unsigned flags,
                          Dwarf_Unsigned link, Dwarf_Unsigned info, Dwarf_Unsigned *symbol,
                          void *context, int *error)
{
    (void)size, (void)type, (void)flags, (void)link, (void)info, (void)context, (void)error;
    *symbol = 0;
    for (int section = INFO; section < DEBUG_SECTION_COUNT; section++)
        if (!strcmp(name, section_names[section]))
            return section;
    return DEBUG_SECTION_COUNT;
}

static void start_unit(struct producer *p)
{
    Dwarf_Unsigned flags = DW_DLC_WRITE | DW_DLC_SYMBOLIC_RELOCATIONS | DW_DLC_TARGET_BIGENDIAN |
                           DW_DLC_OFFSET32 |
                           (is_elf32(&p->w->out) ? DW_DLC_POINTER32 : DW_DLC_POINTER64);
    check(p, dwarf_producer_init(flags, number_section, NULL, NULL, NULL,
                                 is_elf32(&p->w->out) ? "x86" : "x86_64", "V4", "default_is_stmt=1",
                                 &p->debug, &p->error));
    p->dies.count = p->abbreviations.count = 0;
    for (int section = INFO; section < DEBUG_SECTION_COUNT; section++)
        p->starts[section] = p->bytes[section].size;
}

static Dwarf_Half stand_in(struct producer *p, unsigned name, unsigned form)
{
    size_t i = 0;
    while (i < p->stand_ins.count &&
           (p->stand_ins.items[i].name != name || p->stand_ins.items[i].form != form))
        i++;
    if (i == p->stand_ins.count)
        APPEND(p->job, p->stand_ins, {name, form});
    return FIRST_STAND_IN + i;
}

static int add_to_library(struct producer *p, const struct die *die, const struct attribute *a)
{
    Dwarf_P_Debug debug = p->debug;
    Dwarf_P_Die owner = die->partner;
    Dwarf_P_Attribute made;
    Dwarf_Error *error = &p->error;
    Dwarf_Half name = a->name;
    switch (a->class) {
    case CLASS_UNSIGNED:
        return dwarf_add_AT_any_value_uleb_a(owner, name, a->number, &made, error);
    case CLASS_SIGNED:
        return dwarf_add_AT_any_value_sleb_a(owner, name, a->number, &made, error);
    case CLASS_FLAG:
        return dwarf_add_AT_flag_a(debug, owner, name, true, &made, error);
    case CLASS_ADDRESS:
        return dwarf_add_AT_targ_address_c(debug, owner, name, a->number, 0, &made, error);
    case CLASS_TEXT:
        name = name == DW_AT_name ? name : stand_in(p, name, DW_FORM_string);
        return dwarf_add_AT_string_a(debug, owner, name, (char *)a->text, &made, error);
    case CLASS_BLOCK:
    case CLASS_EXPRESSION:
        name = a->class == CLASS_BLOCK ? name : stand_in(p, name, DW_FORM_exprloc);
        return dwarf_add_AT_block_a(
            debug, owner, name,
            (Dwarf_Small *)(a->block.size ? a->block.data : (const uint8_t *)""), a->block.size,
            &made, error);
    default:
        if (a->class == CLASS_REFERENCE && a->die->root == die->root)
            return dwarf_add_AT_reference_c(debug, owner, name, a->die->partner, &made, error);
        name = stand_in(p, name, a->class == CLASS_RANGES ? DW_FORM_sec_offset : DW_FORM_ref_addr);
        return dwarf_add_AT_reference_c(debug, owner, name, owner, &made, error);
    }
}

static void make_dies(struct producer *p, struct die *die, Dwarf_P_Die parent)
{
    Dwarf_P_Die made;
    check(p, dwarf_new_die_a(p->debug, die->tag, parent, NULL, NULL, NULL, &made, &p->error));
    die->partner = made;
    if (p->dies.count == DIE_LIMIT)
        fail(p->job, "a unit's DWARF would pass the limit of %d entries", DIE_LIMIT);
    APPEND(p->job, p->dies, die);
    check(p, dwarf_add_die_marker_a(p->debug, made, p->dies.count, &p->error));
    EACH_CHILD(child, die)
    make_dies(p, child, made);
}

static void add_dies(struct producer *p, struct die *root)
{
    make_dies(p, root, NULL);
    EACH (die, p->dies) {
        if (value_first(die->facts))
            add_text(p->job, die, DW_AT_description, facts_text(p->job, die->facts));
        for (const struct attribute *a = die->attributes; a; a = a->next)
            check(p, add_to_library(p, die, a));
    }
    check(p, dwarf_add_die_to_debug_a(p->debug, root->partner, &p->error));
}

static void add_lines(struct producer *p, const struct dwarf_unit *unit)
{
    Dwarf_Unsigned count;
    EACH (file, unit->files)
        check(p, dwarf_add_file_decl_a(p->debug, (char *)file, 0, 0, 0, &count, &p->error));
    for (size_t i = 0; i < unit->rows.count; i++) {
        const struct line_row *row = &unit->rows.items[i];
        if (!i || row[-1].end || (row->address - row[-1].address) % SAFE_ADVANCE)
            check(p,
                  dwarf_lne_set_address_a(p->debug, row->address,
                                          output_of(&p->w->out, row->section)->index, &p->error));
        check(p, row->end ? dwarf_lne_end_sequence_a(p->debug, row->address, &p->error)
                          : dwarf_add_line_entry_c(p->debug, row->file, row->address, row->line, 0,
                                                   true, false, false, false, 0, 0, &p->error));
    }
}

static void copy_abbreviations(struct producer *p, struct bytes rest)
{
    struct job *job = p->job;
    struct buffer *out = &p->bytes[ABBREV];
    for (uint64_t code; (code = take_uleb(job, &rest));) {
        put_uleb(out, code);
        put_uleb(out, take_uleb(job, &rest));         // the tag
        put_fixed(out, take_fixed(job, &rest, 1), 1); // whether it has children
        abbreviation list = {0};
        struct specification spec;
        do {
            spec.name = take_uleb(job, &rest);
            spec.form = take_uleb(job, &rest);
            if (spec.name >= FIRST_STAND_IN)
                spec = p->stand_ins.items[spec.name - FIRST_STAND_IN];
            put_uleb(out, spec.name);
            put_uleb(out, spec.form);
            APPEND(job, list, spec);
        } while (spec.name);
        APPEND(job, p->abbreviations, list);
    }
    put_uleb(out, 0);
}

static void collect_bytes(struct producer *p)
{
    Dwarf_Signed count, section;
    check(p, dwarf_transform_to_disk_form_a(p->debug, &count, &p->error));
    struct buffer abbreviations = {.job = p->job};
    for (Dwarf_Signed i = 0; i < count; i++) {
        Dwarf_Unsigned size;
        Dwarf_Ptr data;
        check(p, dwarf_get_section_bytes_a(p->debug, i, &section, &size, &data, &p->error));
        if (section > UNUSED && section < DEBUG_SECTION_COUNT)
            buffer_add(section == ABBREV ? &abbreviations : &p->bytes[section], data, size);
    }
    copy_abbreviations(p, buffer_bytes(&abbreviations));
    Dwarf_P_Marker markers;
    Dwarf_Unsigned marked;
    check(p, dwarf_get_die_markers_a(p->debug, &markers, &marked, &p->error));
    for (size_t i = 0; i < marked; i++)
        p->dies.items[markers[i].ma_marker - 1]->offset = p->starts[INFO] + markers[i].ma_offset;
}

static struct bytes bytes_from(const struct buffer *buffer, size_t offset)
{
    return (struct bytes){buffer->data + offset, buffer->size - offset};
}

// Where in .debug_info an attribute's value starts, after any length.
static size_t find_field(const struct producer *p, const struct die *die, unsigned name)
{
    struct bytes rest = bytes_from(&p->bytes[INFO], die->offset);
    const struct specification *spec = p->abbreviations.items[take_uleb(p->job, &rest) - 1].items;
    for (;; spec++) {
        bool block = spec->form == DW_FORM_block || spec->form == DW_FORM_exprloc;
        size_t size = block ? take_uleb(p->job, &rest) : OFFSET_OCTETS;
        if (spec->name == name || !spec->name)
            return rest.data - p->bytes[INFO].data;
        if (spec->form == DW_FORM_udata || spec->form == DW_FORM_sdata) {
            take_uleb(p->job, &rest);
            continue;
        }
        if (spec->form == DW_FORM_string)
            size = strlen((const char *)rest.data) + 1;
        else if (spec->form == DW_FORM_addr)
            size = address_octets(&p->w->out);
        else if (spec->form == DW_FORM_flag)
            size = 1;
        take_bytes(p->job, &rest, size);
    }
}

// Lets a linker move a field, which holds a place in `target`.
static void add_fixup(struct producer *p, enum debug_section section, size_t field,
                      struct output_section *target)
{
    if (!is_linkable(&p->w->out))
        return;
    struct bytes rest = bytes_from(&p->bytes[section], field);
    int32_t addend = take_fixed(p->job, &rest, OFFSET_OCTETS) - target->header.sh_addr;
    APPEND(p->job, p->w->fixups, {p->sections[section], target, field, addend});
}

static void set_offset(struct producer *p, size_t field, struct output_section *target,
                       size_t offset)
{
    struct image info = image_of_bytes(buffer_bytes(&p->bytes[INFO]));
    image_put(p->job, &info, field * 8, OFFSET_OCTETS * 8, offset);
    add_fixup(p, INFO, field, target);
}

static void place_fields(struct producer *p, const struct die *die)
{
    for (const struct attribute *a = die->attributes; a; a = a->next) {
        if (a->class == CLASS_REFERENCE && a->die->root != die->root)
            APPEND(p->job, p->far_references, {find_field(p, die, a->name), a->die});
        else if (a->class == CLASS_RANGES)
            set_offset(p, find_field(p, die, a->name), p->w->ranges, a->number);
        else if (a->section && is_linkable(&p->w->out))
            // In an expression, the address follows its operator.
            add_fixup(p, INFO, find_field(p, die, a->name) + (a->class == CLASS_EXPRESSION),
                      output_of(&p->w->out, a->section));
    }
}

static void place_line_addresses(struct producer *p)
{
    Dwarf_Unsigned lists, count;
    int version;
    check(p, dwarf_get_relocation_info_count(p->debug, &lists, &version, &p->error));
    while (lists--) {
        Dwarf_Signed own, section;
        Dwarf_Relocation_Data fields;
        check(p, dwarf_get_relocation_info(p->debug, &own, &section, &count, &fields, &p->error));
        for (size_t i = 0; section == LINE && i < count; i++)
            add_fixup(p, LINE, p->starts[LINE] + fields[i].drd_offset,
                      p->w->out.sections.items[fields[i].drd_symbol_index - 1]);
    }
}

static void produce_unit(struct producer *p, const struct dwarf_unit *unit)
{
    start_unit(p);
    add_dies(p, unit->root);
    add_lines(p, unit);
    collect_bytes(p);
    set_offset(p, p->starts[INFO] + ABBREV_OFFSET_FIELD, p->sections[ABBREV], p->starts[ABBREV]);
    if (unit->files.count)
        set_offset(p, find_field(p, unit->root, DW_AT_stmt_list), p->sections[LINE],
                   p->starts[LINE]);
    EACH (die, p->dies)
        place_fields(p, die);
    if (is_linkable(&p->w->out))
        place_line_addresses(p);
    finish_unit(p);
}

void produce_dwarf(struct elf_writer *w, dwarf_unit_list units)
{
    struct producer *p = NEW(w->job, struct producer);
    *p = (struct producer){w, .job = w->job};
    job_defer(w->job, finish_unit, p);
    bool has_lines = false;
    EACH (unit, units)
        has_lines |= unit->files.count > 0;
    for (int section = INFO; section < DEBUG_SECTION_COUNT; section++) {
        p->bytes[section].job = w->job;
        if (section != LINE || has_lines)
            p->sections[section] = add_output(&w->out, section_names[section], SHT_PROGBITS);
    }
    EACH (unit, units)
        produce_unit(p, unit);
    for (size_t i = 0; i < p->far_references.count; i++) {
        const struct far_reference *far = &p->far_references.items[i];
        set_offset(p, far->field, p->sections[INFO], far->target->offset);
    }
    for (int section = INFO; section < DEBUG_SECTION_COUNT; section++)
        if (p->sections[section])
            p->sections[section]->contents = buffer_bytes(&p->bytes[section]);
}
