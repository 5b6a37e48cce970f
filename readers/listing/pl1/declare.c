// Parses a declare statement into names with their attributes.
#include "readers/listing/pl1/program.h"

typedef LIST(struct declared *) declared_list;

// The text inside the brackets that come next, or else `otherwise`.
static const char *bracketed(struct tokens *t, const char *otherwise)
{
    const char *inside = t->text.end;
    return skip_brackets(t) ? inside : otherwise;
}

static bool is_either(const struct tokens *t, const char *word, const char *abbreviation)
{
    return is_word(t, word) || is_word(t, abbreviation);
}

static bool read_arithmetic(const struct tokens *word, struct attributes *is)
{
    bool floating = is_word(word, "float"), decimal = is_either(word, "decimal", "dec");
    bool complex = is_either(word, "complex", "cplx");
    is->floating |= floating;
    is->decimal |= decimal;
    is->complex |= complex;
    return floating || decimal || complex || is_either(word, "fixed", "real") ||
           is_either(word, "binary", "bin") || is_either(word, "precision", "prec");
}

static void read_attribute(struct tokens *t, struct attributes *is)
{
    static const struct {
        const char *word, *abbreviation;
        enum type_kind kind;
    } kinds[] = {
        {"character", "char", TYPE_STRING},   {"bit", "bit", TYPE_BITS},
        {"pointer", "ptr", TYPE_POINTER},     {"offset", "offset", TYPE_OFFSET},
        {"area", "area", TYPE_AREA},          {"label", "format", TYPE_LABEL},
        {"entry", "returns", TYPE_PROCEDURE}, {"file", "file", TYPE_FILE},
        {"picture", "pic", TYPE_PICTURE},
    };
    struct tokens word = *t;
    advance(t);
    const char *inside = bracketed(t, NULL);
    if (read_arithmetic(&word, is)) {
        is->kind = TYPE_INTEGER;
        is->precision = inside ? inside : is->precision;
        return;
    }
    for (size_t i = 0; i < COUNT(kinds); i++) {
        if (!is_either(&word, kinds[i].word, kinds[i].abbreviation))
            continue;
        is->kind = kinds[i].kind;
        is->length = inside;
        if (t->kind == TOKEN_STRING)
            is->picture = t->text.at;
        return;
    }
    is->varying |= is_either(&word, "varying", "var");
    is->is_unsigned |= is_either(&word, "unsigned", "uns");
    if (is_word(&word, "aligned"))
        is->alignment = ALIGNED;
    else if (is_either(&word, "unaligned", "unal"))
        is->alignment = UNALIGNED;
    else if (is_either(&word, "dimension", "dim"))
        is->dimensions = inside;
    else if (is_either(&word, "initial", "init"))
        is->initial = inside;
    else if (is_word(&word, "based"))
        is->based = inside;
    else if (is_word(&word, "like"))
        for (is->like = t->text.at; skip_token(t, TOKEN_NAME) && skip_token(t, '.');)
            continue;
}

void read_attributes(struct tokens *t, struct attributes *is)
{
    is->dimensions = bracketed(t, is->dimensions);
    while (t->kind != ',' && t->kind != ')' && t->kind != ';' && t->kind != TOKEN_END)
        read_attribute(t, is);
}

// In `2 (a, b (3)) fixed`, the level and the attributes are those of each name.
static void read_items(struct job *job, struct tokens *t, int64_t level, declared_list *list)
{
    descend(job, "factored declarations");
    do {
        size_t first = list->count;
        int64_t own = t->kind == TOKEN_NUMBER ? whole_number(t->text, 10) : level;
        skip_token(t, TOKEN_NUMBER);
        if (skip_token(t, '(')) {
            read_items(job, t, own, list);
            skip_token(t, ')');
        } else if (t->kind == TOKEN_NAME) {
            struct declared *item = NEW(job, struct declared);
            *item = (struct declared){span_text(job, t->text), own};
            APPEND(job, *list, item);
            advance(t);
        }
        struct tokens attributes = *t;
        for (size_t i = first; i < list->count; i++) {
            *t = attributes;
            read_attributes(t, &list->items[i]->is);
        }
    } while (skip_token(t, ','));
    ascend(job);
}

static void parse(struct job *job, struct statement *statement)
{
    statement->parsed = true;
    struct tokens t = token_at(statement->declarations);
    declared_list items = {0}, open = {0};
    read_items(job, &t, 1, &items);
    if (t.kind != ';')
        return;
    EACH (item, items) {
        while (open.count && open.items[open.count - 1]->level >= item->level)
            open.count--;
        if (open.count)
            APPEND(job, open.items[open.count - 1]->members, item);
        else
            APPEND(job, statement->declared, item);
        APPEND(job, open, item);
    }
}

struct declared *declaration_of(struct program *program, const struct listed_name *name,
                                struct statement **statement)
{
    struct statement *at = map_find_number(&program->statements, position_key(name->declared));
    for (; at; at = at->fellow) {
        if (at->declarations && !at->parsed)
            parse(program->job, at);
        EACH (declared, at->declared)
            if (!strcmp(declared->name, name->name))
                return *statement = at, declared;
    }
    return NULL;
}

const struct listed_name *visible_name(struct program *program, const char *name,
                                       const struct source_block *block)
{
    const struct listed_name *first = map_find_text(&program->names, name);
    for (; block; block = block->parent)
        for (const struct listed_name *one = first; one; one = one->namesake) {
            struct statement *statement;
            if (declaration_of(program, one, &statement) && statement->block == block)
                return one;
        }
    return NULL;
}
