#include "formats/mesa/dialect.h"

#include "formats/mesa/mob/symbols.h"
#include "formats/mesa/mob/tables.h"

#include <inttypes.h>

const struct mob_shape *mob_shape(const struct mob_space *space, const struct mob_layout *layout)
{
    const struct mob_shape *shape = map_find_pointer(&space->dialect->shapes, layout);
    while (shape && shape->general)
        shape = shape->general;
    return shape;
}

const struct mob_shape *mob_special_shape(const struct mob_record *record)
{
    const struct mob_shape *shape =
        record->shape ? map_find_pointer(&dialect_of(record)->shapes, record->layout) : NULL;
    return shape && shape->general ? shape : NULL;
}

int64_t mob_bytes(const struct mob_space *space, const struct mob_layout *layout)
{
    if (!space->dialect->bcd)
        return layout->bits.bits / MOB_BYTE;
    const struct mob_shape *shape = mob_shape(space, layout);
    return shape ? shape->bits.bits / MOB_BYTE : 0;
}

const struct mob_layout *mob_usual_layout(const struct mob_space *space, enum mob_table table)
{
    const struct mob_layout *const *layouts = mob_tables[table].layouts;
    while (layouts && *layouts && !mob_bytes(space, *layouts))
        layouts++;
    return layouts ? *layouts : NULL;
}

// A BCD numbers the kinds in another order. A link of all zeros is the null link in both, so that
// and the unbound link, which has only a kind, keep their places.
static int64_t renumber(const struct mob_space *space, int64_t number, const int64_t *kinds,
                        int64_t unbound, int64_t unbound_there)
{
    struct mob_link link = unpack_mob_link(number);
    if (!space->dialect->bcd || !number)
        return number;
    link.kind =
        link.kind == unbound && !link.module && !link.offset ? unbound_there : kinds[link.kind];
    return pack_mob_link(space->job, &link);
}

enum { BCD_PROCEDURE, BCD_SIGNAL, BCD_VARIABLE, BCD_TYPE };

int64_t mob_stored_link(const struct mob_space *space, int64_t link)
{
    static const int64_t kinds[] = {BCD_VARIABLE, BCD_PROCEDURE, BCD_TYPE, BCD_SIGNAL};
    return renumber(space, link, kinds, MOB_LINK_PROCEDURE, BCD_VARIABLE);
}

int64_t mob_loaded_link(const struct mob_space *space, int64_t stored)
{
    static const int64_t kinds[] = {MOB_LINK_PROCEDURE, MOB_LINK_OTHER, MOB_LINK_VARIABLE,
                                    MOB_LINK_TYPE};
    return renumber(space, stored, kinds, BCD_VARIABLE, MOB_LINK_PROCEDURE);
}

const char *mob_link_kind(const struct mob_space *space, int64_t link)
{
    return space->dialect->link_kinds[unpack_mob_link(mob_stored_link(space, link)).kind];
}

const char *mob_stamp_text(const struct mob_space *space, int64_t stamp)
{
    return format_text(space->job, "%0*" PRIx64, space->dialect->stamp_digits, stamp);
}

const char *mob_operator(const void *node)
{
    if (!mob_is(node, &mob_node_layout))
        return "";
    const struct mob_operators *operators = &dialect_of(node)->operators;
    int64_t code = ((const struct mob_node *)node)->op.number;
    return code >= 0 && code < operators->count ? operators->field.choices[code] : "";
}
