/* The program can write anything to a lane at any time, so each value is read once, and checked. */
#include "sim/sources/linux/queue.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* The seals keep the program from taking the memory away under us. */
int queue_create(queue *own) {
    const int fd = memfd_create("panelsim-lane", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (fd < 0)
        return -1;
    void *memory = MAP_FAILED;
    if (ftruncate(fd, sizeof(lane)) == 0 && fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK) == 0)
        memory = mmap(NULL, sizeof(lane), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (memory == MAP_FAILED) {
        close(fd);
        return -1;
    }
    own->shared = memory;
    return fd;
}

void queue_destroy(queue *own) {
    if (own->shared)
        munmap(own->shared, sizeof(lane));
    *own = (queue){0};
}

void queue_open(queue *own) {
    atomic_store_explicit(&own->shared->head, own->tail | LANE_OPEN, memory_order_release);
}

static uint32_t count_to(const queue *own, uint32_t head) {
    const uint32_t count = lane_count(head, own->tail);
    return count <= LANE_ENTRIES ? count : 0;
}

uint32_t queue_shut(queue *own) {
    return count_to(own, atomic_fetch_and(&own->shared->head, ~(uint32_t)LANE_OPEN));
}

uint32_t queue_count(const queue *own) {
    return count_to(own, own->shared->head);
}

bool queue_pop(queue *own, caller *from) {
    const volatile lane_entry *entry = lane_entry_at(own->shared, own->tail);
    own->tail += LANE_STEP;
    from->call.paid_until = entry->paid_until;
    from->call.file = entry->file;
    from->call.command = entry->command;
    from->call.stack = entry->stack;
    memcpy(from->copy, (const void *)&entry->argument, sizeof entry->argument);
    from->copy_size = sizeof entry->argument;
    return lane_takes(from->call.command);
}

void queue_give_back(queue *own) {
    atomic_store_explicit(&own->shared->tail, own->tail, memory_order_release);
}
