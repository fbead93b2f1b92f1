/* Where the panes go. An arrangement is a series of cuts; the user can drag each, and one falls
 * away when all the panes on a side of it are hidden. */
#include "viewer/ui/ui.h"

enum {
    LEAST_SIDE = 60,
    WIDE_ENOUGH = 1100,   /* for three panes side by side */
    TALL_ENOUGH = 440,    /* for all of them */
    TWO_TEXTS_WIDE = 840, /* for the source beside the diagnostics */
    DIVIDERS_EACH = MOST_DIVIDERS / 4,
    TEXT_PANES = SOURCE_PANE | FINDINGS_PANE,
    TRACE_PANES = WAVES_PANE | PADS_PANE,
    PICTURE_PANES = GLASS_PANE | RAM_PANE,
    ESSENTIAL_PANES = GLASS_PANE | WAVES_PANE | FINDINGS_PANE | PADS_PANE
};

typedef enum { OFF_LEFT, OFF_TOP } side;

static int share(int whole, double part) {
    return (int)(whole * part);
}

static void offer_divider(ui *u, box gap, side from, int number) {
    const bool hovered = hovers(u, gap);
    if (hovered && u->pressed == SDL_BUTTON_LEFT)
        u->grab = GRAB_DIVIDER + number;
    if (hovered || u->grab == GRAB_DIVIDER + number)
        fill(&u->c, from == OFF_LEFT ? inset(gap, gap.w / 3, 0) : inset(gap, 0, gap.h / 3), ACCENT);
}

/* Cuts the room for the panes `first` off `area`, which is left for the panes `rest`. */
static box divide(ui *u, box *area, side from, int size, unsigned first, unsigned rest) {
    box (*const cut)(box *, int) = from == OFF_LEFT ? cut_left : cut_top;
    const int whole = from == OFF_LEFT ? area->w : area->h, gap = px(&u->c, GAP);
    const int number = u->divider++;
    pane_choices *panes = &u->a->panes;
    if (!(panes->shown & first) || !(panes->shown & rest))
        return cut(area, panes->shown & first ? whole : 0);
    double *dragged = &panes->shares[number];
    if (u->grab == GRAB_DIVIDER + number) {
        const int at = from == OFF_LEFT ? u->mouse.x - area->x : u->mouse.y - area->y;
        *dragged = SDL_max(at - gap / 2, 1) / (double)SDL_max(whole, 1);
    }
    const int least = SDL_min(px(&u->c, LEAST_SIDE), whole / 3);
    if (*dragged > 0)
        size = SDL_clamp(share(whole, *dragged), least, whole - least);
    const box taken = cut(area, size);
    offer_divider(u, cut(area, gap), from, number);
    return taken;
}

static const struct {
    unsigned pane;
    const char *name;
    void (*draw)(ui *u, box area);
} kinds[] = {{GLASS_PANE, "Panel", draw_glass},
             {RAM_PANE, "RAM", draw_ram},
             {REGISTERS_PANE, "Registers", draw_registers},
             {WAVES_PANE, "Waves", draw_waves},
             {SOURCE_PANE, "Source", draw_source},
             {FINDINGS_PANE, "Diagnostics", draw_findings},
             {PADS_PANE, "Pads", draw_pixel}};

static void place(ui *u, unsigned pane, box area) {
    if (!(u->a->panes.shown & pane) || area.w <= 0 || area.h <= 0)
        return;
    u->pane = pane;
    SDL_RenderSetClipRect(u->c.renderer, &area);
    kinds[__builtin_ctz(pane)].draw(u, area);
    SDL_RenderSetClipRect(u->c.renderer, NULL);
}

static void place_texts(ui *u, box area) {
    if (area.w >= px(&u->c, TWO_TEXTS_WIDE) && u->a->past->found.list.count > 0) {
        place(u, SOURCE_PANE, divide(u, &area, OFF_LEFT, area.w / 2, SOURCE_PANE, FINDINGS_PANE));
        place(u, FINDINGS_PANE, area);
        return;
    }
    const int below = findings_pane_height(u, area.w, share(area.h, 0.52)) + px(&u->c, GAP);
    place(u, SOURCE_PANE, divide(u, &area, OFF_TOP, area.h - below, SOURCE_PANE, FINDINGS_PANE));
    place(u, FINDINGS_PANE, area);
}

