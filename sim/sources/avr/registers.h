/* Stands between the firmware and libsimavr's I/O registers. A write to one that is held takes
 * effect at the end of its instruction. */
#ifndef PSIM_SOURCES_AVR_REGISTERS_H
#define PSIM_SOURCES_AVR_REGISTERS_H

#include "sim/sources/avr/loops.h"
#include "sim/sources/avr/pins.h"

typedef void io_writer(void *context, avr_io_addr_t address, uint8_t value, mcu_cycle now);

typedef uint8_t io_peeker(const void *context, avr_io_addr_t address);

typedef struct {
    avr_io_read_t simavr_read;
    avr_io_write_t simavr_write;
    void *simavr_read_context, *simavr_write_context;
    io_writer *write;
    void *context;
    io_peeker *peek;
    uint8_t flags; /* the bits that a written 1 clears, and a written 0 leaves */
} io_register;

typedef struct {
    avr_t *avr;
    mcu_pins *pins;
    loop_skipper *loops;
    void (*settle)(void *context); /* ends `pins->behind` */
    void *settle_context;
    avr_io_addr_t pending; /* the register that the present instruction has written, or 0 */
    uint8_t value;
    bool poked;      /* the write is a debugger's, and no instruction's */
    bool deep_sleep; /* deeper than ADC Noise Reduction: the ADC stands, and the EEPROM wakes
                        nothing */
    io_register all[MAX_IOs];
} io_registers;

void registers_init(io_registers *io, mcu_pins *pins, loop_skipper *loops);

/* Each of these ignores address 0, which is what libsimavr has for a register that an MCU lacks. */
void registers_hold(io_registers *io, avr_io_addr_t address);
/* Holds it, and gives its writes to `write` in place of libsimavr. */
void registers_take(io_registers *io, avr_io_addr_t address, io_writer *write, void *context);
/* `peek` gives what `read` would, and changes nothing. With NULL, it reads as it is stored. */
void registers_take_reads(io_registers *io, avr_io_addr_t address, avr_io_read_t read,
                          io_peeker *peek, void *context);
void registers_add_flag(io_registers *io, avr_regbit_t flag);

/* The plain way to write a register: it clears the flags that `value` has a 1 for. */
void registers_store(const io_registers *io, avr_io_addr_t address, uint8_t value);
/* Makes the write that is `pending`. */
void registers_commit(io_registers *io, mcu_cycle now);

/* For a debugger, between two instructions. A write may be left `pending`. */
uint8_t registers_peek(const io_registers *io, avr_io_addr_t address);
void registers_poke(io_registers *io, avr_io_addr_t address, uint8_t value);

#endif
