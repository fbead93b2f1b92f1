#include "sim/sources/avr/pins.h"

#include "sim/board/board.h"

#include <math.h>

/* ---- Sets of wires ---- */

enum { LAST_BIT = 63 };

static wire_set set_of(size_t index) {
    return (wire_set)1 << (index < LAST_BIT ? index : LAST_BIT);
}

/* The first of the set from `index` on, or a number past the last wire. */
static size_t next_in(wire_set set, size_t index) {
    const wire_set rest = set >> (index < LAST_BIT ? index : LAST_BIT);
    return rest ? index + (size_t)__builtin_ctzll(rest) : WIRING_MAX;
}

#define EACH_WIRE(i, pins, set) \
    for (size_t i = next_in(set, 0); (i) < (pins)->wire_count; (i) = next_in(set, (i) + 1))

/* ---- The MCU's side ---- */

static bool register_bit(const mcu_pins *pins, avr_io_addr_t address, mcu_pin pin) {
    return pins->avr->data[address] >> (pin & 7) & 1;
}

static pin_override override_of(const pin_state *state) {
    return state->override != PIN_PLAIN ? state->override : state->wave;
}

bool pins_is_output(const mcu_pins *pins, mcu_pin pin) {
    const pin_state *state = &pins->pin[pin];
    return state->override >= PIN_PULL_LOW ||
           (state->override != PIN_INPUT && register_bit(pins, state->port->r_ddr, pin));
}

static bool has_pull_ups(const mcu_pins *pins) {
    return !avr_regbit_get(pins->avr, pins->type->family->pull_ups_off);
}

/* The level that the MCU alone would give the pin, with its pull-up. */
static psim_level own_level(const mcu_pins *pins, mcu_pin pin) {
    const pin_override how = override_of(&pins->pin[pin]);
    const bool port = register_bit(pins, pins->pin[pin].port->r_port, pin);
    if (PSIM_UNLIKELY(pins->pin[pin].has_button) && !pins_is_output(pins, pin))
        return pins->pin[pin].button_high ? PSIM_HIGH : PSIM_LOW;
    if (!pins_is_output(pins, pin))
        return port && has_pull_ups(pins) ? PSIM_HIGH : PSIM_FLOATING;
    const bool high = how == PIN_PLAIN ? port : how == PIN_VALUE_HIGH || how == PIN_DRIVE_HIGH;
    return high ? PSIM_HIGH : PSIM_LOW;
}

psim_level pins_level(const mcu_pins *pins, mcu_pin pin) {
    return pins->pin[pin].wires ? pins->pin[pin].level : own_level(pins, pin);
}

uint8_t pins_read(const mcu_pins *pins, const port_state *port) {
    unsigned levels = 0;
    for (int bit = 0; bit < 8; bit++) {
        const mcu_pin pin = MCU_PIN(port->module->name, bit);
        const psim_level level =
            pins_is_output(pins, pin) ? own_level(pins, pin) : pins_level(pins, pin);
        levels |= (unsigned)(level == PSIM_HIGH) << bit;
    }
    return (uint8_t)levels;
}

mcu_pin pins_find(const mcu_pins *pins, avr_regbit_t bit) {
    for (size_t i = 0; i < pins->port_count; i++)
        if (pins->ports[i].module->r_port == bit.reg)
            return MCU_PIN(pins->ports[i].module->name, (int)bit.bit);
    return MCU_NO_PIN;
}

/* To the pin interrupts and the timers' inputs, which are left as they are while it floats. */
static void signal_level(const mcu_pins *pins, mcu_pin pin) {
    const psim_level level = pins_level(pins, pin);
    if (level != PSIM_FLOATING)
        avr_raise_irq(pins->pin[pin].port->io.irq + (pin & 7), level == PSIM_HIGH);
}

static void show_level(mcu_pins *pins, mcu_pin pin, psim_level level) {
    pins->pin[pin].level = level;
    signal_level(pins, pin);
}

/* ---- From the board ---- */

static void resolve(mcu_pins *pins, const live_wire *changed) {
    psim_level level = changed->given;
    EACH_WIRE(i, pins, pins->pin[changed->pin].wires) {
        if (pins->wires[i].pin == changed->pin && pins->wires[i].found != PSIM_FLOATING)
            level = pins->wires[i].found;
    }
    if (level != pins->pin[changed->pin].level)
        show_level(pins, changed->pin, level);
}

static void check_contention(mcu_pins *pins) {
    if (pins->sda != MCU_NO_PIN && pins_is_output(pins, pins->sda) &&
        own_level(pins, pins->sda) == PSIM_HIGH)
        trail_warn(pins->trail, AVR_CONTENTION,
                   "the MCU drives SDA high while a chip pulls it low");
}