static void place_traces(ui *u, box area) {
    place(u, PADS_PANE, divide(u, &area, OFF_LEFT, share(area.w, 0.42), PADS_PANE, WAVES_PANE));
    place(u, WAVES_PANE, area);
}

/* What the panel can use of `most` in a pane of this width, or the RAM beside it. */
static int pictures_height(const ui *u, int width, int most) {
    int size = 1, ram_size = 1;
    while (glass_pane_size(u, size + 1).x <= width)
        size++;
    while (ram_size < size && ram_pane_size(u, ram_size + 1).y <= most)
        ram_size++;
    return SDL_min(SDL_max(glass_pane_size(u, size).y, ram_pane_size(u, ram_size).y), most);
}

/* Pictures and registers above; waveforms and text below. */
static void arrange_wide(ui *u, box area) {
    const int width = area.w;
    const int most = SDL_min(share(area.h, 0.6), share(width, 0.32));
    box top = divide(u, &area, OFF_TOP, pictures_height(u, share(width, 0.425), most),
                     PICTURE_PANES | REGISTERS_PANE, TRACE_PANES | TEXT_PANES);
    place(u, GLASS_PANE,
          divide(u, &top, OFF_LEFT, share(width, 0.425), GLASS_PANE, RAM_PANE | REGISTERS_PANE));
    const int ram = ram_pane_width(u, top.h, top.w - px(&u->c, 290));
    place(u, RAM_PANE, divide(u, &top, OFF_LEFT, ram, RAM_PANE, REGISTERS_PANE));
    place(u, REGISTERS_PANE, top);
    const int traces = share(width, u->a->has_pixel ? 0.695 : 0.62);
    place_traces(u, divide(u, &area, OFF_LEFT, traces, TRACE_PANES, TEXT_PANES));
    place_texts(u, area);
}

/* The text takes the place of the RAM, and the waveforms the whole width. */
static void arrange_without_ram(ui *u, box area) {
    const int width = area.w;
    const int below = waves_pane_height(u, share(area.h, 0.54)) + px(&u->c, GAP);
    box top = divide(u, &area, OFF_TOP, area.h - below, GLASS_PANE | TEXT_PANES | REGISTERS_PANE,
                     TRACE_PANES);
    place(u, GLASS_PANE,
          divide(u, &top, OFF_LEFT, share(width, 0.36), GLASS_PANE, TEXT_PANES | REGISTERS_PANE));
    place_texts(u, divide(u, &top, OFF_LEFT, top.w - px(&u->c, 310), TEXT_PANES, REGISTERS_PANE));
    place(u, REGISTERS_PANE, top);
    place_traces(u, area);
}

/* The width of the panel's pane and the height of the row, when the panel and the RAM stand side by
 * side within `room`: the sharing that makes their pixels largest, the panel's above all, but
 * not over 2.5 times the RAM's. */
static SDL_Point fit_pictures(const ui *u, SDL_Point room) {
    SDL_Point best = {room.x / 2, room.y};
    int best_score = 0;
    for (int size = 1; glass_pane_size(u, size).y <= room.y; size++) {
        for (int ram_size = 1; ram_size <= size; ram_size++) {
            const SDL_Point glass = glass_pane_size(u, size), ram = ram_pane_size(u, ram_size);
            const int spare = room.x - glass.x - ram.x, score = size * size * size * ram_size;
            if (spare >= 0 && ram.y <= room.y && 5 * ram_size >= 2 * size && score > best_score) {
                best = (SDL_Point){glass.x + spare / 2, SDL_max(glass.y, ram.y)};
                best_score = score;
            }
        }
    }
    best.y = SDL_min(best.y + px(&u->c, ROW_HEIGHT), room.y); /* for a long caption */
    return best;
}

/* Three rows: pictures, waveforms, and text. The registers stand beside the text, or in place of a
 * RAM. */
