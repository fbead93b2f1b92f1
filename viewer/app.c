/* Moving the cursor. The commands are in commands.c, and opening a source in opening.c. */
#include "viewer/app.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BYTES_IN_CLOSE_VIEW = 8 };

void app_notify(app *a, bool bad, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(a->notice.text, sizeof a->notice.text, format, arguments);
    va_end(arguments);
    a->notice_is_bad = bad;
}

/* 1, 3, 10, 30... and their inverses. */
double app_speed(const app *a) {
    if (a->asked_speed > 0)
        return a->asked_speed;
    const int steps = abs(a->speed), decades = steps / 2;
    const double factor = pow(10, decades) * (steps % 2 ? 3 : 1);
    return a->speed < 0 ? 1 / factor : factor;
}

void app_set_view(app *a, double from, double span) {
    const double start = a->past->dropped ? (double)a->past->start.t : 0, shortest = PSIM_NS(10);
    /* A program's run may still be shorter than the span that it is to be watched at. */
    const double least = app_is_live(a) ? fmin(span, PSIM_S(1)) : 0;
    const double whole = fmax(fmax((double)a->past->end.t - start, shortest), least);
    span = fmin(fmax(span, shortest), whole);
    a->view_span = (psim_time)span;
    a->view_from = (psim_time)fmin(fmax(from, start), start + whole - span);
}

static void keep_cursor_in_view(app *a) {
    const double span = (double)a->view_span;
    if (a->now.t < a->view_from || a->now.t > a->view_from + a->view_span)
        app_set_view(a, (double)a->now.t - span / 2, span);
}

static void read_cursor(app *a, moment when) {
    history *past = a->past;
    a->now = moment_before(when, past->start) ? past->start
             : moment_before(past->end, when) ? past->end
                                              : when;
    decode_around(&a->nearby, past, a->now);
    history_seek(past, a->now);
    a->pixel.until = a->now.t;
    a->file = past->at.file;
    a->stack = past->at.stack;
    a->call = 0;
    /* A capture's origin is only where its samples begin. */
    const bool in_capture = a->doc.is_capture && !document_listing(&a->doc, a->file);
    a->line = in_capture ? 0 : past->at.line;
    a->settled = false;
    a->levels = history_levels(past);
    for (unsigned i = 0; i < past->outline.plot_count; i++)
        a->plot_values[i] = history_read(past, &past->outline.plots[i].probe);
    snapshot_take(&a->shot, past->board, a->chip);
    a->first_row[LIST_SOURCE] = a->first_row[LIST_FINDINGS] = FOLLOW_CURSOR;
    keep_cursor_in_view(a);
}

void app_step_to(app *a, moment when, stop_kind kind) {
    read_cursor(a, when);
    moment before = a->now;
    history_seek(a->past,
                 search_stop(a->past, kind, BACK, a->chip, &before) ? before : a->past->start);
    snapshot_take(&a->earlier, a->past->board, PSIM_NO_CHIP);
}

void app_jump(app *a, moment when) {
    app_step_to(a, when, STOP_BYTE);
}

void app_settle(app *a) {
    psim_frame *panel = &a->shot.panel, settled;
    history_seek(a->past, a->now);
    if (panel->width == 0 ||
        psim_board_settled_panel(a->past->board, a->past->outline.chips[a->chip].name, &settled) !=
            PSIM_OK)
        return;
    a->settled |= memcmp(panel->pixels, settled.pixels, (size_t)panel->width * panel->height) != 0;
    *panel = settled;
}

void app_look_closer(app *a, stop_kind kind) {
    if (kind == STOP_EDGE || kind == STOP_BYTE || kind == STOP_FINDING)
        app_zoom_to_bytes(a);
    if (kind != STOP_LINE && kind != STOP_FRAME)
        app_settle(a); /* a glass is far slower than a bus */
}

void app_glide(app *a, moment when) {
    a->earlier = a->shot;
    read_cursor(a, when);
}

void app_tick(app *a, double seconds) {
    const psim_time delta = psim_time_from(seconds * app_speed(a));
    if (a->playing == FORWARD)
        app_glide(a, moment_at(a->now.t + delta));
    else
        app_glide(a, a->now.t > delta ? moment_at(a->now.t - delta) : a->past->start);
    if (!moment_before(a->past->start, a->now) || !moment_before(a->now, a->past->end))
        a->playing = 0;
}

long app_current_byte(const app *a) {
    long index = (long)a->nearby.list.count - 1;
    while (index >= 0 && a->nearby.list.items[index].from > a->now.t)
        index--;
    return index;
}

void app_zoom_to_bytes(app *a) {
    const long index = app_current_byte(a);
    if (index < 0)
        return;
    const bus_byte *byte = &a->nearby.list.items[index];
    const double span = (double)(byte->to - byte->from) * (double)BYTES_IN_CLOSE_VIEW;
    if (a->now.t <= byte->to + (psim_time)(span / 2) && (double)a->view_span > 4 * span)
        app_set_view(a, (double)a->now.t - span / 2, span);
}

animation app_animation(const app *a) {
    const psim_time one =
        a->markers[MARKER_A] == PSIM_NEVER ? a->past->start.t : a->markers[MARKER_A];
    const psim_time other =
        a->markers[MARKER_B] == PSIM_NEVER ? a->past->end.t : a->markers[MARKER_B];
    return (animation){a->chip, a->logical, one < other ? one : other, one < other ? other : one};
}

void app_free_name(const app *a, const char *extension, char *name, size_t size) {
    const char *stem =
        app_is_blank(a) || strcmp(a->doc.path, "-") == 0 ? "panelsim" : base_name(a->doc.path);
    const char *dot = strrchr(stem, '.');
    const size_t length = dot && dot > stem ? (size_t)(dot - stem) : strlen(stem);
    unsigned number = 0;
    do
        snprintf(name, size, "%.*s-%u.%s", length < 200 ? (int)length : 200, stem, ++number,
                 extension);
    while (access(name, F_OK) == 0);
}
