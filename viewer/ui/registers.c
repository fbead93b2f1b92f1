/* Every chip's registers, other probes and pins, from its part's tables. */
#include "viewer/ui/ui.h"

#include <stdio.h>
#include <string.h>

enum { CELL_HEIGHT = 18 };
typedef enum { REGISTERS, PINS, STATE, GROUPS } group_kind;

typedef struct {
    int item; /* a probe's index, or MAX_PROBES plus a pin's */
    char name[PSIM_NAME_SIZE];
} entry;

typedef struct {
    int chip;
    entry entries[MAX_PROBES];
    int count, columns;
} group;

/* Rows are counted on a first pass that draws none. */
typedef struct {
    box area;
    int row, first, shown;
} flow;

static psim_shown show_item(const history_chip *chip, const chip_readings *readings, int item) {
    static const psim_shown levels[] = {{"0"}, {"1"}, {"z"}};
    if (item >= MAX_PROBES)
        return levels[readings->pins[item - MAX_PROBES]];
    psim_shown shown = psim_show(readings->probes[item], chip->part->probes[item].unit);
    if (chip->part->probes[item].is_bits)
        snprintf(shown.text, sizeof shown.text, "0x%02X", (unsigned)readings->probes[item]);
    return shown;
}

static void add_entry(group *items, int item, const char *name) {
    entry *added = &items->entries[items->count++];
    added->item = item;
    snprintf(added->name, sizeof added->name, "%s", name);
}

static font_kind font_of(const psim_part *part, int item) {
    return item >= MAX_PROBES || part->probes[item].symbol ? MONO : SMALL_MONO;
}

static const char *widest_value(const psim_part *part, int item) {
    if (item >= MAX_PROBES)
        return "0";
    const psim_probe_info *probe = &part->probes[item];
    return probe->unit != PSIM_UNIT_INTEGER ? "0.000 mV" : probe->is_bits ? "0x00" : "000";
}

static void collect(const ui *u, group *items, group_kind kind, int width) {
    const psim_part *part = u->a->past->outline.chips[items->chip].part;
    for (int i = 0; kind == PINS && i < PSIM_MAX_PINS && part->pins[i].name; i++)
        add_entry(items, MAX_PROBES + i, pin_label(part, i).text);
    for (int i = 0; kind != PINS && i < MAX_PROBES && part->probes[i].name; i++) {
        const psim_probe_info *probe = &part->probes[i];
        if (probe->rows || (probe->symbol != NULL) != (kind == REGISTERS))
            continue;
        add_entry(items, i, probe->symbol ? probe->symbol : probe->name);
    }
    int widest = 1;
    for (int i = 0; i < items->count; i++) {
        const entry *each = &items->entries[i];
        const int needed =
            text_width(&u->c, SMALL, each->name) + px(&u->c, 17) +
            text_width(&u->c, font_of(part, each->item), widest_value(part, each->item));
        widest = SDL_max(widest, needed);
    }
    items->columns = SDL_max(width / widest, 1);
}

