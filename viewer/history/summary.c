#include "viewer/history/summary.h"

#include <math.h>
#include <string.h>

enum {
    BURST_EDGES = 256,  /* at first */
    PLOT_SAMPLES = 2048 /* over the run so far, where no burst brings one */
};
static const psim_time shortest_period = PSIM_US(20);

void summary_init(summary *self) {
    *self = (summary){
        .most_edges = BURST_EDGES, .sample_period = shortest_period, .sample_due = shortest_period};
    outline_init(&self->fresh);
}

/* ---- Bursts ---- */

static burst *latest_burst(const summary *self) {
    return &self->fresh.bursts.items[self->fresh.bursts.count - 1];
}

/* It has the levels and the plots' values of the burst before it. */
static void open_burst(summary *self, psim_time t) {
    burst *opened = PSIM_PUSH(self->fresh.bursts);
    self->fresh.out_of_memory |= !opened;
    if (!opened)
        return;
    *opened = opened[-1];
    opened->from = opened->to = t > opened->to ? t : opened->to;
    opened->changed = 0;
    self->edges = 0;
    self->unsampled = true;
}

/* A longer pause ends the latest burst, so that it shows as one. */
static psim_time longest_pause(const summary *self) {
    const burst *latest = latest_burst(self);
    const psim_time most = self->sample_period / 8;
    const psim_time usual = self->edges < 16 ? most : (latest->to - latest->from) / self->edges;
    return usual < most / 16 ? 16 * usual : most > 2 * usual ? most : 2 * usual;
}

/* So many edges have moved the signals `changed`, and left them at `levels`. */
static void note_edges(summary *self, psim_time from, psim_time to, size_t count, uint64_t changed,
                       signal_levels levels) {
    if (!changed)
        return;
    const burst *before = latest_burst(self);
    if (self->edges == 0 || self->edges >= self->most_edges ||
        (from > before->to && from - before->to > longest_pause(self)))
        open_burst(self, from);
    burst *latest = latest_burst(self);
    latest->to = to > latest->to ? to : latest->to;
    latest->changed |= changed;
    latest->after = levels;
    self->edges += count;
    self->fresh.moved |= changed;
}

static void note_levels(summary *self, psim_time t, signal_levels levels) {
    note_edges(self, t, t, 1, levels_differ(latest_burst(self)->after, levels), levels);
}

void summary_add_steady(summary *self, const psim_edge *edges, size_t count, psim_lines moved) {
    const psim_edge *last = &edges[count - 1];
    note_edges(self, edges->t, last->t, count, moved,
               levels_with_lines(latest_burst(self)->after, last->lines & PSIM_ALL_LINES));
}

void summary_add_edges(summary *self, const psim_edge *edges, size_t count, tape_glance glance) {
    if (glance.longest_pause <= longest_pause(self)) {
        summary_add_steady(self, edges, count, glance.moved);
        return;
    }
    for (size_t first = 0, end = 1; first < count; first = end++) {
        const psim_time pause = longest_pause(self);
        psim_lines moved = (psim_lines)latest_burst(self)->after.high ^ edges[first].lines;
        for (; end < count && edges[end].t - edges[end - 1].t <= pause; end++)
            moved |= edges[end].lines ^ edges[end - 1].lines;
        summary_add_steady(self, &edges[first], end - first, moved & glance.moved);
    }
}

/* What the chips and the faults have made of the master's levels belongs to the latest edges. */
void summary_note_lines(summary *self, const psim_board *board) {
    const burst *latest = latest_burst(self);
    note_levels(self, self->edges > 0 ? latest->to : psim_now(board),
                levels_with_lines(latest->after, psim_board_released(board)));
}

/* ---- Plots ---- */

static psim_time period_at(const summary *self, psim_time t) {
    const psim_time period = t > self->start.t ? (t - self->start.t) / PLOT_SAMPLES : 0;
    return period > shortest_period ? period : shortest_period;
}

/* Not by psim_probe_read(), which would run the timers that are due. */
void summary_sample(summary *self, psim_board *board, uint64_t step) {
    const psim_time now = psim_now(board);
    for (unsigned i = 0; i < self->fresh.plot_count; i++) {
        history_plot *plot = &self->fresh.plots[i];
        psim_chip *chip = psim_board_chip(board, plot->probe.chip);
        const double value = chip->part->probe(chip, (unsigned)plot->probe.probe, 0, now);
        plot->least = fmin(plot->least, value);
        plot->most = fmax(plot->most, value);
        latest_burst(self)->plot[i] = (float)value;
    }
    self->unsampled = false;
    self->most_edges = BURST_EDGES + (size_t)((step - self->start.step) / (MOST_BURSTS / 8));
    self->sample_period = period_at(self, now);
    if (step >= HEARD_ENTRIES)
        self->sample_due = now + self->sample_period;
}

void summary_wait(summary *self, psim_board *board, uint64_t step, psim_time t) {
    while (self->sample_due < t && !psim_board_stopped(board) && !self->fresh.out_of_memory) {
        const psim_time due = self->sample_due;
        psim_advance(board, due);
        summary_note_lines(self, board);
        open_burst(self, psim_now(board));
        summary_sample(self, board, step);
        self->sample_due = due + period_at(self, t);
    }
}

/* ---- Chips and their pins ---- */

void summary_add_chip(summary *self, const psim_chip *chip) {
    run_outline *run = &self->fresh;
    history_chip *added = &run->chips[run->chip_count++];
    *added = (history_chip){"", chip->part, psim_state_size(chip->part, chip->option)};
    memcpy(added->name, chip->name, sizeof chip->name);
    run->buses |= 1U << chip->port.bus;
    memcpy(self->resting[chip->index], chip->pin, sizeof chip->pin);
    for (int probe = 0; chip->part->probes[probe].name; probe++) {
        const psim_probe_info *info = &chip->part->probes[probe];
        if (info->plotted && run->plot_count < MAX_PLOTS)
            run->plots[run->plot_count++] = (history_plot){
                {.chip = chip->index, .probe = probe, .unit = info->unit}, info->plotted, NAN, NAN};
    }
}

static bool is_signal(const run_outline *run, psim_pin pin) {
    for (unsigned i = PSIM_LINE_COUNT; i < run->signal_count; i++)
        if (run->signals[i] == pin)
            return true;
    return false;
}

void summary_hear(summary *self, const psim_event *event) {
    run_outline *run = &self->fresh;
    if (event->type == PSIM_EVENT_PIN && !is_signal(run, event_pin(event)))
        outline_add_signal(run, event_pin(event),
                           event->chip < run->chip_count ? self->resting[event->chip][event->pin]
                                                         : PSIM_FLOATING);
    note_levels(self, event->t, outline_levels_after(run, latest_burst(self)->after, event));
}
