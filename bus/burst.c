#include "bus/burst.h"

#include "bus/i2c.h"
#include "bus/measure_rules.h"
#include "bus/serial.h"
#include "bus/steady.h"
#include "bus/wires.h"

/* ---- When a burst may begin, and by which rules ---- */

static bool open_parallel(const psim_bus_state *s, psim_open_burst *burst) {
    burst->chips = s->listeners[PSIM_BUS_PARALLEL];
    burst->measuring.rules = s->falling_e
                                 ? psim_rules_of(PSIM_FORM_6800, psim_6800_cycle, s)
                                 : psim_rules_of(PSIM_FORM_PARALLEL, psim_parallel_cycle, s);
    return psim_parallel_is_steady(s);
}

static bool open_serial(const psim_bus_state *s, psim_open_burst *burst) {
    enum { DC_BIT = 0x100 };
    psim_byte_rules *rules = &burst->measuring.rules;
    burst->chips = s->listeners[PSIM_BUS_SERIAL];
    *rules =
        psim_rules_of(s->nine_bits ? PSIM_FORM_SERIAL_9 : PSIM_FORM_SERIAL, psim_serial_cycle, s);
    rules->mask = rules->want = s->nine_bits ? DC_BIT : 0;
    return psim_serial_is_steady(s);
}

/* Adds a decoder's limits and chips. False unless it has just passed the ninth clock of a write. */
static bool join(const psim_bus_state *s, const psim_i2c_decoder *d, psim_time t_rise,
                 psim_open_burst *burst) {
    psim_add_decoder(&burst->measuring.rules, d);
    burst->chips |= d->selected;
    return psim_i2c_is_steady(s, d) && d->bit == 9 && !d->waiting && d->t_rise == t_rise &&
           d->pulls == (d->selected != 0);
}

static bool join_ideal(psim_bus *bus, psim_time t, psim_open_burst *burst) {
    const psim_bus_state *s = &bus->s;
    psim_i2c_mature(bus, t);
    unsigned answering = 0;
    for (const psim_i2c_decoder *d = s->i2c; d < s->i2c + s->i2c_count; d++) {
        if (!join(s, d, s->now, burst))
            return false;
        answering += d->pulls;
    }
    /* A burst tells of one pull on SDA for each byte. */
    return answering == 1 || !psim_wants(bus->host, PSIM_EVENT_LINES);
}

/* The edges are the master's, and each decoder gets the rising ones late. */
static bool join_slow(psim_bus *bus, psim_time t, psim_open_burst *burst) {
    const psim_bus_state *s = &bus->s;
    if (psim_wants(bus->host, PSIM_EVENT_LINES))
        return false;
    psim_wires_advance(bus, t);
    psim_time least = PSIM_NEVER;
    psim_time most = 0;
    for (const psim_i2c_decoder *d = s->i2c; d < s->i2c + s->i2c_count; d++) {
        const psim_time delay = d->eye.delay[PSIM_AT_SCL];
        if (d->rising || delay != d->eye.delay[PSIM_AT_SDA] ||
            !join(s, d, d->eye.high_at[PSIM_AT_SCL], burst))
            return false;
        least = psim_min(least, delay);
        most = psim_max(most, delay);
    }
    psim_byte_rules *rules = &burst->measuring.rules;
    const bool judged = s->wires.judged_start == s->i2c[0].t_start;
    rules->fall_to_fall = judged ? 0 : s->wires.hurried;
    if (rules->hold_max < most || rules->fall_to_fall == PSIM_NEVER)
        return false;
    rules->limit.low = psim_max(rules->limit.low, least) - least;
    rules->limit.high += most;
    rules->hold_max -= most;
    rules->spike += most;
    return true;
}

