/* The help, the questions, and the window without a run. */
#include "viewer/ui/ui.h"

#include "viewer/ui/keys.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 374, HELP_ROW = 23, MOST_HELP_ROWS = 64, MARGIN = 24, KEYS_WIDTH = 156 };

static const struct {
    const char *where, *help;
} mouse_lines[] = {{"Click a pixel", "The byte that last wrote it"},
                   {"Right-click a pixel", "Plots of its pads"},
                   {"Click a register", "Its next change"},
                   {"Right-click it", "Its last change"},
                   {"Click a line", "When it has run"},
                   {"Click a diagnostic", "When it was first raised"},
                   {"Drag the timeline", "Move through the run"},
                   {"Drag on waveforms", "Move, from edge to edge"},
                   {"Right-drag on them", "Measure from A to B"},
                   {"Drag A or B", "Move that cursor"},
                   {"Wheel on waveforms", "Zoom; with Shift, pan"},
                   {"Drag their ruler", "Pan"},
                   {"Drag between panes", "Resize them"},
                   {"Drop a file", "Open it"},
                   {"Rest on anything", "The whole text, or a hint"}};

/* Dims the window, and returns the inside of a card under its title. */
static box draw_card(ui *u, box window, int width, int height, const char *title) {
    canvas *c = &u->c;
    const box card = centred(window, SDL_min(px(c, width), window.w - px(c, 16)),
                             SDL_min(px(c, height), window.h - px(c, 16)));
    fill(c, window, faded(BACKDROP, 0.75));
    fill_rounded(c, inset(card, -px(c, 1), -px(c, 1)), HOVERED);
    fill_rounded(c, card, SURFACE);
    if (!hovers(u, card))
        offers(u, window, show_overlay, NO_OVERLAY);
    box inside = inset(card, px(c, MARGIN), px(c, 14));
    box header = cut_top(&inside, px(c, 28));
    header_button(u, &header, (button){"Close", "Close   (Escape)", show_overlay, NO_OVERLAY});
    draw_text(c, header, SANS, LEFT, INK, title);
    return inside;
}

/* A heading, a line of keys, or else a line about the mouse. */
typedef struct {
    const char *heading;
    const key_line *keys;
    size_t mouse;
    int column, place;
} help_row;

static void draw_key_line(canvas *c, box row, const key_line *line) {
    box caps = cut_left(&row, px(c, KEYS_WIDTH));
    for (size_t i = 0; i < PSIM_COUNT(line->keys) && line->keys[i].key; i++) {
        const char *key = line->keys[i].key;
        const box cap = inset(cut_left(&caps, text_width(c, MONO, key) + px(c, 12)), 0, px(c, 2));
        fill_rounded(c, cap, HOVERED);
        draw_text(c, cap, MONO, CENTRE, INK, key);
        cut_left(&caps, px(c, 4));
    }
    draw_text(c, row, SANS, LEFT, DIM_INK, line->help);
}

static void draw_help_row(canvas *c, box row, const help_row *what) {
    if (what->heading) {
        cut_left(&row, draw_text(c, row, SANS, LEFT, ACCENT, what->heading) + px(c, 8));
        fill(c, centred(row, row.w, px(c, 0.5)), RULE);
    } else if (what->keys) {
        draw_key_line(c, row, what->keys);
    } else {
        draw_text(c, cut_left(&row, px(c, KEYS_WIDTH)), SANS, LEFT, INK,
                  mouse_lines[what->mouse].where);
        draw_text(c, row, SANS, LEFT, DIM_INK, mouse_lines[what->mouse].help);
    }
}

static int list_help(help_row rows[MOST_HELP_ROWS]) {
    int count = 0;
    for (const key_line *line = key_lines; line->help; line++) {
        if (line->heading)
            rows[count++] = (help_row){line->heading};
        rows[count++] = (help_row){.keys = line};
    }
    rows[count++] = (help_row){"Mouse"};
    for (size_t i = 0; i < PSIM_COUNT(mouse_lines); i++)
        rows[count++] = (help_row){.mouse = i};
    return count;
}

/* Fills columns of `length` rows without breaking a group, and returns how many that takes. */
static int pack_help(help_row *rows, int count, int length) {
    int column = 0, place = 0;
    for (int i = 0; i < count; i++) {
        int end = i + 1;
        while (end < count && !rows[end].heading)
            end++;
        if (rows[i].heading && place + end - i > length) {
            column++;
            place = 0;
        }
        rows[i].column = column;
        rows[i].place = place++;
    }
    return column + 1;
}

void draw_help(ui *u, box area) {
    canvas *c = &u->c;
    help_row rows[MOST_HELP_ROWS];
    const int count = list_help(rows), pitch = px(c, HELP_ROW);
    const int columns = SDL_clamp(area.w / px(c, HELP_COLUMN + MARGIN), 1, 3);
    int length = count / columns;
    while (pack_help(rows, count, length) > columns)
        length++;
    box inside = draw_card(u, area, columns * (HELP_COLUMN + MARGIN) + MARGIN,
                           length * HELP_ROW + 72, "Keys and mouse. A capital letter steps back.");
    const int shown = SDL_min(inside.h / pitch, length);
    const int first = scroll_list(u, &inside, LIST_OVERLAY, length, shown, 0);
    const int width = (inside.w + px(c, MARGIN)) / columns;
    for (int i = 0; i < count; i++) {
        const int row = rows[i].place - first;
        if (row >= 0 && row < shown)
            draw_help_row(c,
                          (box){inside.x + rows[i].column * width, inside.y + row * pitch,
                                width - px(c, MARGIN), pitch},
                          &rows[i]);
    }
}

