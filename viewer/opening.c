/* Opening a source, reloading it, and taking it over from the thread that ran it. */
#include "viewer/app.h"

#include "sim/cli/bad_input.h"
#include "sim/support/interrupt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SHORTEST_PLAY_S = 5,
    LEGIBLE_CONTRAST = 96 /* of 255 */
};

/* In seconds: how long a file loads before the part that is there shows. */
static const double first_picture_after = 0.1;
static const size_t history_of_a_file = 2000000000, history_of_a_program = 400000000;

static int first_display(const history *past) {
    for (int i = 0; i < past->outline.chip_count; i++)
        if (past->outline.chips[i].part->frame)
            return i;
    return past->outline.chip_count ? 0 : PSIM_NO_CHIP;
}

/* Many runs end before the liquid crystal has followed, or never switch the pump on. */
static bool glass_is_legible(const snapshot *shot) {
    if (shot->frame.width != shot->panel.width || shot->frame.height != shot->panel.height)
        return shot->panel.width != 0;
    double darkness[2] = {0}, count[2] = {0};
    for (unsigned i = 0; i < shot->frame.width * shot->frame.height; i++) {
        darkness[shot->frame.pixels[i] != 0] += shot->panel.pixels[i];
        count[shot->frame.pixels[i] != 0]++;
    }
    return count[1] == 0 ||
           darkness[1] / count[1] - darkness[0] / fmax(count[0], 1) >= (double)LEGIBLE_CONTRAST;
}

/* The app takes the document, and leaves it empty. */
static void adopt(app *a, document *fresh) {
    document_close(&a->doc);
    wave_free(&a->span);
    pads_free(&a->pixel_plots);
    a->doc = *fresh;
    a->past = fresh->past;
    *fresh = (document){0};
    a->past->go_on = a->go_on;
    a->past->context = a->go_on_context;
    a->stale.text[0] = a->notice.text[0] = '\0';
}

static void look_afresh(app *a) {
    a->chip = first_display(a->past);
    a->markers[MARKER_A] = a->markers[MARKER_B] = PSIM_NEVER;
    a->has_pixel = false;
    a->playing = a->speed = 0;
    a->asked_speed = 0;
    memset(a->first_row, 0, sizeof a->first_row);
    while (a->speed > SLOWEST &&
           psim_seconds(a->past->end.t) / app_speed(a) < (double)SHORTEST_PLAY_S)
        a->speed--;
    app_jump(a, a->past->end);
    a->logical = !glass_is_legible(&a->shot);
    app_set_view(a, 0, (double)a->past->end.t);
    if (a->chip == PSIM_NO_CHIP || a->shot.has_ram)
        app_zoom_to_bytes(a);
}

static void show_afresh(app *a, document *fresh) {
    adopt(a, fresh);
    look_afresh(a);
}

static void show_in_place(app *a, document *fresh) {
    const psim_part *shown = a->has_pixel ? app_part(a) : NULL;
    const bool at_end = !moment_before(a->now, a->past->end);
    const bool whole = a->view_span >= a->past->end.t, settled = a->settled;
    adopt(a, fresh);
    if (a->chip == PSIM_NO_CHIP || a->chip >= a->past->outline.chip_count)
        a->chip = first_display(a->past);
    a->has_pixel = a->has_pixel && a->chip == a->pixel.chip && app_part(a) == shown;
    for (int i = 0; i < MARKERS; i++)
        if (a->markers[i] > a->past->end.t)
            a->markers[i] = PSIM_NEVER;
    app_set_view(a, (double)a->view_from, (double)(whole ? a->past->end.t : a->view_span));
    app_jump(a, at_end ? a->past->end : a->now);
    if (settled)
        app_settle(a);
    app_notify(a, false, "Reloaded %s", base_name(a->doc.path));
}

