// The procedure directory, and the local directories that it leads to.
//
// Segment Zero states the directory's version, but no source says in which bits. The likeliest
// ones choose which layout to try first; a directory that only the other layout fits has that.
#include "formats/mcp/names.h"
#include "readers/mcp/reader.h"

#include "formats/mcp/keys.h"
#include "ir/support/text.h"

#include <inttypes.h>
#include <string.h>

struct directory_reader {
    struct mcp_reader *reader;
    struct job *job;
    struct cursor window;
    int64_t version;
    int64_t used, at; // in words: all but the zeros at the end, and the next to read
    procedure_list listed;
};

static _Noreturn void fail_in_entry(const struct directory_reader *d, int64_t at, const char *cause)
{
    fail(d->job, "procedure directory/entry %zu at word %" PRId64 " (%s of the file): %s",
         d->listed.count + 1, at, place_text(d->window.module, d->window.start + at * WORD_BITS),
         cause);
}

static void require_words(const struct directory_reader *d, int64_t words, const char *what)
{
    int64_t left = d->window.size / WORD_BITS - d->at;
    if (words > left)
        fail_in_entry(d, d->at,
                      format_text(d->job,
                                  "%s of %" PRId64
                                  " words overruns the directory, which has %" PRId64 " left",
                                  what, words, left));
}

static uint64_t next_word(const struct directory_reader *d)
{
    return cursor_peek(&d->window, d->at * WORD_BITS, WORD_BITS, d->window.name);
}

static void read_name(struct directory_reader *d, struct procedure *procedure)
{
    require_words(d, 1, "its name");
    int64_t count = mcp_name_words(STANDARD_FORM, next_word(d));
    require_words(d, count, "its name");
    struct image words =
        cursor_take(&d->window, d->at * WORD_BITS, count * WORD_BITS, "procedure identifier");
    const char *name =
        mcp_decode_name(d->job, STANDARD_FORM, &words, &procedure->attributes, &procedure->origin);
    if (!name || (!*name && !has_own_code(procedure)))
        fail_in_entry(d, d->at, "its name is not in standard form");
    procedure->name = *name ? name : NULL;
    d->at += count;
}

// The origin keeps each word with 1 in place of every index, unless they are packed as usual.
static void read_extra_segments(struct directory_reader *d, struct procedure *procedure,
                                int64_t words)
{
    const struct layout *layout = d->version ? &extra_segments_1_layout : &extra_segments_0_layout;
    struct value *indexes = NULL, *packing = NULL;
    bool gap = false, usual = true;
    for (int64_t i = 0; i < words; i++, d->at++) {
        struct extra_segments_0 word = {0};
        layout_get(layout, &d->window, d->at * WORD_BITS, &word);
        usual = usual && word.index_0 && !word.spare_47 && !word.spare_31 && !word.spare_14;
        int64_t *fields[SEGMENTS_IN_WORD] = {&word.index_0, &word.index_1, &word.index_2};
        for (size_t j = 0; j < COUNT(fields); j++) {
            usual = usual && !(gap && *fields[j]);
            gap = !*fields[j];
            if (!gap)
                value_append(d->job, &indexes, value_of_number(d->job, *fields[j]));
            *fields[j] = !gap;
        }
        value_append(d->job, &packing, mcp_word_value(d->job, layout_pack(layout, d->job, &word)));
    }
    set_value(d->job, &procedure->attributes, KEY_extra_segments, indexes);
    if (!usual)
        set_value(d->job, &procedure->origin,
                  d->version ? KEY_extra_segments_1 : KEY_extra_segments_0, packing);
}

