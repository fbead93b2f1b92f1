#include "sim/sources/avr/twi.h"

enum { TWIE = 1, TWEN = 4, TWWC = 8, TWSTO = 0x10, TWSTA = 0x20, TWEA = 0x40, TWINT = 0x80 };
enum { TWPS = 3, ACK_BIT = 8 };

/* Each status for a NACK follows the one for an ACK. */
enum {
    BUS_ERROR = 0x00,
    START_SENT = 0x08,
    REPEATED_START_SENT = 0x10,
    WRITE_ADDRESS_ACK = 0x18,
    DATA_SENT_ACK = 0x28,
    ARBITRATION_LOST = 0x38,
    READ_ADDRESS_ACK = 0x40,
    DATA_RECEIVED_ACK = 0x50,
    NO_STATUS = 0xF8,
    BUT_NACK = 0x08
};

/* SDA moves this many cycles after SCL falls. The datasheet only bounds it, by 0 and 0.9 us. */
enum { HOLD = 1 };

#define REGISTER(twi, name) ((twi)->pins->avr->data[(twi)->registers->r_##name])

/* The period is 16 + 2 * TWBR * 4^TWPS cycles. The notes to the timing table of the ATmega48/88/168
 * datasheet take two cycles from the low half: at 8 MHz, t_LOW is met up to 308 kHz. */
static mcu_cycle half_period(const twi_master *twi) {
    return 8 + ((mcu_cycle)REGISTER(twi, twbr) << 2 * (REGISTER(twi, twsr) & TWPS));
}

static mcu_cycle low_phase(const twi_master *twi) {
    return half_period(twi) - 2;
}

static mcu_cycle high_phase(const twi_master *twi) {
    return half_period(twi) + 2;
}

/* ---- Wires and flags ---- */

static void set_line(twi_master *twi, mcu_pin pin, bool high, mcu_cycle now) {
    pins_override(twi->pins, pin, high ? PIN_INPUT : PIN_PULL_LOW);
    pins_drive(twi->pins, now, 0);
}

static void set_sda(twi_master *twi, bool high, mcu_cycle now) {
    if (high != twi->sda)
        set_line(twi, twi->pinout->sda, high, now);
    twi->sda = high;
}

static bool is_high(const twi_master *twi, mcu_pin pin) {
    return pins_level(twi->pins, pin) == PSIM_HIGH;
}

static void schedule(twi_master *twi, twi_step step, mcu_cycle due) {
    twi->step = step;
    twi->due = due;
}

static void let_go(twi_master *twi, pin_override how, mcu_cycle now) {
    pins_override(twi->pins, twi->pinout->scl, how);
    pins_override(twi->pins, twi->pinout->sda, how);
    pins_drive(twi->pins, now, 0);
    twi->sda = true;
    twi->master = false;
    schedule(twi, TWI_IDLE, MCU_NEVER);
}

static void set_status(twi_master *twi, unsigned status) {
    REGISTER(twi, twsr) = (uint8_t)(status | (REGISTER(twi, twsr) & TWPS));
}

static void report(twi_master *twi, unsigned status) {
    schedule(twi, TWI_IDLE, MCU_NEVER);
    set_status(twi, status);
    avr_raise_interrupt(twi->pins->avr, &twi->registers->twi);
}

static void give_up(twi_master *twi, unsigned status, mcu_cycle now) {
    let_go(twi, PIN_INPUT, now);
    report(twi, status);
}

/* ---- Jobs: each clock is TWI_SET_SDA, TWI_RELEASE_SCL, TWI_AWAIT_HIGH, TWI_END_HIGH ---- */

static void begin(twi_master *twi, twi_job job, mcu_cycle now) {
    twi->job = job;
    twi->bit = 0;
    schedule(twi, twi->master ? TWI_SET_SDA : TWI_AWAIT_HIGH, twi->master ? now + HOLD : MCU_NEVER);
    twi_watch(twi, now);
}

/* What TWCR asks for, now that TWINT is clear. */
static void begin_next(twi_master *twi, mcu_cycle now) {
    if (!twi->master)
        REGISTER(twi, twcr) &= (uint8_t)~TWSTO;
    if (REGISTER(twi, twcr) & TWSTO)
        begin(twi, TWI_STOP, now);
    else if (REGISTER(twi, twcr) & TWSTA)
        begin(twi, TWI_START, now);
    else if (twi->master)
        begin(twi, twi->reading && !twi->addressing ? TWI_RECEIVE : TWI_SEND, now);
}

