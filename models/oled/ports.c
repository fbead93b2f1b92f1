/* Bytes from the buses: data into RAM, and the status and RAM out. */
#include "models/oled/oled.h"

#include <stdio.h>
#include <string.h>

psim_page_ram psim_oled_ram(psim_chip *chip) {
    oled *s = oled_of(chip);
    const unsigned last = chip->part->ram->columns - 1;
    const bool paged = s->mode == OLED_PAGED;
    /* A window that ends before it starts goes round through 0. */
    const bool round_x = s->first_x > s->last_x;
    const bool round_y = s->first_y > s->last_y;
    return (psim_page_ram){.layout = chip->part->ram,
                           .bytes = s->ram,
                           .defined = s->defined,
                           .stored = s->stored,
                           .x = s->x < last ? s->x : last,
                           .y = s->y % OLED_PAGES,
                           .first_x = round_x ? 0 : s->first_x,
                           .last_x = round_x ? last : s->last_x,
                           .first_y = paged     ? s->y % OLED_PAGES
                                      : round_y ? 0
                                                : s->first_y,
                           .last_y = paged     ? s->y % OLED_PAGES
                                     : round_y ? OLED_PAGES - 1
                                               : s->last_y,
                           .vertical = s->mode == OLED_VERTICAL};
}

static bool in_window(const oled *s) {
    const bool pages =
        s->mode == OLED_PAGED ? s->y < OLED_PAGES : s->y >= s->first_y && s->y <= s->last_y;
    return pages && s->x >= s->first_x && s->x <= s->last_x;
}

static bool has_cell(psim_chip *chip) {
    return oled_of(chip)->x < chip->part->ram->columns && oled_of(chip)->y < OLED_PAGES;
}

void psim_oled_review(psim_chip *chip) {
    oled *s = oled_of(chip);
    const bool plain = !s->in_reset && !s->received && !s->scrolling && in_window(s);
    s->plain_until = plain ? psim_oled_heedless_until(chip) : 0;
    /* The byte for the last column takes the pointer out of the window. */
    const uint64_t at_last_column = s->stored + s->last_x - s->x;
    if (oled_traits_of(chip)->stops_at_last_column && at_last_column < s->plain_until)
        s->plain_until = at_last_column;
}

/* ---- The pointer ---- */

/* True if it wrapped. */
PSIM_INLINE bool step(unsigned *pointer, unsigned first, unsigned last, unsigned size) {
    const bool wraps = *pointer == last;
    *pointer = PSIM_UNLIKELY(wraps) ? first : *pointer + 1 == size ? 0 : *pointer + 1;
    return wraps;
}

PSIM_INLINE void move_on(oled *s, unsigned columns) {
    if (s->mode == OLED_VERTICAL) {
        if (step(&s->y, s->first_y, s->last_y, OLED_PAGES))
            step(&s->x, s->first_x, s->last_x, columns);
    } else if (step(&s->x, s->first_x, s->last_x, columns) && s->mode == OLED_HORIZONTAL) {
        step(&s->y, s->first_y, s->last_y, OLED_PAGES);
    }
}

static void move_on_with_care(psim_chip *chip) {
    if (oled_traits_of(chip)->stops_at_last_column)
        oled_of(chip)->x++;
    else
        move_on(oled_of(chip), chip->part->ram->columns);
}

/* ---- Writes ---- */

/* Returns the cell. */
PSIM_INLINE unsigned put(oled *s, unsigned columns, uint8_t byte) {
    const unsigned cell = s->y * columns + s->x;
    s->stored++;
    s->holder = s->ram[cell] = byte;
    s->defined[cell] = 1;
    return cell;
}

PSIM_INLINE void store(psim_chip *chip, uint8_t byte) {
    const unsigned columns = chip->part->ram->columns;
    put(oled_of(chip), columns, byte);
    move_on(oled_of(chip), columns);
}