/* A bad source names files too: the include that is missing, or the one with the mistake. */
static void watch_inputs(app *a, const document_inputs *inputs) {
    for (size_t i = 0; i < inputs->files.count && inputs->repeatable; i++)
        psim_strings_intern(&a->watched, inputs->files.items[i].path);
    a->wants_watching = true;
}

static void drop_job(app *a) {
    loading_free(a->job);
    a->job = NULL;
}

/* The document on show is the job's. */
static bool is_growing(const app *a) {
    return a->job && a->job->past == a->past;
}

bool app_open(app *a, const cli_args *args, psim_problem *problem) {
    *a = (app){args, cli_value(args, "--strict") != NULL};
    a->most_history = cli_value(args, "--view") ? history_of_a_program : history_of_a_file;
    document blank = {0};
    const bool ok = document_read_limit(args, &a->most_history, problem) &&
                    (document_new(&blank, "", 0) || psim_fail(problem, "out of memory"));
    if (ok)
        show_afresh(a, &blank);
    document_close(&blank);
    return ok;
}

static bool is_free_to_load(app *a) {
    if (app_is_live(a))
        app_notify(a, true, "The window belongs to the program until that has ended");
    return !app_is_live(a);
}

void app_load(app *a, const char *path) {
    if (!is_free_to_load(a))
        return;
    loading *job =
        loading_new(a->args, path, NULL, a->most_history); /* `path` may be the old job's */
    drop_job(a);
    a->job = job;
    a->next_picture = wall_clock() + first_picture_after;
    if (job)
        loading_work(job);
    else
        app_notify(a, true, "Out of memory");
}

bool app_watch(app *a, watched_program *program) {
    a->job = loading_new(a->args, program->source.name, program, a->most_history);
    if (!a->job)
        return false;
    show_afresh(a, &a->job->doc);
    a->logical = false;
    a->speed = 0;
    app_set_view(a, 0, PSIM_MS(100));
    return true;
}

/* ---- While the source runs ---- */

/* What the cursor and the view were on may have been dropped. */
static void stay_within_history(app *a) {
    const history *past = a->past;
    if (a->chip == PSIM_NO_CHIP || !past->outline.chips[a->chip].part->frame) {
        const int display = first_display(past);
        if (a->chips_seen != past->outline.chip_count && display != a->chip)
            show_chip(a, display);
    }
    a->chips_seen = past->outline.chip_count;
    for (int i = 0; i < MARKERS; i++)
        if (a->markers[i] < past->start.t)
            a->markers[i] = PSIM_NEVER;
    app_set_view(a, (double)a->view_from, (double)a->view_span);
    if (moment_before(a->now, past->start))
        app_jump(a, past->start);
    if (moment_before(a->live.from, past->start))
        a->live.from = past->start;
}

bool app_picture_is_due(app *a, unsigned rate) {
    const double now = wall_clock();
    if (isnan(a->next_picture))
        a->next_picture = now + 1.0 / rate;
    if (now < a->next_picture)
        return false;
    a->next_picture = NAN; /* the pause begins once it has been drawn, however long that takes */
    return true;
}

/* Until the cursor is moved, it stays at the end of a file that loads. */
static bool is_following(const app *a) {
    return !a->playing && a->now.t == a->followed.t;
}

static bool follow_file(app *a) {
    enum { PICTURES_A_SECOND = 5 };
    const loading *job = a->job;
    if (!app_picture_is_due(a, PICTURES_A_SECOND))
        return false;
    if (is_growing(a) && is_following(a)) {
        look_afresh(a);
    } else if (!is_growing(a) && job->past->end.t > 0 && strcmp(job->path, a->doc.path) != 0) {
        a->job->doc.is_capture = job->progress.is_capture;
        psim_strings_free(&a->watched);
        a->wants_watching = true;
        show_afresh(a, &a->job->doc);
    } else {
        return true;
    }
    a->followed = a->now;
    return true;
}

