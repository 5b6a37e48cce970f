// Finds a program's blocks, labels and declare statements.
//
// PL/I reserves no word. One counts as a keyword here unless an assignment could begin so.
#include "readers/listing/pl1/program.h"

struct group {
    struct statement *opening;  // NULL for a `do` without labels
    struct source_block *block; // NULL for any `do`
};

struct scanner {
    struct job *job;
    struct program *program;
    struct tokens t;
    const char **line_starts;
    size_t line; // of the statement
    struct statement *statement;
    struct source_block *block;
    LIST(struct group) open;
};

static const char *join_source(struct scanner *s)
{
    const struct compilation *c = s->program->listing;
    size_t size = 1;
    for (size_t i = 0; i < c->source.count; i++)
        size += span_length(c->source.items[i].text) + 1;
    char *text = allocate_unset(s->job, size, 1), *end = text;
    s->line_starts = allocate_unset(s->job, c->source.count + 1, sizeof *s->line_starts);
    for (size_t i = 0; i < c->source.count; i++) {
        struct span line = c->source.items[i].text;
        s->line_starts[i] = end;
        end = mempcpy(end, line.at, span_length(line));
        *end++ = '\n';
    }
    *end = 0;
    s->line_starts[c->source.count] = end + 1;
    return text;
}

static void begin_statement(struct scanner *s)
{
    while (s->line_starts[s->line + 1] <= s->t.text.at)
        s->line++;
    s->statement = NULL;
}

static struct statement *this_statement(struct scanner *s)
{
    if (s->statement)
        return s->statement;
    struct program *p = s->program;
    struct position at = p->listing->source.items[s->line].at;
    s->statement = NEW(s->job, struct statement);
    *s->statement = (struct statement){at, s->block,
                                       .fellow = map_find_number(&p->statements, position_key(at))};
    map_set_number(&p->statements, position_key(at), s->statement);
    return s->statement;
}

// Labels, which may have subscripts, and lists of conditions.
static void read_prefixes(struct scanner *s)
{
    for (;;) {
        struct tokens after = s->t;
        bool named = skip_token(&after, TOKEN_NAME);
        if (!(skip_brackets(&after) || named) || !skip_token(&after, ':'))
            return;
        if (named) {
            struct statement *statement = this_statement(s);
            APPEND(s->job, statement->labels, span_text(s->job, s->t.text));
        }
        s->t = after;
    }
}

static void push(struct scanner *s, struct source_block *block)
{
    if (s->open.count == NESTING_LIMIT / 2)
        fail(s->job, "the blocks nest too deeply");
    APPEND(s->job, s->open, {s->statement, block});
}

static struct source_block *open_block(struct scanner *s, enum block_kind kind)
{
    if (!s->block && (kind != BLOCK_PROCEDURE || s->program->blocks.count))
        fail(s->job, "a block lies outside the procedure");
    struct source_block *block = NEW(s->job, struct source_block);
    *block = (struct source_block){kind, s->block, this_statement(s), s->line, s->line};
    APPEND(s->job, s->program->blocks, block);
    push(s, s->block = block);
    return block;
}

static bool has_label(const struct statement *statement, struct span label)
{
    for (size_t i = 0; statement && i < statement->labels.count; i++)
        if (span_is(label, statement->labels.items[i]))
            return true;
    return false;
}

// `end L` closes all that has been opened since the statement with that label.
static void close_groups(struct scanner *s, struct span label)
{
    for (bool done = false; !done;) {
        if (!s->open.count)
            fail(s->job, "an end statement closes nothing");
        struct group group = s->open.items[--s->open.count];
        if (group.block) {
            group.block->last_line = s->line;
            s->block = group.block->parent;
        }
        done = !span_length(label) || has_label(group.opening, label);
    }
}

static void read_entry(struct scanner *s, struct source_block *procedure)
{
    struct statement *statement = this_statement(s);
    if (!procedure || !statement->labels.count)
        fail(s->job, "an entry has no name or no procedure");
    statement->entered = procedure;
    APPEND(s->job, procedure->entries, statement);
    if (skip_token(&s->t, '('))
        for (; s->t.kind == TOKEN_NAME; skip_token(&s->t, ',')) {
            APPEND(s->job, statement->parameters, span_text(s->job, s->t.text));
            advance(&s->t);
        }
    for (; s->t.kind != ';' && s->t.kind != TOKEN_END; advance(&s->t))
        if (is_word(&s->t, "returns") && next_kind(&s->t) == '(')
            statement->result = token_at(s->t.text.end).text.end;
}

