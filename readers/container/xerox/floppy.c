// A Pilot floppy in an ImageDisk file.
//
// Sector 9 of the first track describes the floppy and leads to its list of files. Each file is a
// run of sectors. Those that XDE wrote begin with a leader page, which has the name.
#include "formats/layout.h"
#include "formats/mesa/dates.h"
#include "formats/mesa/record.h"
#include "ir/support/buffer.h"
#include "ir/support/map.h"
#include "readers/container/xerox/xerox.h"

#include <inttypes.h>
#include <string.h>

// clang-format off
// The numbers of its sectors follow, then any maps of their cylinders and heads, then the sectors.
#define TRACK(F) \
    F(mode,          0, 8, UNSIGNED) \
    F(cylinder,      8, 8, UNSIGNED) \
    F(cylinder_map, 16, 1, UNSIGNED) \
    F(head_map,     17, 1, UNSIGNED) \
    F(head,         18, 6, UNSIGNED) \
    F(sectors,      24, 8, UNSIGNED) \
    F(size_code,    32, 8, UNSIGNED)
RECORD(track, "track", 40, TRACK)

// An address counts sectors from 1, as if every track were like the last.
#define DESCRIPTOR(F) \
    F(seal,          0, 16, UNSIGNED) \
    F(heads,        48, 16, UNSIGNED) \
    F(sectors,      64, 16, UNSIGNED) /* in a track */ \
    F(list_address, 80, 16, UNSIGNED) \
    F(list_pages,  128, 16, UNSIGNED)
RECORD(descriptor, "descriptor", 144, DESCRIPTOR)

#define FILE_LIST(F) F(seal, 0, 16, UNSIGNED) F(count, 32, 16, UNSIGNED)
RECORD(file_list, "file list", 64, FILE_LIST)

#define LISTED_FILE(F) \
    F(id_low,   0, 16, UNSIGNED) \
    F(id_high, 16, 16, UNSIGNED) \
    F(address, 48, 16, UNSIGNED) \
    F(pages,   64, 16, UNSIGNED)
RECORD(listed_file, "file list", 80, LISTED_FILE)

// The name follows.
#define LEADER(F) \
    F(seal,           0, 32, UNSIGNED) \
    F(created_low,   48, 16, UNSIGNED) \
    F(created_high,  64, 16, UNSIGNED) \
    F(pages_here,   112, 32, UNSIGNED) \
    F(first_low,    144, 16, UNSIGNED) \
    F(first_high,   160, 16, UNSIGNED) \
    F(all_pages,    176, 32, UNSIGNED) \
    F(length_low,   208, 16, UNSIGNED) \
    F(length_high,  224, 16, UNSIGNED) \
    F(name_length,  248,  8, UNSIGNED)
RECORD(leader, "leader page", 272, LEADER)
// clang-format on

enum { END_OF_COMMENT = 0x1A, SMALLEST_SECTOR = 128, LARGEST_SIZE_CODE = 6 };
// A sector of an odd kind is there whole, and one of an even kind as the byte that fills it.
enum { NO_DATA, FIRST_BAD_KIND = 5, LAST_KIND = 8 };
enum { DESCRIPTOR_SECTOR = 9, DESCRIPTOR_SEAL = 0xC30C, LIST_SEAL = 0xB2CB };
#define LEADER_SEAL INT64_C(0xAAAA0001)

struct sector {
    const uint8_t *data;
    size_t size;
    unsigned kind;
};

struct floppy {
    struct listing *listing;
    struct map sectors;
    struct descriptor descriptor;
};

bool detect_imagedisk(struct bytes file)
{
    static const char mark[] = "IMD ";
    return file.size > strlen(mark) && !memcmp(file.data, mark, strlen(mark)) &&
           memchr(file.data, END_OF_COMMENT, file.size);
}

static uint64_t sector_key(uint64_t cylinder, uint64_t head, uint64_t number)
{
    return cylinder << 32 | head << 16 | number;
}

// Returns the place after the track, or 0 if it is damaged.
static size_t read_track(struct floppy *floppy, struct bytes file, size_t at)
{
    struct track track;
    decode_at(&track_layout, file, at, &track);
    size_t numbers = at + track_bits / 8;
    at = numbers + track.sectors * (1 + track.cylinder_map + track.head_map);
    if (at > file.size || track.size_code > LARGEST_SIZE_CODE)
        return 0;
    for (int64_t i = 0; i < track.sectors; i++) {
        if (at == file.size || file.data[at] > LAST_KIND)
            return 0;
        struct sector *sector = NEW(floppy->listing->job, struct sector);
        *sector =
            (struct sector){file.data + at + 1, SMALLEST_SECTOR << track.size_code, file.data[at]};
        at += 1 + (sector->kind % 2 ? sector->size : sector->kind != NO_DATA);
        if (at > file.size)
            return 0;
        map_set_number(&floppy->sectors,
                       sector_key(track.cylinder, track.head, file.data[numbers + i]), sector);
    }
    return at;
}

