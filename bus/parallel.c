#include "bus/parallel.h"

#include "bus/answers.h"
#include "bus/checks.h"
#include "bus/unheard.h"
#include "bus/units.h"

/* E that stays high for so long may be resting there, as it does on a pull-up, and not strobing. */
#define RESTING PSIM_US(100)
/* No chip rejects a longer pulse on RES. */
#define REJECTED_RESET PSIM_US(5)

static psim_chip_set listeners(const psim_bus *bus) {
    return bus->s.listeners[PSIM_BUS_PARALLEL];
}

static void check(psim_bus *bus, psim_timing timing, psim_time since, psim_time t) {
    if (PSIM_UNLIKELY(t - since < bus->s.strictest[timing]))
        psim_check_minimum(bus, bus->s.judges[PSIM_BUS_PARALLEL], timing, t - since, t);
}

void psim_parallel_refresh(psim_bus *bus) {
    psim_parallel_decoder *d = &bus->s.parallel;
    const bool in_reset = listeners(bus) != bus->s.judges[PSIM_BUS_PARALLEL];
    if (!in_reset)
        d->t_asleep = d->t_missed = PSIM_NEVER;
    else if (d->t_asleep == PSIM_NEVER)
        d->t_asleep = bus->s.now + REJECTED_RESET;
    /* Where a chip cannot take a write, the end of each pulse on E is looked at. */
    if (!bus->s.falling_e && (in_reset || !listeners(bus)))
        bus->s.strictest[PSIM_PARALLEL_W] = PSIM_NEVER;
}

void psim_parallel_restart(psim_bus *bus) {
    psim_parallel_decoder *d = &bus->s.parallel;
    d->t_rise = d->t_fall = d->t_db = d->t_address = d->t_write = PSIM_LONG_AGO;
    d->t_free = 0;
    d->t_missed = PSIM_NEVER;
    d->asleep = 0;
    d->unheard = d->rose_with_rw = false;
    psim_withdraw_answer(bus, PSIM_DB);
}

/* Until it is valid, DB carries the opposite of the answer, so that no early read is right by luck.
 */
static void present_answer(psim_bus *bus, psim_time t) {
    const psim_time access = psim_answer_delays(bus, PSIM_BUS_PARALLEL).access;
    if (access)
        psim_answer(bus, PSIM_DB, true, ~bus->s.parallel.answer, t);
    psim_answer(bus, PSIM_DB, true, bus->s.parallel.answer, t + access);
}

/* The disable time counts from the end of the latest pulse on E. */
static void release_db(psim_bus *bus, psim_time t) {
    const psim_parallel_decoder *d = &bus->s.parallel;
    const psim_time disable = psim_answer_delays(bus, PSIM_BUS_PARALLEL).disable;
    const bool was_read = d->t_rise != d->t_write;
    const psim_time since = bus->s.seen & PSIM_E ? 0 : t - d->t_fall;
    psim_answer(bus, PSIM_DB, false, 0, was_read && since < disable ? t + disable - since : t);
}

void psim_parallel_turn(psim_bus *bus, psim_time t) {
    const psim_chip_set chips = (bus->s.seen & PSIM_RW) && !bus->s.falling_e ? listeners(bus) : 0;
    psim_lines byte = 0xFF;
    PSIM_EACH_CHIP(i, chips) {
        byte &= bus->slaves[i].ops->parallel_read(bus->slaves[i].chip, t);
    }
    if (chips) {
        bus->s.parallel.answer = byte << PSIM_DB_SHIFT;
        present_answer(bus, t);
    } else {
        release_db(bus, t);
    }
}

/* For how long after a read any chip may go on driving DB. */
static psim_time release_time(const psim_bus *bus) {
    psim_time longest = 0;
    PSIM_EACH_CHIP(i, listeners(bus)) {
        const psim_time own = bus->slaves[i].port->limits.db_release;
        longest = own > longest ? own : longest;
    }
    return longest;
}

/* Only a change shows that the master drives a line, and only one away from the chip's level
 * clashes with it. */
