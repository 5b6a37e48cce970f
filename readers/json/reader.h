// What the files of the JSON reader share.
#ifndef READERS_JSON_READER_H
#define READERS_JSON_READER_H

#include "ir/schema.h"
#include "ir/spell/path.h"

#include <jansson.h>

struct json_reader {
    struct job *job;
    struct module *module;
    // What the document left for `settle` to work out.
    struct map unplaced;         // sections without an address, and members without an offset
    struct map stated_addend;    // relocations that have one
    LIST(struct type *) records; // with a member that is unplaced
};

// scalars.c. Each fails, with the path, if the JSON is of another shape.
_Noreturn void wrong_shape(const struct json_reader *r, const struct path *path, const json_t *json,
                           const char *wanted);
const char *read_text(const struct json_reader *r, const struct path *path, const json_t *json);
int64_t read_number(const struct json_reader *r, const struct path *path, const json_t *json);
bool read_flag(const struct json_reader *r, const struct path *path, const json_t *json);
unsigned read_choice(const struct json_reader *r, const struct path *path, const json_t *json,
                     const char *const *choices);
const struct expr *read_expr(const struct json_reader *r, const struct path *path,
                             const json_t *json);
struct image read_image(const struct json_reader *r, const struct path *path, const json_t *json);
struct value *read_values(const struct json_reader *r, const struct path *path, json_t *json);

// settle.c
void settle_addresses(struct json_reader *r);
void settle_members(struct json_reader *r);
void settle_addends(struct json_reader *r);

#endif
