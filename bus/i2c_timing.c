/* I2C below the bits: whose limits apply, the spike filter, and breaches. */
#include "bus/checks.h"
#include "bus/i2c.h"
#include "bus/i2c_slow.h"
#include "bus/units.h"

static psim_chip_set judges(const psim_bus *bus, const psim_i2c_decoder *d) {
    return d->members & bus->s.judges[PSIM_BUS_I2C];
}

/* With no chip to set limits, a recording is held to the bus specification. */
static bool uses_spec(const psim_bus *bus, const psim_i2c_decoder *d) {
    return !d->members && bus->s.observing;
}

static psim_i2c_mode spec_mode(const psim_bus *bus, const psim_i2c_decoder *d) {
    const psim_i2c_mode mode = bus->s.recording.mode;
    return d->hs && mode < PSIM_I2C_HS ? PSIM_I2C_HS : mode;
}

static psim_time certain_maximum(const psim_bus *bus, psim_time limit) {
    return limit ? limit + bus->host->slack : PSIM_NEVER;
}

/* The longest pulse that the decoder's chips ignore. */
static psim_time filter_width(const psim_bus *bus, const psim_i2c_decoder *d) {
    if (d->members)
        return bus->slaves[__builtin_ctz(d->members)].port->limits.spike;
    return uses_spec(bus, d) ? psim_i2c_spec[spec_mode(bus, d)].spike : d->spike;
}

/* A pulse of one sample may be of any shorter width. Where no clock is nearly that short, it is
 * taken for a spike that the analyser happened to catch. */
static psim_time longest_spike(const psim_bus *bus, const psim_i2c_decoder *d) {
    enum { SAMPLES_IN_A_CLOCK = 8 };
    const psim_time filter = filter_width(bus, d);
    const psim_time sample = bus->s.recording.resolution;
    const bool fine = sample * SAMPLES_IN_A_CLOCK <= d->strictest[PSIM_I2C_HIGH] + bus->host->slack;
    return fine && sample > filter ? sample : filter;
}

/* These end where a rising line leaves V_IL. */
static psim_time lead_in(const psim_i2c_decoder *d, psim_timing timing) {
    const bool leads =
        timing == PSIM_I2C_LOW || timing == PSIM_I2C_SU_DAT || timing == PSIM_I2C_SU_STO;
    return leads ? d->lead : 0;
}

/* The chips whose least hold time applies now. */
static psim_chip_set holders(const psim_bus *bus, const psim_i2c_decoder *d) {
    psim_chip_set chips = 0;
    PSIM_EACH_CHIP(i, judges(bus, d)) {
        chips |= (psim_chip_set)(d->hs || bus->slaves[i].port->limits.holds_in_every_mode) << i;
    }
    return chips;
}

void psim_i2c_use_limits(psim_bus *bus, psim_i2c_decoder *d) {
    psim_strictest(bus, judges(bus, d), PSIM_I2C_PERIOD, PSIM_I2C_BUF, d->strictest);
    psim_strictest(bus, holders(bus, d), PSIM_I2C_HD_DAT, PSIM_I2C_HD_DAT, d->strictest);
    for (unsigned timing = PSIM_I2C_PERIOD; d->lead && timing <= PSIM_I2C_BUF; timing++)
        d->strictest[timing] += lead_in(d, timing);

    psim_time *longest_hold = &d->strictest[PSIM_I2C_HD_DAT_MAX];
    *longest_hold = PSIM_NEVER;
    PSIM_EACH_CHIP(i, judges(bus, d)) {
        const psim_time own =
            certain_maximum(bus, bus->slaves[i].port->limits.of[PSIM_I2C_HD_DAT_MAX]);
        *longest_hold = own < *longest_hold ? own : *longest_hold;
    }

    if (uses_spec(bus, d)) {
        const psim_limits *spec = &psim_i2c_spec[spec_mode(bus, d)];
        for (unsigned timing = PSIM_I2C_PERIOD; timing <= PSIM_I2C_BUF; timing++)
            d->strictest[timing] = psim_certain_minimum(bus->host, spec->of[timing]);
    }
    d->spike = longest_spike(bus, d);
}

/* A new decoder starts as a bystander of the transfer that the first one follows. */
static psim_i2c_decoder *decoder_for(psim_bus_state *s, psim_time spike) {
    if (!s->i2c[0].members)
        s->i2c[0].spike = spike;
    for (unsigned i = 0; i < s->i2c_count; i++)
        if (s->i2c[i].spike == spike || i == PSIM_MAX_I2C_DECODERS - 1)
            return &s->i2c[i];
    psim_i2c_decoder *d = &s->i2c[s->i2c_count++];
    *d = s->i2c[0];
    d->spike = spike;
    d->members = d->awake = d->named = d->begun = d->selected = d->cut_off = 0;
    d->pulls = false;
    return d;
}

