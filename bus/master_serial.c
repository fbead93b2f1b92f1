#include "bus/burst.h"
#include "bus/plan.h"
#include "bus/units.h"

#include <string.h>

static const uint32_t windows =
    1U << PSIM_SERIAL_S3 | 1U << PSIM_SERIAL_H3 | 1U << PSIM_SERIAL_S4 | 1U << PSIM_SERIAL_H4;

static unsigned mask_of(const psim_clock_setting *clock, size_t bit) {
    return clock->lsb_first ? 1U << (bit % 8) : 0x80U >> (bit % 8);
}

static psim_lines sdin_of(const psim_serial_job *job, const psim_clock_setting *clock, size_t bit) {
    return job->out && (job->out[bit / 8] & mask_of(clock, bit)) ? PSIM_SDIN : 0;
}

/* Adds SOUT to the byte that is being `heard`. That is stored only once it is whole, because `in`
 * may be `out`. */
static void sample(const psim_bus *bus, const psim_serial_job *job, size_t bit, uint8_t *heard) {
    if (psim_bus_released(bus) & PSIM_SOUT)
        *heard |= (uint8_t)mask_of(&bus->s.clock[PSIM_BUS_SERIAL], bit);
    if (bit % 8 == 7 || bit + 1 == job->bits) {
        job->in[bit / 8] = *heard;
        *heard = 0;
    }
}

/* The edges that sample the data rise in modes 0 and 3 and fall in modes 1 and 2; the others change
 * it. An odd mode opens each bit with such a change, an even mode closes each bit with one. */
typedef struct {
    psim_lines sampling, changing; /* SCLK after either edge */
    psim_time before, after;       /* from a changing edge to the sampling edge, and on */
    bool opens;
} phases;

static phases phases_of(const psim_clock_setting *clock) {
    const bool rising = clock->spi_mode == 0 || clock->spi_mode == 3;
    return (phases){.sampling = rising ? PSIM_SCLK : 0,
                    .changing = rising ? 0 : PSIM_SCLK,
                    .before = clock->of[rising ? PSIM_SERIAL_PWL1 : PSIM_SERIAL_PWH1],
                    .after = clock->of[rising ? PSIM_SERIAL_PWH1 : PSIM_SERIAL_PWL1],
                    .opens = clock->spi_mode & 1U};
}

enum { BATCH_BITS = PSIM_MASTER_BATCH / 2 };

/* When SDIN changes with the clock: two edges a bit. `edge` is when the first will be sampled. */
PSIM_INLINE void begin_batch(psim_bus *bus, psim_batch *batch, psim_time edge) {
    const psim_clock_setting *clock = &bus->s.clock[PSIM_BUS_SERIAL];
    const phases phase = phases_of(clock);
    psim_use_plan(&bus->patterns, (psim_cycle_plan){0, phase.before, phase.before + phase.after,
                                                    phase.changing, PSIM_BUS_SERIAL});
    batch->next = (psim_edge){edge - phase.before,
                              psim_bus_driven(bus) & ~(psim_lines)(PSIM_SCLK | PSIM_SDIN)};
    batch->lsb_first = clock->lsb_first;
}

static size_t fill_batch(psim_bus *bus, psim_batch *batch, const psim_serial_job *job,
                         size_t first_byte, size_t count) {
    static const uint8_t zeros[BATCH_BITS / 8];
    return psim_make_edges(batch, &bus->patterns, job->out ? job->out + first_byte : zeros, count,
                           bus->with_avx2);
}

/* All bits but the first, which was sampled at `edge`, when nothing is read. */
static void shift_plainly(psim_bus *bus, const psim_serial_job *job, psim_time edge) {
    psim_batch batch;
    begin_batch(bus, &batch, edge);
    for (size_t done = 0; done < job->bits && (done == 0 || psim_bus_may_go_on(bus));
         done += BATCH_BITS) {
        const size_t bits = psim_min(job->bits - done, BATCH_BITS);
        const size_t first = done == 0;
        fill_batch(bus, &batch, job, done / 8, (bits + 7) / 8);
        psim_bus_feed(bus, batch.edges + 2 * first, 2 * (bits - first));
    }
}

