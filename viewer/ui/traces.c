#include "viewer/ui/traces.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

int traces_list(const history *past, trace traces[MAX_TRACES]) {
    int count = 0;
    for (unsigned bus = 0; bus < PSIM_BUS_COUNT; bus++) {
        if (!(past->outline.buses >> bus & 1))
            continue;
        const uint64_t idle = ~past->outline.moved & (PSIM_SOUT | PSIM_RW);
        for (unsigned line = 0; line < PSIM_LINE_COUNT; line++)
            if ((psim_bus_lines[bus] & ~(uint64_t)PSIM_DB & ~idle) >> line & 1)
                traces[count++] = (trace){SIGNAL_TRACE, line};
        if (bus == PSIM_BUS_PARALLEL)
            traces[count++] = (trace){DB_TRACE};
        traces[count++] = (trace){BYTE_TRACE, bus};
        traces[count++] = (trace){MEANING_TRACE, bus};
    }
    for (unsigned signal = PSIM_LINE_COUNT; signal < past->outline.signal_count; signal++)
        if (past->outline.moved >> signal & 1)
            traces[count++] = (trace){SIGNAL_TRACE, signal};
    for (unsigned plot = 0; plot < past->outline.plot_count; plot++)
        traces[count++] = (trace){PLOT_TRACE, plot};
    return count;
}

void trace_draw_label(canvas *c, box label, const char *name, colour paint, const char *value) {
    cut_right(&label, draw_text(c, label, SMALL_MONO, RIGHT, paint, value) + px(c, 4));
    draw_text(c, label, SMALL, LEFT, DIM_INK, name);
}

void trace_draw_if_it_fits(canvas *c, box area, font_kind font, colour paint, const char *text) {
    if (text_width(c, font, text) + px(c, 2) <= area.w)
        draw_text(c, area, font, CENTRE, paint, text);
}

/* ---- Levels ---- */

static psim_level level_of(signal_levels levels, unsigned signal) {
    if (levels.floating >> signal & 1)
        return PSIM_FLOATING;
    return levels.high >> signal & 1 ? PSIM_HIGH : PSIM_LOW;
}

/* The end of the run of columns from `x` in which the signals all move, or all rest. */
static int run_end(const wave *span, int x, uint64_t signals) {
    const bool moving = (span->columns[x].changed & signals) != 0;
    while (x < (int)span->count && ((span->columns[x].changed & signals) != 0) == moving)
        x++;
    return x;
}

/* Edges too close to tell apart make a block. */
static void draw_edges(canvas *c, box run) {
    const int stroke = px(c, 1);
    run.w += stroke - 1;
    fill(c, run, run.w > 2 * stroke ? faded(TRACE, 0.55) : TRACE);
}

typedef struct {
    char text[2 * PSIM_NAME_SIZE];
} label_text;

/* As the datasheets write it; a pin with its chip's name only if there is more than one. */
static label_text signal_label(const history *past, unsigned signal) {
    const psim_lines line = signal < PSIM_LINE_COUNT ? 1U << signal : 0;
    const char *name = line == PSIM_SDC   ? "SD/C"
                       : line == PSIM_PDC ? "PD/C"
                       : line == PSIM_RW  ? "R/W"
                                          : NULL;
    label_text label;
    if (line) {
        snprintf(label.text, sizeof label.text, "%s",
                 name ? name : capitals(psim_line_names[signal]).text);
        return label;
    }
    const int pin = past->outline.signals[signal] - PSIM_LINE_COUNT;
    const history_chip *chip = &past->outline.chips[pin / PSIM_MAX_PINS];
    snprintf(label.text, sizeof label.text, "%s %s",
             pin_label(chip->part, pin % PSIM_MAX_PINS).text,
             past->outline.chip_count > 1 ? chip->name : "");
    return label;
}

static void draw_signal(ui *u, unsigned signal, box label, box area) {
    static const char *const values[] = {"0", "1", "z"};
    canvas *c = &u->c;
    const wave *span = &u->a->span;
    trace_draw_label(c, label, signal_label(u->a->past, signal).text, INK,
                     values[level_of(u->a->levels, signal)]);

    const int stroke = px(c, 1);
    area = inset(area, 0, area.h / 5);
    for (int x = 0, end = 0; x < area.w; x = end) {
        end = run_end(span, x, UINT64_C(1) << signal);
        box run = {area.x + x, area.y, end - x, area.h};
        const psim_level level = level_of(span->columns[x].after, signal);
        if (span->columns[x].changed >> signal & 1) {
            draw_edges(c, run);
        } else if (level == PSIM_FLOATING) {
            fill(c, centred(run, run.w, stroke), FAINT_INK);
        } else if (level == PSIM_HIGH) {
            fill(c, cut_top(&run, stroke), TRACE);
            fill(c, run, faded(TRACE, 0.1));
        } else {
            fill(c, cut_bottom(&run, stroke), TRACE);
        }
    }
}