// Adds a page, of zeros if the sector is missing. Returns whether it was read without error.
static bool add_page(struct floppy *floppy, uint64_t key, struct buffer *out)
{
    const struct sector *sector = map_find_number(&floppy->sectors, key);
    spend(floppy->listing, PILOT_PAGE);
    uint8_t *page = buffer_extend(out, PILOT_PAGE);
    if (!sector || sector->kind == NO_DATA)
        return false;
    size_t size = sector->size < PILOT_PAGE ? sector->size : PILOT_PAGE;
    if (sector->kind % 2)
        memcpy(page, sector->data, size);
    else
        memset(page, *sector->data, size);
    return sector->kind < FIRST_BAD_KIND;
}

static struct bytes read_pages(struct floppy *floppy, int64_t address, int64_t count,
                               const char **damage)
{
    struct buffer out = {.job = floppy->listing->job};
    int64_t sectors = floppy->descriptor.sectors, heads = floppy->descriptor.heads;
    for (int64_t index = address - 1; index < address - 1 + count; index++) {
        int64_t track = index / sectors;
        if (!add_page(floppy, sector_key(track / heads, track % heads, index % sectors + 1),
                      &out) &&
            !*damage)
            *damage = format_text(
                out.job, "sector %" PRId64 " is missing, or was read with an error", index + 1);
    }
    return buffer_bytes(&out);
}

static void take_leader(struct job *job, struct member *member, const struct leader *leader)
{
    struct bytes *bytes = &member->bytes;
    if (leader->name_length)
        member->name =
            mob_text(job, (struct bytes){bytes->data + leader_bits / 8, leader->name_length});
    member->date = mesa_date(job, long_number(leader->created_low, leader->created_high));
    *bytes = (struct bytes){bytes->data + PILOT_PAGE, bytes->size - PILOT_PAGE};
    int64_t first = long_number(leader->first_low, leader->first_high);
    int64_t rest = long_number(leader->length_low, leader->length_high) - first * PILOT_PAGE;
    if (first || leader->pages_here != leader->all_pages)
        member->damage = format_text(
            job, "only the part from its page %" PRId64 " is here; the rest is on another floppy",
            first);
    else if (rest > (int64_t)bytes->size)
        member->damage = "its leader page gives a greater length than it has pages for";
    if (rest >= 0 && rest < (int64_t)bytes->size)
        bytes->size = rest;
}

static void add_listed(struct floppy *floppy, const struct listed_file *listed)
{
    struct job *job = floppy->listing->job;
    struct member *member =
        add_member(floppy->listing,
                   format_text(job, "file-%" PRIu32, long_number(listed->id_low, listed->id_high)));
    member->bytes = read_pages(floppy, listed->address, listed->pages, &member->damage);
    struct leader leader;
    decode_at(&leader_layout, member->bytes, 0, &leader);
    if (leader.seal == LEADER_SEAL)
        take_leader(job, member, &leader);
    member->bit_count = (int64_t)member->bytes.size * 8;
}

static void list_files(struct floppy *floppy)
{
    const struct descriptor *descriptor = &floppy->descriptor;
    const char *damage = NULL;
    struct bytes pages =
        read_pages(floppy, descriptor->list_address, descriptor->list_pages, &damage);
    struct file_list list;
    decode_at(&file_list_layout, pages, 0, &list);
    size_t end = (file_list_bits + list.count * listed_file_bits) / 8;
    if (damage)
        note_damage(floppy->listing, "the list of files: %s", damage);
    if (list.seal != LIST_SEAL || end > pages.size)
        fail(floppy->listing->job, "sector %" PRId64 " does not hold the list of files",
             descriptor->list_address);
    for (size_t at = file_list_bits / 8; at < end; at += listed_file_bits / 8) {
        struct listed_file listed;
        decode_at(&listed_file_layout, pages, at, &listed);
        if (listed.address && listed.address != descriptor->list_address)
            add_listed(floppy, &listed);
    }
}

void list_imagedisk(struct listing *listing, struct bytes file)
{
    struct floppy floppy = {listing, {.job = listing->job}};
    if (!detect_imagedisk(file))
        fail(listing->job, "is no ImageDisk file");
    size_t at = (const uint8_t *)memchr(file.data, END_OF_COMMENT, file.size) + 1 - file.data;
    for (size_t next; at < file.size && (next = read_track(&floppy, file, at));)
        at = next;
    if (at < file.size)
        note_damage(listing, "track at byte 0x%zX: is damaged or cut short", at);
    struct buffer first = {.job = listing->job};
    add_page(&floppy, sector_key(0, 0, DESCRIPTOR_SECTOR), &first);
    struct descriptor *descriptor = &floppy.descriptor;
    decode_at(&descriptor_layout, buffer_bytes(&first), 0, descriptor);
    if (descriptor->seal == DESCRIPTOR_SEAL && descriptor->heads && descriptor->sectors)
        list_files(&floppy);
    else
        listing->title = "ImageDisk floppy of another file system than Pilot's";
}
