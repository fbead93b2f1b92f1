#include "sim/sources/avr/timers.h"

#include "bus/units.h"
#include "sim/sources/avr/timer_settings.h"

enum { CRYSTAL_HERTZ = 32768, LONGEST_PRESCALER = 1 << 14, FLAG_COUNT = COUNTER_UNITS + 2 };

#define AVR(timer) ((timer)->all->io->avr)
#define PINS(timer) ((timer)->all->io->pins)

/* ---- Time ---- */

static uint64_t beats_at(const mcu_timer *timer, timer_source source, mcu_cycle now) {
    if (source == TIMER_CRYSTAL)
        return clock_cycles(CRYSTAL_HERTZ, clock_time_at(&PINS(timer)->clock, now) + 1) - 1;
    return source == TIMER_PIN ? timer->pulses : now;
}

/* A prescaler runs freely, so a timer's first tick comes up to a whole period early. */
static uint64_t ticks_at(const mcu_timer *timer, mcu_cycle now) {
    if (timer->source == TIMER_STOPPED)
        return 0;
    return (beats_at(timer, timer->source, now) + timer->all->phase[timer_prescaler(timer)]) >>
           timer->shift;
}

static mcu_cycle cycle_of(const mcu_timer *timer, uint64_t tick) {
    const uint64_t beat = (tick << timer->shift) - timer->all->phase[timer_prescaler(timer)];
    if (timer->source == TIMER_CPU)
        return beat;
    return clock_cycle_at(&PINS(timer)->clock, clock_duration(CRYSTAL_HERTZ, beat));
}

static avr_int_vector_t *vector_of(const mcu_timer *timer, unsigned flag) {
    avr_timer_t *r = timer->registers;
    if (flag < COUNTER_UNITS)
        return &r->comp[flag].interrupt;
    return 1u << flag == COUNTER_OVERFLOW ? &r->overflow : &r->icr;
}

static void catch_up(mcu_timer *timer, mcu_cycle now) {
    const uint64_t ticks = ticks_at(timer, now);
    if (ticks <= timer->ticks)
        return;
    unsigned flags = counter_advance(&timer->counter, ticks - timer->ticks);
    timer->ticks = ticks;
    for (; flags; flags &= flags - 1) {
        avr_int_vector_t *vector = vector_of(timer, (unsigned)__builtin_ctz(flags));
        if (avr_regbit_get(AVR(timer), vector->enable))
            avr_raise_interrupt(AVR(timer), vector);
        else if (vector->raised.reg)
            avr_regbit_set(AVR(timer), vector->raised);
    }
}

static void show_outputs(mcu_timer *timer, mcu_cycle now) {
    const counter *c = &timer->counter;
    bool moved = false;
    for (unsigned i = 0; i < c->units; i++) {
        const pin_override level = c->outputs >> i & 1 ? PIN_VALUE_HIGH : PIN_VALUE_LOW;
        const pin_override how = c->action[i] == MATCH_NOTHING ? PIN_PLAIN : level;
        if (how == timer->shown[i] || timer->output[i] == MCU_NO_PIN)
            continue;
        timer->shown[i] = how;
        pins_wave(PINS(timer), timer->output[i], how);
        moved = true;
    }
    if (moved)
        pins_drive(PINS(timer), now, 0);
}

/* A flag that is set and interrupts nothing stays so until the firmware writes to a register. */
static void plan(mcu_timer *timer) {
    unsigned wanted = 0;
    for (unsigned flag = 0; flag < FLAG_COUNT; flag++) {
        const avr_int_vector_t *vector = vector_of(timer, flag);
        if (vector->vector && (avr_regbit_get(AVR(timer), vector->enable) ||
                               !avr_regbit_get(AVR(timer), vector->raised)))
            wanted |= 1u << flag;
    }
    const bool regular = timer->source == TIMER_CPU || timer->source == TIMER_CRYSTAL;
    const uint64_t ticks = regular ? counter_next(&timer->counter, wanted) : 0;
    timer->due = ticks > 0 ? cycle_of(timer, timer->ticks + ticks) : MCU_NEVER;
}

