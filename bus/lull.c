#include "bus/lull.h"

#include "bus/i2c.h"

/* How many bytes all of `chips` would only store. */
static size_t room(const psim_bus *bus, psim_chip_set chips) {
    size_t least = chips ? UINT16_MAX : 0;
    PSIM_EACH_CHIP(i, chips) {
        const psim_slave *slave = &bus->slaves[i];
        const size_t own = slave->ops->only_stores ? slave->ops->only_stores(slave->chip) : 0;
        least = own < least ? own : least;
    }
    return least;
}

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
    const psim_serial_decoder *d = &s->serial;
    const psim_chip_set chips = s->listeners[PSIM_BUS_SERIAL];
    return d->t_eighth == s->now && d->bit == 0 && d->rise_work == 8 && !d->moves_at_rise &&
           (s->seen & (PSIM_SCE | PSIM_SDC | PSIM_SCLK)) == (PSIM_SDC | PSIM_SCLK) &&
           s->now - d->t_sdc >= s->strictest[PSIM_SERIAL_S3] &&
           chips == s->judges[PSIM_BUS_SERIAL] &&
           describe(s, psim_cycle_limits_of(psim_serial_cycle, s->strictest), 8 * room(bus, chips),
                    lull);
}

static bool find_parallel(const psim_bus *bus, psim_lull *lull) {
    const psim_bus_state *s = &bus->s;
    const psim_parallel_decoder *d = &s->parallel;
    const psim_chip_set chips = s->listeners[PSIM_BUS_PARALLEL];
    const psim_cycle_rules cycle = s->falling_e ? psim_6800_cycle : psim_parallel_cycle;
    return d->t_write == s->now && s->now >= d->t_free &&
           (s->seen & (PSIM_RW | PSIM_PDC | PSIM_E)) == (PSIM_PDC | (s->falling_e ? 0 : PSIM_E)) &&
           s->now - d->t_address >= s->strictest[PSIM_PARALLEL_SU_A] &&
           chips == s->judges[PSIM_BUS_PARALLEL] &&
           describe(s, psim_cycle_limits_of(cycle, s->strictest), room(bus, chips), lull);
}

/* SDA may have moved since the ninth fall, if the filter has nothing to find in that. */
static bool is_between_written_bytes(const psim_bus_state *s) {
    const psim_i2c_decoder *d = &s->i2c[0];
    const bool harmless =
        !d->waiting || (d->waiting == PSIM_SDA && d->t_newer >= d->t_fall &&
                        d->t_newer - d->t_fall >= d->strictest[psim_i2c_cycle.hold]);
    const bool fault_ahead = s->refuse_byte != PSIM_NEVER && s->refuse_byte >= d->received;
    return d->phase == PSIM_I2C_WRITING && d->bit == 0 && !(d->level & PSIM_SCL) && harmless &&
           d->named == d->selected && !d->cut_off && !d->late_hold && !fault_ahead;
}

static void raise_to(psim_time *time, psim_time least) {
    *time = *time > least ? *time : least;
}

static bool find_i2c(const psim_bus *bus, psim_lull *lull) {
    const psim_bus_state *s = &bus->s;
    const psim_i2c_decoder *d = &s->i2c[0];
    if (!is_between_written_bytes(s) || s->i2c_count > 1 || s->slow.chips || s->mute ||
        s->master_alone || s->watch.suspect_count || s->watch.run ||
        !describe(s, psim_cycle_limits_of(psim_i2c_cycle, d->strictest), 9 * room(bus, d->selected),
                  lull))
        return false;
    lull->echo = PSIM_I2C_ECHO;
    lull->answer = d->spike + 1;
    lull->longest_hold = d->strictest[PSIM_I2C_HD_DAT_MAX];
    lull->took = d->t_rise;
    lull->returned = d->t_fall;
    lull->changed = d->t_newer;
    /* No pulse is a spike, and SDA moves before SCL rises. */
    raise_to(&lull->changed, d->t_fall);
    raise_to(&lull->lead, lull->answer);
    raise_to(&lull->width, lull->answer);
    raise_to(&lull->set_up, 1);
    return true;
}

bool psim_bus_find_lull(const psim_bus *bus, psim_lull *lull) {
    const psim_lines on = bus->s.busy_lines;
    return on == PSIM_SERIAL_LINES     ? find_serial(bus, lull)
           : on == PSIM_PARALLEL_LINES ? find_parallel(bus, lull)
                                       : on == PSIM_I2C_LINES && find_i2c(bus, lull);
}