static void read_entry_0(struct directory_reader *d, struct procedure *procedure)
{
    struct procedure_0 old = get_procedure_0(&d->window, d->at * WORD_BITS);
    if (old.segs_bit)
        fail_in_entry(d, d->at, "it begins with a word of extra segments");
    procedure->fields = (struct procedure_1){
        .external = old.external,
        .owns = old.owns,
        .message_array = old.message_array,
        .critical_block_info = old.critical_block_info,
        .new_proc = old.new_proc,
        .value_array = old.value_array,
        .nest_level = old.nest_level,
        .segment_index = old.segment_index,
        .local_word = old.local_word,
        .disk_segment = old.disk_segment,
    };
    d->at++;
    read_name(d, procedure);
    int64_t words = 0;
    while (d->at + words < d->used &&
           peek_extra_segments_0(&d->window, (d->at + words) * WORD_BITS).segs_bit)
        words++;
    read_extra_segments(d, procedure, words);
}

static void read_entry_1(struct directory_reader *d, struct procedure *procedure)
{
    require_words(d, procedure_1_bits / WORD_BITS, "its head");
    struct procedure_1 *fields = &procedure->fields;
    int64_t start = d->at;
    *fields = get_procedure_1(&d->window, start * WORD_BITS);
    require_words(d, fields->entry_size, "its size");
    d->at += procedure_1_bits / WORD_BITS;
    read_name(d, procedure);
    int64_t words = start + fields->entry_size - d->at;
    if (words < 0)
        fail_in_entry(d, start, "its name overruns its size");
    read_extra_segments(d, procedure, words);

    set_flag(d->job, &procedure->origin, KEY_segs_bit_is_wrong, fields->segs_bit != (words > 0));
    set_unusual(d->job, &procedure->origin, KEY_spare_0, fields->spare_0, 0);
    set_unusual(d->job, &procedure->origin, KEY_spare_1, fields->spare_1, 0);
    // Bits that the spec does not give the disk segment may be stale instead.
    if (fields->disk_segment * SECTOR_WORDS * WORD_BITS >= d->reader->file.size) {
        set_unusual(d->job, &procedure->origin, KEY_spare_2,
                    fields->disk_segment / STATED_DISK_SEGMENTS, 0);
        fields->disk_segment %= STATED_DISK_SEGMENTS;
    }
}

static void read_entries(void *context)
{
    struct directory_reader *d = context;
    d->listed.count = 0;
    for (d->at = 0; d->at < d->used;) {
        struct procedure *procedure = NEW(d->job, struct procedure);
        procedure->position = d->listed.count;
        (d->version ? read_entry_1 : read_entry_0)(d, procedure);
        APPEND(d->job, d->listed, procedure);
    }
}

// If neither version fits, the fault is told for the one that got further.
static void read_either_version(void *context)
{
    struct directory_reader *d = context;
    struct reading *reading = &d->reader->module->reading;
    size_t claims = reading->claims.count;
    if (attempt(d->job, read_entries, d))
        return;
    const char *fault = copy_text(d->job, d->job->error, strlen(d->job->error));
    size_t sound_entries = d->listed.count;
    reading->claims.count = claims;
    d->version = !d->version;
    if (!attempt(d->job, read_entries, d))
        fail(d->job, "%s", d->listed.count > sound_entries ? d->job->error : fault);
}

struct local_reader {
    struct mcp_reader *reader;
    struct procedure *procedure;
};

static void read_local_directory(void *context)
{
    struct mcp_reader *r = ((struct local_reader *)context)->reader;
    struct procedure *procedure = ((struct local_reader *)context)->procedure;
    const struct procedure_1 *fields = &procedure->fields;
    const char *name = format_text(r->job, "procedure %s", printable(r->job, procedure->name));
    const char *what = format_text(r->job, "local directory of %s", name);
    int64_t at = fields->disk_segment * SECTOR_WORDS + fields->local_word;
    struct keyword keyword = unpack_keyword(cursor_peek(&r->file, at * WORD_BITS, WORD_BITS, what));
    if (mcp_class(keyword.universal_class, keyword.subclass)->contents != CONTENTS_TREE)
        cursor_fail(&r->file, at * WORD_BITS, what, "does not begin as a tree of entries");
    int64_t words = 1 + keyword.count, zero_words;
    struct cursor window = mcp_window(r, at, words, what);
    if (!mcp_take(r, at, words))
        cursor_fail(&window, 0, what, "overlaps a segment or another table");
    window.name = name;
    procedure->local_directory = mcp_read_entries(&window, &zero_words)->children.items[0];
    set_value(r->job, &procedure->origin, KEY_local_directory,
              mcp_place_origin(r->job, fields->disk_segment, fields->local_word, words));
}

