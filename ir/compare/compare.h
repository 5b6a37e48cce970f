// Compares what two modules mean. They may belong to different jobs, and must pass check_module.
//
// Layout is not meaning: addresses, origins, residue, the contents and sizes of tables, symbols'
// offsets in tables, fields under RELOCATION_RECORD, and relocated fields that differ only as the
// addresses do. Nor is order, except among a procedure's parameters, a record's members and
// dimensions. If either module is `neutral_only`, what ELF lacks is left out too.
#ifndef IR_COMPARE_COMPARE_H
#define IR_COMPARE_COMPARE_H

#include "ir/model.h"

enum comparison {
    COMPARE_MEANING,
    // One way: each fact that the first module states must hold in the second, which may add
    // entities, and facts that the first left zero or NULL.
    COMPARE_SURVIVAL,
};

struct difference {
    const char *path;           // of the entity: "alm_table_tool/new_line", "symbol ioa_$nnl"
    const char *property;       // NULL if only one module has the entity
    const char *first, *second; // the values; without a property, NULL on the side that lacks it
    bool derived;               // formats work this fact out, and do not store it
};

typedef LIST(struct difference *) difference_list;

enum { DIFFERENCE_LIMIT = 100000 }; // COMPARE_MEANING stops at this many

difference_list compare_modules(struct job *job, const struct module *first,
                                const struct module *second, enum comparison comparison);

// "alm_table_tool/new_line: length 1 != 2", or "symbol x: only in " and one of the names. Like
// all text of a model, it is not yet printable.
const char *difference_text(struct job *job, const struct difference *difference,
                            const char *first_name, const char *second_name) FRESH;

#endif
