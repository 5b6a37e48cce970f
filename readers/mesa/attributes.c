// Keeps what the neutral model has no field for.
//
// mob_keep compares a record with what would be usual for it, and each field that differs becomes
// an attribute or goes in the origin, by its role. An unusual index becomes a label: the record
// that it leads to gets a "label" attribute, and the field's attribute repeats that text. But a
// record that no entity stands for, such as a tree node, is written out at its first use.
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

void *mob_usual(const void *record)
{
    const struct mob_record *actual = record;
    struct mob_record *usual = mob_record_new(actual->space, actual->layout);
    usual->text = "";
    return usual;
}

struct mob_record *mob_holder(struct mob_space *space)
{
    struct mob_record *holder = mob_record_new(space, &mob_number_layout);
    holder->note = NEW(space->job, struct mob_note);
    return holder;
}

// A record's two values are shared with their container, so they must exist before they are filled.
static struct mob_record *with_facts(void *any)
{
    struct mob_record *record = any;
    if (!record->attributes)
        record->attributes = value_new(record->space->job, VALUE_RECORD);
    if (!record->origin)
        record->origin = value_new(record->space->job, VALUE_RECORD);
    note_of(record)->housed = true;
    return record;
}

void mob_house(struct mob_reader *reader, void *record, struct value **attributes,
               struct value **origin)
{
    *attributes = with_facts(record)->attributes;
    *origin = with_facts(record)->origin;
    APPEND(reader->job, reader->attributes, attributes);
    APPEND(reader->job, reader->origins, origin);
}

void mob_nest(void *parent, const char *key, void *record)
{
    struct mob_record *outer = parent;
    struct job *job = outer->space->job;
    set_value(job, &outer->attributes, key, with_facts(record)->attributes);
    set_value(job, &outer->origin, key, with_facts(record)->origin);
}

bool mob_adopt(struct mob_reader *reader, void *parent, const char *key,
               const struct mob_slot *slot, struct mob_slot *usual, bool expected)
{
    if (!slot->record || note_of(slot->record)->housed) {
        usual->record = expected ? mob_made_up(parent) : NULL;
        return false;
    }
    mob_nest(parent, key, slot->record);
    if (!expected)
        mob_want(reader, slot->record);
    *usual = *slot;
    return true;
}

void mob_want(struct mob_reader *reader, void *record)
{
    set_flag(reader->job, &with_facts(record)->attributes, KEY_present, true);
}

static const char *own_name(const struct mob_record *record)
{
    for (size_t i = 0; i < record->layout->bits.field_count; i++)
        if (record->layout->fields[i].role == ROLE_NAME)
            return mob_slots(record)[i].text;
    return NULL;
}

static void set_reference(struct job *job, struct value **record, const char *key, const char *text)
{
    struct value *value = value_of_text(job, text);
    value->kind = *text == LABEL_MARK ? VALUE_LABEL : VALUE_TEXT;
    set_value(job, record, key, value);
}

const char *mob_label(struct mob_reader *reader, void *any)
{
    struct mob_record *record = any;
    if (!record || record == record->space->self)
        return record ? MOB_THIS_FILE : MOB_NO_RECORD;
    if (record == record->space->mode || record == record->space->unspecified)
        return format_text(reader->job, "(%s)", record->layout->class);
    struct mob_note *note = note_of(record);
    if (note->label)
        return note->label;
    const char *name = own_name(record);
    bool plain = name && isalpha((unsigned char)*name) && !strchr(name, '#');
    if (plain && mob_is(record, &mob_file_layout) && !map_find_text(&reader->labels, name)) {
        map_set_text(&reader->labels, name, record);
        return note->label = name;
    }
    const char *stem =
        format_text(reader->job, "%c%s", LABEL_MARK, plain ? name : record->layout->bits.name);
    unsigned *count = map_find_text(&reader->labels, stem);
    if (!count)
        map_set_text(&reader->labels, stem, count = NEW(reader->job, unsigned));
    note->label = ++*count > 1 ? format_text(reader->job, "%s#%u", stem, *count) : stem;
    set_reference(reader->job, &record->attributes, KEY_label, note->label);
    return note->label;
}

