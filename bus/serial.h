/* The serial slave decoder's work on every edge: measure and shift. The rest is in serial.c. */
#ifndef PSIM_BUS_SERIAL_H
#define PSIM_BUS_SERIAL_H

#include "bus/bus.h"

void psim_serial_restart(psim_bus *bus);
void psim_serial_drop(psim_bus *bus, psim_chip_set chips);
void psim_serial_finish(psim_bus *bus);
/* The section to cite. The serial bus has no specification but its chips' datasheets. */
const char *psim_serial_protocol(const psim_bus *bus);

/* Out of line: SCE or SD/C moves or SCE is high, a breached limit, a byte's end, a read-back. */
void psim_serial_control(psim_bus *bus, psim_time t, psim_lines changed, psim_lines lines);
PSIM_COLD void psim_serial_check_hold(psim_bus *bus, psim_time t);
PSIM_COLD void psim_serial_check_rise(psim_bus *bus, psim_time t);
void psim_serial_rise_work(psim_bus *bus, psim_time t, psim_lines lines);
void psim_serial_fall_work(psim_bus *bus, psim_time t);

/* A sampled clock may be too fast by less than one sample, which all of a byte's periods show. This
 * is the least time from a byte's first rise to its last that surely breaks no limit. */
PSIM_INLINE psim_time psim_serial_least_span(const psim_bus *bus) {
    const psim_time period = bus->s.strictest[psim_serial_cycle.period] + bus->host->slack;
    return (7U + bus->s.nine_bits) * period - bus->host->slack;
}

/* While SCE is low. SDIN counts as moving before SCLK, when both move at once. */
PSIM_INLINE void psim_serial_data(psim_bus *bus, psim_time t, psim_lines changed,
                                  psim_lines lines) {
    psim_serial_decoder *d = &bus->s.serial;
    const psim_time *limit = bus->s.strictest;
    const psim_time since_rise = t - d->t_rise;
    /* Whether SDIN moves is as random as the data, so nothing branches on that alone. */
    if (PSIM_UNLIKELY(since_rise < limit[psim_serial_cycle.hold]) && (changed & PSIM_SDIN))
        psim_serial_check_hold(bus, t);
    d->t_sdin ^= (d->t_sdin ^ t) & -(psim_time)((changed & PSIM_SDIN) != 0);
    if (!(changed & PSIM_SCLK))
        return;
    if (lines & PSIM_SCLK) {
        const psim_cycle_times last = {d->t_rise, d->t_fall, d->t_sdin};
        if (psim_rise_is_early(psim_serial_cycle, limit, t, last))
            psim_serial_check_rise(bus, t);
        d->t_rise = t;
        d->shift = d->shift << 1U | ((lines & PSIM_SDIN) != 0);
        if (++d->bit >= d->rise_work)
            psim_serial_rise_work(bus, t, lines);
    } else {
        d->t_fall = t;
        if (PSIM_UNLIKELY(since_rise < limit[psim_serial_cycle.high] || d->replying))
            psim_serial_fall_work(bus, t);
    }
}

PSIM_INLINE void psim_serial_edge(psim_bus *bus, psim_time t, psim_lines changed,
                                  psim_lines lines) {
    if (PSIM_UNLIKELY((changed & (PSIM_SCE | PSIM_SDC)) | (lines & PSIM_SCE)))
        psim_serial_control(bus, t, changed, lines);
    else
        psim_serial_data(bus, t, changed, lines);
}

#endif
