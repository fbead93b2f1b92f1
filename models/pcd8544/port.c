/* Bytes from the serial bus, and data into RAM: sections 7.7 and 8. */
#include "models/pcd8544/pcd8544.h"

#include <string.h>

void psim_pcd_review(psim_chip *chip) {
    pcd8544 *s = pcd_of(chip);
    const psim_time tick = s->advice.writes.due;
    const psim_time due = tick < s->due ? tick : s->due;
    s->plain_until = !s->in_reset && pcd_in_range(s) ? psim_pcd_heedless_until(chip) : 0;
    if (due != chip->due)
        psim_chip_schedule(chip, due);
}

/* True if it wrapped. */
PSIM_INLINE bool step(unsigned *pointer, unsigned count) {
    const bool wraps = *pointer == count - 1;
    *pointer = PSIM_UNLIKELY(wraps) ? 0 : *pointer + 1;
    return wraps;
}

/* Returns the cell. */
PSIM_INLINE unsigned store(pcd8544 *s, uint8_t byte) {
    const unsigned cell = s->y * PCD_COLUMNS + s->x;
    if (!s->v) {
        if (step(&s->x, PCD_COLUMNS))
            step(&s->y, PCD_BANKS);
    } else if (step(&s->y, PCD_BANKS)) {
        step(&s->x, PCD_COLUMNS);
    }
    s->stored++;
    s->ram[cell] = byte;
    s->defined[cell] = 1;
    return cell;
}

static void store_with_care(psim_chip *chip, uint8_t byte, psim_time t) {
    pcd8544 *s = pcd_of(chip);
    if (!pcd_in_range(s)) {
        PSIM_CHIP_ACTION(chip, t, "dropped", byte);
        PCD_RAISE(chip, PCD_ADDRESS_RANGE, t, "section 7.7",
                  "data at X=%u, Y=%u is lost: %s has X from 0 to 83 and Y from 0 to 5", s->x, s->y,
                  chip->name);
        return;
    }
    PCD_MODE(chip, t, PCD_MODE_ADDRESSING + s->v);
    PSIM_CHIP_ACTION(chip, t, "write data", byte);
    const unsigned cell = store(s, byte);
    PSIM_EMIT(chip->host, PSIM_EVENT_RAM, chip->index, t, .cell = cell, .value = byte);
    const psim_page_ram ram = pcd_ram(chip);
    psim_history_stored(chip, &s->advice.history, &ram, cell, byte, &psim_pcd_diags[PCD_FLICKER],
                        "PCD8544 section 7.5", t);
}

static __attribute__((noinline)) void take(psim_chip *chip, uint8_t byte, bool dc, psim_time t) {
    const pcd8544 *s = pcd_of(chip);
    if (s->in_reset) {
        PSIM_CHIP_ACTION(chip, t, "dropped", byte);
        PCD_RAISE(chip, PCD_IN_RESET, t, "section 8",
                  "%s ignores the bus while RES is low, as it has been for %s", chip->name,
                  psim_show_time(t - s->res_fall).text);
        return;
    }
    psim_pcd_catch_up(chip, t);
    psim_pcd_heed_byte(chip, byte, dc, t);
    if (dc)
        store_with_care(chip, byte, t);
    else
        psim_pcd_execute(chip, byte, t);
    psim_pcd_review(chip);
}

PSIM_INLINE bool only_stores(psim_chip *chip) {
    return pcd_of(chip)->stored < pcd_of(chip)->plain_until;
}

bool psim_pcd_minds_time(psim_chip *chip) {
    return chip->watched;
}

int psim_pcd_write(psim_chip *chip, uint8_t byte, bool dc, psim_time t) {
    if (PSIM_UNLIKELY(!dc || !only_stores(chip) || psim_stores_are_heard(chip) || chip->watched))
        take(chip, byte, dc, t);
    else
        store(pcd_of(chip), byte);
    return PSIM_NO_REPLY;
}

size_t psim_pcd_only_stores(psim_chip *chip) {
    const pcd8544 *s = pcd_of(chip);
    return only_stores(chip) ? (size_t)(s->plain_until - s->stored) : 0;
}

void psim_pcd_store(psim_chip *chip, const uint8_t *bytes, size_t count, psim_time t) {
    pcd8544 *s = pcd_of(chip);
    PCD_MODE(chip, t, PCD_MODE_ADDRESSING + s->v);
    for (const uint8_t *end = bytes + count; bytes < end; store(s, *bytes++)) {
        if (s->v || count == 1)
            continue;
        /* All before the bank's last column is a copy. */
        const size_t left = (size_t)(end - bytes) - 1;
        const size_t room = PCD_COLUMNS - 1 - s->x;
        const size_t span = room < left ? room : left;
        const size_t cell = (size_t)s->y * PCD_COLUMNS + s->x;
        memcpy(&s->ram[cell], bytes, span);
        memset(&s->defined[cell], 1, span);
        s->x += (unsigned)span;
        s->stored += span;
        bytes += span;
    }
}
