/* What a wide view needs of a history that is being surveyed: its signals, bursts and plots. */
#ifndef PANELSIM_VIEWER_SUMMARY_H
#define PANELSIM_VIEWER_SUMMARY_H

#include "viewer/history/history.h"

typedef struct {
    history *past;
    signal_levels levels;
    psim_level resting[PSIM_MAX_CHIPS][PSIM_MAX_PINS]; /* of a pin that has yet to move */
    size_t edges;                                      /* in the latest burst */
    psim_time sample_due;
} summary;

void summary_begin(summary *self, history *past);
/* Plays the history's board on until about so many entries are behind it, or to just after an entry
 * that adds a chip: then it returns true. */
bool summary_play(summary *self, uint64_t step);
/* Lets the board's clock run on to `t`, before which there is no entry. */
void summary_wait(summary *self, psim_time t);
/* Forgets what is before the history's start. */
void summary_drop(summary *self);

#endif
