/* One call an edge for another simulator, which has to know at once whatever a chip does. */
#include "bus/edge.h"
#include "bus/lull.h"
#include "sim/board/board_state.h"

#include <string.h>

_Static_assert(sizeof(psim_level[PSIM_MAX_PINS]) == sizeof(((psim_outputs *)NULL)->pins),
               "psim_outputs has room for every pin");

static bool look(const psim_board *board, psim_outputs *known) {
    const psim_lines levels = psim_bus_levels(&board->bus);
    psim_outputs now = {.driven = board->bus.s.chip_lines,
                        .levels = board->bus.s.chip_lines & levels & (PSIM_SOUT | PSIM_DB),
                        .next_change = psim_bus_next_change(&board->bus),
                        .diag_count = board->records.count};
    if ((board->bus.s.forced & ~levels & PSIM_SCL) && psim_chip_holds_scl(board))
        now.driven |= PSIM_SCL;
    if (board->chip_count > 0)
        memcpy(now.pins, board->plugged[0]->chip->pin, sizeof now.pins);
    const bool changed = now.driven != known->driven || now.levels != known->levels ||
                         now.next_change != known->next_change ||
                         now.diag_count != known->diag_count ||
                         memcmp(now.pins, known->pins, sizeof now.pins) != 0;
    *known = now;
    return changed;
}

static __attribute__((noinline)) bool exchange_the_long_way(psim_board *board, psim_time t,
                                                            psim_lines lines, psim_outputs *known) {
    if (t > board->bus.s.now)
        psim_advance(board, t);
    if (lines != psim_bus_driven(&board->bus))
        psim_drive(board, board->bus.s.now, lines);
    return look(board, known);
}

/* The I2C edge before this one has only now left the filter, and may have set a timer that is over
 * already. */
static __attribute__((noinline)) bool look_after_i2c(psim_board *board, psim_outputs *known) {
    if (board->bus.s.due <= board->bus.s.now)
        psim_advance(board, board->bus.s.now);
    return look(board, known);
}

/* After an edge on the short path of the bus `on`: true only if look() would find no change. */
PSIM_INLINE bool is_as_known(const psim_board *board, psim_lines on, const psim_outputs *known) {
    const psim_bus_state *s = &board->bus.s;
    const psim_i2c_decoder *d = &s->i2c[0];
    if (on == PSIM_I2C_LINES && ((d->waiting & d->level & PSIM_SCL) & (d->bit >= d->fall_work)))
        return false;
    return s->busy_lines == on && known->driven == s->chip_lines &&
           !(s->chip_lines & ~(psim_lines)PSIM_SDA) && known->next_change == s->due &&
           known->diag_count == board->records.count && board->chip_count == 1 &&
           memcmp(known->pins, board->plugged[0]->chip->pin, sizeof known->pins) == 0;
}

/* A function for each bus, so that none pays for the registers of another. */
#define EXCHANGE(name, on)                                                                       \
    static __attribute__((noinline)) bool name(psim_board *board, psim_time t, psim_lines lines, \
                                               psim_outputs *known) {                            \
        if (lines == board->bus.s.seen || !psim_bus_short_path(&board->bus, on, t, lines))       \
            return exchange_the_long_way(board, t, lines, known);                                \
        if (is_as_known(board, on, known))                                                       \
            return false;                                                                        \
        return (on) == PSIM_I2C_LINES ? look_after_i2c(board, known) : look(board, known);       \
    }
EXCHANGE(exchange_i2c, PSIM_I2C_LINES)
EXCHANGE(exchange_serial, PSIM_SERIAL_LINES)
EXCHANGE(exchange_parallel, PSIM_PARALLEL_LINES)

bool psim_exchange(psim_board *board, psim_time t, psim_lines lines, psim_outputs *known) {
    if (!board || !known)
        return false;
    if (board->bus.s.busy_lines == PSIM_PARALLEL_LINES)
        return exchange_parallel(board, t, lines, known);
    return board->bus.s.busy_lines == PSIM_SERIAL_LINES ? exchange_serial(board, t, lines, known)
                                                        : exchange_i2c(board, t, lines, known);
}

bool psim_find_lull(const psim_board *board, psim_lull *lull) {
    return board && lull && psim_bus_find_lull(&board->bus, lull);
}
