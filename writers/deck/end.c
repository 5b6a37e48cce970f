// Punches an END card: the entry point, a late length, and who made the module.
#include "formats/deck/dates.h"
#include "formats/deck/keys.h"
#include "ir/support/text.h"
#include "writers/deck/writer.h"

static bool goes_by_name(const struct punch *punch)
{
    const struct expr *entry = punch->share->entry;
    if (!get_flag(punch->job, punch->end_plan, KEY_by_name) || entry->n[0])
        return false;
    struct bytes name = ebcdic_encode(punch->job, entry->name);
    return name.size && name.size <= NAME_SIZE && name.data[0] > EBCDIC_BLANK;
}

void build_entry(struct punch *punch)
{
    const struct expr *entry = punch->share->entry;
    punch->job->subject = "entry point";
    if (!entry)
        return;
    if (entry->op == EXPR_AT)
        punch->entry = section_item(punch, entry->section);
    else if (entry->op == EXPR_SYMBOL && goes_by_name(punch))
        return;
    else if (entry->op == EXPR_SYMBOL)
        punch->entry = reference_item(punch, entry->name, punch->end_plan);
    if (!punch->entry)
        fail(punch->job, "a deck cannot begin at %s", expr_text(punch->job, entry));
    punch->entry_address =
        assembled_address(&punch->entry->item) + in_octets(punch->job, entry->n[0], "offset");
    if (punch->entry_address < 0 || punch->entry_address >= ADDRESS_LIMIT)
        fail(punch->job, "its address does not fit a deck's 24 bits");
}

// A reader gives the length to a section whose own is 0, so no other may take it.
bool defer_length(struct punch *punch)
{
    struct job *job = punch->job;
    struct external *owner =
        map_find_number(&punch->by_id, get_number(job, punch->end_plan, KEY_length_of, 0));
    if (owner && esd_role(owner->item.type) != ROLE_SECTION)
        return false;
    punch->late_length =
        owner ? owner->item.length : get_number(job, punch->end_plan, KEY_length, -1);
    EACH (external, punch->externals) {
        if (external == owner || (owner && owner->contents.count))
            break;
        if (esd_role(external->item.type) == ROLE_SECTION && !external->item.length &&
            punch->late_length > 0)
            return false;
    }
    if (owner)
        owner->item.length = 0;
    return true;
}

// Provenance may come from anywhere, and is not worth a failure.
static void put_clipped(struct job *job, uint8_t *field, size_t size, const char *text)
{
    const char *end = text = text ? text : "";
    for (size_t i = 0; i < size && *end; i++)
        next_character(&end);
    const char *kept = copy_text(job, text, end - text);
    if (*end)
        warn(job, "the END card has room only for \"%s\" of \"%s\"", kept, text);
    put_text(job, field, size, kept, "an END card");
}

static const char *julian_date(struct job *job, const char *iso)
{
    const char *digits = iso ? day_digits(job, iso) : "";
    if (!digits)
        warn(job, "an END card cannot hold the date %s", iso);
    return digits;
}

static void put_identification(struct job *job, const struct share *share, uint8_t *at)
{
    const struct unit *unit = share->unit;
    const struct provenance *provenance =
        unit->provenance.translator ? &unit->provenance : &share->model->provenance;
    const char *second = get_text(job, unit->attributes, KEY_second_idr, NULL);
    const char *text = second ? second : get_text(job, unit->attributes, KEY_end_text, "");
    if (!provenance->translator) {
        put_clipped(job, at, END_TEXT_SIZE, text);
        return;
    }
    uint8_t *version = at + 1 + IDR_TRANSLATOR_SIZE, *date = version + IDR_VERSION_SIZE;
    put_clipped(job, at, 1, second ? "2" : "1");
    put_clipped(job, at + 1, IDR_TRANSLATOR_SIZE, provenance->translator);
    put_clipped(job, version, IDR_VERSION_SIZE, provenance->version);
    put_clipped(job, date, IDR_DATE_SIZE, julian_date(job, provenance->date));
    put_clipped(job, at + 1 + IDR_SIZE, END_TEXT_SIZE - 1 - IDR_SIZE, text);
}

void punch_end(struct punch *punch)
{
    struct job *job = punch->job;
    const struct expr *entry = punch->share->entry;
    struct image card = start_card(punch);
    struct card_head head = blank_head(CARD_END);
    if (punch->entry) {
        head.id = punch->entry->id;
        if (entry->n[0] || !get_flag(job, punch->end_plan, KEY_blank_address))
            head.address = punch->entry_address;
    } else if (entry) {
        put_text(job, card.octets + END_NAME_AT, NAME_SIZE, entry->name, "an entry's name");
    }
    if (punch->planned && punch->late_length >= 0)
        put_end_length(job, &card, END_LENGTH_AT * BYTE,
                       &(struct end_length){0, punch->late_length});
    put_identification(job, punch->share, card.octets + END_TEXT_AT);
    finish_card(punch, &card, &head, punch->end_plan);
}
