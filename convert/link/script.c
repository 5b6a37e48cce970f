// Runs a link script: one operation of the binder on each line. docs/link.md has the language.
//
// The whole script is parsed first, so that a slip on its last line is found before any deck is
// read. A return code other than 0 ends the link, with the line, the cause and the code.
#include "convert/host/files.h"
#include "convert/link/link.h"
#include "convert/link/words.h"
#include "ir/bind/keys.h"

#include <fnmatch.h>
#include <string.h>

struct script {
    struct job *job;
    struct link *link;
    const char *path, *entry;
    struct map taken;     // blocks that an operation has named or matched
    struct block *latest; // what "." stands for
    struct address_space space;
};

// What each return code, from 1, says of the operand at fault.
typedef const char *const causes[5];

static void require(const struct script *script, int code, causes texts, const char *operand)
{
    if (code)
        fail(script->job, "%s %s (return code %d)", operand, texts[code - 1], code);
}

static const char no_list[] = "is in no blocklist that this binder may change";

static bool is_pattern(const struct word *word)
{
    return !word->quoted && (word->text[0] == ':' || strpbrk(word->text, "*?["));
}

static bool matches(struct job *job, const char *pattern, const struct block *block)
{
    if (pattern[0] != ':')
        return !fnmatch(pattern, block_title(block), FNM_NOESCAPE);
    if (same_text(pattern, ":common"))
        return block->kind == BLOCK_COMMON;
    if (same_text(pattern, ":private"))
        return block->kind == BLOCK_SECTION && !block->name;
    if (!same_text(pattern, ":read-only"))
        fail(job, "'%s' is no class; there are :common, :private and :read-only", pattern);
    return block->section &&
           same_text(get_text(job, block->section->attributes, KEY_access, NULL), "read-only");
}

// The block that a word other than a pattern stands for, or NULL.
static struct block *named_block(const struct script *script, const struct word *word)
{
    const struct binder *binder = script->link->binder;
    if (!word->quoted && same_text(word->text, "."))
        return script->latest;
    if (word->quoted || word->text[0] != '%')
        return find_block(binder, word->text);
    uint64_t index = parse_number(script->job, word->text + 1) - 1;
    return index < binder->new_blocks.count ? binder->new_blocks.items[index] : NULL;
}

struct operand {
    struct block *block; // may be NULL
    const char *text;
};

typedef LIST(struct operand *) operand_list;

// Messages name the block that a "." stands for.
static struct operand named_operand(const struct script *script, const struct word *word)
{
    struct block *block = named_block(script, word);
    return (struct operand){block,
                            block && same_text(word->text, ".") ? block_title(block) : word->text};
}

static void add_operand(struct script *script, operand_list *operands, struct operand operand)
{
    struct operand *added = NEW(script->job, struct operand);
    *added = operand;
    APPEND(script->job, *operands, added);
}

enum choice { ANY_LIST, FREE_BLOCK, NASCENT_LIST, LOADABLE_LIST };

// Patterns choose among the binder's own lists those that the operation can use, each once.
static operand_list find_operands(struct script *script, const struct word *words, size_t count,
                                  enum choice choice)
{
    operand_list operands = {0};
    struct map chosen = {.job = script->job};
    for (size_t i = 0; i < count; i++) {
        struct block *block = is_pattern(&words[i]) ? NULL : named_block(script, &words[i]);
        if (block)
            map_set_pointer(&chosen, block->list, block);
    }
    for (size_t i = 0; i < count; i++) {
        if (!is_pattern(&words[i])) {
            add_operand(script, &operands, named_operand(script, &words[i]));
            continue;
        }
        block_array blocks = own_blocks(script->link->binder);
        EACH (block, blocks) {
            enum list_state state = block->list->state;
            bool usable =
                choice == ANY_LIST || state == (choice == LOADABLE_LIST ? LOADABLE : NASCENT);
            if (!matches(script->job, words[i].text, block) || !usable ||
                map_find_pointer(&chosen, block->list) ||
                (choice == FREE_BLOCK && map_find_pointer(&script->taken, block)))
                continue;
            map_set_pointer(&chosen, block->list, block);
            add_operand(script, &operands, (struct operand){block, block_title(block)});
        }
    }
    if (!operands.count)
        fail(script->job, "no blocklist that it could take matches %s", words[0].text);
    script->latest = operands.items[0]->block;
    return operands;
}

static struct operand find_operand(struct script *script, const struct word *word)
{
    operand_list operands = find_operands(script, word, 1, ANY_LIST);
    if (operands.count > 1)
        fail(script->job, "%s matches several blocklists, such as those of %s and %s", word->text,
             operands.items[0]->text, operands.items[1]->text);
    return *operands.items[0];
}

