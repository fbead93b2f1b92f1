/* The diagnostics and failed expectations of a run, and the moments at which they came. */
#ifndef PANELSIM_VIEWER_FINDINGS_H
#define PANELSIM_VIEWER_FINDINGS_H

#include "viewer/history/tape.h"

typedef struct {
    const char *id; /* static; NULL for a failed expectation */
    char *message, *file;
    char *advice; /* the datasheet section and the remedy, or "" */
    unsigned line;
    int chip;
    psim_severity severity;
    bool accepted; /* waived or expected */
    uint64_t count;
    moment first;
    psim_frame *expected; /* of `chip`, if it was a frame that differed; or NULL */

    psim_time raised_at; /* the board's time for the first raising, which tells it from others */
    psim_time marked_at;
    uint64_t marked_in; /* a transaction */
} finding;

typedef struct {
    moment when;
    size_t finding;
} finding_mark;

typedef struct {
    PSIM_LIST(finding) list;
    /* In order. Repeats share a mark until a new transaction or for 1 ms; in a run that is full
     * of them, for longer. */
    PSIM_LIST(finding_mark) marks;
    psim_time least_gap;
    size_t latest_failure; /* an index into the list */
    uint64_t transaction;  /* the recorder counts them */
    bool out_of_memory;
} findings;

void findings_free(findings *all);
/* Makes `copy` what `all` was at `end`. It borrows their texts: free only its two lists. */
void findings_copy(findings *copy, const findings *all, moment end);
/* Forgets the marks before `start`, but for each finding's first. */
void findings_drop_before(findings *all, moment start);
void findings_add_diag(findings *all, moment when, const psim_event *event);
void findings_add_failure(findings *all, moment when, const char *file, unsigned line,
                          const char *message);
/* The latest failure was that of a frame. */
void findings_add_frame(findings *all, int chip, const psim_frame *expected);
/* The failure of a frame of `chip` at just this time, or NULL. */
const finding *findings_frame_at(const findings *all, int chip, psim_time t);
/* Learns from the board, at the end of the run, which diagnostics were waived or expected. */
void findings_close(findings *all, const psim_board *board);

/* Gives a finding's first raising an earlier moment. */
void findings_move_back(findings *all, size_t index, moment when);

/* How many marks lie before `when`, or with `inclusive` not after it. */
size_t findings_marks_before(const findings *all, moment when, bool inclusive);

#endif
