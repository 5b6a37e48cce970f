#include "formats/mesa/keys.h"

#include "formats/keys.h"
#include "formats/mesa/mob/symbols.h"
#include "formats/mesa/mob/tables.h"

#include <string.h>

static unsigned role_kinds(const struct mob_field *field)
{
    switch (field->role) {
    case ROLE_FLAG:
        return AS_FLAG;
    case ROLE_CHOICE:
        return AS_TEXT | AS_NUMBER;
    case ROLE_STAMP:
    case ROLE_LINK:
        return AS_TEXT;
    case ROLE_NAME:
        return AS_TEXT | AS_NUMBER; // an origin has its place among the names
    case ROLE_INDEX:
    case ROLE_TREE_LINK:
        return AS_LABEL | AS_RECORD | AS_NUMBER;
    default:
        return field->role > ROLE_FLAG ? AS_NUMBER : 0;
    }
}

// Whether the name is a flag about the field: no_name, not_public, name_zero or name_again.
static bool is_flag_about(const char *name, const char *key)
{
    const char *mark = strchr(name, '_');
    size_t length = strlen(key);
    if ((!strncmp(name, "no_", strlen("no_")) || !strncmp(name, "not_", strlen("not_"))) &&
        same_text(mark + 1, key))
        return true;
    return !strncmp(name, key, length) &&
           (same_text(name + length, "_zero") || same_text(name + length, "_again"));
}

static unsigned layout_kinds(const struct mob_layout *layout, const char *name)
{
    unsigned kinds = same_text(layout->class, name) ? AS_RECORD : 0;
    for (size_t i = 0; i < layout->bits.field_count; i++) {
        const struct mob_field *field = &layout->fields[i];
        kinds |= same_text(field->key, name) ? role_kinds(field) : 0;
        kinds |= is_flag_about(name, field->key) ? AS_FLAG : 0;
    }
    // An item with one field is written as that field alone.
    if (same_text(layout->items_key, name))
        kinds |= AS_LIST | role_kinds(layout->item->fields);
    return kinds | (layout->item ? layout_kinds(layout->item, name) : 0);
}

unsigned mesa_key_kinds(const char *name)
{
    static const struct key keys[] = {MESA_KEYS(KEY_ROW){MOB_MAP_SECTION, AS_RECORD}, {0}};
    static const struct mob_layout *const in_no_table[] = {
        &mob_header_layout,         &mob_extent_layout,
        &mob_runtime_layout,        &mob_literal_list_layout,
        &mob_type_list_layout,      &mob_stamp_list_layout,
        &mob_segment_header_layout, &mob_segment_trailer_layout,
        &mob_fine_grain_layout,     &mob_null_symbol_layout,
        &mob_mode_layout,           &mob_unspecified_layout,
        &mob_null_context_layout,   &mob_null_tree_layout,
        &mob_chain_word_layout};
    unsigned kinds = kinds_in(keys, name);
    for (size_t i = 0; i < COUNT(in_no_table); i++)
        kinds |= layout_kinds(in_no_table[i], name);
    for (const struct mob_table_facts *table = mob_tables; table < mob_tables + MOB_TABLE_COUNT;
         table++) {
        kinds |= same_text(table->key, name) ? AS_LIST | AS_RECORD : 0;
        for (size_t i = 0; table->layouts && table->layouts[i]; i++)
            kinds |= layout_kinds(table->layouts[i], name);
    }
    return kinds;
}
