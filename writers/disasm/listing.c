// Prints the rows of the chosen ranges, with labels and source lines between them.
#include "ir/spell/notation.h"
#include "ir/spell/sources.h"
#include "ir/support/buffer.h"
#include "ir/support/text.h"
#include "writers/disasm/disasm.h"
#include "writers/disasm/rows.h"
#include "writers/disasm/selection.h"
#include "writers/json/text.h"

#include <inttypes.h>
#include <string.h>

enum { MNEMONIC_WIDTH = 8, OPERANDS_WIDTH = 20, TAB_WIDTH = 10, MOST_STATEMENT_LINES = 12 };

// A line row, with what its index leaves out.
struct statement {
    const struct source_file *file;
    int64_t line;
};

struct source {
    const char *name;
    LIST(const char *) lines;
};

struct listing {
    struct job *job;
    const struct disasm_options *options;
    struct atlas *atlas;
    const struct disassembler *disassembler;
    void *state;
    struct map rows;          // section -> row_list
    struct places statements; // in sections
    struct map sources;       // source_file -> source
    struct statement shown;   // the last
    struct buffer out;
};

static void open_disassembler(struct listing *listing)
{
    static const struct disassembler *const disassemblers[] = {
        [INSTRUCTIONS_UNKNOWN] = &word_disassembler, [INSTRUCTIONS_MULTICS] = &multics_disassembler,
        [INSTRUCTIONS_S370] = &s370_disassembler,    [INSTRUCTIONS_MCP] = &mcp_disassembler,
        [INSTRUCTIONS_MESA] = &mesa_disassembler,
    };
    listing->disassembler = disassemblers[listing->atlas->module->machine->instructions];
    listing->state = listing->disassembler->open(listing->atlas, listing->options->all);
}

static const row_list *section_rows(struct listing *listing, const struct section *section)
{
    row_list *rows = map_find_pointer(&listing->rows, section);
    if (!rows) {
        rows = NEW(listing->job, row_list);
        *rows = listing->disassembler->rows(listing->state, section);
        map_set_pointer(&listing->rows, section, rows);
    }
    return rows;
}

static void index_statements(struct listing *listing)
{
    EACH (unit, listing->atlas->module->units)
        EACH (line, unit->lines) {
            if (line->end || !line->line || !line->section ||
                (uint64_t)line->file >= unit->files.count)
                continue;
            struct statement *statement = NEW(listing->job, struct statement);
            *statement = (struct statement){unit->files.items[line->file], line->line};
            add_place(&listing->statements, line->section,
                      (struct place){line->offset, .entity = statement});
        }
}

static const struct source *source_of(struct listing *listing, const struct source_file *file)
{
    const struct disasm_options *options = listing->options;
    struct source *source = map_find_pointer(&listing->sources, file);
    if (source)
        return source;
    source = NEW(listing->job, struct source);
    map_set_pointer(&listing->sources, file, source);
    source->name = brief(listing->job, source_name(file));
    const char *text = options->read_source(options->context, file);
    for (char *rest = text ? copy_text(listing->job, text, strlen(text)) : NULL; rest;)
        APPEND(listing->job, source->lines, strsep(&rest, "\n"));
    return source;
}

// Multics set its tabs every ten columns.
static void print_source_line(struct listing *listing, const char *line)
{
    struct buffer text = {.job = listing->job};
    for (; *line; line++)
        if (*line == '\t')
            buffer_printf(&text, "%*s", (int)(TAB_WIDTH - text.size % TAB_WIDTH), "");
        else if (!strchr("\r\f\v", *line))
            buffer_add(&text, line, 1);
    buffer_printf(&listing->out, "%s\n", printable(listing->job, buffer_text(&text)));
}

// A PL/I statement that does not end on its first line goes on until one holds a semicolon.
static void print_statement(struct listing *listing, const struct statement *statement,
                            bool to_semicolon)
{
    if (statement->file == listing->shown.file && statement->line == listing->shown.line)
        return;
    listing->shown = *statement;
    const struct source *source = source_of(listing, statement->file);
    buffer_printf(&listing->out, "%s:%" PRId64 "\n", printable(listing->job, source->name),
                  statement->line);
    for (int64_t i = 0; i < MOST_STATEMENT_LINES; i++) {
        uint64_t index = (uint64_t)statement->line - 1 + i;
        if (index >= source->lines.count)
            break;
        buffer_add_text(&listing->out, "  | ");
        print_source_line(listing, source->lines.items[index]);
        if (!to_semicolon || strchr(source->lines.items[index], ';'))
            break;
    }
}

