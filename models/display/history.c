#include "models/display/history.h"

static bool has_ink(const psim_history *h, const psim_page_ram *ram, unsigned cell) {
    return ram->defined[cell] &&
           ((ram->bytes[cell] ^ h->paper) & h->shown[cell / ram->layout->columns]);
}

/* The last cell with ink among `from` to `end` - 1, which are in one bank. */
static int find_in_bank(const psim_history *h, const psim_page_ram *ram, unsigned from,
                        unsigned end) {
    const unsigned shown = h->shown[from / ram->layout->columns];
    unsigned any = 0;
    for (size_t cell = from; shown && cell < end; cell++)
        any |= ram->bytes[cell] ^ h->paper;
    while ((any & shown) && end-- > from)
        if (ram->defined[end] && ((ram->bytes[end] ^ h->paper) & shown))
            return (int)end;
    return PSIM_NO_CELL;
}

/* The best witness is the one that the pointer has just left. */
static int find_ink(const psim_history *h, const psim_page_ram *ram) {
    const unsigned banks = ram->layout->banks;
    const unsigned columns = ram->layout->columns;
    const unsigned bank = ram->y % banks;
    const unsigned column = psim_ram_column(ram, ram->x % columns);
    int found = find_in_bank(h, ram, bank * columns, bank * columns + column);
    for (unsigned back = 1; back <= banks && found == PSIM_NO_CELL; back++) {
        const unsigned from = (bank + banks - back) % banks * columns;
        found = find_in_bank(h, ram, from, from + columns);
    }
    return found;
}

static void search(psim_history *h, const psim_page_ram *ram) {
    if (h->witness == PSIM_NO_CELL || !has_ink(h, ram, (unsigned)h->witness))
        h->witness = find_ink(h, ram);
    h->stored_at_search = ram->stored;
}

static unsigned emptiness(const psim_history *h) {
    return (unsigned)(h->witness == PSIM_NO_CELL && !h->all_on) << PSIM_EMPTY;
}

void psim_history_start(psim_history *h) {
    h->witness = PSIM_NO_CELL;
    h->sight.standing = 1U << PSIM_UNPOWERED;
}

void psim_history_catch_up(psim_history *h, const psim_page_ram *ram) {
    if (h->witness != PSIM_NO_CELL || h->stored_at_search == ram->stored)
        return;
    search(h, ram);
    if (h->witness != PSIM_NO_CELL)
        h->sight.standing &= ~(1U << PSIM_EMPTY);
}

void psim_history_stored(psim_chip *chip, psim_history *h, const psim_page_ram *ram, unsigned cell,
                         uint8_t byte, const psim_diag_kind *flicker, const char *section,
                         psim_time t) {
    h->stored_at_search = ram->stored;
    if (has_ink(h, ram, cell)) {
        h->witness = (int)cell;
        h->sight.standing &= ~(1U << PSIM_EMPTY);
    } else if (h->witness == (int)cell) {
        const bool was_seen = !h->sight.standing;
        const psim_cause cause = psim_cause_at(chip, PSIM_BY_DATA, byte, t);
        search(h, ram);
        psim_sight_update(&h->sight, (h->sight.standing & ~(1U << PSIM_EMPTY)) | emptiness(h), 0,
                          &cause);
        if (was_seen && h->sight.standing)
            psim_sight_wiped(chip, &h->sight, flicker, section, cell, &cause);
    }
}

void psim_history_changed(psim_history *h, const psim_page_ram *ram, unsigned obstacles,
                          const psim_cause *cause) {
    const unsigned renewed = cause->by == PSIM_BY_POWER_UP ? ~0U
                             : psim_is_reset(cause)        ? ~(1U << PSIM_EMPTY)
                                                           : 0;
    search(h, ram);
    psim_sight_update(&h->sight, obstacles | emptiness(h), renewed, cause);
}
