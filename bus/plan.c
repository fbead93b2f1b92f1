#include "bus/plan.h"

#include "bus/edge.h"
#include "bus/units.h"

#include <string.h>

void psim_plan_step(psim_plan *plan, psim_time t, psim_lines mask, psim_lines levels) {
    size_t at = plan->count++;
    for (; at > 0 && plan->steps[at - 1].t > t; at--)
        plan->steps[at] = plan->steps[at - 1];
    plan->steps[at].t = t;
    plan->steps[at].mask = mask;
    plan->steps[at].levels = levels;
}

void psim_plan_window(psim_plan *plan, const psim_clock_setting *clock, psim_timing set_up,
                      psim_timing hold, psim_time earliest, psim_time edge, psim_lines mask,
                      psim_lines levels) {
    if (psim_clock_has(clock, set_up))
        psim_plan_step(plan, earliest, mask, ~levels);
    psim_plan_step(plan, psim_max(edge - clock->of[set_up], earliest), mask, levels);
    /* With no hold time at all, the change still has to follow the edge that samples it. */
    if (psim_clock_has(clock, hold))
        psim_plan_step(plan, edge + (clock->of[hold] ? clock->of[hold] : 1), mask, ~levels);
}

static void move(psim_bus *bus, psim_time t, psim_lines lines) {
    if (bus->s.busy_lines == PSIM_SERIAL_LINES)
        psim_bus_move(bus, PSIM_SERIAL_LINES, t, lines);
    else
        psim_bus_move(bus, PSIM_PARALLEL_LINES, t, lines);
}

void psim_plan_run(psim_plan *plan, psim_time t) {
    size_t done = 0;
    psim_lines lines = psim_bus_driven(plan->bus);
    for (; done < plan->count && plan->steps[done].t <= t; done++) {
        lines =
            (lines & ~plan->steps[done].mask) | (plan->steps[done].levels & plan->steps[done].mask);
        if (done + 1 == plan->count || plan->steps[done + 1].t != plan->steps[done].t)
            move(plan->bus, plan->steps[done].t, lines);
    }
    plan->count -= done;
    if (plan->count > 0)
        memmove(plan->steps, plan->steps + done, plan->count * sizeof plan->steps[0]);
}
