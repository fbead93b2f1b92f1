/* The panel, and the RAM beside it. */
#include "viewer/ui/ui.h"

#include "sim/support/image.h"

#include <stdio.h>
#include <string.h>

enum { BANK_GUTTER = 28, SCAN_GUTTER = 12, COLUMN_RULER = 15, BEZEL = 4 };
enum { USUAL_WIDTH = 128, USUAL_LINES = 65 };
enum { STRAY = 0xE0202E, MISSING = 0x2F7BFF };
enum { POINTER = 0xFF4D5E, CARRIAGE = 0xFF9F2E, UNDEFINED = 0x8E7BC4, UNDEFINED_DARK = 0x54468A };

static colour glass_colour(const ui *u, uint8_t darkness) {
    uint8_t rgb[3];
    psim_panel_colour(app_part(u->a)->glass->shades, darkness, rgb);
    return (colour)rgb[0] << 16 | (colour)rgb[1] << 8 | rgb[2];
}

static const psim_ram_layout *layout_of(const ui *u) {
    return app_part(u->a)->ram;
}

static void offer_cell(ui *u, box area, int row, int column, const char *lead) {
    const psim_ram_view *ram = &u->a->shot.ram;
    const int cell = (int)psim_ram_cell(layout_of(u), (unsigned)row, (unsigned)column);
    offers(u, area, go_to_writer, cell);
    u->hovered_cell = cell;
    set_tip(u, "%s%s %d, column %d: 0x%02X%s", lead, layout_of(u)->bank_word, row / 8, column,
            ram->bytes[cell],
            ram->defined[cell] ? "\nClick for the byte that wrote it" : ", never written");
}

/* ---- The panel ---- */

static void draw_glass_header(ui *u, box header) {
    const app *a = u->a;
    const history *past = a->past;
    const bool has_frame = past->chips[a->chip].part->frame != NULL;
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
    if (past->chip_count > 2)
        header_button(u, &header, (button){"Next chip", "Show the next chip", show_chip, -1});
    for (int i = 1; past->chip_count == 2 && i >= 0; i--)
        header_button(u, &header,
                      (button){past->chips[i].name, "Show this chip   (Tab)", show_chip, i,
                               .on = i == a->chip});
    if (past->chip_count != 2)
        draw_text(&u->c, header, SANS, LEFT, DIM_INK, past->chips[a->chip].name);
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
        snprintf(said.text, sizeof said.text, "The glass shows nothing: %s", a->shot.why_invisible);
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
        room = inset(*area, px(c, BEZEL), px(c, BEZEL));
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
    const psim_ram_layout *ram = layout_of(u);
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
    const int size = draw_caption(u, &area, &picture);
    const box glass = centred(area, (int)picture.width * size, (int)picture.height * size);
    draw_picture(u, glass, &picture, size);
    draw_difference(u, glass, size);
    if (a->has_pixel)
        mark_pixel(u, glass, size, (SDL_Point){a->pixel.x, a->pixel.line}, ACCENT);
    offer_pixel(u, glass, size);
}

/* ---- The RAM ---- */

static int columns_of(const ui *u) {
    return (int)layout_of(u)->columns;
}

static int rows_of(const ui *u) {
    return (int)layout_of(u)->banks * 8;
}

static int ram_pixel_size(const ui *u, int width, int height) {
    const canvas *c = &u->c;
    const int across = (width - px(c, BANK_GUTTER) - px(c, SCAN_GUTTER)) / columns_of(u);
    const int down = (height - px(c, HEADER_HEIGHT) - px(c, COLUMN_RULER) - px(c, 4)) / rows_of(u);
    return SDL_max(SDL_min(across, down), 1);
}

SDL_Point ram_pane_size(const ui *u, int size) {
    const canvas *c = &u->c;
    return (SDL_Point){columns_of(u) * size + px(c, BANK_GUTTER) + px(c, SCAN_GUTTER),
                       rows_of(u) * size + px(c, HEADER_HEIGHT) + px(c, COLUMN_RULER) + px(c, 4)};
}

int ram_pane_width(const ui *u, int height, int most) {
    return SDL_max(ram_pane_size(u, ram_pixel_size(u, most, height)).x, px(&u->c, 440));
}

static void draw_legend(ui *u, box header) {
    canvas *c = &u->c;
    const struct {
        const char *name;
        colour paint;
        bool hollow;
    } keys[] = {{"pointer", POINTER, true},
                {"undefined", UNDEFINED, false},
                {layout_of(u)->window_word, CARRIAGE, true},
                {"visible", TRACE, false},
                {"scan row", ACCENT, false}};
    cut_right(&header, px(c, 6)); /* a narrow pane leaves out the last ones */
    for (size_t i = 0; i < PSIM_COUNT(keys); i++) {
        if (text_width(c, SMALL, keys[i].name) + px(c, 12) > header.w)
            break;
        cut_right(&header, draw_text(c, header, SMALL, RIGHT, DIM_INK, keys[i].name) + px(c, 4));
        const box swatch = centred(cut_right(&header, px(c, 8)), px(c, 8), px(c, 8));
        outline(c, swatch, keys[i].hollow ? px(c, 1.5) : swatch.h, keys[i].paint);
        cut_right(&header, px(c, 10));
    }
}

