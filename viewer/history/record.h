/* Listens to a board while a source runs on it, for a history that may be on another thread. It
 * takes all that the history needs from that board, so that nothing is played twice. */
#ifndef PANELSIM_VIEWER_RECORD_H
#define PANELSIM_VIEWER_RECORD_H

#include "viewer/history/findings.h"
#include "viewer/history/summary.h"

#include <pthread.h>

enum { SHORTEST_SEGMENT = 512 }; /* entries */

enum { TAPPED_EDGES = 256 };

/* How far the run has come. */
typedef struct {
    tape_place end;
    psim_time now; /* the board's clock, which may be past the last entry */
    moment start;  /* after the chips that the source begins with */
    uint64_t seed;
    bool closed;
    bool lost; /* something was, for lack of memory */
} recorded;

/* Where a segment is to start. */
typedef struct {
    psim_checkpoint *exported; /* NULL after an entry that adds a chip */
    tape_place place;
} milestone;
typedef PSIM_LIST(milestone) milestones;

/* What the history tells the source. */
typedef struct {
    moment start;            /* of what it keeps */
    uint64_t passed;         /* the bytes of the tape that it has taken in */
    uint64_t segment_length; /* the fewest entries from one checkpoint to the next */
} receipt;

typedef struct {
    /* The source's thread alone has these, and the end of the tape. */
    psim_tap tap; /* first, so that it leads back here */
    psim_edge tapped[TAPPED_EDGES + PSIM_TAP_SLACK];
    psim_board *board;
    bool has_time; /* the source is paced, so checkpoints may cost what they will */
    bool observing, finished, lost;
    bool hears_lines; /* still */
    bool disturbed;   /* by an input other than an edge, since the board was looked at */
    bool ahead;       /* an I2C burst has ended, whose last edge a replay would still hold back */
    const char *file; /* the board's name for the tape's present one */
    moment start;
    summary summary;
    milestones fresh;
    uint64_t work, work_due, step_due; /* the next checkpoint waits for both */
    uint64_t segment_length;
    unsigned askings; /* of recorder_has_news() */

    pthread_mutex_t lock; /* over what follows */
    tape reel;
    findings found;
    run_outline outline;
    milestones milestones;
    recorded published;
    receipt receipt;
} recorder;

/* False when out of memory. Free it either way. */
bool recorder_init(recorder *self);
void recorder_free(recorder *self);

/* The rest is for the source's thread. */

/* To a board that has no chips yet, and stays the caller's. False when out of memory. */
bool recorder_attach(recorder *self, psim_board *board);
void recorder_note_failure(recorder *self, const char *file, unsigned line, const char *message);
/* The latest failure was that of a frame. */
void recorder_note_frame(recorder *self, int chip, const psim_frame *expected);
/* For a source that could publish very often: whether it is worth it now. */
bool recorder_has_news(recorder *self);
/* Lets the history have all that has happened so far. False if it is so far behind that the source
 * should wait for it. */
bool recorder_publish(recorder *self);
/* Publishes for the last time, and lets go of the board, if there is one. */
void recorder_close(recorder *self);

#endif
