/* A run of SPI bytes that nothing interrupts and that the firmware cannot see on any pin. Their
 * edges are made a byte at a time, and the board gets many at once. They are those of spi.c. */
#ifndef PSIM_SOURCES_AVR_SPI_RUN_H
#define PSIM_SOURCES_AVR_SPI_RUN_H

#include "bus/stamp.h"
#include "sim/sources/avr/pins.h"

/* "SCK to out" in SPI Timing Characteristics. It is all the hold time that a wrong mode gives. */
#define SPI_OUTPUT_DELAY PSIM_NS(10)

enum { SPI_CLOCK_EDGES = 16, SPI_RUN_EDGES = 1536 };

typedef struct {
    bool cpol, cpha, lsb_first;
    mcu_cycle half_period;
} spi_format;

typedef struct {
    mcu_pins *pins;
    /* These follow from the wiring. */
    bool possible;
    psim_lines clock_line, data_line; /* both 0 if the SPI is wired to nothing */
    uint8_t unseen[MCU_PORTS];        /* the pins that a run may move, for each of pins->ports */
    bool may_answer, answered[256];   /* the commands that a chip answers on a wired SOUT */

    spi_format format;
    bool mosi, mosi_moved;
    uint8_t miso;     /* what each byte receives */
    psim_lines lines; /* after the latest edge */
    psim_time latest; /* its time */
    unsigned depth;   /* the place in the firmware that sends the bytes */
    uint32_t pc, callers[TRAIL_DEPTH];
    uint64_t bytes;
    psim_stamp steps[SPI_CLOCK_EDGES]; /* the time to each edge of SCK from the one before */
    psim_time even_step;               /* what all of those are, or 0 */
    size_t count;
    psim_edge edges[SPI_RUN_EDGES];
} spi_run;

void spi_run_init(spi_run *run, mcu_pins *pins);

/* Sets pins->behind, unless the pins or the chips are in no state for a run. */
bool spi_run_open(spi_run *run, spi_format format, bool mosi);
/* Whether that byte, sent from the present place, can be part of the open run. */
bool spi_run_admits(const spi_run *run, uint8_t byte);
/* The byte, which was written at `start`, has ended. */
void spi_run_add(spi_run *run, uint8_t byte, mcu_cycle start);
/* Brings the board and the pins up to the end of the last byte that was added. */
void spi_run_close(spi_run *run);

#endif
