/* Writes a file whose head is known only after its body.
 *
 * Where the stream is an empty file that can be read back, the body goes straight into it, after
 * room for a guess at the head, and is moved only if the guess was wrong. For any other stream it
 * waits in a file without a name. */
#ifndef PSIM_OUTPUTS_SPOOL_H
#define PSIM_OUTPUTS_SPOOL_H

#include "sim/support/problem.h"

#include <stdio.h>
#include <sys/types.h>

typedef struct {
    FILE *stream; /* the rest starts as 0 */
    enum { PSIM_SPOOL_EMPTY, PSIM_SPOOL_IN_PLACE, PSIM_SPOOL_ASIDE } state;
    int aside;
    off_t room, size; /* for the head; of the body so far */
    int failure;      /* the errno of the first thing that went wrong, but for writes to `stream` */
} psim_spool;

/* Once, before the first psim_spool_add(), if there is any. */
void psim_spool_begin(psim_spool *spool, size_t likely_head_size);
void psim_spool_add(psim_spool *spool, const char *bytes, size_t size);
/* Completes the stream, and leaves it at its end. `head` is NULL if memory ran out. `last` is the
 * end of the body, and its `capacity` is then used for copying. */
bool psim_spool_finish(psim_spool *spool, const char *head, size_t head_size, char *last,
                       size_t last_size, size_t capacity, psim_problem *problem);

#endif
