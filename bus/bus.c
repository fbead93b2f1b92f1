/* Time, and the way of an edge to its decoder. */
#include "bus/burst.h"
#include "bus/checks.h"
#include "bus/edge.h"
#include "bus/i2c_mistakes.h"
#include "bus/i2c_recording.h"
#include "bus/i2c_scan.h"
#include "bus/i2c_slow.h"
#include "bus/leap.h"
#include "bus/master.h"
#include "bus/unheard.h"
#include "bus/wires.h"
#include "bus/wires_checks.h"

void psim_bus_init(psim_bus *bus, psim_host *host) {
    *bus = (psim_bus){.host = host, .with_avx2 = psim_has_avx2()};
    psim_bus_state *s = &bus->s;
    s->seen = s->shown_levels = PSIM_IDLE;
    s->due = s->refuse_byte = PSIM_NEVER;
    s->stop_at = PSIM_TIME_LIMIT;
    s->i2c_count = 1;
    psim_wires_init(&s->wires);
    for (unsigned kind = 0; kind < PSIM_BUS_COUNT; kind++)
        psim_clock_complete(&s->clock[kind], kind, psim_default_rate(s, kind));
    psim_bus_observe(bus, NULL);
}

void psim_bus_set_due(psim_bus *bus, psim_time due) {
    bus->s.due = due;
    bus->s.horizon = due <= bus->s.stop_at ? due : bus->s.stop_at + 1;
}

/* The chips of a bus agree on the form of its bytes. */
static void choose_forms(psim_bus *bus) {
    psim_bus_state *s = &bus->s;
    s->nine_bits = s->falling_e = false;
    for (const psim_slave *slave = bus->slaves; slave < bus->slaves + bus->slave_count; slave++) {
        s->nine_bits |= slave->port->nine_bits;
        s->falling_e |= slave->port->bus == PSIM_BUS_PARALLEL && slave->ops->strobed_read;
    }
    if (s->falling_e && !s->clock[PSIM_BUS_PARALLEL].chosen)
        psim_clock_complete(&s->clock[PSIM_BUS_PARALLEL], PSIM_BUS_PARALLEL,
                            psim_default_rate(s, PSIM_BUS_PARALLEL));
}

void psim_bus_refresh(psim_bus *bus) {
    psim_bus_state *s = &bus->s;
    for (unsigned kind = 0; kind < PSIM_BUS_COUNT; kind++) {
        s->fitted[kind] = s->listeners[kind] = s->judges[kind] = 0;
        for (unsigned i = 0; i < bus->slave_count; i++) {
            const psim_port *port = bus->slaves[i].port;
            const psim_chip_set chip = port->bus == kind ? 1U << i : 0;
            s->fitted[kind] |= chip;
            s->listeners[kind] |= port->powered ? chip : 0;
            s->judges[kind] |= port->powered && !port->in_reset ? chip : 0;
        }
    }

    choose_forms(bus);
    s->mute = 0;
    for (unsigned i = 0; i < bus->slave_count; i++)
        s->mute |= (psim_chip_set)bus->slaves[i].port->mute << i;

    /* An interval is shorter than it looks plus one sample period. */
    bus->host->slack = s->recording.resolution > 0 ? s->recording.resolution - 1 : 0;
    bus->host->recording = s->observing;
    bus->host->scanning = s->watch.sweeping;
    psim_i2c_refresh(bus);
    psim_wires_refresh(bus);
    s->sda_followed = s->wires.slow || psim_wants(bus->host, PSIM_EVENT_LINES);
    psim_strictest(bus, s->judges[PSIM_BUS_SERIAL], PSIM_SERIAL_CYC, PSIM_SERIAL_S5, s->strictest);
    psim_strictest(bus, s->judges[PSIM_BUS_PARALLEL], PSIM_PARALLEL_CY, PSIM_PARALLEL_ACC,
                   s->strictest);
    /* However coarse the sampling, SDIN moving with the clock is looked at: see serial.mode. */
    if ((s->judges[PSIM_BUS_SERIAL] || s->observing) && s->strictest[PSIM_SERIAL_S4] == 0)
        s->strictest[PSIM_SERIAL_S4] = 1;
    psim_parallel_refresh(bus);
    s->busy_lines = 0;
    psim_bus_set_due(bus, s->due);
}

void psim_bus_drop(psim_bus *bus, unsigned chip, psim_time t) {
    const psim_bus_kind kind = bus->slaves[chip].port->bus;
    if (kind == PSIM_BUS_I2C)
        psim_i2c_drop(bus, 1U << chip, t);
    else if (kind == PSIM_BUS_SERIAL)
        psim_serial_drop(bus, 1U << chip);
    else
        psim_parallel_turn(bus, t);
    psim_bus_show(bus, t);
}

