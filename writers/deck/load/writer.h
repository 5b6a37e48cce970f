// What the files of the load module writer share. docs/load-modules.md lists the attributes and
// origins.
//
// As for a deck, a record either follows `plan`, its entry in the module's origin, or is as full as
// it can be. A function that follows a plan returns false if the model no longer suits it.
#ifndef WRITERS_DECK_LOAD_WRITER_H
#define WRITERS_DECK_LOAD_WRITER_H

#include "formats/deck/load/idr.h"
#include "writers/deck/writer.h"

struct segment_text {
    struct overlay_segment place;          // first, so that a pointer to one serves for both
    LIST(const struct section *) sections; // by address
    struct image text, written; // from place.address, as linked; the latter by plans so far
};

struct load_writer {
    struct job *job;
    const struct module *model;
    bool planned, modes;
    struct image out;

    LIST(struct segment_text *) segments;
    struct map segment_of; // sections

    struct map ids;   // of sections and symbols, as number values
    struct map items; // the octets of the CESD item with each ESDID
    struct map sections_by_id;
    size_t items_written;

    struct punch rld; // only its constants are used
};

// cesd.c
bool build_cesd(struct load_writer *writer);
bool write_cesd(struct load_writer *writer, const struct value *plan);
int64_t linked_address_of(const struct load_writer *writer, const struct section *section);

// text.c. The first comes before the CESD is built, and the second after.
void build_segments(struct load_writer *writer);
void build_text(struct load_writer *writer);
bool write_control(struct load_writer *writer, const struct value *plan);
bool text_remains(const struct load_writer *writer);
bool has_any_text(const struct load_writer *writer);
void write_text_afresh(struct load_writer *writer);

static inline void add_octets(struct load_writer *writer, struct bytes octets)
{
    struct image image = image_of_bytes(octets);
    image_paste(writer->job, &writer->out, image_bits(&writer->out), &image);
}

#endif
