// ELF symbols beyond the model's, for a machine whose callers say segment$entry.
//
// An entry gets each name that a caller may use, so that nm and gdb can join the two. These have no
// size, so gdb prefers the plain name inside the entry's code.
//
// Past the end of that code, gdb would fall back on such a name, and addr2line on any. So a mark
// named "??" ends each function that no other follows at once. It lies in the last octet of the
// last word, which is no word's address.
#include "ir/support/text.h"
#include "writers/elf/writer.h"

#include <string.h>
#include <sys/param.h>

enum { NAMES_FOR_EACH = 16 }; // on average, so that many segment names cannot multiply many entries

typedef LIST(const struct symbol *) symbol_list;

static struct map segment_names(const struct module *module)
{
    struct job *job = module->job;
    struct map by_unit = {.job = job};
    EACH (symbol, module->symbols) {
        if (symbol->kind != SYMBOL_MODULE || symbol->binding == BINDING_LOCAL || !symbol->name)
            continue;
        symbol_list *names = map_find_pointer(&by_unit, symbol->unit);
        if (!names)
            map_set_pointer(&by_unit, symbol->unit, names = NEW(job, symbol_list));
        APPEND(job, *names, symbol);
    }
    return by_unit;
}

extra_symbol_list qualified_names(const struct elf_writer *w)
{
    extra_symbol_list list = {0};
    if (w->machine->names != NAMES_SEGMENT_ENTRY)
        return list;
    struct map by_unit = segment_names(w->module);
    size_t most = NAMES_FOR_EACH * w->module->symbols.count;
    EACH (symbol, w->module->symbols) {
        const symbol_list *names = map_find_pointer(&by_unit, symbol->unit);
        if (!names || symbol->binding == BINDING_LOCAL || symbol->kind == SYMBOL_MODULE ||
            symbol->place != PLACE_SECTION || !symbol->name || strchr(symbol->name, '$'))
            continue;
        for (size_t i = 0; i < names->count && (!i || list.count < most); i++)
            APPEND(
                w->job, list,
                {format_text(w->job, "%s$%s", brief(w->job, names->items[i]->name), symbol->name),
                 symbol->section, octet_address(w->machine, symbol->offset), 0,
                 symbol_info(symbol)});
    }
    return list;
}

static int by_place(const void *left, const void *right)
{
    const struct symbol *a = *(void *const *)left, *b = *(void *const *)right;
    int64_t first = a->section->address + a->offset, second = b->section->address + b->offset;
    if (first != second)
        return first < second ? -1 : 1;
    return (a->size < b->size) - (a->size > b->size);
}

extra_symbol_list end_marks(const struct elf_writer *w)
{
    extra_symbol_list list = {0};
    symbol_list functions = {0};
    EACH (symbol, w->module->symbols)
        if (w->machine->names == NAMES_SEGMENT_ENTRY && symbol->kind == SYMBOL_FUNCTION &&
            symbol->place == PLACE_SECTION && symbol->size > 0)
            APPEND(w->job, functions, symbol);
    SORT(functions, by_place);
    int64_t end = 0;
    EACH (function, functions) {
        const struct symbol *next =
            function_index + 1 < functions.count ? functions.items[function_index + 1] : NULL;
        const struct section *section = function->section;
        end = MAX(end, section->address + function->offset + function->size);
        if (end < section->address + section->size &&
            (!next || next->section->address + next->offset > end))
            APPEND(w->job, list,
                   {"??", section, octet_address(w->machine, end - section->address) - 1, 1,
                    GELF_ST_INFO(STB_LOCAL, STT_NOTYPE)});
    }
    return list;
}
