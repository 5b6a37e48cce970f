// Open addressing with linear probing, at most half full.
#include "ir/support/map.h"

#include <string.h>

struct map_slot {
    uint64_t number; // the key, or the hash of its text
    const char *text;
    void *value;
    bool used;
};

uint64_t hash_text(const char *text)
{
    uint64_t hash = 0xcbf29ce484222325; // FNV-1a
    for (; text && *text; text++)
        hash = (hash ^ (uint8_t)*text) * 0x100000001b3;
    return hash;
}

static struct map_slot *probe(const struct map *map, uint64_t number, const char *text)
{
    for (size_t i = number * 0x9e3779b97f4a7c15 >> 32;; i++) {
        struct map_slot *slot = &map->slots[i & (map->room - 1)];
        if (!slot->used || (slot->number == number && (!text || !strcmp(slot->text, text))))
            return slot;
    }
}

static void grow(struct map *map)
{
    struct map old = *map;
    size_t room = old.room ? old.room * 4 : 16;
    map->slots = allocate(map->job, room, sizeof *map->slots);
    map->room = room;
    for (size_t i = 0; i < old.room; i++)
        if (old.slots[i].used)
            *probe(map, old.slots[i].number, old.slots[i].text) = old.slots[i];
}

static void *find(const struct map *map, uint64_t number, const char *text)
{
    return map->count ? probe(map, number, text)->value : NULL;
}

static void set(struct map *map, uint64_t number, const char *text, void *value)
{
    if (map->count * 2 >= map->room)
        grow(map);
    struct map_slot *slot = probe(map, number, text);
    map->count += !slot->used;
    *slot = (struct map_slot){number, text, value, true};
}

void *map_find_text(const struct map *map, const char *key)
{
    return find(map, hash_text(key), key);
}

void map_set_text(struct map *map, const char *key, void *value)
{
    set(map, hash_text(key), key, value);
}

void *map_find_number(const struct map *map, uint64_t key)
{
    return find(map, key, NULL);
}

void map_set_number(struct map *map, uint64_t key, void *value)
{
    set(map, key, NULL, value);
}

void *map_find_pointer(const struct map *map, const void *key)
{
    return find(map, (uintptr_t)key, NULL);
}

void map_set_pointer(struct map *map, const void *key, void *value)
{
    set(map, (uintptr_t)key, NULL, value);
}
