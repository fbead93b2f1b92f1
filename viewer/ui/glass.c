/* The panel. */
#include "viewer/ui/ui.h"

#include "sim/support/image.h"

#include <stdio.h>
#include <string.h>

enum { BEZEL = 4, USUAL_WIDTH = 128, USUAL_LINES = 65, GHOST = 96 };
enum { STRAY = 0xE0202E, MISSING = 0x2F7BFF };

colour glass_colour(const ui *u, uint8_t darkness) {
    uint8_t rgb[3];
    psim_panel_colour(app_part(u->a)->glass->shades, darkness, rgb);
    return (colour)rgb[0] << 16 | (colour)rgb[1] << 8 | rgb[2];
}

static void draw_glass_header(ui *u, box header) {
    const app *a = u->a;
    const history *past = a->past;
    const bool has_frame = past->outline.chips[a->chip].part->frame != NULL;
    header_button(u, &header, (button){"Save", "Save the panel as a PNG", save_glass});
    cut_right(&header, px(&u->c, PADDING));
    if (has_frame) {
        header_button(u, &header,
                      (button){"Logical", "The frame as the chip scans it   (o)", show_logical, 1,
                               .on = a->logical});
        header_button(
            u, &header,
            (button){"Optical", "What an eye would see   (o)", show_logical, 0, .on = !a->logical});
        cut_right(&header, px(&u->c, PADDING));
    }
    if (past->outline.chip_count > 2)
        header_button(u, &header, (button){"Next chip", "Show the next chip", show_chip, -1});
    for (int i = 1; past->outline.chip_count == 2 && i >= 0; i--)
        header_button(u, &header,
                      (button){past->outline.chips[i].name, "Show this chip   (Tab)", show_chip, i,
                               .on = i == a->chip});
    if (past->outline.chip_count != 2)
        draw_text(&u->c, header, SANS, LEFT, DIM_INK, past->outline.chips[a->chip].name);
}

static void draw_picture(ui *u, box glass, const psim_frame *picture, int size) {
    canvas *c = &u->c;
    colour pixels[PSIM_FRAME_MAX_PIXELS];
    for (unsigned i = 0; i < picture->width * picture->height; i++)
        pixels[i] = glass_colour(u, picture->pixels[i]);
    fill_rounded(c, inset(glass, -px(c, BEZEL), -px(c, BEZEL)), glass_colour(u, 0));
    draw_pixels(c, glass, pixels, (int)picture->width, (int)picture->height);
    if (size < 4 || !app_part(u->a)->frame)
        return;
    /* The gaps between the electrodes. */
    const colour gap = faded(glass_colour(u, 0), size < 8 ? 0.16 : 0.35);
    for (int x = size - 1; x < glass.w; x += size)
        fill(c, (box){glass.x + x, glass.y, 1, glass.h}, gap);
    for (int y = size - 1; y < glass.h; y += size)
        fill(c, (box){glass.x, glass.y + y, glass.w, 1}, gap);
}

static void mark_pixel(ui *u, box glass, int size, SDL_Point pixel, colour paint) {
    const int rim = px(&u->c, 1);
    const box place = {glass.x + pixel.x * size, glass.y + pixel.y * size, size, size};
    if (place.y < glass.y + glass.h)
        outline(&u->c, inset(place, -rim, -rim), rim, paint);
}

static void offer_pixel(ui *u, box glass, int size) {
    const psim_ram_view *ram = &u->a->shot.ram;
    if (!u->a->shot.has_ram || !hovers(u, glass))
        return;
    const int x = (u->mouse.x - glass.x) / size, line = (u->mouse.y - glass.y) / size;
    char lead[48];
    snprintf(lead, sizeof lead, "Pixel %d, %d shows ", x, line);
    if (ram->row_at[line] == PSIM_NO_RAM || ram->column_at[x] == PSIM_NO_RAM)
        set_tip(u, "%sno RAM: its line is off", lead);
    else
        offer_cell(u, glass, ram->row_at[line], ram->column_at[x], lead);
    offers(u, glass, trace_pixel, PIXEL_AT(x, line));
    if (app_part(u->a)->pads) {
        const size_t used = strlen(u->tip);
        snprintf(u->tip + used, sizeof u->tip - used, "\nRight-click for its pads alone");
    }
    if (u->pressed == SDL_BUTTON_RIGHT) {
        u->asked = choose_pixel;
        u->argument = PIXEL_AT(x, line);
    }
    mark_pixel(u, glass, size, (SDL_Point){x, line}, POINTER);
}

/* ---- A traced pixel ---- */

static bool is_traced(const app *a) {
    return a->is_tracing && a->pixel.chip == a->chip && a->shot.has_ram;
}

/* Most drivers draw before they switch the display on, so a clicked pixel would vanish. */
static bool shows_ghost(const app *a) {
    return is_traced(a) && a->shot.why_invisible[0];
}

static void make_ghost(const app *a, psim_frame *picture) {
    const psim_ram_layout *layout = app_part(a)->ram;
    for (unsigned i = 0; i < picture->width * picture->height; i++) {
        const unsigned row = (unsigned)a->traced.row_at[i / picture->width],
                       column = (unsigned)a->traced.column_at[i % picture->width];
        const unsigned cell = psim_ram_cell(layout, row, column);
        const bool set = row < layout->banks * 8 && column < layout->columns &&
                         a->shot.ram.defined[cell] &&
                         (a->shot.ram.bytes[cell] >> psim_ram_bit(layout, row) & 1);
        picture->pixels[i] = set ? GHOST : 0;
    }
}

