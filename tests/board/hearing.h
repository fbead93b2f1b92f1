/* Boards whose runs are heard in each way that an edge can take: singly, or in bursts and leaps
 * with vector instructions or without. */
#ifndef PANELSIM_TESTS_HEARING_H
#define PANELSIM_TESTS_HEARING_H

#include "traffic.h"

enum { BOARD_COUNT = 18 };

typedef enum { SINGLY, PORTABLE, VECTORS, WAYS } way;
typedef enum { DRIVEN, WIRES, BYTES, DIAGS, STATE, STREAMS } stream;

typedef struct {
    uint64_t hash[STREAMS];
    psim_lines driven, wires, chip_lines;
    size_t in_bursts; /* bytes */
} hearing;

/* Each has a display named "lcd", and a clock for its bus. */
psim_board *make_board(size_t index, uint64_t seed);
bool has_slow_lines(size_t index);
/* Sets the way, and listens to the bytes and the diagnostics. */
void hear(psim_board *board, way how, hearing *heard);
/* The seed also chooses the listeners. */
psim_board *heard_board(size_t index, uint64_t seed, way how, hearing *heard);
/* From an array of just that size, so that a sanitizer sees a read beyond it. */
psim_status feed_exactly(psim_board *board, const psim_edge *edges, size_t count);
/* Ends the run, adds its result to `heard`, and frees the board. */
void conclude(psim_board *board, hearing *heard);
void require_alike(const hearing heard[WAYS]);

#endif
