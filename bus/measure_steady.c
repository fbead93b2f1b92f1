/* Measures cycles that all have the same number of edges, two edges to a vector. Each edge then has
 * its place: the fall, the change of the data, the rise. Off I2C the first two are one edge. */
#include "bus/measure_cycles.h"
#include "bus/units.h"

#if defined(__x86_64__)

#include "bus/avx2.h"

#include <string.h>

enum { MOST_PLACES = 3 };

/* For two edges, by the place of the first. The lanes are time, lines, time, lines, and hold how
 * each differs from the edge before; but the lines of the data's edge stand as they are. */
typedef struct {
    wide least[MOST_PLACES]; /* less one; see rest_of() */
    wide sure[MOST_PLACES];  /* the bits that must be 0 once that is taken off */
    psim_lines fallen;       /* the lines while the clock is low, without the data */
} steady_rules;

PSIM_INLINE size_t places_of(psim_byte_shape shape) {
    return shape.i2c ? 3 : 2;
}

/* An interval of minutes is out of bounds, so that no time can go round through 0 unnoticed. */
#define MINUTES (UINT64_MAX << 48U)

/* The least phases that meet every limit together. Where the period asks for more than the phases'
 * own limits, they share that as the first cycle does, so a steady clock passes if it is legal. */
PSIM_INLINE psim_cycle_limits least_phases(psim_cycle_limits limit, psim_time high, psim_time low) {
    /* The data changes as the clock falls, so the low phase is its set-up time. */
    limit.low = limit.low > limit.set_up ? limit.low : limit.set_up;
    if (limit.high + limit.low >= limit.period)
        return limit;
    const psim_time spare = high + low > limit.period ? high + low - limit.period : 0;
    const psim_time wanted = high > spare / 2 ? high - spare / 2 : 0;
    const psim_time most = limit.period - limit.low;
    limit.high = wanted < limit.high ? limit.high : wanted < most ? wanted : most;
    limit.low = limit.period - limit.high;
    return limit;
}

/* The cycles of I2C have upper limits too, so each has to be just as long as the first, in every
 * part. False if that breaks a limit. */
VECTOR_INLINE bool choose_rules(steady_rules *rules, psim_byte_shape shape,
                                const psim_byte_rules *given, psim_byte_start at) {
    const psim_edge *edge = at.edge;
    const psim_time high = edge[0].t - at.t, second = edge[1].t - edge[0].t;
    const uint64_t rises = shape.inverted ? 0 - shape.clock : shape.clock;
    const uint64_t fallen = rules->fallen = (at.lines ^ shape.clock) & ~shape.data;
    if (!shape.i2c) {
        const psim_cycle_limits limit = least_phases(given->limit, high, second);
        rules->least[0] = (wide){limit.high, fallen, limit.low, rises} - 1;
        rules->sure[0] = (wide){MINUTES, ~shape.data, MINUTES, UINT32_MAX};
        return true;
    }
    const psim_time set_up = edge[2].t - edge[1].t;
    rules->least[0] = (wide){high, 0 - rises, second, fallen} - 1;
    rules->least[1] = (wide){second, fallen, set_up, rises} - 1;
    rules->least[2] = (wide){set_up, rises, high, 0 - rises} - 1;
    rules->sure[0] = (wide){UINT64_MAX, UINT32_MAX, UINT64_MAX, ~shape.data};
    rules->sure[1] = (wide){UINT64_MAX, ~shape.data, UINT64_MAX, UINT32_MAX};
    rules->sure[2] = (wide){UINT64_MAX, UINT32_MAX, UINT64_MAX, UINT32_MAX};
    return !((high | second | set_up) & MINUTES) && second >= given->limit.hold &&
           (!shape.slow || edge[2].t - at.t >= given->fall_to_fall) &&
           psim_take_edges(&at, shape, given, 1) >= 0;
}

