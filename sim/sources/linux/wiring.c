#include "sim/sources/linux/wiring.h"

#include "bus/lines.h"
#include "sim/support/words.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *name;
    int line;
} default_wire;

/* A Raspberry Pi's numbers for its I2C and SPI pins, and luma's for D/C and reset. The parallel bus
 * is beyond the Pi's header, out of the way of lines that a driver uses for other things. */
static const default_wire bus_wires[] = {
    {"sda", 2},  {"scl", 3},  {"sce", 8},  {"sout", 9}, {"sdin", 10}, {"sclk", 11}, {"sdc", 24},
    {"e", 32},   {"rw", 33},  {"pdc", 34}, {"db0", 40}, {"db1", 41},  {"db2", 42},  {"db3", 43},
    {"db4", 44}, {"db5", 45}, {"db6", 46}, {"db7", 47}, {NULL}};

/* Each goes to the first chip that has such a pin. */
static const struct {
    psim_pin_role role;
    int line;
} chip_wires[] = {{PSIM_ROLE_RESET, 25},
                  {PSIM_ROLE_BUSY, 23},
                  {PSIM_ROLE_WRITE_PROTECT, 17},
                  {PSIM_ROLE_PROTECT_OUT, 27},
                  {PSIM_ROLE_SECOND_CLOCK, 22}};

const psim_pin_info *wiring_chip_pin(const psim_board *board, psim_pin pin) {
    if (pin < PSIM_LINE_COUNT)
        return NULL;
    const int index = pin - PSIM_LINE_COUNT;
    return &psim_board_chip(board, index / PSIM_MAX_PINS)->part->pins[index % PSIM_MAX_PINS];
}

bool wiring_is_output(const psim_board *board, psim_pin pin) {
    const psim_pin_info *info = wiring_chip_pin(board, pin);
    return info ? info->output : pin == __builtin_ctz(PSIM_SOUT);
}

void wiring_default(wiring *wires, const psim_board *board) {
    *wires = (wiring){0};
    for (int pin = 0; pin < WIRING_PIN_COUNT; pin++)
        wires->line[pin] = WIRING_NONE;
    for (const default_wire *wire = bus_wires; wire->name; wire++)
        wires->line[psim_find_word(PSIM_NAMES(psim_line_names), wire->name)] = wire->line;
    for (size_t i = 0; i < PSIM_COUNT(chip_wires); i++) {
        const psim_pin pin = psim_board_pin_in_role(board, chip_wires[i].role);
        if (pin >= 0)
            wires->line[pin] = chip_wires[i].line;
    }
}

void wiring_index(wiring *wires, const psim_board *board) {
    memset(wires->bus_inputs, 0, sizeof wires->bus_inputs);
    wires->to_chip_inputs = 0;
    for (psim_pin pin = 0; pin < WIRING_PIN_COUNT; pin++) {
        const int line = wires->line[pin];
        if (line == WIRING_NONE || wiring_is_output(board, pin))
            continue;
        if (pin < PSIM_LINE_COUNT)
            wires->bus_inputs[line] |= UINT32_C(1) << pin;
        else
            wires->to_chip_inputs |= UINT64_C(1) << line;
    }
}

/* ---- Names ---- */

static bool is_chosen(const wiring *wires, int line) {
    for (psim_pin pin = 0; pin < WIRING_PIN_COUNT; pin++)
        if (wires->chosen[pin] && wires->line[pin] == line)
            return true;
    return false;
}

static uint64_t key_of(const char *port, unsigned number) {
    enum { LONGEST_PORT = 7 };
    uint64_t key = number + 1;
    for (unsigned i = 0; i < LONGEST_PORT && port[i]; i++)
        key |= (uint64_t)(uint8_t)port[i] << 8 * (i + 1);
    return key;
}

static int line_with(const wiring *wires, uint64_t key) {
    for (int line = GPIO_LINE_COUNT - 1; line >= 0; line--)
        if (wires->key[line] == key && (key || !is_chosen(wires, line)))
            return line;
    return WIRING_NONE;
}

