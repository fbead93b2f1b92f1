#include "viewer/app.h"

#include "sim/support/image.h"
#include "sim/support/words.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static direction way_of(int64_t argument) {
    return argument < 0 ? BACK : FORWARD;
}

static const char *side_of(direction way) {
    return way == FORWARD ? "after" : "before";
}

/* ---- Moving ---- */

static void pause_at(app *a, moment when) {
    a->playing = 0;
    a->is_tracing = false;
    app_jump(a, when);
}

static void pause_close_up(app *a, moment when) {
    pause_at(a, when);
    app_zoom_to_bytes(a);
    app_settle(a);
}

void go_to_end(app *a, int64_t argument) {
    pause_at(a, way_of(argument) == FORWARD ? a->past->end : a->past->start);
}

void go_to_time(app *a, int64_t argument) {
    pause_at(a, moment_at((psim_time)argument));
}

void go_to_byte(app *a, int64_t argument) {
    pause_close_up(a, a->nearby.list.items[argument].when);
}

void go_to_line(app *a, int64_t argument) {
    const uint32_t line = (uint32_t)argument;
    /* A line in a loop runs many times: take the nearest on the side where it is listed. */
    const direction way = line >= a->line ? FORWARD : BACK;
    const int first_row = a->first_row[LIST_SOURCE];
    moment when = a->now;
    if (search_line(a->past, a->file, line, way, &when) ||
        search_line(a->past, a->file, line, way == FORWARD ? BACK : FORWARD, &when))
        pause_at(a, when);
    else if (line != a->line)
        app_notify(a, false, "Line %u does not run", (unsigned)line);
    a->first_row[LIST_SOURCE] = first_row;
}

void go_to_finding(app *a, int64_t argument) {
    a->picked_finding = (size_t)argument + 1;
    const moment first = a->past->found.list.items[argument].first;
    if (!a->past->dropped || !moment_before(first, a->past->start)) {
        pause_close_up(a, first);
        return;
    }
    const findings *all = &a->past->found;
    size_t mark = findings_marks_before(all, a->past->start, false);
    while (mark < all->marks.count && all->marks.items[mark].finding != (size_t)argument)
        mark++;
    if (mark < all->marks.count)
        pause_close_up(a, all->marks.items[mark].when);
    app_notify(a, false, "It first came at %s, which has been dropped from the history",
               psim_show_time(first.t).text);
}

void go_to_mark(app *a, int64_t argument) {
    a->picked_finding = a->past->found.marks.items[argument].finding + 1;
    pause_close_up(a, a->past->found.marks.items[argument].when);
}

/* A chip takes an I2C byte before its ninth clock. From there, a step would stay on the byte. */
static void finish_byte(app *a) {
    const long index = app_current_byte(a);
    const bus_byte *byte = index >= 0 ? &a->nearby.list.items[index] : NULL;
    if (byte && moment_before(a->now, byte->when) &&
        byte->when.t - a->now.t < (byte->to - byte->from) / 4)
        go_to_byte(a, index);
}

void go_to_writer(app *a, int64_t argument) {
    const psim_ram_layout *layout = app_part(a)->ram;
    const unsigned cell = (unsigned)argument, bank = cell / layout->columns,
                   column = cell % layout->columns;
    const char *word = layout->bank_word;
    moment when = a->now;
    if (!search_writer(a->past, a->chip, cell, &when)) {
        app_notify(a, false, "Nothing has written %s %u, column %u %s", word, bank, column,
                   a->past->dropped ? "in the history that is kept" : "up to here");
        return;
    }
    pause_close_up(a, when);
    finish_byte(a);
    app_notify(a, false, "%c%s %u, column %u got 0x%02X here", toupper((unsigned char)word[0]),
               word + 1, bank, column, a->shot.ram.bytes[cell]);
}

void step(app *a, int64_t argument) {
    const stop_kind kind = (stop_kind)(llabs(argument) - 1);
    moment when = a->now;
    a->playing = 0;
    if (app_is_live(a) && way_of(argument) == FORWARD) {
        live_step(a, kind);
    } else if (search_stop(a->past, kind, way_of(argument), a->chip, &when)) {
        app_step_to(a, when, kind == STOP_FINDING ? STOP_BYTE : kind);
        app_look_closer(a, kind);
    } else {
        app_notify(a, false, "No %s %s this point", stop_names[kind], side_of(way_of(argument)));
    }
}

/* ---- Searching ---- */

