#include "bus/checks.h"
#include "bus/edge.h"
#include "bus/i2c_slow.h"
#include "bus/master.h"
#include "bus/units.h"
#include "bus/wires.h"

/* 00001xxx; the bus specification keeps xxx = 000 for tests. */
enum { MASTER_CODE = 0x09 };

/* `slow` says whether the lines rise as RC curves. It is a constant where bits are clocked. */
PSIM_INLINE void move(psim_bus *bus, psim_time t, psim_lines lines, bool slow) {
    if (!slow)
        psim_bus_move(bus, PSIM_I2C_LINES, t, lines);
    else if (!psim_wires_short_path(bus, t, lines))
        psim_bus_drive(bus, t, lines);
}

static void set(psim_bus *bus, psim_time t, psim_lines line, bool high) {
    move(bus, t, psim_with(psim_bus_driven(bus), line, high), bus->s.wires.slow);
}

/* As a controller does, the master counts a time from when it sees a line high. False if it never
 * will. */
static bool await_rise(psim_bus *bus, psim_lines lines) {
    if (!bus->s.wires.slow)
        return true;
    const bool rose = psim_wires_await(bus, lines);
    psim_bus_advance(bus, bus->s.now);
    return rose;
}

/* SDA leaves its old level after the hold time, and reaches `bit` only for the set-up time. */
static PSIM_COLD void unsettle_sda(psim_bus *bus, const psim_clock_setting *clock, psim_time fell,
                                   bool bit) {
    const psim_time invalid = fell + clock->of[PSIM_I2C_HD_DAT];
    const psim_time valid = fell + clock->of[PSIM_I2C_LOW] - clock->of[PSIM_I2C_SU_DAT];
    /* A gap too short for its pulses to pass a spike filter gets a single change. */
    if (valid - invalid > 3 * psim_i2c_spec[PSIM_I2C_FAST].spike) {
        set(bus, invalid, PSIM_SDA, !(psim_bus_driven(bus) & PSIM_SDA));
        set(bus, invalid + (valid - invalid) / 2, PSIM_SDA, !bit);
    }
    set(bus, valid, PSIM_SDA, bit);
}

static bool is_low(const psim_bus *bus, psim_lines line) {
    return !(psim_bus_levels(bus) & line);
}

static bool is_held(const psim_bus *bus) {
    return !(psim_bus_released(bus) & PSIM_SCL);
}

/* Only a timer can end the hold. False if the master gives up. */
static PSIM_COLD bool await_scl(psim_bus *bus) {
    const psim_time released = bus->s.now;
    const psim_time deadline = released + PSIM_LONGEST_STRETCH;
    while (is_held(bus) && bus->s.now < deadline && !bus->s.stopped)
        psim_bus_advance(bus, bus->s.due < deadline ? bus->s.due : deadline);
    if (!is_held(bus) || bus->s.stopped)
        return true;
    psim_finding finding = psim_bus_finding(PSIM_DIAG_STUCK_SCL, PSIM_NO_CHIP, released,
                                            "I2C-bus specification, clock stretching", false);
    finding.held_back = true;
    PSIM_RAISE(bus->host, finding, "SCL is held low for %s, so the master gives the transfer up",
               psim_show_time(PSIM_LONGEST_STRETCH).text);
    set(bus, bus->s.now, PSIM_SDA, true);
    return false;
}

/* From SCL's fall, which is now, to its rise with `bit` on SDA. False if it never rises. */
PSIM_INLINE bool low_phase_on(psim_bus *bus, const psim_clock_setting *clock, bool bit, bool slow) {
    const psim_time fell = bus->s.now;
    psim_lines lines = psim_bus_driven(bus);
    if (PSIM_UNLIKELY(psim_clock_has(clock, PSIM_I2C_SU_DAT)))
        unsettle_sda(bus, clock, fell, bit);
    else if (bit != ((lines & PSIM_SDA) != 0))
        move(bus, fell + clock->of[PSIM_I2C_HD_DAT], lines ^ PSIM_SDA, slow);
    lines = psim_with(lines, PSIM_SDA, bit) | PSIM_SCL;
    move(bus, fell + clock->of[PSIM_I2C_LOW], lines, slow);
    if (PSIM_UNLIKELY(bus->s.forced & PSIM_SCL) && !await_scl(bus))
        return false;
    if (!slow || psim_wires_await(bus, PSIM_SCL))
        return true;
    set(bus, bus->s.now, PSIM_SDA, true);
    return false;
}

