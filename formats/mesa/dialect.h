// What differs between a Mob and its ancestor, the BCD.
//
// Both are read into the graph of record.h, whose layouts are the Mob's with a few fields of no
// width for what only a BCD has. A BCD gives each layout a shape: the places of the fields that it
// has. A field without a place in the dialect at hand is never read, kept or written.
#ifndef FORMATS_MESA_DIALECT_H
#define FORMATS_MESA_DIALECT_H

#include "formats/mesa/record.h"

// The numbers at which the operators of trees change their kind.
struct mob_operators {
    struct mob_field field; // whose choices are their names
    int64_t count, after_types, body, block, first_loop, first_expression, none, initlist;
};

enum { MOB_MOST_TABLES = 17 };

struct mob_dialect {
    bool bcd;
    const char *format, *title; // as in "-O mob" and "a Mob"
    const struct machine *machine;
    int64_t word;        // bits
    int64_t frame_start; // the first bit of a frame that a variable may have
    int64_t page;        // bytes: the compiler starts its larger parts on one
    int64_t no_body;     // what a constant has where a procedure has its body
    int stamp_digits;
    const char *const *link_kinds; // by their numbers in the file
    struct mob_operators operators;
    size_t table_count;
    enum mob_table tables[MOB_MOST_TABLES]; // in the order of the header's directory
    struct map shapes;                      // by layout
};

extern const struct mob_dialect mob_dialect;

enum mob_cell_kind {
    CELL_PLAIN,
    CELL_FIXED, // holds `value`, by which the shape is known
    CELL_USUAL, // usually holds `value`, unlike a Mob's
    CELL_SIGNED,
    CELL_INVERTED, // a flag
    CELL_ONE_MORE, // than in the graph, in 16 bits
    CELL_PAGES,    // where the graph has bytes
    CELL_CODE,     // of a basic type
    CELL_LITERAL,  // an index that is only kept as a number
};

struct mob_cell {
    const char *key;
    unsigned offset, width;
    enum mob_cell_kind kind;
    int64_t value;
};

struct mob_shape {
    struct layout bits;
    const struct mob_cell *cells;
    int fields[MOB_MOST_FIELDS];                     // for each cell, its field or -1
    const struct mob_cell *cell_of[MOB_MOST_FIELDS]; // for each field, its cell or NULL
    const struct mob_shape *general; // for records of the layout that do not fit this one
};

static inline const struct mob_dialect *dialect_of(const void *record)
{
    return ((const struct mob_record *)record)->space->dialect;
}

// Whether the record's dialect has the field.
static inline bool mob_has(const void *any, const struct mob_slot *slot)
{
    const struct mob_record *record = any;
    size_t index = slot - mob_slots(record);
    return record->shape ? record->shape->cell_of[index] != NULL
                         : record->layout->bits.fields[index].width != 0;
}

// The places of the record's fields in the file.
static inline const struct layout *mob_places(const struct mob_record *record)
{
    return record->shape ? &record->shape->bits : &record->layout->bits;
}

// The usual shape for a layout, or NULL in a Mob.
const struct mob_shape *mob_shape(const struct mob_space *space, const struct mob_layout *layout);
// Its shape for a special case, if the record's layout has two, or else NULL.
const struct mob_shape *mob_special_shape(const struct mob_record *record);
// Of a record with the usual shape, without what follows it. 0 if the dialect has no such record.
int64_t mob_bytes(const struct mob_space *space, const struct mob_layout *layout);
// The first of the table's layouts that the dialect has, or NULL.
const struct mob_layout *mob_usual_layout(const struct mob_space *space, enum mob_table table);

// Between a link in the graph, where it is as a Mob has it, and one in the file.
int64_t mob_stored_link(const struct mob_space *space, int64_t link);
int64_t mob_loaded_link(const struct mob_space *space, int64_t stored);
const char *mob_link_kind(const struct mob_space *space, int64_t link) FRESH;

const char *mob_stamp_text(const struct mob_space *space, int64_t stamp) FRESH;

// The name of a tree node's operator, or "" if it is no node or that is not known.
const char *mob_operator(const void *node) FRESH;

#endif
