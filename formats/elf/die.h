// DWARF's tree of entries, in a job's scratch. The writer builds one for each unit and the reader
// takes one apart, so that each meets the encoding in a single place.
#ifndef FORMATS_ELF_DIE_H
#define FORMATS_ELF_DIE_H

#include "ir/model.h"
#include "ir/support/buffer.h"

#include <dwarf.h>

enum attribute_class {
    CLASS_UNSIGNED,
    CLASS_SIGNED,
    CLASS_FLAG,
    CLASS_ADDRESS,
    CLASS_RANGES, // an offset in .debug_ranges
    CLASS_TEXT,
    CLASS_BLOCK,
    CLASS_EXPRESSION,
    CLASS_REFERENCE,
};

struct attribute {
    unsigned name;
    enum attribute_class class;
    union {
        int64_t number;
        const char *text;
        struct bytes block;
        struct die *die;
    };
    const struct section *section; // that an address, or an expression's first one, moves with
    struct attribute *next;
};

struct die {
    unsigned tag;
    uint32_t offset; // in .debug_info
    struct attribute *attributes;
    struct value *facts;
    struct die *root, *first, *last, *next;
    void *partner; // whatever the writer or reader makes of it
};

struct line_row {
    const struct section *section; // only the writer sets it
    int64_t address;
    int64_t file, line; // files count from 1
    bool end;
};

struct dwarf_unit {
    struct die *root;
    LIST(const char *) files;
    LIST(struct line_row) rows; // each sequence lies in one section, rises, and is ended
};

typedef LIST(struct dwarf_unit *) dwarf_unit_list;

#define EACH_CHILD(child, parent)                                                                  \
    for (struct die *child = (parent)->first; child; child = child->next)

// With no parent, it is a unit's root.
struct die *add_die(struct job *job, struct die *parent, unsigned tag) FRESH;

struct attribute *add_attribute(struct job *job, struct die *die, unsigned name,
                                enum attribute_class class) FRESH;

// DW_FORM_udata and DW_FORM_sdata.
void add_number(struct job *job, struct die *die, unsigned name, int64_t number);
void add_signed(struct job *job, struct die *die, unsigned name, int64_t number);

// These add nothing for false or NULL.
void add_flag(struct job *job, struct die *die, unsigned name, bool flag);
void add_text(struct job *job, struct die *die, unsigned name, const char *text);
void add_reference(struct job *job, struct die *die, unsigned name, struct die *target);

// These give NULL or the fallback if the DIE has no such attribute in a fitting class.
const struct attribute *find_attribute(const struct die *die, unsigned name,
                                       enum attribute_class class);
const struct attribute *find_number(const struct die *die, unsigned name);
int64_t die_number(const struct die *die, unsigned name, int64_t fallback);
bool die_flag(const struct die *die, unsigned name);
const char *die_text(const struct die *die, unsigned name);
struct die *die_reference(const struct die *die, unsigned name);

// The numbers inside DWARF's blocks. Taking one shortens `rest`, and fails if it runs out.
void put_uleb(struct buffer *out, uint64_t number);
void put_sleb(struct buffer *out, int64_t number);
void put_fixed(struct buffer *out, uint64_t number, size_t octets);
struct bytes take_bytes(struct job *job, struct bytes *rest, size_t size);
uint64_t take_uleb(struct job *job, struct bytes *rest);
int64_t take_sleb(struct job *job, struct bytes *rest);
uint64_t take_fixed(struct job *job, struct bytes *rest, size_t octets);

#endif