/* When SOUT is read too: the bytes after the first `done` that make bursts, in which no chip moves
 * it. Returns how many. */
static size_t exchange_bursts(psim_bus *bus, const psim_serial_job *job, size_t done) {
    const psim_bus_state *s = &bus->s;
    const size_t first = done;
    if (s->nine_bits || (s->busy_lines & ~(psim_lines)PSIM_LISTENED) != PSIM_SERIAL_LINES ||
        !psim_ends_byte(s, PSIM_SERIAL_LINES))
        return 0;
    psim_batch batch;
    begin_batch(bus, &batch, s->now + s->clock[PSIM_BUS_SERIAL].of[PSIM_SERIAL_CYC]);
    /* One byte shows whether it is worth making more. */
    for (size_t count = 1; count > 0; count = psim_min(job->bits / 8 - done, BATCH_BITS / 8)) {
        const psim_edge *end = batch.edges + fill_batch(bus, &batch, job, done, count);
        const size_t taken = (size_t)(psim_burst_feed(bus, batch.edges, end) - batch.edges) / 16;
        memset(job->in + done, psim_bus_released(bus) & PSIM_SOUT ? 0xFF : 0x00, taken);
        done += taken;
        if (taken < count || !psim_bus_may_go_on(bus))
            break;
    }
    return done - first;
}

static void shift_planned(psim_plan *plan, const psim_serial_job *job, size_t bit, psim_time start,
                          psim_time edge, uint8_t *heard) {
    const psim_clock_setting *clock = &plan->bus->s.clock[PSIM_BUS_SERIAL];
    const psim_time *of = clock->of;
    const phases phase = phases_of(clock);
    const psim_time previous = edge - of[PSIM_SERIAL_CYC];
    if (bit > 0 || phase.opens)
        psim_plan_step(plan, edge - phase.before, PSIM_SCLK, phase.changing);
    psim_plan_window(plan, clock, PSIM_SERIAL_S4, PSIM_SERIAL_H4,
                     bit ? previous + of[PSIM_SERIAL_H4] : start, edge, PSIM_SDIN,
                     sdin_of(job, clock, bit));

    const psim_lines dc = job->dc == 1 ? PSIM_SDC : 0;
    if (job->dc != PSIM_KEEP_DC && bit % 8 == 0)
        psim_plan_step(plan, bit ? previous + of[PSIM_SERIAL_H3] + 1 : start, PSIM_SDC,
                       psim_clock_has(clock, PSIM_SERIAL_S3) ? ~dc : dc);
    if (job->dc != PSIM_KEEP_DC && bit % 8 == 7 && psim_clock_has(clock, PSIM_SERIAL_S3))
        psim_plan_step(plan, edge - of[PSIM_SERIAL_S3], PSIM_SDC, dc);
    if (job->dc != PSIM_KEEP_DC && bit % 8 == 7 && psim_clock_has(clock, PSIM_SERIAL_H3))
        psim_plan_step(plan, edge + (of[PSIM_SERIAL_H3] ? of[PSIM_SERIAL_H3] : 1), PSIM_SDC, ~dc);

    psim_plan_step(plan, edge, PSIM_SCLK, phase.sampling);
    if (job->in) {
        psim_plan_run(plan, edge - 1);
        psim_bus_advance(plan->bus, edge);
        sample(plan->bus, job, bit, heard);
    }
    psim_plan_run(plan, edge);
}

