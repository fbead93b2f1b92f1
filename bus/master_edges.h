/* The edges of many clock cycles at once. A master's cycles are all alike but for their data, so a
 * few bits' worth are copied from a table of patterns, with the time and the other lines added. */
#ifndef PSIM_BUS_MASTER_EDGES_H
#define PSIM_BUS_MASTER_EDGES_H

#include "bus/compiler.h"
#include "bus/lines.h"

/* A cycle opens with an edge of the clock, at which the data changes too. On I2C the data
 * has an edge of its own instead, even where it keeps its level, so that all cycles have three.
 * The clock's other edge takes the data. */
typedef struct {
    psim_time to_data, to_taking, period;
    psim_lines opening; /* the clock's line, if that edge is its rise */
    psim_bus_kind bus;
} psim_cycle_plan;

/* The patterns of the latest plan. Start it zeroed. */
typedef struct {
    psim_cycle_plan plan;
    _Alignas(max_align_t) psim_edge edges[256 * 2]; /* a board comes from calloc() */
} psim_patterns;

/* Edges that a master makes ahead: whole bytes on the serial bus, of eight bits or of nine. */
enum { PSIM_MASTER_BATCH = 1152, PSIM_MASTER_SPARE = 2 };

typedef struct {
    psim_edge next; /* when the next cycle opens, and the lines that are neither clock nor data */
    bool lsb_first; /* on the serial bus */
    _Alignas(64) psim_edge edges[PSIM_MASTER_BATCH + PSIM_MASTER_SPARE];
} psim_batch;

PSIM_COLD void psim_make_patterns(psim_patterns *patterns, psim_cycle_plan plan);

PSIM_INLINE void psim_use_plan(psim_patterns *patterns, psim_cycle_plan plan) {
    const psim_cycle_plan *kept = &patterns->plan;
    if (kept->period != plan.period || kept->to_data != plan.to_data ||
        kept->to_taking != plan.to_taking || kept->opening != plan.opening || kept->bus != plan.bus)
        psim_make_patterns(patterns, plan);
}

/* Fills the batch with the edges of `count` bytes, which must fit, and moves its `next` past them.
 * Returns how many edges. On I2C each byte has a ninth clock with SDA released, as it is before. */
size_t psim_make_edges(psim_batch *batch, const psim_patterns *patterns, const uint8_t *bytes,
                       size_t count, bool with_avx2);

#endif