static void draw_entry(ui *u, box cell, int index, const entry *shown) {
    canvas *c = &u->c;
    const app *a = u->a;
    const history_chip *chip = &a->past->outline.chips[index];
    const psim_shown value = show_item(chip, &a->shot.chips[index], shown->item);
    const psim_shown earlier = show_item(chip, &a->earlier.chips[index], shown->item);
    const bool changed = index < a->earlier.chip_count && strcmp(value.text, earlier.text) != 0;
    cell = inset(cell, px(c, 2), px(c, 1));
    fill_rounded(c, cell, changed ? faded(CHANGED, 0.2) : faded(RAISED, 0.7));
    if (offers(u, cell, go_to_change, CHANGE_OF(index, shown->item, FORWARD))) {
        const bool pin = shown->item >= MAX_PROBES;
        const char *help = pin ? NULL : chip->part->probes[shown->item].help;
        fill_rounded(c, cell, faded(INK, 0.08));
        set_tip(u, "%s.%s%s%s%s%s\nClick for its next change, right-click for its last", chip->name,
                pin ? chip->part->pins[shown->item - MAX_PROBES].name
                    : chip->part->probes[shown->item].name,
                help ? ": " : "", help ? help : "", changed ? "\nIt was " : "",
                changed ? earlier.text : "");
        if (u->pressed == SDL_BUTTON_RIGHT) {
            u->asked = go_to_change;
            u->argument = CHANGE_OF(index, shown->item, BACK);
        }
    }
    cell = inset(cell, px(c, 4), 0);
    cut_right(&cell, draw_text(c, cell, font_of(chip->part, shown->item), RIGHT,
                               changed ? CHANGED : INK, value.text) +
                         px(c, 3));
    draw_text(c, cell, SMALL, LEFT, changed ? CHANGED : DIM_INK, shown->name);
}

static bool next_row(const ui *u, flow *rows, box *row) {
    const int index = rows->row++ - rows->first, height = px(&u->c, CELL_HEIGHT);
    *row = (box){rows->area.x, rows->area.y + index * height, rows->area.w, height};
    return index >= 0 && index < rows->shown;
}

static void draw_heading(ui *u, flow *rows, const history_chip *chip, const char *title) {
    canvas *c = &u->c;
    box row;
    if (!next_row(u, rows, &row))
        return;
    row = inset(row, px(c, 5), 0);
    const int width =
        chip ? draw_format(c, row, SANS, LEFT, ACCENT, "%s  %s", chip->part->title, chip->name)
             : draw_text(c, row, SMALL, LEFT, FAINT_INK, title);
    cut_left(&row, width + px(c, 6));
    fill(c, centred(row, row.w, px(c, 0.5)), RULE);
}

static void draw_chip(ui *u, flow *rows, int chip) {
    static const char *const titles[GROUPS] = {"registers", "pins", "state"};
    const history_chip *heading = &u->a->past->outline.chips[chip];
    for (int kind = 0; kind < GROUPS; kind++) {
        group items = {chip};
        collect(u, &items, (group_kind)kind, rows->area.w);
        if (items.count == 0)
            continue;
        draw_heading(u, rows, heading, titles[kind]);
        heading = NULL;
        for (int i = 0; i < items.count; i += items.columns) {
            box row;
            const bool visible = next_row(u, rows, &row);
            for (int k = i; visible && k < items.count && k < i + items.columns; k++)
                draw_entry(u, cut_left(&row, rows->area.w / items.columns), chip,
                           &items.entries[k]);
        }
    }
}

/* The chip whose panel shows comes first. */
static void draw_chips(ui *u, flow *rows) {
    const app *a = u->a;
    if (a->chip < a->shot.chip_count)
        draw_chip(u, rows, a->chip);
    for (int chip = 0; chip < a->shot.chip_count; chip++)
        if (chip != a->chip)
            draw_chip(u, rows, chip);
}

void draw_registers(ui *u, box area) {
    canvas *c = &u->c;
    box header = draw_pane(u, &area, "Registers and pins");
    cut_right(&header, px(c, 6));
    cut_right(&header, draw_text(c, header, SMALL, RIGHT, DIM_INK, "just changed") + px(c, 4));
    fill(c, centred(cut_right(&header, px(c, 8)), px(c, 8), px(c, 8)), CHANGED);

    area = inset(area, 0, px(c, 4));
    flow rows = {area};
    cut_left(&rows.area, px(c, 5));
    cut_right(&rows.area, px(c, 8));
    draw_chips(u, &rows);
    const int shown = area.h / px(c, CELL_HEIGHT);
    rows = (flow){rows.area, 0, scroll_list(u, &area, LIST_REGISTERS, rows.row, shown, 0), shown};
    draw_chips(u, &rows);
}