static bool low_phase(psim_bus *bus, const psim_clock_setting *clock, bool bit) {
    return low_phase_on(bus, clock, bit, bus->s.wires.slow);
}

static void lower_scl(psim_bus *bus, const psim_clock_setting *clock) {
    if (psim_bus_driven(bus) & PSIM_SCL)
        set(bus, bus->s.now + clock->of[PSIM_I2C_HIGH], PSIM_SCL, false);
}

/* While SCL is high, until `fall`, with SDA released. A chip that holds SDA is not a rival master,
 * and is reported when it blocks the STOP. */
static PSIM_COLD bool loses_arbitration(psim_bus *bus, psim_time fall) {
    while (!is_low(bus, PSIM_SDA) && bus->s.due < fall && !bus->s.stopped)
        psim_bus_advance(bus, bus->s.due);
    if (!is_low(bus, PSIM_SDA) || psim_i2c_pulled(bus))
        return false;
    PSIM_BUS_RAISE(bus, PSIM_DIAG_ARBITRATION, PSIM_NO_CHIP, bus->s.now,
                   "I2C-bus specification, arbitration",
                   "the master lost arbitration: it sent a 1, and SDA was low");
    psim_bus_advance(bus, fall);
    return true;
}

/* In a write, the bytes that follow the one being clocked. */
typedef struct {
    const uint8_t *bytes;
    size_t length, sent;
} sequel;

PSIM_INLINE unsigned clock_bits_on(psim_bus *bus, const psim_clock_setting *clock, unsigned bits,
                                   unsigned count, unsigned own, sequel *next, bool slow) {
    unsigned seen = 0;
    lower_scl(bus, clock);
    while (count-- > 0) {
        if (!low_phase_on(bus, clock, bits >> count & 1U, slow))
            return PSIM_MASTER_TIMED_OUT;
        seen =
            seen << 1U | (((slow ? psim_bus_levels(bus) : psim_bus_released(bus)) & PSIM_SDA) != 0);
        psim_time fall = bus->s.now + clock->of[PSIM_I2C_HIGH];
        if (count == 8 && next && !slow &&
            psim_master_i2c_leap(bus, (uint8_t)(bits >> 1U), &fall)) {
            seen = bits >> 1U;
            count = 1;
        }
        if (count == 0 && next && next->length && !(seen & 1U))
            next->sent = psim_master_i2c_burst(bus, next->bytes, next->length, &fall);
        if (PSIM_UNLIKELY(bus->s.forced || bus->s.due < fall) && ((bits & own) >> count & 1U) &&
            loses_arbitration(bus, fall))
            return PSIM_MASTER_LOST;
        move(bus, fall, psim_bus_driven(bus) & ~(psim_lines)PSIM_SCL, slow);
    }
    return seen;
}

static __attribute__((noinline)) unsigned clock_slow_bits(psim_bus *bus,
                                                          const psim_clock_setting *clock,
                                                          unsigned bits, unsigned count,
                                                          unsigned own, sequel *next) {
    return clock_bits_on(bus, clock, bits, count, own, next, true);
}

static unsigned clock_bits(psim_bus *bus, const psim_clock_setting *clock, unsigned bits,
                           unsigned count, unsigned own, sequel *next) {
    const unsigned seen = PSIM_UNLIKELY(bus->s.wires.slow)
                              ? clock_slow_bits(bus, clock, bits, count, own, next)
                              : clock_bits_on(bus, clock, bits, count, own, next, false);
    bus->s.master_in_hs &= !(seen & PSIM_MASTER_GAVE_UP);
    return seen;
}

unsigned psim_master_i2c_bits(psim_bus *bus, unsigned bits, unsigned count, unsigned own) {
    return clock_bits(bus, &bus->s.clock[PSIM_BUS_I2C], bits, count, own, NULL);
}

unsigned psim_master_i2c_write(psim_bus *bus, uint8_t first, const uint8_t *bytes, size_t length,
                               size_t *more) {
    sequel next = {bytes, length};
    const unsigned seen =
        clock_bits(bus, &bus->s.clock[PSIM_BUS_I2C], (unsigned)first << 1U | 1U, 9, 0x1FE, &next);
    *more = next.sent;
    return seen;
}

