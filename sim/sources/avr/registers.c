#include "sim/sources/avr/registers.h"

static void set_writer(io_registers *io, avr_io_addr_t address, avr_io_write_t write) {
    io->avr->io[AVR_DATA_TO_IO(address)].w.c = write;
    io->avr->io[AVR_DATA_TO_IO(address)].w.param = io;
}

void registers_take_reads(io_registers *io, avr_io_addr_t address, avr_io_read_t read,
                          io_peeker *peek, void *context) {
    if (!address)
        return;
    io->all[AVR_DATA_TO_IO(address)].peek = peek;
    io->avr->io[AVR_DATA_TO_IO(address)].r.c = read;
    io->avr->io[AVR_DATA_TO_IO(address)].r.param = context;
}

/* libsimavr runs SBI and CBI as a read and a write of the whole register, which would write a 1 to
 * every bit that reads as 1. These are the bits that the present instruction really writes. */
static uint8_t bits_written(const io_registers *io) {
    enum { CBI = 0x98, SBI = 0x9A };
    const uint16_t word = io->poked ? 0 : code_word(io->avr, io->avr->pc);
    return (uint8_t)(word >> 8 == SBI || word >> 8 == CBI ? 1u << (word & 7) : 0xFF);
}

/* ---- Writes that wait for the end of their instruction ---- */

static void hold_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    (void)avr;
    io_registers *io = context;
    io->pending = address;
    io->value = value & (uint8_t)~(io->all[AVR_DATA_TO_IO(address)].flags & ~bits_written(io));
}

void registers_hold(io_registers *io, avr_io_addr_t address) {
    if (address)
        set_writer(io, address, hold_write);
}

void registers_take(io_registers *io, avr_io_addr_t address, io_writer *write, void *context) {
    if (!address)
        return;
    io_register *own = &io->all[AVR_DATA_TO_IO(address)];
    own->simavr_write = NULL;
    own->write = write;
    own->context = context;
    registers_hold(io, address);
}

void registers_add_flag(io_registers *io, avr_regbit_t flag) {
    if (flag.reg)
        io->all[AVR_DATA_TO_IO(flag.reg)].flags |= (uint8_t)(1u << flag.bit);
    registers_hold(io, flag.reg);
}

void registers_store(const io_registers *io, avr_io_addr_t address, uint8_t value) {
    const io_register *own = &io->all[AVR_DATA_TO_IO(address)];
    uint8_t *stored = &io->avr->data[address];
    const unsigned flags = *stored & own->flags & ~value;
    if (own->simavr_write)
        own->simavr_write(io->avr, address, value, own->simavr_write_context);
    else
        *stored = value;
    *stored = (uint8_t)((*stored & ~own->flags) | flags);
}

void registers_commit(io_registers *io, mcu_cycle now) {
    const avr_io_addr_t address = io->pending;
    const io_register *own = &io->all[AVR_DATA_TO_IO(address)];
    io->pending = 0;
    if (own->write)
        own->write(own->context, address, io->value, now);
    else
        registers_store(io, address, io->value);
}

/* ---- Ports ---- */

static const port_state *port_at(const mcu_pins *pins, avr_io_addr_t pin_register) {
    const port_state *port = pins->ports;
    while (port->module->r_pin != pin_register)
        port++;
    return port;
}

static void settle(const io_registers *io) {
    if (io->pins->behind)
        io->settle(io->settle_context);
}

static void write_change_mask(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    settle(context);
    avr->data[address] = value;
}

/* PORT or DDR. libsimavr would show the pin interrupts PORT's level, where a timer gives another.
 */
static void write_port(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    if (avr->data[address] == value)
        return;
    settle(context);
    ((io_registers *)context)->pins->written = true;
    avr->data[address] = value;
}

/* Writing 1 to a PIN bit toggles the pin. */
static void write_pin(avr_t *avr, avr_io_addr_t address, uint8_t value, void *context) {
    const avr_io_addr_t port = port_at(((io_registers *)context)->pins, address)->module->r_port;
    write_port(avr, port, avr->data[port] ^ (value & bits_written(context)), context);
}

static uint8_t peek_pin(const void *context, avr_io_addr_t address) {
    const mcu_pins *pins = ((const io_registers *)context)->pins;
    return pins_read(pins, port_at(pins, address));
}

/* Reading the Pin Value: an instruction that reads in its first cycle misses the last one's edge.
 */
static uint8_t read_pin(avr_t *avr, avr_io_addr_t address, void *context) {
    settle(context);
    const mcu_pins *pins = ((io_registers *)context)->pins;
    const port_state *port = port_at(pins, address);
    const uint8_t levels = pins_read(pins, port);
    if (avr->cycle != port->written_at)
        return levels;
    const uint16_t word = code_word(avr, avr->pc);
    const bool at_once =
        (word & 0xF800) == 0xB000 || (word & 0xFD00) == 0x9900; /* IN, SBIC, SBIS */
    return at_once ? (uint8_t)((levels & ~port->written) | port->before) : levels;
}

/* ---- A debugger ---- */

uint8_t registers_peek(const io_registers *io, avr_io_addr_t address) {
    const unsigned index = AVR_DATA_TO_IO(address);
    return io->all[index].peek ? io->all[index].peek(io->avr->io[index].r.param, address)
                               : io->avr->data[address];
}

void registers_poke(io_registers *io, avr_io_addr_t address, uint8_t value) {
    avr_t *avr = io->avr;
    const unsigned index = AVR_DATA_TO_IO(address);
    io->poked = true;
    if (avr->io[index].w.c)
        avr->io[index].w.c(avr, address, value, avr->io[index].w.param);
    else
        avr->data[address] = value;
    io->poked = false;
}

/* ---- Registers whose value libsimavr works out when they are read ---- */

static uint8_t read_computed(avr_t *avr, avr_io_addr_t address, void *context) {
    const io_registers *io = context;
    const io_register *own = &io->all[AVR_DATA_TO_IO(address)];
    loops_note_read(io->loops, 0, 0);
    return own->simavr_read(avr, address, own->simavr_read_context);
}

void registers_init(io_registers *io, mcu_pins *pins, loop_skipper *loops) {
    avr_t *avr = pins->avr;
    *io = (io_registers){.avr = avr, .pins = pins, .loops = loops};
    for (int i = 0; i < MAX_IOs; i++) {
        io->all[i] =
            (io_register){avr->io[i].r.c, avr->io[i].w.c, avr->io[i].r.param, avr->io[i].w.param};
        if (avr->io[i].r.c)
            registers_take_reads(io, (avr_io_addr_t)AVR_IO_TO_DATA(i), read_computed, NULL, io);
    }
    for (size_t i = 0; i < pins->port_count; i++) {
        const avr_ioport_t *port = pins->ports[i].module;
        registers_take_reads(io, port->r_pin, read_pin, peek_pin, io);
        set_writer(io, port->r_pin, write_pin);
        set_writer(io, port->r_port, write_port);
        set_writer(io, port->r_ddr, write_port);
        if (port->r_pcint)
            set_writer(io, port->r_pcint, write_change_mask);
    }
}
