/* Which of the board's pins each GPIO line is joined to. */
#ifndef PSIM_SOURCES_LINUX_WIRING_H
#define PSIM_SOURCES_LINUX_WIRING_H

#include "sim/board/board.h"

enum {
    GPIO_LINE_COUNT = 64,
    WIRING_PIN_COUNT = PSIM_LINE_COUNT + PSIM_MAX_CHIPS * PSIM_MAX_PINS,
    WIRING_NONE = -1
};

typedef struct {
    char text[12];
} wiring_name;

typedef struct {
    int line[WIRING_PIN_COUNT]; /* by psim_pin. Several pins may share a line. */
    bool chosen[WIRING_PIN_COUNT];
    wiring_name name[GPIO_LINE_COUNT]; /* a microcontroller's for the line, or "" */
    uint64_t key[GPIO_LINE_COUNT];     /* the same as a number, or 0 */
    /* What wiring_index() makes of `line`. */
    psim_lines bus_inputs[GPIO_LINE_COUNT];
    uint64_t to_chip_inputs;
} wiring;

/* NULL for a bus line. */
const psim_pin_info *wiring_chip_pin(const psim_board *board, psim_pin pin);
/* Whether only a chip drives it. */
bool wiring_is_output(const psim_board *board, psim_pin pin);

void wiring_default(wiring *wires, const psim_board *board);
/* Call it after changing the wires. */
void wiring_index(wiring *wires, const psim_board *board);
/* The line of a microcontroller's pin, such as ("PB", 6). Where there is one port, it has the pin's
 * number. Otherwise a pin gets a line when it first needs one, if `give` is set and one is left. */
int wiring_line_of(wiring *wires, const char *port, unsigned number, bool give);
/* As --map takes it. */
wiring_name wiring_line_name(const wiring *wires, int line);
/* The line that a button is on: "17", "GPIO17", "GP4" or "PB6". WIRING_NONE sets `problem`. */
int wiring_button(wiring *wires, const char *name, psim_problem *problem);
/* Applies "PIN=LINE,...". A line that is given loses its default pin. */
bool wiring_map(wiring *wires, psim_board *board, const char *text, psim_problem *problem);

#endif
