/* The toolbar above the panes, and the timeline and the status bar below them. */
#include "viewer/ui/ui.h"

#include <math.h>
#include <stdio.h>

enum {
    GROUP_GAP = 16,
    TOOL_HEIGHT = 26,
    ONE_ROW_WIDTH = 1240,
    ARROW_WIDTH = 22,
    CLOCK_WIDTH = 150
};

/* ---- Toolbar ---- */

static void tool(ui *u, box *bar, int width, button face) {
    draw_button(u, cut_left(bar, px(&u->c, width)), face);
    cut_left(bar, px(&u->c, 3));
}

/* A label between two buttons that go opposite ways. */
static void rocker(ui *u, box *bar, int width, const char *label, button back, button forward) {
    canvas *c = &u->c;
    box area = cut_left(bar, px(c, width + 2 * ARROW_WIDTH));
    fill_rounded(c, area, RAISED);
    draw_button(u, cut_left(&area, px(c, ARROW_WIDTH)), back);
    draw_button(u, cut_right(&area, px(c, ARROW_WIDTH)), forward);
    draw_text(c, area, SANS, CENTRE, DIM_INK, label);
    cut_left(bar, px(c, 4));
}

static void draw_transport(ui *u, box *bar) {
    const int playing = u->a->playing;
    tool(u, bar, 28, (button){NULL, "Go to the start", go_to_end, BACK, ICON_START});
    tool(u, bar, 28,
         (button){NULL, "Play backwards", play, BACK, playing == BACK ? ICON_PAUSE : ICON_BACK,
                  playing == BACK});
    tool(u, bar, 28,
         (button){NULL, "Play or pause", play, FORWARD,
                  playing == FORWARD ? ICON_PAUSE : ICON_FORWARD, playing == FORWARD});
    tool(u, bar, 28, (button){NULL, "Go to the end", go_to_end, FORWARD, ICON_END});
    const double speed = app_speed(u->a), factor = speed < 1 ? 1 / speed : speed;
    const double thousands = floor(log10(factor) / 3 + 0.01);
    char label[48];
    snprintf(label, sizeof label, "Speed %s%.3g%s", speed < 1 ? "1/" : "\u00D7",
             factor / pow(1000, thousands),
             thousands > 1   ? "M"
             : thousands > 0 ? "k"
                             : "");
    if (u->a->live.flat_out)
        snprintf(label, sizeof label, "Speed max");
    rocker(u, bar, 90, label, (button){"\u2212", "Play slower", change_speed, -1},
           (button){"+", "Play faster", change_speed, 1});
}

static void draw_steps(ui *u, box *bar) {
    static const struct {
        const char *label, *noun;
        int width;
    } steps[STOP_KINDS] = {{"Edge", "edge", 36},
                           {"Byte", "byte", 34},
                           {"Transaction", "transaction", 78},
                           {"Line", "source line", 32},
                           {"Frame", "frame", 44},
                           {"Diagnostic", "diagnostic or failure", 70}};
    for (int kind = 0; kind < STOP_KINDS; kind++) {
        char back[48], forward[48];
        snprintf(back, sizeof back, "Previous %s", steps[kind].noun);
        snprintf(forward, sizeof forward, "Next %s", steps[kind].noun);
        rocker(u, bar, steps[kind].width, steps[kind].label,
               (button){NULL, back, step, STEP_BY(kind, BACK), ICON_BACK},
               (button){NULL, forward, step, STEP_BY(kind, FORWARD), ICON_FORWARD});
    }
}

static void draw_searches(ui *u, box *bar) {
    tool(u, bar, 84,
         (button){"Run until\u2026", "Run to a condition on a probe, or to a time", show_overlay,
                  UNTIL_OVERLAY});
    tool(u, bar, 44, (button){"Find", "Find bytes or an instruction", show_overlay, FIND_OVERLAY});
}

static void draw_files(ui *u, box *bar) {
    box files = cut_right(bar, px(&u->c, 46 + 58 + 40 + 36 + 28) + 4 * px(&u->c, 3));
    tool(u, &files, 46, (button){"Open", "Open a vector or capture", show_overlay, OPEN_OVERLAY});
    tool(u, &files, 58, (button){"Reload", "Run the source again", reload});
    tool(u, &files, 40, (button){"PNG", "Save a picture of the window", save_screenshot});
    tool(u, &files, 36,
         (button){"GIF", "Animate the panel from cursor A to B, or over the whole run",
                  save_animation});
    tool(u, &files, 28, (button){"?", "List the keys", show_overlay, HELP_OVERLAY});
}

static box toolbar_row(const canvas *c, box *area) {
    const box row = cut_top(area, px(c, TOOL_HEIGHT));
    cut_top(area, px(c, GAP));
    return row;
}

