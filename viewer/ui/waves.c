/* The waveform pane: its ruler, its cursors and what the mouse does in it. */
#include "viewer/ui/traces.h"

#include <math.h>

enum {
    LABEL_WIDTH = 116,
    RULER_HEIGHT = 17,
    FLAG_HEIGHT = 14,
    LOWEST_ROW = 13,
    TALLEST_ROW = 32,
    TALLEST_PLOT = 140,
    SNAP = 5
};

static bool in_view(const wave *span, psim_time t) {
    return t >= span->from && t <= span->to;
}

static int x_of(const wave *span, box area, psim_time t) {
    return area.x + SDL_min((int)wave_position(span, t), area.w - 1);
}

/* ---- The mouse ---- */

/* The time of the nearest edge, if there is one close by. */
static psim_time time_at_mouse(const ui *u, box area) {
    const wave *span = &u->a->span;
    const int x = u->mouse.x - area.x;
    for (int distance = 0; span->exact && distance <= px(&u->c, SNAP); distance++)
        for (int at = x - distance; at <= x + distance; at += SDL_max(2 * distance, 1))
            if (at >= 0 && at < area.w && span->columns[at].changed)
                return span->columns[at].last_edge;
    return SDL_min(wave_time(span, x), u->a->past->end.t);
}

static void start_drag(ui *u, box ruler, box area) {
    app *a = u->a;
    const bool on_ruler = hovers(u, ruler);
    if (!u->pressed || !(on_ruler || hovers(u, area)))
        return;
    if (u->pressed == SDL_BUTTON_RIGHT) {
        a->markers[MARKER_A] = time_at_mouse(u, area);
        u->grab = GRAB_MARKER + MARKER_B;
        return;
    }
    u->grab = on_ruler || u->pressed == SDL_BUTTON_MIDDLE ? GRAB_PAN : GRAB_CURSOR;
    u->grabbed_time = (double)wave_time(&a->span, u->mouse.x - area.x);
    for (int i = 0; i < MARKERS && u->pressed == SDL_BUTTON_LEFT; i++)
        if (in_view(&a->span, a->markers[i]) &&
            abs(x_of(&a->span, area, a->markers[i]) - u->mouse.x) <= px(&u->c, SNAP))
            u->grab = GRAB_MARKER + i;
}

static void follow_mouse(ui *u, box ruler, box area) {
    app *a = u->a;
    const double span = (double)a->view_span, from = (double)a->view_from;
    const double part = (double)(u->mouse.x - area.x) / area.w;
    if (hovers(u, ruler) || hovers(u, area)) {
        const double factor = u->shift ? 1 : pow(1.5, -u->wheel);
        const int across = u->wheel_across - (u->shift ? u->wheel : 0);
        if (u->wheel || across)
            app_set_view(a, from + span * (part * (1 - factor) + across / 8.0), span * factor);
    }
    start_drag(u, ruler, area);
    if (u->grab == GRAB_PAN) {
        app_set_view(a, u->grabbed_time - part * span, span);
    } else if (u->grab == GRAB_CURSOR) {
        u->asked = go_to_time;
        u->argument = (int64_t)time_at_mouse(u, area);
    } else if (u->grab >= GRAB_MARKER && u->grab < GRAB_MARKER + MARKERS) {
        a->markers[u->grab - GRAB_MARKER] = time_at_mouse(u, area);
    }
}

/* ---- Drawing ---- */

static void draw_measure(ui *u, box header) {
    const psim_time a = u->a->markers[MARKER_A], b = u->a->markers[MARKER_B];
    canvas *c = &u->c;
    if (a != PSIM_NEVER && b != PSIM_NEVER) {
        const psim_time length = a < b ? b - a : a - b;
        cut_left(&header, px(c, 12) + draw_format(c, header, SANS, LEFT, MARKER, "A to B: %s",
                                                  psim_show_time(length).text));
        if (length)
            draw_text(c, header, SANS, LEFT, DIM_INK,
                      psim_show(1 / psim_seconds(length), PSIM_UNIT_HERTZ).text);
    } else if (a != PSIM_NEVER || b != PSIM_NEVER) {
        draw_format(c, header, SANS, LEFT, MARKER, "%s at %s", a < b ? "A" : "B",
                    psim_show_time(SDL_min(a, b)).text);
    }
}

static void draw_header(ui *u, box header) {
    const app *a = u->a;
    canvas *c = &u->c;
    header_button(u, &header, (button){"Fit", "Show the whole run", zoom, 0});
    header_button(u, &header, (button){"+", "Zoom in", zoom, 1});
    header_button(u, &header, (button){"\u2212", "Zoom out", zoom, -1});
    cut_right(&header, px(c, PADDING));
    header_button(u, &header,
                  (button){"Clear", "Remove cursors A and B   (Escape)", clear_markers});
    header_button(u, &header,
                  (button){"B", "Put cursor B at the present time", set_marker, MARKER_B,
                           .on = a->markers[MARKER_B] != PSIM_NEVER});
    header_button(u, &header,
                  (button){"A", "Put cursor A at the present time", set_marker, MARKER_A,
                           .on = a->markers[MARKER_A] != PSIM_NEVER});
    cut_right(&header, px(c, PADDING));

    const long current = app_current_byte(a);
    if (current >= 0 && header.w >= px(c, 100)) {
        const bus_byte *byte = &a->nearby.list.items[current];
        box room = header;
        if (SDL_min(a->markers[MARKER_A], a->markers[MARKER_B]) != PSIM_NEVER)
            room.w /= 2;
        cut_left(&header, px(c, 16) + draw_format(c, room, SANS, LEFT, DIM_INK, "%s 0x%02X: %s",
                                                  a->now.t <= byte->to ? "byte" : "last byte",
                                                  byte->value, byte_meaning(byte).text));
    }
    draw_measure(u, header);
}

