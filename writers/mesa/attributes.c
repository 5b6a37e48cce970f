// Applies attributes and origins to records: the reverse of readers/mesa/attributes.c. A person may
// have typed any of them, so each is checked, and a field's width is checked when it is written.
#include "writers/mesa/writer.h"

#include "formats/mesa/keys.h"
#include "ir/support/text.h"

#include <string.h>

void *mob_add(struct mob_space *space, enum mob_table table, const struct mob_layout *layout)
{
    struct mob_record *record = mob_record_new(space, layout);
    record->table = table;
    record->at = space->tables[table].count; // tells it from the others until it has its place
    APPEND(space->job, space->tables[table], record);
    return record;
}

void mob_take(struct mob_writer *writer, void *any, const struct value *attributes,
              const struct value *origin)
{
    struct mob_record *record = any;
    record->attributes = (struct value *)attributes;
    record->origin = (struct value *)origin;
    const char *label = get_text(writer->job, attributes, KEY_label, NULL);
    if (!label)
        return;
    void *known = map_find_text(&writer->labels, label);
    if (known && known != record)
        fail(writer->job, "two entities have the label '%s'", printable(writer->job, label));
    map_set_text(&writer->labels, label, record);
}

static struct value *if_record(struct value *value)
{
    return value && value->kind == VALUE_RECORD ? value : NULL;
}

void mob_take_nested(struct mob_writer *writer, void *record, const void *parent, const char *key)
{
    const struct mob_record *outer = parent;
    mob_take(writer, record, if_record(get_value(outer->attributes, key)),
             if_record(get_value(outer->origin, key)));
}

bool mob_has_label(const void *record, const char *key)
{
    return value_has_text(get_value(((const struct mob_record *)record)->attributes, key));
}

bool mob_has_nested(const void *record, const char *key)
{
    return if_record(get_value(((const struct mob_record *)record)->attributes, key)) != NULL;
}

static const struct mob_layout *find_class(const struct mob_space *space, enum mob_table table,
                                           const char *name)
{
    for (const struct mob_layout *const *layout = mob_tables[table].layouts; *layout; layout++)
        if (same_text((*layout)->class, name) && mob_bytes(space, *layout))
            return *layout;
    return NULL;
}

const struct mob_layout *mob_class(const struct mob_space *space, const struct value *attributes,
                                   enum mob_table table, const struct mob_layout *usual)
{
    struct job *job = space->job;
    const char *name = get_text(job, attributes, KEY_class, NULL);
    const struct mob_layout *layout = name ? find_class(space, table, name) : usual;
    if (name && (!layout || layout == &mob_identifier_layout))
        fail(job, "the %s has no class '%s'", mob_tables[table].title, printable(job, name));
    return layout;
}

static void refer(struct mob_writer *writer, struct mob_record *record, struct mob_slot *slot,
                  const struct mob_field *field, const char *label)
{
    APPEND(writer->job, writer->references, {slot, record, field, label});
}

void mob_refer(struct mob_writer *writer, void *any, struct mob_slot *slot, const char *key,
               enum mob_table table)
{
    struct mob_record *record = any;
    struct mob_field *field = NEW(writer->job, struct mob_field);
    *field = (struct mob_field){.key = key, .role = ROLE_INDEX, .table = table};
    refer(writer, record, slot, field,
          get_text(writer->job, record->attributes, key, MOB_NO_RECORD));
}

static struct mob_record *find_label(struct mob_writer *writer,
                                     const struct mob_reference *reference)
{
    struct mob_space *space = reference->record->space;
    const char *label = reference->label;
    struct mob_record *target = map_find_text(&writer->labels, label);
    enum mob_table table = reference->field->table;
    if (table == MOB_FILES && !target)
        return strcmp(label, MOB_THIS_FILE) ? map_find_text(&writer->files, label) : space->self;
    // The run-time block's types belong to the segment that their first field names.
    if (space == space->file && table == MOB_SYMBOLS) {
        const struct mob_record *segment = mob_slots(reference->record)->record;
        space = segment ? segment->contents : NULL;
    }
    if (space && space->mode && !strcmp(label, "(TYPE)"))
        target = space->mode;
    if (space && space->unspecified && !strcmp(label, "(UNSPECIFIED)"))
        target = space->unspecified;
    if (!target || (table >= MOB_HASH_VECTOR && target->space != space))
        return NULL;
    bool in_tree = target->table == MOB_SYMBOLS || target->table >= MOB_TREES;
    return target->table == table || (reference->field->role == ROLE_TREE_LINK && in_tree) ? target
                                                                                           : NULL;
}