static void check_contention(psim_bus *bus, psim_time t, psim_lines changed, psim_lines lines) {
    const psim_bus_state *s = &bus->s;
    const bool reading = lines & ~changed & PSIM_RW;
    const psim_lines clash = changed & (lines ^ s->parallel.answer) & PSIM_DB & ~s->forced;
    if (!clash || s->observing || !s->master_alone || !(reading || t < s->parallel.t_free))
        return;
    const char *line = psim_line_names[__builtin_ctz(clash)];
    PSIM_EACH_CHIP(i, s->judges[PSIM_BUS_PARALLEL]) {
        const psim_slave *slave = &bus->slaves[i];
        if (reading)
            PSIM_BUS_RAISE(bus, PSIM_DIAG_CONTENTION, i, t, slave->ops->limits_section,
                           "the master moves %s while R/W is high and %s drives it the other way",
                           line, slave->name);
        else
            PSIM_BUS_RAISE(bus, PSIM_DIAG_CONTENTION, i, t, slave->ops->limits_section,
                           "the master moves %s %s after a read, and %s may drive it for %s", line,
                           psim_show_time(t - s->parallel.t_fall).text, slave->name,
                           psim_show_time(slave->port->limits.db_release).text);
    }
}

static void rise(psim_bus *bus, psim_time t, psim_lines lines) {
    psim_parallel_decoder *d = &bus->s.parallel;
    check(bus, psim_parallel_cycle.period, d->t_rise, t);
    check(bus, psim_parallel_cycle.low, d->t_fall, t);
    d->rose_with_rw = (lines & PSIM_RW) && d->t_address == t;
    if (!d->rose_with_rw)
        check(bus, PSIM_PARALLEL_SU_A, d->t_address, t);
    if (lines & PSIM_RW) {
        d->t_rise = t;
        if (listeners(bus) && (bus->s.chip_lines & PSIM_DB))
            present_answer(bus, t);
    } else {
        check(bus, psim_parallel_cycle.set_up, d->t_db, t);
        psim_parallel_latch(bus, t, lines);
    }
}

/* A read is complete when E falls: by then the real chip's answer is on the wires. */
static void end_read(psim_bus *bus, psim_time t, psim_lines before) {
    const psim_bus_state *s = &bus->s;
    if (s->parallel.rose_with_rw && t - s->parallel.t_rise >= RESTING)
        return;
    if (s->parallel.rose_with_rw)
        check(bus, PSIM_PARALLEL_SU_A, s->parallel.t_rise, s->parallel.t_rise);
    check(bus, PSIM_PARALLEL_ACC, s->parallel.t_rise, t);
    bus->s.parallel.t_free = t + release_time(bus);
    const bool driven = s->chip_lines & PSIM_DB;
    const psim_lines wires = driven && !s->observing ? s->chip_levels : before;
    const psim_lines wrong = driven ? (wires ^ s->chip_levels) & PSIM_DB & s->recording.present : 0;
    if (wrong)
        psim_mismatch(bus, listeners(bus), wrong & -wrong, wires & wrong & -wrong, "a read", t);
    PSIM_EMIT(bus->host, PSIM_EVENT_PARALLEL_BYTE, PSIM_NO_CHIP, t,
              .value = (wires & PSIM_DB) >> PSIM_DB_SHIFT, .dc = before & PSIM_PDC, .read = true);
}

/* Only a whole pulse is a write that was lost: E may just be going to its idle level. In reset, so
 * may one long pulse. */
static void end_write(psim_bus *bus, psim_time t, psim_lines before) {
    psim_parallel_decoder *d = &bus->s.parallel;
    const uint8_t byte = (uint8_t)(before >> PSIM_DB_SHIFT);
    if (d->unheard && !listeners(bus))
        psim_unheard(bus, PSIM_BUS_PARALLEL, byte, d->t_rise);
    const psim_chip_set asleep = d->asleep & listeners(bus) & ~bus->s.judges[PSIM_BUS_PARALLEL];
    PSIM_EACH_CHIP(i, t - d->t_rise < RESTING || d->t_missed == d->t_fall ? asleep : 0) {
        bus->slaves[i].ops->write(bus->slaves[i].chip, byte, before & PSIM_PDC, t);
    }
    d->t_missed = asleep ? t : PSIM_NEVER;
}

/* At one instant: E falls, the other lines move, E rises. */
void psim_parallel_careful(psim_bus *bus, psim_time t, psim_lines changed, psim_lines lines) {
    psim_parallel_decoder *d = &bus->s.parallel;
    const psim_lines before = lines ^ changed;
    if (changed & before & PSIM_E) {
        check(bus, psim_parallel_cycle.high, d->t_rise, t);
        if (d->t_rise != d->t_write)
            end_read(bus, t, before);
        else
            end_write(bus, t, before);
        d->t_fall = t;
    }
    if (changed & PSIM_DB) {
        check_contention(bus, t, changed, lines);
        check(bus, psim_parallel_cycle.hold, d->t_write, t);
        d->t_db = t;
    }
    if (changed & (PSIM_RW | PSIM_PDC)) {
        check(bus, PSIM_PARALLEL_H_A, d->t_rise, t);
        d->t_address = t;
    }
    if (changed & PSIM_RW)
        psim_parallel_turn(bus, t);
    if (changed & lines & PSIM_E)
        rise(bus, t, lines);
}