// An external procedure's disk segment is that of a value array, as a value array's own is.
static void follow_disk_segment(struct mcp_reader *r, struct procedure *procedure)
{
    const struct procedure_1 *fields = &procedure->fields;
    const struct section *section = map_find_number(&r->sector_users, fields->disk_segment);
    if (has_own_code(procedure) && fields->disk_segment &&
        cursor_optional(&r->file, "local directory", read_local_directory,
                        &(struct local_reader){r, procedure}))
        return;
    if (section && !has_own_code(procedure))
        set_text(r->job, &procedure->attributes, KEY_disk_segment, section->name);
    else
        set_unusual(r->job, &procedure->origin, KEY_disk_segment, fields->disk_segment, 0);
    set_unusual(r->job, &procedure->origin, KEY_local_word, fields->local_word, 0);
}

static bool read_procedure_directory(struct directory_reader *d, const struct mcp_entry *entry)
{
    struct mcp_reader *r = d->reader;
    struct locator locator = unpack_locator(image_unit(&entry->words, 0));
    int64_t at = locator.sector * SECTOR_WORDS;
    if (r->bare || !mcp_take(r, at, locator.length)) {
        const char *absence = format_text(
            r->job, "the procedure directory (%" PRId64 " words at sector %" PRId64 ") is not %s",
            locator.length, locator.sector,
            r->bare ? "in this file" : "in a free part of the file");
        add_remark(r->module, "%s", absence);
        warn(r->job, "%s; its procedures are left out", absence);
        return false;
    }
    d->window = mcp_window(r, at, locator.length, "procedure directory");
    for (d->used = locator.length; d->used; d->used--)
        if (cursor_peek(&d->window, (d->used - 1) * WORD_BITS, WORD_BITS, d->window.name))
            break;
    if (!cursor_optional(&r->file, "procedure directory", read_either_version, d))
        return false;
    struct value *origin = mcp_place_origin(r->job, locator.sector, 0, locator.length);
    set_unusual(r->job, &origin, KEY_mark, locator.mark, 0);
    set_unusual(r->job, &origin, KEY_count, entry->keyword.count, locator.length);
    set_unusual(r->job, &origin, KEY_zero_words, locator.length - d->at, 0);
    set_value(r->job, &r->module->origin, KEY_procedure_directory, origin);
    return true;
}

void mcp_read_directory(struct mcp_reader *r, int64_t mark)
{
    struct mcp_entry *entry = mcp_child(r->description, SC_PROCEDURE_DIRECTORY);
    struct directory_reader d = {.reader = r, .job = r->job, .version = mark != 0};
    if (!entry || !read_procedure_directory(&d, entry)) {
        set_unusual(r->job, &r->module->origin, KEY_bindinfo_mark, mark, 0);
        return;
    }
    entry->slot = SLOT_PROCEDURE_DIRECTORY;
    r->listed = d.listed;
    set_number(r->job, &r->module->attributes, KEY_procedure_directory_version, d.version);
    set_unusual(r->job, &r->module->origin, d.version ? KEY_bindinfo_mark_1 : KEY_bindinfo_mark,
                mark, d.version);
    add_remark(r->module, "procedure directory: version %" PRId64 ", %zu entries", d.version,
               d.listed.count);
    EACH (procedure, r->listed)
        follow_disk_segment(r, procedure);
}
