#include "viewer/history/summary.h"

#include <math.h>
#include <string.h>

enum {
    EDGES_AT_ONCE = 4096,
    BURST_EDGES = 256, /* at first */
    MOST_BURSTS = 1 << 17,
    PLOT_SAMPLES = 2048, /* over the run so far, besides those for the bursts */
    /* A listener to the lines is slow. Later, the master's edges have to tell where the traffic is.
     */
    HEARD_ENTRIES = 1 << 14
};

static psim_time sample_period(const history *past) {
    const psim_time period = (past->at.when.t - past->start.t) / PLOT_SAMPLES;
    return period > PSIM_US(20) ? period : PSIM_US(20);
}

/* ---- Bursts ---- */

static burst *latest_burst(const summary *self) {
    return &self->past->bursts.items[self->past->bursts.count - 1];
}

/* Joins neighbours, so that at most half of the bursts are left. */
static void thin_bursts(history *past) {
    burst *bursts = past->bursts.items, *kept = bursts;
    const psim_time longest = (bursts[past->bursts.count - 1].to - bursts->from) / MOST_BURSTS * 4;
    for (const burst *next = bursts + 1; next < bursts + past->bursts.count; next++) {
        if (next->to - kept->from > longest + 4 || kept == bursts) {
            *++kept = *next;
            continue;
        }
        kept->from = kept->changed ? kept->from : next->from;
        kept->to = next->changed || !kept->changed ? next->to : kept->to;
        kept->changed |= next->changed;
        kept->after = next->after;
        memcpy(kept->plot, next->plot, sizeof kept->plot);
    }
    past->bursts.count = (size_t)(kept - bursts) + 1;
}

/* It has the plots' values of the burst before it. */
static void open_burst(summary *self, psim_time t) {
    history *past = self->past;
    if (past->bursts.count >= MOST_BURSTS)
        thin_bursts(past);
    burst *opened = PSIM_PUSH(past->bursts);
    past->out_of_memory |= !opened;
    if (!opened)
        return;
    *opened = past->bursts.count > 1 ? opened[-1] : (burst){.plot = {NAN, NAN, NAN, NAN}};
    opened->from = opened->to = t > opened->to ? t : opened->to;
    opened->changed = 0;
    opened->after = self->levels;
    self->edges = 0;
}

static size_t longest_burst(const history *past) {
    return BURST_EDGES + (size_t)((past->at.when.step - past->start.step) / (MOST_BURSTS / 8));
}

/* A longer pause ends the latest burst, so that it shows as one. */
static psim_time longest_pause(const summary *self) {
    const burst *latest = latest_burst(self);
    const psim_time most = sample_period(self->past) / 8;
    const psim_time usual = self->edges < 16 ? most : (latest->to - latest->from) / self->edges;
    return usual < most / 16 ? 16 * usual : most > 2 * usual ? most : 2 * usual;
}

/* So many edges have moved the signals `changed`, and left them at `levels`. */
static void note_edges(summary *self, psim_time from, psim_time to, size_t count, uint64_t changed,
                       signal_levels levels) {
    if (!changed)
        return;
    const burst *before = latest_burst(self);
    if (self->edges == 0 || self->edges >= longest_burst(self->past) ||
        (from > before->to && from - before->to > longest_pause(self)))
        open_burst(self, from);
    burst *latest = latest_burst(self);
    latest->to = to > latest->to ? to : latest->to;
    latest->changed |= changed;
    latest->after = self->levels = levels;
    self->edges += count;
    self->past->moved |= changed;
}

static void note_levels(summary *self, psim_time t, signal_levels levels) {
    note_edges(self, t, t, 1, levels_differ(self->levels, levels), levels);
}

void summary_drop(summary *self) {
    history *past = self->past;
    size_t old = 0;
    while (old + 1 < past->bursts.count && past->bursts.items[old + 1].to < past->start.t)
        old++;
    past->bursts.count -= old;
    memmove(past->bursts.items, past->bursts.items + old, past->bursts.count * sizeof(burst));
}

/* ---- Plots ---- */

/* Probes cannot be read from inside a listener, so a burst gets its values a moment later. */
static void sample_plots(summary *self) {
    history *past = self->past;
    for (unsigned i = 0; i < past->plot_count; i++) {
        history_plot *plot = &past->plots[i];
        const double value = history_read(past, &plot->probe);
        plot->least = fmin(plot->least, value);
        plot->most = fmax(plot->most, value);
        latest_burst(self)->plot[i] = (float)value;
    }
}

void summary_wait(summary *self, psim_time t) {
    history *past = self->past;
    while (self->sample_due < t && !past->out_of_memory) {
        psim_advance(past->board, self->sample_due);
        open_burst(self, self->sample_due);
        sample_plots(self);
        const psim_time part = (t - past->start.t) / PLOT_SAMPLES, least = sample_period(past);
        self->sample_due += part > least ? part : least;
    }
}

/* ---- Chips and their pins ---- */

