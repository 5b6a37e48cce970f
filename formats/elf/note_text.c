#include "formats/elf/note_text.h"

#include "ir/spell/names.h"
#include "ir/support/buffer.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum { ONE_LINE = -1, INDENT = 2 };

static const char key_letters[] = "abcdefghijklmnopqrstuvwxyz_0123456789";
static const int64_t difference_limit = INT64_C(1) << 60;

static bool is_plain(uint8_t octet)
{
    return octet >= ' ' && octet <= '~' && octet != '"' && octet != '\\';
}

// Other octets are escaped, since readelf hands these to a terminal as they are.
static void print_quoted(struct buffer *out, const char *text)
{
    buffer_add_text(out, "\"");
    while (*text) {
        size_t plain = 0;
        while (is_plain(text[plain]))
            plain++;
        buffer_add(out, text, plain);
        text += plain;
        if (*text == '"' || *text == '\\')
            buffer_printf(out, "\\%c", *text++);
        else if (*text)
            buffer_printf(out, "\\%03o", (uint8_t)*text++);
    }
    buffer_add_text(out, "\"");
}

static void start_line(struct buffer *out, int depth)
{
    buffer_extend(out, 1);
    memset(buffer_extend(out, (size_t)depth * INDENT), ' ', (size_t)depth * INDENT);
}

static void print_value(struct buffer *out, const struct value *value, int depth);

static void print_items(struct buffer *out, const struct value *container, int depth)
{
    EACH_ITEM (item, container) {
        if (depth != ONE_LINE)
            start_line(out, depth);
        else if (item != container->first)
            buffer_add_text(out, ", ");
        if (container->kind == VALUE_RECORD) {
            if (*item->key && !item->key[strspn(item->key, key_letters)])
                buffer_add_text(out, item->key);
            else
                print_quoted(out, item->key);
            buffer_add_text(out, ": ");
        }
        print_value(out, item, depth);
    }
}

// A short run of numbers and texts reads better on one line.
static bool suits_one_line(const struct value *container)
{
    size_t count = 0;
    EACH_ITEM (item, container)
        if (item->kind == VALUE_LIST || item->kind == VALUE_RECORD || ++count > 4)
            return false;
    return true;
}

static void print_value(struct buffer *out, const struct value *value, int depth)
{
    if (value->kind == VALUE_FLAG) {
        buffer_add_text(out, value->number ? "true" : "false");
    } else if (value->kind == VALUE_NUMBER) {
        buffer_printf(out, "%" PRId64, value->number);
    } else if (value_has_text(value)) {
        print_quoted(out, value->text);
    } else {
        bool one_line = depth == ONE_LINE || suits_one_line(value);
        buffer_add_text(out, value->kind == VALUE_LIST ? "[" : "{");
        print_items(out, value, one_line ? ONE_LINE : depth + 1);
        if (!one_line)
            start_line(out, depth);
        buffer_add_text(out, value->kind == VALUE_LIST ? "]" : "}");
    }
}

void add_facts_text(struct buffer *out, const struct value *facts)
{
    print_items(out, facts, ONE_LINE);
}

struct bytes facts_lines(struct job *job, const struct value *facts)
{
    struct buffer out = {.job = job};
    print_items(&out, facts, 0);
    buffer_extend(&out, 1);
    return buffer_bytes(&out);
}

// It works on its own copy of the text, with a NUL after it, and unescapes in place.
struct parser {
    struct job *job;
    char *start, *next, *end;
};

static _Noreturn void expected(const struct parser *p, const char *what)
{
    fail(p->job, "damaged facts: expected %s at character %td", what, p->next - p->start + 1);
}

// Gives NUL at the end.
static char peek(struct parser *p)
{
    while (p->next < p->end && (!*p->next || *p->next == ' ' || *p->next == ','))
        p->next++;
    return *p->next;
}

static bool accept(struct parser *p, const char *word)
{
    size_t length = strlen(word);
    if (peek(p) != *word || strncmp(p->next, word, length) != 0)
        return false;
    p->next += length;
    return true;
}

static char parse_escape(struct parser *p)
{
    if (*p->next == '"' || *p->next == '\\')
        return *p->next++;
    unsigned code = 0;
    for (int digits = 0; digits < 3; digits++, p->next++) {
        if (*p->next < '0' || *p->next > '7')
            expected(p, "three octal digits");
        code = code * 8 + (*p->next - '0');
    }
    return (char)code;
}

