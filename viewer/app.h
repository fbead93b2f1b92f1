/* What the viewer shows, and the commands that change it. Keys and the mouse both end up here. */
#ifndef PANELSIM_VIEWER_APP_H
#define PANELSIM_VIEWER_APP_H

#include "viewer/animation.h"
#include "viewer/history/pads.h"
#include "viewer/history/search.h"
#include "viewer/history/snapshot.h"
#include "viewer/history/wave.h"
#include "viewer/loading.h"

enum { MARKER_A, MARKER_B, MARKERS };
enum { LIST_REGISTERS, LIST_WAVES, LIST_SOURCE, LIST_FINDINGS, LIST_OVERLAY, LISTS };
enum { FOLLOW_CURSOR = -1 };
enum { SLOWEST = -14, FASTEST = 6 }; /* 1/10,000,000 and 1,000 times real time */
typedef enum { NO_OVERLAY, HELP_OVERLAY, UNTIL_OVERLAY, FIND_OVERLAY, OPEN_OVERLAY } overlay_kind;
enum { QUESTION_SIZE = 1024 };

/* The panes, as bits. */
enum {
    GLASS_PANE = 1 << 0,
    RAM_PANE = 1 << 1,
    REGISTERS_PANE = 1 << 2,
    WAVES_PANE = 1 << 3,
    SOURCE_PANE = 1 << 4,
    FINDINGS_PANE = 1 << 5,
    PADS_PANE = 1 << 6
};
enum { MOST_DIVIDERS = 32 };

typedef struct {
    unsigned hidden, wanted;      /* by the user; a small window leaves out some of the others */
    unsigned offered, shown;      /* what the run has, and what was last drawn */
    double shares[MOST_DIVIDERS]; /* where each divider was dragged to; 0 if it never was */
} pane_choices;

/* The window's side of a program that runs in it. */
typedef struct {
    bool flat_out;
    bool outrun;     /* it has been flat out, and the cursor has yet to catch up */
    psim_time clock; /* how far playing has come; the program may be behind it */
    psim_time shown; /* the history's end, at the last turn */
    bool in_debugger;

    unsigned steps; /* that wait for the program to run on */
    stop_kind kind;
    moment from;         /* where the cursor waits */
    uint64_t first_step; /* the tape's length when it began to */

    double rate; /* simulated time for each second, lately */
    double measured_at;
    psim_time measured;
} live_state;

typedef struct app app;

struct app {
    const cli_args *args;
    bool strict;
    document doc;
    history *past;       /* the document's */
    size_t most_history; /* bytes */
    live_state live;
    loading *job;         /* of the document to come, or of the one that grows; or NULL */
    psim_strings watched; /* the files whose change is a reason to reload */
    /* While the command line's source loads: applies the flags to it. If that or the loading
     * fails, the program has `failed`, for the reason in `stale`. */
    bool (*first_look)(app *a, psim_problem *problem);
    bool failed;
    /* While a document grows. */
    double next_picture; /* by wall_clock() */
    moment followed;     /* where the cursor was put, if the user has not moved it */
    int chips_seen;

    /* The cursor, and what is there. */
    moment now;
    snapshot shot;
    snapshot earlier; /* what differs from this has just changed */
    uint32_t file, line, stack;
    unsigned call; /* of the stack: the one whose file is listed */
    signal_levels levels;
    double plot_values[MAX_PLOTS];
    decoder nearby;

    int chip; /* whose glass and RAM show; PSIM_NO_CHIP on a board without chips */
    bool logical;
    bool settled; /* `shot` has the picture that the glass is heading for, not the one it shows */
    bool hides_difference; /* from an expected frame */
    pane_choices panes;
    size_t picked_finding; /* the last one clicked, counted from 1; or 0 */
    int playing;           /* a direction, or 0 */
    int speed;             /* an index: see app_speed() */
    double asked_speed;    /* by --speed, in its place until a key changes it; or 0 */

    psim_time view_from, view_span; /* of the waveforms */
    wave span;
    psim_time markers[MARKERS]; /* PSIM_NEVER if not set */
    int first_row[LISTS];       /* how far each list is scrolled, or FOLLOW_CURSOR */

    bool has_pixel; /* one is chosen, of the chip on show, and its pads are plotted */
    pixel_query pixel;
    pixel_waves pixel_plots;
    /* From a click on `pixel` until the next jump: where the frame then had the RAM. */
    bool is_tracing;
    psim_ram_view traced;

    overlay_kind overlay;
    char question[QUESTION_SIZE]; /* as it is being typed */
    psim_problem objection;       /* to it */
    psim_strings choices;         /* the files that it may be the start of */
    int choice;                   /* the one that the arrow keys have reached, or -1 */
    char sought[QUESTION_SIZE];   /* the question of the last search */
    bool seeks_bytes;             /* and not a condition */
    psim_problem notice;          /* for the status bar, until the next command */
    bool notice_is_bad;
    psim_problem stale; /* why the file on disk is not the one on show; "" if it is */

    /* The window's, for long searches: see history.go_on. */
    bool (*go_on)(void *context, double fraction);
    void *go_on_context;

