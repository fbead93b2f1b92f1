/* Turns a stretch's rows into edges. The portable form gives the same result as the one in vector
 * instructions. */
#ifndef PSIM_SOURCES_CAPTURE_ROW_EDGES_H
#define PSIM_SOURCES_CAPTURE_ROW_EDGES_H

#include "sim/sources/capture/sampling.h"

typedef struct {
    psim_timebase base;
    psim_time start;
    uint64_t slots;                        /* those that move lines */
    psim_lines lines_of[PSIM_MAX_WATCHED]; /* which each of them moves */
} psim_edge_rule;

/* Makes an edge of each row in which one of the slots moves, and returns how many. `*lines` are
 * those of the first row, and become those of the last. `edges` has a place for every row. */
size_t psim_row_edges(const psim_edge_rule *rule, const psim_rows *rows, psim_lines *lines,
                      psim_edge *edges);
size_t psim_row_edges_portably(const psim_edge_rule *rule, const psim_rows *rows, psim_lines *lines,
                               psim_edge *edges);

#endif
