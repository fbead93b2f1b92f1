/* The MCU's ports, joined to the board: what the MCU drives becomes edges, and what the wires show
 * comes back to the PIN registers and the pin-change interrupts. */
#ifndef PSIM_SOURCES_AVR_PINS_H
#define PSIM_SOURCES_AVR_PINS_H

#include "models/chip.h"
#include "sim/sources/avr/activity.h"
#include "sim/sources/avr/clock.h"
#include "sim/sources/avr/wiring.h"

#include <avr_ioport.h>

/* What a peripheral makes of a pin (ATmega328P datasheet, Alternate Port Functions). */
typedef enum {
    PIN_PLAIN,     /* DDR and PORT decide */
    PIN_VALUE_LOW, /* these two replace PORT, and reach the pin only if DDR makes it an output */
    PIN_VALUE_HIGH,
    PIN_INPUT, /* whatever DDR says; PORT still gives the pull-up */
    PIN_PULL_LOW,
    PIN_DRIVE_HIGH
} pin_override;

typedef enum { OWNER_NONE, OWNER_TWI, OWNER_SPI, OWNER_UART, OWNER_TIMER } pin_owner;

typedef uint64_t wire_set; /* a bit for each wire; the top one stands for all the rest */

typedef struct {
    mcu_pin pin;
    psim_pin to;
    const psim_chip *chip; /* whose own pin it is, or NULL */
    psim_lines line;       /* 0 for a chip's own pin */
    bool chip_output;      /* the MCU cannot drive it */
    bool heard;            /* it goes to an input of a chip that is on the board */
    psim_level resting;    /* a chip pin's level while the MCU lets go of it */
    psim_level given;      /* by the MCU, when last looked at */
    psim_level found;      /* from the chips or the bus's pull-ups, when last looked at */
} live_wire;

typedef struct {
    avr_ioport_t *port; /* NULL if the MCU lacks it */
    pin_override override;
    pin_override wave; /* a timer's, which gives way to any other */
    wire_set wires;
    bool heard;       /* one of its wires is */
    bool controls;    /* that wire is no clock and no data line, so each of its edges counts */
    psim_level level; /* if wired */
    unsigned lost;    /* quick moves by its port, since the peripheral that owns it made one */
    mcu_cycle lost_at;
    bool has_button, button_high; /* it overrules the pull-up of an input */
} pin_state;

/* A port's registers, when last looked at. */
typedef struct {
    avr_ioport_t *module;
    uint8_t port, ddr;
    mcu_cycle written_at;
    uint8_t written, before; /* the bits that were changed then, and how those had read */
} port_state;

typedef struct {
    avr_t *avr;
    psim_board *board;
    const mcu_type *type;
    code_trail *trail;
    mcu_activity *activity;
    mcu_clock clock;
    live_wire wires[WIRING_MAX];
    size_t wire_count;
    wire_set on_line[PSIM_LINE_COUNT], on_chips, on_db;
    wire_set touched;        /* what the MCU does with their pins may have changed */
    psim_lines sensed, high; /* the lines that had a level from outside when last looked at */
    pin_state pin[MCU_PINS];
    port_state ports[MCU_PORTS];
    size_t port_count;
    mcu_pin sda;   /* the pin that is wired to that line, or MCU_NO_PIN */
    bool slow;     /* the I2C lines take time to rise */
    bool written;  /* a port register was written since the last pins_drive() */
    mcu_cycle due; /* when the board may next move a wire */
    bool behind;   /* the board and all of the above have yet to get a run of SPI bytes */
} mcu_pins;

void pins_init(mcu_pins *pins, avr_t *avr, const mcu_type *type, const wiring *wires,
               code_trail *trail, mcu_activity *activity);
/* After the MCU was reset. */
void pins_reset(mcu_pins *pins);

void pins_log_override(mcu_pins *pins, mcu_pin pin);
/* Takes effect at the next pins_drive(). */
static inline void pins_override(mcu_pins *pins, mcu_pin pin, pin_override how) {
    pins->pin[pin].override = how;
    pins->touched |= pins->pin[pin].wires;
    pins->pin[pin].lost = 0;
    if (activity_is_logging(pins->activity))
        pins_log_override(pins, pin);
}

/* The same for a timer's output. */
void pins_wave(mcu_pins *pins, mcu_pin pin, pin_override how);

/* Gives the board all that changed, `delay` after `cycle`, and reads the wires back. */
void pins_drive(mcu_pins *pins, mcu_cycle cycle, psim_time delay);
/* The same at any time, when no port register has been written. */
void pins_drive_at(mcu_pins *pins, psim_time t);
/* After a write that bears on every pin. */
void pins_touch_all(mcu_pins *pins);
/* Brings the board up to `cycle` and reads the wires back. */
void pins_follow(mcu_pins *pins, mcu_cycle cycle);

/* A button, or its resistor, now gives the pin that level. False if it did so already. */
bool pins_press(mcu_pins *pins, mcu_pin pin, bool high);

/* As of the last call to either. */
psim_level pins_level(const mcu_pins *pins, mcu_pin pin);
bool pins_is_output(const mcu_pins *pins, mcu_pin pin);
/* A PIN register. An input that floats reads as 0. */
uint8_t pins_read(const mcu_pins *pins, const port_state *port);
/* The pin of a bit in a PORT register, or MCU_NO_PIN. */
mcu_pin pins_find(const mcu_pins *pins, avr_regbit_t bit);
/* The peripheral that takes the pin over when it is switched on. */
pin_owner pins_usual_owner(const mcu_pins *pins, mcu_pin pin);

static inline bool pins_is_wired(const mcu_pins *pins, mcu_pin pin) {
    return pins->pin[pin].wires != 0;
}

#endif
