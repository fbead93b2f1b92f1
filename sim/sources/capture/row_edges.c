#include "sim/sources/capture/row_edges.h"

#include "bus/measure.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { GROUP = 3, MOST_GROUPS = PSIM_MAX_WATCHED / GROUP + 1 };

/* The lines are `rest`, xor an entry for each group of three slots. */
typedef struct {
    size_t count;
    unsigned shift[MOST_GROUPS];
    psim_lines entries[MOST_GROUPS][1 << GROUP];
    psim_lines rest;
} groups;

PSIM_INLINE psim_lines lines_at(const groups *g, uint64_t high) {
    psim_lines lines = g->rest;
    for (size_t i = 0; i < g->count; i++)
        lines ^= g->entries[i][high >> g->shift[i] & ((1 << GROUP) - 1)];
    return lines;
}

static void find_groups(groups *g, const psim_edge_rule *rule, uint64_t high, psim_lines lines) {
    *g = (groups){0};
    for (uint64_t left = rule->slots; left; left &= left - 1) {
        const unsigned slot = (unsigned)__builtin_ctzll(left);
        if (g->count == 0 || slot >= g->shift[g->count - 1] + GROUP)
            g->shift[g->count++] = slot;
        for (unsigned i = 0; i < 1 << GROUP; i++)
            if (i >> (slot - g->shift[g->count - 1]) & 1)
                g->entries[g->count - 1][i] ^= rule->lines_of[slot];
    }
    g->rest = lines_at(g, high) ^ lines;
}

static psim_edge *put_singly(const psim_edge_rule *rule, const groups *g, const psim_rows *rows,
                             size_t row, psim_edge *restrict edge) {
    for (; row < rows->count; row++) {
        edge->t = rule->start + psim_tick_time(rule->base, rows->tick[row]);
        edge->lines = lines_at(g, rows->high[row]);
        edge->source_line = rows->line[row];
        edge += ((rows->high[row] ^ rows->high[row - 1]) & rule->slots) != 0;
    }
    return edge;
}

#ifdef __x86_64__
enum { AT_ONCE = 4 };

PSIM_WITH_AVX2 PSIM_INLINE __m256i four_at(const void *bytes) {
    return _mm256_loadu_si256(bytes);
}

PSIM_WITH_AVX2 PSIM_INLINE __m256i four_of(uint64_t value) {
    return _mm256_set1_epi64x((int64_t)value);
}

/* psim_tick_time(), plus `start`. A whole number below 2^52 is the low bits of its sum with that.
 */
PSIM_WITH_AVX2 PSIM_INLINE __m256i times_of(__m256i ticks, psim_timebase base, psim_time start,
                                            bool has_fraction) {
    const __m256i whole = four_of(base.whole);
    const __m256i upper = _mm256_mul_epu32(_mm256_srli_epi64(ticks, 32), whole);
    const __m256i times = _mm256_add_epi64(
        _mm256_add_epi64(_mm256_mul_epu32(ticks, whole), _mm256_slli_epi64(upper, 32)),
        four_of(start - base.origin * base.whole));
    if (!has_fraction)
        return times;
    const __m256d big = _mm256_set1_pd(0x1p52);
    __m256d x = _mm256_castsi256_pd(_mm256_sub_epi64(ticks, four_of(base.origin)));
    x = _mm256_mul_pd(_mm256_sub_pd(_mm256_or_pd(x, big), big), _mm256_set1_pd(base.fraction));
    x = _mm256_add_pd(_mm256_floor_pd(_mm256_add_pd(x, _mm256_set1_pd(0.5))), big);
    return _mm256_add_epi64(times, _mm256_castpd_si256(_mm256_xor_pd(x, big)));
}

/* Leaves out those that have a bit in `idle`. */
PSIM_WITH_AVX2 PSIM_INLINE psim_edge *put_four(psim_edge *edge, __m256i times, __m256i rest,
                                               unsigned idle) {
    const __m256i even = _mm256_unpacklo_epi64(times, rest);
    const __m256i odd = _mm256_unpackhi_epi64(times, rest);
    const __m128i four[AT_ONCE] = {_mm256_castsi256_si128(even), _mm256_castsi256_si128(odd),
                                   _mm256_extracti128_si256(even, 1),
                                   _mm256_extracti128_si256(odd, 1)};
#pragma GCC unroll 4
    for (unsigned i = 0; i < AT_ONCE; i++) {
        _mm_storeu_si128((void *)edge, four[i]);
        edge += ~idle >> i & 1;
    }
    return edge;
}

