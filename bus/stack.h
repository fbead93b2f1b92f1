/* The calls in a driver's source that led to an edge. */
#ifndef PSIM_BUS_STACK_H
#define PSIM_BUS_STACK_H

#include <stdint.h>

enum { PSIM_MAX_CALLS = 5 };

typedef struct {
    const char *file;
    const char *function; /* "" if unknown */
    unsigned line;
    unsigned left_out; /* calls of the user's between the one before and this one */
} psim_call;

/* It never changes, and lasts as long as its board. */
typedef struct {
    uint32_t number; /* counted from 1; equal stacks share it */
    unsigned count;
    psim_call calls[PSIM_MAX_CALLS]; /* the innermost first */
} psim_stack;

#endif
