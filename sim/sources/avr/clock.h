/* The board's time at each of the CPU's cycles, whose length the clock prescaler can change. */
#ifndef PSIM_SOURCES_AVR_CLOCK_H
#define PSIM_SOURCES_AVR_CLOCK_H

#include "sim/sources/avr/mcu.h"

typedef struct {
    uint32_t hertz;  /* the crystal's */
    unsigned shift;  /* the CPU's clock is that, halved so many times */
    mcu_cycle cycle; /* when `shift` last changed */
    psim_time time;
    psim_time period; /* of a cycle, if that is whole picoseconds; otherwise 0 */
} mcu_clock;

/* Cycle 0 is at `start`. */
mcu_clock clock_new(uint32_t hertz, psim_time start);

psim_time clock_duration(uint64_t hertz, uint64_t cycles);
/* The fewest cycles that last at least `duration`. */
uint64_t clock_cycles(uint64_t hertz, psim_time duration);

/* A cycle before the latest change of the prescaler counts as that of the change. */
static inline psim_time clock_time_at(const mcu_clock *clock, mcu_cycle cycle) {
    const mcu_cycle since = cycle > clock->cycle ? cycle - clock->cycle : 0;
    return clock->time + (clock->period ? since * clock->period
                                        : clock_duration(clock->hertz, since << clock->shift));
}

/* The first cycle that is not before `t`. */
mcu_cycle clock_cycle_at(const mcu_clock *clock, psim_time t);
void clock_divide(mcu_clock *clock, unsigned shift, mcu_cycle now);

#endif
