/* An edge that has left the short path goes to a tap, or else the long way. */
#include "bus/edge.h"

static bool needs_attention(const psim_tap *tap, psim_time t) {
    return tap->next >= tap->end || t >= tap->due;
}

void psim_bus_call_tap(psim_bus *bus, psim_time t) {
    psim_tap *tap = bus->host->tap;
    if (PSIM_UNLIKELY(needs_attention(tap, t)))
        tap->attend(tap, t < bus->s.stop_at ? t : bus->s.stop_at);
}

/* Opens the short path, which a listener has closed, for this one edge. */
PSIM_INLINE bool drive_on(psim_bus *bus, psim_lines on, psim_time t, psim_lines lines) {
    psim_bus_state *s = &bus->s;
    psim_tap *tap = bus->host->tap;
    if (PSIM_UNLIKELY(t >= s->horizon || t < s->now || ((lines ^ s->seen) & ~on)))
        return psim_bus_drive_the_long_way(bus, t, lines);
    psim_edge *added = tap->next;
    tap->next += lines != s->seen;
    *added = (psim_edge){t, lines};
    s->busy_lines = on;
    psim_bus_short_path(bus, on, t, lines);
    s->busy_lines |= s->busy_lines ? PSIM_LISTENED : 0;
    return true;
}

/* A function for each bus, so that none pays for the registers of another. */
#define DRIVE(name, on)                                                                        \
    static __attribute__((noinline)) bool name(psim_bus *bus, psim_time t, psim_lines lines) { \
        return drive_on(bus, on, t, lines);                                                    \
    }
DRIVE(drive_i2c, PSIM_I2C_LINES)
DRIVE(drive_serial, PSIM_SERIAL_LINES)
DRIVE(drive_parallel, PSIM_PARALLEL_LINES)

PSIM_INLINE bool drive(psim_bus *bus, psim_time t, psim_lines lines) {
    const psim_lines on = bus->host->tap_alone ? bus->s.busy_lines ^ PSIM_LISTENED : 0;
    return on == PSIM_I2C_LINES        ? drive_i2c(bus, t, lines)
           : on == PSIM_SERIAL_LINES   ? drive_serial(bus, t, lines)
           : on == PSIM_PARALLEL_LINES ? drive_parallel(bus, t, lines)
                                       : psim_bus_drive_the_long_way(bus, t, lines);
}

static __attribute__((noinline)) bool attend_and_drive(psim_bus *bus, psim_time t,
                                                       psim_lines lines) {
    psim_bus_call_tap(bus, t);
    return drive(bus, t, lines);
}

bool psim_bus_drive(psim_bus *bus, psim_time t, psim_lines lines) {
    if (!bus->host->tap)
        return psim_bus_drive_the_long_way(bus, t, lines);
    return PSIM_UNLIKELY(needs_attention(bus->host->tap, t)) ? attend_and_drive(bus, t, lines)
                                                             : drive(bus, t, lines);
}
