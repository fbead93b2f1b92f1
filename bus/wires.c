/* The way of an edge along slow I2C lines. */
#include "bus/wires.h"

#include "bus/units.h"
#include "bus/wires_checks.h"

/* ---- Rises that are under way ---- */

PSIM_INLINE psim_time first_arrival(const psim_eye *eye, unsigned rising) {
    return psim_min(rising & PSIM_SCL ? eye->high_at[PSIM_AT_SCL] : PSIM_NEVER,
                    rising & PSIM_SDA ? eye->high_at[PSIM_AT_SDA] : PSIM_NEVER);
}

/* When the last of `lines` gets to the eye; 0 for none. */
static psim_time last_arrival(const psim_eye *eye, psim_lines lines) {
    return psim_max(lines & PSIM_SCL ? eye->high_at[PSIM_AT_SCL] : 0,
                    lines & PSIM_SDA ? eye->high_at[PSIM_AT_SDA] : 0);
}

static psim_time next_to_show(const psim_bus *bus) {
    if (!psim_wants(bus->host, PSIM_EVENT_LINES))
        return PSIM_NEVER;
    const psim_eye *eye = &bus->s.wires.shown;
    const psim_lines unshown = psim_bus_released(bus) & ~bus->s.shown_levels & ~bus->s.forced;
    return first_arrival(eye, unshown);
}

void psim_wires_plan(psim_bus *bus) {
    psim_bus_state *s = &bus->s;
    s->wires.next = s->wires.slow ? next_to_show(bus) : PSIM_NEVER;
    for (const psim_i2c_decoder *d = s->i2c; d < s->i2c + s->i2c_count; d++)
        s->wires.next = psim_min(s->wires.next, first_arrival(&d->eye, d->rising));
}

/* With `alone`, a constant, the bus has one decoder, which may still hold earlier edges back.
 * Otherwise all that is ripe by `t` has passed every decoder's filter. */
PSIM_INLINE void deliver(psim_bus *bus, psim_i2c_decoder *d, unsigned line, psim_time t,
                         bool alone) {
    if (alone) {
        psim_i2c_edge(bus, t, line);
    } else if (d->waiting || t == d->t_newer) {
        psim_i2c_hold_back(bus, d, line, t);
    } else {
        d->waiting = line;
        d->t_newer = t;
    }
}

/* The decoder's next rise, which is at `t`. Of two at one instant, SDA's is first. */
PSIM_INLINE void arrive(psim_bus *bus, psim_i2c_decoder *d, psim_time t, bool alone) {
    const bool is_sda = (d->rising & PSIM_SDA) && d->eye.high_at[PSIM_AT_SDA] == t;
    const unsigned line = is_sda ? PSIM_SDA : PSIM_SCL;
    d->rising &= ~line;
    if (PSIM_UNLIKELY(d->rising == PSIM_SDA))
        psim_wires_check_late_sda(bus, d, t);
    deliver(bus, d, line, t, alone);
}

static void arrive_everywhere(psim_bus *bus, psim_time t) {
    for (psim_i2c_decoder *d = bus->s.i2c; d < bus->s.i2c + bus->s.i2c_count; d++)
        while (first_arrival(&d->eye, d->rising) == t)
            arrive(bus, d, t, false);
    psim_bus_show(bus, t);
    psim_wires_plan(bus);
}

/* A chip that stretches takes hold of SCL as soon as the fall has passed its filter, so the clock
 * must stop there. */
static psim_time next_answer(const psim_bus *bus) {
    const psim_time t = bus->s.slow.chips ? psim_i2c_next_change(bus) : PSIM_NEVER;
    return t > bus->s.now ? t : PSIM_NEVER;
}

void psim_wires_advance(psim_bus *bus, psim_time end) {
    psim_bus_state *s = &bus->s;
    for (;;) {
        const psim_time t =
            psim_min(psim_min(s->wires.next, next_answer(bus)), psim_min(s->due, end));
        s->now = psim_max(s->now, t);
        /* That may set a timer, or make a chip let go of SDA, at an earlier time. */
        psim_i2c_mature(bus, t);
        if (s->wires.next <= psim_min(t, s->due))
            arrive_everywhere(bus, s->wires.next);
        else if (s->due <= t)
            bus->host->run_timer(bus->host);
        else if (t == end)
            return;
    }
}

/* ---- Edges ---- */

