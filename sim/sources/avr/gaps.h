/* Tells the user when the firmware asks for something that is not simulated. */
#ifndef PSIM_SOURCES_AVR_GAPS_H
#define PSIM_SOURCES_AVR_GAPS_H

#include "sim/sources/avr/registers.h"

#include <avr_acomp.h>
#include <avr_adc.h>
#include <avr_twi.h>

typedef struct {
    mcu_gap gap;
    bool harmless; /* it changes no timing, so it gets a note */
} watched_gap;

typedef struct {
    io_registers *io;
    avr_adc_t *adc;       /* or NULL */
    const avr_twi_t *twi; /* likewise */
    watched_gap list[MCU_MAX_GAPS + 4];
    size_t count;
    bool listed[MAX_IOs];
} mcu_gaps;

void gaps_init(mcu_gaps *gaps, io_registers *io);
/* The firmware has written that register. */
void gaps_watch(const mcu_gaps *gaps, avr_io_addr_t address, uint8_t value);

#endif
