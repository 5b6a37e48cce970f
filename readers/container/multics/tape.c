// Multics standard tapes (mstr.incl.pl1) in SIMH's framing. Each record is a header, a data space
// and a trailer. The data of all records but the label and the end of reel form one stream, which
// is a backup dump or else a single member.
//
// A record that was written badly is written again under the same number, so a bad record is
// damage only if the numbers then skip. They are believed where the checksum over header and
// trailer holds; an image made by a tool that sets neither is read in the order that it stands.
#include "readers/container/multics/multics.h"
#include "readers/container/multics/segment.h"
#include "readers/container/simh.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

// clang-format off
#define MSTR_HEADER(F) \
    F(c1,             0 * WORD,      36, UNSIGNED) \
    F(data_bits_used, 4 * WORD,      18, UNSIGNED) \
    F(data_bit_len,   4 * WORD + 18, 18, UNSIGNED) \
    F(admin,          5 * WORD,       1, UNSIGNED) \
    F(label,          5 * WORD + 1,   1, UNSIGNED) \
    F(eor,            5 * WORD + 2,   1, UNSIGNED) \
    F(checksum,       6 * WORD,      36, UNSIGNED)
RECORD(mstr_header, "tape record header", 8 * WORD, MSTR_HEADER)

#define MSTR_TRAILER(F) \
    F(c1,      0 * WORD, 36, UNSIGNED) \
    F(tot_rec, 6 * WORD, 36, UNSIGNED)
RECORD(mstr_trailer, "tape record trailer", 8 * WORD, MSTR_TRAILER)
// clang-format on

enum {
    HEADER_WORDS = mstr_header_bits / WORD,
    TRAILER_WORDS = mstr_trailer_bits / WORD,
    CHECKSUM_WORD = 6,
    BOOT_VECTOR_WORDS = 8, // before the header, in the label of a tape that can be booted
    LABEL_FIELD_LENGTH = 32,
};

static const int64_t header_c1 = 0670314355245, trailer_c1 = 0107463422532;
static const uint8_t header_octets[] = {0xdc, 0x33, 0x1d, 0xaa}; // the start of header_c1

struct record {
    struct segment_file file;
    int64_t data; // the word at which its data begins
    struct mstr_header header;
    struct mstr_trailer trailer;
    bool checksum_holds;
};

struct reel {
    struct listing *listing;
    struct image stream;
    int64_t bits;      // in the stream so far
    size_t run_start;  // of the present stretch, in octets
    stretches data;    // those before it
    int64_t expected;  // the next record's number, or -1 if it is not known
    const char *fault; // the first since the last good record
    size_t fault_at;
    size_t records, unchecked;
};

// tape_checksum_.alm: add with carry and rotate, over all of the header and trailer but itself.
static int64_t checksum(struct bytes record, int64_t header, int64_t trailer)
{
    uint64_t sum = 0, carry = 0;
    for (int i = 0; i < HEADER_WORDS + TRAILER_WORDS; i++) {
        if (i == CHECKSUM_WORD)
            continue;
        int64_t word = i < HEADER_WORDS ? header + i : trailer + i - HEADER_WORDS;
        sum += host_word(record, HOST_PACKED, word) + carry;
        carry = sum >> WORD;
        sum = (sum << 1 | (sum >> (WORD - 1) & 1)) & low_bits(WORD);
    }
    return (sum + carry) & low_bits(WORD);
}

// Returns what is wrong with the record, or NULL.
static const char *parse_record(struct bytes bytes, struct record *record)
{
    struct mstr_header *header = &record->header;
    record->file = (struct segment_file){bytes, BYTE};
    int64_t start = 0;
    segment_record(record->file, start, &mstr_header_layout, header);
    if (header->c1 != header_c1)
        segment_record(record->file, start = BOOT_VECTOR_WORDS, &mstr_header_layout, header);
    if (header->c1 != header_c1 || (start && !header->label))
        return "has no header";
    record->data = start + HEADER_WORDS;
    int64_t trailer = record->data + header->data_bit_len / WORD;
    if (trailer + TRAILER_WORDS > segment_words(record->file))
        return "is shorter than its header says";
    if (header->data_bits_used > header->data_bit_len)
        return "uses more bits than it has";
    segment_record(record->file, trailer, &mstr_trailer_layout, &record->trailer);
    if (record->trailer.c1 != trailer_c1)
        return "has no trailer";
    record->checksum_holds = header->checksum == checksum(bytes, start, trailer);
    return NULL;
}

// By the header alone, so that a tape whose first record is damaged is still a tape. What comes
// before it and is too short to be a Multics record is noise.
static bool find_first_record(struct bytes file, struct frame *frame)
{
    enum { SHORTEST_RECORD = (HEADER_WORDS + TRAILER_WORDS) * WORD / CHAR_BIT };
    for (size_t at = 0; next_frame(file, at, frame); at = frame->end) {
        size_t first = frame->at + SIMH_LENGTH_SIZE;
        struct record record;
        parse_record((struct bytes){file.data + first, file.size - first}, &record);
        if (record.header.c1 == header_c1)
            return true;
        if (!frame->end || frame->record.size >= SHORTEST_RECORD)
            break;
    }
    return false;
}

bool detect_tape(struct bytes file)
{
    struct frame frame;
    return find_first_record(file, &frame);
}

static void end_stretch(struct reel *reel)
{
    size_t end = round_up(reel->bits, CHAR_BIT) / CHAR_BIT;
    APPEND(reel->listing->job, reel->data,
           (struct bytes){reel->stream.octets + reel->run_start, end - reel->run_start});
    reel->run_start = end;
    reel->bits = end * CHAR_BIT;
}