/* ---- Peripherals of the 6800 ---- */

static void begin_strobe(psim_bus *bus, psim_time t, psim_lines lines) {
    psim_parallel_decoder *d = &bus->s.parallel;
    check(bus, psim_6800_cycle.high, d->t_fall, t);
    d->t_rise = t;
    if (!(lines & PSIM_RW) || !listeners(bus))
        return;
    psim_lines byte = 0xFF;
    PSIM_EACH_CHIP(i, listeners(bus)) {
        byte &= bus->slaves[i].ops->strobed_read(bus->slaves[i].chip, lines & PSIM_PDC, t);
    }
    d->answer = byte << PSIM_DB_SHIFT;
    present_answer(bus, t);
}

static void latch(psim_bus *bus, psim_time t, psim_lines before) {
    psim_parallel_decoder *d = &bus->s.parallel;
    const uint8_t byte = (uint8_t)(before >> PSIM_DB_SHIFT);
    const bool dc = before & PSIM_PDC;
    check(bus, psim_6800_cycle.set_up, d->t_db, t);
    d->t_write = t;
    bus->s.traffic.bytes[PSIM_BUS_PARALLEL]++;
    bus->s.traffic.reached |= listeners(bus);
    PSIM_EMIT(bus->host, PSIM_EVENT_PARALLEL_BYTE, PSIM_NO_CHIP, t, .value = byte, .dc = dc);
    if (!listeners(bus))
        psim_unheard(bus, PSIM_BUS_PARALLEL, byte, t);
    PSIM_EACH_CHIP(i, listeners(bus)) {
        bus->slaves[i].ops->write(bus->slaves[i].chip, byte, dc, t);
    }
}

static void end_strobed_read(psim_bus *bus, psim_time t, psim_lines before) {
    end_read(bus, t, before);
    PSIM_EACH_CHIP(i, listeners(bus)) {
        bus->slaves[i].ops->end_read(bus->slaves[i].chip, before & PSIM_PDC, t);
    }
}

/* E that has rested high, or was high from the start, may only be going to its idle level. */
static void end_strobe(psim_bus *bus, psim_time t, psim_lines before) {
    psim_parallel_decoder *d = &bus->s.parallel;
    const bool first = d->t_fall == PSIM_LONG_AGO;
    const bool idling = d->t_rise == PSIM_LONG_AGO ||
                        (first && t - d->t_rise >= RESTING && !bus->s.judges[PSIM_BUS_PARALLEL]);
    check(bus, psim_6800_cycle.low, d->t_rise, t);
    check(bus, psim_6800_cycle.period, d->t_fall, t);
    d->t_fall = t;
    if (!idling)
        (before & PSIM_RW ? end_strobed_read : latch)(bus, t, before);
    if (bus->s.chip_lines & PSIM_DB)
        psim_withdraw_answer(bus, PSIM_DB);
}

static void report_address_in_strobe(psim_bus *bus, psim_time t, psim_lines changed) {
    PSIM_EACH_CHIP(i,
                   bus->s.parallel.t_rise == PSIM_LONG_AGO ? 0 : bus->s.judges[PSIM_BUS_PARALLEL]) {
        PSIM_BUS_RAISE(bus, PSIM_DIAG_T_H_A, i, t, bus->slaves[i].ops->limits_section,
                       "%s changed while E was high, and %s needs it held until E falls",
                       changed & PSIM_RW ? "R/W" : "PD/C", bus->slaves[i].name);
    }
}

void psim_parallel_6800(psim_bus *bus, psim_time t, psim_lines changed, psim_lines lines) {
    psim_parallel_decoder *d = &bus->s.parallel;
    const psim_lines before = lines ^ changed;
    if (changed & before & PSIM_E)
        end_strobe(bus, t, before);
    if (changed & PSIM_DB) {
        /* The chips drive DB only while E is high. */
        check_contention(bus, t, changed,
                         before & lines & PSIM_E ? lines : lines & ~(psim_lines)PSIM_RW);
        check(bus, psim_6800_cycle.hold, d->t_write, t);
        d->t_db = t;
    }
    if ((changed & (PSIM_RW | PSIM_PDC)) && (before & lines & PSIM_E))
        report_address_in_strobe(bus, t, changed);
    if (changed & lines & PSIM_E)
        begin_strobe(bus, t, lines);
}