/* ---- A failed expectation ---- */

static const psim_frame *expected_frame(const app *a) {
    const finding *failure = findings_frame_at(&a->past->found, a->chip, a->now.t);
    const bool fits = failure && failure->expected->width == a->shot.frame.width &&
                      failure->expected->height == a->shot.frame.height;
    return fits && !a->hides_difference ? failure->expected : NULL;
}

static void draw_difference(ui *u, box glass, int size) {
    const psim_frame *expected = expected_frame(u->a), *actual = &u->a->shot.frame;
    for (int i = 0; expected && i < (int)(actual->width * actual->height); i++) {
        const box place = {glass.x + i % (int)actual->width * size,
                           glass.y + i / (int)actual->width * size, size, size};
        if (!expected->pixels[i] != !actual->pixels[i])
            fill(&u->c, place, actual->pixels[i] ? STRAY : MISSING);
    }
}

/* ---- The caption ---- */

typedef struct {
    char text[PSIM_REASON_SIZE + 64];
    colour paint;
    bool urgent; /* it takes its room from the picture */
} caption;

static caption caption_of(const app *a, const psim_frame *picture) {
    caption said = {"", FAINT_INK};
    if (a->shot.why_invisible[0]) {
        said = (caption){"", DOUBTFUL, true};
        snprintf(said.text, sizeof said.text, "%s shows nothing: %s",
                 shows_ghost(a) ? "In grey, the RAM. The glass" : "The glass",
                 a->shot.why_invisible);
    } else if (expected_frame(a)) {
        said =
            (caption){"Red pixels should be off, and blue ones on; x hides the marks", BAD, true};
    } else if (a->settled && !(a->logical && a->shot.frame.width)) {
        said = (caption){"Settled: as it will look once the glass has responded", ACCENT, true};
    } else if (a->shot.frame.width) {
        snprintf(said.text, sizeof said.text, "%u \u00D7 %u, %s", picture->width, picture->height,
                 a->logical ? "the frame as the chip scans it" : "as an eye would see it");
    } else if (app_part(a)->glass->caption) {
        said.urgent = true; /* such a picture does not explain itself */
        snprintf(said.text, sizeof said.text, "%s", app_part(a)->glass->caption);
    }
    return said;
}

/* Takes its rows off the bottom of `area`, and returns the size of the picture's pixels. */
static int draw_caption(ui *u, box *area, const psim_frame *picture) {
    canvas *c = &u->c;
    const caption said = caption_of(u->a, picture);
    box lines = inset(*area, px(c, PADDING + 2), 0),
        room = inset(*area, px(c, PADDING), px(c, BEZEL));
    lines.h = SDL_max(room.h - (int)picture->height - px(c, 4), 0);
    const box text = draw_paragraph(c, lines, SMALL, said.paint, said.text, true);
    const int height = text.h + px(c, 4), claimed = said.urgent ? height : 0;
    const int size = SDL_max(
        SDL_min(room.w / (int)picture->width, (room.h - claimed) / (int)picture->height), 1);
    if (room.h - (int)picture->height * size < height)
        return size;
    lines = inset(cut_bottom(area, height), px(c, PADDING + 2), 0);
    if (said.urgent && hovers(u, lines))
        set_tip(u, "%s", said.text);
    if (text.h == px(c, ROW_HEIGHT))
        cut_left(&lines, (lines.w - text.w) / 2);
    draw_paragraph(c, lines, SMALL, said.paint, said.text, false);
    return size;
}

SDL_Point glass_pane_size(const ui *u, int size) {
    const snapshot *shot = &u->a->shot;
    const psim_frame *picture = shot->frame.width ? &shot->frame : &shot->panel;
    /* The height of a frame follows the multiplex rate, and the panes must not. */
    const psim_ram_layout *ram = app_part(u->a)->ram;
    const int width = picture->width ? (int)picture->width : USUAL_WIDTH;
    const int lines = SDL_min(ram ? (int)ram->banks * 8 : USUAL_LINES, USUAL_LINES);
    return (SDL_Point){width * size + 2 * px(&u->c, PADDING),
                       lines * size +
                           px(&u->c, HEADER_HEIGHT + 2 * BEZEL + 2 * ROW_HEIGHT + PADDING)};
}

void draw_glass(ui *u, box area) {
    canvas *c = &u->c;
    const app *a = u->a;
    draw_glass_header(u, draw_pane(u, &area, "Panel"));
    psim_frame picture;
    snapshot_picture(&a->shot, a->logical, &picture);
    if (picture.width == 0 || picture.height == 0) {
        draw_text(c, area, SANS, CENTRE, FAINT_INK,
                  a->chip < a->shot.chip_count ? "This chip has no panel" : "Not on the board yet");
        return;
    }
    if (!has_room(u, area, (int)picture.width, (int)picture.height))
        return;
    if (shows_ghost(a))
        make_ghost(a, &picture);
    const int size = draw_caption(u, &area, &picture);
    const box glass = centred(area, (int)picture.width * size, (int)picture.height * size);
    draw_picture(u, glass, &picture, size);
    draw_difference(u, glass, size);
    if (a->has_pixel || is_traced(a))
        mark_pixel(u, glass, size, (SDL_Point){a->pixel.x, a->pixel.line}, ACCENT);
    offer_pixel(u, glass, size);
}
