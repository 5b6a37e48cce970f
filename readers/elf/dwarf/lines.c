// A unit's source files and line rows, from its line table and the amendments in its note.
#include "readers/elf/dwarf/dwarf.h"

#include <inttypes.h>

#include <string.h>

static void read_files(struct job *job, struct unit *unit, const struct dwarf_unit *from,
                       const struct value *note)
{
    const struct value *facts = value_first(get_list(job, note, "files"));
    EACH (name, from->files) {
        name += strnlen(name, strlen(get_text(job, facts, "version", "")));
        const char *path = format_text(job, "%s%s", get_text(job, facts, "folder", ""),
                                       get_flag(job, facts, "unnamed") ? "" : name);
        add_file(job, unit, path)->date = get_text(job, facts, "date", NULL);
        facts = facts ? facts->next : NULL;
    }
}

static struct line read_row(const struct elf_reader *r, const struct line_row *row,
                            const struct value *facts, struct section *open, int64_t statement)
{
    struct job *job = r->job;
    int64_t bit = bits_of_octets(r->module, row->address);
    struct section *section = get_section(r->module, facts);
    if (!section)
        section = row->end && open ? open : section_at(&r->addresses, bit);
    if (!section)
        fail(job, "DWARF line row at address %#" PRIx64 ": lies in no section", row->address);
    return (struct line){
        section,
        bit + get_difference(job, facts, "bit") - section->address,
        .file = row->end ? get_number(job, facts, "file", 0) : (int64_t)((uint64_t)row->file - 1),
        .line = row->end ? get_number(job, facts, "line", 0) : row->line,
        .statement = get_number(job, facts, "statement", row->end ? 0 : statement),
        .source_offset = get_number(job, facts, "source_offset", 0),
        .end = row->end,
    };
}

void read_elf_lines(struct elf_reader *r, struct unit *unit, const struct dwarf_unit *from,
                    const struct value *note)
{
    struct job *job = r->job;
    read_files(job, unit, from, note);
    const struct value *next = value_first(get_list(job, note, "rows"));
    int64_t statement = get_number(job, note, "statement", 0);
    struct section *open = NULL;
    for (size_t i = 0; i < from->rows.count; i++) {
        const struct line_row *row = &from->rows.items[i];
        const struct value *facts = get_number(job, next, "row", -1) == (int64_t)i ? next : NULL;
        next = facts ? facts->next : next;
        struct line line = read_row(r, row, facts, open, statement);
        open = row->end ? NULL : line.section;
        if (!get_flag(job, facts, "added"))
            add_line(job, unit, line);
    }
}