static void draw_bits(ui *u, box map, const psim_ram_view *ram, int size) {
    canvas *c = &u->c;
    const colour shades[2][2] = {{UNDEFINED, UNDEFINED_DARK},
                                 {glass_colour(u, 0), glass_colour(u, 255)}};
    colour pixels[PSIM_MAX_RAM_CELLS * 8];
    bool visible[PSIM_MAX_LINES] = {false};
    for (int line = 0; line < PSIM_MAX_LINES; line++)
        if (ram->row_at[line] != PSIM_NO_RAM && ram->row_at[line] < rows_of(u))
            visible[ram->row_at[line]] = true;
    const psim_ram_layout *layout = layout_of(u);
    for (unsigned i = 0; i < layout->banks * 8 * layout->columns; i++) {
        const unsigned row = i / layout->columns,
                       cell = psim_ram_cell(layout, row, i % layout->columns);
        pixels[i] = shades[ram->defined[cell]][ram->bytes[cell] >> psim_ram_bit(layout, row) & 1];
    }
    draw_pixels(c, map, pixels, columns_of(u), rows_of(u));
    for (int row = 0; row < rows_of(u); row++) {
        const box strip = {map.x, map.y + row * size, map.w, size};
        if (visible[row])
            fill(c, (box){map.x - px(c, 5), strip.y, px(c, 3), size}, TRACE);
        else
            fill(c, strip, faded(SURFACE, 0.62));
    }
}

static void draw_ram_rulers(ui *u, box map, const psim_ram_view *ram, int size) {
    canvas *c = &u->c;
    const int bank_height = 8 * size, every = bank_height < px(c, 12) ? 2 : 1;
    for (int bank = 0; bank < rows_of(u) / 8; bank += every) {
        const box label = {map.x - px(c, BANK_GUTTER), map.y + bank * bank_height,
                           px(c, BANK_GUTTER - 8), bank_height};
        draw_format(c, label, SMALL_MONO, RIGHT, bank == ram->pointer.bank ? INK : FAINT_INK, "%d",
                    bank);
    }
    for (int bank = 1; bank < rows_of(u) / 8; bank++)
        fill(c, (box){map.x, map.y + bank * bank_height, map.w, 1}, faded(FAINT_INK, 0.35));
    box ruler = {map.x, map.y - px(c, COLUMN_RULER), map.w, px(c, COLUMN_RULER)};
    cut_right(&ruler, draw_format(c, ruler, SMALL_MONO, RIGHT, FAINT_INK, "%d", columns_of(u) - 1));
    for (int column = 0; column < columns_of(u) && ruler.w >= px(c, 24); column += 32)
        draw_format(c, cut_left(&ruler, 32 * size), SMALL_MONO, LEFT, FAINT_INK, "%d", column);
}

static box cell_box(box map, int size, int bank, int column) {
    return (box){map.x + column * size, map.y + bank * 8 * size, size, 8 * size};
}

static void draw_ram_marks(ui *u, box map, const psim_ram_view *ram, int size) {
    canvas *c = &u->c;
    const int rim = px(c, 1.5);
    box window = cell_box(map, size, ram->first.bank, ram->first.column);
    window.w *= ram->last.column - ram->first.column + 1;
    window.h *= ram->last.bank - ram->first.bank + 1;
    outline(c, window, rim, CARRIAGE);
    if (ram->scan_row != PSIM_NO_RAM) {
        const box row = {map.x, map.y + ram->scan_row * size, map.w, size};
        fill(c, row, faded(ACCENT, 0.55));
        triangle(
            c,
            centred((box){row.x + row.w, row.y, px(c, SCAN_GUTTER - 2), size}, px(c, 6), px(c, 9)),
            LEFT, ACCENT);
    }
    if (u->hovered_cell != NO_CELL)
        outline(c,
                inset(cell_box(map, size, u->hovered_cell / columns_of(u),
                               u->hovered_cell % columns_of(u)),
                      -rim, -rim),
                rim, ACCENT);
    outline(c, inset(cell_box(map, size, ram->pointer.bank, ram->pointer.column), -rim, -rim), rim,
            POINTER);
}

void draw_ram(ui *u, box area) {
    canvas *c = &u->c;
    const psim_ram_view *ram = &u->a->shot.ram;
    const int size = ram_pixel_size(u, area.w, area.h);
    draw_legend(u, draw_pane(u, &area, "RAM"));
    if (!u->a->shot.has_ram)
        return;
    cut_left(&area, px(c, BANK_GUTTER));
    cut_right(&area, px(c, SCAN_GUTTER));
    cut_top(&area, px(c, COLUMN_RULER));
    cut_bottom(&area, px(c, 4));
    if (!has_room(u, area, columns_of(u), rows_of(u)))
        return;
    const box map = centred(area, columns_of(u) * size, rows_of(u) * size);
    if (hovers(u, map))
        offer_cell(u, map, (u->mouse.y - map.y) / size, (u->mouse.x - map.x) / size, "RAM ");
    draw_bits(u, map, ram, size);
    draw_ram_rulers(u, map, ram, size);
    draw_ram_marks(u, map, ram, size);
}