static void note_loss(struct reel *reel, size_t at, int64_t records)
{
    struct job *job = reel->listing->job;
    const char *lost = records ? format_text(job, "%" PRId64 " %s missing", records,
                                             records == 1 ? "record is" : "records are")
                               : "";
    if (reel->fault)
        note_damage(reel->listing, "tape record at byte 0x%zX: %s%s%s", reel->fault_at, reel->fault,
                    records ? "; " : "", lost);
    else
        note_damage(reel->listing, "tape record at byte 0x%zX: %s before it", at, lost);
    end_stretch(reel);
}

// Returns false for a second copy of a record.
static bool in_sequence(struct reel *reel, const struct record *record, size_t at)
{
    int64_t number = record->trailer.tot_rec;
    bool numbered = record->checksum_holds && reel->expected >= 0;
    if (numbered && number < reel->expected)
        return false;
    if (numbered ? number > reel->expected : reel->fault != NULL)
        note_loss(reel, at, numbered ? number - reel->expected : 0);
    reel->fault = NULL;
    if (record->checksum_holds)
        reel->expected = number + 1;
    else if (reel->expected >= 0)
        reel->expected++;
    return true;
}

static void read_label(struct reel *reel, const struct record *record)
{
    static const char *const fields[] = {"installation", "reel", "volume set"};
    for (size_t i = 0; i < COUNT(fields); i++) {
        if ((int64_t)(i + 1) * LABEL_FIELD_LENGTH * BYTE > record->header.data_bits_used)
            break;
        const char *text = segment_text(reel->listing->job, record->file,
                                        record->data * WORD_CHARACTERS + i * LABEL_FIELD_LENGTH,
                                        LABEL_FIELD_LENGTH);
        if (*text)
            add_listing_remark(reel->listing, "%s: %s", fields[i], text);
    }
}

static void append_data(struct reel *reel, const struct record *record)
{
    enum { STEP = 56 };
    struct image from = image_of_bytes(record->file.bytes);
    int64_t start = record->data * WORD, bits = record->header.data_bits_used;
    int64_t done = reel->bits % CHAR_BIT ? 0 : bits - bits % CHAR_BIT;
    memcpy(reel->stream.octets + reel->bits / CHAR_BIT, from.octets + start / CHAR_BIT,
           done / CHAR_BIT);
    for (; done < bits; done += STEP) {
        unsigned width = bits - done < STEP ? bits - done : STEP;
        image_put(reel->listing->job, &reel->stream, reel->bits + done, width,
                  image_get(&from, start + done, width));
    }
    reel->bits += bits;
}

// Where a frame would begin if the next header in the image is a record's.
static size_t resume_after(struct bytes image, size_t at)
{
    size_t from = at + SIMH_LENGTH_SIZE + 1;
    const uint8_t *found = from < image.size ? memmem(image.data + from, image.size - from,
                                                      header_octets, sizeof header_octets)
                                             : NULL;
    return found ? (size_t)(found - image.data) - SIMH_LENGTH_SIZE : image.size;
}

// Returns whether it met the end of the reel.
static bool read_records(struct reel *reel, struct bytes image)
{
    struct frame frame;
    for (size_t at = find_first_record(image, &frame) ? frame.at : 0;
         next_frame(image, at, &frame);) {
        struct record record;
        at = frame.fault ? resume_after(image, frame.at) : frame.end;
        const char *fault = frame.fault ? frame.fault : parse_record(frame.record, &record);
        if (fault && !reel->fault) {
            reel->fault = fault;
            reel->fault_at = frame.at;
        }
        if (fault || !in_sequence(reel, &record, frame.at))
            continue;
        reel->unchecked += !record.checksum_holds;
        if (record.header.label && !reel->records)
            read_label(reel, &record);
        reel->records++;
        if (record.header.eor) {
            if (next_frame(image, at, &frame))
                add_listing_remark(reel->listing,
                                   "%zu bytes after the end of the reel are not read",
                                   image.size - frame.at);
            return true;
        }
        if (!record.header.admin && !record.header.label)
            append_data(reel, &record);
    }
    return false;
}

static void list_plain_data(struct listing *listing, const stretches *data, bool whole)
{
    for (size_t i = 0; i < data->count; i++) {
        if (!data->items[i].size)
            continue;
        struct member *member = add_member(listing, "data");
        member->bytes = data->items[i];
        member->bit_count = member->bytes.size * CHAR_BIT / BYTE * BYTE;
        member->damage = whole ? NULL : "is only a part of the tape's data";
    }
}

void list_tape(struct listing *listing, struct bytes file)
{
    struct reel reel = {listing, image_new(listing->job, CHAR_BIT, file.size), .expected = -1};
    bool ended = read_records(&reel, file);
    // Multics ends every reel that it finishes, but other makers of images may not.
    if (!ended && !reel.fault && !reel.unchecked) {
        reel.fault = "the file ends before the end of the reel";
        reel.fault_at = file.size;
    }
    if (reel.fault)
        note_loss(&reel, file.size, 0);
    else
        end_stretch(&reel);
    if (reel.unchecked)
        add_listing_remark(listing, "%zu of %zu records have a wrong checksum", reel.unchecked,
                           reel.records);
    bool backup = holds_backup(&reel.data);
    listing->title = backup ? "Multics backup tape" : "Multics standard tape";
    if (backup)
        list_backup_stretches(listing, &reel.data);
    else
        list_plain_data(listing, &reel.data, reel.data.count == 1 && !reel.fault);
}
