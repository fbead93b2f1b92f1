/* The decoders' present limits, as rules for whole cycles. */
#ifndef PSIM_BUS_MEASURE_RULES_H
#define PSIM_BUS_MEASURE_RULES_H

#include "bus/bus.h"
#include "bus/measure.h"
#include "bus/units.h"

/* On the serial and parallel buses. The data changes no sooner than the clock falls, so the high
 * phase is its hold time. */
PSIM_INLINE psim_byte_rules psim_rules_of(psim_byte_form form, psim_cycle_rules cycle,
                                          const psim_bus_state *s) {
    psim_byte_rules rules = {form, psim_cycle_limits_of(cycle, s->strictest)};
    rules.limit.high = psim_max(rules.limit.high, rules.limit.hold);
    rules.limit.hold = 0;
    return rules;
}

/* On I2C: start with these, and add each decoder. */
PSIM_INLINE psim_byte_rules psim_i2c_rules(psim_byte_form form) {
    return (psim_byte_rules){form, .hold_max = INT64_MAX};
}

PSIM_INLINE void psim_add_decoder(psim_byte_rules *rules, const psim_i2c_decoder *d) {
    const psim_cycle_limits own = psim_cycle_limits_of(psim_i2c_cycle, d->strictest);
    psim_cycle_limits *limit = &rules->limit;
    limit->period = psim_max(limit->period, own.period);
    limit->high = psim_max(limit->high, psim_max(own.high, d->spike + 1));
    limit->low = psim_max(limit->low, psim_max(own.low, d->spike + 1));
    limit->set_up = psim_max(limit->set_up, own.set_up);
    limit->hold = psim_max(limit->hold, own.hold);
    rules->hold_max = psim_min(rules->hold_max, d->strictest[PSIM_I2C_HD_DAT_MAX]);
    rules->spike = psim_max(rules->spike, d->spike);
}

/* Whether the I2C edge before `next` counts before anything is due. It does once `next` shows that
 * it was no spike. */
PSIM_INLINE bool psim_proves_edge(const psim_bus_state *s, const psim_byte_rules *rules,
                                  const psim_edge *next, const psim_edge *end) {
    return next < end && next->t < s->horizon && next->t > next[-1].t + rules->spike;
}

#endif
