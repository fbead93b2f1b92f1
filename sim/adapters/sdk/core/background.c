/* Transfers by interrupt or DMA, and the waiting during which they go on. */
#include "sim/adapters/sdk/core/core.h"

#include <stdlib.h>

static sdk_transfer *queues[2]; /* by is_i2c; the first of each is on the wires */
static sdk_transfer *finished;  /* whose interrupts are still to come */
static sdk_transfer *discarded;
static bool masked, interrupting, moving;

static void append(sdk_transfer **list, sdk_transfer *transfer) {
    while (*list)
        list = &(*list)->next;
    transfer->next = NULL;
    *list = transfer;
}

static void take_out(sdk_transfer **list, const sdk_transfer *transfer) {
    while (*list && *list != transfer)
        list = &(*list)->next;
    if (*list)
        *list = transfer->next;
}

bool psim_sdk_is_busy(bool i2c) {
    return queues[i2c];
}

static void on_spin(void) {
    psim_sdk_idle(SDK_NEVER);
}

static void watch(void) {
    psim_sdk_watch_spin(queues[0] || queues[1] ? on_spin : NULL);
}

/* ---- Interrupts ---- */

bool psim_sdk_in_interrupt(void) {
    return interrupting || moving;
}

static bool interrupt(void) {
    if (!finished || masked || interrupting)
        return false;
    interrupting = true;
    while (finished) {
        sdk_transfer *transfer = finished;
        finished = transfer->next;
        transfer->interrupt(transfer);
    }
    interrupting = false;
    return true;
}

bool psim_sdk_mask(bool mask) {
    const bool before = masked;
    masked = mask;
    psim_sdk_poll();
    return before;
}

/* ---- Moving on ---- */

/* It may make calls, which must not come back here. */
static void tell(void (*hook)(sdk_transfer *), sdk_transfer *transfer) {
    const bool before = moving;
    moving = true;
    if (hook)
        hook(transfer);
    moving = before;
}

static void take_turn(sdk_transfer *transfer) {
    if (!transfer || transfer->due)
        return;
    tell(transfer->starting, transfer);
    if (!transfer->is_i2c && psim_sdk_words(transfer)) {
        psim_sdk_use_stack(transfer->stack);
        psim_sdk_signal(transfer, PSIM_MCU_MORE);
        psim_sdk_use_stack(0);
    }
    transfer->due =
        psim_sdk_clock() + (psim_sdk_words(transfer) ? psim_sdk_word_time(transfer) : 0);
}

/* Sends the words that have passed by `limit`. Returns whether the transfer has finished. */
static bool move(sdk_transfer **queue, uint64_t limit) {
    sdk_transfer *transfer = *queue;
    take_turn(transfer);
    if (!transfer || limit < transfer->due)
        return false;
    const uint64_t each = psim_sdk_word_time(transfer);
    const size_t before = transfer->done;
    psim_sdk_use_stack(transfer->stack);
    psim_sdk_push(transfer, (size_t)((limit - transfer->due) / each + 1));
    psim_sdk_use_stack(0);
    transfer->due += (transfer->done - before) * each;
    if (transfer->outcome == SDK_RUNNING)
        return false;
    *queue = transfer->next;
    if (transfer->interrupt)
        append(&finished, transfer);
    tell(transfer->ended, transfer);
    return true;
}

static bool move_all(uint64_t limit) {
    psim_sdk_enter();
    bool ended = interrupt();
    for (size_t bus = 0; bus < SDK_COUNT(queues) && !ended; bus++)
        ended = move(&queues[bus], limit);
    interrupt();
    for (size_t bus = 0; bus < SDK_COUNT(queues); bus++)
        take_turn(queues[bus]);
    watch();
    psim_sdk_leave();
    return ended;
}

static bool has_work(void) {
    return !moving && (queues[0] || queues[1] || finished);
}

void psim_sdk_discard(sdk_transfer *transfer) {
    transfer->next = discarded;
    discarded = transfer;
}

void psim_sdk_start(sdk_transfer *transfer) {
    psim_sdk_enter();
    while (discarded && !psim_sdk_in_interrupt()) {
        sdk_transfer *old = discarded;
        discarded = old->next;
        free(old);
    }
    psim_sdk_prepare(transfer);
    transfer->stack = psim_sdk_stack();
    take_out(&finished, transfer); /* begun again before its interrupt came */
    append(&queues[transfer->is_i2c], transfer);
    take_turn(queues[transfer->is_i2c]);
    watch();
    psim_sdk_leave();
}

void psim_sdk_abort(sdk_transfer *transfer) {
    psim_sdk_enter();
    take_out(&queues[transfer->is_i2c], transfer);
    take_out(&finished, transfer);
    if (transfer->outcome == SDK_RUNNING && transfer->due)
        psim_sdk_let_go(transfer);
    transfer->outcome = SDK_IDLE;
    watch();
    psim_sdk_leave();
}

/* A processor goes on after main(), and so does its DMA. A stream that an interrupt would keep
 * going for ever stops here. */
__attribute__((destructor)) static void finish_at_exit(void) {
    enum { MOST_TRANSFERS = 64 };
    for (int i = 0; i < MOST_TRANSFERS && (queues[0] || queues[1]); i++)
        move_all(SDK_NEVER);
    psim_sdk_watch_spin(NULL);
}

/* ---- Waiting ---- */

void psim_sdk_poll(void) {
    if (has_work())
        move_all(psim_sdk_clock());
}

uint64_t psim_sdk_now(void) {
    psim_sdk_poll();
    return psim_sdk_clock();
}

void psim_sdk_idle(uint64_t deadline) {
    if (has_work() && move_all(deadline))
        return;
    const uint64_t now = psim_sdk_clock();
    if (now < deadline)
        psim_sdk_sleep(deadline - now);
}

void psim_sdk_wait_until(uint64_t deadline) {
    while (psim_sdk_clock() < deadline)
        psim_sdk_idle(deadline);
}

/* Without a look at the clock if it can, which would lengthen a short delay. */
void psim_sdk_delay(uint64_t duration) {
    if (has_work() || duration > SDK_S)
        psim_sdk_wait_until(psim_sdk_clock() + sdk_least(duration, SDK_NEVER / 2));
    else
        psim_sdk_sleep(duration);
}
