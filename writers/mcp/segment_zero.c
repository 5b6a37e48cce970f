// Segment Zero, from the module's provenance and its attribute "segment_zero".
#include "formats/ebcdic.h"
#include "formats/mcp/keys.h"
#include "ir/support/text.h"
#include "writers/mcp/writer.h"

#include <inttypes.h>

// Without the attribute, these are what a minimal program needs.
static struct value *usual_header(const struct mcp_writer *w)
{
    struct value *header = NULL;
    set_number(w->job, &header, KEY_code_gen_level, DELTA_CODE_LEVEL);
    set_flag(w->job, &header, KEY_non_executable, !w->module->entry);
    set_flag(w->job, &header, KEY_not_program, !w->module->entry);
    return header;
}

static uint64_t prog_word(struct job *job, const struct value *header)
{
    uint64_t usual = pack_prog_word(job, &(struct prog_word){.level_number = DESCRIBED_LEVEL});
    uint64_t word = mcp_kept_fields(job, header, &prog_word_layout, usual);
    int64_t level = unpack_prog_word(word).level_number;
    if (!level || level == OPERATING_SYSTEM_LEVEL || level > DESCRIBED_LEVEL)
        fail(job, "\"level_number\" must be 1, 2 or 4");
    return word;
}

static uint64_t compile_info(const struct mcp_writer *w, const struct value *header)
{
    struct job *job = w->job;
    const struct module *module = w->module;
    struct compile_info info =
        unpack_compile_info(mcp_kept_fields(job, header, &compile_info_layout, 0));
    if (module->units.count && module->units.items[0]->language == LANGUAGE_ALGOL)
        info.language_number = ALGOL_NUMBER;

    const char *version = module->provenance.version;
    int64_t numbers[2] = {0};
    const char *rest = version ? mcp_match(version, "9.9", numbers) : "";
    if (!rest || *rest)
        fail(job, "the version \"%s\" must be a mark level and a cycle, such as 51.190",
             printable(job, version));
    info.mark_level = numbers[0];
    info.cycle = numbers[1];
    return pack_compile_info(job, &info);
}

static void write_date(const struct mcp_writer *w, uint64_t *words)
{
    struct job *job = w->job;
    const char *text = w->module->provenance.date;
    int64_t date[3], time[3];
    const char *rest = mcp_match(text, "9-9-9", date);
    if (!rest || date[0] < FIRST_YEAR || date[0] >= FIRST_YEAR + 100 || date[1] > 12 ||
        date[2] > 31)
        fail(job, "the date \"%s\" must be a day from %d to %d", printable(job, text), FIRST_YEAR,
             FIRST_YEAR + 99);
    struct image digits = image_of_bytes(ebcdic_encode(
        job, format_text(job, "%02d%02d%02d", (int)date[1], (int)date[2], (int)date[0] % 100)));
    words[S0_DATE] = image_get(&digits, 0, WORD_BITS);
    if (!mcp_match(rest, "T9:9:9", time) || time[0] > 23 || time[1] > 59 || time[2] > 59)
        return;
    int64_t seconds = (time[0] * 60 + time[1]) * 60 + time[2];
    int64_t spare = get_number(job, w->module->origin, KEY_spare_ticks, 0);
    bool same_second = spare >= 0 && spare < ticks_at(seconds + 1) - ticks_at(seconds);
    words[S0_TIME] = ticks_at(seconds) + (same_second ? spare : 0);
    if (!words[S0_TIME])
        words[S0_TIME] = 1; // 0 would mean no time at all
}

// A count that was unset stays so, and one that was wrong while the file keeps its size.
static int64_t roll_out(const struct mcp_writer *w)
{
    int64_t sectors = sectors_for(w->file.count);
    int64_t stated = get_number(w->job, w->module->origin, KEY_roll_out, sectors);
    return !stated || (int64_t)w->file.count == w->old_words ? stated : sectors;
}

static int64_t bindinfo_word(const struct mcp_writer *w, const uint64_t *words)
{
    const struct value *origin = get_record(w->job, w->module->origin, KEY_program_description);
    int64_t wanted = get_number(w->job, origin, KEY_segment_zero_word, S0_GUESSED_BINDINFO);
    if (wanted >= S0_FIRST_UNKNOWN && wanted < SECTOR_WORDS && !words[wanted])
        return wanted;
    for (int64_t i = SECTOR_WORDS - 1; i >= S0_FIRST_UNKNOWN; i--)
        if (!words[i])
            return i;
    fail(w->job, "no word is free to locate the BindInfo");
}

static uint64_t whole_word(struct job *job, const char *what, int64_t number)
{
    if (number < 0 || (uint64_t)number > low_bits(WORD_BITS))
        fail(job, "\"%s\" is %" PRId64 ", which does not fit a word", what, number);
    return number;
}

void mcp_write_segment_zero(struct mcp_writer *w, struct locator dictionary,
                            struct locator description)
{
    struct job *job = w->job;
    job->subject = "Segment Zero";
    const struct value *header = get_record(job, w->module->attributes, KEY_segment_zero);
    if (!header)
        header = usual_header(w);
    uint64_t words[SECTOR_WORDS];
    for (int i = 0; i < SECTOR_WORDS; i++)
        words[i] = mcp_kept_word(job, header, format_text(job, "word_%d", i));
    words[S0_PROG_WORD] = prog_word(job, header);
    words[S0_LIB_WORD] = mcp_kept_fields(job, header, &lib_word_layout, 0);
    words[S0_ENTRY_POINT] = whole_word(job, KEY_entry_point, w->entry_point);
    words[S0_ROLL_OUT] = whole_word(job, KEY_roll_out, roll_out(w));
    if (w->module->provenance.date)
        write_date(w, words);
    words[S0_EXECUTE_INFO] = mcp_kept_fields(job, header, &execute_info_layout, 0);
    words[S0_CORE_ESTIMATE] =
        whole_word(job, KEY_core_estimate, get_number(job, header, KEY_core_estimate, 0));
    words[S0_COMPILE_INFO] = compile_info(w, header);
    words[S0_D1_DESC] = pack_locator(job, &dictionary);
    if (description.length)
        words[bindinfo_word(w, words)] = pack_locator(job, &description);
    for (int64_t i = 0; i < SECTOR_WORDS; i++)
        image_put(job, &w->file, i * WORD_BITS, WORD_BITS, words[i]);
}
