// Lays out the file.
//
// Residue never moves: code holds the sectors of its data pools as literals, so nothing could
// follow it. A segment or table goes back where it stood unless it has outgrown its sectors or
// would cover something. Then, like one without an origin, it goes to the end of the file.
#include "formats/mcp/keys.h"
#include "writers/mcp/writer.h"

// No small model may ask for a large file of zeros.
static int64_t size_limit(const struct module *module)
{
    int64_t words = (int64_t)SECTOR_LIMIT * SECTOR_WORDS;
    EACH (section, module->sections)
        words += (int64_t)section->contents.count + PAGE_SPAN;
    EACH (residue, module->residue)
        words += (int64_t)residue->contents.count;
    return words;
}

static void place_residue(struct mcp_writer *w, const struct residue *residue, int64_t limit)
{
    int64_t at = residue->offset / WORD_BITS;
    if (!same_text(residue->area, "file") || residue->offset % WORD_BITS || at < SECTOR_WORDS ||
        at > limit)
        fail(w->job, "residue must be whole words of the area \"file\", after Segment Zero");
    image_paste(w->job, &w->file, residue->offset, &residue->contents);
}

void mcp_start_file(struct mcp_writer *w)
{
    int64_t limit = size_limit(w->module);
    w->old_words = get_number(w->job, w->module->origin, KEY_words, 0);
    if (w->old_words < SECTOR_WORDS || w->old_words > limit)
        w->old_words = SECTOR_WORDS;
    w->file = image_new(w->job, WORD_BITS, w->old_words);
    EACH (residue, w->module->residue)
        place_residue(w, residue, limit);
    w->taken = allocate(w->job, w->old_words, sizeof *w->taken);
    for (int64_t i = 0; i < w->old_words; i++)
        w->taken[i] = i < SECTOR_WORDS || image_unit(&w->file, i);
}

static int64_t position(size_t index, enum placing placing)
{
    return placing == IN_PAGES ? mcp_paged_word((int64_t)index) : (int64_t)index;
}

// Takes the words if they are all free.
static bool take_old_place(struct mcp_writer *w, struct place place, size_t count, int64_t had,
                           enum placing placing)
{
    enum { LAST_WORD = 31 };
    if (place.sector < 0 || place.sector > w->old_words || place.word < 0 ||
        place.word > LAST_WORD || had < 0 || had > w->old_words)
        return false;
    int64_t at = place.sector * SECTOR_WORDS + place.word;
    int64_t span = count ? position(count - 1, placing) + 1 : 0;
    if (at + span > w->old_words || sectors_for(at + span) > sectors_for(at + had))
        return false;
    for (size_t i = 0; i < count; i++)
        if (w->taken[at + position(i, placing)])
            return false;
    for (size_t i = 0; i < count; i++)
        w->taken[at + position(i, placing)] = true;
    return true;
}

struct place mcp_place(struct mcp_writer *w, const struct image *words, const struct value *origin,
                       enum placing placing)
{
    struct job *job = w->job;
    struct place place = {get_number(job, origin, KEY_sector, -1),
                          placing == PACKED ? get_number(job, origin, KEY_word, 0) : 0};
    if (!take_old_place(w, place, words->count, get_number(job, origin, KEY_words, 0), placing)) {
        int64_t end = w->file.count;
        if (placing != PACKED || !w->packing)
            end = round_up(end, SECTOR_WORDS);
        place = (struct place){end / SECTOR_WORDS, end % SECTOR_WORDS};
        w->packing = placing == PACKED;
    }
    int64_t at = place.sector * SECTOR_WORDS + place.word;
    image_extend(job, &w->file, at * WORD_BITS);
    for (size_t i = 0; i < words->count; i++)
        image_put(job, &w->file, (at + position(i, placing)) * WORD_BITS, WORD_BITS,
                  image_unit(words, i));
    return place;
}

void mcp_finish_file(struct mcp_writer *w)
{
    if ((int64_t)w->file.count != w->old_words)
        image_extend(w->job, &w->file, round_up(w->file.count, SECTOR_WORDS) * WORD_BITS);
}
