#include "sim/sources/avr/watchdog.h"

enum { WDE = 0x08, WDCE = 0x10, WDP3 = 0x20, WDP = WDP3 | 0x07, WDIE = 0x40, WDIF = 0x80 };
enum { WINDOW = 4, LONGEST = 9 };
enum { EXTRF = 1 }; /* its place, in the register that has WDRF */

#define AVR(watchdog) ((watchdog)->io->avr)
#define CONTROL(watchdog) (AVR(watchdog)->data[(watchdog)->registers->wde.reg])

static psim_time time_at(const mcu_watchdog *watchdog, mcu_cycle cycle) {
    return clock_time_at(&watchdog->io->pins->clock, cycle);
}

static bool is_running(const mcu_watchdog *watchdog) {
    return watchdog->registers && (CONTROL(watchdog) & (WDE | WDIE));
}

/* The ATmega8, 16, 32 and 128 lack the interrupt and WDP3, and WDRF does not hold their WDE. */
static bool is_enhanced(const mcu_watchdog *watchdog) {
    return watchdog->registers->watchdog.vector;
}

bool watchdog_is_armed(const mcu_watchdog *watchdog) {
    return watchdog->registers && (CONTROL(watchdog) & WDE);
}

/* WDP chooses a tap of one counter, so a new period ends at the next multiple of itself. */
void watchdog_plan(mcu_watchdog *watchdog, mcu_cycle now) {
    watchdog->due = MCU_NEVER;
    if (!is_running(watchdog))
        return;
    const unsigned select = (CONTROL(watchdog) & 7u) | (CONTROL(watchdog) & WDP3 ? 8 : 0);
    const psim_time period = PSIM_MS(16) << (select < LONGEST ? select : LONGEST);
    const psim_time periods = (time_at(watchdog, now) - watchdog->started) / period + 1;
    watchdog->due =
        clock_cycle_at(&watchdog->io->pins->clock, watchdog->started + periods * period);
}

void watchdog_feed(mcu_watchdog *watchdog, mcu_cycle now) {
    watchdog->started = time_at(watchdog, now);
    watchdog_plan(watchdog, now);
}

/* With WDE and WDIE, a time-out resets only if the last one's interrupt was not taken. */
void watchdog_step_on(mcu_watchdog *watchdog) {
    const unsigned control = CONTROL(watchdog);
    if ((control & WDE) && (control & (WDIE | WDIF)) != WDIE)
        watchdog->ran_out = true;
    else
        avr_raise_interrupt(AVR(watchdog), &watchdog->registers->watchdog);
    watchdog_feed(watchdog, watchdog->due);
}

static void write_control(void *context, avr_io_addr_t address, uint8_t value, mcu_cycle now) {
    mcu_watchdog *watchdog = context;
    const unsigned old = CONTROL(watchdog);
    const bool open = now < watchdog->window_ends;
    const bool held =
        is_enhanced(watchdog) && avr_regbit_get(AVR(watchdog), watchdog->registers->wdrf);
    const unsigned kept =
        open || !watchdog->io->pins->type->family->guards_watchdog_period ? 0 : WDP;
    const unsigned present = is_enhanced(watchdog) ? 0xFF : WDE | (WDP & ~WDP3);
    const unsigned stays_on = open && !held ? 0 : old & WDE;
    if (!is_running(watchdog))
        watchdog->started = time_at(watchdog, now);
    registers_store(watchdog->io, address,
                    (uint8_t)((value & present & ~(kept | WDCE)) | (old & kept) | stays_on));
    if ((value & (WDCE | WDE)) == (WDCE | WDE))
        watchdog->window_ends = now + WINDOW + 1;
    else
        watchdog->window_ends = 0;
    watchdog_plan(watchdog, now);
}

void watchdog_reset(mcu_watchdog *watchdog) {
    avr_t *avr = AVR(watchdog);
    avr_regbit_t cause = watchdog->registers->wdrf;
    cause.bit = watchdog->ran_out ? cause.bit : EXTRF;
    avr_regbit_set(avr, cause);
    const bool held = is_enhanced(watchdog) && avr_regbit_get(avr, watchdog->registers->wdrf);
    CONTROL(watchdog) = held ? WDE : 0;
    watchdog->ran_out = false;
    watchdog->window_ends = 0;
    watchdog_feed(watchdog, AVR(watchdog)->cycle);
}

void watchdog_init(mcu_watchdog *watchdog, io_registers *io) {
    avr_watchdog_t *r = (avr_watchdog_t *)mcu_module(io->avr, "watchdog", NULL);
    *watchdog = (mcu_watchdog){.io = io, .registers = r, .due = MCU_NEVER};
    if (!r)
        return;
    r->io.ioctl = NULL; /* by which WDR would start libsimavr's */
    registers_take(io, r->wde.reg, write_control, watchdog);
}
