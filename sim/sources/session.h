/* One run of one source on a new board: the order that the command line and the viewer share. */
#ifndef PSIM_SOURCES_SESSION_H
#define PSIM_SOURCES_SESSION_H

#include "sim/board/board.h"
#include "sim/sources/onlooker.h"
#include "sim/sources/suspects/rewiring.h"
#include "sim/support/list.h"

#include <stdio.h>

enum { PSIM_EXIT_PASSED = 0, PSIM_EXIT_FAILED = 1, PSIM_EXIT_BAD_INPUT = 2 };
enum { PSIM_DEFAULT_SEED = 1, PSIM_PICKED_SIZE = 1024 };

typedef struct psim_session psim_session;

/* The board, and what runs around the source. */
typedef struct {
    uint64_t seed;
    psim_time until; /* when the source is stopped; or PSIM_NEVER */
    psim_texts waivers, overrides, chips, wires, faults;
    psim_texts before, after; /* the paths of vectors */
    bool update_frames;       /* vectors rewrite the frames that they expect */
} psim_setup;

/* A way in. */
typedef struct {
    const char *name; /* the path or program, for the verdict and for JUnit */
    void *context;
    /* Optional. Runs before the set-up's chips are added: the place for psim_board_default(). */
    bool (*prepare)(psim_session *session, void *context);
    /* Moves the lines. It ends early, returning true, when psim_board_stopped() or
     * psim_interrupted(). False means bad input. It is called again for each corner, on a new
     * board each time. */
    bool (*play)(psim_session *session, void *context);
    /* Optional. Runs after the last vector, also when the run was stopped, but not after bad input.
     */
    bool (*conclude)(psim_session *session, void *context);
    /* Optional. Runs after psim_finish(), when all other diagnostics have been raised. */
    void (*review)(psim_session *session, void *context);
    bool repeatable;    /* playing it several times more does no harm, so `--chip auto` may */
    bool is_vector;     /* `name` is its path; the run ends with a count of those that passed */
    bool shares_stdout; /* it prints as it runs, so our own report goes to standard error */
    psim_onlooker *onlooker; /* or NULL. With one, `play` obeys psim_session_pace(). */
} psim_source;

/* Whoever watches the run. The context of each function is the session. */
typedef struct {
    /* The board is new and has no chips: the place to start listening. */
    bool (*attach)(psim_session *session);
    /* The run reads this file, or failed to. False refuses it. */
    bool (*admit)(psim_session *session, const char *path);
    /* A vector's expectation failed. */
    void (*failed)(void *session, const char *file, unsigned line, const char *message);
    /* Optional. A vector has something to say that is no failure. */
    void (*said)(void *session, const char *file, unsigned line, const char *message);
    bool keeps_evidence; /* a frame that differs is written beside the expected one */
    /* Optional. Follows `failed`, if a chip's frame has the expected size but other pixels. */
    void (*frame_differs)(void *session, int chip, const psim_frame *expected);
    /* Optional. Asked often, with the part that is done, or -1. False ends the source early. */
    bool (*go_on)(psim_session *session, double fraction);
} psim_audience;

/* A function that takes a session and returns false has set its `problem`. */
struct psim_session {
    psim_setup setup;
    const psim_source *source;
    const psim_audience *audience;
    FILE *out;          /* for lines about this source, such as the channels that were chosen */
    const char *corner; /* "lcd.fosc=61kHz" in a repeat, which must write no files and need print
                           nothing; NULL in the nominal run */

    char picked[PSIM_PICKED_SIZE]; /* the statement that stands for a chip that is `auto` */
    /* Not NULL while a part is only tried out, with "" for a corner. True: the source may end. */
    const bool *heard_enough;

    psim_board *board;     /* the caller frees it, after a failure too */
    psim_problem problem;  /* what was wrong with the input, or why `own_status` is set */
    int own_status;        /* not 0: the source failed, and this is the exit status */
    bool closed;           /* the onlooker has ended the source, as `until` would have */
    psim_wire_names wires; /* while it runs */
    unsigned statements;   /* that vectors have run */
};

/* Makes the board, then runs `before`, the source and `after`, and ends with psim_finish(). If
 * the traffic made no sense, it then tries the usual suspects. */
bool psim_session_run(psim_session *session);
/* Tells what --map calls a wire, so that a guess can give the --map that mends it. */
void psim_session_name_wire(psim_session *session, psim_pin pin, const char *label, bool needed);
/* For a source to ask as it plays. False after a signal, or if the audience has had enough. */
bool psim_session_may_go_on(psim_session *session, double fraction);
/* For a program to ask between its steps, and while a debugger has stopped it. When the window is
 * closed, this stops the board's clock. Without a window there is no limit. */
psim_pace psim_session_pace(psim_session *session, bool in_debugger);
/* Only makes the board, with no audience: a check of the set-up. */
bool psim_session_make_board(psim_session *session);
/* Gives each text to a function of the board. */
bool psim_session_apply(psim_session *session, psim_texts texts,
                        psim_status (*function)(psim_board *, const char *));

/* The vector at `path`, as a source. */
psim_source psim_vector_source(const char *path);

#endif