    /* Requests to the window. */
    bool wants_screenshot, wants_watching, wants_quit;
};

/* Of the chip on show, which there must be. */
static inline const psim_part *app_part(const app *a) {
    return a->past->outline.chips[a->chip].part;
}

/* Starts with the blank document. Close the app either way. */
bool app_open(app *a, const cli_args *args, psim_problem *problem);
void app_close(app *a);
/* Starts to run a source in the background, in place of any that is loading. */
void app_load(app *a, const char *path);
/* Waits for it, and shows it: the same source at the same place, another at its end. If it is bad,
 * the old run stays. */
void app_finish_loading(app *a);

/* Shows a program's run, which starts at the first app_keep_up(). False when out of memory. */
bool app_watch(app *a, watched_program *program);
/* While there is a job, for the window to call often, with the seconds since its last call. True if
 * there is something new to show. */
bool app_keep_up(app *a, double seconds);

/* True at most so many times a second. */
bool app_picture_is_due(app *a, unsigned rate);

/* A program runs in the window, and has not ended. */
static inline bool app_is_live(const app *a) {
    return a->job && a->job->program;
}

/* Sets the program's pace, and moves the cursor with it. True if that shows. */
bool live_keep_pace(app *a, double seconds);
/* Steps forward, running the program on if the history has no such stop yet. */
void live_step(app *a, stop_kind kind);

static inline bool app_is_blank(const app *a) {
    return !a->doc.path[0];
}

/* Opens the file, or if it is a folder, offers those in it. */
void app_open_path(app *a, const char *path);
/* Finds the `choices` for the question. */
void app_list_files(app *a);
/* Whether a name among them is that of a vector or a capture. */
bool looks_like_a_source(const char *name);
/* Lengthens the question by what all the choices share. */
void app_complete_path(app *a);

/* Moves the cursor, and marks what has changed since the stop of that kind before it. */
void app_step_to(app *a, moment when, stop_kind kind);
/* The same, since the byte before. */
void app_jump(app *a, moment when);
/* Until the cursor next moves, shows the glass as it will be once it has responded. */
void app_settle(app *a);
/* Moves the cursor, and marks what has changed since it last stood. */
void app_glide(app *a, moment when);
/* After a step to a stop of that kind. */
void app_look_closer(app *a, stop_kind kind);
/* Playing: so many seconds of the wall clock have passed. */
void app_tick(app *a, double seconds);
/* Simulated time for each second of the wall clock. */
double app_speed(const app *a);
/* Shows this span in the waveforms, or the nearest that the run has. */
void app_set_view(app *a, double from, double span);
/* Zooms in far enough to read the bytes, if the cursor is at one. */
void app_zoom_to_bytes(app *a);
void app_notify(app *a, bool bad, const char *format, ...) PSIM_PRINTF(3, 4);

/* The byte that the cursor is on or has last passed, as an index into `nearby`; or -1. */
long app_current_byte(const app *a);
/* What a GIF would show: from cursor A, or the start, to cursor B, or the end. */
animation app_animation(const app *a);
/* A name in the working directory that no file has yet: "init-3.png". */
void app_free_name(const app *a, const char *extension, char *name, size_t size);

typedef void command(app *a, int64_t argument);

command go_to_end;     /* a direction */
command go_to_time;    /* picoseconds */
command go_to_byte;    /* an index into `nearby` */
command go_to_line;    /* of the file on show */
command go_to_finding; /* an index into the findings */
command go_to_mark;    /* an index into their marks */
command go_to_writer;  /* a RAM cell */
command go_to_change;  /* CHANGE_OF() */
command step;          /* STEP_BY() */
command play;          /* a direction; the one that is playing pauses */
command change_speed;  /* in steps */
command zoom;          /* in steps, around the cursor; 0 shows the whole run */
command pan;           /* a direction */
command set_marker;    /* MARKER_A or MARKER_B, at the cursor */
command clear_markers;
command choose_pixel; /* PIXEL_AT(), or NO_PIXEL */
command trace_pixel;  /* PIXEL_AT(): chooses it, and goes to the byte that wrote it */
command show_call;    /* an index into the cursor's stack */
command show_logical; /* 0, 1, or -1 for the other one */
command show_chip;    /* an index, or -1 for the next */
command show_overlay; /* an overlay_kind */
command answer;       /* a direction: acts on the overlay's question */
command search_again; /* a direction */
command open_choice;  /* an index into `choices` */
command toggle_pane;  /* its bit */
command reset_panes, toggle_difference;
command toggle_pace; /* of a program: flat out, or as the speed says */
command dismiss;     /* cancels the loading, or else clears A and B */
command save_screenshot, save_glass, save_animation, reload, quit;

#define PIXEL_AT(x, line) ((int64_t)(line) * PSIM_MAX_COLUMNS + (x))
enum { NO_PIXEL = -1 };
#define STEP_BY(kind, way) ((int64_t)(way) * ((kind) + 1))
/* `item` is a probe's index, or MAX_PROBES plus a pin's. */
#define CHANGE_OF(chip, item, way) ((int64_t)(way) * (((chip) << 8 | (item)) + 1))

#endif