PSIM_WITH_AVX2 PSIM_INLINE psim_edge *put_in_fours(const psim_edge_rule *rule, const groups *g,
                                                   size_t group_count, bool has_fraction,
                                                   const psim_rows *rows, psim_edge *edge) {
    const psim_timebase base = rule->base;
    const psim_time start = rule->start;
    const __m256i slots = four_of(rule->slots);
    const __m256i first = _mm256_xor_si256(four_at(g->entries[0]), _mm256_set1_epi32((int)g->rest));
    const __m256i shift = four_of(g->shift[0]);
    const size_t count = rows->count;
    size_t row = 1;
    for (; row + AT_ONCE <= count; row += AT_ONCE) {
        const __m256i high = four_at(rows->high + row);
        __m256i lines = _mm256_permutevar8x32_epi32(first, _mm256_srlv_epi64(high, shift));
        for (size_t i = 1; i < group_count; i++)
            lines = _mm256_xor_si256(
                lines, _mm256_permutevar8x32_epi32(four_at(g->entries[i]),
                                                   _mm256_srlv_epi64(high, four_of(g->shift[i]))));
        const __m256i numbers =
            _mm256_cvtepu32_epi64(_mm_loadu_si128((const void *)(rows->line + row)));
        const __m256i rest = _mm256_blend_epi32(lines, _mm256_slli_epi64(numbers, 32), 0xAA);
        const __m256i times = times_of(four_at(rows->tick + row), base, start, has_fraction);
        const __m256i moved =
            _mm256_and_si256(_mm256_xor_si256(high, four_at(rows->high + row - 1)), slots);
        const unsigned idle = (unsigned)_mm256_movemask_pd(
            _mm256_castsi256_pd(_mm256_cmpeq_epi64(moved, _mm256_setzero_si256())));
        edge = PSIM_UNLIKELY(idle) ? put_four(edge, times, rest, idle)
                                   : put_four(edge, times, rest, 0);
    }
    return put_singly(rule, g, rows, row, edge);
}

PSIM_WITH_AVX2 static psim_edge *put_with_avx2(const psim_edge_rule *rule, const groups *g,
                                               const psim_rows *rows, psim_edge *edge) {
    if (rule->base.fraction > 0)
        return put_in_fours(rule, g, g->count, true, rows, edge);
    if (g->count == 1)
        return put_in_fours(rule, g, 1, false, rows, edge);
    return g->count == 2 ? put_in_fours(rule, g, 2, false, rows, edge)
                         : put_in_fours(rule, g, g->count, false, rows, edge);
}
#endif

static size_t make_edges(const psim_edge_rule *rule, const psim_rows *rows, psim_lines *lines,
                         psim_edge *edges, bool with_avx2) {
    groups g;
    find_groups(&g, rule, rows->high[0], *lines);
    *lines = lines_at(&g, rows->high[rows->count - 1]);
#ifdef __x86_64__
    if (with_avx2 && rule->base.whole <= UINT32_MAX &&
        (rule->base.fraction == 0 || (rows->tick[rows->count - 1] - rule->base.origin) >> 51 == 0))
        return (size_t)(put_with_avx2(rule, &g, rows, edges) - edges);
#endif
    (void)with_avx2;
    return (size_t)(put_singly(rule, &g, rows, 1, edges) - edges);
}

size_t psim_row_edges(const psim_edge_rule *rule, const psim_rows *rows, psim_lines *lines,
                      psim_edge *edges) {
    return make_edges(rule, rows, lines, edges, psim_has_avx2());
}

size_t psim_row_edges_portably(const psim_edge_rule *rule, const psim_rows *rows, psim_lines *lines,
                               psim_edge *edges) {
    return make_edges(rule, rows, lines, edges, false);
}