static bool is_time(const char *text, psim_time *t) {
    char copy[QUESTION_SIZE], *rest = copy;
    snprintf(copy, sizeof copy, "%s", text);
    const char *word = psim_next_word(&rest);
    return word && psim_parse_time(word, t) && !psim_next_word(&rest);
}

typedef struct {
    condition condition;
    byte_pattern bytes;
} quarry;

static bool search_from(app *a, const quarry *wanted, direction way, moment from) {
    if (!(a->seeks_bytes ? search_bytes(a->past, &wanted->bytes, way, &from)
                         : search_condition(a->past, &wanted->condition, way, &from)))
        return false;
    pause_close_up(a, from);
    return true;
}

static void search_round(app *a, const quarry *wanted, direction way) {
    if (search_from(a, wanted, way, a->now))
        return;
    if (search_from(a, wanted, way, way == FORWARD ? a->past->start : a->past->end))
        app_notify(a, false, "Nothing %s that point, so the search went on from the %s",
                   side_of(way), way == FORWARD ? "start" : "end");
    else if (a->seeks_bytes)
        app_notify(a, false, "No bytes in this run match %s", a->sought);
    else
        app_notify(a, false, "%s never %s in this run", a->sought,
                   wanted->condition.test == TEST_CHANGES ? "changes" : "turns true");
}

void search_again(app *a, int64_t argument) {
    psim_time t = 0;
    quarry wanted = {0};
    a->overlay = NO_OVERLAY;
    if (!a->seeks_bytes && is_time(a->sought, &t)) {
        pause_at(a, moment_at(t));
    } else if (a->seeks_bytes
                   ? byte_pattern_parse(a->sought, &wanted.bytes, &a->objection)
                   : condition_parse(a->past, a->sought, &wanted.condition, &a->objection)) {
        search_round(a, &wanted, way_of(argument));
    } else {
        memcpy(a->question, a->sought, sizeof a->question);
        a->overlay = a->seeks_bytes ? FIND_OVERLAY : UNTIL_OVERLAY;
    }
}

void answer(app *a, int64_t argument) {
    if (a->overlay == OPEN_OVERLAY) {
        if (a->choice >= 0 || a->choices.count == 1)
            open_choice(a, a->choice >= 0 ? a->choice : 0);
        else
            app_open_path(a, a->question);
        return;
    }
    a->seeks_bytes = a->overlay == FIND_OVERLAY;
    memcpy(a->sought, a->question, sizeof a->sought);
    search_again(a, argument);
}

void go_to_change(app *a, int64_t argument) {
    const int packed = (int)llabs(argument) - 1, chip = packed >> 8, item = packed & 0xFF;
    const history_chip *owner = &a->past->outline.chips[chip];
    snprintf(a->sought, sizeof a->sought, "%s.%s", owner->name,
             item < MAX_PROBES ? owner->part->probes[item].name
                               : owner->part->pins[item - MAX_PROBES].name);
    a->seeks_bytes = false;
    search_again(a, way_of(argument));
}

/* ---- Playing ---- */

void play(app *a, int64_t argument) {
    const direction way = way_of(argument);
    a->playing = a->playing == way ? 0 : way;
    a->is_tracing = false;
    if (a->playing == FORWARD && !app_is_live(a) && !moment_before(a->now, a->past->end))
        app_jump(a, a->past->start);
    if (a->playing == BACK && !moment_before(a->past->start, a->now))
        app_jump(a, a->past->end);
}

void change_speed(app *a, int64_t argument) {
    const double before = app_speed(a);
    a->live.flat_out = false;
    a->asked_speed = 0;
    if ((app_speed(a) / before - 1) * (double)argument > 0.2)
        return; /* it was between two */
    if (a->speed + argument >= SLOWEST && a->speed + argument <= FASTEST)
        a->speed += (int)argument;
}

/* ---- Looking ---- */

void zoom(app *a, int64_t argument) {
    const double span = (double)a->view_span, from = (double)a->view_from;
    const double factor = pow(2, -(double)argument);
    const bool in_view = a->now.t >= a->view_from && a->now.t <= a->view_from + a->view_span;
    const double anchor = in_view ? (double)a->now.t : from + span / 2;
    if (argument == 0)
        app_set_view(a, 0, (double)a->past->end.t);
    else
        app_set_view(a, anchor - (anchor - from) * factor, span * factor);
}

void pan(app *a, int64_t argument) {
    const double span = (double)a->view_span;
    app_set_view(a, (double)a->view_from + span / 4 * (double)argument, span);
}

