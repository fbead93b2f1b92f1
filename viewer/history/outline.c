#include "viewer/history/outline.h"

#include <math.h>
#include <string.h>

static void add_burst(run_outline *self, const burst *added) {
    burst *place = PSIM_PUSH(self->bursts);
    self->out_of_memory |= !place;
    if (place)
        *place = *added;
}

void outline_init(run_outline *self) {
    *self = (run_outline){0};
    for (psim_pin line = 0; line < PSIM_LINE_COUNT; line++)
        self->signals[self->signal_count++] = line;
    add_burst(self, &(burst){.after = {PSIM_IDLE}, .plot = {NAN, NAN, NAN, NAN}});
}

/* A pin becomes a signal when it first moves, so the bursts so far have yet to learn its level. */
static void learn_resting(run_outline *self, signal_levels resting) {
    const uint64_t added = UINT64_MAX << self->signal_count;
    for (burst *b = self->bursts.items; b < self->bursts.items + self->bursts.count; b++) {
        b->after.high |= resting.high & added;
        b->after.floating |= resting.floating & added;
    }
    self->resting = resting;
}

void outline_add_signal(run_outline *self, psim_pin pin, psim_level resting) {
    if (self->signal_count == MAX_SIGNALS)
        return;
    learn_resting(self, levels_with(self->resting, self->signal_count, resting));
    self->signals[self->signal_count++] = pin;
}

void outline_hand_over(run_outline *to, run_outline *from) {
    to->out_of_memory |= from->out_of_memory;
    if (to->out_of_memory)
        return;
    if (to->signal_count < from->signal_count) {
        learn_resting(to, from->resting);
        memcpy(to->signals, from->signals, sizeof to->signals);
        to->signal_count = from->signal_count;
    }
    for (; to->chip_count < from->chip_count; to->chip_count++)
        to->chips[to->chip_count] = from->chips[to->chip_count];
    to->moved |= from->moved;
    to->buses |= from->buses;
    for (unsigned bus = 0; bus < PSIM_BUS_COUNT; bus++)
        to->buses |= from->moved & psim_bus_lines[bus] ? 1U << bus : 0;
    memcpy(to->plots, from->plots, sizeof to->plots);
    to->plot_count = from->plot_count;

    to->bursts.items[to->bursts.count - 1] = from->bursts.items[0];
    for (size_t i = 1; i < from->bursts.count; i++)
        add_burst(to, &from->bursts.items[i]);
    from->bursts.items[0] = from->bursts.items[from->bursts.count - 1];
    from->bursts.count = 1;
}

/* At most half are left. The last stays apart, since it may still change. */
static void thin_bursts(run_outline *self) {
    burst *bursts = self->bursts.items, *kept = bursts;
    const burst *last = &bursts[self->bursts.count - 1];
    const psim_time longest = (last->to - bursts->from) / MOST_BURSTS * 4;
    for (const burst *next = bursts + 1; next <= last; next++) {
        if (next->to - kept->from > longest + 4 || kept == bursts || next == last) {
            *++kept = *next;
            continue;
        }
        kept->from = kept->changed ? kept->from : next->from;
        kept->to = next->changed || !kept->changed ? next->to : kept->to;
        kept->changed |= next->changed;
        kept->after = next->after;
        memcpy(kept->plot, next->plot, sizeof kept->plot);
    }
    self->bursts.count = (size_t)(kept - bursts) + 1;
}

void outline_trim(run_outline *self, psim_time start) {
    size_t old = 0;
    while (old + 1 < self->bursts.count && self->bursts.items[old + 1].to < start)
        old++;
    self->bursts.count -= old;
    if (old > 0)
        memmove(self->bursts.items, self->bursts.items + old, self->bursts.count * sizeof(burst));
    if (self->bursts.count >= MOST_BURSTS)
        thin_bursts(self);
}

signal_levels outline_levels_after(const run_outline *self, signal_levels levels,
                                   const psim_event *event) {
    if (event->type == PSIM_EVENT_LINES)
        return levels_with_lines(levels, event->lines);
    for (unsigned i = PSIM_LINE_COUNT; event->type == PSIM_EVENT_PIN && i < self->signal_count; i++)
        if (self->signals[i] == event_pin(event))
            levels = levels_with(levels, i, (psim_level)event->value);
    return levels;
}
