/* What the vendors' layers share: time, pins, transfers and interrupts, over panelsim_mcu.h.
 *
 * A transfer in the background moves on whenever the program makes a call or waits, by as many
 * words as were due. Its buffer is read only then, as DMA would read it. One thread at a time may
 * be in here. */
#ifndef PSIM_ADAPTERS_SDK_CORE_H
#define PSIM_ADAPTERS_SDK_CORE_H

#include "panelsim_mcu.h"

#include <stdbool.h>
#include <stddef.h>
#include <sys/ioctl.h>

/* Times are nanoseconds since the program began. */
#define SDK_US UINT64_C(1000)
#define SDK_MS UINT64_C(1000000)
#define SDK_S UINT64_C(1000000000)
#define SDK_NEVER UINT64_MAX
#define SDK_COUNT(array) (sizeof(array) / sizeof *(array))
#define SDK_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

static inline uint64_t sdk_least(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* In ns, rounded up, so that no clock is faster than the real one. */
static inline uint32_t sdk_cycles(uint64_t count, uint32_t hertz) {
    return (uint32_t)((count * SDK_S + hertz - 1) / hertz);
}

/* ---- link.c ---- */

int psim_sdk_request(unsigned long request, void *argument);
/* PSIM_MCU_GET_STACK and PSIM_MCU_USE_STACK. */
uintptr_t psim_sdk_stack(void);
void psim_sdk_use_stack(uintptr_t stack);
/* Takes 1 us, so that a loop on it ends. */
uint64_t psim_sdk_clock(void);
void psim_sdk_sleep(uint64_t duration);
void psim_sdk_notice(unsigned kind, const char *format, ...) SDK_PRINTF(2);
/* Where the real SDK would stop the processor. */
_Noreturn void psim_sdk_panic(const char *format, ...) SDK_PRINTF(1);

/* ---- pins.c ---- */

typedef struct {
    char name[8];
    uint64_t level, open_drain, pull_up, pull_down;
    /* Set-up is not required: a pin drives once it is `used`, by a write or by being made an
     * output, unless it was made an `input`. */
    uint64_t used, input;
} sdk_port;

static inline uint64_t sdk_with(uint64_t bits, uint64_t mask, bool set) {
    return set ? bits | mask : bits & ~mask;
}

/* Puts the port's settings for these pins into effect, at one instant. */
void psim_sdk_update(const sdk_port *port, uint64_t pins);
void psim_sdk_write(sdk_port *port, uint64_t pins, uint64_t levels);
uint64_t psim_sdk_read(const sdk_port *port, uint64_t pins);

/* ---- pieces.c ---- */

/* Words of more than 8 bits are uint16_t. On I2C the first word after a start is the address. */
typedef struct {
    const void *out; /* NULL sends `word` each time */
    void *in;        /* may be NULL */
    size_t count;
    uint16_t word;
    uint8_t width;  /* 0 is 8 */
    uint8_t stride; /* in bytes, where those of `out` are further apart than their size */
    unsigned flags; /* PSIM_MCU_BEGIN and the others */
} sdk_step;

/* A START and a 7-bit address; a read that ends the transfer. */
static inline sdk_step sdk_address(unsigned address, bool read) {
    return (sdk_step){.count = 1, .word = (uint8_t)(address << 1 | read), .flags = PSIM_MCU_BEGIN};
}

static inline sdk_step sdk_last_read(void *in, size_t count) {
    return (sdk_step){NULL, in, count, .flags = PSIM_MCU_READ | PSIM_MCU_END};
}

typedef enum {
    SDK_IDLE, /* never begun, or given up */
    SDK_RUNNING,
    SDK_DONE,
    SDK_NO_ANSWER, /* to the address */
    SDK_NACK,
    SDK_STUCK,
    SDK_LOST,
    SDK_TIMED_OUT
} sdk_outcome;

typedef struct sdk_transfer sdk_transfer;
struct sdk_transfer {
    const char *call; /* the vendor's function */
    bool is_i2c, lsb_first;
    psim_mcu_i2c_clock i2c;
    psim_mcu_spi_setup spi;
    const sdk_step *steps;
    size_t step_count;
    /* For one in the background, and optional. Only the last waits while interrupts are masked. */
    void (*starting)(sdk_transfer *), (*ended)(sdk_transfer *), (*interrupt)(sdk_transfer *);
    void *owner;

    volatile sdk_outcome outcome;
    size_t step, offset, done; /* `done` counts words */
    uint64_t due;              /* when the next word has passed; 0 until its turn comes */
    uintptr_t stack;           /* of the call that began one in the background */
    sdk_transfer *next;
};

uint64_t psim_sdk_word_time(const sdk_transfer *transfer);
size_t psim_sdk_words(const sdk_transfer *transfer);
/* Sends up to `most` words now; but the first few on I2C go together. */
void psim_sdk_push(sdk_transfer *transfer, size_t most);
/* Sends a piece that has only these flags, and the transfer's settings. */
void psim_sdk_signal(const sdk_transfer *transfer, unsigned flags);
/* Ends on the wires what was broken off: a STOP, or a rising select. */
static inline void psim_sdk_let_go(const sdk_transfer *transfer) {
    psim_sdk_signal(transfer, PSIM_MCU_END);
}

/* ---- transfers.c ---- */

/* Sets it to run from its first word. */
void psim_sdk_prepare(sdk_transfer *transfer);
/* The same, once the transfers before it on its bus are over. */
void psim_sdk_begin(sdk_transfer *transfer);
/* Sends up to `most` more words, or times out at `deadline`. Returns whether there are more. */
bool psim_sdk_continue(sdk_transfer *transfer, size_t most, uint64_t deadline);
/* Both, for all of it. */
sdk_outcome psim_sdk_run(sdk_transfer *transfer, uint64_t deadline);
/* The call returned `result` because the controller was busy: a fault unless it is made again. */
void psim_sdk_turned_away(const sdk_transfer *transfer, const char *result);

/* ---- background.c ---- */

/* The transfer and its steps must last until it has finished. */
void psim_sdk_start(sdk_transfer *transfer);
/* For one that is over and came from malloc(). An interrupt may come inside malloc(), so it is
 * freed only when the program starts another. */
void psim_sdk_discard(sdk_transfer *transfer);
void psim_sdk_abort(sdk_transfer *transfer);
bool psim_sdk_is_busy(bool i2c);
/* Every call of a layer that looks or acts begins with this. It may run interrupts. */
void psim_sdk_poll(void);
uint64_t psim_sdk_now(void);
/* Waits until `deadline`, or until a transfer finishes. */
void psim_sdk_idle(uint64_t deadline);
void psim_sdk_wait_until(uint64_t deadline);
void psim_sdk_delay(uint64_t duration);
/* Returns whether interrupts were masked before. */
bool psim_sdk_mask(bool masked);
bool psim_sdk_in_interrupt(void);

/* ---- spin.c ---- */

/* Once, before the rest. */
void psim_sdk_start_watching(void);
/* While `on_spin` is not NULL, a signal calls it if the program computes for some milliseconds
 * outside these two, as it does while it spins on a flag that an interrupt will set. */
void psim_sdk_watch_spin(void (*on_spin)(void));
void psim_sdk_enter(void);
void psim_sdk_leave(void);

/* ---- dead_loop.c ---- */

/* Whether the code that a signal has interrupted does nothing but jump in a circle. */
bool psim_sdk_loops_for_ever(const void *signal_context);

#endif
