#include "sim/sources/avr/clock.h"

/* Both conversions are exact, and go in steps of a million to stay within 64 bits. */
static const uint64_t million = 1000000;

psim_time clock_duration(uint64_t hertz, uint64_t cycles) {
    const uint64_t rest = cycles % hertz * million;
    return PSIM_S(cycles / hertz) + PSIM_US(rest / hertz) + rest % hertz * million / hertz;
}

uint64_t clock_cycles(uint64_t hertz, psim_time duration) {
    const uint64_t us = duration % PSIM_S(1) / million, ps = duration % million;
    const uint64_t millionths = us * hertz + (ps * hertz + million - 1) / million;
    return duration / PSIM_S(1) * hertz + (millionths + million - 1) / million;
}

mcu_clock clock_new(uint32_t hertz, psim_time start) {
    mcu_clock clock = {.hertz = hertz, .time = start};
    clock_divide(&clock, 0, 0);
    return clock;
}

mcu_cycle clock_cycle_at(const mcu_clock *clock, psim_time t) {
    if (clock->period && t > clock->time)
        return clock->cycle + (t - clock->time - 1) / clock->period + 1;
    const uint64_t beats = t > clock->time ? clock_cycles(clock->hertz, t - clock->time) : 0;
    return clock->cycle + ((beats + (1u << clock->shift) - 1) >> clock->shift);
}

void clock_divide(mcu_clock *clock, unsigned shift, mcu_cycle now) {
    clock->time = clock_time_at(clock, now);
    clock->cycle = now;
    clock->shift = shift;
    clock->period = PSIM_S(1) % clock->hertz ? 0 : PSIM_S(1) / clock->hertz << shift;
}
