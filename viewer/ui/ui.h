/* The widgets and the panes. One pass both draws the window and finds what the mouse asks for; a
 * command waits until the pass is over. */
#ifndef PANELSIM_VIEWER_UI_H
#define PANELSIM_VIEWER_UI_H

#include "viewer/app.h"
#include "viewer/ui/canvas.h"

typedef enum {
    GRAB_NONE,
    GRAB_TIMELINE,
    GRAB_CURSOR,
    GRAB_PAN,
    GRAB_MARKER,                            /* plus MARKER_A or MARKER_B */
    GRAB_SCROLLBAR = GRAB_MARKER + MARKERS, /* plus a list */
    GRAB_DIVIDER = GRAB_SCROLLBAR + LISTS   /* plus its number */
} grab_kind;

enum { NO_CELL = -1 };

typedef struct {
    canvas c;
    app *a;

    /* From the window. */
    SDL_Point mouse; /* far outside if there is none */
    int pressed;     /* the SDL button that has just gone down, or 0 */
    int wheel, wheel_across;
    bool shift, hide_tip;
    int grab; /* a grab_kind, until the button comes up */
    double grabbed_time;

    /* From the pass. */
    bool covered; /* an overlay has the mouse */
    command *asked;
    int64_t argument;
    char tip[2048];
    int hovered_cell;
    int list_heights[LISTS];
    unsigned pane; /* the one being drawn */
    int divider;   /* the number of the next */
} ui;

/* Draws the whole window. */
void ui_draw(ui *u);

/* ---- Widgets ---- */

bool hovers(const ui *u, box area);
/* The same, and a press of the left button asks for the command. */
bool offers(ui *u, box area, command *run, int64_t argument);
void set_tip(ui *u, const char *format, ...) PSIM_PRINTF(2, 3);

typedef enum { NO_ICON, ICON_BACK, ICON_FORWARD, ICON_START, ICON_END, ICON_PAUSE } icon_kind;

typedef struct {
    const char *label; /* or NULL, for the icon */
    const char *tip;   /* its key is added */
    command *run;
    int64_t argument;
    icon_kind icon;
    bool on;
} button;

void draw_button(ui *u, box area, button face);
/* A button as wide as its label, off the right end of a pane's header, if it fits. */
void header_button(ui *u, box *header, button face);

/* Draws a pane and its title. `area` becomes its body; returns what is left of the header. */
box draw_pane(ui *u, box *area, const char *title);

/* If `area` is smaller than this, it says so instead. */
bool has_room(ui *u, box area, int width, int height);

/* A list of `total` rows of which `shown` fit: takes the wheel over `area`, and if the list is too
 * long, takes a scroll bar off it. Returns the first row; `focus` is the one to follow. */
int scroll_list(ui *u, box *area, int list, int total, int shown, int focus);

typedef struct {
    box area;
    int next, end;
} text_list;

/* Such a list of lines of text, of which one may be `extra` lines higher. It follows `focus` again
 * when its height changes. */
text_list open_rows(ui *u, box area, int list, size_t count, long focus, int extra);
/* Draws the next row's background and returns the room for its text. */
box take_row(ui *u, text_list *list, int height, bool current, command *run, int64_t argument);

psim_shown capitals(const char *name);
/* "RES"; the supply is no pin of the datasheet's, and stays "power". */
psim_shown pin_label(const psim_part *part, int pin);
/* In the unit that suits `largest`, with as many decimals as `pitch` needs. */
psim_shown show_time_to(psim_time t, psim_time largest, psim_time pitch);

/* Higher for a graver one. */
int finding_weight(const finding *found);
/* Of the chip on show, from 0 (clear) to 255. */
colour glass_colour(const ui *u, uint8_t darkness);
/* `area` shows this RAM cell. Its tip starts with `lead`. */
void offer_cell(ui *u, box area, int row, int column, const char *lead);

/* With --strict, a warning looks like an error. */
colour finding_colour(const app *a, const finding *found);
/* Of those raised at just that time, the one that was clicked, or else the gravest; or NULL. */
const finding *finding_at(const app *a, psim_time t);
/* Its line, or 0: a line of a capture is only where the samples begin. */
unsigned finding_line(const app *a, const finding *found);
/* All that there is to say about it, in several lines. */
void set_finding_tip(ui *u, const finding *found);

/* Round times from `from` to `to`, with their lines carried on through `grid`. */
void draw_ruler(ui *u, box area, psim_time from, psim_time to, box grid);

/* ---- Panes ---- */

enum { HEADER_HEIGHT = 26, PADDING = 8, GAP = 6 }; /* in the design's units */

/* Takes one row off the top of `area`, or in a narrow window two. */
void draw_toolbar(ui *u, box *area);
void draw_timeline(ui *u, box area);
/* Takes its room off the bottom of `area`; false if it needs none. */
bool draw_trouble(ui *u, box *area);
/* `explained` is what draw_trouble() returned. */
void draw_status(ui *u, box area, bool explained);
/* Arranges those that show. */
void draw_panes(ui *u, box area);
/* Buttons that bring back those that do not, off the right end of `bar`. */
void draw_hidden_panes(ui *u, box *bar);
/* What the panes need to show each pixel at this size. */
SDL_Point glass_pane_size(const ui *u, int size);
SDL_Point ram_pane_size(const ui *u, int size);
void draw_glass(ui *u, box area);
/* The width that the pane needs to use a height, within a limit. */
int ram_pane_width(const ui *u, int height, int most);
void draw_ram(ui *u, box area);
void draw_registers(ui *u, box area);
/* The height that the pane can use, within a limit. */
int waves_pane_height(const ui *u, int most);
void draw_waves(ui *u, box area);
void draw_pixel(ui *u, box area);
void draw_source(ui *u, box area);
/* The height that the pane can use at a width, within a limit. */
int findings_pane_height(ui *u, int width, int most);
void draw_findings(ui *u, box area);
void draw_help(ui *u, box area);
void draw_prompt(ui *u, box area);
/* In place of the panes, while there is no run to show. */
void draw_welcome(ui *u, box area);
/* Of the program that runs in the window, off both ends of the status bar. */
void draw_live(ui *u, box *area);
/* Gives a key event to the program's buttons. False if it is none of theirs. */
bool buttons_handle(app *a, const SDL_Event *event);
/* Of the loading, which there must be. */
void draw_progress(ui *u, box area);

#endif
