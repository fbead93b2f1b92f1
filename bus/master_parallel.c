#include "bus/plan.h"
#include "bus/units.h"

static const uint32_t windows = 1U << PSIM_PARALLEL_SU_A | 1U << PSIM_PARALLEL_H_A |
                                1U << PSIM_PARALLEL_SU_D | 1U << PSIM_PARALLEL_H_D;

/* Two edges a byte: one at which DB changes, and one at which E alone does. DB changes as E falls,
 * and E ends low. For a 6800's peripheral DB changes as E rises, and is held for a low phase at
 * the end. */
static void write_plainly(psim_bus *bus, bool dc, const uint8_t *out, size_t length) {
    enum { BYTES = PSIM_MASTER_BATCH / 2 };
    const psim_time *of = bus->s.clock[PSIM_BUS_PARALLEL].of;
    const psim_time high = of[PSIM_PARALLEL_W], low = of[PSIM_PARALLEL_W_LOW];
    const bool strobed = bus->s.falling_e;
    const psim_lines idle =
        psim_with(psim_bus_driven(bus) & ~(psim_lines)(PSIM_E | PSIM_RW), PSIM_PDC, dc);
    psim_batch batch;
    batch.next = (psim_edge){bus->s.now + (strobed ? low : 0), idle & ~(psim_lines)PSIM_DB};
    if (strobed)
        psim_bus_drive(bus, bus->s.now, idle);
    psim_use_plan(&bus->patterns, (psim_cycle_plan){0, strobed ? high : low, high + low,
                                                    strobed ? PSIM_E : 0, PSIM_BUS_PARALLEL});
    do {
        const size_t count = psim_min(length, BYTES);
        size_t made = psim_make_edges(&batch, &bus->patterns, out, count, bus->with_avx2);
        out += count;
        length -= count;
        if (length == 0 && !strobed)
            batch.edges[made++] =
                (psim_edge){batch.next.t, batch.next.lines | (psim_lines)out[-1] << PSIM_DB_SHIFT};
        psim_bus_feed(bus, batch.edges, made);
    } while (length > 0 && psim_bus_may_go_on(bus));
    if (strobed)
        psim_bus_advance(bus, batch.next.t);
}

/* A read takes DB as E is about to fall. */
static uint8_t sample(psim_plan *plan, psim_time fall) {
    psim_plan_run(plan, fall - 1);
    psim_bus_advance(plan->bus, fall);
    return (uint8_t)(psim_bus_released(plan->bus) >> PSIM_DB_SHIFT);
}

static __attribute__((noinline)) void run_planned(psim_bus *bus, bool dc, const uint8_t *out,
                                                  uint8_t *in, size_t length) {
    const psim_clock_setting *clock = &bus->s.clock[PSIM_BUS_PARALLEL];
    const psim_time *of = clock->of;
    psim_plan plan;
    psim_plan_begin(&plan, bus);
    const psim_time start = bus->s.now;
    const psim_time to_latch = bus->s.falling_e ? of[PSIM_PARALLEL_W] : 0;
    psim_time edge = start + of[PSIM_PARALLEL_CY];
    psim_plan_step(&plan, start, PSIM_E | PSIM_RW, out ? 0 : PSIM_RW);
    size_t i = 0;
    for (; i < length && psim_master_goes_on(bus, i); i++, edge += of[PSIM_PARALLEL_CY]) {
        const psim_time previous = edge - of[PSIM_PARALLEL_CY];
        psim_plan_window(&plan, clock, PSIM_PARALLEL_SU_A, PSIM_PARALLEL_H_A,
                         i ? previous + of[PSIM_PARALLEL_H_A] : start, edge, PSIM_PDC,
                         dc ? PSIM_PDC : 0);
        if (out)
            psim_plan_window(&plan, clock, PSIM_PARALLEL_SU_D, PSIM_PARALLEL_H_D,
                             i ? previous + to_latch + of[PSIM_PARALLEL_H_D] : start,
                             edge + to_latch, PSIM_DB, (psim_lines)out[i] << PSIM_DB_SHIFT);
        psim_plan_step(&plan, edge, PSIM_E, PSIM_E);
        psim_plan_step(&plan, edge + of[PSIM_PARALLEL_W], PSIM_E, 0);
        if (!out && i > 0)
            in[i - 1] = sample(&plan, previous + of[PSIM_PARALLEL_W]);
        psim_plan_run(&plan, edge);
    }
    if (!out && i > 0)
        in[i - 1] = sample(&plan, edge - of[PSIM_PARALLEL_CY] + of[PSIM_PARALLEL_W]);
    /* The chips get a whole cycle, or what they need, to let go of DB. */
    psim_plan_step(&plan, edge, PSIM_RW, 0);
    psim_plan_run(&plan, PSIM_NEVER);
    if (bus->s.now < bus->s.parallel.t_free)
        psim_bus_advance(bus, bus->s.parallel.t_free);
}

void psim_master_parallel(psim_bus *bus, bool dc, const uint8_t *out, uint8_t *in, size_t length) {
    if (length > 0 && out && !(bus->s.clock[PSIM_BUS_PARALLEL].given & windows))
        write_plainly(bus, dc, out, length);
    else if (length > 0)
        run_planned(bus, dc, out, in, length);
}