void mob_keep_class(void *any, const struct mob_layout *usual)
{
    struct mob_record *record = any;
    if (record->layout != usual)
        set_text(record->space->job, &record->attributes, KEY_class, record->layout->class);
}

static void keep_whole(struct mob_reader *reader, struct mob_record *record,
                       const struct mob_layout *usual)
{
    descend(reader->job, "trees");
    mob_keep_class(with_facts(record), usual);
    mob_keep(reader, record, mob_usual(record));
    ascend(reader->job);
}

static void keep_target(struct mob_reader *reader, struct mob_record *record,
                        const struct mob_field *field, struct mob_record *target)
{
    if (!target || target == target->space->self || !mob_tables[target->table].nested ||
        note_of(target)->housed) {
        mob_keep_reference(reader, record, field->key, target);
        return;
    }
    mob_nest(record, field->key, target);
    keep_whole(reader, target, mob_usual_layout(record->space, field->table));
    if (!value_first(target->attributes))
        mob_want(reader, target);
}

void mob_keep_reference(struct mob_reader *reader, void *record, const char *key, void *target)
{
    set_reference(reader->job, &((struct mob_record *)record)->attributes, key,
                  mob_label(reader, target));
}

static struct value *number_value(const struct mob_space *space, const struct mob_field *field,
                                  int64_t number)
{
    struct job *job = space->job;
    struct mob_link link = unpack_mob_link(number);
    switch (field->role) {
    case ROLE_STAMP:
        return value_of_text(job, mob_stamp_text(space, number));
    case ROLE_LINK:
        return value_of_text(job,
                             format_text(job, "%s %" PRId64 ".%" PRId64,
                                         mob_link_kind(space, number), link.module, link.offset));
    case ROLE_CHOICE:
        for (int64_t i = 0; field->choices[i]; i++)
            if (i == number)
                return value_of_text(job, field->choices[i]);
        break;
    default:
        break;
    }
    return value_of_number(job, number);
}

static void keep_field(struct mob_reader *reader, struct mob_record *record,
                       const struct mob_field *field, const struct mob_slot *slot,
                       const struct mob_slot *usual)
{
    struct job *job = reader->job;
    if (field->role == ROLE_NAME) {
        if (slot->text && !same_text(slot->text, usual->text) &&
            (usual->text || *slot->text || record->space != reader->space))
            set_text(job, &record->attributes, field->key, slot->text);
        else if (!slot->text && usual->text)
            set_flag(job, &record->attributes, mob_negation(job, field), true);
    } else if (field->role == ROLE_FLAG) {
        if (slot->number != usual->number)
            set_flag(job, &record->attributes, slot->number ? field->key : mob_negation(job, field),
                     true);
    } else if (field->role == ROLE_TREE_LINK && slot->text) {
        struct value *name = NULL;
        set_text(job, &name, KEY_name, slot->text);
        set_value(job, &record->attributes, field->key, name);
    } else if (field->role == ROLE_INDEX || field->role == ROLE_TREE_LINK) {
        if (field->soft && !slot->record && (usual->record || slot->number != usual->number))
            set_number(job, &record->attributes, field->key, slot->number);
        else if (slot->record != usual->record)
            keep_target(reader, record, field, slot->record);
    } else if (field->role >= ROLE_PAD) {
        set_unusual(job, &record->origin, field->key, slot->number, usual->number);
    } else if (field->role > ROLE_FLAG && slot->number != usual->number) {
        set_value(job, &record->attributes, field->key,
                  number_value(record->space, field, slot->number));
    }
}

