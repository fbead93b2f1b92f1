/* The pane of the RAM. */
#include "viewer/ui/ui.h"

enum { BANK_GUTTER = 28, SCAN_GUTTER = 12, COLUMN_RULER = 15 };
enum { CARRIAGE = 0xFF9F2E, UNDEFINED = 0x8E7BC4, UNDEFINED_DARK = 0x54468A };

static const psim_ram_layout *layout_of(const ui *u) {
    return app_part(u->a)->ram;
}

void offer_cell(ui *u, box area, int row, int column, const char *lead) {
    const psim_ram_view *ram = &u->a->shot.ram;
    const int cell = (int)psim_ram_cell(layout_of(u), (unsigned)row, (unsigned)column);
    offers(u, area, go_to_writer, cell);
    u->hovered_cell = cell;
    set_tip(u, "%s%s %d, column %d: 0x%02X%s", lead, layout_of(u)->bank_word, row / 8, column,
            ram->bytes[cell],
            ram->defined[cell] ? "\nClick for the byte that wrote it" : ", never written");
}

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
