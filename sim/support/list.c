#include "sim/support/list.h"

#include <stdlib.h>
#include <string.h>

void *psim_list_reserve(void *items, size_t count, size_t *capacity, size_t item_size,
                        size_t more) {
    char *first = NULL;
    memcpy(&first, items, sizeof first);
    if (*capacity - count < more) {
        size_t larger = *capacity ? 2 * *capacity : 8;
        larger = larger < count + more ? count + more : larger;
        char *grown = realloc(first, larger * item_size);
        if (!grown)
            return NULL;
        first = grown;
        memcpy(items, &first, sizeof first);
        *capacity = larger;
    }
    return first + count * item_size;
}

void *psim_list_push(void *items, size_t *count, size_t *capacity, size_t item_size) {
    void *item = psim_list_reserve(items, *count, capacity, item_size, 1);
    *count += item != NULL;
    return item ? memset(item, 0, item_size) : NULL;
}

bool psim_strings_add(psim_strings *strings, const char *text) {
    char *copy = strdup(text);
    char **place = copy ? PSIM_PUSH(*strings) : NULL;
    if (place)
        *place = copy;
    else
        free(copy);
    return place != NULL;
}

long psim_strings_intern(psim_strings *strings, const char *text) {
    for (size_t i = strings->count; i-- > 0;)
        if (strcmp(strings->items[i], text) == 0)
            return (long)i;
    return psim_strings_add(strings, text) ? (long)strings->count - 1 : -1;
}

void psim_strings_free(psim_strings *strings) {
    for (size_t i = 0; i < strings->count; i++)
        free(strings->items[i]);
    free(strings->items);
    *strings = (psim_strings){0};
}