int wiring_line_of(wiring *wires, const char *port, unsigned number, bool give) {
    number %= GPIO_LINE_COUNT;
    const uint64_t key = key_of(port, number);
    int line = port[0] == 'P' ? line_with(wires, key) : (int)number;
    if (line == WIRING_NONE && give)
        line = line_with(wires, 0);
    if (line != WIRING_NONE && wires->key[line] != key) {
        wires->key[line] = key;
        snprintf(wires->name[line].text, sizeof wires->name[line].text, "%.7s%u", port, number);
    }
    return line;
}

wiring_name wiring_line_name(const wiring *wires, int line) {
    wiring_name name = wires->name[line];
    if (!name.text[0])
        snprintf(name.text, sizeof name.text, "%d", line);
    return name;
}

/* "24", "GPIO24", "GP4", "PB6" or "none" */
static bool parse_line(wiring *wires, const char *word, int *line) {
    enum { PINS_OF_A_PORT = 16 };
    *line = WIRING_NONE;
    if (psim_same_word(word, "none"))
        return true;
    char port[sizeof "GPIO"] = "";
    for (size_t i = 0; i + 1 < sizeof port && isalpha((unsigned char)*word); i++)
        port[i] = (char)toupper((unsigned char)*word++);
    const bool lettered = port[0] == 'P' && port[1] >= 'A' && port[1] <= 'K' && !port[2];
    const bool plain = !port[0] || strcmp(port, "GPIO") == 0;
    uint64_t number;
    if (!(lettered || plain || strcmp(port, "GP") == 0) || !psim_parse_integer(word, &number) ||
        number >= (lettered ? PINS_OF_A_PORT : GPIO_LINE_COUNT))
        return false;
    *line = plain ? (int)number : wiring_line_of(wires, port, (unsigned)number, true);
    return *line != WIRING_NONE;
}

int wiring_button(wiring *wires, const char *name, psim_problem *problem) {
    int line;
    if (parse_line(wires, name, &line) && line != WIRING_NONE)
        return line;
    psim_fail(problem,
              "--key: '%s' is no GPIO line; give a number from 0 to %d, or a microcontroller's "
              "pin, such as PB6, GP4 or GPIO21",
              name, GPIO_LINE_COUNT - 1);
    return WIRING_NONE;
}

/* ---- --map ---- */

static bool map_one(wiring *wires, psim_board *board, char *name, psim_problem *problem) {
    const char *value = psim_split_at(name, '=');
    int line;
    if (!value || parse_line(wires, name, &line))
        return psim_fail(problem, "'%s' is not a pin; write PIN=LINE, such as lcd.res=25", name);
    const psim_pin pin = psim_pin_find(board, name);
    if (pin < 0)
        return psim_fail(problem, "%s", psim_error(board));
    if (!parse_line(wires, value, &line))
        return psim_fail(problem,
                         "%s=%s: a GPIO line is a number from 0 to %d, or none; or a "
                         "microcontroller's pin, such as PB6, GP4 or GPIO21",
                         name, value, GPIO_LINE_COUNT - 1);
    if (wires->chosen[pin])
        return psim_fail(problem, "%s is given twice; a pin goes to one line", name);
    for (int other = 0; other < WIRING_PIN_COUNT; other++)
        if (wires->line[other] == line && !wires->chosen[other])
            wires->line[other] = WIRING_NONE;
    wires->line[pin] = line;
    wires->chosen[pin] = true;
    return true;
}

bool wiring_map(wiring *wires, psim_board *board, const char *text, psim_problem *problem) {
    char *copy = strdup(text);
    if (!copy)
        return psim_fail(problem, "out of memory");
    for (char *comma = copy; (comma = strchr(comma, ','));)
        *comma = ' ';
    bool good = true;
    char *rest = copy;
    for (char *word; good && (word = psim_next_word(&rest));)
        good = map_one(wires, board, word, problem);
    free(copy);
    return good;
}