void draw_toolbar(ui *u, box *area) {
    const canvas *c = &u->c;
    cut_top(area, px(c, GAP));
    box bar = toolbar_row(c, area);
    draw_files(u, &bar);
    if (app_is_blank(u->a))
        return;
    draw_transport(u, &bar);
    if (area->w >= px(c, ONE_ROW_WIDTH)) {
        cut_left(&bar, px(c, GROUP_GAP));
        draw_steps(u, &bar);
    } else {
        box second = toolbar_row(c, area);
        draw_steps(u, &second);
    }
    draw_searches(u, &bar);
}

/* ---- Timeline ---- */

static psim_time track_start(const app *a) {
    return a->past->dropped ? a->past->start.t : 0;
}

static int track_x(const app *a, box track, psim_time t) {
    const double since = fmax((double)t - (double)track_start(a), 0);
    return track.x +
           (int)(since / fmax((double)(a->past->end.t - track_start(a)), 1) * (track.w - 1));
}

static void draw_activity(ui *u, box track) {
    const history *past = u->a->past;
    box run = {track.x, track.y + track.h / 2, 0, track.h / 3};
    for (size_t i = 0; i < past->outline.bursts.count; i++) {
        if (!past->outline.bursts.items[i].changed)
            continue;
        const int left = track_x(u->a, track, past->outline.bursts.items[i].from);
        if (left > run.x + run.w) {
            fill(&u->c, run, faded(TRACE, 0.7));
            run.x = left;
        }
        run.w = track_x(u->a, track, past->outline.bursts.items[i].to) - run.x + 1;
    }
    fill(&u->c, run, faded(TRACE, 0.7));
}

/* Returns the mark under the mouse, or -1. The gravest are drawn last, so that they show, and none
 * covers the traffic. */
static long draw_marks(ui *u, box track) {
    static const colour layers[] = {DIM_INK, DOUBTFUL, BAD};
    const findings *found = &u->a->past->found;
    const int width = px(&u->c, 3);
    long hovered = -1;
    for (size_t layer = 0; layer < PSIM_COUNT(layers); layer++) {
        int covered = track.x - width;
        for (size_t i = 0; i < found->marks.count; i++) {
            const int x = track_x(u->a, track, found->marks.items[i].when.t) - width / 2;
            if (x < covered ||
                finding_colour(u->a, &found->list.items[found->marks.items[i].finding]) !=
                    layers[layer])
                continue;
            covered = x + width;
            const box flag = {x, track.y, width, track.h / 2 - px(&u->c, 1)};
            fill(&u->c, flag, layers[layer] == DIM_INK ? faded(DIM_INK, 0.45) : layers[layer]);
            if (hovers(u, inset(flag, -width, 0)))
                hovered = (long)i;
        }
    }
    return hovered;
}

static void follow_mouse(ui *u, box area, box track, long mark) {
    const app *a = u->a;
    const double part = fmin(fmax((double)(u->mouse.x - track.x) / (track.w - 1), 0), 1);
    const psim_time t =
        track_start(a) + (psim_time)(part * (double)(a->past->end.t - track_start(a)));
    if (mark >= 0) {
        offers(u, area, go_to_mark, mark);
        set_finding_tip(u, &a->past->found.list.items[a->past->found.marks.items[mark].finding]);
    } else if (hovers(u, area)) {
        set_tip(u, "%s", psim_show(psim_seconds(t), PSIM_UNIT_SECOND).text);
    }
    if (u->grab == GRAB_TIMELINE) {
        u->asked = go_to_time;
        u->argument = (int64_t)t;
    } else if (hovers(u, area) && u->pressed == SDL_BUTTON_LEFT) {
        if (mark < 0)
            offers(u, area, go_to_time, (int64_t)t);
        u->grab = GRAB_TIMELINE;
    }
}

void draw_timeline(ui *u, box area) {
    canvas *c = &u->c;
    const app *a = u->a;
    fill_rounded(c, area, SURFACE);
    box clock = inset(cut_left(&area, px(c, CLOCK_WIDTH)), px(c, PADDING + 2), px(c, 4));
    draw_text(c, cut_top(&clock, px(c, 21)), LARGE_MONO, LEFT, INK, psim_show_time(a->now.t).text);
    draw_format(c, clock, SMALL, LEFT, DIM_INK, "of %s", psim_show_time(a->past->end.t).text);

    box track = inset(area, px(c, 12), px(c, 4));
    draw_ruler(u, cut_top(&track, px(c, 15)), track_start(a), a->past->end.t, (box){0});
    fill(c, track, BACKDROP);
    const int left = track_x(a, track, a->view_from);
    const int right = track_x(a, track, SDL_min(a->view_from + a->view_span, a->past->end.t));
    fill(c, (box){left, track.y, right - left + 1, track.h}, faded(ACCENT, 0.18));
    draw_activity(u, track);
    for (int i = 0; i < MARKERS; i++)
        if (a->markers[i] != PSIM_NEVER)
            fill(c, (box){track_x(a, track, a->markers[i]), track.y, px(c, 1), track.h}, MARKER);
    const box cursor = {track_x(a, track, a->now.t), track.y, px(c, 1), track.h};
    fill(c, cursor, ACCENT);
    box knob = cursor;
    fill_rounded(c, inset(cut_bottom(&knob, px(c, 7)), -px(c, 4), -px(c, 1)), ACCENT);
    follow_mouse(u, area, track, draw_marks(u, track));
}

