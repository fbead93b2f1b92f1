/* The parallel slave decoder's work on a write. Reads and breaches are in parallel.c. */
#ifndef PSIM_BUS_PARALLEL_H
#define PSIM_BUS_PARALLEL_H

#include "bus/bus.h"
#include "bus/units.h"

void psim_parallel_restart(psim_bus *bus);
/* After a chip's power or reset has changed. */
void psim_parallel_refresh(psim_bus *bus);
/* Puts the chips' answer on DB if R/W is high, and takes it off if not. */
void psim_parallel_turn(psim_bus *bus, psim_time t);

/* Out of line: any edge that moves PD/C or R/W, is part of a read, or may breach a limit. */
void psim_parallel_careful(psim_bus *bus, psim_time t, psim_lines changed, psim_lines lines);
/* Every edge for a peripheral of the 6800. */
void psim_parallel_6800(psim_bus *bus, psim_time t, psim_lines changed, psim_lines lines);

PSIM_INLINE void psim_parallel_latch(psim_bus *bus, psim_time t, psim_lines lines) {
    const uint8_t byte = (uint8_t)(lines >> PSIM_DB_SHIFT);
    const bool dc = lines & PSIM_PDC;
    bus->s.parallel.t_rise = bus->s.parallel.t_write = t;
    bus->s.parallel.unheard = !bus->s.listeners[PSIM_BUS_PARALLEL];
    bus->s.parallel.asleep = t < bus->s.parallel.t_asleep ? 0 : ~bus->s.judges[PSIM_BUS_PARALLEL];
    bus->s.traffic.bytes[PSIM_BUS_PARALLEL]++;
    bus->s.traffic.reached |= bus->s.listeners[PSIM_BUS_PARALLEL];
    PSIM_EMIT(bus->host, PSIM_EVENT_PARALLEL_BYTE, PSIM_NO_CHIP, t, .value = byte, .dc = dc);
    PSIM_EACH_CHIP(i, bus->s.listeners[PSIM_BUS_PARALLEL] & ~bus->s.parallel.asleep) {
        bus->slaves[i].ops->write(bus->slaves[i].chip, byte, dc, t);
    }
}

PSIM_INLINE bool psim_parallel_rise_is_plain(const psim_bus_state *s, psim_time t,
                                             psim_lines changed) {
    const psim_parallel_decoder *d = &s->parallel;
    const psim_cycle_times last = {d->t_rise, d->t_fall, d->t_db};
    return changed == PSIM_E && !psim_rise_is_early(psim_parallel_cycle, s->strictest, t, last) &&
           t - d->t_address >= s->strictest[PSIM_PARALLEL_SU_A];
}

/* Whether an edge is part of a write, moves only DB and E, and is clear of every limit. */
PSIM_INLINE bool psim_parallel_is_plain(const psim_bus_state *s, psim_time t, psim_lines changed,
                                        psim_lines lines) {
    const psim_parallel_decoder *d = &s->parallel;
    const psim_time *limit = s->strictest;
    if (((changed & (PSIM_RW | PSIM_PDC)) | (lines & PSIM_RW)) || t < d->t_free)
        return false;
    if (changed & lines & PSIM_E)
        return psim_parallel_rise_is_plain(s, t, changed);
    return t - d->t_rise >= limit[psim_parallel_cycle.high] &&
           t - d->t_rise >= limit[psim_parallel_cycle.hold];
}

PSIM_INLINE void psim_parallel_edge(psim_bus *bus, psim_time t, psim_lines changed,
                                    psim_lines lines) {
    psim_parallel_decoder *d = &bus->s.parallel;
    if (PSIM_UNLIKELY(bus->s.falling_e)) {
        psim_parallel_6800(bus, t, changed, lines);
    } else if (PSIM_UNLIKELY(!psim_parallel_is_plain(&bus->s, t, changed, lines))) {
        psim_parallel_careful(bus, t, changed, lines);
    } else if (changed & lines & PSIM_E) {
        psim_parallel_latch(bus, t, lines);
    } else {
        d->t_db = changed & PSIM_DB ? t : d->t_db;
        d->t_fall = changed & PSIM_E ? t : d->t_fall;
    }
}

#endif