// A deck is looked for beside the script.
static const char *deck_path(const struct script *script, const char *name)
{
    int folder = base_name(script->path) - script->path;
    return name[0] == '/' ? name : format_text(script->job, "%.*s%s", folder, script->path, name);
}

static void do_ingest(struct script *script, const struct word *words, size_t count)
{
    struct job *job = script->job;
    if (!count) {
        ingest_operands(script->link);
        return;
    }
    const char *path = deck_path(script, words[0].text);
    int code = ingest_file(script->link, path, count > 1 ? words[1].text : NULL);
    if (code > INGEST_DUPLICATE)
        fail(job, "%s: %s (return code %d)", path, copy_text(job, job->error, strlen(job->error)),
             code);
}

static void do_new_key_block(struct script *script, const struct word *words, size_t count)
{
    (void)count;
    struct binder *binder = script->link->binder;
    require(script, new_key_block(binder, parse_number(script->job, words[0].text)),
            (causes){"is not a number of bits from 12 to 48"}, words[0].text);
    script->latest = binder->new_blocks.items[0];
    map_set_pointer(&script->taken, script->latest, script);
}

static void do_name_block(struct script *script, const struct word *words, size_t count)
{
    (void)count;
    struct operand operand = find_operand(script, words);
    int code = name_block(script->link->binder, operand.block, words[1].text);
    require(script, code, (causes){no_list, "is already defined", "already has a name"},
            code == NAME_TAKEN ? words[1].text : operand.text);
}

static void do_set_location(struct script *script, const struct word *words, size_t count)
{
    struct job *job = script->job;
    struct operand operand = find_operand(script, words);
    int64_t bits = count > 2 ? parse_number(job, words[2].text) : LOG_ADDRESS_SPACE;
    struct location location = {parse_number(job, words[1].text),
                                bits > LOG_ADDRESS_SPACE ? LOG_ADDRESS_SPACE + 1 : bits};
    struct location old = operand.block ? operand.block->list->location : location;
    const char *conflict = format_text(job, "cannot go to %s, being at 0x%llX modulo 2^%d",
                                       words[1].text, (long long)old.address, old.log_modulus);
    require(script, set_location(script->link->binder, operand.block, location),
            (causes){no_list, "needs an address less than the modulus", conflict,
                     format_text(job, "already has a modulus of 2^%d", old.log_modulus)},
            operand.text);
    map_set_pointer(&script->taken, operand.block, script);
}

static void do_concatenate(struct script *script, const struct word *words, size_t count)
{
    operand_list operands = find_operands(script, words, count, FREE_BLOCK);
    const struct operand *first = operands.items[0];
    require(script, !first->block, (causes){no_list}, first->text);
    EACH (operand, operands) {
        int code =
            operand == first ? 0 : concatenate(script->link->binder, first->block, operand->block);
        bool first_at_fault = code == CONCATENATE_NO_FIRST || code == CONCATENATE_FIRST_NOT_NASCENT;
        require(script, code,
                (causes){no_list, no_list, "is not nascent", "is not nascent",
                         "is already in that blocklist"},
                first_at_fault ? first->text : operand->text);
        map_set_pointer(&script->taken, operand->block, script);
    }
}

static void do_pad(struct script *script, const struct word *words, size_t count)
{
    (void)count;
    struct operand operand = find_operand(script, words);
    int64_t bits = parse_number(script->job, words[1].text);
    require(
        script, pad_list(script->link->binder, operand.block, bits),
        (causes){no_list, "can be padded only to a number of bits from 12 to 48", "is not nascent"},
        operand.text);
    map_set_pointer(&script->taken, operand.block, script);
}

static void do_freeze(struct script *script, const struct word *words, size_t count)
{
    (void)words, (void)count;
    freeze_dummies(script->link->binder);
}

// Goes on after a list with unsatisfied uses, so as to report them all.
static void do_make_loadable(struct script *script, const struct word *words, size_t count)
{
    causes texts = {no_list, "is not nascent", "has uses that are not satisfied"};
    operand_list operands = find_operands(script, words, count, NASCENT_LIST);
    unsatisfied_list report = {0};
    const char *lacking = NULL;
    EACH (operand, operands) {
        int code = load_list(script->link, operand->block, &report);
        if (code != LOADABLE_UNSATISFIED)
            require(script, code, texts, operand->text);
        else if (!lacking)
            lacking = operand->text;
    }
    print_unsatisfied(script->link, &report, false);
    require(script, lacking ? LOADABLE_UNSATISFIED : 0, texts, lacking);
}

