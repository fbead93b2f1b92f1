/* The core alone, with every check on: its masters, its cost when idle, and a crowded board. */
#include "measure.h"

#include <math.h>
#include <stdio.h>

enum { ROUNDS = 75, PICTURE_SIZE = 9 * TRAFFIC_COLUMNS, PICTURES = 64, EDGES = 500000 };
enum { WAITS = 1000 };

static uint8_t pictures[PICTURES][PICTURE_SIZE];

static double draw_pictures(const traffic_mode *mode, double *simulated) {
    psim_board *board = bench_lit_board(mode);
    psim_time began = psim_now(board);
    double start = bench_seconds();
    for (int i = 0; i < PICTURES; i++)
        bench_check(board, psim_data(board, "lcd", pictures[i], PICTURE_SIZE));
    double seconds = bench_seconds() - start;
    *simulated = (double)(psim_now(board) - began) / (double)PSIM_S(1);

    uint8_t ram[TRAFFIC_RAM_SIZE] = {0};
    for (int i = 0; i < PICTURE_SIZE; i++)
        ram[i] = pictures[PICTURES - 1][i];
    bench_verify(board, ram);
    psim_board_free(board);
    return seconds;
}

static void report_masters(void) {
    puts("### The built-in masters\n\n"
         "| bus | million data bits a second | times real time |\n|---|--:|--:|");
    for (const traffic_mode *mode = traffic_modes; mode < traffic_modes + TRAFFIC_MODES; mode++) {
        double best = INFINITY, simulated = 0;
        for (int round = 0; round < ROUNDS; round++)
            best = fmin(best, draw_pictures(mode, &simulated));
        printf("| %s | %.0f | %.1f |\n", mode->title, 8e-6 * sizeof pictures / best,
               simulated / best);
    }
}

typedef struct {
    const char *title;
    bool watched, new_picture;
} idle_case;

static double time_wait(const idle_case *idle, psim_time duration) {
    psim_board *board = bench_lit_board(&traffic_modes[TRAFFIC_MODES - 1]);
    if (idle->watched)
        psim_watch_panels(board);
    bench_check(board, psim_data(board, "lcd", pictures[0], PICTURE_SIZE));
    bench_check(board, psim_wait(board, PSIM_S(60)));
    int waits = idle->new_picture ? 1 : WAITS;
    if (idle->new_picture)
        bench_check(board, psim_data(board, "lcd", pictures[1], PICTURE_SIZE));
    double start = bench_seconds();
    for (int i = 0; i < waits; i++)
        bench_check(board, psim_wait(board, duration));
    double seconds = (bench_seconds() - start) / waits;
    bench_verify(board, NULL);
    psim_board_free(board);
    return seconds;
}

static void report_waits(void) {
    static const idle_case cases[] = {
        {"on", false, false},
        {"on and watched, picture settled", true, false},
        {"on and watched, picture just changed", true, true},
    };
    puts("\n### Waiting\n\n"
         "| display | `wait 1ms`, ns | `wait 3600s`, ns | ratio |\n|---|--:|--:|--:|");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double brief = INFINITY, hour = INFINITY;
        for (int round = 0; round < ROUNDS; round++) {
            brief = fmin(brief, time_wait(&cases[i], PSIM_MS(1)));
            hour = fmin(hour, time_wait(&cases[i], PSIM_S(3600)));
        }
        printf("| %s | %.1f | %.1f | %.2f |\n", cases[i].title, 1e9 * brief, 1e9 * hour,
               hour / brief);
    }
}

/* The calibrators share one address, so the I2C bus holds five chips at most. The others are on the
 * two other buses, where every chip takes every byte. */
static const char *const neighbours[] = {
    "lcd_a ste2002 sa=1",
    "lcd_b ste2002 sa=2",
    "lcd_c ste2002 sa=3",
    "vcom stvm100",
    "lcd_d ste2002 bus=serial ram=zero",
    "lcd_e ste2002 bus=serial ram=zero",
    "lcd_f ste2002 bus=parallel ram=zero",
};

static double feed_with(const traffic *made, size_t others) {
    psim_board *board = bench_board(made->mode);
    for (size_t i = 0; i < others; i++)
        bench_check(board, psim_add_chip(board, neighbours[i]));
    double seconds = bench_feed(board, made);
    psim_board_free(board);
    return seconds;
}

static void report_crowd(void) {
    static const int on_bus[] = {[TRAFFIC_I2C] = 5, [TRAFFIC_SERIAL] = 3, [TRAFFIC_PARALLEL] = 2};
    puts("\n### Eight chips\n\n"
         "| bus | one chip, ns an edge | eight chips | of them on this bus | ratio |\n"
         "|---|--:|--:|--:|--:|");
    for (const traffic_mode *mode = traffic_modes; mode < traffic_modes + TRAFFIC_MODES; mode++) {
        if (mode == &traffic_modes[1])
            continue; /* the STVM100 has no Hs-mode */
        traffic made;
        traffic_make(&made, mode, EDGES);
        double alone = INFINITY, crowded = INFINITY, to_ns = 1e9 / (double)made.count;
        for (int round = 0; round < ROUNDS; round++) {
            alone = fmin(alone, feed_with(&made, 0));
            crowded = fmin(crowded, feed_with(&made, sizeof neighbours / sizeof *neighbours));
        }
        printf("| %s | %.2f | %.2f | %d | %.1f |\n", mode->title, alone * to_ns, crowded * to_ns,
               on_bus[mode->bus], crowded / alone);
        traffic_free(&made);
    }
}

int main(void) {
    uint64_t seed = 1;
    for (int i = 0; i < PICTURES * PICTURE_SIZE; i++)
        pictures[i / PICTURE_SIZE][i % PICTURE_SIZE] = traffic_random_byte(&seed);
    report_masters();
    report_waits();
    report_crowd();
    return 0;
}
