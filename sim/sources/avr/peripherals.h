/* All that works beside the CPU: in what order it runs, and how sleep and the clock prescaler bear
 * on it. The pin interrupts' edges are libsimavr's. */
#ifndef PSIM_SOURCES_AVR_PERIPHERALS_H
#define PSIM_SOURCES_AVR_PERIPHERALS_H

#include "sim/sources/avr/adc.h"
#include "sim/sources/avr/eeprom.h"
#include "sim/sources/avr/gaps.h"
#include "sim/sources/avr/interrupts.h"
#include "sim/sources/avr/spi.h"
#include "sim/sources/avr/timers.h"
#include "sim/sources/avr/twi.h"
#include "sim/sources/avr/uart.h"
#include "sim/sources/avr/watchdog.h"

typedef struct {
    io_registers io;
    mcu_interrupts interrupts;
    twi_master twi;
    spi_master spi;
    mcu_timers timers;
    mcu_uarts uarts;
    mcu_eeprom eeprom;
    mcu_adc adc;
    mcu_watchdog watchdog;
    mcu_gaps gaps;
    mcu_cycle due;         /* the earliest of theirs and the board's */
    mcu_cycle window_ends; /* the first cycle at which CLKPCE no longer opens CLKPR */
    bool stopped;          /* a sleep mode has stopped their clock */
    mcu_cycle stopped_at;
} mcu_peripherals;

void peripherals_init(mcu_peripherals *p, mcu_pins *pins, loop_skipper *loops, FILE *uart);
/* After the watchdog or a debugger has reset the MCU. */
void peripherals_reset(mcu_peripherals *p);

/* Takes every step that is due by the CPU's present cycle. */
void peripherals_catch_up(mcu_peripherals *p);
/* The board and the pins get what a run of SPI bytes has held back. */
void peripherals_settle(mcu_peripherals *p);
/* Gives effect to what the latest instruction wrote. */
void peripherals_finish_writes(mcu_peripherals *p);

/* After a SLEEP instruction, with nothing due. False if sleep is not enabled, so that it does
 * nothing. */
bool peripherals_sleep(mcu_peripherals *p);
void peripherals_wake(mcu_peripherals *p);
/* Whether the TWI or the SPI has an edge still to make. */
bool peripherals_are_sending(const mcu_peripherals *p);

#endif
