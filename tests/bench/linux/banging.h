/* What the programs here do with their pins: SPI by hand, to an STE2002's RAM. */
#ifndef TESTS_BENCH_LINUX_BANGING_H
#define TESTS_BENCH_LINUX_BANGING_H

#include <stdbool.h>
#include <stdint.h>

/* The default lines of `panelsim exec`. `run` maps the microcontrollers' pins to match. */
enum { SCE = 8, SDIN = 10, SCLK = 11, SDC = 12 };

/* Makes `count` calls of `put` after the first few, three for each bit. */
static inline void bang(void (*put)(unsigned pin, bool high), long count) {
    put(SDC, true);
    put(SCE, false);
    uint32_t noise = 1;
    for (long i = 0; i < count / 24 * 8; i++) {
        noise = noise * 1664525 + 1013904223;
        put(SDIN, noise >> 31);
        put(SCLK, true);
        put(SCLK, false);
    }
    put(SCE, true);
}

#endif