static void add_chip(summary *self, const psim_chip *chip) {
    history *past = self->past;
    history_chip *added = &past->chips[past->chip_count++];
    *added = (history_chip){"", chip->part, psim_state_size(chip->part, chip->option)};
    memcpy(added->name, chip->name, sizeof chip->name);
    past->buses |= 1U << chip->port.bus;
    for (unsigned pin = 0; pin < PSIM_MAX_PINS && chip->part->pins[pin].name; pin++)
        self->resting[chip->index][pin] =
            psim_pin_get(past->board, psim_chip_pin(chip->index, pin));
    for (int probe = 0; chip->part->probes[probe].name; probe++) {
        const psim_probe_info *info = &chip->part->probes[probe];
        if (info->plotted && past->plot_count < MAX_PLOTS)
            past->plots[past->plot_count++] = (history_plot){
                {.chip = chip->index, .probe = probe, .unit = info->unit}, info->plotted, NAN, NAN};
    }
}

/* A pin becomes a signal when it first moves, so the bursts so far have yet to learn its level. */
static void add_signal(summary *self, const psim_event *event) {
    history *past = self->past;
    for (unsigned i = 0; i < past->signal_count; i++)
        if (past->signals[i] == event_pin(event))
            return;
    if (past->signal_count == MAX_SIGNALS)
        return;
    past->signals[past->signal_count++] = event_pin(event);
    psim_event before = *event;
    before.value =
        event->chip < past->chip_count ? self->resting[event->chip][event->pin] : PSIM_FLOATING;
    self->levels = history_levels_after(past, self->levels, &before);
    for (burst *b = past->bursts.items; b < past->bursts.items + past->bursts.count; b++)
        b->after = history_levels_after(past, b->after, &before);
}

static void on_event(void *context, const psim_event *event) {
    summary *self = context;
    if (event->type == PSIM_EVENT_PIN)
        add_signal(self, event);
    note_levels(self, event->t, history_levels_after(self->past, self->levels, event));
}

/* ---- Playing ---- */

static signal_levels with_lines(signal_levels levels, psim_lines lines) {
    levels.high = (levels.high & ~(uint64_t)PSIM_ALL_LINES) | lines;
    return levels;
}

/* False if the next entry is no edge. */
static bool play_edges(summary *self, bool heard) {
    history *past = self->past;
    psim_edge edges[EDGES_AT_ONCE];
    size_t count = 0;
    for (size_t more = 1; more > 0 && count < EDGES_AT_ONCE; count += more) {
        const size_t room = EDGES_AT_ONCE - count, longest = longest_burst(past);
        tape_stretch stretch = {edges + count, room < longest ? room : longest,
                                moment_at(self->sample_due), longest_pause(self)};
        more = tape_read_edges(&past->reel, &past->at, &stretch);
        if (more > 0 && !heard)
            note_edges(self, edges[count].t, past->at.when.t, more, stretch.moved,
                       with_lines(self->levels, past->at.lines));
    }
    psim_feed(past->board, edges, count);
    if (count > 0 && !heard)
        note_levels(self, past->at.when.t, with_lines(self->levels, psim_board_shown(past->board)));
    return count > 0;
}

/* True if that added a chip. */
static bool play_entry(summary *self) {
    history *past = self->past;
    const tape_kind kind = history_step(past);
    while (past->chip_count < psim_board_chip_count(past->board))
        add_chip(self, psim_board_chip(past->board, past->chip_count));
    if (kind != TAPE_ORIGIN) {
        note_levels(self, past->at.when.t, history_levels(past));
        sample_plots(self);
    }
    return kind == TAPE_CHIP;
}

bool summary_play(summary *self, uint64_t step) {
    history *past = self->past;
    const bool heard = past->at.when.step < HEARD_ENTRIES;
    const uint32_t events = heard ? HISTORY_LEVEL_EVENTS : PSIM_EVENT_BIT(PSIM_EVENT_PIN);
    past->out_of_memory |= psim_board_listen(past->board, events, on_event, self) != PSIM_OK;
    bool added_chip = false;
    while (past->at.when.step < step && !added_chip && !past->out_of_memory) {
        summary_wait(self, tape_peek(&past->reel, &past->at).t);
        const size_t bursts = past->bursts.count;
        if (!play_edges(self, heard))
            added_chip = play_entry(self);
        else if (past->bursts.count != bursts)
            sample_plots(self);
    }
    psim_board_unlisten(past->board, on_event, self);
    for (unsigned bus = 0; bus < PSIM_BUS_COUNT; bus++)
        past->buses |= past->moved & psim_bus_lines[bus] ? 1U << bus : 0;
    return added_chip;
}

void summary_begin(summary *self, history *past) {
    for (psim_pin line = 0; line < PSIM_LINE_COUNT; line++)
        past->signals[past->signal_count++] = line;
    *self = (summary){past, history_levels(past), .sample_due = sample_period(past)};
    open_burst(self, 0);
}