static bool open_i2c(psim_bus *bus, psim_time t, psim_open_burst *burst) {
    const psim_bus_state *s = &bus->s;
    /* A recording has to show the ACK that the chip would give; a master has to leave it to the
     * chip. Other edges from outside may do either. */
    const bool ack_matters = s->observing || s->master_alone;
    /* In these cases the last rise may raise a diagnostic that was held back. It takes its date
     * from the next edge, so the decoders must get there first. */
    if (s->i2c[0].phase != PSIM_I2C_WRITING || s->watch.suspect_count)
        return false;
    burst->chips = 0;
    psim_byte_rules *rules = &burst->measuring.rules;
    *rules = psim_i2c_rules(s->wires.slow ? PSIM_FORM_SLOW_I2C : PSIM_FORM_I2C);
    rules->mask = ack_matters;
    rules->want = ack_matters && !s->observing;
    return (s->wires.slow ? join_slow : join_ideal)(bus, t, burst) && s->watch.run == 0;
}

/* Here and below, `kind` is a constant, so that each bus gets code of its own. */
PSIM_INLINE size_t open_burst(psim_bus *bus, psim_bus_kind kind, psim_time t,
                              psim_open_burst *burst) {
    const psim_bus_state *s = &bus->s;
    if (!psim_is_undisturbed(bus, t))
        return 0;
    const bool open = kind == PSIM_BUS_I2C      ? open_i2c(bus, t, burst)
                      : kind == PSIM_BUS_SERIAL ? open_serial(s, burst)
                                                : open_parallel(s, burst);
    return burst->measuring.most = open ? psim_room_of(bus, burst->chips) : 0;
}

size_t psim_i2c_burst_open(psim_bus *bus, psim_time t, psim_open_burst *burst) {
    return open_burst(bus, PSIM_BUS_I2C, t, burst);
}

/* ---- Taking the bytes ---- */

/* Whether nothing is due before the last byte is known to be whole. */
PSIM_INLINE bool is_known(const psim_bus_state *s, psim_bus_kind kind, const psim_measuring *m) {
    const psim_edge *next = m->first.edge + m->ends[m->count - 1];
    return kind == PSIM_BUS_I2C ? psim_proves_edge(s, &m->rules, next, m->end)
                                : next[-1].t < s->horizon;
}

/* How many of the serial bytes take at least `span` from their first rise to their last. */
static size_t count_slow_enough(const psim_measuring *m, psim_time span) {
    const psim_edge *fall = m->first.edge;
    for (size_t i = 0; i < m->count; fall = m->first.edge + m->ends[i++]) {
        const psim_edge *rise = fall + 1;
        while (!(rise->lines & PSIM_SCLK))
            rise++;
        if (m->first.edge[m->ends[i] - 1].t - rise->t < span)
            return i;
    }
    return m->count;
}

PSIM_INLINE void store(const psim_slave *slave, psim_bus_kind kind, const psim_measuring *m) {
    if (!slave->ops->minds_time || !slave->ops->minds_time(slave->chip))
        slave->ops->store(slave->chip, m->bytes, m->count, m->first.t);
    else
        slave->ops->store_in_time(
            slave->chip,
            &(psim_timed_bytes){m->bytes, m->count, m->first.edge, m->ends, kind == PSIM_BUS_I2C});
}

static void catch_up_i2c(psim_bus_state *s, psim_byte_start at, size_t count) {
    psim_wires_state *w = &s->wires;
    for (psim_i2c_decoder *d = s->i2c; d < s->i2c + s->i2c_count; d++) {
        if (w->slow)
            d->eye.high_at[PSIM_AT_SCL] = at.t + d->eye.delay[PSIM_AT_SCL];
        d->t_rise = d->t_newer = w->slow ? d->eye.high_at[PSIM_AT_SCL] : at.t;
        d->level = at.lines & PSIM_I2C_LINES;
        d->received += count;
    }
    if (!w->slow)
        return;
    w->t_fall = at.t_fall;
    w->t_release[PSIM_AT_SCL] = at.t;
    w->master.high_at[PSIM_AT_SCL] = at.t + w->master.delay[PSIM_AT_SCL];
    w->shown.high_at[PSIM_AT_SCL] = at.t + w->shown.delay[PSIM_AT_SCL];
    s->now = at.edge->t; /* by then the last rise has passed every filter */
}

/* The decoders' times of other edges stay as they were. Those edges were clear of the limits at the
 * last rising clock, so they are at every later one. */