static void do_make_gravid(struct script *script, const struct word *words, size_t count)
{
    operand_list operands = find_operands(script, words, count, LOADABLE_LIST);
    EACH (operand, operands)
        require(script, make_gravid(script->link->binder, operand->block),
                (causes){no_list, "is not loadable"}, operand->text);
}

static void do_make_read_only(struct script *script, const struct word *words, size_t count)
{
    operand_list operands = find_operands(script, words, count, LOADABLE_LIST);
    EACH (operand, operands)
        require(script, make_read_only(script->link->binder, operand->block),
                (causes){no_list, "is neither loadable nor read-write"}, operand->text);
}

static void do_new_binder(struct script *script, const struct word *words, size_t count)
{
    (void)words, (void)count;
    script->link->binder = binder_new(script->job, script->link->binder);
}

static void do_entry(struct script *script, const struct word *words, size_t count)
{
    (void)count;
    if (!find_definition(script->link->binder, words[0].text))
        fail(script->job, "%s is not defined", words[0].text);
    script->entry = words[0].text;
}

static void do_make_segment(struct script *script, const struct word *words, size_t count)
{
    block_array roots = {0};
    operand_list operands = find_operands(script, words, count, ANY_LIST);
    EACH (operand, operands) {
        if (!operand->block)
            fail(script->job, "%s is in no blocklist", operand->text);
        APPEND(script->job, roots, operand->block);
    }
    script->space =
        make_segment(script->link->binder, &roots, chosen_entry(script->link, script->entry));
}

static const struct operation {
    const char *name, *operands;
    size_t least, most;
    void (*run)(struct script *script, const struct word *words, size_t count);
} operations[] = {
    {"ingest", "[FILE [TABLE]]", 0, 2, do_ingest},
    {"new-key-block", "BITS", 1, 1, do_new_key_block},
    {"name-block", "BLOCK NAME", 2, 2, do_name_block},
    {"set-location", "LIST ADDRESS [BITS]", 2, 3, do_set_location},
    {"concatenate", "LIST...", 1, SIZE_MAX, do_concatenate},
    {"pad", "LIST BITS", 2, 2, do_pad},
    {"freeze", "no operand", 0, 0, do_freeze},
    {"make-loadable", "LIST...", 1, SIZE_MAX, do_make_loadable},
    {"make-gravid", "LIST...", 1, SIZE_MAX, do_make_gravid},
    {"make-read-only", "LIST...", 1, SIZE_MAX, do_make_read_only},
    {"new-binder", "no operand", 0, 0, do_new_binder},
    {"entry", "SYMBOL", 1, 1, do_entry},
    {"make-segment", "LIST...", 1, SIZE_MAX, do_make_segment},
};

static const struct operation *find_operation(struct job *job, const struct statement *statement)
{
    const char *name = statement->words.items[0].text;
    size_t count = statement->words.count - 1;
    job->subject = format_text(job, "line %zu", statement->line);
    for (const struct operation *known = operations; known < operations + COUNT(operations);
         known++) {
        if (strcasecmp(known->name, name) != 0)
            continue;
        if (count < known->least || count > known->most)
            fail(job, "%s takes %s", known->name, known->operands);
        job->subject = format_text(job, "line %zu: %s", statement->line, known->name);
        return known;
    }
    fail(job, "'%s' is no operation; 'objlift link --help' lists them", name);
}

struct address_space run_script(struct link *link, const char *path, struct bytes text)
{
    struct job *job = link->job;
    statement_list statements = parse_script(job, text);
    if (!statements.count)
        fail(job, "the script has no operations");
    bool takes_operands = false;
    EACH (statement, statements) {
        const struct operation *operation = find_operation(job, statement);
        takes_operands |= operation->run == do_ingest && statement->words.count == 1;
        if (operation->run == do_make_segment && statement_index + 1 < statements.count)
            fail(job, "must be the last operation");
    }
    job->subject = NULL;
    if (!takes_operands)
        ingest_operands(link);

    struct script script = {job, link, path, .taken = {.job = job}};
    EACH (statement, statements)
        find_operation(job, statement)
            ->run(&script, statement->words.items + 1, statement->words.count - 1);
    if (!script.space.module) {
        size_t last = statements.items[statements.count - 1]->line;
        job->subject = format_text(job, "after line %zu", last);
        do_make_segment(&script, &(struct word){"*", false}, 1);
    }
    report(job, false);
    job->file = job->subject = NULL;
    return script.space;
}
