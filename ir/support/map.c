// Open addressing with linear probing, at most three quarters full. Each slot has a tag, which is
// 32 bits of its key's hash, or 0 if it is free. The tags follow the slots in one block.
#include "ir/support/map.h"

#include <string.h>

union key {
    uint64_t number;
    const char *text;
};

struct map_slot {
    union key key;
    void *value;
};

enum { FIRST_ROOM = 8, SLOT_OCTETS = sizeof(struct map_slot) + sizeof(uint32_t) };

uint64_t hash_text(const char *text)
{
    uint64_t hash = 0xcbf29ce484222325; // FNV-1a
    for (; text && *text; text++)
        hash = (hash ^ (uint8_t)*text) * 0x100000001b3;
    return hash;
}

static uint32_t *tags_of(const struct map *map)
{
    return (uint32_t *)(map->slots + map->room);
}

static uint32_t tag_of(union key key, bool is_text)
{
    return (is_text ? hash_text(key.text) : key.number) * 0x9e3779b97f4a7c15 >> 32 | 1;
}

static size_t probe(const struct map *map, uint32_t tag, union key key, bool is_text)
{
    const uint32_t *tags = tags_of(map);
    for (size_t i = (uint64_t)tag * map->room >> 32;; i = (i + 1) & (map->room - 1)) {
        const union key *held = &map->slots[i].key;
        if (!tags[i] || (tags[i] == tag &&
                         (is_text ? !strcmp(held->text, key.text) : held->number == key.number)))
            return i;
    }
}

static void grow(struct map *map)
{
    struct map old = *map;
    size_t room = old.room ? old.room * 2 : FIRST_ROOM;
    map->slots = allocate(map->job, room, SLOT_OCTETS);
    map->room = room;
    for (size_t i = 0; i < old.room; i++) {
        uint32_t tag = tags_of(&old)[i];
        if (!tag)
            continue;
        size_t at = probe(map, tag, old.slots[i].key, false);
        tags_of(map)[at] = tag;
        map->slots[at] = old.slots[i];
    }
    map_clear(&old);
}

void map_clear(struct map *map)
{
    give_back(map->slots, map->room * SLOT_OCTETS);
    *map = (struct map){.job = map->job};
}

static void *find(const struct map *map, union key key, bool is_text)
{
    return map->count ? map->slots[probe(map, tag_of(key, is_text), key, is_text)].value : NULL;
}

static void set(struct map *map, union key key, bool is_text, void *value)
{
    if (map->count * 4 >= map->room * 3)
        grow(map);
    uint32_t tag = tag_of(key, is_text);
    size_t at = probe(map, tag, key, is_text);
    map->count += !tags_of(map)[at];
    tags_of(map)[at] = tag;
    map->slots[at] = (struct map_slot){key, value};
}

void *map_find_text(const struct map *map, const char *key)
{
    return find(map, (union key){.text = key ? key : ""}, true);
}

void map_set_text(struct map *map, const char *key, void *value)
{
    set(map, (union key){.text = key ? key : ""}, true, value);
}

void *map_find_number(const struct map *map, uint64_t key)
{
    return find(map, (union key){key}, false);
}

void map_set_number(struct map *map, uint64_t key, void *value)
{
    set(map, (union key){key}, false, value);
}

void *map_find_pointer(const struct map *map, const void *key)
{
    return map_find_number(map, (uintptr_t)key);
}

void map_set_pointer(struct map *map, const void *key, void *value)
{
    map_set_number(map, (uintptr_t)key, value);
}
