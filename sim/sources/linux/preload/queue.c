/* The thread's side of its lane, which lane.h describes. */
#include "sim/sources/linux/preload/preload.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

static _Thread_local struct {
    lane *shared;        /* or NULL */
    uint64_t connection; /* on which it was asked for */
    volatile bool busy;  /* a signal handler then keeps out */
} own __attribute__((tls_model("initial-exec")));

void queue_forget(void) {
    if (own.shared)
        munmap(own.shared, sizeof(lane));
    own.shared = NULL;
    own.connection = 0;
}

static void ask_for_lane(void) {
    const int saved = errno;
    queue_forget();
    const int fd = (int)link_request((link_call){.operation = LINK_LANE}, 0);
    own.connection = link_identity();
    if (fd >= 0) {
        void *memory = mmap(NULL, sizeof(lane), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
        own.shared = memory == MAP_FAILED ? NULL : memory;
        REAL(syscall)(SYS_close, fd);
    }
    errno = saved;
}

static lane *own_lane(void) {
    const uint64_t connection = link_identity();
    if (!connection)
        return NULL;
    if (connection != own.connection) {
        if (this_run()->under_valgrind || link_is_borrowed())
            return NULL;
        ask_for_lane();
    }
    return own.shared;
}

static bool push(lane *shared, link_call *call) {
    const lane_permit *permit = &shared->permits[call->file % LANE_PERMITS];
    if (!inlets_are_empty())
        return false;
    link_clock *clock = this_run()->clock;
    uint32_t head = shared->head;
    if (clock->ended || !(head & LANE_OPEN) || lane_count(head, shared->tail) >= LANE_ENTRIES ||
        permit->file != call->file || permit->command != call->command)
        return false;
    lane_entry *entry = lane_entry_at(shared, head);
    if (!memory_read(&entry->argument, call->address, _IOC_SIZE(call->command)) ||
        !lane_permits(permit, &entry->argument))
        return false;
    call->paid_until = atomic_fetch_add(&clock->now, permit->call_time) + permit->call_time;
    entry->paid_until = call->paid_until;
    entry->file = call->file;
    entry->command = call->command;
    entry->stack = call->stack;
    return call->paid_until < clock->due &&
           atomic_compare_exchange_strong(&shared->head, &head, head + LANE_STEP);
}

bool queue_call(link_call *call) {
    if (!lane_mails(call->operation) || own.busy)
        return false;
    own.busy = true;
    atomic_signal_fence(memory_order_seq_cst);
    lane *shared = own_lane();
    const bool queued =
        shared && call->operation == LINK_IOCTL && lane_takes(call->command) && push(shared, call);
    atomic_signal_fence(memory_order_seq_cst);
    own.busy = false;
    return queued;
}

/* ---- The mailbox ---- */

bool queue_post(const link_call *call, size_t send_size) {
    if (!own.shared || own.connection != link_identity())
        return false;
    lane_mailbox *box = &own.shared->mailbox;
    if (box->slot != LANE_WATCHED)
        return false;
    if (own.busy || !lane_mails(call->operation) || send_size > sizeof box->data ||
        !memory_read(box->data, call->address, send_size)) {
        /* This call may have no answer, and the next must not overtake it. */
        lane_settle(&box->slot, LANE_BY_SOCKET);
        return false;
    }
    box->call = *call;
    box->size = (uint32_t)send_size;
    atomic_store_explicit(&box->reply, LANE_WATCHED, memory_order_relaxed);
    return lane_settle(&box->slot, LANE_FILLED);
}

static uint64_t real_now(void) {
    return real_time(CLOCK_MONOTONIC);
}

bool queue_collect(link_full_answer *answer) {
    lane_mailbox *box = &own.shared->mailbox;
    if (!lane_spin(&box->reply, real_now))
        return false;
    memcpy(answer, &box->answer, LINK_ANSWER_SIZE(box->answer.head.size));
    return true;
}
