// Segment Zero, the first sector of a codefile. The compiler and the date are provenance, the
// locators are layout, and the rest is the attribute "segment_zero".
#include "formats/ebcdic.h"
#include "formats/mcp/keys.h"
#include "readers/mcp/reader.h"

#include <inttypes.h>

static uint64_t take_word(struct mcp_reader *r, int64_t index, const char *what)
{
    struct image word = cursor_take(&r->file, index * WORD_BITS, WORD_BITS, what);
    return image_unit(&word, 0);
}

static void keep_raw(struct mcp_reader *r, struct value **record, int64_t index, uint64_t word)
{
    mcp_keep_word(r->job, record, format_text(r->job, "word_%" PRId64, index), word);
}

static void read_compile_info(struct mcp_reader *r, struct value **record)
{
    struct compile_info info = get_compile_info(&r->file, S0_COMPILE_INFO * WORD_BITS);
    struct provenance *provenance = &r->module->provenance;
    if (info.language_number == ALGOL_NUMBER) {
        r->unit->language = LANGUAGE_ALGOL;
        provenance->translator = "ALGOL";
    }
    if (info.mark_level || info.cycle)
        provenance->version =
            format_text(r->job, "%" PRId64 ".%03" PRId64, info.mark_level, info.cycle);
    info.mark_level = info.cycle = 0;
    mcp_keep_fields(r->job, record, &compile_info_layout, pack_compile_info(r->job, &info), 0);
}

// TIME(15) is MMDDYY in EBCDIC. Gives NULL for anything else.
static const char *date_text(struct job *job, uint64_t word)
{
    struct image octets = image_new(job, SYLLABLE_BITS, WORD_SYLLABLES);
    image_put(job, &octets, 0, WORD_BITS, word);
    const char *digits = ebcdic_decode(job, (struct bytes){octets.octets, octets.count});
    int64_t date;
    const char *rest = mcp_match(digits, "9", &date);
    if (!rest || *rest)
        return NULL;
    int month = date / 10000, day = date / 100 % 100;
    int year = FIRST_YEAR + (date % 100 + 100 - FIRST_YEAR % 100) % 100;
    if (month < 1 || month > 12 || day < 1 || day > 31)
        return NULL;
    return format_text(job, "%d-%02d-%02d", year, month, day);
}

static void read_date(struct mcp_reader *r, struct value **record)
{
    enum { DAY = 24 * 60 * 60 };
    uint64_t date_word = take_word(r, S0_DATE, "date of compilation");
    int64_t ticks = take_word(r, S0_TIME, "time of compilation");
    int64_t seconds = ticks * 3 / TICKS_IN_3_SECONDS;
    const char *date = date_text(r->job, date_word);
    if (!date)
        keep_raw(r, record, S0_DATE, date_word);
    if (date && ticks && seconds < DAY) {
        date = format_text(r->job, "%sT%02d:%02d:%02d", date, (int)(seconds / 3600),
                           (int)(seconds / 60 % 60), (int)(seconds % 60));
        set_unusual(r->job, &r->module->origin, KEY_spare_ticks, ticks - ticks_at(seconds), 0);
    } else {
        keep_raw(r, record, S0_TIME, ticks);
    }
    r->module->provenance.date = date;
}

static void read_roll_out(struct mcp_reader *r)
{
    int64_t stated = take_word(r, S0_ROLL_OUT, "sector count");
    int64_t sectors = sectors_for(r->file.size / WORD_BITS);
    set_unusual(r->job, &r->module->origin, KEY_roll_out, stated, sectors);
    if (stated > sectors)
        warn(r->job,
             "the file is cut short: Segment Zero counts %" PRId64 " sectors, and it has %" PRId64,
             stated, sectors);
}

void mcp_read_segment_zero(struct mcp_reader *r, int64_t bindinfo_word)
{
    struct job *job = r->job;
    struct value *record = NULL;
    struct prog_word program = get_prog_word(&r->file, S0_PROG_WORD * WORD_BITS);
    struct lib_word library = get_lib_word(&r->file, S0_LIB_WORD * WORD_BITS);
    struct execute_info execution = get_execute_info(&r->file, S0_EXECUTE_INFO * WORD_BITS);
    mcp_keep_fields(job, &record, &prog_word_layout, pack_prog_word(job, &program), 0);
    mcp_keep_fields(job, &record, &lib_word_layout, pack_lib_word(job, &library), 0);
    set_unusual(job, &record, KEY_entry_point, take_word(r, S0_ENTRY_POINT, "entry point"), 0);
    read_roll_out(r);
    read_date(r, &record);
    mcp_keep_fields(job, &record, &execute_info_layout, pack_execute_info(job, &execution), 0);
    set_unusual(job, &record, KEY_core_estimate, take_word(r, S0_CORE_ESTIMATE, "core estimate"),
                0);
    read_compile_info(r, &record);
    for (int64_t i = S0_FIRST_UNKNOWN; i < SECTOR_WORDS; i++) {
        if (i == S0_D1_DESC || i == bindinfo_word)
            get_locator(&r->file, i * WORD_BITS);
        else
            keep_raw(r, &record, i, take_word(r, i, "undescribed word of Segment Zero"));
    }
    set_value(job, &r->module->attributes, KEY_segment_zero, record);

    if (execution.not_program)
        add_remark(r->module, "a subprogram, which must be bound into a host");
    if (program.level_number != DESCRIBED_LEVEL)
        add_remark(r->module, "Segment Zero has level %" PRId64 ", and is read as if it had 4",
                   program.level_number);
}
