#include "ir/bind/naming.h"

#include <string.h>

enum { ASSEMBLER_NAME_SIZE = 8 };

struct map naming_symbols(const struct module *module)
{
    struct map symbols = {.job = module->job};
    EACH (symbol, module->symbols) {
        if (symbol->place != PLACE_SECTION || symbol->offset || symbol->binding == BINDING_LOCAL)
            continue;
        const struct symbol *known = map_find_pointer(&symbols, symbol->section);
        bool better = symbol->kind == SYMBOL_MODULE
                          ? !known || known->kind != SYMBOL_MODULE
                          : !known && same_text(symbol->name, symbol->section->name);
        if (better)
            map_set_pointer(&symbols, symbol->section, symbol);
    }
    return symbols;
}

const char *unique_section_name(const struct module *module, struct map *repeats, const char *name)
{
    const char *unique = name;
    while (find_section(module, unique)) {
        size_t *count = map_find_text(repeats, name);
        if (!count)
            map_set_text(repeats, name, count = NEW(module->job, size_t));
        unique = format_text(module->job, "%s.%zu", name, ++*count + 1);
    }
    return unique;
}

bool is_assembler_name(const char *name)
{
    static const char characters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$#@_";
    size_t length = strlen(name);
    return length <= ASSEMBLER_NAME_SIZE && strspn(name, characters) == length &&
           !same_text(name, PRIVATE_NAME);
}
