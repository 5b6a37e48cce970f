#include "formats/multics-1966/keys.h"

#include "formats/keys.h"
#include "formats/multics-1966/records.h"

unsigned multics_1966_key_kinds(const char *name)
{
    static const struct key keys[] = {MULTICS_1966_KEYS(KEY_ROW){0}};
    // Those that note_oddities is given.
    static const struct layout *const odd[] = {&table_header_layout, &file_name_layout, NULL};
    return kinds_in(keys, name) | (has_field(odd, name) ? AS_NUMBER | AS_LIST : 0);
}
