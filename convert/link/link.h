// What the files of `objlift link` share.
#ifndef CONVERT_LINK_LINK_H
#define CONVERT_LINK_LINK_H

#include "convert/command.h"
#include "ir/bind/binder.h"

#include <stdio.h>

struct link {
    struct job *job;
    const struct arguments *arguments;
    struct binder *binder;
    unsatisfied_list waived; // under --allow-unresolved
    const char *entry;       // that the first ENTRY statement names
    struct map changes;      // the new names that CHANGE statements give in the next module
};

// decks.c

// Returns the binder's code. Warnings are printed under the file's name, and an error is left
// in job->error.
int ingest_file(struct link *link, const char *path, const char *table_name);

// Fails, under the file's name, for any error but a duplicate.
void ingest_operands(struct link *link);

// make_loadable, with regard to --allow-unresolved. Adds to `report`.
int load_list(struct link *link, struct block *block, unsatisfied_list *report);

// statements.c

// Obeys the linkage editor's ENTRY and CHANGE statements among a deck's cards, and warns of others.
void obey_statements(struct link *link, struct module *module);

// What --entry names, or else `scripted`, or else an ENTRY statement, or else NULL.
const char *chosen_entry(const struct link *link, const char *scripted);

// script.c

// Decks are looked for beside `path`.
struct address_space run_script(struct link *link, const char *path, struct bytes text);

// report.c

// Prints a line for each thing lacking, with all that use it. Returns how many there are.
size_t print_unsatisfied(const struct link *link, const unsatisfied_list *report, bool as_warnings);
void print_map(const struct link *link, const struct address_space *space, FILE *out);

#endif
