// objlift info: what each file is. An object gets a few lines, and a container a line a member.
#include "convert/ask/summary.h"
#include "convert/bag/catalogue.h"
#include "convert/host/files.h"
#include "convert/load/foreign.h"
#include "convert/load/input.h"
#include "ir/support/text.h"
#include "readers/listing/listing.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { LINE_WIDTH = 100, LABEL_WIDTH = 14 };

typedef LIST(const char *) phrases;

// Prints a label and its phrases, with commas between them, in as many lines as they need.
static void print_row(struct job *job, const char *label, const phrases *row)
{
    int column = 0;
    EACH (phrase, *row) {
        const char *text = printable(job, phrase);
        if (!column)
            column = printf("  %-*s%s", LABEL_WIDTH - 2, label, text);
        else if (column + strlen(text) + 3 > LINE_WIDTH)
            column = printf(",\n%*s%s", LABEL_WIDTH, "", text) - 2;
        else
            column += printf(", %s", text);
    }
    if (column)
        putchar('\n');
}

static void print_text(struct job *job, const char *label, const char *text)
{
    if (text && *text)
        printf("  %-*s%s\n", LABEL_WIDTH - 2, label, printable(job, text));
}

static void add_count(struct job *job, phrases *row, size_t count, const char *noun)
{
    if (count)
        APPEND(job, *row, format_text(job, "%zu %s%s", count, noun, plural(count)));
}

static void print_provenance(struct job *job, const struct provenance *made)
{
    phrases translator = {0};
    if (made->translator && *made->translator)
        APPEND(job, translator, made->translator);
    if (made->version && *made->version)
        APPEND(job, translator, made->version);
    print_row(job, "translator", &translator);
    print_text(job, "date", made->date);
    print_text(job, "user", made->user);
}

static void print_sections(struct job *job, const struct module *module)
{
    int64_t unit_bits = module->machine->unit_bits;
    phrases row = {0};
    EACH (section, module->sections)
        APPEND(job, row,
               format_text(job, "%s %" PRId64, section->name,
                           round_up(section->size, unit_bits) / unit_bits));
    if (row.count)
        row.items[row.count - 1] = format_text(job, "%s (%s)", row.items[row.count - 1],
                                               unit_bits == 8 ? "bytes" : "words");
    print_row(job, "sections", &row);
}

static size_t count_variables(const struct scope *scope)
{
    size_t count = scope->variables.count;
    EACH (inner, scope->scopes)
        count += count_variables(inner);
    return count;
}

static void print_counts(struct job *job, const struct module *module)
{
    size_t undefined = 0, variables = 0, lines = 0;
    EACH (symbol, module->symbols)
        undefined += symbol->place == PLACE_UNDEFINED;
    EACH (unit, module->units) {
        variables += count_variables(unit->scope);
        EACH (line, unit->lines)
            lines += !line->end;
    }
    phrases row = {0};
    add_count(job, &row, module->units.count, "unit");
    add_count(job, &row, module->symbols.count - undefined, "definition");
    add_count(job, &row, undefined, "external reference");
    add_count(job, &row, module->relocations.count, "relocation");
    add_count(job, &row, variables, "declaration");
    add_count(job, &row, lines, "line row");
    print_row(job, "holds", &row);
}

static void print_entries(struct job *job, const struct module *module)
{
    phrases row = {0};
    EACH (symbol, module->symbols)
        if (is_entry(symbol))
            APPEND(job, row, symbol->name);
    print_row(job, "entries", &row);
}

static void print_listings(struct job *job, const struct input *input)
{
    const char *label = "listings";
    EACH (unit, input->module->units) {
        const char *text = join_summary(job, unit);
        text = text || !input->findings ? text : input->findings[unit_index];
        if (!text)
            continue;
        print_text(job, label, format_text(job, "%s: %s", unit->name ? unit->name : "?", text));
        label = "";
    }
}

static const char *wrapping(const struct member *file, const struct member *unwrapped)
{
    return unwrapped->depth > file->depth ? ", gzipped" : "";
}

static void print_object(struct job *job, const struct input *input, const char *wrapped)
{
    const struct module *module = input->module;
    printf("%s: %s%s\n", printable(job, job->file), input->format->title, wrapped);
    const struct format *native = module->format ? find_format(module->format) : NULL;
    if (native && !input->format->machine)
        print_text(job, "made from", native->title);
    print_text(job, "name", module->name);
    print_provenance(job, provenance_of(module));
    print_sections(job, module);
    print_counts(job, module);
    print_entries(job, module);
    print_listings(job, input);
    EACH (remark, module->reading.remarks)
        printf("  %s\n", printable(job, remark));
}