PSIM_INLINE void release(psim_bus *bus, unsigned at, psim_time t, bool alone) {
    psim_bus_state *s = &bus->s;
    psim_wires_state *w = &s->wires;
    const unsigned line = 1U << at;
    w->t_release[at] = t;
    w->pull[at].latest = w->pull[at].now;
    w->master.high_at[at] = t + w->master.delay[at];
    w->shown.high_at[at] = t + w->shown.delay[at];
    /* A fault raises a line at once; and a chip's pull hides the edge, whenever it comes. */
    const bool at_once = (s->forced | s->chip_lines) & line;
    for (psim_i2c_decoder *d = s->i2c, *end = d + (alone ? 1 : s->i2c_count); d != end; d++) {
        d->rising |= line;
        d->eye.high_at[at] = at_once ? t : t + d->eye.delay[at];
        w->next = psim_min(w->next, d->eye.high_at[at]);
    }
}

PSIM_INLINE void fall(psim_bus *bus, unsigned at, psim_time t, bool alone) {
    psim_bus_state *s = &bus->s;
    const unsigned line = 1U << at;
    if (at == PSIM_AT_SCL) {
        if (PSIM_UNLIKELY(t - s->wires.t_fall < s->wires.hurried))
            psim_wires_check_clock(bus, t);
        s->wires.t_fall = t;
    }
    for (psim_i2c_decoder *d = s->i2c, *end = d + (alone ? 1 : s->i2c_count); d != end; d++) {
        if (PSIM_UNLIKELY((d->rising & line) || t - d->eye.high_at[at] <= d->spike))
            psim_wires_check_lost_pulse(bus, d, at, t);
        if (PSIM_UNLIKELY(d->rising & line)) {
            d->rising &= ~line;
            psim_wires_plan(bus);
        } else {
            deliver(bus, d, line, t, false);
        }
    }
}

void psim_wires_edge(psim_bus *bus, unsigned changed) {
    const psim_time t = bus->s.now;
    for (unsigned at = 0; at < PSIM_I2C_LINE_COUNT; at++) {
        if (changed & bus->s.seen & 1U << at)
            release(bus, at, t, false);
        else if (changed & 1U << at)
            fall(bus, at, t, false);
    }
    arrive_everywhere(bus, t);
}

void psim_wires_chip_pulled(psim_bus *bus, psim_time t) {
    psim_bus_state *s = &bus->s;
    psim_wires_state *w = &s->wires;
    if (psim_i2c_pulled(bus)) {
        for (psim_i2c_decoder *d = s->i2c; d < s->i2c + s->i2c_count; d++)
            if (d->rising & PSIM_SDA)
                d->eye.high_at[PSIM_AT_SDA] = psim_min(d->eye.high_at[PSIM_AT_SDA], s->now);
    } else {
        psim_eye *const eyes[] = {&w->master, &w->shown};
        for (unsigned i = 0; i < 2; i++)
            eyes[i]->high_at[PSIM_AT_SDA] =
                psim_max(eyes[i]->high_at[PSIM_AT_SDA], t + eyes[i]->delay[PSIM_AT_SDA]);
    }
    psim_bus_show(bus, t);
    psim_wires_plan(bus);
}

/* ---- The short path: no timer is due, no line is forced, and nobody listens to the lines ---- */

/* Whether all decoders wait for one and the same edge at most, which has passed every filter by
 * `t`. */
PSIM_INLINE bool are_in_step(const psim_bus_state *s, psim_time t) {
    const psim_i2c_decoder *first = s->i2c;
    const psim_i2c_decoder *last = s->i2c + s->i2c_count - 1;
    const unsigned rising = first->rising;
    if (!s->wires.in_order || first->waiting == PSIM_I2C_LINES)
        return false;
    for (const psim_i2c_decoder *d = last; d != first; d--)
        if (d->waiting != first->waiting || d->rising != rising)
            return false;
    if (!rising)
        return !first->waiting || last->t_newer + last->spike < t;
    return !first->waiting && last_arrival(&last->eye, rising) + last->spike < t &&
           rising != PSIM_I2C_LINES;
}

/* They then take that edge one after the other, with no need to sort anything by time. */
PSIM_INLINE void catch_up_in_step(psim_bus *bus) {
    psim_bus_state *s = &bus->s;
    psim_i2c_decoder *const end = s->i2c + s->i2c_count;
    const unsigned rising = s->i2c[0].rising;
    const unsigned line = rising | s->i2c[0].waiting;
    s->wires.next = PSIM_NEVER;
    for (psim_i2c_decoder *d = s->i2c; line && d < end; d++) {
        if (rising)
            d->t_newer = d->eye.high_at[rising == PSIM_SDA];
        d->rising = d->waiting = 0;
        if (line == PSIM_SCL)
            psim_i2c_scl(bus, d, d->t_newer);
        else
            psim_i2c_sda(bus, d, d->t_newer);
    }
}

PSIM_INLINE void catch_up(psim_bus *bus, psim_time t, bool alone) {
    psim_bus_state *s = &bus->s;
    psim_i2c_decoder *d = s->i2c;
    if (!alone && !are_in_step(s, t)) {
        psim_wires_advance(bus, t);
        return;
    }
    s->now = t;
    if (!alone)
        catch_up_in_step(bus);
    while (alone && s->wires.next <= t) {
        arrive(bus, d, s->wires.next, true);
        s->wires.next = d->rising ? first_arrival(&d->eye, d->rising) : PSIM_NEVER;
    }
}