static void read_on(struct scanner *s)
{
    do {
        skip_token(&s->t, TOKEN_NAME);
        skip_brackets(&s->t);
    } while (skip_token(&s->t, ','));
    skip_word(&s->t, "snap");
    if (is_word(&s->t, "system") && next_kind(&s->t) == ';')
        return;
    open_block(s, BLOCK_ON_UNIT);
    read_prefixes(s);
    if (!is_word(&s->t, "begin") || next_kind(&s->t) == '=')
        close_groups(s, (struct span){0});
}

static bool skip_condition(struct tokens *t)
{
    for (; t->kind != ';' && t->kind != TOKEN_END; advance(t))
        if (is_word(t, "then"))
            return advance(t), true;
    return false;
}

static bool read_macro(struct scanner *s)
{
    struct tokens *t = &s->t;
    if (skip_word(t, "replace") && t->kind == TOKEN_NAME)
        map_set_text(&s->program->replacements, span_text(s->job, t->text),
                     (void *)token_at(t->text.end).text.end);
    if (skip_word(t, "if") || skip_word(t, "elseif"))
        return skip_condition(t);
    return skip_word(t, "else") || skip_word(t, "endif");
}

static bool is_assignment(struct tokens t)
{
    skip_brackets(&t);
    return t.kind == '=' || t.kind == '.' || t.kind == ',' ||
           (t.kind == '-' && next_kind(&t) == '>');
}

// Returns true if another statement follows without a semicolon.
static bool read_statement(struct scanner *s)
{
    struct tokens *t = &s->t;
    if (skip_token(t, '%'))
        return read_macro(s);
    if (skip_word(t, "if"))
        return skip_condition(t);
    struct tokens word = *t;
    if (!skip_token(t, TOKEN_NAME))
        return false;
    if (is_word(&word, "dcl") || is_word(&word, "declare")) {
        if (t->kind != '=')
            this_statement(s)->declarations = t->text.at;
    } else if (is_word(&word, "else")) {
        return t->kind != '=';
    } else if (is_assignment(*t)) {
        return false;
    } else if (is_word(&word, "do")) {
        push(s, NULL);
    } else if (is_word(&word, "end")) {
        close_groups(s, t->kind == TOKEN_NAME ? t->text : (struct span){0});
    } else if (is_word(&word, "begin")) {
        open_block(s, BLOCK_BEGIN);
    } else if (is_word(&word, "proc") || is_word(&word, "procedure")) {
        read_entry(s, open_block(s, BLOCK_PROCEDURE));
    } else if (is_word(&word, "entry")) {
        read_entry(s, s->block);
    } else if (is_word(&word, "on")) {
        read_on(s);
    } else if (is_word(&word, "default") || is_word(&word, "dft")) {
        s->program->has_defaults = true;
    }
    return false;
}

static void index_names(struct program *p)
{
    const struct compilation *c = p->listing;
    for (size_t i = c->names.count; i--;) {
        struct listed_name *name = c->names.items[i];
        if (name->level > 1) {
            name->fellow = map_find_number(&p->rows, position_key(name->declared));
            map_set_number(&p->rows, position_key(name->declared), name);
        } else {
            name->namesake = map_find_text(&p->names, name->name);
            map_set_text(&p->names, name->name, name);
        }
    }
}

void scan_program(struct program *program)
{
    struct scanner s = {program->job, program};
    index_names(program);
    for (s.t = token_at(join_source(&s)); s.t.kind != TOKEN_END;) {
        begin_statement(&s);
        read_prefixes(&s);
        if (!read_statement(&s))
            skip_statement(&s.t);
    }
    if (s.open.count || !program->blocks.count)
        fail(s.job, "a block is not closed");
}

struct statement *labelled_statement(const struct program *program, const struct listed_name *name)
{
    struct statement *at = map_find_number(&program->statements, position_key(name->declared));
    while (at && !has_label(at, (struct span){name->name, name->name + strlen(name->name)}))
        at = at->fellow;
    return at;
}
