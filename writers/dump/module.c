// The parts of the dump, in the order of a reader's questions: what is this, what does it define
// and need, what does it declare, and only then the long lists.
#include "ir/spell/handles.h"
#include "ir/spell/names.h"
#include "ir/support/text.h"
#include "writers/dump/dumper.h"

#include <inttypes.h>
#include <string.h>

const char *const dump_part_names[] = {
    [DUMP_SECTIONS] = "sections",
    [DUMP_SYMBOLS] = "symbols",
    [DUMP_UNITS] = "units",
    [DUMP_LINES] = "lines",
    [DUMP_RELOCATIONS] = "relocations",
    [DUMP_CONTENTS] = "contents",
    [DUMP_RESIDUE] = "residue",
    NULL,
};

enum { WORDS_IN_ROW = 8 };

static void add_fact(struct dumper *d, const char *name, const char *text)
{
    if (text)
        add_row(d, (struct row){.depth = 1, .cells = {name, text}});
}

static void add_provenance(struct dumper *d, const struct provenance *provenance)
{
    add_fact(d, "translator", provenance->translator);
    add_fact(d, "version", provenance->version);
    add_fact(d, "date", provenance->date);
    add_fact(d, "user", provenance->user);
    add_fact(d, "options", provenance->options);
}

static void add_summary(struct dumper *d)
{
    const struct module *module = d->module;
    begin_part(d, WORDS(d->job, "module", module->name));
    add_fact(d, "format", module->format);
    add_fact(d, "machine",
             format_text(d->job, "%s, %u-bit words. Offsets count %ss(bits); types count bits",
                         d->machine->name, d->machine->word_bits, unit_name(d->machine)));
    add_provenance(d, &module->provenance);
    add_fact(d, "entry", address_phrase(d, module->entry));
    EACH (remark, module->reading.remarks)
        add_fact(d, "note", remark);
    add_note_row(d, "attributes", module->attributes, module->origin, 1);
}

static void add_sections(struct dumper *d)
{
    struct job *job = d->job;
    EACH (section, d->module->sections)
        add_row(d, (struct row){
                       .depth = 1,
                       .cells = {section->name, section_kind_names[section->kind],
                                 after(job, "at", offset_text(job, d->machine, section->address)),
                                 after(job, "size", offset_text(job, d->machine, section->size)),
                                 amount_phrase(d, "aligned", section->alignment)},
                       .attributes = section->attributes,
                       .origin = section->origin,
                   });
    EACH (segment, d->module->segments)
        add_row(d, (struct row){
                       .depth = 1,
                       .cells = {"(segment)",
                                 WORDS(job, segment->writable ? "writable" : "read-only",
                                       segment->executable ? "executable" : NULL),
                                 after(job, "at", offset_text(job, d->machine, segment->address)),
                                 amount_phrase(d, "size", segment->size)},
                   });
}

static const char *symbol_place(const struct dumper *d, const struct symbol *symbol)
{
    if (symbol->section)
        return location_text(d->job, d->machine, symbol->section, symbol->offset);
    bool has_offset = symbol->offset || symbol->place == PLACE_ABSOLUTE;
    return WORDS(d->job, symbol_place_names[symbol->place],
                 has_offset ? offset_text(d->job, d->machine, symbol->offset) : NULL);
}

static void add_symbols(struct dumper *d)
{
    struct job *job = d->job;
    EACH (symbol, d->module->symbols) {
        const struct unit *unit = d->module->units.count > 1 ? symbol->unit : NULL;
        struct row row = {
            .depth = 1,
            .cells = {symbol->name ? symbol->name : "-",
                      WORDS(job, symbol_binding_names[symbol->binding],
                            symbol->kind ? symbol_kind_names[symbol->kind] : NULL),
                      symbol_place(d, symbol),
                      WORDS(job, amount_phrase(d, "size", symbol->size),
                            amount_phrase(d, "aligned", symbol->alignment)),
                      unit ? after(job, "in", handle_phrase(d, unit, NULL)) : NULL},
            .attributes = symbol->attributes,
            .origin = symbol->origin,
        };
        add_typed_row(d, row, MOST_COLUMNS - 1, symbol->type);
    }
}