// An item with one field is written as that field alone.
static struct value *item_value(struct job *job, const struct mob_record *item)
{
    if (item->layout->bits.field_count > 1 || note_of(item)->label)
        return item->attributes;
    const struct mob_field *field = item->layout->fields;
    struct value *value = get_value(item->attributes, field->key);
    if (!value && (field->role == ROLE_INDEX || field->role == ROLE_TREE_LINK))
        return value_of_text(job, MOB_NO_RECORD);
    value = value ? value : number_value(item->space, field, mob_slots(item)->number);
    value->key = NULL;
    return value;
}

static void keep_list(struct mob_reader *reader, struct mob_record *owner, const char *key,
                      const mob_records *records, const struct mob_layout *usual)
{
    struct value *attributes = NULL, *origins = NULL;
    EACH (record, *records) {
        if (note_of(record)->housed)
            continue;
        keep_whole(reader, record, usual ? usual : record->layout);
        value_append(reader->job, &attributes,
                     usual ? record->attributes : item_value(reader->job, record));
        value_append(reader->job, &origins, record->origin);
    }
    set_value(reader->job, &owner->attributes, key, attributes);
    set_value(reader->job, &owner->origin, key, origins);
}

// A constant's value or data stands for its literal's contents.
static void take_contents(struct mob_record *literal, struct mob_record *usual)
{
    usual->text = literal->text;
    if (mob_is(literal, &mob_word_literal_layout))
        ((struct mob_word_literal *)usual)->value = ((struct mob_word_literal *)literal)->value;
    EACH (word, literal->items)
        note_of(word)->housed = true;
}

void mob_keep(struct mob_reader *reader, void *any, void *usual)
{
    struct mob_record *record = any;
    const struct mob_layout *layout = record->layout;
    if (note_of(record)->neutral)
        take_contents(record, usual);
    if (layout == &mob_long_literal_layout)
        ((struct mob_long_literal *)usual)->bits.number = (int64_t)record->items.count * MOB_WORD;
    if (layout->text) {
        struct mob_slot *counts = mob_counter(usual);
        counts[1].number =
            round_up(mob_counter(record)->number, dialect_of(record)->word / MOB_BYTE);
        if (!same_text(record->text, ((const struct mob_record *)usual)->text))
            set_text(reader->job, &record->attributes, KEY_text, record->text);
    }
    for (size_t i = 0; i < layout->bits.field_count; i++)
        if (mob_has(record, &mob_slots(record)[i]))
            keep_field(reader, record, mob_field(record, i), &mob_slots(record)[i],
                       &mob_slots(usual)[i]);
    if (layout->items_key)
        keep_list(reader, record, layout->items_key, &record->items, NULL);
}

// Nodes that others lead to wait, so that a tree is written from its root.
void mob_keep_rest(struct mob_reader *reader, struct mob_space *space, enum mob_table table)
{
    mob_records rest = {0};
    EACH (record, space->tables[table])
        if (table != MOB_TREES || (record->at && !record->uses))
            APPEND(reader->job, rest, record);
    keep_list(reader, space->header, mob_tables[table].key, &rest, mob_usual_layout(space, table));
}

// Drops the records that stayed empty. Returns whether the value says anything.
static bool prune(struct value *value, bool keep_lists)
{
    if (value->kind == VALUE_LIST) {
        bool says = false;
        EACH_ITEM (item, value)
            says |= prune(item, keep_lists);
        return says || keep_lists;
    }
    if (value->kind != VALUE_RECORD)
        return true;
    struct value **link = &value->first;
    for (value->last = NULL; *link;) {
        if (prune(*link, keep_lists)) {
            value->last = *link;
            link = &(*link)->next;
        } else {
            *link = (*link)->next;
        }
    }
    return value->first != NULL;
}

void mob_tidy(struct mob_reader *reader)
{
    EACH (attributes, reader->attributes)
        if (!prune(*attributes, true))
            *attributes = NULL;
    EACH (origin, reader->origins)
        if (!prune(*origin, false))
            *origin = NULL;
}
