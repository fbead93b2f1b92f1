/* Line changes that are planned out of order and made in order, for masters whose set-up and hold
 * times overlap the next clock. */
#ifndef PSIM_BUS_PLAN_H
#define PSIM_BUS_PLAN_H

#include "bus/master.h"

typedef struct {
    psim_bus *bus;
    size_t count;
    struct {
        psim_time t;
        psim_lines mask, levels;
    } steps[24]; /* enough for two clocks and both ends of a frame */
} psim_plan;

static inline void psim_plan_begin(psim_plan *plan, psim_bus *bus) {
    plan->bus = bus;
    plan->count = 0;
}

void psim_plan_step(psim_plan *plan, psim_time t, psim_lines mask, psim_lines levels);
/* Plans `levels` to be valid around the clock edge at `edge`. Where the user gave the set-up or the
 * hold time, the lines are inverted on that side; `earliest` is when they may first move. */
void psim_plan_window(psim_plan *plan, const psim_clock_setting *clock, psim_timing set_up,
                      psim_timing hold, psim_time earliest, psim_time edge, psim_lines mask,
                      psim_lines levels);
/* Makes the changes up to and at `t`; of two at one time, the one planned later wins. */
void psim_plan_run(psim_plan *plan, psim_time t);

#endif
