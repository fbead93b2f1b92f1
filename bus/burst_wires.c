/* What the wires show during a burst. */
#include "bus/event.h"
#include "bus/stamp.h"

/* How the master's edges look while the chips drive certain lines. */
typedef struct {
    psim_stamp keep, add;
} view;

static view view_with(const psim_burst *burst, psim_lines chips) {
    const psim_lines overruled = burst->recorded ? 0 : chips;
    return (view){psim_stamp_of(UINT64_MAX, ~overruled),
                  psim_get_stamp(&(psim_edge){0, burst->chip_levels & overruled, chips})};
}

PSIM_INLINE psim_edge *put_edges(psim_edge *out, const psim_edge *edge, const psim_edge *end,
                                 view as) {
#pragma GCC unroll 4
    for (; edge < end; edge++)
        psim_put_stamp(out++, (psim_get_stamp(edge) & as.keep) | as.add);
    return out;
}

/* A low phase of SCL and its rise, in which the chip takes hold of SDA or lets go. SDA's own edge,
 * if there is one, may come before that or after. Returns the number of the master's edges. */
PSIM_INLINE size_t put_answer(psim_edge *out, const psim_edge *fall, psim_time delay, view before,
                              view after) {
    const psim_time t = fall->t + delay;
    const size_t early = fall[1].t < t;
    const size_t count = fall[1].lines & PSIM_SCL ? 2 : 3;
    put_edges(out, fall, fall + 2, before);
    put_edges(out + 2, fall + 1, fall + 2, after);
    put_edges(out + count, fall + count - 1, fall + count, after);
    psim_put_stamp(out + 1 + early, (psim_stamp_of(t, fall[early].lines) & after.keep) | after.add);
    return count;
}

size_t psim_burst_wires(const psim_burst *burst, size_t first, size_t count, psim_edge *wires) {
    const psim_edge *edge = burst->edges + (first ? burst->ends[first - 1] : 0);
    const view usual = view_with(burst, burst->chip_lines);
    if (burst->bus != PSIM_BUS_I2C || !(burst->chip_lines & PSIM_SDA)) {
        const psim_edge *end = burst->edges + burst->ends[first + count - 1];
        return (size_t)(put_edges(wires, edge, end, usual) - wires);
    }
    const view released = view_with(burst, burst->chip_lines ^ PSIM_SDA);
    psim_edge *out = wires;
    for (size_t i = first; i < first + count; i++) {
        const psim_edge *end = burst->edges + burst->ends[i];
        const psim_edge *eighth_fall = psim_last_i2c_fall(end);
        const size_t opening = put_answer(out, edge, burst->answer, usual, released);
        out = put_edges(out + opening + 1, edge + opening, eighth_fall, released);
        out += put_answer(out, eighth_fall, burst->answer, released, usual) + 1;
        edge = end;
    }
    return (size_t)(out - wires);
}