static void add_unit_part(struct dumper *d, const struct unit *unit)
{
    struct job *job = d->job;
    begin_part(d, WORDS(job, "unit", handle_phrase(d, unit, unit->name)));
    add_fact(d, "language", unit->language ? language_names[unit->language] : NULL);
    add_provenance(d, &unit->provenance);
    EACH (range, unit->ranges)
        add_fact(d, "range", range_phrase(d, range));
    add_note_row(d, "attributes", unit->attributes, unit->origin, 1);
    end_rows(d);
    EACH (file, unit->files)
        add_row(d, (struct row){.depth = 1,
                                .cells = {"file", file->path, file->date},
                                .attributes = file->attributes,
                                .origin = file->origin});
    if (unit->types.count)
        add_heading(d, (struct row){.depth = 1, .cells = {"types"}});
    EACH (type, unit->types)
        add_listed_type(d, type, 2);
    const struct scope *scope = unit->scope;
    if (scope->variables.count || scope->type || scope->name || scope->code.section ||
        scope->entry || scope->attributes || (scope->origin && d->options->origins))
        add_heading(d, (struct row){
                           .depth = 1,
                           .cells = {WORDS(job, "outermost scope", scope->name),
                                     range_phrase(d, &scope->code),
                                     after(job, "entry", address_phrase(d, scope->entry))},
                           .attributes = scope->attributes,
                           .origin = scope->origin,
                       });
    else if (scope->scopes.count)
        add_heading(d, (struct row){.depth = 1, .cells = {"scopes"}});
    add_scope_contents(d, scope, 2);
}

// Multics paths have `>` between their parts, and Cedar's have that or `/`.
static const char *last_name(const char *path)
{
    const char *name = path + strlen(path);
    while (name > path && name[-1] != '>' && name[-1] != '/')
        name--;
    return *name ? name : path;
}

static void add_lines(struct dumper *d, const struct unit *unit)
{
    struct job *job = d->job;
    if (unit->lines.count)
        begin_part(d, WORDS(job, "lines", after(job, "of", handle_phrase(d, unit, unit->name))));
    const char **names = allocate(job, unit->files.count, sizeof *names);
    EACH (file, unit->files)
        names[file_index] = brief(job, last_name(file->path));
    EACH (line, unit->lines) {
        const char *file = names[line->file];
        struct row row = {.depth = 1,
                          .cells = {location_text(job, d->machine, line->section, line->offset)}};
        if (line->line || !line->end)
            row.cells[1] = format_text(job, "%s:%" PRId64, file, line->line);
        if (line->statement)
            row.cells[2] = format_text(job, "statement %" PRId64, line->statement);
        if (line->source_offset || line->source_length)
            row.cells[3] = format_text(job, "%" PRId64 " characters from %" PRId64,
                                       line->source_length, line->source_offset);
        row.cells[4] = line->end ? "end" : NULL;
        row.origin = line->origin;
        add_row(d, row);
    }
}

// Where a name is not enough to know an entity by, its place follows.
static const char *known_by(const struct dumper *d, const void *entity, const char *name,
                            const char *place)
{
    const struct handle *handle = map_find_pointer(&d->handles, entity);
    return WORDS(d->job, brief(d->job, name),
                 handle->stated && place ? format_text(d->job, "(%s)", place) : NULL);
}

static const char *symbol_phrase(const struct dumper *d, const struct symbol *symbol)
{
    return symbol ? known_by(d, symbol, symbol->name, symbol_place(d, symbol)) : NULL;
}

static const char *scope_phrase(const struct dumper *d, const struct scope *scope)
{
    if (!scope)
        return NULL;
    return WORDS(d->job, scope_kind_names[scope->kind],
                 known_by(d, scope, scope->name, range_phrase(d, &scope->code)));
}

