/* Keeping a program and the cursor in step. Playing moves a clock; the program may run up to that
 * clock, and the cursor follows as far as the history has come. */
#include "viewer/app.h"

#include <math.h>

/* In seconds of the wall clock: how much a slow program may make up for, and how long its rate is
 * measured over. */
static const double longest_lag = 0.2, rate_period = 1;

enum { FLAT_OUT_PICTURES = 10 }; /* a second; drawing takes time from the program */

static void allow(app *a, psim_time until, uint64_t step) {
    reins_allow(&a->job->program->reins, (leeway){until, step});
}

static void move_clock(app *a, double seconds, double speed) {
    const psim_time most = a->past->end.t + psim_time_from(longest_lag * speed);
    const psim_time later = a->live.clock + psim_time_from(seconds * speed);
    a->live.clock = later < most ? later : most;
}

static bool same_moment(moment a, moment b) {
    return a.t == b.t && a.step == b.step;
}

/* ---- Playing ---- */

/* The cursor stays at the right of the waveforms, so that they scroll. */
static void glide_to(app *a, moment when) {
    app_glide(a, when);
    app_set_view(a, (double)a->now.t - (double)a->view_span, (double)a->view_span);
    a->live.from = a->now;
}

static bool play_on(app *a, double seconds) {
    const history *past = a->past;
    if (!same_moment(a->live.from, a->now)) { /* the user has moved the cursor */
        a->live.from = a->now;
        a->live.clock = a->now.t;
    }
    move_clock(a, seconds, app_speed(a));
    a->live.outrun = a->live.flat_out;
    if (a->live.flat_out)
        a->live.clock = past->end.t;
    allow(a, a->live.flat_out ? PSIM_NEVER : a->live.clock, UINT64_MAX);
    const moment to = a->live.clock < past->end.t ? moment_at(a->live.clock) : past->end;
    if (same_moment(to, a->now) || (a->live.flat_out && !app_picture_is_due(a, FLAT_OUT_PICTURES)))
        return false;
    glide_to(a, to);
    return true;
}

/* When a program stops running flat out, it is well ahead of the last picture. */
static void catch_up(app *a) {
    live_state *live = &a->live;
    allow(a, 0, UINT64_MAX);
    live->outrun = same_moment(live->from, a->now) && live->steps == 0;
    if (live->outrun) {
        glide_to(a, a->past->end);
        live->outrun = a->job->program->reins.held_at > a->past->end.t;
    }
    live->clock = a->now.t;
}

/* ---- Stepping ---- */

static bool find_stop(app *a, moment *when) {
    if (a->live.kind != STOP_FRAME)
        return search_stop(a->past, a->live.kind, FORWARD, a->chip, when);
    *when = moment_at(a->now.t + search_frame_period(a->past, a->chip, a->now));
    return when->t <= a->past->end.t;
}

static bool take_steps(app *a) {
    live_state *live = &a->live;
    const unsigned before = live->steps;
    for (moment when = a->now; live->steps > 0 && find_stop(a, &when); when = a->now) {
        app_step_to(a, when, live->kind == STOP_FINDING ? STOP_BYTE : live->kind);
        app_look_closer(a, live->kind);
        live->from = a->now;
        live->first_step = a->past->end.step;
        live->steps--;
    }
    return live->steps != before;
}

/* The program gets a few edges at first, and then ever more, but no more time than if it played. */
static void run_on(app *a, double seconds) {
    const uint64_t step = a->past->end.step;
    if (a->live.kind == STOP_FRAME) {
        allow(a, a->now.t + search_frame_period(a->past, a->chip, a->now), UINT64_MAX);
        return;
    }
    a->live.clock = a->live.clock > a->past->end.t ? a->live.clock : a->past->end.t;
    move_clock(a, seconds, fmax(app_speed(a), 1));
    allow(a, a->live.flat_out ? PSIM_NEVER : a->live.clock,
          step + 1 + (step - a->live.first_step) / 2);
}

void live_step(app *a, stop_kind kind) {
    live_state *live = &a->live;
    if (live->steps == 0 || live->kind != kind || !same_moment(live->from, a->now)) {
        live->steps = 0;
        live->first_step = a->past->end.step;
    }
    live->kind = kind;
    live->from = a->now;
    live->steps++;
    take_steps(a);
}

/* ---- Each turn of the window ---- */

static bool measure_rate(app *a) {
    live_state *live = &a->live;
    const double now = wall_clock(), elapsed = now - live->measured_at;
    if (elapsed < rate_period && a->playing == FORWARD && !live->in_debugger)
        return false;
    const bool counts = a->playing == FORWARD && !live->in_debugger && elapsed < 3 * rate_period;
    live->rate = counts ? psim_seconds(a->now.t - live->measured) / elapsed : NAN;
    live->measured_at = now;
    live->measured = a->now.t;
    return counts;
}

bool live_keep_pace(app *a, double seconds) {
    live_state *live = &a->live;
    const bool in_debugger = a->job->program->reins.in_debugger;
    bool shows = in_debugger != live->in_debugger;
    live->in_debugger = in_debugger;
    if (live->steps > 0 && (a->playing || !same_moment(live->from, a->now))) {
        live->steps = 0;
        live->clock = a->now.t;
    }
    shows |= take_steps(a);
    if (live->outrun && !(live->flat_out && a->playing == FORWARD)) {
        catch_up(a);
        shows = true;
    } else if (a->playing == FORWARD) {
        shows |= play_on(a, seconds);
    } else if (live->steps > 0) {
        run_on(a, seconds);
        shows |= app_picture_is_due(a, FLAT_OUT_PICTURES);
    } else {
        allow(a, 0, UINT64_MAX);
        live->clock = a->now.t;
        shows |= live->shown != a->past->end.t;
    }
    live->shown = a->past->end.t;
    if (shows && in_debugger && !moment_before(a->now, a->past->end))
        app_settle(a);
    return measure_rate(a) || shows;
}

void toggle_pace(app *a, int64_t argument) {
    (void)argument;
    if (app_is_live(a))
        a->live.flat_out = !a->live.flat_out;
    else
        app_notify(a, false, "Only a program under exec --view or avr --view can run flat out");
}
