/* One pass over the window: the bars, the panes, and what lies over them. */
#include "viewer/ui/ui.h"

enum { TIMELINE_HEIGHT = 44, STATUS_HEIGHT = 24, TIP_WIDTH = 520 };

static void draw_tip(ui *u, box window) {
    canvas *c = &u->c;
    const int margin = px(c, PADDING), distance = px(c, 18);
    const box room = {0, 0, px(c, TIP_WIDTH), window.h / 2 - 3 * distance};
    const box text = draw_paragraph(c, room, SANS, INK, u->tip, true);
    box card = {u->mouse.x + margin, u->mouse.y + distance, text.w + 2 * margin, text.h + margin};
    card.x = SDL_min(card.x, window.w - card.w - margin);
    if (card.y + card.h > window.h)
        card.y = u->mouse.y - distance - card.h;
    fill_rounded(c, inset(card, -px(c, 1), -px(c, 1)), FAINT_INK);
    fill_rounded(c, card, BACKDROP);
    draw_paragraph(c, (box){card.x + margin, card.y + margin / 2, room.w, room.h}, SANS, INK,
                   u->tip, false);
}

void ui_draw(ui *u) {
    canvas *c = &u->c;
    const box window = {0, 0, c->width, c->height};
    u->asked = NULL;
    u->tip[0] = '\0';
    u->hovered_cell = NO_CELL;
    u->covered = u->a->overlay != NO_OVERLAY;
    fill(c, window, BACKDROP);

    box area = inset(window, px(c, GAP), 0);
    draw_toolbar(u, &area);
    const box status = cut_bottom(&area, px(c, STATUS_HEIGHT));
    if (app_is_blank(u->a)) {
        draw_welcome(u, area);
    } else {
        draw_timeline(u, cut_bottom(&area, px(c, TIMELINE_HEIGHT)));
        cut_bottom(&area, px(c, GAP));
        const bool explained = draw_trouble(u, &area);
        draw_panes(u, area);
        draw_status(u, status, explained);
    }

    u->covered = false;
    if (u->a->overlay == HELP_OVERLAY)
        draw_help(u, window);
    else if (u->a->overlay != NO_OVERLAY)
        draw_prompt(u, window);
    if (u->tip[0] && !u->hide_tip)
        draw_tip(u, window);
}