PSIM_INLINE void catch_up(psim_bus_state *s, psim_bus_kind kind, psim_byte_start at, size_t count) {
    s->now = at.t;
    s->seen = at.lines;
    if (kind == PSIM_BUS_I2C) {
        catch_up_i2c(s, at, count);
        return;
    }
    s->traffic.bytes[kind] += count;
    if (kind == PSIM_BUS_SERIAL) {
        s->serial.bytes += count;
        s->serial.t_rise = s->serial.t_eighth = at.t;
    } else {
        s->parallel.t_write = *(s->falling_e ? &s->parallel.t_fall : &s->parallel.t_rise) = at.t;
    }
}

static void tell(psim_bus *bus, psim_bus_kind kind, const psim_open_burst *open) {
    psim_bus_state *s = &bus->s;
    const psim_measuring *m = &open->measuring;
    psim_burst burst = {.bus = kind,
                        .chips = open->chips,
                        .edges = m->first.edge,
                        .edge_count = m->ends[m->count - 1],
                        .bytes = m->bytes,
                        .ends = m->ends,
                        .count = m->count,
                        .chip_lines = s->chip_lines,
                        .chip_levels = s->chip_levels,
                        .recorded = s->observing};
    for (unsigned i = 0; kind == PSIM_BUS_I2C && i < s->i2c_count; i++)
        burst.answer = s->i2c[i].pulls ? s->i2c[i].spike + 1 : burst.answer;
    if (m->rules.form == PSIM_FORM_SLOW_I2C)
        burst.lag = s->i2c[0].eye.delay[PSIM_AT_SCL];
    if (psim_wants(bus->host, PSIM_EVENT_LINES))
        s->shown_levels = psim_bus_released(bus);
    PSIM_EMIT(bus->host, PSIM_EVENT_BURST, PSIM_NO_CHIP, burst.edges[burst.edge_count - 1].t,
              .burst = &burst);
}

PSIM_INLINE size_t take(psim_bus *bus, psim_bus_kind kind, psim_open_burst *burst,
                        const psim_edge **edge, const psim_edge *end) {
    psim_bus_state *s = &bus->s;
    psim_measuring *m = &burst->measuring;
    m->first =
        kind == PSIM_BUS_I2C && s->wires.slow
            ? (psim_byte_start){*edge, s->wires.t_release[PSIM_AT_SCL], s->seen, s->wires.t_fall}
            : (psim_byte_start){*edge, s->now, s->seen};
    m->end = end;
    m->horizon = s->horizon;
    psim_measure(m, bus->with_avx2);
    if (kind == PSIM_BUS_SERIAL && bus->host->slack)
        m->count = count_slow_enough(m, psim_serial_least_span(bus));
    while (m->count > 0 && !is_known(s, kind, m))
        m->count--;
    if (m->count == 0)
        return 0;
    PSIM_EACH_CHIP(i, burst->chips) {
        store(&bus->slaves[i], kind, m);
    }
    const psim_byte_start at = psim_measured_end(m);
    catch_up(s, kind, at, m->count);
    if (psim_wants(bus->host, PSIM_EVENT_BURST))
        tell(bus, kind, burst);
    *edge = at.edge;
    return m->count;
}

size_t psim_i2c_burst_take(psim_bus *bus, psim_open_burst *burst, const psim_edge **edge,
                           const psim_edge *end) {
    return take(bus, PSIM_BUS_I2C, burst, edge, end);
}

PSIM_INLINE const psim_edge *feed(psim_bus *bus, psim_bus_kind kind, const psim_edge *edge,
                                  const psim_edge *end) {
    psim_open_burst burst;
    for (size_t most = 0; edge < end && (most = open_burst(bus, kind, edge->t, &burst));)
        if (take(bus, kind, &burst, &edge, end) < most)
            break;
    return edge;
}

const psim_edge *psim_burst_feed(psim_bus *bus, const psim_edge *edge, const psim_edge *end) {
    const psim_lines on = bus->s.busy_lines;
    return on & PSIM_I2C_LINES      ? feed(bus, PSIM_BUS_I2C, edge, end)
           : on & PSIM_SERIAL_LINES ? feed(bus, PSIM_BUS_SERIAL, edge, end)
                                    : feed(bus, PSIM_BUS_PARALLEL, edge, end);
}
