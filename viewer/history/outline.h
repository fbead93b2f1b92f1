/* What a wide view needs of a run: its chips, its signals, where its traffic is, and its plots. */
#ifndef PANELSIM_VIEWER_OUTLINE_H
#define PANELSIM_VIEWER_OUTLINE_H

#include "viewer/history/tape.h"

enum {
    MAX_SIGNALS = 64, /* the bus lines, by their bits, then the pins that ever move */
    MAX_PLOTS = 4,
    MOST_BURSTS = 1 << 17
};

typedef struct {
    uint64_t high, floating; /* by signal */
} signal_levels;

/* Edges that came close together: all that a wide view needs of them. */
typedef struct {
    psim_time from, to;
    uint64_t changed;
    signal_levels after;
    float plot[MAX_PLOTS]; /* at `from` */
} burst;

typedef struct {
    char name[PSIM_NAME_SIZE];
    const psim_part *part;
    size_t state_size;
} history_chip;

typedef struct {
    psim_probe_ref probe;
    const char *symbol; /* "VLCD" */
    double least, most;
} history_plot;

typedef struct {
    history_chip chips[PSIM_MAX_CHIPS];
    int chip_count;
    psim_pin signals[MAX_SIGNALS];
    unsigned signal_count;
    signal_levels resting; /* of the pins, before they first moved */
    uint64_t moved;        /* the signals that ever change */
    unsigned buses;        /* a bit for each psim_bus_kind that has a chip or traffic */
    history_plot plots[MAX_PLOTS];
    unsigned plot_count;
    PSIM_LIST(burst) bursts; /* never empty; the last may still change */
    bool out_of_memory;
} run_outline;

/* That of a new board. Free its bursts. */
void outline_init(run_outline *self);
/* Adds a pin that is about to leave its `resting` level, if there is room. */
void outline_add_signal(run_outline *self, psim_pin pin, psim_level resting);
/* Brings `to` up to date. `from` began with the last burst of `to`, and keeps only its own last. */
void outline_hand_over(run_outline *to, run_outline *from);
/* Forgets the bursts before `start`, and joins neighbours if there are too many. */
void outline_trim(run_outline *self, psim_time start);

/* `levels` after a LINES or PIN event. */
signal_levels outline_levels_after(const run_outline *self, signal_levels levels,
                                   const psim_event *event);

static inline psim_pin event_pin(const psim_event *event) {
    return psim_chip_pin(event->chip, (unsigned)event->pin);
}

static inline signal_levels levels_with(signal_levels levels, unsigned signal, psim_level level) {
    const uint64_t bit = UINT64_C(1) << signal;
    levels.high = (levels.high & ~bit) | (level == PSIM_HIGH ? bit : 0);
    levels.floating = (levels.floating & ~bit) | (level == PSIM_FLOATING ? bit : 0);
    return levels;
}

static inline signal_levels levels_with_lines(signal_levels levels, psim_lines lines) {
    levels.high = (levels.high & ~(uint64_t)PSIM_ALL_LINES) | lines;
    return levels;
}

static inline uint64_t levels_differ(signal_levels a, signal_levels b) {
    return (a.high ^ b.high) | (a.floating ^ b.floating);
}

#endif
