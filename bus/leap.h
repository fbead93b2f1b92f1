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

/* Whether the latest edge was a rising clock from which a leap may start. `on` is a constant. */
PSIM_INLINE bool psim_may_leap(const psim_bus *bus, psim_lines on) {
    const psim_bus_state *s = &bus->s;
    if ((on != PSIM_I2C_LINES && on != PSIM_SERIAL_LINES) || psim_wants_singly(bus->host))
        return false;
    if (on == PSIM_I2C_LINES)
        return s->i2c[0].bit == 0 && (s->i2c[0].waiting & s->seen) == PSIM_SCL &&
               s->i2c[0].rise_work > 1 && psim_is_clear(bus, on);
    return (s->seen & (PSIM_SCE | PSIM_SCLK)) == PSIM_SCLK && !s->serial.replying &&
           psim_is_clear(bus, on);
}

/* Each needs at least one edge, and returns the first that is left. */
const psim_edge *psim_i2c_leap(psim_bus *bus, const psim_edge *edge, const psim_edge *end);
/* Up to the next rise at which the decoder has work to do, which it does. */
const psim_edge *psim_serial_leap(psim_bus *bus, const psim_edge *edge, const psim_edge *end);

#endif
