/* The source, or for a capture its bytes; and the findings. */
#include "viewer/ui/traces.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGE_ROWS = 8 };

typedef struct {
    box area;
    int next, end;
} rows;

/* One of the rows may be `extra` rows higher. */
static rows open_rows(ui *u, box area, int list, size_t count, long focus, int extra) {
    area = inset(area, 0, px(&u->c, 2));
    const int shown = area.h / px(&u->c, ROW_HEIGHT) - extra, total = (int)count;
    const int first = scroll_list(u, &area, list, total, shown, (int)focus);
    return (rows){area, first, SDL_min(first + shown, total)};
}

/* Draws the next row's background and returns the room for its text. */
static box take_row(ui *u, rows *list, int height, bool current, command *run, int64_t argument) {
    canvas *c = &u->c;
    const box row = cut_top(&list->area, height * px(c, ROW_HEIGHT));
    if (current) {
        fill(c, row, SELECTED);
        fill(c, (box){row.x, row.y, px(c, 2), row.h}, ACCENT);
    }
    if (offers(u, row, run, argument))
        fill(c, row, faded(INK, 0.06));
    return inset(row, px(c, PADDING + 2), 0);
}

/* ---- Source ---- */

static colour line_number_colour(const app *a, const char *path, unsigned line) {
    colour paint = FAINT_INK;
    for (size_t i = 0; i < a->past->found.list.count && paint != BAD; i++) {
        const finding *found = &a->past->found.list.items[i];
        if (found->line == line && finding_colour(a, found) != DIM_INK &&
            strcmp(found->file, path) == 0)
            paint = finding_colour(a, found);
    }
    return paint;
}

static void draw_statement(ui *u, box row, const char *text) {
    canvas *c = &u->c;
    const int length = (int)strcspn(text, "#");
    const bool too_long = text_width(c, MONO, text) > row.w;
    if (too_long && hovers(u, row))
        set_tip(u, "%s", text);
    cut_left(&row, draw_format(c, row, MONO, LEFT, INK, "%.*s", length, text));
    if (row.w > px(c, 24))
        draw_text(c, row, MONO, LEFT, FAINT_INK, text + length);
}

static void draw_listing(ui *u, box area, const document_file *file) {
    canvas *c = &u->c;
    char widest[24];
    snprintf(widest, sizeof widest, "%zu", file->lines.count);
    rows list = open_rows(u, area, LIST_SOURCE, file->lines.count, (long)u->a->line - 1, 0);
    for (; list.next < list.end; list.next++) {
        const unsigned line = (unsigned)list.next + 1;
        box row = take_row(u, &list, 1, line == u->a->line, go_to_line, line);
        draw_format(c, cut_left(&row, text_width(c, MONO, widest) + px(c, 2)), MONO, RIGHT,
                    line_number_colour(u->a, file->path, line), "%u", line);
        cut_left(&row, px(c, 10));
        draw_statement(u, row, file->lines.items[list.next]);
    }
}

static colour meaning_colour(const bus_byte *byte) {
    return byte->refused ? BAD : byte->address ? ACCENT : byte->read ? TRACE : INK;
}

static void draw_byte(ui *u, box row, const bus_byte *byte, psim_time latest) {
    canvas *c = &u->c;
    const unsigned buses = u->a->past->buses;
    const int gap = px(c, 12);
    if (hovers(u, row))
        set_tip(u, "%s", byte_meaning(byte).text);
    const int width = text_width(c, MONO, show_time_to(latest, latest, PSIM_NS(100)).text);
    draw_text(c, cut_left(&row, width), MONO, RIGHT, DIM_INK,
              show_time_to(byte->when.t, latest, PSIM_NS(100)).text);
    cut_left(&row, gap);
    if (buses & (buses - 1))
        draw_text(c, cut_left(&row, px(c, 70)), MONO, LEFT, DIM_INK, psim_bus_names[byte->bus]);
    cut_left(&row, draw_format(c, row, MONO, LEFT, INK, "0x%02X", byte->value) + gap);
    draw_text(c, row, SANS, LEFT, meaning_colour(byte), fitting_meaning(c, SANS, byte, row.w).text);
}

