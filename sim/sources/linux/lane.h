/* A thread's lane: memory that it shares with the server, in which it queues GPIO writes,
 * and which has a mailbox for its other short calls.
 *
 * A write needs no answer if it cannot fail, takes a known time and sends the program no event. The
 * thread then adds that time to the clock itself, and notes in the entry when the write acts.
 *
 * At most one lane is open. The server shuts and empties it before it serves any other call, and
 * then opens the caller's, so all calls keep their order. A thread whose lane is shut or full makes
 * an ordinary call. An entry counts from the instant at which `head` takes it in, so a thread may
 * be stopped or killed anywhere. */
#ifndef PSIM_SOURCES_LINUX_LANE_H
#define PSIM_SOURCES_LINUX_LANE_H

#include "panelsim_mcu.h"
#include "sim/sources/linux/protocol.h"

#include <linux/gpio.h>
#include <stdalign.h>

enum { LANE_ENTRIES = 2048, LANE_PERMITS = 128, LANE_CACHE_LINE = 64 };

typedef union {
    struct gpiohandle_data first_abi;
    struct gpio_v2_line_values second_abi;
    psim_mcu_pins pins;
    link_register action;
} lane_argument;

/* An ioctl. The fields are those of a link_call. */
typedef struct {
    uint64_t paid_until;
    uint32_t file, command, stack;
    lane_argument argument;
} lane_entry;

/* The one ioctl that may be queued for a file. */
typedef struct {
    uint32_t file, command;
    uint64_t call_time;
    uint64_t lines;    /* those that it may name */
    uint64_t writable; /* a request's outputs; a chip's lines that are in no request */
} lane_permit;

/* While both sides have a core, neither need sleep for a call and its answer. Each waits on a word
 * for a moment, and then sets it to LANE_BY_SOCKET, which the other must then use. */
enum { LANE_BY_SOCKET, LANE_WATCHED, LANE_FILLED };
typedef struct {
    _Atomic uint32_t slot; /* the server watches it for a call */
    uint32_t size;
    link_call call;
    uint8_t data[LINK_SHORT_DATA];
    alignas(LANE_CACHE_LINE) _Atomic uint32_t reply; /* the thread watches it for the answer */
    link_full_answer answer;
} lane_mailbox;

/* The low bit of `head`. The rest counts entries. */
enum { LANE_OPEN = 1, LANE_STEP = 2 };

typedef struct {
    alignas(LANE_CACHE_LINE) _Atomic uint32_t head;
    /* The server writes these, and never reads them. */
    alignas(LANE_CACHE_LINE) _Atomic uint32_t tail; /* as `head` */
    lane_permit permits[LANE_PERMITS];              /* by the file's id, which wraps round */
    alignas(LANE_CACHE_LINE) lane_mailbox mailbox;
    alignas(LANE_CACHE_LINE) lane_entry entries[LANE_ENTRIES];
} lane;

/* Moves a watched word on. False if its watcher has given up. */
static inline bool lane_settle(_Atomic uint32_t *word, uint32_t state) {
    uint32_t watched = LANE_WATCHED;
    return atomic_compare_exchange_strong(word, &watched, state);
}

/* Watches a word, and returns whether it was filled. It does not yield, since on a busy machine
 * that would give away a whole time slice. */
static inline bool lane_spin(_Atomic uint32_t *word, uint64_t (*real_now)(void)) {
    enum { PATIENCE_NS = 50000, LOOKS = 64 };
    uint64_t give_up = 0;
    for (unsigned look = 1; *word == LANE_WATCHED; look++) {
#if defined(__x86_64__) || defined(__i386__)
        __builtin_ia32_pause();
#endif
        if (look % LOOKS != 0)
            continue;
        const uint64_t now = real_now();
        give_up = give_up ? give_up : now + PATIENCE_NS;
        if (now > give_up)
            return !lane_settle(word, LANE_BY_SOCKET) && *word == LANE_FILLED;
    }
    return *word == LANE_FILLED;
}

static inline uint32_t lane_count(uint32_t head, uint32_t tail) {
    return (head - tail) / LANE_STEP;
}

static inline lane_entry *lane_entry_at(lane *shared, uint32_t position) {
    return &shared->entries[position / LANE_STEP % LANE_ENTRIES];
}

static inline bool lane_mails(uint32_t operation) {
    return operation == LINK_READ || operation == LINK_WRITE || operation == LINK_IOCTL;
}

static inline bool lane_takes(uint32_t command) {
    return command == GPIO_V2_LINE_SET_VALUES_IOCTL || command == PSIM_MCU_SET_PINS ||
           command == GPIOHANDLE_SET_LINE_VALUES_IOCTL || command == LINK_REGISTER_IOCTL;
}

/* Whether the permit's ioctl is sure to return 0, and to leave every permit as it is. */
static inline bool lane_permits(const lane_permit *permit, const lane_argument *argument) {
    if (permit->command == GPIO_V2_LINE_SET_VALUES_IOCTL) {
        const uint64_t named = argument->second_abi.mask & permit->lines;
        return named && !(named & ~permit->writable);
    }
    if (permit->command != LINK_REGISTER_IOCTL)
        return permit->lines == permit->writable;
    const link_register *wish = &argument->action;
    const bool turns = wish->action == LINK_SET_INPUT || wish->action == LINK_SET_OUTPUT;
    return (turns || wish->action == LINK_SET_LEVEL) && wish->value < LINK_PULLS &&
           wish->line < GPIO_V2_LINES_MAX &&
           ((turns ? permit->writable : permit->lines) >> wish->line & 1);
}

#endif
