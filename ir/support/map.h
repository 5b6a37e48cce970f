// Hash maps to pointers, in a job's arena. Start one with `struct map m = {.job = job}`.
//
// One map takes one kind of key: text (not copied), numbers, or pointers. A missing key gives
// NULL. There is no iteration, so no output can depend on the order of a map.
#ifndef IR_SUPPORT_MAP_H
#define IR_SUPPORT_MAP_H

#include "ir/support/job.h"

struct map {
    struct job *job;
    struct map_slot *slots;
    size_t count, room;
};

void *map_find_text(const struct map *map, const char *key);
void map_set_text(struct map *map, const char *key, void *value);

void *map_find_number(const struct map *map, uint64_t key);
void map_set_number(struct map *map, uint64_t key, void *value);

void *map_find_pointer(const struct map *map, const void *key);
void map_set_pointer(struct map *map, const void *key, void *value);

// Empties the map, and gives its memory back.
void map_clear(struct map *map);

// NULL has the hash of the empty text.
uint64_t hash_text(const char *text);

#endif
