/* Listens to a board while a source runs on it, for a history that may be on another thread. */
#ifndef PANELSIM_VIEWER_RECORD_H
#define PANELSIM_VIEWER_RECORD_H

#include "viewer/history/findings.h"

#include <pthread.h>

/* How far the run has come. */
typedef struct {
    tape_place end;
    psim_time now; /* the board's clock, which may be past the last entry */
    moment start;  /* after the chips that the source begins with */
    uint64_t seed;
    bool closed;
    bool lost; /* entries were, for lack of memory */
} recorded;

typedef struct {
    /* The source's thread alone has these, and the end of the tape. */
    psim_board *board;
    bool observing;
    moment start;

    pthread_mutex_t lock; /* over what follows */
    tape reel;
    findings found;
    recorded published;
    uint64_t surveyed; /* the entries that the history has taken in */
} recorder;

static inline psim_pin event_pin(const psim_event *event) {
    return psim_chip_pin(event->chip, (unsigned)event->pin);
}

void recorder_init(recorder *self);
void recorder_free(recorder *self);

/* The rest is for the source's thread. */

/* To a board that has no chips yet, and stays the caller's. False when out of memory. */
bool recorder_attach(recorder *self, psim_board *board);
void recorder_note_failure(recorder *self, const char *file, unsigned line, const char *message);
/* The latest failure was that of a frame. */
void recorder_note_frame(recorder *self, int chip, const psim_frame *expected);
/* Lets the history have all that has happened so far. False if it is so far behind that the source
 * should wait for it. */
bool recorder_publish(recorder *self);
/* Publishes for the last time, and lets go of the board, if there is one. */
void recorder_close(recorder *self);

#endif
