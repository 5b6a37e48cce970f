// A FORTRAN program unit is a procedure, whose code reaches that of the next.
#include "formats/multics/data_types.h"
#include "readers/listing/join/joiner.h"

enum { MOST_DIMENSIONS = 7, BINARY_TO_HEXADECIMAL = 44 }; // the latter in type codes

// NULL if it is none that we know.
static struct type *element_type(const struct joiner *j, struct span *text)
{
    static const struct {
        const char *name;
        int code, size;
    } types[] = {{"integer", 1, 35}, {"real", 3, 27},    {"double precision", 4, 63},
                 {"complex", 7, 27}, {"logical", 19, 1}, {"character(", 21, 0}};
    for (size_t i = 0; i < COUNT(types); i++) {
        int64_t size = types[i].size;
        if (!take_phrase(text, types[i].name))
            continue;
        if (!size)
            take_number(text, 10, &size), take_word(text);
        bool floating = types[i].code >= 3 && types[i].code <= 7;
        bool hexadecimal = floating && strstr(j->listing->options, "hexadecimal");
        int code =
            types[i].code + (hexadecimal ? BINARY_TO_HEXADECIMAL - 2 * (types[i].code == 7) : 0);
        return decode_data_type(j->job, (struct data_type){code, size && size < SEGMENT_WORDS
                                                                     ? expr_constant(j->job, size)
                                                                     : NULL});
    }
    return NULL;
}

static const struct expr *take_bound(const struct joiner *j, struct span *text)
{
    int64_t number, sign = take_phrase(text, "-") ? -1 : 1;
    bool known = take_number(text, 10, &number) && number < SEGMENT_WORDS;
    for (; text->at < text->end && !strchr(",:)", *text->at); text->at++)
        known = false;
    return known ? expr_constant(j->job, sign * number) : NULL;
}

// The first subscript varies fastest.
static struct type *type_of(const struct joiner *j, struct span text)
{
    struct type *element = element_type(j, &text);
    if (!element || !take_phrase(&text, "array("))
        return element;
    // How strings are packed in an array depends on the dialect.
    if (element->kind == TYPE_STRING)
        return NULL;
    struct type *array = type_new(j->job, TYPE_ARRAY);
    array->target = element;
    int64_t stride = round_up(type_bits(&multics_machine, element), WORD);
    do {
        const struct expr *lower = expr_constant(j->job, 1), *upper = take_bound(j, &text);
        if (take_phrase(&text, ":"))
            lower = upper, upper = take_bound(j, &text);
        add_dimension(j->job, array, lower, upper)->stride =
            stride > 0 ? expr_constant(j->job, stride) : NULL;
        stride = lower && upper && stride > 0 && stride < INT32_MAX
                     ? stride * (upper->n[0] - lower->n[0] + 1)
                     : 0;
    } while (take_phrase(&text, ",") && array->dimensions.count < MOST_DIMENSIONS);
    return array;
}

static void add_name(struct joiner *j, struct scope *scope, const struct listed_name *name)
{
    struct variable *variable =
        add_variable(j->job, &scope->variables, VARIABLE_DATA, kept_name(j, name->name));
    variable->type = type_of(j, name->type);
    if (name->class == NAME_PARAMETER) {
        variable->kind = VARIABLE_PARAMETER;
        variable->passing = PASSING_REFERENCE;
        if (name->level)
            variable->location =
                expr_new(j->job, (struct expr){EXPR_ARGUMENT, .n = {0, name->level}});
    } else if (name->class == NAME_AUTOMATIC) {
        variable->storage = STORAGE_AUTOMATIC;
        if (name->place >= 0 && name->place < SEGMENT_WORDS)
            variable->location =
                expr_new(j->job, (struct expr){EXPR_FRAME, .n = {0, name->place * WORD}});
    } else if (name->class == NAME_STATIC) {
        variable->storage = STORAGE_STATIC;
        variable->location = variable->type ? in_static(j, name->place, variable->type) : NULL;
    } else {
        variable->storage = STORAGE_EXTERNAL;
    }
}

// The parameters come first, in their order.
static int by_position(const void *left, const void *right)
{
    const struct listed_name *a = *(void *const *)left, *b = *(void *const *)right;
    unsigned first = a->level - 1, second = b->level - 1;
    if (first != second)
        return first < second ? -1 : 1;
    return strcmp(a->name, b->name) ? strcmp(a->name, b->name) : (int)a->class - (int)b->class;
}

static void add_unit_scope(struct joiner *j, struct program_unit own, struct program_unit next)
{
    const struct compilation *c = j->listing;
    size_t count = next.first_name - own.first_name;
    struct listed_name **names = count ? c->names.items + own.first_name : NULL;
    const struct listed_name *entry = NULL;
    for (size_t i = 0; i < count; i++)
        if (names[i]->class == NAME_ENTRY && (!entry || names[i]->place < entry->place))
            entry = names[i];
    if (!entry || own.first_row == next.first_row)
        return;
    struct scope *scope = add_scope(j->job, j->scope, SCOPE_PROCEDURE, kept_name(j, entry->name));
    scope->external = true;
    scope->code = text_range(j, c->rows.items[own.first_row].place,
                             next.first_row < c->rows.count ? c->rows.items[next.first_row].place
                                                            : text_words(j));
    scope->entry = in_text(j, entry->place);
    struct span result = entry->type;
    take_phrase(&result, "constant");
    scope->type = type_new(j->job, TYPE_PROCEDURE);
    scope->type->target = element_type(j, &result);
    qsort(names, count, sizeof *names, by_position);
    for (size_t i = 0; i < count; i++)
        if (names[i]->class != NAME_ENTRY)
            add_name(j, scope, names[i]);
}

void join_fortran(struct joiner *j)
{
    const struct compilation *c = j->listing;
    struct program_unit end = {c->names.count, c->rows.count};
    for (size_t i = 0; i < c->units.count; i++)
        add_unit_scope(j, c->units.items[i], i + 1 < c->units.count ? c->units.items[i + 1] : end);
}
