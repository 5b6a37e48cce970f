// The leaves of the document: text, numbers, names, expressions, words, attributes and origins.
#include "formats/json.h"
#include "ir/spell/names.h"
#include "ir/spell/notation.h"
#include "readers/json/reader.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

void wrong_shape(const struct json_reader *r, const struct path *path, const json_t *json,
                 const char *wanted)
{
    static const char *const shapes[] = {
        [JSON_OBJECT] = "an object", [JSON_ARRAY] = "an array", [JSON_STRING] = "a string",
        [JSON_INTEGER] = "a number", [JSON_REAL] = "a number",  [JSON_TRUE] = "true",
        [JSON_FALSE] = "false",      [JSON_NULL] = "null",
    };
    fail_at(r->job, path, "must be %s, not %s", wanted, shapes[json_typeof(json)]);
}

// Valid only while the document is.
static const char *borrow_text(const struct json_reader *r, const struct path *path,
                               const json_t *json)
{
    if (!json_is_string(json))
        wrong_shape(r, path, json, "a string");
    return json_string_value(json);
}

const char *read_text(const struct json_reader *r, const struct path *path, const json_t *json)
{
    return copy_text(r->job, borrow_text(r, path, json), json_string_length(json));
}

// Decimal, or with 0o or 0x before it.
static bool parse_number(const char *text, int64_t *number)
{
    bool negative = *text == '-';
    text += negative;
    int base = !strncasecmp(text, "0x", 2) ? 16 : !strncasecmp(text, "0o", 2) ? 8 : 10;
    text += base == 10 ? 0 : 2;
    char *end;
    errno = 0;
    uint64_t magnitude = strtoull(text, &end, base);
    *number = (int64_t)(negative ? -magnitude : magnitude);
    return isxdigit((unsigned char)*text) && !errno && !*end &&
           magnitude <= (uint64_t)INT64_MAX + negative;
}

int64_t read_number(const struct json_reader *r, const struct path *path, const json_t *json)
{
    if (json_is_integer(json))
        return json_integer_value(json);
    if (json_is_real(json)) {
        double real = json_real_value(json);
        if (real != floor(real) || fabs(real) > (double)JSON_EXACT_LIMIT)
            fail_at(r->job, path, "%.17g is not an exact whole number", real);
        return (int64_t)real;
    }
    int64_t number;
    if (!json_is_string(json))
        wrong_shape(r, path, json, "a number");
    if (!parse_number(json_string_value(json), &number))
        fail_at(r->job, path, "must be a number, not \"%.80s\"", json_string_value(json));
    return number;
}

bool read_flag(const struct json_reader *r, const struct path *path, const json_t *json)
{
    if (!json_is_boolean(json))
        wrong_shape(r, path, json, "true or false");
    return json_is_true(json);
}

unsigned read_choice(const struct json_reader *r, const struct path *path, const json_t *json,
                     const char *const *choices)
{
    int index = name_index(choices, borrow_text(r, path, json));
    if (index >= 0)
        return index;
    struct buffer known = {.job = r->job};
    for (; *choices; choices++)
        buffer_printf(&known, "%s%s", known.size ? ", " : "", *choices);
    fail_at(r->job, path, "\"%.80s\" is not one of: %s", json_string_value(json),
            buffer_text(&known));
}

struct parsing {
    const struct module *module;
    const char *text;
    const struct expr *expr;
};

static void parse_expr(void *context)
{
    struct parsing *parsing = context;
    parsing->expr = expr_parse(parsing->module->job, parsing->module, parsing->text);
}

const struct expr *read_expr(const struct json_reader *r, const struct path *path,
                             const json_t *json)
{
    if (json_is_number(json))
        return expr_constant(r->job, read_number(r, path, json));
    if (!json_is_string(json))
        wrong_shape(r, path, json, "a number, or an expression in a string");
    struct parsing parsing = {r->module, json_string_value(json), NULL};
    int64_t number;
    if (parse_number(parsing.text, &number))
        return expr_constant(r->job, number);
    if (!attempt(r->job, parse_expr, &parsing))
        fail_at(r->job, path, "%s", r->job->error);
    return parsing.expr;
}