static void find_due(mcu_timers *timers) {
    timers->due = MCU_NEVER;
    for (unsigned i = 0; i < timers->count; i++)
        timers->due = mcu_earlier(timers->due, timers->timer[i].due);
}

static void bring_up_to_date(mcu_timer *timer, mcu_cycle now) {
    catch_up(timer, now);
    if (timer->captures && timer->counter.mode.top != TOP_ICR) {
        timer->counter.icr = timer->counter.count;
        avr_raise_interrupt(AVR(timer), &timer->registers->icr);
    }
    timer->captures = false;
}

void timers_step_on(mcu_timers *timers) {
    const mcu_cycle now = timers->due;
    mcu_timer *timer = timers->timer;
    while (timer->due != now)
        timer++;
    bring_up_to_date(timer, now);
    plan(timer);
    show_outputs(timer, now);
    find_due(timers);
}

/* Call this on a timer that was up to date when its settings changed. */
static void configure(mcu_timer *timer, mcu_cycle now) {
    counter *c = &timer->counter;
    c->mode = timer_mode(timer);
    c->down &= c->mode.kind >= COUNT_PHASE_CORRECT;
    for (unsigned i = 0; i < c->units; i++) {
        c->action[i] = timer_action(timer, i);
        if (c->mode.kind == COUNT_UP)
            c->compare[i] = c->buffer[i];
    }
    timer_select_clock(timer);
    timer->ticks = ticks_at(timer, now);
    plan(timer);
    show_outputs(timer, now);
}

void timers_sleep(mcu_timers *timers, sleep_mode mode, mcu_cycle now) {
    timers->sleep = mode;
    for (unsigned i = 0; i < timers->count; i++) {
        bring_up_to_date(&timers->timer[i], now);
        configure(&timers->timer[i], now);
    }
    find_due(timers);
}

/* ---- Pins ---- */

static void attend_to(mcu_timer *timer) {
    timer->due = mcu_earlier(timer->due, AVR(timer)->cycle);
    find_due(timer->all);
}

static void on_clock_pin(avr_irq_t *irq, uint32_t level, void *context) {
    mcu_timer *timer = context;
    if (timer->source == TIMER_PIN && level != irq->value &&
        level == avr_regbit_get(AVR(timer), timer->registers->cs[0])) {
        timer->pulses++;
        attend_to(timer);
    }
}

static void on_capture_pin(avr_irq_t *irq, uint32_t level, void *context) {
    mcu_timer *timer = context;
    if (level != irq->value && level == avr_regbit_get(AVR(timer), timer->registers->ices)) {
        timer->captures = true;
        attend_to(timer);
    }
}

/* ---- Registers (Accessing 16-bit Registers) ---- */

static uint8_t read_register(avr_t *avr, avr_io_addr_t address, void *context) {
    mcu_timer *timer = context;
    const avr_timer_t *r = timer->registers;
    if (address == r->r_tcnth || address == r->r_icrh)
        return timer->temp;
    catch_up(timer, avr->cycle);
    const uint16_t value = address == r->r_tcnt ? timer->counter.count : timer->counter.icr;
    const bool steady = address == r->r_tcnt && !r->r_tcnth && timer->source == TIMER_CPU &&
                        timer->counter.mode.kind < COUNT_PHASE_CORRECT &&
                        avr_regbit_get(avr, r->overflow.enable);
    loops_note_read(timer->all->io->loops, (uint8_t)value, steady ? 1u << timer->shift : 0);
    timer->temp = (uint8_t)(value >> 8);
    return (uint8_t)value;
}

static uint8_t peek_register(const void *context, avr_io_addr_t address) {
    const mcu_timer *timer = context;
    const avr_timer_t *r = timer->registers;
    const uint64_t ticks = ticks_at(timer, AVR(timer)->cycle);
    counter copy = timer->counter;
    if (ticks > timer->ticks)
        counter_advance(&copy, ticks - timer->ticks);
    const uint16_t value = address == r->r_tcnt || address == r->r_tcnth ? copy.count : copy.icr;
    return (uint8_t)(address == r->r_tcnth || address == r->r_icrh ? value >> 8 : value);
}

