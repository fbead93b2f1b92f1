/* Draws the outline of a run as it happens, from the source's own board. */
#ifndef PANELSIM_VIEWER_SUMMARY_H
#define PANELSIM_VIEWER_SUMMARY_H

#include "viewer/history/outline.h"

/* So many entries are followed closely, which is slow. Later, the master's edges have to tell where
 * the traffic is, and its bursts bring the plots' samples. */
enum { HEARD_ENTRIES = 1 << 14 };

typedef struct {
    run_outline fresh; /* with the bursts that have not been handed over */
    moment start;      /* of what the history keeps */
    psim_level resting[PSIM_MAX_CHIPS][PSIM_MAX_PINS]; /* of a pin that has yet to move */
    size_t edges, most_edges;                          /* in the latest burst */
    psim_time sample_period, sample_due;
    bool unsampled; /* the latest burst needs its plots' values */
} summary;

void summary_init(summary *self);

/* These are for a listener. */
void summary_add_chip(summary *self, const psim_chip *chip);
/* A LINES or PIN event. */
void summary_hear(summary *self, const psim_event *event);
/* The master's edges, in the place of LINES events. */
void summary_add_edges(summary *self, const psim_edge *edges, size_t count, tape_glance glance);
/* The same for edges without a pause among them. */
void summary_add_steady(summary *self, const psim_edge *edges, size_t count, psim_lines moved);

/* These look at the board, so they are for between two edges. */
void summary_note_lines(summary *self, const psim_board *board);
/* So many entries are on the tape. */
void summary_sample(summary *self, psim_board *board, uint64_t step);
/* Takes the board's clock through the samples that are due before `t`. */
void summary_wait(summary *self, psim_board *board, uint64_t step, psim_time t);

#endif