void psim_bus_show(psim_bus *bus, psim_time t) {
    psim_bus_state *s = &bus->s;
    if (!psim_wants(bus->host, PSIM_EVENT_LINES))
        return;
    const psim_lines levels = s->wires.slow ? psim_wires_shown(bus, t) : psim_bus_released(bus);
    if (levels == s->shown_levels && s->chip_lines == s->shown_chip_lines)
        return;
    s->shown_levels = levels;
    s->shown_chip_lines = s->chip_lines;
    PSIM_EMIT(bus->host, PSIM_EVENT_LINES, PSIM_NO_CHIP, t, .lines = levels,
              .value = s->chip_lines);
}

void psim_bus_observe(psim_bus *bus, const psim_recording *recording) {
    psim_bus_state *s = &bus->s;
    s->observing = recording != NULL;
    s->recording = recording ? *recording : (psim_recording){.initial = PSIM_IDLE};
    s->wanted = s->recording.initial & PSIM_ALL_LINES;
    s->seen = (s->seen & s->forced) | (s->wanted & ~s->forced);
    s->master_in_hs = false;
    psim_i2c_restart(bus);
    psim_wires_restart(bus);
    psim_serial_restart(bus);
    psim_parallel_restart(bus);
    psim_bus_refresh(bus);
    psim_bus_show(bus, s->now);
}

bool psim_bus_advance(psim_bus *bus, psim_time t) {
    psim_bus_state *s = &bus->s;
    const psim_time end = t < s->stop_at ? t : s->stop_at;
    if (PSIM_UNLIKELY(s->wires.slow))
        psim_wires_advance(bus, end);
    for (;;) {
        const psim_time next = s->due < end ? s->due : end;
        s->now = next > s->now ? next : s->now;
        /* A matured edge may set a timer, even one that is already due, or cancel one. */
        psim_i2c_mature(bus, next);
        if (s->due <= next)
            bus->host->run_timer(bus->host);
        else if (next == end)
            break;
    }
    s->stopped |= t > end;
    return t == end;
}

PSIM_INLINE void decode_i2c(psim_bus *bus, psim_lines changed) {
    if (PSIM_UNLIKELY(bus->s.wires.slow))
        psim_wires_edge(bus, changed);
    else
        psim_i2c_edge(bus, bus->s.now, changed);
}

static void decode(psim_bus *bus, psim_lines lines) {
    psim_bus_state *s = &bus->s;
    const psim_lines changed = lines ^ s->seen;
    s->seen = lines;
    if (changed & PSIM_I2C_LINES)
        decode_i2c(bus, changed & PSIM_I2C_LINES);
    if (changed & PSIM_SERIAL_LINES)
        psim_serial_edge(bus, s->now, changed & PSIM_SERIAL_LINES, lines);
    if (changed & PSIM_PARALLEL_LINES)
        psim_parallel_edge(bus, s->now, changed & PSIM_PARALLEL_LINES, lines);
    psim_bus_show(bus, s->now);
}

bool psim_bus_may_go_on(psim_bus *bus) {
    if (!bus->s.stopped && bus->go_on && !bus->go_on(bus->go_on_context)) {
        bus->s.stop_at = bus->s.now;
        bus->s.stopped = true;
        psim_bus_set_due(bus, bus->s.due);
    }
    return !bus->s.stopped;
}

static psim_lines short_path_for(const psim_bus *bus, psim_lines changed) {
    const psim_bus_state *s = &bus->s;
    if (s->forced || (s->slow.chips && psim_i2c_slowed(bus)))
        return 0;
    if (changed & PSIM_I2C_LINES)
        return s->wires.slow ? PSIM_SLOW_I2C : PSIM_I2C_LINES;
    /* The other buses' short paths would not notice an I2C edge maturing, or arriving. */
    if (psim_bus_holds_edges(bus) || s->wires.next < PSIM_FOR_EVER)
        return 0;
    if (changed & PSIM_SERIAL_LINES)
        return PSIM_SERIAL_LINES;
    return changed ? PSIM_PARALLEL_LINES : s->busy_lines & ~(psim_lines)PSIM_LISTENED;
}

bool psim_bus_drive_the_long_way(psim_bus *bus, psim_time t, psim_lines lines) {
    psim_bus_state *s = &bus->s;
    if (t < s->now || !psim_bus_advance(bus, t))
        return false;
    lines &= PSIM_ALL_LINES;
    const psim_lines changed = lines ^ psim_bus_driven(bus);
    if (changed)
        PSIM_EMIT(bus->host, PSIM_EVENT_DRIVE, PSIM_NO_CHIP, t, .lines = lines);
    if (s->slow.chips && (changed & PSIM_I2C_LINES))
        psim_i2c_check_patience(bus, changed);
    if (PSIM_UNLIKELY(changed & s->wires.unjudged))
        psim_wires_check_levels(bus, changed);
    s->wanted = lines;
    decode(bus, (s->seen & s->forced) | (lines & ~s->forced));
    s->busy_lines = short_path_for(bus, changed);
    if (s->busy_lines &&
        (psim_wants(bus->host, PSIM_EVENT_LINES) || psim_wants(bus->host, PSIM_EVENT_DRIVE)))
        s->busy_lines |= PSIM_LISTENED;
    return true;
}

