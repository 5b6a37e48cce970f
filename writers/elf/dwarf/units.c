// A DWARF unit for each unit of the model.
#include "writers/elf/dwarf/dwarf.h"

#include <sys/param.h>

struct code *new_code(struct elf_writer *w, struct range range)
{
    struct code *code = NEW(w->job, struct code);
    code->range = range;
    if (!range.section)
        return code;
    int64_t start = range.section->address + range.offset;
    code->low = octet_address(w->machine, start);
    code->high = octet_address(w->machine, start + range.size);
    code->kept = range.size > 0 && section_at(&w->addresses, start) == range.section &&
                 bits_of_octets(w->module, code->low) == start &&
                 bits_of_octets(w->module, code->high) == start + range.size;
    return code;
}

static int by_start(const void *left, const void *right)
{
    const struct code *a = *(struct code *const *)left, *b = *(struct code *const *)right;
    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

void keep_disjoint(code_list *list)
{
    EACH (code, *list)
        code->order = code_index;
    SORT(*list, by_start);
    struct code *last = NULL;
    EACH (code, *list) {
        if (code->kept && last && code->low < last->high)
            (last->yields && !code->yields ? last : code)->kept = false;
        if (code->kept)
            last = code;
    }
}

void add_address(struct elf_writer *w, struct die *die, unsigned name,
                 const struct section *section, int64_t offset)
{
    struct attribute *attribute = add_attribute(w->job, die, name, CLASS_ADDRESS);
    attribute->number = address_of(w, section, offset);
    attribute->section = section;
}

void add_code(struct elf_writer *w, struct die *die, const struct code *code)
{
    add_address(w, die, DW_AT_low_pc, code->range.section, code->range.offset);
    add_number(w->job, die, DW_AT_high_pc, code->high - code->low);
}

static void put_range_end(struct elf_writer *w, const struct section *section, int64_t address)
{
    put_movable(&w->ranges, section ? output_of(&w->out, section) : NULL, address,
                address_octets(&w->out));
}

void add_range_list(struct elf_writer *w, struct die *die, struct code *const *codes, size_t count)
{
    if (!w->ranges.output)
        w->ranges = open_debug_section(w, ".debug_ranges");
    add_attribute(w->job, die, DW_AT_ranges, CLASS_RANGES)->number = w->ranges.bytes.size;
    // The first pair makes the list count from 0, wherever its unit starts.
    put_range_end(w, NULL, -1);
    put_range_end(w, NULL, 0);
    for (size_t i = 0; i < count; i++) {
        put_range_end(w, codes[i]->range.section, codes[i]->low);
        put_range_end(w, codes[i]->range.section, codes[i]->high);
    }
    put_range_end(w, NULL, 0);
    put_range_end(w, NULL, 0);
}

struct dwarf_writer {
    struct elf_writer *w;
    LIST(struct unit_writer *) units;
    struct map listed, code_of_range, sources;
};

static const char *producer_name(struct job *job, const struct provenance *provenance)
{
    if (!provenance->translator || !provenance->version)
        return provenance->translator ? provenance->translator : provenance->version;
    return format_text(job, "%s, %s", provenance->translator, provenance->version);
}

static void open_unit(struct dwarf_writer *d, const struct unit *unit, struct value **note)
{
    struct job *job = d->w->job;
    struct unit_writer *u = NEW(job, struct unit_writer);
    struct map empty = {.job = job};
    *u = (struct unit_writer){
        .dwarf.root = add_die(job, NULL, DW_TAG_compile_unit),
        .w = d->w,
        .job = job,
        .machine = d->w->machine,
        .unit = unit,
        .note = note,
        .listed = &d->listed,
        .entries = empty,
        .leaves = empty,
        .scope = unit->scope,
        .procedures = empty,
        .declarations = empty,
        .outer_names = empty,
        .scope_dies = empty,
        .pieces = empty,
    };
    APPEND(job, d->units, u);
    struct die *root = u->dwarf.root;
    u->hidden = add_die(job, root, DW_TAG_OBJLIFT_types);
    write_files(u, &d->sources);
    const char *name = unit->files.count ? u->dwarf.files.items[0] : unit->name;
    // In an expression, gdb takes a unit's name for a file's, and then not for a section's.
    if (name && !unit->files.count && u->machine->bindable)
        name = format_text(job, "%s.obj", name);
    add_text(job, root, DW_AT_name, name ? name : "?");
    add_text(job, root, DW_AT_producer, producer_name(job, &unit->provenance));
    add_number(job, root, DW_AT_language, dwarf_language(unit->language));
    survey_modules(u);
    list_types(u);
}

// A symbol with a type but no unit is lodged in the first.
static void share_symbols(struct dwarf_writer *d)
{
    struct map writers = {.job = d->w->job};
    EACH (u, d->units)
        map_set_pointer(&writers, u->unit, u);
    EACH (symbol, d->w->module->symbols) {
        struct unit_writer *u = symbol->unit ? map_find_pointer(&writers, symbol->unit) : NULL;
        if (!u && symbol->type && !d->units.count)
            fail(d->w->job, "symbol %s has a type, but there is no unit to hold it", symbol->name);
        if (!u && symbol->type)
            u = d->units.items[0];
        if (u && (symbol->type || symbol->kind == SYMBOL_FUNCTION))
            APPEND(u->job, u->symbols, symbol_index);
    }
}

// Widens the unit's range in each section to take in a scope and those inside it.
static void cover_scope(struct job *job, struct map *by_section, struct unit *hull,
                        const struct scope *scope)
{
    struct range code = scope->code;
    struct range *range = code.size ? map_find_pointer(by_section, code.section) : NULL;
    if (range) {
        int64_t end = MAX(range->offset + range->size, code.offset + code.size);
        range->offset = MIN(range->offset, code.offset);
        range->size = end - range->offset;
    } else if (code.section && code.size) {
        map_set_pointer(by_section, code.section, add_range(job, hull, code));
    }
    EACH (inner, scope->scopes)
        cover_scope(job, by_section, hull, inner);
}

// gdb finds an inner procedure that lies outside its parent only through the unit's range, so a
// unit that states none is given one.
static const struct unit *with_ranges(struct job *job, const struct unit *unit)
{
    if (unit->ranges.count)
        return unit;
    struct unit *hull = NEW(job, struct unit);
    cover_scope(job, &(struct map){.job = job}, hull, unit->scope);
    return hull;
}

// No two units may claim the same code.
static void share_code(struct dwarf_writer *d)
{
    code_list all = {0};
    struct map owners = {.job = d->w->job};
    EACH (u, d->units) {
        const struct unit *ranged = with_ranges(u->job, u->unit);
        EACH (range, ranged->ranges) {
            struct code *code = new_code(d->w, *range);
            code->yields = ranged != u->unit;
            code->kept &= range->section->kind == SECTION_CODE;
            map_set_pointer(&d->code_of_range, range, code);
            map_set_pointer(&owners, code, u);
            APPEND(u->job, all, code);
        }
    }
    keep_disjoint(&all);
    EACH (code, all) {
        struct unit_writer *u = map_find_pointer(&owners, code);
        if (code->kept)
            APPEND(u->job, u->code, code);
    }
}

// In the note's list, an empty record stands for the next range that the DIE states.
static void write_ranges(struct dwarf_writer *d, struct unit_writer *u, bool in_dwarf)
{
    code_list stated = {0};
    struct value *list = NULL;
    EACH (range, u->unit->ranges) {
        struct code *code = map_find_pointer(&d->code_of_range, range);
        struct value *facts = value_new(u->job, VALUE_RECORD);
        if (in_dwarf && code->kept)
            APPEND(u->job, stated, code);
        else
            set_range(u->job, &facts, *range);
        value_append(u->job, &list, facts);
    }
    set_value(u->job, u->note, "ranges", list);
    if (!list && in_dwarf)
        stated = u->code;
    if (stated.count == 1)
        add_code(d->w, u->dwarf.root, stated.items[0]);
    else if (stated.count)
        add_range_list(d->w, u->dwarf.root, stated.items, stated.count);
}

// Few scopes are ever asked, so each gets its index, as its DIE's partner, only then.
static struct die *variable_die(struct unit_writer *u, struct die *scope, const char *name)
{
    if (scope && !scope->partner) {
        struct map *names = scope->partner = NEW(u->job, struct map);
        names->job = u->job;
        EACH_CHILD (child, scope)
            if (child->partner && usual_scope_kind(child->tag) == SCOPE_UNIT &&
                die_text(child, DW_AT_name))
                map_set_text(names, die_text(child, DW_AT_name), child);
    }
    return scope ? map_find_text(scope->partner, name) : NULL;
}

static void link_bounds(struct unit_writer *u)
{
    for (size_t i = 0; i < u->bounds.count; i++) {
        const struct bound_reference *bound = &u->bounds.items[i];
        struct die *variable = NULL;
        for (const struct scope *scope = bound->scope; scope && !variable; scope = scope->parent)
            variable = variable_die(u, map_find_pointer(&u->scope_dies, scope), bound->name);
        add_reference(u->job, bound->subrange, bound->attribute, variable);
    }
}

static const char *main_name(const struct unit *unit)
{
    EACH (scope, unit->scope->scopes)
        if (scope->kind == SCOPE_PROCEDURE && scope->name)
            return scope->name;
    return unit->name ? unit->name : "main";
}

// gdb starts in the main program's source file and language, and spells types as Pascal does only
// then. FORTRAN is passed over, since in that language gdb does not take procedure::variable.
static void choose_main(struct dwarf_writer *d)
{
    EACH (u, d->units) {
        const struct unit *unit = u->unit;
        bool declares = unit->scope->variables.count || unit->scope->scopes.count;
        if (unit->language == LANGUAGE_PASCAL
                ? declares
                : unit->language != LANGUAGE_FORTRAN && unit->lines.count) {
            add_flag(u->job, add_index_stub(u, main_name(unit)), DW_AT_main_subprogram, true);
            return;
        }
    }
}

// Filling one unit's types may ask for more in another.
static void finish_all_types(struct dwarf_writer *d)
{
    for (bool more = true; more;) {
        more = false;
        EACH (u, d->units) {
            more |= u->queue.count > 0;
            finish_types(u);
        }
    }
}

void write_dwarf(struct elf_writer *w)
{
    struct job *job = w->job;
    struct dwarf_writer d = {w, .listed = {.job = job}, .code_of_range = {.job = job},
                             .sources = {.job = job}};
    EACH (unit, w->module->units)
        note_main_source(&d.sources, unit);
    EACH (unit, w->module->units)
        open_unit(&d, unit, &w->unit_facts[unit_index]);
    share_symbols(&d);
    share_code(&d);
    EACH (u, d.units) {
        write_lines(u);
        write_ranges(&d, u, write_scopes(u));
        map_clear(&u->declarations);
        map_clear(&u->outer_names);
    }
    choose_main(&d);
    finish_all_types(&d);
    dwarf_unit_list units = {0};
    EACH (u, d.units) {
        link_bounds(u);
        map_clear(&u->entries);
        if (!u->hidden->first && !(u->dwarf.root->first = u->hidden->next))
            u->dwarf.root->last = NULL;
        APPEND(job, units, &u->dwarf);
    }
    if (units.count)
        emit_dwarf(w, units);
}