void mob_resolve_labels(struct mob_writer *writer)
{
    for (size_t i = 0; i < writer->references.count; i++) {
        const struct mob_reference *reference = &writer->references.items[i];
        bool none = !strcmp(reference->label, MOB_NO_RECORD);
        void *target = none ? NULL : find_label(writer, reference);
        // ELF keeps the attributes of the module and its units, but not the labels of the rest.
        if (target || none)
            reference->slot->record = target;
        else if (!writer->module->neutral_only)
            fail(writer->job, "\"%s\" is '%s', and nothing in the %s has that label or name",
                 reference->field->key, printable(writer->job, reference->label),
                 mob_tables[reference->field->table].title);
    }
    writer->references.count = 0;
}

static int64_t parse_stamp(const struct mob_space *space, const char *key, const char *text)
{
    size_t digits = space->dialect->stamp_digits;
    if (strlen(text) != digits || strspn(text, "0123456789abcdefABCDEF") != digits)
        fail(space->job, "\"%s\" must be a version stamp of %zu hexadecimal digits", key, digits);
    return (int64_t)strtoull(text, NULL, 16);
}

static int64_t find_choice(const char *const *choices, const char *text, size_t length)
{
    for (int64_t i = 0; choices[i]; i++)
        if (strlen(choices[i]) == length && !strncmp(choices[i], text, length))
            return i;
    return -1;
}

static int64_t parse_link(const struct mob_space *space, const char *key, const char *text)
{
    struct job *job = space->job;
    size_t length = strcspn(text, " ");
    char *dot, *end = NULL;
    struct mob_link link = {find_choice(space->dialect->link_kinds, text, length),
                            strtoll(text + length, &dot, 10), 0};
    if (*dot == '.')
        link.offset = strtoll(dot + 1, &end, 10);
    if (link.kind < 0 || !end || *end)
        fail(job, "\"%s\" must be a link, such as \"procedure 2.5\"", key);
    return mob_loaded_link(space, pack_mob_link(job, &link));
}

static int64_t parse_number(const struct mob_space *space, const struct mob_field *field,
                            struct value *value)
{
    struct job *job = space->job;
    bool textual = field->role == ROLE_STAMP || field->role == ROLE_LINK ||
                   (field->role == ROLE_CHOICE && value->kind != VALUE_NUMBER);
    value_expect(job, value,
                 field->role == ROLE_FLAG ? VALUE_FLAG
                 : textual                ? VALUE_TEXT
                                          : VALUE_NUMBER,
                 field->key);
    if (!textual)
        return value->number;
    if (field->role != ROLE_CHOICE)
        return (field->role == ROLE_STAMP ? parse_stamp : parse_link)(space, field->key,
                                                                      value->text);
    int64_t choice = find_choice(field->choices, value->text, strlen(value->text));
    if (choice < 0)
        fail(job, "\"%s\" cannot be '%s'; it may be '%s', for one", field->key,
             printable(job, value->text), field->choices[0]);
    return choice;
}

static void *add_whole(struct mob_writer *writer, struct mob_space *space, enum mob_table table,
                       const struct value *attributes, const struct value *origin)
{
    const struct mob_layout *layout =
        mob_class(space, attributes, table, mob_usual_layout(space, table));
    if (!layout)
        fail(writer->job, "a %s has no %s", space->dialect->title, mob_tables[table].title);
    struct mob_record *record =
        mob_add(table < MOB_HASH_VECTOR ? space->file : space, table, layout);
    descend(writer->job, "trees");
    mob_take(writer, record, attributes, origin);
    mob_apply(writer, record);
    ascend(writer->job);
    return record;
}

static enum mob_table table_of_class(const struct mob_space *space, const struct value *attributes)
{
    const char *name = get_text(space->job, attributes, KEY_class, "");
    return find_class(space, MOB_LITERALS, name)          ? MOB_LITERALS
           : find_class(space, MOB_STRING_LITERALS, name) ? MOB_STRING_LITERALS
                                                          : MOB_TREES;
}