static bool is_ours_to_drive(const twi_master *twi) {
    return (twi->job == TWI_SEND) != (twi->bit == ACK_BIT);
}

static bool next_sda(const twi_master *twi) {
    if (twi->job == TWI_START || twi->job == TWI_STOP)
        return twi->job == TWI_START;
    if (!is_ours_to_drive(twi))
        return true;
    return twi->bit == ACK_BIT ? !(REGISTER(twi, twcr) & TWEA) : REGISTER(twi, twdr) >> 7;
}

/* The bus is busy from a START to a STOP, whoever made them (START and STOP Conditions). */
static void follow_bus(twi_master *twi) {
    const bool scl = is_high(twi, twi->pinout->scl), sda = is_high(twi, twi->pinout->sda);
    if (scl && twi->seen_scl && sda != twi->seen_sda)
        twi->busy = !sda;
    twi->seen_scl = scl;
    twi->seen_sda = sda;
}

/* The datasheet leaves open what a START does while a line is low. It waits here. */
static bool bus_is_free(const twi_master *twi) {
    return !twi->busy && twi->seen_scl && twi->seen_sda;
}

void twi_watch(twi_master *twi, mcu_cycle now) {
    if (!twi->registers || !(REGISTER(twi, twcr) & TWEN))
        return;
    follow_bus(twi);
    if (twi->step == TWI_AWAIT_HIGH && (twi->master ? twi->seen_scl : bus_is_free(twi))) {
        twi->sampled = twi->seen_sda;
        schedule(twi, TWI_END_HIGH, now + high_phase(twi));
    }
}

static unsigned byte_status(twi_master *twi) {
    unsigned status = twi->job == TWI_RECEIVE ? DATA_RECEIVED_ACK : DATA_SENT_ACK;
    if (twi->addressing) {
        twi->addressing = false;
        twi->reading = REGISTER(twi, twdr) & 1;
        status = twi->reading ? READ_ADDRESS_ACK : WRITE_ADDRESS_ACK;
    }
    return status + (twi->sampled ? BUT_NACK : 0);
}

static void end_bit(twi_master *twi, mcu_cycle now) {
    if (is_ours_to_drive(twi) && twi->sda && !twi->sampled) {
        give_up(twi, ARBITRATION_LOST, now);
    } else if (is_high(twi, twi->pinout->scl) && is_high(twi, twi->pinout->sda) != twi->sampled) {
        give_up(twi, BUS_ERROR, now); /* a START or STOP inside a byte */
    } else if (twi->bit < ACK_BIT) {
        set_line(twi, twi->pinout->scl, false, now);
        REGISTER(twi, twdr) = (uint8_t)(REGISTER(twi, twdr) << 1 | twi->sampled);
        twi->bit++;
        schedule(twi, TWI_SET_SDA, now + HOLD);
    } else {
        set_line(twi, twi->pinout->scl, false, now);
        twi->status = (uint8_t)byte_status(twi);
        schedule(twi, TWI_REPORT, now + HOLD);
    }
}

static void end_high(twi_master *twi, mcu_cycle now) {
    pins_follow(twi->pins, now);
    if (twi->job == TWI_STOP) {
        let_go(twi, PIN_INPUT, now);
        begin_next(twi, now);
    } else if (twi->job != TWI_START) {
        end_bit(twi, now);
    } else if (twi->master ? is_high(twi, twi->pinout->sda) : bus_is_free(twi)) {
        set_sda(twi, false, now);
        schedule(twi, TWI_END_START, now + high_phase(twi));
    } else if (twi->master) {
        give_up(twi, ARBITRATION_LOST, now);
    } else {
        schedule(twi, TWI_AWAIT_HIGH, MCU_NEVER);
    }
}