static void run(psim_bus *bus, const psim_serial_job *job) {
    const psim_clock_setting *clock = &bus->s.clock[PSIM_BUS_SERIAL];
    const psim_time *of = clock->of;
    const psim_time period = of[PSIM_SERIAL_CYC];
    const phases phase = phases_of(clock);
    const psim_lines idle = clock->spi_mode & 2U ? PSIM_SCLK : 0;
    psim_plan plan;
    psim_plan_begin(&plan, bus);

    /* SCLK takes its idle level before SCE falls. Neither moves at time 0, where a waveform could
     * not show the edge. */
    const bool selects = job->select && (psim_bus_driven(bus) & PSIM_SCE);
    psim_time start = bus->s.now ? bus->s.now : period;
    if ((psim_bus_driven(bus) & PSIM_SCLK) != idle && (job->bits || selects)) {
        psim_plan_step(&plan, start + phase.after, PSIM_SCLK, idle);
        start += period;
    }
    const psim_time lead = selects && of[PSIM_SERIAL_S2] > period ? of[PSIM_SERIAL_S2]
                           : selects || (clock->given & windows)  ? period
                                                                  : phase.before;
    psim_time edge = start + lead;
    if (selects)
        psim_plan_step(&plan, job->bits ? edge - of[PSIM_SERIAL_S2] : start, PSIM_SCE, 0);

    psim_time end = selects ? start + of[PSIM_SERIAL_S2] : start;
    uint8_t heard = 0;
    for (size_t bit = 0; bit < job->bits && psim_master_goes_on(bus, bit); bit++, edge += period) {
        shift_planned(&plan, job, bit, start, edge, &heard);
        if (!(clock->given & windows) && !job->in) {
            shift_plainly(bus, job, edge);
            bit = job->bits - 1;
            edge = bus->s.now;
        } else if (!(clock->given & windows) && bit % 8 == 7 && bit + 8 < job->bits) {
            const size_t bits = 8 * exchange_bursts(bus, job, (bit + 1) / 8);
            bit += bits;
            edge += bits * period;
        }
        end = edge;
    }
    if (job->bits && !phase.opens)
        psim_plan_step(&plan, end + phase.after, PSIM_SCLK, phase.changing);
    if (job->deselect) {
        end += of[PSIM_SERIAL_H2];
        psim_plan_step(&plan, end, PSIM_SCE, PSIM_SCE);
        end += of[PSIM_SERIAL_PWH2];
    } else if (job->bits) {
        end += phase.after;
    }
    psim_plan_run(&plan, PSIM_NEVER);
    psim_bus_advance(bus, end > bus->s.now ? end : bus->s.now);
}

/* Packs D/C and each byte into nine bits. The chips of three-wire SPI answer nothing. */
static void run_words(psim_bus *bus, const psim_serial_job *job) {
    enum { WORDS = 1024 };
    const psim_clock_setting *clock = &bus->s.clock[PSIM_BUS_SERIAL];
    const size_t length = job->bits / 8;
    for (size_t done = 0; done < length && (done == 0 || psim_bus_may_go_on(bus)); done += WORDS) {
        uint8_t packed[WORDS * 9 / 8] = {0};
        const size_t count = length - done < WORDS ? length - done : WORDS;
        for (size_t bit = 0; bit < 9 * count; bit++)
            if (bit % 9 ? sdin_of(job, clock, 8 * (done + bit / 9) + bit % 9 - 1) : job->dc == 1)
                packed[bit / 8] |= (uint8_t)mask_of(clock, bit);
        run(bus, &(psim_serial_job){packed, NULL, 9 * count, PSIM_KEEP_DC, job->select,
                                    job->deselect && done + count == length});
    }
    if (job->in)
        memset(job->in, psim_bus_released(bus) & PSIM_SOUT ? 0xFF : 0x00, length);
}

void psim_master_serial(psim_bus *bus, const psim_serial_job *job) {
    if (bus->s.nine_bits && job->dc != PSIM_KEEP_DC && job->bits > 0)
        run_words(bus, job);
    else
        run(bus, job);
}
