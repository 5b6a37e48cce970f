// objlift convert: one file into another format.
//
// Native output, and ELF made from JSON, are read back before they are kept, and must hold every
// fact that the model states.
#include "convert/host/destination.h"
#include "convert/load/sources.h"
#include "convert/store/check.h"
#include "convert/store/original.h"
#include "convert/store/output.h"
#include "ir/edit/rename.h"
#include "ir/edit/strip.h"
#include "ir/support/text.h"
#include "readers/listing/listing.h"

#include <string.h>
#include <unistd.h>

enum { LOSSES_SHOWN = 10 };

typedef LIST(struct renaming) renaming_list;

static renaming_list given_renamings(struct job *job, const struct arguments *arguments)
{
    renaming_list renamings = {0};
    EACH (given, arguments->options) {
        if (strcmp(given->option->name, "redefine-sym") != 0)
            continue;
        const char *text = given->value, *mark = strchr(text, '=');
        if (!mark || mark == text || !mark[1])
            fail(job, "--redefine-sym takes OLD=NEW, not '%s'", text);
        if (!is_utf8(text))
            fail(job, "--redefine-sym takes names in UTF-8, not '%s'", text);
        APPEND(job, renamings, {copy_text(job, text, mark - text), mark + 1});
    }
    return renamings;
}

static const char *output_path(struct job *job, const struct arguments *arguments,
                               const struct input *input, const struct format *format)
{
    const char *path = option_value(arguments, "output");
    if (!path && same_text(job->file, "-"))
        path = "-";
    if (!path)
        path = format_text(job, "%s%s", input->original.name, format->suffix);
    if (same_text(path, "-") && !same_text(format->name, "json") && isatty(STDOUT_FILENO))
        fail(job, "%s output is not for a terminal; name a file with -o", format->name);
    const char *suffix = strrchr(path, '.');
    if (same_text(suffix, ".json") && !option_value(arguments, "output-format"))
        warn(job, "%s will be an ELF file; -O json writes JSON", path);
    refuse_overwrite(job, job->file, path);
    return path;
}

static void require_nothing_lost(const struct arguments *arguments, const struct module *module,
                                 const struct format *format, const struct module *written)
{
    struct job *job = module->job;
    difference_list lost = lost_facts(module, written);
    bool allowed = option_value(arguments, "allow-loss");
    for (size_t i = allowed ? 0 : 1; i < lost.count && (allowed || i < LOSSES_SHOWN); i++)
        warn(job, "%s", loss_text(job, format, lost.items[i]));
    if (lost.count && !allowed)
        fail(job, "%s; --allow-loss writes it without %s", loss_text(job, format, lost.items[0]),
             lost.count == 1 ? "that" : format_text(job, "these %zu facts", lost.count));
}

// A person may type what no reader would give, such as the dimensions of an integer. There is no
// allowing such a loss, since `verify` would reject the file.
static void require_same_in_elf(const struct module *module, const struct format *elf,
                                struct bytes bytes)
{
    struct job *job = module->job;
    difference_list lost =
        compare_modules(job, module, read_back(job, elf, bytes, NULL), COMPARE_MEANING);
    if (lost.count)
        fail(job, "%s", loss_text(job, elf, lost.items[0]));
}

// What an ELF output keeps. An ELF input hands on its own original, unless that was
// renamed and there is more to do to it.
static struct original original_to_keep(struct job *job, const struct input *input,
                                        renaming_list renamings)
{
    struct original original = input->original;
    if (same_text(input->format->name, "elf") && keeps_original(job, input->object)) {
        struct original inner = embedded_original(job, input->object);
        inner.companions = embedded_companions(job, input->object);
        EACH (companion, original.companions)
            APPEND(job, inner.companions, companion);
        if (!renamings.count && !original.companions.count)
            return inner;
        if (!inner.renaming_count)
            original = inner;
    }
    original.renamings = renamings.items;
    original.renaming_count = renamings.count;
    return original;
}

