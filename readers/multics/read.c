// Reads a Multics object segment. The object map, the definitions and the links must be
// sound. Every other table is optional: damage in one costs that table, whose words become residue.
#include "formats/multics/keys.h"
#include "readers/multics/detect.h"
#include "readers/multics/reader.h"
#include "readers/readers.h"

#include <inttypes.h>
#include <string.h>

static void take_residue(const struct cursor *window, bool *claimed, const char *area,
                         struct unit *unit)
{
    cursor_residue(window, claimed, area, unit);
    memset(claimed + window->start / WORD, true, window_words(window));
}

static void gather_residue(struct reader *r)
{
    bool *claimed = claimed_units(r->module);
    EACH (block, r->blocks)
        take_residue(&block->window, claimed, part_names[SYMBOL], block->unit);
    for (enum part part = DEFINITIONS; part <= SYMBOL; part++)
        take_residue(&r->windows[part], claimed, part_names[part], NULL);
    take_residue(&r->file, claimed, "segment", NULL);
}

static size_t count_symbols(const variable_list *variables)
{
    size_t count = variables->count;
    EACH (variable, *variables) {
        const struct type *type = variable->type;
        if (type && type->kind == TYPE_ARRAY)
            type = type->target;
        if (type && type->kind == TYPE_RECORD && !type->origin) // Pascal's records are shared
            count += count_symbols(&type->members);
    }
    return count;
}

struct totals {
    size_t blocks, symbols, statements;
};

static void count_scope(const struct scope *scope, struct totals *totals)
{
    totals->blocks++;
    totals->symbols += count_symbols(&scope->variables);
    EACH (inner, scope->scopes)
        count_scope(inner, totals);
}

static void add_remarks(struct reader *r, enum host_encoding encoding)
{
    struct module *module = r->module;
    size_t links = 0;
    EACH (relocation, module->relocations)
        links += relocation->kind == RELOCATION_LINK;
    add_remark(module, "%" PRId64 " words, %s encoding, %s, %s: %zu definitions, %zu links",
               window_words(&r->file), host_encoding_names[encoding],
               is_old(&r->parts)
                   ? "older than the standard format"
                   : format_text(r->job, "object map %" PRId64,
                                 get_number(r->job, module->origin, KEY_map_version, 2)),
               r->format.bound ? "bound" : "unbound", r->definitions.count, links);
    EACH (unit, module->units) {
        struct totals totals = {.statements = unit->lines.count};
        if (!unit->scope->origin)
            continue;
        count_scope(unit->scope, &totals);
        add_remark(module,
                   "%s symbol table in %s: %zu blocks, %zu symbols, %zu statement map entries",
                   totals.statements ? "full" : "partial", unit->name ? unit->name : "a component",
                   totals.blocks, totals.symbols, totals.statements);
    }
}

struct module *read_multics(struct job *job, struct bytes file, const struct read_options *options)
{
    (void)options;
    struct module *module = module_new(job, "multics", &multics_machine);
    struct reader r = {
        .job = job,
        .module = module,
        .definitions_by_place.job = job,
        .blocks_by_unit.job = job,
        .tree_places.job = job,
        .code_pointers.job = job,
    };
    enum host_encoding encoding = find_host_encoding(job, file);
    read_object_map(&r, host_decode(job, file, encoding, &module->origin));
    read_definitions(&r);
    read_linkage(&r);
    read_symbol_section(&r);
    check_definition_threads(&r);
    if (!is_old(&r.parts))
        read_hash_tables(&r);
    read_relocation_bits(&r);
    read_entries(&r);
    measure_entries(&r);
    find_tree_pointers(&r);
    find_results(&r);
    find_initial_values(&r);
    check_relocation_bits(&r);
    gather_residue(&r);
    add_remarks(&r, encoding);
    module->reading.table_bits =
        r.file.size - r.parts.section[TEXT]->size - r.parts.section[STATIC]->size;
    return module;
}
