#include "sim/sources/avr/spi.h"

enum { SPR = 3, CPHA = 4, CPOL = 8, MSTR = 0x10, DORD = 0x20, SPE = 0x40, SPIE = 0x80 };
enum { SPI2X = 1, WCOL = 0x40, SPIF = 0x80 };
enum { EDGES = 16 };

#define REGISTER(spi, name) ((spi)->pins->avr->data[(spi)->registers->r_##name])

static bool is_master(const spi_master *spi) {
    return spi->registers && (REGISTER(spi, spcr) & (SPE | MSTR)) == (SPE | MSTR);
}

static mcu_cycle half_period(const spi_master *spi) {
    static const unsigned divider[] = {4, 16, 64, 128};
    return divider[REGISTER(spi, spcr) & SPR] / (REGISTER(spi, spsr) & SPI2X ? 4 : 2);
}

static pin_override value_of(bool high) {
    return high ? PIN_VALUE_HIGH : PIN_VALUE_LOW;
}

static void raise_flag(spi_master *spi) {
    REGISTER(spi, spsr) |= SPIF;
    if (REGISTER(spi, spcr) & SPIE)
        avr_raise_interrupt(spi->pins->avr, &spi->registers->spi);
}

/* Hands the pins over as SPCR now says. A slave has only MISO to drive, and is never selected. */
static void claim_pins(spi_master *spi, mcu_cycle now) {
    const mcu_pinout *own = spi->pinout;
    const bool master = is_master(spi);
    const pin_override unused = REGISTER(spi, spcr) & SPE ? PIN_INPUT : PIN_PLAIN;
    pins_override(spi->pins, own->sck, master ? value_of(REGISTER(spi, spcr) & CPOL) : unused);
    pins_override(spi->pins, own->mosi, master ? value_of(spi->mosi) : unused);
    pins_override(spi->pins, own->miso, unused);
    pins_override(spi->pins, own->ss, master ? PIN_PLAIN : unused);
    if (!master)
        spi->due = MCU_NEVER;
    pins_drive(spi->pins, now, 0);
}

/* SS Pin Functionality: an input that is low means that another master has selected us. */
void spi_watch(spi_master *spi, mcu_cycle now) {
    if (!is_master(spi) || pins_is_output(spi->pins, spi->pinout->ss) ||
        pins_level(spi->pins, spi->pinout->ss) != PSIM_LOW)
        return;
    trail_warn(spi->pins->trail, AVR_PIN_DIRECTION,
               "SS is an input and went low, so the SPI is no longer a master");
    REGISTER(spi, spcr) &= (uint8_t)~MSTR;
    claim_pins(spi, now);
    raise_flag(spi);
}

/* With CPHA=0, MOSI returns high with the last edge. The datasheet is silent; recordings show it.
 */
static void put_bit(spi_master *spi, mcu_cycle now) {
    const bool bit =
        spi->edge == EDGES || spi->shifter & (REGISTER(spi, spcr) & DORD ? 0x01 : 0x80);
    if (bit == spi->mosi)
        return;
    spi->mosi = bit;
    pins_override(spi->pins, spi->pinout->mosi, value_of(bit));
    pins_drive(spi->pins, now, SPI_OUTPUT_DELAY);
}

static void take_bit(spi_master *spi, mcu_cycle now) {
    if (spi->pins->due <= now)
        pins_follow(spi->pins, now);
    const unsigned bit = pins_level(spi->pins, spi->pinout->miso) == PSIM_HIGH;
    const unsigned old = spi->shifter;
    spi->shifter = (uint8_t)(REGISTER(spi, spcr) & DORD ? old >> 1 | bit << 7 : old << 1 | bit);
}

static void begin_edges(spi_master *spi) {
    spi->edge = 0;
    spi->due = spi->start + half_period(spi);
    if (!(REGISTER(spi, spcr) & CPHA))
        put_bit(spi, spi->start);
}

void spi_leave_run(spi_master *spi) {
    mcu_pins *pins = spi->pins;
    spi_run_close(&spi->run);
    spi->mosi = spi->run.mosi;
    if (spi->due == MCU_NEVER)
        return;
    while (pins->due <= spi->start)
        pins_follow(pins, pins->due);
    begin_edges(spi);
}

void spi_step_on(spi_master *spi) {
    const mcu_cycle now = spi->due;
    if (spi->pins->behind) {
        spi_run_add(&spi->run, spi->shifter, spi->start);
        spi->shifter = spi->run.miso;
    }
    if (spi->edge == EDGES) {
        spi->due = MCU_NEVER;
        spi->received = spi->shifter;
        raise_flag(spi);
        return;
    }
    const bool leading = spi->edge++ % 2 == 0;
    const bool samples = leading != (bool)(REGISTER(spi, spcr) & CPHA);
    if (samples)
        take_bit(spi, now);
    pins_override(spi->pins, spi->pinout->sck,
                  value_of(leading != (bool)(REGISTER(spi, spcr) & CPOL)));
    pins_drive(spi->pins, now, 0);
    if (!samples)
        put_bit(spi, now);
    spi->due = now + (spi->edge < EDGES ? half_period(spi) : 1);
}

