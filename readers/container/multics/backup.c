// Dumps of the Multics hierarchy, as backup_dump writes them (bk_output.pl1). A logical record is a
// banner, two lengths, a preamble that names a directory or segment, and then a segment's contents.
// The contents and the next record each begin at a block of 256 words.
//
// Like Multics's own reloader, the reader passes over blocks until it meets a banner.
#include "formats/multics/clock.h"
#include "readers/container/multics/multics.h"
#include "readers/container/multics/segment.h"

#include <inttypes.h>
#include <string.h>

// Offsets count words from the start of the logical record, and lengths count characters.
enum {
    BLOCK_WORDS = 256,
    BANNER_AT = 8, // past a row of z's
    PREAMBLE_AT = 32,
    DNAME_AT = PREAMBLE_AT + 1,
    DNAME_LENGTH = 168,
    ENAME_AT = PREAMBLE_AT + 44,
    ENAME_LENGTH = 32,
};

static const char banner[] = "This is the beginning of a backup logical record.";

// backup_record_types.incl.pl1
enum { NDC_DIRECTORY = 2, NDC_DIRECTORY_LIST = 3, SEC_DIR = 20 };

// The header of bk_output.pl1, and then backup_preamble_header.incl.pl1.
// clang-format off
#define BACKUP_HEADER(F) \
    F(hdrcnt,      30 * WORD, 36, UNSIGNED) \
    F(segcnt,      31 * WORD, 36, UNSIGNED) \
    F(dlen,        32 * WORD, 36, UNSIGNED) \
    F(elen,        75 * WORD, 36, UNSIGNED) \
    F(bitcnt,      84 * WORD, 36, UNSIGNED) \
    F(record_type, 85 * WORD, 36, UNSIGNED) \
    F(bp,          96 * WORD, 18, UNSIGNED)
RECORD(backup_header, "backup record", 97 * WORD, BACKUP_HEADER)

// backup_dir_list.incl.pl1. It stands `bp` words into the preamble.
#define BRANCH(F) \
    F(dtm_high, 4 * WORD, 36, UNSIGNED) \
    F(dtm_low,  5 * WORD, 36, UNSIGNED)
RECORD(branch, "branch", 6 * WORD, BRANCH)
// clang-format on

struct walk {
    struct listing *listing;
    struct segment_file file; // the present stretch
    int64_t words_before;     // in the stretches before it
    size_t directories;
};

static bool has_banner(struct segment_file file, int64_t word)
{
    return segment_has(file, (word + BANNER_AT) * WORD_CHARACTERS, banner);
}

static int64_t next_banner(struct segment_file file, int64_t word)
{
    while (word < segment_words(file) && !has_banner(file, word))
        word += BLOCK_WORDS;
    return word;
}

bool detect_backup(struct bytes file)
{
    return has_banner((struct segment_file){file, BYTE}, 0);
}

bool holds_backup(const stretches *dump)
{
    for (size_t i = 0; i < dump->count; i++) {
        struct segment_file file = {dump->items[i], BYTE};
        // Only after a loss may a dump begin in the middle of a record.
        if (i ? next_banner(file, 0) < segment_words(file) : has_banner(file, 0))
            return true;
    }
    return false;
}

static const char *name_field(const struct walk *walk, int64_t word, int64_t length, int64_t most)
{
    return segment_text(walk->listing->job, walk->file, word * WORD_CHARACTERS,
                        length && length < most ? length : most);
}

static const char *path_name(const struct walk *walk, int64_t word,
                             const struct backup_header *header)
{
    const char *directory = name_field(walk, word + DNAME_AT, header->dlen, DNAME_LENGTH);
    const char *entry = name_field(walk, word + ENAME_AT, header->elen, ENAME_LENGTH);
    bool root = !*directory || !strcmp(directory, ">");
    return format_text(walk->listing->job, "%s%s%s", directory, root ? "" : ">", entry);
}