static void print_headings(struct listing *listing, const struct section *section,
                           const struct row *row)
{
    struct place_run labels =
        places_within(&listing->atlas->labels, section, row->offset, row->size);
    for (size_t i = 0; i < labels.count; i++) {
        const struct place *label = &labels.items[i];
        int64_t inside = (label->offset - row->offset) / section->contents.unit_bits;
        buffer_printf(&listing->out, "%s%s", !i && label->entity ? "\n" : "",
                      printable(listing->job, label->name));
        if (inside)
            buffer_printf(&listing->out, " = *+%" PRId64 "\n", inside);
        else
            buffer_add_text(&listing->out, ":\n");
    }
    const struct unit *unit = unit_at(listing->atlas, section, row->offset);
    struct place_run run = places_within(&listing->statements, section, row->offset, row->size);
    for (size_t i = 0; i < run.count; i++)
        print_statement(listing, run.items[i].entity, unit && unit->language == LANGUAGE_PL1);
}

static const char *row_text(struct job *job, const struct row *row)
{
    const char *text;
    if (!*row->mnemonic)
        text = row->comment;
    else if (row->comment)
        text = format_text(job, "%-*s%-*s %s", MNEMONIC_WIDTH, row->mnemonic, OPERANDS_WIDTH - 1,
                           row->operands, row->comment);
    else if (*row->operands)
        text = format_text(job, "%-*s %s", MNEMONIC_WIDTH - 1, row->mnemonic, row->operands);
    else
        text = row->mnemonic;
    return printable(job, text);
}

static void print_row(struct listing *listing, const struct section *section, const struct row *row)
{
    const struct machine *machine = listing->atlas->module->machine;
    int64_t address = (section->address + row->offset) / machine->unit_bits;
    const char *text = row_text(listing->job, row);
    print_headings(listing, section, row);
    if (machine->addresses == ADDRESSES_SYLLABLES)
        buffer_printf(
            &listing->out, "  %s  %*s",
            printable(listing->job, address_text(listing->atlas->module, section, row->offset)),
            *text ? -12 : 0, row->raw);
    else if (machine->radix == 8)
        buffer_printf(&listing->out, "  %06" PRIo64 "  %*s", address, *text ? -15 : 0, row->raw);
    else
        buffer_printf(&listing->out, "  %06" PRIX64 "  %*s", address, *text ? -16 : 0, row->raw);
    buffer_printf(&listing->out, "%s%s\n", *text ? "  " : "", text);
}

static void print_json_member(struct listing *listing, const char *key, const char *text)
{
    buffer_printf(&listing->out, ",\"%s\":", key);
    add_json_string(&listing->out, printable(listing->job, text));
}

static void print_json_row(struct listing *listing, const struct section *section,
                           const struct row *row)
{
    unsigned unit = listing->atlas->module->machine->unit_bits;
    buffer_printf(&listing->out, "{\"address\":%" PRId64 ",\"size\":%" PRId64,
                  (section->address + row->offset) / unit, row->size / unit);
    if (row->offset % unit || row->size % unit)
        buffer_printf(&listing->out, ",\"bit\":%" PRId64 ",\"bits\":%" PRId64, row->offset % unit,
                      row->size);
    print_json_member(listing, "raw", row->raw);
    print_json_member(listing, "mnemonic", row->mnemonic);
    print_json_member(listing, "operands", row->operands);
    print_json_member(listing, "comment", row->comment);
    buffer_add_text(&listing->out, "}\n");
}

static void print_range(struct listing *listing, const struct range *range)
{
    const row_list *rows = section_rows(listing, range->section);
    if (!listing->options->json)
        buffer_printf(&listing->out, "%sSection %s\n", listing->out.size ? "\n" : "",
                      printable(listing->job, range->section->name));
    listing->shown = (struct statement){0};
    for (size_t i = FIRST_WHERE(*rows, row, row.offset + row.size > range->offset);
         i < rows->count && rows->items[i].offset < range->offset + range->size; i++) {
        buffer_drain(&listing->out, listing->options->stream);
        (listing->options->json ? print_json_row : print_row)(listing, range->section,
                                                              &rows->items[i]);
    }
}

struct bytes write_disassembly(const struct module *module, const struct disasm_options *options)
{
    struct job *job = module->job;
    struct listing listing = {
        .job = job,
        .options = options,
        .atlas = atlas_new(module),
        .rows.job = job,
        .statements.spaces.job = job,
        .sources.job = job,
        .out.job = job,
    };
    selection ranges = select_ranges(listing.atlas, options->symbol);
    open_disassembler(&listing);
    if (!ranges.count)
        warn(job, "holds no code");
    index_statements(&listing);
    for (size_t i = 0; i < ranges.count; i++)
        print_range(&listing, &ranges.items[i]);
    return buffer_bytes(&listing.out);
}
