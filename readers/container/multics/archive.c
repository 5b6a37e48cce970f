// Multics archives (archive_header.incl.pl1). Each member follows a header of 100 characters and
// is padded to a word. A member comes out in the archive's own host encoding, except that those of
// a dump or a dense9 transfer come out packed.
//
// After a damaged header the search goes on for the next one.
#include "formats/host_text.h"
#include "readers/container/multics/multics.h"
#include "readers/container/multics/segment.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

// Offsets and lengths in characters.
enum {
    NAME_AT = 12,
    NAME_LENGTH = 32,
    MODIFIED_AT = 64,
    DATE_LENGTH = 16,
    BIT_COUNT_AT = 84,
    BIT_COUNT_LENGTH = 8,
    FENCE_AT = 92,
    HEADER_WORDS = 25,
};

static const char ident[] = "\014\012\012\012\017\012\011\011";
static const char fence[] = "\017\017\017\017\012\012\012\012";

static const struct encoding {
    unsigned cell;
    const char *name;
} encodings[] = {{BYTE, "packed"}, {16, "16-bit"}, {CHAR_BIT, "8-bit"}};

static const struct encoding *find_encoding(struct bytes file)
{
    for (size_t i = 0; i < COUNT(encodings); i++)
        if (segment_has((struct segment_file){file, encodings[i].cell}, 0, ident))
            return &encodings[i];
    return NULL;
}

// Whether the first two words that the text spells are the ident.
static bool is_dumped_archive(struct bytes file)
{
    enum { WORD_DIGITS = WORD / 3 };
    char start[4096];
    host_text_start(file, start, sizeof start);
    for (const char *at = start; *at; at++) {
        size_t digits = strspn(at, "01234567");
        int end = 0;
        if (digits == WORD_DIGITS)
            return sscanf(at, "014012012012 017012011011%n", &end) == 0 && end;
        at += digits ? digits - 1 : 0;
    }
    return false;
}

static bool begins_with_header(struct bytes file)
{
    return find_encoding(file);
}

bool detect_archive(struct bytes file)
{
    return find_encoding(file) || is_dumped_archive(file) || is_text_of(file, begins_with_header);
}

// "04/23/85  0740.9" is local time, to a tenth of a minute. NULL if it is no date.
static const char *modified_date(struct job *job, const char *text)
{
    enum { FIRST_YEAR = 60 }; // of the 1900s; before that is of the 2000s
    struct tm date = {0};
    if (!strptime(text, "%m/%d/%y %H%M", &date))
        return NULL;
    int year = date.tm_year % 100;
    return format_text(job, "%d-%02d-%02dT%02d:%02d", year + (year < FIRST_YEAR ? 2000 : 1900),
                       date.tm_mon + 1, date.tm_mday, date.tm_hour, date.tm_min);
}

// Some archives have the digits on the left of the field. Negative if it is no number.
static int64_t bit_count(const char *text)
{
    text += strspn(text, " ");
    return *text && !text[strspn(text, "0123456789")] ? strtol(text, NULL, 10) : -1;
}

static const char *header_fault(struct job *job, struct segment_file file, int64_t word)
{
    int64_t at = word * WORD_CHARACTERS;
    if (word + HEADER_WORDS > segment_words(file))
        return "runs past the end of the file";
    if (!segment_has(file, at, ident))
        return "does not begin with its mark";
    if (!segment_has(file, at + FENCE_AT, fence))
        return "does not end with its mark";
    if (bit_count(segment_text(job, file, at + BIT_COUNT_AT, BIT_COUNT_LENGTH)) < 0)
        return "its bit count is no number";
    return NULL;
}

// Returns the word after the member.
static int64_t read_member(struct listing *listing, struct segment_file file, int64_t word)
{
    struct job *job = listing->job;
    int64_t at = word * WORD_CHARACTERS, first = word + HEADER_WORDS;
    struct member *member = add_member(listing, segment_text(job, file, at + NAME_AT, NAME_LENGTH));
    member->date = modified_date(job, segment_text(job, file, at + MODIFIED_AT, DATE_LENGTH));
    member->bit_count = bit_count(segment_text(job, file, at + BIT_COUNT_AT, BIT_COUNT_LENGTH));
    int64_t bits = member->bit_count;
    // The last member of an 8-bit archive may lack its padding.
    int64_t left = file.cell == CHAR_BIT
                       ? ((int64_t)file.bytes.size - first * WORD_CHARACTERS) * BYTE
                       : (segment_words(file) - first) * WORD;
    if (bits > left) {
        member->damage = format_text(job,
                                     "archive member at word 0o%" PRIo64
                                     ": the file ends after %" PRId64 " of its %" PRId64 " bits",
                                     word, left, bits);
        bits = left;
    }
    member->bytes = segment_part(job, file, first, bits);
    return first + round_up(member->bit_count, WORD) / WORD;
}

static int64_t next_header(struct segment_file file, int64_t word)
{
    int64_t words = segment_words(file);
    while (word < words && !segment_has(file, word * WORD_CHARACTERS, ident))
        word++;
    return word;
}

static bool only_zeros_follow(struct segment_file file, int64_t word)
{
    for (int64_t at = word * WORD_CHARACTERS, end = segment_words(file) * WORD_CHARACTERS; at < end;
         at++)
        if (segment_byte(file, at))
            return false;
    return true;
}

// MIT's history site added a notice to each of its 8-bit archives, with other line ends.
static bool is_appendix(struct segment_file file, int64_t word)
{
    int64_t at = word * WORD_CHARACTERS;
    return file.cell == CHAR_BIT && next_header(file, word) >= segment_words(file) &&
           !segment_has(file, at + FENCE_AT, fence);
}

static void list_segment(struct listing *listing, struct segment_file file)
{
    bool lost = false;
    for (int64_t word = 0; word < segment_words(file);) {
        const char *fault = header_fault(listing->job, file, word);
        if (!fault) {
            word = read_member(listing, file, word);
            lost = false;
            continue;
        }
        if (!lost && only_zeros_follow(file, word))
            break;
        if (!lost && is_appendix(file, word)) {
            add_listing_remark(listing, "%" PRId64 " bytes of other text follow the last member",
                               (int64_t)file.bytes.size - word * WORD_CHARACTERS);
            break;
        }
        if (!lost)
            note_damage(listing, "archive header at word 0o%" PRIo64 ": %s", word, fault);
        lost = true;
        word = next_header(file, word + 1);
    }
}

void list_archive(struct listing *listing, struct bytes file)
{
    const struct encoding *encoding = find_encoding(file);
    listing->title = "Multics archive";
    add_listing_remark(listing, "host encoding: %s", encoding ? encoding->name : "octal");
    if (!encoding && is_dumped_archive(file)) {
        struct image words = host_decode(listing->job, file, text_encoding(file, HOST_OCTAL), NULL);
        file = host_encode(listing->job, &words, NULL, NULL);
    }
    list_segment(listing, (struct segment_file){file, encoding ? encoding->cell : BYTE});
}
