/* The I2C master makes edges ahead, as if the bus were its own and each byte acknowledged. A leap
 * or a burst takes only those for which that holds, and the rest are made again, one at a time. */
#include "bus/burst.h"
#include "bus/leap.h"
#include "bus/master.h"
#include "bus/units.h"

enum { MOST_BYTES = PSIM_MASTER_BATCH / (9 * 3) };

static psim_cycle_plan plan_of(const psim_bus_state *s) {
    const psim_time *of = s->clock[PSIM_BUS_I2C].of;
    /* The master counts the high phase from when it sees the line high. */
    const psim_time rise_time = s->wires.slow ? s->wires.master.delay[PSIM_AT_SCL] : 0;
    return (psim_cycle_plan){of[PSIM_I2C_HD_DAT], of[PSIM_I2C_LOW],
                             of[PSIM_I2C_LOW] + rise_time + of[PSIM_I2C_HIGH], 0, PSIM_BUS_I2C};
}

static bool has_plain_cycles(const psim_bus_state *s) {
    return !psim_clock_has(&s->clock[PSIM_BUS_I2C], PSIM_I2C_SU_DAT);
}

bool psim_master_i2c_leap(psim_bus *bus, uint8_t byte, psim_time *fall) {
    const psim_bus_state *s = &bus->s;
    if (!psim_may_leap(bus, PSIM_I2C_LINES) || !has_plain_cycles(s))
        return false;
    const psim_cycle_plan plan = plan_of(s);
    psim_use_plan(&bus->patterns, plan);
    psim_batch batch;
    batch.next = (psim_edge){*fall - plan.period, s->seen & ~(psim_lines)PSIM_I2C_LINES};
    const size_t made = psim_make_edges(&batch, &bus->patterns, &byte, 1, bus->with_avx2);
    const psim_edge *second_cycle = batch.edges + 3;
    const psim_edge *left = psim_i2c_leap(bus, second_cycle, batch.edges + made);
    *fall = left->t;
    return left != second_cycle;
}

size_t psim_master_i2c_burst(psim_bus *bus, const uint8_t *bytes, size_t length, psim_time *fall) {
    const psim_bus_state *s = &bus->s;
    if (!(s->busy_lines & PSIM_I2C_LINES) || !has_plain_cycles(s))
        return 0;
    psim_open_burst burst;
    psim_batch batch;
    size_t sent = 0;
    for (size_t room = 0; sent < length && (room = psim_i2c_burst_open(bus, *fall, &burst));) {
        const psim_cycle_plan plan = plan_of(s);
        const size_t count = psim_min(psim_min(length - sent, room),
                                      psim_min(bus->burst_refused ? 1 : MOST_BYTES,
                                               (s->horizon - *fall) / (9 * plan.period)));
        if (count == 0)
            break;
        psim_use_plan(&bus->patterns, plan);
        batch.next = (psim_edge){*fall, s->seen & ~(psim_lines)PSIM_I2C_LINES};
        size_t made = psim_make_edges(&batch, &bus->patterns, bytes + sent, count, bus->with_avx2);
        batch.edges[made++] = (psim_edge){batch.next.t, batch.next.lines | PSIM_SDA};

        const psim_edge *edge = batch.edges;
        burst.measuring.most = count;
        const size_t taken = psim_i2c_burst_take(bus, &burst, &edge, batch.edges + made);
        sent += taken;
        *fall = edge->t;
        bus->burst_refused = taken == 0;
        if (taken < count)
            break;
    }
    return sent;
}