// A BCD's lines come from its source, which the ELF then keeps as it would a listing.
static void keep_sources(struct input *input, const struct arguments *arguments)
{
    struct job *job = input->module->job;
    struct source_finder finder = source_finder_for(input, arguments);
    companion_list sources = number_lines(&finder, input->module);
    EACH (source, sources)
        APPEND(job, input->original.companions, source);
    if (!sources.count)
        warn(job, "--source-dir gave no lines: it is for a BCD that has a line table, and must "
                  "hold its source");
}

static enum status convert_file(struct job *job, const struct arguments *arguments)
{
    renaming_list renamings = given_renamings(job, arguments);
    struct input input = load_input(job, arguments, job->file);
    forget_claims(input.module);
    struct read_options read_options = {input.original.settings};
    const char *name = option_value(arguments, "output-format");
    const struct format *format = output_format(input.module, name ? name : "elf");
    const char *path = output_path(job, arguments, &input, format);
    bool to_elf = same_text(format->name, "elf");
    if (option_value(arguments, "source-dir")) {
        if (!to_elf)
            fail(job, "--source-dir is for ELF output, and this is %s", format->name);
        keep_sources(&input, arguments);
    }
    struct original original = to_elf ? original_to_keep(job, &input, renamings) : input.original;
    struct write_options options = {option_value(arguments, "encoding"), &original};
    if (options.encoding && !format->machine)
        fail(job, "--encoding is for native output, and this is %s", format->name);

    if (format->machine)
        forget_listings(input.module);
    if (renamings.count)
        rename_in_module(input.module, renamings.items, renamings.count);
    if (option_value(arguments, "strip-origins"))
        strip_origins(input.module);
    const struct module *module = input.module;
    // The new ELF will claim today's edition, so it must say what today's reader does.
    bool handed_on = to_elf && original.bytes.data != input.original.bytes.data;
    const struct module *newer = handed_on ? newer_model(job, input.object, &original) : NULL;
    if (newer)
        module = newer;
    else if (to_elf && (renamings.count || same_text(input.format->name, "json")))
        module = with_true_tables(input.module, &read_options);
    if (format->machine && module->neutral_only)
        warn(job, "a model from ELF lacks some native facts; 'objlift restore' gives the original");

    struct destination *out = format->write == write_json ? open_destination(job, path) : NULL;
    options.stream = out ? out->stream : NULL;
    struct bytes bytes = format->write(module, &options);
    if (to_elf && same_text(input.format->name, "json"))
        require_same_in_elf(module, format, bytes);
    if (format->settings)
        read_options.settings = format->settings(module);
    if (format->machine)
        require_nothing_lost(arguments, module, format,
                             read_back(job, format, bytes, &read_options));
    finish_destination(out ? out : open_destination(job, path), bytes);
    return STATUS_OK;
}

static enum status run(const struct arguments *arguments)
{
    return run_on_files(arguments, convert_file);
}

static const struct command_option options[] = {
    {"output", 'o', "OUT", "where to write; by default the input's name with a suffix"},
    {"output-format", 'O', "FORMAT", "elf (the default), json, native, or a format's name"},
    {"encoding", 0, "NAME", "the host encoding of native output"},
    {"redefine-sym", 0, "OLD=NEW", "rename everything named OLD; may be repeated"},
    {"strip-origins", 0, NULL, "forget the input's layout, so that it is laid out afresh"},
    {"allow-loss", 0, NULL, "only warn of facts that a native format cannot hold"},
    {"source-dir", 'd', "DIR", "a folder or container with a BCD's source, for its lines"},
    LISTINGS_OPTION,
    LAST_INPUT_OPTIONS,
};

const struct command convert_command = {
    .name = "convert",
    .synopsis = "IN [-o OUT] [-I FORMAT] [-O FORMAT] [--redefine-sym OLD=NEW]",
    .summary = "write an object as ELF with DWARF, as JSON, or in a native format",
    .least = 1,
    .most = 1,
    .options = options,
    .run = run,
};