/* ---- Status ---- */

/* What has gone wrong is given whole, with its remedy, above the bar if it is too long for it. */
bool draw_trouble(ui *u, box *area) {
    canvas *c = &u->c;
    const app *a = u->a;
    const char *text = !a->notice.text[0] ? a->stale.text : a->notice_is_bad ? a->notice.text : "";
    if (a->job || text_width(c, SANS, text) < area->w * 6 / 10)
        return false;
    const int margin = px(c, PADDING + 2), rim = px(c, 4);
    const box room = {0, 0, area->w - 2 * margin, area->h / 4};
    const box card = cut_bottom(area, draw_paragraph(c, room, SANS, BAD, text, true).h + 2 * rim);
    cut_bottom(area, px(c, GAP));
    fill_rounded(c, card, faded(BAD, 0.12));
    draw_paragraph(c, inset(card, margin, rim), SANS, BAD, text, false);
    return true;
}

static void draw_message(ui *u, box area, colour paint, const char *lead, const char *text) {
    if (draw_format(&u->c, area, SANS, LEFT, paint, "%s%s", lead, text) > area.w * 9 / 10 &&
        hovers(u, area))
        set_tip(u, "%s%s", lead, text);
}

void draw_progress(ui *u, box area) {
    canvas *c = &u->c;
    const loading *job = u->a->job;
    const int percent = job->progress.percent;
    header_button(u, &area, (button){"Cancel", "Stop loading", dismiss});
    cut_right(&area, px(c, PADDING));
    if (percent >= 0) {
        box track = centred(cut_right(&area, area.w / 4), area.w / 4, px(c, 6));
        fill(c, track, RAISED);
        fill(c, cut_left(&track, track.w * percent / 100), ACCENT);
    }
    draw_format(c, area, SANS, LEFT, INK, "Running %s: %s simulated", base_name(job->path),
                psim_show(psim_seconds(job->past->end.t), PSIM_UNIT_SECOND).text);
}

void draw_status(ui *u, box area, bool explained) {
    canvas *c = &u->c;
    const app *a = u->a;
    area = inset(area, px(c, PADDING + 2), 0);
    const box name = {area.x + area.w * 3 / 4, area.y, area.w / 4, area.h};
    if (hovers(u,
               cut_right(&area, draw_text(c, name, SANS, RIGHT, DIM_INK, base_name(a->doc.path)))))
        set_tip(u, "%s", a->doc.path);
    cut_right(&area, px(c, PADDING));
    draw_hidden_panes(u, &area);
    cut_right(&area, px(c, PADDING));

    const finding *here = finding_at(a, a->now.t);
    if (a->past->dropped) {
        char dropped[96];
        snprintf(dropped, sizeof dropped, "History before %s was dropped",
                 psim_show(psim_seconds(a->past->start.t), PSIM_UNIT_SECOND).text);
        const box words =
            cut_right(&area, draw_text(c, area, SANS, RIGHT, DOUBTFUL, dropped) + px(c, PADDING));
        if (hovers(u, words))
            set_tip(u, "It keeps %zu MB; --history SIZE changes that", a->most_history / 1000000);
    }
    if (app_is_live(a))
        draw_live(u, &area);
    if (a->job && !app_is_live(a) && !a->notice.text[0]) {
        draw_progress(u, area);
    } else if (a->notice.text[0] && !explained) {
        draw_message(u, area, a->notice_is_bad ? BAD : INK, "", a->notice.text);
    } else if (a->stale.text[0]) {
        draw_message(u, area, BAD,
                     explained ? "Not reloaded" : "Not reloaded: ", explained ? "" : a->stale.text);
    } else if (here) {
        draw_text(c, area, SANS, LEFT, finding_colour(u->a, here), here->message);
        if (hovers(u, area))
            set_finding_tip(u, here);
    } else {
        draw_text(c, area, SANS, LEFT, FAINT_INK,
                  a->chip == PSIM_NO_CHIP
                      ? "No chip: --chip auto finds a display. Press ? for the keys."
                  : a->shot.has_ram
                      ? "Click a pixel to go to the byte that wrote it. Press ? for the keys."
                      : "Press ? for the keys.");
    }
}
