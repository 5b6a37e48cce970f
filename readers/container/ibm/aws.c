// A tape image in the AWS form, or in Hercules' HET form, which compresses its blocks.
//
// Tape marks divide the blocks into files. On a tape with standard labels, a file of header labels
// comes before each data set and one of trailer labels after it. Any other file is named by its
// number. Two marks in a row do not always end the data, so the whole image is read.
#include "formats/deck/dates.h"
#include "formats/ebcdic.h"
#include "readers/container/ibm/ibm.h"
#include "readers/container/ibm/records.h"

#include <bzlib.h>
#include <string.h>
#include <zlib.h>

// clang-format off
#define CHUNK_HEAD(F) \
    F(length_low,   0, 8, UNSIGNED) \
    F(length_high,  8, 8, UNSIGNED) \
    F(before_low,  16, 8, UNSIGNED) /* the length of the chunk before */ \
    F(before_high, 24, 8, UNSIGNED) \
    F(first,       32, 1, UNSIGNED) /* of its block */ \
    F(mark,        33, 1, UNSIGNED) \
    F(last,        34, 1, UNSIGNED) \
    F(unused,      35, 3, UNSIGNED) \
    F(method,      38, 2, UNSIGNED) \
    F(zero,        40, 8, UNSIGNED)
RECORD(chunk_head, "chunk", 48, CHUNK_HEAD)
// clang-format on

enum { STORED, ZLIB, BZIP2 };
enum {
    CHUNK_HEAD_SIZE = chunk_head_bits / 8,
    CHUNKS_JUDGED = 2,
    LONGEST_BLOCK = 2 << 20,
    LABEL_SIZE = 80,
    UNLOAD_AT = 8, // in its first block, after two descriptor words
};

// The columns of the labels.
struct columns {
    size_t at, size;
};

static const struct columns label_kind = {0, 4}, volume_serial = {4, 6}, data_set_name = {4, 17},
                            creation_century = {41, 1}, creation_day = {42, 5},
                            block_count = {54, 6}, format_letter = {4, 1}, record_length = {10, 5},
                            control_letter = {36, 1}, blocking_letter = {38, 1};

struct tape {
    struct listing *listing;
    uint8_t *room; // for a block as it is expanded
    size_t file_number;
    record_list blocks;        // of the file so far
    const char *damage;        // to them
    struct data_set *set;      // whose header labels have come, and no data yet
    size_t counted;            // the blocks of the last data set
    struct member *sequential; // what that became, unless it was a library
    bool awaits_trailer;
};

static size_t length_of(struct chunk_head head)
{
    return head.length_high << 8 | head.length_low;
}

static bool is_sound(struct chunk_head head, bool in_block)
{
    if (head.zero || head.unused || head.method > BZIP2)
        return false;
    return head.mark ? !length_of(head) && !in_block : head.first != in_block;
}

// There is no mark to go by, but each chunk repeats the length of the one before. Some tapes have
// that wrong after a tape mark.
bool detect_aws(struct bytes file)
{
    struct chunk_head head = {.last = true};
    size_t at = 0, judged = 0;
    for (; judged < CHUNKS_JUDGED && at + CHUNK_HEAD_SIZE <= file.size;
         at += CHUNK_HEAD_SIZE + length_of(head)) {
        struct chunk_head before = head;
        decode_at(&chunk_head_layout, file, at, &head);
        if (!is_sound(head, !before.last && !before.mark) ||
            (!before.mark &&
             (head.before_low != before.length_low || head.before_high != before.length_high)))
            return false;
        judged += at > 0;
    }
    return judged || (at && at == file.size);
}

static const char *column_text(struct job *job, struct bytes label, struct columns columns)
{
    return label.size == LABEL_SIZE ? trimmed_text(job, label.data + columns.at, columns.size) : "";
}

static struct bytes find_label(const struct tape *tape, const char *kind)
{
    for (size_t i = 0; i < tape->blocks.count; i++)
        if (!strcmp(column_text(tape->listing->job, tape->blocks.items[i], label_kind), kind))
            return tape->blocks.items[i];
    return (struct bytes){0};
}

// A file of labels has nothing else.
static bool holds_labels(const struct tape *tape)
{
    for (size_t i = 0; i < tape->blocks.count; i++) {
        const char *kind = column_text(tape->listing->job, tape->blocks.items[i], label_kind);
        if (strlen(kind) != label_kind.size ||
            !strstr("VOL UVL HDR UHL EOF EOV UTL", format_text(tape->listing->job, "%.3s", kind)))
            return false;
    }
    return tape->blocks.count;
}

static void read_headers(struct tape *tape, struct bytes first, struct bytes second)
{
    struct job *job = tape->listing->job;
    struct data_set *set = tape->set = NEW(job, struct data_set);
    set->name = column_text(job, first, data_set_name);
    set->date = iso_day(job, column_text(job, first, creation_day),
                        *column_text(job, first, creation_century) == '0' ? 2000 : FIRST_IBM_YEAR);
    char letter = *column_text(job, second, format_letter),
         blocking = *column_text(job, second, blocking_letter),
         control = *column_text(job, second, control_letter);
    set->format =
        (struct record_format){letter == 'F'   ? RECFM_F
                               : letter == 'V' ? RECFM_V
                               : letter == 'U' ? RECFM_U
                                               : RECFM_UNKNOWN,
                               blocking == 'B' || blocking == 'R',
                               blocking == 'S' || blocking == 'R', control == 'A', control == 'M'};
    set->record_length = labs(strtol(column_text(job, second, record_length), NULL, 10));
}

