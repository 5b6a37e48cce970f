// objlift strings: text in the machine's own characters, with its address.
#include "convert/load/collection.h"
#include "formats/ebcdic.h"
#include "ir/spell/notation.h"
#include "ir/support/text.h"

enum { USUAL_LEAST = 4, BYTE_CODES = 256 };

struct search {
    size_t least;
    const char *only; // the operand, if it is the only one
};

struct scan {
    const struct search *search;
    const struct module *module;
    char characters[BYTE_CODES]; // by native code, or 0 for one that does not print
};

static void print_string(const struct scan *scan, const struct section *section, int64_t at,
                         struct buffer *text)
{
    struct job *job = text->job;
    if (text->size >= scan->search->least) {
        if (!same_text(job->file, scan->search->only))
            printf("%s: ", printable(job, job->file));
        printf("%s  %s\n", printable(job, address_text(scan->module, section, at)),
               buffer_text(text));
    }
    text->size = 0;
}

static void scan_section(const struct scan *scan, const struct section *section)
{
    const struct module *module = scan->module;
    unsigned byte = module->machine->byte_bits;
    struct buffer text = {.job = module->job};
    for (int64_t at = 0; at <= image_bits(&section->contents); at += byte) {
        uint64_t code = image_get(&section->contents, at, byte);
        if (code < BYTE_CODES && scan->characters[code])
            buffer_add(&text, &scan->characters[code], 1);
        else
            print_string(scan, section, at - (int64_t)text.size * byte, &text);
    }
}

static bool is_shown_with(const struct section *section, const struct section *table)
{
    return table != section && table->kind == SECTION_TABLE && table->address <= section->address &&
           section->address + section->size <= table->address + image_bits(&table->contents);
}

static void take_object(void *context, const struct input *input)
{
    const struct module *module = input->module;
    struct scan scan = {context, module};
    for (int c = '\t'; c <= '~'; c = c == '\t' ? ' ' : c + 1)
        scan.characters[module->machine->ebcdic ? ebcdic_encode(module->job, (char[]){c, 0}).data[0]
                                                : c] = c;
    // A section inside a table, as Multics static is, follows that table in the list.
    EACH (section, module->sections)
        if (!section_index || !is_shown_with(section, module->sections.items[section_index - 1]))
            scan_section(&scan, section);
}

static enum status run(const struct arguments *arguments)
{
    struct search search = {option_number(arguments, "bytes", 1, INT32_MAX, USUAL_LEAST),
                            arguments->operands.count == 1 ? arguments->operands.items[0] : NULL};
    struct collector collector = {&search, input_options(arguments->job, arguments), take_object};
    enum status status = STATUS_OK;
    EACH (path, arguments->operands)
        if (collect_objects(&collector, path, NULL) != STATUS_OK)
            status = STATUS_TROUBLE;
    return status;
}

static const struct command_option options[] = {
    {"bytes", 'n', "N", "the fewest characters that count as text; 4 by default"},
    LAST_INPUT_OPTIONS,
};

const struct command strings_command = {
    .name = "strings",
    .synopsis = "IN...",
    .summary = "find text in the machine's own characters, with its address",
    .details = "Finds 9-bit ASCII or EBCDIC text in objects, also in folders and containers.",
    .least = 1,
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
