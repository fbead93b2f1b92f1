#include "sim/stacks/map.h"

#include <stdlib.h>

uint64_t psim_text_key(const char *text) {
    uint64_t key = 0;
    for (; *text; text++)
        key = psim_mix(key, (unsigned char)*text);
    return key;
}

static psim_map_slot *slot_for(const psim_map *map, uint64_t key) {
    for (uint64_t at = psim_mix(0, key);; at++) {
        psim_map_slot *slot = &map->slots[at & (map->capacity - 1)];
        if (!slot->value || slot->key == key)
            return slot;
    }
}

void *psim_map_get(const psim_map *map, uint64_t key) {
    return map->count ? slot_for(map, key)->value : NULL;
}

static bool grow(psim_map *map) {
    psim_map larger = {NULL, map->count, map->capacity ? 2 * map->capacity : 64};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].value)
            *slot_for(&larger, map->slots[i].key) = map->slots[i];
    free(map->slots);
    *map = larger;
    return true;
}

bool psim_map_put(psim_map *map, uint64_t key, void *value) {
    if (2 * map->count >= map->capacity && !grow(map))
        return false;
    *slot_for(map, key) = (psim_map_slot){key, value};
    map->count++;
    return true;
}

void psim_map_free(psim_map *map, void (*release)(void *value)) {
    for (size_t i = 0; release && i < map->capacity; i++)
        if (map->slots[i].value)
            release(map->slots[i].value);
    free(map->slots);
    *map = (psim_map){0};
}