// A member is described in a job of its own, so that a long tape takes no more than its largest.
struct member_call {
    struct job *job;
    const struct member *member;
    const char *kind;
    struct listing listing; // if it is a container
};

static void identify_member(void *context)
{
    struct member_call *call = context;
    struct member unwrapped = unwrap(call->job, *call->member);
    const struct container *container = detect_container(unwrapped.bytes);
    const struct format *format = container ? NULL : detect_format(unwrapped.bytes);
    if (container)
        call->listing = list_members(call->job, container, &unwrapped);
    else if (unwrapped.damage)
        fail(call->job, "%s", unwrapped.damage);
    const char *title = container ? call->listing.title
                        : format  ? format->title
                                  : unread_ibm_format(unwrapped.bytes);
    struct buffer kind = {.job = call->job};
    const struct member *member = call->member;
    buffer_printf(&kind, "%s%s", title ? title : "data", wrapping(member, &unwrapped));
    if (member->record_format)
        buffer_printf(&kind, ", RECFM=%s", member->record_format);
    if (member->record_length)
        buffer_printf(&kind, ", LRECL=%" PRId64, member->record_length);
    if (member->alias_of)
        buffer_printf(&kind, ", alias of %s", member->alias_of);
    call->kind = buffer_text(&kind);
}

static bool print_members(const struct listing *listing, int indent);

static bool print_member(struct job *job, const struct member *member, int indent, int width)
{
    struct member_call call = {.job = job, .member = member};
    bool sound = attempt(job, identify_member, &call);
    bool bits = member->container->counts_bits;
    printf("%*s%-*s %9" PRId64 " %s  %-16.16s  %s%s\n", indent, "", width,
           printable(job, member->name), member->bit_count / (bits ? 1 : 8),
           bits ? "bits" : "bytes", member->date ? member->date : "",
           sound ? "" : "damaged: ", printable(job, sound ? call.kind : job->error));
    return sound && print_members(&call.listing, indent + 2);
}

// Returns whether there was no damage.
static bool print_members(const struct listing *listing, int indent)
{
    size_t width = 0;
    EACH (member, listing->members)
        if (strlen(member->name) > width)
            width = strlen(member->name);
    EACH (remark, listing->remarks)
        printf("%*s%s\n", indent, "", printable(listing->job, remark));
    bool sound = !listing->damage.count;
    EACH (member, listing->members) {
        struct job *job = job_new(NULL);
        sound &= print_member(job, member, indent, width);
        job_free(job);
    }
    EACH (damage, listing->damage)
        printf("%*sdamaged: %s\n", indent, "", printable(listing->job, damage));
    return sound;
}

static enum status describe_file(struct job *job, const struct arguments *arguments)
{
    if (has_catalogue(job, job->file)) {
        print_bag_summary(job, without_final_slashes(job, job->file));
        return STATUS_OK;
    }
    struct input_options options = input_options(job, arguments);
    struct member file = open_input(job, job->file), unwrapped = unwrap(job, file);
    const char *wrapped = wrapping(&file, &unwrapped);
    const struct container *container = options.format ? NULL : detect_container(unwrapped.bytes);
    if (!container) {
        struct input input = read_input(job, &file, &unwrapped, &options);
        print_object(job, &input, wrapped);
        return STATUS_OK;
    }
    struct listing listing = list_members(job, container, &unwrapped);
    printf("%s: %s%s, %zu member%s\n", printable(job, job->file), listing.title, wrapped,
           listing.members.count, plural(listing.members.count));
    if (print_members(&listing, 2))
        return STATUS_OK;
    fail(job, "%s", listing.damage.count ? listing.damage.items[0] : "has a damaged member");
}

static enum status run(const struct arguments *arguments)
{
    return run_on_files(arguments, describe_file);
}

static const struct command_option options[] = {
    LISTINGS_OPTION,
    LAST_INPUT_OPTIONS,
};

const struct command info_command = {
    .name = "info",
    .synopsis = "IN...",
    .summary = "say what each file is, list the members of a container, or sum up a bag",
    .details = "Says what each file is: its format, translator, date, sections and entries.\n"
               "For an archive or tape it lists the members; FILE" MEMBER_MARK
               "MEMBER names one in any command.\n"
               "For a bag it sums up the formats, translators, dates and damage.",
    .least = 1,
    .most = ANY_NUMBER,
    .options = options,
    .run = run,
};
