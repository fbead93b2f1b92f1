#include "models/display/page_ram.h"

#include <string.h>

void psim_ram_fill(psim_chip *chip, const psim_page_ram *ram, bool zero) {
    for (unsigned cell = 0; cell < psim_ram_cells(ram); cell++)
        ram->bytes[cell] = zero ? 0 : (uint8_t)psim_random(&chip->random);
    memset(ram->defined, zero, psim_ram_cells(ram));
}

void psim_ram_row(const psim_page_ram *ram, unsigned row, bool inverse, uint8_t *pixels) {
    const uint8_t *bank = &ram->bytes[psim_ram_cell(ram->layout, row, 0)];
    const unsigned bit = psim_ram_bit(ram->layout, row);
    const unsigned columns = ram->layout->columns;
    for (unsigned column = 0; column < columns; column++)
        pixels[column] = (uint8_t)((bank[column] >> bit & 1U) ^ inverse);
}

int psim_ram_undefined(const psim_page_ram *ram, const uint8_t *shown) {
    const size_t columns = ram->layout->columns;
    for (size_t bank = 0; bank < ram->layout->banks; bank++) {
        const uint8_t *hole =
            shown[bank] ? memchr(&ram->defined[bank * columns], 0, columns) : NULL;
        if (hole)
            return (int)(hole - ram->defined);
    }
    return PSIM_NO_CELL;
}

void psim_ram_describe(const psim_page_ram *ram, psim_ram_view *view) {
    for (unsigned cell = 0; cell < psim_ram_cells(ram); cell++) {
        view->bytes[cell] = ram->bytes[cell];
        view->defined[cell] = ram->defined[cell];
    }
    const int from = (int)psim_ram_column(ram, ram->first_x);
    const int to = (int)psim_ram_column(ram, ram->last_x);
    view->pointer = (psim_ram_place){(int)ram->y, (int)psim_ram_column(ram, ram->x)};
    view->first = (psim_ram_place){(int)ram->first_y, ram->mirrored ? to : from};
    view->last = (psim_ram_place){(int)ram->last_y, ram->mirrored ? from : to};
    for (int line = 0; line < PSIM_MAX_LINES; line++)
        view->row_at[line] = line < 8 * (int)ram->layout->banks ? line : PSIM_NO_RAM;
    for (int column = 0; column < PSIM_MAX_COLUMNS; column++)
        view->column_at[column] = column < (int)ram->layout->columns ? column : PSIM_NO_RAM;
    view->scan_row = PSIM_NO_RAM;
}
