/* Arrays that grow. */
#ifndef PSIM_SUPPORT_LIST_H
#define PSIM_SUPPORT_LIST_H

#include <stdbool.h>
#include <stddef.h>

/* All zero is an empty list; free(list.items) ends it. */
#define PSIM_LIST(type)         \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }

/* Appends a zeroed item and points to it; NULL when out of memory. */
#define PSIM_PUSH(list) \
    psim_list_push(&(list).items, &(list).count, &(list).capacity, sizeof *(list).items)
void *psim_list_push(void *items, size_t *count, size_t *capacity, size_t item_size);
/* Points to room for `more` items after the last, which the caller fills and counts; NULL when out
 * of memory. */
#define PSIM_RESERVE(list, more) \
    psim_list_reserve(&(list).items, (list).count, &(list).capacity, sizeof *(list).items, more)
void *psim_list_reserve(void *items, size_t count, size_t *capacity, size_t item_size, size_t more);

/* Texts that a user gave, and that someone else owns. */
typedef struct {
    const char *label; /* where they were given, for messages */
    const char *const *items;
    size_t count;
} psim_texts;

typedef PSIM_LIST(char *) psim_strings;
/* Appends a copy of `text`. */
bool psim_strings_add(psim_strings *strings, const char *text);
/* The index of `text`, which is added if it is new; -1 when out of memory. */
long psim_strings_intern(psim_strings *strings, const char *text);
void psim_strings_free(psim_strings *strings);

#endif