void twi_step_on(twi_master *twi) {
    const mcu_cycle now = twi->due;
    switch (twi->step) {
    case TWI_SET_SDA:
        set_sda(twi, next_sda(twi), now);
        schedule(twi, TWI_RELEASE_SCL, now + low_phase(twi) - HOLD);
        break;
    case TWI_RELEASE_SCL:
        set_line(twi, twi->pinout->scl, true, now);
        schedule(twi, TWI_AWAIT_HIGH, MCU_NEVER);
        twi_watch(twi, now);
        break;
    case TWI_END_HIGH:
        end_high(twi, now);
        break;
    case TWI_END_START:
        set_line(twi, twi->pinout->scl, false, now);
        report(twi, twi->master ? REPEATED_START_SENT : START_SENT);
        twi->master = twi->addressing = true;
        break;
    case TWI_REPORT:
        set_sda(twi, true, now);
        report(twi, twi->status);
        break;
    case TWI_IDLE:
    case TWI_AWAIT_HIGH:
        break;
    }
}

/* ---- Registers ---- */

static void write_control(twi_master *twi, uint8_t value, mcu_cycle now) {
    const unsigned old = REGISTER(twi, twcr);
    const unsigned kept = old & (value & TWINT ? TWWC : TWWC | TWINT);
    REGISTER(twi, twcr) = (uint8_t)(kept | (value & (TWEA | TWSTA | TWSTO | TWEN | TWIE)));
    if (!(kept & TWINT)) {
        avr_clear_interrupt(twi->pins->avr, &twi->registers->twi);
        set_status(twi, NO_STATUS);
    }
    trail_blame(twi->pins->trail);
    if ((old ^ value) & TWEN)
        let_go(twi, value & TWEN ? PIN_INPUT : PIN_PLAIN, now);
    /* Switching on, and TWSTO outside a transfer of its own, make it forget what it has seen. */
    if (!(old & TWEN) || ((value & TWSTO) && !twi->master))
        twi->busy = twi->seen_scl = false;
    if (!(value & TWEN))
        return;
    if ((value & TWSTA) && !pins_is_wired(twi->pins, twi->pinout->scl))
        trail_warn(twi->pins->trail, AVR_WIRING,
                   "the TWI starts a transfer, but its SCL pin is wired to nothing");
    if (!(kept & TWINT) && twi->step == TWI_IDLE)
        begin_next(twi, now);
}

static void write_register(void *context, avr_io_addr_t address, uint8_t value, mcu_cycle now) {
    twi_master *twi = context;
    if (avr_regbit_get(twi->pins->avr, twi->registers->disabled)) {
        if (address == twi->registers->r_twcr && (value & TWSTA))
            trail_warn(twi->pins->trail, AVR_MODULE_OFF,
                       "a START was asked for while PRTWI had stopped the TWI, so none was sent");
        return;
    }
    if (address == twi->registers->r_twcr) {
        write_control(twi, value, now);
    } else if (address == twi->registers->r_twbr) {
        REGISTER(twi, twbr) = value;
        twi->rate_set = true;
    } else if (address == twi->registers->r_twsr) {
        REGISTER(twi, twsr) = (uint8_t)((REGISTER(twi, twsr) & ~TWPS) | (value & TWPS));
    } else if (REGISTER(twi, twcr) & TWINT) {
        REGISTER(twi, twdr) = value;
        REGISTER(twi, twcr) &= (uint8_t)~TWWC;
    } else {
        REGISTER(twi, twcr) |= TWWC;
    }
}

bool twi_lacks_rate(const twi_master *twi) {
    return twi->registers && (REGISTER(twi, twcr) & TWEN) && !twi->rate_set;
}

void twi_reset(twi_master *twi) {
    twi->sda = true;
    twi->master = twi->rate_set = false;
    schedule(twi, TWI_IDLE, MCU_NEVER);
    if (!twi->registers)
        return;
    REGISTER(twi, twsr) = NO_STATUS;
    REGISTER(twi, twdr) = 0xFF;
    REGISTER(twi, twar) = 0xFE;
}

void twi_init(twi_master *twi, io_registers *io) {
    avr_twi_t *r = (avr_twi_t *)mcu_module(io->avr, "twi", NULL);
    *twi = (twi_master){.pins = io->pins, .pinout = io->pins->type->pinout, .registers = r};
    twi_reset(twi);
    if (!r)
        return;
    r->twi.raise_sticky = 1;
    const avr_io_addr_t addresses[] = {r->r_twbr, r->r_twcr, r->r_twsr, r->r_twdr};
    for (size_t i = 0; i < sizeof addresses / sizeof *addresses; i++) {
        registers_take(io, addresses[i], write_register, twi);
        registers_take_reads(io, addresses[i], NULL, NULL, NULL);
    }
}
