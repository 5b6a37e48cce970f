// The two entry points: a whole codefile, and a bare program description.
#include "formats/mcp/host.h"
#include "formats/mcp/keys.h"
#include "readers/mcp/options.h"
#include "readers/mcp/reader.h"
#include "readers/readers.h"

#include <inttypes.h>
#include <string.h>

bool mcp_take(struct mcp_reader *r, int64_t at, int64_t words)
{
    if (!cursor_holds(&r->file, at * WORD_BITS, words * WORD_BITS) ||
        memchr(r->taken + at, true, words))
        return false;
    memset(r->taken + at, true, words);
    return true;
}

struct cursor mcp_window(const struct mcp_reader *r, int64_t at, int64_t words, const char *name)
{
    return cursor_window(&r->file, at * WORD_BITS, words * WORD_BITS, name);
}

struct value *mcp_place_origin(struct job *job, int64_t sector, int64_t word, int64_t words)
{
    struct value *origin = NULL;
    set_number(job, &origin, KEY_sector, sector);
    set_unusual(job, &origin, KEY_word, word, 0);
    set_number(job, &origin, KEY_words, words);
    return origin;
}

static struct mcp_reader start_reading(struct job *job, const char *format,
                                       const struct mcp_host *host)
{
    if (host->mistake)
        fail(job, "%s", host->mistake);
    if (!host->words.count)
        fail(job, "the file has no 48-bit words, as octets or in hexadecimal");
    struct module *module = module_new(job, format, &mcp_machine);
    module->origin = host->origin;
    module->reading.table_bits = image_bits(&host->words);
    return (struct mcp_reader){
        .job = job,
        .module = module,
        .unit = add_unit(module, "program"),
        .file = cursor_open(module, host->words),
        .taken = allocate(job, host->words.count, sizeof(bool)),
        .sections.job = job,
        .sector_users.job = job,
        .listed_symbols.job = job,
        .global_symbols.job = job,
        .dictionary_symbols.job = job,
        .list_counts.job = job,
    };
}

static void read_description(struct mcp_reader *r, struct cursor window)
{
    int64_t zero_words;
    r->description = mcp_read_entries(&window, &zero_words);
    set_unusual(r->job, &r->module->origin, KEY_zero_words, zero_words, 0);
}

struct module *read_bindinfo(struct job *job, struct bytes file, const struct read_options *options)
{
    (void)options;
    struct mcp_host host = mcp_host_decode(job, file, false);
    struct mcp_reader r = start_reading(job, "bindinfo", &host);
    r.bare = true;
    read_description(&r, mcp_window(&r, 0, host.words.count, "program description"));
    if (host.spare_octets)
        fail(job, "the file ends inside word %zu, with %zu of its 6 octets", host.words.count,
             host.spare_octets);
    mcp_imagine_segments(&r);
    mcp_read_directory(&r, 0);
    mcp_lift_bindinfo(&r);
    mcp_finish_references(&r);
    mcp_give_addresses(r.module);
    return r.module;
}

static uint64_t segment_zero_word(const struct mcp_reader *r, int64_t index)
{
    return cursor_peek(&r->file, index * WORD_BITS, WORD_BITS, "Segment Zero");
}

// A damaged description ranks too, so that the damage is reported.
static int rank_as_bindinfo(const struct mcp_reader *r, struct locator locator)
{
    const struct image *file = &r->module->reading.image;
    size_t at = locator.sector * SECTOR_WORDS, words = locator.length;
    if (at >= file->count || r->taken[at])
        return 0;
    bool whole = words <= file->count - at;
    struct image description = image_slice(file, at, whole ? words : file->count - at);
    struct survey survey = mcp_survey(&description);
    return 4 * survey.convincing + 2 * (whole && survey.likely) +
           (whole && mcp_holds_sure_entry(&description, SECTOR_WORDS));
}

