/* The clock of the benchmarks, and the checks that make a figure worth printing. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include "traffic.h"

#ifdef __cplusplus
extern "C" {
#endif

/* This process's CPU time, which other load on the machine disturbs less than wall time. */
double bench_seconds(void);
__attribute__((noreturn)) void bench_fail(const char *who, const char *why);
void bench_check(psim_board *board, psim_status status);

psim_board *bench_board(const traffic_mode *mode);
/* The same with the display on. */
psim_board *bench_lit_board(const traffic_mode *mode);
/* Fails if the board has an error or a warning, or if its RAM differs from `ram`, unless NULL. */
void bench_verify(psim_board *board, const uint8_t *ram);

/* The seconds that a board takes over the traffic, which is then verified. */
double bench_feed(psim_board *board, const traffic *made);
double bench_feed_portably(psim_board *board, const traffic *made);
double bench_drive(psim_board *board, const traffic *made);
/* The seconds that it takes to add up the edges' times and lines. */
double bench_read(const traffic *made);

#ifdef __cplusplus
}
#endif
#endif
