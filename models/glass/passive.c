#include "models/glass/passive.h"

#include "bus/measure.h"
#if defined(__x86_64__)
#include "bus/avx2.h"
#endif

#include <math.h>
#include <string.h>

const psim_glass_kind psim_passive_glass = {PSIM_LCD_SHADES};

/* Both a logistic curve and an exponential take ln 9 to a side from 10 to 90 %. */
static const double ln_9 = 2.1972245773362196;

double psim_glass_rms(double vlcd, unsigned n, unsigned m, bool selected) {
    const double a = n + 4;
    const double peak = selected ? a : a - 2;
    return vlcd / a * sqrt((peak * peak + m - 1) / m);
}

static double midpoint(const psim_crystal *crystal) {
    return crystal->threshold * (1 + crystal->steepness) / 2;
}

double psim_glass_darkness(const psim_crystal *crystal, double rms) {
    const double half_width = midpoint(crystal) - crystal->threshold;
    return 1 / (1 + exp(-ln_9 * (rms - midpoint(crystal)) / half_width));
}

double psim_glass_contrast(const psim_crystal *crystal, double on, double off) {
    return psim_glass_darkness(crystal, on) - psim_glass_darkness(crystal, off);
}

bool psim_glass_is_pale(const psim_crystal *crystal, double on, double off) {
    return psim_glass_darkness(crystal, on) + psim_glass_darkness(crystal, off) < 1;
}

unsigned psim_glass_best_bias(unsigned m) {
    return (unsigned)fmax(round(sqrt(m) - 3), 0);
}

double psim_glass_best_vlcd(const psim_crystal *crystal, unsigned n, unsigned m) {
    return 2 * midpoint(crystal) / (psim_glass_rms(1, n, m, true) + psim_glass_rms(1, n, m, false));
}

static uint16_t target(const psim_line_drive *drive, unsigned column) {
    return drive->selected[column / 64] >> (column % 64) & 1U ? drive->on : drive->off;
}

/* The share of a change that is still to come. */
static double remaining(psim_glass_line line, const psim_crystal *crystal, psim_time t) {
    if (crystal->response == 0)
        return 0;
    if (t <= line.state->since)
        return 1;
    const psim_time after = t - line.state->since;
    psim_decay *known = &line.decays[(after >> 32U) % PSIM_DECAYS];
    if (known->after != after || known->response != crystal->response)
        *known = (psim_decay){after, crystal->response,
                              exp(-ln_9 * psim_seconds(after) / crystal->response)};
    return known->rest;
}

#if defined(__x86_64__)
VECTOR_INLINE __m128i scale_four(__m128i gaps, __m256d rest) {
    return _mm256_cvtpd_epi32(_mm256_mul_pd(_mm256_cvtepi32_pd(gaps), rest));
}

/* Eight columns at a time. Returns how many it has done. */
PSIM_WITH_AVX2 static unsigned fade_with_avx2(const psim_line_drive *drive, double rest,
                                              uint16_t *darkness, unsigned columns) {
    const __m128i bits = _mm_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128);
    const __m128i on = _mm_set1_epi16((short)drive->on), off = _mm_set1_epi16((short)drive->off);
    const uint8_t *selected = (const uint8_t *)drive->selected;
    const __m256d share = _mm256_set1_pd(rest);
#pragma GCC unroll 4
    for (size_t eighth = 0; eighth < columns / 8; eighth++) {
        __m128i_u *place = (__m128i_u *)&darkness[8 * eighth];
        const __m128i chosen = _mm_and_si128(_mm_set1_epi8((char)selected[eighth]), bits);
        const __m128i goal = _mm_blendv_epi8(off, on, _mm_cmpeq_epi16(chosen, bits));
        const __m256i goals = _mm256_cvtepu16_epi32(goal);
        const __m256i gaps = _mm256_sub_epi32(_mm256_cvtepu16_epi32(_mm_loadu_si128(place)), goals);
        const __m128i low = scale_four(_mm256_castsi256_si128(gaps), share);
        const __m128i high = scale_four(_mm256_extracti128_si256(gaps, 1), share);
        _mm_storeu_si128(place,
                         _mm_packus_epi32(_mm_add_epi32(low, _mm256_castsi256_si128(goals)),
                                          _mm_add_epi32(high, _mm256_extracti128_si256(goals, 1))));
    }
    return columns / 8 * 8;
}
#endif

/* Takes a line's `darkness` from the time of its drive to `t`. */
PSIM_INLINE void fade(psim_glass_line line, const psim_crystal *crystal, psim_time t,
                      uint16_t *darkness) {
    const double rest = remaining(line, crystal, t);
    unsigned column = 0;
#if defined(__x86_64__)
    if (psim_has_avx2())
        column = fade_with_avx2(&line.state->drive, rest, darkness, line.columns);
#endif
    for (; column < line.columns; column++) {
        const int goal = target(&line.state->drive, column);
        darkness[column] = (uint16_t)(goal + lrint((darkness[column] - goal) * rest));
    }
}

/* Without its padding, so that equal states have equal bytes. */
static void set_drive(psim_line_state *state, const psim_line_drive *drive) {
    memcpy(state->drive.selected, drive->selected, sizeof drive->selected);
    state->drive.on = drive->on;
    state->drive.off = drive->off;
}

void psim_glass_settle(psim_glass_line line, const psim_line_drive *drive, psim_time t) {
    set_drive(line.state, drive);
    line.state->since = t;
    for (unsigned column = 0; column < line.columns; column++)
        line.darkness[column] = target(drive, column);
}

static bool is_same(const psim_line_drive *a, const psim_line_drive *b) {
    for (size_t word = 0; word < PSIM_COUNT(a->selected); word++)
        if (a->selected[word] != b->selected[word])
            return false;
    return a->on == b->on && a->off == b->off;
}

void psim_glass_scan(const psim_glass_line *line, const psim_crystal *crystal,
                     const psim_line_drive *drive, psim_time t) {
    if (is_same(&line->state->drive, drive))
        return;
    fade(*line, crystal, t, line->darkness);
    set_drive(line->state, drive);
    line->state->since = t;
}

void psim_glass_look(psim_glass_line line, const psim_crystal *crystal, psim_time t,
                     uint8_t *pixels) {
    uint16_t darkness[PSIM_MAX_COLUMNS];
    memcpy(darkness, line.darkness, line.columns * sizeof *darkness);
    fade(line, crystal, t, darkness);
    for (unsigned column = 0; column < line.columns; column++)
        pixels[column] = (uint8_t)(darkness[column] >> 8U);
}

void psim_glass_look_settled(const psim_line_drive *drive, unsigned columns, uint8_t *pixels) {
    for (unsigned column = 0; column < columns; column++)
        pixels[column] = (uint8_t)(target(drive, column) >> 8U);
}
