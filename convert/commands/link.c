// objlift link: decks into an executable, a flat image or a load module, through the binder.
//
// Without a script it does what IBM's linkage editor does, in the binder's operations: one
// writable blocklist of all sections in their order, with the commons after them.
#include "convert/link/link.h"
#include "convert/host/destination.h"
#include "convert/host/files.h"
#include "convert/load/input.h"

#include <inttypes.h>

static struct address_space link_as_ibm_does(struct link *link)
{
    struct job *job = link->job;
    struct binder *binder = link->binder;
    int64_t origin = option_number(link->arguments, "origin", 0, INT32_MAX, 0);
    binder->as_ibm = true;
    ingest_operands(link);
    put_textless_last(binder);
    freeze_dummies(binder);
    block_array blocks = own_blocks(binder);
    if (!blocks.count)
        fail(job, "there is nothing to link: the decks have no sections");
    struct block *first = blocks.items[0];
    if (set_location(binder, first,
                     (struct location){origin + block_address(first), LOG_ADDRESS_SPACE}))
        usage_error(link->arguments, "--origin must be a multiple of %" PRId64,
                    INT64_C(1) << first->list->location.log_modulus);
    EACH (block, blocks)
        if (block != first)
            concatenate(binder, first, block);
    unsatisfied_list report = {0};
    if (load_list(link, first, &report)) {
        size_t count = print_unsatisfied(link, &report, false);
        fail(job, "%zu symbol%s unresolved; --allow-unresolved links all the same", count,
             count == 1 ? " is" : "s are");
    }
    make_gravid(binder, first);
    return make_segment(binder, &blocks, chosen_entry(link, NULL));
}

// NULL stands for a flat image.
static const struct format *chosen_format(const struct arguments *arguments)
{
    const char *name = option_value(arguments, "output-format");
    if (same_text(name, "binary"))
        return NULL;
    name = name ? name : "elf";
    const struct format *format = find_format(name);
    if (!format || (format->machine && format->write != write_load_module))
        usage_error(arguments, "link writes elf, binary, load-module or json, not '%s'", name);
    return format;
}

static enum status run(const struct arguments *arguments)
{
    struct job *job = arguments->job;
    const char *script = option_value(arguments, "script");
    const char *output = option_value(arguments, "output");
    bool map = option_value(arguments, "map");
    if (!script && !arguments->operands.count)
        usage_error(arguments, "link needs a deck or --script");
    if (!output && !map)
        usage_error(arguments, "link needs -o OUT, or --map");
    if (script && option_value(arguments, "origin"))
        usage_error(arguments, "a script sets its own addresses, so --origin does not go with it");
    const struct format *format = chosen_format(arguments);
    bool relocatable = format && format->machine;
    if (relocatable && (script || option_value(arguments, "origin")))
        usage_error(arguments,
                    "a load module is linked for address 0, so it takes no --script or --origin");
    if (script && output)
        refuse_overwrite(job, script, output);

    struct link link = {job, arguments, binder_new(job, NULL), {0}};
    job->file = script;
    struct address_space space =
        script ? run_script(&link, script, read_file(job, script)) : link_as_ibm_does(&link);
    print_unsatisfied(&link, &link.waived, true);
    if (relocatable) {
        keep_relocations(&space);
        space.module->format = format->name;
        space.module->provenance.translator = "OBJLIFT";
        format->settings(space.module);
    }
    if (output)
        write_file(job, output,
                   format ? format->write(space.module, &(struct write_options){0})
                          : flat_image(&space));
    if (map)
        print_map(&link, &space, same_text(output, "-") ? stderr : stdout);
    return STATUS_OK;
}

static const struct command_option options[] = {
    {"output", 'o', "OUT", "where to write"},
    {"output-format", 'O', "FORMAT",
     "elf (the default), binary for a flat image, load-module or json"},
    {"origin", 0, "ADDR", "the address of the first section; by default 0"},
    {"entry", 'e', "SYMBOL", "where execution begins, in place of the END cards' choice"},
    {"map", 0, NULL, "print where each section and label went"},
    {"allow-unresolved", 0, NULL, "leave the fields of undefined symbols as assembled"},
    {"script", 0, "FILE", "place the sections by the binder operations in FILE"},
    LAST_INPUT_OPTIONS,
};

const struct command link_command = {
    .name = "link",
    .synopsis = "DECK... -o OUT [-O FORMAT] [--origin ADDR] [--map] [--script FILE]",
    .summary = "link S/370 decks into an ELF executable, a flat image or a load module",
    .details = "Links S/370 object decks and load modules as IBM's linkage editor does: sections\n"
               "in the order of their text, and then the commons. It obeys ENTRY and CHANGE.\n"
               "\n"
               "A script has one operation of the Gnosis binder on each line:\n"
               "  ingest [FILE [TABLE]]        concatenate LIST...     make-loadable LIST...\n"
               "  new-key-block BITS           pad LIST BITS           make-gravid LIST...\n"
               "  name-block BLOCK NAME        freeze                  make-read-only LIST...\n"
               "  set-location LIST ADDR [BITS]  new-binder  entry SYMBOL  make-segment LIST...\n"
               "A LIST is a symbol in it, a pattern such as PAS*, :common, :private, :read-only,\n"
               "%N for a block that the last operation made, or . for the last list used.",
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
