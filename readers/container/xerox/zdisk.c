// A 6085's disk as the Dwarf emulator keeps it: a zlib stream of numbered sectors.
//
// Pilot labels each sector with its file and its page in that file, so no directory is needed. A
// file that XDE made has its name and length in page 0, the leader. Other files have no name.
#define ZLIB_CONST
#include "formats/layout.h"
#include "formats/mesa/dates.h"
#include "formats/mesa/record.h"
#include "ir/support/buffer.h"
#include "readers/container/xerox/xerox.h"

#include <inttypes.h>
#include <string.h>
#include <zlib.h>

// clang-format off
#define DISK_HEADER(F) \
    F(seal,       0, 16, UNSIGNED) \
    F(heads,     16, 16, UNSIGNED) \
    F(cylinders, 32, 16, UNSIGNED) \
    F(sectors,   48, 32, UNSIGNED) \
    F(seal2,     80, 16, UNSIGNED)
RECORD(disk_header, "header", 96, DISK_HEADER)

// The words of a label are little-endian, unlike all else.
#define SECTOR_HEAD(F) \
    F(number,      0, 32, UNSIGNED) \
    F(file,       32, 64, UNSIGNED) \
    F(file_rest,  96, 16, UNSIGNED) \
    F(page_low,  112,  8, UNSIGNED) \
    F(page_mid,  120,  8, UNSIGNED) \
    F(page_high, 136,  7, UNSIGNED) \
    F(type_low,  144,  8, UNSIGNED) \
    F(type_high, 152,  8, UNSIGNED)
RECORD(sector_head, "sector", 192, SECTOR_HEAD)

// The name follows.
#define LEADER(F) \
    F(created_low,   64, 16, UNSIGNED) \
    F(created_high,  80, 16, UNSIGNED) \
    F(length_low,   160, 16, UNSIGNED) \
    F(length_high,  176, 16, UNSIGNED) \
    F(name_length,  224,  8, UNSIGNED)
RECORD(leader, "leader page", 240, LEADER)
// clang-format on

enum { SEAL = 0xDAAD, SEAL2 = 0x5CC5, VOLUME_ROOT_TYPE = 5, XDE_TYPE = 0x2443 };
enum { HEADER_SIZE = disk_header_bits / 8, HEAD_SIZE = sector_head_bits / 8 };

struct page {
    struct sector_head head;
    size_t volume;
    int64_t number; // in its file
    uint8_t data[PILOT_PAGE];
};

struct disk {
    struct listing *listing;
    LIST(struct page *) pages;
    LIST(int64_t) roots; // the first sector of each logical volume
};

// Returns zlib's result, with Z_OK only if all that was asked for came.
static int expand(z_stream *stream, uint8_t *out, size_t size)
{
    stream->next_out = out;
    stream->avail_out = size;
    int result = inflate(stream, Z_SYNC_FLUSH);
    if (!stream->avail_out)
        return result == Z_STREAM_END ? Z_OK : result;
    return result == Z_OK ? Z_BUF_ERROR : result;
}

static bool open_disk(z_stream *stream, struct bytes file)
{
    uint8_t octets[HEADER_SIZE];
    struct disk_header header;
    *stream = (z_stream){.next_in = file.data, .avail_in = file.size};
    if (inflateInit(stream) != Z_OK || expand(stream, octets, sizeof octets) != Z_OK)
        return false;
    decode_at(&disk_header_layout, (struct bytes){octets, sizeof octets}, 0, &header);
    return header.seal == SEAL && header.seal2 == SEAL2;
}

bool detect_zdisk(struct bytes file)
{
    enum { METHOD_MASK = 0xF, CHECK_DIVISOR = 31 }; // RFC 1950
    if (file.size < 2 || (file.data[0] & METHOD_MASK) != Z_DEFLATED ||
        (file.data[0] << 8 | file.data[1]) % CHECK_DIVISOR)
        return false;
    z_stream stream;
    bool found = open_disk(&stream, file);
    inflateEnd(&stream);
    return found;
}

