#include "sim/sources/capture/sampling.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_SPANS = 4096, MAX_SAMPLES_PER_GAP = 2000 };

/* Lengths of time, shortest first. */
typedef struct {
    psim_time of[MAX_SPANS];
    size_t count;
} spans;

psim_timebase psim_timebase_of(double tick_ps, uint64_t first_tick) {
    const double nearest = round(tick_ps);
    if (fabs(tick_ps - nearest) < tick_ps * 1e-12)
        tick_ps = nearest;
    const double whole = floor(tick_ps);
    /* Times stay as the file has them, unless they count from some distant date. */
    const bool distant = (double)first_tick * tick_ps > (double)PSIM_S(86400);
    return (psim_timebase){whole < 0x1p63 ? (uint64_t)whole : UINT64_C(1) << 63, tick_ps - whole,
                           distant ? first_tick : 0};
}

uint64_t psim_last_tick(psim_timebase base, psim_time span) {
    const double estimate = (double)span / ((double)base.whole + base.fraction);
    if (estimate + (double)base.origin >= 0x1.Fp63)
        return UINT64_MAX;
    return base.origin + (base.fraction > 0 ? (uint64_t)estimate : span / base.whole);
}

static int by_length(const void *a, const void *b) {
    const psim_time *x = a;
    const psim_time *y = b;
    return (*x > *y) - (*x < *y);
}

/* A bus has only a few lengths, so they are counted, and sorted singly only if there are many. */
static void sort(spans *all) {
    enum { FEW = 64 };
    struct {
        psim_time length;
        size_t count;
    } kinds[FEW];
    size_t used = 0;
    for (size_t i = 0; i < all->count; i++) {
        size_t kind = 0;
        while (kind < used && kinds[kind].length != all->of[i])
            kind++;
        if (kind == FEW) {
            qsort(all->of, all->count, sizeof *all->of, by_length);
            return;
        }
        kinds[kind].count = kind < used ? kinds[kind].count + 1 : 1;
        kinds[kind].length = all->of[i];
        used += kind == used;
    }
    qsort(kinds, used, sizeof *kinds, by_length);
    psim_time *next = all->of;
    for (size_t kind = 0; kind < used; kind++)
        for (size_t n = 0; n < kinds[kind].count; n++)
            *next++ = kinds[kind].length;
}

typedef enum { FALLING = 1, RISING = 2 } edge;

/* From each `from` edge of the slot to its next `to` edge. */
static void measure(spans *found, psim_glimpse glimpse, psim_timebase base, int slot, edge from,
                    edge to) {
    found->count = 0;
    psim_time start = PSIM_NEVER;
    for (size_t i = 1; i < glimpse.count && found->count < MAX_SPANS; i++) {
        const psim_sample *sample = &glimpse.samples[i];
        const uint64_t x = (sample->vague & ~sample->high) | (sample[-1].vague & ~sample[-1].high);
        if (x >> slot & 1)
            start = PSIM_NEVER;
        if (!((~x & (sample->high ^ sample[-1].high)) >> slot & 1))
            continue;
        const edge kind = sample->high >> slot & 1 ? RISING : FALLING;
        const psim_time t = psim_tick_time(base, sample->tick);
        if (kind == to && start != PSIM_NEVER)
            found->of[found->count++] = t - start;
        if (kind == from)
            start = t;
    }
    sort(found);
}

/* Narrows the period with each gap in turn, taking the shortest to be `samples` long and every
 * gap to be wrong by up to `error`. 0 if a gap does not fit. */
static double fit_period(const spans *gaps, unsigned samples, double error) {
    double least = ((double)gaps->of[0] - error) / samples;
    double most = ((double)gaps->of[0] + error) / samples;
    for (size_t i = 1; i < gaps->count; i++) {
        const double gap = (double)gaps->of[i];
        const double count = ceil((gap - error) / most);
        const double highest_count = floor((gap + error) / least);
        if (count > highest_count)
            return 0;
        if (count == highest_count) {
            least = fmax(least, (gap - error) / count);
            most = fmin(most, (gap + error) / count);
        }
    }
    return most;
}

psim_time psim_find_resolution(psim_glimpse glimpse, psim_timebase base) {
    /* The first sample is where the file starts, which need not be on the analyser's grid. */
    spans gaps = {.count = 0};
    psim_time exact = 0;
    for (size_t i = 2; i < glimpse.count; i++) {
        const psim_time gap = psim_tick_time(base, glimpse.samples[i].tick) -
                              psim_tick_time(base, glimpse.samples[i - 1].tick);
        exact = psim_common_divisor(gap, exact);
        if (gaps.count < MAX_SPANS && gap > 0)
            gaps.of[gaps.count++] = gap;
    }
    if (gaps.count == 0 || exact == 0)
        return 0;
    sort(&gaps);

    /* At 24 MHz, times that are rounded to 1 ns or finer have no larger common divisor. */
    const bool may_be_rounded = exact == 1 || exact == 10 || exact == 100 || exact == PSIM_NS(1);
    for (unsigned samples = 1;
         may_be_rounded && samples <= MAX_SAMPLES_PER_GAP && gaps.of[0] / samples >= 5 * exact;
         samples++) {
        const double period = fit_period(&gaps, samples, (double)exact);
        if (period > 0)
            return (psim_time)ceil(period) + exact;
    }
    return exact;
}

static bool jitters(const spans *widths, psim_time resolution) {
    if (widths->count == 0)
        return false;
    const psim_time usual = widths->of[widths->count / 2];
    size_t near = 0;
    for (size_t i = 0; i < widths->count; i++) {
        const psim_time off = widths->of[i] > usual ? widths->of[i] - usual : usual - widths->of[i];
        near += 2 * off > resolution && 2 * off < 3 * resolution;
    }
    return near > 0;
}

bool psim_shows_sampling(psim_glimpse glimpse, psim_timebase base, int clock,
                         psim_time resolution) {
    spans widths;
    measure(&widths, glimpse, base, clock, RISING, FALLING);
    if (jitters(&widths, resolution))
        return true;
    measure(&widths, glimpse, base, clock, FALLING, RISING);
    return jitters(&widths, resolution);
}

psim_time psim_usual_period(psim_glimpse glimpse, psim_timebase base, int clock) {
    spans periods;
    measure(&periods, glimpse, base, clock, RISING, RISING);
    return periods.count < 7 ? PSIM_NEVER : periods.of[periods.count / 2];
}

/* The shortest that is no glitch: glitches are rare, and much shorter than the rest. */
static psim_time shortest_usual(const spans *found) {
    if (found->count == 0)
        return PSIM_TIME_LIMIT;
    const psim_time *shortest = found->of;
    while (*shortest < found->of[found->count / 20] / 4 * 3)
        shortest++;
    return *shortest;
}

psim_i2c_need psim_find_i2c_need(psim_glimpse glimpse, psim_timebase base, int scl,
                                 psim_timing timing, psim_time resolution) {
    spans found;
    measure(&found, glimpse, base, scl, timing == PSIM_I2C_LOW ? FALLING : RISING,
            timing == PSIM_I2C_HIGH ? FALLING : RISING);
    psim_i2c_need need = {shortest_usual(&found), PSIM_I2C_STANDARD};
    const psim_time longest_possible = need.measured + (resolution ? resolution - 1 : 0);
    while (need.mode < PSIM_I2C_FAST_PLUS && longest_possible < psim_i2c_spec[need.mode].of[timing])
        need.mode++;
    return need;
}
