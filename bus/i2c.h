/* The I2C slave decoder's work on every edge: filter, measure, shift. The rest is in i2c.c. */
#ifndef PSIM_BUS_I2C_H
#define PSIM_BUS_I2C_H

#include "bus/bus.h"

/* Within this time, another simulator hands our own release of SDA back to us as an edge. */
#define PSIM_I2C_ECHO PSIM_NS(1)

/* Assigns the chips to decoders and gathers their limits. */
void psim_i2c_refresh(psim_bus *bus);
/* Forgets the transfer in progress and every earlier edge. */
void psim_i2c_restart(psim_bus *bus);
void psim_i2c_drop(psim_bus *bus, psim_chip_set chips, psim_time t);
/* The wire follows at `t`, or when a slow chip's time is up. */
void psim_i2c_pull_sda(psim_bus *bus, psim_i2c_decoder *d, bool low, psim_time t);
/* Lets through the edges that have outlasted the filter by `t`. */
void psim_i2c_mature(psim_bus *bus, psim_time t);
psim_time psim_i2c_next_change(const psim_bus *bus);

/* Out of line: an edge close behind another or for several decoders, a breached limit, a START or
 * STOP, a byte's end. */
void psim_i2c_hold_back(psim_bus *bus, psim_i2c_decoder *d, unsigned line, psim_time t);
void psim_i2c_crowded(psim_bus *bus, psim_time t, unsigned changed);
PSIM_COLD void psim_i2c_check(psim_bus *bus, const psim_i2c_decoder *d, psim_timing timing,
                              psim_time measured, psim_time t);
PSIM_COLD void psim_i2c_check_rise(psim_bus *bus, psim_i2c_decoder *d, psim_time t);
PSIM_COLD void psim_i2c_check_hold(psim_bus *bus, psim_i2c_decoder *d, psim_time t);
void psim_i2c_condition(psim_bus *bus, psim_i2c_decoder *d, psim_time t);
void psim_i2c_rise_work(psim_bus *bus, psim_i2c_decoder *d, psim_time t);
void psim_i2c_fall_work(psim_bus *bus, psim_i2c_decoder *d, psim_time t);
void psim_i2c_use_limits(psim_bus *bus, psim_i2c_decoder *d);

/* It makes the events, and raises what concerns the bus and not a chip. */
PSIM_INLINE bool psim_i2c_is_first(const psim_bus *bus, const psim_i2c_decoder *d) {
    return d == &bus->s.i2c[0];
}

/* A chip's pull hides the master's SDA. In a recording the wire already shows it. */
PSIM_INLINE bool psim_i2c_pulled(const psim_bus *bus) {
    return bus->s.chip_lines & PSIM_SDA;
}

PSIM_INLINE void psim_i2c_scl(psim_bus *bus, psim_i2c_decoder *d, psim_time t) {
    const psim_time *limit = d->strictest;
    const unsigned level = d->level ^= PSIM_SCL;
    if (level & PSIM_SCL) {
        const psim_cycle_times last = {d->t_rise, d->t_fall, d->t_sda};
        if (psim_rise_is_early(psim_i2c_cycle, limit, t, last) || PSIM_UNLIKELY(d->late_hold))
            psim_i2c_check_rise(bus, d, t);
        d->t_rise = t;
        d->shift = d->shift << 1U | (level & ~bus->s.chip_lines & PSIM_SDA) >> 1U;
        if (++d->bit >= d->rise_work)
            psim_i2c_rise_work(bus, d, t);
    } else {
        if (PSIM_UNLIKELY(t - d->t_rise < limit[psim_i2c_cycle.high]))
            psim_i2c_check(bus, d, psim_i2c_cycle.high, t - d->t_rise, t);
        d->t_fall = t;
        if (d->bit >= d->fall_work)
            psim_i2c_fall_work(bus, d, t);
    }
}

PSIM_INLINE void psim_i2c_sda(psim_bus *bus, psim_i2c_decoder *d, psim_time t) {
    d->level ^= PSIM_SDA;
    if (PSIM_UNLIKELY(d->level & PSIM_SCL)) {
        psim_i2c_condition(bus, d, t);
    } else if (!psim_i2c_pulled(bus)) {
        const psim_time hold = t - d->t_fall;
        if (PSIM_UNLIKELY(hold < d->strictest[psim_i2c_cycle.hold] ||
                          hold > d->strictest[PSIM_I2C_HD_DAT_MAX]))
            psim_i2c_check_hold(bus, d, t);
        d->t_sda = t;
    }
}

/* An edge waits in the filter until the next one, or the clock, shows that it was no spike. */
PSIM_INLINE void psim_i2c_edge(psim_bus *bus, psim_time t, psim_lines changed) {
    psim_i2c_decoder *d = &bus->s.i2c[0];
    const psim_time before = d->t_newer;
    const unsigned waiting = d->waiting;
    if (PSIM_UNLIKELY(t - before <= d->spike || waiting == PSIM_I2C_LINES ||
                      changed == PSIM_I2C_LINES || bus->s.i2c_count > 1)) {
        psim_i2c_crowded(bus, t, changed);
        return;
    }
    if (waiting == PSIM_SCL)
        psim_i2c_scl(bus, d, before);
    else if (waiting == PSIM_SDA)
        psim_i2c_sda(bus, d, before);
    d->waiting = changed;
    d->t_newer = t;
}

#endif