// Returns 0 if no word of Segment Zero leads to BindInfo.
static int64_t find_bindinfo_word(const struct mcp_reader *r)
{
    int64_t best = 0;
    int best_rank = 0;
    for (int64_t i = S0_FIRST_UNKNOWN; i < SECTOR_WORDS; i++) {
        int rank = rank_as_bindinfo(r, unpack_locator(segment_zero_word(r, i)));
        if (rank > best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}

struct root {
    struct mcp_reader *reader;
    int64_t word;
    struct locator locator;
};

static void read_root(void *context)
{
    const struct root *root = context;
    struct mcp_reader *r = root->reader;
    int64_t at = root->locator.sector * SECTOR_WORDS, words = root->locator.length;
    if (root->word < S0_FIRST_UNKNOWN || root->word == S0_D1_DESC)
        fail(r->job, "word %" PRId64 " of Segment Zero has another use than BindInfo", root->word);
    if (!words)
        fail(r->job, "word %" PRId64 " of Segment Zero locates nothing", root->word);
    struct cursor window = mcp_window(r, at, words, "program description");
    if (!mcp_take(r, at, words))
        cursor_fail(&window, 0, window.name, "overlaps a segment or another table");
    read_description(r, window);
    struct value *origin = mcp_place_origin(r->job, root->locator.sector, 0, words);
    set_number(r->job, &origin, KEY_segment_zero_word, root->word);
    set_value(r->job, &r->module->origin, KEY_program_description, origin);
    add_remark(r->module,
               "BindInfo: %" PRId64 " words at sector %" PRId64 ", from word %" PRId64
               " of Segment Zero",
               words, root->locator.sector, root->word);
}

// Returns the word that locates it, or 0. A word that the user named must be right.
static int64_t read_bindinfo_of_codefile(struct mcp_reader *r, int64_t named_word)
{
    struct root root = {r, named_word ? named_word : find_bindinfo_word(r), {0}};
    if (!root.word) {
        add_remark(r->module, "no BindInfo was found");
        return 0;
    }
    root.locator = unpack_locator(segment_zero_word(r, root.word));
    if (named_word)
        read_root(&root);
    else if (!cursor_optional(&r->file, "BindInfo", read_root, &root))
        return 0;
    mcp_read_directory(r, root.locator.mark);
    mcp_lift_bindinfo(r);
    return root.word;
}

static void require_codefile(struct mcp_reader *r, struct bytes file)
{
    const char *refusal = mcp_refusal(file, &r->module->reading.image);
    if (refusal)
        fail(r->job, "%s", refusal);
    int64_t level = unpack_prog_word(segment_zero_word(r, S0_PROG_WORD)).level_number;
    if (!level || level == OPERATING_SYSTEM_LEVEL || level > DESCRIBED_LEVEL)
        fail(r->job,
             "not a codefile: the level of Segment Zero is %" PRId64 ", not 1, 2 or 4; a "
             "WRAP container must be unwrapped on an MCP system first",
             level);
    cursor_require(&r->file, 0, SECTOR_WORDS * WORD_BITS, "Segment Zero");
    mcp_take(r, 0, SECTOR_WORDS);
}

struct module *read_mcp(struct job *job, struct bytes file, const struct read_options *options)
{
    struct mcp_host host = mcp_host_decode(job, file, false);
    struct mcp_reader r = start_reading(job, "mcp", &host);
    require_codefile(&r, file);
    set_number(job, &r.module->origin, KEY_words, host.words.count);
    r.bind_only = unpack_execute_info(segment_zero_word(&r, S0_EXECUTE_INFO)).not_program;
    mcp_read_dictionary(&r, unpack_locator(segment_zero_word(&r, S0_D1_DESC)));
    mcp_read_entry_point(&r, segment_zero_word(&r, S0_ENTRY_POINT));
    int64_t word = get_number(job, options ? options->settings : NULL, BINDINFO_WORD, 0);
    mcp_read_segment_zero(&r, read_bindinfo_of_codefile(&r, word));
    mcp_lift_dictionary(&r);
    mcp_finish_references(&r);
    mcp_share_code(&r);
    mcp_give_addresses(r.module);
    cursor_residue(&r.file, claimed_units(r.module), "file", NULL);
    return r.module;
}
