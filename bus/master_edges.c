#include "bus/master_edges.h"

#include "bus/stamp.h"

/* A pattern is three cycles on I2C, with the bit before them; four on the serial bus; and one on
 * the parallel bus. These are their places in the table, in edges. */
enum { I2C_EDGES = 9, I2C_ROOM = 10, SERIAL_ROOM = 8, PARALLEL_ROOM = 2 };

static psim_edge *put_cycle(psim_edge *edge, const psim_cycle_plan *plan, unsigned index,
                            psim_lines clock, psim_lines before, psim_lines data) {
    const psim_time t = index * plan->period;
    *edge++ = (psim_edge){t, plan->opening | before};
    if (plan->bus == PSIM_BUS_I2C)
        *edge++ = (psim_edge){t + plan->to_data, plan->opening | data};
    *edge++ = (psim_edge){t + plan->to_taking, (plan->opening ^ clock) | data};
    return edge;
}

void psim_make_patterns(psim_patterns *patterns, psim_cycle_plan given) {
    const psim_cycle_plan *plan = &patterns->plan;
    patterns->plan = given;
    for (size_t bits = 0; bits < 16 && plan->bus == PSIM_BUS_I2C; bits++) {
        psim_edge *edge = &patterns->edges[bits * I2C_ROOM];
        for (unsigned i = 0; i < 3; i++)
            edge = put_cycle(edge, plan, i, PSIM_SCL, bits << i & 8U ? PSIM_SDA : 0,
                             bits << i & 4U ? PSIM_SDA : 0);
    }
    for (size_t bits = 0; bits < 16 && plan->bus == PSIM_BUS_SERIAL; bits++) {
        psim_edge *edge = &patterns->edges[bits * SERIAL_ROOM];
        for (unsigned i = 0; i < 4; i++) {
            const psim_lines sdin = bits << i & 8U ? PSIM_SDIN : 0;
            edge = put_cycle(edge, plan, i, PSIM_SCLK, sdin, sdin);
        }
    }
    for (size_t byte = 0; byte < 256 && plan->bus == PSIM_BUS_PARALLEL; byte++) {
        const psim_lines db = (psim_lines)byte << PSIM_DB_SHIFT;
        put_cycle(&patterns->edges[byte * PARALLEL_ROOM], plan, 0, PSIM_E, db, db);
    }
}

typedef uint64_t two_stamps __attribute__((vector_size(2 * sizeof(psim_stamp))));

typedef struct {
    two_stamps start, stride; /* of the next pattern, and from one to the next */
    psim_edge *edge;
} printer;

/* Writes all of a pattern's room, and keeps `count` edges of it. */
PSIM_INLINE void print(printer *p, const psim_edge *pattern, size_t room, size_t count) {
#pragma GCC unroll 5
    for (size_t i = 0; i < room; i += 2) {
        two_stamps stamps;
        memcpy(&stamps, pattern + i, sizeof stamps);
        stamps += p->start;
        memcpy(p->edge + i, &stamps, sizeof stamps);
    }
    p->edge += count;
    p->start += p->stride;
}

PSIM_INLINE void print_i2c(printer *p, const psim_patterns *patterns, size_t bits) {
    print(p, &patterns->edges[bits * I2C_ROOM], I2C_ROOM, I2C_EDGES);
}

PSIM_INLINE void print_serial(printer *p, const psim_patterns *patterns, size_t bits) {
    print(p, &patterns->edges[bits * SERIAL_ROOM], SERIAL_ROOM, SERIAL_ROOM);
}

PSIM_INLINE void print_parallel(printer *p, const psim_patterns *patterns, size_t byte,
                                size_t turns) {
    print(p, &patterns->edges[byte * PARALLEL_ROOM], PARALLEL_ROOM, turns * PARALLEL_ROOM);
}

PSIM_INLINE size_t make_edges(psim_batch *batch, const psim_patterns *patterns,
                              const uint8_t *bytes, size_t count) {
    static const uint8_t reversed[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    const psim_bus_kind bus = patterns->plan.bus;
    const psim_time stride = patterns->plan.period * (bus == PSIM_BUS_I2C      ? 3U
                                                      : bus == PSIM_BUS_SERIAL ? 4U
                                                                               : 1U);
    const psim_stamp start = psim_stamp_of(batch->next.t, batch->next.lines);
    printer p = {{start[0], start[1], start[0], start[1]}, {stride, 0, stride, 0}, batch->edges};
    const uint8_t *const end = bytes + count;
    if (bus == PSIM_BUS_I2C) {
        for (; bytes < end; bytes++) {
            const size_t bits = 0x201U | (size_t)*bytes << 1U;
            print_i2c(&p, patterns, bits >> 6U);
            print_i2c(&p, patterns, bits >> 3U & 15U);
            print_i2c(&p, patterns, bits & 15U);
        }
    } else if (bus == PSIM_BUS_SERIAL) {
        for (const bool lsb_first = batch->lsb_first; bytes < end; bytes++) {
            const size_t high = *bytes >> 4U, low = *bytes & 15U;
            print_serial(&p, patterns, lsb_first ? reversed[low] : high);
            print_serial(&p, patterns, lsb_first ? reversed[high] : low);
        }
    } else {
        /* Two printers take turns, so that neither waits for its own addition. */
        printer second = {p.start + p.stride, p.stride + p.stride, p.edge + PARALLEL_ROOM};
        p.stride = second.stride;
        for (const uint8_t *const fours = end - count % 4; bytes < fours; bytes += 4) {
            print_parallel(&p, patterns, bytes[0], 2);
            print_parallel(&second, patterns, bytes[1], 2);
            print_parallel(&p, patterns, bytes[2], 2);
            print_parallel(&second, patterns, bytes[3], 2);
        }
        p.stride = second.start - p.start;
        for (size_t i = 0; i < count % 4; i++)
            print_parallel(&p, patterns, bytes[i], 1);
    }
    batch->next.t = p.start[0];
    return (size_t)(p.edge - batch->edges);
}

PSIM_WITH_AVX2 static size_t make_edges_with_avx2(psim_batch *batch, const psim_patterns *patterns,
                                                  const uint8_t *bytes, size_t count) {
    return make_edges(batch, patterns, bytes, count);
}

size_t psim_make_edges(psim_batch *batch, const psim_patterns *patterns, const uint8_t *bytes,
                       size_t count, bool with_avx2) {
    return with_avx2 ? make_edges_with_avx2(batch, patterns, bytes, count)
                     : make_edges(batch, patterns, bytes, count);
}