static void take_sector(struct disk *disk, struct bytes sector)
{
    struct job *job = disk->listing->job;
    struct sector_head head;
    decode_at(&sector_head_layout, sector, 0, &head);
    int64_t type = head.type_high << 8 | head.type_low;
    if (type == VOLUME_ROOT_TYPE) {
        spend(disk->listing, PILOT_PAGE);
        APPEND(job, disk->roots, head.number);
    }
    if (type != XDE_TYPE || !(head.file || head.file_rest))
        return;
    spend(disk->listing, PILOT_PAGE);
    struct page *page = NEW(job, struct page);
    page->head = head;
    page->number = long_number(head.page_mid << 8 | head.page_low, head.page_high);
    memcpy(page->data, sector.data + HEAD_SIZE, PILOT_PAGE);
    APPEND(job, disk->pages, page);
}

static void close_stream(void *stream)
{
    inflateEnd(stream);
}

// Returns false if the stream is corrupt, so that no sector can be trusted.
static bool read_sectors(struct disk *disk, struct bytes file)
{
    z_stream *stream = NEW(disk->listing->job, z_stream);
    job_defer(disk->listing->job, close_stream, stream);
    open_disk(stream, file);
    uint8_t sector[HEAD_SIZE + PILOT_PAGE];
    int result;
    while ((result = expand(stream, sector, sizeof sector)) == Z_OK)
        take_sector(disk, (struct bytes){sector, sizeof sector});
    if (result != Z_STREAM_END || stream->avail_out != sizeof sector)
        note_damage(disk->listing, "zlib stream at byte 0x%zX: %s", file.size - stream->avail_in,
                    stream->msg ? stream->msg : "is cut short");
    return result != Z_DATA_ERROR;
}

static int compare(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

static int compare_numbers(const void *a, const void *b)
{
    return compare(*(const int64_t *)a, *(const int64_t *)b);
}

// Two volumes may give a file the same identifier.
static int compare_files(const struct page *a, const struct page *b)
{
    if (a->volume != b->volume)
        return a->volume < b->volume ? -1 : 1;
    return a->head.file != b->head.file ? compare(a->head.file, b->head.file)
                                        : compare(a->head.file_rest, b->head.file_rest);
}

static int compare_pages(const void *left, const void *right)
{
    const struct page *a = *(struct page *const *)left, *b = *(struct page *const *)right;
    int order = compare_files(a, b);
    order = order ? order : compare(a->number, b->number);
    order = order ? order : compare(a->head.number, b->head.number);
    return order ? order : memcmp(a->data, b->data, PILOT_PAGE);
}

static void add_file_of(struct listing *listing, struct page *const *pages, size_t count)
{
    struct job *job = listing->job;
    if (pages[0]->number) {
        note_damage(listing, "sector %" PRId64 ": its file has no leader page, and is left out",
                    pages[0]->head.number);
        return;
    }
    struct leader leader;
    decode_at(&leader_layout, (struct bytes){pages[0]->data, PILOT_PAGE}, 0, &leader);
    struct bytes name = {pages[0]->data + leader_bits / 8, leader.name_length};
    struct member *member =
        add_member(listing, name.size ? mob_text(job, name)
                                      : format_text(job, "sector-%" PRId64, pages[0]->head.number));
    size_t length = long_number(leader.length_low, leader.length_high);
    struct buffer contents = {.job = job};
    for (size_t i = 1; i < count && contents.size < length && pages[i]->number == (int64_t)i; i++)
        buffer_add(&contents, pages[i]->data, PILOT_PAGE);
    if (contents.size < length)
        member->damage =
            format_text(job, "its page %zu is not on the disk", contents.size / PILOT_PAGE + 1);
    member->bytes = (struct bytes){contents.data, contents.size < length ? contents.size : length};
    member->bit_count = (int64_t)member->bytes.size * 8;
    member->date = mesa_date(job, long_number(leader.created_low, leader.created_high));
}

void list_zdisk(struct listing *listing, struct bytes file)
{
    struct disk disk = {listing};
    bool sound = read_sectors(&disk, file);
    SORT(disk.roots, compare_numbers);
    EACH (page, disk.pages)
        page->volume = FIRST_WHERE(disk.roots, root, root > page->head.number);
    SORT(disk.pages, compare_pages);
    struct page **pages = disk.pages.items;
    for (size_t first = 0, end = 0; first < disk.pages.count; first = end) {
        while (end < disk.pages.count && !compare_files(pages[first], pages[end]))
            end++;
        add_file_of(listing, pages + first, end - first);
    }
    EACH (member, listing->members)
        member->damage = sound ? member->damage : "the disk's zlib stream is corrupt";
    if (!disk.pages.count && !listing->damage.count)
        listing->title = "disk image of another file system than XDE's";
}
