/* The steady state of a bus: data byte after data byte, to chips that only store them.
 *
 * A burst measures every edge (bus/measure.h), then hands the bytes to the chips and the listeners
 * all at once. A byte that is near a limit, or odd in any way, it leaves untouched for the
 * decoders, so it never has anything to report. */
#ifndef PSIM_BUS_BURST_H
#define PSIM_BUS_BURST_H

#include "bus/bus.h"
#include "bus/measure.h"

/* Whether the latest edge was the last rising clock of a byte, and on the serial and parallel buses
 * of a data byte. `on` is the bus's `busy_lines`, less PSIM_LISTENED. */
PSIM_INLINE bool psim_ends_byte(const psim_bus_state *s, psim_lines on) {
    if (on == PSIM_I2C_LINES)
        return s->i2c[0].bit == 8 && (s->i2c[0].waiting & s->seen) == PSIM_SCL;
    if (on == PSIM_SLOW_I2C)
        return s->i2c[0].bit == 8 && (s->i2c[0].rising & PSIM_SCL);
    if (on == PSIM_SERIAL_LINES)
        return s->serial.t_eighth == s->now && (s->seen & (PSIM_SCE | PSIM_SCLK)) == PSIM_SCLK &&
               ((s->seen & PSIM_SDC) || s->nine_bits);
    return on == PSIM_PARALLEL_LINES && s->parallel.t_write == s->now &&
           (s->seen & (PSIM_RW | PSIM_PDC | PSIM_E)) ==
               (s->falling_e ? PSIM_PDC : PSIM_PDC | PSIM_E);
}

/* After the end of a byte: takes whole bytes from the start of the edges, for as long as it can.
 * Returns the first edge that is left. */
const psim_edge *psim_burst_feed(psim_bus *bus, const psim_edge *edge, const psim_edge *end);

/* ---- The same in two steps, for the I2C master, which makes its edges in between ---- */

typedef struct {
    psim_chip_set chips;
    psim_measuring measuring;
} psim_open_burst;

/* How many bytes a burst could take now, which may be none. Time passes as it would for the next
 * edge, which is due at `t`. */
size_t psim_i2c_burst_open(psim_bus *bus, psim_time t, psim_open_burst *burst);
/* Returns how many it took, and moves `*edge` past them. */
size_t psim_i2c_burst_take(psim_bus *bus, psim_open_burst *burst, const psim_edge **edge,
                           const psim_edge *end);

#endif
