#include "convert/store/check.h"

#include "convert/load/input.h"
#include "convert/store/original.h"
#include "formats/elf/seal.h"
#include "ir/compare/compare.h"
#include "ir/support/text.h"
#include "readers/elf/file.h"

#include <fnmatch.h>
#include <string.h>

static struct input read_afresh(struct job *job, const struct original *original)
{
    struct input_options options = {original->format ? find_format(original->format) : NULL,
                                    {original->settings}};
    // The reader's warnings were given when the ELF was made.
    size_t warnings = job->warning_count;
    job->subject = "the embedded original";
    struct input input = load_bytes(job, original->name, original->bytes, &options);
    job->subject = NULL;
    join_companions(input.module, &original->companions);
    job->warning_count = warnings;
    if (original->renaming_count)
        rename_in_module(input.module, original->renamings, original->renaming_count);
    return input;
}

static int64_t edition_of(const struct elf_input *in)
{
    return get_number(in->job, value_first(read_notes(in, NOTE_LAYOUT)), "edition", 1);
}

struct module *newer_model(struct job *job, struct bytes elf, const struct original *original)
{
    return edition_of(open_elf(job, elf)) < EDITION ? read_afresh(job, original).module : NULL;
}

// How the ELF's own sections, symbols and DWARF differ from the original, read afresh.
static difference_list differences_from_original(struct job *job, struct bytes elf,
                                                 const struct original *original,
                                                 const struct format **format)
{
    struct input input = read_afresh(job, original);
    const struct module *wanted = input.module;
    *format = input.format;
    struct input_options options = {.format = find_format("elf")};
    const struct module *written = load_bytes(job, original->name, elf, &options).module;
    return compare_modules(job, wanted, written, COMPARE_MEANING);
}

// The seal and the edition vouch for each other, so damage to one cannot pass for an older file.
static void check_seal(const struct elf_input *in, struct bytes elf)
{
    struct job *job = in->job;
    const uint8_t *seal = find_seal(find_input_section(in, NOTE_SECTION)->contents);
    if (!seal && value_count(value_first(read_notes(in, NOTE_LAYOUT))) == 1)
        return;
    if (!seal || memcmp(seal, due_seal(job, elf, seal), sizeof BLANK_SEAL - 1) != 0)
        fail(job, "its octets have changed since it was written, though its original is whole");
}

// Whether a later reader has added this, or has corrected such things.
static bool is_improvement(struct job *job, const struct format *format,
                           const struct difference *difference)
{
    if (!difference->property && !difference->second)
        return true;
    const char *text = difference_text(job, difference, "the original", "the ELF");
    for (const char *const *pattern = format ? format->corrected : NULL; pattern && *pattern;
         pattern++)
        if (fnmatch(*pattern, text, FNM_NOESCAPE) == 0)
            return true;
    return false;
}

struct elf_verdict check_elf(struct job *job, struct bytes elf)
{
    struct original original = embedded_original(job, elf);
    original.companions = embedded_companions(job, elf);
    const struct elf_input *in = open_elf(job, elf);
    int64_t edition = edition_of(in);
    const struct format *format;
    difference_list differences = differences_from_original(job, elf, &original, &format),
                    faults = {0};
    // From the second edition on, the seal shows that a file is as it was written.
    EACH (difference, differences)
        if (edition == EDITION || (edition == 1 && !is_improvement(job, format, difference)))
            APPEND(job, faults, difference);
    if (faults.count)
        fail(job, "it has %zu difference%s from its original, the first being %s", faults.count,
             plural(faults.count),
             difference_text(job, faults.items[0], "the original", "the ELF"));
    check_seal(in, elf);
    struct elf_verdict verdict = {.original.size = original.bytes.size,
                                  .improvable = differences.count && edition < EDITION,
                                  .plain = !original.renaming_count && !original.companions.count};
    memcpy(verdict.original.digest, original.sha256, DIGEST_DIGITS);
    return verdict;
}
