/* Turns samples of the watched wires into a board's edges and pin changes. */
#ifndef PSIM_SOURCES_CAPTURE_PLAYER_H
#define PSIM_SOURCES_CAPTURE_PLAYER_H

#include "sim/sources/capture/commentary.h"
#include "sim/sources/capture/sampling.h"

typedef struct {
    const psim_mapping *mapping;
    psim_tally *tally;
    psim_timebase base;
    psim_time start;
    psim_lines lines_of[PSIM_MAX_WATCHED / 8][256]; /* by byte of a set of slots */
    uint64_t line_slots, pin_slots;
    uint64_t pulled_slots; /* those that are nothing but I2C lines */
    psim_lines present, inverted;
    psim_lines lines;           /* as the latest edge left them */
    psim_lines unknown, unborn; /* x or z now; and ever since the start, to be known later */
    psim_time gap_start;        /* PSIM_NEVER outside a gap */
    bool deselected;            /* a gap has cut into this frame, so SCE is held high to its end */
    bool careful;               /* one of the above needs a look at the next sample */
    bool own_chips;             /* see psim_replay_options */
    unsigned kept_wires;        /* a bit for each bus whose wires the user has described */
    size_t acted;               /* how many of the reader's actions are done */
    psim_sample pins;           /* as the pins were last set */
    psim_edge edges[PSIM_MOST_ROWS];
} psim_player;

/* Sets the pins, and works out `present` and the `lines` that the recording starts with. */
void psim_player_start(psim_player *player, const psim_mapping *mapping, psim_tally *tally,
                       psim_timebase base, psim_glimpse glimpse);
/* Plays the samples, and then the reader's rows. Anything but PSIM_OK comes from the board. */
psim_status psim_player_play(psim_player *player, const psim_sample *samples, size_t count);

#endif
