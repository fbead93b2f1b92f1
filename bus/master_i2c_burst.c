/* The I2C master makes the edges of many bytes ahead, as if each were acknowledged. A burst takes
 * only those for which that holds, and the rest are made again, one at a time. */
#include "bus/burst.h"
#include "bus/master.h"
#include "bus/stamp.h"

/* A burst that ends at once has cost little, if it was a short one. */
enum { FIRST_BYTES = 4, MOST_BYTES = PSIM_MASTER_BATCH / 27 };
enum { SPARE_EDGES = 8 }; /* the next fall, as often as fills a vector */

typedef struct {
    psim_stamp to_data[2], to_rise[2], to_fall[2]; /* from a fall with SDA low, by the bit */
    psim_stamp cycle;
} steps;

static steps steps_of(const psim_bus_state *s) {
    const psim_time *of = s->clock[PSIM_BUS_I2C].of;
    /* The master counts the high phase from when it sees the line high. */
    const psim_time rise_time = s->wires.slow ? s->wires.master.delay[PSIM_AT_SCL] : 0;
    const psim_time period = of[PSIM_I2C_LOW] + rise_time + of[PSIM_I2C_HIGH];
    steps made = {.cycle = psim_stamp_of(period, 0)};
    for (unsigned bit = 0; bit < 2; bit++) {
        const psim_lines sda = bit ? PSIM_SDA : 0;
        made.to_data[bit] = psim_stamp_of(of[PSIM_I2C_HD_DAT], sda);
        made.to_rise[bit] = psim_stamp_of(of[PSIM_I2C_LOW], sda | PSIM_SCL);
        made.to_fall[bit] = psim_stamp_of(period, sda);
    }
    return made;
}

/* From a fall with SDA high. Returns the end of the edges. */
static psim_edge *make_edges(psim_edge *edge, const steps *step, psim_stamp fall,
                             const uint8_t *bytes, size_t count) {
    psim_put_stamp(edge, fall + psim_stamp_of(0, PSIM_SDA));
    for (const uint8_t *end = bytes + count; bytes < end; bytes++) {
        const unsigned bits = (unsigned)*bytes << 1U | 1U;
        const unsigned changes = bits ^ (bits >> 1U | 0x100U);
#pragma GCC unroll 9
        for (unsigned i = 9; i-- > 0; fall += step->cycle) {
            const unsigned bit = bits >> i & 1U;
            /* Where SDA stays as it is, the rise takes the place of its edge. */
            psim_put_stamp(edge + 1, fall + step->to_data[bit]);
            edge += 2 + (changes >> i & 1U);
            psim_put_stamp(edge - 1, fall + step->to_rise[bit]);
            psim_put_stamp(edge, fall + step->to_fall[bit]);
        }
    }
    for (size_t i = 1; i < SPARE_EDGES; i++)
        edge[i] = edge[0];
    return edge + SPARE_EDGES;
}

size_t psim_master_i2c_burst(psim_bus *bus, const uint8_t *bytes, size_t length, psim_time *fall) {
    const psim_bus_state *s = &bus->s;
    const psim_lines on = s->busy_lines & ~(psim_lines)PSIM_LISTENED;
    if (!(on & PSIM_I2C_LINES) || psim_clock_has(&s->clock[PSIM_BUS_I2C], PSIM_I2C_SU_DAT))
        return 0;
    psim_open_burst burst;
    psim_edge edges[PSIM_MASTER_BATCH + SPARE_EDGES];
    size_t sent = 0;
    for (size_t most = FIRST_BYTES; sent < length; most = MOST_BYTES) {
        const size_t room = psim_burst_open(bus, *fall, &burst);
        size_t count = length - sent < most ? length - sent : most;
        count = room < count ? room : count;
        if (count == 0)
            break;
        const steps step = steps_of(s);
        const psim_time in_time = (s->horizon - *fall) / (9 * step.cycle[0]) + 1;
        count = in_time < count ? (size_t)in_time : count;
        const psim_edge *edge = edges;
        const psim_edge *end =
            make_edges(edges, &step, psim_stamp_of(*fall, s->seen & ~(psim_lines)PSIM_I2C_LINES),
                       bytes + sent, count);
        const size_t taken = psim_burst_take(bus, &burst, &edge, end);
        sent += taken;
        *fall = edge->t;
        if (taken < count)
            break;
    }
    return sent;
}
