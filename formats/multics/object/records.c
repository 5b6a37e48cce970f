#include "formats/multics/object/records.h"

#include "formats/multics/characters.h"
#include "formats/multics/object/old_records.h"

#include <string.h>

const char *const part_names[PART_COUNT] = {"text",   "definitions", "linkage",
                                            "static", "symbol",      "break_map"};

const char *const section_code_names[CLASS_COUNT] = {"*text",   "*link",   "*symbol", "*unused",
                                                     "*static", "*system", "*heap"};

bool lies_in_static(const struct parts *parts, int64_t word)
{
    const struct section *statics = parts->section[STATIC];
    return statics && parts->static_bias && word >= parts->static_bias &&
           WORDS(word - parts->static_bias) < statics->size;
}

int link_section_code(const char *name)
{
    size_t length = strcspn(name, "$");
    for (int code = 0; name[0] == '*' && code < CLASS_COUNT; code++)
        if (strlen(section_code_names[code]) == length &&
            !memcmp(section_code_names[code], name, length))
            return code;
    return -1;
}

enum link_type usual_link_type(const char *name)
{
    const char *dollar = strchr(name, '$');
    bool base = dollar && !dollar[1];
    if (link_section_code(name) >= 0)
        return base ? LINK_SELF_BASE : LINK_SELF_OFFSETNAME;
    return base ? LINK_REFNAME_BASE : LINK_REFNAME_OFFSETNAME;
}

// The name's first word, which holds its length and three characters.
int64_t home_slot(struct job *job, const char *name, int64_t table_size)
{
    struct image acc = encode_acc(job, name);
    return (int64_t)image_unit(&acc, 0) % table_size;
}

struct linkage_header usual_linkage_header(const struct parts *parts, int64_t definitions_at,
                                           int64_t length)
{
    const struct section *statics = parts->section[STATIC];
    int64_t static_length = statics ? round_up(statics->size, WORD) / WORD : 0;
    return (struct linkage_header){
        .def_offset = definitions_at,
        .link_begin = LINKAGE_HEADER_WORDS + (parts->static_bias ? round_up(static_length, 2) : 0),
        .linkage_length = length,
        .static_length = static_length,
    };
}

void make_old_linkage_header(const struct parts *parts, const struct section_place *places,
                             struct linkage_header *header)
{
    if (parts->around_definitions == LINKAGE) {
        header->pad = DEFINITIONS_IN_LINK;
        header->def_offset = places[LINKAGE].length;
        header->linkage_length += places[DEFINITIONS].length;
    }
    header->static_length = header->linkage_length;
}