/* psim_i2c_mature() for one decoder. */
PSIM_INLINE void pass_waiting(psim_bus *bus, psim_time t) {
    psim_i2c_decoder *d = bus->s.i2c;
    const unsigned waiting = d->waiting;
    if (PSIM_UNLIKELY(waiting == PSIM_I2C_LINES || t - d->t_newer <= d->spike)) {
        psim_i2c_mature(bus, t);
        return;
    }
    d->waiting = 0;
    if (waiting == PSIM_SCL)
        psim_i2c_scl(bus, d, d->t_newer);
    else if (waiting == PSIM_SDA)
        psim_i2c_sda(bus, d, d->t_newer);
}

PSIM_INLINE void take(psim_bus *bus, psim_time t, psim_lines lines, unsigned at, bool alone) {
    catch_up(bus, t, alone);
    if (alone)
        pass_waiting(bus, t);
    bus->s.seen = lines;
    if (lines & 1U << at)
        release(bus, at, t, alone);
    else
        fall(bus, at, t, alone);
}

/* A function for each case, so that none pays for the registers of another. */
#define TAKE(name, at, alone)                                                                  \
    static __attribute__((noinline)) bool name(psim_bus *bus, psim_time t, psim_lines lines) { \
        take(bus, t, lines, at, alone);                                                        \
        return true;                                                                           \
    }
TAKE(take_scl, PSIM_AT_SCL, true)
TAKE(take_sda, PSIM_AT_SDA, true)
TAKE(take_scl_for_several, PSIM_AT_SCL, false)
TAKE(take_sda_for_several, PSIM_AT_SDA, false)

bool psim_wires_short_path(psim_bus *bus, psim_time t, psim_lines lines) {
    const psim_bus_state *s = &bus->s;
    const psim_lines changed = lines ^ s->seen;
    if (PSIM_UNLIKELY(t >= s->horizon || t < s->now || s->busy_lines != PSIM_SLOW_I2C))
        return false;
    if (changed == PSIM_SCL)
        return s->i2c_count > 1 ? take_scl_for_several(bus, t, lines) : take_scl(bus, t, lines);
    if (changed == PSIM_SDA)
        return s->i2c_count > 1 ? take_sda_for_several(bus, t, lines) : take_sda(bus, t, lines);
    return false;
}

/* ---- Waiting and looking ---- */

bool psim_wires_await(psim_bus *bus, psim_lines lines) {
    psim_bus_state *s = &bus->s;
    const psim_time t = last_arrival(&s->wires.master, lines & s->seen & ~s->chip_lines);
    s->wires.master_waits = true;
    if (PSIM_UNLIKELY(t >= PSIM_FOR_EVER)) {
        psim_wires_report_floating(bus);
        return false;
    }
    if (t <= s->now)
        return true;
    /* Only a falling SCL makes a chip move a line, so the rises can wait for the next edge. */
    if (t < s->horizon && s->busy_lines == PSIM_SLOW_I2C && !psim_bus_holds_edges(bus))
        s->now = t;
    else
        psim_bus_advance(bus, t);
    return true;
}

psim_time psim_wires_last_edge(const psim_bus *bus) {
    const psim_bus_state *s = &bus->s;
    psim_time last = s->i2c[0].t_newer;
    for (const psim_i2c_decoder *d = s->i2c; s->wires.slow && d < s->i2c + s->i2c_count; d++) {
        const psim_time own = psim_max(d->t_newer, last_arrival(&d->eye, d->rising));
        last = own < PSIM_FOR_EVER ? psim_max(last, own) : last;
    }
    return last;
}

void psim_wires_come_to_rest(psim_bus *bus) {
    const psim_time end = psim_min(psim_wires_last_edge(bus), bus->s.stop_at);
    psim_bus_advance(bus, psim_max(end, bus->s.now));
    psim_bus_settle(bus);
}

psim_time psim_wires_next_change(const psim_bus *bus) {
    const psim_eye *eye = &bus->s.wires.master;
    const psim_time next = first_arrival(eye, psim_bus_released(bus) & ~psim_bus_levels(bus));
    return psim_min(next < PSIM_FOR_EVER ? next : PSIM_NEVER, psim_i2c_next_change(bus));
}

psim_lines psim_wires_shown(psim_bus *bus, psim_time t) {
    psim_wires_state *w = &bus->s.wires;
    w->t_shown = psim_max(w->t_shown, t);
    return psim_bus_released(bus) & ~(psim_eye_sees_low(&w->shown, w->t_shown) & ~bus->s.forced);
}
