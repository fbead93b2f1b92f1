/* The thread that is making a call, and its memory. */
#ifndef PSIM_SOURCES_LINUX_CALLER_H
#define PSIM_SOURCES_LINUX_CALLER_H

#include "sim/sources/linux/lane.h"

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef struct {
    int socket;        /* -1 for a call that was queued, or reached a device's socket directly */
    pid_t process;     /* or 0 */
    lane_mailbox *box; /* where the answer is awaited, or NULL */
    link_call call;
    uint8_t copy[LINK_MAX_DATA]; /* of the memory at call.address */
    size_t copy_size;
    int new_fd;              /* -1, or a descriptor to hand over with the answer */
    uint64_t new_fd_address; /* 0: it is the result */
    link_full_answer answer; /* holds the latest short write */
} caller;

/* False if the connection has closed. */
bool caller_receive(caller *from, int socket, pid_t process);
/* The same for a call in a mailbox. */
void caller_collect(caller *from, int socket, pid_t process, lane_mailbox *box);
/* Sends `result`, which is minus errno for a failure, and closes our copy of `new_fd`. Returns
 * whether that went by the mailbox. */
bool caller_answer(caller *from, int64_t result);
void caller_wake(int socket, uint32_t sequence);

/* False for a bad address. At most LINK_MAX_DATA bytes. */
bool caller_read(caller *from, uint64_t address, void *bytes, size_t size);
/* It comes after all reads. A bad address turns the call's result into EFAULT by itself. */
void caller_write(caller *from, uint64_t address, const void *bytes, size_t size);

/* The same for what an ioctl's argument points at. */
#define CALLER_GET(from, object) caller_read(from, (from)->call.address, &(object), sizeof(object))
#define CALLER_PUT(from, object) caller_write(from, (from)->call.address, &(object), sizeof(object))

#endif
