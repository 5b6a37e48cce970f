#include "formats/multics/object/block_records.h"

#include <strings.h>

#define LISP_LIST(name, item, total)                                                               \
    {                                                                                              \
#name, offsetof(struct lisp_root, name), item, total                                       \
    }

const struct lisp_list lisp_lists[] = {
    LISP_LIST(fixnums, LISP_WORDS, LISP_OBJECTS),
    LISP_LIST(flonums, LISP_WORDS, LISP_OBJECTS),
    LISP_LIST(strings, LISP_STRINGS, LISP_OBJECTS),
    LISP_LIST(bignums, LISP_BIGNUMS, LISP_OBJECTS),
    LISP_LIST(atoms, LISP_STRINGS, LISP_OBJECTS),
    LISP_LIST(conses, LISP_PAIRS, LISP_OBJECTS),
    LISP_LIST(entries, LISP_PAIRS, LISP_SUBR_BLOCK),
    LISP_LIST(constants, LISP_HALVES, LISP_SUBR_BLOCK),
    LISP_LIST(links, LISP_WORDS, LISP_SUBR_BLOCK),
    LISP_LIST(actions, LISP_PAIRS, LISP_UNCOUNTED),
    LISP_LIST(array_links, LISP_WORDS, LISP_UNCOUNTED),
    {0},
};

// A language's first row is the name that its last compiler used.
static const struct {
    const char *name;
    enum language language;
} generators[] = {
    {"PL/I", LANGUAGE_PL1},
    {"v2pl1", LANGUAGE_PL1},
    {"pl1", LANGUAGE_PL1},
    {"fortran2", LANGUAGE_FORTRAN},
    {"fortran", LANGUAGE_FORTRAN},
    {"PASCAL", LANGUAGE_PASCAL},
    {"cobol", LANGUAGE_COBOL},
    {"Algol68", LANGUAGE_ALGOL},
    {"alm", LANGUAGE_ASSEMBLER},
    {"bcpl", LANGUAGE_BCPL},
    {"lisp", LANGUAGE_LISP},
    {"basic", LANGUAGE_BASIC},
    {"C", LANGUAGE_C},
};

enum language language_of_generator(const char *generator)
{
    for (size_t i = 0; generator && i < COUNT(generators); i++)
        if (!strcasecmp(generators[i].name, generator))
            return generators[i].language;
    return LANGUAGE_UNKNOWN;
}

const char *generator_of_language(enum language language)
{
    for (size_t i = 0; i < COUNT(generators); i++)
        if (generators[i].language == language)
            return generators[i].name;
    return NULL;
}

bool usually_has_compiler_area(enum language language)
{
    return language == LANGUAGE_PL1 || language == LANGUAGE_FORTRAN || language == LANGUAGE_PASCAL;
}

int64_t binder_block_size(const struct symbol_header *header, int64_t section_length)
{
    int64_t components = header->userid - header->next_block;
    return section_length - (header->next_block && components > 0 ? components : 0);
}