/* What was due at this very moment has happened by then. */
static void find_due(mcu_pins *pins) {
    psim_board *board = pins->board;
    psim_time next = psim_next_change(board);
    if (next != PSIM_NEVER && next == psim_now(board)) {
        psim_advance(board, next);
        const psim_time then = psim_next_change(board);
        next = then > next ? then : next + 1;
    }
    pins->due = next == PSIM_NEVER || psim_board_stopped(board)
                    ? MCU_NEVER
                    : clock_cycle_at(&pins->clock, next);
}

static psim_level found_on(const mcu_pins *pins, const live_wire *w) {
    if (w->chip && (w->chip_output || w->given == PSIM_FLOATING))
        return w->chip->pin[(w->to - PSIM_LINE_COUNT) % PSIM_MAX_PINS];
    return !(w->line & pins->sensed) ? PSIM_FLOATING : w->line & pins->high ? PSIM_HIGH : PSIM_LOW;
}

static void sense(mcu_pins *pins) {
    find_due(pins);
    const psim_lines answering = psim_chip_driven(pins->board), sensed = PSIM_I2C_LINES | answering;
    const psim_lines high = psim_levels(pins->board) & sensed;
    const wire_set touched = pins->touched;
    wire_set stale = touched | pins->on_chips;
    for (psim_lines moved = (sensed ^ pins->sensed) | (high ^ pins->high); moved;
         moved &= moved - 1)
        stale |= pins->on_line[__builtin_ctz(moved)];
    pins->touched = 0;
    pins->sensed = sensed;
    pins->high = high;
    EACH_WIRE(i, pins, stale) {
        live_wire *w = &pins->wires[i];
        const psim_level found = found_on(pins, w);
        if (found != w->found || (touched & pins->pin[w->pin].wires)) {
            w->found = found;
            resolve(pins, w);
        }
    }
    if ((answering & PSIM_SDA) && (high & PSIM_SCL))
        check_contention(pins);
}

void pins_follow(mcu_pins *pins, mcu_cycle cycle) {
    psim_advance(pins->board, clock_time_at(&pins->clock, cycle));
    sense(pins);
}

/* ---- What the firmware does with its pins ---- */

pin_owner pins_usual_owner(const mcu_pins *pins, mcu_pin pin) {
    const mcu_pinout *own = pins->type->pinout;
    if (pin == own->scl || pin == own->sda)
        return OWNER_TWI;
    if (pin == own->sck || pin == own->mosi || pin == own->miso || pin == own->ss)
        return OWNER_SPI;
    return pin == own->rxd || pin == own->txd ? OWNER_UART : OWNER_NONE;
}

static void log_level(mcu_pins *pins, mcu_pin pin) {
    activity_note(pins->activity, pins->trail, pin,
                  pins_is_output(pins, pin) ? own_level(pins, pin) : PSIM_FLOATING);
}

void pins_log_override(mcu_pins *pins, mcu_pin pin) {
    pins->activity->pin[pin].by_peripheral |= override_of(&pins->pin[pin]) != PIN_PLAIN;
    log_level(pins, pin);
}

void pins_wave(mcu_pins *pins, mcu_pin pin, pin_override how) {
    pins->pin[pin].wave = how;
    pins->touched |= pins->pin[pin].wires;
    pins->activity->pin[pin].driven |= pins_is_output(pins, pin);
    signal_level(pins, pin);
}

static void report_taken(mcu_pins *pins, mcu_pin pin) {
    const mcu_pinout *own = pins->type->pinout;
    static const char *const names[] = {"", "the TWI", "the SPI", "the UART", "a timer"};
    const pin_owner by =
        pins->pin[pin].override == PIN_PLAIN ? OWNER_TIMER : pins_usual_owner(pins, pin);
    const bool twi = by == OWNER_TWI;
    const char *owner = names[by];
    psim_finding finding = trail_finding(pins->trail, AVR_PIN_TAKEN);
    finding.topic = owner;
    if (pins->pin[pin].controls || by > OWNER_SPI)
        PSIM_RAISE(psim_board_host(pins->board), finding,
                   "%s was written while %s owned it, so the write made no edge",
                   mcu_pin_name(pins->type, pin).text, owner);
    else
        PSIM_RAISE(psim_board_host(pins->board), finding,
                   "%s and %s were bit-banged while %s owned them, so the writes made no edges",
                   mcu_pin_name(pins->type, twi ? own->sda : own->mosi).text,
                   mcu_pin_name(pins->type, twi ? own->scl : own->sck).text, owner);
}