VECTOR_INLINE wide two_edges(const psim_edge *edge) {
    return (wide)_mm256_loadu_si256((const __m256i_u *)edge);
}

/* Takes from two edges the two that start one earlier, and the least. This gives the complement of
 * what is left, which needs one instruction less. */
VECTOR_INLINE wide rest_of(const psim_edge *edge, wide earlier, size_t place, psim_byte_shape shape,
                           const steady_rules *rules) {
    const size_t data = places_of(shape) - 2;
    const __m256i least = (__m256i)rules->least[place], due = (__m256i)(earlier + (wide)least);
    return (wide)(place == data       ? _mm256_blend_epi32(due, least, 0x0C)
                  : place + 1 == data ? _mm256_blend_epi32(due, least, 0xC0)
                                      : due) -
           two_edges(edge);
}

/* Whether so many cycles, which is a constant, keep the rules. */
VECTOR_INLINE bool are_clear(const psim_edge *edge, wide earlier, size_t cycles,
                             psim_byte_shape shape, const steady_rules *rules) {
    const size_t places = places_of(shape), count = cycles * places;
    wide rest[MOST_PLACES] = {rest_of(edge, earlier, 0, shape, rules), ~(wide){0}, ~(wide){0}};
#pragma GCC unroll 14
    for (size_t i = 2; i < count; i += 2) {
        const size_t at = psim_min(i, count - 2);
        rest[at % places] &=
            rest_of(edge + at, two_edges(edge + at - 1), at % places, shape, rules);
    }
    if (!shape.i2c)
        return _mm256_testc_si256((__m256i)rest[0], (__m256i)rules->sure[0]);
    const __m256i wrong = (__m256i)((~rest[0] & rules->sure[0]) | (~rest[1] & rules->sure[1]) |
                                    (~rest[2] & rules->sure[2]));
    return _mm256_testz_si256(wrong, wrong);
}

/* The data of cycles that are clear, a bit each. */
VECTOR_INLINE unsigned bits_of(const psim_edge *edge, unsigned cycles, psim_byte_shape shape,
                               const steady_rules *rules) {
    psim_lines sum = 0;
#pragma GCC unroll 9
    for (size_t i = 1; i <= cycles; i++)
        sum = 2 * sum + edge[i * places_of(shape) - 2].lines;
    return (sum - rules->fallen * ((1U << cycles) - 1)) >> (unsigned)__builtin_ctz(shape.data);
}

VECTOR_INLINE wide before_first(psim_byte_start at) {
    return (wide){at.t, at.lines, at.edge->t, at.edge->lines};
}

/* ---- Whole bytes ---- */

enum { GROUP = 8 }; /* bytes of one cycle that are taken at a time */
typedef uint16_t group_ends __attribute__((vector_size(GROUP * sizeof(uint16_t))));

typedef struct {
    psim_measuring *m;
    steady_rules rules;
    unsigned mask, want;
    const psim_edge *edge;
    size_t done;
} byte_run;

/* Adds `count` bytes, which is 1 or GROUP; or none, and returns false. */
VECTOR_INLINE bool take_group(byte_run *run, psim_byte_shape shape, wide earlier, size_t count) {
    const size_t stride = places_of(shape) * shape.cycles;
    const psim_edge *edge = run->edge;
    if (!shape.i2c) /* three edges to every cycle are the master's, and in the cache */
        prefetch(edge, count * stride);
    const unsigned bits = bits_of(edge, shape.cycles, shape, &run->rules);
    if (PSIM_UNLIKELY(!are_clear(edge, earlier, count * shape.cycles, shape, &run->rules) ||
                      (shape.cycles == 9 && (bits & run->mask) != run->want)))
        return false;
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        run->m->bytes[run->done + i] =
            shape.cycles > 1 ? psim_byte_among(shape, bits)
                             : ((const uint8_t *)&edge[2 * i].lines)[PSIM_DB_SHIFT / 8];
    const group_ends ends =
        ((group_ends){1, 2, 3, 4, 5, 6, 7, 8} + (uint16_t)run->done) * (uint16_t)stride;
    if (count == 1)
        run->m->ends[run->done] = (uint16_t)((run->done + 1) * stride);
    else
        memcpy(&run->m->ends[run->done], &ends, sizeof ends);
    run->edge += count * stride;
    run->done += count;
    return true;
}

