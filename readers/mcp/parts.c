// Entries that hold several different things, such as a name, a number and an address couple.
#include "formats/mcp/keys.h"
#include "formats/mcp/names.h"
#include "readers/mcp/reader.h"

struct parts {
    struct job *job;
    const struct image *words;
    size_t at;
    struct value *origins; // one for each name
};

struct value *mcp_pointer_record(struct job *job, uint64_t word)
{
    struct value *pointer = NULL;
    set_text(job, &pointer, KEY_at, mcp_address_text(job, mcp_pointer_address(word)));
    mcp_keep_pointer(job, &pointer, word, 0);
    return pointer;
}

static struct value *take_name(struct parts *p, enum name_form form)
{
    size_t count = mcp_name_words(form, image_unit(p->words, p->at));
    if (!count || count > p->words->count - p->at)
        return NULL;
    struct image words = image_slice(p->words, p->at, count);
    struct value *record = NULL, *origin = value_new(p->job, VALUE_RECORD);
    const char *name = mcp_decode_name(p->job, form, &words, &record, &origin);
    if (!name || !*name)
        return NULL;
    set_text(p->job, &record, KEY_name, name);
    value_append(p->job, &p->origins, origin);
    p->at += count;
    return record;
}

// NULL if the words are no such thing.
static struct value *take_part(struct parts *p, enum part_form form)
{
    struct job *job = p->job;
    if (form == PART_NAME || form == PART_STRING) {
        struct value *name = form == PART_NAME ? take_name(p, STANDARD_FORM) : NULL;
        if (!name && (name = take_name(p, SIMPLE_FORM)))
            set_flag(job, &name, KEY_simple_form, form == PART_NAME);
        return name;
    }
    uint64_t word = image_unit(p->words, p->at++);
    int64_t number;
    if (form == PART_INTEGER)
        return mcp_integer(word, &number) ? value_of_number(job, number) : NULL;
    struct address_couple couple = unpack_address_couple(word);
    if (form == PART_COUPLE)
        return couple.spare ? NULL : value_of_text(job, mcp_couple_text(job, couple));
    struct stack_choice choice = unpack_stack_choice(word);
    bool double_stack = form == PART_STACK_POINTER && choice.double_stack;
    choice.double_stack &= !double_stack;
    word = pack_stack_choice(job, &choice);
    struct value *pointer = mcp_pointer_is_sound(word) ? mcp_pointer_record(job, word) : NULL;
    if (pointer)
        set_flag(job, &pointer, KEY_double_stack, double_stack);
    return pointer;
}

bool mcp_lift_parts(struct job *job, const struct mcp_entry *entry, struct value **record,
                    struct value **origin)
{
    const struct mcp_class *class = class_of(entry);
    struct parts p = {job, &entry->words};
    struct value *groups = NULL;
    while (p.at < entry->words.count) {
        struct value *group = NULL;
        for (const struct part *part = class->parts; part->key && p.at < entry->words.count;
             part++) {
            struct value *value = take_part(&p, part->form);
            if (!value)
                return false;
            set_value(job, &group, part->key, value);
        }
        value_append(job, &groups, group);
    }
    if (class->contents == CONTENTS_GROUPS)
        set_value(job, record, KEY_groups, groups);
    else if (value_count(groups) > 1)
        return false;
    else
        for (struct value *value = value_first(value_first(groups)), *next; value; value = next) {
            next = value->next;
            value->next = NULL;
            set_value(job, record, value->key, value);
        }
    set_value(job, origin, KEY_entries, p.origins);
    return true;
}