static bool is_high_byte(const avr_timer_t *r, avr_io_addr_t address) {
    bool high = address == r->r_tcnth || address == r->r_icrh;
    for (unsigned i = 0; i < COUNTER_UNITS; i++)
        high |= address == r->comp[i].r_ocrh;
    return high;
}

static void write_low_byte(mcu_timer *timer, avr_io_addr_t address, uint8_t value) {
    const avr_timer_t *r = timer->registers;
    counter *c = &timer->counter;
    const uint16_t word = (uint16_t)((timer->temp << 8 | value) & c->max);
    if (address == r->r_tcnt) {
        c->count = word;
        c->blocked = true;
    } else if (address == r->r_icr && timer_mode(timer).top == TOP_ICR) {
        c->icr = word;
    }
    for (unsigned i = 0; i < c->units; i++) {
        if (address != r->comp[i].r_ocr)
            continue;
        c->buffer[i] = word;
        if (r->comp[i].r_ocrh)
            AVR(timer)->data[r->comp[i].r_ocrh] = timer->temp;
    }
}

/* The register with the FOC strobes in its top bits, or 0. */
static avr_io_addr_t strobes_of(const mcu_timer *timer) {
    const avr_timer_t *r = timer->registers;
    const avr_io_addr_t offset = PINS(timer)->type->family->force_compare;
    return offset ? (avr_io_addr_t)(r->cs[0].reg + (r->r_tcnth ? offset : 0)) : 0;
}

static void force_matches(mcu_timer *timer, avr_io_addr_t address) {
    uint8_t *strobes = &AVR(timer)->data[address];
    for (unsigned i = 0; i < timer->counter.units; i++) {
        if ((*strobes & 0x80u >> i) && timer_mode(timer).kind == COUNT_UP)
            counter_force(&timer->counter, i);
        *strobes &= (uint8_t)~(0x80u >> i);
    }
}

static void reset_prescalers(mcu_timers *timers, unsigned which, mcu_cycle now) {
    const mcu_family *family = timers->io->pins->type->family;
    for (const mcu_timer *timer = timers->timer; timer < timers->timer + timers->count; timer++)
        if (which >> timer_prescaler(timer) & 1)
            timers->phase[timer_prescaler(timer)] =
                LONGEST_PRESCALER -
                beats_at(timer, timer_internal_source(timer), now) % LONGEST_PRESCALER;
    if (!avr_regbit_get(timers->io->avr, family->hold_prescalers))
        timers->io->avr->data[family->timer_prescalers] &= (uint8_t)~3u;
}

static void write_register(void *context, avr_io_addr_t address, uint8_t value, mcu_cycle now) {
    mcu_timers *timers = context;
    const unsigned users = timers->users[AVR_DATA_TO_IO(address)];
    mcu_timer *first = &timers->timer[__builtin_ctz(users)];
    if (is_high_byte(first->registers, address)) {
        first->temp = value;
        return;
    }
    /* Arduino's digitalWrite() rewrites TCCRnA whenever its pin could be a timer's. */
    if (address == first->registers->wgm[0].reg && value == timers->io->avr->data[address])
        return;
    for (unsigned rest = users; rest; rest &= rest - 1)
        bring_up_to_date(&timers->timer[__builtin_ctz(rest)], now);
    const unsigned old = timers->io->avr->data[address];
    registers_store(timers->io, address, value);
    write_low_byte(first, address, value);
    if (address == strobes_of(first))
        force_matches(first, address);
    if (address == timers->io->pins->type->family->timer_prescalers)
        reset_prescalers(timers, old | value, now);
    for (unsigned rest = users; rest; rest &= rest - 1)
        configure(&timers->timer[__builtin_ctz(rest)], now);
    find_due(timers);
}