static void draw_bytes(ui *u, box area) {
    const decoder *nearby = &u->a->nearby;
    const long current = app_current_byte(u->a);
    if (nearby->list.count == 0)
        draw_text(&u->c, area, SANS, CENTRE, FAINT_INK, "No bytes near the cursor");
    rows list = open_rows(u, area, LIST_SOURCE, nearby->list.count, current, 0);
    for (; list.next < list.end; list.next++)
        draw_byte(u, take_row(u, &list, 1, list.next == current, go_to_byte, list.next),
                  &nearby->list.items[list.next],
                  nearby->list.items[nearby->list.count - 1].when.t);
}

void draw_source(ui *u, box area) {
    canvas *c = &u->c;
    const app *a = u->a;
    const document_file *file = document_listing(&a->doc, a->file);
    box header = draw_pane(u, &area, file ? "Source" : "Bytes");
    cut_right(&header, px(c, 6));
    if (a->line)
        cut_right(&header,
                  draw_format(c, header, SANS, RIGHT, DIM_INK, "line %u", (unsigned)a->line) +
                      px(c, 12));
    const char *path = a->line || file ? a->past->reel.files.items[a->file] : a->doc.path;
    draw_text(c, header, SANS, LEFT, DIM_INK, base_name(path));
    if (hovers(u, header))
        set_tip(u, "%s", path);
    if (file)
        draw_listing(u, area, file);
    else
        draw_bytes(u, area);
}

/* ---- Findings ---- */

static void draw_count(canvas *c, box *header, size_t count, colour paint, const char *one,
                       const char *many) {
    if (count)
        cut_left(header, px(c, 10) + draw_format(c, *header, SANS, LEFT, paint, "%zu %s", count,
                                                 count == 1 ? one : many));
}

static void draw_tally(ui *u, box header, const findings *all) {
    canvas *c = &u->c;
    size_t failures = 0, accepted = 0, standing[PSIM_ERROR + 1] = {0};
    for (size_t i = 0; i < all->list.count; i++) {
        if (all->list.items[i].accepted)
            accepted++;
        else if (all->list.items[i].id)
            standing[all->list.items[i].severity]++;
        else
            failures++;
    }
    const bool fails = failures || standing[PSIM_ERROR] || (u->a->strict && standing[PSIM_WARNING]);
    cut_left(&header, px(c, 10) + draw_text(c, header, SANS, LEFT, fails ? BAD : TRACE,
                                            fails ? "FAIL" : "PASS"));
    draw_count(c, &header, failures, BAD, "failure", "failures");
    draw_count(c, &header, standing[PSIM_ERROR], BAD, "error", "errors");
    draw_count(c, &header, standing[PSIM_WARNING], u->a->strict ? BAD : DOUBTFUL, "warning",
               "warnings");
    draw_count(c, &header, standing[PSIM_NOTE], DIM_INK, "note", "notes");
    draw_count(c, &header, accepted, DIM_INK, "accepted", "accepted");
}

/* In one row, or in a higher one with the message below, and the advice if it fits. */
static void draw_finding(ui *u, box area, const finding *found) {
    canvas *c = &u->c;
    const colour ink = found->accepted ? DIM_INK : INK;
    if (hovers(u, area))
        set_finding_tip(u, found);
    box row = cut_top(&area, px(c, ROW_HEIGHT));
    draw_text(c, cut_left(&row, px(c, 64)), SMALL_MONO, LEFT, DIM_INK,
              psim_show(psim_seconds(found->first.t), PSIM_UNIT_SECOND).text);
    if (found->count > 1)
        cut_right(&row, draw_format(c, row, SMALL, RIGHT, DIM_INK, "\u00D7%" PRIu64, found->count) +
                            px(c, 6));
    cut_left(&row, draw_text(c, row, SANS, LEFT, finding_colour(u->a, found),
                             found->id ? found->id : "expectation") +
                       px(c, 8));
    if (area.h == 0) {
        draw_text(c, row, SANS, LEFT, ink, found->message);
        return;
    }
    if (finding_line(u->a, found))
        draw_format(c, row, SANS, LEFT, DIM_INK, "line %u of %s", found->line,
                    base_name(found->file));
    cut_top(&area, draw_paragraph(c, area, SANS, ink, found->message, false).h);
    if (draw_paragraph(c, (box){0, 0, area.w, INT_MAX}, SANS, ink, found->advice, true).h <= area.h)
        draw_paragraph(c, area, SANS, DIM_INK, found->advice, false);
}

