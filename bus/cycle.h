/* A clock cycle, which is alike on all three buses: the clock falls; the data may change, with that
 * edge or in one of its own; the clock rises, and the data is taken. This is the one place that
 * says which limit bounds which interval, for the decoders and for bursts. */
#ifndef PSIM_BUS_CYCLE_H
#define PSIM_BUS_CYCLE_H

#include "bus/compiler.h"
#include "bus/slave.h"

typedef struct {
    psim_timing period, low, set_up; /* up to a rise: from a rise, a fall, a change of data */
    psim_timing high;                /* from a rise to a fall */
    psim_timing hold;                /* to a change of data: on I2C from a fall, else from a rise */
} psim_cycle_rules;

static const psim_cycle_rules psim_i2c_cycle = {PSIM_I2C_PERIOD, PSIM_I2C_LOW, PSIM_I2C_SU_DAT,
                                                PSIM_I2C_HIGH, PSIM_I2C_HD_DAT};
static const psim_cycle_rules psim_serial_cycle = {
    PSIM_SERIAL_CYC, PSIM_SERIAL_PWL1, PSIM_SERIAL_S4, PSIM_SERIAL_PWH1, PSIM_SERIAL_H4};
static const psim_cycle_rules psim_parallel_cycle = {
    PSIM_PARALLEL_CY, PSIM_PARALLEL_W_LOW, PSIM_PARALLEL_SU_D, PSIM_PARALLEL_W, PSIM_PARALLEL_H_D};
/* A peripheral of the 6800 takes the data as E falls, so for E read "rises" for "falls". */
static const psim_cycle_rules psim_6800_cycle = {
    PSIM_PARALLEL_CY, PSIM_PARALLEL_W, PSIM_PARALLEL_SU_D, PSIM_PARALLEL_W_LOW, PSIM_PARALLEL_H_D};

typedef struct {
    psim_time period, low, set_up, high, hold;
} psim_cycle_limits;

PSIM_INLINE psim_cycle_limits psim_cycle_limits_of(psim_cycle_rules rules, const psim_time *of) {
    return (psim_cycle_limits){of[rules.period], of[rules.low], of[rules.set_up], of[rules.high],
                               of[rules.hold]};
}

/* Has its top bit set if a rise at `t` is too early. The operands may be times or vectors of them.
 */
#define PSIM_RISE_MARGIN(limit, t, t_rise, t_fall, t_data)                \
    (((t) - (t_rise) - (limit).period) | ((t) - (t_fall) - (limit).low) | \
     ((t) - (t_data) - (limit).set_up))

/* The clock's edges and the data's, as a decoder last saw them. */
typedef struct {
    psim_time rise, fall, data;
} psim_cycle_times;

PSIM_INLINE bool psim_rise_is_early(psim_cycle_rules rules, const psim_time *of, psim_time t,
                                    psim_cycle_times last) {
    const psim_cycle_limits limit = psim_cycle_limits_of(rules, of);
    return PSIM_UNLIKELY((int64_t)PSIM_RISE_MARGIN(limit, t, last.rise, last.fall, last.data) < 0);
}

#endif