/* A peripheral's clock and data pins get their levels and pull-ups set, and an Uno's LED is on SCK.
 * Only a quick run of moves is an attempt to send something. */
static void note_lost_move(mcu_pins *pins, mcu_pin pin, bool level_written, mcu_cycle cycle) {
    enum { RUN = 8, SLOWEST_HERTZ = 500 };
    pin_state *state = &pins->pin[pin];
    const bool quick = cycle - state->lost_at < pins->avr->frequency / SLOWEST_HERTZ;
    state->lost = quick ? state->lost + 1 : 1;
    state->lost_at = cycle;
    if (state->controls ? level_written : state->lost == RUN)
        report_taken(pins, pin);
}

static bool was_high(const mcu_pins *pins, const port_state *last, mcu_pin pin) {
    const unsigned bit = 1u << (pin & 7);
    if (pins->pin[pin].wires && !(last->ddr & bit))
        return pins->pin[pin].level == PSIM_HIGH;
    return (last->port & bit) && ((last->ddr & bit) || has_pull_ups(pins));
}

static void review_port(mcu_pins *pins, port_state *last, mcu_cycle cycle) {
    const avr_ioport_t *module = last->module;
    const unsigned port = pins->avr->data[module->r_port], ddr = pins->avr->data[module->r_ddr];
    const unsigned moved = (ddr & ~port) ^ (last->ddr & ~last->port), levels = port ^ last->port;
    last->written_at = cycle;
    last->written = last->before = 0;
    for (unsigned rest = levels | (ddr ^ last->ddr); rest; rest &= rest - 1) {
        const int bit = __builtin_ctz(rest);
        const mcu_pin pin = MCU_PIN(module->name, bit);
        pins->touched |= pins->pin[pin].wires;
        log_level(pins, pin);
        if (!pins->pin[pin].wires)
            signal_level(pins, pin);
        if (override_of(&pins->pin[pin]) == PIN_PLAIN) {
            last->written |= (uint8_t)(1u << bit);
            last->before |= (uint8_t)(was_high(pins, last, pin) << bit);
        } else if (pins->pin[pin].heard && moved >> bit & 1) {
            note_lost_move(pins, pin, levels >> bit & 1, cycle);
        }
    }
    last->port = (uint8_t)port;
    last->ddr = (uint8_t)ddr;
}

/* ---- To the board ---- */

/* A pull-up yields to a chip that drives DB. */
static psim_level level_on(const mcu_pins *pins, const live_wire *w) {
    const bool yields = (w->line & PSIM_DB) && (w->line & psim_chip_driven(pins->board)) &&
                        !pins_is_output(pins, w->pin);
    return yields ? PSIM_FLOATING : own_level(pins, w->pin);
}

/* The ATmega328P's datasheet gives a port's pull-up as 20 to 50 kohm. This is the middle. */
static const double pull_up_ohms = 35e3;

/* On slow lines it matters how the MCU raises SCL and SDA: by driving, by its pull-up or not at
 * all. */
static void give_pulls(mcu_pins *pins) {
    for (const live_wire *w = pins->wires; w < pins->wires + pins->wire_count; w++) {
        if (!(w->line & PSIM_I2C_LINES) || w->given == PSIM_LOW)
            continue;
        const double ohms = pins_is_output(pins, w->pin) ? 0 : pull_up_ohms;
        psim_board_pull(pins->board, w->line, w->given == PSIM_HIGH ? ohms : INFINITY);
    }
}

/* Moves a chip's pin at once; bus lines are gathered in `lines`, so that they move together. */
static psim_lines give(mcu_pins *pins, live_wire *w, psim_lines lines) {
    const psim_level level = level_on(pins, w);
    if (level == w->given)
        return lines;
    w->given = level;
    if (w->chip_output)
        return lines;
    if (pins->written)
        trail_blame(pins->trail);
    if (!w->line)
        psim_pin_set(pins->board, w->to, level == PSIM_FLOATING ? w->resting : level);
    else if (level != PSIM_FLOATING || w->line & PSIM_I2C_LINES)
        return psim_with(lines, w->line, level != PSIM_LOW);
    return lines;
}

static void give_touched(mcu_pins *pins) {
    psim_board *board = pins->board;
    const psim_lines before = psim_board_driven(board);
    psim_lines lines = before;
    EACH_WIRE(i, pins, pins->touched) {
        lines = give(pins, &pins->wires[i], lines);
    }
    if (PSIM_UNLIKELY(pins->slow))
        give_pulls(pins);
    if (lines != before)
        psim_drive(board, psim_now(board), lines);
    pins->written = false;
    sense(pins);
}