VECTOR_INLINE void take_groups(byte_run *run, psim_byte_shape shape, size_t most, size_t count) {
    for (const psim_time horizon = run->m->horizon;
         run->done + count <= most && run->edge->t < horizon;)
        if (!take_group(run, shape, two_edges(run->edge - 1), count))
            break;
}

VECTOR_INLINE bool take_bytes(psim_measuring *m, psim_byte_shape shape) {
    const size_t stride = places_of(shape) * shape.cycles;
    const size_t most = psim_min((size_t)(m->end - m->first.edge) / stride, m->most);
    byte_run run = {m, .mask = m->rules.mask, .want = m->rules.want, .edge = m->first.edge};
    if (most == 0 || !choose_rules(&run.rules, shape, &m->rules, m->first))
        return !shape.i2c;
    if (take_group(&run, shape, before_first(m->first), 1)) {
        if (shape.cycles == 1)
            take_groups(&run, shape, most, GROUP);
        take_groups(&run, shape, most, 1);
    }
    m->count = run.done;
    if (shape.i2c)
        return run.done == m->most;
    /* Mostly it is the end of a frame. If not, the master may give the data an edge of its own, or
     * the clock may be uneven. */
    return run.done == most ||
           ((run.edge[stride - 1].lines ^ m->first.lines) & ~(shape.clock | shape.data));
}

#define TAKE_BYTES(shape) take_bytes(m, shape)
PSIM_WITH_AVX2 bool psim_measure_steady(psim_measuring *m) {
    return PSIM_FOR_SHAPE(m->rules.form, TAKE_BYTES);
}

/* ---- Any number of cycles ---- */

VECTOR_INLINE bool take_cycles(psim_byte_start *at, const psim_edge *end, psim_byte_shape shape,
                               const psim_byte_rules *given, unsigned count, unsigned *bits) {
    const size_t places = places_of(shape);
    const psim_edge *edge = at->edge;
    steady_rules rules;
    if ((size_t)(end - edge) < count * places || !choose_rules(&rules, shape, given, *at))
        return false;
    unsigned shift = *bits;
    const psim_edge *const last = edge + (count - 1) * places;
    for (wide earlier = before_first(*at);; edge += places, earlier = two_edges(edge - 1)) {
        if (!are_clear(edge, earlier, 1, shape, &rules))
            return false;
        shift = 2 * shift + bits_of(edge, 1, shape, &rules);
        if (edge == last)
            break;
    }
    *at = (psim_byte_start){edge + places, edge[places - 1].t, edge[places - 1].lines, edge->t};
    *bits = shift;
    return true;
}

PSIM_WITH_AVX2 bool psim_take_steady_cycles(psim_byte_start *at, const psim_edge *end,
                                            const psim_byte_rules *rules, unsigned count,
                                            unsigned *bits) {
    return rules->form == PSIM_FORM_I2C
               ? take_cycles(at, end, psim_byte_shapes[PSIM_FORM_I2C], rules, count, bits)
               : take_cycles(at, end, psim_byte_shapes[PSIM_FORM_SERIAL], rules, count, bits);
}

#else

bool psim_measure_steady(psim_measuring *m) {
    (void)m;
    return false;
}

bool psim_take_steady_cycles(psim_byte_start *at, const psim_edge *end,
                             const psim_byte_rules *rules, unsigned count, unsigned *bits) {
    (void)at, (void)end, (void)rules, (void)count, (void)bits;
    return false;
}

#endif
