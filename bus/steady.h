/* When a bus is in its steady state. A burst (bus/burst.h) and a lull (bus/lull.h) both ask this.
 */
#ifndef PSIM_BUS_STEADY_H
#define PSIM_BUS_STEADY_H

#include "bus/bus.h"
#include "bus/measure.h"
#include "bus/units.h"

/* How many bytes all of `chips` would only store, and can be measured at once. */
PSIM_INLINE size_t psim_room_of(const psim_bus *bus, psim_chip_set chips) {
    size_t least = chips ? PSIM_MOST_MEASURED : 0;
    PSIM_EACH_CHIP(i, chips) {
        const psim_slave *slave = &bus->slaves[i];
        const size_t own = slave->ops->only_stores ? slave->ops->only_stores(slave->chip) : 0;
        least = psim_min(own, least);
    }
    return least;
}

/* Whether edges from `t` on may be taken together. */
PSIM_INLINE bool psim_is_undisturbed(const psim_bus *bus, psim_time t) {
    const psim_bus_state *s = &bus->s;
    return s->busy_lines && t >= s->now && t < s->horizon && !psim_wants_singly(bus->host);
}

/* Each of these is true if only the limits of a clock cycle bear on the next bytes. */

PSIM_INLINE bool psim_parallel_is_steady(const psim_bus_state *s) {
    return s->now - s->parallel.t_address >= s->strictest[PSIM_PARALLEL_SU_A] &&
           s->now >= s->parallel.t_free;
}

PSIM_INLINE bool psim_serial_is_steady(const psim_bus_state *s) {
    const psim_serial_decoder *d = &s->serial;
    /* In a sampled recording the decoder also looks at each byte's first clock. */
    const bool plain =
        d->rise_work == 8U + s->nine_bits || (s->recording.resolution > 1 && !d->replying &&
                                              s->now - d->t_sce >= s->strictest[PSIM_SERIAL_S2]);
    return d->bit == 0 && plain && !d->moves_at_rise &&
           s->now - d->t_sdc >= s->strictest[PSIM_SERIAL_S3];
}

PSIM_INLINE bool psim_i2c_is_steady(const psim_bus_state *s, const psim_i2c_decoder *d) {
    const bool fault_ahead = s->refuse_byte != PSIM_NEVER && s->refuse_byte >= d->received;
    return d->phase == PSIM_I2C_WRITING && d->named == d->selected && !d->cut_off && !fault_ahead;
}

#endif
