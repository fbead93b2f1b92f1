#include "viewer/ui/ui.h"

#include "viewer/ui/keys.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool hovers(const ui *u, box area) {
    return !u->covered && u->grab == GRAB_NONE && SDL_PointInRect(&u->mouse, &area);
}

bool offers(ui *u, box area, command *run, int64_t argument) {
    if (!hovers(u, area))
        return false;
    if (u->pressed == SDL_BUTTON_LEFT) {
        u->asked = run;
        u->argument = argument;
    }
    return true;
}

void set_tip(ui *u, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(u->tip, sizeof u->tip, format, arguments);
    va_end(arguments);
}

static void draw_icon(canvas *c, box area, icon_kind icon, colour paint) {
    const int bar = px(c, 2), size = area.w > px(c, 24) ? px(c, 11) : px(c, 9);
    box shape =
        centred(area, icon == ICON_BACK || icon == ICON_FORWARD ? size * 3 / 4 : size, size);
    if (icon == ICON_PAUSE) {
        fill(c, cut_left(&shape, 2 * bar), paint);
        fill(c, cut_right(&shape, 2 * bar), paint);
        return;
    }
    if (icon == ICON_START)
        fill(c, cut_left(&shape, bar), paint);
    if (icon == ICON_END)
        fill(c, cut_right(&shape, bar), paint);
    triangle(c, shape, icon == ICON_BACK || icon == ICON_START ? LEFT : RIGHT, paint);
}

void draw_button(ui *u, box area, button face) {
    const bool hovered = offers(u, area, face.run, face.argument);
    fill_rounded(&u->c, area, face.on ? SELECTED : hovered ? HOVERED : RAISED);
    if (face.label)
        draw_text(&u->c, inset(area, px(&u->c, 4), 0), SANS, CENTRE, INK, face.label);
    else
        draw_icon(&u->c, area, face.icon, INK);
    const char *key = key_for(face.run, face.argument);
    if (hovered && key)
        set_tip(u, "%s   (%s)", face.tip, key);
    else if (hovered && face.tip)
        set_tip(u, "%s", face.tip);
}

void header_button(ui *u, box *header, button face) {
    const canvas *c = &u->c;
    const int width = SDL_clamp(text_width(c, SANS, face.label) + px(c, 14), px(c, 22), px(c, 110));
    if (width > header->w)
        return;
    draw_button(u, inset(cut_right(header, width), 0, px(c, 4)), face);
    cut_right(header, px(c, 3));
}

box draw_pane(ui *u, box *area, const char *title) {
    canvas *c = &u->c;
    fill_rounded(c, *area, SURFACE);
    box header = cut_top(area, px(c, HEADER_HEIGHT));
    fill(c, (box){header.x, header.y + header.h - px(c, 0.5), header.w, px(c, 0.5)}, RULE);
    cut_left(&header, px(c, PADDING + 2));
    cut_right(&header, px(c, 0.5 * (double)PADDING));
    const box cross = inset(cut_right(&header, px(c, 18)), 0, px(c, 4));
    const bool hovered = u->pane == PADS_PANE ? offers(u, cross, choose_pixel, NO_PIXEL)
                                              : offers(u, cross, toggle_pane, u->pane);
    if (hovered) {
        fill_rounded(c, cross, HOVERED);
        set_tip(u, "Hide this pane");
    }
    draw_text(c, cross, SANS, CENTRE, hovered ? INK : FAINT_INK, "\u00D7");
    cut_right(&header, px(c, 2));
    cut_left(&header, draw_text(c, header, SANS, LEFT, INK, title) + px(c, 10));
    return header;
}

bool has_room(ui *u, box area, int width, int height) {
    const bool enough = area.w >= width && area.h >= height;
    if (!enough)
        draw_text(&u->c, area, SMALL, CENTRE, FAINT_INK, "Too small to show");
    return enough;
}

int scroll_list(ui *u, box *area, int list, int total, int shown, int focus) {
    canvas *c = &u->c;
    int *first = &u->a->first_row[list];
    if (*first == FOLLOW_CURSOR)
        *first = focus - (shown - 1) / 2;
    if (hovers(u, *area))
        *first -= u->wheel * SDL_clamp(shown / 3, 1, 3);
    if (total <= shown || area->h <= 0)
        return *first = 0;

    const box track = cut_right(area, px(c, 10));
    if (hovers(u, track) && u->pressed)
        u->grab = GRAB_SCROLLBAR + list;
    if (u->grab == GRAB_SCROLLBAR + list)
        *first = (int)((double)(u->mouse.y - track.y) / track.h * total) - shown / 2;
    *first = SDL_clamp(*first, 0, total - shown);
    box thumb = inset(track, px(c, 3), px(c, 2));
    const int length = SDL_max((int)((double)thumb.h * shown / total), px(c, 12));
    thumb.y += (int)((double)(thumb.h - length) * *first / (total - shown));
    thumb.h = length;
    fill_rounded(c, thumb, hovers(u, track) ? DIM_INK : FAINT_INK);
    return *first;
}