static const char *modified_date(const struct walk *walk, int64_t word,
                                 const struct backup_header *header)
{
    if (!header->bp || header->bp + branch_bits / WORD > header->hdrcnt)
        return NULL;
    struct branch branch;
    segment_record(walk->file, word + PREAMBLE_AT + header->bp, &branch_layout, &branch);
    return decode_clock(walk->listing->job, (struct clock){branch.dtm_high, branch.dtm_low});
}

static void read_segment(struct walk *walk, int64_t word, const struct backup_header *header,
                         int64_t first)
{
    struct job *job = walk->listing->job;
    struct member *member = add_member(walk->listing, path_name(walk, word, header));
    member->date = modified_date(walk, word, header);
    member->bit_count = header->bitcnt;
    // Whole pages are dumped. Pages of zeros at the end are not, and some programs set no count.
    int64_t dumped = header->segcnt * WORD;
    int64_t bits = header->bitcnt && header->bitcnt < dumped ? header->bitcnt : dumped;
    int64_t left = (segment_words(walk->file) - first) * WORD;
    if (bits > left) {
        member->damage = format_text(job,
                                     "backup record at word 0o%" PRIo64
                                     ": the data ends after %" PRId64 " of its %" PRId64 " bits",
                                     walk->words_before + word, left, bits);
        bits = left;
    }
    member->bytes = segment_part(job, walk->file, first, bits);
}

static const char *header_fault(const struct walk *walk, int64_t word,
                                const struct backup_header *header)
{
    if (!has_banner(walk->file, word))
        return "has no banner";
    if (header->hdrcnt > SEGMENT_WORDS || header->segcnt > SEGMENT_WORDS)
        return "is longer than a segment can be";
    int64_t needed = header->segcnt ? round_up(PREAMBLE_AT + header->hdrcnt, BLOCK_WORDS)
                                    : PREAMBLE_AT + header->hdrcnt;
    if (word + needed > segment_words(walk->file) ||
        word + backup_header_bits / WORD > segment_words(walk->file))
        return "the data ends within its preamble";
    return NULL;
}

// Returns where the next record should be.
static int64_t read_record(struct walk *walk, int64_t word)
{
    struct backup_header header;
    segment_record(walk->file, word, &backup_header_layout, &header);
    const char *fault = header_fault(walk, word, &header);
    if (fault) {
        note_damage(walk->listing, "backup record at word 0o%" PRIo64 ": %s",
                    walk->words_before + word, fault);
        return next_banner(walk->file, word + BLOCK_WORDS);
    }
    int64_t first = word + round_up(PREAMBLE_AT + header.hdrcnt, BLOCK_WORDS);
    if (header.record_type == NDC_DIRECTORY || header.record_type == SEC_DIR)
        walk->directories++;
    else if (header.record_type != NDC_DIRECTORY_LIST)
        read_segment(walk, word, &header, header.segcnt ? first : word);
    return first + round_up(header.segcnt, BLOCK_WORDS);
}

// A tape's last record is filled with ones, or with zeros, and a writer may count them as data.
static bool only_padding_follows(struct segment_file file, int64_t word)
{
    uint64_t pad = host_word(file.bytes, HOST_PACKED, word);
    while (word < segment_words(file) && host_word(file.bytes, HOST_PACKED, word) == pad)
        word++;
    return word == segment_words(file) && (!pad || pad == low_bits(WORD));
}

void list_backup_stretches(struct listing *listing, const stretches *dump)
{
    struct walk walk = {.listing = listing};
    listing->has_paths = true;
    for (size_t i = 0; i < dump->count; i++) {
        walk.file = (struct segment_file){dump->items[i], BYTE};
        int64_t word = i ? next_banner(walk.file, 0) : 0;
        while (word < segment_words(walk.file) && !only_padding_follows(walk.file, word))
            word = read_record(&walk, word);
        walk.words_before += segment_words(walk.file);
    }
    if (walk.directories)
        add_listing_remark(listing, "directories: %zu", walk.directories);
}

void list_backup(struct listing *listing, struct bytes file)
{
    listing->title = "Multics backup dump";
    list_backup_stretches(listing, &(stretches){&file, 1, 1});
}
