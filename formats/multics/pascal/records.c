#include "formats/multics/pascal/records.h"

enum { DIGIT_UNITS = 7, UNITS_PER_DIGIT_FLAG = 4 };

bool next_pascal_item(struct job *job, struct pascal_node *node, struct pascal_item *item)
{
    const struct pascal_header *h = &node->header;
    int64_t dimensions = h->has_array ? node->array.ndims : 0;
    int64_t cases = h->has_variants ? node->variants.number_of_variants : 0;
    if (dimensions && !node->bounds)
        node->bounds = allocate(job, dimensions, sizeof *node->bounds);
    if (cases && !node->cases)
        node->cases = allocate(job, cases, sizeof *node->cases);
    const struct {
        const struct layout *layout;
        int64_t count;
        void *records;
        size_t size; // of each, if it may be repeated
    } items[] = {
        {&pascal_header_layout, 1, &node->header, 0},
        {&pascal_name_layout, h->has_name, &node->name, 0},
        {&pascal_base_type_layout, h->has_base_type, &node->base, 0},
        {&pascal_address_layout, h->has_address, &node->address, 0},
        {&pascal_father_layout, h->has_father, &node->father, 0},
        {&pascal_son_layout, h->has_son, &node->son, 0},
        {&pascal_successor_layout, h->has_successor, &node->successor, 0},
        {&pascal_size_layout, h->has_size, &node->size, 0},
        {&pascal_offset_layout, h->has_offset, &node->offset, 0},
        {&pascal_limits_layout, h->has_limits, &node->limits, 0},
        {&pascal_array_layout, h->has_array, &node->array, 0},
        {&pascal_bounds_layout, dimensions, node->bounds, sizeof *node->bounds},
        {&pascal_variants_layout, h->has_variants, &node->variants, 0},
        {&pascal_case_layout, cases, node->cases, sizeof *node->cases},
    };
    size_t step = item->step;
    int64_t index = item->index + 1;
    if (!item->layout || !items[step].size) {
        step += item->layout != NULL;
        index = 0;
    }
    for (; step < COUNT(items); step++, index = 0)
        if (index < items[step].count) {
            *item = (struct pascal_item){items[step].layout,
                                         (char *)items[step].records + index * items[step].size,
                                         items[step].size ? index : -1, step};
            return true;
        }
    return false;
}

enum units pascal_units(int64_t field)
{
    return field == DIGIT_UNITS ? UNITS_DIGIT : (enum units)(field % UNITS_PER_DIGIT_FLAG);
}

int64_t pascal_units_field(enum units units)
{
    return units == UNITS_DIGIT ? DIGIT_UNITS : units;
}

uint64_t pascal_to_pl1_value(struct job *job, struct pascal_encoded v)
{
    return pack_encoded_value(job, &(struct encoded_value){ENCODED, v.code, v.n1, v.n2, v.n3});
}

int64_t pl1_to_pascal_value(struct job *job, uint64_t word, int64_t *is_encoded)
{
    struct encoded_value v = unpack_encoded_value(word);
    *is_encoded = v.flag == ENCODED;
    if (*is_encoded)
        word = pack_pascal_encoded(job, &(struct pascal_encoded){v.code, v.n1, v.n2, v.n3});
    return sign_extend(word, WORD);
}
