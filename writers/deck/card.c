// What all object cards have alike.
#include "formats/deck/keys.h"
#include "writers/deck/writer.h"

#include <string.h>

struct image start_card(struct punch *punch)
{
    uint8_t *card = buffer_extend(&punch->cards, CARD_SIZE);
    memset(card, EBCDIC_BLANK, CARD_SIZE);
    return image_of_bytes((struct bytes){card, CARD_SIZE});
}

void finish_card(struct punch *punch, struct image *card, const struct card_head *head,
                 const struct value *plan)
{
    struct job *job = punch->job;
    put_card_head(job, card, 0, head);
    if (get_value(plan, KEY_filler))
        put_filler(card->octets, get_octets(job, plan, KEY_filler));
    const char *sequence = get_text(job, plan, KEY_sequence, NULL);
    if (sequence)
        put_text(job, punch->sequence, SEQUENCE_SIZE, sequence, "a sequence field");
    memcpy(card->octets + SEQUENCE_AT, punch->sequence, SEQUENCE_SIZE);
    next_sequence(punch->sequence);
}

int64_t planned_count(const struct punch *punch, const struct value *plan)
{
    int64_t count = get_number(punch->job, plan, KEY_count, PAYLOAD_SIZE);
    return count >= 0 && count <= PAYLOAD_SIZE ? count : -1;
}

void put_text(struct job *job, uint8_t *field, size_t size, const char *text, const char *what)
{
    struct bytes octets = ebcdic_encode(job, text);
    if (octets.size > size)
        fail(job, "\"%s\" is too long for %s, which has %zu columns", text, what, size);
    memset(field, EBCDIC_BLANK, size);
    if (octets.size)
        memcpy(field, octets.data, octets.size);
}