static void apply_index(struct mob_writer *writer, struct mob_record *record, struct mob_slot *slot,
                        const struct mob_field *field, struct value *value)
{
    struct job *job = writer->job;
    bool in_tree = field->role == ROLE_TREE_LINK;
    if (value->kind == VALUE_NUMBER && field->soft) {
        *slot = (struct mob_slot){.number = value->number};
    } else if (value->kind != VALUE_RECORD) {
        refer(writer, record, slot, field, value_expect(job, value, VALUE_TEXT, field->key)->text);
    } else if (in_tree && get_value(value, KEY_name)) {
        slot->text = get_text(job, value, KEY_name, NULL);
    } else if (!slot->record && mob_tables[field->table].nested) {
        slot->record = add_whole(writer, record->space,
                                 in_tree ? table_of_class(record->space, value) : field->table,
                                 value, if_record(get_value(record->origin, field->key)));
    }
}

static void apply_value(struct mob_writer *writer, struct mob_record *record, struct mob_slot *slot,
                        const struct mob_field *field, struct value *value)
{
    if (field->role == ROLE_NAME)
        slot->text = value_expect(writer->job, value, VALUE_TEXT, field->key)->text;
    else if (field->role == ROLE_INDEX || field->role == ROLE_TREE_LINK)
        apply_index(writer, record, slot, field, value);
    else
        slot->number = parse_number(record->space, field, value);
}

bool mob_has_flag(const struct value *record, const char *prefix, const char *key,
                  const char *suffix)
{
    size_t before = strlen(prefix), length = strlen(key);
    EACH_ITEM (item, record)
        if (item->kind == VALUE_FLAG && item->key && !strncmp(item->key, prefix, before) &&
            !strncmp(item->key + before, key, length) &&
            !strcmp(item->key + before + length, suffix))
            return item->number;
    return false;
}

void mob_apply_field(struct mob_writer *writer, void *any, struct mob_slot *slot)
{
    struct mob_record *record = any;
    const struct mob_field *field = mob_field(record, slot - mob_slots(record));
    // A record has its special shape, if any, only once it is complete.
    const struct mob_shape *widest = mob_special_shape(record);
    bool exists = mob_has(record, slot) || (widest && widest->cell_of[slot - mob_slots(record)]);
    if (field->role < ROLE_FLAG || field->role == ROLE_VARIES || !exists)
        return;
    if (field->role >= ROLE_PAD) {
        slot->number = get_number(writer->job, record->origin, field->key, slot->number);
        return;
    }
    struct value *value = get_value(record->attributes, field->key);
    if (value)
        apply_value(writer, record, slot, field, value);
    else if (field->role == ROLE_FLAG && mob_has_flag(record->attributes, "not_", field->key, ""))
        slot->number = false;
    else if (field->role == ROLE_NAME && mob_has_flag(record->attributes, "no_", field->key, ""))
        slot->text = NULL;
}

static void apply_items(struct mob_writer *writer, struct mob_record *record)
{
    struct job *job = writer->job;
    const struct mob_layout *layout = record->layout;
    struct value *origin = value_first(get_list(job, record->origin, layout->items_key));
    EACH_ITEM (value, get_list(job, record->attributes, layout->items_key)) {
        struct mob_record *item = mob_record_new(record->space, layout->item);
        APPEND(job, record->items, item);
        if (layout->item->bits.field_count > 1) {
            mob_take(writer, item, value_expect(job, value, VALUE_RECORD, layout->items_key),
                     if_record(origin));
            mob_apply(writer, item);
        } else {
            item->origin = if_record(origin);
            apply_value(writer, item, mob_slots(item), layout->item->fields, value);
        }
        origin = origin ? origin->next : NULL;
    }
}

void mob_apply(struct mob_writer *writer, void *any)
{
    struct mob_record *record = any;
    const struct mob_layout *layout = record->layout;
    if (layout->items_key)
        apply_items(writer, record);
    if (layout == &mob_long_literal_layout)
        ((struct mob_long_literal *)record)->bits.number = (int64_t)record->items.count * MOB_WORD;
    if (layout->text)
        record->text =
            get_text(writer->job, record->attributes, KEY_text, record->text ? record->text : "");
    for (size_t i = 0; i < layout->bits.field_count; i++)
        mob_apply_field(writer, record, &mob_slots(record)[i]);
}

void mob_apply_rest(struct mob_writer *writer, struct mob_space *space, enum mob_table table)
{
    struct job *job = writer->job;
    const char *key = mob_tables[table].key;
    struct value *origin = value_first(get_list(job, space->header->origin, key));
    EACH_ITEM (value, get_list(job, space->header->attributes, key)) {
        add_whole(writer, space, table, value_expect(job, value, VALUE_RECORD, key),
                  if_record(origin));
        origin = origin ? origin->next : NULL;
    }
}