/* Where a chip holds SDA, the decoder has more to say about it. */
static bool lines_are_free(psim_bus *bus) {
    const psim_lines held = ~psim_bus_released(bus) & PSIM_I2C_LINES;
    const char *section = "I2C-bus specification, bus clear";
    if (bus->s.stopped)
        return true;
    if (held & PSIM_SCL)
        PSIM_BUS_RAISE(bus, PSIM_DIAG_STUCK_SCL, PSIM_NO_CHIP, bus->s.now, section,
                       "SCL is held low, so the bus is not free");
    else if (held && !psim_i2c_pulled(bus))
        PSIM_BUS_RAISE(bus, PSIM_DIAG_STUCK_SDA, PSIM_NO_CHIP, bus->s.now, section,
                       "SDA is held low, so the bus is not free");
    return !held;
}

static bool start(psim_bus *bus, const psim_clock_setting *clock, bool give_up) {
    const psim_time *of = clock->of;
    if (psim_bus_driven(bus) & PSIM_SCL) {
        if (!await_rise(bus, PSIM_I2C_LINES))
            return false;
        const psim_time free_at = psim_wires_last_edge(bus) + of[PSIM_I2C_BUF];
        psim_bus_advance(bus, free_at > bus->s.now ? free_at : bus->s.now);
    } else {
        if (!low_phase(bus, clock, true))
            return false;
        psim_bus_advance(bus, bus->s.now + of[PSIM_I2C_SU_STA]);
    }
    const bool was_free = lines_are_free(bus);
    const bool sda_was_released = psim_bus_driven(bus) & PSIM_SDA;
    set(bus, bus->s.now, PSIM_SDA, false);
    if (was_free || !give_up)
        set(bus, bus->s.now + of[PSIM_I2C_HD_STA], PSIM_SCL, false);
    else
        set(bus, bus->s.now + of[PSIM_I2C_HD_STA], PSIM_SDA, sda_was_released);
    return was_free;
}

bool psim_master_i2c_start(psim_bus *bus, bool give_up) {
    const psim_clock_setting *clock = &bus->s.clock[PSIM_BUS_I2C];
    if (clock->hs && !bus->s.master_in_hs) {
        psim_clock_setting fast = {.given = 1U << PSIM_I2C_BUF};
        fast.of[PSIM_I2C_BUF] = clock->of[PSIM_I2C_BUF];
        psim_clock_complete(&fast, PSIM_BUS_I2C, 400e3);
        if (!start(bus, &fast, give_up) ||
            (clock_bits(bus, &fast, MASTER_CODE << 1U | 1U, 9, 0x1FE, NULL) & PSIM_MASTER_GAVE_UP))
            return false;
        bus->s.master_in_hs = true;
    }
    return start(bus, clock, give_up);
}

bool psim_master_i2c_stop(psim_bus *bus) {
    const psim_clock_setting *clock = &bus->s.clock[PSIM_BUS_I2C];
    lower_scl(bus, clock);
    bus->s.master_in_hs = false;
    if (!low_phase(bus, clock, false))
        return false;
    set(bus, bus->s.now + clock->of[PSIM_I2C_SU_STO], PSIM_SDA, true);
    if (!await_rise(bus, PSIM_SDA))
        return false;
    psim_bus_advance(bus, bus->s.now + clock->of[PSIM_I2C_BUF]);
    return lines_are_free(bus);
}

/* Leaves SCL high. A falling SCL can complete a byte, so there is none while SDA is free. */
static bool free_sda(psim_bus *bus, const psim_clock_setting *clock) {
    if (psim_bus_driven(bus) & PSIM_SCL)
        set(bus, bus->s.now + clock->of[PSIM_I2C_SU_STO], PSIM_SDA, true);
    else if (!low_phase(bus, clock, true))
        return false;
    if (!await_rise(bus, PSIM_SDA))
        return false;
    for (unsigned clocks = 0; clocks < 9 && is_low(bus, PSIM_SDA); clocks++) {
        lower_scl(bus, clock);
        if (!low_phase(bus, clock, true))
            return false;
    }
    return true;
}

/* The START is what keeps a chip from acting on a write that was broken off. */
bool psim_master_i2c_recover(psim_bus *bus) {
    const psim_clock_setting *clock = &bus->s.clock[PSIM_BUS_I2C];
    bus->host->recovering = true;
    const bool freed = free_sda(bus, clock) && start(bus, clock, true) && psim_master_i2c_stop(bus);
    bus->host->recovering = false;
    return freed;
}
