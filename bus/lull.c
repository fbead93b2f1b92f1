#include "bus/lull.h"

#include "bus/burst.h"
#include "bus/i2c.h"
#include "bus/measure_rules.h"
#include "bus/steady.h"

static bool describe(const psim_bus_state *s, psim_cycle_limits limit, size_t takes,
                     psim_lull *lull) {
    const bool serial = s->busy_lines == PSIM_SERIAL_LINES;
    const bool i2c = s->busy_lines == PSIM_I2C_LINES;
    const psim_lines clock = i2c ? PSIM_SCL : serial ? PSIM_SCLK : PSIM_E;
    *lull = (psim_lull){.clock = clock,
                        .data = i2c      ? PSIM_SDA
                                : serial ? PSIM_SDIN
                                         : PSIM_DB,
                        .taking = clock == PSIM_E && s->falling_e ? 0 : clock,
                        .takes = takes,
                        .until = s->horizon,
                        .period = limit.period,
                        .lead = limit.low,
                        .set_up = limit.set_up,
                        .width = limit.high,
                        .hold = limit.hold};
    return takes > 0 && !s->observing && !s->chip_lines && !s->late_count;
}

static bool find_serial(const psim_bus *bus, psim_lull *lull) {
    const psim_bus_state *s = &bus->s;
    const psim_chip_set chips = s->listeners[PSIM_BUS_SERIAL];
    return psim_ends_byte(s, PSIM_SERIAL_LINES) && psim_serial_is_steady(s) && !s->nine_bits &&
           chips == s->judges[PSIM_BUS_SERIAL] &&
           describe(s, psim_cycle_limits_of(psim_serial_cycle, s->strictest),
                    8 * psim_room_of(bus, chips), lull);
}

static bool find_parallel(const psim_bus *bus, psim_lull *lull) {
    const psim_bus_state *s = &bus->s;
    const psim_chip_set chips = s->listeners[PSIM_BUS_PARALLEL];
    const psim_cycle_rules cycle = s->falling_e ? psim_6800_cycle : psim_parallel_cycle;
    return psim_ends_byte(s, PSIM_PARALLEL_LINES) && psim_parallel_is_steady(s) &&
           chips == s->judges[PSIM_BUS_PARALLEL] &&
           describe(s, psim_cycle_limits_of(cycle, s->strictest), psim_room_of(bus, chips), lull);
}

/* SDA may have moved since the ninth fall, if the filter has nothing to find in that. */
static bool is_between_bytes(const psim_i2c_decoder *d) {
    const bool harmless =
        !d->waiting || (d->waiting == PSIM_SDA && d->t_newer >= d->t_fall &&
                        d->t_newer - d->t_fall >= d->strictest[psim_i2c_cycle.hold]);
    return d->bit == 0 && !(d->level & PSIM_SCL) && harmless && !d->late_hold;
}

static bool find_i2c(const psim_bus *bus, psim_lull *lull) {
    const psim_bus_state *s = &bus->s;
    const psim_i2c_decoder *d = &s->i2c[0];
    if (!psim_i2c_is_steady(s, d) || !is_between_bytes(d) || s->i2c_count > 1 || s->slow.chips ||
        s->mute || s->master_alone || s->watch.suspect_count || s->watch.run)
        return false;
    psim_byte_rules rules = psim_i2c_rules(PSIM_FORM_I2C);
    psim_add_decoder(&rules, d);
    if (!describe(s, rules.limit, 9 * psim_room_of(bus, d->selected), lull))
        return false;
    lull->set_up = psim_max(lull->set_up, 1); /* SDA moves before SCL rises */
    lull->echo = PSIM_I2C_ECHO;
    lull->answer = rules.spike + 1;
    lull->longest_hold = rules.hold_max;
    lull->took = d->t_rise;
    lull->returned = d->t_fall;
    lull->changed = psim_max(d->t_newer, d->t_fall);
    return true;
}

bool psim_bus_find_lull(const psim_bus *bus, psim_lull *lull) {
    const psim_lines on = bus->s.busy_lines;
    if (!psim_is_undisturbed(bus, bus->s.now))
        return false;
    return on == PSIM_SERIAL_LINES     ? find_serial(bus, lull)
           : on == PSIM_PARALLEL_LINES ? find_parallel(bus, lull)
                                       : on == PSIM_I2C_LINES && find_i2c(bus, lull);
}
