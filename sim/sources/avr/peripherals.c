#include "sim/sources/avr/peripherals.h"

#include <string.h>

static const mcu_family *family_of(const mcu_peripherals *p) {
    return p->io.pins->type->family;
}

/* ---- The order of events ---- */

static mcu_cycle next_edge(const mcu_peripherals *p) {
    return p->stopped ? MCU_NEVER : mcu_earlier(p->twi.due, p->spi.due);
}

static mcu_cycle next_result(const mcu_peripherals *p) {
    return p->io.deep_sleep ? MCU_NEVER : p->adc.due;
}

bool peripherals_are_sending(const mcu_peripherals *p) {
    return next_edge(p) != MCU_NEVER;
}

static void find_due(mcu_peripherals *p) {
    const mcu_cycle waits =
        mcu_earlier(mcu_earlier(p->timers.due, p->watchdog.due), next_result(p));
    p->due = mcu_earlier(mcu_earlier(next_edge(p), p->io.pins->due), waits);
}

/* A run of SPI bytes moves none of the pins that these two watch. */
static void wires_changed(mcu_peripherals *p, mcu_cycle now) {
    if (!p->stopped && !p->io.pins->behind) {
        twi_watch(&p->twi, now);
        spi_watch(&p->spi, now);
    }
    find_due(p);
}

static void step_on(mcu_peripherals *p, mcu_cycle now) {
    const bool twi = p->twi.due == now && !p->stopped, spi = p->spi.due == now && !p->stopped;
    if (p->io.pins->behind && (twi || !spi))
        spi_leave_run(&p->spi);
    else if (twi)
        twi_step_on(&p->twi);
    else if (spi)
        spi_step_on(&p->spi);
    else if (p->timers.due == now)
        timers_step_on(&p->timers);
    else if (p->watchdog.due == now)
        watchdog_step_on(&p->watchdog);
    else if (next_result(p) == now)
        adc_step_on(&p->adc);
    else
        pins_follow(p->io.pins, now);
}

/* An instruction cannot be split, so these run a little late, but each edge gets its own cycle. */
static void take_due_steps(mcu_peripherals *p) {
    while (p->due <= p->io.avr->cycle) {
        const mcu_cycle now = p->due;
        step_on(p, now);
        wires_changed(p, now);
    }
}

void peripherals_catch_up(mcu_peripherals *p) {
    avr_t *avr = p->io.avr;
    take_due_steps(p);
    if (avr->cycle_timers.timer)
        avr_cycle_timer_process(avr);
    if (p->stopped && avr->state != cpu_Sleeping)
        peripherals_wake(p);
}

void peripherals_settle(mcu_peripherals *p) {
    if (!p->io.pins->behind)
        return;
    spi_leave_run(&p->spi);
    find_due(p);
    take_due_steps(p);
}

static void settle(void *p) {
    peripherals_settle(p);
}

void peripherals_finish_writes(mcu_peripherals *p) {
    const mcu_cycle now = p->io.avr->cycle;
    const avr_io_addr_t address = p->io.pending;
    if (p->io.pins->behind && !spi_keeps_running(&p->spi, address, p->io.value, now))
        peripherals_settle(p);
    if (address) {
        registers_commit(&p->io, now);
        interrupts_watch(&p->interrupts, address);
        gaps_watch(&p->gaps, address, p->io.value);
        if (address == family_of(p)->pull_ups_off.reg)
            pins_touch_all(p->io.pins);
    }
    if (p->io.pins->written)
        pins_drive(p->io.pins, now, 0);
    wires_changed(p, now);
}

/* ---- Sleep (Power Management and Sleep Modes) ---- */