static unsigned digit_value(char c)
{
    unsigned char letter = tolower((unsigned char)c);
    return c >= '0' && c <= '9' ? c - '0' : letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : 16;
}

// One run of digits: a word, whose leading zeros may be left out, or any number of whole bytes.
static void read_run(const struct json_reader *r, const struct path *path, const char *run,
                     size_t length, struct image *image)
{
    const struct machine *machine = r->module->machine;
    size_t digits = unit_digits(machine);
    bool bytes = machine->unit_bits < machine->word_bits;
    int shown = length < MESSAGE_SIZE / 8 ? (int)length : MESSAGE_SIZE / 8;
    if (bytes ? length % digits : length > digits)
        fail_at(r->job, path, "\"%.*s\" has %zu digits, and a %s has %zu", shown, run, length,
                unit_name(machine), digits);
    for (size_t at = 0; at < length; at += digits) {
        uint64_t unit = 0;
        for (size_t i = at; i < at + digits && i < length; i++) {
            unsigned digit = digit_value(run[i]);
            if (digit >= machine->radix)
                fail_at(r->job, path, "\"%.*s\" is not %s", shown, run,
                        machine->radix == 8 ? "octal" : "hexadecimal");
            unit = unit * machine->radix + digit;
        }
        image_put(r->job, image, image_bits(image), machine->unit_bits, unit);
    }
}

static void read_row(const struct json_reader *r, const struct path *path, const json_t *json,
                     struct image *image)
{
    static const char blanks[] = " \t\r\n";
    const char *text = borrow_text(r, path, json);
    while (*(text += strspn(text, blanks))) {
        size_t length = strcspn(text, blanks);
        read_run(r, path, text, length, image);
        text += length;
    }
}

struct image read_image(const struct json_reader *r, const struct path *path, const json_t *json)
{
    struct image image = {.unit_bits = r->module->machine->unit_bits};
    if (json_is_string(json))
        read_row(r, path, json, &image);
    else if (!json_is_array(json))
        wrong_shape(r, path, json, "an array of rows of words");
    for (size_t i = 0; i < json_array_size(json); i++)
        read_row(r, &(struct path){.parent = path, .index = i}, json_array_get(json, i), &image);
    return image;
}

static struct value *read_value(const struct json_reader *r, const struct path *path, json_t *json)
{
    if (json_is_object(json))
        return read_values(r, path, json);
    if (json_is_string(json))
        return value_of_text(r->job, read_text(r, path, json));
    if (json_is_number(json)) {
        int64_t number = read_number(r, path, json);
        if (number > JSON_EXACT_LIMIT || number < -JSON_EXACT_LIMIT)
            fail_at(r->job, path, "is past the limit of 2^53");
        return value_of_number(r->job, number);
    }
    if (json_is_null(json))
        wrong_shape(r, path, json, "a value");
    struct value *value = value_new(r->job, json_is_array(json) ? VALUE_LIST : VALUE_FLAG);
    if (json_is_true(json))
        value->number = 1;
    descend(r->job, "attributes and origins");
    for (size_t i = 0; i < json_array_size(json); i++) {
        const struct path item = {.parent = path, .index = i};
        value_append(r->job, &value, read_value(r, &item, json_array_get(json, i)));
    }
    ascend(r->job);
    return value;
}

struct value *read_values(const struct json_reader *r, const struct path *path, json_t *json)
{
    if (!json_is_object(json))
        wrong_shape(r, path, json, "an object");
    struct value *record = value_new(r->job, VALUE_RECORD);
    const char *key;
    json_t *member;
    descend(r->job, "attributes and origins");
    json_object_foreach(json, key, member)
    {
        if (json_is_null(member))
            continue;
        // Jansson has refused duplicate keys, so set_value's search is not needed.
        struct value *value = read_value(r, AT_KEY(path, key), member);
        value->key = copy_text(r->job, key, strlen(key));
        value_append(r->job, &record, value);
    }
    ascend(r->job);
    return record;
}