static const char *parse_quoted(struct parser *p)
{
    char *text = p->next, *out = text;
    while (*p->next != '"') {
        char c = *p->next;
        if (!c)
            expected(p, "a closing quote");
        p->next++;
        *out++ = c == '\\' ? parse_escape(p) : c;
    }
    p->next++;
    *out = 0;
    return text;
}

static const char *parse_key(struct parser *p)
{
    const char *key = p->next;
    if (accept(p, "\""))
        key = parse_quoted(p);
    else
        p->next += strspn(key, key_letters);
    if (*p->next != ':')
        expected(p, "a colon");
    *p->next++ = 0;
    return key;
}

static struct value *parse_value(struct parser *p);

static struct value *parse_items(struct parser *p, enum value_kind kind, char closer)
{
    descend(p->job, "facts");
    struct value *container = value_new(p->job, kind);
    while (peek(p) != closer) {
        const char *key = kind == VALUE_RECORD ? parse_key(p) : NULL;
        struct value *item = parse_value(p);
        item->key = key;
        *(container->last ? &container->last->next : &container->first) = item;
        container->last = item;
    }
    p->next += closer != 0;
    ascend(p->job);
    return container;
}

static struct value *parse_value(struct parser *p)
{
    if (accept(p, "\""))
        return value_of_text(p->job, parse_quoted(p));
    if (accept(p, "{"))
        return parse_items(p, VALUE_RECORD, '}');
    if (accept(p, "["))
        return parse_items(p, VALUE_LIST, ']');
    bool truth = accept(p, "true");
    if (truth || accept(p, "false")) {
        struct value *flag = value_new(p->job, VALUE_FLAG);
        flag->number = truth;
        return flag;
    }
    char *end;
    errno = 0;
    int64_t number = strtoll(p->next, &end, 10);
    if (end == p->next || errno)
        expected(p, "a value");
    p->next = end;
    return value_of_number(p->job, number);
}

struct value *parse_facts(struct job *job, struct bytes text)
{
    char *copy = allocate(job, text.size + 1, 1);
    if (text.size)
        memcpy(copy, text.data, text.size);
    return parse_items(&(struct parser){job, copy, copy, copy + text.size}, VALUE_RECORD, 0);
}

void set_expr(struct job *job, struct value **facts, const char *key, const struct expr *expr)
{
    if (expr_is(expr, EXPR_CONSTANT))
        set_number(job, facts, key, expr->n[0]);
    else if (expr)
        set_text(job, facts, key, expr_text(job, expr));
}

const struct expr *get_expr(const struct module *module, const struct value *facts, const char *key)
{
    const struct value *value = get_value(facts, key);
    if (!value)
        return NULL;
    if (value->kind == VALUE_NUMBER)
        return expr_constant(module->job, value->number);
    return expr_parse(module->job, module, get_text(module->job, facts, key, NULL));
}

void set_choice(struct job *job, struct value **facts, const char *key, const char *const *names,
                int choice, int usual)
{
    if (choice != usual)
        set_text(job, facts, key, names[choice]);
}

int get_choice(struct job *job, const struct value *facts, const char *key,
               const char *const *names, int usual)
{
    const char *name = get_text(job, facts, key, NULL);
    int choice = name ? name_index(names, name) : usual;
    if (choice < 0)
        fail(job, "damaged facts: \"%s\" is no %s", name, key);
    return choice;
}

int64_t get_difference(struct job *job, const struct value *facts, const char *key)
{
    int64_t number = get_number(job, facts, key, 0);
    if (number > difference_limit || number < -difference_limit)
        fail(job, "damaged facts: %s is too large", key);
    return number;
}

void set_range(struct job *job, struct value **facts, struct range range)
{
    if (!range.section)
        return;
    set_text(job, facts, "section", range.section->name);
    set_number(job, facts, "offset", range.offset);
    set_number(job, facts, "size", range.size);
}

struct section *get_section(const struct module *module, const struct value *facts)
{
    const char *name = get_text(module->job, facts, "section", NULL);
    struct section *section = name ? find_section(module, name) : NULL;
    if (name && !section)
        fail(module->job, "no section is named \"%s\"", name);
    return section;
}

struct range get_range(const struct module *module, const struct value *facts)
{
    return (struct range){get_section(module, facts), get_difference(module->job, facts, "offset"),
                          get_difference(module->job, facts, "size")};
}