void set_marker(app *a, int64_t argument) {
    a->markers[argument] = a->now.t;
}

void clear_markers(app *a, int64_t argument) {
    (void)argument;
    a->markers[MARKER_A] = a->markers[MARKER_B] = PSIM_NEVER;
}

void choose_pixel(app *a, int64_t argument) {
    a->is_tracing = false;
    a->has_pixel = argument != NO_PIXEL && app_part(a)->pads;
    a->pixel = (pixel_query){a->chip, (int)(argument % PSIM_MAX_COLUMNS),
                             (int)(argument / PSIM_MAX_COLUMNS), a->now.t};
}

/* The plots stay with the picture that was clicked until the cursor next moves: where the pixel was
 * written, the display may not even be on. */
void trace_pixel(app *a, int64_t argument) {
    choose_pixel(a, argument);
    const pixel_query chosen = a->pixel;
    a->traced = a->shot.ram;
    const int row = a->shot.ram.row_at[chosen.line], column = a->shot.ram.column_at[chosen.x];
    if (row != PSIM_NO_RAM && column != PSIM_NO_RAM)
        go_to_writer(a, psim_ram_cell(app_part(a)->ram, (unsigned)row, (unsigned)column));
    a->pixel = chosen;
    a->is_tracing = true;
    a->panes.wanted |= a->stack ? SOURCE_PANE : 0U;
}

void show_call(app *a, int64_t argument) {
    a->call = (unsigned)argument;
    a->first_row[LIST_SOURCE] = FOLLOW_CURSOR;
}

void show_logical(app *a, int64_t argument) {
    a->logical = argument < 0 ? !a->logical : argument != 0;
}

void show_chip(app *a, int64_t argument) {
    if (a->past->outline.chip_count == 0)
        return;
    a->chip = argument < 0 ? (a->chip + 1) % a->past->outline.chip_count : (int)argument;
    a->has_pixel &= a->chip == a->pixel.chip;
    a->first_row[LIST_REGISTERS] = 0;
    app_jump(a, a->now);
}

void show_overlay(app *a, int64_t argument) {
    a->overlay = (overlay_kind)argument;
    a->objection.text[0] = '\0';
    a->playing = 0;
    a->question[0] = '\0';
    a->first_row[LIST_OVERLAY] = 0;
    if (a->overlay != OPEN_OVERLAY)
        return;
    snprintf(a->question, sizeof a->question, "%.*s", (int)(base_name(a->doc.path) - a->doc.path),
             a->doc.path);
    app_list_files(a);
}

void toggle_difference(app *a, int64_t argument) {
    (void)argument;
    a->hides_difference = !a->hides_difference;
}

void toggle_pane(app *a, int64_t argument) {
    const unsigned pane = (unsigned)argument & a->panes.offered, shown = a->panes.shown & pane;
    a->panes.hidden = (a->panes.hidden & ~pane) | shown;
    a->panes.wanted |= pane;
    a->panes.shown ^= pane;
}

void reset_panes(app *a, int64_t argument) {
    (void)argument;
    a->panes = (pane_choices){.offered = a->panes.offered, .shown = a->panes.offered};
}

/* ---- Files ---- */

void save_screenshot(app *a, int64_t argument) {
    (void)argument;
    a->wants_screenshot = true;
}

void save_glass(app *a, int64_t argument) {
    (void)argument;
    char name[NAME_MAX];
    psim_frame picture;
    psim_problem problem = {"There is no panel to save"};
    app_free_name(a, "png", name, sizeof name);
    snapshot_picture(&a->shot, a->logical, &picture);
    if (picture.width && psim_panel_save(name, &picture, app_part(a)->glass->shades, &problem))
        app_notify(a, false, "Saved the panel as %s", name);
    else
        app_notify(a, true, "%s", problem.text);
}

void save_animation(app *a, int64_t argument) {
    (void)argument;
    const animation film = app_animation(a);
    char name[NAME_MAX];
    psim_problem problem;
    app_free_name(a, "gif", name, sizeof name);
    if (animation_save(a->past, &film, name, &problem))
        app_notify(a, false, "Saved %s to %s as %s", psim_show_time(film.from).text,
                   psim_show_time(film.to).text, name);
    else
        app_notify(a, true, "%s", problem.text);
}

void quit(app *a, int64_t argument) {
    (void)argument;
    a->wants_quit = true;
}
