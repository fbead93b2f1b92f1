#include "bus/leap.h"

#include "bus/i2c.h"
#include "bus/measure_cycles.h"
#include "bus/measure_rules.h"
#include "bus/parallel.h"
#include "bus/serial.h"

#include <string.h>

PSIM_INLINE bool take_steady(const psim_bus *bus, psim_byte_start *at, const psim_edge *end,
                             const psim_byte_rules *rules, unsigned count, unsigned *bits) {
    return bus->with_avx2 && psim_take_steady_cycles(at, end, rules, count, bits);
}

PSIM_INLINE bool take_any(psim_byte_start *at, const psim_edge *end, const psim_byte_rules *rules,
                          psim_byte_form form, unsigned count, unsigned *bits) {
    psim_byte_start own = *at; /* whose address stays here, so that it may be in registers */
    unsigned own_bits = *bits;
    if (!psim_take_cycles(&own, end, psim_byte_shapes[form], rules, count, &own_bits))
        return false;
    *at = own;
    *bits = own_bits;
    return true;
}

static void tell_tap(const psim_bus *bus, const psim_edge *edge, const psim_edge *end) {
    psim_tap *tap = bus->host->tap;
    if (!PSIM_UNLIKELY(tap))
        return;
    memcpy(tap->next, edge, (size_t)(end - edge) * sizeof *edge);
    tap->next += end - edge;
}

static bool only_counts(const psim_i2c_decoder *d, psim_time t_rise) {
    return !d->waiting && d->t_rise == t_rise && d->bit + PSIM_I2C_LEAP <= d->fall_work &&
           d->bit + PSIM_I2C_LEAP < d->rise_work;
}

const psim_edge *psim_i2c_leap(psim_bus *bus, const psim_edge *edge, const psim_edge *end) {
    psim_bus_state *s = &bus->s;
    psim_i2c_decoder *const last = s->i2c + s->i2c_count;
    psim_byte_start at = {edge, s->i2c[0].t_newer, s->seen};
    if (edge->t < s->now || edge->t >= s->horizon || psim_i2c_pulled(bus))
        return edge;
    /* The rise is still in the filters, and the next edge lets it through in any case. */
    s->now = edge->t;
    psim_i2c_mature(bus, s->now);

    psim_byte_rules rules = psim_i2c_rules(PSIM_FORM_I2C);
    for (const psim_i2c_decoder *d = s->i2c; d < last; d++) {
        if (!only_counts(d, at.t))
            return edge;
        psim_add_decoder(&rules, d);
    }
    unsigned bits = 0;
    if (!(take_steady(bus, &at, end, &rules, PSIM_I2C_LEAP, &bits) ||
          take_any(&at, end, &rules, PSIM_FORM_I2C, PSIM_I2C_LEAP, &bits)) ||
        !psim_proves_edge(s, &rules, at.edge, end))
        return edge;
    tell_tap(bus, edge, at.edge);
    s->now = at.t;
    s->seen = at.lines;
    for (psim_i2c_decoder *d = s->i2c; d < last; d++) {
        d->t_rise = d->t_newer = at.t;
        d->t_fall = at.t_fall;
        d->level = at.lines & PSIM_I2C_LINES;
        d->shift = d->shift << PSIM_I2C_LEAP | bits;
        d->bit += PSIM_I2C_LEAP;
    }
    return at.edge;
}

static bool awaits_command(const psim_bus_state *s) {
    return s->busy_lines == PSIM_SERIAL_LINES && s->serial.bit == 0 && s->serial.rise_work == 8 &&
           !s->serial.replying && !(s->seen & PSIM_SDC);
}

/* Cycles that are not steady are quicker to measure by the hundred. The chips still take each
 * command at its time, and whatever one changes ends the row. */
static const psim_edge *take_commands(psim_bus *bus, const psim_byte_rules *rules,
                                      psim_byte_start first, const psim_edge *end) {
    enum { MOST_IN_A_ROW = 64 };
    psim_bus_state *s = &bus->s;
    psim_serial_decoder *d = &s->serial;
    psim_measuring m;
    m.rules = *rules;
    m.first = first;
    m.end = end;
    m.most = MOST_IN_A_ROW;
    m.horizon = s->horizon;
    psim_measure(&m, bus->with_avx2);
    const psim_edge *edge = first.edge;
    for (size_t i = 0; i < m.count && awaits_command(s); i++) {
        const psim_edge *rise = first.edge + m.ends[i] - 1;
        if (rise->t >= s->horizon)
            break;
        edge = rise + 1;
        s->now = d->t_rise = rise->t;
        s->seen = rise->lines;
        d->shift = d->shift << 8U | m.bytes[i];
        d->bit = 8;
        psim_serial_rise_work(bus, rise->t, rise->lines);
    }
    for (ptrdiff_t i = edge - first.edge - 2; i >= 0 && !(first.edge[i].lines & PSIM_SCLK); i--)
        d->t_fall = first.edge[i].t;
    return edge;
}

const psim_edge *psim_serial_leap(psim_bus *bus, const psim_edge *edge, const psim_edge *end) {
    psim_bus_state *s = &bus->s;
    psim_serial_decoder *d = &s->serial;
    const psim_byte_rules rules = psim_rules_of(PSIM_FORM_SERIAL, psim_serial_cycle, s);
    psim_byte_start at = {edge, d->t_rise, s->seen};
    /* The work at a frame's second clock is to judge doubts, and the byte's end does that too. */
    const unsigned until = d->bit > 0 && !s->withheld ? 8U + s->nine_bits : d->rise_work;
    unsigned shift = d->shift;
    if (edge->t < s->now || until <= d->bit)
        return edge;
    if (!take_steady(bus, &at, end, &rules, until - d->bit, &shift)) {
        if (awaits_command(s))
            return take_commands(bus, &rules, at, end);
        if (!take_any(&at, end, &rules, PSIM_FORM_SERIAL, until - d->bit, &shift))
            return edge;
    }
    if (at.t >= s->horizon)
        return edge;
    tell_tap(bus, edge, at.edge);
    s->now = d->t_rise = at.t;
    s->seen = at.lines;
    d->t_fall = at.t_fall;
    d->shift = shift;
    d->bit = until;
    psim_serial_rise_work(bus, at.t, at.lines);
    return at.edge;
}

const psim_edge *psim_parallel_leap(psim_bus *bus, const psim_edge *edge, const psim_edge *end) {
    psim_bus_state *s = &bus->s;
    psim_parallel_decoder *d = &s->parallel;
    const psim_time held =
        psim_max(psim_rules_of(PSIM_FORM_PARALLEL, psim_parallel_cycle, s).limit.high,
                 s->strictest[PSIM_PARALLEL_H_A]);
    for (; edge < end && edge->t >= s->now && edge->t < s->horizon; edge++) {
        const psim_time t = edge->t;
        const psim_lines lines = edge->lines, changed = lines ^ s->seen;
        const bool rises = changed & lines & PSIM_E;
        if (rises ? !psim_parallel_rise_is_plain(s, t, changed)
                  : (changed & ~(psim_lines)(PSIM_E | PSIM_DB | PSIM_PDC)) || t - d->t_rise < held)
            break;
        s->now = t;
        s->seen = lines;
        if (rises) {
            psim_parallel_latch(bus, t, lines);
            if ((lines & PSIM_PDC) || !s->busy_lines)
                return edge + 1;
            continue;
        }
        if (changed & PSIM_DB)
            d->t_db = t;
        if (changed & PSIM_E)
            d->t_fall = t;
        if (changed & PSIM_PDC)
            d->t_address = t;
    }
    return edge;
}
