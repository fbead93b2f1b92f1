/* The server's side of the lanes that lane.h describes. */
#ifndef PSIM_SOURCES_LINUX_QUEUE_H
#define PSIM_SOURCES_LINUX_QUEUE_H

#include "sim/sources/linux/caller.h"
#include "sim/sources/linux/lane.h"

/* One for each connection. */
typedef struct {
    lane *shared; /* NULL until the thread asks for it */
    uint32_t tail;
} queue;

/* Returns a descriptor for the thread to map, or -1 with errno. */
int queue_create(queue *own);
void queue_destroy(queue *own);

void queue_open(queue *own);
/* Both return how many entries wait. A count that cannot be is taken for none. */
uint32_t queue_shut(queue *own);
uint32_t queue_count(const queue *own);
/* Makes the next entry the call of `from`. False if it is none that may be queued. */
bool queue_pop(queue *own, caller *from);
/* Lets the thread use again the entries that were popped. */
void queue_give_back(queue *own);

#endif
