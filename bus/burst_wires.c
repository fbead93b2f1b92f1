/* What the wires show during a burst. */
#include "bus/event.h"

static psim_edge shown(psim_time t, psim_lines driven, const psim_burst *burst, psim_lines chips) {
    const psim_lines overruled = burst->recorded ? 0 : chips;
    return (psim_edge){t, (driven & ~overruled) | (burst->chip_levels & overruled), chips};
}

static psim_edge *put_edges(psim_edge *out, const psim_edge *edge, const psim_edge *end,
                            const psim_burst *burst, psim_lines chips) {
    for (; edge < end; edge++)
        *out++ = shown(edge->t, edge->lines, burst, chips);
    return out;
}

/* `fall` is an edge of SCL, after which the chips come to drive `chips`. Returns the edge after. */
static const psim_edge *put_answer(psim_edge **out, const psim_edge *fall, const psim_burst *burst,
                                   psim_lines chips) {
    const psim_time t = fall->t + burst->answer;
    const psim_edge *next = fall + 1 + (fall[1].t < t);
    *out = put_edges(*out, fall, next, burst, chips ^ PSIM_SDA);
    *(*out)++ = shown(t, next[-1].lines, burst, chips);
    return next;
}

size_t psim_burst_wires(const psim_burst *burst, size_t first, size_t count, psim_edge *wires) {
    const psim_edge *edge = burst->edges + (first ? burst->ends[first - 1] : 0);
    const psim_lines chips = burst->chip_lines;
    psim_edge *out = wires;
    if (burst->bus != PSIM_BUS_I2C || !(chips & PSIM_SDA))
        return (size_t)(put_edges(out, edge, burst->edges + burst->ends[first + count - 1], burst,
                                  chips) -
                        wires);
    for (size_t i = first; i < first + count; i++) {
        const psim_edge *end = burst->edges + burst->ends[i];
        const psim_edge *eighth_fall = end - (end[-3].lines & PSIM_SCL ? 2 : 3);
        edge = put_answer(&out, edge, burst, chips ^ PSIM_SDA);
        out = put_edges(out, edge, eighth_fall, burst, chips ^ PSIM_SDA);
        edge = put_answer(&out, eighth_fall, burst, chips);
        out = put_edges(out, edge, end, burst, chips);
        edge = end;
    }
    return (size_t)(out - wires);
}
