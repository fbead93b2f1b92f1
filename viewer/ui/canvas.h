/* Shapes and text on an SDL renderer. Boxes are in pixels; px() turns the design's units, those of
 * a 1280 x 720 window, into pixels. */
#ifndef PANELSIM_VIEWER_CANVAS_H
#define PANELSIM_VIEWER_CANVAS_H

#include "sim/support/fonts.h"

#include <SDL.h>
#include <SDL_ttf.h>

enum { DESIGN_WIDTH = 1280, DESIGN_HEIGHT = 720, ROW_HEIGHT = 16 };

typedef SDL_Rect box;
typedef uint32_t colour; /* 0xRRGGBB, with the transparency in the top byte */

enum {
    BACKDROP = 0x111419,
    SURFACE = 0x1B1F27,
    RAISED = 0x282E39,
    HOVERED = 0x363E4D,
    RULE = 0x2E3541,
    INK = 0xDDE2EA,
    DIM_INK = 0xA3ADBD,
    FAINT_INK = 0x7C8798,
    ACCENT = 0x5CAEFF,
    SELECTED = 0x24405F,
    CHANGED = 0xF5C35B,
    TRACE = 0x72D39C,
    MARKER = 0xC9A0FF,
    POINTER = 0xFF4D5E,
    BAD = 0xFF7369,
    DOUBTFUL = 0xF5A04B
};

static inline colour faded(colour solid, double opacity) {
    return solid | (colour)((1 - opacity) * 255) << 24;
}

typedef enum { SANS, SMALL, MONO, SMALL_MONO, LARGE_MONO, FONT_COUNT } font_kind;
typedef enum { LEFT, CENTRE, RIGHT } alignment;

/* A text as it was last drawn, white, and cut to `room`. */
typedef struct {
    char *text;
    font_kind font;
    int room, width, height;
    SDL_Texture *texture;
} drawn_text;

enum { TEXT_CACHE_SIZE = 2048 };

typedef struct {
    SDL_Renderer *renderer;
    const font_files *files;
    int width, height;
    double scale;
    TTF_Font *fonts[FONT_COUNT];
    drawn_text cache[TEXT_CACHE_SIZE];
} canvas;

/* Follows the renderer's size; call it before each picture. `renderer` and `files` must be set. */
bool canvas_fit(canvas *c, psim_problem *problem);
void canvas_close(canvas *c);

/* At least one pixel. */
int px(const canvas *c, double units);

/* Each takes a strip off `area`, as far as there is room, and returns it. */
box cut_left(box *area, int width);
box cut_right(box *area, int width);
box cut_top(box *area, int height);
box cut_bottom(box *area, int height);
box inset(box area, int x, int y);
box centred(box area, int width, int height);

void fill(canvas *c, box area, colour paint);
void fill_rounded(canvas *c, box area, colour paint);
void outline(canvas *c, box area, int thickness, colour paint);
/* Fills `area` with a triangle that points LEFT or RIGHT. */
void triangle(canvas *c, box area, alignment towards, colour paint);
/* `pixels` are colours, row by row. `area` should be a whole multiple of their size. */
void draw_pixels(canvas *c, box area, const colour *pixels, int width, int height);

int text_width(const canvas *c, font_kind font, const char *text);
/* One line, centred vertically; if it is too long it ends in an ellipsis. Returns its width. */
int draw_text(canvas *c, box area, font_kind font, alignment align, colour paint, const char *text);
int draw_format(canvas *c, box area, font_kind font, alignment align, colour paint,
                const char *format, ...) PSIM_PRINTF(6, 7);
/* Breaks the text into lines of `area`'s width, as many as its height allows, and returns the box
 * that they take. With `measure`, draws nothing. */
box draw_paragraph(canvas *c, box area, font_kind font, colour paint, const char *text,
                   bool measure);

#endif