/* The rows that a text takes in a pane of this width, with its padding and a scroll bar. */
static int text_rows(canvas *c, int width, const char *text) {
    const box room = {0, 0, width - px(c, 2 * PADDING + 14), MESSAGE_ROWS * px(c, ROW_HEIGHT)};
    return draw_paragraph(c, room, SANS, INK, text, true).h / px(c, ROW_HEIGHT);
}

int findings_pane_height(ui *u, int width, int most) {
    canvas *c = &u->c;
    const findings *all = &u->a->past->found;
    const int chrome = px(c, HEADER_HEIGHT) + 2 * px(c, 2),
              room = (most - chrome) / px(c, ROW_HEIGHT);
    int count = 0, longest = 0, longest_with_advice = 0;
    for (; count < room && (size_t)count < all->list.count; count++) {
        const int message = text_rows(c, width, all->list.items[count].message);
        const int whole = message + text_rows(c, width, all->list.items[count].advice);
        longest = SDL_max(longest, message);
        longest_with_advice = SDL_max(longest_with_advice, whole);
    }
    const int needed =
        count + (count + longest_with_advice <= room ? longest_with_advice : longest);
    return count ? chrome + SDL_min(needed, room) * px(c, ROW_HEIGHT) : px(c, HEADER_HEIGHT);
}

/* The one that the cursor passed last, or before any the first. At the end of the run, the
 * gravest. */
static long finding_to_spell_out(const app *a, size_t passed) {
    const findings *all = &a->past->found;
    const finding *chosen = finding_at(a, all->marks.items[passed ? passed - 1 : 0].when.t);
    const bool picked = (size_t)(chosen - all->list.items) + 1 == a->picked_finding;
    if (moment_before(a->now, a->past->end) || (picked && chosen->first.t == a->now.t))
        return chosen - all->list.items;
    for (size_t i = 0; i < all->list.count; i++)
        if (finding_weight(&all->list.items[i]) > finding_weight(chosen))
            chosen = &all->list.items[i];
    return chosen - all->list.items;
}

void draw_findings(ui *u, box area) {
    canvas *c = &u->c;
    const findings *all = &u->a->past->found;
    draw_tally(u, draw_pane(u, &area, "Diagnostics"), all);
    if (all->marks.count == 0)
        return;
    const size_t passed = findings_marks_before(all, u->a->now, true);
    const long open = finding_to_spell_out(u->a, passed);
    const int room = (area.h - 2 * px(c, 2)) / px(c, ROW_HEIGHT);
    const int message = text_rows(c, area.w, all->list.items[open].message);
    const int whole = message + text_rows(c, area.w, all->list.items[open].advice);
    const bool advises = whole + (int)SDL_min(all->list.count, 4) <= room;
    const int extra = advises ? whole : SDL_min(message, SDL_max(room - 1, 0));
    rows list = open_rows(u, area, LIST_FINDINGS, all->list.count, open, extra);
    for (; (size_t)list.next < all->list.count; list.next++) {
        const int height = list.next == open ? 1 + extra : 1;
        if (height * px(&u->c, ROW_HEIGHT) > list.area.h)
            break;
        const box row =
            take_row(u, &list, height, passed && list.next == open, go_to_finding, list.next);
        draw_finding(u, row, &all->list.items[list.next]);
    }
}