void psim_i2c_refresh(psim_bus *bus) {
    psim_chip_set placed = 0;
    for (unsigned i = 0; i < bus->s.i2c_count; i++)
        placed |= bus->s.i2c[i].members;
    bus->s.slow.chips = 0;
    for (unsigned i = 0; i < bus->s.i2c_count; i++)
        bus->s.i2c[i].spike = filter_width(bus, &bus->s.i2c[i]);
    for (unsigned i = 0; i < bus->slave_count; i++) {
        const psim_port *port = bus->slaves[i].port;
        bus->s.slow.chips |= (psim_chip_set)psim_port_is_slow(port) << i;
        if (port->bus == PSIM_BUS_I2C && !(placed >> i & 1U))
            decoder_for(&bus->s, port->limits.spike)->members |= 1U << i;
    }
    for (unsigned i = 0; i < bus->s.i2c_count; i++)
        psim_i2c_use_limits(bus, &bus->s.i2c[i]);
}

void psim_i2c_check(psim_bus *bus, const psim_i2c_decoder *d, psim_timing timing,
                    psim_time measured, psim_time t) {
    /* A pulse of a single sample may be a spike that the analyser happened to catch. */
    const bool is_pulse = timing == PSIM_I2C_LOW || timing == PSIM_I2C_HIGH;
    const bool in_transfer = d->phase != PSIM_I2C_IDLE || timing == PSIM_I2C_BUF;
    if (!in_transfer || measured >= d->strictest[timing] ||
        (is_pulse && measured <= d->spike + bus->host->slack))
        return;
    if (uses_spec(bus, d))
        psim_check_spec(bus, spec_mode(bus, d), timing, measured, t);
    const psim_time lead = lead_in(d, timing);
    psim_check_minimum(bus, timing == PSIM_I2C_HD_DAT ? holders(bus, d) : judges(bus, d), timing,
                       measured > lead ? measured - lead : 0, t);
}

void psim_i2c_check_rise(psim_bus *bus, psim_i2c_decoder *d, psim_time t) {
    psim_i2c_check(bus, d, psim_i2c_cycle.period, t - d->t_rise, t);
    psim_i2c_check(bus, d, psim_i2c_cycle.low, t - d->t_fall, t);
    psim_i2c_check(bus, d, psim_i2c_cycle.set_up, t - d->t_sda, t);

    /* The bus specification lifts the maximum hold time where the low phase is stretched. */
    const bool stretched = t - d->t_fall >= psim_i2c_spec[PSIM_I2C_FAST].of[PSIM_I2C_PERIOD];
    PSIM_EACH_CHIP(i, judges(bus, d)) {
        const psim_slave *slave = &bus->slaves[i];
        const psim_time limit = slave->port->limits.of[PSIM_I2C_HD_DAT_MAX];
        const psim_finding finding = {&psim_bus_diags[PSIM_DIAG_T_HD_DAT], (int)i,    t,
                                      slave->ops->limits_section,          stretched, NULL};
        if (d->late_hold > certain_maximum(bus, limit))
            PSIM_RAISE(bus->host, finding, "SDA held for %s after SCL fell, %s allows %s%s",
                       psim_show_time(d->late_hold).text, slave->name, psim_show_time(limit).text,
                       stretched ? " unless the clock is stretched, as it is here" : "");
    }
    d->late_hold = 0;
}

/* SDA changes hands around the ninth clock and between bytes, and belongs to the chip in a read. */
static bool master_owns_sda(const psim_i2c_decoder *d) {
    return d->phase != PSIM_I2C_READING && d->bit != 0 && d->bit != 8;
}

void psim_i2c_check_hold(psim_bus *bus, psim_i2c_decoder *d, psim_time t) {
    const psim_time hold = t - d->t_fall;
    const bool first_change = t - d->t_sda > hold;
    const bool echo = t - d->t_release <= PSIM_I2C_ECHO;
    if (!first_change || echo)
        return;
    /* A 0 is held only until the rising line leaves V_IL. */
    const psim_time slope = d->level & PSIM_SDA ? d->sda_slope : 0;
    if (hold < d->strictest[PSIM_I2C_HD_DAT])
        psim_i2c_check(bus, d, PSIM_I2C_HD_DAT, hold, t);
    else if (master_owns_sda(d) && hold > slope)
        d->late_hold = hold - slope;
}

static void pass(psim_bus *bus, psim_i2c_decoder *d, unsigned line, psim_time t) {
    d->waiting &= ~line;
    if (line == PSIM_SCL)
        psim_i2c_scl(bus, d, t);
    else
        psim_i2c_sda(bus, d, t);
}

/* The last moment at which the first edge in the filter could still prove a spike. */
static psim_time in_doubt_until(const psim_i2c_decoder *d) {
    if (!d->waiting)
        return PSIM_NEVER;
    return (d->waiting == PSIM_I2C_LINES ? d->t_older : d->t_newer) + d->spike;
}

/* Before any edge that came later than it was due. */
static PSIM_COLD void let_slow_chips_answer(psim_bus *bus, const psim_i2c_decoder *next,
                                            psim_time t) {
    const psim_time due = bus->s.slow.sda_due;
    if (due > t || due > bus->s.now || due > in_doubt_until(next) - next->spike)
        return;
    bus->s.slow.sda_due = 0;
    psim_i2c_pull_sda(bus, &bus->s.i2c[0], bus->s.i2c[0].pulls, due);
}