/* ---- Setting up ---- */

static void take(mcu_timer *timer, avr_io_addr_t address) {
    mcu_timers *timers = timer->all;
    if (address)
        timers->users[AVR_DATA_TO_IO(address)] |= (uint8_t)(1u << (timer - timers->timer));
    registers_take(timers->io, address, write_register, timers);
}

static void take_registers(mcu_timer *timer) {
    const avr_timer_t *r = timer->registers;
    const avr_io_addr_t counts[] = {r->r_tcnt, r->r_tcnth, r->r_icr, r->r_icrh};
    const avr_io_addr_t controls[] = {r->wgm[0].reg,
                                      r->cs[0].reg,
                                      r->as2.reg,
                                      r->disabled.reg,
                                      r->overflow.enable.reg,
                                      r->overflow.raised.reg,
                                      strobes_of(timer),
                                      PINS(timer)->type->family->timer_prescalers};
    for (size_t i = 0; i < PSIM_COUNT(counts); i++) {
        take(timer, counts[i]);
        registers_take_reads(timer->all->io, counts[i], read_register, peek_register, timer);
    }
    for (size_t i = 0; i < PSIM_COUNT(controls); i++)
        take(timer, controls[i]);
    for (const avr_timer_comp_t *unit = r->comp; unit < r->comp + COUNTER_UNITS; unit++) {
        take(timer, unit->r_ocr);
        take(timer, unit->r_ocrh);
        take(timer, unit->interrupt.enable.reg);
        take(timer, unit->interrupt.raised.reg);
    }
}

static void watch_pin(mcu_timer *timer, avr_regbit_t bit, avr_irq_notify_t notify) {
    const mcu_pin pin = pins_find(PINS(timer), bit);
    if (pin != MCU_NO_PIN)
        avr_irq_register_notify(PINS(timer)->pin[pin].port->io.irq + (pin & 7), notify, timer);
}

static void adopt(mcu_timer *timer) {
    avr_timer_t *r = timer->registers;
    /* This keeps libsimavr's own capture from writing ICR. */
    r->mode.top = avr_timer_wgm_reg_icr;
    /* It also leaves out the WGM bits of the ATmega16's and ATmega32's Timer/Counter0. */
    if (!r->wgm[0].reg && r->comp[0].r_ocr && !timer_is_tiny1(timer)) {
        r->wgm[0] = r->wgm[1] = r->cs[0];
        r->wgm[0].bit = 6;
        r->wgm[1].bit = 3;
    }
    take_registers(timer);
    watch_pin(timer, r->ext_clock_pin, on_clock_pin);
    watch_pin(timer, r->icp, on_capture_pin);
}

void timers_reset(mcu_timers *timers) {
    for (mcu_timer *timer = timers->timer; timer < timers->timer + timers->count; timer++) {
        avr_timer_t *r = timer->registers;
        *timer = (mcu_timer){.all = timers, .registers = r};
        timer->counter.max = r->r_tcnth ? 0xFFFF : 0xFF;
        for (unsigned i = 0; i < COUNTER_UNITS && r->comp[i].r_ocr; i++)
            timer->output[timer->counter.units++] = pins_find(PINS(timer), r->comp[i].com_pin);
        if (timer_is_tiny1(timer))
            timer->counter.buffer[TOP_OCRC] = AVR(timer)->data[r->comp[TOP_OCRC].r_ocr] = 0xFF;
    }
    timers_sleep(timers, SLEEP_IDLE, timers->io->avr->cycle);
}

void timers_init(mcu_timers *timers, io_registers *io) {
    *timers = (mcu_timers){.io = io};
    avr_io_t *module = NULL;
    while (timers->count < MCU_MAX_TIMERS && (module = mcu_module(io->avr, "timer", module))) {
        mcu_timer *timer = &timers->timer[timers->count++];
        *timer = (mcu_timer){.all = timers, .registers = (avr_timer_t *)module};
        adopt(timer);
    }
    timers_reset(timers);
}