static void draw_flag(canvas *c, box strip, int x, const char *name) {
    const int width = px(c, FLAG_HEIGHT);
    const box flag = {SDL_clamp(x - width / 2, strip.x, strip.x + strip.w - width), strip.y, width,
                      strip.h};
    fill_rounded(c, flag, MARKER);
    draw_text(c, flag, SMALL, CENTRE, BACKDROP, name);
}

/* Under the traces, so that they never cross out a byte. */
static void draw_cursors(ui *u, box area, box flags) {
    canvas *c = &u->c;
    const app *a = u->a;
    const wave *span = &a->span;
    const findings *found = &a->past->found;
    int covered = 0;
    for (size_t i = findings_marks_before(found, (moment){span->from, 0}, false);
         i < found->marks.count && found->marks.items[i].when.t <= span->to; i++) {
        const int x = x_of(span, area, found->marks.items[i].when.t);
        const colour ink = finding_colour(u->a, &found->list.items[found->marks.items[i].finding]);
        /* A note may come with every byte, and would hatch the whole pane. */
        if (x >= covered)
            fill(c, (box){x, area.y, px(c, 1), ink == DIM_INK ? px(c, 4) : area.h},
                 faded(ink, 0.5));
        covered = x >= covered ? x + px(c, 6) : covered;
    }
    for (int i = 0; i < MARKERS; i++) {
        if (!in_view(span, a->markers[i]))
            continue;
        fill(c, (box){x_of(span, area, a->markers[i]), area.y, px(c, 1), area.h}, MARKER);
        draw_flag(c, flags, x_of(span, area, a->markers[i]), i == MARKER_A ? "A" : "B");
    }
    if (in_view(span, a->now.t)) {
        const box line = {x_of(span, area, a->now.t), area.y, px(c, 1), area.h};
        fill(c, inset(line, -px(c, 2), 0), faded(ACCENT, 0.3));
        fill(c, line, ACCENT);
    }
}

static void draw_traces(ui *u, box labels, box area) {
    const canvas *c = &u->c;
    trace traces[MAX_TRACES];
    const int count = traces_list(u->a->past, traces), plots = (int)u->a->past->outline.plot_count;
    if (count == 0)
        return;
    /* Plots are twice as high as the other rows if there is room, and get what is left over. */
    const int height = SDL_clamp(area.h / (count + plots), px(c, LOWEST_ROW), px(c, TALLEST_ROW));
    const int spare = plots ? (area.h - height * (count - plots)) / plots : 0;
    const int plot_height = SDL_clamp(spare, height, px(c, TALLEST_PLOT));
    const int shown = area.h / height;
    for (int i = scroll_list(u, &labels, LIST_WAVES, count, shown, 0);
         i < count && area.h >= height; i++) {
        const int taken = traces[i].kind == PLOT_TRACE ? plot_height : height;
        box label = cut_top(&labels, taken);
        cut_right(&label, px(c, count > shown ? 2 : PADDING));
        trace_draw(u, traces[i], label, cut_top(&area, taken));
    }
}

int waves_pane_height(const ui *u, int most) {
    trace traces[MAX_TRACES];
    const int plots = (int)u->a->past->outline.plot_count,
              rows = traces_list(u->a->past, traces) - plots;
    return SDL_min(px(&u->c, HEADER_HEIGHT + RULER_HEIGHT + FLAG_HEIGHT + PADDING +
                                 SDL_max(rows, 3) * TALLEST_ROW + plots * TALLEST_PLOT / 2.0),
                   most);
}

void draw_waves(ui *u, box area) {
    canvas *c = &u->c;
    app *a = u->a;
    const box header = draw_pane(u, &area, "Waveforms");
    area = inset(area, px(c, PADDING + 2), px(c, 3));
    const box flags = cut_bottom(
        &area,
        SDL_min(a->markers[MARKER_A], a->markers[MARKER_B]) != PSIM_NEVER ? px(c, FLAG_HEIGHT) : 0);
    box labels = cut_left(&area, px(c, LABEL_WIDTH));
    const box ruler = cut_top(&area, px(c, RULER_HEIGHT));
    cut_top(&labels, ruler.h);
    if (area.w <= 1 ||
        !wave_fill(&a->span, a->past, a->view_from, a->view_from + a->view_span, (size_t)area.w))
        return;
    follow_mouse(u, ruler, (box){area.x, area.y, area.w, area.h + flags.h});
    draw_header(u, header);
    draw_ruler(u, ruler, a->span.from, a->span.to, area);
    draw_cursors(u, area, (box){area.x, flags.y, area.w, flags.h});
    draw_traces(u, labels, area);
}
