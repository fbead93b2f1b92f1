/* A run that can be visited in any order: a tape of its inputs, and checkpoints along the tape. Any
 * moment is the checkpoint before it plus a replay, whichever way one came. It grows while its
 * source runs, which may be on another thread: that one touches only the `recorder`. */
#ifndef PANELSIM_VIEWER_HISTORY_H
#define PANELSIM_VIEWER_HISTORY_H

#include "viewer/history/record.h"

/* What one can step by. */
typedef enum {
    STOP_EDGE,
    STOP_BYTE,
    STOP_TRANSACTION,
    STOP_LINE,
    STOP_FRAME,
    STOP_FINDING,
    STOP_KINDS
} stop_kind;

extern const char *const stop_names[STOP_KINDS];

/* A stretch of the tape that starts at a checkpoint, and what a search can find in it. */
typedef struct {
    psim_checkpoint *checkpoint;
    tape_place start;
    bool brings_chip; /* the entry before it adds one */

    /* The first search that plays the whole of it learns these. */
    bool knows_stops, knows_written;
    unsigned stops;                            /* a bit for each stop_kind */
    uint64_t written[PSIM_MAX_RAM_CELLS / 64]; /* RAM cells, of any chip */
} segment;

typedef struct {
    psim_board *board;
    tape_place at; /* where the board is */

    /* All that follows is about the part of the run that has been taken in. */
    tape reel;
    findings found;
    moment start, end; /* `start` is after the chips that the source begins with */
    size_t most_bytes; /* beyond which the oldest part is dropped; 0 keeps all */
    bool dropped;      /* then `start` is where the rest begins */
    bool complete;     /* the source has ended, and all is taken in */
    bool out_of_memory;

    run_outline outline;

    segment *segments;
    size_t segment_count;
    uint64_t segment_length; /* the fewest entries that a new one is to have */

    recorder recorder;
    size_t placed; /* the findings that have been given the moment of their cause */

    /* Optional. Asked during long searches, with how far along the run they are. False gives them
     * up. It may move the board. */
    bool (*go_on)(void *context, double fraction);
    void *context;
    bool gave_up; /* until the caller clears it */
} history;

/* A search has come to that segment. */
static inline bool history_may_go_on(history *past, size_t index) {
    if (past->go_on && !past->gave_up)
        past->gave_up = !past->go_on(past->context, (double)index / (double)past->segment_count);
    return !past->gave_up;
}

/* ---- Growing (growth.c) ---- */

/* An empty history that replays on a new board, which stays the caller's and must outlive it. NULL
 * when out of memory. */
history *history_new(psim_board *board);
/* Takes in what the recorder has published. It may move the board. False if nothing was new. */
bool history_grow(history *past);
void history_free(history *past);

/* For a source on this thread, which has the history's board until history_end(). */
history *history_begin(psim_board *board);
/* After psim_finish(): makes the history ready to visit. */
bool history_end(history *past, psim_problem *problem);

/* ---- Replaying (history.c) ---- */

/* Puts the board at `when`. It may then be read, or changed: the next call starts afresh. */
void history_seek(history *past, moment when);

/* The segment that holds `when`, and where a segment ends. */
size_t history_segment_of(const history *past, moment when);
uint64_t history_segment_end(const history *past, size_t index);
/* The place on the tape that has `when` just behind it. */
tape_place history_place_of(const history *past, moment when);
void history_rewind(history *past, size_t index);
/* Puts the board so many entries before `when`, and returns how many `when` has behind it. A
 * listener slows a replay down, so this is the place to start one. */
uint64_t history_run_up(history *past, moment when, uint64_t entries);
/* Plays the next entry. There must be one. */
tape_kind history_step(history *past);
/* Plays on to `when`, which is not behind the board. */
void history_play_to(history *past, moment when);
/* Plays on until so many entries are behind the board. It is quicker than single steps, but a
 * listener cannot tell where on the tape an event is. */
void history_skip_to(history *past, uint64_t step);
/* Chips see an I2C edge only once it has outlasted their spike filter. If the tape shows that it
 * will, this lets it through now, so that a cursor on an edge shows what the edge does. */
void history_let_edge_through(history *past);

/* ---- Reading the board ---- */

/* NAN for a chip that is not on the board yet. */
double history_read(history *past, const psim_probe_ref *probe);
signal_levels history_levels(history *past);

#define HISTORY_BYTE_EVENTS                                                         \
    (PSIM_EVENT_BIT(PSIM_EVENT_I2C_BYTE) | PSIM_EVENT_BIT(PSIM_EVENT_SERIAL_BYTE) | \
     PSIM_EVENT_BIT(PSIM_EVENT_PARALLEL_BYTE))
#define HISTORY_LEVEL_EVENTS (PSIM_EVENT_BIT(PSIM_EVENT_LINES) | PSIM_EVENT_BIT(PSIM_EVENT_PIN))
#define HISTORY_STOP_EVENTS \
    (HISTORY_BYTE_EVENTS | HISTORY_LEVEL_EVENTS | PSIM_EVENT_BIT(PSIM_EVENT_I2C_STOP))

/* A bit for each stop_kind that the event is, given the lines before it. */
unsigned history_stops(const psim_event *event, psim_lines before);

#endif