static const char *target_phrase(const struct dumper *d, const struct relocation *relocation)
{
    struct job *job = d->job;
    const char *addend = NULL;
    if (relocation->addend) {
        uint64_t size = relocation->addend;
        size = relocation->addend < 0 ? -size : size;
        addend = format_text(job, d->machine->radix == 8 ? "%c 0o%" PRIo64 : "%c 0x%" PRIX64,
                             relocation->addend < 0 ? '-' : '+', size);
    }
    return WORDS(job, relocation->subtract ? "-" : NULL, symbol_phrase(d, relocation->symbol),
                 scope_phrase(d, relocation->scope), after(job, "variable", relocation->variable),
                 relocation->target
                     ? after(job, relocation->kind == RELOCATION_RECORD ? "in" : "section",
                             brief(d->job, relocation->target->name))
                     : NULL,
                 addend);
}

static void add_relocations(struct dumper *d)
{
    struct job *job = d->job;
    EACH (relocation, d->module->relocations)
        add_row(
            d,
            (struct row){
                .depth = 1,
                .cells = {location_text(job, d->machine, relocation->section, relocation->offset),
                          format_text(job, "%" PRId64 " bits", relocation->width),
                          relocation_kind_names[relocation->kind], target_phrase(d, relocation)},
                .attributes = relocation->attributes,
                .origin = relocation->origin,
            });
}

// As od does, a star stands for rows that repeat the one before.
static void add_image(struct dumper *d, const char *area, int64_t offset, const struct image *image)
{
    size_t step = WORDS_IN_ROW * d->machine->word_bits / d->machine->unit_bits;
    const char *previous = NULL;
    bool starred = false;
    for (size_t first = 0; first < image->count; first += step) {
        const char *words = words_phrase(d, image, first, step);
        bool repeats = same_text(words, previous) && first + step < image->count;
        int64_t at = offset + (int64_t)first * image->unit_bits;
        if (!repeats)
            add_row(d, (struct row){.depth = 1,
                                    .cells = {area, offset_text(d->job, d->machine, at), words}});
        else if (!starred)
            add_row(d, (struct row){.depth = 1, .cells = {"*"}});
        starred = repeats;
        previous = words;
    }
}

static void add_contents(struct dumper *d, const struct section *section)
{
    if (section->kind == SECTION_TABLE || !section->contents.count)
        return;
    begin_part(d, after(d->job, "contents of", section->name));
    add_image(d, NULL, 0, &section->contents);
}

static void add_residues(struct dumper *d)
{
    EACH (residue, d->module->residue) {
        const char *unit = after(d->job, "of", handle_phrase(d, residue->unit, NULL));
        add_image(d, WORDS(d->job, residue->area, unit), residue->offset, &residue->contents);
    }
}

static void add_part(struct dumper *d, enum dump_part part, size_t count,
                     void (*add)(struct dumper *))
{
    if (!d->options->wanted[part] || !count)
        return;
    begin_part(d, dump_part_names[part]);
    add(d);
}

struct bytes dump_module(const struct module *module, const struct dump_options *options)
{
    struct dumper d = {
        module->job,          module, module->machine, options, choose_handles(module),
        {.job = module->job}, {0},
    };
    add_summary(&d);
    add_part(&d, DUMP_SECTIONS, module->sections.count, add_sections);
    add_part(&d, DUMP_SYMBOLS, module->symbols.count, add_symbols);
    EACH (unit, module->units) {
        if (options->wanted[DUMP_UNITS])
            add_unit_part(&d, unit);
        if (options->wanted[DUMP_LINES])
            add_lines(&d, unit);
    }
    add_part(&d, DUMP_RELOCATIONS, module->relocations.count, add_relocations);
    EACH (section, module->sections)
        if (options->wanted[DUMP_CONTENTS])
            add_contents(&d, section);
    add_part(&d, DUMP_RESIDUE, module->residue.count, add_residues);
    end_rows(&d);
    return buffer_bytes(&d.out);
}
