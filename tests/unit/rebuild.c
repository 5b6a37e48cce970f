// No real file fails its round trip, so these tests change the model behind the reader's back.
#include "convert/store/rebuild.h"
#include "tests/unit/test.h"

#include <string.h>

static struct input native_input(struct job *job, const char *json, const char *encoding)
{
    struct module *typed =
        read_json(job, (struct bytes){(const uint8_t *)json, strlen(json)}, NULL);
    struct bytes bytes =
        find_format(typed->format)->write(typed, &(struct write_options){.encoding = encoding});
    return load_bytes(job, "test", bytes, NULL);
}

static const char multics[] =
    "{\"objlift\": 1, \"machine\": \"multics\", \"format\": \"multics\", \"name\": \"m\","
    " \"sections\": [{\"name\": \"text\", \"kind\": \"code\", \"contents\": \"1 2 3 4\"}],"
    " \"symbols\": [{\"name\": \"x\", \"kind\": \"object\", \"section\": \"text\"}]}";

TEST(a_difference_is_placed_in_words_whatever_the_host_encoding)
{
    const char *const encodings[] = {"packed", "16-bit", "octal"};
    for (size_t i = 0; i < COUNT(encodings); i++) {
        struct input input = native_input(job, multics, encodings[i]);
        ASSERT_TEXT(round_trip(&input, NULL).difference, NULL);
        struct section *text = find_section(input.module, "text");
        text->contents = image_copy(job, &text->contents);
        text->contents.words[3] = 5;
        struct round_trip trip = round_trip(&input, NULL);
        ASSERT_TEXT(trip.difference, "text section at word 0o0: word 0o3 was 000000000004, and is "
                                     "rebuilt as 000000000005");
        ASSERT_NUMBER(trip.offset, 3 * 36);
    }
}

TEST(a_difference_in_a_record_names_its_field)
{
    struct input input = native_input(job, multics, NULL);
    input.module->symbols.items[1]->offset = 36;
    struct round_trip trip = round_trip(&input, NULL);
    ASSERT_TEXT(trip.structure, "definition");
    REQUIRE(strstr(trip.difference, ", field value: word 0o"));
}

TEST(a_difference_in_the_host_encoding_alone_is_called_so)
{
    struct input input = native_input(job, multics, "packed");
    set_text(job, &input.module->origin, "encoding", "16-bit");
    ASSERT_TEXT(round_trip(&input, NULL).difference,
                "octet 4 of the file: the words are the same, but not their host encoding");
}