bool peripherals_sleep(mcu_peripherals *p) {
    avr_t *avr = p->io.avr;
    avr_regbit_t bits[3];
    memcpy(bits, family_of(p)->sleep_mode, sizeof bits);
    const sleep_mode mode = avr_regbit_get_array(avr, bits, 3);
    if (!avr_regbit_get(avr, family_of(p)->sleep_enable))
        return false;
    if (mode == SLEEP_IDLE)
        return true;
    peripherals_settle(p);
    if (mode == SLEEP_ADC)
        adc_start(&p->adc, avr->cycle);
    p->io.deep_sleep = mode != SLEEP_ADC;
    p->stopped = true;
    p->stopped_at = avr->cycle;
    timers_sleep(&p->timers, mode, avr->cycle);
    uarts_pause(&p->uarts, true);
    wires_changed(p, avr->cycle);
    return true;
}

static void put_off(mcu_cycle *due, mcu_cycle cycles) {
    if (*due != MCU_NEVER)
        *due += cycles;
}

void peripherals_wake(mcu_peripherals *p) {
    const mcu_cycle now = p->io.avr->cycle;
    if (!p->stopped)
        return;
    p->stopped = false;
    put_off(&p->twi.due, now - p->stopped_at);
    put_off(&p->spi.due, now - p->stopped_at);
    if (p->io.deep_sleep)
        put_off(&p->adc.due, now - p->stopped_at);
    p->io.deep_sleep = false;
    timers_sleep(&p->timers, SLEEP_IDLE, now);
    uarts_pause(&p->uarts, false);
    wires_changed(p, now);
}

/* ---- System Clock Prescaler ---- */

static void divide_clock(mcu_peripherals *p, unsigned shift, mcu_cycle now) {
    mcu_clock *clock = &p->io.pins->clock;
    if (shift == clock->shift)
        return;
    eeprom_rescale(&p->eeprom, clock->shift, shift);
    clock_divide(clock, shift, now);
    p->io.avr->frequency = clock->hertz >> shift;
    timers_sleep(&p->timers, SLEEP_IDLE, now);
    watchdog_plan(&p->watchdog, now);
    pins_follow(p->io.pins, now);
}

static void write_prescaler(void *context, avr_io_addr_t address, uint8_t value, mcu_cycle now) {
    enum { CLKPS = 0x0F, CLKPCE = 0x80, WINDOW = 4, SLOWEST = 8 };
    mcu_peripherals *p = context;
    const bool open = now < p->window_ends;
    if (value == CLKPCE && !open) {
        p->window_ends = now + WINDOW + 1;
    } else if (open && !(value & CLKPCE)) {
        p->window_ends = 0;
        p->io.avr->data[address] = value & CLKPS;
        divide_clock(p, (value & CLKPS) < SLOWEST ? value & CLKPS : SLOWEST, now);
    }
}

/* ---- Setting up ---- */

void peripherals_reset(mcu_peripherals *p) {
    const mcu_cycle now = p->io.avr->cycle;
    p->stopped = p->io.deep_sleep = false;
    p->adc.due = MCU_NEVER;
    twi_reset(&p->twi);
    spi_reset(&p->spi);
    uarts_reset(&p->uarts);
    interrupts_reset(&p->interrupts);
    timers_reset(&p->timers);
    pins_reset(p->io.pins);
    divide_clock(p, 0, now);
    watchdog_reset(&p->watchdog);
    wires_changed(p, now);
}

void peripherals_init(mcu_peripherals *p, mcu_pins *pins, loop_skipper *loops, FILE *uart) {
    io_registers *io = &p->io;
    registers_init(io, pins, loops);
    io->settle = settle;
    io->settle_context = p;
    twi_init(&p->twi, io);
    spi_init(&p->spi, io);
    timers_init(&p->timers, io);
    uarts_init(&p->uarts, io, uart);
    eeprom_init(&p->eeprom, io);
    adc_init(&p->adc, io);
    watchdog_init(&p->watchdog, io);
    interrupts_init(&p->interrupts, io);
    gaps_init(&p->gaps, io);
    registers_take(io, family_of(p)->clock_prescaler, write_prescaler, p);
    registers_hold(io, family_of(p)->pull_ups_off.reg);
    wires_changed(p, 0);
}
