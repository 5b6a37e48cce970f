#include "formats/mcp/keys.h"

#include "formats/keys.h"
#include "formats/mcp/layouts.h"
#include "formats/mcp/words.h"

unsigned mcp_key_kinds(const char *name)
{
    static const struct key keys[] = {MCP_KEYS(KEY_ROW){0}};
    // Those that mcp_keep_fields is given.
    static const struct layout *const kept[] = {
        &beta_pointer_layout, &delta_pointer_layout, &compile_info_layout,    &prog_word_layout,
        &lib_word_layout,     &execute_info_layout,  &data_descriptor_layout, &stack_cell_layout,
        &d1_offset_layout,    &heap_access_layout,   &operand_access_layout,  NULL};
    int64_t index;
    const char *rest = mcp_match(name, "word_9", &index); // of Segment Zero, if nothing explains it
    if (rest && !*rest)
        return AS_TEXT;
    return kinds_in(keys, name) | (has_field(kept, name) ? AS_FLAG | AS_NUMBER : 0);
}
