#include "bus/edge.h"

void psim_bus_call_tap(psim_bus *bus, psim_time t) {
    psim_tap *tap = bus->host->tap;
    if (PSIM_UNLIKELY(tap->next >= tap->end || t >= tap->due))
        tap->attend(tap, t < bus->s.stop_at ? t : bus->s.stop_at);
}

/* Opens the short path, which a listener has closed, for this one edge. */
PSIM_INLINE bool take_short_path(psim_bus *bus, psim_lines on, psim_time t, psim_lines lines) {
    psim_bus_state *s = &bus->s;
    psim_tap *tap = bus->host->tap;
    if (t >= s->horizon || t < s->now || ((lines ^ s->seen) & ~on))
        return false;
    *tap->next = (psim_edge){t, lines};
    tap->next += lines != s->seen;
    s->busy_lines = on;
    psim_bus_short_path(bus, on, t, lines);
    s->busy_lines |= s->busy_lines ? PSIM_LISTENED : 0;
    return true;
}

bool psim_bus_drive_tapped(psim_bus *bus, psim_time t, psim_lines lines) {
    psim_bus_call_tap(bus, t);
    const psim_lines on = bus->host->tap_alone ? bus->s.busy_lines ^ PSIM_LISTENED : 0;
    if (on == PSIM_I2C_LINES)
        return take_short_path(bus, PSIM_I2C_LINES, t, lines);
    if (on == PSIM_SERIAL_LINES)
        return take_short_path(bus, PSIM_SERIAL_LINES, t, lines);
    return on == PSIM_PARALLEL_LINES && take_short_path(bus, PSIM_PARALLEL_LINES, t, lines);
}
