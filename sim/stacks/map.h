/* A hash table from numbers to pointers. */
#ifndef PSIM_STACKS_MAP_H
#define PSIM_STACKS_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t key;
    void *value; /* NULL in a free slot */
} psim_map_slot;

/* All zero is an empty one. */
typedef struct {
    psim_map_slot *slots;
    size_t count, capacity;
} psim_map;

/* Adds a word to a key. Different sequences may be taken to give different keys. */
static inline uint64_t psim_mix(uint64_t key, uint64_t word) {
    key = (key ^ word) * UINT64_C(0x9E3779B97F4A7C15) + 1;
    return key ^ key >> 29;
}

uint64_t psim_text_key(const char *text);

/* NULL if it is not there. */
void *psim_map_get(const psim_map *map, uint64_t key);
/* For a key that is not there, and a value that is not NULL. False when out of memory. */
bool psim_map_put(psim_map *map, uint64_t key, void *value);
/* `release`, unless NULL, gets each value. */
void psim_map_free(psim_map *map, void (*release)(void *value));

#endif
