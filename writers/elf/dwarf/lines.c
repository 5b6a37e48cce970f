// A unit's source files and line rows.
//
// DWARF gets each file's bare name, which gdb finds under any `directory`; the note keeps its
// folder. DWARF's sequences must rise within one section and be ended, so ends are added where the
// model has none. The note lists added rows, any row that its address does not lead back to,
// unusual statement numbers, and the position of a row that has no line.
#include "writers/elf/dwarf/dwarf.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_REPEATS = 8 }; // of one row, so that overlapping sequences cannot multiply the rows

static const char *bare_name(const char *path)
{
    const char *last = strrchr(path, '>');
    const char *name = last && last[1] ? last + 1 : path, *member = strstr(name, "::");
    return last && member && member[2] ? member + 2 : name;
}

void note_main_source(struct map *sources, const struct unit *unit)
{
    if (unit->lines.count)
        map_set_text(sources, bare_name(unit->files.items[0]->path), (void *)unit);
}

void write_files(struct unit_writer *u, const struct map *sources)
{
    struct job *job = u->job;
    struct value *list = NULL;
    EACH (file, u->unit->files) {
        const char *name = bare_name(file->path);
        // A program's data components name its source too, and gdb would answer once for each.
        if (!u->unit->lines.count && map_find_text(sources, name))
            name = file->path;
        struct value *facts = value_new(job, VALUE_RECORD);
        if (name != file->path)
            set_text(job, &facts, "folder", copy_text(job, file->path, name - file->path));
        set_text(job, &facts, "date", file->date);
        // An empty name would end DWARF's list.
        set_flag(job, &facts, "unnamed", !*name);
        const char *version = map_find_pointer(&u->w->versions, file);
        set_text(job, &facts, "version", version);
        name = *name ? name : "?";
        APPEND(job, u->dwarf.files, version ? format_text(job, "%s%s", version, name) : name);
        value_append(job, &list, facts);
    }
    set_value(job, u->note, "files", list);
}

struct line_writer {
    struct unit_writer *u;
    struct value *amendments;
    int64_t statement;       // the usual number
    LIST(int64_t) entries;   // the addresses of procedures' entries, in order
    const struct line *open; // the last row, if its sequence has not ended
};

static void add_row(struct line_writer *l, const struct line *line, struct value *amendment)
{
    struct unit_writer *u = l->u;
    if (amendment) {
        set_number(u->job, &amendment, "row", u->dwarf.rows.count);
        value_append(u->job, &l->amendments, amendment);
    }
    APPEND(u->job, u->dwarf.rows,
           {line->section, address_of(u->w, line->section, line->offset), line->file + 1,
            line->line, line->end});
    l->open = line->end ? NULL : line;
}

static void add_own_row(struct line_writer *l, int64_t offset, bool end)
{
    struct line *line = NEW(l->u->job, struct line);
    *line = *l->open;
    line->offset = offset;
    line->end = end;
    struct value *amendment = NULL;
    set_flag(l->u->job, &amendment, "added", true);
    add_row(l, line, amendment);
}

// Nothing says how far the last row's code goes, so it gets the least that there is.
static void close_sequence(struct line_writer *l)
{
    add_own_row(l, l->open->offset + l->u->machine->unit_bits, true);
}

static void collect_entries(struct line_writer *l, const struct scope *scope)
{
    const struct expr *entry = scope->entry;
    if (expr_is(entry, EXPR_AT))
        APPEND(l->u->job, l->entries, entry->section->address + entry->n[0]);
    EACH (inner, scope->scopes)
        collect_entries(l, inner);
}

static int by_value(const void *left, const void *right)
{
    int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

// gdb gives a procedure a line only if a row starts at its very entry, and a statement's code may
// start before that. So the open row is repeated at the entries that it covers.
static void repeat_at_entry(struct line_writer *l, const struct line *next)
{
    int64_t base = next->section->address;
    for (int repeats = 0; repeats < MOST_REPEATS; repeats++) {
        size_t first = FIRST_WHERE(l->entries, entry, entry > base + l->open->offset);
        if (first == l->entries.count || l->entries.items[first] >= base + next->offset)
            return;
        add_own_row(l, l->entries.items[first] - base, false);
    }
}

// An end lies in the section of the row before it, and DWARF gives it no line of its own.
static struct value *amend(const struct line_writer *l, const struct line *line)
{
    const struct elf_writer *w = l->u->w;
    struct value *facts = NULL;
    int64_t bit = line->section->address + line->offset;
    int64_t said = bits_of_octets(w->module, octet_address(w->machine, bit));
    if (!(line->end && l->open) && section_at(&w->addresses, said) != line->section)
        set_text(w->job, &facts, "section", line->section->name);
    set_unusual(w->job, &facts, "bit", bit - said, 0);
    if (line->end) {
        set_unusual(w->job, &facts, "file", line->file, 0);
        set_unusual(w->job, &facts, "line", line->line, 0);
    }
    if (!line->line)
        set_unusual(w->job, &facts, "source_offset", line->source_offset, 0);
    set_unusual(w->job, &facts, "statement", line->statement, line->end ? 0 : l->statement);
    return facts;
}

void write_lines(struct unit_writer *u)
{
    bool numbered = u->unit->lines.count && u->unit->lines.items[0]->statement;
    struct line_writer l = {u, .statement = numbered ? 1 : 0};
    set_unusual(u->job, u->note, "statement", l.statement, 0);
    collect_entries(&l, u->unit->scope);
    for (size_t i = 0; i < u->symbols.count; i++) {
        const struct symbol *symbol = unit_symbol(u, i);
        if (symbol->section)
            APPEND(u->job, l.entries, symbol->section->address + symbol->offset);
    }
    SORT(l.entries, by_value);
    EACH (line, u->unit->lines) {
        if (line->line > INT32_MAX)
            fail(u->job, "line %" PRId64 " is past what DWARF can number", line->line);
        if (l.open && (line->section != l.open->section || line->offset < l.open->offset))
            close_sequence(&l);
        if (l.open)
            repeat_at_entry(&l, line);
        add_row(&l, line, amend(&l, line));
    }
    if (l.open)
        close_sequence(&l);
    set_value(u->job, u->note, "rows", l.amendments);
}
