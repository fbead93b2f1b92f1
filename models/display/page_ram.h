/* A display's RAM: bytes of eight rows each, and a pointer that wraps in a window. */
#ifndef PSIM_MODELS_DISPLAY_PAGE_RAM_H
#define PSIM_MODELS_DISPLAY_PAGE_RAM_H

#include "models/chip.h"

enum { PSIM_MAX_BANKS = PSIM_MAX_LINES / 8, PSIM_NO_CELL = -1 };

/* The part's RAM at the moment of a call. The part owns the arrays and moves the pointer. */
typedef struct {
    const psim_ram_layout *layout;
    uint8_t *bytes, *defined;
    uint64_t stored; /* data bytes, ever */
    unsigned x, y;
    unsigned first_x, last_x, first_y, last_y;
    bool vertical; /* Y counts first */
    bool mirrored; /* X counts from the right */
} psim_page_ram;

#define PSIM_RAM_OPTION                                                               \
    {"ram",         PSIM_UNIT_INTEGER, "random", 0, -1, "what RAM holds at power-up", \
     "random zero", PSIM_OPTION_FIXED}

static inline unsigned psim_ram_cells(const psim_page_ram *ram) {
    return ram->layout->banks * ram->layout->columns;
}

/* The column that an X address means, and the other way round. */
static inline unsigned psim_ram_column(const psim_page_ram *ram, unsigned x) {
    return ram->mirrored ? ram->layout->columns - 1 - x : x;
}

/* How many data bytes bring the pointer back to where it was. */
static inline unsigned psim_ram_lap(const psim_page_ram *ram) {
    return (ram->last_x - ram->first_x + 1) * (ram->last_y - ram->first_y + 1);
}

/* How many bytes after the window's first corner the pointer gets there. */
static inline unsigned psim_ram_place_in_lap(const psim_page_ram *ram, unsigned x, unsigned y) {
    x -= ram->first_x;
    y -= ram->first_y;
    return ram->vertical ? x * (ram->last_y - ram->first_y + 1) + y
                         : y * (ram->last_x - ram->first_x + 1) + x;
}

/* The count of stored bytes at which the pointer, which is in its window, next stands on `cell`; or
 * UINT64_MAX. */
static inline uint64_t psim_ram_reaches(const psim_page_ram *ram, unsigned cell) {
    const unsigned x = psim_ram_column(ram, cell % ram->layout->columns);
    const unsigned y = cell / ram->layout->columns;
    if (x < ram->first_x || x > ram->last_x || y < ram->first_y || y > ram->last_y)
        return UINT64_MAX;
    const unsigned there = psim_ram_place_in_lap(ram, x, y);
    const unsigned here = psim_ram_place_in_lap(ram, ram->x, ram->y);
    return ram->stored + (there >= here ? there - here : there + psim_ram_lap(ram) - here);
}

/* At power-up: zeros, or seeded noise that counts as undefined. */
void psim_ram_fill(psim_chip *chip, const psim_page_ram *ram, bool zero);
/* One byte for each column. */
void psim_ram_row(const psim_page_ram *ram, unsigned row, bool inverse, uint8_t *pixels);
/* The first cell that was never written, in the banks whose `shown` is not 0; or PSIM_NO_CELL. */
int psim_ram_undefined(const psim_page_ram *ram, const uint8_t *shown);
/* Fills `view` as for a frame that shows every row and column in order, with no scan. */
void psim_ram_describe(const psim_page_ram *ram, psim_ram_view *view);

#endif
