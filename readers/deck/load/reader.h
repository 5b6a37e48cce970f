// What the files of the load module reader share. docs/load-modules.md lists the attributes and
// origins.
#ifndef READERS_DECK_LOAD_READER_H
#define READERS_DECK_LOAD_READER_H

#include "formats/deck/load/records.h"
#include "readers/deck/reader.h"

enum record_kind { RECORD_SYM, RECORD_CESD, RECORD_IDR, RECORD_SCATTER, RECORD_CONTROL };

struct record {
    enum record_kind kind;
    struct cursor cursor; // on all of it, with any text
    struct value *origin;
    struct control_head control;
};

// A CESD item, and what it has become in the model.
struct cesd_item {
    int64_t id;
    const char *name;
    struct esd_item item;
    struct cesd_type type;
    struct bytes octets;
    struct load_segment *segment; // of a section
    int64_t reach;                // of its text
    struct section *section;
    struct symbol *symbol;
    struct unit *unit;
};

struct load_segment {
    struct overlay_segment place;
    LIST(struct cesd_item *) sections; // by address
    struct image text;                 // from place.address
};

struct load_reader {
    struct job *job;
    struct module *model;
    LIST(struct record *) records;
    LIST(struct cesd_item *) items;
    struct map by_id;
    bool modes; // see cesd_head
    LIST(struct load_segment *) segments;
};

// cesd.c. Makes the segments, sections and symbols.
void read_cesd(struct load_reader *reader);

// NULL unless the ESDID is that of a section.
struct cesd_item *section_with_id(const struct load_reader *reader, int64_t id);

// text.c
void read_text_records(struct load_reader *reader);
void read_rld_records(struct load_reader *reader);

// sym.c. Makes a unit for each deck that had SYM cards.
void read_sym_records(struct load_reader *reader);

// idr.c. Every section must have its unit.
void read_idr_records(struct load_reader *reader);

#endif
