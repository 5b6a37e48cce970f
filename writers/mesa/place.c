// Places the parts of the file, of a symbol segment or of the run-time block.
//
// If every part is of the size that its origin gives, and they do not overlap, each goes back to
// its place. Otherwise all are laid out afresh, in the order that the caller gives.
#include "formats/mesa/keys.h"
#include "writers/mesa/writer.h"

enum { GAP_LIMIT = 16 << 20 }; // bytes that an origin may leave empty between two parts

struct mob_part *mob_add_part(struct job *job, mob_parts *parts, const char *key,
                              struct image bytes)
{
    struct mob_part *part = NEW(job, struct mob_part);
    *part = (struct mob_part){.key = key, .bytes = bytes, .alignment = 1};
    APPEND(job, *parts, part);
    return part;
}

const struct value *mob_part_origin(const struct mob_record *container, const char *key)
{
    struct job *job = container->space->job;
    return get_record(job, get_record(job, container->origin, KEY_parts), key);
}

static int compare_places(const void *a, const void *b)
{
    const struct mob_part *x = *(struct mob_part *const *)a, *y = *(struct mob_part *const *)b;
    return (x->at > y->at) - (x->at < y->at);
}

static bool is_blank(const struct image *bytes)
{
    for (size_t i = 0; i < bytes->count; i++)
        if (bytes->octets[i])
            return false;
    return true;
}

// The mapper points all the lists of a discarded run-time block at one zero word.
static bool are_apart(mob_parts *filled, int64_t start)
{
    SORT(*filled, compare_places);
    int64_t end = start, gaps = 0;
    EACH (part, *filled) {
        bool shared = part_index && part->at == filled->items[part_index - 1]->at &&
                      is_blank(&part->bytes) && is_blank(&filled->items[part_index - 1]->bytes);
        if ((part->at < end && !shared) || (gaps += part->at - end) > GAP_LIMIT)
            return false;
        end = part->at + (int64_t)part->bytes.count;
    }
    return true;
}

static bool take_origins(const struct mob_writer *writer, const struct mob_record *container,
                         mob_parts *parts, int64_t start)
{
    struct job *job = writer->job;
    mob_parts filled = {0};
    EACH (part, *parts) {
        const struct value *origin =
            part->origin ? part->origin : mob_part_origin(container, part->key);
        int64_t size = part->bytes.count;
        part->at = get_number(job, origin, KEY_at, -1);
        part->stated_size = get_number(job, origin, KEY_stated_size, size);
        bool halves = !writer->form->in_halves || !size || (part->at % 2 == 0 && size % 2 == 0);
        if (part->moved || part->at < 0 || part->at > UINT32_MAX || !halves ||
            (!part->origin && get_number(job, origin, KEY_size, -1) != size))
            return false;
        if (size)
            APPEND(job, filled, part);
    }
    return are_apart(&filled, start);
}

bool mob_place(const struct mob_writer *writer, const struct mob_record *container,
               mob_parts *parts, int64_t start, struct image *whole)
{
    struct job *job = writer->job;
    bool kept = take_origins(writer, container, parts, start);
    int64_t end = start, word = writer->space->dialect->word;
    image_extend(job, whole, start * MOB_BYTE);
    EACH (part, *parts) {
        if (!kept) {
            image_extend(job, &part->bytes, round_up(image_bits(&part->bytes), word));
            part->stated_size = part->bytes.count;
            part->at = part->nowhere && !part->bytes.count ? 0 : round_up(end, part->alignment);
            end = part->bytes.count ? part->at + part->stated_size : end;
        }
        image_paste(job, whole, part->at * MOB_BYTE, &part->bytes);
    }
    return kept;
}