static void check_pins(spi_master *spi) {
    const mcu_pinout *own = spi->pinout;
    if (!pins_is_output(spi->pins, own->sck))
        trail_warn(spi->pins->trail, AVR_PIN_DIRECTION,
                   "the SPI sends a byte, but SCK is an input, so no clock leaves the MCU");
    if (pins_level(spi->pins, own->ss) == PSIM_FLOATING)
        trail_warn(spi->pins->trail, AVR_PIN_DIRECTION,
                   "SS is a floating input, so noise can turn the SPI into a slave");
}

static void clear_seen_flags(spi_master *spi) {
    if ((spi->flags_seen & SPIF) && spi->registers->spi.pending)
        avr_clear_interrupt(spi->pins->avr, &spi->registers->spi);
    REGISTER(spi, spsr) &= (uint8_t)~spi->flags_seen;
    spi->flags_seen = 0;
}

static mcu_cycle end_in_run(const spi_master *spi, mcu_cycle start) {
    return start + EDGES * spi->run.format.half_period + 1;
}

static bool joins_run(const spi_master *spi, uint8_t value, mcu_cycle now) {
    return end_in_run(spi, now) < spi->limit && spi_run_admits(&spi->run, value);
}

bool spi_keeps_running(const spi_master *spi, avr_io_addr_t address, uint8_t value, mcu_cycle now) {
    return address == spi->registers->r_spdr && spi->due == MCU_NEVER &&
           !avr_regbit_get(spi->pins->avr, spi->registers->disabled) && joins_run(spi, value, now);
}

static void try_run(spi_master *spi, uint8_t value, mcu_cycle now) {
    const unsigned control = REGISTER(spi, spcr);
    const spi_format format = {control & CPOL, control & CPHA, control & DORD, half_period(spi)};
    if (spi_run_open(&spi->run, format, spi->mosi) && !joins_run(spi, value, now))
        spi_run_close(&spi->run);
}

static void begin_byte(spi_master *spi, uint8_t value, mcu_cycle now) {
    spi->shifter = value;
    spi->start = now;
    if (!spi->pins->behind)
        try_run(spi, value, now);
    if (spi->pins->behind) {
        spi->edge = EDGES;
        spi->due = end_in_run(spi, now);
    } else {
        check_pins(spi);
        begin_edges(spi);
    }
}

static void write_data(spi_master *spi, uint8_t value, mcu_cycle now) {
    clear_seen_flags(spi);
    if (spi->due != MCU_NEVER) {
        REGISTER(spi, spsr) |= WCOL;
    } else if (is_master(spi)) {
        begin_byte(spi, value, now);
    } else if (REGISTER(spi, spcr) & SPE) {
        trail_warn(
            spi->pins->trail, AVR_UNMODELLED,
            "SPDR was written while the SPI is a slave, and no master will clock it; set MSTR");
    }
}

static void write_register(void *context, avr_io_addr_t address, uint8_t value, mcu_cycle now) {
    spi_master *spi = context;
    if (avr_regbit_get(spi->pins->avr, spi->registers->disabled)) {
        if (address == spi->registers->r_spdr)
            trail_warn(spi->pins->trail, AVR_MODULE_OFF,
                       "SPDR was written while PRSPI had stopped the SPI, so nothing was sent");
        return;
    }
    if (!spi->pins->behind)
        trail_blame(spi->pins->trail);
    if (address == spi->registers->r_spdr) {
        write_data(spi, value, now);
    } else if (address == spi->registers->r_spsr) {
        REGISTER(spi, spsr) = (uint8_t)((REGISTER(spi, spsr) & ~SPI2X) | (value & SPI2X));
    } else {
        const unsigned changed = REGISTER(spi, spcr) ^ value;
        REGISTER(spi, spcr) = value;
        if (changed & (SPE | MSTR | CPOL))
            claim_pins(spi, now);
    }
}

static uint8_t read_status(avr_t *avr, avr_io_addr_t address, void *context) {
    ((spi_master *)context)->flags_seen = avr->data[address] & (SPIF | WCOL);
    return avr->data[address];
}

static uint8_t read_data(avr_t *avr, avr_io_addr_t address, void *context) {
    (void)avr, (void)address;
    spi_master *spi = context;
    spi->loops->changes++;
    clear_seen_flags(spi);
    return spi->received;
}

static uint8_t peek_data(const void *spi, avr_io_addr_t address) {
    (void)address;
    return ((const spi_master *)spi)->received;
}

void spi_reset(spi_master *spi) {
    spi->due = MCU_NEVER;
    spi->shifter = spi->received = spi->flags_seen = 0;
    spi->mosi = false;
}

void spi_init(spi_master *spi, io_registers *io) {
    avr_spi_t *r = (avr_spi_t *)mcu_module(io->avr, "spi", NULL);
    *spi = (spi_master){
        .pins = io->pins, .loops = io->loops, .pinout = io->pins->type->pinout, .registers = r};
    spi_reset(spi);
    if (!r)
        return;
    spi_run_init(&spi->run, io->pins);
    registers_take(io, r->r_spcr, write_register, spi);
    registers_take(io, r->r_spsr, write_register, spi);
    registers_take(io, r->r_spdr, write_register, spi);
    registers_take_reads(io, r->r_spsr, read_status, NULL, spi);
    registers_take_reads(io, r->r_spdr, read_data, peek_data, spi);
}
