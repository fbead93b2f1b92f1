#include "models/glass/passive.h"

#include "bus/measure.h"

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
static double remaining(const psim_line_state *state, const psim_crystal *crystal, psim_time t) {
    if (crystal->response == 0)
        return 0;
    return t > state->since ? exp(-ln_9 * psim_seconds(t - state->since) / crystal->response) : 1;
}

/* Both loops become vector instructions. */
PSIM_INLINE void fade_with(const psim_line_drive *drive, double rest, uint16_t *darkness,
                           size_t columns) {
    typedef uint16_t eight __attribute__((vector_size(8 * sizeof(uint16_t))));
    const eight bits = {1, 2, 4, 8, 16, 32, 64, 128};
    uint16_t goals[PSIM_MAX_COLUMNS];
    for (size_t column = 0; column < columns; column += 8) {
        const uint16_t chosen = (uint16_t)(drive->selected[column / 64] >> (column % 64));
        const eight selected = (eight)((bits & chosen) == bits);
        const eight goal = (selected & drive->on) | (~selected & drive->off);
        memcpy(&goals[column], &goal, sizeof goal);
    }
    for (size_t column = 0; column < columns; column++) {
        const int32_t goal = goals[column];
        darkness[column] = (uint16_t)(int32_t)(goal + (darkness[column] - goal) * rest + 0.5);
    }
}

PSIM_WITH_AVX2 static void fade_with_avx2(const psim_line_drive *drive, double rest,
                                          uint16_t *darkness, size_t columns) {
    fade_with(drive, rest, darkness, columns);
}

/* Takes a line's `darkness` from the time of its drive to `t`. */
static void fade(psim_glass_line line, const psim_crystal *crystal, psim_time t,
                 uint16_t *darkness) {
    const double rest = remaining(line.state, crystal, t);
    if (psim_has_avx2())
        fade_with_avx2(&line.state->drive, rest, darkness, line.columns);
    else
        fade_with(&line.state->drive, rest, darkness, line.columns);
}

void psim_glass_settle(psim_glass_line line, const psim_line_drive *drive, psim_time t) {
    line.state->drive = *drive;
    line.state->since = t;
    for (unsigned column = 0; column < line.columns; column++)
        line.darkness[column] = target(drive, column);
}

void psim_glass_scan(psim_glass_line line, const psim_crystal *crystal,
                     const psim_line_drive *drive, psim_time t) {
    const psim_line_drive *old = &line.state->drive;
    if (old->on == drive->on && old->off == drive->off &&
        memcmp(old->selected, drive->selected, sizeof old->selected) == 0)
        return;
    fade(line, crystal, t, line.darkness);
    line.state->drive = *drive;
    line.state->since = t;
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
