/* The pane of the diagnostics and failed expectations. */
#include "viewer/ui/ui.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

enum { MESSAGE_ROWS = 8 };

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
        draw_format(c, row, SANS, LEFT, DIM_INK, "%s:%u", base_name(found->file), found->line);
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

static int compare_times(const void *one, const void *other) {
    const finding *a = *(const finding *const *)one, *b = *(const finding *const *)other;
    return a->first.t != b->first.t ? (a->first.t > b->first.t) - (a->first.t < b->first.t)
                                    : (a > b) - (a < b);
}

/* By time, which is not the order in which they were judged. */
static void draw_in_order(ui *u, box area, const finding *open, bool passed, int extra) {
    const findings *all = &u->a->past->found;
    const finding **order = (const finding **)calloc(all->list.count, sizeof(finding *));
    if (!order)
        return;
    long focus = 0;
    for (size_t i = 0; i < all->list.count; i++) {
        order[i] = &all->list.items[i];
        focus += compare_times((const void *)&order[i], (const void *)&open) < 0;
    }
    qsort((void *)order, all->list.count, sizeof(finding *), compare_times);
    text_list list = open_rows(u, area, LIST_FINDINGS, all->list.count, focus, extra);
    for (; (size_t)list.next < all->list.count; list.next++) {
        const finding *found = order[list.next];
        const int height = found == open ? 1 + extra : 1;
        if (height * px(&u->c, ROW_HEIGHT) > list.area.h)
            break;
        draw_finding(u,
                     take_row(u, &list, height, passed && found == open, go_to_finding,
                              found - all->list.items),
                     found);
    }
    free((void *)order);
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
    draw_in_order(u, area, &all->list.items[open], passed > 0, extra);
}