static void store_with_care(psim_chip *chip, uint8_t byte, psim_time t) {
    oled *s = oled_of(chip);
    const oled_traits *traits = oled_traits_of(chip);
    if (!has_cell(chip)) {
        PSIM_CHIP_ACTION(chip, t, "dropped", byte);
        traits->lose(chip, byte, t);
        return;
    }
    OLED_FEATURE(chip, t, OLED_FEATURE_BUS + oled_option(chip, OLED_OPT_BUS));
    PSIM_CHIP_ACTION(chip, t, "write data", byte);
    const unsigned cell = put(s, chip->part->ram->columns, byte);
    move_on_with_care(chip);
    PSIM_EMIT(chip->host, PSIM_EVENT_RAM, chip->index, t, .cell = cell, .value = byte);
    psim_oled_heed_stored(chip, cell, byte, t);
}

/* A read that is refused loses nothing, and may be a poll. */
static void report_in_reset(psim_chip *chip, bool read, psim_time t) {
    psim_finding finding =
        oled_finding(chip, OLED_IN_RESET, oled_traits_of(chip)->section.reset, t);
    finding.as_note = read;
    PSIM_RAISE(chip->host, finding, "%s ignores the bus while RES is low, as it has been for %s",
               chip->name, psim_show_time(t - oled_of(chip)->res_fall.t).text);
}

static PSIM_COLD void drop(psim_chip *chip, uint8_t byte, psim_time t) {
    const oled *s = oled_of(chip);
    PSIM_CHIP_ACTION(chip, t, "dropped", byte);
    if (s->in_reset)
        report_in_reset(chip, false, t);
    else
        OLED_RAISE(chip, OLED_IN_RESET, t, reset,
                   "0x%02X dropped: %s's reset goes on for another %s after RES has risen", byte,
                   chip->name, psim_show_time(s->ready_at - t).text);
}

static bool is_busy(psim_chip *chip, psim_time t) {
    return oled_of(chip)->in_reset || t + chip->host->slack < oled_of(chip)->ready_at;
}

static __attribute__((noinline)) void take(psim_chip *chip, uint8_t byte, bool dc, psim_time t) {
    if (is_busy(chip, t)) {
        drop(chip, byte, t);
        return;
    }
    psim_oled_catch_up(chip, t);
    psim_oled_heed_byte(chip, byte, dc, t);
    if (dc)
        store_with_care(chip, byte, t);
    else
        psim_oled_command(chip, byte, t);
    psim_oled_review(chip);
}

PSIM_INLINE bool only_stores(psim_chip *chip, bool dc) {
    return __builtin_expect(dc && oled_of(chip)->stored < oled_of(chip)->plain_until, true);
}

size_t psim_oled_only_stores(psim_chip *chip) {
    const oled *s = oled_of(chip);
    const bool dc = chip->port.bus != PSIM_BUS_I2C || psim_control_streams_data(&s->control);
    const uint64_t count = only_stores(chip, dc) ? s->plain_until - s->stored : 0;
    return count < SIZE_MAX ? (size_t)count : SIZE_MAX;
}

void psim_oled_store(psim_chip *chip, const uint8_t *bytes, size_t count, psim_time t) {
    oled *s = oled_of(chip);
    OLED_FEATURE(chip, t, OLED_FEATURE_BUS + oled_option(chip, OLED_OPT_BUS));
    for (const uint8_t *end = bytes + count; bytes < end; store(chip, *bytes++)) {
        if (s->mode == OLED_VERTICAL)
            continue;
        /* All before the window's last column is a copy. */
        const size_t left = (size_t)(end - bytes) - 1;
        const size_t span = s->last_x - s->x < left ? s->last_x - s->x : left;
        const size_t cell = (size_t)s->y * chip->part->ram->columns + s->x;
        memcpy(&s->ram[cell], bytes, span);
        memset(&s->defined[cell], 1, span);
        s->x += (unsigned)span;
        s->stored += span;
        bytes += span;
    }
}

int psim_oled_write(psim_chip *chip, uint8_t byte, bool dc, psim_time t) {
    if (only_stores(chip, dc) && !psim_stores_are_heard(chip))
        store(chip, byte);
    else
        take(chip, byte, dc, t);
    return PSIM_NO_REPLY;
}

