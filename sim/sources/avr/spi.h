/* The SPI as a master, edge by edge (ATmega328P datasheet, Serial Peripheral Interface). It
 * replaces libsimavr's, which takes 100 us a byte at any rate. */
#ifndef PSIM_SOURCES_AVR_SPI_H
#define PSIM_SOURCES_AVR_SPI_H

#include "sim/sources/avr/registers.h"
#include "sim/sources/avr/spi_run.h"

#include <avr_spi.h>

typedef struct {
    mcu_pins *pins;
    loop_skipper *loops;
    const mcu_pinout *pinout;
    avr_spi_t *registers; /* libsimavr's module, for its addresses and its vector; or NULL */
    mcu_cycle due;        /* MCU_NEVER between bytes */
    unsigned edge;        /* of SCK, from 0; 16 ends the byte */
    uint8_t shifter, received;
    uint8_t flags_seen; /* by a read of SPSR, so that an access to SPDR clears them */
    bool mosi;
    mcu_cycle start; /* of the present byte */
    mcu_cycle limit; /* a byte of a run must end before this */
    spi_run run;     /* open while `pins->behind`; `due` is then the end of a byte */
} spi_master;

void spi_init(spi_master *spi, io_registers *io);
void spi_reset(spi_master *spi);

/* Takes the step that is `due`. */
void spi_step_on(spi_master *spi);
/* Whether the open run can go on after that write. */
bool spi_keeps_running(const spi_master *spi, avr_io_addr_t address, uint8_t value, mcu_cycle now);
/* Closes the open run. A byte that has begun goes on edge by edge, so steps may be overdue. */
void spi_leave_run(spi_master *spi);
/* The wires may have changed. */
void spi_watch(spi_master *spi, mcu_cycle now);

#endif
