#include "formats/multics/unexpected_fields.h"

#include "formats/multics/keys.h"

void note_oddities(struct job *job, struct value **origin, const struct layout *layout,
                   const void *actual, const void *usual)
{
    const int64_t *is = actual, *usually = usual;
    for (size_t i = 0; i < layout->field_count; i++) {
        if (is[i] == usually[i])
            continue;
        struct value *oddity = value_of_number(job, is[i]);
        if (usually[i]) {
            struct value *pair = NULL;
            value_append(job, &pair, value_of_number(job, usually[i]));
            value_append(job, &pair, oddity);
            oddity = pair;
        }
        struct value *oddities = get_value(*origin, KEY_odd);
        if (!oddities)
            set_value(job, origin, KEY_odd, oddities = value_new(job, VALUE_RECORD));
        set_value(job, &oddities, layout->fields[i].name, oddity);
    }
}

void restore_oddities(struct job *job, const struct value *origin, const struct layout *layout,
                      void *record)
{
    const struct value *oddities = get_record(job, origin, KEY_odd);
    int64_t *values = record;
    for (size_t i = 0; oddities && i < layout->field_count; i++) {
        const char *name = layout->fields[i].name;
        struct value *oddity = get_value(oddities, name);
        if (!oddity)
            continue;
        int64_t usual = 0;
        if (oddity->kind == VALUE_LIST && value_count(oddity) == 2) {
            usual = value_expect(job, oddity->first, VALUE_NUMBER, name)->number;
            oddity = oddity->last;
        }
        if (values[i] == usual)
            values[i] = value_expect(job, oddity, VALUE_NUMBER, name)->number;
    }
}