static void arrange_tall(ui *u, box area) {
    const pane_choices *panes = &u->a->panes;
    const unsigned beside =
        (panes->offered & PICTURE_PANES) == GLASS_PANE ? REGISTERS_PANE : RAM_PANE;
    const unsigned below = REGISTERS_PANE & ~beside;
    const int width = area.w;
    const SDL_Point fit =
        panes->offered & RAM_PANE
            ? fit_pictures(u, (SDL_Point){width - px(&u->c, GAP), share(area.h, 0.47)})
            : (SDL_Point){width / 2, SDL_min(share(area.h, 0.36), px(&u->c, 280))};
    box row =
        divide(u, &area, OFF_TOP, fit.y, GLASS_PANE | beside, TRACE_PANES | TEXT_PANES | below);
    place(u, GLASS_PANE, divide(u, &row, OFF_LEFT, fit.x, GLASS_PANE, beside));
    place(u, beside, row);
    const int traces = waves_pane_height(u, SDL_min(share(area.h, 0.48), px(&u->c, 340)));
    place_traces(u, divide(u, &area, OFF_TOP, traces, TRACE_PANES, TEXT_PANES | below));
    place_texts(u, divide(u, &area, OFF_LEFT, share(width, 0.58), TEXT_PANES, below));
    place(u, below, area);
}

/* Two columns: the chip, and the traffic. */
static void arrange_low(ui *u, box area) {
    box left = divide(u, &area, OFF_LEFT, share(area.w, 0.44), PICTURE_PANES | REGISTERS_PANE,
                      TRACE_PANES | TEXT_PANES);
    place(u, GLASS_PANE,
          divide(u, &left, OFF_TOP, left.h / 2, GLASS_PANE, RAM_PANE | REGISTERS_PANE));
    place(u, RAM_PANE, divide(u, &left, OFF_TOP, left.h / 2, RAM_PANE, REGISTERS_PANE));
    place(u, REGISTERS_PANE, left);
    const int most = share(area.h, 0.42);
    const int texts =
        u->a->panes.shown & SOURCE_PANE ? most : findings_pane_height(u, area.w, most);
    place_traces(
        u, divide(u, &area, OFF_TOP, area.h - texts - px(&u->c, GAP), TRACE_PANES, TEXT_PANES));
    place_texts(u, area);
}

static unsigned offered_panes(const app *a) {
    const unsigned always = WAVES_PANE | TEXT_PANES;
    if (a->chip == PSIM_NO_CHIP)
        return always;
    unsigned glass = 0;
    for (int i = 0; i < a->past->outline.chip_count; i++)
        glass |= a->past->outline.chips[i].part->glass ? GLASS_PANE : 0U;
    return always | glass | REGISTERS_PANE | (app_part(a)->ram ? RAM_PANE : 0U) |
           (a->has_pixel ? PADS_PANE : 0U);
}

void draw_panes(ui *u, box area) {
    static void (*const arrangements[])(ui *, box) = {arrange_low, arrange_tall, arrange_wide,
                                                      arrange_without_ram};
    pane_choices *panes = &u->a->panes;
    const bool low = area.h < px(&u->c, TALL_ENOUGH);
    const bool tall = area.w < px(&u->c, WIDE_ENOUGH) || area.h > share(area.w, 0.75);
    panes->offered = offered_panes(u->a);
    panes->shown = panes->offered & ~panes->hidden;
    if (low)
        panes->shown &= ESSENTIAL_PANES | panes->wanted;
    const int chosen = low ? 0 : tall ? 1 : panes->offered & RAM_PANE ? 2 : 3;
    u->divider = chosen * DIVIDERS_EACH;
    arrangements[chosen](u, area);
}

void draw_hidden_panes(ui *u, box *bar) {
    for (size_t i = PSIM_COUNT(kinds); i-- > 0;)
        if (u->a->panes.offered & ~u->a->panes.shown & kinds[i].pane)
            header_button(u, bar,
                          (button){kinds[i].name, "Show this pane", toggle_pane, kinds[i].pane});
}