static psim_shown show_db(signal_levels levels) {
    psim_shown shown;
    snprintf(shown.text, sizeof shown.text, "%02X",
             (unsigned)(levels.high >> PSIM_DB_SHIFT & 0xFF));
    return shown;
}

static void draw_db(ui *u, box label, box area) {
    canvas *c = &u->c;
    const wave *span = &u->a->span;
    trace_draw_label(c, label, "DB7\u2026DB0", INK, show_db(u->a->levels).text);
    area = inset(area, 0, px(c, 1));
    for (int x = 0, end = 0; x < area.w; x = end) {
        end = run_end(span, x, PSIM_DB);
        box run = {area.x + x, area.y, end - x, area.h};
        if (span->columns[x].changed & PSIM_DB) {
            draw_edges(c, run);
            continue;
        }
        fill(c, cut_top(&run, px(c, 1)), TRACE);
        fill(c, cut_bottom(&run, px(c, 1)), TRACE);
        trace_draw_if_it_fits(c, run, SMALL_MONO, TRACE, show_db(span->columns[x].after).text);
    }
}

/* ---- Plots ---- */

static void draw_plot_label(ui *u, unsigned index, box label, double least, double most) {
    canvas *c = &u->c;
    const history *past = u->a->past;
    const history_plot *plot = &past->outline.plots[index];
    const double value = u->a->plot_values[index];
    const psim_shown now = isnan(value) ? (psim_shown){""} : psim_show(value, plot->probe.unit);
    if (hovers(u, label))
        set_tip(u, "%s of %s, plotted from %s to %s", plot->symbol,
                past->outline.chips[plot->probe.chip].name, psim_show(least, plot->probe.unit).text,
                psim_show(most, plot->probe.unit).text);
    const int row = px(c, 13);
    if (label.h >= 3 * row) {
        draw_format(c, cut_top(&label, row), SMALL, RIGHT, FAINT_INK, "%s \u2013",
                    psim_show(most, plot->probe.unit).text);
        draw_format(c, cut_bottom(&label, row), SMALL, RIGHT, FAINT_INK, "%s \u2013",
                    psim_show(least, plot->probe.unit).text);
    }
    trace_draw_label(c, label, plot->symbol, CHANGED, now.text);
}

static void draw_plot(ui *u, unsigned index, box label, box area) {
    canvas *c = &u->c;
    const wave *span = &u->a->span;
    double least = u->a->past->outline.plots[index].least,
           most = u->a->past->outline.plots[index].most;
    for (size_t x = 0; x < span->count; x++) {
        least = fmin(least, span->columns[x].plot[index]);
        most = fmax(most, span->columns[x].plot[index]);
    }
    if (most - least < 1e-4) {
        least = 0;
        most = most > 0 ? most : 1;
    }
    draw_plot_label(u, index, label, least, most);

    const int stroke = px(c, 1);
    area = inset(area, 0, SDL_min(area.h / 6, px(c, 6)));
    for (int x = 0, before = -1; x < area.w; x++) {
        const double value = span->columns[x].plot[index];
        if (isnan(value))
            continue;
        const int y = (int)((most - value) / (most - least) * (area.h - stroke) + 0.5);
        before = before < 0 ? y : before;
        fill(c, (box){area.x + x, area.y + y, 1, area.h - y}, faded(CHANGED, 0.09));
        fill(c,
             (box){area.x + x, area.y + SDL_min(y, before), y == before ? 1 : stroke,
                   abs(y - before) + stroke},
             CHANGED);
        before = y;
    }
}

void trace_draw(ui *u, trace row, box label, box area) {
    switch (row.kind) {
    case SIGNAL_TRACE:
        draw_signal(u, row.index, label, area);
        break;
    case DB_TRACE:
        draw_db(u, label, area);
        break;
    case BYTE_TRACE:
        trace_draw_bytes(u, (psim_bus_kind)row.index, label, area);
        break;
    case MEANING_TRACE:
        trace_draw_meanings(u, (psim_bus_kind)row.index, label, area);
        break;
    case PLOT_TRACE:
        draw_plot(u, row.index, label, area);
        break;
    }
}