/* ---- Reads ---- */

/* Only a chip that takes time to reset has a BUSY bit. */
uint8_t psim_oled_status(psim_chip *chip, psim_time t) {
    const bool busy = oled_traits_of(chip)->reset_time(chip) > 0 && is_busy(chip, t);
    return (
        uint8_t)((unsigned)busy << 7U | (unsigned)!oled_of(chip)->look.on << 6U |
                 (chip->port.bus == PSIM_BUS_I2C ? oled_option(chip, OLED_OPT_STATUS_BITS) : 0));
}

uint8_t psim_oled_answer(psim_chip *chip, bool dc, psim_time t) {
    return dc && !is_busy(chip, t) ? oled_of(chip)->holder : psim_oled_status(chip, t);
}

/* A read of RAM has given the bus holder, and loads it for the next. */
static void load_holder(psim_chip *chip, psim_time t) {
    oled *s = oled_of(chip);
    psim_oled_catch_up(chip, t);
    psim_oled_heed_read(chip, t);
    OLED_FEATURE(chip, t, OLED_FEATURE_RAM_READ);
    PSIM_CHIP_ACTION(chip, t, s->holder_fresh ? "read data" : "dummy read", s->holder);
    s->holder_fresh = true;
    if (has_cell(chip)) {
        s->holder = s->ram[s->y * chip->part->ram->columns + s->x];
        if (!s->reads_stand)
            move_on_with_care(chip);
    }
    psim_oled_heed_pointer(chip);
    psim_oled_review(chip);
}

void psim_oled_end_read(psim_chip *chip, bool dc, psim_time t) {
    if (dc && !is_busy(chip, t)) {
        load_holder(chip, t);
        return;
    }
    OLED_FEATURE(chip, t, OLED_FEATURE_STATUS);
    PSIM_CHIP_ACTION(chip, t, "read status", psim_oled_status(chip, t));
}

uint8_t psim_oled_read(psim_chip *chip, bool dc, psim_time t) {
    const uint8_t byte = psim_oled_answer(chip, dc, t);
    psim_oled_end_read(chip, dc, t);
    return byte;
}

/* ---- I2C ---- */

bool psim_oled_i2c_begin(psim_chip *chip, bool read, psim_time t) {
    oled *s = oled_of(chip);
    psim_control_begin(&s->control, s->stored);
    if (s->in_reset)
        report_in_reset(chip, read, t);
    return !s->in_reset;
}

bool psim_oled_i2c_write(psim_chip *chip, uint8_t byte, psim_time t) {
    oled *s = oled_of(chip);
    if (only_stores(chip, psim_control_streams_data(&s->control)) && !psim_stores_are_heard(chip))
        store(chip, byte);
    else if (!psim_control_take(chip, &s->control, &oled_traits_of(chip)->control, byte, t))
        take(chip, byte, s->control.dc, t);
    return true;
}

void psim_oled_i2c_end(psim_chip *chip, bool stop, psim_time t) {
    (void)stop;
    oled *s = oled_of(chip);
    psim_control_end(chip, &s->control, &oled_traits_of(chip)->control, &s->advice.writes,
                     s->stored, t);
}

void psim_oled_i2c_unheard(psim_chip *chip, psim_refusal refusal, uint8_t byte, psim_time t) {
    (void)byte;
    if (refusal == PSIM_DATA_SENT_ANYWAY && oled_of(chip)->in_reset)
        report_in_reset(chip, false, t);
    else if (refusal == PSIM_DATA_SENT_ANYWAY)
        OLED_RAISE(chip, OLED_IN_RESET, t, reset,
                   "RES has ended this transfer, so %s ignores the rest of its bytes", chip->name);
}

bool psim_oled_why_refusing(psim_chip *chip, char *reason, psim_time t) {
    (void)t;
    return oled_of(chip)->in_reset && snprintf(reason, PSIM_REASON_SIZE, "RES is low") > 0;
}
