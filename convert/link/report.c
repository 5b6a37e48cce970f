// What `objlift link` prints: the map, and the uses that cannot be satisfied.
#include "convert/link/link.h"
#include "ir/support/buffer.h"
#include "ir/support/text.h"

#include <inttypes.h>
#include <string.h>

// One line of the report.
struct wanted {
    struct buffer text;
    const struct block *last_user;
};

static const char *what_lacks(const struct link *link, const struct unsatisfied *entry)
{
    const struct use *use = entry->use;
    if (entry->lack == LACKS_DEFINITION)
        return format_text(link->job, "%s is not defined", use->name);
    if (use->source == SOURCE_DUMMY)
        return format_text(link->job, "the dummy section %s is not frozen", use->name);
    if (use->source == SOURCE_DUMMY_LENGTH)
        return "the length of the dummy sections is not frozen";
    return format_text(link->job, "%s has no address yet",
                       use->source == SOURCE_SYMBOL ? use->name : block_title(use->block));
}

size_t print_unsatisfied(const struct link *link, const unsatisfied_list *report, bool as_warnings)
{
    struct job *job = link->job;
    LIST(struct wanted *) lines = {0};
    struct map by_text = {.job = job}, by_name = {.job = job};
    EACH (entry, *report) {
        // The uses of one undefined symbol share its name, which may be long.
        const char *name = entry->lack == LACKS_DEFINITION ? entry->use->name : NULL;
        struct wanted *line = name ? map_find_pointer(&by_name, name) : NULL;
        const char *text = line ? NULL : what_lacks(link, entry);
        if (!line && !(line = map_find_text(&by_text, text))) {
            line = NEW(job, struct wanted);
            line->text.job = job;
            buffer_printf(&line->text, "%s; used by ", text);
            map_set_text(&by_text, text, line);
            APPEND(job, lines, line);
        }
        map_set_pointer(&by_name, name, line);
        if (line->last_user != entry->user)
            buffer_printf(&line->text, "%s%s (%s)", line->last_user ? ", " : "",
                          block_title(entry->user), entry->user->source->file);
        line->last_user = entry->user;
    }
    EACH (line, lines)
        fprintf(stderr, "objlift: %s%s\n", as_warnings ? "warning: " : "",
                printable(job, buffer_text(&line->text)));
    return lines.count;
}

static int by_offset(const void *left, const void *right)
{
    const struct definition *a = *(struct definition *const *)left;
    const struct definition *b = *(struct definition *const *)right;
    return a->offset != b->offset ? (a->offset < b->offset ? -1 : 1) : strcmp(a->name, b->name);
}

static void print_block(struct job *job, const struct block *block, int64_t address, FILE *out)
{
    static const char *const kinds[] = {
        [BLOCK_SECTION] = "section", [BLOCK_COMMON] = "common", [BLOCK_KEY] = "key"};
    const struct symbol_table *table = block->source ? block->source : block->table;
    fprintf(out, "%-12s %08" PRIX64 " %08" PRIX64 "  %s", printable(job, block_title(block)),
            address, block->length, kinds[block->kind]);
    if (table)
        fprintf(out, "%*s%s", (int)(sizeof "section " - strlen(kinds[block->kind])), "",
                printable(job, table->file));
    fputc('\n', out);
    LIST(struct definition *) labels = {0};
    EACH (definition, block->definitions)
        if (definition->name != block->name)
            APPEND(job, labels, definition);
    SORT(labels, by_offset);
    EACH (label, labels)
        fprintf(out, "  %-10s %08" PRIX64 "\n", printable(job, label->name),
                (address + label->offset) & UINT32_MAX);
}

static void print_dummies(const struct binder *binder, FILE *out)
{
    if (!binder->frozen || !binder->dummies.count)
        return;
    fprintf(out, "\nExternal dummy sections, 0x%" PRIX64 " bytes in all:\n", binder->dummy_length);
    EACH (dummy, binder->dummies)
        if (dummy->offset >= 0)
            fprintf(out, "  %-10s offset 0x%" PRIX64 ", length 0x%" PRIX64 "\n",
                    printable(binder->job, dummy->name), dummy->offset, dummy->length);
}

// Like IBM's, it leaves out an empty section that has only kept out another of its name.
void print_map(const struct link *link, const struct address_space *space, FILE *out)
{
    fprintf(out, "%-12s %-8s %-8s  %-8s %s\n", "Name", "Origin", "Length", "Kind", "From");
    EACH (placement, space->placements) {
        const struct blocklist *list = placement->list;
        if (option_value(link->arguments, "script"))
            fprintf(out, "\n%s from 0x%" PRIX64 " to 0x%" PRIX64 ":\n",
                    placement->writable ? "Writable" : "Read-only", placement->address,
                    placement->address + list->length);
        for (const struct block *block = list->first; block; block = block->next)
            if (block->kind != BLOCK_PADDING && (block->length || !block->repeated))
                print_block(link->job, block, placement->address + block_offset(block), out);
    }
    print_dummies(link->binder, out);
    const struct expr *entry = space->module->entry;
    if (entry)
        fprintf(out, "\nEntry point: 0x%" PRIX64 "\n",
                (entry->section->address + entry->n[0]) / space->module->machine->unit_bits);
}