bool app_keep_up(app *a, double seconds) {
    const bool grew = loading_work(a->job);
    if (grew && is_growing(a))
        stay_within_history(a);
    const bool shows = app_is_live(a) ? live_keep_pace(a, seconds) : follow_file(a);
    if (!loading_is_over(a->job))
        return shows;
    app_finish_loading(a);
    return true;
}

/* ---- When it has ended ---- */

static void finish_program(app *a) {
    const loading *job = a->job;
    const int status = job->program->status;
    if (a->playing == FORWARD || a->live.steps > 0) {
        a->playing = 0;
        app_jump(a, a->past->end);
        app_set_view(a, (double)a->now.t - (double)a->view_span, (double)a->view_span);
        app_settle(a);
    }
    a->live = (live_state){0};
    if (job->ok)
        app_notify(a, status != 0,
                   "The run has ended with status %d; its report is in the terminal", status);
    else
        app_notify(a, true, "%s", job->problem.text);
    a->wants_quit |= status == PSIM_EXIT_BAD_INPUT && (cli_first_error() || a->past->end.t == 0);
}

static void finish_file(app *a) {
    loading *job = a->job;
    const bool on_show = is_growing(a), again = !on_show && strcmp(job->path, a->doc.path) == 0;
    if (job->ok)
        psim_strings_free(&a->watched);
    if (job->ok || again || on_show)
        watch_inputs(a, &job->inputs);
    document *doc = on_show ? &a->doc : &job->doc;
    doc->is_capture = job->progress.is_capture;
    document_inputs_free(&doc->inputs);
    doc->inputs = job->inputs;
    job->inputs = (document_inputs){0};

    if (on_show && !is_following(a))
        app_jump(a, a->now);
    else if (on_show)
        look_afresh(a);
    else if (job->ok)
        (again ? show_in_place : show_afresh)(a, doc);
    if (job->progress.cancelled && !psim_interrupted() && !job->past->out_of_memory)
        app_notify(a, false, "Cancelled; this is the run up to %s",
                   psim_show_time(a->past->end.t).text);
    else if (!job->ok && (again || a->first_look))
        a->stale = job->problem;
    else if (!job->ok)
        app_notify(a, true, "%s: %s", on_show ? "It ends here" : "Not opened", job->problem.text);
    if (a->first_look && !(job->ok && a->first_look(a, &a->stale)))
        a->failed = a->wants_quit = true;
    a->first_look = NULL;
}

void app_finish_loading(app *a) {
    if (!a->job)
        return;
    loading_wait(a->job);
    if (is_growing(a))
        stay_within_history(a);
    (app_is_live(a) ? finish_program : finish_file)(a);
    drop_job(a);
    app_set_view(a, (double)a->view_from, (double)a->view_span);
}

void reload(app *a, int64_t argument) {
    (void)argument;
    if (!is_free_to_load(a))
        return;
    if (a->job ? is_stream(a->job->path) : !a->doc.inputs.repeatable && !app_is_blank(a))
        app_notify(a, true, "A pipe or a program cannot be run again from here");
    else if (a->job || !app_is_blank(a))
        app_load(a, a->job ? a->job->path : a->doc.path);
}

void dismiss(app *a, int64_t argument) {
    if (app_is_live(a) && a->live.steps > 0) {
        a->live.steps = 0;
        return;
    }
    if (!a->job || app_is_live(a)) {
        clear_markers(a, argument);
        return;
    }
    a->first_look = NULL;
    loading_cancel(a->job);
    if (is_growing(a))
        return; /* what there is of it stays */
    if (strcmp(a->job->path, a->doc.path) == 0)
        psim_fail(&a->stale, "it was cancelled; press r to try again");
    else
        app_notify(a, false, "Cancelled; --until TIME loads only the start of a long run");
    drop_job(a);
}

void app_close(app *a) {
    drop_job(a);
    psim_strings_free(&a->watched);
    psim_strings_free(&a->choices);
    wave_free(&a->span);
    pads_free(&a->pixel_plots);
    decoder_free(&a->nearby);
    document_close(&a->doc);
}
