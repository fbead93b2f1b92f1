/* A span of time, cut into the columns of a screen. */
#ifndef PANELSIM_VIEWER_WAVE_H
#define PANELSIM_VIEWER_WAVE_H

#include "viewer/history/decode.h"

typedef struct {
    uint64_t changed;    /* the signals that moved in this column */
    psim_time last_edge; /* if any did */
    signal_levels after;
    float plot[MAX_PLOTS];
} wave_column;

typedef struct {
    psim_time from, to;
    moment end; /* of the history, when it was filled */
    wave_column *columns;
    size_t count;
    signal_levels before;
    /* A span with too many edges to replay comes from the history's bursts, without its bytes. */
    bool exact;
    decoder bytes;
} wave;

/* Does nothing if `span` holds just this already. False when out of memory. */
bool wave_fill(wave *span, history *past, psim_time from, psim_time to, size_t columns);
void wave_free(wave *span);

/* In columns from the left; beyond them for a time outside the span. */
double wave_position(const wave *span, psim_time t);
psim_time wave_time(const wave *span, double position);

#endif
