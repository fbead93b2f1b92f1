/* The stacks of one run and their texts, each kept once. */
#ifndef PSIM_STACKS_BOOK_H
#define PSIM_STACKS_BOOK_H

#include "sim/stacks/map.h"
#include "sim/stacks/own_code.h"

#include <limits.h>

typedef struct {
    char folder[PATH_MAX]; /* the working directory */
    psim_map texts, paths;
    psim_map by_calls, by_number;
} psim_book;

void psim_book_open(psim_book *book);
void psim_book_close(psim_book *book);

/* A copy that lasts as long as the book; equal texts share one. "" when out of memory. */
const char *psim_book_text(psim_book *book, const char *text);
/* The same for a file's name, made plain. A relative one starts from `base`, unless that is NULL.
 */
const char *psim_book_path(psim_book *book, const char *base, const char *path);

/* What to show of a chain, with the working directory cut from its paths. NULL for an empty one. */
const psim_stack *psim_book_stack(psim_book *book, const psim_chain *chain);
const psim_stack *psim_book_numbered(const psim_book *book, uint32_t number);

#endif
