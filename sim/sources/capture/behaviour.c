#include "sim/sources/capture/behaviour.h"

/* An undriven I2C line is high, so z counts as high here. */
static bool level(psim_glimpse glimpse, size_t i, int slot) {
    return glimpse.samples[i].high >> slot & 1;
}

static bool changes(psim_glimpse glimpse, size_t i, int slot) {
    return level(glimpse, i, slot) != level(glimpse, i - 1, slot);
}

static bool rises(psim_glimpse glimpse, size_t i, int slot) {
    return changes(glimpse, i, slot) && level(glimpse, i, slot);
}

/* The first sample from `i` on in which one of the slots changes; or the count. */
static size_t next_change(psim_glimpse glimpse, size_t i, uint64_t slots) {
    const uint64_t before = i < glimpse.count ? glimpse.samples[i - 1].high : 0;
    while (i < glimpse.count && !((glimpse.samples[i].high ^ before) & slots))
        i++;
    return i;
}

/* A START or a STOP. */
static bool is_condition(psim_glimpse glimpse, size_t i, int scl, int sda) {
    return changes(glimpse, i, sda) && level(glimpse, i, scl) && level(glimpse, i - 1, scl);
}

uint64_t psim_moving_slots(psim_glimpse glimpse) {
    uint64_t high = 0;
    uint64_t low = 0;
    for (size_t i = 0; i < glimpse.count; i++) {
        high |= glimpse.samples[i].high;
        low |= ~(glimpse.samples[i].high | glimpse.samples[i].vague);
    }
    return high & low;
}

size_t psim_count_edges(psim_glimpse glimpse, int slot) {
    size_t edges = 0;
    for (size_t i = 1; i < glimpse.count; i++)
        edges += changes(glimpse, i, slot);
    return edges;
}

bool psim_same_waveform(psim_glimpse glimpse, int a, int b) {
    for (size_t i = 0; i < glimpse.count; i++)
        if (level(glimpse, i, a) != level(glimpse, i, b))
            return false;
    return true;
}

uint64_t psim_busiest_slots(psim_glimpse glimpse, uint64_t among) {
    size_t most = 15;
    uint64_t busiest = 0;
    for (; among; among &= among - 1) {
        const int slot = psim_first_slot(among);
        const size_t edges = psim_count_edges(glimpse, slot);
        if (edges > most)
            busiest = 0;
        if (edges >= most) {
            busiest |= PSIM_SLOT(slot);
            most = edges;
        }
    }
    return busiest;
}

unsigned psim_levels_at_clocks(psim_glimpse glimpse, int clock, int slot) {
    unsigned seen = 0;
    for (size_t i = 1; i < glimpse.count; i++)
        if (rises(glimpse, i, clock))
            seen |= level(glimpse, i, slot) ? PSIM_SEEN_HIGH : PSIM_SEEN_LOW;
    return seen;
}

typedef struct {
    bool open;
    size_t clocks, moves, nacks;
} transfer;

/* A chip select does not move at all, and another bus's clock far too often. */
static bool moves_like_sda(const transfer *t) {
    return t->moves > 0 && t->moves <= 2 * t->clocks;
}

psim_i2c_trial psim_try_i2c(psim_glimpse glimpse, int scl, int sda) {
    psim_i2c_trial trial = {PSIM_NO_I2C, 0};
    size_t whole = 0;
    size_t broken = 0;
    size_t explained = 0;
    size_t stray = 0; /* clocks after the first condition that belong to no whole transfer */
    bool begun = false;
    transfer now = {0};
    const uint64_t pair = PSIM_SLOT(scl) | PSIM_SLOT(sda);
    for (size_t i = 1; (i = next_change(glimpse, i, pair)) < glimpse.count; i++) {
        if (is_condition(glimpse, i, scl, sda)) {
            /* The last clock only prepares the condition. */
            const bool is_whole = now.clocks > 1 && now.clocks % 9 == 1 && moves_like_sda(&now);
            whole += now.open && is_whole;
            broken += now.open && !is_whole;
            *(now.open && is_whole ? &explained : &stray) += begun ? now.clocks : 0;
            begun = true;
            now = (transfer){.open = !level(glimpse, i, sda)};
            continue;
        }
        now.moves += changes(glimpse, i, sda);
        if (rises(glimpse, i, scl) && ++now.clocks % 9 == 0) {
            now.nacks += level(glimpse, i, sda);
            trial.acks += now.open && !level(glimpse, i, sda) && moves_like_sda(&now);
        }
    }
    const bool going_on =
        now.open && now.clocks >= 18 && now.moves > 1 && moves_like_sda(&now) && now.nacks == 0;
    if (whole + going_on > broken)
        trial.likeness = whole > broken && explained > stray + (now.open ? 0 : now.clocks)
                             ? PSIM_SURELY_I2C
                             : PSIM_MAYBE_I2C;
    return trial;
}

bool psim_starts_inside_i2c(psim_glimpse glimpse, int scl, int sda) {
    size_t clocks = 0;
    for (size_t i = 1; i < glimpse.count && !is_condition(glimpse, i, scl, sda); i++)
        clocks += rises(glimpse, i, scl);
    return clocks > 1; /* one rise is the supply coming up */
}

bool psim_acts_like_select(psim_glimpse glimpse, int clock, int slot) {
    size_t outside = 0;
    size_t clocks = 0;
    size_t whole = 0;
    size_t broken = 0;
    bool saw_fall = false;
    for (size_t i = 1; i < glimpse.count; i++) {
        if (rises(glimpse, i, clock))
            ++*(level(glimpse, i, slot) && level(glimpse, i - 1, slot) ? &outside : &clocks);
        if (rises(glimpse, i, slot)) {
            whole += clocks > 0 && clocks % 8 == 0;
            broken += saw_fall && clocks % 8 != 0;
            clocks = 0;
        }
        saw_fall |= level(glimpse, i, slot);
    }
    whole += saw_fall && clocks >= 8 && outside == 0;
    return outside < 8 && whole > broken;
}

psim_pace psim_serial_pace(psim_glimpse glimpse, int clock, int select, int slot) {
    size_t clocks = 0;
    size_t between = 0;
    size_t within = 0;
    bool first = true;
    bool before = false;
    for (size_t i = 1; i < glimpse.count; i++) {
        if (select >= 0 && level(glimpse, i, select) && level(glimpse, i - 1, select))
            continue;
        if (select >= 0 && level(glimpse, i - 1, select))
            clocks = 0;
        if (!rises(glimpse, i, clock))
            continue;
        if (!first && level(glimpse, i, slot) != before)
            ++*(clocks % 8 == 0 ? &between : &within);
        before = level(glimpse, i, slot);
        first = false;
        clocks++;
    }
    return within > between / 8 ? PSIM_BITWISE : between > 0 ? PSIM_BYTEWISE : PSIM_STEADY;
}