/* In the order of time, across the decoders too, so that it does not matter how often this is
 * called. */
void psim_i2c_mature(psim_bus *bus, psim_time t) {
    for (;;) {
        psim_i2c_decoder *d = &bus->s.i2c[0];
        psim_time until = in_doubt_until(d);
        for (unsigned i = 1; i < bus->s.i2c_count; i++) {
            const psim_time own = in_doubt_until(&bus->s.i2c[i]);
            if (own < until) {
                until = own;
                d = &bus->s.i2c[i];
            }
        }
        if (PSIM_UNLIKELY(bus->s.slow.sda_due))
            let_slow_chips_answer(bus, d, t);
        if (until >= t)
            return;
        if (d->waiting == PSIM_I2C_LINES)
            pass(bus, d, PSIM_I2C_LINES ^ d->newer, d->t_older);
        else
            pass(bus, d, d->waiting, d->t_newer);
    }
}

psim_time psim_i2c_next_change(const psim_bus *bus) {
    psim_time next = bus->s.slow.sda_due ? bus->s.slow.sda_due : PSIM_NEVER;
    for (unsigned i = 0; i < bus->s.i2c_count; i++) {
        const psim_i2c_decoder *d = &bus->s.i2c[i];
        /* Only a falling SCL that has work to do makes a chip move a line. */
        if (!(d->waiting & d->level & PSIM_SCL) || d->bit < d->fall_work || d->after_start)
            continue;
        const bool is_older = d->waiting == PSIM_I2C_LINES && d->newer != PSIM_SCL;
        const psim_time t = (is_older ? d->t_older : d->t_newer) + d->spike + 1;
        next = t < next ? t : next;
    }
    return next;
}

/* How long after SCL falls master and chip may take to pass SDA over: Fast mode's t_VD;DAT. */
#define HANDOVER PSIM_NS(900)

static void report_spike(psim_bus *bus, const psim_i2c_decoder *d, unsigned line, psim_time width,
                         psim_time t) {
    /* A neighbour with a shorter filter answers while SCL's fall is still in ours. */
    const bool scl_low = !(d->level & ~d->waiting & PSIM_SCL);
    const bool just_fell = (d->waiting & PSIM_SCL) || t - d->t_fall <= HANDOVER + bus->host->slack;
    const bool handover = line == PSIM_SDA && scl_low && just_fell && d->phase != PSIM_I2C_IDLE &&
                          !master_owns_sda(d);
    const psim_time filter = filter_width(bus, d);
    if (handover || width == 0 || (width > filter && line == PSIM_SDA && scl_low))
        return;
    const char *name = line == PSIM_SCL ? "SCL" : "SDA";
    psim_finding finding =
        psim_bus_finding(PSIM_DIAG_SPIKE, PSIM_NO_CHIP, t, "I2C-bus specification, input filters",
                         d->phase == PSIM_I2C_IDLE);
    if (width > filter) {
        PSIM_RAISE(bus->host, finding,
                   "a pulse of one sample (%s) on %s is taken for a spike, though it may have been "
                   "too long for a filter",
                   psim_show_time(width).text, name);
        return;
    }
    if (uses_spec(bus, d))
        PSIM_RAISE(bus->host, finding, "a %s spike on %s, which a filter for up to %s removes",
                   psim_show_time(width).text, name, psim_show_time(filter).text);
    PSIM_EACH_CHIP(i, judges(bus, d)) {
        finding.chip = (int)i;
        finding.section = bus->slaves[i].ops->limits_section;
        PSIM_RAISE(bus->host, finding, "a %s spike on %s; %s ignores up to %s",
                   psim_show_time(width).text, name, bus->slaves[i].name,
                   psim_show_time(filter).text);
    }
}

void psim_i2c_hold_back(psim_bus *bus, psim_i2c_decoder *d, unsigned line, psim_time t) {
    if (!(d->waiting & line)) {
        d->waiting |= line;
        /* Of two edges at one instant, SDA's falls in SCL's low phase: it is data, not a START. */
        const unsigned last_of_tie = d->level & PSIM_SCL ? PSIM_SDA : PSIM_SCL;
        d->newer = t == d->t_newer ? last_of_tie : line;
        d->t_older = d->t_newer;
        d->t_newer = t;
        return;
    }
    const bool both = d->waiting == PSIM_I2C_LINES;
    const psim_time began = both && d->newer != line ? d->t_older : d->t_newer;
    if (both && d->newer == line)
        d->t_newer = d->t_older;
    d->waiting &= ~line;
    report_spike(bus, d, line, t - began, t);
}

void psim_i2c_crowded(psim_bus *bus, psim_time t, unsigned changed) {
    psim_i2c_mature(bus, t);
    for (psim_i2c_decoder *d = bus->s.i2c; d < bus->s.i2c + bus->s.i2c_count; d++) {
        if (changed & PSIM_SCL)
            psim_i2c_hold_back(bus, d, PSIM_SCL, t);
        if (changed & PSIM_SDA)
            psim_i2c_hold_back(bus, d, PSIM_SDA, t);
    }
}
