/* Everything that a source put into a board: about a byte for an edge, or for a whole byte of a
 * built-in master's steady cycles. Either way each edge is an entry. One thread may write a tape
 * while another reads what `tape_follow()` has shown it. */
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

typedef struct tape_block tape_block;

/* Bytes whose clock cycles are all alike; see bus/master_edges.h. */
typedef struct {
    uint32_t to_data, to_taking, period;
    uint16_t bytes;
    uint8_t bus;
} tape_cycles;

/* Between two entries: all that is needed to read on from there. */
typedef struct {
    tape_block *block; /* NULL before the first entry */
    size_t offset;     /* in the block */
    uint64_t passed;   /* the size of the blocks before it */
    moment when;       /* of the entry before */
    psim_lines lines;
    psim_lines toggled;  /* by the latest TAPE_DRIVE */
    uint32_t file, line; /* `line` is 0 before the first origin */
    uint32_t stack;      /* for tape_stack() */
    moment cause;        /* the latest entry that was more than an origin */
    uint64_t prior_cause;

    /* Within steady cycles, `offset` is at the byte that the next edge belongs to. */
    tape_cycles cycles; /* its `bytes` are those that are left; 0 elsewhere */
    psim_time opens;    /* that edge's cycle does */
    uint8_t cycle, phase;
} tape_place;

typedef struct tape_calls tape_calls;

typedef struct {
    tape_block *first;
    psim_strings files;
    PSIM_LIST(tape_calls *) stacks; /* by number; NULL for those that never came */
    size_t stack_copies;
    tape_place end;
    struct tape_pen *pen; /* of a tape that is written */
    bool follows;         /* another */
    bool out_of_memory;   /* entries were lost */
} tape;

void tape_free(tape *reel);

/* What writing some edges has shown of them. */
typedef struct {
    psim_lines moved;
    psim_time longest_pause; /* before any of them; it may be overstated */
} tape_glance;

/* None is earlier than the entry before it. */
tape_glance tape_add_edges(tape *reel, const psim_edge *edges, size_t count);
/* Keeps only the bytes of a burst that was made by `plan`. False, with nothing written, if its
 * edges have to be kept instead. */
bool tape_add_cycles(tape *reel, const psim_burst *made, const psim_cycle_plan *plan,
                     psim_lines *moved);
void tape_add_origin(tape *reel, psim_time t, const char *file, uint32_t line);
/* An origin in the same file as the one before. */
void tape_add_line(tape *reel, psim_time t, uint32_t line);
/* An origin that has calls behind it. They are copied. */
void tape_add_stack(tape *reel, psim_time t, const psim_stack *stack);
/* For the other kinds. */
void tape_add(tape *reel, psim_time t, const tape_entry *entry);

/* Lets `reader` share the blocks and the stacks of `written`, which frees them in the end. The
 * caller sets the reader's `end`, to one that `written` has had. */
void tape_follow(tape *reader, const tape *written);
/* Frees the blocks that lie wholly before `place`. */
void tape_drop_before(tape *reel, const tape_place *place);

/* The calls of a place's `stack`, or NULL. They last as long as the tape. */
const psim_stack *tape_stack(const tape *reel, uint32_t number);

/* When the entry at `place` happens; PSIM_NEVER at the end of the tape. */
moment tape_peek(const tape *reel, const tape_place *place);
/* Reads the entry at `place`, which is not the end, and moves past it. */
void tape_read(const tape *reel, tape_place *place, tape_entry *entry);

/* Reads at most so many edges that follow each other, and none after `last`. Returns how many: 0 if
 * the next entry is no such edge. */
size_t tape_read_edges(const tape *reel, tape_place *place, moment last, psim_edge *edges,
                       size_t most);
/* Moves past all entries up to `last`. */
void tape_wind(const tape *reel, tape_place *place, moment last);

/* The moment of something that the board reports for time `t` while it is at `place`. */
moment tape_moment(const tape_place *place, psim_time t);

#endif
