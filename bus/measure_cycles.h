/* The portable way to measure edges: a cycle at a time, without calls. */
#ifndef PSIM_BUS_MEASURE_CYCLES_H
#define PSIM_BUS_MEASURE_CYCLES_H

#include "bus/measure.h"

/* Moves over one cycle. The result is negative if the edges are not a cycle or an interval is out
 * of bounds: each term is an interval less its limit. */
PSIM_INLINE int64_t psim_take_edges(psim_byte_start *at, psim_byte_shape shape,
                                    const psim_byte_rules *rules, size_t own_edge) {
    const psim_edge *fall = at->edge;
    const psim_edge *data = fall + own_edge;
    const psim_edge *rise = data + 1;
    const psim_lines low = at->lines ^ shape.clock;
    const psim_time hold = data->t - fall->t;

    psim_lines stray = (((fall->lines ^ low) | (data->lines ^ low)) & ~shape.data) |
                       (rise->lines ^ data->lines ^ shape.clock);
    psim_time margins = (fall->t - at->t - rules->limit.high) | hold |
                        PSIM_RISE_MARGIN(rules->limit, rise->t, at->t, fall->t, data->t);
    margins |= fall->t | data->t | rise->t; /* no time may go round through 0 */
    if (shape.i2c) {
        /* Two changes of SDA in one low phase might be a spike. */
        stray |= (fall->lines ^ low) & -(psim_lines)own_edge;
        margins |= ((hold - rules->limit.hold) & -(psim_time)(data->lines != low)) |
                   (rules->hold_max - hold);
    }
    if (own_edge == 2) {
        stray |= (fall[1].lines ^ low) & ~shape.data;
        margins |= (fall[1].t - fall->t) | (data->t - fall[1].t) | fall[1].t;
    }
    if (shape.slow)
        margins |= fall->t - at->t_fall - rules->fall_to_fall;
    *at = (psim_byte_start){rise + 1, rise->t, rise->lines, fall->t};
    return (int64_t)(margins | -(psim_time)stray);
}

PSIM_INLINE int64_t psim_take_cycle(psim_byte_start *at, const psim_edge *end,
                                    psim_byte_shape shape, const psim_byte_rules *rules) {
    if (PSIM_UNLIKELY(end - at->edge < 3))
        return end - at->edge == 2 ? psim_take_edges(at, shape, rules, 0) : -1;
    const bool own_edge = !(at->edge[1].lines & shape.clock) != shape.inverted;
    /* On I2C, whether SDA has an edge is as random as the data. On the other buses it is a habit of
     * the master, so a branch is predicted, and lets the next cycle start early. */
    if (shape.i2c)
        return psim_take_edges(at, shape, rules, own_edge);
    /* An SPI port may return its data line to idle between bytes. */
    if (shape.cycles > 1 && own_edge && !(at->edge[2].lines & shape.clock))
        return end - at->edge > 3 ? psim_take_edges(at, shape, rules, 2) : -1;
    return own_edge ? psim_take_edges(at, shape, rules, 1) : psim_take_edges(at, shape, rules, 0);
}

/* Shifts the data of `count` cycles into `*bits`. If false, that and `*at` are of no use. */
PSIM_INLINE bool psim_take_cycles(psim_byte_start *at, const psim_edge *end, psim_byte_shape shape,
                                  const psim_byte_rules *rules, unsigned count, unsigned *bits) {
    enum { PREFETCH = 2048 }; /* how far ahead in the edges, in bytes */
    for (unsigned i = 0; i < count; i++) {
        __builtin_prefetch((const void *)((uintptr_t)at->edge + PREFETCH));
        if (PSIM_UNLIKELY(psim_take_cycle(at, end, shape, rules) < 0))
            return false;
        *bits = *bits * 2 + (at->lines & shape.data) / (shape.data & -shape.data);
    }
    return true;
}

#endif