static void read_labels(struct tape *tape)
{
    struct job *job = tape->listing->job;
    struct bytes volume = find_label(tape, "VOL1"), header = find_label(tape, "HDR1"),
                 trailer = find_label(tape, "EOF1");
    if (volume.data)
        add_listing_remark(tape->listing, "volume %s", column_text(job, volume, volume_serial));
    size_t stated = strtoul(column_text(job, trailer, block_count), NULL, 10);
    const char *damage = NULL;
    if (stated && stated != tape->counted % 1000000)
        damage = format_text(job, "has %zu blocks, and its trailer label counts %zu", tape->counted,
                             stated);
    if (find_label(tape, "EOV1").data)
        damage = "goes on in another volume";
    if (damage && tape->awaits_trailer) {
        note_damage(tape->listing, "file %zu %s", tape->file_number - 1, damage);
        if (tape->sequential && !tape->sequential->damage)
            tape->sequential->damage = damage;
    }
    tape->awaits_trailer = false;
    if (header.data)
        read_headers(tape, header, find_label(tape, "HDR2"));
}

static void add_file_members(struct tape *tape)
{
    struct job *job = tape->listing->job;
    struct data_set set = tape->set ? *tape->set : (struct data_set){""};
    if (!*set.name)
        set.name = format_text(job, "file%zu", tape->file_number);
    set.damage = tape->damage;
    tape->awaits_trailer = tape->set;
    tape->counted = tape->blocks.count;
    tape->set = NULL;
    tape->sequential = NULL;
    bool unload = tape->blocks.count && tape->blocks.items[0].size > UNLOAD_AT &&
                  is_unload_header((struct bytes){tape->blocks.items[0].data + UNLOAD_AT,
                                                  tape->blocks.items[0].size - UNLOAD_AT});
    if (!unload && set.format.kind != RECFM_V)
        set.records = tape->blocks;
    else if (!deblock(job, &tape->blocks, &set.records) && !set.damage)
        set.damage = "a descriptor word in it is damaged";
    if (unload && set.damage)
        note_damage(tape->listing, "%s: %s", set.name, set.damage);
    if (unload)
        add_library(tape->listing, format_text(job, "%s/", set.name), &set.records);
    else
        tape->sequential = add_data_set(tape->listing, &set);
}

static void end_file(struct tape *tape)
{
    tape->file_number++;
    if (!tape->set && holds_labels(tape))
        read_labels(tape);
    else if (tape->set || tape->blocks.count)
        add_file_members(tape);
    tape->blocks.count = 0;
    tape->damage = NULL;
}

// Gives no data if the block is corrupt.
static struct bytes expand(struct tape *tape, struct bytes block, int64_t method)
{
    struct job *job = tape->listing->job;
    if (!tape->room)
        tape->room = allocate_unset(job, LONGEST_BLOCK, 1);
    uLongf size = LONGEST_BLOCK;
    unsigned bzip_size = LONGEST_BLOCK;
    bool sound = method == ZLIB ? uncompress(tape->room, &size, block.data, block.size) == Z_OK
                                : BZ2_bzBuffToBuffDecompress((char *)tape->room, &bzip_size,
                                                             (char *)block.data, block.size, false,
                                                             0) == BZ_OK;
    size = method == ZLIB ? size : bzip_size;
    spend(tape->listing, size);
    return sound ? (struct bytes){memcpy(allocate_unset(job, size + 1, 1), tape->room, size), size}
                 : (struct bytes){0};
}

static const char *read_chunks(struct tape *tape, struct bytes file, size_t *at)
{
    struct job *job = tape->listing->job;
    struct buffer block = {0};
    for (struct chunk_head head; *at < file.size; *at += CHUNK_HEAD_SIZE + length_of(head)) {
        decode_at(&chunk_head_layout, file, *at, &head);
        if (*at + CHUNK_HEAD_SIZE + length_of(head) > file.size)
            return "the tape is cut short";
        if (!is_sound(head, block.job))
            return "a block's header is damaged";
        if (head.mark) {
            end_file(tape);
            continue;
        }
        struct bytes data = {file.data + *at + CHUNK_HEAD_SIZE, length_of(head)};
        if (!head.first || !head.last) {
            block.job = job;
            buffer_add(&block, data.data, data.size);
            data = block.size ? buffer_bytes(&block) : data;
        }
        if (!head.last)
            continue;
        block = (struct buffer){0};
        if (head.method != STORED) {
            tape->listing->title = "HET tape";
            data = expand(tape, data, head.method);
        }
        if (!data.data && !tape->damage)
            tape->damage = format_text(job, "the compressed block at byte 0x%zX is corrupt", *at);
        APPEND(job, tape->blocks, data);
    }
    return block.job ? "the tape is cut short" : NULL;
}

void list_aws(struct listing *listing, struct bytes file)
{
    struct tape tape = {listing};
    listing->has_paths = true;
    size_t at = 0;
    const char *fault = read_chunks(&tape, file, &at);
    if (fault)
        note_damage(listing, "byte 0x%zX: %s", at, fault);
    // A labelled data set is closed by a mark.
    if (fault || (tape.set && tape.blocks.count))
        tape.damage = "is cut short";
    end_file(&tape);
    if (tape.set)
        end_file(&tape);
}
