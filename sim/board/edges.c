/* Edges from outside: bit-banged drivers, captures and other simulators. */
#include "bus/edge.h"
#include "bus/wires.h"
#include "sim/board/board_state.h"

static PSIM_COLD psim_status refuse_edge(psim_board *board, psim_time t) {
    if (t >= psim_now(board))
        return psim_time_status(board);
    return PSIM_REFUSE(board, "an edge at %s comes after the clock has reached %s",
                       psim_show_time(t).text, psim_show_time(psim_now(board)).text);
}

static __attribute__((noinline)) psim_status drive_the_long_way(psim_board *board, psim_time t,
                                                                psim_lines lines) {
    if (board->bus.s.busy_lines == PSIM_SLOW_I2C && psim_wires_short_path(&board->bus, t, lines))
        return PSIM_OK;
    return psim_bus_drive(&board->bus, t, lines) ? PSIM_OK : refuse_edge(board, t);
}

/* A function for each bus, so that none pays for the registers of another. */
#define DRIVE(name, on)                                                               \
    static __attribute__((noinline)) psim_status name(psim_board *board, psim_time t, \
                                                      psim_lines lines) {             \
        return psim_bus_short_path(&board->bus, on, t, lines)                         \
                   ? PSIM_OK                                                          \
                   : drive_the_long_way(board, t, lines);                             \
    }
DRIVE(drive_i2c, PSIM_I2C_LINES)
DRIVE(drive_serial, PSIM_SERIAL_LINES)
DRIVE(drive_parallel, PSIM_PARALLEL_LINES)

psim_status psim_drive(psim_board *board, psim_time t, psim_lines lines) {
    if (!board)
        return PSIM_INVALID;
    if (board->bus.s.busy_lines == PSIM_I2C_LINES)
        return drive_i2c(board, t, lines);
    return board->bus.s.busy_lines == PSIM_SERIAL_LINES ? drive_serial(board, t, lines)
                                                        : drive_parallel(board, t, lines);
}

psim_status psim_feed(psim_board *board, const psim_edge *edges, size_t count) {
    if (!board)
        return PSIM_INVALID;
    if ((count > 0 && !edges) || count > PTRDIFF_MAX / sizeof *edges)
        return PSIM_REFUSE(board, "there cannot be %zu edges at that pointer", count);
    if (count == 0)
        return PSIM_OK;
    board->feeding = edges;
    board->feeding_count = count;
    const size_t taken = psim_bus_feed(&board->bus, edges, count);
    board->feeding = NULL;
    if (taken > 0 && edges[taken - 1].source_line)
        board->s.origin.line = edges[taken - 1].source_line;
    return taken == count ? PSIM_OK : refuse_edge(board, edges[taken].t);
}

psim_lines psim_levels(const psim_board *board) {
    if (!board)
        return 0;
    return psim_bus_levels(&board->bus);
}

psim_lines psim_board_released(const psim_board *board) {
    return psim_bus_released(&board->bus);
}

psim_lines psim_chip_driven(const psim_board *board) {
    if (!board)
        return 0;
    return board->bus.s.chip_lines;
}

psim_lines psim_board_driven(const psim_board *board) {
    return psim_bus_driven(&board->bus);
}

bool psim_board_awaits_serial_byte(const psim_board *board) {
    const psim_bus_state *s = &board->bus.s;
    return s->serial.bit == 0 && !s->serial.replying && !s->nine_bits && !s->late_count &&
           !(s->chip_lines & PSIM_SOUT) && !(s->forced & PSIM_SERIAL_LINES);
}