void pins_drive_at(mcu_pins *pins, psim_time t) {
    psim_advance(pins->board, t);
    give_touched(pins);
}

void pins_drive(mcu_pins *pins, mcu_cycle cycle, psim_time delay) {
    psim_advance(pins->board, clock_time_at(&pins->clock, cycle) + delay);
    for (size_t i = 0; pins->written && i < pins->port_count; i++)
        review_port(pins, &pins->ports[i], cycle);
    pins->touched |= pins->written ? pins->on_db : 0;
    give_touched(pins);
}

void pins_touch_all(mcu_pins *pins) {
    pins->touched = UINT64_MAX;
    pins->written = true;
}

bool pins_press(mcu_pins *pins, mcu_pin pin, bool high) {
    pin_state *state = &pins->pin[pin];
    if (state->has_button && state->button_high == high)
        return false;
    state->has_button = true;
    state->button_high = high;
    pins_touch_all(pins);
    pins_drive(pins, pins->avr->cycle, 0);
    signal_level(pins, pin);
    return true;
}

/* ---- Setting up ---- */

void pins_reset(mcu_pins *pins) {
    for (mcu_pin pin = 0; pin < MCU_PINS; pin++) {
        if (!pins->pin[pin].port)
            continue;
        /* A reset clears the registers, but not the signals that filter out repeated values. */
        pins->pin[pin].port->io.irq[pin & 7].value = 0;
        pins->pin[pin].wave = PIN_PLAIN;
        pins_override(pins, pin, PIN_PLAIN);
        show_level(pins, pin, PSIM_FLOATING);
    }
    for (size_t i = 0; i < pins->port_count; i++)
        pins->ports[i].port = pins->ports[i].ddr = 0;
    pins_drive(pins, pins->avr->cycle, 0);
}

static bool is_chip_output(const psim_board *board, psim_pin to) {
    const int index = to - PSIM_LINE_COUNT;
    if (index < 0)
        return (psim_lines)1 << to == PSIM_SOUT;
    return psim_board_chip(board, index / PSIM_MAX_PINS)->part->pins[index % PSIM_MAX_PINS].output;
}

static psim_lines lines_with_chips(const psim_board *board) {
    psim_lines lines = 0;
    for (int i = 0; i < psim_board_chip_count(board); i++)
        lines |= psim_bus_lines[psim_board_chip(board, i)->port.bus];
    return lines;
}

static void connect(mcu_pins *pins, wire plan) {
    const psim_lines line = plan.to < PSIM_LINE_COUNT ? (psim_lines)1 << plan.to : 0;
    const bool chip_output = is_chip_output(pins->board, plan.to);
    const bool heard = !chip_output && !(line & ~lines_with_chips(pins->board));
    const wire_set bit = set_of(pins->wire_count);
    pins->wires[pins->wire_count++] = (live_wire){
        .pin = plan.pin,
        .to = plan.to,
        .chip =
            line ? NULL : psim_board_chip(pins->board, (plan.to - PSIM_LINE_COUNT) / PSIM_MAX_PINS),
        .line = line,
        .chip_output = chip_output,
        .heard = heard,
        .resting = psim_board_unstuck_level(pins->board, plan.to),
        .given = PSIM_FLOATING,
        .found = PSIM_FLOATING};
    pin_state *state = &pins->pin[plan.pin];
    state->wires |= bit;
    *(line ? &pins->on_line[plan.to] : &pins->on_chips) |= bit;
    pins->on_db |= line & PSIM_DB ? bit : 0;
    state->heard |= heard;
    state->controls |= heard && !(line & (PSIM_I2C_LINES | PSIM_SCLK | PSIM_SDIN));
    if (line == PSIM_SDA)
        pins->sda = plan.pin;
}

void pins_init(mcu_pins *pins, avr_t *avr, const mcu_type *type, const wiring *wires,
               code_trail *trail, mcu_activity *activity) {
    *pins = (mcu_pins){.avr = avr,
                       .board = trail->board,
                       .type = type,
                       .trail = trail,
                       .activity = activity,
                       .clock = clock_new(avr->frequency, psim_now(trail->board)),
                       .slow = psim_board_has_wires(trail->board, PSIM_BUS_I2C),
                       .sda = MCU_NO_PIN};
    for (avr_io_t *io = NULL; (io = mcu_module(avr, "port", io));) {
        avr_ioport_t *port = (avr_ioport_t *)io;
        pins->ports[pins->port_count++].module = port;
        for (int bit = 0; bit < 8; bit++)
            pins->pin[MCU_PIN(port->name, bit)].port = port;
    }
    for (size_t i = 0; i < wires->count; i++)
        connect(pins, wires->wires[i]);
    pins_reset(pins);
}
