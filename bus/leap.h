/* Inside any byte, most cycles only shift a bit in. A leap measures all of those at once, as a
 * burst does, and gives the decoder their bits. If one is near a limit, or odd in any way, it
 * leaves them all to the decoder. */
#ifndef PSIM_BUS_LEAP_H
#define PSIM_BUS_LEAP_H

#include "bus/bus.h"

enum { PSIM_I2C_LEAP = 7 }; /* cycles: all of a byte's but the first and the ninth */

/* Whether the short path is open, or closed only for a tap that is ready for the edges. */
PSIM_INLINE bool psim_is_clear(const psim_bus *bus, psim_lines on) {
    if (!PSIM_UNLIKELY(bus->s.busy_lines != on))
        return true;
    const psim_tap *tap = bus->host->tap;
    return tap && bus->host->tap_alone && bus->s.busy_lines == (on | PSIM_LISTENED) &&
           tap->next < tap->end && bus->s.now < tap->due;
}

/* Whether a leap may start after the latest edge. `on` is a constant. */
PSIM_INLINE bool psim_may_leap(const psim_bus *bus, psim_lines on) {
    const psim_bus_state *s = &bus->s;
    if (on == PSIM_I2C_LINES)
        return s->i2c[0].bit == 0 && (s->i2c[0].waiting & s->seen) == PSIM_SCL &&
               s->i2c[0].rise_work > 1 && psim_is_clear(bus, on) && !psim_wants_singly(bus->host);
    if (on == PSIM_SERIAL_LINES)
        return (s->seen & (PSIM_SCE | PSIM_SCLK)) == PSIM_SCLK && s->serial.bit <= 1 &&
               !s->serial.replying && psim_is_clear(bus, on) && !psim_wants_singly(bus->host);
    return on == PSIM_PARALLEL_LINES && !(s->seen & PSIM_RW) && !s->falling_e &&
           s->now >= s->parallel.t_free && s->parallel.t_rise == s->parallel.t_write &&
           s->busy_lines == on && !psim_wants_singly(bus->host);
}

/* Each needs at least one edge, and returns the first that is left. */
const psim_edge *psim_i2c_leap(psim_bus *bus, const psim_edge *edge, const psim_edge *end);
/* Up to the next rise at which the decoder has work to do, which it does. */
const psim_edge *psim_serial_leap(psim_bus *bus, const psim_edge *edge, const psim_edge *end);
/* A byte here is one cycle, so this goes on up to the first data byte. PD/C may move too. */
const psim_edge *psim_parallel_leap(psim_bus *bus, const psim_edge *edge, const psim_edge *end);

PSIM_INLINE const psim_edge *psim_leap(psim_bus *bus, psim_lines on, const psim_edge *edge,
                                       const psim_edge *end) {
    return !psim_may_leap(bus, on)   ? edge
           : on == PSIM_I2C_LINES    ? psim_i2c_leap(bus, edge, end)
           : on == PSIM_SERIAL_LINES ? psim_serial_leap(bus, edge, end)
                                     : psim_parallel_leap(bus, edge, end);
}

#endif