static void draw_question(canvas *c, box field, const char *text) {
    fill_rounded(c, inset(field, -px(c, 1), -px(c, 1)), ACCENT);
    fill_rounded(c, field, BACKDROP);
    field = inset(field, px(c, PADDING), px(c, 6));
    while (*text && text_width(c, MONO, text) > field.w - px(c, 2))
        text++;
    cut_left(&field, draw_text(c, field, MONO, LEFT, INK, text));
    fill(c, cut_left(&field, px(c, 1)), INK);
}

static void draw_choices(ui *u, box area) {
    canvas *c = &u->c;
    const psim_strings *choices = &u->a->choices;
    const int pitch = px(c, 20), shown = area.h / pitch, count = (int)choices->count;
    const int first = scroll_list(u, &area, LIST_OVERLAY, count, shown, u->a->choice);
    if (count == 0)
        draw_text(c, area, SANS, CENTRE, FAINT_INK, "No file starts like that");
    for (int i = first; i < count && i < first + shown; i++) {
        const box row = cut_top(&area, pitch);
        const char *name = choices->items[i];
        if (offers(u, row, open_choice, i) || i == u->a->choice)
            fill_rounded(c, row, i == u->a->choice ? SELECTED : HOVERED);
        draw_text(c, inset(row, px(c, PADDING), 0), MONO, LEFT,
                  strchr(name, '/')           ? ACCENT
                  : looks_like_a_source(name) ? INK
                                              : FAINT_INK,
                  name);
    }
}

/* With the names of the chip on show, so that they work as they stand. */
static void draw_conditions(ui *u, box area) {
    const app *a = u->a;
    char text[512] = "12.5ms";
    const psim_probe_info *probe = a->chip == PSIM_NO_CHIP ? NULL : app_part(a)->probes;
    const char *chip = probe ? a->past->outline.chips[a->chip].name : NULL;
    if (probe && probe->name)
        snprintf(text, sizeof text, "12.5ms      %s.%s      %s.%s == 4\n", chip, probe->name, chip,
                 probe->name);
    for (; probe && probe->name; probe++) {
        const size_t used = strlen(text);
        if (strcmp(probe->name, "ram") == 0)
            snprintf(text + used, sizeof text - used, "%s.%s[2][17] != 0      ", chip, probe->name);
        else if (probe->plotted && probe->unit == PSIM_UNIT_VOLT)
            snprintf(text + used, sizeof text - used, "%s.%s > 5.1V      ", chip, probe->name);
    }
    draw_paragraph(&u->c, area, MONO, DIM_INK, text, false);
}

void draw_prompt(ui *u, box area) {
    static const struct {
        const char *title, *forward, *back, *examples;
    } prompts[] = {
        [UNTIL_OVERLAY] = {"Run until a condition turns true, a probe changes, or a time",
                           "Run forward", "Run back"},
        [FIND_OVERLAY] = {"Find bytes in hex, or words of what a byte means", "Find next",
                          "Find previous", "0x21 0xA8        21 ?? 20\nset Y            NACK"},
        [OPEN_OVERLAY] = {"Open a vector or capture. Tab completes; the arrows choose.", "Open"}};
    canvas *c = &u->c;
    const app *a = u->a;
    const bool opens = a->overlay == OPEN_OVERLAY;
    box inside = draw_card(u, area, 560, opens ? 440 : 190, prompts[a->overlay].title);
    cut_top(&inside, px(c, 6));
    draw_question(c, cut_top(&inside, px(c, 28)), a->question);
    cut_top(&inside, px(c, 8));
    box buttons = cut_bottom(&inside, px(c, 32));
    header_button(u, &buttons,
                  (button){prompts[a->overlay].forward, "Enter", answer, FORWARD, .on = true});
    if (opens) {
        draw_choices(u, inside);
        return;
    }
    header_button(u, &buttons, (button){prompts[a->overlay].back, "Shift+Enter", answer, BACK});
    if (a->objection.text[0])
        draw_paragraph(c, inside, SANS, BAD, a->objection.text, false);
    else if (a->overlay == UNTIL_OVERLAY)
        draw_conditions(u, inside);
    else
        draw_paragraph(c, inside, MONO, DIM_INK, prompts[a->overlay].examples, false);
}

void draw_welcome(ui *u, box area) {
    canvas *c = &u->c;
    const app *a = u->a;
    fill_rounded(c, area, SURFACE);
    box middle = centred(area, px(c, 520), px(c, 150));
    draw_text(c, cut_top(&middle, px(c, 40)), LARGE_MONO, CENTRE, INK, "panelsim");
    if (a->job) {
        draw_progress(u, cut_top(&middle, px(c, 32)));
        return;
    }
    draw_text(c, cut_top(&middle, px(c, 32)), SANS, CENTRE, DIM_INK,
              "Drop a vector or a capture here, or press Ctrl+O.");
    const box text = draw_paragraph(c, middle, SANS, INK, a->notice.text, true);
    cut_left(&middle, (middle.w - text.w) / 2);
    draw_paragraph(c, middle, SANS, a->notice_is_bad ? BAD : INK, a->notice.text, false);
}
