/* The built-in masters. They make edges from the present time on, and leave it at their end. */
#ifndef PSIM_BUS_MASTER_H
#define PSIM_BUS_MASTER_H

#include "bus/bus.h"

/* Whether a master should make its `index`-th bit or byte. */
static inline bool psim_master_goes_on(psim_bus *bus, size_t index) {
    return (index + 1) % PSIM_MASTER_BATCH ? !bus->s.stopped : psim_bus_may_go_on(bus);
}

static inline bool psim_clock_has(const psim_clock_setting *clock, psim_timing timing) {
    return clock->given >> timing & 1U;
}

/* Fills in the timings that are not `given`. Returns NULL, or why those given do not fit. */
const char *psim_clock_complete(psim_clock_setting *clock, psim_bus_kind kind, double hertz);

/* Each returns false if a line that is held low kept it from happening. With `give_up`, the master
 * then leaves the bus alone, as a controller that finds it busy would. */
bool psim_master_i2c_start(psim_bus *bus, bool give_up);
bool psim_master_i2c_stop(psim_bus *bus);
/* Clocks until SDA is free, nine times at most, then makes a START and a STOP. */
bool psim_master_i2c_recover(psim_bus *bus);

/* Clocks out the low `count` bits of `bits`, top first, and returns what SDA showed. Those in
 * `own` are the master's to send. If it has to give up, it releases both lines and returns one of
 * these. */
enum { PSIM_MASTER_TIMED_OUT = 1 << 16, PSIM_MASTER_LOST = 1 << 17 };
enum { PSIM_MASTER_GAVE_UP = PSIM_MASTER_TIMED_OUT | PSIM_MASTER_LOST };
unsigned psim_master_i2c_bits(psim_bus *bus, unsigned bits, unsigned count, unsigned own);

/* Sends `first` and, if it is acknowledged, as many of `bytes` as make a burst, which `*more` is
 * set to. Returns what psim_master_i2c_bits() would for the first. */
unsigned psim_master_i2c_write(psim_bus *bus, uint8_t first, const uint8_t *bytes, size_t length,
                               size_t *more);
/* For that, from a rise of SCL, which is to fall at `*fall`. Both move `*fall` past what they send.
 * After the first rise of `byte`: true if it has sent the other seven bits. */
bool psim_master_i2c_leap(psim_bus *bus, uint8_t byte, psim_time *fall);
/* After a byte's last rise: returns how many bytes it has sent, each with an ACK. */
size_t psim_master_i2c_burst(psim_bus *bus, const uint8_t *bytes, size_t length, psim_time *fall);

enum { PSIM_KEEP_DC = -1 };
typedef struct {
    const uint8_t *out; /* NULL sends zeros */
    uint8_t *in;        /* may be NULL, or `out` */
    size_t bits;
    int dc; /* 0, 1 or PSIM_KEEP_DC; on three-wire SPI, 0 or 1 goes before each byte */
    bool select, deselect;
} psim_serial_job;
void psim_master_serial(psim_bus *bus, const psim_serial_job *job);

/* Writes `out`, or reads into `in` if `out` is NULL. */
void psim_master_parallel(psim_bus *bus, bool dc, const uint8_t *out, uint8_t *in, size_t length);

#endif
