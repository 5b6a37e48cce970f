// NETDATA, which TSO's TRANSMIT and CMS's SENDFILE write: records cut into segments of up to 255
// octets. Control records describe all the files first, and then one stands before each file's
// data.
#include "formats/library/netdata.h"
#include "formats/ebcdic.h"
#include "readers/container/ibm/ibm.h"
#include "readers/container/ibm/records.h"

#include <string.h>

struct transmission {
    struct listing *listing;
    struct map files; // their data sets, by number
    size_t begun;     // how many have had data
    struct data_set *current;
    bool ended;
};

bool detect_netdata(struct bytes file)
{
    static const char first[] = "\xc9\xd5\xd4\xd9\xf0\xf1"; // INMR01
    return file.size >= SEGMENT_HEAD_SIZE + CONTROL_NAME_SIZE &&
           !memcmp(file.data + SEGMENT_HEAD_SIZE, first, CONTROL_NAME_SIZE);
}

static uint64_t number_in(struct bytes bytes, size_t at, size_t size)
{
    struct image image = image_of_bytes(bytes);
    return image_get(&image, at * 8, (size < 8 ? size : 8) * 8);
}

// The values of a control record's text unit; none if it lacks the key.
static record_list unit_values(struct job *job, struct bytes units, int64_t key, bool *present)
{
    record_list values = {0};
    for (size_t at = 0; at + text_unit_bits / 8 <= units.size;) {
        struct text_unit unit;
        decode_at(&text_unit_layout, units, at, &unit);
        at += text_unit_bits / 8;
        if (present)
            *present |= unit.key == key;
        for (; unit.count && at < units.size; unit.count--) {
            size_t size = number_in(units, at, VALUE_LENGTH_SIZE);
            at += VALUE_LENGTH_SIZE + size;
            if (unit.key == key && at <= units.size)
                APPEND(job, values, {units.data + at - size, size});
        }
    }
    return values;
}

// Several values are the qualifiers of a name.
static const char *unit_text(struct job *job, struct bytes units, int64_t key)
{
    record_list values = unit_values(job, units, key, NULL);
    struct buffer text = {.job = job};
    for (size_t i = 0; i < values.count; i++) {
        buffer_add_text(&text, i ? "." : "");
        add_ebcdic(&text, values.items[i]);
    }
    return buffer_text(&text);
}

// From the digits of the year and as many of the later parts as are known.
static const char *unit_date(struct job *job, struct bytes units, int64_t key)
{
    const char *digits = unit_text(job, units, key);
    size_t count = strspn(digits, "0123456789");
    if (count < strlen("yyyymmdd") || *digits == '0')
        return NULL;
    const char *day = format_text(job, "%.4s-%.2s-%.2s", digits, digits + 4, digits + 6);
    return count < strlen("yyyymmddhhmmss")
               ? day
               : format_text(job, "%sT%.2s:%.2s:%.2s", day, digits + 8, digits + 10, digits + 12);
}

static void read_sender(struct listing *listing, struct bytes units)
{
    struct job *job = listing->job;
    const char *date = unit_date(job, units, UNIT_TIME_SENT);
    add_listing_remark(listing, "sent by %s at %s%s%s", unit_text(job, units, UNIT_FROM_USER),
                       unit_text(job, units, UNIT_FROM_NODE), date ? ", " : "", date ? date : "");
}

// A library has a second description, of its unloaded form.
static void read_description(struct transmission *t, uint64_t number, struct bytes units)
{
    struct job *job = t->listing->job;
    if (map_find_number(&t->files, number))
        return;
    struct data_set *set = NEW(job, struct data_set);
    bool message = false;
    unit_values(job, units, UNIT_MESSAGE, &message);
    set->name = message ? "message" : "data";
    set->date = unit_date(job, units, UNIT_LAST_CHANGE);
    record_list format = unit_values(job, units, UNIT_RECORD_FORMAT, NULL);
    record_list length = unit_values(job, units, UNIT_RECORD_LENGTH, NULL);
    if (format.count)
        set->format = unpack_record_format(number_in(format.items[0], 0, 1));
    if (length.count)
        set->record_length = number_in(length.items[0], 0, length.items[0].size) & INT32_MAX;
    map_set_number(&t->files, number, set);
    const char *name = unit_text(job, units, UNIT_DATA_SET_NAME);
    if (*name)
        add_listing_remark(t->listing, "data set %s", name);
}

static void finish_file(struct transmission *t)
{
    const struct data_set *set = t->current;
    t->current = NULL;
    if (set && set->records.count && is_unload_header(set->records.items[0]))
        add_library(t->listing, "", &set->records);
    else if (set)
        add_data_set(t->listing, set);
}

static void read_control(struct transmission *t, struct bytes record)
{
    struct job *job = t->listing->job;
    if (record.size < CONTROL_NAME_SIZE)
        return;
    const char *name = trimmed_text(job, record.data, CONTROL_NAME_SIZE);
    struct bytes rest = {record.data + CONTROL_NAME_SIZE, record.size - CONTROL_NAME_SIZE};
    if (!strcmp(name, "INMR01") && !t->listing->remarks.count) {
        read_sender(t->listing, rest);
    } else if (!strcmp(name, "INMR02") && rest.size >= FILE_NUMBER_SIZE) {
        read_description(
            t, number_in(rest, 0, FILE_NUMBER_SIZE),
            (struct bytes){rest.data + FILE_NUMBER_SIZE, rest.size - FILE_NUMBER_SIZE});
    } else if (!strcmp(name, "INMR03")) {
        finish_file(t);
        read_description(t, ++t->begun, rest); // if there was no other
        t->current = map_find_number(&t->files, t->begun);
    }
    t->ended = !strcmp(name, "INMR06");
}

// Nothing marks where a segment begins, so all after a damaged one is lost.
static const char *read_segments(struct transmission *t, struct bytes file, size_t *at)
{
    struct job *job = t->listing->job;
    struct buffer record = {0};
    for (struct segment_head head; !t->ended; *at += head.length) {
        decode_at(&segment_head_layout, file, *at, &head);
        if (*at + SEGMENT_HEAD_SIZE > file.size || *at + head.length > file.size)
            return "the file is cut short";
        if (head.length < SEGMENT_HEAD_SIZE || head.first == (record.job != NULL))
            return "a segment is damaged";
        struct bytes data = {file.data + *at + SEGMENT_HEAD_SIZE, head.length - SEGMENT_HEAD_SIZE};
        if (!head.first || !head.last) {
            record.job = job;
            buffer_add(&record, data.data, data.size);
            data = record.size ? buffer_bytes(&record) : data;
        }
        if (!head.last)
            continue;
        record = (struct buffer){0};
        if (head.control)
            read_control(t, data);
        else if (!t->current)
            return "data come before any file";
        else
            APPEND(job, t->current->records, data);
    }
    return NULL;
}

void list_netdata(struct listing *listing, struct bytes file)
{
    struct transmission t = {listing, {.job = listing->job}};
    size_t at = 0;
    const char *fault = read_segments(&t, file, &at);
    if (fault)
        note_damage(listing, "byte 0x%zX: %s", at, fault);
    if (fault && t.current)
        t.current->damage = "is cut short";
    finish_file(&t);
    while (!fault && at < file.size && (!file.data[at] || file.data[at] == EBCDIC_BLANK))
        at++;
    if (!fault && at < file.size)
        add_listing_remark(listing, "%zu bytes after the end of the transmission are not read",
                           file.size - at);
}
