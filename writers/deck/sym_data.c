// Finds the SYM item that says what a variable is: a label, a CCW, or data of some DC type.
#include "writers/deck/sym_data.h"

#include "formats/deck/keys.h"

static bool suits(const struct sym_type *candidate, const struct type *type)
{
    enum type_kind kind = type->kind;
    if (kind == TYPE_CHARACTER)
        kind = TYPE_STRING;
    if (kind == TYPE_INTEGER && type->is_unsigned && !type->scale)
        kind = TYPE_BITS;
    return candidate->kind == kind &&
           (!type->encoding || same_text(type->encoding, candidate->encoding));
}

// A type's name chooses among letters that mean the same, and else its length does.
static const struct sym_type *choose_type(struct job *job, const struct type *type, int64_t length)
{
    const char *name = type->name ? type->name : "";
    const struct sym_type *chosen = name[0] && name[1] == 'L' ? sym_type_by_letter(name[0]) : NULL;
    if (chosen && suits(chosen, type))
        return chosen;
    chosen = NULL;
    for (const struct sym_type *candidate = sym_types; candidate->letter; candidate++)
        if (suits(candidate, type) &&
            (!chosen || (candidate->usual_length == length && chosen->usual_length != length)))
            chosen = candidate;
    if (!chosen || type->varying || type->complex)
        fail(job, "no DC type is like its own");
    return chosen;
}

// Returns the type of the elements.
static const struct type *count_elements(const struct module *model, const struct type *type,
                                         int64_t *count)
{
    struct job *job = model->job;
    type = type_resolve(type);
    for (unsigned depth = 0; type && type->kind == TYPE_ARRAY && depth < NESTING_LIMIT; depth++) {
        int64_t whole = type_bits(model->machine, type);
        int64_t element = type_bits(model->machine, type->target);
        EACH (dimension, type->dimensions)
            if (dimension->stride && expr_constant_or(dimension->stride, -1) != element)
                whole = -1;
        if (whole < 0 || element <= 0 || whole / element >= ADDRESS_LIMIT ||
            (*count *= whole / element) >= ADDRESS_LIMIT)
            fail(job, "a SYM item cannot describe such an array");
        type = type_resolve(type->target);
    }
    if (!type)
        fail(job, "it has no type");
    return type;
}

static void describe_data(const struct module *model, const struct variable *variable,
                          struct sym_item *item)
{
    struct job *job = model->job;
    const struct value *attributes = variable->attributes;
    const struct type *type = count_elements(model, variable->type, &item->multiplicity);
    if (get_flag(job, attributes, KEY_overlay) && item->multiplicity == 1)
        item->multiplicity = 0;
    int64_t bits = type_bits(model->machine, type);
    if (bits <= 0)
        fail(job, "its size is not known");
    item->length = in_octets(job, bits, "size");
    if (same_text(type->name, CCW_NAME) && item->length == CCW_SIZE && item->multiplicity == 1) {
        item->kind = SYM_CCW;
        return;
    }
    const char *cluster = get_text(job, attributes, KEY_cluster_of, NULL);
    item->type = cluster ? sym_type_by_letter(*cluster) : choose_type(job, type, item->length);
    if (!item->type)
        fail(job, "\"%s\" is no DC type", cluster);
    item->scale = type->scale ? type->scale : get_number(job, attributes, KEY_scale, 0);
    if ((uint64_t)item->length - 1 > low_bits(item->type->length_bits) ||
        sign_extend(item->scale, SYM_SCALE_BITS) != item->scale)
        fail(job, "its length or scale is too great for a SYM item");
    item->options = (struct sym_options){
        .multiple = item->multiplicity != 1 || get_flag(job, variable->origin, KEY_multiple),
        .cluster = cluster || (!item->name && item->multiplicity == 1 &&
                               get_flag(job, variable->origin, KEY_in_cluster)),
        .scaled = item->scale || get_flag(job, variable->origin, KEY_scaled),
    };
}

const struct type *cluster_of(const struct module *model, const struct variable *variable)
{
    if (!get_value(variable->attributes, KEY_cluster_of))
        return NULL;
    const struct type *type = count_elements(model, variable->type, &(int64_t){1});
    return type->kind == TYPE_RECORD ? type : NULL;
}

struct sym_item describe_variable(const struct module *model, const struct variable *variable)
{
    struct sym_item item = {.kind = SYM_DATA, .name = variable->name, .multiplicity = 1};
    const char *statement = get_text(model->job, variable->attributes, KEY_statement, NULL);
    bool is_label = variable->kind == VARIABLE_LABEL || variable->kind == VARIABLE_ENTRY ||
                    (statement && !type_bits(model->machine, variable->type));
    if (!is_label) {
        describe_data(model, variable, &item);
    } else if (same_text(statement, "DS 0H")) {
        item.type = sym_type_by_letter('H');
        item.length = HALFWORD_SIZE;
        item.options.multiple = true;
        item.multiplicity = 0;
    } else {
        item.kind = same_text(statement, "EQU") ? SYM_EQUATE : SYM_INSTRUCTION;
    }
    return item;
}
