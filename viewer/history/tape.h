/* Everything that a source put into a board, in two to four bytes an edge. */
#ifndef PANELSIM_VIEWER_TAPE_H
#define PANELSIM_VIEWER_TAPE_H

#include "sim/board/board.h"
#include "sim/support/list.h"

/* A point in a run. Statements such as `pin` take no time, so a time alone is not enough: of the
 * entries at `t`, only those among the tape's first `step` have happened. */
typedef struct {
    psim_time t;
    uint64_t step;
} moment;

static inline moment moment_at(psim_time t) {
    return (moment){t, UINT64_MAX};
}

static inline bool moment_before(moment a, moment b) {
    return a.t < b.t || (a.t == b.t && a.step < b.step);
}

typedef enum {
    TAPE_DRIVE,   /* the lines are in the tape_place */
    TAPE_ORIGIN,  /* so are the file, the line and the stack */
    TAPE_INPUT,   /* `pin` to `level` */
    TAPE_CHIP,    /* `text` */
    TAPE_SET,     /* `text` is "NAME.OPT", and `value` its value */
    TAPE_FAULT,   /* `text` */
    TAPE_WIRES,   /* `text` */
    TAPE_OBSERVE, /* `recording` begins */
    TAPE_RELEASE, /* and ends */
    TAPE_SETTLE,
    TAPE_FINISH
} tape_kind;

typedef struct {
    tape_kind kind;
    psim_pin pin;
    psim_level level;
    const char *text, *value;
    psim_recording recording;
} tape_entry;

/* Between two entries: all that is needed to read on from there. */
typedef struct {
    size_t offset;
    moment when; /* of the entry before */
    psim_lines lines;
    psim_lines toggled;  /* by the latest TAPE_DRIVE; kept only while reading */
    uint32_t file, line; /* `line` is 0 before the first origin */
    uint32_t stack;      /* for tape_stack() */
    moment cause;        /* the latest entry that was more than an origin */
    uint64_t prior_cause;
} tape_place;

typedef struct tape_calls tape_calls;

typedef struct {
    uint8_t *bytes;
    size_t capacity;
    psim_strings files;
    PSIM_LIST(tape_calls *) stacks; /* by number; NULL for those that never came */
    tape_place end;
    bool out_of_memory; /* entries were lost */
} tape;

void tape_free(tape *reel);

void tape_add_drive(tape *reel, psim_time t, psim_lines lines);
void tape_add_origin(tape *reel, psim_time t, const char *file, uint32_t line);
/* An origin that has calls behind it. They are copied. */
void tape_add_stack(tape *reel, psim_time t, const psim_stack *stack);
/* The calls of a place's `stack`, or NULL. They last as long as the tape. */
const psim_stack *tape_stack(const tape *reel, uint32_t number);
/* For the other kinds. */
void tape_add(tape *reel, psim_time t, const tape_entry *entry);

/* When the entry at `place` happens; PSIM_NEVER at the end of the tape. */
moment tape_peek(const tape *reel, const tape_place *place);
/* Reads the entry at `place`, which is not the end, and moves past it. */
void tape_read(const tape *reel, tape_place *place, tape_entry *entry);

/* The moment of something that the board reports for time `t` while it is at `place`. */
moment tape_moment(const tape_place *place, psim_time t);

#endif
