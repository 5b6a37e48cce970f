#include "formats/multics/keys.h"

#include "formats/keys.h"
#include "formats/multics/object/block_records.h"
#include "formats/multics/object/records.h"
#include "formats/multics/pascal/records.h"
#include "formats/multics/tree/records.h"

unsigned multics_key_kinds(const char *name)
{
    static const struct key keys[] = {MULTICS_KEYS(KEY_ROW){0}};
    // Those that note_oddities is given.
    static const struct layout *const odd[] = {&bcpl_area_layout,
                                               &bindfile_layout,
                                               &block_node_layout,
                                               &block_owner_layout,
                                               &block_shortcuts_layout,
                                               &compiler_area_layout,
                                               &component_layout,
                                               &definition_layout,
                                               &definition_header_layout,
                                               &linkage_header_layout,
                                               &lisp_root_layout,
                                               &map_format_layout,
                                               &map_pointer_layout,
                                               &object_link_layout,
                                               &section_place_layout,
                                               &source_entry_layout,
                                               &symbol_header_layout,
                                               &symbol_node_layout,
                                               &symbol_offset_layout,
                                               &symbol_size_layout,
                                               &token_layout,
                                               &type_pair_layout,
                                               &virtual_origin_layout,
                                               &pascal_header_layout,
                                               &pascal_name_layout,
                                               &pascal_base_type_layout,
                                               &pascal_address_layout,
                                               &pascal_father_layout,
                                               &pascal_son_layout,
                                               &pascal_successor_layout,
                                               &pascal_size_layout,
                                               &pascal_offset_layout,
                                               &pascal_limits_layout,
                                               &pascal_array_layout,
                                               &pascal_bounds_layout,
                                               &pascal_variants_layout,
                                               &pascal_case_layout,
                                               NULL};
    unsigned kinds = kinds_in(keys, name) | (has_field(odd, name) ? AS_NUMBER | AS_LIST : 0);
    for (size_t part = 0; part < PART_COUNT; part++) // each has a stream of relocation bits
        kinds |= same_text(part_names[part], name) ? AS_RECORD : 0;
    for (const struct lisp_list *list = lisp_lists; list->name; list++)
        kinds |= same_text(list->name, name) ? AS_LIST : 0;
    return kinds;
}
