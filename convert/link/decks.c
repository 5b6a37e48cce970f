// Takes decks from files into the binder, and makes them loadable.
#include "convert/host/destination.h"
#include "convert/host/files.h"
#include "convert/link/link.h"
#include "convert/load/input.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

struct deck_file {
    struct link *link;
    const char *path;
    struct member file;
};

static void open_deck(void *context)
{
    const struct deck_file *deck = context;
    struct job *job = deck->link->job;
    const char *output = option_value(deck->link->arguments, "output");
    if (!same_text(deck->path, "-") && access(host_path(job, deck->path), R_OK) != 0)
        fail(job, "cannot open: %s", strerror(errno));
    if (output)
        refuse_overwrite(job, deck->path, output);
}

static void transmit_deck(void *context)
{
    struct deck_file *deck = context;
    deck->file = open_input(deck->link->job, deck->path);
}

static struct module *read_deck_file(void *context)
{
    const struct deck_file *deck = context;
    struct job *job = deck->link->job;
    struct input_options options = input_options(job, deck->link->arguments);
    struct member unwrapped = unwrap(job, deck->file);
    struct module *module = read_input(job, &deck->file, &unwrapped, &options).module;
    if (module->machine->bindable)
        obey_statements(deck->link, module);
    return module;
}

int ingest_file(struct link *link, const char *path, const char *table_name)
{
    struct job *job = link->job;
    const char *file = job->file, *subject = job->subject;
    report(job, false);
    job->file = path;
    job->subject = NULL;
    struct deck_file deck = {link, path, {0}};
    struct deck_producer producer = {open_deck, transmit_deck, read_deck_file, &deck, path};
    int code = ingest_deck(link->binder, table_name, &producer);
    report(job, false);
    job->file = file;
    job->subject = subject;
    return code;
}

void ingest_operands(struct link *link)
{
    struct job *job = link->job;
    EACH (path, link->arguments->operands) {
        if (ingest_file(link, path, NULL) > INGEST_DUPLICATE) {
            job->file = path;
            job->subject = NULL;
            fail(job, "%s", copy_text(job, job->error, strlen(job->error)));
        }
    }
}

int load_list(struct link *link, struct block *block, unsatisfied_list *report)
{
    if (option_value(link->arguments, "allow-unresolved"))
        waive_undefined(link->binder, block, &link->waived);
    return make_loadable(link->binder, block, report);
}
