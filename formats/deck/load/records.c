#include "formats/deck/load/records.h"
#include "formats/deck/keys.h"

int64_t usual_cesd_flag(struct job *job, const struct value *attributes, bool modes,
                        int64_t segment)
{
    if (!modes)
        return segment;
    int64_t flag = flag_from_modes(job, attributes);
    return flag == EBCDIC_BLANK ? 0 : flag;
}

int64_t overlay_distance(const struct relocation *relocation, const struct map *segments)
{
    const struct overlay_segment *segment = map_find_pointer(
        segments, relocation->symbol ? relocation->symbol->section : relocation->target);
    bool moves =
        segment && (relocation->kind == RELOCATION_ADDRESS || relocation->kind == RELOCATION_CALL);
    int64_t distance = moves ? segment->displacement : 0;
    return (relocation->subtract ? -distance : distance) -
           get_number(segments->job, relocation->attributes, KEY_ignored_addend, 0);
}