void psim_bus_force(psim_bus *bus, psim_lines low, psim_lines high) {
    psim_bus_state *s = &bus->s;
    s->wanted = psim_bus_driven(bus);
    s->forced = low | high;
    s->busy_lines = 0;
    psim_i2c_drop(bus, 0, s->now); /* drops nobody: a forced SDA overrules the chips' pull */
    decode(bus, (s->wanted | high) & ~low);
}

PSIM_INLINE const psim_edge *feed_one_bus(psim_bus *bus, psim_lines on, const psim_edge *edge,
                                          const psim_edge *end) {
    while (edge < end) {
        if (psim_ends_byte(&bus->s, on) && (bus->s.busy_lines & ~(psim_lines)PSIM_LISTENED) == on) {
            edge = psim_burst_feed(bus, edge, end);
            if (edge == end)
                break;
        }
        const psim_edge *const first = edge;
        edge = psim_leap(bus, on, edge, end);
        if (edge != first)
            continue;
        if (!(on == PSIM_SLOW_I2C ? psim_wires_short_path(bus, edge->t, edge->lines)
                                  : psim_bus_short_path(bus, on, edge->t, edge->lines)))
            break;
        edge++;
    }
    return edge;
}

size_t psim_bus_feed(psim_bus *bus, const psim_edge *edges, size_t count) {
    const psim_edge *edge = edges;
    const psim_edge *end = edges + count;
    for (; edge < end; edge++) {
        const psim_lines on = bus->s.busy_lines & ~(psim_lines)PSIM_LISTENED;
        if (on == PSIM_I2C_LINES)
            edge = feed_one_bus(bus, PSIM_I2C_LINES, edge, end);
        else if (on == PSIM_SERIAL_LINES)
            edge = feed_one_bus(bus, PSIM_SERIAL_LINES, edge, end);
        else if (on == PSIM_SLOW_I2C)
            edge = feed_one_bus(bus, PSIM_SLOW_I2C, edge, end);
        else if (on == PSIM_PARALLEL_LINES)
            edge = feed_one_bus(bus, PSIM_PARALLEL_LINES, edge, end);
        if (edge == end || !psim_bus_drive(bus, edge->t, edge->lines))
            break;
    }
    return (size_t)(edge - edges);
}

void psim_bus_settle(psim_bus *bus) {
    psim_bus_advance(bus, bus->s.now);
    psim_i2c_mature(bus, PSIM_NEVER);
    psim_bus_advance(bus, bus->s.now);
}

psim_time psim_bus_next_change(const psim_bus *bus) {
    const psim_time answer =
        PSIM_UNLIKELY(bus->s.wires.slow) ? psim_wires_next_change(bus) : psim_i2c_next_change(bus);
    const psim_time next = answer < bus->s.due ? answer : bus->s.due;
    return next > bus->s.now ? next : bus->s.now;
}

void psim_bus_conclude(psim_bus *bus, bool (*wanted)(const psim_diag_kind *, const void *),
                       const void *context) {
    static const struct {
        psim_bus_diag diag;
        void (*conclude)(psim_bus *bus);
    } conclusions[] = {{PSIM_DIAG_T_R, psim_wires_conclude},
                       {PSIM_DIAG_PULLUP, psim_wires_conclude},
                       {PSIM_DIAG_LEVEL, psim_wires_conclude},
                       {PSIM_DIAG_NO_DEVICE, psim_scan_end},
                       {PSIM_DIAG_STUCK_SDA, psim_i2c_check_held},
                       {PSIM_DIAG_UNFINISHED, psim_i2c_check_open},
                       {PSIM_DIAG_NOT_SELECTED, psim_report_unselected},
                       {PSIM_DIAG_SERIAL_NO_DEVICE, psim_report_chipless},
                       {PSIM_DIAG_PARALLEL_NO_DEVICE, psim_report_chipless}};
    for (size_t i = 0; i < sizeof conclusions / sizeof *conclusions; i++)
        if (!wanted || wanted(&psim_bus_diags[conclusions[i].diag], context))
            conclusions[i].conclude(bus);
}

void psim_bus_finish(psim_bus *bus) {
    if (bus->s.wires.slow)
        psim_wires_come_to_rest(bus);
    psim_i2c_end_recording(bus);
    psim_bus_conclude(bus, NULL, NULL);
    psim_i2c_abandon(bus);
    psim_serial_finish(bus);
}