text_list open_rows(ui *u, box area, int list, size_t count, long focus, int extra) {
    area = inset(area, 0, px(&u->c, 2));
    const int shown = area.h / px(&u->c, ROW_HEIGHT) - extra, total = (int)count;
    if (u->list_heights[list] != area.h)
        u->a->first_row[list] = FOLLOW_CURSOR;
    u->list_heights[list] = area.h;
    const int first = scroll_list(u, &area, list, total, shown, (int)focus);
    return (text_list){area, first, SDL_min(first + shown, total)};
}

box take_row(ui *u, text_list *list, int height, bool current, command *run, int64_t argument) {
    canvas *c = &u->c;
    const box row = cut_top(&list->area, height * px(c, ROW_HEIGHT));
    if (current) {
        fill(c, row, SELECTED);
        fill(c, (box){row.x, row.y, px(c, 2), row.h}, ACCENT);
    }
    if (run && offers(u, row, run, argument))
        fill(c, row, faded(INK, 0.06));
    return inset(row, px(c, PADDING + 2), 0);
}

psim_shown capitals(const char *name) {
    psim_shown shown = {""};
    for (size_t i = 0; name[i] && i + 1 < sizeof shown.text; i++)
        shown.text[i] = (char)toupper((unsigned char)name[i]);
    return shown;
}

psim_shown pin_label(const psim_part *part, int pin) {
    return pin == PSIM_PIN_POWER ? (psim_shown){"power"} : capitals(part->pins[pin].name);
}

int finding_weight(const finding *found) {
    return found->accepted ? -1 : (int)found->severity;
}

colour finding_colour(const app *a, const finding *found) {
    if (found->accepted || found->severity == PSIM_NOTE)
        return DIM_INK;
    return found->severity == PSIM_ERROR || a->strict ? BAD : DOUBTFUL;
}

const finding *finding_at(const app *a, psim_time t) {
    const findings *all = &a->past->found;
    const finding *gravest = NULL;
    for (size_t i = findings_marks_before(all, moment_at(t), true);
         i > 0 && all->marks.items[i - 1].when.t == t; i--) {
        const size_t index = all->marks.items[i - 1].finding;
        if (index + 1 == a->picked_finding)
            return &all->list.items[index];
        if (!gravest || finding_weight(&all->list.items[index]) >= finding_weight(gravest))
            gravest = &all->list.items[index];
    }
    return gravest;
}

unsigned finding_line(const app *a, const finding *found) {
    return a->doc.is_capture && strcmp(found->file, a->doc.path) == 0 ? 0 : found->line;
}

void set_finding_tip(ui *u, const finding *found) {
    char place[512] = "", repeats[64] = "";
    if (finding_line(u->a, found))
        snprintf(place, sizeof place, "%s:%u, ", base_name(found->file), found->line);
    if (found->count > 1)
        snprintf(repeats, sizeof repeats, ", %" PRIu64 " times in all", found->count);
    set_tip(u, "%s%s%s%s\n%s\n%sat %s%s%s%s",
            found->id ? psim_severity_name(found->severity) : "failed expectation",
            found->id ? " " : "", found->id ? found->id : "",
            found->accepted ? " (waived or expected)" : "", found->message, place,
            psim_show_time(found->first.t).text, repeats, *found->advice ? "\n" : "",
            found->advice);
}

/* ---- Rulers ---- */

psim_shown show_time_to(psim_time t, psim_time largest, psim_time pitch) {
    static const char *const units[] = {"ns", "us", "ms", "s"};
    psim_time unit = PSIM_NS(1);
    size_t index = 0;
    for (; index + 1 < PSIM_COUNT(units) && largest >= unit * 1000; index++)
        unit *= 1000;
    int decimals = 0;
    for (psim_time digit = unit; pitch % digit != 0; digit /= 10)
        decimals++;
    psim_shown label;
    snprintf(label.text, sizeof label.text, "%.*f %s", decimals, (double)t / (double)unit,
             units[index]);
    return label;
}

void draw_ruler(ui *u, box area, psim_time from, psim_time to, box grid) {
    canvas *c = &u->c;
    if (to <= from || area.w <= 0)
        return;
    const double pixels_per_ps = area.w / (double)(to - from);
    psim_time pitch = 100;
    /* 1, 2, 5, 10... */
    for (int i = 0; pitch < to - from; i++) {
        const int needed = text_width(c, SMALL, show_time_to(to, to, pitch).text) + px(c, 36);
        if ((double)pitch * pixels_per_ps >= needed)
            break;
        pitch = i % 3 == 1 ? pitch / 2 * 5 : pitch * 2;
    }
    for (psim_time t = (from + pitch - 1) / pitch * pitch; t < to; t += pitch) {
        const int x = area.x + (int)((double)(t - from) * pixels_per_ps);
        const psim_shown label = show_time_to(t, to, pitch);
        const box room = {x + px(c, 4), area.y, text_width(c, SMALL, label.text), area.h};
        fill(c, (box){x, area.y + area.h / 4, px(c, 0.5), area.h - area.h / 4}, HOVERED);
        fill(c, (box){x, grid.y, px(c, 0.5), grid.h}, faded(RULE, 0.7));
        if (room.x + room.w <= area.x + area.w)
            draw_text(c, room, SMALL, LEFT, DIM_INK, label.text);
    }
}
