#include "measure.h"

#include "sim/board/board.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

double bench_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void bench_fail(const char *who, const char *why) {
    fprintf(stderr, "benchmark failed: %s: %s\n", who, why);
    exit(1);
}

void bench_check(psim_board *board, psim_status status) {
    if (status != PSIM_OK)
        bench_fail("panelsim", psim_error(board));
}

psim_board *bench_board(const traffic_mode *mode) {
    psim_board *board = psim_board_new(1);
    if (!board)
        bench_fail("panelsim", "out of memory");
    bench_check(board, psim_add_chip(board, mode->chip));
    bench_check(board, psim_clock(board, mode->clock));
    return board;
}

psim_board *bench_lit_board(const traffic_mode *mode) {
    psim_board *board = bench_board(mode);
    bench_check(board, psim_command(board, "lcd", traffic_set_up, sizeof traffic_set_up));
    return board;
}

void bench_verify(psim_board *board, const uint8_t *ram) {
    psim_diag diag;
    psim_finish(board);
    for (size_t i = 0; psim_get_diag(board, i, &diag); i++)
        if (diag.severity != PSIM_NOTE)
            bench_fail(diag.id, diag.message);
    for (int i = 0; ram && i < TRAFFIC_RAM_SIZE; i++) {
        char probe[32];
        double value;
        snprintf(probe, sizeof probe, "lcd.ram[%d][%d]", i / TRAFFIC_COLUMNS, i % TRAFFIC_COLUMNS);
        bench_check(board, psim_probe(board, probe, &value));
        if (value != ram[i])
            bench_fail(probe, "not what the traffic wrote");
    }
}

double bench_feed(psim_board *board, const traffic *made) {
    double start = bench_seconds();
    bench_check(board, psim_feed(board, made->edges, made->count));
    double seconds = bench_seconds() - start;
    bench_verify(board, made->ram);
    return seconds;
}

double bench_feed_portably(psim_board *board, const traffic *made) {
    psim_board_stay_portable(board);
    return bench_feed(board, made);
}

double bench_read(const traffic *made) {
    double start = bench_seconds();
    uint64_t times = 0, lines = 0;
    for (size_t i = 0; i < made->count; i++) {
        times += made->edges[i].t;
        lines += made->edges[i].lines;
    }
    double seconds = bench_seconds() - start;
    if (times <= lines)
        bench_fail("the traffic", "its edges take no time");
    return seconds;
}

double bench_drive(psim_board *board, const traffic *made) {
    double start = bench_seconds();
    for (const psim_edge *edge = made->edges, *end = edge + made->count; edge < end; edge++)
        bench_check(board, psim_drive(board, edge->t, edge->lines));
    double seconds = bench_seconds() - start;
    bench_verify(board, made->ram);
    return seconds;
}
